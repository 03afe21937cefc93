//! A copy of unsaved work on disk. `files/recovery.rs` keeps and finds them.

use crate::formats::Error;
use crate::import::Opened;
use crate::plan::Plan;
use std::fs::{self, File};
use std::path::PathBuf;

/// The plan's name, and its file if it has one.
pub(crate) type CopyLabel = (String, Option<PathBuf>);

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
    pub(crate) fn read(&self) -> Result<(Opened, Option<PathBuf>), Error> {
        let (plan, warnings) = Plan::open(&self.copy, &crate::ReadOptions::default())?;
        Ok((Opened { plan, warnings }, self.label.1.clone()))
    }

    /// A file that cannot be deleted is only offered once more.
    pub(crate) fn delete(self) {
        _ = fs::remove_file(&self.copy);
        drop(self.lock);
        _ = fs::remove_file(self.copy.with_extension("lock"));
    }
}
