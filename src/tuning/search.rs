//! The whole search: a greedy start, the bound, and then rounds of annealing that each take three times as long.
//!
//! Rounds are measured in work and not in time, and there are two climbers on any machine. So a search gives the same
//! answer everywhere, unless the clock hurries a part of it. Each part has its share of the time limit.

use super::arena::{Arena, MoveGroup};
use super::attempt::{Attempt, Preference};
use super::bound::PeakBound;
use super::climber::Climber;
use super::guards::Guards;
use super::order::Orderer;
use super::state::TuningState;
use super::{Rollout, Tuned, TuningError, TuningRequest};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Adjustment, Aim, Plan};
use crate::threads::Pool;
use std::time::Instant;

pub(super) static POOL: Pool = Pool::new();

/// Each round is so many times as long as the one before.
const GROWTH: f64 = 3.0;
const MOST_TO_FIND_AGAIN: usize = 30;
/// Each change must lower a peak by this share. Nearly any change does something for the delay, so that needs more.
const LEAST_GAIN: f64 = 1e-6;
const LEAST_DELAY_GAIN: f64 = 2e-4;

// Shares of the time limit: the most that a part may take, and when annealing and all else must end.
const GREEDY_SHARE: f64 = 0.04;
const BOUND_SHARE: f64 = 0.1;
const PUBLISHING_SHARE: f64 = 0.01;
const POLISHING_SHARE: f64 = 0.02;
const ANNEALING_ENDS: f64 = 0.89;
const ALL_ENDS: f64 = 0.95;

struct TuningSearch<'a> {
    arena: &'a Arena<'a>,
    climbers: [Climber<'a>; 2],
    bound: PeakBound,
    started: Instant,
    /// What is kept back for ordering each change, and for its figures.
    seconds_a_change: f64,
    stop: Stop<'a>,
    so_far: Option<&'a (dyn Fn(Tuned) + Sync)>,
}

impl TuningRequest {
    /// `earlier` are changes to start from, such as the answer for an earlier state of the plan. `so_far` gets each
    /// better answer.
    pub(crate) fn run(
        self,
        plan: &Plan,
        earlier: &[Adjustment],
        stop: Stop,
        so_far: Option<&(dyn Fn(Tuned) + Sync)>,
    ) -> Result<Tuned, TuningError> {
        if self.all_intervals {
            self.run_over_time(plan, earlier, stop, so_far)
        } else {
            self.run_on(plan, &[], earlier, stop, so_far)
        }
    }

    /// The changes must also hold for the `others`, which are the plan with other traffic.
    pub(super) fn run_on(
        self,
        plan: &Plan,
        others: &[Plan],
        earlier: &[Adjustment],
        stop: Stop,
        so_far: Option<&(dyn Fn(Tuned) + Sync)>,
    ) -> Result<Tuned, TuningError> {
        let started = Instant::now();
        POOL.run(|| {
            let arena = Arena::of(plan, others, self)?;
            let mut state = TuningState::new(&arena, stop)?;
            let guards = Guards::of(&state);
            state.watch_the_worst();
            let preference = Preference {
                enough: self.until.filter(|_| self.aim != Aim::Delay).unwrap_or(0.0),
                least_gain: if self.aim == Aim::Delay { LEAST_DELAY_GAIN } else { LEAST_GAIN },
                max_changes: self.max_changes.unwrap_or(usize::MAX),
            };
            let first = Climber::new(state.clone(), &guards, preference, self.seed.wrapping_mul(2));
            let second = Climber::new(state, &guards, preference, self.seed.wrapping_mul(2) + 1);
            let search = TuningSearch {
                arena: &arena,
                climbers: [first, second],
                bound: PeakBound::default(),
                started,
                seconds_a_change: 0.0,
                stop,
                so_far,
            };
            Ok(search.run(earlier)?)
        })
    }
}

impl<'a> TuningSearch<'a> {
    fn run(mut self, earlier: &[Adjustment]) -> Result<Tuned, Cancelled> {
        let request = self.arena.request;
        let has_aim =
            self.arena.demands().carried > 0.0 && (request.aim != Aim::WorstFailure || !self.arena.failures.is_empty());
        let may_change = has_aim && (request.uses_weights() || request.uses_tunnels());
        if may_change {
            self.start_greedily(earlier);
            self.publish()?;
        }
        self.bound = PeakBound::of(self.arena, self.stop, &self.hurry_after(BOUND_SHARE))?;
        self.tighten_bound();
        if may_change {
            self.run_rounds()?;
            self.polish();
        }
        self.answer(1.0)
    }

    fn run_rounds(&mut self) -> Result<(), Cancelled> {
        let mut work = self.first_work();
        let mut last_seconds = 0.0;
        let mut fruitless_rounds = 0;
        while fruitless_rounds < self.patience() && self.seconds_left() > 0.0 {
            if fruitless_rounds == 0 {
                self.publish()?;
            }
            let before = self.best().clone();
            let began = Instant::now();
            // If a longer round would not fit after this one, this one takes all the time.
            let is_last = (GROWTH + GROWTH * GROWTH) * last_seconds > self.seconds_left();
            self.anneal(if is_last { f64::INFINITY } else { work });
            check(self.stop)?;
            last_seconds = began.elapsed().as_secs_f64();
            work *= GROWTH;
            let has_gained =
                self.best().figure < before.figure * (1.0 - LEAST_GAIN) || self.best().moves.len() < before.moves.len();
            fruitless_rounds = if has_gained { 0 } else { fruitless_rounds + 1 };
            self.tighten_bound();
        }
        Ok(())
    }

    /// About what trying each channel's weight once takes. A weight moves more nodes in a larger network, up to a point.
    fn first_work(&self) -> f64 {
        let graph = &self.arena.network.graph;
        (6 * graph.channel_count() * graph.node_count().min(80)).max(1500) as f64
    }

