//! Every single failure, worst first.

use crate::analysis::{Case, Sweep, is_above_cap};
use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::{chart, findings, table};
use crate::app::state::{Action, CanvasRequest, PanelId, Scene, Workspace};
use crate::app::widgets;
use crate::buying::PurchaseRequest;
use crate::charts::{self, Colouring};
use crate::plan::{Edit, Failing, Outlook, PurchaseSpec, Remedy};
use crate::report::tables;
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::FAILURES,
    title: "Failures",
    help: "Every single failure, worst first. Click one to see it",
    keywords: "outage cut resilience survive n-1 worst break",
    homes: &[home(Workspace::Failures, Strip::Below, 1)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    if plan.links.is_empty() {
        if widgets::empty(ui, "The plan has no links that could fail.", Some("Add links")) {
            scene.act(Action::Canvas(CanvasRequest::AddLinks));
        }
        return;
    }
    let latest = scene.document.studies.resilience(plan);
    let width = 0.64 * ui.available_width();
    let [mut left, mut right] = widgets::columns(ui, [Some(width), None]);
    left.horizontal(|ui| {
        toolbar(ui, scene);
        if let Some(share) = latest.running.filter(|share| *share > 0.0) {
            widgets::progress_bar(ui, share);
        }
    });
    let Some(resilience) = &latest.found else {
        widgets::empty(&mut left, &latest.excuse("Solving…"), None);
        return;
    };
    left.multiply_opacity(latest.opacity());
    cases(&mut left, scene, &resilience.sweep);
    right.horizontal_wrapped(|ui| {
        ui.multiply_opacity(latest.opacity());
        ui.label(resilience.sweep.verdict());
        for notice in findings::of_failures(plan, &resilience.sweep) {
            notice.buttons(ui, scene);
        }
    });
    if let Some(ranked) = charts::failures(&resilience.sweep, plan.targets.utilization, scene.document.case()) {
        chart::show(&mut right, scene, &ranked, latest.opacity());
    }
}

fn toolbar(ui: &mut Ui, scene: &mut Scene) {
    let outlook = scene.plan.outlook;
    let kinds = [
        (Failing::Links, "Each link fails"),
        (Failing::Sites, "Each site fails"),
        (Failing::Places, "Each place fails"),
        (Failing::Groups, "Each risk group fails"),
    ];
    if let Some(failing) = widgets::choice(ui, "What fails", 162.0, &outlook.failing, kinds) {
        scene.edit(Edit::SetOutlook(Outlook { failing, ..outlook }));
    }
    let routings = [(false, "The plan's routing"), (true, "Routed optimally")];
    if let Some(reoptimize) = widgets::choice(ui, "Routing after a failure", 150.0, &outlook.reoptimize, routings) {
        scene.edit(Edit::SetOutlook(Outlook { reoptimize, ..outlook }));
    }
    if ui.button("Colour the map").on_hover_text("By each channel's worst utilization").clicked() {
        scene.act(Action::Canvas(CanvasRequest::Colour(Colouring::WorstFailure)));
    }
}

fn cases(ui: &mut Ui, scene: &mut Scene, sweep: &Sweep) {
    if sweep.cases.is_empty() {
        widgets::empty(ui, "Nothing of this kind is in service. A link's risk group is set in the inspector.", None);
        return;
    }
    let shown = scene.document.case();
    let failure = |row: usize| &sweep.cases[row].failure;
    let plan = scene.plan;
    let [_, limit] = PurchaseRequest::of(plan, plan.purchasing.remedy).limits;
    // A site that fails takes its own traffic with it, and no purchase would change that.
    let cuts_off = |case: &Case| case.cuts_off() && case.failure.sites().is_empty();
    let button = |row: usize| {
        let case = &sweep.cases[row];
        (is_above_cap(case.peak, limit) || cuts_off(case))
            .then(|| ("Fix this", format!("Fix the failure of {}", case.failure.name(plan))))
    };
    let pointed =
        table::with_buttons(ui, scene, &tables::failures(plan, sweep), |row| shown == Some(failure(row)), button);
    table::show_failure(ui, scene, &pointed, failure);
    if let Some(case) = pointed.pressed.map(|row| &sweep.cases[row]) {
        if cuts_off(case) {
            scene.edit(Edit::SetPurchasing(PurchaseSpec { remedy: Remedy::NewLinks, ..plan.purchasing }));
        }
        scene.act(Action::Fix(Some(case.failure.clone())));
    }
}
