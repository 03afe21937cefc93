//! How a network performs under one routing.

use super::{Breakdown, ChannelTraffic, Choice};
use crate::plan::{LinkId, Model, Pair, SiteId};
use crate::queueing::mg1;
use crate::routing::{Channel, Demands, Network, Path, Routes, Tree};
use crate::units::{BitRate, Seconds};
use std::sync::Arc;

/// What is proven about a routing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trust {
    /// It follows a rule, and claims nothing.
    Rule,
    /// No routing has a delay lower by more than this share. With acknowledgements, in the optimizer's model.
    Gap(f64),
    /// Its peak utilization is within `gap` of the lowest, which is at least `bound`.
    Peak { bound: f64, gap: f64 },
}

/// Holds its own network, so it can be asked about sites and links by id after the plan has moved on.
#[derive(Debug)]
pub(crate) struct Performance {
    pub(crate) network: Arc<Network>,
    pub(crate) routes: Routes,
    pub(crate) model: Model,
    pub(crate) choice: Choice,
    pub(crate) trust: Trust,
    /// By channel.
    pub(crate) traffic: Vec<ChannelTraffic>,
    /// The traffic that has a path. Means are taken over it.
    pub(crate) carried: BitRate,
    pub(crate) unrouted: Vec<(Pair, BitRate)>,
    /// The demands that follow a route of the plan, in order.
    fixed: Vec<Pair>,
    /// The mean over all packets (Kleinrock 1970, eq. 4). `None` without traffic.
    pub(crate) delay: Option<Breakdown>,
    /// The busiest channel.
    pub(crate) bottleneck: Option<Channel>,
}

impl Performance {
    pub(super) fn new(
        network: Arc<Network>,
        model: Model,
        demands: &Demands,
        routes: Routes,
        choice: Choice,
        trust: Trust,
    ) -> Self {
        let channels = network.graph.channels();
        let on = |channel: Channel| ChannelTraffic::new(&model, routes.flow[channel], routes.flow[channel.reverse()]);
        let traffic: Vec<ChannelTraffic> = channels.clone().map(on).collect();
        let (carried, unrouted) = (BitRate(demands.carried), demands.unrouted.clone());
        let fixed = demands.fixed.keys().map(|(from, to)| network.pair(*from, *to)).collect();
        let mut it = Self {
            network,
            routes,
            model,
            choice,
            trust,
            traffic,
            carried,
            unrouted,
            fixed,
            delay: None,
            bottleneck: None,
        };
        if carried.0 > 0.0 {
            it.bottleneck = channels.clone().min_by(|a, b| it.utilization(*b).total_cmp(&it.utilization(*a)));
            let parts = channels.map(|channel| (it.traffic[channel].data / carried.0, it.channel_delay(channel)));
            it.delay = Some(Breakdown::sum(&model, parts));
        }
        it
    }

    pub(crate) fn utilization(&self, channel: Channel) -> f64 {
        self.traffic[channel].load / self.network.capacity[channel]
    }

    pub(crate) fn peak(&self) -> f64 {
        self.bottleneck.map_or(0.0, |channel| self.utilization(channel))
    }

    pub(crate) fn is_stable(&self) -> bool {
        self.peak() < 1.0
    }

    /// The multiple of this traffic that saturates the bottleneck.
    pub(crate) fn saturation(&self) -> Option<f64> {
        Some(self.peak().recip()).filter(|scale| scale.is_finite())
    }

    pub(crate) fn mean_delay(&self) -> Option<Seconds> {
        self.delay?.total()
    }

    pub(crate) fn mean_hops(&self) -> Option<f64> {
        self.delay.map(|_| self.routes.flow.iter().sum::<f64>() / self.carried.0)
    }

    pub(crate) fn unrouted_total(&self) -> BitRate {
        self.unrouted.iter().map(|(_, rate)| *rate).sum()
    }

    /// Includes the processing at the site that the channel leaves.
    pub(crate) fn channel_delay(&self, channel: Channel) -> Breakdown {
        let capacity = self.network.capacity[channel];
        Breakdown {
            waiting: self.traffic[channel].wait(capacity),
            transmission: Seconds(self.model.packet.0 / capacity),
            propagation: Seconds(self.network.propagation[channel]),
            processing: self.model.processing,
        }
    }

    /// The mean delay as a function of the factor that multiplies all traffic, with the routes held fixed.
    pub(crate) fn delay_by_scale(&self) -> impl Fn(f64) -> Option<Seconds> + use<> {
        // A curve asks a few hundred times, so all that does not depend on the factor is worked out once.
        let term = |(traffic, capacity): (&ChannelTraffic, &f64)| {
            (
                traffic.residual * (traffic.data / self.carried.0 / capacity.powi(2)),
                traffic.load / capacity,
                traffic.ahead / capacity,
            )
        };
        let terms: Vec<_> =
            self.traffic.iter().zip(&self.network.capacity).filter(|(it, _)| it.data > 0.0).map(term).collect();
        let (no_load, peak) = (self.delay.map(|delay| delay.no_load()), self.peak());
        move |scale| {
            let waits = terms
                .iter()
                .filter_map(|&(residual, load, ahead)| mg1::mean_wait(residual, load * scale, ahead * scale));
            no_load.filter(|_| peak * scale < 1.0).map(|no_load| no_load + waits.sum::<Seconds>() * scale)
        }
    }

    pub(crate) fn is_fixed(&self, pair: Pair) -> bool {
        self.fixed.binary_search(&pair).is_ok()
    }

    /// Empty for a demand that is not carried.
    pub(crate) fn paths(&self, pair: Pair) -> Vec<Path> {
        self.network.nodes(pair).map_or_else(Vec::new, |(from, to)| self.routes.paths(&self.network, from, to))
    }

    /// The links of the path with the least no-load delay that keeps clear of `avoided`.
    pub(crate) fn quickest_way(&self, pair: Pair, avoided: &[SiteId]) -> Option<Vec<LinkId>> {
        let (network, (from, to)) = (&self.network, self.network.nodes(pair)?);
        let is_barred = |channel| avoided.contains(&network.ends(channel).to);
        let length = |channel| if is_barred(channel) { f64::INFINITY } else { self.channel_delay(channel).no_load().0 };
        let mut distance = Vec::new();
        let tree =
            Tree::grow(&network.graph, &network.graph.channels().map(length).collect::<Vec<_>>(), to, &mut distance);
        distance[from]
            .is_finite()
            .then(|| tree.path(&network.graph, from).map(|channel| network.link(channel)).collect())
    }

    /// The mean delay of a demand that takes `paths`.
    pub(crate) fn delay_along(&self, paths: &[Path]) -> Option<Breakdown> {
        let hops = paths.iter().flat_map(|path| path.channels.iter().map(|it| (path.share, self.channel_delay(*it))));
        (!paths.is_empty()).then(|| Breakdown::sum(&self.model, hops))
    }
}
