//! The flows of shortest-path routing after links fail, by repairing only what the failure touches.
//!
//! Most destinations do not use a given link, and for the others only the nodes upstream of it change. So for each
//! destination a repair finds the nodes that have lost all their next hops, gives those new distances, and sends the
//! differences in traffic downstream. That makes a sweep of all failures far cheaper than routing each anew.

use super::{Channel, Demands, Network, NextHops, Node, Tree};
use crate::cancel::{Cancelled, Stop, check};
use rayon::prelude::*;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// If a path can be this many times the least weight, that weight may vanish within the tolerance for ties.
const WIDEST_WEIGHTS: f64 = 1e11;
/// What is taken away in parts does not quite cancel. Less than this share of the old flow is none.
const ROUNDING: f64 = 1e-12;

/// How sites choose their next hops.
#[derive(Clone, Copy)]
struct Forwarding<'a> {
    network: &'a Network,
    most_next_hops: usize,
    /// The network has no shared LAN and no barred node.
    is_plain: bool,
}

/// The routing to one destination before any failure, by node.
#[derive(Default)]
struct Towards {
    distance: Vec<f64>,
    /// A node's own traffic and all that it passes on.
    through: Vec<f64>,
}

pub(crate) struct Repairer<'a> {
    forwarding: Forwarding<'a>,
    demands: &'a Demands,
    /// By destination.
    towards: Vec<Towards>,
    flow: Vec<f64>,
}

pub(crate) struct Repaired {
    pub(crate) flow: Vec<f64>,
    /// The traffic that has no path left.
    pub(crate) cut_off: f64,
}

/// What a failure does to a node. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Impact {
    None,
    /// It gets more or less to pass on.
    Traffic,
    /// It has lost a next hop.
    Split,
    /// It has lost them all, and is now farther away.
    Stranded,
}

/// One failure in the making. Between destinations, all that is kept by node is back at rest.
struct Repair<'a> {
    forwarding: Forwarding<'a>,
    is_down: Vec<bool>,
    flow: Vec<f64>,
    cut_off: f64,
    impact: Vec<Impact>,
    /// For the stranded nodes.
    distance: Vec<f64>,
    /// What each node has yet to pass on. It is negative where traffic is taken back.
    pending: Vec<f64>,
    /// The nodes that have lost a next hop.
    touched: Vec<Node>,
}

impl Forwarding<'_> {
    /// Deals out `rate` over a node's next hops. `send` is given each exit, the node that it reaches, and its part.
    #[inline]
    fn split(
        self,
        node: Node,
        rate: f64,
        distance: impl Fn(Node) -> f64,
        is_down: impl Fn(Channel) -> bool,
        mut send: impl FnMut(Channel, Node, f64),
    ) {
        if !self.is_plain {
            return self.split_with_care(node, rate, &distance, &is_down, send);
        }
        let here = distance(node);
        let is_next_hop =
            |&&(exit, head): &&(Channel, Node)| self.network.spans(exit, here, distance(head)) && !is_down(exit);
        let hops = self.network.graph.exits(node).iter().filter(is_next_hop).take(self.most_next_hops);
        let part = rate / hops.clone().count() as f64;
        for &(exit, head) in hops {
            send(exit, head, part);
        }
    }

    /// The same among shared LANs and barred nodes. It is apart, since it would slow a plain sweep by half.
    fn split_with_care(
        self,
        node: Node,
        rate: f64,
        distance: &impl Fn(Node) -> f64,
        is_down: &impl Fn(Channel) -> bool,
        mut send: impl FnMut(Channel, Node, f64),
    ) {
        let hops_of = |node: Node| {
            let here = distance(node);
            let is_next_hop = move |&&(exit, head): &&(Channel, Node)| {
                self.network.is_on_the_way(exit, here, distance(head)) && !is_down(exit)
            };
            self.network.graph.exits(node).iter().filter(is_next_hop).take(self.most_next_hops)
        };
        // A shared LAN counts once for each next hop beyond it. It has none if it is the destination.
        let parts = |head: Node| if self.network.is_shared_lan[head] { hops_of(head).count().max(1) } else { 1 };
        let part = rate / hops_of(node).map(|(_, head)| parts(*head)).sum::<usize>() as f64;
        for &(exit, head) in hops_of(node) {
            send(exit, head, part * parts(head) as f64);
        }
    }

    /// The same before any failure.
    #[inline]
    fn split_intact(self, node: Node, rate: f64, distance: &[f64], send: impl FnMut(Channel, Node, f64)) {
        self.split(node, rate, |node| distance[node], |_| false, send);
    }

    fn towards(self, destination: Node, sources: &[(Node, f64)]) -> Towards {
        let mut distance = Vec::new();
        let tree = Tree::by_weights(self.network, destination, &mut distance);
        let mut through = vec![0.0; self.network.graph.node_count()];
        for &(node, rate) in sources {
            through[node] = rate;
        }
        for node in tree.inwards() {
            self.split_intact(node, through[node], &distance, |_, head, part| through[head] += part);
        }
        Towards { distance, through }
    }
}

