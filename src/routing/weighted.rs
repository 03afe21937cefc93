//! Routing by link weights, as an interior gateway protocol does it.

use super::bush::Bush;
use super::{Demands, Network, Node, Routes, Tree};
use rayon::prelude::*;
use std::sync::Arc;

/// One path for each demand. Of next hops that tie, the link that the plan lists first is taken.
pub(crate) fn shortest(network: &Network, demands: &Demands) -> Routes {
    route(network, demands, 1)
}

/// At each site, traffic splits evenly over all links that lie on a shortest path.
pub(crate) fn ecmp(network: &Network, demands: &Demands) -> Routes {
    route(network, demands, usize::MAX)
}

fn route(network: &Network, demands: &Demands, most_next_hops: usize) -> Routes {
    let graph = &network.graph;
    let bush = |distance: &mut Vec<f64>, (destination, sources): (usize, &Vec<(Node, f64)>)| {
        if sources.is_empty() {
            return Bush::default();
        }
        let tree = Tree::grow(graph, &network.weight, Node(destination as u32), distance);
        let mut splits = Vec::with_capacity(2 * tree.order.len());
        for &node in tree.order[1..].iter().rev() {
            // The tree's own hop counts even if its weight is lost in rounding.
            let is_next_hop = |&&(exit, head): &&(_, Node)| {
                network.is_on_the_way(exit, distance[node], distance[head]) || exit == tree.next[node]
            };
            splits.extend(
                graph.exits(node).iter().filter(is_next_hop).take(most_next_hops).map(|(exit, _)| (*exit, 1.0)),
            );
        }
        Bush(splits).carrying(graph, sources)
    };
    Routes::new(demands.free.par_iter().enumerate().map_init(Vec::new, bush).map(Arc::new).collect(), demands)
}

/// The flows when every free demand takes a shortest path by `lengths`. It runs on one thread, for searches that call
/// it thousands of times.
pub(crate) fn shortest_flow(network: &Network, demands: &Demands, lengths: &[f64]) -> Vec<f64> {
    let (graph, mut flow, mut arriving) = (&network.graph, demands.fixed_flow.clone(), Vec::new());
    for (destination, sources) in (0..).map(Node).zip(&demands.free).filter(|(_, sources)| !sources.is_empty()) {
        let tree = Tree::grow(graph, lengths, destination, &mut arriving);
        arriving.fill(0.0);
        sources.iter().for_each(|&(node, rate)| arriving[node] = rate);
        for &node in tree.order[1..].iter().rev() {
            let (channel, rate) = (tree.next[node], arriving[node]);
            flow[channel] += rate;
            arriving[graph.head(channel)] += rate;
        }
    }
    flow
}
