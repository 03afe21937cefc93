//! From a commodity's working flows to a bush. Working flows may run in circles and carry rounding errors.
//!
//! A depth-first search along the flows cancels each circle that it closes and drops what leads nowhere. It finishes a
//! node after all that the node sends to, which is the order of a bush in reverse.

use super::commodity::Commodity;
use crate::routing::bush::Bush;
use crate::routing::graph::{Channel, Graph, Node};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    /// On the path of the depth-first search.
    Open,
    /// Its exits lead to the destination.
    Done,
    /// No flow leads on from it.
    DeadEnd,
}

/// The end of a list of slots.
const END: usize = usize::MAX;

struct DepthFirst<'a> {
    graph: &'a Graph,
    flows: Vec<(Channel, f64)>,
    /// The exits of each node are a linked list of slots: `first` by node, and `following` by slot.
    first: Vec<usize>,
    following: Vec<usize>,
    marks: Vec<Mark>,
    /// The open nodes, each with the slot of the exit that is being explored.
    path: Vec<(Node, usize)>,
    /// The exits of the nodes that are done, from the destination outwards.
    splits: Vec<(Channel, f64)>,
}

impl Commodity {
    /// Sends `sources` with this commodity's splits, less any circles. Where it has no flow they follow its tree.
    pub(super) fn bush(&self, graph: &Graph, sources: &[(Node, f64)]) -> Bush {
        let mut search = DepthFirst::new(graph, self.flows.clone(), self.tree.destination());
        for &start in &self.tree.order {
            search.explore(start);
        }
        let DepthFirst { marks, mut splits, .. } = search;
        let off_flow = self.tree.order.iter().filter(|node| marks[**node] != Mark::Done);
        splits.extend(off_flow.map(|node| (self.tree.next[*node], 1.0)));
        splits.reverse();
        Bush(splits).carrying(graph, sources)
    }
}

impl<'a> DepthFirst<'a> {
    fn new(graph: &'a Graph, flows: Vec<(Channel, f64)>, destination: Node) -> Self {
        let mut first = vec![END; graph.node_count()];
        let mut following = vec![END; flows.len()];
        for (slot, &(channel, flow)) in flows.iter().enumerate() {
            if flow > 0.0 {
                following[slot] = std::mem::replace(&mut first[graph.tail(channel)], slot);
            }
        }
        let mut marks = vec![Mark::New; graph.node_count()];
        marks[destination] = Mark::Done;
        let splits = Vec::with_capacity(flows.len());
        Self { graph, flows, first, following, marks, path: Vec::new(), splits }
    }

    #[inline]
    fn explore(&mut self, start: Node) {
        if self.marks[start] == Mark::New {
            self.open(start);
        }
        while let Some(&(node, slot)) = self.path.last() {
            let Some(&(channel, flow)) = self.flows.get(slot) else {
                self.close(node);
                continue;
            };
            let head = self.graph.head(channel);
            let top = self.path.len() - 1;
            match self.marks[head] {
                Mark::New if flow > 0.0 => self.open(head),
                Mark::Open if flow > 0.0 => {
                    let entry = self.path.iter().position(|(open, _)| *open == head).unwrap_or(top);
                    self.cancel_circle(entry);
                }
                _ => self.path[top] = (node, self.following[slot]),
            }
        }
    }

    #[inline]
    fn open(&mut self, node: Node) {
        self.marks[node] = Mark::Open;
        self.path.push((node, self.first[node]));
    }

    /// Leaves the last node of the path, and keeps those of its exits that lead to the destination.
    #[inline]
    fn close(&mut self, node: Node) {
        let mut mark = Mark::DeadEnd;
        let mut slot = self.first[node];
        while let Some(&(exit, flow)) = self.flows.get(slot) {
            if flow > 0.0 && self.marks[self.graph.head(exit)] == Mark::Done {
                self.splits.push((exit, flow));
                mark = Mark::Done;
            }
            slot = self.following[slot];
        }
        self.marks[node] = mark;
        self.path.pop();
    }

    /// The path from place `entry` on is a circle. Takes out the flow that goes all the way round, and backs up to
    /// there.
    fn cancel_circle(&mut self, entry: usize) {
        let circle = &self.path[entry..];
        let circling = circle.iter().map(|(_, slot)| self.flows[*slot].1).fold(f64::INFINITY, f64::min);
        for &(_, slot) in circle {
            self.flows[slot].1 -= circling;
        }
        for (node, _) in self.path.drain(entry + 1..) {
            self.marks[node] = Mark::New;
        }
    }
}
