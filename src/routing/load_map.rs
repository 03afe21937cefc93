//! Routing by weights as a linear map from demands to the loads of channels.
//!
//! The routes do not depend on the traffic, so they are found once, for any number of matrices. Each destination keeps
//! its hops in order, which takes far less room and time than a list of channels for each demand.

use super::weighted::route;
use super::{Channel, Demands, KeptRoutes, Network, NextHops, Node, Path};
use crate::plan::{Edit, MeasurementEdit, Plan, Samples, TrafficBasis, TrafficSeries};
use rayon::prelude::*;

/// So many intervals are routed side by side, which the processor does several at a time.
pub(crate) const BLOCK: usize = 32;

/// Demands are given by their place in the traffic of the plan that it was made of.
pub(crate) struct LoadMap {
    nodes: usize,
    channels: usize,
    demands: usize,
    funnels: Vec<Funnel>,
    /// Those that follow a route or a tunnel.
    with_paths: Vec<(usize, Vec<Path>)>,
    /// Those that have no path.
    pub(crate) cut_off: Vec<usize>,
}

/// The way to one destination.
#[derive(Default)]
struct Funnel {
    /// Each with its demand.
    sources: Vec<(Node, u32)>,
    /// Each comes after all that lead to its tail.
    hops: Vec<FunnelHop>,
}

struct FunnelHop {
    tail: Node,
    head: Node,
    channel: Channel,
    /// Of the tail's traffic.
    share: f64,
}

/// The flows of [`BLOCK`] intervals.
pub(crate) struct FlowBlock {
    /// The first of them.
    pub(crate) first: usize,
    /// By channel.
    pub(crate) flows: Vec<[f64; BLOCK]>,
    pub(crate) carried: [f64; BLOCK],
    pub(crate) cut_off: [f64; BLOCK],
}

/// An interval's busiest channel, and the traffic that has no path.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct IntervalPeak {
    pub(crate) utilization: f64,
    pub(crate) cut_off: f64,
}

#[inline]
fn add_times<const N: usize>(sum: &mut [f64; N], rates: &[f64; N], share: f64) {
    for (sum, rate) in sum.iter_mut().zip(rates) {
        *sum += rate * share;
    }
}

impl LoadMap {
    /// For the pairs that have traffic in `plan`, whatever their rates.
    pub(crate) fn of(plan: &Plan, network: &Network, next_hops: NextHops, kept_routes: KeptRoutes) -> Self {
        let graph = &network.graph;
        let routes = route(network, &Demands::of(plan, network, 1.0, kept_routes), next_hops);
        let mut map = Self {
            nodes: graph.node_count(),
            channels: graph.channel_count(),
            demands: plan.traffic.len(),
            funnels: graph.nodes().map(|_| Funnel::default()).collect(),
            with_paths: Vec::new(),
            cut_off: Vec::new(),
        };
        for (demand, (pair, _)) in plan.traffic.iter().enumerate() {
            let Some((from, to)) = network.nodes(pair).filter(|(from, to)| graph.connects(*from, *to)) else {
                map.cut_off.push(demand);
                continue;
            };
            match routes.own_paths(from, to) {
                Some(paths) => map.with_paths.push((demand, paths.to_vec())),
                None => map.funnels[to].sources.push((from, demand as u32)),
            }
        }
        for (to, funnel) in graph.nodes().zip(&mut map.funnels) {
            for (tail, exits) in routes.forks(network, to) {
                let total: f64 = exits.iter().map(|(_, flow)| flow).sum();
                let hop =
                    |&(channel, flow)| FunnelHop { tail, head: graph.head(channel), channel, share: flow / total };
                funnel.hops.extend(exits.iter().map(hop));
            }
        }
        map.funnels.retain(|funnel| !funnel.sources.is_empty());
        map
    }

    /// The data on each channel, for `N` matrices at once. `rates` gives a demand's in each, and is asked once for
    /// every demand that has a path.
    pub(crate) fn flows<const N: usize>(&self, mut rates: impl FnMut(usize) -> [f64; N]) -> Vec<[f64; N]> {
        let mut flows = vec![[0.0; N]; self.channels];
        let mut through = vec![[0.0; N]; self.nodes];
        for funnel in &self.funnels {
            through.fill([0.0; N]);
            for &(node, demand) in &funnel.sources {
                through[node] = rates(demand as usize);
            }
            for hop in &funnel.hops {
                let at_tail = through[hop.tail];
                add_times(&mut through[hop.head], &at_tail, hop.share);
                add_times(&mut flows[hop.channel], &at_tail, hop.share);
            }
        }
        for (demand, paths) in &self.with_paths {
            let rates = rates(*demand);
            for path in paths {
                for &channel in &path.channels {
                    add_times(&mut flows[channel], &rates, path.share);
                }
            }
        }
        flows
    }

