//! The comparison of tariffs in Kleinrock 1970.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::chart;
use crate::app::state::{Action, PanelId, Scene, Workspace};
use crate::app::widgets;
use crate::charts;
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId("exponents"),
    title: "Economy of scale",
    help: "How much it matters that faster lines are cheaper by the bit: the tariff exponents of Kleinrock 1970",
    keywords: "exponents discount price",
    homes: &[home(Workspace::Buying, Strip::Below, 4)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let stage = &scene.results.exponents;
    if let Some(found) = stage.get() {
        chart::in_a_row(ui, scene, &charts::exponents(found), scene.opacity(stage));
    } else if !scene.results.is_fresh(stage) {
        widgets::empty(ui, "Solving…", None);
    } else {
        let message = "Comparing tariffs needs prices, and traffic that the links' cost could carry.";
        if widgets::empty(ui, message, Some("Open the tariff")) {
            scene.act(Action::Show(PanelId::TARIFF));
        }
    }
}
