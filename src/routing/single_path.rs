//! Flow deviation without splitting: every demand takes one path.
//!
//! The best single paths are a hard problem, but the split optimum is a close guide, since few demands split in it. So
//! that is rounded, largest demand first, and then whole demands move while that lowers the delay. The result is a
//! local optimum; the split routing's bound tells how far from the best it can be.

use super::{Channel, Node, Objective, Path, Problem, Routes, Tree};
use crate::cancel::{Cancelled, Stop, check};
use rayon::prelude::*;

/// Channel relaxations that a pass may spend on searching for each demand's own best path.
const SEARCH_BUDGET: usize = 4_000_000;
/// The passes end when one saves less than this share of the objective, or else after so many.
const LEAST_GAIN: f64 = 1e-6;
const MOST_PASSES: usize = 30;
/// Without a cap that can be kept, channels are held under this utilization if the split routing allows.
const NEARLY_FULL: f64 = 0.99;
/// The objective is this many times steeper above the limit, so that relieving overload comes before any other gain.
const OVERLOAD_WEIGHT: f64 = 1e6;

struct RoutedDemand {
    from: Node,
    to: Node,
    rate: f64,
    path: Vec<Channel>,
}

/// Channel flows under an objective that stays finite in overload.
struct Loading<'a> {
    problem: Problem<'a>,
    flow: Vec<f64>,
    /// Above this utilization the objective climbs steeply.
    limit: f64,
    /// Working space for shortest paths.
    distance: Vec<f64>,
}

/// `split` is the optimal routing of the same problem.
pub(crate) fn single_paths(problem: Problem, split: &Routes, stop: Stop) -> Result<Routes, Cancelled> {
    let mut demands = Vec::new();
    for (to, sources) in problem.demands.by_destination() {
        demands.extend(sources.iter().map(|&(from, rate)| RoutedDemand { from, to, rate, path: Vec::new() }));
    }
    round(problem, split, &mut demands, stop)?;
    improve(problem, utilization_limit(problem, split), &mut demands, stop)?;

    let no_bushes = vec![Default::default(); problem.network.graph.node_count()];
    let mut routes = Routes::new(no_bushes, problem.demands);
    for RoutedDemand { from, to, rate, path } in demands {
        let path = Path { channels: path, share: 1.0 };
        path.add_to(&mut routes.flow, rate);
        routes.explicit.insert((from, to), vec![path]);
    }
    Ok(routes)
}

/// The cap if the split routing keeps it. Otherwise nearly full, but above the split routing's peak if that is stable.
fn utilization_limit(problem: Problem, split: &Routes) -> f64 {
    let peak = problem.objective.peak(problem.network, &split.flow);
    match problem.objective.cap {
        Some(cap) if peak <= cap => cap,
        _ if peak < 1.0 => ((1.0 + peak) / 2.0).max(NEARLY_FULL),
        _ => NEARLY_FULL,
    }
}

/// Moves whole demands, which must be grouped by destination.
fn improve(problem: Problem, limit: f64, demands: &mut [RoutedDemand], stop: Stop) -> Result<(), Cancelled> {
    let mut loading = Loading { problem, flow: problem.demands.fixed_flow.clone(), limit, distance: Vec::new() };
    for demand in demands.iter() {
        loading.add(&demand.path, demand.rate);
    }
    let mut largest: Vec<usize> = (0..demands.len()).collect();
    largest.sort_by(|a, b| demands[*b].rate.total_cmp(&demands[*a].rate));
    largest.truncate(SEARCH_BUDGET / problem.network.graph.channel_count().max(1));

    for _ in 0..MOST_PASSES {
        let mut saved = 0.0;
        for group in demands.chunk_by_mut(|a, b| a.to == b.to) {
            check(stop)?;
            saved += loading.reroute_together(group);
        }
        for &index in &largest {
            check(stop)?;
            saved += loading.reroute_alone(&mut demands[index]);
        }
        let value = problem.objective.value(problem.network, &loading.flow, problem.demands.carried);
        if saved <= 0.0 || (value.is_finite() && saved < LEAST_GAIN * value) {
            break;
        }
    }
    Ok(())
}

