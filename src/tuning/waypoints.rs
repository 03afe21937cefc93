//! Waypoints that are worth trying for one demand.
//!
//! The demand is taken off the network, and each channel is priced by what putting it there would cost. One pass from
//! its source and one to its destination then price every single waypoint, and every two that a link joins. The
//! cheapest path of all is tried too, if few enough waypoints spell it. The prices are estimates where ways split, so
//! the caller rates each candidate exactly.

use super::arena::{Arena, Ends, Move};
use super::mean_costs::MeanCosts;
use super::rating::{Rater, Rating};
use super::state::TuningState;
use crate::routing::{Channel, LiveFlows, Node, Tree};
use rand::{RngExt, rngs::SmallRng};

/// The cheapest path takes as long to find as all the other candidates.
const CHEAPEST_PATH_CHANCE: f64 = 0.3;
const RANDOM_WAYPOINT_CHANCE: f64 = 0.15;
/// Estimates are blurred by up to this share, so that the runners-up are tried as well.
const MOST_NOISE: f64 = 0.3;

/// Seeks the waypoints between two nodes that a tunnel passes anyway.
struct WaypointFinder<'a> {
    arena: &'a Arena<'a>,
    flows: &'a LiveFlows<'a>,
    from: Node,
    to: Node,
    /// By channel.
    prices: Vec<f64>,
}

/// The cheapest waypoints that were offered, when each cost is raised by a random share up to `noise`.
struct BlurredMinimum<'a> {
    noise: f64,
    random: &'a mut SmallRng,
    cost: f64,
    via: Option<Vec<Node>>,
}

impl BlurredMinimum<'_> {
    fn offer(&mut self, cost: f64, via: &[Node]) {
        let blurred = cost * (1.0 + self.noise * self.random.random::<f64>());
        if blurred < self.cost {
            self.cost = blurred;
            self.via = Some(via.to_vec());
        }
    }
}

/// Other tunnels for a demand, along the ways of one of the state's situations.
pub(super) fn rerouting(
    state: &mut TuningState,
    (rater, rating): (Rater, &Rating),
    situation: usize,
    ends: Ends,
    random: &mut SmallRng,
) -> Vec<Move> {
    let arena = state.arena;
    let present = state.waypoints(ends).to_vec();
    // A demand that splits puts only a part on each channel.
    let part = [1.0, 1.0, 0.5, 0.25][random.random_range(0..4)];
    let prices = prices_without(state, (rater, rating), situation, ends, part);
    state.count_pass(1);

    let [head, tail] = kept_waypoints(arena, &present, random);
    let room = arena.request.max_waypoints.saturating_sub(head.len() + tail.len());
    let from = head.last().copied().unwrap_or(ends.0);
    let to = tail.first().copied().unwrap_or(ends.1);
    let finder = WaypointFinder { arena, flows: &state.situations[situation].flows, from, to, prices };
    let mut middles = finder.by_two_passes(room, random);
    if room >= 2 && random.random_bool(CHEAPEST_PATH_CHANCE) {
        middles.push(finder.by_cheapest_path());
    }
    middles.sort();
    middles.dedup();
    let tunnels = middles.into_iter().map(|middle| [&head[..], &middle, &tail].concat());
    tunnels.filter(|via| *via != present).map(|via| Move::Tunnel(ends, via)).collect()
}

/// What `part` of a demand would cost on each channel in all situations together, if it were on none. The channels that
/// are down in `situation` cost infinitely much.
fn prices_without(
    state: &mut TuningState,
    (rater, rating): (Rater, &Rating),
    situation: usize,
    ends: Ends,
    part: f64,
) -> Vec<f64> {
    let arena = state.arena;
    let channels = || arena.network.graph.channels();
    let via = state.waypoints(ends).to_vec();
    let flows = &state.situations[situation].flows;
    let mut prices: Vec<f64> =
        channels().map(|channel| if flows.weight(channel).is_finite() { 0.0 } else { f64::INFINITY }).collect();
    for each in &mut state.situations {
        let rate = each.rate(arena, ends);
        let checkpoint = each.flows.checkpoint();
        each.carry(arena, ends, &via, -rate);
        for channel in channels() {
            prices[channel] += rater.price(rating, each, channel, part * rate).max(0.0);
        }
        each.flows.go_back(&checkpoint);
    }
    prices
}

/// The waypoints that stay, before and after those that are sought. Now and then one is chosen at random, which is how
/// two that are far apart are found.
fn kept_waypoints(arena: &Arena, present: &[Node], random: &mut SmallRng) -> [Vec<Node>; 2] {
    let most = arena.request.max_waypoints;
    let mut kept = if random.random_bool(0.5) { present.to_vec() } else { Vec::new() };
    let mut cut = random.random_range(0..=kept.len());
    if kept.is_empty() && most > 1 && random.random_bool(RANDOM_WAYPOINT_CHANCE) {
        kept.push(Node(random.random_range(0..arena.network.graph.node_count() as u32)));
        cut = random.random_range(0..=1);
    } else if !kept.is_empty() && (kept.len() >= most || random.random_bool(0.5)) {
        cut = cut.min(kept.len() - 1);
        kept.remove(cut);
    }
    let tail = kept.split_off(cut);
    [kept, tail]
}

