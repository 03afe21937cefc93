//! Routing by link weights, as an interior gateway protocol does it.
//!
//! A router forwards by destination alone. So one search from each destination routes all its demands, and the
//! destinations are independent of one another.

use super::bush::Bush;
use super::{Channel, Demands, Network, Node, Routes, Tree};
use rayon::prelude::*;
use std::sync::Arc;

/// Which of the links on a shortest path a site uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NextHops {
    /// The one that the plan lists first.
    First,
    /// All, in equal parts.
    All,
}

impl NextHops {
    pub(super) fn most(self) -> usize {
        match self {
            Self::First => 1,
            Self::All => usize::MAX,
        }
    }
}

/// One path for each demand. Of next hops that tie, the link that the plan lists first is taken.
pub(crate) fn shortest(network: &Network, demands: &Demands) -> Routes {
    route(network, demands, NextHops::First)
}

/// At each site, traffic splits evenly over all links that lie on a shortest path.
pub(crate) fn ecmp(network: &Network, demands: &Demands) -> Routes {
    route(network, demands, NextHops::All)
}

fn route(network: &Network, demands: &Demands, next_hops: NextHops) -> Routes {
    let bushes = demands.free.par_iter().enumerate().map_init(Vec::new, |distance, (destination, sources)| {
        if sources.is_empty() {
            return Arc::default();
        }
        let splits = even_splits(network, Node(destination as u32), next_hops, distance);
        Arc::new(splits.carrying(&network.graph, sources))
    });
    Routes::new(bushes.collect(), demands)
}

/// Every node's next hops, with equal flows. A shared LAN counts once for each next hop beyond it. `distance` is working
/// space.
fn even_splits(network: &Network, destination: Node, next_hops: NextHops, distance: &mut Vec<f64>) -> Bush {
    let graph = &network.graph;
    let tree = Tree::by_weights(network, destination, distance);
    let hops_of = |node: Node| {
        let (distance, tree) = (&*distance, &tree);
        // The tree's own hop counts even if its weight is lost in rounding.
        let is_next_hop = move |&&(exit, head): &&(Channel, Node)| {
            network.is_on_the_way(exit, distance[node], distance[head]) || exit == tree.next[node]
        };
        graph.exits(node).iter().filter(is_next_hop).take(next_hops.most())
    };
    let mut splits = Vec::with_capacity(2 * tree.order.len());
    for node in tree.inwards() {
        for &(exit, head) in hops_of(node) {
            let is_crossed_lan = network.is_shared_lan[head] && head != destination;
            splits.push((exit, if is_crossed_lan { hops_of(head).count() as f64 } else { 1.0 }));
        }
    }
    Bush(splits)
}

/// The flows when every free demand takes a shortest path by `lengths`. It runs on one thread, for searches that call
/// it thousands of times.
pub(crate) fn shortest_flow(network: &Network, demands: &Demands, lengths: &[f64]) -> Vec<f64> {
    let graph = &network.graph;
    let mut flow = demands.fixed_flow.clone();
    let mut by_node = Vec::new();
    for (destination, sources) in demands.by_destination() {
        let tree = Tree::grow(graph, lengths, destination, &mut by_node);
        // The distances are not needed, so their room is used again.
        let arriving = by_node.as_mut_slice();
        arriving.fill(0.0);
        for &(node, rate) in sources {
            arriving[node] = rate;
        }
        for node in tree.inwards() {
            let channel = tree.next[node];
            flow[channel] += arriving[node];
            arriving[graph.head(channel)] += arriving[node];
        }
    }
    flow
}
