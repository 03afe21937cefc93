//! Between positions in the plan and points on the screen. Geographic plans use the Mercator projection.

use crate::charts::atlas::{self, POLAR_LIMIT, project};
use crate::plan::{Plan, Position, Surface};
use egui::{Pos2, Rect, Vec2, pos2};
use std::f64::consts::FRAC_PI_4;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Camera {
    /// In projected units, as is `scale`, the points to one of them.
    pub(super) centre: [f64; 2],
    pub(super) scale: f64,
    pub(super) rect: Rect,
    surface: Surface,
    /// The view follows the panel's size until the user moves it.
    is_fitted: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self { centre: [0.0; 2], scale: 1.0, rect: Rect::NOTHING, surface: Surface::Schematic, is_fitted: true }
    }
}

impl Camera {
    pub(super) fn refit(&mut self) {
        self.is_fitted = true;
        self.rect = Rect::NOTHING;
    }

    /// Takes the panel's place for this frame.
    pub(super) fn frame(&mut self, plan: &Plan, rect: Rect) {
        let is_new_surface = (plan.surface == Surface::Geographic) != (self.surface == Surface::Geographic);
        let must_fit = is_new_surface || (self.is_fitted && rect.size() != self.rect.size());
        self.rect = rect;
        self.surface = plan.surface;
        if must_fit {
            self.fit(plan);
        }
    }

    fn fit(&mut self, plan: &Plan) {
        let is_map = plan.surface == Surface::Geographic;
        let bounds = atlas::bounds(plan.sites.values().map(|site| project(self.surface, site.position)));
        let [low, high] =
            bounds.unwrap_or(if is_map { [[-125.0, 10.0], [60.0, 70.0]] } else { [[0.0, 0.0], [1000.0, 400.0]] });
        // The margins leave room for labels, the toolbar and the legend.
        let room = [self.rect.width() - 150.0, self.rect.height() - 88.0].map(|side| f64::from(side.max(40.0)));
        let fitting = (room[0] / (high[0] - low[0])).min(room[1] / (high[1] - low[1]));
        self.scale = if fitting.is_finite() {
            fitting.clamp(1e-10, 1e8)
        } else if is_map {
            20.0
        } else {
            1.0
        };
        self.centre = [(low[0] + high[0]) / 2.0, (low[1] + high[1]) / 2.0 + 18.0 / self.scale];
        self.is_fitted = true;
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
