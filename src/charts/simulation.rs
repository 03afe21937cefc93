//! What the packet simulator found.

use super::{Axis, Chart, Ink, Series, Stroke, words};
use crate::analysis::Simulated;
use crate::plan::{Control, Experiment};
use crate::simulation::{Delays, Outcome};
use crate::units::{BitRate, Seconds, percent};
use std::borrow::Cow;

/// Points with their 95 % intervals. Each has its place along the x axis.
fn measured(name: impl Into<Cow<'static, str>>, ink: Ink, y: &Axis, points: &[(f64, Delays)]) -> [Series; 2] {
    let bar = |(x, delays): &(f64, Delays)| {
        [-1.0, 1.0].map(|side| [*x, y.of(delays.mean + delays.half_width.unwrap_or_default() * side)])
    };
    let name = name.into();
    [
        Series::new(name.clone(), ink, Stroke::Bars, points.iter().flat_map(bar)),
        Series::new(name, ink, Stroke::Specks, points.iter().map(|(x, delays)| [*x, y.of(delays.mean)])),
    ]
}

/// Adds a check's points to the threshold chart.
pub(crate) fn onto_threshold(chart: &mut Chart, check: &Simulated, is_stale: bool) {
    let point = |outcome: &Outcome| {
        let carried = outcome.offered * (1.0 - outcome.refused) * (1.0 - outcome.loss);
        Some((chart.x.of(carried), outcome.delays?))
    };
    let points: Vec<_> = check.trials.iter().filter_map(|(_, outcome)| point(outcome)).collect();
    chart
        .series
        .extend(measured("Simulated", Ink::Other, &chart.y, &points).map(|series| Series { is_stale, ..series }));
    chart.method += " Simulated points have 95 % intervals, which may be smaller than the point.";
}

struct ProcedurePoint {
    name: String,
    hops: f64,
    delays: Delays,
}

/// Kleinrock 1970, Figure 7.
pub(crate) fn procedures(simulated: &Simulated) -> Chart {
    let mut points = Vec::new();
    for (run, outcome) in &simulated.trials {
        if let Some((hops, delays)) = outcome.mean_hops.zip(outcome.delays) {
            points.push(ProcedurePoint { name: words::procedure_of(&run.experiment), hops, delays });
        }
    }
    let fewest = points.iter().map(|point| point.hops).fold(f64::MAX, f64::min);
    let most = points.iter().map(|point| point.hops).fold(1.0, f64::max);
    let x =
        Axis { range: [(0.95 * fewest).min(most), 1.05 * most], ..Axis::plain("Mean path length (hops)".into(), 1.0) };
    let y = procedure_delay_axis(&points);
    let series =
        |(point, ink): (&ProcedurePoint, Ink)| measured(point.name.clone(), ink, &y, &[(point.hops, point.delays)]);
    let reading = match points.iter().min_by(|a, b| a.delays.mean.0.total_cmp(&b.delays.mean.0)) {
        Some(best) => format!("Quickest: {}, {}", best.name, best.delays.mean),
        None => "No run is stationary".into(),
    };
    let method = "One simulation of the plan for each procedure, with 95 % intervals. Updates take line time. A run \
                  that is not stationary has no point.";
    let series = points.iter().zip(Ink::SEVERAL).flat_map(series).collect();
    Chart { title: "Routing procedures", reading, method: method.into(), series, x, y }
}

/// Logarithmic if one procedure breaks down, which must not flatten the others.
fn procedure_delay_axis(points: &[ProcedurePoint]) -> Axis {
    let quickest = points.iter().map(|point| point.delays.mean.0).fold(f64::MAX, f64::min);
    let slowest = points.iter().map(|point| point.delays.mean.0).fold(0.0, f64::max);
    if slowest <= 10.0 * quickest {
        return Axis::up_to("Mean delay", Seconds(1.15 * slowest), "");
    }
    let axis = Axis::up_to("Mean delay", Seconds(quickest), "");
    Axis { range: [0.7 * quickest / axis.factor, 1.5 * slowest / axis.factor], logarithmic: true, ..axis }
}