impl WaypointFinder<'_> {
    /// No waypoint, the best one, and the best two that are neighbours, as far as there is `room`.
    fn by_two_passes(&self, room: usize, random: &mut SmallRng) -> Vec<Vec<Node>> {
        let graph = &self.arena.network.graph;
        let outward = self.outward_costs();
        let mut means = MeanCosts::new(self.flows, self.to, |channel| self.prices[channel]);
        let onward: Vec<f64> = graph.nodes().map(|node| means.from(node)).collect();
        // Less than this is not the direct way's cost with another rounding.
        let direct = onward[self.from] * (1.0 - 1e-9);
        let mut cheapest =
            BlurredMinimum { noise: MOST_NOISE * random.random::<f64>(), random, cost: f64::INFINITY, via: None };
        let mut found = vec![Vec::new()];

        for node in graph.nodes().filter(|node| room >= 1 && self.is_waypoint(*node)) {
            let cost = outward[node] + onward[node];
            // A waypoint on the only shortest path changes nothing.
            if cost < cheapest.cost && (cost < direct || self.is_detour(node)) {
                cheapest.offer(cost, &[node]);
            }
        }
        found.extend(cheapest.via.take());

        cheapest.cost = direct.min(cheapest.cost * (1.0 - 1e-9));
        for first in graph.nodes().filter(|node| room >= 2 && self.is_waypoint(*node)) {
            for &(exit, second) in graph.exits(first) {
                let cost = outward[first] + self.prices[exit] + onward[second];
                if cost < cheapest.cost && self.is_waypoint(second) && self.flows.is_on_the_way(exit, second) {
                    cheapest.offer(cost, &[first, second]);
                }
            }
        }
        found.extend(cheapest.via);
        found
    }

    fn is_waypoint(&self, node: Node) -> bool {
        self.arena.may_be_waypoint[node] && node != self.from && node != self.to
    }

    fn is_detour(&self, node: Node) -> bool {
        let distance = self.flows.distances(self.to);
        self.flows.distances(node)[self.from] + distance[node] > distance[self.from] * (1.0 + 1e-9)
    }

    /// By node, about the cost of getting there by the weights. Ways that tie count alike.
    fn outward_costs(&self) -> Vec<f64> {
        let graph = &self.arena.network.graph;
        let distance: Vec<f64> = graph.nodes().map(|node| self.flows.distances(node)[self.from]).collect();
        let mut costs = vec![f64::NAN; distance.len()];
        costs[self.from] = 0.0;
        for node in graph.nodes() {
            self.outward_cost(node, &distance, &mut costs);
        }
        costs
    }

    /// `costs` has NaN for those that are not yet known.
    fn outward_cost(&self, node: Node, distance: &[f64], costs: &mut [f64]) -> f64 {
        if costs[node].is_nan() {
            let mut sum = 0.0;
            let mut ways = 0.0;
            for &(exit, neighbour) in self.arena.network.graph.exits(node) {
                let entry = exit.reverse();
                if distance[neighbour] + self.flows.weight(entry) <= distance[node] * (1.0 + 1e-12)
                    && distance[node].is_finite()
                {
                    sum += self.prices[entry] + self.outward_cost(neighbour, distance, costs);
                    ways += 1.0;
                }
            }
            costs[node] = if ways > 0.0 { sum / ways } else { f64::INFINITY };
        }
        costs[node]
    }

    /// Each waypoint is as far along the cheapest path as the weights follow it alone.
    fn by_cheapest_path(&self) -> Vec<Node> {
        let graph = &self.arena.network.graph;
        let mut cost = Vec::new();
        let tree = Tree::grow(graph, &self.prices, self.to, &mut cost);
        if !cost[self.from].is_finite() {
            return Vec::new();
        }
        let path: Vec<Channel> = tree.path(graph, self.from).collect();
        let mut via = Vec::new();
        let mut start = 0;
        for last in 1..path.len() {
            if !self.is_only_way(&path[start..=last]) {
                via.push(graph.tail(path[last]));
                start = last;
            }
        }
        via
    }

    fn is_only_way(&self, path: &[Channel]) -> bool {
        let graph = &self.arena.network.graph;
        let Some(to) = path.last().map(|last| graph.head(*last)) else { return true };
        let mut hops = Vec::new();
        path.iter().all(|&channel| {
            self.flows.next_hops(graph.tail(channel), to, &mut hops);
            matches!(hops[..], [only] if only.exit == channel)
        })
    }
}
