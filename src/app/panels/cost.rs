//! What throughput costs, with the designs of every search method.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::LivePlot;
use crate::app::state::{PanelId, Scene, Workspace};
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId("cost"),
    title: "Cost plot",
    help: "What each throughput costs, on these links and in whole designs",
    keywords: "price money locus frontier",
    homes: &[home(Workspace::Buying, Strip::Below, 3)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    LivePlot::Locus.show(ui, scene);
}
