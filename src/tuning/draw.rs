//! Draws the moves to try, and shares the work between weights and tunnels.

use super::arena::{Ends, Lever, Move, MoveGroup};
use super::heat::{Heat, Trace};
use super::rating::{Rater, Rating};
use super::state::TuningState;
use super::{waypoints, weights};
use crate::routing::Channel;
use rand::{RngExt, SeedableRng, rngs::SmallRng, seq::IndexedRandom};

/// Now and then a weight is tried that no busy channel points to.
const ANY_CHANNEL_CHANCE: f64 = 0.12;

pub(super) struct MoveDrawer {
    pub(super) random: SmallRng,
    /// After the energy and the number of situations that it is for. Most draws leave those as they are.
    heat: Option<((f64, usize), Heat)>,
    /// What weights and tunnels have cost so far.
    work_on_weights: u64,
    work_on_tunnels: u64,
    /// The state's work at the last draw, and whether that drew a weight.
    last: (u64, bool),
}

impl MoveDrawer {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            random: SmallRng::seed_from_u64(seed),
            heat: None,
            work_on_weights: 0,
            work_on_tunnels: 0,
            last: (0, false),
        }
    }

    /// Weights get half of the work at first. The more tunnels there are, the more of them a new weight upsets.
    fn is_turn_of_weights(&mut self, state: &TuningState) -> bool {
        let request = &state.arena.request;
        let (work, was_weight) = self.last;
        let spent = state.work() - work;
        if was_weight {
            self.work_on_weights += spent * (1 + state.changed_tunnels() as u64 / 10);
        } else {
            self.work_on_tunnels += spent;
        }
        let is_weight =
            request.uses_weights() && (self.work_on_weights <= self.work_on_tunnels || !request.uses_tunnels());
        self.last = (state.work(), is_weight);
        is_weight
    }

    /// Moves that would relieve a busy channel. There may be none. `rating` is the state's.
    pub(super) fn relieving(&mut self, state: &mut TuningState, rater: Rater, rating: &Rating) -> Vec<MoveGroup> {
        let arena = state.arena;
        let is_weight = self.is_turn_of_weights(state);
        state.count_pass(16);
        let Some(trace) = self.trace(state, rater, rating) else { return Vec::new() };
        let random = &mut self.random;
        let moves = if !is_weight {
            let demand = trace.demand(state, random).filter(|ends| arena.may_tunnel(*ends));
            let reroute = |ends: Ends| waypoints::rerouting(state, (rater, rating), trace.situation, ends, random);
            demand.map(reroute).unwrap_or_default()
        } else if random.random_bool(ANY_CHANNEL_CHANCE) {
            let any = Channel(random.random_range(0..arena.network.graph.channel_count() as u32));
            Vec::from_iter(weights::nudging(state, any, random))
        } else {
            Vec::from_iter(weights::diverting(state, &trace, random))
        };
        let mut groups = allowed(state, moves);
        // Most moves fail even where they were meant to help, and one situation is quicker to try than all.
        if state.situations.len() > 2 {
            groups.retain(|group| state.would_help(trace.situation, group, rater));
        }
        groups
    }

    fn trace(&mut self, state: &mut TuningState, rater: Rater, rating: &Rating) -> Option<Trace> {
        let basis = (rating.energy, state.situations.len());
        let known = self.heat.take().filter(|(known, _)| *known == basis);
        let (_, heat) = self.heat.insert(known.unwrap_or_else(|| (basis, Heat::of(state, rater, rating))));
        heat.trace(state, &mut self.random)
    }

    /// Other values for one of the changes that were made.
    pub(super) fn retuning(&mut self, state: &mut TuningState, rater: Rater, rating: &Rating) -> Vec<MoveGroup> {
        state.count_pass(16);
        let random = &mut self.random;
        let moves = match state.changed().choose(random).copied() {
            Some(Lever::Weight(channel)) => Vec::from_iter(weights::nudging(state, channel, random)),
            Some(Lever::Tunnel(ends)) => {
                let situation = random.random_range(0..state.situations.len());
                waypoints::rerouting(state, (rater, rating), situation, ends, random)
            }
            None => Vec::new(),
        };
        allowed(state, moves)
    }
}

fn allowed(state: &TuningState, moves: Vec<Move>) -> Vec<MoveGroup> {
    let is_new = |drawn: &Move| *drawn != state.value(drawn.lever());
    moves.into_iter().filter(is_new).filter_map(|drawn| state.arena.allowed(drawn)).collect()
}
