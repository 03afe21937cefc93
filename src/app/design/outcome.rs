//! A design as a proposal: its figures, its changes and its bill of materials.

use crate::app::scene::Highlight;
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, reading};
use crate::app::{Action, Scene, icons};
use crate::design::{Design, LinkChange};
use crate::report::text;
use crate::units::{Money, count, percent, plural, signed_percent};
use egui::{CollapsingHeader, Grid, RichText, Ui};

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, design: &Design) {
    let (plan, palette, changes) = (scene.plan, Palette::of(ui), scene.changes);
    let against = |value: String, new: f64, old: Option<f64>| match old
        .map(|old| new / old - 1.0)
        .filter(|it| it.is_finite() && it.abs() > 5e-5)
    {
        Some(change) => format!("{value}  ({})", signed_percent(change)),
        None => value,
    };
    let (figures, now) = (scene.results.figures.get(), scene.performance());
    ui.scope(|ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 18.0);
        reading(
            ui,
            "Cost a month",
            "",
            theme::strong(against(
                design.cost.to_string(),
                design.cost.0,
                figures.and_then(|it| Some(it.monthly_cost?.0)),
            )),
        );
        reading(
            ui,
            "Mean delay",
            "",
            against(design.delay.to_string(), design.delay.0, now.and_then(|it| Some(it.mean_delay()?.0))),
        );
        reading(ui, "Busiest link", "", percent(design.peak));
        if design.plan.load != plan.load {
            reading(ui, "For a load of", "Accepting it all also sets the load", percent(design.plan.load));
        }
    });
    ui.label(theme::caption(format!("Checked by the ordinary analysis; {}.", text::design_trust(design))));
    if !scene.design_fits {
        ui.colored_label(palette.amber, "The plan has changed since, so these figures no longer hold.");
    }
    if !super::spec::running(ui, scene) {
        ui.horizontal(|ui| {
            let help = format!("Makes these changes, and sets the routing to \"{}\"", design.plan.policy.name());
            if widgets::primary_button(ui, "Accept the design").on_hover_text(help).clicked() {
                scene.edit(design.accept(plan));
                scene.act(Action::Preview(None));
            }
            if ui.button("Discard").clicked() {
                scene.act(Action::Preview(None));
            }
        });
    }
    CollapsingHeader::new(theme::strong("Bill of materials")).show_unindented(ui, |ui| {
        Grid::new("bill").spacing([16.0, 1.0]).show(ui, |ui| {
            for line in design.bill() {
                ui.label(format!("{} × {}", count(line.links), line.capacity));
                ui.label(line.cost.to_string());
                ui.end_row();
            }
        });
    });
    ui.label(theme::strong(if changes.is_empty() {
        "No link changes".into()
    } else {
        plural(changes.len(), "change")
    }));
    ui.spacing_mut().item_spacing.y = 0.0;
    changes.iter().enumerate().for_each(|(index, change)| _ = ui.push_id(index, |ui| row(ui, scene, change)));
}

fn row(ui: &mut Ui, scene: &mut Scene, change: &LinkChange) {
    let (plan, palette) = (scene.plan, Palette::of(ui));
    let [before, after] = change.links(plan);
    let Some(link) = after.or(before) else { return };
    let what = match (before, after) {
        (Some(before), Some(after)) => format!("{} → {}", before.capacity(), after.capacity()),
        (None, _) => format!("add {}", link.capacity()),
        (_, None) => format!("remove {}", link.capacity()),
    };
    let (name, extra) = (plan.link_name(link), change.extra_cost(plan));
    let price = format!("{}{}", if extra.0 < 0.0 { '−' } else { '+' }, Money(extra.0.abs()));
    let figure = RichText::new(price).color(palette.change(change));
    let response = widgets::list_row(ui, &name, figure, &what, |ui| {
        if widgets::icon_button(ui, icons::CHECK, &format!("Accept the change to {name}")).clicked() {
            scene.edit(change.edit());
        }
    });
    if response.contains_pointer() {
        scene.light_up(Highlight::Between(link.ends));
    }
}
