//! The limits on proposed weights and tunnels, what each further change gains, and what all of them cost.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::{Form, LivePlot, adjustments, chart, optional, share_within};
use crate::app::state::{Action, EffectOf, PanelId, Scene, Workspace};
use crate::app::{theme, widgets};
use crate::charts;
use crate::plan::{Aim, Edit, Levers, Policy, ProposalKind, TuningEdit, TuningSpec};
use crate::report::changes;
use crate::tuning::Tuned;
use crate::units::{percent, plural};
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::TUNING,
    title: "Tuning",
    help: "Limits on the proposed weights and tunnels, and where to stop",
    keywords: "tune igp metric segment routing waypoints tunnels symmetric",
    homes: &[home(Workspace::Routing, Strip::Below, 1)],
    view: || Box::new(show),
};

/// In a narrower panel the costs are left to the tooltips of Proposals.
const WIDTH_WITH_COSTS: f32 = 820.0;

fn show(ui: &mut Ui, scene: &mut Scene) {
    let Some(aim) = scene.tuning_aim().filter(|_| !scene.plan.traffic.is_empty()) else { return not_tuning(ui, scene) };
    let latest = scene.tuning(aim);
    let tuned = latest.found.as_deref().filter(|tuned| tuned.request.aim == aim);
    let [mut left, mut middle] = if ui.available_width() < WIDTH_WITH_COSTS {
        widgets::columns(ui, [Some(290.0), None])
    } else {
        let [left, middle, mut right] = widgets::columns(ui, [Some(290.0), None, Some(236.0)]);
        right.multiply_opacity(latest.opacity());
        widgets::scrolling(&mut right, |ui| costs(ui, scene, tuned, latest.running.is_some()));
        [left, middle]
    };
    let needs_capacity = tuned.is_some_and(|tuned| tuned.needs_capacity(scene.plan));
    widgets::scrolling(&mut left, |ui| limits(ui, scene, aim, needs_capacity));
    match tuned {
        Some(tuned) => {
            let reading = match tuned.bound() {
                Some(bound) => format!("No routing beats {}", percent(bound)),
                None => format!("Down to {}", changes::figure(aim, tuned.rollout.after().of_aim(aim))),
            };
            let plot = charts::tuning(scene.plan, tuned, reading);
            chart::show(&mut middle, scene, &plot, latest.opacity());
        }
        None => _ = widgets::empty(&mut middle, &latest.excuse("Searching…"), None),
    }
}

fn not_tuning(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let spec = TuningSpec { kind: Some(ProposalKind::Tuning(plan.chosen_aim())), ..plan.tuning.spec };
    let (message, button, action) = if plan.traffic.is_empty() {
        ("There is no traffic to route yet.", "Add traffic", Action::Show(PanelId::TRAFFIC))
    } else if plan.policy.optimizes() {
        ("Weights and tunnels do not steer this routing.", "Route by ECMP", Action::Edit(Edit::SetPolicy(Policy::Ecmp)))
    } else {
        let message = "The proposals are explicit paths now. Routers can also be steered by weights and a few tunnels.";
        (message, "Propose weights and tunnels", Action::Edit(TuningEdit::SetSpec(spec).into()))
    };
    // The delay curve shows what explicit paths gain.
    let width = 0.45 * ui.available_width();
    let [mut left, mut right] = widgets::columns(ui, [Some(width), None]);
    LivePlot::Threshold.show(&mut right, scene);
    if widgets::empty(&mut left, message, Some(button)) {
        scene.act(action);
    }
}

fn limits(ui: &mut Ui, scene: &mut Scene, aim: Aim, needs_capacity: bool) {
    let spec = scene.plan.tuning.spec;
    let has_target = scene.plan.target_of(aim).is_some();
    let mut form = Form { ui, scene, value: spec, edit: &|spec| TuningEdit::SetSpec(spec).into() };
    let levers =
        [(Levers::Both, "Weights, tunnels"), (Levers::Weights, "Only weights"), (Levers::Tunnels, "Only tunnels")];
    form.choice(
        "May change",
        "A change is one direction's weight, or one demand's tunnel",
        |spec| &mut spec.levers,
        levers,
    );
    if form.scene.plan.series().is_some() {
        let scopes = [(false, "This matrix"), (true, "All intervals")];
        let help = "For all intervals, the search works on the few that bind, and its answer is checked on the others";
        form.choice("Must hold for", help, |spec| &mut spec.all_intervals, scopes);
    }
    if has_target {
        let questions = [(true, "Fewest changes"), (false, "Best result")];
        let help = "The fewest changes that get under the target, or the best that so many changes can do. After a \
                    failure the target is that no link is overloaded";
        form.choice("Look for the", help, |spec| &mut spec.stops_at_target, questions);
    }
    if !(has_target && spec.stops_at_target) || needs_capacity {
        form.count("Most changes", "Counted from the plan as it is now", |spec| &mut spec.max_changes);
    }
    if spec.levers != Levers::Weights {
        form.count("Most waypoints", "For each tunnel", |spec| &mut spec.max_waypoints);
    }
    let help = "By how much any demand's delay may grow over what the routers give it now. Queueing is not counted";
    let shown = spec.max_stretch.map(percent).unwrap_or_default();
    let read = |text: &str| optional(text, |text| share_within(text, 0.0..=100.0));
    form.text("Most added delay", help, |spec| &mut spec.max_stretch, [&shown, "no limit"], read);
    form.quantity("Search time", "It ends sooner when it stops gaining", |spec| &mut spec.time_limit);
    if spec.levers != Levers::Tunnels {
        form.tick("Symmetric weights", "Both directions get the same new weight, which is two changes", |spec| {
            &mut spec.symmetric
        });
    }
}

fn costs(ui: &mut Ui, scene: &Scene, tuned: Option<&Tuned>, is_searching: bool) {
    let Some(all) = tuned.map(|tuned| tuned.rollout.changes()).filter(|all| !all.is_empty()) else { return };
    let scope = if scene.plan.series().is_some() { ", in this matrix" } else { "" };
    ui.label(theme::strong(format!("With {}{scope}", plural(all.len(), "change"))));
    // Two sweeps for each answer on the way would take time and memory from the search.
    let effect = (!is_searching).then(|| scene.document.studies.effect(EffectOf::AllProposed, scene.plan, &all));
    adjustments::costs(ui, scene.plan, effect.flatten().as_deref());
}