    /// The transpose: for each demand, the mean sum of `lengths` along its paths.
    pub(crate) fn path_lengths(&self, lengths: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.demands];
        let mut onward = vec![0.0; self.nodes];
        for funnel in &self.funnels {
            onward.fill(0.0);
            for hop in funnel.hops.iter().rev() {
                onward[hop.tail] += hop.share * (lengths[hop.channel] + onward[hop.head]);
            }
            for &(node, demand) in &funnel.sources {
                sums[demand as usize] = onward[node];
            }
        }
        for (demand, paths) in &self.with_paths {
            sums[*demand] = paths.iter().map(|path| path.share * path.length(|channel| lengths[channel])).sum();
        }
        sums
    }

    /// The flows of all intervals, before any load multiplies them. It must be the map of [`Plan::with_all_of`] `series`.
    pub(crate) fn over_time<'a>(
        &'a self,
        series: &'a TrafficSeries,
    ) -> impl IndexedParallelIterator<Item = FlowBlock> + 'a {
        let tracks: Vec<&Samples> = series.tracks().values().map(|track| &**track).collect();
        (0..series.intervals()).into_par_iter().step_by(BLOCK).map(move |first| {
            let mut cut_off = [0.0; BLOCK];
            for &demand in &self.cut_off {
                add_times(&mut cut_off, &tracks[demand].block(first), 1.0);
            }
            let mut carried = [0.0; BLOCK];
            let flows = self.flows(|demand| {
                let rates = tracks[demand].block(first);
                add_times(&mut carried, &rates, 1.0);
                rates
            });
            FlowBlock { first, flows, carried, cut_off }
        })
    }

    /// For each whole interval, with its traffic times `load`.
    pub(crate) fn peaks(
        &self,
        load: f64,
        ack_ratio: f64,
        network: &Network,
        series: &TrafficSeries,
    ) -> Vec<IntervalPeak> {
        let peaks_of = |block: FlowBlock| {
            let mut peaks = block.cut_off.map(|rate| IntervalPeak { utilization: 0.0, cut_off: rate * load });
            for channel in network.graph.channels() {
                let mut loads = block.flows[channel];
                add_times(&mut loads, &block.flows[channel.reverse()], ack_ratio);
                let per_bit = load / network.capacity[channel];
                for (peak, bits) in peaks.iter_mut().zip(loads) {
                    peak.utilization = peak.utilization.max(bits * per_bit);
                }
            }
            peaks
        };
        let blocks: Vec<_> = self.over_time(series).map(peaks_of).collect();
        series.whole().iter().map(|interval| blocks[interval / BLOCK][interval % BLOCK]).collect()
    }
}

impl Plan {
    /// With a bit a second for each demand of `series`, so that routing it finds the paths of them all.
    pub(crate) fn with_all_of(&self, series: &TrafficSeries) -> Self {
        Self { traffic: series.matrix_of(|_| 1.0), ..self.clone() }
    }

    /// The edit that plans on the interval in which routing by the weights has its highest peak.
    pub(crate) fn on_busiest_interval(&self) -> Option<Edit> {
        let series = self.series()?;
        let network = Network::of(self);
        let next_hops = NextHops::of(self.policy).unwrap_or(NextHops::All);
        let map = LoadMap::of(&self.with_all_of(series), &network, next_hops, KeptRoutes::All);
        let peaks = map.peaks(self.load, self.model.ack_ratio(), &network, series);
        let busiest = highest(peaks.iter().map(|peak| peak.utilization))?;
        Some(MeasurementEdit::PlanOn(TrafficBasis::Busiest(series.start_of_whole(busiest))).into())
    }
}

/// The place of the highest. Of those that tie, the first.
pub(crate) fn highest(values: impl Iterator<Item = f64>) -> Option<usize> {
    values.enumerate().min_by(|(_, a), (_, b)| b.total_cmp(a)).map(|(place, _)| place)
}
