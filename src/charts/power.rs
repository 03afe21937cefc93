//! Power, which is throughput over delay, and the tangent that finds its peak (Kleinrock 1993, Figure 10).
//!
//! Power and delay share one axis as percentages of their values at the knee. So the peak of the one, the bend of the
//! other and the tangent all meet in one point.

use super::delay::{DelayScale, NOW};
use super::{Axis, Chart, Ink, Series, Stroke};
use crate::analysis::{DelayPoint, Knee, Threshold};
use crate::units::{percent, significant};

/// In per cent. It leaves room to see the delay part from its tangent.
const TOP: f64 = 170.0;

/// `x` is the throughput axis of the delay chart beside it.
pub(crate) fn power(plan: &Threshold, scale: DelayScale, x: Axis) -> Chart {
    power_against(plan, scale.knee(plan), scale, x)
}

/// With the values at `unit` as 100 %, which may be the knee of another state of the plan.
pub(crate) fn power_against(plan: &Threshold, unit: Knee, scale: DelayScale, x: Axis) -> Chart {
    let knee = scale.knee(plan);
    let relative_delay = |point: &DelayPoint| (point.delay - knee.left_out) / unit.delay;
    let on_delay = |point: &DelayPoint| [x.of(point.throughput), 100.0 * relative_delay(point)];
    let on_power = |point: &DelayPoint| {
        [x.of(point.throughput), 100.0 * (point.throughput / unit.throughput) / relative_delay(point)]
    };

    let peak = on_power(&DelayPoint { throughput: knee.throughput, delay: knee.delay + knee.left_out });
    let now = match plan.present_delay {
        Some(delay) => on_power(&DelayPoint { throughput: plan.present_throughput, delay }),
        None => [x.of(plan.present_throughput), 0.0],
    };
    let right = x.range[1];
    let tangent = [[0.0, 0.0], [right, 100.0 * right / x.of(unit.throughput)]];
    let delay_name = match scale {
        DelayScale::Whole => "Delay",
        DelayScale::Queues => "Waiting + sending",
    };
    let series = vec![
        Series::new("Tangent", Ink::Guide, Stroke::Dashed, tangent)
            .explained("The flattest line from the origin that touches the delay. It touches at the knee")
            .reaching_edge(),
        Series::new(delay_name, Ink::Plan, Stroke::Fine, plan.curve.iter().map(on_delay))
            .explained("On the plan's routes, with all traffic scaled alike"),
        Series::new("Throughput ÷ delay", Ink::Other, Stroke::Solid, plan.curve.iter().map(on_power))
            .explained("Kleinrock calls it power, γ/T")
            .followed(),
        Series::new(NOW, Ink::Focus, Stroke::Marks, [now]).explained("The present load"),
        Series::new("Knee", Ink::Optimal, Stroke::Marks, [peak])
            .explained("Beyond it, the delay grows faster than the throughput"),
    ];
    let y = Axis::plain("Against the knee (%)".into(), TOP);
    Chart { title: scale.power_title(), reading: reading(knee, scale), method: method(plan, scale), x, y, series }
}

fn reading(knee: Knee, scale: DelayScale) -> String {
    let Knee { throughput, packets, .. } = knee;
    let packets = significant(packets, 3);
    match scale {
        DelayScale::Whole => {
            format!("Power, or throughput over delay, peaks at the knee: {throughput}, with {packets} packets inside.")
        }
        DelayScale::Queues => {
            format!("Without propagation, power peaks at the knee: {throughput}, with {packets} packets in the queues.")
        }
    }
}

fn method(plan: &Threshold, scale: DelayScale) -> String {
    let knee = scale.knee(plan);
    let counted = match scale {
        DelayScale::Whole => String::new(),
        DelayScale::Queues => format!(
            " Only waiting and transmission count here. With the {} of propagation and processing, the knee is at {}.",
            knee.left_out, plan.knee.throughput
        ),
    };
    format!(
        "Kleinrock calls throughput over delay power, γ/T. It is greatest where a ray from the origin touches the \
         delay: at {} of the present load and a delay of {}. Both curves are drawn as shares of their values there. \
         The packets inside follow from Little's law.{counted}",
        percent(knee.throughput / plan.present_throughput),
        knee.delay
    )
}
