//! The panels that answer "what should we buy?".

mod outcome;
mod spec;
pub(super) mod upgrades;

use super::widgets::{self, chart};
use super::{Action, Scene};
use crate::charts;
use egui::{ScrollArea, Ui};

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_width((ui.available_width() - 6.0).min(520.0));
        // A design needs the room, so the request folds away while one is shown.
        match scene.search.found.as_deref() {
            Some(design) => outcome::show(ui, scene, design),
            None => spec::show(ui, scene),
        }
    });
}

/// The 1970 paper's comparison of tariffs.
pub(super) fn exponents(ui: &mut Ui, scene: &mut Scene) {
    let stage = &scene.results.exponents;
    match stage.get() {
        Some(found) => charts_in_a_row(ui, scene, &charts::exponents(found), scene.opacity(stage)),
        None if !scene.results.is_fresh(stage) => _ = widgets::empty(ui, "Solving…", None),
        None => {
            if widgets::empty(
                ui,
                "Comparing tariffs needs prices, and traffic that the links' cost could carry.",
                Some("Open the tariff"),
            ) {
                scene.act(Action::Show(super::dock::Tab::Tariff));
            }
        }
    }
}

fn charts_in_a_row(ui: &mut Ui, scene: &mut Scene, charts: &[charts::Chart], opacity: f32) {
    for (mut ui, chart) in widgets::cells(ui, charts.len(), charts.len()).into_iter().zip(charts) {
        chart::show(&mut ui, scene, chart, opacity, |_| ());
    }
}