/// At each fork a demand takes the exit that has the most of its split flow still to fill.
fn round(problem: Problem, split: &Routes, demands: &mut [RoutedDemand], stop: Stop) -> Result<(), Cancelled> {
    let graph = &problem.network.graph;
    demands.par_chunk_by_mut(|a, b| a.to == b.to).try_for_each(|group| {
        check(stop)?;
        let mut exits: Vec<Vec<(Channel, f64)>> = vec![Vec::new(); graph.node_count()];
        for &(channel, flow) in &split.bushes[group[0].to].0 {
            exits[graph.tail(channel)].push((channel, flow));
        }
        let mut group: Vec<&mut RoutedDemand> = group.iter_mut().collect();
        group.sort_by(|a, b| b.rate.total_cmp(&a.rate));
        for demand in group {
            let mut node = demand.from;
            while let Some((channel, unfilled)) = exits[node].iter_mut().max_by(|a, b| a.1.total_cmp(&b.1)) {
                *unfilled -= demand.rate;
                demand.path.push(*channel);
                node = graph.head(*channel);
            }
        }
        Ok(())
    })
}

impl Loading<'_> {
    /// Offers demands with one destination the same tree. Returns what the objective falls by.
    fn reroute_together(&mut self, group: &mut [RoutedDemand]) -> f64 {
        let smallest = group.iter().map(|demand| demand.rate).fold(f64::INFINITY, f64::min);
        let tree = self.best_tree(group[0].to, smallest);
        let mut saved = 0.0;
        for demand in group {
            saved += self.try_tree(demand, &tree);
        }
        saved
    }

    /// A large demand changes the lengths that it is routed by, so it gets a search of its own.
    fn reroute_alone(&mut self, demand: &mut RoutedDemand) -> f64 {
        self.add(&demand.path, -demand.rate);
        let tree = self.best_tree(demand.to, demand.rate);
        self.add(&demand.path, demand.rate);
        self.try_tree(demand, &tree)
    }

    fn add(&mut self, path: &[Channel], rate: f64) {
        for &channel in path {
            self.flow[channel] += rate;
        }
    }

    /// The objective's queueing term, continued steeply above the limit.
    fn queueing(&self, channel: Channel, rho: f64) -> f64 {
        let objective = self.problem.objective;
        let queueing = objective.queueing * objective.weights[channel];
        let within = rho.min(self.limit);
        let excess = (rho - self.limit).max(0.0);
        let (slope, curvature) = Objective::derivatives(queueing, within, 1.0);
        queueing * within * within / (1.0 - within) + OVERLOAD_WEIGHT * excess * (slope + curvature * excess)
    }

    /// What `rate` more on a channel adds to the objective, for each bit.
    fn length(&self, channel: Channel, rate: f64) -> f64 {
        let Problem { network, objective, .. } = self.problem;
        let rise = |channel: Channel, extra: f64| {
            let rho = objective.utilization(network, &self.flow, channel).max(0.0);
            self.queueing(channel, rho + extra / network.capacity[channel]) - self.queueing(channel, rho)
        };
        let acks = if objective.ack_ratio > 0.0 { rise(channel.reverse(), objective.ack_ratio * rate) } else { 0.0 };
        objective.per_bit[channel] + (rise(channel, rate) + acks).max(0.0) / rate
    }

    /// The cheapest ways to send `rate` more to `destination`.
    fn best_tree(&mut self, destination: Node, rate: f64) -> Tree {
        let graph = &self.problem.network.graph;
        let lengths: Vec<f64> = graph.channels().map(|channel| self.length(channel, rate)).collect();
        Tree::grow(graph, &lengths, destination, &mut self.distance)
    }

    /// Moves the demand onto the tree if that lowers the objective, and returns by how much.
    fn try_tree(&mut self, demand: &mut RoutedDemand, tree: &Tree) -> f64 {
        let graph = &self.problem.network.graph;
        if tree.path(graph, demand.from).eq(demand.path.iter().copied()) {
            return 0.0;
        }
        let other: Vec<Channel> = tree.path(graph, demand.from).collect();
        self.add(&demand.path, -demand.rate);
        let length = |path: &[Channel]| path.iter().map(|channel| self.length(*channel, demand.rate)).sum::<f64>();
        let old = length(&demand.path);
        let new = length(&other);
        // A gain within rounding could send a demand back and forth.
        let is_better = new < old * (1.0 - 1e-9);
        if is_better {
            demand.path = other;
        }
        self.add(&demand.path, demand.rate);
        if is_better { (old - new) * demand.rate } else { 0.0 }
    }
}
