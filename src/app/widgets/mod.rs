//! The small parts that the views are made of.

pub(super) mod chart;
mod delay;
mod field;
mod form;
pub(super) mod table;

pub(super) use crate::report::text::{sentence, shortened};
pub(super) use delay::{delay_parts, passage_parts};
pub(super) use field::{Field, forget_entries, number, optional, quantity};
pub(super) use form::Form;

use super::theme::{self, Palette};
use crate::units::percent;
use egui::{Align, Button, Color32, ComboBox, Label, Layout, Rect, Response, RichText, Sense, Ui, WidgetText, vec2};

const LABEL_WIDTH: f32 = 112.0;

/// A label and what goes with it. `help` is the label's tooltip, if it is not empty.
pub(super) fn row<R>(ui: &mut Ui, label: &str, help: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let height = ui.spacing().interact_size.y;
    let line = |ui: &mut Ui| {
        ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, height), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(vec2(LABEL_WIDTH, height));
            let response = ui.add(Label::new(RichText::new(label).weak()).truncate());
            if !help.is_empty() {
                response.on_hover_text(help);
            }
        });
        contents(ui)
    };
    ui.horizontal_top(line).inner
}

/// A label and a result.
pub(super) fn reading(ui: &mut Ui, label: &str, help: &str, value: impl Into<WidgetText>) {
    row(ui, label, help, |ui| ui.horizontal(|ui| ui.add(Label::new(value).truncate())));
}

pub(super) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(7.0);
    ui.label(theme::strong(title));
}

/// `name` is its tooltip and what a screen reader says.
pub(super) fn icon_button(ui: &mut Ui, icon: &str, name: &str) -> Response {
    let button = Button::new(RichText::new(icon).size(15.0)).frame_when_inactive(false).min_size(vec2(24.0, 22.0));
    let response = ui.scope(|ui| {
        ui.spacing_mut().button_padding = vec2(3.0, 0.0);
        ui.add(button)
    });
    response.inner.accessible_name(name).on_hover_text(name)
}

pub(super) fn primary_button(ui: &mut Ui, text: &str) -> Response {
    let palette = Palette::of(ui);
    ui.add(Button::new(theme::strong(text).color(palette.panel)).fill(palette.accent).stroke(egui::Stroke::NONE))
}

/// A drop-down list. Returns the option that was picked, if it is not `current`.
pub(super) fn choice<T: PartialEq, S: AsRef<str>>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: &T,
    options: impl IntoIterator<Item = (T, S)>,
) -> Option<T> {
    let options: Vec<(T, S)> = options.into_iter().collect();
    let shown = options.iter().find(|(option, _)| option == current).map_or("", |(_, text)| text.as_ref()).to_owned();
    let mut picked = None;
    let size = vec2(width.min(ui.available_width()).max(60.0), ui.spacing().interact_size.y);
    ui.allocate_ui(size, |ui| {
        let list = ComboBox::from_id_salt(name).selected_text(shown).width(size.x).height(320.0).truncate().show_ui(
            ui,
            |ui| {
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                for (option, text) in options {
                    if ui.selectable_label(option == *current, text.as_ref()).clicked() && option != *current {
                        picked = Some(option);
                    }
                }
            },
        );
        list.response.accessible_name(name);
    });
    picked
}

/// Says why a panel is empty, in its middle. Returns whether the button that mends that was clicked.
pub(super) fn empty(ui: &mut Ui, message: &str, button: Option<&str>) -> bool {
    let centred = |ui: &mut Ui| {
        ui.add_space((ui.available_height() / 2.0 - 40.0).clamp(4.0, 160.0));
        ui.label(RichText::new(message).weak());
        ui.add_space(3.0);
        button.is_some_and(|text| ui.button(text).clicked())
    };
    ui.vertical_centered(centred).inner
}

/// A bar as long as the utilization, with its figure.
pub(super) fn utilization_bar(ui: &mut Ui, utilization: f64) {
    let palette = Palette::of(ui);
    ui.horizontal(|ui| {
        let (track, _) =
            ui.allocate_exact_size(vec2((ui.available_width() - 58.0).clamp(16.0, 110.0), 7.0), Sense::hover());
        let filled = Rect::from_min_size(track.min, vec2(track.width() * utilization.min(1.0) as f32, track.height()));
        ui.painter().rect_filled(track, 3.0, palette.button);
        ui.painter().rect_filled(filled, 3.0, palette.utilization(utilization));
        ui.label(RichText::new(percent(utilization)).color(if utilization < 1.0 { palette.text } else { palette.red }));
    });
}

/// Keeps each percentage on one line when the text wraps.
pub(super) fn unbroken(text: &str) -> String {
    text.replace(" %", "\u{a0}%")
}

pub(super) fn dot(ui: &mut Ui, colour: Color32) {
    let (rect, _) = ui.allocate_exact_size(vec2(8.0, 8.0), Sense::hover());
    ui.painter().circle_filled(rect.center(), 3.5, colour);
}

