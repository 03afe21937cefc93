//! The flows of routing by weights, kept up to date while weights and demands change, with a way back.
//!
//! It holds two numbers for each pair of nodes, and no path. Each change is repaired in place and noted in a journal,
//! so that a search can try one and take it back.

use super::forwarding::{Forwarding, HopShare, Metrics, Towards};
use super::outage::route_all;
use super::repair::{NodeUpdate, Repair, Reweighting};
use super::{Channel, Demands, Network, NextHops, Node};
use crate::cancel::{Cancelled, Stop};
use std::collections::BTreeSet;

#[derive(Clone)]
pub(crate) struct LiveFlows<'a> {
    forwarding: Forwarding<'a>,
    /// By channel, as are the next two.
    weight: Vec<f64>,
    /// The same as `weight`, except during a change.
    former_weight: Vec<f64>,
    flow: Vec<f64>,
    /// By destination.
    towards: Vec<Towards>,
    repair: Repair<'a>,
    /// What was overwritten, with its destination.
    node_journal: Vec<(Node, NodeUpdate)>,
    weight_journal: Vec<(Channel, f64)>,
    work: u64,
}

/// A state to go back to.
pub(crate) struct Checkpoint {
    nodes: usize,
    weights: usize,
    flow: Vec<f64>,
}

impl Checkpoint {
    pub(crate) fn flow(&self) -> &[f64] {
        &self.flow
    }
}

impl<'a> LiveFlows<'a> {
    /// `None` if the weights differ so much that rounding decides paths.
    pub(crate) fn new(
        network: &'a Network,
        demands: &Demands,
        next_hops: NextHops,
        stop: Stop,
    ) -> Result<Option<Self>, Cancelled> {
        let Some(forwarding) = Forwarding::new(network, next_hops) else { return Ok(None) };
        let (towards, flow) = route_all(forwarding, demands, &demands.legs_by_end(), |_| true, stop)?;
        Ok(Some(Self {
            forwarding,
            weight: network.weight.clone(),
            former_weight: network.weight.clone(),
            flow,
            towards,
            repair: Repair::new(forwarding),
            node_journal: Vec::new(),
            weight_journal: Vec::new(),
            work: 0,
        }))
    }

    /// By channel. Rounding may leave a trace, of either sign, on a channel that has become idle.
    pub(crate) fn flow(&self) -> &[f64] {
        &self.flow
    }

    /// Infinite for a channel that has failed.
    #[inline]
    pub(crate) fn weight(&self, channel: Channel) -> f64 {
        self.weight[channel]
    }

    /// From each node.
    #[inline]
    pub(crate) fn distances(&self, to: Node) -> &[f64] {
        &self.towards[to].distance
    }

    /// What a node sends towards `to`, of its own and of others.
    #[inline]
    pub(crate) fn through(&self, node: Node, to: Node) -> f64 {
        self.towards[to].through[node]
    }

    /// The nodes that were repaired so far: a measure of time that is the same on every machine.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn forget_work(&mut self) {
        self.work = 0;
    }

    /// Whether a channel lies on a shortest path to `to`.
    #[inline]
    pub(crate) fn is_on_the_way(&self, channel: Channel, to: Node) -> bool {
        let graph = &self.forwarding.network.graph;
        self.forwarding.is_on_the_way(self.metrics(to), graph.tail(channel), (channel, graph.head(channel)))
    }

    #[inline]
    pub(crate) fn next_hops(&self, node: Node, to: Node, hops: &mut Vec<HopShare>) {
        self.forwarding.next_hops(self.metrics(to), node, hops);
    }

    #[inline]
    fn metrics(&self, to: Node) -> Metrics<'_> {
        Metrics { weight: &self.weight, distance: &self.towards[to].distance }
    }

    /// The channel must be up in the network. If it has failed since, it stays down.
    pub(crate) fn set_weight(&mut self, channel: Channel, weight: f64) {
        if weight != self.weight[channel] && self.weight[channel].is_finite() {
            self.reweigh(&[channel], weight);
        }
    }

    /// The traffic that is cut off waits at its source, and loads no channel.
    pub(crate) fn fail(&mut self, channels: &[Channel]) {
        self.reweigh(channels, f64::INFINITY);
    }

    /// Only one channel at a time may go down in weight.
    fn reweigh(&mut self, channels: &[Channel], weight: f64) {
        let lowered = channels.iter().copied().find(|channel| weight < self.weight[*channel]);
        for &channel in channels {
            self.weight_journal.push((channel, std::mem::replace(&mut self.weight[channel], weight)));
        }
        for to in self.forwarding.network.graph.nodes() {
            let weights = Reweighting { before: &self.former_weight, after: &self.weight };
            match lowered {
                Some(channel) => self.repair.lower(&self.towards[to], weights, channel, &mut self.flow),
                None => self.repair.raise(&self.towards[to], weights, channels, &mut self.flow),
            }
            self.write_back(to);
        }
        for &channel in channels {
            self.former_weight[channel] = weight;
        }
    }

    /// Adds traffic that follows the weights. A negative rate takes it away.
    pub(crate) fn send(&mut self, from: Node, to: Node, rate: f64) {
        self.repair.send(&self.towards[to], &self.weight, from, rate, &mut self.flow);
        self.write_back(to);
    }

    /// For traffic that follows paths of its own.
    pub(crate) fn flow_mut(&mut self) -> &mut [f64] {
        &mut self.flow
    }

    #[inline]
    fn write_back(&mut self, to: Node) {
        self.work += self.repair.updates.len() as u64;
        for &update in &self.repair.updates {
            self.node_journal.push((to, self.towards[to].replace(update)));
        }
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { nodes: self.node_journal.len(), weights: self.weight_journal.len(), flow: self.flow.clone() }
    }

    /// The checkpoint must be from after the last [`Self::commit`].
    pub(crate) fn go_back(&mut self, checkpoint: &Checkpoint) {
        for (to, former) in self.node_journal.drain(checkpoint.nodes..).rev() {
            self.towards[to].replace(former);
        }
        for (channel, former) in self.weight_journal.drain(checkpoint.weights..).rev() {
            self.weight[channel] = former;
            self.former_weight[channel] = former;
        }
        self.flow.copy_from_slice(&checkpoint.flow);
    }

    /// The destinations whose routing has changed since then.
    pub(crate) fn changed_since(&self, checkpoint: &Checkpoint) -> BTreeSet<Node> {
        self.node_journal[checkpoint.nodes..].chunk_by(|a, b| a.0 == b.0).map(|alike| alike[0].0).collect()
    }

    /// Forgets the way back.
    pub(crate) fn commit(&mut self) {
        self.node_journal.clear();
        self.weight_journal.clear();
    }
}

impl Towards {
    /// Returns what the node had.
    #[inline]
    fn replace(&mut self, NodeUpdate { node, distance, through }: NodeUpdate) -> NodeUpdate {
        NodeUpdate {
            node,
            distance: std::mem::replace(&mut self.distance[node], distance),
            through: std::mem::replace(&mut self.through[node], through),
        }
    }
}
