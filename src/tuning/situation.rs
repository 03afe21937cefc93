//! The flows in the intact network, or after one failure, under one matrix.

use super::arena::{Arena, Ends, TunedMatrix};
use crate::routing::{Channel, LiveFlows, Node, Path, legs};
use std::collections::BTreeMap;

/// A channel within this share of the peak gains emphasis.
const EMPHASIZED_WITHIN: f64 = 0.01;
/// A channel that nothing can relieve must not hide all others.
const MOST_EMPHASIS: f64 = 1.5;

#[derive(Clone)]
pub(super) struct Situation<'a> {
    /// Its place in the arena's list, as is the next.
    pub(super) matrix: usize,
    pub(super) failure: Option<usize>,
    pub(super) flows: LiveFlows<'a>,
    /// By channel, its emphasis over its capacity.
    pub(super) strain_per_bit: Vec<f64>,
}

impl Situation<'_> {
    /// A channel's utilization times its emphasis.
    #[inline]
    pub(super) fn strain(&self, arena: &Arena, channel: Channel) -> f64 {
        arena.load(self.flows.flow(), channel) * self.strain_per_bit[channel]
    }

    /// Raises the emphasis of the channels that are near `peak`, and lowers that of the others towards 1. The greater
    /// the `fineness`, the nearer they must be. A channel gains `pace` times the share by which it is above that level.
    pub(super) fn emphasize(&mut self, arena: &Arena, peak: f64, fineness: f64, pace: f64) {
        let margin = EMPHASIZED_WITHIN / fineness;
        let level = peak * (1.0 - margin);
        for channel in arena.network.graph.channels() {
            let plain = arena.inverse_capacity[channel];
            let excess = arena.load(self.flows.flow(), channel) * plain / level - 1.0;
            // Emphasis fades more slowly than it grows.
            let factor = 1.0 + pace * excess.max(-pace * margin);
            self.strain_per_bit[channel] = (self.strain_per_bit[channel] * factor).clamp(plain, MOST_EMPHASIS * plain);
        }
    }

    pub(super) fn forget_emphasis(&mut self, arena: &Arena) {
        self.strain_per_bit.clone_from(&arena.inverse_capacity);
    }
    /// The waypoints that a demand really takes: none if one is drained or cut off.
    pub(super) fn taken<'v>(&self, arena: &Arena, ends: Ends, via: &'v [Node]) -> &'v [Node] {
        let is_open = via.iter().all(|node| arena.may_be_waypoint[*node]);
        let is_joined = legs(ends, via).all(|(from, to)| self.flows.distances(to)[from].is_finite());
        if is_open && is_joined { via } else { &[] }
    }

    pub(super) fn rate(&self, arena: &Arena, ends: Ends) -> f64 {
        arena.rate(self.matrix, ends)
    }

    /// Adds a demand's traffic. A negative rate takes it away.
    pub(super) fn carry(&mut self, arena: &Arena, ends: Ends, via: &[Node], rate: f64) {
        self.send_by_legs(ends, self.taken(arena, ends, via), rate);
    }

    fn send_by_legs(&mut self, ends: Ends, via: &[Node], rate: f64) {
        for (from, to) in legs(ends, via) {
            self.flows.send(from, to, rate);
        }
    }

    /// Takes down the channels of a failure. The tunnels and routes that it breaks fall back.
    pub(super) fn fail(&mut self, arena: &Arena, failure: usize, tunnels: &BTreeMap<Ends, Vec<Node>>) {
        let down = &arena.failures[failure].down;
        let TunedMatrix { plan, demands } = &arena.matrices[self.matrix];
        let in_use: Vec<_> = tunnels.iter().filter(|(ends, via)| !self.taken(arena, **ends, via).is_empty()).collect();
        self.flows.fail(down);
        for (&ends, via) in in_use {
            if self.taken(arena, ends, via).is_empty() {
                self.send_by_legs(ends, via, -self.rate(arena, ends));
                self.send_by_legs(ends, &[], self.rate(arena, ends));
            }
        }
        let is_broken = |path: &Path| path.channels.iter().any(|channel| down.contains(channel));
        for (&ends, paths) in demands.fixed.iter().filter(|(_, paths)| paths.iter().any(is_broken)) {
            let pair = arena.network.pair(ends.0, ends.1);
            let rate = plan.offered(pair).0;
            for path in paths {
                path.add_to(self.flows.flow_mut(), -rate);
            }
            self.carry(arena, ends, &arena.network.usable_waypoints(arena.plan, pair).unwrap_or_default(), rate);
        }
    }
}
