//! The greedy first changes, and the last touches to the best ones.

use super::arena::{Move, MoveGroup};
use super::attempt::{Attempt, SAME};
use super::climber::{Climber, MoveTerms};
use super::rating::Rater;
use crate::cancel::Stop;

/// So many changes are found greedily, for a first answer.
const FIRST_CHANGES: usize = 5;
/// A greedy change is the best of so many draws.
const DRAWS: usize = 100;
/// A change that leaves the peak as it is must take this much off the soft peak: 2 % off the sum of the eighth powers.
const WORTHWHILE_RELIEF: f64 = 0.0025;

/// The same flows may differ by this share once traffic has been moved and moved back.
const ROUNDING: f64 = 1e-14;

/// At p = 8, a failure under this share of the worst counts for less than a change must gain.
const RELIEVED_FROM: f64 = 0.6;

impl Climber<'_> {
    pub(super) fn start_greedily(&mut self, hurry: Stop) {
        for _ in 0..FIRST_CHANGES {
            let terms = self.terms(self.rating.energy - self.preference.least_gain);
            if self.has_enough() || !self.add_best(DRAWS, terms, hurry) {
                return;
            }
            self.record();
        }
    }

    /// Takes back each of the best changes that gains too little, and then each waypoint that gains nothing.
    pub(super) fn prune(&mut self, hurry: Stop) {
        self.return_to_best();
        for lever in self.state.changed().to_vec().into_iter().take_while(|_| !hurry()) {
            let most = self.preference.enough.max(self.best.figure * (1.0 + self.preference.least_gain));
            self.simplify(self.rater.arena.reverting(lever), f64::INFINITY, most);
        }
        for made in self.best.moves.clone().into_iter().take_while(|_| !hurry()) {
            let Move::Tunnel(ends, via) = made else { continue };
            for place in (0..via.len()).rev() {
                let mut fewer = self.state.waypoints(ends).to_vec();
                if fewer.len() > 1 && place < fewer.len() {
                    fewer.remove(place);
                    let energy = self.energy(&self.rating) + SAME;
                    self.simplify(vec![Move::Tunnel(ends, fewer)], energy, self.best.figure);
                }
            }
        }
    }

    /// Makes the moves part of the best changes, if that keeps the energy and the figure within these.
    fn simplify(&mut self, moves: MoveGroup, energy: f64, figure: f64) {
        let start = self.state.bookmark();
        let terms = MoveTerms { energy, changes: usize::MAX, figure: figure * (1.0 + ROUNDING) };
        let rating = self.make_best(&[moves], terms, &start);
        let rating = rating.filter(|_| self.state.worst_failure() <= terms.figure);
        if self.settle(&start, rating) {
            self.review();
            self.take_as_best();
        }
    }

    /// Unless that would lose a safe order, in which case it returns to the best. Tells whether it did.
    fn take_as_best(&mut self) -> bool {
        let mut attempt = Attempt::of(&mut self.state);
        attempt.is_unsafe = !self.has_safe_order(&attempt.moves);
        let is_taken = self.best.is_unsafe || !attempt.is_unsafe;
        if is_taken {
            self.best = attempt;
        } else {
            self.return_to_best();
        }
        is_taken
    }

    /// Where the peak can get no lower, spare changes go to the next busiest channels.
    pub(super) fn relieve(&mut self, hurry: Stop) {
        self.rater = Rater::of_crowding(self.rater.arena);
        self.price = 0.0;
        self.state.watched_from = RELIEVED_FROM;
        self.return_to_best();
        loop {
            let terms = MoveTerms {
                energy: self.rating.energy - WORTHWHILE_RELIEF,
                changes: self.preference.max_changes,
                figure: self.best.figure * (1.0 + SAME),
            };
            // A failure that was not watched may turn out worse.
            if !self.add_best(2 * DRAWS, terms, hurry) || self.rating.figure > terms.figure || !self.take_as_best() {
                return;
            }
        }
    }
}