impl<'a> Repairer<'a> {
    /// `None` if the weights differ so much that rounding decides paths.
    pub(crate) fn new(
        network: &'a Network,
        demands: &'a Demands,
        next_hops: NextHops,
        stop: Stop,
    ) -> Result<Option<Self>, Cancelled> {
        let least_weight = network.weight.iter().copied().fold(f64::INFINITY, f64::min);
        if network.weight.iter().sum::<f64>() > WIDEST_WEIGHTS * least_weight {
            return Ok(None);
        }
        let is_plain = !network.is_shared_lan.contains(&true) && !network.graph.has_barred_nodes();
        let forwarding = Forwarding { network, most_next_hops: next_hops.most(), is_plain };
        let route = |(destination, sources): (usize, &Vec<(Node, f64)>)| {
            if sources.is_empty() {
                return Ok(Towards::default());
            }
            check(stop)?;
            Ok(forwarding.towards(Node(destination as u32), sources))
        };
        let towards: Vec<Towards> = demands.free.par_iter().enumerate().map(route).collect::<Result<_, _>>()?;
        let mut flow = demands.fixed_flow.clone();
        for Towards { distance, through } in &towards {
            for (node, rate) in network.graph.nodes().zip(through).filter(|(_, rate)| **rate > 0.0) {
                forwarding.split_intact(node, *rate, distance, |exit, _, part| flow[exit] += part);
            }
        }
        Ok(Some(Self { forwarding, demands, towards, flow }))
    }

    /// The flows without these links. `None` if a route of the plan's own breaks.
    pub(crate) fn after(&self, links: &[usize]) -> Option<Repaired> {
        let network = self.forwarding.network;
        let graph = &network.graph;
        let down: Vec<Channel> = links.iter().copied().flat_map(Channel::both).collect();
        if down.iter().any(|channel| self.demands.fixed_flow[*channel] > 0.0) {
            return None;
        }
        let mut repair = Repair::new(self, &down);
        for (destination, sources) in self.demands.by_destination() {
            let old = &self.towards[destination];
            let was_next_hop = |&&channel: &&Channel| {
                network.is_on_the_way(channel, old.distance[graph.tail(channel)], old.distance[graph.head(channel)])
            };
            let losers = down.iter().filter(was_next_hop).map(|channel| graph.tail(*channel));
            if losers.clone().any(|node| old.through[node] > 0.0) {
                repair.find_stranded(old, losers.collect());
                repair.find_distances(old);
                repair.move_traffic(old, sources);
            }
        }
        let Repair { mut flow, cut_off, .. } = repair;
        // A channel that was idle may get a part, and lose it again.
        let residue = f64::EPSILON * self.demands.carried;
        for (new, old) in flow.iter_mut().zip(&self.flow) {
            *new = if *new > (ROUNDING * old).max(residue) { *new } else { 0.0 };
        }
        Some(Repaired { flow, cut_off })
    }
}

impl<'a> Repair<'a> {
    fn new(intact: &Repairer<'a>, down: &[Channel]) -> Self {
        let graph = &intact.forwarding.network.graph;
        let mut is_down = vec![false; graph.channel_count()];
        for &channel in down {
            is_down[channel] = true;
        }
        Self {
            forwarding: intact.forwarding,
            is_down,
            flow: intact.flow.clone(),
            cut_off: 0.0,
            impact: vec![Impact::None; graph.node_count()],
            distance: vec![0.0; graph.node_count()],
            pending: vec![0.0; graph.node_count()],
            touched: Vec::new(),
        }
    }

    fn mark(&mut self, node: Node, impact: Impact) {
        if self.impact[node] == Impact::None {
            self.touched.push(node);
        }
        self.impact[node] = self.impact[node].max(impact);
    }

    /// Whether an exit is up, and reaches a node that is as near as it was.
    #[inline]
    fn leads_to_safety(&self, exit: Channel, head: Node) -> bool {
        !self.is_down[exit] && self.impact[head] != Impact::Stranded
    }

