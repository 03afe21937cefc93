//! Text on the canvas. A label that finds no free place is left out, so they thin as the view zooms out.

use super::places::PlaceShape;
use super::priority::NamePriority;
use super::shapes::Shapes;
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::plan::{Plan, SiteId};
use egui::{Color32, FontId, Galley, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2, vec2};
use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

/// The canvas's area for each label that is tried, in square points.
const AREA_PER_LABEL: f32 = 3500.0;
const LONGEST_NAME: usize = 22;

/// How much further from its site a name may go, on a leader line, if it must show.
const DETOURS: [f32; 4] = [14.0, 30.0, 55.0, 90.0];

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

pub(super) struct Labels<'a> {
    painter: &'a Painter,
    palette: &'a Palette,
    shapes: &'a Shapes,
    plan: &'a Plan,
    /// The sites in view, from left to right.
    dots: Vec<Pos2>,
    /// The directions in which links leave each site in view.
    exits: HashMap<SiteId, Vec<Vec2>>,
    taken: Vec<Rect>,
}

impl<'a> Labels<'a> {
    pub(super) fn new(
        painter: &'a Painter,
        palette: &'a Palette,
        shapes: &'a Shapes,
        plan: &'a Plan,
        reserved: &[Rect],
    ) -> Self {
        let view = painter.clip_rect();
        let mut dots: Vec<Pos2> = shapes.sites.iter().map(|(_, at)| *at).filter(|at| view.contains(*at)).collect();
        dots.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
        let mut exits: HashMap<SiteId, Vec<Vec2>> = HashMap::new();
        for (shape, link) in shapes.links.iter().zip(plan.links.values()) {
            for side in (0..2).filter(|side| view.contains(shape.ends[*side])) {
                exits
                    .entry(shapes.places.stand_in(link.ends[side]))
                    .or_default()
                    .push((shape.ends[1 - side] - shape.ends[side]).normalized());
            }
        }
        Self { painter, palette, shapes, plan, dots, exits, taken: reserved.to_vec() }
    }

    fn is_vacant(&self, rect: Rect) -> bool {
        self.painter.clip_rect().contains_rect(rect) && !self.taken.iter().any(|taken| taken.intersects(rect))
    }

    /// The first free place of `size` that lies `gap` from `anchor` in one of `directions`.
    fn free_place(&self, anchor: Pos2, size: Vec2, gap: f32, directions: [Vec2; 8]) -> Option<Rect> {
        // A name as near to another site as to its own would seem to be that site's.
        let clearance = (gap + 2.0).min(self.shapes.site_radius * 1.42 + 5.0);
        let is_clear = |rect: Rect| {
            let first = self.dots.partition_point(|dot| dot.x < rect.left() - clearance);
            let mut near = self.dots[first..].iter().take_while(|dot| dot.x <= rect.right() + clearance);
            near.all(|dot| *dot == anchor || rect.distance_sq_to_pos(*dot) > clearance.powi(2))
        };
        let mut places = directions.into_iter().map(|direction| beside(anchor, size, gap, direction));
        places.find(|rect| is_clear(*rect) && self.is_vacant(*rect))
    }

    /// A place for a text that must show: further away, or else over other sites, or else over anything.
    fn any_place(&self, anchor: Pos2, size: Vec2, gap: f32, directions: [Vec2; 8]) -> Rect {
        let gaps = || [0.0].into_iter().chain(DETOURS).map(|detour| gap + detour);
        let free = gaps().find_map(|gap| self.free_place(anchor, size, gap, directions));
        let mut places = gaps().flat_map(|gap| directions.map(|direction| beside(anchor, size, gap, direction)));
        free.or_else(|| places.find(|rect| self.is_vacant(*rect)))
            .unwrap_or_else(|| beside(anchor, size, gap, directions[0]))
    }

    /// For the point of a note that is still to come.
    pub(super) fn keep_clear(&mut self, point: Pos2) {
        self.taken.push(Rect::from_center_size(point, Vec2::splat(8.0)));
    }

    /// A note tied to a point. It always shows, since there are few.
    pub(super) fn badge(&mut self, anchor: Pos2, text: &str, colour: Color32) {
        let galley = self.painter.layout_no_wrap(text.into(), theme::strong_font(theme::SMALL), self.palette.text);
        let rect = self.any_place(anchor, galley.size() + vec2(14.0, 6.0), 12.0, AROUND);
        self.taken.push(rect);
        self.painter.line_segment([anchor, rect.clamp(anchor)], Stroke::new(1.3, colour));
        self.painter.circle(anchor, 2.5, self.palette.panel, Stroke::new(1.5, colour));
        self.painter.rect(rect, 9.0, self.palette.panel, Stroke::new(1.3, colour), StrokeKind::Inside);
        self.painter.galley(rect.center() - galley.size() / 2.0, galley, self.palette.text);
    }

