//! A set of changes with its figures, and what makes one better than another.

use super::arena::Move;
use super::rating::Rater;
use super::state::TuningState;

/// Figures that differ by less than this share are equal.
pub(super) const SAME: f64 = 1e-9;

/// Changes that have no safe order must be better by this share.
const UNSAFE_HANDICAP: f64 = 0.003;
/// Where both are enough, a safe order is worth so many more changes.
pub(super) const CHANGES_FOR_SAFETY: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct Attempt {
    /// In the order of their levers.
    pub(super) moves: Vec<Move>,
    pub(super) figure: f64,
    /// It tells apart equal figures, by the next busiest channels.
    crowding: f64,
    /// It is known to have no safe order.
    pub(super) is_unsafe: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Preference {
    /// A figure under this is no better than one that just reaches it.
    pub(super) enough: f64,
    /// Each change must lower the figure by this share.
    pub(super) least_gain: f64,
    pub(super) max_changes: usize,
}

impl Attempt {
    pub(super) fn of(state: &mut TuningState) -> Self {
        let rating = state.rating(Rater::of_crowding(state.arena));
        Self { moves: state.moves(), figure: rating.figure, crowding: rating.energy, is_unsafe: false }
    }
}

impl Preference {
    /// Any set that is enough comes before any that is not.
    fn demerit(self, figure: f64, changes: usize) -> f64 {
        let missed = if figure > self.enough { 1e3 + figure.ln() } else { 0.0 };
        missed + self.least_gain * changes as f64
    }

    fn demerit_of(self, attempt: &Attempt) -> f64 {
        let handicap = match attempt.is_unsafe {
            false => 0.0,
            true if attempt.figure <= self.enough => (CHANGES_FOR_SAFETY as f64 + 0.5) * self.least_gain,
            true => UNSAFE_HANDICAP,
        };
        self.demerit(attempt.figure, attempt.moves.len()) + handicap
    }

    /// Whether a set with this figure and so many changes may be as good as `other`.
    pub(super) fn admits(self, figure: f64, changes: usize, other: &Attempt) -> bool {
        changes <= self.max_changes && self.demerit(figure, changes) <= self.demerit_of(other) + SAME
    }

    pub(super) fn prefers(self, new: &Attempt, to: &Attempt) -> bool {
        let lead = self.demerit_of(to) - self.demerit_of(new);
        let is_same_figure = (new.figure - to.figure).abs() <= SAME * to.figure;
        let wins_tie = if is_same_figure { new.crowding < to.crowding - SAME } else { new.figure < to.figure };
        new.moves.len() <= self.max_changes && if lead.abs() <= SAME { wins_tie } else { lead > 0.0 }
    }
}
