//! What a dialog asks about. The shell draws them.

use crate::app::state::{Action, Document, Export, Orphan};
use crate::formats::Error;
use crate::formats::tables::TableKind;
use crate::import::{Import, Opened};
use std::path::{Path, PathBuf};

pub(crate) const NOT_OPENED: &str = "The file could not be read";

pub(crate) enum Dialog {
    /// The action would lose unsaved work.
    Unsaved(Box<Action>),
    Failure {
        title: &'static str,
        cause: String,
    },
    Recover(Orphan),
    /// Stands in for the system's file dialog.
    Path {
        purpose: Purpose,
        text: String,
        is_new: bool,
    },
    Import(Box<ImportPreview>),
    Keys,
    About,
}

impl Dialog {
    pub(crate) fn path(purpose: Purpose, suggestion: &Path) -> Self {
        Self::Path { purpose, text: suggestion.display().to_string(), is_new: true }
    }
}

/// An import before it is applied, with what it would make.
pub(crate) struct ImportPreview {
    pub(crate) import: Import,
    pub(crate) outcome: Result<Opened, Error>,
    /// The settings have changed, and are being tried.
    pub(crate) is_outdated: bool,
}

impl ImportPreview {
    /// It takes as long as the import.
    pub(crate) fn of(import: Import) -> Self {
        Self { outcome: import.clone().run(), import, is_outdated: false }
    }

    pub(crate) fn may_apply(&self) -> bool {
        self.outcome.is_ok() && !self.is_outdated
    }

    pub(crate) fn is_whole_network(&self) -> bool {
        self.import.sources.iter().any(|source| source.kind == TableKind::Links)
    }

    pub(crate) fn applied(self) -> Action {
        let is_whole_network = self.is_whole_network();
        match self.outcome {
            Ok(opened) if is_whole_network => Action::Load(Box::new(opened), None),
            Ok(_) => Action::Merge(Box::new(self.import)),
            Err(error) => Action::fail(NOT_OPENED, error),
        }
    }
}

/// What a path is wanted for.
pub(crate) enum Purpose {
    Open,
    Lesson,
    /// With what to do once the plan is saved.
    Save(Option<Box<Action>>),
    Export(Export),
}

impl Purpose {
    pub(crate) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open or import",
            Self::Lesson => "Open a lesson",
            Self::Save(_) => "Save the plan",
            Self::Export(_) => "Export",
        }
    }

    /// `None` if a file is to be read.
    pub(crate) fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open | Self::Lesson => None,
            Self::Save(_) => Some("ron"),
            Self::Export(export) => Some(export.extension()),
        }
    }

    /// A folder to open from, or a file to write.
    pub(crate) fn suggestion(&self, document: &Document, recent: &[PathBuf]) -> PathBuf {
        let known = document.path().or(recent.first().map(PathBuf::as_path)).and_then(Path::parent);
        let folder = known.map(PathBuf::from).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let stem = document
            .path()
            .and_then(Path::file_stem)
            .map_or_else(|| slug(&document.name()), |stem| stem.to_string_lossy().into_owned());
        match self {
            Self::Open | Self::Lesson => folder.join(""),
            Self::Save(_) => folder.join(format!("{stem}.ron")),
            Self::Export(export) => folder.join(format!("{stem}-{}.{}", slug(export.subject()), export.extension())),
        }
    }

    /// Adds the extension if the user left it out.
    pub(crate) fn completed(&self, path: PathBuf) -> PathBuf {
        self.extension()
            .filter(|_| path.extension().is_none())
            .map(|extension| path.with_extension(extension))
            .unwrap_or(path)
    }
}

fn slug(name: &str) -> String {
    name.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
        .to_lowercase()
}
