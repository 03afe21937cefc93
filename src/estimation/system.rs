//! What each counter would read under some matrix, as a linear map and its transpose.

use super::{Coverage, Estimate, EstimateError};
use crate::analysis::{RoutingChoice, pooled_model};
use crate::plan::{CounterPlace, Counters, Pair, Plan, SiteId, Traffic, TrafficSeries};
use crate::routing::{Channel, LoadMap, Network, NextHops, Node};
use crate::units::BitRate;
use std::collections::{BTreeMap, BTreeSet};

/// An interval with less than this share of the most counters that any has is a gap.
const LEAST_COUNTERS: f64 = 0.5;

/// Rows are all the places at which a counter could be: the links by pair of sites, and then for each node what enters
/// there and what leaves.
pub(super) struct CounterSystem {
    pub(super) network: Network,
    map: LoadMap,
    /// By demand, as is the next.
    pub(super) pairs: Vec<Pair>,
    /// `None` for one that has no path.
    pub(super) ends: Vec<Option<(Node, Node)>>,
    /// By row.
    pub(super) places: Vec<CounterPlace>,
    pub(super) rows: BTreeMap<CounterPlace, usize>,
    /// By row, for the rows of links.
    channels: Vec<Vec<Channel>>,
    pub(super) ack_ratio: f64,
    /// By node: whether traffic may start and end there.
    pub(super) has_traffic: Vec<bool>,
    /// By row: whether the plan has a counter for it.
    is_counted: Vec<bool>,
}

/// Those that are down too.
pub(super) fn channels_by_pair(network: &Network) -> BTreeMap<Pair, Vec<Channel>> {
    let mut by_pair: BTreeMap<Pair, Vec<Channel>> = BTreeMap::new();
    for channel in network.graph.channels() {
        by_pair.entry(network.ends(channel)).or_default().push(channel);
    }
    by_pair
}

impl CounterSystem {
    pub(super) fn of(plan: &Plan, counters: &Counters) -> Result<Self, EstimateError> {
        let network = Network::of(plan);
        // A shared LAN only joins routers.
        let has_traffic: Vec<bool> = plan.sites.values().map(|site| !site.is_shared_lan).collect();
        let routers: Vec<SiteId> =
            plan.sites.iter().filter(|(_, site)| !site.is_shared_lan).map(|(id, _)| *id).collect();
        TrafficSeries::check_size(counters.intervals(), routers.len() * routers.len().saturating_sub(1))?;
        let all_pairs = routers.iter().flat_map(|&from| routers.iter().map(move |&to| Pair { from, to }));
        let pairs = all_pairs.chain(plan.measurements.known.iter().copied());
        let probe = Plan {
            traffic: Traffic::from_demands(pairs.map(|pair| (pair, BitRate(1.0)))),
            policy: Estimate::policy(plan),
            ..plan.clone()
        };
        let next_hops = NextHops::of(probe.policy).unwrap_or(NextHops::All);
        let map = LoadMap::of(&probe, &network, next_hops, RoutingChoice::in_force(&probe).kept_routes);
        let pairs: Vec<Pair> = probe.traffic.iter().map(|(pair, _)| pair).collect();
        let mut ends: Vec<Option<(Node, Node)>> = pairs.iter().map(|pair| network.nodes(*pair)).collect();
        for &demand in &map.cut_off {
            ends[demand] = None;
        }

        let (linked, channels): (Vec<Pair>, _) = channels_by_pair(&network).into_iter().unzip();
        let at_sites =
            network.sites.iter().flat_map(|site| [CounterPlace::Entering(*site), CounterPlace::Leaving(*site)]);
        let places: Vec<CounterPlace> = linked.into_iter().map(CounterPlace::Link).chain(at_sites).collect();
        let counted: BTreeSet<CounterPlace> = counters.tracks().keys().map(|counter| counter.place).collect();
        let is_counted: Vec<bool> = places.iter().map(|place| counted.contains(place)).collect();
        if !is_counted.contains(&true) {
            return Err(EstimateError::NoCounterApplies);
        }
        let rows = places.iter().copied().zip(0..).collect();
        let ack_ratio = pooled_model(plan).ack_ratio();
        Ok(Self { network, map, pairs, ends, places, rows, channels, ack_ratio, has_traffic, is_counted })
    }

    pub(super) fn link_rows(&self) -> usize {
        self.channels.len()
    }

    #[inline]
    pub(super) fn entering(&self, node: Node) -> usize {
        self.channels.len() + 2 * node.0 as usize
    }

    #[inline]
    pub(super) fn leaving(&self, node: Node) -> usize {
        self.entering(node) + 1
    }

    /// By row, from the rates by demand.
    pub(super) fn loads(&self, rates: &[f64]) -> Vec<f64> {
        let flows = self.map.flows(|demand| [rates[demand]]);
        let load = |channel: &Channel| flows[*channel][0] + self.ack_ratio * flows[channel.reverse()][0];
        let mut loads: Vec<f64> = self.channels.iter().map(|channels| channels.iter().map(load).sum()).collect();
        loads.resize(self.places.len(), 0.0);
        for (ends, rate) in self.ends.iter().zip(rates) {
            if let Some((from, to)) = *ends {
                loads[self.entering(from)] += rate;
                loads[self.leaving(to)] += rate;
            }
        }
        loads
    }

    /// The transpose: by demand, the sum of the `prices` of the rows that count it.
    pub(super) fn sums(&self, prices: &[f64]) -> Vec<f64> {
        let mut lengths = vec![0.0; self.network.graph.channel_count()];
        for (channels, price) in self.channels.iter().zip(prices) {
            for &channel in channels {
                lengths[channel] += price;
                lengths[channel.reverse()] += self.ack_ratio * price;
            }
        }
        let mut sums = self.map.path_lengths(&lengths);
        for (sum, ends) in sums.iter_mut().zip(&self.ends) {
            if let Some((from, to)) = *ends {
                *sum += prices[self.entering(from)] + prices[self.leaving(to)];
            }
        }
        sums
    }

    /// There is at least one.
    pub(super) fn intervals_with_enough_counters(&self, counters: &Counters) -> Vec<usize> {
        let read = |interval: usize| {
            let tracks = counters.tracks().iter().filter(|(counter, _)| self.rows.contains_key(&counter.place));
            tracks.filter(|(_, track)| track.get(interval).is_some()).count()
        };
        let read: Vec<usize> = (0..counters.intervals()).map(read).collect();
        let least = LEAST_COUNTERS * read.iter().copied().max().unwrap_or(0) as f64;
        (0..read.len()).filter(|interval| read[*interval] as f64 >= least).collect()
    }

    pub(super) fn coverage(&self, skipped_intervals: usize) -> Coverage {
        let (links, sites) = self.is_counted.split_at(self.link_rows());
        let counted = |rows: &[bool]| rows.iter().filter(|is_counted| **is_counted).count();
        let is_bundle = |(channels, is_counted): &(&Vec<Channel>, &bool)| channels.len() > 1 && **is_counted;
        Coverage {
            directions: [counted(links), links.len()],
            site_totals: [counted(sites), 2 * counted(&self.has_traffic)],
            bundles: self.channels.iter().zip(links).filter(is_bundle).count(),
            skipped_intervals,
        }
    }
}
