//! The row of tools above the matrix.

use super::{Matrix, TrafficEditor};
use crate::app::parts::{EditsPlan, mixes, quantity};
use crate::app::state::{EntryError, Scene};
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Field};
use crate::plan::{Edit, MeasurementEdit, Pattern, Plan, Traffic, limits};
use crate::units::{Arithmetic, BitRate, Quantity, parse_share, percent};
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{
    Align, Button, Label, Layout, PopupCloseBehavior, RichText, Slider, TextStyle, TextWrapMode, Ui, WidgetText,
};

const HOW_TO_EDIT: &str = "Rows send to columns. Type 40, 30+10 or *1.2, or paste from a spreadsheet.";
/// A narrower row of tools leaves out the label of the unit, and one narrower still has the total in its menu.
const LABEL_FROM: f32 = 440.0;
const TOTAL_FROM: f32 = 345.0;

#[derive(Default)]
pub(super) struct Tools {
    /// What to generate, once the user has said.
    total: Option<BitRate>,
}

impl TrafficEditor {
    pub(super) fn toolbar(&mut self, ui: &mut Ui, scene: &mut Scene, matrix: &Matrix) {
        let plan = scene.plan;
        let total = self.totals.1.all;
        let note = match &self.refusal {
            Some(refusal) => Some(RichText::new(refusal).color(Palette::of(ui).red)),
            None => remarks(plan).map(theme::caption),
        };
        let width = ui.available_width();
        let mut is_noted = false;
        ui.horizontal(|ui| {
            let staying = || MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
            MenuButton::new("Generate…").config(staying()).ui(ui, |ui| self.generate(ui, scene, total));
            if width >= TOTAL_FROM {
                total_field(ui, scene, total);
            }
            let units = BitRate::SCALES.iter().map(|(symbol, factor)| (*factor, *symbol));
            if width >= LABEL_FROM {
                ui.weak("Cells in");
            }
            self.unit = widgets::choice(ui, "Unit of the cells", 66.0, &matrix.unit, units).or(self.unit);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let (more, _) = MenuButton::new("More").config(staying()).ui(ui, |ui| {
                    self.more(ui, scene, matrix);
                    if width < TOTAL_FROM {
                        ui.horizontal(|ui| total_field(ui, scene, total));
                    }
                });
                more.accessible_name("More for the traffic");
                let text = note.clone().unwrap_or_else(|| theme::caption(HOW_TO_EDIT));
                is_noted = ui.with_layout(Layout::left_to_right(Align::Center), |ui| label_if_it_fits(ui, text)).inner;
            });
        });
        if let Some(note) = note.filter(|_| !is_noted) {
            ui.add(Label::new(note).wrap());
        }
    }

    fn more(&mut self, ui: &mut Ui, scene: &mut Scene, matrix: &Matrix) {
        let traffic = &scene.plan.traffic;
        ui.set_width(240.0);
        ui.menu_button("Class of the cells", |ui| {
            let selected = || self.cursor.cells().filter_map(|cell| matrix.pair(cell)).collect();
            mixes::picker(ui, scene, matrix.pair(self.cursor.active), selected);
        });
        let mut replace = |name: &str, help: &str, with: &dyn Fn() -> Traffic| {
            if ui.add_enabled(!traffic.is_empty(), Button::new(name)).on_hover_text(help).clicked() {
                scene.edit(Edit::SetTraffic(with()));
                ui.close();
            }
        };
        replace("Make symmetric", "Gives both directions of each pair their mean", &|| traffic.symmetric());
        replace("Clear", "Removes all traffic", &Traffic::default);
        ui.separator();
        ui.reset_style();
        widgets::row(ui, "Size of the cells", "Small ones make a heat map", |ui| {
            ui.spacing_mut().slider_width = ui.available_width();
            ui.add(Slider::new(&mut self.zoom, 0.0..=1.0).show_value(false)).accessible_name("Size of the cells");
        });
        ui.label(theme::caption(HOW_TO_EDIT));
    }

    fn generate(&mut self, ui: &mut Ui, scene: &mut Scene, present: BitRate) {
        let plan = scene.plan;
        // A quarter of the links' capacity loads a typical mesh moderately.
        let capacity: BitRate = plan.links.values().map(|link| link.capacity()).sum();
        let fitting = if capacity.0 > 0.0 { capacity * 0.25 } else { BitRate(100e6) };
        let mut total = self.tools.total.unwrap_or(if present.0 > 0.0 { present } else { fitting });
        ui.set_width(250.0);
        ui.reset_style();
        let typed = widgets::row(ui, "In all", "", |ui| {
            Field::new("Traffic to generate", total).show(ui, |text| quantity(text, total))
        });
        total = typed.unwrap_or(total);
        self.tools.total = typed.or(self.tools.total);
        let patterns = [
            (Pattern::Uniform, "Uniform", "The same between all sites"),
            (
                Pattern::Gravity,
                "Gravity",
                "In proportion to the product of the two sites' populations or, unless all have one, of their links' \
                 capacities",
            ),
        ];
        let fits = plan.sites.len() * (plan.sites.len() - 1) <= limits::DEMANDS;
        ui.horizontal(|ui| {
            for (pattern, name, help) in patterns {
                if ui
                    .add_enabled(fits, Button::new(name))
                    .on_hover_text(help)
                    .on_disabled_hover_text("There are too many pairs of sites")
                    .clicked()
                {
                    let generated = Edit::SetTraffic(pattern.generate(plan, total));
                    scene.edit(Edit::Together(vec![generated, MeasurementEdit::SetEstimated(false).into()]));
                    self.unit = None;
                    ui.close();
                }
            }
        });
        ui.label(theme::caption("This replaces the whole matrix."));
    }
}

fn total_field(ui: &mut Ui, scene: &mut Scene, total: BitRate) {
    let traffic = &scene.plan.traffic;
    if traffic.is_empty() {
        return;
    }
    ui.weak("Total").on_hover_text("Type a rate, or a factor such as ×2 or 150 %, to scale all traffic");
    Field::new("Total traffic", total).width(88.0).edit(ui, scene, |text| {
        let is_share = text.ends_with('%') && Arithmetic::of(text).is_none();
        let factor = if is_share { parse_share(text, false)? } else { quantity(text, total)? / total };
        if factor > 0.0 { Ok(Edit::SetTraffic(traffic.scaled(factor))) } else { Err(EntryError::NoTotal) }
    });
}

/// Tells whether it did.
fn label_if_it_fits(ui: &mut Ui, text: RichText) -> bool {
    let line = WidgetText::from(text).into_galley(ui, Some(TextWrapMode::Extend), f32::INFINITY, TextStyle::Body);
    let fits = line.size().x <= ui.available_width();
    if fits {
        ui.label(line);
    }
    fits
}

/// All that bears on reading the cells, the gravest first.
fn remarks(plan: &Plan) -> Option<String> {
    let mut remarks = Vec::new();
    if plan.measurements.matrix_is_estimated {
        remarks.push("Estimated: single demands may be far off.".to_owned());
    }
    if plan.load != 1.0 {
        remarks.push(format!("The load of {} multiplies these numbers.", percent(plan.load)));
    }
    if plan.series().is_some() {
        remarks.push("An edit changes this matrix only. The series stays as it is.".to_owned());
    }
    (!remarks.is_empty()).then(|| remarks.join(" "))
}
