//! Flow deviation without splitting: every demand takes one path.

use super::{Channel, Node, Objective, Path, Problem, Routes, Tree};
use crate::cancel::{Cancelled, Stop, check};
use rayon::prelude::*;

struct Demand {
    from: Node,
    to: Node,
    rate: f64,
    path: Vec<Channel>,
}

/// Channel flows under an objective that stays finite in overload.
struct Load<'a> {
    problem: Problem<'a>,
    flow: Vec<f64>,
    /// Above this utilization the objective climbs steeply.
    limit: f64,
}

/// Channel relaxations that a pass may spend on searching for each demand's own best path.
const SEARCH_BUDGET: usize = 4_000_000;

/// Rounds a split routing, largest demand first, and then moves whole demands while that lowers the delay. The result
/// is a local optimum; the split routing's bound tells how far from the best it can be.
pub(crate) fn single_paths(problem: Problem, split: &Routes, stop: Stop) -> Result<Routes, Cancelled> {
    let Problem { network, demands: given, objective } = problem;
    let graph = &network.graph;
    let sources =
        (0..).map(Node).zip(&given.free).flat_map(|(to, it)| it.iter().map(move |&(from, rate)| (from, to, rate)));
    let mut demands: Vec<Demand> =
        sources.map(|(from, to, rate)| Demand { from, to, rate, path: Vec::new() }).collect();
    let mut by_size: Vec<usize> = (0..demands.len()).collect();
    by_size.sort_by(|a, b| demands[*b].rate.total_cmp(&demands[*a].rate));
    round(problem, split, &mut demands, stop)?;

    // Margins from 1 % down to the split routing's own, which is as much as there can be.
    let peak = objective.peak(network, &split.flow);
    let limit = objective.cap.filter(|cap| peak <= *cap).unwrap_or(if peak < 1.0 {
        ((1.0 + peak) / 2.0).max(0.99)
    } else {
        0.99
    });
    let mut load = Load { problem, flow: given.fixed_flow.clone(), limit };
    demands.iter().for_each(|demand| load.add(&demand.path, demand.rate));
    let searched = &by_size[..by_size.len().min(SEARCH_BUDGET / graph.channel_count().max(1))];
    let mut distance = Vec::new();
    for _ in 0..30 {
        let mut saved = 0.0;
        for group in demands.chunk_by_mut(|a, b| a.to == b.to) {
            check(stop)?;
            let smallest = group.iter().map(|demand| demand.rate).fold(f64::INFINITY, f64::min);
            let tree = Tree::grow(graph, &load.lengths(smallest), group[0].to, &mut distance);
            saved += group.iter_mut().map(|demand| load.try_tree(demand, &tree)).sum::<f64>();
        }
        // A large demand changes the lengths that it is routed by, so it gets a search of its own.
        for &index in searched {
            check(stop)?;
            let demand = &mut demands[index];
            load.add(&demand.path, -demand.rate);
            let tree = Tree::grow(graph, &load.lengths(demand.rate), demand.to, &mut distance);
            load.add(&demand.path, demand.rate);
            saved += load.try_tree(demand, &tree);
        }
        let value = objective.value(network, &load.flow, given.carried);
        if saved <= 0.0 || (value.is_finite() && saved < 1e-6 * value) {
            break;
        }
    }

    let mut routes = Routes::new(vec![Default::default(); graph.node_count()], given);
    for Demand { from, to, rate, path } in demands {
        let path = Path { channels: path, share: 1.0 };
        path.add_to(&mut routes.flow, rate);
        routes.explicit.insert((from, to), vec![path]);
    }
    Ok(routes)
}

/// At each fork a demand takes the exit that has the most of its split flow still to fill.
fn round(problem: Problem, split: &Routes, demands: &mut [Demand], stop: Stop) -> Result<(), Cancelled> {
    let graph = &problem.network.graph;
    demands.par_chunk_by_mut(|a, b| a.to == b.to).try_for_each(|group| {
        check(stop)?;
        let mut exits = vec![Vec::new(); graph.node_count()];
        split.bushes[group[0].to]
            .0
            .iter()
            .for_each(|&(channel, flow)| exits[graph.tail(channel)].push((channel, flow)));
        let mut group: Vec<&mut Demand> = group.iter_mut().collect();
        group.sort_by(|a, b| b.rate.total_cmp(&a.rate));
        for demand in group {
            let mut node = demand.from;
            while let Some((channel, unfilled)) =
                exits[node].iter_mut().max_by(|a: &&mut (Channel, f64), b| a.1.total_cmp(&b.1))
            {
                *unfilled -= demand.rate;
                demand.path.push(*channel);
                node = graph.head(*channel);
            }
        }
        Ok(())
    })
}

impl Load<'_> {
    fn add(&mut self, path: &[Channel], rate: f64) {
        path.iter().for_each(|channel| self.flow[*channel] += rate);
    }

    fn queueing(&self, rho: f64) -> f64 {
        let queueing = self.problem.objective.queueing;
        let (within, excess) = (rho.min(self.limit), (rho - self.limit).max(0.0));
        let (slope, curvature) = Objective::derivatives(queueing, within, 1.0);
        queueing * within * within / (1.0 - within) + 1e6 * excess * (slope + curvature * excess)
    }

    /// What `rate` more on a channel adds to the objective, for each bit.
    fn length(&self, channel: Channel, rate: f64) -> f64 {
        let Problem { network, objective, .. } = self.problem;
        let rise = |channel: Channel, extra: f64| {
            let rho = objective.utilization(network, &self.flow, channel).max(0.0);
            self.queueing(rho + extra / network.capacity[channel]) - self.queueing(rho)
        };
        let acks = if objective.ack_ratio > 0.0 { rise(channel.reverse(), objective.ack_ratio * rate) } else { 0.0 };
        objective.per_bit[channel] + (rise(channel, rate) + acks).max(0.0) / rate
    }

    fn lengths(&self, rate: f64) -> Vec<f64> {
        self.problem.network.graph.channels().map(|channel| self.length(channel, rate)).collect()
    }

    /// Moves the demand onto the tree if that lowers the objective, and returns by how much.
    fn try_tree(&mut self, demand: &mut Demand, tree: &Tree) -> f64 {
        let graph = &self.problem.network.graph;
        if tree.path(graph, demand.from).eq(demand.path.iter().copied()) {
            return 0.0;
        }
        let other: Vec<Channel> = tree.path(graph, demand.from).collect();
        self.add(&demand.path, -demand.rate);
        let [old, new] =
            [&demand.path, &other].map(|path| path.iter().map(|it| self.length(*it, demand.rate)).sum::<f64>());
        let is_better = new < old * (1.0 - 1e-9);
        if is_better {
            demand.path = other;
        }
        self.add(&demand.path, demand.rate);
        if is_better { (old - new) * demand.rate } else { 0.0 }
    }
}
