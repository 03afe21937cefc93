//! Why files, each of which can be read, do not make a plan together.

use crate::formats::tables::TableKind;
use crate::plan::{EditError, NameError};
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum ImportError {
    #[error("{} already gives the {}; open one of the two", first.display(), kind.name())]
    GivenTwice { first: PathBuf, kind: TableKind },
    #[error("this file holds traffic, not a network; give it with --traffic")]
    NotANetwork,
    #[error("this is not a {} table", wanted.name())]
    WrongKind { wanted: TableKind },
    #[error(
        "to make a series of several files of traffic, each needs a time, in it or in its name, as in tm-20040301-0005.csv"
    )]
    NoTime,
    #[error("all the files of traffic are of one time, {time}; open one of them")]
    OneTime { time: String },
    #[error("known demands must be those of one time")]
    KnownOverTime,
    #[error("the folder has no files")]
    EmptyFolder,
    #[error("this file holds no traffic")]
    NoTraffic,
    #[error("its {nodes} nodes have no names, and the network has {sites} sites, so they cannot be matched")]
    OtherNodeCount { nodes: usize, sites: usize },
    #[error("a refresh needs a network, and this holds none")]
    NothingToRefreshFrom,
    #[error("it has no site in common with the plan, so it cannot refresh it; open it by itself")]
    NothingInCommon,
    #[error(transparent)]
    Name(#[from] NameError),
    #[error(transparent)]
    Edit(#[from] EditError),
}
