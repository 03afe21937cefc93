//! The flows of shortest-path routing after links fail, by repairing only what the failure touches.

use super::{Channel, Demands, Network, Node, Tree};
use crate::cancel::{Cancelled, Stop, check};
use rayon::prelude::*;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The routing to one destination before any failure, by node.
#[derive(Default)]
struct Towards {
    distance: Vec<f64>,
    /// A node's own traffic and all that it passes on.
    through: Vec<f64>,
}

pub(crate) struct Repairer<'a> {
    network: &'a Network,
    demands: &'a Demands,
    most_next_hops: usize,
    towards: Vec<Towards>,
    flow: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    None,
    /// It gets more or less to pass on.
    Traffic,
    /// It has lost a next hop.
    Split,
    /// It has lost them all.
    Distance,
}

/// One failure in the making. Between destinations, all that is kept by node is back at rest.
struct Repair<'a> {
    of: &'a Repairer<'a>,
    is_down: Vec<bool>,
    flow: Vec<f64>,
    cut_off: f64,
    change: Vec<Change>,
    /// For nodes whose distance changed.
    distance: Vec<f64>,
    extra: Vec<f64>,
    touched: Vec<Node>,
}

impl<'a> Repairer<'a> {
    /// `splits` tells ECMP from single paths. `None` if the weights differ so much that rounding decides paths.
    pub(crate) fn new(
        network: &'a Network,
        demands: &'a Demands,
        splits: bool,
        stop: Stop,
    ) -> Result<Option<Self>, Cancelled> {
        let (graph, least) = (&network.graph, network.weight.iter().copied().fold(f64::INFINITY, f64::min));
        if network.weight.iter().sum::<f64>() > 1e11 * least {
            return Ok(None);
        }
        let most_next_hops = if splits { usize::MAX } else { 1 };
        let mut it = Self { network, demands, most_next_hops, towards: Vec::new(), flow: demands.fixed_flow.clone() };
        let grow = |(to, sources): (usize, &Vec<(Node, f64)>)| {
            let mut towards = Towards::default();
            if !sources.is_empty() {
                check(stop)?;
                let tree = Tree::grow(graph, &network.weight, Node(to as u32), &mut towards.distance);
                towards.through = vec![0.0; graph.node_count()];
                sources.iter().for_each(|&(node, rate)| towards.through[node] = rate);
                for &node in tree.order.iter().rev() {
                    let (rate, through) = (towards.through[node], &mut towards.through);
                    it.split(
                        node,
                        rate,
                        |node| towards.distance[node],
                        |_| false,
                        |_, head, part| through[head] += part,
                    );
                }
            }
            Ok(towards)
        };
        let towards: Vec<Towards> = demands.free.par_iter().enumerate().map(grow).collect::<Result<_, _>>()?;
        let mut flow = std::mem::take(&mut it.flow);
        for Towards { distance, through } in &towards {
            for (node, rate) in graph.nodes().zip(through).filter(|(_, rate)| **rate > 0.0) {
                it.split(node, *rate, |node| distance[node], |_| false, |exit, _, part| flow[exit] += part);
            }
        }
        Ok(Some(Self { towards, flow, ..it }))
    }

    /// Deals out `rate` over a node's next hops.
    #[inline]
    fn split(
        &self,
        node: Node,
        rate: f64,
        distance: impl Fn(Node) -> f64,
        is_down: impl Fn(Channel) -> bool,
        mut send: impl FnMut(Channel, Node, f64),
    ) {
        let here = distance(node);
        let exits = self.network.graph.exits(node).iter();
        let hops = exits
            .filter(|(exit, head)| self.network.is_on_the_way(*exit, here, distance(*head)) && !is_down(*exit))
            .take(self.most_next_hops);
        let part = rate / hops.clone().count() as f64;
        hops.for_each(|(exit, head)| send(*exit, *head, part));
    }

    /// The flows without these links, and the traffic that is then cut off. `None` if a route of the plan's own breaks.
    pub(crate) fn after(&self, links: &[usize]) -> Option<(Vec<f64>, f64)> {
        let (graph, nodes) = (&self.network.graph, self.network.graph.node_count());
        let down: Vec<Channel> = links.iter().flat_map(|link| [0, 1].map(|side| Channel::of(*link, side))).collect();
        if down.iter().any(|channel| self.demands.fixed_flow[*channel] > 0.0) {
            return None;
        }
        let mut repair = Repair {
            of: self,
            is_down: vec![false; graph.channel_count()],
            flow: self.flow.clone(),
            cut_off: 0.0,
            change: vec![Change::None; nodes],
            distance: vec![0.0; nodes],
            extra: vec![0.0; nodes],
            touched: Vec::new(),
        };
        down.iter().for_each(|channel| repair.is_down[*channel] = true);
        for (old, sources) in self.towards.iter().zip(&self.demands.free).filter(|(_, sources)| !sources.is_empty()) {
            let was_used = |it: &&Channel| {
                self.network.is_on_the_way(**it, old.distance[graph.tail(**it)], old.distance[graph.head(**it)])
            };
            let tails = down.iter().filter(was_used).map(|channel| graph.tail(*channel));
            if tails.clone().any(|tail| old.through[tail] > 0.0) {
                repair.find_stranded(old, tails.collect());
                repair.find_distances(old);
                repair.move_traffic(old, sources);
            }
        }
        // What is taken away in parts does not quite cancel.
        let cleaned = repair.flow.iter().zip(&self.flow).map(|(new, old)| if *new > 1e-12 * old { *new } else { 0.0 });
        Some((cleaned.collect(), repair.cut_off))
    }
}

