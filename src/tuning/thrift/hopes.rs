//! An estimate by which most bad moves are given up after a few situations.

use super::pricing::{LinePrices, Needs};
use crate::tuning::state::TuningState;

/// What a move may yet turn out to do, judging by the situations that it has been made in.
pub(super) struct Hopes<'a> {
    old: &'a Needs,
    /// By channel, the most that its need has fallen in any of them.
    relief: Vec<f64>,
    /// By situation.
    is_made: Vec<bool>,
}

impl<'a> Hopes<'a> {
    pub(super) fn new(old: &'a Needs, situations: usize) -> Self {
        Self { old, relief: vec![0.0; old.capacity.len()], is_made: vec![false; situations] }
    }

    /// `former` is the situation's flow before the move.
    pub(super) fn note(&mut self, state: &TuningState, place: usize, former: &[f64], prices: &LinePrices) {
        let situation = &state.situations[place];
        let limit = prices.limit(situation.failure.is_some());
        for channel in state.arena.network.graph.channels() {
            let fall = state.arena.load(former, channel) - state.arena.load(situation.flows.flow(), channel);
            self.relief[channel] = self.relief[channel].max(fall / limit);
        }
        self.is_made[place] = true;
    }

    /// The needs if every other situation gains as much as the luckiest so far. That is likely, but no bound.
    pub(super) fn at_best(&self, so_far: &Needs) -> Needs {
        let mut needs = so_far.clone();
        for (channel, need) in
            needs.capacity.iter_mut().enumerate().filter(|(channel, _)| !self.is_made[self.old.cause[*channel]])
        {
            *need = need.max(self.old.capacity[channel] - self.relief[channel]);
        }
        needs
    }
}
