//! Changes that hold in every interval of a series.
//!
//! Few intervals bind: those in which some busy channel has its peak. The search works on those, and its answer is then
//! routed in all. An interval that turns out worse joins them, and the search goes on from where it was.

use super::rollout::StepFigures;
use super::{Rollout, Tuned, TuningError, TuningRequest};
use crate::analysis::{RoutingChoice, is_above_cap};
use crate::cancel::Stop;
use crate::plan::{Adjustment, Aim, Model, Plan, Queueing, TrafficSeries};
use crate::routing::highest;
use crate::timeline::{Replay, Timeline, TimelineError};
use crate::units::Seconds;
use std::time::Instant;

const MOST_ROUNDS: usize = 6;
/// Each search gets this share of the time that is left, and at least a tenth of the limit.
const ROUND_SHARE: f64 = 0.35;
/// The peaks of so many of the busiest channels give the first intervals. Each one slows the search.
const FIRST_CHANNELS: usize = 4;
/// So many join after a check, each from another stretch of time.
const MOST_JOINING: usize = 3;
/// In bits a second. It stands for no traffic, so that a demand has its tunnel in every matrix.
const TRACE: f64 = 1e-9;

/// By whole interval.
struct PeaksOverTime {
    intact: Vec<f64>,
    /// Empty unless failures were asked for, and there are some.
    failed: Vec<f64>,
}

impl From<TimelineError> for TuningError {
    fn from(error: TimelineError) -> Self {
        if error == TimelineError::Stopped { Self::Stopped } else { Self::Timeline(error) }
    }
}

fn largest(values: &[f64]) -> Option<f64> {
    values.iter().copied().reduce(f64::max)
}

impl PeaksOverTime {
    fn of(plan: &Plan, with_failures: bool, stop: Stop) -> Result<Self, TuningError> {
        let replay = Replay::of(plan, RoutingChoice::in_force(plan), stop)?;
        let failures = if with_failures { plan.failures(plan.outlook.failing) } else { Vec::new() };
        Ok(Self {
            intact: replay.peaks()?.iter().map(|peak| peak.utilization).collect(),
            failed: replay.worst_of(&failures, &|_| ())?.iter().map(|peak| peak.utilization).collect(),
        })
    }

    fn put_into(&self, figures: &mut StepFigures) {
        figures.peak = largest(&self.intact).unwrap_or(0.0);
        figures.worst_failure = largest(&self.failed);
    }
}

/// The worst places in `peaks` that are above `level`, one for each run of such places.
fn worse_than(level: f64, peaks: &[f64]) -> Vec<usize> {
    let places: Vec<usize> = (0..peaks.len()).filter(|place| is_above_cap(peaks[*place], level)).collect();
    let worst_of = |run: &[usize]| Some(run[highest(run.iter().map(|place| peaks[*place]))?]);
    let mut worst: Vec<usize> = places.chunk_by(|a, b| a + 1 == *b).filter_map(worst_of).collect();
    worst.sort_by(|a, b| peaks[*b].total_cmp(&peaks[*a]));
    worst.truncate(MOST_JOINING);
    worst
}

fn in_whole_interval(plan: &Plan, series: &TrafficSeries, place: usize) -> Plan {
    Plan { traffic: series.matrix_of(|track| track.bridged(series.whole()[place]).max(TRACE)), ..plan.clone() }
}

impl TuningRequest {
    pub(super) fn run_over_time(
        self,
        plan: &Plan,
        earlier: &[Adjustment],
        stop: Stop,
        so_far: Option<&(dyn Fn(Tuned) + Sync)>,
    ) -> Result<Tuned, TuningError> {
        let started = Instant::now();
        let series = plan.series().ok_or(TimelineError::NoSeries)?;
        let with_failures = self.aim == Aim::WorstFailure;
        let before = PeaksOverTime::of(plan, with_failures, stop)?;
        let mut binding = first_binding(plan, &before, stop)?;
        let mut changes = earlier.to_vec();
        let mut best: Option<Tuned> = None;
        for _ in 0..MOST_ROUNDS {
            let left = self.time_limit.0 - started.elapsed().as_secs_f64();
            let round = Self { time_limit: Seconds((ROUND_SHARE * left).max(0.1 * self.time_limit.0)), ..self };
            let plans: Vec<Plan> = binding.iter().map(|place| in_whole_interval(plan, series, *place)).collect();
            let mut tuned = Tuned { request: self, ..round.run_on(&plans[0], &plans[1..], &changes, stop, None)? };
            tuned.binding = binding.iter().map(|place| series.start_of_whole(*place)).collect();
            changes = tuned.rollout.changes();

            let claimed = tuned.rollout.after();
            let after = PeaksOverTime::of(&plan.adjusted(&changes), with_failures, stop)?;
            let joining = self.joining(plan, claimed, &after);
            tuned.rollout.check_steps(plan, self, [&before, &after], stop)?;
            if best.as_ref().is_none_or(|best| self.is_no_worse(plan, &tuned, best)) {
                if let Some(so_far) = so_far {
                    so_far(tuned.clone());
                }
                best = Some(tuned);
            }
            if joining.is_empty() || started.elapsed().as_secs_f64() > 0.9 * self.time_limit.0 {
                break;
            }
            binding.extend(joining);
        }
        best.ok_or(TuningError::Stopped)
    }

