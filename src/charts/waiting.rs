//! The two charts of delay with the waiting alone, on a logarithmic axis.
//!
//! On fast, long lines nearly all of the delay is flight, which no load changes. The whole delay is then a flat line
//! and a wall, while the waiting still grows by orders of magnitude.

use super::delay::{self, BEST_HELP, PLAN_HELP, present_load, throughput_axis};
use super::{Axis, Chart, Ink, Series, Stroke};
use crate::analysis::{DelayPoint, OptimalCurve, Threshold};
use crate::units::Seconds;

/// With its knee beyond this share of saturation, a curve has no bend that a small plot could show.
const WALL_FROM: f64 = 0.95;
/// The axis starts below the waiting at this share of saturation.
const LIGHT_LOAD: f64 = 0.05;
/// The axis ends above this many times the waiting at the knee.
const TOP_IN_KNEES: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DelayScale {
    Whole,
    Waiting,
}

impl DelayScale {
    /// The one that shows more of this curve.
    pub(crate) fn suiting(plan: &Threshold) -> Self {
        if plan.knee.throughput > plan.saturation * WALL_FROM { Self::Waiting } else { Self::Whole }
    }
}

/// The routes are fixed, so all else in the delay is the same at any load.
fn waiting(plan: &Threshold, delay: Seconds) -> f64 {
    (delay - plan.no_load_delay).0
}

/// In whole decades, so that most edits leave it as it is.
fn waiting_axis(plan: &Threshold) -> Axis {
    let light = plan.curve.iter().find(|point| point.throughput >= plan.saturation * LIGHT_LOAD).unwrap_or(&plan.knee);
    let highest = (TOP_IN_KNEES * waiting(plan, plan.knee.delay)).max(1e-11);
    let lowest = waiting(plan, light.delay).clamp(highest / 1e7, highest / 10.0);
    let decades = [lowest.log10().floor(), highest.log10().ceil()];
    Axis::logarithmic("Waiting (s)".into(), decades.map(|decade| 10_f64.powf(decade)))
}

fn plan_curve(plan: &Threshold, x: &Axis) -> Series {
    let place = |point: &DelayPoint| [x.of(point.throughput), waiting(plan, point.delay)];
    Series::new("Plan", Ink::Plan, Stroke::Solid, plan.curve.iter().map(place)).explained(PLAN_HELP)
}

pub(crate) fn threshold_by_waiting(plan: &Threshold, optimal: Option<&OptimalCurve>, target: Option<Seconds>) -> Chart {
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
            Some(_) => ("Most for any routing", "No routing carries more than this"),
            None => ("Most found", "The most that a routing was found to carry"),
        };
        series.push(Series::new(name, Ink::Optimal, Stroke::Dashed, ends).explained(help).reaching_edge());
    }
    series.push(plan_curve(plan, &x));
    let present = plan.present_delay.map(|delay| waiting(plan, delay));
    series.extend(present_load(plan, present, &x, &y));
    let now = present.map_or("Overloaded".into(), |waiting| format!("Waits {}", Seconds(waiting.max(0.0))));
    Chart {
        title: super::THRESHOLD_TITLE,
        reading: format!("{now}, full at {}", plan.saturation),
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

pub(crate) fn power_by_waiting(plan: &Threshold) -> Chart {
    let whole = delay::power(plan);
    let place = |throughput, delay| [whole.x.of(throughput), waiting(plan, delay)];
    let mut series = vec![plan_curve(plan, &whole.x)];
    if let Some(delay) = plan.present_delay {
        series.push(Series::new("Load", Ink::Focus, Stroke::Marks, [place(plan.present_throughput, delay)]));
    }
    let knee = place(plan.knee.throughput, plan.knee.delay);
    series.push(Series::new("Best ratio", Ink::Optimal, Stroke::Marks, [knee]).explained(BEST_HELP));
    let method = format!("{} The ratio counts the whole delay, of which only the waiting is drawn.", whole.method);
    Chart { y: waiting_axis(plan), series, method, ..whole }
}
