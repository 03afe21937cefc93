//! What a dialog asks about. The shell draws them.

use crate::app::state::{Action, Document, Export, ImportPreview, Orphan, Pasted};
use crate::import::Located;
use crate::plan::NamePart;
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
    /// Saving would replace what another program has written. With what to do once the plan is saved.
    ChangedOnDisk(Option<Box<Action>>),
    /// Stands in for the system's file dialog.
    Path {
        purpose: Purpose,
        text: String,
        is_new: bool,
    },
    Import(Box<ImportPreview>),
    Paste(Pasted),
    /// Places by a part of the sites' names.
    Group(NamePart),
    /// Cities for the sites, and whether those of one city are to become a place.
    Locate {
        located: Vec<Located>,
        groups: bool,
    },
    Keys,
    About,
}

impl Dialog {
    pub(crate) fn path(purpose: Purpose, suggestion: &Path) -> Self {
        Self::Path { purpose, text: suggestion.display().to_string(), is_new: true }
    }
}

/// What a path is wanted for.
pub(crate) enum Purpose {
    Open,
    Refresh,
    Counters,
    Lesson,
    /// With what to do once the plan is saved.
    Save(Option<Box<Action>>),
    Export(Export),
}

impl Purpose {
    pub(crate) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open or import",
            Self::Refresh => "Refresh the plan from a newer import",
            Self::Counters => "Import counters",
            Self::Lesson => "Open a lesson",
            Self::Save(_) => "Save the plan",
            Self::Export(_) => "Export",
        }
    }

    /// `None` if a file is to be read.
    pub(crate) fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open | Self::Refresh | Self::Counters | Self::Lesson => None,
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
            Self::Open | Self::Refresh | Self::Counters | Self::Lesson => folder.join(""),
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
