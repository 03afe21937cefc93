//! The chart of delay with the waiting alone, on a logarithmic axis.
//!
//! On fast, long lines nearly all of the delay is flight, which no load changes. The whole delay is then a flat line
//! and a wall, while the waiting still grows by orders of magnitude.

use super::delay::{DelayScale, own_routes, present_load, reading, throughput_axis};
use super::{Axis, Chart, Ink, Series, Stroke};
use crate::analysis::{DelayPoint, OptimalCurve, Threshold};
use crate::units::Seconds;

/// The axis starts below the waiting at this share of saturation.
const LIGHT_LOAD: f64 = 0.05;
/// The axis ends above this many times the waiting at the knee.
const TOP_IN_KNEES: f64 = 10.0;

/// The routes are fixed, so all else in the delay is the same at any load.
fn waiting(plan: &Threshold, delay: Seconds) -> f64 {
    (delay - plan.no_load_delay).0
}

/// In whole decades, so that most edits leave it as it is.
fn waiting_axis(plan: &Threshold) -> Axis {
    let light = plan.curve.iter().find(|point| point.throughput >= plan.saturation * LIGHT_LOAD);
    let light = light.map_or(plan.knee.delay, |point| point.delay);
    let highest = (TOP_IN_KNEES * waiting(plan, plan.knee.delay)).max(1e-11);
    let lowest = waiting(plan, light).clamp(highest / 1e7, highest / 10.0);
    let decades = [lowest.log10().floor(), highest.log10().ceil()];
    Axis::logarithmic("Waiting (s)".into(), decades.map(|decade| 10_f64.powf(decade)))
}

pub(super) fn chart(plan: &Threshold, optimal: Option<&OptimalCurve>, target: Option<Seconds>) -> Chart {
    let x = throughput_axis(plan, optimal);
    let y = waiting_axis(plan);
    let mut series = Vec::new();
    if let Some(target) = target {
        let ends = [0.0, x.range[1]].map(|across| [across, waiting(plan, target)]);
        let line = Series::new("Target", Ink::Target, Stroke::Dotted, ends);
        series.push(line.explained("What the delay target leaves for waiting").reaching_edge());
    }
    // The optimal curve is proven to a share of the whole delay that can exceed all the waiting, so only its end is
    // drawn.
    if let Some(optimal) = optimal {
        let ends = y.range.map(|height| [x.of(optimal.saturation), height]);
        let (name, help) = match optimal.gap {
            Some(_) => ("Routing's limit", "No routing carries more than this"),
            None => ("Limit found", "The most that a routing was found to carry"),
        };
        series.push(Series::new(name, Ink::Optimal, Stroke::Dashed, ends).explained(help).reaching_edge());
    }
    let place = |point: &DelayPoint| [x.of(point.throughput), waiting(plan, point.delay)];
    series.push(own_routes(plan.curve.iter().map(place)));
    let present = plan.present_delay.map(|delay| waiting(plan, delay));
    series.extend(present_load(plan, present, &x, &y));
    Chart {
        title: DelayScale::Queues.delay_title(),
        reading: reading(plan, |delay| format!("waits {} in queues", Seconds(waiting(plan, delay).max(0.0)))),
        method: format!(
            "Kleinrock's delay threshold, with only the time that a packet spends in queues. The other {} of its delay \
             are the same at any load. The optimal curve and simulated points show with the whole delay.",
            plan.no_load_delay
        ),
        x,
        y,
        series,
    }
}
