//! Finds room for the text on a map.

use super::{Dots, Point, WIDTH, sites};
use crate::report::svg::text;

/// The font is the viewer's, so the width of a text can only be guessed.
pub(super) const CHARACTER_WIDTH: f64 = 7.0;
const HALF_HEIGHT: f64 = 7.5;
/// In order of preference. The first four are beside a point, and the others at its corners.
const AROUND: [Point; 8] =
    [[0.0, -1.0], [0.0, 1.0], [1.0, 0.0], [-1.0, 0.0], [1.0, -1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

/// The room that a dot, a text or the legend takes.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    centre: Point,
    half_size: [f64; 2],
}

impl Footprint {
    fn is_clear_of(&self, other: &Self) -> bool {
        (0..2).any(|axis| (other.centre[axis] - self.centre[axis]).abs() > other.half_size[axis] + self.half_size[axis])
    }

    /// Its own point that is nearest to `point`.
    pub(super) fn nearest_to(&self, point: Point) -> Point {
        [0, 1].map(|axis| {
            point[axis].clamp(self.centre[axis] - self.half_size[axis], self.centre[axis] + self.half_size[axis])
        })
    }

    pub(super) fn written(&self, attributes: &str, content: &str) -> String {
        text(self.centre[0], self.centre[1] + 4.2, attributes, content)
    }
}

pub(super) struct TextRoom {
    taken: Vec<Footprint>,
    height: f64,
}

impl TextRoom {
    pub(super) fn round(dots: &Dots, height: f64) -> Self {
        let half_size = [sites::radius(dots); 2];
        Self { taken: dots.values().map(|at| Footprint { centre: *at, half_size }).collect(), height }
    }

    pub(super) fn reserve(&mut self, low: Point, high: Point) {
        let centre = [0, 1].map(|axis| low[axis].midpoint(high[axis]));
        self.taken.push(Footprint { centre, half_size: [0, 1].map(|axis| high[axis] - centre[axis]) });
    }

    /// Takes the first free place for `content` that is `gap` from `anchor`.
    pub(super) fn take(&mut self, content: &str, anchor: Point, gap: f64) -> Option<Footprint> {
        let half_size = [CHARACTER_WIDTH / 2.0 * content.chars().count() as f64 + 2.0, HALF_HEIGHT];
        let beside = |side: Point| {
            let centre = [0, 1].map(|axis| anchor[axis] + side[axis] * (half_size[axis] + gap));
            Footprint { centre, half_size }
        };
        let is_free = |place: &Footprint| {
            let is_within =
                |axis: usize, end: f64| (half_size[axis]..end - half_size[axis]).contains(&place.centre[axis]);
            is_within(0, WIDTH) && is_within(1, self.height) && self.taken.iter().all(|other| place.is_clear_of(other))
        };
        let place = AROUND.map(beside).into_iter().find(is_free)?;
        self.taken.push(place);
        Some(place)
    }
}

/// With a white edge, so that it can be read over links.
pub(super) fn haloed(texts: &str) -> String {
    format!(
        "<g text-anchor=\"middle\" fill=\"#181e2a\" stroke=\"white\" stroke-width=\"3\" stroke-linejoin=\"round\" \
         paint-order=\"stroke\">\n{texts}</g>\n"
    )
}
