//! Choosing, opening and exporting files, away from the interface thread.

mod export;
mod recovery;
mod tasks;

pub(super) use export::Export;
pub(super) use recovery::{Orphan, Recovery};
pub(super) use tasks::Tasks;

use super::{Action, Dialog, Document};
use crate::formats::{Conventions, Format, tables::Kind};
use crate::import::{Import, Source};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub(super) const NOT_OPENED: &str = "The file could not be read";

/// What a path is wanted for.
pub(super) enum Purpose {
    Open,
    /// With what to do once the plan is saved.
    Save(Option<Box<Action>>),
    Export(Export),
}

impl Purpose {
    pub(super) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open or import",
            Self::Save(_) => "Save the plan",
            Self::Export(_) => "Export",
        }
    }

    fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open => None,
            Self::Save(_) => Some("ron"),
            Self::Export(export) => Some(export.extension()),
        }
    }

    /// A folder to open from, or a file to write.
    pub(super) fn suggestion(&self, document: &Document, recent: &[PathBuf]) -> PathBuf {
        let known = document.path().or(recent.first().map(PathBuf::as_path)).and_then(Path::parent);
        let folder = known.map(PathBuf::from).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let stem = document
            .path()
            .and_then(Path::file_stem)
            .map_or_else(|| slug(&document.name()), |it| it.to_string_lossy().into_owned());
        match self {
            Self::Open => folder.join(""),
            Self::Save(_) => folder.join(format!("{stem}.ron")),
            Self::Export(export) => folder.join(format!("{stem}-{}.{}", slug(export.subject()), export.extension())),
        }
    }

    /// Adds the extension if the user left it out.
    pub(super) fn completed(&self, path: PathBuf) -> PathBuf {
        self.extension()
            .filter(|_| path.extension().is_none())
            .map(|extension| path.with_extension(extension))
            .unwrap_or(path)
    }

    pub(super) fn with(self, paths: Vec<PathBuf>) -> Action {
        let first = paths.first().cloned().unwrap_or_default();
        match self {
            Self::Open => Action::open(paths),
            Self::Save(then) => Action::SaveTo(first, then),
            Self::Export(export) => Action::ExportTo(first, export),
        }
    }
}

fn slug(name: &str) -> String {
    name.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
        .to_lowercase()
}

/// Blocks on the system's file dialog.
pub(super) fn choose(purpose: Purpose, suggestion: &Path) -> Option<Action> {
    let (opened, dialog) = (Instant::now(), rfd::FileDialog::new().set_title(purpose.title()));
    let paths = match purpose.extension() {
        None => dialog.set_directory(suggestion).pick_files(),
        Some(extension) => {
            let dialog = dialog.add_filter(extension.to_uppercase(), &[extension]).set_directory(suggestion.parent()?);
            dialog.set_file_name(suggestion.file_name()?.to_string_lossy()).save_file().map(|path| vec![path])
        }
    };
    match paths.as_deref() {
        // The dialog asked about replacing another file than the one with the extension.
        Some([path]) if purpose.completed(path.clone()) != *path && purpose.completed(path.clone()).exists() => {
            Some(Action::Ask(Dialog::path(purpose, path)))
        }
        Some(paths) => {
            let paths = paths.iter().map(|path| purpose.completed(path.clone())).collect();
            Some(purpose.with(paths))
        }
        // No one cancels this fast: the system has no dialog to show.
        None if opened.elapsed() < Duration::from_millis(500) => Some(Action::Ask(Dialog::path(purpose, suggestion))),
        None => None,
    }
}

pub(super) fn open(paths: &[PathBuf], conventions: Conventions) -> Option<Action> {
    let attempt = || {
        let sources = paths.iter().map(|path| Source::read(path, None)).collect::<Result<Vec<_>, _>>()?;
        if sources.iter().all(|source| source.kind != Kind::Links) {
            return Ok(Action::Merge(sources, conventions));
        }
        // Only a plan that stands alone is saved back to where it came from.
        let home = sources.first().filter(|source| source.format == Format::Plan && sources.len() == 1);
        let home = home.map(|source| std::path::absolute(&source.path).unwrap_or_else(|_| source.path.clone()));
        Import { sources, conventions, ..Import::default() }.run().map(|opened| Action::Load(Box::new(opened), home))
    };
    Some(attempt().unwrap_or_else(|error| Action::fail(NOT_OPENED, error)))
}
