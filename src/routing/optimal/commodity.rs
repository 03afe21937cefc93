//! One destination's flows while they are being optimized, and the detours in them.
//!
//! At the optimum all flow is on shortest paths. So wherever flow leaves the shortest-path tree, it is followed until
//! it meets the tree again, and that segment is paired with the tree's own. Moving flow within such a pair keeps every
//! demand whole, and no list of paths is needed.

use crate::routing::bush::Bush;
use crate::routing::graph::{Channel, Graph, Node};
use crate::routing::tree::{ChannelLengths, Tree, TreeScratch};
use std::sync::Arc;

/// A place in [`Commodity::flows`].
pub(super) type Slot = u32;
const NO_SLOT: Slot = Slot::MAX;

#[derive(Clone, Default)]
pub(super) struct Commodity {
    pub(super) sources: Vec<(Node, f64)>,
    pub(super) flows: Vec<(Channel, f64)>,
    pub(super) tree: Tree,
    pub(super) detours: Vec<Detour>,
    /// The segments of all detours.
    pub(super) slots: Vec<Slot>,
    /// Working space: how much of each slot's flow the exchanges of a joint step would like.
    pub(super) claims: Vec<f64>,
    /// The flows as a bush, unless `has_moved` since.
    pub(super) settled: Arc<Bush>,
    pub(super) has_moved: bool,
    /// The cost of these sources on shortest paths at the last pricing, if that is known.
    pub(super) shortest_cost: Option<f64>,
}

/// Two ways from one node to another: one that carries flow off the shortest-path tree, and the tree's own.
#[derive(Clone, Copy)]
pub(super) struct Detour {
    /// The used segment is `slots[bounds[0]..bounds[1]]`, and the tree's is `slots[bounds[1]..bounds[2]]`.
    pub(super) bounds: [u32; 3],
    /// Equal for detours on the same two segments, and negated if the segments are swapped.
    pub(super) signature: i64,
}

#[derive(Default)]
pub(super) struct PricingScratch {
    distance: Vec<f64>,
    tree: TreeScratch,
    /// By channel. Between commodities, all are [`NO_SLOT`].
    slot_of: Vec<Slot>,
    /// The fullest exit of each node.
    widest: Vec<Slot>,
    /// The stamp of the last trace that met each node. Stamps only rise, so this never needs clearing.
    visit: Vec<u64>,
    stamp: u64,
    /// The slots with flow off the tree, each with its distance from the destination.
    off_tree: Vec<(f64, Slot)>,
}

impl Commodity {
    pub(super) fn new(graph: &Graph, lengths: &[f64], destination: Node, sources: &[(Node, f64)]) -> Self {
        let tree = Tree::grow(graph, lengths, destination, &mut Vec::new());
        Self {
            sources: sources.to_vec(),
            flows: Bush::along(graph, &tree, sources).0,
            tree,
            has_moved: true,
            ..Self::default()
        }
    }

    pub(super) fn without_detours(&self) -> Self {
        Self {
            sources: self.sources.clone(),
            flows: self.flows.clone(),
            tree: self.tree.clone(),
            settled: Arc::clone(&self.settled),
            has_moved: self.has_moved,
            ..Self::default()
        }
    }

    /// What went over a channel of infinite length goes on by the other exits in use, or else the shortest way.
    /// `sources` are those that still have a path.
    pub(super) fn avoid(
        &mut self,
        graph: &Graph,
        lengths: &ChannelLengths,
        sources: &[(Node, f64)],
        scratch: &mut PricingScratch,
    ) {
        let is_down = |channel: Channel| lengths.by_channel[channel].is_infinite();
        if self.tree.inwards().any(|node| is_down(self.tree.next[node])) {
            self.tree.refresh(graph, lengths, &mut scratch.distance, &mut scratch.tree);
            self.tree.order.retain(|node| scratch.distance[*node].is_finite());
        }
        let is_hit = self.flows.iter().any(|(channel, flow)| is_down(*channel) && *flow > 0.0);
        self.flows.retain(|(channel, _)| !is_down(*channel));
        if is_hit {
            self.set_sources(graph, sources);
        }
    }

    /// Takes on other sources, and keeps the splits.
    pub(super) fn set_sources(&mut self, graph: &Graph, sources: &[(Node, f64)]) {
        self.flows = self.bush(graph, sources).0;
        sources.clone_into(&mut self.sources);
        self.detours.clear();
        self.has_moved = true;
        self.shortest_cost = None;
    }

    /// Makes the tree shortest, and notes the cost of sending everything along it.
    pub(super) fn shorten(&mut self, graph: &Graph, lengths: &ChannelLengths, scratch: &mut PricingScratch) {
        self.tree.refresh(graph, lengths, &mut scratch.distance, &mut scratch.tree);
        self.shortest_cost = Some(self.sources.iter().map(|&(node, rate)| rate * scratch.distance[node]).sum());
    }

