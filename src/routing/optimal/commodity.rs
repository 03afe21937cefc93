//! One destination's flows while they are being optimized, and the detours in them.

use crate::routing::bush::Bush;
use crate::routing::graph::{Channel, Graph, Node};
use crate::routing::tree::{Lengths, Tree, TreeScratch};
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
    pub(super) least: Option<f64>,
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
pub(super) struct Scratch {
    distance: Vec<f64>,
    tree: TreeScratch,
    slot_of: Vec<Slot>,
    /// The fullest exit of each node.
    widest: Vec<Slot>,
    /// The last trace that met each node, and how.
    visit: Vec<u64>,
    traces: u64,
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

    /// Makes the tree shortest, and notes the cost of sending everything along it.
    pub(super) fn shorten(&mut self, graph: &Graph, lengths: &Lengths, scratch: &mut Scratch) {
        self.tree.refresh(graph, lengths, &mut scratch.distance, &mut scratch.tree);
        self.least = Some(self.sources.iter().map(|&(node, rate)| rate * scratch.distance[node]).sum());
    }

    /// Finds the shortest paths and the detours from them.
    pub(super) fn price(&mut self, graph: &Graph, lengths: &Lengths, scratch: &mut Scratch) {
        self.shorten(graph, lengths, scratch);
        self.detours.clear();
        self.slots.clear();
        self.flows.retain(|(_, flow)| *flow > 0.0);
        scratch.slot_of.resize(graph.channel_count(), NO_SLOT);
        scratch.visit.resize(graph.node_count(), 0);
        scratch.widest.clear();
        scratch.widest.resize(graph.node_count(), NO_SLOT);
        scratch.off_tree.clear();
        for (slot, &(channel, flow)) in (0..).zip(&self.flows) {
            let node = graph.tail(channel);
            scratch.slot_of[channel] = slot;
            if self.flows.get(scratch.widest[node] as usize).is_none_or(|(_, widest)| flow > *widest) {
                scratch.widest[node] = slot;
            }
            if self.tree.next[node] != channel {
                scratch.off_tree.push((scratch.distance[node], slot));
            }
        }
        // Farthest first: a shift nearer the destination may empty the segment that a farther detour runs on.
        scratch.off_tree.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        for at in 0..scratch.off_tree.len() {
            self.trace(graph, scratch.off_tree[at].1, scratch);
        }
        self.flows.iter().for_each(|(channel, _)| scratch.slot_of[*channel] = NO_SLOT);
    }

    /// Follows the flow from the channel in slot `first` until it meets the tree's path from the same node.
    fn trace(&mut self, graph: &Graph, first: Slot, scratch: &mut Scratch) {
        scratch.traces += 2;
        let (on_tree, on_detour) = (scratch.traces, scratch.traces + 1);
        let (channel, amount) = self.flows[first as usize];
        let (mut fork, mut node) = (graph.tail(channel), graph.head(channel));
        scratch.visit[fork] = on_tree;
        self.tree.path(graph, fork).for_each(|channel| scratch.visit[graph.head(channel)] = on_tree);

        let start = self.slots.len();
        self.slots.push(first);
        while scratch.visit[node] < on_tree {
            scratch.visit[node] = on_detour;
            let along_tree = scratch.slot_of[self.tree.next[node]];
            let suffices = self.flows.get(along_tree as usize).is_some_and(|(_, flow)| *flow >= amount);
            let slot = if suffices { along_tree } else { scratch.widest[node] };
            let Some(&(channel, _)) = self.flows.get(slot as usize) else {
                // Rounding left a trace of flow that leads nowhere.
                return self.slots.truncate(start);
            };
            self.slots.push(slot);
            node = graph.head(channel);
        }
        if scratch.visit[node] == on_detour {
            // The flow runs in a circle, which is a detour from going nowhere.
            let leads_in = |slot: &&Slot| graph.tail(self.flows[**slot as usize].0) != node;
            let lead_in = self.slots[start..].iter().take_while(leads_in).count();
            self.slots.drain(start..start + lead_in);
            fork = node;
        }
        let middle = self.slots.len();
        let mut signature =
            self.slots[start..].iter().fold(0_i64, |sum, it| sum.wrapping_sub(mix(self.flows[*it as usize].0)));
        while fork != node {
            let channel = self.tree.next[fork];
            if scratch.slot_of[channel] == NO_SLOT {
                scratch.slot_of[channel] = self.flows.len() as Slot;
                self.flows.push((channel, 0.0));
            }
            self.slots.push(scratch.slot_of[channel]);
            (signature, fork) = (signature.wrapping_add(mix(channel)), graph.head(channel));
        }
        self.detours.push(Detour { bounds: [start, middle, self.slots.len()].map(|at| at as u32), signature });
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
