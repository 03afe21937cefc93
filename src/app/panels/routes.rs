//! The tunnels and the routes that the user has accepted or pinned, beside what they do to the delay.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::{LivePlot, table};
use crate::app::state::{Action, CanvasRequest, PanelId, Scene, Workspace};
use crate::app::widgets;
use crate::plan::Edit;
use crate::report::tables;
use crate::units::{count, plural};
use egui::{Button, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::ROUTES,
    title: "Set routes",
    help: "The tunnels, and the routes that you have accepted or pinned",
    keywords: "pins pinned overrides in force",
    homes: &[home(Workspace::Routing, Strip::Below, 3)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let width = 0.58 * ui.available_width();
    let [mut left, mut right] = widgets::columns(ui, [Some(width), None]);
    LivePlot::Threshold.show(&mut right, scene);
    let plan = scene.plan;
    let demands = tables::set_demands(plan);
    if demands.is_empty() {
        let message = format!(
            "All traffic follows \"{}\". Tunnels, and routes that you accept or draw, are listed here.",
            plan.policy.name()
        );
        if widgets::empty(&mut left, &message, Some("Draw a route")) {
            scene.act(Action::Canvas(CanvasRequest::StartRoute));
        }
        return;
    }
    left.horizontal_wrapped(|ui| toolbar(ui, scene));

    table::of_demands(&mut left, scene, &tables::set_routes(plan), |row| demands[row]);
}

/// Releasing a route leaves its demand to the plan's routing.
fn toolbar(ui: &mut Ui, scene: &mut Scene) {
    let routes = &scene.plan.routes;
    let tunnels = &scene.plan.tunnels;
    let selected = scene.selection.demand.filter(|pair| routes.contains_key(pair) || tunnels.contains_key(pair));
    let button = ui.add_enabled(selected.is_some(), Button::new("Release the selected"));
    if let Some(pair) = selected.filter(|_| button.clicked()) {
        scene.edit(scene.plan.releasing(pair));
    }
    if !tunnels.is_empty() && ui.button(format!("Release {}", plural(tunnels.len(), "tunnel"))).clicked() {
        scene.edit(Edit::Together(tunnels.keys().map(|pair| Edit::without_tunnel(*pair)).collect()));
    }
    for (pinned, kind) in [(false, "accepted"), (true, "pinned")] {
        let of_kind = || routes.iter().filter(|(_, route)| route.pinned == pinned);
        let number = of_kind().count();
        if number > 0 && ui.button(format!("Release {} {kind}", count(number))).clicked() {
            scene.edit(Edit::SetRoutes(of_kind().map(|(pair, _)| (*pair, None)).collect()));
        }
    }
}
