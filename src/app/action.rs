//! Everything that a view can ask for.

use super::canvas::Request;
use super::dialogs::Dialog;
use super::dock::Tab;
use super::examples::Example;
use super::files::{Export, Orphan, Preview, Purpose};
use super::scene::Selection;
use crate::analysis::SimulationRequest;
use crate::design::Design;
use crate::import::{Import, Opened};
use crate::lessons::Lesson;
use crate::plan::{Edit, Failure, Surface};
use std::path::PathBuf;
use std::sync::Arc;

pub(super) enum Action {
    Edit(Edit),
    /// One frame of a drag. The whole drag is one undo step.
    Drag(Edit),
    Undo,
    Redo,
    Select(Selection),
    Canvas(Request),
    Show(Tab),
    ToggleMaximized(Tab),
    Maximize(Option<Tab>),
    ResetLayout,
    Ask(Dialog),
    /// Lays the whole network out afresh.
    Arrange,
    StartSearch,
    StopSearch,
    /// Shows the results under a failure, or the plan's own again.
    ShowCase(Option<Failure>),
    Simulate(SimulationRequest),
    StopSimulating(SimulationRequest),
    Learn(Box<Lesson>),
    LeaveLesson,
    Palette,
    Theme(egui::ThemePreference),
    Zoom(fn(&egui::Context)),
    Several(Vec<Action>),
    /// Shows a design on the canvas and in the Design panel, or puts it away.
    Preview(Option<Arc<Design>>),

    New(Surface),
    OpenExample(&'static Example),
    /// A network replaces the plan; tables alone go into it. With `true`, an import shows its preview first.
    Open(Vec<PathBuf>, bool),
    /// The preview's settings have changed.
    TryImport(Box<Import>),
    Tried(Box<Preview>),
    /// Tables that have been read and are to go into the plan.
    Merge(Box<Import>),
    /// A plan that has been read, and the file that it saves to.
    Load(Box<Opened>, Option<PathBuf>),
    Recover(Orphan),
    DiscardRecovered(Orphan),
    /// Asks for a path with the system's dialog.
    Choose(Purpose),
    /// Saves, and if that works goes on with the action.
    Save(Option<Box<Action>>),
    SaveTo(PathBuf, Option<Box<Action>>),
    ExportTo(PathBuf, Export),
    /// The user has agreed to lose unsaved work to this action.
    Discarding(Box<Action>),
    Say(String),
    Quit,
}

impl Action {
    pub(super) fn fail(title: &'static str, cause: impl ToString) -> Self {
        Self::Ask(Dialog::Failure { title, cause: cause.to_string() })
    }

    pub(super) fn loses_the_plan(&self) -> bool {
        matches!(self, Self::New(_) | Self::OpenExample(_) | Self::Load(..) | Self::Recover(_) | Self::Quit)
    }
}
