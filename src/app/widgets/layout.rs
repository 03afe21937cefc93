//! Rows, columns and cells.

use crate::app::theme::{self, Palette};
use egui::{Align, Color32, FontId, Frame, Label, Layout, Rect, RichText, Ui, UiBuilder, Vec2, WidgetText, vec2};

const LABEL_WIDTH: f32 = 120.0;

/// A form cannot be narrower than its labels and fields.
const NARROWEST_FORM: f32 = 290.0;
/// What a column without a width of its own asks for before the others give way.
const NARROWEST_PLOT: f32 = 260.0;

/// A sunken box for a list or a sample.
pub(crate) fn well(ui: &Ui) -> Frame {
    Frame::new().fill(Palette::of(ui).field).corner_radius(7.0).inner_margin(8.0)
}

/// In a horizontal layout, takes at least `width`, so that what follows lines up from row to row.
pub(crate) fn padded_label(ui: &mut Ui, width: f32, text: impl Into<WidgetText>) {
    let end = ui.cursor().left() + width;
    ui.label(text);
    ui.add_space((end - ui.cursor().left()).max(0.0));
}

/// A label and what goes with it. `help` is the label's tooltip, if it is not empty.
pub(crate) fn row<R>(ui: &mut Ui, label: &str, help: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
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

pub(crate) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(7.0);
    ui.label(theme::strong(title));
}

/// An editor of up to `width` beside its plot, or above it where the panel is narrow.
pub(crate) fn beside<S>(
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

/// Scrolls where the panel is low, and leaves room for the bar.
pub(crate) fn scrolling(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_width((ui.available_width() - 10.0).max(40.0));
        contents(ui);
    });
}

/// For rows of results, which lie closer than fields.
pub(crate) fn closely(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.y = 18.0;
        contents(ui);
    });
}

/// A label and a result, which wraps if it is long.
pub(crate) fn reading(ui: &mut Ui, label: &str, help: &str, value: impl Into<WidgetText>) {
    row(ui, label, help, |ui| ui.horizontal(|ui| ui.add(Label::new(value).wrap())));
}

/// Divides the available space into `count` equal cells, `columns` to a row.
pub(crate) fn cells(ui: &mut Ui, count: usize, columns: usize) -> Vec<Ui> {
    let area = ui.available_rect_before_wrap();
    let gap = Vec2::splat(16.0);
    let step = (area.size() + gap) / vec2(columns as f32, count.div_ceil(columns) as f32);
    let cell = |index: usize| {
        let corner = area.min + step * vec2((index % columns) as f32, (index / columns) as f32);
        ui.new_child(UiBuilder::new().max_rect(Rect::from_min_size(corner, step - gap)).id_salt(index))
    };
    (0..count).map(cell).collect()
}

/// Columns side by side, each of a fixed width or, with `None`, an equal part of the rest.
pub(crate) fn columns<const N: usize>(ui: &mut Ui, widths: [Option<f32>; N]) -> [Ui; N] {
    const GAP: f32 = 18.0;
    let area = ui.available_rect_before_wrap();
    let room = area.width() - GAP * (N - 1) as f32;
    let flexible = widths.iter().filter(|width| width.is_none()).count().max(1) as f32;

    // Where room is short, the wide columns give way.
    let slack = |width: f32| (width - NARROWEST_FORM).max(0.0);
    let lacking = widths.iter().flatten().sum::<f32>() + NARROWEST_PLOT * flexible - room;
    let all_slack: f32 = widths.into_iter().flatten().map(slack).sum();
    let squeeze = (lacking / all_slack.max(1.0)).clamp(0.0, 1.0);
    let widths = widths.map(|width| width.map(|width| width - squeeze * slack(width)));

    let rest = (room - widths.iter().flatten().sum::<f32>()) / flexible;
    let mut left = area.left();
    std::array::from_fn(|index| {
        let width = widths[index].unwrap_or(rest).max(40.0);
        let place = Rect::from_x_y_ranges(left..=left + width, area.y_range());
        left += width + GAP;
        ui.new_child(UiBuilder::new().max_rect(place).id_salt(index))
    })
}

/// The width of `text` on one line.
pub(crate) fn text_width(ui: &Ui, text: impl Into<String>, font: FontId) -> f32 {
    ui.painter().layout_no_wrap(text.into(), font, Color32::PLACEHOLDER).size().x
}
