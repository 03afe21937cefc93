//! The routes that the user has accepted or pinned, beside what they do to the delay.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::{LivePlot, PlotSize, table};
use crate::app::state::{Action, CanvasRequest, PanelId, Scene, Workspace};
use crate::app::widgets;
use crate::plan::{Edit, Pair};
use crate::report::tables;
use crate::units::count;
use egui::{Button, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::ROUTES,
    title: "Set routes",
    help: "The routes that you have accepted or pinned",
    keywords: "pins pinned overrides paths changes in force",
    homes: &[home(Workspace::Routing, Strip::Below, 1)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let width = 0.58 * ui.available_width();
    let [mut left, mut right] = widgets::columns(ui, [Some(width), None]);
    LivePlot::Threshold.show(&mut right, scene, PlotSize::Large, |_, _| ());
    let plan = scene.plan;
    if plan.routes.is_empty() {
        let message =
            format!("All traffic follows \"{}\". Routes that you accept or draw are listed here.", plan.policy.name());
        if widgets::empty(&mut left, &message, Some("Draw a route")) {
            scene.act(Action::Canvas(CanvasRequest::StartRoute));
        }
        return;
    }
    left.horizontal(|ui| toolbar(ui, scene));
    let demands: Vec<Pair> = plan.routes.keys().copied().collect();
    table::of_demands(&mut left, scene, &tables::set_routes(plan), |row| demands[row]);
}

/// Releasing a route leaves its demand to the plan's routing.
fn toolbar(ui: &mut Ui, scene: &mut Scene) {
    let routes = &scene.plan.routes;
    let selected = scene.selection.demand.filter(|pair| routes.contains_key(pair));
    let button = ui.add_enabled(selected.is_some(), Button::new("Release the selected"));
    if let Some(pair) = selected.filter(|_| button.clicked()) {
        scene.edit(Edit::SetRoutes(vec![(pair, None)]));
    }
    for (pinned, kind) in [(false, "accepted"), (true, "pinned")] {
        let of_kind = || routes.iter().filter(|(_, route)| route.pinned == pinned);
        let number = of_kind().count();
        if number > 0 && ui.button(format!("Release {} {kind}", count(number))).clicked() {
            scene.edit(Edit::SetRoutes(of_kind().map(|(pair, _)| (*pair, None)).collect()));
        }
    }
}
