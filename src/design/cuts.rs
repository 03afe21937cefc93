//! Lower bounds that reject most designs without routing them.
//!
//! Any channel lengths bound the delay of any capacities from below, and that bound is a sum over links (a generalized
//! Benders cut). So each routing that was paid for goes on rejecting designs that have the same weakness.

use super::chain::Part;
use super::space::{Space, present};
use crate::routing::{Channel, Node, Tree};

const MOST_CUTS: usize = 48;

struct Cut {
    /// Between all pairs of nodes, by destination. As a link's length, it leaves every shortest path as long as it was.
    distances: Vec<Vec<f64>>,
    /// What the demands cost on shortest paths.
    least: f64,
    /// The links' terms, summed over the present design.
    sums: [f64; 2],
}

/// The most useful cuts come first.
#[derive(Default)]
pub(super) struct Cuts(Vec<Cut>);

/// A link's change of level, as (link, from, to).
pub(super) type Step = (usize, u16, u16);

impl Cut {
    /// What the link takes off the bound on the delay, and the length times capacity that it offers.
    fn terms(&self, space: &Space, link: usize, level: u16) -> [f64; 2] {
        if level == 0 {
            return [0.0; 2];
        }
        let (objective, model, ends) = (&space.objective, &space.model, space.candidates[link].ends);
        let capacity = space.offer(link, level).capacity;
        let channels = [0, 1].map(|side| Channel::of(link, side));
        let lengths = [0, 1].map(|side| self.distances[ends[1 - side]][ends[side]]);
        let fixed = [0, 1].map(|side| {
            model.packet.0 / capacity[side] + space.network.propagation[channels[side]] + model.processing.0
        });
        let needed = [0, 1].map(|side| (lengths[side] - fixed[side]).max(0.0));
        // Each direction's toll also counts, by the acknowledgements, towards the other's length.
        let ratio = objective.ack_ratio.min(0.9);
        let toll =
            |side: usize| ((needed[side] - ratio * needed[1 - side]) / (1.0 - ratio * ratio)).clamp(0.0, needed[side]);
        let one = |side: usize| {
            let pinned = &space.demands.fixed_flow;
            let background = pinned[channels[side]] + objective.ack_ratio * pinned[channels[1 - side]];
            objective.conjugate(toll(side) * capacity[side])
                - toll(side) * background
                - fixed[side] * pinned[channels[side]]
        };
        [one(0) + one(1), lengths[0] * capacity[0] + lengths[1] * capacity[1]]
    }

    fn after(&self, space: &Space, steps: &[Step]) -> [f64; 2] {
        steps.iter().fold(self.sums, |sums, &(link, from, to)| {
            let (old, new) = (self.terms(space, link, from), self.terms(space, link, to));
            [0, 1].map(|at| sums[at] + new[at] - old[at])
        })
    }
}

impl Cuts {
    /// `lengths` are for the channels of `part`, and `levels` is the present design.
    pub(super) fn add(&mut self, space: &Space, part: &Part, lengths: &[f64], levels: &[u16]) {
        let beyond = lengths.iter().sum::<f64>();
        let to = |node| {
            let mut distance = Vec::new();
            Tree::grow(&part.network.graph, lengths, Node(node as u32), &mut distance);
            distance.iter_mut().for_each(|distance| *distance = distance.min(beyond));
            distance
        };
        let distances: Vec<Vec<f64>> = (0..space.touching.len()).map(to).collect();
        let costs = space
            .demands
            .free
            .iter()
            .zip(&distances)
            .flat_map(|(sources, it)| sources.iter().map(|(node, rate)| rate * it[*node]));
        let mut cut = Cut { least: costs.sum(), distances, sums: [0.0; 2] };
        cut.sums = cut.after(space, &present(levels).map(|link| (link, 0, levels[link])).collect::<Vec<_>>());
        self.0.truncate(MOST_CUTS - 1);
        self.0.insert(0, cut);
    }

    /// Whether the design after `steps` must be overloaded or have a mean delay above `cutoff`.
    pub(super) fn reject(&mut self, space: &Space, steps: &[Step], cutoff: f64) -> bool {
        let (allowed, cap) =
            ((cutoff - space.objective.constant) * space.demands.carried, space.objective.cap.unwrap_or(1.0));
        let is_violated = |cut: &Cut| {
            let [relief, room] = cut.after(space, steps);
            cut.least - relief > allowed || cut.least >= cap * room
        };
        let found = self.0.iter().position(is_violated);
        found.inspect(|at| self.0[at / 2..=*at].rotate_right(1)).is_some()
    }

    pub(super) fn take(&mut self, space: &Space, steps: &[Step]) {
        self.0.iter_mut().for_each(|cut| cut.sums = cut.after(space, steps));
    }
}
