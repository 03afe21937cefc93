//! What the window holds, what a view is given in a frame, and what it can ask for.

mod action;
mod assumptions;
mod dialog;
mod document;
mod error;
pub(crate) mod examples;
mod export;
mod ids;
mod importing;
mod orphan;
mod review;
mod scene;
mod selection;
mod studies;
mod study;

pub(crate) use action::{Action, CanvasRequest};
pub(crate) use assumptions::Assumptions;
pub(crate) use dialog::{Dialog, NOT_OPENED, Purpose};
pub(crate) use document::{Document, EditKind, HomeFile};
pub(crate) use error::{EntryError, PasteError};
pub(crate) use export::Export;
pub(crate) use ids::{PanelId, Workspace};
pub(crate) use importing::{ImportPreview, OpenMode, Pasted};
pub(crate) use orphan::{CopyLabel, Orphan};
pub(crate) use review::{Review, Steering};
pub(crate) use scene::{DeskKind, PlotOptions, Requests, Scene, ViewState};
pub(crate) use selection::{Highlight, Selection};
pub(crate) use studies::{Choices, EffectOf, Quote};
pub(crate) use study::{Latest, StudyError};
