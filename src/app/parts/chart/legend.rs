//! The names of a chart's series, in a line above it.

use crate::app::parts::PlanColours;
use crate::app::state::Scene;
use crate::app::theme::{Palette, SMALL};
use crate::charts::{Chart, Series, Stroke};
use egui::{FontId, Rect, Sense, Shape, Ui, UiBuilder, Vec2, vec2};

/// A legend that gained or lost a line would stretch the axes, so it keeps its height during a drag.
pub(super) fn steady(ui: &mut Ui, scene: &Scene, chart: &Chart) {
    let id = ui.make_persistent_id((chart.title, "legend height"));
    let room = ui.available_rect_before_wrap();
    let held = ui.data(|data| data.get_temp::<Vec2>(id));
    let held = held.filter(|size| scene.document.history().is_dragging() && size.x == room.width());
    let mut inside = ui.new_child(UiBuilder::new().max_rect(room));
    if let Some(size) = held {
        inside.shrink_clip_rect(Rect::from_min_size(room.min, size));
    }
    show(&mut inside, chart);
    let size = held.unwrap_or(vec2(room.width(), inside.min_rect().height()));
    ui.allocate_space(size);
    ui.data_mut(|data| data.insert_temp(id, size));
}

pub(super) fn show(ui: &mut Ui, chart: &Chart) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 7.0;
        ui.spacing_mut().interact_size.y = 15.0;
        ui.horizontal_wrapped(|ui| {
            for series in chart.legend() {
                entry(ui, series);
            }
        });
    });
}

fn entry(ui: &mut Ui, series: &Series) {
    let palette = Palette::of(ui);
    let name = ui.painter().layout_no_wrap(series.name.to_string(), FontId::proportional(SMALL - 1.0), palette.weak);
    let swatch = if series.stroke.is_points() { 7.0 } else { 11.0 };
    let indent = vec2(swatch + 3.0, 0.0);
    let (rect, response) = ui.allocate_exact_size(name.size() + indent, Sense::hover());
    let ends = [0.0, swatch].map(|x| rect.left_center() + vec2(x, 0.0));
    let colour = palette.ink(series.ink);
    ui.painter().add(match series.stroke {
        Stroke::Marks | Stroke::Specks => Shape::circle_filled(ends[0].lerp(ends[1], 0.5), 3.2, colour),
        Stroke::Note => Shape::Noop,
        Stroke::Shade => Shape::line_segment(ends, (8.0, colour.gamma_multiply(0.35))),
        Stroke::Solid | Stroke::Fine | Stroke::Bars => Shape::line_segment(ends, (2.0, colour)),
        Stroke::Dashed => Shape::Vec(Shape::dashed_line(&ends, (1.3, colour), 4.5, 2.0)),
        Stroke::Dotted => Shape::Vec(Shape::dashed_line(&ends, (1.3, colour), 2.0, 2.5)),
    });
    ui.painter().galley(rect.left_top() + indent, name, palette.weak);
    if !series.help.is_empty() {
        response.on_hover_text(series.help);
    }
}
