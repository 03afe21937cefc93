//! The request: what to minimize, and what may change.

use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Field, choice, optional, quantity, row};
use crate::app::{Action, Scene};
use crate::design::NoDesign;
use crate::plan::{DesignSpec, Edit, LinkRule, Method, Survive, Targets, Vary};
use crate::units::{Money, Quantity, Seconds, count};
use egui::{CollapsingHeader, ProgressBar, Ui};
use std::time::Duration;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let (plan, spec) = (scene.plan, scene.plan.design_spec);
    let goals = [(false, "Least cost for a delay"), (true, "Least delay for a budget")];
    if let Some(has_budget) =
        row(ui, "Find the", "", |ui| choice(ui, "Goal", f32::INFINITY, &spec.budget.is_some(), goals))
    {
        let present = scene.results.figures.get().and_then(|figures| figures.monthly_cost).unwrap_or_default();
        scene.edit(Edit::SetDesignSpec(DesignSpec { budget: has_budget.then_some(Money(present.0.ceil())), ..spec }));
    }
    match spec.budget {
        Some(budget) => row(ui, "Budget a month", "", |ui| {
            Field::new("Budget", budget).edit(ui, scene, |text| {
                Ok(Edit::SetDesignSpec(DesignSpec { budget: Some(Money::parse(text, 1.0)?), ..spec }))
            });
        }),
        None => row(ui, "Mean delay", "The plan's delay target", |ui| {
            let target = plan.targets.delay;
            Field::new("Delay to design for", target.map(|it| it.to_string()).unwrap_or_default())
                .hint("such as 50 ms")
                .edit(ui, scene, |text| {
                    Ok(Edit::SetTargets(Targets {
                        delay: optional(text, |text| quantity(text, target.unwrap_or(Seconds(1e-3))))?,
                        ..plan.targets
                    }))
                });
        }),
    }
    let scopes = [
        ((Vary::Capacity, false), "Capacities"),
        ((Vary::Routing, false), "Capacities and routes"),
        ((Vary::Topology, false), "Also drop links"),
        ((Vary::Topology, true), "Also add any link"),
    ];
    let scope = (spec.vary, spec.all_pairs && spec.vary == Vary::Topology);
    if let Some((vary, all_pairs)) = row(ui, "Change", "Each choice includes those above it", |ui| {
        choice(ui, "What may change", f32::INFINITY, &scope, scopes)
    }) {
        scene.edit(Edit::SetDesignSpec(DesignSpec { vary, all_pairs, ..spec }));
    }
    let levels = [
        (Survive::Nothing, "Ignore that"),
        (Survive::Links, "Stay connected"),
        (Survive::Traffic, "Carry all traffic"),
    ];
    if let Some(survive) = row(ui, "If a link fails", "What must hold after any one link fails", |ui| {
        choice(ui, "If a link fails", f32::INFINITY, &spec.survive, levels)
    }) {
        scene.edit(Edit::SetDesignSpec(DesignSpec { survive, ..spec }));
    }
    CollapsingHeader::new("Method and time").show_unindented(ui, |ui| {
        if let Some(method) = row(ui, "Method", "", |ui| {
            choice(ui, "Method", f32::INFINITY, &spec.method, Method::ALL.map(|it| (it, it.name())))
        }) {
            scene.edit(Edit::SetDesignSpec(DesignSpec { method, ..spec }));
        }
        row(ui, "Time limit", "", |ui| {
            Field::new("Time limit", spec.time_limit).edit(ui, scene, |text| {
                Ok(Edit::SetDesignSpec(DesignSpec { time_limit: Seconds::parse(text, 1.0)?, ..spec }))
            });
        });
    });
    let ruled = |rule| count(plan.links.values().filter(|link| link.rule == rule).count());
    let (locked, forbidden) = (ruled(LinkRule::Locked), ruled(LinkRule::Forbidden));
    ui.label(theme::caption(format!("Keeps to the utilization target and pinned routes. Links locked: {locked}, forbidden: {forbidden}. Set that in the inspector.")));
    if !running(ui, scene) && widgets::primary_button(ui, "Search").clicked() {
        scene.act(Action::StartSearch);
    }
    if let Some(refusal) = &scene.search.refusal {
        ui.colored_label(Palette::of(ui).amber, widgets::sentence(refusal.reason()));
        let nearest = match refusal {
            NoDesign::Infeasible { nearest_delay: Some(delay), .. } => {
                Some(Edit::SetTargets(Targets { delay: Some(*delay), ..plan.targets }))
            }
            NoDesign::Infeasible { nearest_budget: Some(budget), .. } => {
                Some(Edit::SetDesignSpec(DesignSpec { budget: Some(*budget), ..spec }))
            }
            _ => None,
        };
        if let Some(edit) = nearest.filter(|_| ui.button("Search for the nearest").clicked()) {
            scene.edit(edit);
            scene.act(Action::StartSearch);
        }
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
