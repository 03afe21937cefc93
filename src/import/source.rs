//! A file, or a sheet of one, that has been read but not yet understood.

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
        let attempt = || {
            if workbook::is_workbook(bytes) {
                return Self::of_sheets(path, workbook::sheets(bytes)?, kind);
            }
            let mut warnings = Vec::new();
            let text = decode(bytes, &mut warnings)?;
            let format = Format::of(&text);
            Ok(vec![Self {
                format,
                kind: supplied(format, &text, kind)?,
                warnings,
                ..Self::table(path, &text, TableKind::Links)
            }])
        };
        attempt().map_err(|error: Error| error.in_file(path))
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
        let sheet = |(name, text): &(String, String), kind| Self {
            path: format!("{}, sheet \"{name}\"", path.display()).into(),
            is_sheet: true,
            ..Self::table(path, text, kind)
        };
        let (mut sources, mut unused) = (Vec::<Self>::new(), Vec::new());
        for named in &sheets {
            // "From, to, Mb/s" can be links or traffic, and then the sheet's name tells.
            let says_traffic = ["traffic", "demand"].iter().any(|word| named.0.to_lowercase().contains(word));
            let kind = TableKind::of(&named.1)
                .ok()
                .map(|kind| if kind == TableKind::Links && says_traffic { TableKind::Traffic } else { kind });
            let is_wanted =
                |kind: &TableKind| wanted.is_none_or(|wanted| wanted == TableKind::Links || wanted == *kind);
            match kind.filter(is_wanted).filter(|kind| sources.iter().all(|known| known.kind != *kind)) {
                Some(kind) => sources.push(sheet(named, kind)),
                None => unused.push(format!("\"{}\"", named.0)),
            }
        }
        let lacks_network = wanted == Some(TableKind::Links)
            && !sources.iter().any(|it| matches!(it.kind, TableKind::Links | TableKind::Lans));
        if sources.is_empty() || lacks_network {
            sources = vec![sheet(&sheets[0], supplied(Format::Table, &sheets[0].1, wanted)?)];
        } else if !unused.is_empty() {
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
        let candidates = ["demands", "0000.demands"].map(|extension| self.path.with_extension(extension));
        candidates.into_iter().find(|path| self.format == Format::RepetitaGraph && path.is_file())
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
        _ => TableKind::Links,
    };
    match wanted {
        Some(TableKind::Links) if found != TableKind::Links => {
            Err(Error::new("this file holds traffic, not a network; give it with --traffic"))
        }
        Some(wanted) if wanted != found => Err(Error::new(format!("this is not a {} table", wanted.name()))),
        _ => Ok(found),
    }
}