/// Kleinrock 1993, Figure 9.
pub(crate) fn controls(simulated: &Simulated) -> Chart {
    let most = |rate: fn(&Outcome) -> BitRate| {
        BitRate(simulated.trials.iter().map(|(_, outcome)| rate(outcome).0).fold(0.0, f64::max))
    };
    let x = Axis::up_to("Offered", most(|outcome| outcome.offered) * 1.02, "");
    let y = Axis::up_to("Carried", most(|outcome| outcome.throughput.unwrap_or_default()) * 1.1, "");
    let outcomes = |control: Control| {
        simulated.trials.iter().filter(move |(run, _)| run.experiment.control == control).map(|(_, outcome)| outcome)
    };
    let curve = |control: Control| {
        let (ink, stroke) = match control {
            Control::Free => (Ink::Alarm, Stroke::Solid),
            Control::Rate => (Ink::Target, Stroke::Solid),
            Control::Batch => (Ink::Other, Stroke::Dashed),
            Control::Window => (Ink::Plan, Stroke::Solid),
            Control::Token => (Ink::Optimal, Stroke::Dashed),
            Control::Isarithmic => (Ink::Guide, Stroke::Solid),
        };
        let term = words::flow_control(control);
        let points = outcomes(control).filter_map(|outcome| Some([x.of(outcome.offered), y.of(outcome.throughput?)]));
        Series::new(term.label, ink, stroke, [[0.0; 2]].into_iter().chain(points)).explained(term.help)
    };
    let uncontrolled: Vec<f64> = outcomes(Control::Free).filter_map(|outcome| Some(outcome.throughput?.0)).collect();
    let verdict = |last: &f64| match last / uncontrolled.iter().copied().fold(f64::MIN_POSITIVE, f64::max) {
        left @ ..0.95 => format!("Uncontrolled, it falls to {} of its best", percent(left)),
        _ => format!("Uncontrolled, it reaches {} and holds", BitRate(*last)),
    };
    let Experiment { buffer, retries, window, .. } =
        simulated.trials.first().map(|(run, _)| run.experiment).unwrap_or_default();
    Chart {
        title: "Flow control",
        reading: uncontrolled.last().map(verdict).unwrap_or_default(),
        method: format!(
            "Each corner is one simulation, with buffers of {} packets, {retries} retries and a window of {window}. A \
             packet that is lost has used the lines before it for nothing, which is what makes throughput fall.",
            buffer.unwrap_or_default()
        ),
        series: Control::ALL.into_iter().rev().map(curve).collect(),
        x,
        y,
    }
}

struct WindowPoint {
    window: u32,
    throughput: BitRate,
    delay: Seconds,
}

impl WindowPoint {
    fn power(&self) -> f64 {
        self.throughput.0 / self.delay.0
    }
}

pub(crate) fn windows(simulated: &Simulated) -> Chart {
    let mut points = Vec::new();
    for (run, outcome) in &simulated.trials {
        if let Some((throughput, delays)) = outcome.throughput.zip(outcome.delays) {
            points.push(WindowPoint { window: run.experiment.window, throughput, delay: delays.mean });
        }
    }
    let curve = |figure: fn(&WindowPoint) -> f64| -> Vec<[f64; 2]> {
        let most = points.iter().map(figure).fold(0.0, f64::max);
        points.iter().map(|point| [f64::from(point.window), 100.0 * figure(point) / most]).collect()
    };
    let best = points.iter().max_by(|a, b| a.power().total_cmp(&b.power()));
    let method = "Kleinrock calls throughput over delay power. The demand is alone on its paths, with a source that \
                  always has a packet. Each point is one simulation. A token flies back without waiting.";
    Chart {
        title: "The best window",
        reading: best
            .map(|best| format!("Best with {}: {} in {}", best.window, best.throughput, best.delay))
            .unwrap_or_default(),
        method: method.into(),
        x: Axis::plain("Window (packets)".into(), points.last().map_or(1.0, |last| 1.02 * f64::from(last.window))),
        y: Axis::plain("Of the most (%)".into(), 108.0),
        series: vec![
            Series::new("Delay", Ink::Target, Stroke::Dashed, curve(|point| point.delay.0)),
            Series::new("Throughput", Ink::Optimal, Stroke::Dashed, curve(|point| point.throughput.0)),
            Series::new("Throughput over delay", Ink::Plan, Stroke::Solid, curve(WindowPoint::power)),
            Series::new("Throughput over delay", Ink::Plan, Stroke::Specks, curve(WindowPoint::power)),
        ],
    }
}
