//! Why files, each of which can be read, do not make a plan together.

use crate::formats::tables::TableKind;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum ImportError {
    #[error("{} already gives the {}; open one of the two", first.display(), kind.name())]
    GivenTwice { first: PathBuf, kind: TableKind },
    #[error("this file holds traffic, not a network; give it with --traffic")]
    NotANetwork,
    #[error("this is not a {} table", wanted.name())]
    WrongKind { wanted: TableKind },
}
