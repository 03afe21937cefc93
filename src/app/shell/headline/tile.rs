//! One headline figure.

use crate::analysis::Severity;
use crate::app::parts::PlanColours;
use crate::app::state::{Action, Scene};
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use egui::{Align, Color32, CursorIcon, FontId, Label, Layout, RichText, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2};

const HEIGHT: f32 = 50.0;

#[derive(Default)]
pub(super) struct Tile {
    pub(super) label: &'static str,
    /// Beside the label: what the figure is of.
    pub(super) subject: String,
    pub(super) value: String,
    /// Beside the value: how it stands.
    pub(super) note: String,
    pub(super) severity: Option<Severity>,
    pub(super) change: Option<FigureChange>,
    pub(super) help: &'static str,
    pub(super) click: Option<Action>,
    pub(super) opacity: f32,
}

/// Since the last edit.
pub(super) struct FigureChange {
    pub(super) text: String,
    pub(super) is_better: bool,
}

impl Tile {
    pub(super) fn warn(&mut self, severity: Severity, note: String) {
        self.severity = Some(severity);
        self.note = note;
    }

    /// Takes `width` of a row.
    pub(super) fn show(self, ui: &mut Ui, scene: &mut Scene, width: f32) {
        let palette = Palette::of(ui);
        let colour = self.severity.map(|severity| palette.severity(severity));
        let (sense, role) =
            if self.click.is_some() { (Sense::click(), Role::Button) } else { (Sense::hover(), Role::Group) };
        let (area, response) = ui.allocate_exact_size(vec2(width, HEIGHT), sense);
        ui.painter().rect_filled(area, 7.0, palette.panel.lerp_to_gamma(colour.unwrap_or(palette.panel), 0.1));
        let inner = area.shrink2(vec2(11.0, 4.0));
        let (upper, lower) = inner.split_top_bottom_at_y(inner.top() + 17.0);
        let mut line = |rect| {
            let mut ui = ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center)));
            ui.multiply_opacity(self.opacity);
            ui
        };
        self.first_line(&mut line(upper));
        self.second_line(&mut line(lower), colour);

        response.widget_info(|| WidgetInfo::labeled(role, true, format!("{}: {}", self.label, self.value)));
        let said = [&self.subject, &self.note].into_iter().filter(|text| !text.is_empty());
        let said: String = said.map(|text| format!("{}\n", widgets::sentence(text))).collect();
        let response = response.on_hover_text(format!("{said}{}", self.help));
        if let Some(action) = self.click
            && response.on_hover_cursor(CursorIcon::PointingHand).clicked()
        {
            scene.act(action);
        }
    }

    fn first_line(&self, ui: &mut Ui) {
        ui.label(RichText::new(self.label).font(theme::strong_font(theme::SMALL)).weak());
        ui.add(Label::new(theme::caption(fitted(ui, &self.subject))).truncate().show_tooltip_when_elided(false));
    }

    fn second_line(&self, ui: &mut Ui, colour: Option<Color32>) {
        let palette = Palette::of(ui);
        ui.label(RichText::new(&self.value).font(theme::strong_font(20.0)).color(colour.unwrap_or(palette.text)));
        if let Some(change) = &self.change {
            ui.label(RichText::new(&change.text).small().color(if change.is_better {
                palette.good
            } else {
                palette.amber
            }));
        }
        // Where it does not fit, the tooltip still has it.
        if widgets::text_width(ui, &self.note, FontId::proportional(theme::SMALL)) <= ui.available_width() {
            ui.label(theme::caption(&self.note).color(colour.unwrap_or(palette.weak)));
        }
    }
}

/// A link's name that is too long keeps something of both its ends.
fn fitted(ui: &Ui, name: &str) -> String {
    let fits = |text: &str| widgets::text_width(ui, text, FontId::proportional(theme::SMALL)) <= ui.available_width();
    let ends = [" → ", " – "].into_iter().find_map(|between| Some((name.split_once(between)?, between)));
    let Some(((from, to), between)) = ends.filter(|_| !fits(name)) else { return name.into() };
    let shortened = |letters| [from, to].map(|end| widgets::shortened(end, letters)).join(between);
    (4..=40).rev().map(shortened).find(|text| fits(text)).unwrap_or_else(|| shortened(3))
}
