//! Between positions in the plan and points on the screen. Geographic plans use the Mercator projection.

use super::chrome::Chrome;
use crate::charts::atlas::{self, POLAR_LIMIT, project};
use crate::plan::{Plan, Position, Surface};
use egui::{Pos2, Rect, Vec2, pos2, vec2};
use std::f64::consts::FRAC_PI_4;

/// What a site needs round it for its name: the margin of a fitted network, unless the canvas is large.
const NAME_ROOM: Vec2 = vec2(56.0, 21.0);
const MARGIN_SHARE: f32 = 0.055;
/// The least distance of a site from a control.
const CLEARANCE: Vec2 = vec2(10.0, 14.0);

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Camera {
    /// In projected units, as is `scale`, the points to one of them.
    pub(super) centre: [f64; 2],
    pub(super) scale: f64,
    pub(super) rect: Rect,
    surface: Surface,
    /// The view follows the panel's size until the user moves it.
    is_fitted: bool,
    has_card: bool,
    /// It was fitted beside a review's card, and takes the whole panel again afterwards.
    has_made_room: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            centre: [0.0; 2],
            scale: 1.0,
            rect: Rect::NOTHING,
            surface: Surface::Schematic,
            is_fitted: true,
            has_card: false,
            has_made_room: false,
        }
    }
}

impl Camera {
    pub(super) fn refit(&mut self) {
        self.is_fitted = true;
        self.rect = Rect::NOTHING;
    }

    /// Takes the panel's place for this frame.
    pub(super) fn frame(&mut self, plan: &Plan, rect: Rect, chrome: &Chrome) {
        let is_new_surface = (plan.surface == Surface::Geographic) != (self.surface == Surface::Geographic);
        let is_resized = rect.size() != self.rect.size();
        let had_card = std::mem::replace(&mut self.has_card, chrome.review_card.is_some());
        self.rect = rect;
        self.surface = plan.surface;
        let is_in_the_way = match chrome.review_card {
            Some(card) => !had_card && self.hides_a_site(plan, &[card]),
            None => self.has_made_room,
        };
        if is_new_surface || (self.is_fitted && (is_resized || is_in_the_way)) {
            self.fit(plan, chrome);
        }
    }

    fn hides_a_site(&self, plan: &Plan, areas: &[Rect]) -> bool {
        let is_hidden = |at: Pos2| areas.iter().any(|area| area.expand2(CLEARANCE).contains(at));
        plan.sites.values().any(|site| is_hidden(self.to_screen(site.position)))
    }

    /// As large as it can be with no site under a control.
    fn fit(&mut self, plan: &Plan, chrome: &Chrome) {
        let margin = NAME_ROOM.max(self.rect.size() * MARGIN_SHARE);
        let whole = self.rect.shrink2(margin);
        let top_row = if chrome.is_upright { chrome.legend } else { chrome.tools };
        let below_controls = whole.with_min_y(whole.top().max(top_row.bottom() + NAME_ROOM.y));
        let mut rooms = vec![whole, below_controls];
        rooms.extend(chrome.traffic_label.map(|label| below_controls.with_max_y(label.top() - NAME_ROOM.y)));
        if let Some(card) = chrome.review_card {
            for room in rooms.clone() {
                rooms.push(room.with_max_x(card.left() - NAME_ROOM.y));
                rooms.push(room.with_max_y(card.top() - NAME_ROOM.y));
            }
        }
        let mut views: Vec<Self> = rooms.into_iter().map(|room| self.filling(plan, room)).collect();
        views.sort_by(|a, b| b.scale.total_cmp(&a.scale));
        let covered = chrome.covered();
        let clear = views.iter().find(|view| !view.hides_a_site(plan, &covered));
        let view = clear.copied().unwrap_or_else(|| self.filling(plan, below_controls));
        *self = Self { is_fitted: true, has_made_room: self.has_card, ..view };
    }

    /// With the network in the middle of `room`.
    fn filling(self, plan: &Plan, room: Rect) -> Self {
        let is_map = plan.surface == Surface::Geographic;
        let bounds = atlas::bounds(plan.sites.values().map(|site| project(self.surface, site.position)));
        let [low, high] =
            bounds.unwrap_or(if is_map { [[-125.0, 10.0], [60.0, 70.0]] } else { [[0.0, 0.0], [1000.0, 400.0]] });
        let [width, height] = [room.width(), room.height()].map(|side| f64::from(side.max(40.0)));
        let fitting = (width / (high[0] - low[0])).min(height / (high[1] - low[1]));
        let scale = if fitting.is_finite() {
            fitting.clamp(1e-10, 1e8)
        } else if is_map {
            20.0
        } else {
            1.0
        };
        let offset = room.center() - self.rect.center();
        let across = low[0].midpoint(high[0]) - f64::from(offset.x) / scale;
        let up = low[1].midpoint(high[1]) + f64::from(offset.y) / scale;
        Self { scale, centre: [across, up], ..self }
    }

    pub(super) fn place(&self, [x, y]: [f64; 2]) -> Pos2 {
        let middle = self.rect.center();
        pos2(
            middle.x + ((x - self.centre[0]) * self.scale) as f32,
            middle.y - ((y - self.centre[1]) * self.scale) as f32,
        )
    }

    pub(super) fn unplace(&self, point: Pos2) -> [f64; 2] {
        let offset = point - self.rect.center();
        [self.centre[0] + f64::from(offset.x) / self.scale, self.centre[1] - f64::from(offset.y) / self.scale]
    }

    pub(super) fn to_screen(self, position: Position) -> Pos2 {
        self.place(project(self.surface, position))
    }

    /// Rounded to less than a pixel, so that a saved plan has no needless digits.
    pub(super) fn to_plan(self, point: Pos2) -> Position {
        let [mut x, mut y] = self.unplace(point);
        if self.surface == Surface::Geographic {
            let latitude = (2.0 * (y.to_radians().exp().atan() - FRAC_PI_4)).to_degrees();
            x = x.clamp(-360.0, 360.0);
            y = latitude.clamp(-POLAR_LIMIT, POLAR_LIMIT);
        }
        let steps = 10_f64.powf((self.scale * 3.0).log10().ceil());
        Position { x: (x * steps).round() / steps, y: (y * steps).round() / steps }
    }

    pub(super) fn pan(&mut self, by: Vec2) {
        self.centre = self.unplace(self.rect.center() - by);
        self.is_fitted = false;
    }

    /// Keeps what is under `anchor` where it is.
    pub(super) fn zoom(&mut self, factor: f32, anchor: Pos2) {
        let held = self.unplace(anchor);
        let limits = if self.surface == Surface::Geographic { (1.0, 1e5) } else { (1e-10, 1e8) };
        self.scale = (self.scale * f64::from(factor)).clamp(limits.0, limits.1);
        self.pan(anchor - self.place(held));
    }
}