/// An editor of up to `width` beside its plot, or above it where the panel is narrow.
pub(super) fn beside<S>(
    ui: &mut Ui,
    width: f32,
    shared: &mut S,
    editor: impl FnOnce(&mut Ui, &mut S),
    plot: impl FnOnce(&mut Ui, &mut S),
) {
    let area = ui.available_rect_before_wrap();
    let (first, second) = if area.width() > 700.0 {
        let (left, right) = area.split_left_right_at_x(area.left() + width.min(area.width() * 0.62));
        (left, right.with_min_x(right.left() + 16.0))
    } else {
        area.split_top_bottom_at_fraction(0.55)
    };
    editor(&mut ui.new_child(egui::UiBuilder::new().max_rect(first).id_salt("editor")), shared);
    plot(&mut ui.new_child(egui::UiBuilder::new().max_rect(second).id_salt("plot")), shared);
}

/// Divides the available space into `count` equal cells, `columns` to a row.
pub(super) fn cells(ui: &mut Ui, count: usize, columns: usize) -> Vec<Ui> {
    let (area, gap) = (ui.available_rect_before_wrap(), vec2(16.0, 16.0));
    let step = (area.size() + gap) / vec2(columns as f32, count.div_ceil(columns) as f32);
    let place = |index: usize| {
        Rect::from_min_size(area.min + step * vec2((index % columns) as f32, (index / columns) as f32), step - gap)
    };
    (0..count).map(|index| ui.new_child(egui::UiBuilder::new().max_rect(place(index)).id_salt(index))).collect()
}

pub(super) const LIST_ROW_HEIGHT: f32 = 38.0;

/// A title over a figure and a detail, with `buttons` at the right, the first of them rightmost.
pub(super) fn list_row(
    ui: &mut Ui,
    title: &str,
    figure: RichText,
    detail: &str,
    buttons: impl FnOnce(&mut Ui),
) -> Response {
    let palette = Palette::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), LIST_ROW_HEIGHT), Sense::click());
    if response.contains_pointer() {
        ui.painter().rect_filled(rect, 5.0, palette.tint(0.12));
    }
    ui.painter().hline(rect.x_range(), rect.top(), (1.0, palette.line.gamma_multiply(0.6)));
    let inner =
        egui::UiBuilder::new().max_rect(rect.shrink2(vec2(4.0, 3.0))).layout(Layout::right_to_left(Align::Center));
    let ui = &mut ui.new_child(inner);
    ui.spacing_mut().item_spacing = vec2(1.0, 0.0);
    ui.add_space(4.0);
    buttons(ui);
    ui.with_layout(Layout::top_down(Align::Min), |ui| {
        ui.add(Label::new(title).truncate().show_tooltip_when_elided(false));
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().interact_size.y) = (6.0, 14.0);
        ui.horizontal(|ui| {
            ui.label(figure.font(theme::strong_font(theme::SMALL)));
            ui.add(Label::new(theme::caption(detail)).truncate().show_tooltip_when_elided(false));
        });
    });
    response.accessible_name(format!("Proposal {title}"))
}

/// Columns side by side, each of a fixed width or, with `None`, an equal part of the rest.
pub(super) fn columns<const N: usize>(ui: &mut Ui, widths: [Option<f32>; N]) -> [Ui; N] {
    let (area, gap) = (ui.available_rect_before_wrap(), 18.0);
    let (room, flexible) =
        (area.width() - gap * (N - 1) as f32, widths.iter().filter(|it| it.is_none()).count().max(1) as f32);
    // Where room is short the wide ones give way, since a form cannot be narrower than its fields.
    let wanted: f32 = widths.iter().flatten().sum();
    let slack: f32 = widths.iter().flatten().map(|width| (width - 290.0).max(0.0)).sum();
    let squeeze = ((wanted + 260.0 * flexible - room) / slack.max(1.0)).clamp(0.0, 1.0);
    let widths = widths.map(|width| width.map(|width| width - squeeze * (width - 290.0).max(0.0)));
    let rest = (room - widths.iter().flatten().sum::<f32>()) / flexible;
    let mut left = area.left();
    std::array::from_fn(|index| {
        let width = widths[index].unwrap_or(rest).max(40.0);
        let place = Rect::from_x_y_ranges(left..=left + width, area.y_range());
        left += width + gap;
        ui.new_child(egui::UiBuilder::new().max_rect(place).id_salt(index))
    })
}

/// Scrolls where the panel is low, and leaves room for the bar.
pub(super) fn scrolling(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_width((ui.available_width() - 10.0).max(40.0));
        contents(ui);
    });
}

/// For rows of results, which lie closer than fields.
pub(super) fn closely(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.scope(|ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 18.0);
        contents(ui);
    });
}

pub(super) fn progress_bar(ui: &mut Ui, share: f64) {
    let bar = egui::ProgressBar::new(share as f32)
        .desired_height(6.0)
        .desired_width(ui.available_width().min(110.0))
        .fill(Palette::of(ui).accent);
    ui.add(bar).accessible_name("Progress");
}
