//! Lower bounds that reject most designs without routing them.
//!
//! Any channel lengths bound the delay of any capacities from below, and that bound is a sum over links (a generalized
//! Benders cut). So each routing that was paid for goes on rejecting designs that have the same weakness.

use super::searcher::Subnetwork;
use super::space::{Space, both_ways, present};
use crate::routing::{Channel, Node, Tree};

/// Every move is held against each cut, and each holds a distance for every pair of sites.
const MOST_CUTS: usize = 48;

struct Cut {
    /// Between all pairs of nodes, by destination. As a link's length, it leaves every shortest path as long as it was.
    distances: Vec<Vec<f64>>,
    /// What the demands cost on shortest paths.
    shortest_cost: f64,
    /// Summed over the links of the present design.
    terms: CutTerms,
}

/// A link's part in a cut.
#[derive(Clone, Copy, Default)]
struct CutTerms {
    /// What it takes off the bound on the delay.
    relief: f64,
    /// Its length times its capacity.
    room: f64,
}

/// The most useful cuts come first.
#[derive(Default)]
pub(super) struct Cuts(Vec<Cut>);

#[derive(Clone, Copy)]
pub(super) struct LevelChange {
    pub(super) link: usize,
    pub(super) from: u16,
    pub(super) to: u16,
}

impl LevelChange {
    pub(super) fn extra_cost(&self, space: &Space) -> f64 {
        space.offer(self.link, self.to).cost - space.offer(self.link, self.from).cost
    }
}

impl Cut {
    /// The link gets the least tolls that make it as long as the cut has it.
    fn terms_of(&self, space: &Space, link: usize, level: u16) -> CutTerms {
        if level == 0 {
            return CutTerms::default();
        }
        let Space { objective, model, network, .. } = space;
        let [a, b] = space.candidates[link].ends;
        let capacity = space.offer(link, level).capacity;
        let lengths = [self.distances[b][a], self.distances[a][b]];
        let per_bit = [0, 1].map(|side| {
            model.packet.0 / capacity[side] + network.propagation[Channel::of(link, side)] + model.processing.0
        });
        let lacking = [0, 1].map(|side| (lengths[side] - per_bit[side]).max(0.0));
        let pinned = both_ways(&space.demands.fixed_flow, link);
        // Each direction's toll also counts, by the acknowledgements, towards the other's length. At a ratio of 1 those
        // two equations would be singular.
        let ratio = objective.ack_ratio.min(0.9);
        let relief = |side: usize| {
            let toll = ((lacking[side] - ratio * lacking[1 - side]) / (1.0 - ratio * ratio)).clamp(0.0, lacking[side]);
            let background = pinned[side] + objective.ack_ratio * pinned[1 - side];
            objective.conjugate(toll * capacity[side], 1.0) - toll * background - per_bit[side] * pinned[side]
        };
        CutTerms { relief: relief(0) + relief(1), room: lengths[0] * capacity[0] + lengths[1] * capacity[1] }
    }

    fn terms_after(&self, space: &Space, changes: &[LevelChange]) -> CutTerms {
        let mut sum = self.terms;
        for change in changes {
            let old = self.terms_of(space, change.link, change.from);
            let new = self.terms_of(space, change.link, change.to);
            sum = CutTerms { relief: sum.relief + new.relief - old.relief, room: sum.room + new.room - old.room };
        }
        sum
    }
}

impl Cuts {
    /// `lengths` are for the channels of `routed`, and `levels` is the present design.
    pub(super) fn add(&mut self, space: &Space, routed: &Subnetwork, lengths: &[f64], levels: &[u16]) {
        let graph = &routed.network.graph;
        // Longer than any path, and finite, for sites that the routed design leaves apart.
        let beyond: f64 = lengths.iter().sum();
        let distances_to = |destination: Node| {
            let mut distances = Vec::new();
            Tree::grow(graph, lengths, destination, &mut distances);
            for distance in &mut distances {
                *distance = distance.min(beyond);
            }
            distances
        };
        let distances: Vec<Vec<f64>> = graph.nodes().map(distances_to).collect();
        let mut shortest_cost = 0.0;
        for (to, sources) in space.demands.by_destination() {
            let distances = &distances[to];
            for &(from, rate) in sources {
                shortest_cost += rate * distances[from];
            }
        }
        let mut cut = Cut { distances, shortest_cost, terms: CutTerms::default() };
        let from_nothing: Vec<_> =
            present(levels).map(|link| LevelChange { link, from: 0, to: levels[link] }).collect();
        cut.terms = cut.terms_after(space, &from_nothing);
        self.0.truncate(MOST_CUTS - 1);
        self.0.insert(0, cut);
    }

    /// Whether the design after `changes` must be overloaded or have a mean delay above `cutoff`.
    pub(super) fn reject(&mut self, space: &Space, changes: &[LevelChange], cutoff: f64) -> bool {
        let allowed = (cutoff - space.objective.constant) * space.demands.carried;
        let cap = space.objective.cap.unwrap_or(1.0);
        let is_violated = |cut: &Cut| {
            let CutTerms { relief, room } = cut.terms_after(space, changes);
            let is_too_slow = cut.shortest_cost - relief > allowed;
            let is_overloaded = cut.shortest_cost >= cap * room;
            is_too_slow || is_overloaded
        };
        let Some(place) = self.0.iter().position(is_violated) else { return false };
        // A cut that was of use moves halfway to the front.
        self.0[place / 2..=place].rotate_right(1);
        true
    }

    /// The present design has had these changes.
    pub(super) fn follow(&mut self, space: &Space, changes: &[LevelChange]) {
        for cut in &mut self.0 {
            cut.terms = cut.terms_after(space, changes);
        }
    }
}
