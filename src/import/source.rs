//! A file, or a sheet of one, that has been read but not yet understood.

use super::error::ImportError;
use super::other_traffic;
use crate::formats::attributes::Mapping;
use crate::formats::routers::Database;
use crate::formats::tables::{self, TableKind, TableSample, Tail};
use crate::formats::{
    self, Conventions, Draft, Error, Format, Stated, Text, dot, examples_of, file, graph, pyntm, repetita, ron, sndlib,
    workbook,
};
use crate::plan::fold;
use crate::units::Decimal;
use encoding_rs::Encoding;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Source {
    /// For a sheet, with its name after the file's.
    pub(crate) path: PathBuf,
    pub(crate) file: PathBuf,
    pub(crate) format: Format,
    /// What it supplies. [`TableKind::Links`] stands for any whole network.
    pub(crate) kind: TableKind,
    pub(crate) mapping: Mapping,
    /// The mapping of an earlier import that it started with.
    pub(super) remembered: Option<Mapping>,
    /// Of the bytes that were read.
    pub(crate) stamp: file::Stamp,
    stem: String,
    is_sheet: bool,
    /// Its file holds more than this.
    pub(crate) is_part: bool,
    text: Arc<str>,
    /// The rest of a very large table of samples.
    tail: Option<Tail>,
    /// The file itself, if its code page had to be guessed.
    pub(super) unsure_bytes: Option<Arc<[u8]>>,
    warnings: Vec<String>,
}

impl Source {
    /// Finds out what the file supplies, unless `kind` says so. A workbook, or a text of several tables, gives
    /// more than one source.
    pub(crate) fn read(
        path: &Path,
        kind: Option<TableKind>,
        code_page: Option<&'static Encoding>,
    ) -> Result<Vec<Self>, Error> {
        if path.is_dir() && kind.is_none_or(|kind| kind == TableKind::Traffic) {
            return Self::of_folder(path, code_page);
        }
        match Self::of_large_table(path, kind).map_err(|error| error.in_file(path))? {
            Some(source) => Ok(vec![source]),
            None => Self::from_bytes(path, &file::read(path)?, kind, code_page),
        }
    }

    /// `None` unless it is a table of samples that is too large to hold as text.
    fn of_large_table(path: &Path, wanted: Option<TableKind>) -> Result<Option<Self>, Error> {
        let Some((head, tail)) = Tail::split_off(path)? else { return Ok(None) };
        let Text { text, .. } = Text::of(&head, None)?;
        let kind = supplied(Format::Table, &text, wanted)?;
        Ok(kind.may_have_times().then(|| Self { tail: Some(tail), ..Self::table(path, &text, kind) }))
    }

