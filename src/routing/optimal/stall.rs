//! Tells a search that is slow from one that has stopped getting anywhere.

/// A round makes progress if it brings the gap under this share of the gap at the last progress.
const PROGRESS: f64 = 0.95;
/// Generous, since giving up leaves the requested gap unproven.
const MOST_IDLE_ROUNDS: usize = 300;
/// Most searches end within this many rounds.
const USUAL_ROUNDS: usize = 40;

pub(super) struct StallDetector {
    gap_at_last_progress: f64,
    idle_rounds: usize,
    rounds: usize,
}

impl StallDetector {
    pub(super) fn new() -> Self {
        Self { gap_at_last_progress: f64::INFINITY, idle_rounds: 0, rounds: 0 }
    }

    /// `gap` is the round's distance from the bound.
    pub(super) fn record_round(&mut self, gap: f64) {
        self.rounds += 1;
        if gap < PROGRESS * self.gap_at_last_progress {
            self.gap_at_last_progress = gap;
            self.idle_rounds = 0;
        } else {
            self.idle_rounds += 1;
        }
    }

    pub(super) fn rounds(&self) -> usize {
        self.rounds
    }

    pub(super) fn has_stalled(&self) -> bool {
        self.idle_rounds > MOST_IDLE_ROUNDS
    }

    pub(super) fn is_slow(&self) -> bool {
        self.rounds > USUAL_ROUNDS
    }
}
