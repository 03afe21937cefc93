//! Choosing, opening and exporting files, away from the interface thread.

mod export;
mod preview;
mod recovery;
mod tasks;

pub(super) use export::{Export, rendered};
pub(super) use preview::Preview;
pub(super) use recovery::{Orphan, Recovery};
pub(super) use tasks::Tasks;

use super::{Action, Dialog, Document};
use crate::formats::{Format, decode, file};
use crate::import::{Import, Source};
use crate::lessons::Lesson;
use crate::plan::Plan;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub(super) const NOT_OPENED: &str = "The file could not be read";

/// What a path is wanted for.
pub(super) enum Purpose {
    Open,
    Lesson,
    /// With what to do once the plan is saved.
    Save(Option<Box<Action>>),
    Export(Export),
}

impl Purpose {
    pub(super) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open or import",
            Self::Lesson => "Open a lesson",
            Self::Save(_) => "Save the plan",
            Self::Export(_) => "Export",
        }
    }

    /// `None` if a file is to be read.
    pub(super) fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open | Self::Lesson => None,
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
            Self::Open | Self::Lesson => folder.join(""),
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
            Self::Open => Action::Open(paths, true),
            Self::Lesson => open_lesson(&first),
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

/// A plan file opens at once, and so does anything without `previews`. Tables alone go `into` the open plan.
pub(super) fn open(paths: &[PathBuf], into: Plan, previews: bool) -> Option<Action> {
    let attempt = || {
        let sources = paths.iter().map(|path| Source::read(path, None)).collect::<Result<Vec<_>, _>>()?.concat();
        // Only a plan that stands alone is saved back to where it came from.
        let home = sources.first().filter(|source| source.format == Format::Plan && sources.len() == 1);
        let home = home.map(|source| std::path::absolute(&source.path).unwrap_or_else(|_| source.path.clone()));
        let import = Import { sources, into, ..Import::default() };
        match home {
            Some(home) => import.run().map(|opened| Action::Load(Box::new(opened), Some(home))),
            None if previews => Ok(Action::Ask(Dialog::Import(Box::new(Preview::of(import))))),
            None => Ok(Preview::of(import).applied()),
        }
    };
    Some(attempt().unwrap_or_else(|error| Action::fail(NOT_OPENED, error)))
}

pub(super) fn open_lesson(path: &Path) -> Action {
    let lesson = file::read(path).and_then(|bytes| Lesson::read(&decode(&bytes, &mut Vec::new())?));
    lesson.map_or_else(
        |error| Action::fail("The lesson could not be read", error.in_file(path)),
        |lesson| Action::Learn(Box::new(lesson)),
    )
}