    /// Comes before all other text, so that nothing takes these sites' places.
    pub(super) fn assured_sites(&mut self, priority: &NamePriority) {
        for site in &priority.assured {
            self.site(*site, priority, true);
        }
    }

    /// The names of the expanded places: beside a ring, or else amid their sites.
    pub(super) fn places(&mut self) {
        let view = self.painter.clip_rect();
        let is_shown = |place: &&PlaceShape| place.is_outlined() && view.contains(place.centre);
        for place in self.shapes.places.list.iter().filter(is_shown) {
            let name = widgets::shortened(&place.name, LONGEST_NAME);
            let galley = self.painter.layout_no_wrap(name, theme::strong_font(theme::SMALL), self.palette.accent);
            let gap = self.shapes.site_radius + if place.is_ring { place.reach + 7.0 } else { 4.0 };
            if let Some(rect) = self.free_place(place.centre, galley.size() + vec2(4.0, 0.0), gap, AROUND) {
                self.write(rect, galley, 0.72);
            }
        }
    }

    /// On a patch of ground of this opacity.
    fn write(&mut self, rect: Rect, galley: Arc<Galley>, opacity: f32) {
        self.taken.push(rect);
        let ground = self.palette.sea.lerp_to_gamma(self.palette.land, 0.6);
        self.painter.rect_filled(rect, 3.0, ground.gamma_multiply(opacity));
        self.painter.galley(rect.center() - galley.size() / 2.0, galley, self.palette.text);
    }

    /// As many as find room: the preferred ones, and then the best connected.
    pub(super) fn other_sites(&mut self, priority: &NamePriority) {
        let view = self.painter.clip_rect();
        let is_left = |(site, at): &&(SiteId, Pos2)| {
            view.contains(*at) && !priority.assured.contains(site) && self.shapes.places.stand_in(*site) == *site
        };
        let mut order: Vec<SiteId> = self.shapes.sites.iter().filter(is_left).map(|(site, _)| *site).collect();
        order.sort_by_cached_key(|site| {
            Reverse((priority.preferred.contains(site), self.exits.get(site).map_or(0, Vec::len)))
        });
        for site in order.into_iter().take((view.area() / AREA_PER_LABEL) as usize) {
            self.site(site, priority, false);
        }
    }

    /// A name goes on the side where no link leaves.
    fn site(&mut self, site: SiteId, priority: &NamePriority, must_show: bool) {
        let Some(at) = self.shapes.site(site) else { return };
        let is_chosen = priority.chosen.contains(&site);
        let font = if is_chosen { theme::strong_font(theme::SMALL) } else { FontId::proportional(theme::SMALL) };
        let place = self.shapes.places.hiding(site);
        let mut name = widgets::shortened(place.map_or(self.plan.site_name(site), |place| &place.name), LONGEST_NAME);
        match place {
            Some(place) => name += &place.tally(self.plan),
            None if self.plan.sites.get(&site).is_some_and(|site| site.drain.is_some()) => name += " (drained)",
            None => {}
        }
        let galley = self.painter.layout_no_wrap(name, font, self.palette.text);
        let size = galley.size() + vec2(4.0, 0.0);
        let exits = self.exits.get(&site).map_or(&[][..], Vec::as_slice);
        let crowding = |unit: Vec2| exits.iter().map(|exit| exit.dot(unit)).fold(0.3, f32::max);
        let mut ranked = AROUND.map(|direction| (crowding(direction.normalized()), direction));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let directions = ranked.map(|(_, direction)| direction);
        let gap = self.shapes.site_radius * 1.42
            + if self.plan.lans.contains_key(&site) || place.is_some() { 2.5 } else { 0.5 };

        let rect = match self.free_place(at, size, gap, directions) {
            Some(rect) => rect,
            None if must_show => {
                let rect = self.any_place(at, size, gap + DETOURS[0], directions);
                let leader = [at, rect.clamp(at)];
                self.painter.line_segment(leader, Stroke::new(1.0, self.palette.text));
                // Another name on the line would seem to be this site's.
                self.taken.push(Rect::from_points(&leader).expand(1.0));
                rect
            }
            None => return,
        };
        self.write(rect, galley, if is_chosen { 0.9 } else { 0.72 });
    }
}

fn beside(anchor: Pos2, size: Vec2, gap: f32, direction: Vec2) -> Rect {
    Rect::from_center_size(anchor + direction * size / 2.0 + direction.normalized() * gap, size)
}
