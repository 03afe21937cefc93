//! Where a workspace's panels are, in a form that outlives any list of panels and any version of the dock.

use crate::app::panels::{self, Panel, Strip};
use crate::app::state::{PanelId, Workspace};
use egui_dock::{DockState, Node, NodeIndex, Tree};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The share of the width that is left of the side strip.
const CANVAS_WIDTH: f32 = 0.735;
/// The share of that which the canvas keeps beside the editors.
const CANVAS_BESIDE_EDITORS: f32 = 0.598;

/// Panels are named by their keys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Arrangement {
    Tabs {
        panels: Vec<String>,
        front: String,
    },
    /// `share` is the first part's.
    Split {
        is_stacked: bool,
        share: f32,
        parts: Box<[Arrangement; 2]>,
    },
}

/// The panels of one strip in their usual order.
fn strip_of(workspace: Workspace, strip: Strip) -> Vec<&'static Panel> {
    let rank = |panel: &Panel| panel.home_in(workspace).filter(|home| home.strip == strip).map(|home| home.rank);
    let mut panels: Vec<&Panel> = panels::ALL.iter().filter(|panel| rank(panel).is_some()).collect();
    panels.sort_by_key(|panel| (rank(panel), panel.title));
    panels
}

/// The share of the height that is above the lower strip.
fn canvas_height(workspace: Workspace) -> f32 {
    match workspace {
        Workspace::Plan => 0.545,
        Workspace::Routing => 0.58,
        Workspace::Failures | Workspace::Buying => 0.56,
        Workspace::Queueing => 0.5,
    }
}

impl Arrangement {
    fn tabs(panels: Vec<String>) -> Option<Self> {
        Some(Self::Tabs { front: panels.first()?.clone(), panels })
    }

    /// A part that is missing leaves its room to the other.
    fn split(is_stacked: bool, share: f32, parts: [Option<Self>; 2]) -> Option<Self> {
        match parts {
            [Some(first), Some(second)] => Some(Self::Split { is_stacked, share, parts: Box::new([first, second]) }),
            [first, second] => first.or(second),
        }
    }

    pub(super) fn standard(workspace: Workspace) -> Option<Self> {
        let strip = |strip| Self::tabs(strip_of(workspace, strip).iter().map(|panel| panel.id.0.to_owned()).collect());
        let left = Self::split(false, CANVAS_BESIDE_EDITORS, [strip(Strip::Canvas), strip(Strip::Editors)]);
        let upper = Self::split(false, CANVAS_WIDTH, [left, strip(Strip::Side)]);
        let lower = Self::split(false, CANVAS_WIDTH, [strip(Strip::Below), strip(Strip::Corner)]);
        Self::split(true, canvas_height(workspace), [upper, lower])
    }

    /// Keeps what the user arranged, whichever panels this version has: those that have left the workspace go, and new
    /// ones join their usual neighbours.
    pub(super) fn brought_up_to_date(self, workspace: Workspace) -> Option<Self> {
        let own = panels::ALL.iter().filter(|panel| panel.home_in(workspace).is_some());
        let mut missing: BTreeSet<&str> = own.map(|panel| panel.id.0).collect();
        let mut arrangement = self.keeping(&mut missing)?;
        for strip in Strip::ALL {
            let neighbours: Vec<&str> = strip_of(workspace, strip).iter().map(|panel| panel.id.0).collect();
            for key in neighbours.iter().filter(|key| missing.contains(*key)) {
                arrangement = arrangement.with(key, &neighbours, strip)?;
            }
        }
        Some(arrangement)
    }

    /// Only the panels that are `wanted`, each once. They are taken out of that set.
    fn keeping(self, wanted: &mut BTreeSet<&str>) -> Option<Self> {
        match self {
            Self::Tabs { mut panels, front } => {
                panels.retain(|key| wanted.remove(key.as_str()));
                if panels.contains(&front) { Some(Self::Tabs { panels, front }) } else { Self::tabs(panels) }
            }
            Self::Split { is_stacked, share, parts } => {
                let share = if (0.02..=0.98).contains(&share) { share } else { 0.5 };
                Self::split(is_stacked, share, (*parts).map(|part| part.keeping(wanted)))
            }
        }
    }

    fn with(mut self, key: &str, neighbours: &[&str], strip: Strip) -> Option<Self> {
        if let Some(panels) = neighbours
            .iter()
            .find(|neighbour| self.tabs_with(neighbour).is_some())
            .and_then(|known| self.tabs_with(known))
        {
            panels.push(key.into());
            return Some(self);
        }
        let parts = [Some(self), Self::tabs(vec![key.into()])];
        Self::split(strip == Strip::Below, CANVAS_WIDTH, parts)
    }

    pub(super) fn has_plots_behind_an_editor(&self) -> bool {
        match self {
            Self::Tabs { panels, .. } => {
                let has = |panel: PanelId| panels.iter().any(|key| key == panel.0);
                has(PanelId::PLOTS) && (has(PanelId::TRAFFIC) || has(PanelId::TARIFF))
            }
            Self::Split { parts, .. } => parts.iter().any(Self::has_plots_behind_an_editor),
        }
    }

    fn tabs_with(&mut self, key: &str) -> Option<&mut Vec<String>> {
        match self {
            Self::Tabs { panels, .. } => panels.iter().any(|panel| panel == key).then_some(panels),
            Self::Split { parts, .. } => parts.iter_mut().find_map(|part| part.tabs_with(key)),
        }
    }

    pub(crate) fn of(dock: &DockState<PanelId>) -> Option<Self> {
        Self::of_node(dock.main_surface(), NodeIndex::root())
    }

    fn of_node(tree: &Tree<PanelId>, index: NodeIndex) -> Option<Self> {
        let parts = || [index.left(), index.right()].map(|child| Self::of_node(tree, child));
        match tree.iter().nth(index.0)? {
            Node::Empty => None,
            Node::Leaf(leaf) => {
                let front = leaf.tabs.get(leaf.active.0).or(leaf.tabs.first())?.0.to_owned();
                Some(Self::Tabs { panels: leaf.tabs.iter().map(|panel| panel.0.to_owned()).collect(), front })
            }
            Node::Vertical(split) => Self::split(true, split.fraction, parts()),
            Node::Horizontal(split) => Self::split(false, split.fraction, parts()),
        }
    }

    pub(super) fn to_dock(&self) -> DockState<PanelId> {
        let mut dock = DockState::new(self.first_tabs());
        self.divide(dock.main_surface_mut(), NodeIndex::root());
        dock
    }

    fn first_tabs(&self) -> Vec<PanelId> {
        match self {
            Self::Tabs { panels, .. } => {
                panels.iter().filter_map(|key| panels::named(key)).map(|panel| panel.id).collect()
            }
            Self::Split { parts, .. } => parts[0].first_tabs(),
        }
    }

    /// `node` is a leaf that holds the first tabs already.
    fn divide(&self, tree: &mut Tree<PanelId>, node: NodeIndex) {
        match self {
            Self::Tabs { panels, front } => {
                // The node is a leaf and has these tabs, so this cannot fail.
                _ = tree.set_active_tab(node, panels.iter().position(|key| key == front).unwrap_or(0));
            }
            Self::Split { is_stacked, share, parts } => {
                let split = if *is_stacked { Tree::split_below } else { Tree::split_right };
                let nodes = split(tree, node, *share, parts[1].first_tabs());
                for (part, node) in parts.iter().zip(nodes) {
                    part.divide(tree, node);
                }
            }
        }
    }
}
