//! Simulated annealing on the set of changes, within the limit on their number.
//!
//! Two things keep it from freezing. The soft peak starts blunt, so that load is first spread widely. And a channel that
//! stays at the peak gains emphasis, as a Lagrange multiplier would, until relieving it is worth upsetting others.

use super::arena::Lever;
use super::climber::{Climber, MoveTerms};

use super::rating::{Rater, Rating, Sharpness};
use super::state::Bookmark;
use crate::cancel::Stop;
use crate::plan::Aim;
use rand::{RngExt, seq::IndexedRandom};

// Each pair is for the start of a round and for its end.
/// At 0.001, a step that raises the soft peak by 0.1 % is taken one time in three.
const TEMPERATURE: [f64; 2] = [0.0008, 0.0003];
/// This over the limit on changes is added. Where they are few, each counts for much, and must still be given up.
const SCARCITY_TEMPERATURE: [f64; 2] = [0.1, 0.01];
/// The temperature is divided by this power of the fineness.
const FINENESS_POWER: [f64; 2] = [1.0, 1.3];
/// What each change adds to the energy, as a share of the temperature.
const PRICE: f64 = 0.05;

/// The emphasis changes after each batch of steps. The schedule moves on after so many batches.
const STEPS_IN_A_BATCH: usize = 40;
const BATCHES: usize = 4;
/// The chances of a step that replaces and of one that retunes: at the limit on changes, and below it.
const CHANCES_WHEN_FULL: [f64; 2] = [0.1, 0.35];
const CHANCES: [f64; 2] = [0.002, 0.08];

/// How hard a round presses on the busiest channels.
struct Temper {
    /// The soft peak's p at the start and at the end, which is rounded down to a power of 2.
    exponent: [f64; 2],
    emphasis_pace: f64,
}

/// Any number of weights can level many channels closely, and a quick emphasis would keep upsetting that.
const FOR_MANY_WEIGHTS: Temper = Temper { exponent: [8.0, 180.0], emphasis_pace: 0.25 };
const USUAL: Temper = Temper { exponent: [8.0, 90.0], emphasis_pace: 0.45 };

#[derive(Clone, Copy)]
enum StepKind {
    /// One more change, and if that is too many, one less.
    Add,
    /// Another value for one.
    Retune,
    /// One less, and another if that helps.
    Replace,
}

