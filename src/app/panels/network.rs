//! The canvas as a panel.

use crate::app::canvas::Canvas;
use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::state::{PanelId, Scene, Workspace};
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::NETWORK,
    title: "Network",
    help: "The sites and links, to look at and to edit",
    keywords: "map canvas topology diagram",
    homes: &[
        home(Workspace::Plan, Strip::Canvas, 1),
        home(Workspace::Routing, Strip::Canvas, 1),
        home(Workspace::Failures, Strip::Canvas, 1),
        home(Workspace::Buying, Strip::Canvas, 1),
        home(Workspace::Queueing, Strip::Canvas, 1),
    ],
    view: || Box::new(Canvas::default()),
};

impl View for Canvas {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        self.draw(ui, scene);
    }
}
