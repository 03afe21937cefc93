//! One thread's search: a state, the best changes so far, and the small acts that `anneal` and `polish` are made of.

use super::arena::{Lever, Move, MoveGroup};
use super::attempt::{Attempt, CHANGES_FOR_SAFETY, Preference};
use super::draw::MoveDrawer;
use super::guards::Guards;
use super::order::{FEW_CHANGES, Orderer};
use super::rating::{Rater, Rating};
use super::state::{Bookmark, TuningState};
use crate::cancel::Stop;
use rand::seq::IndexedRandom;
use std::collections::BTreeSet;

/// So many changes are tried for the one that is missed least.
const DROPS_TRIED: usize = 8;

pub(super) struct Climber<'a> {
    pub(super) state: TuningState<'a>,
    pub(super) best: Attempt,
    pub(super) preference: Preference,
    pub(super) drawer: MoveDrawer,
    pub(super) rater: Rater<'a>,
    /// Of the state as it was last committed.
    pub(super) rating: Rating,
    /// What each change adds to the energy.
    pub(super) price: f64,
    pub(super) guards: &'a Guards,
    /// The levers of changes for which no safe order was found. Other values for them seldom have one.
    unsafe_sets: BTreeSet<Vec<Lever>>,
}

/// What a move must keep to, besides the guards.
#[derive(Clone, Copy)]
pub(super) struct MoveTerms {
    /// It must end below this.
    pub(super) energy: f64,
    pub(super) changes: usize,
    pub(super) figure: f64,
}

impl<'a> Climber<'a> {
    pub(super) fn new(mut state: TuningState<'a>, guards: &'a Guards, preference: Preference, seed: u64) -> Self {
        let rater = Rater::plain(state.arena, 5);
        let rating = state.rating(rater);
        let best = Attempt::of(&mut state);
        Self {
            state,
            best,
            preference,
            drawer: MoveDrawer::new(seed),
            rater,
            rating,
            price: 0.0,
            guards,
            unsafe_sets: BTreeSet::new(),
        }
    }

    pub(super) fn changes(&self) -> usize {
        self.state.changed().len()
    }

    pub(super) fn has_enough(&self) -> bool {
        self.best.figure <= self.preference.enough
    }

    /// Once a set of changes is enough, only a smaller one is of use, or one that is safer.
    pub(super) fn limit(&self) -> usize {
        let changes = self.best.moves.len();
        match self.has_enough() {
            true if self.best.is_unsafe => (changes + CHANGES_FOR_SAFETY).min(self.preference.max_changes),
            true => changes.saturating_sub(1),
            false => self.preference.max_changes,
        }
    }

    /// For a move that is to end below `energy`.
    pub(super) fn terms(&self, energy: f64) -> MoveTerms {
        MoveTerms { energy, changes: self.limit(), figure: f64::INFINITY }
    }

    pub(super) fn energy(&self, rating: &Rating) -> f64 {
        rating.energy + self.price * self.changes() as f64
    }

    pub(super) fn rerate(&mut self) {
        self.rating = self.state.rating(self.rater);
    }

    /// Rates the state in the failures that now matter. It commits.
    pub(super) fn review(&mut self) {
        self.state.watch_the_worst();
        self.rerate();
    }

    pub(super) fn restart_from(&mut self, moves: &[Move]) {
        self.state.reset_to(moves);
        for situation in &mut self.state.situations {
            situation.forget_emphasis(self.rater.arena);
        }
        self.review();
    }

    pub(super) fn return_to_best(&mut self) {
        self.restart_from(&self.best.moves.clone());
    }

    /// Drops its best changes if they are more.
    pub(super) fn limit_to(&mut self, max_changes: usize) {
        self.preference.max_changes = max_changes;
        if self.best.moves.len() > max_changes {
            self.restart_from(&[]);
            self.best = Attempt::of(&mut self.state);
        }
    }

    /// The state's rating, if it keeps to the terms and the guards. Those held at `start`.
    pub(super) fn rating_within(&mut self, terms: MoveTerms, start: &Bookmark) -> Option<Rating> {
        let rating = self.state.rating(self.rater);
        let is_within =
            self.energy(&rating) < terms.energy && self.changes() <= terms.changes && rating.figure <= terms.figure;
        (is_within && self.guards.hold(&mut self.state, &rating, start)).then_some(rating)
    }

