//! Changes as numbered steps, each with its way back and the figures after it.

use super::arena::{Arena, Move};
use super::guards::Guards;
use super::order::Orderer;
use super::rating::Rater;
use super::state::TuningState;
use super::{TuningError, TuningRequest};
use crate::analysis::{Router, RoutingChoice, Sweep};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Adjustment, Aim, Edit, Plan, TuningEdit};
use crate::units::Seconds;
use std::time::{Duration, Instant};

/// The longest that a safe order is sought for changes that were made by hand.
const ORDERING_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct StepFigures {
    pub(crate) peak: f64,
    /// Only if that is the aim, as is the next.
    pub(crate) worst_failure: Option<f64>,
    /// `None` in overload too.
    pub(crate) delay: Option<Seconds>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RolloutStep {
    pub(crate) change: Adjustment,
    pub(crate) rollback: Adjustment,
    /// With all steps up to this one.
    pub(crate) after: StepFigures,
    /// No channel is then above the rollout's safe peak.
    pub(crate) is_safe: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rollout {
    pub(crate) before: StepFigures,
    pub(crate) steps: Vec<RolloutStep>,
    /// The greater of the peak before and the target.
    pub(crate) safe_peak: f64,
}

impl Plan {
    /// As it is, if the changes name what is gone.
    pub(crate) fn adjusted(&self, changes: &[Adjustment]) -> Self {
        self.edited(TuningEdit::Adjust(changes.to_vec()).into()).unwrap_or_else(|_| self.clone())
    }
}

impl StepFigures {
    /// A utilization, or a delay in seconds.
    pub(crate) fn of_aim(&self, aim: Aim) -> Option<f64> {
        match aim {
            Aim::Peak => Some(self.peak),
            Aim::WorstFailure => self.worst_failure,
            Aim::Delay => self.delay.map(|delay| delay.0),
        }
    }

    /// The search's own figures are exact unless the model ties the delay or the acknowledgements to more than bits.
    fn of(state: &mut TuningState, stop: Stop) -> Result<Self, Cancelled> {
        check(stop)?;
        let arena = state.arena;
        let aim = arena.request.aim;
        let rating = state.rating(Rater::plain(arena, 0));
        let has_exact_delay = arena.plan.has_provable_delay() && rating.peak <= arena.cap();
        if !arena.plan.has_provable_peak() || (aim == Aim::Delay && !has_exact_delay) {
            let changes: Vec<Adjustment> = state.moves().iter().map(|made| arena.adjustment(made)).collect();
            let mut figures = Self::afresh(&arena.plan.adjusted(&changes), aim, stop)?;
            for other in &arena.matrices[1..] {
                let other = Self::afresh(&other.plan.adjusted(&changes), aim, stop)?;
                figures.peak = figures.peak.max(other.peak);
                figures.worst_failure =
                    figures.worst_failure.zip(other.worst_failure).map(|(own, other)| own.max(other));
            }
            return Ok(figures);
        }
        let carried = arena.demands().carried;
        Ok(Self {
            peak: rating.intact_peak,
            worst_failure: (!arena.failures.is_empty()).then(|| state.worst_failure()),
            delay: (aim == Aim::Delay && carried > 0.0)
                .then(|| Seconds(arena.objective.constant + rating.bit_seconds / carried)),
        })
    }

    fn afresh(plan: &Plan, aim: Aim, stop: Stop) -> Result<Self, Cancelled> {
        let choice = RoutingChoice::in_force(plan);
        let performance = Router::default().route_plan(plan, choice, stop)?;
        let sweep = (aim == Aim::WorstFailure).then(|| Sweep::of(plan, choice, stop, &|_| ())).transpose()?;
        Ok(Self {
            peak: performance.peak(),
            worst_failure: sweep.and_then(|sweep| Some(sweep.cases.first()?.peak)),
            delay: performance.mean_delay().filter(|_| aim == Aim::Delay),
        })
    }
}

impl Rollout {
    /// The changes that the routers still lack. They keep the order in which they were made, as far as that is safe.
    pub(crate) fn pending(plan: &Plan, stop: Stop) -> Result<Self, TuningError> {
        let mut on_routers = plan.rolled_back();
        if on_routers.policy.optimizes() {
            on_routers.policy = Default::default();
        }
        Self::in_safe_order(&on_routers, &plan.pending(), plan.chosen_aim(), ORDERING_TIME, stop)
    }

    /// `changes` to the plan, as near to their order as is safe. `time` is the longest that an order is sought.
    pub(crate) fn in_safe_order(
        plan: &Plan,
        changes: &[Adjustment],
        aim: Aim,
        time: Duration,
        stop: Stop,
    ) -> Result<Self, TuningError> {
        let request = TuningRequest { until: None, symmetric: false, ..TuningRequest::of(plan, aim) };
        let arena = Arena::of(plan, &[], request)?;
        let moves: Vec<Move> = changes.iter().filter_map(|change| arena.move_of(change)).collect();
        let mut state = TuningState::new(&arena, stop)?;
        let started = Instant::now();
        let hurry = || stop() || started.elapsed() > time;
        let order = Orderer::new(&mut state, &moves, &hurry).safe().unwrap_or(moves);
        let mut rollout = Self::of(&mut state, &order, stop)?;
        if request.all_intervals {
            rollout.check_on_all_intervals(plan, request, stop)?;
        }
        Ok(rollout)
    }

    /// `state` must have no changes, and is left with all of `moves`.
    pub(super) fn of(state: &mut TuningState, moves: &[Move], stop: Stop) -> Result<Self, Cancelled> {
        let arena = state.arena;
        let before = StepFigures::of(state, stop)?;
        let safe_peak = arena.safe_peak(before.peak);
        let mut steps = Vec::new();
        for made in moves {
            state.make(std::slice::from_ref(made));
            state.commit();
            let after = StepFigures::of(state, stop)?;
            let change = arena.adjustment(made);
            let rollback = arena.plan.present(&change).unwrap_or_else(|| change.clone());
            steps.push(RolloutStep { change, rollback, after, is_safe: after.peak <= safe_peak });
        }
        Ok(Self { before, steps, safe_peak })
    }

    /// Drops the last steps if they do harm, which they can where the search's model is simpler than the plan's.
    pub(super) fn end_at_best(&mut self, arena: &Arena, guards: &Guards) {
        let aim = arena.request.aim;
        // Getting under the cap may cost delay.
        if aim == Aim::Delay && self.before.peak > arena.cap() {
            return;
        }
        let link = |step: &RolloutStep| if let Adjustment::Weight(at, _) = step.change { Some(at.link) } else { None };
        let parts_twins = |count: usize| {
            let around = self.steps.get(count.wrapping_sub(1)..count + 1).unwrap_or_default();
            arena.request.symmetric
                && matches!(around, [last, next] if link(last).is_some() && link(last) == link(next))
        };
        let figure = |count: usize| {
            let figures = self.figures_after(count);
            let with_intact = if aim == Aim::WorstFailure { figures.peak } else { 0.0 };
            figures.of_aim(aim).unwrap_or(f64::INFINITY).max(with_intact)
        };
        let mut best = self.steps.len();
        for count in (0..self.steps.len()).rev().filter(|count| !parts_twins(*count)) {
            // A later step may take back a detour that an earlier one causes.
            let may_end = || guards.spare(arena, &arena.plan.adjusted(&self.changes()[..count]));
            if figure(count) < figure(best) * (1.0 - 1e-6) && may_end() {
                best = count;
            }
        }
        self.steps.truncate(best);
    }

    /// With the first `steps`.
    pub(crate) fn figures_after(&self, steps: usize) -> StepFigures {
        self.steps[..steps.min(self.steps.len())].last().map_or(self.before, |step| step.after)
    }

    pub(crate) fn after(&self) -> StepFigures {
        self.figures_after(usize::MAX)
    }

    pub(crate) fn changes(&self) -> Vec<Adjustment> {
        self.steps.iter().map(|step| step.change.clone()).collect()
    }

    pub(crate) fn accept(&self) -> Edit {
        TuningEdit::Adjust(self.changes()).into()
    }
}
