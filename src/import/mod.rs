//! Opens a network from one or more files, and fills in what they leave out.
//!
//! Each file becomes a [`Source`], which knows its format. The sources are read into one draft, the network first, and
//! `assume` then makes up the positions, capacities and traffic that are still missing.

mod assume;
mod error;
mod gazetteer;
mod layout;
mod locate;
mod other_traffic;
mod over_time;
mod refresh;
mod remembered;
mod source;

pub(crate) use assume::Missing;
pub(crate) use layout::arrange;
pub(crate) use locate::{Located, locate, not_located, put_on_map};
pub(crate) use refresh::{Change, ChangeKind};
pub(crate) use remembered::RememberedColumns;
pub(crate) use source::Source;

use crate::formats::tables::TableKind;
use crate::formats::{Conventions, Draft, Error, Format, Text, guess_code_page};
use crate::plan::{Edit, EditError, MeasurementEdit, Plan};
use crate::units::BitRate;
use encoding_rs::Encoding;
use error::ImportError;
use std::path::{Path, PathBuf};

/// A plan, and what was dropped or assumed on the way to it.
pub(crate) struct Opened {
    pub(crate) plan: Plan,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Default)]
pub(crate) struct Import {
    /// At most one of them may be a whole network, which several routers' databases make together.
    pub(crate) sources: Vec<Source>,
    /// The plan that is refreshed, or that tables go into when no source is a whole network.
    pub(crate) into: Plan,
    pub(crate) conventions: Conventions,
    pub(crate) missing: Missing,
    /// Given to every link before anything is assumed.
    pub(crate) capacity: Option<BitRate>,
}

impl Import {
    pub(crate) fn run(self) -> Result<Opened, Error> {
        let refused = self.refusal();
        let missing = self.missing;
        complete(self.draft()?, missing).map_err(|cause| refused(cause.into()))
    }

    /// Brings the plan `into` up to date from the sources, and says what that changed.
    pub(crate) fn refresh(self) -> Result<(Opened, Vec<Change>), Error> {
        let refused = self.refusal();
        if !self.is_whole_network() {
            return Err(refused(ImportError::NothingToRefreshFrom));
        }
        let old = self.into.clone();
        // A new link is more likely to be like the others than to be sized for the traffic.
        let missing = Missing { capacity: self.missing.capacity.or(old.usual_capacity()), ..self.missing };
        let (draft, changes) = refresh::refreshed(old, self.draft()?).map_err(&refused)?;
        Ok((complete(draft, missing).map_err(|cause| refused(cause.into()))?, changes))
    }

    pub(crate) fn run_or_refresh(self, refreshes: bool) -> Result<(Opened, Vec<Change>), Error> {
        if refreshes { self.refresh() } else { Ok((self.run()?, Vec::new())) }
    }

    /// The edit that gives the plan `into` the demands of the sources, and marks them as known. A row with a rate of zero
    /// counts too. With it come the warnings.
    pub(crate) fn known_demands(self) -> Result<(Edit, Vec<String>), Error> {
        let refused = self.refusal();
        let load = self.into.load;
        let into = Plan { traffic: Default::default(), measurements: Default::default(), ..self.into };
        let mut draft = Self { into, ..self }.draft()?;
        if draft.has_new_series {
            return Err(refused(ImportError::KnownOverTime));
        }
        let idle = draft.idle_demands.iter().map(|pair| (*pair, BitRate(0.0)));
        let demands: Vec<_> =
            idle.chain(draft.plan.traffic.iter().map(|(pair, rate)| (pair, rate * load.recip()))).collect();
        let known = MeasurementEdit::SetKnown(demands.iter().map(|(pair, _)| *pair).collect(), true);
        Ok((Edit::Together(vec![Edit::SetDemands(demands), known.into()]), draft.take_warnings()))
    }

    pub(crate) fn is_whole_network(&self) -> bool {
        self.sources.iter().any(|source| source.kind == TableKind::Links)
    }

    /// Blames the network's file.
    fn refusal(&self) -> impl Fn(ImportError) -> Error + use<> {
        let first = self.sources.iter().min_by_key(|source| source.kind).map(|source| source.path.clone());
        move |cause| Error::new(cause).in_file(first.as_deref().unwrap_or(Path::new("")))
    }

