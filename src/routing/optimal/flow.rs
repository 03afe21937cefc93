//! The working state of a search: each destination's flows, and the channels' utilizations and prices.

use super::commodity::{Commodity, Scratch};
use super::exchange::{Channels, Exchanges};
use super::penalty::{Penalty, Queue};
use super::{Problem, newton};
use crate::cancel::{Cancelled, Stop, check};
use crate::routing::graph::Graph;
use crate::routing::tree::Lengths;
use crate::routing::{Channel, Node, Routes};
use rayon::prelude::*;
use std::sync::Arc;

/// How long [`Flow::balance`] goes on.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// It stops once the exchanges add no more than this to the gap,
    pub(super) enough: f64,
    /// or after the work of this many sweeps through them all.
    pub(super) sweeps: usize,
    /// Whether slow progress calls for a joint Newton step.
    pub(super) joint_steps: bool,
}

#[derive(Default)]
pub(super) struct Flow {
    graph: Graph,
    /// By destination. One without sources is empty.
    commodities: Vec<Commodity>,
    exchanges: Exchanges,
    pub(super) queues: Vec<Queue>,
    /// Data on each channel at the last count.
    pub(super) totals: Vec<f64>,
    per_capacity: Vec<f64>,
    /// The utilization by demands with fixed routes.
    pub(super) background: Vec<f64>,
    last_pricing: Option<Pricing>,
}

/// The channel lengths of a pricing, and the part of each that was the channel's own price.
struct Pricing {
    lengths: Lengths,
    tolls: Vec<f64>,
}

impl Flow {
    /// Takes on a problem, keeping the splits of the last one if the graph is the same. Tells whether it was.
    pub(super) fn prepare(&mut self, Problem { network, demands, objective }: Problem) -> bool {
        let graph = &network.graph;
        let warm = self.graph == *graph && !self.queues.is_empty();
        if !warm {
            let commodities = vec![Commodity::default(); graph.node_count()];
            let queues = vec![Queue::default(); graph.channel_count()];
            *self = Self { graph: graph.clone(), commodities, queues, ..Self::default() };
        }
        let paired = self.commodities.iter_mut().zip(&demands.free).zip(0..);
        let mut changed: Vec<_> = paired.filter(|((commodity, sources), _)| commodity.sources != **sources).collect();
        changed.par_iter_mut().for_each(|((commodity, sources), destination)| {
            if sources.is_empty() {
                **commodity = Commodity::default();
            } else if commodity.sources.is_empty() {
                **commodity = Commodity::new(graph, &objective.per_bit, Node(*destination), sources);
            } else {
                commodity.flows = commodity.bush(graph, sources).0;
                commodity.sources.clone_from(sources);
                commodity.detours.clear();
                (commodity.has_moved, commodity.least) = (true, None);
            }
        });
        self.per_capacity = network.capacity.iter().map(|capacity| capacity.recip()).collect();
        self.background = graph.channels().map(|it| objective.utilization(network, &demands.fixed_flow, it)).collect();
        warm
    }

    /// Adds the flows up afresh, so that rounding errors do not build up. Returns the peak utilization.
    pub(super) fn count(&mut self, Problem { network, demands, objective }: Problem) -> f64 {
        self.totals.clone_from(&demands.fixed_flow);
        for commodity in &self.commodities {
            commodity.flows.iter().for_each(|&(channel, flow)| self.totals[channel] += flow);
        }
        for channel in self.graph.channels() {
            self.queues[channel].utilization = objective.utilization(network, &self.totals, channel);
        }
        self.queues.iter().map(|queue| queue.utilization).fold(0.0, f64::max)
    }

    pub(super) fn reprice(&mut self, penalty: &Penalty) {
        self.queues.iter_mut().for_each(|queue| penalty.reprice(queue));
    }

    /// Finds every destination's shortest paths and detours at the present prices, on all cores.
    ///
    /// Returns the least that any routing costs at these prices: `per_bit` for its free demands, plus price ×
    /// utilization. Every bound starts from this sum.
    pub(super) fn price(&mut self, per_bit: &[f64], ack_ratio: f64, stop: Stop) -> Result<f64, Cancelled> {
        let graph = &self.graph;
        let toll = |channel: Channel| self.queues[channel].price.max(0.0) * self.per_capacity[channel];
        let length = |channel: Channel| per_bit[channel] + toll(channel) + ack_ratio * toll(channel.reverse());
        let lengths = Lengths::new(graph, graph.channels().map(length).collect());
        let tolls = graph.channels().map(toll).collect();
        self.last_pricing = None;
        // Chunks are large enough to be worth handing to a thread.
        let chunks = self.commodities.par_chunks_mut((4000 / graph.channel_count().max(1)).max(4));
        chunks.try_for_each_init(Scratch::default, |scratch, commodities| {
            let sending = commodities.iter_mut().filter(|commodity| !commodity.sources.is_empty());
            check(stop).map(|()| sending.for_each(|commodity| commodity.price(graph, &lengths, scratch)))
        })?;
        self.last_pricing = Some(Pricing { lengths, tolls });
        Ok(self.least(self.queues.iter().map(|queue| queue.price.max(0.0))))
    }