    /// Each of its files is the traffic of some time.
    fn of_folder(folder: &Path, code_page: Option<&'static Encoding>) -> Result<Vec<Self>, Error> {
        let entries = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.map_err(|cause| Error::new(cause).in_file(folder))?;
        paths.retain(|path| {
            path.is_file() && !path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b".")
        });
        paths.sort();
        if paths.is_empty() {
            return Err(Error::new(ImportError::EmptyFolder).in_file(folder));
        }
        let sources = paths.iter().map(|path| Self::read(path, Some(TableKind::Traffic), code_page));
        Ok(sources.collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// Whether it is a table of traffic or of counters with times.
    pub(crate) fn has_times(&self) -> bool {
        self.format == Format::Table && self.kind.may_have_times() && TableKind::has_times(&self.text)
    }

    pub(crate) fn from_bytes(
        path: &Path,
        bytes: &[u8],
        kind: Option<TableKind>,
        code_page: Option<&'static Encoding>,
    ) -> Result<Vec<Self>, Error> {
        let sources = if workbook::is_workbook(bytes) {
            workbook::sheets(bytes).and_then(|sheets| Self::of_sheets(path, sheets, kind))
        } else {
            Self::of_text(path, bytes, kind, code_page)
        };
        sources.map_err(|error| error.in_file(path))
    }

    fn of_text(
        path: &Path,
        bytes: &[u8],
        wanted: Option<TableKind>,
        code_page: Option<&'static Encoding>,
    ) -> Result<Vec<Self>, Error> {
        let Text { text, guessed } = Text::of(bytes, code_page)?;
        let format = Format::of(&text);
        let may_be_several = format == Format::Table && wanted.is_none_or(|kind| kind == TableKind::Links);
        if let Some(tables) = may_be_several.then(|| TableKind::several_in(&text)).flatten() {
            let mut sources: Vec<Self> =
                tables.iter().map(|(kind, text)| Self { is_part: true, ..Self::table(path, text, *kind) }).collect();
            sources[0].warnings.extend(guessed.map(Text::warning));
            return Ok(sources);
        }
        let kind = supplied(format, &text, wanted)?;
        let unsure_bytes = guessed.map(|_| bytes.into());
        Ok(vec![Self { format, unsure_bytes, stamp: file::Stamp::of(bytes), ..Self::table(path, &text, kind) }])
    }

    fn table(path: &Path, text: &str, kind: TableKind) -> Self {
        Self {
            path: path.to_owned(),
            file: path.to_owned(),
            format: Format::Table,
            kind,
            mapping: Mapping::default(),
            remembered: None,
            stamp: file::Stamp::default(),
            stem: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            is_sheet: false,
            is_part: false,
            text: text.into(),
            tail: None,
            unsure_bytes: None,
            warnings: Vec::new(),
        }
    }

    /// The first sheet of each kind. If one kind of table is `wanted`, only that.
    fn of_sheets(path: &Path, sheets: Vec<(String, String)>, wanted: Option<TableKind>) -> Result<Vec<Self>, Error> {
        let sheet = |name: &str, text: &str, kind| Self {
            path: format!("{}, sheet \"{name}\"", path.display()).into(),
            is_sheet: true,
            is_part: true,
            ..Self::table(path, text, kind)
        };
        let is_wanted = |kind| wanted.is_none_or(|wanted| wanted == TableKind::Links || wanted == kind);
        let mut sources: Vec<Self> = Vec::new();
        let mut unknown = Vec::new();
        let mut unused = Vec::new();
        for (name, text) in &sheets {
            match kind_of_sheet(name, text) {
                Ok(Some(kind)) if is_wanted(kind) && sources.iter().all(|known| known.kind != kind) => {
                    sources.push(sheet(name, text, kind))
                }
                Ok(None) => unknown.push((name, text)),
                _ => unused.push(name),
            }
        }
        let has_network = sources.iter().any(|source| matches!(source.kind, TableKind::Links | TableKind::Lans));
        if sources.is_empty() || (wanted == Some(TableKind::Links) && !has_network) {
            // Reading the largest of the other tables as what is wanted either works or says what it lacks.
            let largest = (0..unknown.len()).rev().max_by_key(|index| unknown[*index].1.len());
            let (name, text) = largest.map_or((&sheets[0].0, &sheets[0].1), |index| unknown.remove(index));
            unused.retain(|other| *other != name);
            sources.retain(|_| largest.is_some());
            sources.insert(0, sheet(name, text, supplied(Format::Table, text, wanted)?));
        }
        unused.extend(unknown.into_iter().map(|(name, _)| name));
        if !unused.is_empty() {
            let names = examples_of(unused.iter().map(|name| format!("\"{name}\"")));
            sources[0].warnings.push(format!("Sheets that were not used: {names}."));
        }
        Ok(sources)
    }

    /// `None` unless it is a table with columns.
    pub(crate) fn sample(&self) -> Option<TableSample> {
        (self.format == Format::Table).then(|| TableSample::of(self.kind, &self.text, &self.mapping))?
    }

    /// Equal for the tables that one mapping suits: those with the same header or, without one, with as many columns and
    /// the same name but for its digits.
    pub(super) fn signature(&self) -> Option<String> {
        let sample = (self.format == Format::Table)
            .then(|| TableSample::of(TableKind::Links, &self.text, &Mapping::default()))??;
        let name: String = self.stem.chars().filter(|c| c.is_alphabetic() && !sample.has_header).collect();
        Some(sample.titles.iter().chain([&name]).map(|title| fold(title)).collect::<Vec<_>>().join("|"))
    }

    pub(crate) fn has_unsure_code_page(&self) -> bool {
        self.unsure_bytes.is_some()
    }

    pub(crate) fn decode_as(&mut self, code_page: &'static Encoding) -> Result<(), Error> {
        if let Some(bytes) = &self.unsure_bytes {
            self.text = Text::of(bytes, Some(code_page)).map_err(|error| error.in_file(&self.path))?.text.into();
        }
        Ok(())
    }

    /// Several routers' logs make one database.
    pub(super) fn read_databases(sources: &[Self]) -> Result<Draft, Error> {
        let mut database = Database::default();
        for source in sources {
            database.read(&source.text).map_err(|error| error.in_file(&source.path))?;
        }
        database.into_draft()
    }

    fn network(&self, conventions: Conventions) -> Result<Draft, Error> {
        let Self { text, mapping, .. } = self;
        match self.format {
            Format::Plan => ron::read(text).map(|mut draft| {
                draft.stated = Stated::ALL;
                draft
            }),
            Format::Sndlib => sndlib::read(text, conventions),
            Format::RepetitaGraph => repetita::read_graph(text, conventions),
            Format::Gml => graph::read_gml(text, conventions, mapping),
            Format::Xml => formats::read_xml(text, conventions, mapping),
            Format::NodeLink => graph::read_node_link(text, conventions, mapping),
            Format::Dot => dot::read(text, conventions, mapping),
            Format::Pyntm => pyntm::read(text, conventions),
            Format::Routers => Self::read_databases(std::slice::from_ref(self)),
            Format::RepetitaDemands | Format::Table => Err(Error::new(ImportError::NotANetwork)),
        }
    }

    pub(super) fn read_into(&self, draft: &mut Draft, conventions: Conventions) -> Result<(), Error> {
        self.read_even_if_empty(draft, conventions)?;
        let is_other_network =
            self.kind == TableKind::Traffic && !matches!(self.format, Format::Table | Format::RepetitaDemands);
        if is_other_network && draft.plan.traffic.is_empty() { Err(Error::new(ImportError::NoTraffic)) } else { Ok(()) }
    }

    /// Among the matrices of a series, one may have no traffic.
    pub(super) fn read_even_if_empty(&self, draft: &mut Draft, conventions: Conventions) -> Result<(), Error> {
        // A workbook's numbers are not written in anyone's custom.
        let conventions =
            if self.is_sheet { Conventions { decimal: Decimal::Guess, ..conventions } } else { conventions };
        match (self.format, self.kind) {
            (Format::Table, kind) => {
                tables::read(kind, &self.text, self.tail.as_ref(), &self.stem, conventions, &self.mapping, draft)?;
                draft.lacks_traffic |= kind == TableKind::Links;
            }
            (Format::RepetitaDemands, _) => repetita::read_demands(&self.text, conventions, draft)?,
            (_, TableKind::Traffic) => other_traffic::take(self.network(conventions)?, draft).map_err(Error::new)?,
            _ => *draft = self.network(conventions)?,
        }
        self.sign(draft);
        Ok(())
    }

    /// Adds its warnings, and names an imported network after its file.
    pub(super) fn sign(&self, draft: &mut Draft) {
        if self.kind == TableKind::Links && self.format != Format::Plan && draft.plan.name.is_empty() {
            draft.plan.name.clone_from(&self.stem);
        }
        if self.remembered.as_ref() == Some(&self.mapping) {
            draft.warnings.push(format!(
                "The columns of the {} have the roles that you gave them in an earlier import.",
                self.kind.name()
            ));
        }
        draft.warnings.extend(self.warnings.iter().cloned());
    }

    /// REPETITA keeps the traffic of NAME.graph in NAME.demands or NAME.0000.demands.
    pub(crate) fn demands_beside(&self) -> Option<PathBuf> {
        if self.format != Format::RepetitaGraph {
            return None;
        }
        let candidates = ["demands", "0000.demands"].map(|extension| self.path.with_extension(extension));
        candidates.into_iter().find(|path| path.is_file())
    }

    /// Whether it is better taken for traffic, if there is a network besides. SNDlib and Net2Plan keep a matrix as a
    /// network without links.
    pub(super) fn suits_traffic(&self) -> bool {
        let lacks_links =
            |draft: Draft| draft.plan.links.is_empty() && (!draft.plan.traffic.is_empty() || draft.time.is_some());
        match self.format {
            Format::Table => self.remembered.is_none() && TableKind::may_be_traffic(&self.text),
            _ => self.may_be_traffic() && self.network(Conventions::default()).is_ok_and(lacks_links),
        }
    }

    pub(crate) fn may_be_traffic(&self) -> bool {
        matches!(self.format, Format::Sndlib | Format::Xml)
    }
}

fn kind_of_sheet(name: &str, text: &str) -> Result<Option<TableKind>, Error> {
    // "From, to, Mb/s" can be links or traffic, and so can a matrix. Then the sheet's name tells.
    let says = |words: &[&str]| words.iter().any(|word| name.to_lowercase().contains(word));
    Ok(match TableKind::of(text)? {
        Some(TableKind::Links) if says(&["traffic", "demand"]) => Some(TableKind::Traffic),
        Some(TableKind::Traffic) if says(&["capacit"]) => Some(TableKind::Links),
        kind => kind,
    })
}

/// What a text supplies, which must be what is `wanted`. A table that tells nothing is taken for links.
fn supplied(format: Format, text: &str, wanted: Option<TableKind>) -> Result<TableKind, Error> {
    // LANs bring their own sites, so their table can stand for a network.
    let is_lans = || format == Format::Table && TableKind::of(text) == Ok(Some(TableKind::Lans));
    let wanted = wanted.filter(|kind| *kind != TableKind::Links || !is_lans());
    let found = match format {
        Format::Table => wanted.map_or_else(|| TableKind::of(text).map(|kind| kind.unwrap_or(TableKind::Links)), Ok)?,
        Format::RepetitaDemands => TableKind::Traffic,
        Format::Routers | Format::RepetitaGraph | Format::Dot => TableKind::Links,
        Format::Plan | Format::Sndlib | Format::Gml | Format::Xml | Format::NodeLink | Format::Pyntm => {
            wanted.filter(|kind| *kind == TableKind::Traffic).unwrap_or(TableKind::Links)
        }
    };
    match wanted {
        Some(TableKind::Links) if found != TableKind::Links => Err(Error::new(ImportError::NotANetwork)),
        Some(wanted) if wanted != found => Err(Error::new(ImportError::WrongKind { wanted })),
        _ => Ok(found),
    }
}
