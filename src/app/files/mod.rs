//! Choosing, opening and exporting files, away from the interface thread.

mod export;
mod preview;
mod recovery;
mod tasks;

pub(crate) use export::{rendered, write_export};
pub(crate) use preview::show_preview;
pub(crate) use recovery::Recovery;
pub(crate) use tasks::Tasks;

use crate::app::state::{Action, Dialog, ImportPreview, NOT_OPENED, Purpose};
use crate::formats::{Format, decode, file};
use crate::import::{Import, Source};
use crate::lessons::Lesson;
use crate::plan::Plan;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Blocks on the system's file dialog.
pub(crate) fn choose(purpose: Purpose, suggestion: &Path) -> Option<Action> {
    let opened = Instant::now();
    let dialog = rfd::FileDialog::new().set_title(purpose.title());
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
            Some(answer(purpose, paths))
        }
        // No one cancels this fast: the system has no dialog to show.
        None if opened.elapsed() < Duration::from_millis(500) => Some(Action::Ask(Dialog::path(purpose, suggestion))),
        None => None,
    }
}

/// A plan file opens at once, and so does anything without `previews`. Tables alone go `into` the open plan.
pub(crate) fn open(paths: &[PathBuf], into: Plan, previews: bool) -> Option<Action> {
    let attempt = || {
        let sources = paths.iter().map(|path| Source::read(path, None)).collect::<Result<Vec<_>, _>>()?.concat();
        // Only a plan that stands alone is saved back to where it came from.
        let home = sources.first().filter(|source| source.format == Format::Plan && sources.len() == 1);
        let home = home.map(|source| std::path::absolute(&source.path).unwrap_or_else(|_| source.path.clone()));
        let import = Import { sources, into, ..Import::default() };
        match home {
            Some(home) => import.run().map(|opened| Action::Load(Box::new(opened), Some(home))),
            None if previews => Ok(Action::Ask(Dialog::Import(Box::new(ImportPreview::of(import))))),
            None => Ok(ImportPreview::of(import).applied()),
        }
    };
    Some(attempt().unwrap_or_else(|error| Action::fail(NOT_OPENED, error)))
}

fn open_lesson(path: &Path) -> Action {
    let lesson = file::read(path).and_then(|bytes| Lesson::read(&decode(&bytes, &mut Vec::new())?));
    lesson.map_or_else(
        |error| Action::fail("The lesson could not be read", error.in_file(path)),
        |lesson| Action::Learn(Box::new(lesson)),
    )
}

/// What follows once the user has given paths for a purpose.
pub(crate) fn answer(purpose: Purpose, paths: Vec<PathBuf>) -> Action {
    let first = paths.first().cloned().unwrap_or_default();
    match purpose {
        Purpose::Open => Action::Open(paths, true),
        Purpose::Lesson => open_lesson(&first),
        Purpose::Save(then) => Action::SaveTo(first, then),
        Purpose::Export(export) => Action::ExportTo(first, export),
    }
}
