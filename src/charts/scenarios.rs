//! The scenarios' threshold curves over one another.

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::analysis::{ScenarioFigures, Threshold};
use crate::plan::Plan;
use crate::units::{BitRate, Seconds};

/// `None` if no scenario has traffic.
pub(crate) fn scenarios(plan: &Plan, all: &[Option<ScenarioFigures>]) -> Option<Chart> {
    let named = || plan.scenarios.list.iter().zip(all).enumerate();
    let curves = || {
        named().filter_map(|(index, (scenario, it))| Some((index, &*scenario.name, it.as_ref()?.threshold.as_deref()?)))
    };
    let (_, roomiest, best) = curves().max_by(|a, b| a.2.saturation.0.total_cmp(&b.2.saturation.0))?;
    let highest = |it: &Threshold| {
        (it.knee.delay.0 * 2.2).max(it.present_delay.map_or(0.0, |now| 1.15 * now.0).min(8.0 * it.knee.delay.0))
    };
    let x = Axis::up_to("Throughput", BitRate(best.saturation.0 * 1.06), "");
    let y = Axis::up_to("Mean delay", Seconds(curves().map(|(.., it)| highest(it)).fold(0.0, f64::max)), "");
    let mut series = Vec::new();
    for (index, name, it) in curves() {
        let (ink, stroke) = (
            Ink::SEVERAL[index % Ink::SEVERAL.len()],
            if index < Ink::SEVERAL.len() { Stroke::Solid } else { Stroke::Dashed },
        );
        series.push(Series::new(
            name.to_owned(),
            ink,
            stroke,
            it.curve.iter().map(|at| [x.of(at.throughput), y.of(at.delay)]),
        ));
        series.push(Series::new(
            name.to_owned(),
            ink,
            Stroke::Marks,
            it.present_delay.map(|now| [x.of(it.present_throughput), y.of(now)]),
        ));
    }
    let is_tie = curves().all(|(.., it)| it.saturation == best.saturation);
    let reading = if is_tie {
        format!("All saturate at {}", best.saturation)
    } else {
        format!("{roomiest} carries most: {}", best.saturation)
    };
    let method = "Each scenario's delay threshold on its own routes. The point is its present load.".into();
    Some(Chart { title: "Scenarios", reading, method, x, y, series })
}
