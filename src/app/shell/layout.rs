//! The workspaces, each with its panels as the user left them.

use super::arrangement::Arrangement;
use crate::app::panels::{self, Strip};
use crate::app::state::{DeskKind, PanelId, Workspace};
use egui_dock::{DockState, NodeIndex};
use std::collections::HashMap;

pub(crate) struct Layout {
    /// `None` during a lesson, which gathers panels as it needs them.
    workspace: Option<Workspace>,
    dock: DockState<PanelId>,
    /// The other workspaces, if they have been arranged or visited.
    resting: HashMap<Workspace, Arrangement>,
}

/// Is stored with the layouts. One without it has the editors over the plots because that was their usual place, and
/// not because the user wants them there.
const HAS_EDITORS_STRIP: &str = "layouts have a strip of editors";

/// Each workspace is stored by itself, so that one that cannot be read costs no other its layout.
fn storage_key(workspace: Workspace) -> String {
    format!("layout of {}", workspace.key())
}

fn dock_of(workspace: Workspace, own: Option<Arrangement>) -> DockState<PanelId> {
    let arrangement = own.or_else(|| Arrangement::standard(workspace));
    arrangement.map_or_else(|| DockState::new(vec![PanelId::NETWORK]), |arrangement| arrangement.to_dock())
}

impl Layout {
    /// It opens on the first workspace.
    pub(super) fn restore(storage: Option<&dyn eframe::Storage>) -> Self {
        let stored = |workspace| {
            let arrangement: Arrangement = eframe::get_value(storage?, &storage_key(workspace))?;
            if arrangement.has_plots_behind_an_editor() && storage?.get_string(HAS_EDITORS_STRIP).is_none() {
                return None;
            }
            Some((workspace, arrangement.brought_up_to_date(workspace)?))
        };
        let mut resting: HashMap<_, _> = Workspace::ALL.into_iter().filter_map(stored).collect();
        let first = Workspace::default();
        Self { workspace: Some(first), dock: dock_of(first, resting.remove(&first)), resting }
    }

    pub(super) fn is_stored(storage: &dyn eframe::Storage) -> bool {
        storage.get_string(&storage_key(Workspace::default())).is_some()
    }

    pub(super) fn store(&self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, HAS_EDITORS_STRIP, &true);
        let open = Arrangement::of(&self.dock);
        for (workspace, arrangement) in self.resting.iter().chain(self.workspace.as_ref().zip(open.as_ref())) {
            eframe::set_value(storage, &storage_key(*workspace), arrangement);
        }
    }

    /// The lesson alone if it has pictures, and otherwise at the right of the canvas.
    pub(super) fn for_lesson(kind: DeskKind) -> Self {
        let is_alone = kind == DeskKind::PicturedLesson;
        let mut dock = DockState::new(vec![if is_alone { PanelId::LESSON } else { PanelId::NETWORK }]);
        if !is_alone {
            dock.main_surface_mut().split_right(NodeIndex::root(), 0.73, vec![PanelId::LESSON, PanelId::INSPECTOR]);
        }
        Self { workspace: None, dock, resting: HashMap::new() }
    }

    pub(crate) fn workspace(&self) -> Option<Workspace> {
        self.workspace
    }

    pub(crate) fn dock_mut(&mut self) -> &mut DockState<PanelId> {
        &mut self.dock
    }

    pub(super) fn enter(&mut self, workspace: Workspace) {
        let Some(left) = self.workspace.filter(|open| *open != workspace) else { return };
        self.resting.extend(Arrangement::of(&self.dock).map(|arrangement| (left, arrangement)));
        self.dock = dock_of(workspace, self.resting.remove(&workspace));
        self.workspace = Some(workspace);
    }

    /// Puts the open workspace's panels in their usual places.
    pub(super) fn reset(&mut self) {
        if let Some(workspace) = self.workspace {
            self.dock = dock_of(workspace, None);
        }
    }

    pub(super) fn in_front(&self) -> Vec<PanelId> {
        self.dock.iter_leaves().filter_map(|(_, leaf)| leaf.tabs.get(leaf.active.0).copied()).collect()
    }

    pub(super) fn reveal(&mut self, panel: PanelId) {
        if self.dock.find_tab(&panel).is_none()
            && let Some(home) = panels::find(panel).and_then(|panel| panel.homes.first())
        {
            match self.workspace {
                Some(_) => self.enter(home.workspace),
                None => self.add_to_lesson(panel, home.strip),
            }
        }
        if let Some(path) = self.dock.find_tab(&panel) {
            // The path was just found, so it is valid.
            _ = self.dock.set_active_tab(path);
        }
    }

    fn add_to_lesson(&mut self, panel: PanelId, strip: Strip) {
        // A lesson's guide takes the place of the editors.
        let is_low = |strip| matches!(strip, Strip::Below | Strip::Editors);
        let belongs_below = |id: &PanelId| {
            panels::find(*id).and_then(|panel| panel.homes.first()).is_some_and(|home| is_low(home.strip))
        };
        let canvas = self.dock.find_tab(&PanelId::NETWORK);
        let lesson = self.dock.find_tab(&PanelId::LESSON);
        // Nothing is put under a lesson's own picture, which needs its room.
        let goes_below = is_low(strip) && canvas.zip(lesson).is_some_and(|(canvas, lesson)| canvas.node != lesson.node);
        let is_neighbour = |other: &PanelId| if goes_below { belongs_below(other) } else { *other == PanelId::LESSON };
        if let Some((_, leaf)) = self.dock.iter_leaves_mut().find(|(_, leaf)| leaf.tabs.iter().any(is_neighbour)) {
            return leaf.append_tab(panel);
        }
        if let Some(canvas) = canvas {
            self.dock.main_surface_mut().split_below(canvas.node, 0.42, vec![panel]);
        }
    }
}
