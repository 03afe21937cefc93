//! The working state of a search: each destination's flows, and the channels' utilizations and prices.
//!
//! A channel's price is for a unit of utilization. Its toll is the same for a bit a second, and its length adds to that
//! the time without queueing and the toll that its acknowledgements pay on the way back.

use super::Problem;
use super::commodity::{Commodity, PricingScratch};
use super::exchange::{ChannelCosts, Exchanges};
use super::penalty::{ChannelState, Penalty};
use crate::cancel::{Cancelled, Stop, check};
use crate::routing::graph::Graph;
use crate::routing::tree::ChannelLengths;
use crate::routing::{Channel, Routes};
use rayon::prelude::*;
use std::sync::Arc;

/// Pricing is worth handing to a thread in tasks of about this many channels times destinations,
const CHANNELS_PER_TASK: usize = 4000;
/// and of no fewer destinations than this.
const FEWEST_PER_TASK: usize = 4;

#[derive(Default)]
pub(super) struct FlowState {
    graph: Graph,
    /// By destination. One without sources is empty.
    pub(super) commodities: Vec<Commodity>,
    pub(super) exchanges: Exchanges,
    pub(super) channels: Vec<ChannelState>,
    /// Data on each channel at the last count.
    pub(super) totals: Vec<f64>,
    per_capacity: Vec<f64>,
    /// The utilization by demands with fixed routes.
    pub(super) background: Vec<f64>,
    last_pricing: Option<LastPricing>,
    /// The channel lengths at these flows, if they are to be kept when links go down.
    before_failure: Option<Vec<f64>>,
    /// With it, the pricing stays on one thread, because other searches keep the others busy.
    own_scratch: Option<PricingScratch>,
    /// The routes with the least delay are then only their flows.
    pub(super) needs_no_paths: bool,
}

struct LastPricing {
    lengths: ChannelLengths,
    tolls: Vec<f64>,
}

/// Prices under which no channel is shorter than at the last pricing.
pub(super) struct RecalledPrices {
    pub(super) prices: Vec<f64>,
    /// [`FlowState::price`] would return at least this for them.
    pub(super) shortest_cost: f64,
}

impl FlowState {
    pub(super) fn for_a_failure(&self) -> Self {
        Self {
            graph: self.graph.clone(),
            commodities: self.commodities.iter().map(Commodity::without_detours).collect(),
            channels: self.channels.clone(),
            own_scratch: Some(PricingScratch::default()),
            before_failure: self.last_pricing.as_ref().map(|pricing| pricing.lengths.by_channel.clone()),
            ..Self::default()
        }
    }

    /// It is one of many searches that run side by side, each from the flows before a failure.
    pub(super) fn is_one_of_many(&self) -> bool {
        self.own_scratch.is_some()
    }

    /// Moves the flows off the channels that `graph` lacks, onto the shortest ways by `lengths`.
    fn lose_channels(&mut self, Problem { network, demands, .. }: Problem, lengths: &[f64]) {
        let graph = &network.graph;
        let mut left = vec![f64::INFINITY; graph.channel_count()];
        for (channel, _) in graph.all_exits() {
            left[*channel] = lengths[*channel];
        }
        let lengths = ChannelLengths::new(graph, left);
        let scratch = self.own_scratch.get_or_insert_default();
        let used = graph.nodes().zip(&mut self.commodities).filter(|(_, commodity)| !commodity.sources.is_empty());
        for (destination, commodity) in used {
            commodity.avoid(graph, &lengths, &demands.free[destination], scratch);
        }
        self.graph = graph.clone();
    }

    /// Takes on a problem, keeping the splits of the last one if the graph is the same. Tells whether it was.
    pub(super) fn prepare(&mut self, problem: Problem) -> bool {
        let Problem { network, demands, objective } = problem;
        let graph = &network.graph;
        if let Some(lengths) = self.before_failure.take().filter(|_| self.graph.includes(graph)) {
            self.lose_channels(problem, &lengths);
        }
        let is_warm = self.graph == *graph && !self.channels.is_empty();
        if !is_warm {
            let commodities = vec![Commodity::default(); graph.node_count()];
            let channels = vec![ChannelState::default(); graph.channel_count()];
            *self = Self { graph: graph.clone(), commodities, channels, ..Self::default() };
        }

        let mut changed = Vec::new();
        for (destination, commodity) in graph.nodes().zip(&mut self.commodities) {
            if commodity.sources != demands.free[destination] {
                changed.push((destination, commodity));
            }
        }
        changed.into_par_iter().for_each(|(destination, commodity)| {
            let sources = &demands.free[destination];
            if sources.is_empty() {
                *commodity = Commodity::default();
            } else if commodity.sources.is_empty() {
                *commodity = Commodity::new(graph, &objective.per_bit, destination, sources);
            } else {
                commodity.set_sources(graph, sources);
            }
        });

        for (state, weight) in self.channels.iter_mut().zip(&objective.weights) {
            state.weight = *weight;
        }
        self.per_capacity = network.capacity.iter().map(|capacity| capacity.recip()).collect();
        let background = |channel| objective.utilization(network, &demands.fixed_flow, channel);
        self.background = graph.channels().map(background).collect();
        is_warm
    }

