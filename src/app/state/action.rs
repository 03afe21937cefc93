//! Everything that a view can ask for.

use crate::analysis::SimulationRequest;
use crate::app::state::{
    Dialog, EntryError, Export, HomeFile, ImportPreview, OpenMode, Orphan, PanelId, PlotOptions, Purpose, Review,
    Selection, Workspace,
};
use crate::charts::Colouring;
use crate::design::Design;
use crate::import::{Import, Opened, Source};
use crate::lessons::Lesson;
use crate::plan::{Edit, Failure, Pair, Surface};
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) enum Action {
    Edit(Edit),
    /// One frame of a drag. The whole drag is one undo step.
    Drag(Edit),
    /// One frame of playing the timeline, which counts as a drag although no button is down.
    Play(Edit),
    /// Something that the solver proposed. The plots keep their axes, so that the gain can be seen.
    Accept(Edit),
    Undo,
    Redo,
    Select(Selection),
    /// Holds a proposal on the map and selects what it changes, until something else is selected.
    Review(Box<Review>),
    Canvas(CanvasRequest),
    /// Brings a panel forward, in another workspace if this one lacks it.
    Show(PanelId),
    Enter(Workspace),
    ToggleMaximized(PanelId),
    Maximize(Option<PanelId>),
    ResetLayout,
    SetPlotOptions(PlotOptions),
    Ask(Dialog),
    /// Lays the whole network out afresh.
    Arrange,
    /// Looks for cities in the names of the sites, and proposes them.
    Locate,
    StartSearch,
    StopSearch,
    /// Shows the results under a failure, or the plan's own again.
    ShowCase(Option<Failure>),
    /// Shows the purchases that mend one failure, or those for all again.
    Fix(Option<Failure>),
    Simulate(SimulationRequest),
    StopSimulating(SimulationRequest),
    Learn(Arc<Lesson>),
    /// The student has reached the end of the lesson with this title.
    FinishLesson(String),
    ForgetLessons,
    LeaveLesson,
    Palette,
    Theme(egui::ThemePreference),
    Zoom(fn(&egui::Context)),
    Several(Vec<Action>),
    /// Shows a design on the canvas and in the Design panel, or puts it away.
    ShowDesign(Option<Arc<Design>>),

    New(Surface),
    OpenExample(&'static super::examples::Example),
    /// A network replaces the plan; tables alone go into it.
    Open(Vec<PathBuf>, OpenMode),
    /// The same for pasted text.
    OpenText(String, OpenMode),
    /// Reads the files of the last import again, with a preview.
    ImportAgain,
    /// The preview's settings have changed.
    TryImport {
        import: Box<Import>,
        refreshes: bool,
    },
    Tried(Box<ImportPreview>),
    /// Tables that have been read and are to go into the plan, or a network that is to refresh it.
    Merge(Box<ImportPreview>),
    RememberColumns(Vec<Source>),
    /// A plan that has been read, and the file that it saves to.
    Load(Box<Opened>, Option<HomeFile>),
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
    /// Says why an entry changed nothing.
    Refuse(EntryError),
    Quit,
}

impl Action {
    pub(crate) fn fail(title: &'static str, cause: impl ToString) -> Self {
        Self::Ask(Dialog::Failure { title, cause: cause.to_string() })
    }

    pub(crate) fn loses_the_plan(&self) -> bool {
        matches!(self, Self::New(_) | Self::OpenExample(_) | Self::Load(..) | Self::Recover(_) | Self::Quit)
    }
}

/// What other views can ask of the canvas.
#[derive(Clone, Copy, Debug)]
pub(crate) enum CanvasRequest {
    Fit,
    AddSites,
    AddLinks,
    /// Takes up the tool for drawing a route.
    StartRoute,
    Colour(Colouring),
    Watch,
    /// With `split`, the new path shares the demand with its present ones.
    DrawRoute {
        pair: Pair,
        split: bool,
    },
    /// Each click then adds a waypoint to the demand's tunnel.
    ClickWaypoints(Pair),
}
