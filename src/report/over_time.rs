//! A timeline, maintenance windows and fitted growth, in words and as tables.

use super::table::{Cell, Table};
use crate::analysis::is_above_cap;
use crate::plan::{Failure, Plan, TrafficBasis, TrafficSeries};
use crate::routing::highest;
use crate::timeline::{FailurePeak, GrowthFit, Timeline, Trend, WorkWindows};
use crate::units::{count, percent, plural, signed_percent, span};

/// Why planning on each demand's own figure asks for more than was ever needed.
pub(crate) fn overstatement(basis: TrafficBasis) -> Option<&'static str> {
    match basis {
        TrafficBasis::Peak => {
            Some("Demands peak at different times, so no interval was ever as busy as all their peaks together.")
        }
        TrafficBasis::Percentile95 => Some(
            "Demands are high at different times, so the sum of their 95th percentiles is usually above a link's own.",
        ),
        TrafficBasis::Own | TrafficBasis::Interval(_) | TrafficBasis::Busiest(_) => None,
    }
}

/// "2,016 intervals of 5 min".
pub(crate) fn length(series: &TrafficSeries) -> String {
    format!("{} of {}", plural(series.whole().len(), "interval"), span(series.step()))
}

/// To follow a description of the plan's series. It is empty unless that is an estimate.
pub(crate) fn origin(plan: &Plan) -> &'static str {
    if plan.measurements.series_is_estimated { ", estimated from counters" } else { "" }
}

/// "2,016 intervals of 5 min, from Mon 2004-03-01 00:00 UTC to …".
pub(crate) fn extent(plan: &Plan, timeline: &Timeline) -> String {
    let intervals = &timeline.intervals;
    let [first, last] = [0, intervals.len() - 1].map(|place| plan.measurements.zone.show(intervals[place].time));
    format!("{}, from {first} to {last}{}", length(&timeline.series), origin(plan))
}

pub(crate) fn busiest(plan: &Plan, timeline: &Timeline) -> String {
    let busiest = timeline.busiest();
    let channel = busiest.bottleneck.map(|channel| format!(" on {}", plan.pair_name(timeline.network.ends(channel))));
    format!(
        "{}, at {}{}",
        plan.measurements.zone.show(busiest.time),
        percent(busiest.peak),
        channel.unwrap_or_default()
    )
}

/// `worst` is by interval. `None` without failures.
pub(crate) fn worst_failure(
    plan: &Plan,
    timeline: &Timeline,
    failures: &[Failure],
    worst: &[FailurePeak],
) -> Option<String> {
    let place = highest(worst.iter().map(|peak| peak.utilization))?;
    let time = plan.measurements.zone.show(timeline.intervals[place].time);
    Some(format!(
        "{time}, at {} with {} down",
        percent(worst[place].utilization),
        failures[worst[place].failure].name(plan)
    ))
}

/// The name of the share of time in which a link is too busy.
pub(crate) fn time_above(plan: &Plan) -> &'static str {
    if plan.targets.utilization.is_some() { "Time above target" } else { "Time overloaded" }
}

/// The highest peak first.
pub(crate) fn channels<'a>(plan: &'a Plan, timeline: &'a Timeline) -> Table<'a> {
    let columns = [
        ("Channel", "channel"),
        ("Mean", "mean_utilization"),
        ("95th percentile", "p95_utilization"),
        ("Peak", "peak_utilization"),
        (time_above(plan), "share_above_target"),
    ];
    let ranked = timeline.ranked_channels();
    Table::new("Links over time", columns, ranked.len(), move |row| {
        let statistics = timeline.statistics[ranked[row]];
        [
            plan.pair_name(timeline.network.ends(ranked[row])).into(),
            Cell::Utilization(statistics.mean),
            Cell::Utilization(statistics.p95),
            Cell::Utilization(statistics.peak),
            Cell::Share(statistics.time_above),
        ]
    })
}

pub(crate) fn intervals(timeline: &Timeline) -> Table<'_> {
    let columns = [
        ("Time", "time"),
        ("Traffic", "offered_bps"),
        ("Busiest link", "peak_utilization"),
        ("Mean delay", "mean_delay_s"),
    ];
    Table::new("Intervals", columns, timeline.intervals.len(), |row| {
        let interval = &timeline.intervals[row];
        [
            interval.time.to_string().into(),
            Cell::Rate(interval.offered),
            Cell::Utilization(interval.peak),
            Cell::Delay(interval.delay),
        ]
    })
}

