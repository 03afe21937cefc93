//! The two charts of delay against throughput.

use super::{Axis, Chart, Ink, Series, Stroke, TITLES};
use crate::analysis::{DelayPoint, OptimalCurve, Threshold};
use crate::units::{BitRate, Seconds, percent, significant};

fn axes(throughput: BitRate, delay: Seconds) -> (Axis, Axis) {
    (Axis::up_to("Throughput", throughput, ""), Axis::up_to("Mean delay", delay, ""))
}

fn largest<Q: PartialOrd + Copy>(first: Q, others: impl IntoIterator<Item = Option<Q>>) -> Q {
    others.into_iter().flatten().fold(first, |most, value| if value > most { value } else { most })
}

/// Kleinrock 1993, Figure 3. `held` are axes to keep, while the load is being dragged along them.
pub(crate) fn threshold(
    plan: &Threshold,
    optimal: Option<&OptimalCurve>,
    target: Option<Seconds>,
    held: Option<(Axis, Axis)>,
) -> Chart {
    let widest = largest(plan.saturation, [optimal.map(|it| it.saturation), Some(plan.present_throughput)]);
    // The asymptote must not flatten the curve, so a delay far up it stays off the chart.
    let in_reach =
        |delay: Option<Seconds>| delay.filter(|delay| *delay < plan.knee.delay * 8.0).map(|delay| delay * 1.2);
    let highest = largest(plan.knee.delay * 2.2, [in_reach(plan.present_delay), in_reach(target)]);
    let (x, y) = held.unwrap_or_else(|| axes(widest * 1.06, highest));
    let at = |point: &DelayPoint| [x.of(point.throughput), y.of(point.delay)];
    let (top, no_load, saturation) = (y.range[1], y.of(plan.no_load_delay), x.of(plan.saturation));
    let present = x.of(plan.present_throughput);

    let mut series = vec![Series::new(
        "Threshold model",
        Ink::Guide,
        Stroke::Dashed,
        [[0.0, no_load], [saturation, no_load], [saturation, top]],
    )];
    series.extend(
        target.map(|it| Series::new("Target", Ink::Target, Stroke::Dotted, [[0.0, y.of(it)], [x.range[1], y.of(it)]])),
    );
    series.extend(optimal.map(|it| Series::new("Optimal", Ink::Optimal, Stroke::Solid, it.curve.iter().map(at))));
    // Past its last point, the optimal curve goes up its asymptote.
    let asymptote = optimal.and_then(|it| {
        Some((at(it.curve.last().filter(|last| last.throughput > it.saturation * 0.995)?), x.of(it.saturation)))
    });
    series.extend(
        asymptote.map(|(last, limit)| {
            Series::new("Optimal", Ink::Optimal, Stroke::Solid, [last, [limit, top.max(last[1])]])
        }),
    );
    series.push(Series::new("Plan", Ink::Plan, Stroke::Solid, plan.curve.iter().map(at)));
    series.push(Series::new("Load", Ink::Focus, Stroke::Dotted, [[present, 0.0], [present, top]]));
    series.push(Series::new(
        "Load",
        Ink::Focus,
        Stroke::Marks,
        [[present, plan.present_delay.map_or(top, |it| y.of(it).min(top))]],
    ));
    let best = optimal.map(|it| format!(" No routing carries more than {}.", it.saturation)).unwrap_or_default();
    Chart {
        title: TITLES[0],
        reading: format!("T₀ {}, saturates at {}", plan.no_load_delay, plan.saturation),
        method: format!(
            "All traffic is scaled alike. \"Plan\" keeps its routes and is exact for the model; \"Optimal\" is routed anew at each \
             load, within 0.1 %, and ends at the utilization target. The threshold model holds the no-load delay T₀ up to the \
             saturation load γ*.{best}"
        ),
        x,
        y,
        series,
    }
}

/// Kleinrock 1993, Figure 10.
pub(crate) fn power(plan: &Threshold) -> Chart {
    let (x, y) = axes(plan.saturation * 1.06, plan.knee.delay * 2.2);
    let at = |point: &DelayPoint| [x.of(point.throughput), y.of(point.delay)];
    let (knee, right) = (at(&plan.knee), x.range[1]);
    let mut series = vec![
        Series::new("Tangent", Ink::Guide, Stroke::Dashed, [[0.0, 0.0], [right, knee[1] * right / knee[0]]]),
        Series::new("Plan", Ink::Plan, Stroke::Solid, plan.curve.iter().map(at)),
    ];
    series.extend(plan.present_delay.map(|delay| {
        Series::new("Load", Ink::Focus, Stroke::Marks, [at(&DelayPoint { throughput: plan.present_throughput, delay })])
    }));
    series.push(Series::new("Best power", Ink::Optimal, Stroke::Marks, [knee]));
    Chart {
        title: TITLES[1],
        reading: format!("Best at {}, {} packets inside", plan.knee.throughput, significant(plan.packets_at_knee, 3)),
        method: format!(
            "Power is throughput over delay, γ/T. It is greatest where a ray from the origin touches the curve: at {} of the \
             present load and a delay of {}. The packets in the network there follow from Little's law.",
            percent(plan.knee.throughput / plan.present_throughput),
            plan.knee.delay
        ),
        x,
        y,
        series,
    }
}