    /// Finds the shortest paths and the detours from them.
    pub(super) fn price(&mut self, graph: &Graph, lengths: &ChannelLengths, scratch: &mut PricingScratch) {
        self.shorten(graph, lengths, scratch);
        self.detours.clear();
        self.slots.clear();
        self.flows.retain(|(_, flow)| *flow > 0.0);
        scratch.off_tree.clear();
        for (slot, &(channel, _)) in (0..).zip(&self.flows) {
            let node = graph.tail(channel);
            if self.tree.next[node] != channel {
                scratch.off_tree.push((scratch.distance[node], slot));
            }
        }
        if scratch.off_tree.is_empty() {
            return;
        }
        self.index_flows(graph, scratch);
        // Farthest first: a shift nearer the destination may empty the segment that a farther detour runs on.
        scratch.off_tree.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        for at in 0..scratch.off_tree.len() {
            let (_, slot) = scratch.off_tree[at];
            self.trace_detour(graph, slot, scratch);
        }
        for &(channel, _) in &self.flows {
            scratch.slot_of[channel] = NO_SLOT;
        }
    }

    /// Notes each channel's slot, and each node's fullest exit.
    fn index_flows(&self, graph: &Graph, scratch: &mut PricingScratch) {
        scratch.slot_of.resize(graph.channel_count(), NO_SLOT);
        scratch.visit.resize(graph.node_count(), 0);
        scratch.widest.clear();
        scratch.widest.resize(graph.node_count(), NO_SLOT);
        for (slot, &(channel, flow)) in (0..).zip(&self.flows) {
            let node = graph.tail(channel);
            scratch.slot_of[channel] = slot;
            if self.flows.get(scratch.widest[node] as usize).is_none_or(|(_, widest)| flow > *widest) {
                scratch.widest[node] = slot;
            }
        }
    }

    /// Follows the flow from the channel in slot `first` until it meets the tree's path from the same node.
    fn trace_detour(&mut self, graph: &Graph, first: Slot, scratch: &mut PricingScratch) {
        scratch.stamp += 2;
        let on_tree = scratch.stamp;
        let on_detour = scratch.stamp + 1;
        let (first_channel, amount) = self.flows[first as usize];
        let mut fork = graph.tail(first_channel);
        scratch.visit[fork] = on_tree;
        for channel in self.tree.path(graph, fork) {
            scratch.visit[graph.head(channel)] = on_tree;
        }

        let start = self.slots.len();
        self.slots.push(first);
        let mut node = graph.head(first_channel);
        while scratch.visit[node] < on_tree {
            scratch.visit[node] = on_detour;
            let along_tree = scratch.slot_of[self.tree.next[node]];
            let suffices = self.flows.get(along_tree as usize).is_some_and(|(_, flow)| *flow >= amount);
            let slot = if suffices { along_tree } else { scratch.widest[node] };
            let Some(&(channel, _)) = self.flows.get(slot as usize) else {
                // Rounding left a trace of flow that leads nowhere.
                self.slots.truncate(start);
                return;
            };
            self.slots.push(slot);
            node = graph.head(channel);
        }
        if scratch.visit[node] == on_detour {
            // The flow runs in a circle, which is a detour from going nowhere.
            let leads_in = |slot: &&Slot| graph.tail(self.channel_in(**slot)) != node;
            let lead_in = self.slots[start..].iter().take_while(leads_in).count();
            self.slots.drain(start..start + lead_in);
            fork = node;
        }
        self.pair_with_tree(graph, start, fork, node, scratch);
    }

    /// Completes a detour whose used segment is `slots[start..]`, with the tree's segment from `fork` to `join`.
    #[inline]
    fn pair_with_tree(&mut self, graph: &Graph, start: usize, fork: Node, join: Node, scratch: &mut PricingScratch) {
        let middle = self.slots.len();
        let mut signature = 0_i64;
        for &slot in &self.slots[start..] {
            signature = signature.wrapping_sub(mix(self.channel_in(slot)));
        }
        let mut node = fork;
        while node != join {
            let channel = self.tree.next[node];
            if scratch.slot_of[channel] == NO_SLOT {
                scratch.slot_of[channel] = self.flows.len() as Slot;
                self.flows.push((channel, 0.0));
            }
            self.slots.push(scratch.slot_of[channel]);
            signature = signature.wrapping_add(mix(channel));
            node = graph.head(channel);
        }
        let bounds = [start, middle, self.slots.len()].map(|at| at as u32);
        self.detours.push(Detour { bounds, signature });
    }

    #[inline]
    pub(super) fn channel_in(&self, slot: Slot) -> Channel {
        self.flows[slot as usize].0
    }
}

/// The output function of SplitMix64: sums of these tell sets of channels apart.
#[inline]
fn mix(channel: Channel) -> i64 {
    let bits = (u64::from(channel.0) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    (bits ^ (bits >> 31)).cast_signed()
}