    /// The intervals that are worse than the search knew, and than is good enough.
    fn joining(&self, plan: &Plan, claimed: StepFigures, after: &PeaksOverTime) -> Vec<usize> {
        let enough = self.until.unwrap_or(0.0);
        let intact_limit = if self.aim == Aim::Peak { enough } else { self.cap(plan) };
        let mut joining = worse_than(claimed.peak.max(intact_limit), &after.intact);
        joining.extend(worse_than(claimed.worst_failure.unwrap_or(0.0).max(enough), &after.failed));
        joining.sort_unstable();
        joining.dedup();
        joining
    }

    /// Less is better. For other aims than the peak, going above the cap counts first.
    fn demerits(&self, plan: &Plan, figures: StepFigures) -> [f64; 2] {
        let over_cap = if self.aim == Aim::Peak { 0.0 } else { figures.peak.max(self.cap(plan)) };
        [over_cap, figures.of_aim(self.aim).unwrap_or(f64::INFINITY)]
    }

    fn is_no_worse(&self, plan: &Plan, new: &Tuned, old: &Tuned) -> bool {
        let [new, old] = [new, old].map(|tuned| tuned.rollout.after());
        self.demerits(plan, new) <= self.demerits(plan, old)
    }
}

/// Places among the whole intervals. The busiest comes first, and stands for the plan's own matrix.
fn first_binding(plan: &Plan, before: &PeaksOverTime, stop: Stop) -> Result<Vec<usize>, TuningError> {
    // Only the loads matter, and those are quickest to find in the plainest model.
    let model = Model { queueing: Queueing::Poisson, ..plan.model };
    let plain = Plan { model, classes: Default::default(), switches: Default::default(), ..plan.clone() };
    let timeline = Timeline::of(&plain, RoutingChoice::in_force(plan), stop, &|_| ())?;
    let channels = timeline.ranked_channels().into_iter().take(FIRST_CHANNELS);
    let over_time =
        [&before.intact, &before.failed].into_iter().chain(channels.map(|channel| &timeline.utilizations[channel]));
    let mut binding = Vec::new();
    for place in over_time.filter_map(|values| highest(values.iter().copied())) {
        if !binding.contains(&place) {
            binding.push(place);
        }
    }
    Ok(binding)
}

impl Rollout {
    /// Gives each step the figures of all intervals, for changes that were not searched for in all.
    pub(super) fn check_on_all_intervals(
        &mut self,
        plan: &Plan,
        request: TuningRequest,
        stop: Stop,
    ) -> Result<(), TuningError> {
        let with_failures = request.aim == Aim::WorstFailure;
        let before = PeaksOverTime::of(plan, with_failures, stop)?;
        let after = PeaksOverTime::of(&plan.adjusted(&self.changes()), with_failures, stop)?;
        self.put_peaks(plan, request, [&before, &after], stop)
    }

    /// The same for a search's answer, which is dropped if it turns out to do harm.
    fn check_steps(
        &mut self,
        plan: &Plan,
        request: TuningRequest,
        ends: [&PeaksOverTime; 2],
        stop: Stop,
    ) -> Result<(), TuningError> {
        self.put_peaks(plan, request, ends, stop)?;
        if request.demerits(plan, self.after()) > request.demerits(plan, self.before) {
            self.steps.clear();
        }
        Ok(())
    }

    /// Sweeping all intervals takes long, so the steps between the first and the last get a worst failure only for a
    /// tenth of the time limit.
    fn put_peaks(
        &mut self,
        plan: &Plan,
        request: TuningRequest,
        [before, after]: [&PeaksOverTime; 2],
        stop: Stop,
    ) -> Result<(), TuningError> {
        let started = Instant::now();
        before.put_into(&mut self.before);
        self.safe_peak = request.safe_peak(plan, self.before.peak);
        let changes = self.changes();
        for (made, step) in (1..).zip(&mut self.steps) {
            let has_time = started.elapsed().as_secs_f64() < 0.1 * request.time_limit.0;
            if made == changes.len() {
                after.put_into(&mut step.after);
            } else {
                let with_failures = has_time && !before.failed.is_empty();
                PeaksOverTime::of(&plan.adjusted(&changes[..made]), with_failures, stop)?.put_into(&mut step.after);
            }
            step.is_safe = step.after.peak <= self.safe_peak;
        }
        Ok(())
    }
}
