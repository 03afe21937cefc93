//! The two charts of delay against throughput.

use super::{Axis, Chart, Ink, POWER_TITLE, Series, Stroke, THRESHOLD_TITLE};
use crate::analysis::{DelayPoint, OptimalCurve, Threshold};
use crate::units::{BitRate, Seconds, percent, percent_at_most, significant};

/// The delay axis ends at this many times the delay at the knee, which leaves the knee in mid-chart.
pub(super) const TOP_IN_KNEES: f64 = 2.2;
/// The asymptote must not flatten the curve, so a delay further up it than this stays off the chart.
pub(super) const REACH_IN_KNEES: f64 = 8.0;

pub(super) const PLAN_HELP: &str = "The plan's routes, with all traffic scaled alike";
const OPTIMAL_HELP: &str = "The routing with the least delay that the optimizer finds, anew at each load";
pub(super) const BEST_HELP: &str = "The knee: the most throughput for its delay. Kleinrock calls that ratio power";

/// Wide enough for the plan's routes, for the best ones and for the present load.
pub(crate) fn throughput_axis(plan: &Threshold, optimal: Option<&OptimalCurve>) -> Axis {
    let best = optimal.map_or(0.0, |optimal| optimal.saturation.0);
    let widest = plan.saturation.0.max(best).max(plan.present_throughput.0);
    Axis::up_to("Throughput", BitRate(widest) * 1.06, "")
}

/// The upright line of the present load with its point, which stays at the top if `height` is unbounded or beyond it.
pub(super) fn present_load(plan: &Threshold, height: Option<f64>, x: &Axis, y: &Axis) -> [Series; 2] {
    let [bottom, top] = y.range;
    let across = x.of(plan.present_throughput);
    let height = height.map_or(top, |height| height.min(top));
    [
        Series::new("Load", Ink::Focus, Stroke::Dotted, [[across, bottom / 1e6], [across, top]]).reaching_edge(),
        Series::new("Load", Ink::Focus, Stroke::Marks, [[across, height]]).reaching_edge(),
    ]
}

/// Kleinrock 1993, Figure 3.
pub(crate) fn threshold(plan: &Threshold, optimal: Option<&OptimalCurve>, target: Option<Seconds>) -> Chart {
    let in_reach =
        [plan.present_delay, target].into_iter().flatten().filter(|delay| *delay < plan.knee.delay * REACH_IN_KNEES);
    let highest = in_reach.map(|delay| delay.0 * 1.2).fold(plan.knee.delay.0 * TOP_IN_KNEES, f64::max);
    let x = throughput_axis(plan, optimal);
    let y = Axis::up_to("Mean delay", Seconds(highest), "");
    let place = |point: &DelayPoint| [x.of(point.throughput), y.of(point.delay)];

    let top = y.range[1];
    let corner = [x.of(plan.saturation), y.of(plan.no_load_delay)];
    let ideal = Series::new("No queues", Ink::Guide, Stroke::Dashed, [[0.0, corner[1]], corner, [corner[0], top]]);
    let help = "Kleinrock's threshold model: the no-load delay T₀ up to the saturation load γ*";
    let mut series = vec![ideal.explained(help).reaching_edge()];
    if let Some(target) = target {
        let ends = [0.0, x.range[1]].map(|across| [across, y.of(target)]);
        series.push(Series::new("Target", Ink::Target, Stroke::Dotted, ends).reaching_edge());
    }
    if let Some(optimal) = optimal {
        let line = |points: Vec<_>| {
            Series::new(optimal_name(optimal), Ink::Optimal, Stroke::Solid, points).explained(OPTIMAL_HELP)
        };
        series.push(line(optimal.curve.iter().map(place).collect()));
        // Past its last point, the curve goes up its asymptote.
        if let Some(last) = optimal.curve.last().filter(|last| last.throughput > optimal.saturation * 0.995).map(place)
        {
            series.push(line(vec![last, [x.of(optimal.saturation), top.max(last[1])]]).reaching_edge());
        }
    }
    series.push(Series::new("Plan", Ink::Plan, Stroke::Solid, plan.curve.iter().map(place)).explained(PLAN_HELP));
    series.extend(present_load(plan, plan.present_delay.map(|delay| y.of(delay)), &x, &y));

    Chart {
        title: THRESHOLD_TITLE,
        reading: format!("{} when idle, full at {}", plan.no_load_delay, plan.saturation),
        method: format!(
            "Kleinrock's delay threshold. All traffic is scaled alike. \"Plan\" keeps its routes.{}",
            optimal.map(optimal_method).unwrap_or_default()
        ),
        x,
        y,
        series,
    }
}

/// The name says so if the curve is not proven as closely as a plot can show.
fn optimal_name(optimal: &OptimalCurve) -> String {
    match optimal.gap {
        None => "Best found".into(),
        Some(gap) if gap > 1.001 * OptimalCurve::GAP => format!("Within {} of optimal", percent_at_most(gap)),
        Some(_) => "Optimal".into(),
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
    format!(" \"{name}\" is routed anew at each load, and ends at the utilization target. {proof}")
}

/// Kleinrock 1993, Figure 10.
pub(crate) fn power(plan: &Threshold) -> Chart {
    let x = Axis::up_to("Throughput", plan.saturation * 1.06, "");
    let y = Axis::up_to("Mean delay", plan.knee.delay * TOP_IN_KNEES, "");
    let place = |point: &DelayPoint| [x.of(point.throughput), y.of(point.delay)];
    let knee = place(&plan.knee);
    let right = x.range[1];
    let tangent =
        Series::new("Same ratio", Ink::Guide, Stroke::Dashed, [[0.0, 0.0], [right, knee[1] * right / knee[0]]]);
    let mut series = vec![
        tangent
            .explained("The tangent from the origin: throughput over delay is the same all along it")
            .reaching_edge(),
        Series::new("Plan", Ink::Plan, Stroke::Solid, plan.curve.iter().map(place)).explained(PLAN_HELP),
    ];
    if let Some(delay) = plan.present_delay {
        let present = place(&DelayPoint { throughput: plan.present_throughput, delay });
        series.push(Series::new("Load", Ink::Focus, Stroke::Marks, [present]));
    }
    series.push(Series::new("Best ratio", Ink::Optimal, Stroke::Marks, [knee]).explained(BEST_HELP));
    Chart {
        title: POWER_TITLE,
        reading: format!("Best at {}, {} packets inside", plan.knee.throughput, significant(plan.packets_at_knee, 3)),
        method: format!(
            "Kleinrock calls throughput over delay power, γ/T. It is greatest where a ray from the origin touches the \
             curve: at {} of the present load and a delay of {}. The packets in the network there follow from \
             Little's law.",
            percent(plan.knee.throughput / plan.present_throughput),
            plan.knee.delay
        ),
        x,
        y,
        series,
    }
}
