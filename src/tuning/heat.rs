//! Draws the traffic that is worth moving: a busy channel, and then the way of one bit that crosses it.
//!
//! The search is link-guided, as that of Gay, Hartert and Vissicchio is. The demand is found by walking upstream at
//! random, in proportion to the flows, so no table of all pairs by all links is needed.

use super::arena::Ends;
use super::rating::{Rater, Rating};
use super::state::TuningState;
use crate::routing::{Channel, LiveFlows, Network, Node};
use rand::{RngExt, rngs::SmallRng};

/// A draw among items that arrive one by one, each in proportion to its weight.
pub(super) struct Raffle<T> {
    total: f64,
    tickets: Vec<(f64, T)>,
}

impl<T> Default for Raffle<T> {
    fn default() -> Self {
        Self { total: 0.0, tickets: Vec::new() }
    }
}

impl<T: Copy> Raffle<T> {
    pub(super) fn add(&mut self, item: T, weight: f64) {
        if weight > 0.0 {
            self.total += weight;
            self.tickets.push((self.total, item));
        }
    }

    pub(super) fn draw(&self, random: &mut SmallRng) -> Option<T> {
        let drawn = self.total * random.random::<f64>();
        self.tickets.get(self.tickets.partition_point(|(sum, _)| *sum <= drawn)).map(|(_, item)| *item)
    }
}

/// The channels of all situations, by their need of relief.
pub(super) struct Heat(Raffle<(usize, Channel)>);

/// The way of one bit from where it began to follow the weights to a busy channel.
pub(super) struct Trace {
    /// Its place among the state's.
    pub(super) situation: usize,
    pub(super) from: Node,
    pub(super) to: Node,
    pub(super) busy: Channel,
    /// From the busy channel back to the first.
    pub(super) upstream: Vec<Channel>,
}

impl Heat {
    pub(super) fn of(state: &mut TuningState, rater: Rater, rating: &Rating) -> Self {
        let arena = state.arena;
        let mut raffle = Raffle::default();
        for place in 0..state.situations.len() {
            state.count_pass(8);

            for channel in arena.network.graph.channels() {
                raffle.add((place, channel), rater.heat(rating, &state.situations[place], channel));
            }
        }
        Self(raffle)
    }

    /// `None` if the channel that was drawn has only traffic on routes of the plan.
    pub(super) fn trace(&self, state: &TuningState, random: &mut SmallRng) -> Option<Trace> {
        let network = &state.arena.network;
        let (situation, mut busy) = self.0.draw(random)?;
        let flows = &state.situations[situation].flows;
        let answering = state.arena.objective.ack_ratio * flows.flow()[busy.reverse()];
        if answering > 0.0 && random.random::<f64>() * (answering + flows.flow()[busy]) < answering {
            busy = busy.reverse();
        }
        let mut node = network.graph.tail(busy);
        let mut destinations = Raffle::default();
        for to in network.graph.nodes().filter(|to| flows.is_on_the_way(busy, *to)) {
            destinations.add(to, flows.through(node, to));
        }
        let to = destinations.draw(random)?;
        let mut upstream = vec![busy];
        while let Some(entry) = way_in(network, flows, node, to, random) {
            upstream.push(entry);
            node = network.graph.tail(entry);
        }
        Some(Trace { situation, from: node, to, busy, upstream })
    }
}

/// The channel by which a bit for `to` came to `node`. `None` if it started there.
fn way_in(network: &Network, flows: &LiveFlows, node: Node, to: Node, random: &mut SmallRng) -> Option<Channel> {
    let mut left = flows.through(node, to) * random.random::<f64>();
    let mut hops = Vec::new();
    for &(exit, neighbour) in network.graph.exits(node) {
        let entry = exit.reverse();
        if flows.is_on_the_way(entry, to) {
            flows.next_hops(neighbour, to, &mut hops);
            let share = hops.iter().find(|hop| hop.exit == entry).map_or(0.0, |hop| hop.share);
            left -= share * flows.through(neighbour, to);
            if left < 0.0 {
                return Some(entry);
            }
        }
    }
    None
}

impl Trace {
    /// The demand that the bit belongs to: the one between its ends, or one whose tunnel has that leg.
    pub(super) fn demand(&self, state: &TuningState, random: &mut SmallRng) -> Option<Ends> {
        let direct = (self.from, self.to);
        let mut owners = Raffle::default();
        let situation = &state.situations[self.situation];
        if situation.taken(state.arena, direct, state.waypoints(direct)).is_empty() {
            owners.add(direct, situation.rate(state.arena, direct));
        }
        for (_, ends) in state.legs_to(self.to).filter(|(from, _)| *from == self.from) {
            owners.add(ends, situation.rate(state.arena, ends));
        }
        owners.draw(random)
    }
}