/// The safest first.
pub(crate) fn windows<'a>(plan: &'a Plan, found: &'a WorkWindows) -> Table<'a> {
    let columns = [
        ("Window", "window"),
        ("Busiest link", "peak_utilization"),
        ("With a failure", "worst_failure_peak"),
        ("If this fails", "failure"),
        ("Cut off", "unrouted_bps"),
    ];
    let table = Table::new("Maintenance windows", columns, found.safest.len(), |row| {
        let window = &found.safest[row];
        [
            window.name().into(),
            Cell::Utilization(window.peak),
            window.worst_failure.map_or(Cell::Empty, |worst| Cell::Utilization(worst.utilization)),
            window.worst_failure.map_or(Cell::Empty, |worst| found.failures[worst.failure].name(plan).into()),
            Cell::Rate(window.cut_off),
        ]
    });
    let table = if found.failures.is_empty() { table.without(&["With a failure", "If this fails"]) } else { table };
    let table =
        if found.safest.iter().all(|window| window.cut_off.0 == 0.0) { table.without(&["Cut off"]) } else { table };
    table
        .explaining("Busiest link", "The highest utilization during the work, in any week of the series")
        .explaining("With a failure", "The same after the worst further failure, of the kind that Failures sweeps")
        .explaining("Cut off", "The most traffic that the work itself leaves without a path")
}

/// Whether the work can be done, and what to know before it is.
pub(crate) fn verdict_on_work(plan: &Plan, found: &WorkWindows) -> String {
    let work = &plan.measurements.maintenance;
    let Some(best) = found.safest.first() else {
        return format!("The series has no {} in a row without a gap.", span(work.seconds));
    };
    let limit = plan.targets.utilization.unwrap_or(1.0);
    let zone = plan.measurements.zone;
    let mut sentences = vec![format!("The safest window is {} ({zone}), at {}.", best.name(), percent(best.peak))];
    if is_above_cap(best.peak, limit) {
        sentences.push(format!("Even that is over {}.", percent(limit)));
    }
    if let Some(worst) = best.worst_failure {
        sentences.push(format!("One more failure could take it to {}.", percent(worst.utilization)));
    }
    if best.cut_off.0 > 0.0 {
        sentences.push(format!("The work cuts off {}.", best.cut_off));
    }
    if found.cutting_failures > 0 {
        let failures = plural(found.failures.len(), "further failure");
        sentences.push(format!("Of {failures}, {} would cut off traffic at any hour.", count(found.cutting_failures)));
    }
    sentences.join(" ")
}

/// "+31 % a year (+27 % to +35 %)".
pub(crate) fn growth(fit: GrowthFit) -> String {
    let [low, high] = fit.range.map(signed_percent);
    format!("{} a year ({low} to {high})", signed_percent(fit.yearly))
}

pub(crate) fn trend(trend: &Trend) -> String {
    format!("Over {}, traffic grew by {}.", span(trend.seconds), growth(trend.overall))
}

#[cfg(test)]
mod tests {
    use super::verdict_on_work;
    use crate::testing::{MONDAY, chain};
    use crate::timeline::{WorkWindow, WorkWindows};
    use crate::units::{BitRate, HOUR};

    #[test]
    fn a_window_is_over_the_target_only_by_more_than_rounding() {
        let plan = chain(&[1.0], "targets: (utilization: 0.3)");
        for (peak, is_over) in [(0.29, false), (0.3_f64.next_up(), false), (0.3001, true)] {
            let window = WorkWindow {
                start: 0,
                seconds: HOUR,
                peak,
                worst_failure: None,
                cut_off: BitRate(0.0),
                worst_at: MONDAY,
            };
            let found = WorkWindows {
                intervals: vec![window],
                safest: vec![window],
                failures: Vec::new(),
                cutting_failures: 0,
            };
            assert_eq!(verdict_on_work(&plan, &found).contains("Even that is over"), is_over, "{peak}");
        }
    }
}
