//! Results as chart descriptions, so that the window and the exported files draw the same thing.

pub(crate) mod atlas;
mod axis;
mod before;
mod counters;
mod delay;
mod exponents;
mod failures;
mod gateway;
mod locus;
pub(crate) mod operating;
mod power;
mod purchases;
mod scenarios;
pub(crate) mod simulation;
mod tariff;
mod timeline;
mod tint;
mod tuning;
mod waiting;
pub(crate) mod words;

pub(crate) use axis::Axis;
pub(crate) use counters::counters;
pub(crate) use delay::{DelayScale, threshold, throughput_axis};
pub(crate) use exponents::exponents;
pub(crate) use failures::failures;
pub(crate) use gateway::{GatewayScale, gateway};
pub(crate) use locus::locus;
pub(crate) use power::{power, power_against};
pub(crate) use purchases::purchases;
pub(crate) use scenarios::scenarios;
pub(crate) use tariff::tariff;
pub(crate) use timeline::{OverTime, during_work, over_time, time_axis};
pub(crate) use tint::{Colouring, Tint};
pub(crate) use tuning::tuning;

use std::borrow::Cow;

const THRESHOLD_TITLE: &str = "Delay and load";
const POWER_TITLE: &str = "Knee and power";
pub(crate) const LOCUS_TITLE: &str = "Cost and throughput";
const GATEWAY_TITLE: &str = "Gateway throughput";
pub(crate) const TITLES: [&str; 4] = [THRESHOLD_TITLE, POWER_TITLE, LOCUS_TITLE, GATEWAY_TITLE];

/// Coordinates are in the units that the axes name.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chart {
    pub(crate) title: &'static str,
    /// What the chart says, in one sentence.
    pub(crate) reading: String,
    /// The model behind it, and how far it can be trusted.
    pub(crate) method: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    /// Drawn in order.
    pub(crate) series: Vec<Series>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    pub(crate) name: Cow<'static, str>,
    pub(crate) ink: Ink,
    pub(crate) stroke: Stroke,
    pub(crate) points: Vec<[f64; 2]>,
    /// It is for an earlier state of the plan than the rest of the chart.
    pub(crate) is_stale: bool,
    /// What it is, with the paper's name for it. It may be empty.
    pub(crate) help: &'static str,
    /// It has no end of its own, and stops only where the chart does.
    reaches_edge: bool,
    /// It is what an edit moves, so its earlier course is worth showing.
    is_followed: bool,
}

/// A role, which each theme gives a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ink {
    Plan,
    Optimal,
    Guide,
    Target,
    /// One more kind of result.
    Other,
    /// The point that the chart is about.
    Focus,
    Alarm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stroke {
    Solid,
    /// Thinner, for a line of many points.
    Fine,
    Dashed,
    Dotted,
    /// Points that are not joined.
    Marks,
    /// Smaller ones, for points that come in numbers.
    Specks,
    /// Error bars, each from one point to the next.
    Bars,
    /// The corners of a rectangle within the axes, filled faintly.
    Shade,
    /// Its name is a remark, which is written near its one point.
    Note,
}

impl Series {
    pub(crate) fn new(
        name: impl Into<Cow<'static, str>>,
        ink: Ink,
        stroke: Stroke,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        let points = points.into_iter().collect();
        Self {
            name: name.into(),
            ink,
            stroke,
            points,
            is_stale: false,
            help: "",
            reaches_edge: false,
            is_followed: false,
        }
    }

    /// Whether it is a line whose ends are only those of the chart, and so no figures to read off.
    pub(crate) fn is_guide(&self) -> bool {
        self.reaches_edge && !self.stroke.is_points()
    }

    fn note(text: impl Into<Cow<'static, str>>, ink: Ink, near: [f64; 2]) -> Self {
        Self::new(text, ink, Stroke::Note, [near])
    }

    fn followed(self) -> Self {
        Self { is_followed: true, ..self }
    }

    fn explained(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(crate) fn reaching_edge(self) -> Self {
        Self { reaches_edge: true, ..self }
    }

    /// Moves its end from the edge of one chart to that of another. `old_top` is in the new chart's unit.
    fn follow_edge(&mut self, old_top: f64, x: &Axis, y: &Axis) {
        let top = y.range[1];
        if matches!(self.stroke, Stroke::Marks | Stroke::Shade) {
            for point in self.points.iter_mut().filter(|point| point[1] >= old_top.min(top) * (1.0 - 1e-9)) {
                point[1] = top;
            }
        } else if let [.., from, to] = &mut self.points[..] {
            // The last segment is made long enough to cross the whole chart, which cuts it off.
            let span = ((to[0] - from[0]) / x.range[1]).hypot((to[1] - from[1]) / top);
            let stretch = if span > 0.0 { (2.0 / span).max(1.0) } else { 1.0 };
            *to = [0, 1].map(|axis| from[axis] + stretch * (to[axis] - from[axis]));
        }
    }
}

impl Stroke {
    pub(crate) fn is_points(self) -> bool {
        matches!(self, Self::Marks | Self::Specks | Self::Note)
    }
}

impl Ink {
    /// For series that have no role, in turn.
    const SEVERAL: [Self; 6] = [Self::Plan, Self::Optimal, Self::Target, Self::Other, Self::Alarm, Self::Guide];