    /// Reads the files that are not Unicode in the user's code page, or in the one that is likeliest for them all.
    /// Gives that one if it was a guess.
    pub(crate) fn decode(&mut self) -> Result<Option<&'static Encoding>, Error> {
        let unsure: Vec<&[u8]> = self.sources.iter().filter_map(|source| source.unsure_bytes.as_deref()).collect();
        if unsure.is_empty() {
            return Ok(None);
        }
        let code_page = self.conventions.encoding.unwrap_or_else(|| guess_code_page(unsure));
        for source in &mut self.sources {
            source.decode_as(code_page)?;
        }
        Ok(self.conventions.encoding.is_none().then_some(code_page))
    }

    /// All that the sources say, and nothing assumed.
    fn draft(mut self) -> Result<Draft, Error> {
        let refused = self.refusal();
        let mut notes = Vec::from_iter(self.decode()?.map(Text::warning));
        // Traffic refers to sites, so the order matters.
        self.sources.sort_by_key(|source| source.kind);
        let is_database = |source: &Source| source.format == Format::Routers;
        let may_be_several = |source: &Source| is_database(source) || source.kind == TableKind::Traffic;
        if let Some([first, second]) =
            self.sources.windows(2).find(|two| two[0].kind == two[1].kind && !two.iter().all(may_be_several))
        {
            let cause = ImportError::GivenTwice { first: first.path.clone(), kind: first.kind };
            return Err(Error::new(cause).in_file(&second.path));
        }
        let has_traffic = self.sources.iter().any(|source| source.kind == TableKind::Traffic);
        if !has_traffic && let Some(path) = self.sources.first().and_then(Source::demands_beside) {
            notes.push(format!("Took the traffic from {}.", path.file_name().unwrap_or_default().display()));
            self.sources.extend(Source::read(&path, Some(TableKind::Traffic), self.conventions.encoding)?);
        }
        let mut draft = if self.is_whole_network() { Draft::default() } else { Draft::of(self.into) };
        let (databases, others) = self.sources.split_at(self.sources.partition_point(is_database));
        if let Some(first) = databases.first() {
            draft = Source::read_databases(databases).map_err(|error| error.in_file(&first.path))?;
            first.sign(&mut draft);
        }
        let (others, counters) = others.split_at(others.partition_point(|source| source.kind != TableKind::Counters));
        for alike in others.chunk_by(|a, b| a.kind == b.kind) {
            match alike {
                [source] => {
                    source.read_into(&mut draft, self.conventions).map_err(|error| error.in_file(&source.path))?
                }
                several => over_time::read(several, self.conventions, &mut draft)?,
            }
        }
        draft.warnings.splice(0..0, notes);
        if let Some(capacity) = self.capacity {
            let links = draft.plan.links.iter().map(|(id, link)| (*id, link.clone().with_capacity(capacity)));
            draft.plan.apply(Edit::SetLinks(links.collect())).map_err(|cause| refused(cause.into()))?;
            draft.without_capacity.clear();
        }
        // Counters may be shares of the capacities.
        for source in counters {
            source.read_into(&mut draft, self.conventions).map_err(|error| error.in_file(&source.path))?;
        }
        Ok(draft)
    }

    /// Files that came together, without a word on what each holds.
    pub(crate) fn of_sources(mut sources: Vec<Source>) -> Self {
        let networks = sources.iter().filter(|source| source.kind == TableKind::Links).count();
        let has_traffic = sources.iter().any(|source| source.kind == TableKind::Traffic);
        if networks > 1 && !has_traffic {
            let suited =
                sources.iter_mut().rev().filter(|source| source.kind == TableKind::Links && source.suits_traffic());
            let mut suited: Vec<&mut Source> = suited.collect();
            // Tables that could be either are a network and its traffic. Other files may all be matrices.
            if suited.len() == networks && suited.iter().any(|source| source.format == Format::Table) {
                suited.pop();
            }
            for source in suited {
                source.kind = TableKind::Traffic;
            }
        }
        Self { sources, ..Self::default() }
    }

    /// A network, and those of `tables` that are given.
    pub(crate) fn of_files(
        network: &Path,
        tables: &[(&[PathBuf], TableKind)],
        conventions: Conventions,
    ) -> Result<Self, Error> {
        let mut sources = Source::read(network, Some(TableKind::Links), conventions.encoding)?;
        for &(paths, kind) in tables.iter().filter(|(paths, _)| !paths.is_empty()) {
            // A table that is named takes the place of a workbook's own.
            sources.retain(|source| source.kind != kind);
            for path in paths {
                sources.extend(Source::read(path, Some(kind), conventions.encoding)?);
            }
        }
        Ok(Self { sources, conventions, ..Self::default() })
    }
}

pub(crate) fn complete(mut draft: Draft, missing: Missing) -> Result<Opened, EditError> {
    assume::complete(&mut draft, missing)?;
    if let Some(edit) = draft.has_new_series.then(|| draft.plan.on_busiest_interval()).flatten() {
        draft.plan.apply(edit)?;
    }
    Ok(Opened { warnings: draft.take_warnings(), plan: draft.plan })
}

#[cfg(test)]
pub(crate) mod tests;
