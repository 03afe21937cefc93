//! What a panel says of itself, from which the shell makes its tabs, menu entries and layouts.

use crate::app::state::{PanelId, Scene, Workspace};
use egui::Ui;
use std::any::Any;

pub(crate) struct Panel {
    pub(crate) id: PanelId,
    pub(crate) title: &'static str,
    /// The tooltip of its tab.
    pub(crate) help: &'static str,
    /// Other words by which the command palette finds it.
    pub(crate) keywords: &'static str,
    /// The first is where it is sought when the open workspace lacks it.
    pub(crate) homes: &'static [Home],
    pub(crate) view: fn() -> Box<dyn View>,
}

/// A panel's usual place in one workspace.
#[derive(Clone, Copy)]
pub(crate) struct Home {
    pub(crate) workspace: Workspace,
    pub(crate) strip: Strip,
    /// The lowest in a strip comes first, and is in front.
    pub(crate) rank: u8,
}

/// A row of tabs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strip {
    Canvas,
    /// Next to the canvas, where no editor covers the plots that it moves.
    Editors,
    /// At the right.
    Side,
    /// Under the canvas, and under the side too unless there is a corner.
    Below,
    /// Under the side.
    Corner,
}

impl Strip {
    pub(crate) const ALL: [Self; 5] = [Self::Canvas, Self::Editors, Self::Side, Self::Below, Self::Corner];
}

pub(super) const fn home(workspace: Workspace, strip: Strip, rank: u8) -> Home {
    Home { workspace, strip, rank }
}

impl Panel {
    pub(crate) fn home_in(&self, workspace: Workspace) -> Option<Home> {
        self.homes.iter().copied().find(|home| home.workspace == workspace)
    }
}

/// A panel's own state, and how it is drawn.
pub(crate) trait View: Any {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene);

    /// The user has asked for this panel, and may type at once.
    fn take_keyboard(&mut self) {}

    /// Tables have been imported into the plan.
    fn after_import(&mut self) {}
}

/// A panel without any state is a function.
impl<F: Fn(&mut Ui, &mut Scene) + 'static> View for F {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        self(ui, scene);
    }
}
