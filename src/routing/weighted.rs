//! Routing by link weights, as an interior gateway protocol does it.
//!
//! A router forwards by destination alone. So one search from each destination routes all its demands, and the
//! destinations are independent of one another.

use super::bush::Bush;
use super::tunnels::{joined, legs};
use super::{Channel, Demands, Network, Node, Routes, Tree};
use crate::plan::Policy;
use rayon::prelude::*;
use std::collections::BTreeMap;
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
    /// `None` for a policy that does not follow the weights.
    pub(crate) fn of(policy: Policy) -> Option<Self> {
        match policy {
            Policy::Shortest => Some(Self::First),
            Policy::Ecmp => Some(Self::All),
            Policy::SinglePath | Policy::Optimal | Policy::LowestPeak => None,
        }
    }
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

pub(super) fn route(network: &Network, demands: &Demands, next_hops: NextHops) -> Routes {
    let graph = &network.graph;
    let all_legs = demands.legs_by_end();
    let towards = |distance: &mut Vec<f64>, to: Node| {
        if demands.free[to].is_empty() && all_legs[to].is_empty() {
            return Default::default();
        }
        let splits = even_splits(network, to, next_hops, distance);
        let leg_paths = all_legs[to].iter().map(|&(from, _)| (from, splits.paths(graph, from, to)));
        (Arc::new(splits.carrying(graph, &demands.free[to])), leg_paths.collect::<BTreeMap<_, _>>())
    };
    let destinations = (0..graph.node_count() as u32).into_par_iter().map(Node);
    let (bushes, leg_paths): (Vec<_>, Vec<_>) = destinations.map_init(Vec::new, towards).unzip();
    let mut routes = Routes::new(bushes, demands);
    for (ends, tunnel) in &demands.tunnelled {
        let by_leg = legs(*ends, &tunnel.via).map(|(from, to)| leg_paths[to][&from].clone());
        let paths = by_leg.reduce(|before, onward| joined(&before, &onward)).unwrap_or_default();
        routes.reroute(*ends, tunnel.rate, &[], paths);
    }
    routes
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