    /// Adds the flows up afresh, so that rounding errors do not build up. Returns the peak utilization.
    pub(super) fn count(&mut self, problem: Problem) -> f64 {
        let Problem { network, demands, objective } = problem;
        self.totals.clone_from(&demands.fixed_flow);
        let totals = self.totals.as_mut_slice();
        for commodity in &self.commodities {
            for &(channel, flow) in &commodity.flows {
                totals[channel] += flow;
            }
        }
        for channel in self.graph.channels() {
            self.channels[channel].utilization = objective.utilization(network, totals, channel);
        }
        self.channels.iter().map(|state| state.utilization).fold(0.0, f64::max)
    }

    pub(super) fn reprice(&mut self, penalty: &Penalty) {
        for state in &mut self.channels {
            penalty.reprice(state);
        }
    }

    /// By channel. Rounding can take a price below zero, where shortest paths and bounds would not hold.
    pub(super) fn prices(&self) -> impl Iterator<Item = f64> {
        self.channels.iter().map(|state| state.price.max(0.0))
    }

    /// Finds every destination's shortest paths and detours at the present prices, on all cores.
    ///
    /// Returns the least that any routing costs at these prices: `per_bit` for its free demands, plus price ×
    /// utilization. Every bound starts from this sum.
    pub(super) fn price(&mut self, per_bit: &[f64], ack_ratio: f64, stop: Stop) -> Result<f64, Cancelled> {
        let graph = &self.graph;
        let tolls: Vec<f64> =
            self.prices().zip(&self.per_capacity).map(|(price, per_capacity)| price * per_capacity).collect();
        let length = |channel: Channel| per_bit[channel] + tolls[channel] + ack_ratio * tolls[channel.reverse()];
        let lengths = ChannelLengths::new(graph, graph.channels().map(length).collect());
        // If this is cancelled, the commodities are partly at the old prices and partly at the new.
        self.last_pricing = None;
        let per_task = (CHANNELS_PER_TASK / graph.channel_count().max(1)).max(FEWEST_PER_TASK);
        let price_some = |scratch: &mut PricingScratch, task: &mut [Commodity]| {
            check(stop)?;
            for commodity in task.iter_mut().filter(|commodity| !commodity.sources.is_empty()) {
                commodity.price(graph, &lengths, scratch);
            }
            Ok(())
        };
        match &mut self.own_scratch {
            Some(scratch) => price_some(scratch, &mut self.commodities)?,
            None => self.commodities.par_chunks_mut(per_task).try_for_each_init(PricingScratch::default, price_some)?,
        }
        self.last_pricing = Some(LastPricing { lengths, tolls });
        Ok(self.shortest_cost(self.prices()))
    }

    /// The channel lengths of the last pricing.
    pub(super) fn take_lengths(&mut self) -> Vec<f64> {
        self.last_pricing.take().map(|pricing| pricing.lengths.by_channel).unwrap_or_default()
    }

    /// Summed in order, so that it is the same on any number of threads.
    fn shortest_cost(&self, prices: impl Iterator<Item = f64>) -> f64 {
        let free = self.commodities.iter().filter_map(|commodity| commodity.shortest_cost);
        let fixed = prices.zip(&self.background).map(|(price, background)| price * background);
        free.chain(fixed).sum()
    }

    /// Much cheaper than a pricing, because only destinations whose demands changed are looked at.
    pub(super) fn recall_prices(&mut self, per_bit: &[f64], ack_ratio: f64) -> Option<RecalledPrices> {
        let LastPricing { lengths, tolls } = self.last_pricing.as_ref()?;
        let has_changed =
            |commodity: &&mut Commodity| commodity.shortest_cost.is_none() && !commodity.sources.is_empty();
        let changed: Vec<_> = self.commodities.iter_mut().filter(has_changed).collect();
        changed.into_par_iter().for_each_init(PricingScratch::default, |scratch, commodity| {
            commodity.shorten(&self.graph, lengths, scratch);
        });
        let price = |channel: Channel| {
            let for_own_length = lengths.by_channel[channel] - per_bit[channel] - ack_ratio * tolls[channel.reverse()];
            // The opposite channel's length counts on this toll for its acknowledgements.
            let for_opposite = if ack_ratio > 0.0 { tolls[channel] } else { 0.0 };
            for_own_length.max(for_opposite) / self.per_capacity[channel]
        };
        let prices: Vec<f64> = self.graph.channels().map(price).collect();
        let shortest_cost = self.shortest_cost(prices.iter().copied());
        Some(RecalledPrices { prices, shortest_cost })
    }

    /// Turns the detours of the last pricing into exchanges.
    pub(super) fn gather(&mut self, per_bit: &[f64], ack_ratio: f64) {
        let costs = ChannelCosts { per_bit, per_capacity: &self.per_capacity, ack_ratio };
        self.exchanges.gather(&self.commodities, &costs);
    }

    pub(super) fn clear_multipliers(&mut self) {
        for state in &mut self.channels {
            state.multiplier = 0.0;
        }
    }

    pub(super) fn update_multipliers(&mut self, penalty: &Penalty) {
        for state in &mut self.channels {
            state.multiplier = penalty.pressure(state).max(0.0);
        }
    }

    /// Destinations whose flows have not moved share their bush with the last routes.
    pub(super) fn routes(&mut self, problem: Problem) -> Routes {
        let moved: Vec<_> = self.commodities.iter_mut().filter(|commodity| commodity.has_moved).collect();
        moved.into_par_iter().with_min_len(8).for_each(|commodity| {
            commodity.settled = Arc::new(commodity.bush(&self.graph, &commodity.sources));
            commodity.has_moved = false;
        });
        let bushes = self.commodities.iter().map(|commodity| Arc::clone(&commodity.settled)).collect();
        Routes::new(bushes, problem.demands)
    }
}
