//! Shortest paths from every node to one destination.

use super::graph::{Channel, Graph, Node};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    /// The first channel from each node. Meaningless at the destination and on other islands.
    pub(super) next: Vec<Channel>,
    /// The destination, and then each node of its island after the node that it sends to.
    pub(super) order: Vec<Node>,
}

/// Channel lengths, laid out for [`Tree::refresh`].
pub(super) struct Lengths {
    pub(super) by_channel: Vec<f64>,
    /// (tail, head, length) of each channel that is up, in the order of [`Graph::all_exits`].
    flat: Vec<(Node, Node, f64)>,
}

impl Lengths {
    pub(super) fn new(graph: &Graph, by_channel: Vec<f64>) -> Self {
        let flat = graph.all_exits().iter().map(|&(channel, head)| (graph.tail(channel), head, by_channel[channel]));
        Self { flat: flat.collect(), by_channel }
    }
}

/// Working space for [`Tree::refresh`], kept to save allocations.
#[derive(Default)]
pub(super) struct TreeScratch {
    queue: Vec<Node>,
    marked: Vec<bool>,
    old_order: Vec<Node>,
}

impl Tree {
    /// Dijkstra's algorithm. `order` comes out by rising distance. Lengths must not be negative.
    pub(crate) fn grow(graph: &Graph, lengths: &[f64], destination: Node, distance: &mut Vec<f64>) -> Self {
        let nodes = graph.node_count();
        distance.clear();
        distance.resize(nodes, f64::INFINITY);
        distance[destination] = 0.0;
        let mut tree = Self { next: vec![Channel::default(); nodes], order: Vec::with_capacity(nodes) };
        let mut heap = BinaryHeap::with_capacity(nodes);
        // Numbers that are not negative sort like their bits.
        heap.push(Reverse((0_u64, destination)));
        while let Some(Reverse((bits, node))) = heap.pop() {
            let here = distance[node];
            if bits != here.to_bits() {
                continue;
            }
            tree.order.push(node);
            for &(exit, neighbour) in graph.exits(node) {
                let through = here + lengths[exit.reverse()];
                if through < distance[neighbour] {
                    (distance[neighbour], tree.next[neighbour]) = (through, exit.reverse());
                    heap.push(Reverse((through.to_bits(), neighbour)));
                }
            }
        }
        tree
    }

    /// Makes the tree shortest again under new lengths. Much quicker than growing it when few nodes change their mind.
    pub(super) fn refresh(
        &mut self,
        graph: &Graph,
        lengths: &Lengths,
        distance: &mut Vec<f64>,
        scratch: &mut TreeScratch,
    ) {
        let TreeScratch { queue, marked, .. } = scratch;
        distance.clear();
        distance.resize(graph.node_count(), f64::INFINITY);
        marked.resize(graph.node_count(), false);
        let (distance, length) = (&mut distance[..], &lengths.by_channel[..]);
        distance[self.order[0]] = 0.0;
        for &node in &self.order[1..] {
            let channel = self.next[node];
            distance[node] = distance[graph.head(channel)] + length[channel];
        }
        queue.clear();
        for (at, &(tail, head, length)) in lengths.flat.iter().enumerate() {
            let through = distance[head] + length;
            if through < distance[tail] {
                (distance[tail], self.next[tail]) = (through, graph.all_exits()[at].0);
                if !std::mem::replace(&mut marked[tail], true) {
                    queue.push(tail);
                }
            }
        }
        let mut done = 0;
        while let Some(&node) = queue.get(done) {
            (marked[node], done) = (false, done + 1);
            let here = distance[node];
            for &(exit, neighbour) in graph.exits(node) {
                let through = here + length[exit.reverse()];
                if through < distance[neighbour] {
                    (distance[neighbour], self.next[neighbour]) = (through, exit.reverse());
                    if !std::mem::replace(&mut marked[neighbour], true) {
                        queue.push(neighbour);
                    }
                }
            }
        }
        if done > 0 {
            self.reorder(graph, scratch);
        }
    }

    fn reorder(&mut self, graph: &Graph, TreeScratch { marked, old_order, .. }: &mut TreeScratch) {
        std::mem::swap(&mut self.order, old_order);
        self.order.clear();
        self.order.push(old_order[0]);
        marked[old_order[0]] = true;
        for &start in old_order.iter() {
            let (first, mut node) = (self.order.len(), start);
            while !marked[node] {
                marked[node] = true;
                self.order.push(node);
                node = graph.head(self.next[node]);
            }
            self.order[first..].reverse();
        }
        marked.fill(false);
    }

    /// The channels from a node of the destination's island.
    pub(crate) fn path<'a>(&'a self, graph: &'a Graph, mut from: Node) -> impl Iterator<Item = Channel> + 'a {
        std::iter::from_fn(move || {
            let channel = (from != self.order[0]).then(|| self.next[from])?;
            from = graph.head(channel);
            Some(channel)
        })
    }
}
