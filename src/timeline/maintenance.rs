//! The safest times of the week for taking links or sites out of service.
//!
//! The weeks of the series are laid over one another by the clocks of the plan's zone, and each time of the week counts
//! with the worst that was seen at it. A window must have been measured throughout.

use super::{FailurePeak, Replay, TimelineError};
use crate::analysis::RoutingChoice;
use crate::cancel::Stop;
use crate::plan::{Failure, Plan};
use crate::units::{BitRate, DAY, HOUR, MINUTE, Time, WEEK};

const MOST_WINDOWS: usize = 12;
/// No one schedules more finely.
const SHORTEST_SLOT: i64 = 5 * MINUTE;
const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// Some time of the week during the work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WorkWindow {
    /// Seconds since Monday began.
    pub(crate) start: i64,
    pub(crate) seconds: i64,
    pub(crate) peak: f64,
    /// If one more failure is allowed for.
    pub(crate) worst_failure: Option<FailurePeak>,
    /// The most traffic that the work itself leaves without a path.
    pub(crate) cut_off: BitRate,
    /// The interval that gives it its risk.
    pub(crate) worst_at: Time,
}

#[derive(Debug)]
pub(crate) struct WorkWindows {
    /// Each whole interval, as a window of its own.
    pub(crate) intervals: Vec<WorkWindow>,
    /// The safest first. No two overlap.
    pub(crate) safest: Vec<WorkWindow>,
    pub(crate) failures: Vec<Failure>,
    /// Those among them that cut off more traffic than the work does.
    pub(crate) cutting_failures: usize,
}

impl WorkWindow {
    /// The utilization by which windows are ranked.
    pub(crate) fn risk(&self) -> f64 {
        self.worst_failure.map_or(self.peak, |worst| worst.utilization.max(self.peak))
    }

    /// "Sun 03:00 to 05:00".
    pub(crate) fn name(&self) -> String {
        let day = |second: i64| DAYS[(second % WEEK / DAY) as usize];
        let clock = |second: i64| format!("{:02}:{:02}", second % DAY / HOUR, second % HOUR / MINUTE);
        let end = self.start + self.seconds;
        let end_day = if self.start / DAY == end / DAY { String::new() } else { format!("{} ", day(end)) };
        format!("{} {} to {end_day}{}", day(self.start), clock(self.start), clock(end))
    }

    /// With the worst of both, and its own start.
    fn joined(self, other: &Self) -> Self {
        let riskier = if other.risk() > self.risk() { other } else { &self };
        let failures = self.worst_failure.into_iter().chain(other.worst_failure);
        Self {
            peak: self.peak.max(other.peak),
            worst_failure: failures.max_by(|a, b| a.utilization.total_cmp(&b.utilization)),
            cut_off: BitRate(self.cut_off.0.max(other.cut_off.0)),
            worst_at: riskier.worst_at,
            ..self
        }
    }

    /// Whether it has this second of the week.
    pub(crate) fn covers(&self, second: i64) -> bool {
        (second - self.start).rem_euclid(WEEK) < self.seconds
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.covers(other.start) || other.covers(self.start)
    }
}

impl WorkWindows {
    /// For the plan's own maintenance. `choices` are the routings without a failure and after one.
    pub(crate) fn of(
        plan: &Plan,
        choices: [RoutingChoice; 2],
        stop: Stop,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, TimelineError> {
        let work = &plan.measurements.maintenance;
        let during = work.outage().map_or_else(|| plan.clone(), |outage| plan.after(&outage));
        let replay = Replay::of(&during, choices[0], stop)?;
        let series = replay.series;
        let failures = if work.with_failure { during.failures(plan.outlook.failing) } else { Vec::new() };
        let worst = Replay::of(&during, choices[1], stop)?.worst_of(&failures, progress)?;

        let mut intervals = Vec::new();
        for (place, (interval, peak)) in series.whole().iter().zip(replay.peaks()?).enumerate() {
            let time = series.times()[*interval];
            intervals.push(WorkWindow {
                start: plan.measurements.zone.seconds_since_a_monday(time).rem_euclid(WEEK),
                seconds: series.step(),
                peak: peak.utilization,
                worst_failure: worst.get(place).copied(),
                cut_off: BitRate(peak.cut_off),
                worst_at: time,
            });
        }
        let safest = safest(&intervals, series.step().clamp(SHORTEST_SLOT, WEEK), work.seconds);
        Ok(Self { cutting_failures: replay.cutting(&failures), intervals, safest, failures })
    }
}

fn safest(intervals: &[WorkWindow], slot_seconds: i64, seconds: i64) -> Vec<WorkWindow> {
    let slots_in = |seconds: i64| (seconds as usize).div_ceil(slot_seconds as usize);
    let mut week: Vec<Option<WorkWindow>> = vec![None; slots_in(WEEK)];
    for interval in intervals {
        let slot = &mut week[(interval.start / slot_seconds) as usize];
        *slot = Some(slot.map_or(*interval, |earlier| earlier.joined(interval)));
    }
    let starting_at = |first: usize| {
        let mut later = (1..slots_in(seconds)).map(|offset| week[(first + offset) % week.len()].as_ref());
        later.try_fold(WorkWindow { seconds, ..week[first]? }, |window, slot| Some(window.joined(slot?)))
    };
    let mut windows: Vec<WorkWindow> = (0..week.len()).filter_map(starting_at).collect();
    windows.sort_by(|a, b| a.risk().total_cmp(&b.risk()).then(a.cut_off.0.total_cmp(&b.cut_off.0)));

    let mut chosen: Vec<WorkWindow> = Vec::new();
    for window in windows {
        if chosen.len() < MOST_WINDOWS && !chosen.iter().any(|better| better.overlaps(&window)) {
            chosen.push(window);
        }
    }
    chosen
}
