//! Which nodes a path may cross.
//!
//! An overloaded router carries no other router's traffic. One with max-metric does as a last resort: routing by weights
//! sees that in the weights, and any other routing keeps out of it unless that would part two sites.

use super::graph::{Graph, Node};
use crate::plan::Drain;
use petgraph::unionfind::UnionFind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Transit {
    Open,
    /// Only routing by weights may cross it.
    Avoided,
    Barred,
}

impl Transit {
    pub(super) fn of(drain: Option<Drain>) -> Self {
        match drain {
            None => Self::Open,
            Some(Drain::MaxMetric) => Self::Avoided,
            Some(Drain::Overload) => Self::Barred,
        }
    }
}

/// By node, a label that is equal for nodes that are joined by links that are up between nodes that `count`.
pub(super) fn islands(nodes: usize, links: &[([Node; 2], bool)], counts: impl Fn(Node) -> bool) -> Vec<u32> {
    let mut islands = UnionFind::<u32>::new(nodes);
    for ([a, b], _) in links.iter().filter(|([a, b], up)| *up && counts(*a) && counts(*b)) {
        islands.union(a.0, b.0);
    }
    islands.into_labeling()
}

/// Opens each node that is `asked` to be avoided, unless one island of open nodes reaches all its neighbours.
pub(super) fn settle(graph: &Graph, asked: &[Transit], links: &[([Node; 2], bool)]) -> Vec<Transit> {
    if !asked.contains(&Transit::Avoided) {
        return asked.to_vec();
    }
    let is_open = |node: Node| asked[node] == Transit::Open;
    let island = islands(asked.len(), links, is_open);
    let neighbours = |node: Node| graph.exits(node).iter().map(|(_, head)| *head);
    let has_way_round = |node: Node| {
        let Some(around) = neighbours(node).find(|head| is_open(*head)).map(|head| island[head]) else { return false };
        let is_reached = |head: Node| {
            island[head] == around || (!is_open(head) && neighbours(head).any(|next| island[next] == around))
        };
        neighbours(node).all(is_reached)
    };
    let settled = |node: Node| match asked[node] {
        Transit::Avoided if !has_way_round(node) => Transit::Open,
        transit => transit,
    };
    (0..asked.len() as u32).map(Node).map(settled).collect()
}