    /// After so many rounds in a row that gain nothing, the search ends.
    fn patience(&self) -> usize {
        let climber = &self.climbers[0];
        match climber.limit() {
            0 => 0,
            // So few changes are soon tried in all ways.
            1 | 2 if climber.has_enough() => 3,
            _ => 5,
        }
    }

    fn publish(&mut self) -> Result<(), Cancelled> {
        self.so_far.map_or(Ok(()), |so_far| self.answer(PUBLISHING_SHARE).map(so_far))
    }

    fn best(&self) -> &Attempt {
        &self.climbers[0].best
    }

    fn reserve(&self) -> f64 {
        self.seconds_a_change * self.best().moves.len() as f64
    }

    /// For annealing.
    fn seconds_left(&self) -> f64 {
        ANNEALING_ENDS * self.arena.request.time_limit.0 - self.reserve() - self.started.elapsed().as_secs_f64()
    }

    /// Is true once this share of the time limit has passed from now, or the limit itself.
    fn hurry_after(&self, share: f64) -> impl Fn() -> bool + Sync + use<'a> {
        let Self { started, stop, .. } = *self;
        let limit = self.arena.request.time_limit.0;
        let end = (started.elapsed().as_secs_f64() + share * limit).min(ALL_ENDS * limit - self.reserve() / 2.0);
        move || stop() || started.elapsed().as_secs_f64() > end
    }

    /// Runs both climbers, and then gives both the better one's best.
    fn on_both(&mut self, work: impl Fn(&mut Climber<'a>, usize) + Sync) {
        let [first, second] = &mut self.climbers;
        rayon::join(|| work(first, 0), || work(second, 1));
        if first.preference.prefers(&second.best, &first.best) {
            first.best = second.best.clone();
        }
        second.best = first.best.clone();
    }

    fn start_greedily(&mut self, earlier: &[Adjustment]) {
        let arena = self.arena;
        let allowed = |change: &Adjustment| arena.allowed(arena.move_of(change)?);
        let earlier: Vec<MoveGroup> = earlier.iter().filter_map(allowed).collect();
        let hurry = self.hurry_after(GREEDY_SHARE);
        self.on_both(|climber, place| {
            if place == 0 && !earlier.is_empty() {
                climber.adopt(&earlier);
            }
            climber.start_greedily(&hurry);
        });
    }

    fn tighten_bound(&mut self) {
        let arena = self.arena;
        if arena.request.aim == Aim::Delay {
            return;
        }
        let hurry = self.hurry_after(BOUND_SHARE);
        let climber = &mut self.climbers[0];
        if !arena.failures.is_empty() {
            climber.return_to_best();
            let peaks = climber.state.sweep();
            // A step's figures take a sweep, and ordering makes it a few times in each situation.
            let sweeps = 1.0 + 2.0 * climber.state.situations.len() as f64 / peaks.len() as f64;
            self.seconds_a_change = sweeps * climber.state.sweep_time().as_secs_f64();
            self.bound.add_failures(arena, &peaks, &hurry);
        }
        self.bound.sharpen_for(arena, climber.best.figure, &hurry);
        let until = arena.request.until.unwrap_or(0.0);
        let is_in_vain = until > 0.0 && self.bound.of_aim() > until;
        for climber in &mut self.climbers {
            climber.preference.enough = until.max(self.bound.met_at());
            if let Some(most) = arena.request.max_changes_in_vain.filter(|_| is_in_vain) {
                climber.limit_to(most);
            }
        }
    }

    /// One climber goes on from the best changes. The other starts afresh, unless they are too many to find again.
    fn anneal(&mut self, work: f64) {
        let began = Instant::now();
        let seconds = self.seconds_left();
        let seconds_a_change = self.seconds_a_change;
        let with_reserve = seconds + self.reserve();
        let progress = |done: u64, changes: usize| {
            let available = with_reserve - seconds_a_change * changes as f64;
            (done as f64 / work).max(began.elapsed().as_secs_f64() / available.max(0.0))
        };
        let stop = self.stop;
        let hurry = || stop() || began.elapsed().as_secs_f64() > seconds;
        self.on_both(|climber, place| {
            if place == 1 && climber.best.moves.len() <= MOST_TO_FIND_AGAIN {
                climber.restart_from(&[]);
            } else {
                climber.return_to_best();
            }
            climber.anneal(&progress, &hurry);
        });
    }

    fn polish(&mut self) {
        let request = self.arena.request;
        // What annealing has left of its time is free too.
        let hurry = self.hurry_after(POLISHING_SHARE + self.seconds_left().max(0.0) / request.time_limit.0);
        let climber = &mut self.climbers[0];
        climber.prune(&hurry);
        let has_met_target = request.until.is_some_and(|until| climber.best.figure <= until);
        if request.aim != Aim::Delay && !has_met_target {
            climber.relieve(&hurry);
        }
    }

    /// Putting the changes in order may take this share of the time limit.
    fn answer(&mut self, share: f64) -> Result<Tuned, Cancelled> {
        let hurry = self.hurry_after(share);
        let Climber { state, best, guards, .. } = &mut self.climbers[0];
        let order = Orderer::new(state, &best.moves, &hurry).best();
        let mut rollout = Rollout::of(state, &order, self.stop)?;
        rollout.end_at_best(self.arena, guards);
        let with_failure = |(bound, failure): (f64, usize)| (bound, self.arena.failures[failure].failure.clone());
        Ok(Tuned {
            request: self.arena.request,
            rollout,
            binding: Vec::new(),
            peak_bound: self.bound.intact,
            worst_failure_bound: self.bound.worst.map(with_failure),
        })
    }
}
