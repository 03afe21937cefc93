//! The flows of routing by weights after links fail, by repairing the destinations that used them.

use super::forwarding::{Forwarding, Metrics, Towards};
use super::repair::{Repair, Reweighting};
use super::{Channel, Demands, Network, NextHops, Node};
use crate::cancel::{Cancelled, Stop, check};
use rayon::prelude::*;

/// What is taken away in parts does not quite cancel. Less than this share of the old flow is none.
const ROUNDING: f64 = 1e-12;
/// So many destinations share one list of flows. It is fixed, so that sums do not depend on the machine.
const DESTINATIONS_AT_A_TIME: usize = 32;

pub(crate) struct Repairer<'a> {
    forwarding: Forwarding<'a>,
    demands: &'a Demands,
    /// By destination, as is the next.
    legs: Vec<Vec<(Node, f64)>>,
    /// Empty where nothing goes.
    towards: Vec<Towards>,
    flow: Vec<f64>,
}

pub(crate) struct Repaired {
    pub(crate) flow: Vec<f64>,
    /// The traffic that has no path left.
    pub(crate) cut_off: f64,
}

/// The routing to each destination that `is_wanted`, and the flows of all demands. `legs` are those of their tunnels.
pub(super) fn route_all(
    forwarding: Forwarding,
    demands: &Demands,
    legs: &[Vec<(Node, f64)>],
    is_wanted: impl Fn(Node) -> bool + Sync,
    stop: Stop,
) -> Result<(Vec<Towards>, Vec<f64>), Cancelled> {
    let route_some = |destinations: &[Node]| {
        check(stop)?;
        let mut flow = vec![0.0; demands.fixed_flow.len()];
        let mut route = |to: Node| forwarding.towards(to, demands.free[to].iter().chain(&legs[to]), &mut flow);
        let towards = destinations.iter().map(|to| if is_wanted(*to) { route(*to) } else { Towards::default() });
        Ok((towards.collect::<Vec<_>>(), flow))
    };
    let destinations: Vec<Node> = forwarding.network.graph.nodes().collect();
    let parts: Vec<_> = destinations.par_chunks(DESTINATIONS_AT_A_TIME).map(route_some).collect::<Result<_, _>>()?;
    let mut all = Vec::with_capacity(destinations.len());
    let mut total = demands.fixed_flow.clone();
    for (towards, flow) in parts {
        all.extend(towards);
        for (total, flow) in total.iter_mut().zip(flow) {
            *total += flow;
        }
    }
    Ok((all, total))
}

impl<'a> Repairer<'a> {
    /// `None` if the weights differ so much that rounding decides paths.
    pub(crate) fn new(
        network: &'a Network,
        demands: &'a Demands,
        next_hops: NextHops,
        stop: Stop,
    ) -> Result<Option<Self>, Cancelled> {
        let Some(forwarding) = Forwarding::new(network, next_hops) else { return Ok(None) };
        let legs = demands.legs_by_end();
        let has_traffic = |to: Node| !demands.free[to].is_empty() || !legs[to].is_empty();
        let (towards, flow) = route_all(forwarding, demands, &legs, has_traffic, stop)?;
        Ok(Some(Self { forwarding, demands, legs, towards, flow }))
    }

    /// The flows without these links. `None` if a route or a tunnel of the plan's own breaks.
    pub(crate) fn after(&self, links: &[usize]) -> Option<Repaired> {
        let network = self.forwarding.network;
        let down: Vec<Channel> = links.iter().copied().flat_map(Channel::both).collect();
        if down.iter().any(|channel| self.demands.fixed_flow[*channel] > 0.0) {
            return None;
        }
        let mut weight = network.weight.clone();
        for &channel in &down {
            weight[channel] = f64::INFINITY;
        }
        let mut repair = Repair::new(self.forwarding);
        let mut flow = self.flow.clone();
        let mut cut_off = 0.0;
        for (to, old) in network.graph.nodes().zip(&self.towards) {
            if old.through.is_empty() || !down.iter().any(|channel| self.carries(old, *channel)) {
                continue;
            }
            repair.raise(old, Reweighting { before: &network.weight, after: &weight }, &down, &mut flow);

            for lost in repair.updates.iter().filter(|update| update.distance.is_infinite()) {
                if self.legs[to].iter().any(|(from, _)| *from == lost.node) {
                    return None;
                }
                cut_off += self.demands.free_rate(lost.node, to);
            }
        }
        // A channel that was idle may get a part, and lose it again.
        let residue = f64::EPSILON * self.demands.carried;
        for (new, old) in flow.iter_mut().zip(&self.flow) {
            *new = if *new > (ROUNDING * old).max(residue) { *new } else { 0.0 };
        }
        Some(Repaired { flow, cut_off })
    }

    fn carries(&self, towards: &Towards, channel: Channel) -> bool {
        let Network { graph, weight, .. } = self.forwarding.network;
        let metrics = Metrics { weight, distance: &towards.distance };
        let tail = graph.tail(channel);
        towards.through[tail] > 0.0 && self.forwarding.is_on_the_way(metrics, tail, (channel, graph.head(channel)))
    }
}
