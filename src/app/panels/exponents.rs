//! The comparison of tariffs in Kleinrock 1970.

use crate::analysis::Performance;
use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::chart;
use crate::app::state::{Action, PanelId, Scene, Workspace};
use crate::app::{theme, widgets};
use crate::charts;
use crate::design::Exponents;
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId("exponents"),
    title: "Economy of scale",
    help: "How much it matters that faster lines are cheaper by the bit: the tariff exponents of Kleinrock 1970",
    keywords: "exponents discount price",
    homes: &[home(Workspace::Buying, Strip::Below, 5)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let stage = &scene.results.exponents;
    if let Some(found) = stage.get() {
        ui.label(theme::caption(why_not_the_headline(found, scene.performance())));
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

fn why_not_the_headline(found: &Exponents, performance: Option<&Performance>) -> String {
    let Exponents { delay, cost, .. } = found;
    let own = format!("{delay} is only the wait and the sending on links, with {cost} a month spent in the best way.");
    match performance.and_then(Performance::mean_delay) {
        Some(mean) => {
            format!("{own} The mean delay of {mean} is for today's lines, with propagation and all work at sites.")
        }
        None => own,
    }
}
