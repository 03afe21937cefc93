//! The request: what to minimize, and what may change.

use crate::app::parts::{EditsPlan, Form, in_unit, optional, or_blank, quantity_or};
use crate::app::state::{Action, Scene};
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Field, choice, row};
use crate::charts::words;
use crate::design::NoDesign;
use crate::plan::{DesignSpec, Edit, LinkRule, Method, Survive, Targets, Vary};
use crate::units::{Money, Seconds, count};
use egui::{CollapsingHeader, ProgressBar, Ui};
use std::time::Duration;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    goal(ui, scene);
    scope(ui, scene);
    CollapsingHeader::new("Method and time").show_unindented(ui, |ui| {
        let mut form = Form { ui, scene, value: plan.design_spec, edit: &Edit::SetDesignSpec };
        form.method("Method", "", |spec| &mut spec.method, &Method::ALL, words::search_method);
        let limit = plan.design_spec.time_limit.to_string();
        form.text(
            "Time limit",
            "",
            |spec| &mut spec.time_limit,
            [&limit, ""],
            |text| in_unit(text, Some(plan.design_spec.time_limit), 1.0),
        );
    });
    let [locked, forbidden] = [LinkRule::Locked, LinkRule::Forbidden]
        .map(|rule| count(plan.links.values().filter(|link| link.rule == rule).count()));
    ui.label(theme::caption(format!(
        "Keeps to the utilization target and pinned routes. Links locked: {locked}, forbidden: {forbidden}. Set that \
         in the inspector."
    )));
    if !running(ui, scene) && widgets::primary_button(ui, "Search").clicked() {
        scene.act(Action::StartSearch);
    }
    if let Some(refusal) = &scene.search.refusal {
        no_design(ui, scene, refusal);
    }
}

fn goal(ui: &mut Ui, scene: &mut Scene) {
    let spec = scene.plan.design_spec;
    let targets = scene.plan.targets;
    let goals = [(false, "Least cost for a delay"), (true, "Least delay for a budget")];
    if let Some(has_budget) =
        row(ui, "Find the", "", |ui| choice(ui, "Goal", f32::INFINITY, &spec.budget.is_some(), goals))
    {
        let present = scene.results.figures.get().and_then(|figures| figures.monthly_cost).unwrap_or_default();
        scene.edit(Edit::SetDesignSpec(DesignSpec { budget: has_budget.then_some(Money(present.0.ceil())), ..spec }));
    }
    if let Some(budget) = spec.budget {
        let read =
            |text: &str| Ok(Edit::SetDesignSpec(DesignSpec { budget: Some(in_unit(text, spec.budget, 1.0)?), ..spec }));
        row(ui, "Budget a month", "", |ui| Field::new("Budget", budget).edit(ui, scene, read));
    } else {
        let read = |text: &str| {
            let delay = optional(text, |text| quantity_or(text, targets.delay, Seconds(1e-3)))?;
            Ok(Edit::SetTargets(Targets { delay, ..targets }))
        };
        let field = Field::new("Delay to design for", or_blank(targets.delay)).hint("such as 50 ms");
        row(ui, "Mean delay", "The plan's delay target", |ui| field.edit(ui, scene, read));
    }
}

fn scope(ui: &mut Ui, scene: &mut Scene) {
    let spec = scene.plan.design_spec;
    let scopes = [
        ((Vary::Capacity, false), "Capacities"),
        ((Vary::Routing, false), "Capacities and routes"),
        ((Vary::Topology, false), "Also drop links"),
        ((Vary::Topology, true), "Also add any link"),
    ];
    let present = (spec.vary, spec.all_pairs && spec.vary == Vary::Topology);
    let list = |ui: &mut Ui| choice(ui, "What may change", f32::INFINITY, &present, scopes);
    if let Some((vary, all_pairs)) = row(ui, "Change", "Each choice includes those above it", list) {
        scene.edit(Edit::SetDesignSpec(DesignSpec { vary, all_pairs, ..spec }));
    }
    let routings = [(false, "Optimal routing"), (true, "Weights, as an IGP")];
    let help = "The routing that the design counts on, also after a failure. Where routes may change, weights then do";
    let mut form = Form { ui, scene, value: spec, edit: &Edit::SetDesignSpec };
    form.choice("Routed by", help, |spec| &mut spec.by_weights, routings);

    let levels = [
        (None, "Keep what holds now"),
        (Some(Survive::Nothing), "Ignore that"),
        (Some(Survive::Links), "Stay connected"),
        (Some(Survive::Traffic), "Carry all traffic"),
    ];
    let present = (spec.may_weaken || spec.survive != Survive::Nothing).then_some(spec.survive);
    let help = "What must hold after any one link fails. A network that now stays connected, or carries all its traffic, keeps doing so unless you choose otherwise";
    if let Some(level) =
        row(ui, "If a link fails", help, |ui| choice(ui, "If a link fails", f32::INFINITY, &present, levels))
    {
        let survive = level.unwrap_or(Survive::Nothing);
        scene.edit(Edit::SetDesignSpec(DesignSpec { survive, may_weaken: level.is_some(), ..spec }));
    }
}

fn no_design(ui: &mut Ui, scene: &mut Scene, refusal: &NoDesign) {
    let plan = scene.plan;
    ui.colored_label(Palette::of(ui).amber, widgets::sentence(&refusal.to_string()));
    let slower = refusal.nearest_delay().map(|delay| Edit::SetTargets(Targets { delay: Some(delay), ..plan.targets }));
    let dearer = refusal
        .nearest_budget()
        .map(|budget| Edit::SetDesignSpec(DesignSpec { budget: Some(budget), ..plan.design_spec }));
    if let Some(edit) = slower.or(dearer)
        && ui.button("Search for the nearest").clicked()
    {
        scene.edit(edit);
        scene.act(Action::StartSearch);
    }
}

/// Shows the search's progress and its Stop button, if one runs.
pub(super) fn running(ui: &mut Ui, scene: &mut Scene) -> bool {
    let Some(since) = scene.search.running_since else { return false };
    ui.ctx().request_repaint_after(Duration::from_millis(100));
    ui.horizontal(|ui| {
        if ui.button("Stop").clicked() {
            scene.act(Action::StopSearch);
        }
        let share = since.elapsed().as_secs_f64() / scene.plan.design_spec.time_limit.0;
        ui.add(ProgressBar::new(share as f32).desired_height(6.0).fill(Palette::of(ui).accent))
            .accessible_name("Time used");
    });
    true
}
