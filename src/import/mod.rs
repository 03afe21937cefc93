//! Opens a network from one or more files, and fills in what they leave out.
//!
//! Each file becomes a [`Source`], which knows its format. The sources are read into one draft, the network first, and
//! `assume` then makes up the positions, capacities and traffic that are still missing.

mod assume;
mod error;
mod layout;
mod source;

pub(crate) use assume::Missing;
pub(crate) use layout::arrange;
pub(crate) use source::Source;

use crate::formats::tables::TableKind;
use crate::formats::{Conventions, Draft, Error};
use crate::plan::{Edit, EditError, Plan};
use crate::units::BitRate;
use error::ImportError;
use std::path::{Path, PathBuf};

/// A plan, and what was dropped or assumed on the way to it.
pub(crate) struct Opened {
    pub(crate) plan: Plan,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Default)]
pub(crate) struct Import {
    /// At most one of them may be a whole network.
    pub(crate) sources: Vec<Source>,
    /// The plan that tables go into when no source is a whole network.
    pub(crate) into: Plan,
    pub(crate) conventions: Conventions,
    pub(crate) missing: Missing,
    /// Given to every link before anything is assumed.
    pub(crate) capacity: Option<BitRate>,
}

impl Import {
    pub(crate) fn run(mut self) -> Result<Opened, Error> {
        // Traffic refers to sites, so the order matters.
        self.sources.sort_by_key(|source| source.kind);
        if let Some([first, second]) = self.sources.windows(2).find(|two| two[0].kind == two[1].kind) {
            let cause = ImportError::GivenTwice { first: first.path.clone(), kind: first.kind };
            return Err(Error::new(cause).in_file(&second.path));
        }
        let mut notes = Vec::new();
        let has_traffic = self.sources.iter().any(|source| source.kind == TableKind::Traffic);
        if !has_traffic && let Some(path) = self.sources.first().and_then(Source::demands_beside) {
            notes.push(format!("Took the traffic from {}.", path.file_name().unwrap_or_default().display()));
            self.sources.extend(Source::read(&path, Some(TableKind::Traffic))?);
        }
        let is_whole = self.sources.first().is_some_and(|source| source.kind == TableKind::Links);
        let mut draft = if is_whole { Draft::default() } else { Draft::of(self.into) };
        for source in &self.sources {
            source.read_into(&mut draft, self.conventions).map_err(|error| error.in_file(&source.path))?;
        }
        draft.warnings.splice(0..0, notes);
        let first = self.sources.first().map_or(Path::new(""), |source| &source.path);
        let refused = |cause| Error::new(cause).in_file(first);
        if let Some(capacity) = self.capacity {
            let links = draft.plan.links.iter().map(|(id, link)| (*id, link.clone().with_capacity(capacity)));
            draft.plan.apply(Edit::SetLinks(links.collect())).map_err(refused)?;
            draft.without_capacity.clear();
        }
        complete(draft, self.missing).map_err(refused)
    }

    /// A network, and those of `tables` that are given.
    pub(crate) fn of_files(network: &Path, tables: [(&Option<PathBuf>, TableKind); 3]) -> Result<Self, Error> {
        let mut sources = Source::read(network, Some(TableKind::Links))?;
        for (path, kind) in tables {
            let Some(path) = path else { continue };
            // A table that is named takes the place of a workbook's own.
            sources.retain(|source| source.kind != kind);
            sources.extend(Source::read(path, Some(kind))?);
        }
        Ok(Self { sources, ..Self::default() })
    }
}

pub(crate) fn complete(mut draft: Draft, missing: Missing) -> Result<Opened, EditError> {
    assume::complete(&mut draft, missing)?;
    Ok(Opened { warnings: draft.take_warnings(), plan: draft.plan })
}

#[cfg(test)]
pub(crate) mod tests;
