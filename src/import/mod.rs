//! Opens a network from one or more files, and fills in what they leave out.

mod assume;
mod layout;

pub(crate) use layout::arrange;

use crate::formats::tables::{self, Kind};
use crate::formats::{Conventions, Draft, Error, Format, decode, file, repetita, ron, sndlib};
use crate::plan::{Edit, Plan};
use crate::units::BitRate;
use std::path::{Path, PathBuf};

/// A plan, and what was dropped or assumed on the way to it.
pub(crate) struct Opened {
    pub(crate) plan: Plan,
    pub(crate) warnings: Vec<String>,
}

/// A file that has been read but not yet understood.
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) format: Format,
    /// What it supplies. [`Kind::Links`] stands for any whole network.
    pub(crate) kind: Kind,
    text: String,
    warnings: Vec<String>,
}

impl Source {
    /// Finds out what the file supplies, unless `kind` says so.
    pub(crate) fn read(path: &Path, kind: Option<Kind>) -> Result<Self, Error> {
        Self::from_bytes(path, &file::read(path)?, kind)
    }

    pub(crate) fn from_bytes(path: &Path, bytes: &[u8], kind: Option<Kind>) -> Result<Self, Error> {
        let attempt = || {
            let mut warnings = Vec::new();
            let text = decode(bytes, &mut warnings)?;
            let format = Format::of(&text);
            // LANs bring their own sites, so their table can stand for a network.
            let is_lans = || format == Format::Table && Kind::of(&text) == Ok(Kind::Lans);
            let kind = kind.filter(|kind| *kind != Kind::Links || !is_lans());
            let found = match format {
                Format::Table => kind.map_or_else(|| Kind::of(&text), Ok)?,
                Format::RepetitaDemands => Kind::Traffic,
                Format::Plan | Format::Sndlib | Format::RepetitaGraph => Kind::Links,
            };
            match kind {
                Some(Kind::Links) if found != Kind::Links => {
                    Err(Error::new("this file holds traffic, not a network; give it with --traffic"))
                }
                Some(wanted) if wanted != found => Err(Error::new(format!("this is not a {} table", wanted.name()))),
                _ => Ok(Self { path: path.to_owned(), format, kind: found, text, warnings }),
            }
        };
        attempt().map_err(|error| error.in_file(path))
    }

    fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn read_into(&self, draft: &mut Draft, conventions: Conventions) -> Result<(), Error> {
        match self.format {
            Format::Plan => *draft = ron::read(&self.text)?,
            Format::Sndlib => *draft = sndlib::read(&self.text, conventions)?,
            Format::RepetitaGraph => *draft = repetita::read_graph(&self.text, conventions)?,
            Format::RepetitaDemands => repetita::read_demands(&self.text, conventions, draft)?,
            Format::Table => tables::read(self.kind, &self.text, &self.stem(), conventions, draft)?,
        }
        if self.kind == Kind::Links && self.format != Format::Plan {
            draft.plan.name = self.stem();
            draft.lacks_traffic |= self.format == Format::Table;
        }
        draft.warnings.extend(self.warnings.iter().cloned());
        Ok(())
    }

    /// REPETITA keeps the traffic of NAME.graph in NAME.demands or NAME.0000.demands.
    fn demands_beside(&self) -> Option<PathBuf> {
        let candidates = ["demands", "0000.demands"].map(|extension| self.path.with_extension(extension));
        candidates.into_iter().find(|path| self.format == Format::RepetitaGraph && path.is_file())
    }
}

#[derive(Default)]
pub(crate) struct Import {
    /// At most one of them may be a whole network.
    pub(crate) sources: Vec<Source>,
    /// The plan that tables go into when no source is a whole network.
    pub(crate) into: Plan,
    pub(crate) conventions: Conventions,
    /// Given to every link before anything is assumed.
    pub(crate) capacity: Option<BitRate>,
}

impl Import {
    pub(crate) fn run(mut self) -> Result<Opened, Error> {
        // Traffic refers to sites, so the order matters.
        self.sources.sort_by_key(|source| source.kind);
        if let Some(two) = self.sources.windows(2).find(|two| two[0].kind == two[1].kind) {
            let what =
                format!("{} already gives the {}; open one of the two", two[0].path.display(), two[0].kind.name());
            return Err(Error::new(what).in_file(&two[1].path));
        }
        let mut notes = Vec::new();
        let has_traffic = self.sources.iter().any(|source| source.kind == Kind::Traffic);
        if let Some(path) = self.sources.first().filter(|_| !has_traffic).and_then(Source::demands_beside) {
            notes.push(format!("Took the traffic from {}.", path.file_name().unwrap_or_default().display()));
            self.sources.push(Source::read(&path, Some(Kind::Traffic))?);
        }
        let mut draft = Draft::of(self.into);
        for source in &self.sources {
            source.read_into(&mut draft, self.conventions).map_err(|error| error.in_file(&source.path))?;
        }
        draft.warnings.splice(0..0, notes);
        let finish = |mut draft: Draft| {
            if let Some(capacity) = self.capacity {
                let links = draft.plan.links.iter().map(|(id, link)| (*id, link.clone().with_capacity(capacity)));
                draft.plan.apply(Edit::SetLinks(links.collect()))?;
                draft.without_capacity.clear();
            }
            complete(draft)
        };
        let first = self.sources.first().map_or(Path::new(""), |source| &source.path);
        finish(draft).map_err(|cause| Error::new(cause).in_file(first))
    }

    /// A network, and those of `tables` that are given.
    pub(crate) fn of_files(network: &Path, tables: [(&Option<PathBuf>, Kind); 3]) -> Result<Self, Error> {
        let tables = tables.into_iter().filter_map(|(path, kind)| Some(Source::read(path.as_ref()?, Some(kind))));
        let sources =
            std::iter::once(Source::read(network, Some(Kind::Links))).chain(tables).collect::<Result<_, _>>()?;
        Ok(Self { sources, ..Self::default() })
    }
}

pub(crate) fn complete(mut draft: Draft) -> Result<Opened, String> {
    assume::complete(&mut draft)?;
    Ok(Opened { warnings: draft.take_warnings(), plan: draft.plan })
}

#[cfg(test)]
mod tests;
pub(crate) fn first_table(bytes: &[u8], warnings: &mut Vec<String>) -> Result<String, Error> {
    decode(bytes, warnings)
}
