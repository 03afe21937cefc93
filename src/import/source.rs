//! A file, or a sheet of one, that has been read but not yet understood.

use super::error::ImportError;
use crate::formats::tables::{self, TableKind};
use crate::formats::{
    self, Conventions, Draft, Error, Format, decode, examples_of, file, graph, repetita, ron, sndlib, workbook,
};
use crate::units::Decimal;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Source {
    /// For a sheet, with its name after the file's.
    pub(crate) path: PathBuf,
    pub(crate) format: Format,
    /// What it supplies. [`TableKind::Links`] stands for any whole network.
    pub(crate) kind: TableKind,
    stem: String,
    is_sheet: bool,
    text: Arc<str>,
    warnings: Vec<String>,
}

impl Source {
    /// Finds out what the file supplies, unless `kind` says so. Only a workbook gives more than one source.
    pub(crate) fn read(path: &Path, kind: Option<TableKind>) -> Result<Vec<Self>, Error> {
        Self::from_bytes(path, &file::read(path)?, kind)
    }

    pub(crate) fn from_bytes(path: &Path, bytes: &[u8], kind: Option<TableKind>) -> Result<Vec<Self>, Error> {
        let sources = if workbook::is_workbook(bytes) {
            workbook::sheets(bytes).and_then(|sheets| Self::of_sheets(path, sheets, kind))
        } else {
            Self::of_text(path, bytes, kind).map(|source| vec![source])
        };
        sources.map_err(|error| error.in_file(path))
    }

    fn of_text(path: &Path, bytes: &[u8], wanted: Option<TableKind>) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let text = decode(bytes, &mut warnings)?;
        let format = Format::of(&text);
        let kind = supplied(format, &text, wanted)?;
        Ok(Self { format, warnings, ..Self::table(path, &text, kind) })
    }

    fn table(path: &Path, text: &str, kind: TableKind) -> Self {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self {
            path: path.to_owned(),
            format: Format::Table,
            kind,
            stem,
            is_sheet: false,
            text: text.into(),
            warnings: Vec::new(),
        }
    }

    /// The first sheet of each kind. If one kind of table is `wanted`, only that.
    fn of_sheets(path: &Path, sheets: Vec<(String, String)>, wanted: Option<TableKind>) -> Result<Vec<Self>, Error> {
        let sheet = |name: &str, text: &str, kind| Self {
            path: format!("{}, sheet \"{name}\"", path.display()).into(),
            is_sheet: true,
            ..Self::table(path, text, kind)
        };
        let is_wanted = |kind| wanted.is_none_or(|wanted| wanted == TableKind::Links || wanted == kind);
        let mut sources: Vec<Self> = Vec::new();
        let mut unused = Vec::new();
        for (name, text) in &sheets {
            match kind_of_sheet(name, text) {
                Some(kind) if is_wanted(kind) && sources.iter().all(|known| known.kind != kind) => {
                    sources.push(sheet(name, text, kind));
                }
                _ => unused.push(format!("\"{name}\"")),
            }
        }
        let has_network = sources.iter().any(|source| matches!(source.kind, TableKind::Links | TableKind::Lans));
        if sources.is_empty() || (wanted == Some(TableKind::Links) && !has_network) {
            // Reading the first sheet as what is wanted either works or says what it lacks.
            let (name, text) = &sheets[0];
            return Ok(vec![sheet(name, text, supplied(Format::Table, text, wanted)?)]);
        }
        if !unused.is_empty() {
            sources[0].warnings.push(format!("Sheets that were not used: {}.", examples_of(unused)));
        }
        Ok(sources)
    }

    pub(super) fn read_into(&self, draft: &mut Draft, conventions: Conventions) -> Result<(), Error> {
        // A workbook's numbers are not written in anyone's custom.
        let conventions =
            if self.is_sheet { Conventions { decimal: Decimal::Guess, ..conventions } } else { conventions };
        match self.format {
            Format::Plan => *draft = ron::read(&self.text)?,
            Format::Sndlib => *draft = sndlib::read(&self.text, conventions)?,
            Format::RepetitaGraph => *draft = repetita::read_graph(&self.text, conventions)?,
            Format::Gml => *draft = graph::read_gml(&self.text, conventions)?,
            Format::Xml => *draft = formats::read_xml(&self.text, conventions)?,
            Format::NodeLink => *draft = graph::read_node_link(&self.text, conventions)?,
            Format::RepetitaDemands => repetita::read_demands(&self.text, conventions, draft)?,
            Format::Table => tables::read(self.kind, &self.text, &self.stem, conventions, draft)?,
        }
        if self.kind == TableKind::Links && self.format != Format::Plan {
            if draft.plan.name.is_empty() {
                draft.plan.name.clone_from(&self.stem);
            }
            draft.lacks_traffic |= self.format == Format::Table;
        }
        draft.warnings.extend(self.warnings.iter().cloned());
        Ok(())
    }

    /// REPETITA keeps the traffic of NAME.graph in NAME.demands or NAME.0000.demands.
    pub(super) fn demands_beside(&self) -> Option<PathBuf> {
        if self.format != Format::RepetitaGraph {
            return None;
        }
        let candidates = ["demands", "0000.demands"].map(|extension| self.path.with_extension(extension));
        candidates.into_iter().find(|path| path.is_file())
    }
}

fn kind_of_sheet(name: &str, text: &str) -> Option<TableKind> {
    // "From, to, Mb/s" can be links or traffic, and then the sheet's name tells.
    let says_traffic = ["traffic", "demand"].iter().any(|word| name.to_lowercase().contains(word));
    match TableKind::of(text).ok()? {
        TableKind::Links if says_traffic => Some(TableKind::Traffic),
        kind => Some(kind),
    }
}

/// What a text supplies, which must be what is `wanted`.
fn supplied(format: Format, text: &str, wanted: Option<TableKind>) -> Result<TableKind, Error> {
    // LANs bring their own sites, so their table can stand for a network.
    let is_lans = || format == Format::Table && TableKind::of(text) == Ok(TableKind::Lans);
    let wanted = wanted.filter(|kind| *kind != TableKind::Links || !is_lans());
    let found = match format {
        Format::Table => wanted.map_or_else(|| TableKind::of(text), Ok)?,
        Format::RepetitaDemands => TableKind::Traffic,
        Format::Plan | Format::Sndlib | Format::RepetitaGraph | Format::Gml | Format::Xml | Format::NodeLink => {
            TableKind::Links
        }
    };
    match wanted {
        Some(TableKind::Links) if found != TableKind::Links => Err(Error::new(ImportError::NotANetwork)),
        Some(wanted) if wanted != found => Err(Error::new(ImportError::WrongKind { wanted })),
        _ => Ok(found),
    }
}
