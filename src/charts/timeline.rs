//! Load, traffic and delay over time, and the load during maintenance.

use super::failures::limits;
use super::{Axis, Chart, Ink, Series, Stroke};
use crate::plan::{Plan, TrafficSeries};
use crate::timeline::{IntervalFigures, Timeline, WorkWindow, WorkWindows};
use crate::units::{BitRate, Seconds, Time, percent};

/// A longer line keeps only the lowest and the highest point of each stretch, which a screen shows alike.
const MOST_STRETCHES: usize = 1200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum OverTime {
    #[default]
    Peak,
    Traffic,
    Delay,
}

impl OverTime {
    pub(crate) const ALL: [Self; 3] = [Self::Peak, Self::Traffic, Self::Delay];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Peak => "Busiest link",
            Self::Traffic => "Traffic",
            Self::Delay => "Mean delay",
        }
    }

    /// In base units, with a utilization in per cent.
    fn of(self, interval: &IntervalFigures) -> Option<f64> {
        match self {
            Self::Peak => Some(100.0 * interval.peak),
            Self::Traffic => Some(interval.offered.0),
            Self::Delay => interval.delay.map(|delay| delay.0),
        }
    }

    fn text(self, value: f64) -> String {
        match self {
            Self::Peak => percent(value / 100.0),
            Self::Traffic => BitRate(value).to_string(),
            Self::Delay => Seconds(value).to_string(),
        }
    }
}

/// From the first interval's start to the last one's end.
pub(crate) fn time_axis(plan: &Plan, series: &TrafficSeries) -> Axis {
    let [first, last] = [series.times().first(), series.times().last()].map(|time| time.copied().unwrap_or_default());
    Axis::of_time([first, Time(last.0 + series.step())], plan.measurements.zone)
}

/// One series for each run of `points` without a gap. A point that stands alone is a dot.
fn broken_line(name: &'static str, ink: Ink, series: &TrafficSeries, points: &[(Time, f64)]) -> Vec<Series> {
    let stretch = points.len().div_ceil(MOST_STRETCHES).max(1);
    let place = |(time, value): &(Time, f64)| [time.0 as f64, *value];
    let mut lines = Vec::new();
    let mut dots = Vec::new();
    for run in points.chunk_by(|earlier, later| !series.has_gap_between(earlier.0, later.0)) {
        let mut line = Vec::new();
        for points in run.chunks(stretch) {
            let by_value = |a: &&(Time, f64), b: &&(Time, f64)| a.1.total_cmp(&b.1);
            let mut ends = [points.iter().min_by(by_value), points.iter().max_by(by_value)];
            ends.sort_by_key(|end| end.map(|(time, _)| *time));
            line.extend(ends.into_iter().flatten().map(place));
        }
        line.dedup();
        if line.len() > 1 { lines.push(Series::new(name, ink, Stroke::Fine, line)) } else { dots.append(&mut line) }
    }
    lines.push(Series::new(name, ink, Stroke::Specks, dots));
    lines
}

pub(crate) fn over_time(plan: &Plan, timeline: &Timeline, shown: OverTime) -> Chart {
    let x = time_axis(plan, &timeline.series);
    let values: Vec<(Time, f64)> =
        timeline.intervals.iter().filter_map(|each| Some((each.time, shown.of(each)?))).collect();
    let highest = values.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1));
    let top = 1.08 * highest.map_or(0.0, |(_, value)| *value);
    let (title, y) = match shown {
        OverTime::Peak => ("Busiest link over time", Axis::plain("Busiest link (%)".into(), top)),
        OverTime::Traffic => ("Traffic over time", Axis::up_to("Traffic", BitRate(top), "")),
        OverTime::Delay => ("Mean delay over time", Axis::up_to("Mean delay", Seconds(top), "")),
    };
    let on_axis: Vec<(Time, f64)> = values.iter().map(|(time, value)| (*time, value / y.factor)).collect();
    let mut series = if shown == OverTime::Peak { limits(&x, plan.targets.utilization) } else { Vec::new() };
    series.extend(broken_line(shown.name(), Ink::Plan, &timeline.series, &on_axis));
    let unbounded = timeline.intervals.iter().filter(|each| shown.of(each).is_none() && each.bottleneck.is_some());
    let at_top: Vec<(Time, f64)> = unbounded.map(|each| (each.time, y.range[1])).collect();
    series.extend(broken_line("Overloaded", Ink::Alarm, &timeline.series, &at_top));
    if let Some(now) = plan.measurements.basis.time().and_then(|time| timeline.at(time)) {
        let across = now.time.0 as f64;
        let height = shown.of(now).map_or(y.range[1], |value| value / y.factor);
        series
            .push(Series::new("On show", Ink::Focus, Stroke::Dotted, y.range.map(|end| [across, end])).reaching_edge());
        series.push(Series::new("On show", Ink::Focus, Stroke::Marks, [[across, height]]));
    }
    let reading = match highest {
        Some((time, value)) => format!("Highest at {}, on {}", shown.text(*value), plan.measurements.zone.show(*time)),
        None => "Overloaded throughout".into(),
    };
    let method = "Each interval is routed by itself, under the plan's routing and load. The line breaks where nothing was \
                  measured. An interval's rates are means, so shorter peaks do not show.";
    Chart { title, reading, method: labelled(plan, method), x, y, series }
}

fn labelled(plan: &Plan, method: &str) -> String {
    let label = if plan.measurements.series_is_estimated { " The traffic is estimated from counters." } else { "" };
    format!("{method}{label}")
}

/// `marked` is the place of a window among the safest.
pub(crate) fn during_work(plan: &Plan, series: &TrafficSeries, windows: &WorkWindows, marked: usize) -> Chart {
    let x = time_axis(plan, series);
    let worst = windows.intervals.iter().map(|interval| interval.risk()).fold(0.0, f64::max);
    let y = Axis::plain("Busiest link (%)".into(), 108.0 * worst);
    let mut lines = limits(&x, plan.targets.utilization);
    if let Some(window) = windows.safest.get(marked) {
        let within = |interval: &WorkWindow| window.covers(interval.start);
        let runs = windows
            .intervals
            .chunk_by(|a, b| within(a) == within(b) && !series.has_gap_between(a.worst_at, b.worst_at));
        for run in runs.filter(|run| within(&run[0])) {
            let [from, to] = [run[0].worst_at.0, run[run.len() - 1].worst_at.0 + series.step()].map(|time| time as f64);
            lines.push(Series::new(
                window.name(),
                Ink::Optimal,
                Stroke::Shade,
                [[from, 0.0], [to, 0.0], [to, y.range[1]], [from, y.range[1]]],
            ));
        }
    }
    let failed =
        windows.intervals.iter().filter_map(|each| Some((each.worst_at, 100.0 * each.worst_failure?.utilization)));
    lines.extend(broken_line("With one more failure", Ink::Other, series, &failed.collect::<Vec<_>>()));
    let during = windows.intervals.iter().map(|each| (each.worst_at, 100.0 * each.peak));
    lines.extend(broken_line("During the work", Ink::Plan, series, &during.collect::<Vec<_>>()));
    let method = "Each interval is routed without what the work takes out. A window counts with the worst that was seen \
                  at that time of the week, in any week.";
    let reading = format!("At the worst time it would reach {}", percent(worst));
    Chart { title: "Load during the work", reading, method: labelled(plan, method), x, y, series: lines }
}
