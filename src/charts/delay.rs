//! Delay against throughput (Kleinrock 1993, Figure 3).

use super::{Axis, Chart, Ink, POWER_TITLE, Series, Stroke, THRESHOLD_TITLE, waiting};
use crate::analysis::{CurveEnd, DelayPoint, Knee, OptimalCurve, Threshold};
use crate::units::{BitRate, Seconds, percent, percent_at_most};

/// The delay axis ends at this many times the delay at the knee, which leaves the knee in mid-chart.
pub(super) const TOP_IN_KNEES: f64 = 2.2;
/// The asymptote must not flatten the curve, so a delay further up it than this stays off the chart.
pub(super) const REACH_IN_KNEES: f64 = 8.0;
/// With its knee beyond this share of saturation, a curve has no bend that a small plot could show.
const WALL_FROM: f64 = 0.95;

pub(super) const NOW: &str = "Now";
const OPTIMAL_HELP: &str = "The routing with the least delay that the optimizer finds, anew at each load";

/// How much of the delay a chart counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DelayScale {
    Whole,
    /// Without the time of flight, which on fast, long lines hides all else.
    Queues,
}

impl DelayScale {
    /// The one that shows more of this curve.
    pub(crate) fn suiting(plan: &Threshold) -> Self {
        if plan.knee.throughput > plan.saturation * WALL_FROM { Self::Queues } else { Self::Whole }
    }

    pub(crate) fn knee(self, plan: &Threshold) -> Knee {
        match self {
            Self::Whole => plan.knee,
            Self::Queues => plan.knee_of_queues,
        }
    }

    pub(crate) fn delay_title(self) -> &'static str {
        match self {
            Self::Whole => THRESHOLD_TITLE,
            Self::Queues => "Waiting and load",
        }
    }

    pub(crate) fn power_title(self) -> &'static str {
        match self {
            Self::Whole => POWER_TITLE,
            Self::Queues => "Knee of the queues",
        }
    }
}

/// Wide enough for the plan's routes, for the best ones and for the present load. Neighbouring charts share it.
pub(crate) fn throughput_axis(plan: &Threshold, optimal: Option<&OptimalCurve>) -> Axis {
    let best = optimal.map_or(0.0, |optimal| optimal.saturation.0);
    let widest = plan.saturation.0.max(best).max(plan.present_throughput.0);
    Axis::up_to("Throughput", BitRate(widest) * 1.06, "")
}

pub(crate) fn threshold(
    plan: &Threshold,
    optimal: Option<&OptimalCurve>,
    target: Option<Seconds>,
    scale: DelayScale,
) -> Chart {
    match scale {
        DelayScale::Whole => whole_delay(plan, optimal, target),
        DelayScale::Queues => waiting::chart(plan, optimal, target),
    }
}

/// The upright line of the present load with its point, which stays at the top if `height` is unbounded or beyond it.
pub(super) fn present_load(plan: &Threshold, height: Option<f64>, x: &Axis, y: &Axis) -> [Series; 2] {
    let [bottom, top] = y.range;
    let across = x.of(plan.present_throughput);
    let height = height.map_or(top, |height| height.min(top));
    let help = "The present load. Drag in the plot to change it";
    [
        Series::new(NOW, Ink::Focus, Stroke::Dotted, [[across, bottom / 1e6], [across, top]]).reaching_edge(),
        Series::new(NOW, Ink::Focus, Stroke::Marks, [[across, height]]).explained(help).reaching_edge(),
    ]
}

pub(super) fn own_routes(points: impl IntoIterator<Item = [f64; 2]>) -> Series {
    let help = "The plan's routes, with all traffic scaled alike";
    Series::new("Your routes", Ink::Plan, Stroke::Solid, points).explained(help).followed()
}

/// `what_happens` words the delay of a packet at the present load.
pub(super) fn reading(plan: &Threshold, what_happens: impl Fn(Seconds) -> String) -> String {
    let Threshold { present_throughput: now, saturation, .. } = plan;
    match plan.present_delay {
        Some(delay) => format!("At {now} a packet {}, and your routes are full at {saturation}.", what_happens(delay)),
        None => format!("At {now} the queues grow without end, because your routes are full at {saturation}."),
    }
}

