//! Text on the canvas. A label that finds no free place is left out, so they thin as the view zooms out.

use super::shapes::Shapes;
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::plan::{Plan, SiteId};
use egui::{Color32, FontId, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2, vec2};
use std::collections::HashMap;

/// The canvas's area for each label that is tried, in square points.
const AREA_PER_LABEL: f32 = 5000.0;
const LONGEST_NAME: usize = 22;

pub(super) struct Labels<'a> {
    painter: &'a Painter,
    palette: &'a Palette,
    shapes: &'a Shapes,
    dots: Vec<Pos2>,
    taken: Vec<Rect>,
}

impl<'a> Labels<'a> {
    pub(super) fn new(painter: &'a Painter, palette: &'a Palette, shapes: &'a Shapes, reserved: &[Rect]) -> Self {
        let view = painter.clip_rect();
        let dots = shapes.sites.iter().map(|(_, at)| *at).filter(|at| view.contains(*at)).collect();
        Self { painter, palette, shapes, dots, taken: reserved.to_vec() }
    }

    /// Takes the first free place of `size` that lies `gap` from `anchor` in one of `directions`.
    fn claim(
        &mut self,
        anchor: Pos2,
        size: Vec2,
        gap: f32,
        directions: impl IntoIterator<Item = Vec2>,
    ) -> Option<Rect> {
        let place = |direction: Vec2| {
            Rect::from_center_size(anchor + direction * size / 2.0 + direction.normalized() * gap, size)
        };
        let is_free = |rect: &Rect| {
            // A name as near to another site as to its own would seem to be that site's.
            let clearance = (gap + 2.0).min(self.shapes.site_radius * 1.42 + 5.0).powi(2);
            self.painter.clip_rect().contains_rect(*rect)
                && !self.taken.iter().any(|it| it.intersects(*rect))
                && self.dots.iter().all(|dot| *dot == anchor || rect.distance_sq_to_pos(*dot) > clearance)
        };
        let rect = directions.into_iter().map(place).find(is_free)?;
        self.taken.push(rect);
        Some(rect)
    }

    /// A note tied to a point. It always shows, since there are few.
    pub(super) fn badge(&mut self, anchor: Pos2, text: &str, colour: Color32) {
        let galley = self.painter.layout_no_wrap(text.into(), theme::strong_font(theme::SMALL), self.palette.text);
        let size = galley.size() + vec2(14.0, 6.0);
        let free = [12.0, 30.0, 60.0].into_iter().find_map(|gap| self.claim(anchor, size, gap, AROUND));
        let rect = free.unwrap_or_else(|| Rect::from_center_size(anchor - vec2(0.0, 22.0), size));
        self.taken.push(rect);
        self.painter.line_segment([anchor, rect.clamp(anchor)], Stroke::new(1.3, colour));
        self.painter.circle(anchor, 2.5, self.palette.panel, Stroke::new(1.5, colour));
        self.painter.rect(rect, 9.0, self.palette.panel, Stroke::new(1.3, colour), StrokeKind::Inside);
        self.painter.galley(rect.center() - galley.size() / 2.0, galley, self.palette.text);
    }

    /// Names the sites in `first`, and then the best connected. A name goes on the side where no link leaves.
    pub(super) fn sites(&mut self, plan: &Plan, first: &[SiteId]) {
        let view = self.painter.clip_rect();
        let mut exits: HashMap<SiteId, Vec<Vec2>> = HashMap::new();
        for (shape, link) in self.shapes.links.iter().zip(plan.links.values()) {
            for side in (0..2).filter(|side| view.contains(shape.ends[*side])) {
                exits.entry(link.ends[side]).or_default().push((shape.ends[1 - side] - shape.ends[side]).normalized());
            }
        }
        let mut order: Vec<(SiteId, Pos2)> =
            self.shapes.sites.iter().copied().filter(|(_, at)| view.contains(*at)).collect();
        order.sort_by_cached_key(|(id, _)| (!first.contains(id), std::cmp::Reverse(exits.get(id).map_or(0, Vec::len))));
        for (id, at) in order.into_iter().take((view.area() / AREA_PER_LABEL) as usize + first.len()) {
            let name = widgets::shortened(plan.site_name(id), LONGEST_NAME);
            let font =
                if first.contains(&id) { theme::strong_font(theme::SMALL) } else { FontId::proportional(theme::SMALL) };
            let galley = self.painter.layout_no_wrap(name, font, self.palette.text);
            let crowding = |direction: &Vec2| {
                exits.get(&id).into_iter().flatten().map(|exit| exit.dot(direction.normalized())).fold(0.3, f32::max)
            };
            let mut directions = AROUND;
            directions.sort_by(|a, b| crowding(a).total_cmp(&crowding(b)));
            let gap = self.shapes.site_radius * 1.42 + if plan.lans.contains_key(&id) { 2.5 } else { 0.5 };
            if let Some(rect) = self.claim(at, galley.size() + vec2(4.0, 0.0), gap, directions) {
                self.painter.rect_filled(
                    rect,
                    3.0,
                    self.palette.sea.lerp_to_gamma(self.palette.land, 0.6).gamma_multiply(0.72),
                );
                self.painter.galley(rect.center() - galley.size() / 2.0, galley, self.palette.text);
            }
        }
    }
}

/// In order of preference.
const AROUND: [Vec2; 8] = [
    vec2(0.0, -1.0),
    vec2(0.0, 1.0),
    vec2(1.0, 0.0),
    vec2(-1.0, 0.0),
    vec2(1.0, -1.0),
    vec2(-1.0, -1.0),
    vec2(1.0, 1.0),
    vec2(-1.0, 1.0),
];
