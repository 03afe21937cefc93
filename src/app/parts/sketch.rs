//! A small drawing of a plan that is not open yet.

use crate::app::theme::Palette;
use crate::charts::atlas;
use crate::plan::{Plan, Site};
use egui::{Sense, Ui, vec2};

pub(crate) fn sketch(ui: &mut Ui, plan: &Plan, height: f32) {
    const MOST_LINKS_DRAWN: usize = 5000;
    let palette = Palette::of(ui);
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let painter = ui.painter_at(area);
    painter.rect_filled(area, 7.0, palette.field);
    let room = area.shrink(10.0);
    let project = |site: &Site| atlas::project(plan.surface, site.position);
    let [low, high] = atlas::bounds(plan.sites.values().map(project)).unwrap_or_default();
    let scale =
        (f64::from(room.width()) / (high[0] - low[0])).min(f64::from(room.height()) / (high[1] - low[1])).min(1e9);
    let place = |site: &Site| {
        let [x, y] = project(site);
        room.center()
            + vec2(((x - low[0].midpoint(high[0])) * scale) as f32, ((low[1].midpoint(high[1]) - y) * scale) as f32)
    };
    for link in plan.links.values().take(MOST_LINKS_DRAWN) {
        painter.line_segment(link.ends.map(|end| place(&plan.sites[&end])), (1.0, palette.accent));
    }
    for site in plan.sites.values() {
        painter.circle_filled(place(site), if plan.sites.len() > 100 { 1.0 } else { 2.2 }, palette.text);
    }
}