    /// `suspects` have lost a next hop. A node that has none left is lost in turn to those that sent to it.
    fn find_stranded(&mut self, old: &Towards, mut suspects: Vec<Node>) {
        let network = self.forwarding.network;
        while let Some(node) = suspects.pop() {
            let here = old.distance[node];
            let exits = network.graph.exits(node);
            let remains = |&(exit, head): &(Channel, Node)| {
                network.is_on_the_way(exit, here, old.distance[head]) && self.leads_to_safety(exit, head)
            };
            let impact = if exits.iter().any(remains) { Impact::Split } else { Impact::Stranded };
            let is_news = impact > self.impact[node];
            self.mark(node, impact);
            // The next hops of a shared LAN are those of the routers that send to it.
            if is_news && (impact == Impact::Stranded || network.is_shared_lan[node]) {
                for &(exit, neighbour) in exits {
                    if network.is_on_the_way(exit.reverse(), old.distance[neighbour], here) {
                        suspects.push(neighbour);
                    }
                }
            }
        }
    }

    /// Dijkstra's algorithm on the stranded nodes, from the edge of the others.
    fn find_distances(&mut self, old: &Towards) {
        let network @ Network { graph, weight, .. } = self.forwarding.network;
        let mut nearest_first = BinaryHeap::new();
        for &node in self.touched.iter().filter(|node| self.impact[**node] == Impact::Stranded) {
            let is_way_out = |&&(exit, head): &&(Channel, Node)| {
                self.leads_to_safety(exit, head) && network.may_enter(head, old.distance[head])
            };
            let ways_out = graph.exits(node).iter().filter(is_way_out);
            let distance =
                ways_out.map(|(exit, head)| old.distance[*head] + weight[*exit]).fold(f64::INFINITY, f64::min);
            self.distance[node] = distance;
            // Numbers that are not negative sort like their bits.
            nearest_first.push(Reverse((distance.to_bits(), node)));
        }
        while let Some(Reverse((bits, node))) = nearest_first.pop() {
            let here = f64::from_bits(bits);
            if here.is_infinite() {
                break;
            } else if !network.may_enter(node, here) {
                continue;
            }
            for &(exit, neighbour) in graph.exits(node) {
                let through = here + weight[exit.reverse()];
                if self.impact[neighbour] == Impact::Stranded
                    && !self.is_down[exit]
                    && through < self.distance[neighbour]
                {
                    self.distance[neighbour] = through;
                    nearest_first.push(Reverse((through.to_bits(), neighbour)));
                }
            }
        }
    }

    /// Takes back all that the touched nodes sent, and sends the differences on, from the farthest node inwards.
    fn move_traffic(&mut self, old: &Towards, sources: &[(Node, f64)]) {
        let Self { forwarding, is_down, flow, cut_off, impact, distance, pending, touched } = self;
        // Cells, because sending marks nodes while the choice of next hops reads the marks.
        let marks = Cell::from_mut(&mut impact[..]).as_slice_of_cells();
        let new_distance =
            |node: Node| if marks[node].get() == Impact::Stranded { distance[node] } else { old.distance[node] };
        let by_distance = |node: Node| (new_distance(node).to_bits(), node);
        let mut farthest_first: BinaryHeap<_> = touched.iter().copied().map(by_distance).collect();
        if farthest_first.peek().is_some_and(|(_, node)| new_distance(*node).is_infinite()) {
            let lost = sources.iter().filter(|(node, _)| new_distance(*node).is_infinite());
            *cut_off += lost.map(|(_, rate)| rate).sum::<f64>();
        }
        let mut send = |queue: &mut BinaryHeap<_>, pending: &mut [f64], exit: Channel, head: Node, part: f64| {
            flow[exit] += part;
            pending[head] += part;
            if marks[head].get() == Impact::None {
                marks[head].set(Impact::Traffic);
                queue.push(by_distance(head));
            }
        };

        for node in touched.drain(..).filter(|node| old.through[*node] > 0.0) {
            pending[node] += old.through[node];
            let take_back = |exit, head, part| send(&mut farthest_first, pending, exit, head, part);
            forwarding.split_intact(node, -old.through[node], &old.distance, take_back);
        }
        while let Some((_, node)) = farthest_first.pop() {
            let rate = std::mem::take(&mut pending[node]);
            if rate != 0.0 && new_distance(node).is_finite() {
                let pass_on = |exit, head, part| send(&mut farthest_first, pending, exit, head, part);
                forwarding.split(node, rate, new_distance, |exit| is_down[exit], pass_on);
            }
        }
        impact.fill(Impact::None);
    }
}
