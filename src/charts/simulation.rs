//! What the packet simulator found.

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::analysis::Simulated;
use crate::plan::{Control, Experiment};
use crate::simulation::{Delays, Outcome, SimulatedRun};
use crate::units::{BitRate, Seconds, percent};
use std::borrow::Cow;

/// Points with their 95 % intervals.
fn measured(name: impl Into<Cow<'static, str>>, ink: Ink, y: &Axis, points: &[(f64, Delays)]) -> [Series; 2] {
    let bar = |(x, it): &(f64, Delays)| {
        [-1.0, 1.0].map(|side| [*x, y.of(it.mean + it.half_width.unwrap_or_default() * side)])
    };
    let name = name.into();
    [
        Series::new(name.clone(), ink, Stroke::Bars, points.iter().flat_map(bar)),
        Series::new(name, ink, Stroke::Specks, points.iter().map(|(x, it)| [*x, y.of(it.mean)])),
    ]
}

/// Adds a check's points to the threshold chart.
pub(crate) fn onto_threshold(chart: &mut Chart, check: &Simulated, is_stale: bool) {
    let points: Vec<_> = check
        .trials
        .iter()
        .filter_map(|(_, it)| Some((chart.x.of(it.offered * (1.0 - it.refused) * (1.0 - it.loss)), it.delays?)))
        .collect();
    chart
        .series
        .extend(measured("Simulated", Ink::Other, &chart.y, &points).map(|series| Series { is_stale, ..series }));
    chart.method += " Simulated points have 95 % intervals, which may be smaller than the point.";
}

/// Kleinrock 1970, Figure 7.
pub(crate) fn procedures(simulated: &Simulated) -> Chart {
    let place = |(trial, it): &(SimulatedRun, std::sync::Arc<Outcome>)| {
        Some((trial.experiment.procedure_name(), it.mean_hops?, it.delays?))
    };
    let points: Vec<_> = simulated.trials.iter().filter_map(place).collect();
    let (fewest, most) = points.iter().fold((f64::MAX, 1.0_f64), |(low, high), it| (low.min(it.1), high.max(it.1)));
    let x =
        Axis { range: [(0.95 * fewest).min(most), 1.05 * most], ..Axis::plain("Mean path length (hops)".into(), 1.0) };
    let (quickest, slowest) =
        points.iter().fold((f64::MAX, 0.0_f64), |(low, high), it| (low.min(it.2.mean.0), high.max(it.2.mean.0)));
    let mut y = Axis::up_to("Mean delay", Seconds(1.15 * slowest), "");
    // A procedure that breaks down must not flatten the others.
    if slowest > 10.0 * quickest {
        y = Axis::up_to("Mean delay", Seconds(quickest), "");
        (y.range, y.logarithmic) = ([0.7 * quickest / y.factor, 1.5 * slowest / y.factor], true);
    }
    let series = points
        .iter()
        .zip(Ink::SEVERAL)
        .flat_map(|((name, hops, delays), ink)| measured(name.clone(), ink, &y, &[(*hops, *delays)]));
    let best = points.iter().min_by(|a, b| a.2.mean.0.total_cmp(&b.2.mean.0));
    Chart {
        title: "Routing procedures",
        reading: best
            .map_or("No run is stationary".into(), |(name, _, delays)| format!("{name} is quickest: {delays}")),
        method:
            "One simulation of the plan for each procedure, with 95 % intervals. Updates take line time. A run that is \
                 not stationary has no point."
                .into(),
        series: series.collect(),
        x,
        y,
    }
}

/// Kleinrock 1993, Figure 9.
pub(crate) fn controls(simulated: &Simulated) -> Chart {
    let most =
        |of: fn(&Outcome) -> BitRate| BitRate(simulated.trials.iter().map(|(_, it)| of(it).0).fold(0.0, f64::max));
    let (x, y) = (
        Axis::up_to("Offered", most(|it| it.offered) * 1.02, ""),
        Axis::up_to("Carried", most(|it| it.throughput.unwrap_or_default()) * 1.1, ""),
    );
    let runs = |control: Control| {
        simulated.trials.iter().filter(move |(trial, _)| trial.experiment.control == control).map(|(_, it)| it)
    };
    let inks = [Ink::Alarm, Ink::Target, Ink::Other, Ink::Plan, Ink::Optimal, Ink::Guide];
    let curve = |(control, ink): (Control, Ink)| {
        let stroke = if matches!(control, Control::Batch | Control::Token) { Stroke::Dashed } else { Stroke::Solid };
        Series::new(
            control.name(),
            ink,
            stroke,
            [[0.0; 2]].into_iter().chain(runs(control).filter_map(|it| Some([x.of(it.offered), y.of(it.throughput?)]))),
        )
    };
    let free: Vec<f64> = runs(Control::Free).filter_map(|it| Some(it.throughput?.0)).collect();
    let verdict = |last: &f64| match last / free.iter().copied().fold(1e-300, f64::max) {
        left @ ..0.95 => format!("Uncontrolled, it falls to {} of its best", percent(left)),
        _ => format!("Uncontrolled, it reaches {} without collapsing", BitRate(*last)),
    };
    let Experiment { buffer, retries, window, .. } =
        simulated.trials.first().map(|(trial, _)| trial.experiment).unwrap_or_default();
    Chart {
        title: "Flow control",
        reading: free.last().map(verdict).unwrap_or_default(),
        method: format!(
            "Each corner is one simulation, with buffers of {} packets, {retries} retries and a window of {window}. A packet \
             that is lost has used the lines before it for nothing, which is what makes throughput fall.",
            buffer.unwrap_or_default()
        ),
        series: Control::ALL.into_iter().zip(inks).map(curve).rev().collect(),
        x,
        y,
    }
}

pub(crate) fn windows(simulated: &Simulated) -> Chart {
    let point = |(trial, it): &(SimulatedRun, std::sync::Arc<Outcome>)| {
        Some((trial.experiment.window, it.throughput?, it.delays?.mean))
    };
    let points: Vec<_> = simulated.trials.iter().filter_map(point).collect();
    let power = |it: &(u32, BitRate, Seconds)| it.1.0 / it.2.0;
    let best = points.iter().max_by(|a, b| power(a).total_cmp(&power(b)));
    let curve = |of: &dyn Fn(&(u32, BitRate, Seconds)) -> f64| {
        let most = points.iter().map(of).fold(0.0, f64::max);
        points.iter().map(|it| [f64::from(it.0), 100.0 * of(it) / most]).collect::<Vec<_>>()
    };
    Chart {
        title: "Power and window",
        reading: best.map(|(window, carried, delay)| format!("Best with {window}: {carried} in {delay}")).unwrap_or_default(),
        method: "The demand alone on its paths, with a source that always has a packet. Each point is one simulation. A token \
                 flies back without waiting."
            .into(),
        x: Axis::plain("Window (packets)".into(), points.last().map_or(1.0, |it| 1.02 * f64::from(it.0))),
        y: Axis::plain("Of the most (%)".into(), 108.0),
        series: vec![
            Series::new("Delay", Ink::Target, Stroke::Dashed, curve(&|it| it.2.0)),
            Series::new("Throughput", Ink::Optimal, Stroke::Dashed, curve(&|it| it.1.0)),
            Series::new("Power", Ink::Plan, Stroke::Solid, curve(&power)),
            Series::new("Power", Ink::Plan, Stroke::Specks, curve(&power)),
        ],
    }
}