impl Climber<'_> {
    /// Cools from the present state. `progress` tells the share that is done, from the work and the number of changes.
    pub(super) fn anneal(&mut self, progress: &dyn Fn(u64, usize) -> f64, hurry: Stop) {
        let first_work = self.state.work();
        while self.limit() > 0 && !hurry() {
            let share = progress(self.state.work() - first_work, self.best.moves.len());
            if share >= 1.0 {
                return;
            }
            let temperature = self.follow_schedule(share);
            for _ in 0..BATCHES {
                self.run_batch(temperature, hurry);
                self.emphasize();
            }
        }
    }

    fn temper(&self) -> Temper {
        if self.limit() > 30 && self.state.changed_tunnels() == 0 { FOR_MANY_WEIGHTS } else { USUAL }
    }

    /// Many tunnels move small demands, and level the busy channels finely.
    fn fineness(&self) -> f64 {
        1.0 + self.state.changed_tunnels() as f64 / 10.0
    }

    /// Sets all that changes in the course of a round. Returns the temperature, in units of energy.
    fn follow_schedule(&mut self, share: f64) -> f64 {
        let between = |[first, last]: [f64; 2]| first * (last / first).powf(share);
        // Changes move the mean delay about a tenth as much as the peak.
        let of_aim = if self.rater.arena.request.aim == Aim::Delay { 0.1 } else { 1.0 };
        let with_scarcity = between(TEMPERATURE) + between(SCARCITY_TEMPERATURE) / self.limit() as f64;
        let temperature = of_aim * with_scarcity / self.fineness().powf(between(FINENESS_POWER));
        let exponent = between(self.temper().exponent) * self.fineness().sqrt();
        self.rater = Rater { sharpness: Sharpness::new(exponent.log2() as u32), heeds_emphasis: true, ..self.rater };
        self.price = (PRICE * temperature).max(self.preference.least_gain);
        self.review();
        temperature
    }

    fn emphasize(&mut self) {
        let arena = self.rater.arena;
        if arena.request.aim != Aim::Delay {
            let fineness = self.fineness();
            let pace = self.temper().emphasis_pace;
            for situation in &mut self.state.situations {
                situation.emphasize(arena, self.rating.figure, fineness, pace);
            }
            self.rerate();
        }
    }

    fn run_batch(&mut self, temperature: f64, hurry: Stop) {
        let mut unrecorded = 0;
        for _ in (0..STEPS_IN_A_BATCH).take_while(|_| !hurry()) {
            self.shed_excess();
            let start = self.state.bookmark();
            let tolerated = self.energy(&self.rating) - temperature * self.drawer.random.random::<f64>().ln();
            let rating = match self.draw_kind() {
                StepKind::Add => self.add(tolerated, &start),
                StepKind::Retune => self.retune(tolerated, &start),
                StepKind::Replace => self.replace(tolerated, &start),
            };
            unrecorded += usize::from(self.settle(&start, rating));
            // Noting many changes takes longer than a step.
            if 32 * unrecorded > self.changes() || self.rating.figure <= self.preference.enough {
                self.record();
                unrecorded = 0;
            }
        }
        self.record();
    }

    /// The limit falls whenever a set of changes is enough.
    fn shed_excess(&mut self) {
        while self.changes() > self.limit() {
            let start = self.state.bookmark();
            let rating = self.drop_least_missed(&[], &start);
            if !self.settle(&start, rating) {
                self.restart_from(&[]);
            }
            self.record();
        }
    }

    fn draw_kind(&mut self) -> StepKind {
        let is_full = self.changes() + usize::from(self.rater.arena.request.symmetric) >= self.limit();
        let [replace, retune] = if is_full { CHANCES_WHEN_FULL } else { CHANCES };
        match self.drawer.random.random::<f64>() {
            chance if chance < replace => StepKind::Replace,
            chance if chance < replace + retune => StepKind::Retune,
            _ => StepKind::Add,
        }
    }

    fn add(&mut self, tolerated: f64, start: &Bookmark) -> Option<Rating> {
        let groups = self.drawer.relieving(&mut self.state, self.rater, &self.rating);
        let terms = self.terms(tolerated);
        let mut rating = self.make_best(&groups, MoveTerms { changes: usize::MAX, ..terms }, start)?;
        if self.changes() <= terms.changes {
            return Some(rating);
        } else if rating.energy >= self.rating.energy {
            return None;
        }
        let added: Vec<Lever> = groups.iter().flatten().map(|made| made.lever()).collect();
        while self.changes() > terms.changes {
            rating = self.drop_least_missed(&added, start)?;
        }
        (self.energy(&rating) < tolerated).then_some(rating)
    }

    fn retune(&mut self, tolerated: f64, start: &Bookmark) -> Option<Rating> {
        let groups = self.drawer.retuning(&mut self.state, self.rater, &self.rating);
        self.make_best(&groups, self.terms(tolerated), start)
    }

    fn replace(&mut self, tolerated: f64, start: &Bookmark) -> Option<Rating> {
        let lever = *self.state.changed().choose(&mut self.drawer.random)?;
        self.state.make(&self.rater.arena.reverting(lever));
        let without = self.state.rating(self.rater);
        let groups = self.drawer.relieving(&mut self.state, self.rater, &without);
        let to_beat = tolerated.min(self.energy(&without));
        self.make_best(&groups, self.terms(to_beat), start).or_else(|| self.rating_within(self.terms(tolerated), start))
    }
}