    /// From the Okabe-Ito palette, which stays distinct under colour blindness.
    pub(crate) fn rgb(self, on_dark: bool) -> [u8; 3] {
        match (self, on_dark) {
            (Self::Plan, false) => [0, 114, 178],
            (Self::Plan, true) => [86, 180, 233],
            (Self::Optimal, false) => [0, 148, 108],
            (Self::Optimal, true) => [52, 199, 154],
            (Self::Guide, false) => [128, 136, 148],
            (Self::Guide, true) => [134, 143, 158],
            (Self::Target, false) => [204, 132, 0],
            (Self::Target, true) => [240, 176, 48],
            (Self::Other, false) => [190, 90, 150],
            (Self::Other, true) => [220, 140, 190],
            (Self::Alarm, false) => [213, 94, 0],
            (Self::Alarm, true) => [255, 116, 104],
            (Self::Focus, false) => [24, 30, 42],
            (Self::Focus, true) => [240, 243, 248],
        }
    }
}

impl Chart {
    pub(crate) fn with_stale(mut self, is_stale: impl Fn(&Series) -> bool) -> Self {
        for series in &mut self.series {
            series.is_stale = is_stale(series);
        }
        self
    }

    /// The same chart on other axes, which measure the same things.
    pub(crate) fn on_axes(mut self, x: Axis, y: Axis) -> Self {
        if x == self.x && y == self.y {
            return self;
        }
        let factors = [self.x.factor / x.factor, self.y.factor / y.factor];
        for series in &mut self.series {
            for point in &mut series.points {
                *point = [point[0] * factors[0], point[1] * factors[1]];
            }
            if series.reaches_edge {
                series.follow_edge(self.y.range[1] * factors[1], &x, &y);
            }
        }
        Self { x, y, ..self }
    }

    /// How many of the points that it marks lie within its axes.
    pub(crate) fn marks_in_view(&self) -> usize {
        let marks = self.series.iter().filter(|series| series.stroke == Stroke::Marks);
        marks.map(|series| self.visible(series).len()).sum()
    }

    /// One series of each name that shows, topmost first.
    pub(crate) fn legend(&self) -> Vec<&Series> {
        let mut shown: Vec<&Series> =
            self.series.iter().rev().filter(|series| !self.visible(series).is_empty()).collect();
        shown.dedup_by(|a, b| a.name == b.name);
        shown
    }

    /// The part of a series that lies within the axes, as shares of their ranges. A line is cut where it leaves.
    pub(crate) fn visible(&self, series: &Series) -> Vec<[f64; 2]> {
        let points = series.points.iter().map(|[x, y]| [self.x.share(*x), self.y.share(*y)]);
        let points: Vec<[f64; 2]> = points.filter(|point| point.iter().all(|share| share.is_finite())).collect();
        let is_inside = |point: &[f64; 2]| point.iter().all(|share| (-1e-9..=1.0 + 1e-9).contains(share));
        if series.stroke == Stroke::Bars {
            return points.as_chunks().0.iter().filter_map(|[low, high]| clip(*low, *high)).flatten().collect();
        } else if series.stroke.is_points() || series.stroke == Stroke::Shade {
            return points.into_iter().filter(is_inside).collect();
        }
        let mut visible: Vec<[f64; 2]> = points.windows(2).filter_map(|two| clip(two[0], two[1])).flatten().collect();
        visible.dedup();
        visible
    }
}

/// The part of a segment in the unit square (Liang and Barsky).
fn clip(from: [f64; 2], to: [f64; 2]) -> Option<[[f64; 2]; 2]> {
    let mut enter = 0.0_f64;
    let mut leave = 1.0_f64;
    for axis in 0..2 {
        let run = to[axis] - from[axis];
        if run != 0.0 {
            let [a, b] = [0.0, 1.0].map(|edge| (edge - from[axis]) / run);
            enter = enter.max(a.min(b));
            leave = leave.min(a.max(b));
        } else if !(0.0..=1.0).contains(&from[axis]) {
            return None;
        }
    }
    let at = |t: f64| if t == 1.0 { to } else { [0, 1].map(|axis| from[axis] + t * (to[axis] - from[axis])) };
    (enter <= leave).then(|| [at(enter), at(leave)])
}
