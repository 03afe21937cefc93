//! The search for the cheapest or the quickest network.

mod impact;
mod outcome;
mod spec;

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::state::{PanelId, Scene, Workspace};
use egui::{ScrollArea, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::DESIGN,
    title: "Design",
    help: "The cheapest network for a delay, or the quickest for a budget",
    keywords: "buy cheaper budget topology redesign save money",
    homes: &[home(Workspace::Buying, Strip::Side, 2)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_width((ui.available_width() - 6.0).min(520.0));
        // A design needs the room, so the request folds away while one is shown.
        match scene.search.found.as_ref() {
            Some(design) => outcome::show(ui, scene, design),
            None => spec::show(ui, scene),
        }
    });
}