impl Repair<'_> {
    fn mark(&mut self, node: Node, change: Change) {
        if self.change[node] == Change::None {
            self.touched.push(node);
        }
        self.change[node] = self.change[node].max(change);
    }

    /// `suspects` have lost a next hop. A node that has none left is lost in turn to those that sent to it.
    fn find_stranded(&mut self, old: &Towards, mut suspects: Vec<Node>) {
        let (network, graph) = (self.of.network, &self.of.network.graph);
        while let Some(node) = suspects.pop() {
            let here = old.distance[node];
            let remains = |&(exit, head): &(Channel, Node)| {
                network.is_on_the_way(exit, here, old.distance[head])
                    && !self.is_down[exit]
                    && self.change[head] != Change::Distance
            };
            if graph.exits(node).iter().any(remains) {
                self.mark(node, Change::Split);
            } else if self.change[node] != Change::Distance {
                self.mark(node, Change::Distance);
                let senders = graph
                    .exits(node)
                    .iter()
                    .filter(|(exit, other)| network.is_on_the_way(exit.reverse(), old.distance[*other], here));
                suspects.extend(senders.map(|(_, other)| *other));
            }
        }
    }

    /// Dijkstra's algorithm on the stranded nodes, from the edge of the others.
    fn find_distances(&mut self, old: &Towards) {
        let Network { graph, weight, .. } = self.of.network;
        let mut heap = BinaryHeap::new();
        for &node in self.touched.iter().filter(|node| self.change[**node] == Change::Distance) {
            let ways = graph
                .exits(node)
                .iter()
                .filter(|(exit, head)| !self.is_down[*exit] && self.change[*head] != Change::Distance);
            self.distance[node] =
                ways.map(|(exit, head)| old.distance[*head] + weight[*exit]).fold(f64::INFINITY, f64::min);
            heap.push(Reverse((self.distance[node].to_bits(), node)));
        }
        while let Some(Reverse((bits, node))) = heap.pop() {
            for &(exit, other) in graph.exits(node).iter().filter(|_| bits != f64::INFINITY.to_bits()) {
                let through = f64::from_bits(bits) + weight[exit.reverse()];
                if self.change[other] == Change::Distance && !self.is_down[exit] && through < self.distance[other] {
                    self.distance[other] = through;
                    heap.push(Reverse((through.to_bits(), other)));
                }
            }
        }
    }

    /// Takes back all that the changed nodes sent, and sends the differences on, from the farthest node inwards.
    fn move_traffic(&mut self, old: &Towards, sources: &[(Node, f64)]) {
        let Self { of, is_down, flow, cut_off, change, distance, extra, touched } = self;
        let marks = Cell::from_mut(&mut change[..]).as_slice_of_cells();
        let new = |node: Node| if marks[node].get() == Change::Distance { distance[node] } else { old.distance[node] };
        let mut heap: BinaryHeap<(u64, Node)> = touched.iter().map(|node| (new(*node).to_bits(), *node)).collect();
        if heap.peek().is_some_and(|(bits, _)| *bits == f64::INFINITY.to_bits()) {
            *cut_off += sources.iter().filter(|(node, _)| new(*node).is_infinite()).map(|(_, rate)| rate).sum::<f64>();
        }
        let mut send = |heap: &mut BinaryHeap<_>, extra: &mut Vec<f64>, exit: Channel, head: Node, part: f64| {
            flow[exit] += part;
            extra[head] += part;
            if marks[head].get() == Change::None {
                marks[head].set(Change::Traffic);
                heap.push((new(head).to_bits(), head));
            }
        };
        for node in touched.drain(..).filter(|node| old.through[*node] > 0.0) {
            extra[node] += old.through[node];
            of.split(
                node,
                -old.through[node],
                |node| old.distance[node],
                |_| false,
                |exit, head, part| send(&mut heap, extra, exit, head, part),
            );
        }
        while let Some((_, node)) = heap.pop() {
            let rate = std::mem::take(&mut extra[node]);
            if rate != 0.0 && new(node).is_finite() {
                of.split(
                    node,
                    rate,
                    new,
                    |exit| is_down[exit],
                    |exit, head, part| send(&mut heap, extra, exit, head, part),
                );
            }
        }
        change.fill(Change::None);
    }
}