fn whole_delay(plan: &Threshold, optimal: Option<&OptimalCurve>, target: Option<Seconds>) -> Chart {
    let in_reach =
        [plan.present_delay, target].into_iter().flatten().filter(|delay| *delay < plan.knee.delay * REACH_IN_KNEES);
    let highest = in_reach.map(|delay| delay.0 * 1.2).fold(plan.knee.delay.0 * TOP_IN_KNEES, f64::max);
    let x = throughput_axis(plan, optimal);
    let y = Axis::up_to("Mean delay", Seconds(highest), "");

    let top = y.range[1];
    let corner = [x.of(plan.saturation), y.of(plan.no_load_delay)];
    let ideal = Series::new("No queues", Ink::Guide, Stroke::Dashed, [[0.0, corner[1]], corner, [corner[0], top]]);
    let help = "Kleinrock's threshold model: the no-load delay T₀ up to the saturation load γ*";
    let mut series = vec![ideal.explained(help).reaching_edge()];
    if let Some(target) = target {
        let ends = [0.0, x.range[1]].map(|across| [across, y.of(target)]);
        series.push(Series::new("Target", Ink::Target, Stroke::Dotted, ends).reaching_edge());
    }
    series.extend(optimal.into_iter().flat_map(|optimal| optimal_routes(optimal, &x, &y)));
    series.push(own_routes(plan.curve.iter().map(|point| place(point, &x, &y))));
    series.extend(present_load(plan, plan.present_delay.map(|delay| y.of(delay)), &x, &y));

    Chart {
        title: THRESHOLD_TITLE,
        reading: reading(plan, |delay| format!("takes {delay}")),
        method: format!(
            "Kleinrock's delay threshold. All traffic is scaled alike, and a packet takes {} in the idle network.{}",
            plan.no_load_delay,
            optimal.map(optimal_method).unwrap_or_default()
        ),
        x,
        y,
        series,
    }
}

fn place(point: &DelayPoint, x: &Axis, y: &Axis) -> [f64; 2] {
    [x.of(point.throughput), y.of(point.delay)]
}

/// The curve, and its asymptote or the reason why it stops short of that.
fn optimal_routes(optimal: &OptimalCurve, x: &Axis, y: &Axis) -> Vec<Series> {
    let line = |points| Series::new(optimal_name(optimal), Ink::Optimal, Stroke::Solid, points).explained(OPTIMAL_HELP);
    let points: Vec<[f64; 2]> = optimal.curve.iter().map(|point| place(point, x, y)).collect();
    let Some(&last) = points.last() else { return Vec::new() };
    let end = match optimal.end {
        CurveEnd::Saturation => line(vec![last, [x.of(optimal.saturation), y.range[1].max(last[1])]]).reaching_edge(),
        CurveEnd::Cap(cap) => Series::note(format!("Ends at the {} target", percent(cap)), Ink::Optimal, last),
        CurveEnd::Unfinished => Series::note("Still being traced", Ink::Optimal, last),
    };
    vec![line(points), end]
}

/// The name says so if the curve is not proven as closely as a plot can show.
fn optimal_name(optimal: &OptimalCurve) -> String {
    match optimal.gap {
        None => "Best found".into(),
        Some(gap) if gap > 1.001 * OptimalCurve::GAP => format!("Within {} of optimal", percent_at_most(gap)),
        Some(_) => "Optimal routes".into(),
    }
}

fn optimal_method(optimal: &OptimalCurve) -> String {
    let name = optimal_name(optimal);
    let most = optimal.saturation;
    let proof = match optimal.gap {
        Some(gap) => format!(
            "It is within {} of the least delay, and no routing carries more than {most}.",
            percent_at_most(gap.max(OptimalCurve::GAP))
        ),
        None => {
            format!("Nothing proves it the best in this model. The most that a routing was found to carry is {most}.")
        }
    };
    format!(" The curve \"{name}\" is routed anew at each load, within the utilization target. {proof}")
}
