//! Every single failure, and when growth uses up the network.

use super::canvas::Request;
use super::widgets::{self, Field, table};
use super::{Action, Highlight, Scene, theme};
use crate::analysis::Sweep;
use crate::charts::Colouring;
use crate::plan::{Edit, Failing, Failure, Outlook};
use crate::report::tables;
use crate::units::{parse_share, percent};
use egui::{Label, Ui};

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let (plan, outlook) = (scene.plan, scene.plan.outlook);
    if plan.links.is_empty() {
        if widgets::empty(ui, "The plan has no links that could fail.", Some("Add links")) {
            scene.act(Action::Canvas(Request::AddLinks));
        }
        return;
    }
    let latest = scene.document.studies.resilience(plan);
    let [mut left, mut right] = widgets::columns(ui, [None, None]);
    left.horizontal(|ui| {
        let kinds = [
            (Failing::Links, "Each link fails"),
            (Failing::Sites, "Each site fails"),
            (Failing::Groups, "Each risk group fails"),
        ];
        if let Some(failing) = widgets::choice(ui, "What fails", 150.0, &outlook.failing, kinds) {
            scene.edit(Edit::SetOutlook(Outlook { failing, ..outlook }));
        }
        let routings = [(false, "The plan's routing"), (true, "Routed optimally")];
        if let Some(reoptimize) = widgets::choice(ui, "Routing after a failure", 145.0, &outlook.reoptimize, routings) {
            scene.edit(Edit::SetOutlook(Outlook { reoptimize, ..outlook }));
        }
        if ui.button("Colour the map").on_hover_text("By each channel's worst utilization").clicked() {
            scene.act(Action::Canvas(Request::Colour(Colouring::WorstFailure)));
        }
        latest.running.filter(|share| *share > 0.0).into_iter().for_each(|share| widgets::progress_bar(ui, share));
    });
    right.horizontal(|ui| {
        ui.weak("If traffic grows by");
        let set = |text: &str| Ok(Edit::SetOutlook(Outlook { growth: parse_share(text, true)?, ..outlook }));
        Field::new("Yearly growth", percent(outlook.growth)).width(60.0).edit(ui, scene, set);
        ui.weak("a year");
    });
    let Some(resilience) = &latest.found else {
        widgets::empty(&mut left, &latest.refusal.as_deref().map_or("Solving…".into(), widgets::sentence), None);
        return;
    };
    [&mut left, &mut right].into_iter().for_each(|ui| ui.multiply_opacity(latest.opacity()));
    cases(&mut left, scene, &resilience.sweep);
    let limit =
        plan.targets.utilization.map_or("when it is full".into(), |cap| format!("at the target of {}", percent(cap)));
    right.add(Label::new(theme::caption(format!("A link gives out {limit}. Routes stay as they are."))).truncate());
    table::of_links(&mut right, scene, &tables::growth(plan, resilience), |row| resilience.horizons[row].link);
}

fn cases(ui: &mut Ui, scene: &mut Scene, sweep: &Sweep) {
    if sweep.cases.is_empty() {
        widgets::empty(ui, "Nothing of this kind is in service. A link's risk group is set in the inspector.", None);
        return;
    }
    ui.add(Label::new(theme::caption(format!("{} Click one to see it.", sweep.verdict()))).truncate());
    let (plan, shown) = (scene.plan, scene.document.case());
    let pointed =
        table::show(ui, scene, &tables::failures(plan, sweep), |row| shown == Some(&sweep.cases[row].failure));
    if let Some(Failure::Link(link)) = pointed.hovered.map(|row| &sweep.cases[row].failure) {
        scene.light_up(Highlight::Link(*link));
    }
    if let Some(failure) = pointed.clicked.map(|row| &sweep.cases[row].failure) {
        scene.act(Action::ShowCase((shown != Some(failure)).then(|| failure.clone())));
    }
}
