//! When growth uses up the network.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::{EditsPlan, share, table};
use crate::app::state::{Action, CanvasRequest, PanelId, Scene, Workspace};
use crate::app::widgets::{self, Field};
use crate::plan::{Edit, Outlook};
use crate::report::tables;
use crate::units::percent;
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId("growth"),
    title: "Growth",
    help: "When each link reaches its limit, as traffic grows",
    keywords: "forecast future months exhaust horizon",
    homes: &[home(Workspace::Failures, Strip::Below, 2)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    if plan.links.is_empty() {
        if widgets::empty(ui, "The plan has no links that growth could fill.", Some("Add links")) {
            scene.act(Action::Canvas(CanvasRequest::AddLinks));
        }
        return;
    }
    ui.horizontal(|ui| {
        ui.weak("If traffic grows by");
        let read = |text: &str| Ok(Edit::SetOutlook(Outlook { growth: share(text)?, ..plan.outlook }));
        Field::new("Yearly growth", percent(plan.outlook.growth)).width(60.0).edit(ui, scene, read);
        let limit =
            plan.targets.utilization.map_or("its capacity".into(), |cap| format!("the target of {}", percent(cap)));
        ui.weak(format!("a year, and routes stay as they are. A link's limit is {limit}."));
    });
    let latest = scene.document.studies.resilience(plan);
    let Some(resilience) = &latest.found else {
        widgets::empty(ui, &latest.excuse("Solving…"), None);
        return;
    };
    ui.multiply_opacity(latest.opacity());
    table::of_links(ui, scene, &tables::growth(plan, resilience), |row| resilience.horizons[row].link);
}
