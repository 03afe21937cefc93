//! The mean sum of a cost over the ways from any node to one destination, worked out as it is asked for.

use crate::routing::{Channel, HopShare, LiveFlows, Node};

pub(super) struct MeanCosts<'a, Cost> {
    flows: &'a LiveFlows<'a>,
    to: Node,
    cost: Cost,
    /// By node. NaN until it is known.
    means: Vec<f64>,
    hops: Vec<HopShare>,
    /// The next hops of the nodes that are being worked out.
    open: Vec<HopShare>,
}

impl<'a, Cost: Fn(Channel) -> f64> MeanCosts<'a, Cost> {
    pub(super) fn new(flows: &'a LiveFlows<'a>, to: Node, cost: Cost) -> Self {
        let unknown = |distance: &f64| if distance.is_finite() { f64::NAN } else { f64::INFINITY };
        let means = flows.distances(to).iter().map(unknown).collect();
        Self { flows, to, cost, means, hops: Vec::new(), open: Vec::new() }
    }

    /// Infinite for a node that is cut off.
    pub(super) fn from(&mut self, node: Node) -> f64 {
        if self.means[node].is_nan() {
            self.flows.next_hops(node, self.to, &mut self.hops);
            let first = self.open.len();
            self.open.extend_from_slice(&self.hops);
            let mut mean = 0.0;
            for place in first..self.open.len() {
                let hop = self.open[place];
                mean += hop.share * ((self.cost)(hop.exit) + self.from(hop.head));
            }
            self.open.truncate(first);
            self.means[node] = mean;
        }
        self.means[node]
    }
}
