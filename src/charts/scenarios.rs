//! The scenarios' threshold curves over one another.

use super::delay::{REACH_IN_KNEES, TOP_IN_KNEES};
use super::{Axis, Chart, Ink, Series, Stroke};
use crate::analysis::{ScenarioFigures, Threshold};
use crate::plan::Plan;
use crate::units::Seconds;

struct ScenarioCurve<'a> {
    /// Its place in the plan's list, which gives it its colour.
    place: usize,
    name: &'a str,
    threshold: &'a Threshold,
}

impl ScenarioCurve<'_> {
    /// High enough for its knee and, unless that is far up the asymptote, for its present load.
    fn highest_delay(&self) -> f64 {
        let knee = self.threshold.knee.delay.0;
        let present = self.threshold.present_delay.map_or(0.0, |delay| 1.15 * delay.0);
        (knee * TOP_IN_KNEES).max(present.min(knee * REACH_IN_KNEES))
    }

    fn series(&self, x: &Axis, y: &Axis) -> [Series; 2] {
        let ink = Ink::SEVERAL[self.place % Ink::SEVERAL.len()];
        let stroke = if self.place < Ink::SEVERAL.len() { Stroke::Solid } else { Stroke::Dashed };
        let curve = self.threshold.curve.iter().map(|point| [x.of(point.throughput), y.of(point.delay)]);
        let present = self.threshold.present_delay.map(|delay| [x.of(self.threshold.present_throughput), y.of(delay)]);
        [
            Series::new(self.name.to_owned(), ink, stroke, curve),
            Series::new(self.name.to_owned(), ink, Stroke::Marks, present),
        ]
    }
}

/// `None` if no scenario has traffic.
pub(crate) fn scenarios(plan: &Plan, all: &[Option<ScenarioFigures>]) -> Option<Chart> {
    let mut curves = Vec::new();
    for (place, (scenario, figures)) in plan.scenarios.list.iter().zip(all).enumerate() {
        if let Some(threshold) = figures.as_ref().and_then(|figures| figures.threshold.as_deref()) {
            curves.push(ScenarioCurve { place, name: &scenario.name, threshold });
        }
    }
    let roomiest = curves.iter().max_by(|a, b| a.threshold.saturation.0.total_cmp(&b.threshold.saturation.0))?;
    let most = roomiest.threshold.saturation;
    let x = Axis::up_to("Throughput", most * 1.06, "");
    let y = Axis::up_to("Mean delay", Seconds(curves.iter().map(ScenarioCurve::highest_delay).fold(0.0, f64::max)), "");
    let series = curves.iter().flat_map(|curve| curve.series(&x, &y)).collect();
    let reading = if curves.iter().all(|curve| curve.threshold.saturation == most) {
        format!("All saturate at {most}")
    } else {
        format!("{} carries most: {most}", roomiest.name)
    };
    let method = "Each scenario's delay threshold on its own routes. The point is its present load.".into();
    Some(Chart { title: "Scenarios", reading, method, x, y, series })
}