    /// Keeps what was done since `start`, which has this rating. Without one it is taken back.
    pub(super) fn settle(&mut self, start: &Bookmark, rating: Option<Rating>) -> bool {
        match rating {
            Some(rating) => {
                self.state.commit();
                self.rating = rating;
            }
            None => self.state.go_back(start),
        }
        rating.is_some()
    }

    /// Makes the best of the groups that keep to the terms, and gives the rating with it.
    pub(super) fn make_best(&mut self, groups: &[MoveGroup], mut terms: MoveTerms, start: &Bookmark) -> Option<Rating> {
        let here = self.state.bookmark();
        let mut best = None;
        for (place, group) in groups.iter().enumerate() {
            if self.state.changes_after(group) > terms.changes {
                continue;
            }
            self.state.make(group);
            if let Some(rating) = self.rating_within(terms, start) {
                if place + 1 == groups.len() {
                    return Some(rating);
                }
                terms.energy = self.energy(&rating);
                best = Some((group, rating));
            }
            self.state.go_back(&here);
        }
        let (group, rating) = best?;
        self.state.make(group);
        Some(rating)
    }

    /// Takes back the change that is missed least, of a few that are not `spared`.
    pub(super) fn drop_least_missed(&mut self, spared: &[Lever], start: &Bookmark) -> Option<Rating> {
        let drawn = self.state.changed().sample(&mut self.drawer.random, DROPS_TRIED);
        let groups: Vec<MoveGroup> =
            drawn.filter(|lever| !spared.contains(lever)).map(|lever| self.rater.arena.reverting(*lever)).collect();
        self.make_best(&groups, MoveTerms { changes: usize::MAX, ..self.terms(f64::INFINITY) }, start)
    }

    /// Notes the state if it is the best so far.
    pub(super) fn record(&mut self) {
        if !self.preference.admits(self.rating.figure, self.changes(), &self.best) {
            return;
        }
        let mut attempt = Attempt::of(&mut self.state);
        // A failure that was not watched may have become the worst.
        if self.preference.prefers(&attempt, &self.best) && !self.state.arena.failures.is_empty() {
            self.review();
            attempt = Attempt::of(&mut self.state);
        }
        if self.preference.prefers(&attempt, &self.best) {
            attempt.is_unsafe = !self.has_safe_order(&attempt.moves);
        }
        if self.preference.prefers(&attempt, &self.best) {
            self.best = attempt;
        }
    }

    /// `moves` are the state's. It is true of many changes too, for which finding out would take too long. It commits.
    pub(super) fn has_safe_order(&mut self, moves: &[Move]) -> bool {
        if !(2..=FEW_CHANGES).contains(&moves.len()) {
            return true;
        }
        let key = self.state.changed().to_vec();
        if self.unsafe_sets.contains(&key) {
            return false;
        }
        let is_safe = Orderer::new(&mut self.state, moves, &|| true).safe().is_some();
        self.state.reset_to(moves);
        if !is_safe {
            self.unsafe_sets.insert(key);
        }
        is_safe
    }

    /// Makes all of the groups, if the limits allow that.
    pub(super) fn adopt(&mut self, groups: &[MoveGroup]) {
        let start = self.state.bookmark();
        let rating = self.make_best(&[groups.concat()], self.terms(f64::INFINITY), &start);
        self.settle(&start, rating);
        self.review();
        self.record();
    }

    /// Makes the best move of many draws, if one keeps to the terms. Tells whether it did.
    pub(super) fn add_best(&mut self, draws: usize, mut terms: MoveTerms, hurry: Stop) -> bool {
        let start = self.state.bookmark();
        let mut best = None;
        for _ in (0..draws).take_while(|_| !hurry()) {
            for group in self.drawer.relieving(&mut self.state, self.rater, &self.rating) {
                if let Some(rating) = self.make_best(std::slice::from_ref(&group), terms, &start) {
                    terms.energy = self.energy(&rating);
                    best = Some(group);
                    self.state.go_back(&start);
                }
            }
        }
        if let Some(group) = &best {
            self.state.make(group);
            self.review();
        }
        best.is_some()
    }
}