    pub(super) fn lengths(&mut self) -> Vec<f64> {
        self.last_pricing.take().map(|pricing| pricing.lengths.by_channel).unwrap_or_default()
    }

    /// Summed in order, so that it is the same on any number of threads.
    fn least(&self, prices: impl Iterator<Item = f64>) -> f64 {
        let fixed = prices.zip(&self.background).map(|(price, background)| price * background);
        self.commodities.iter().filter_map(|commodity| commodity.least).chain(fixed).sum()
    }

    /// Prices under which no channel is shorter than at the last pricing, and what [`Flow::price`] would return for
    /// them at least. Only destinations whose demands changed are looked at.
    pub(super) fn recall_prices(&mut self, per_bit: &[f64], ack_ratio: f64) -> Option<(Vec<f64>, f64)> {
        let Pricing { lengths, tolls } = self.last_pricing.as_ref()?;
        let changed = self.commodities.iter_mut().filter(|it| it.least.is_none() && !it.sources.is_empty());
        let changed = changed.collect::<Vec<_>>().into_par_iter();
        changed.for_each_init(Scratch::default, |scratch, commodity| commodity.shorten(&self.graph, lengths, scratch));
        let price = |channel: Channel| {
            let needed = lengths.by_channel[channel] - per_bit[channel] - ack_ratio * tolls[channel.reverse()];
            // The opposite channel's length counts on this toll for its acknowledgements.
            needed.max(if ack_ratio > 0.0 { tolls[channel] } else { 0.0 }) / self.per_capacity[channel]
        };
        let prices: Vec<f64> = self.graph.channels().map(price).collect();
        let least = self.least(prices.iter().copied());
        Some((prices, least))
    }

    /// Turns the detours of the last pricing into exchanges.
    pub(super) fn gather(&mut self, per_bit: &[f64], ack_ratio: f64) {
        self.exchanges.gather(&self.commodities, &Channels { per_bit, per_capacity: &self.per_capacity, ack_ratio });
    }

    /// Steps through the exchanges again and again. Those whose dearer side is empty are visited only now and then.
    pub(super) fn balance(&mut self, penalty: &Penalty, effort: Effort, stop: Stop) -> Result<(), Cancelled> {
        let all = self.exchanges.list.len();
        let mut active: Vec<usize> = Vec::new();
        let (mut steps, mut last_full, mut is_full, mut before) = (0, 0, true, f64::INFINITY);
        for sweep in 1.. {
            check(stop)?;
            if is_full {
                active.clear();
                active.extend(0..all);
                last_full = steps;
            }
            steps += active.len();
            let mut residual = 0.0;
            active.retain(|index| {
                let gap = self.exchanges.step(*index, penalty, &mut self.queues, &mut self.commodities);
                residual += gap.unwrap_or(0.0);
                gap.is_some()
            });
            let is_balanced = residual <= effort.enough;
            if (is_balanced && is_full) || steps >= effort.sweeps * all {
                break;
            }
            is_full = is_balanced || steps - last_full >= 3 * all;
            if effort.joint_steps && !is_full && sweep % 3 == 0 && residual > 0.5 * before {
                active.retain(|index| self.exchanges.list[*index].room.iter().all(|room| *room > 0.0));
                newton::step(
                    &mut self.exchanges,
                    &active,
                    effort.enough / 2.0,
                    penalty,
                    &mut self.queues,
                    &mut self.commodities,
                );
                // It costs about as much as three sweeps, and may have freed any exchange.
                (steps, is_full) = (steps + 3 * all, true);
            }
            before = residual;
        }
        Ok(())
    }

    pub(super) fn clear_multipliers(&mut self) {
        self.queues.iter_mut().for_each(|queue| queue.multiplier = 0.0);
    }

    pub(super) fn update_multipliers(&mut self, penalty: &Penalty) {
        self.queues.iter_mut().for_each(|queue| queue.multiplier = penalty.pressure(queue).max(0.0));
    }

    pub(super) fn routes(&mut self, problem: Problem) -> Routes {
        let moved = self.commodities.iter_mut().filter(|it| it.has_moved).collect::<Vec<_>>();
        moved
            .into_par_iter()
            .with_min_len(8)
            .for_each(|it| (it.settled, it.has_moved) = (Arc::new(it.bush(&self.graph, &it.sources)), false));
        Routes::new(self.commodities.iter().map(|it| Arc::clone(&it.settled)).collect(), problem.demands)
    }
}
