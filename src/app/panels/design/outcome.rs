//! A design as a proposal: its figures, its changes and its bill of materials.

use crate::analysis::Performance;
use crate::app::parts::PlanColours;
use crate::app::state::{Action, Highlight, Scene};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets::{self, reading};
use crate::design::{Design, LinkChange};
use crate::report::text;
use crate::units::{Money, Quantity, count, percent, plural, signed_percent};
use egui::{CollapsingHeader, Grid, RichText, Ui};
use std::sync::Arc;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, design: &Arc<Design>) {
    // While the search runs, its designs follow one another too fast for a sweep of each.
    let impact =
        scene.search.running_since.is_none().then(|| scene.document.studies.impact(scene.plan, design)).flatten();
    widgets::closely(ui, |ui| {
        figures(ui, scene, design);
        match &impact {
            Some(impact) => super::impact::show(ui, impact),
            None => reading(ui, "Worst failure", "", RichText::new("working it out…").weak()),
        }
    });
    ui.label(theme::caption(format!("Checked by the ordinary analysis; {}.", text::design_trust(design))));
    if !scene.design_fits {
        ui.colored_label(Palette::of(ui).amber, "The plan has changed since, so these figures no longer hold.");
    }
    if !super::spec::running(ui, scene) {
        ui.horizontal(|ui| decision(ui, scene, design, impact.is_some()));
    }
    CollapsingHeader::new(theme::strong("Bill of materials")).show_unindented(ui, |ui| bill(ui, design));
    let changes = scene.changes;
    ui.label(theme::strong(if changes.is_empty() {
        "No link changes".into()
    } else {
        plural(changes.len(), "change")
    }));
    ui.spacing_mut().item_spacing.y = 0.0;
    for (index, change) in changes.iter().enumerate() {
        ui.push_id(index, |ui| row(ui, scene, change));
    }
}

/// "$4,200  (−12 %)".
fn against<Q: Quantity>(new: Q, old: Option<Q>) -> String {
    match old.map(|old| new.get() / old.get() - 1.0) {
        Some(change) if change.is_finite() && change.abs() > 5e-5 => format!("{new}  ({})", signed_percent(change)),
        _ => new.to_string(),
    }
}

fn figures(ui: &mut Ui, scene: &Scene, design: &Design) {
    let cost = scene.results.figures.get().and_then(|figures| figures.monthly_cost);
    reading(ui, "Cost a month", "", theme::strong(against(design.cost, cost)));
    reading(ui, "Mean delay", "", against(design.delay, scene.performance().and_then(Performance::mean_delay)));
    reading(ui, "Busiest link", "", percent(design.peak));
    if design.plan.load != scene.plan.load {
        reading(ui, "For a load of", "Accepting it all also sets the load", percent(design.plan.load));
    }
}

/// A design can be accepted once all that it changes `is_known`.
fn decision(ui: &mut Ui, scene: &mut Scene, design: &Design, is_known: bool) {
    let help = format!("Makes these changes, and sets the routing to \"{}\"", design.plan.policy.name());
    if ui
        .add_enabled_ui(is_known, |ui| widgets::primary_button(ui, "Accept the design"))
        .inner
        .on_hover_text(help)
        .clicked()
    {
        scene.accept(design.accept(scene.plan));
        scene.act(Action::ShowDesign(None));
    }
    if ui.button("Discard").clicked() {
        scene.act(Action::ShowDesign(None));
    }
}

fn bill(ui: &mut Ui, design: &Design) {
    Grid::new("bill").spacing([16.0, 1.0]).show(ui, |ui| {
        for line in design.bill() {
            ui.label(format!("{} × {}", count(line.links), line.capacity));
            ui.label(line.cost.to_string());
            ui.end_row();
        }
    });
}

fn row(ui: &mut Ui, scene: &mut Scene, change: &LinkChange) {
    let plan = scene.plan;
    let palette = Palette::of(ui);
    let [before, after] = change.links(plan);
    let Some(link) = after.or(before) else { return };
    let what = match (before, after) {
        (Some(before), Some(after)) => format!("{} → {}", before.capacity(), after.capacity()),
        (None, _) => format!("add {}", link.capacity()),
        (_, None) => format!("remove {}", link.capacity()),
    };
    let name = plan.link_name(link);
    let extra = change.extra_cost(plan);
    let price = format!("{}{}", if extra.0 < 0.0 { '−' } else { '+' }, Money(extra.0.abs()));
    let figure = RichText::new(price).color(palette.change(change));
    let response = widgets::list_row(ui, &name, figure, &[what], |ui| {
        if widgets::icon_button(ui, icons::CHECK, &format!("Accept the change to {name}")).clicked() {
            scene.accept(change.edit());
        }
    });
    if response.contains_pointer() {
        scene.light_up(Highlight::Between(link.ends));
    }
}
