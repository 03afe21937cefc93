//! A copy of unsaved work on disk. `files/recovery.rs` keeps and finds them.

use super::HomeFile;
use crate::formats::Error;
use crate::formats::file::Stamp;
use crate::import::Opened;
use crate::plan::Plan;
use std::fs::{self, File};
use std::path::PathBuf;

/// The plan's name, its file if it has one, and what that file held. The first release wrote only the first two.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct CopyLabel(String, Option<PathBuf>, #[serde(default)] Option<Stamp>);

impl CopyLabel {
    pub(crate) fn new(name: String, home: Option<&HomeFile>) -> Self {
        Self(name, home.map(|home| home.path.clone()), home.and_then(|home| home.stamp))
    }
}

/// A copy that no running window owns.
pub(crate) struct Orphan {
    pub(crate) copy: PathBuf,
    pub(crate) label: CopyLabel,
    pub(crate) lock: File,
}

impl Orphan {
    pub(crate) fn name(&self) -> &str {
        &self.label.0
    }

    /// The plan, and the file that it belongs in.
    pub(crate) fn read(&self) -> Result<(Opened, Option<HomeFile>), Error> {
        let (plan, warnings) = Plan::open(&self.copy, &crate::ReadOptions::default())?;
        let CopyLabel(_, path, stamp) = self.label.clone();
        Ok((Opened { plan, warnings }, path.map(|path| HomeFile { path, stamp })))
    }

    /// A file that cannot be deleted is only offered once more.
    pub(crate) fn delete(self) {
        _ = fs::remove_file(&self.copy);
        drop(self.lock);
        _ = fs::remove_file(self.copy.with_extension("lock"));
    }
}
