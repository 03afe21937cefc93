//! How a network performs under one routing.

use super::stations::{State, Stations};
use super::{Breakdown, ChannelTraffic, RoutingChoice};
use crate::plan::{Lengths, LinkId, Model, Pair, SiteId};
use crate::queueing::mg1;
use crate::routing::{Channel, Demands, Network, Path, Routes, Tree};
use crate::units::{BitRate, Bits, Seconds};
use std::sync::Arc;

/// What is proven about a routing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trust {
    /// It follows a rule, and claims nothing.
    Rule,
    /// No routing has a delay lower by more than this share. With acknowledgements, classes or switches, in the optimizer's model.
    Gap(f64),
    /// Its peak utilization is within `gap` of the lowest, which is at least `bound`.
    Peak { bound: f64, gap: f64 },
}

/// Holds its own network, so it can be asked about sites and links by id after the plan has moved on.
#[derive(Debug)]
pub(crate) struct Performance {
    pub(crate) network: Arc<Network>,
    pub(crate) routes: Routes,
    /// With the packet lengths of all classes together.
    pub(crate) model: Model,
    pub(crate) choice: RoutingChoice,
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
    /// For a plan with classes, switches or QNA.
    pub(super) detail: Option<(Arc<Stations>, State)>,
}

impl Performance {
    pub(super) fn new(
        network: Arc<Network>,
        model: Model,
        demands: &Demands,
        (routes, stations): (Routes, Option<Stations>),
        choice: RoutingChoice,
        trust: Trust,
    ) -> Self {
        let channels = network.graph.channels();
        let on = |channel: Channel| ChannelTraffic::new(&model, routes.flow[channel], routes.flow[channel.reverse()]);
        let detail = stations.map(|stations| {
            let state = stations.at(1.0);
            (Arc::new(stations), state)
        });
        let traffic = detail
            .as_ref()
            .map_or_else(|| channels.clone().map(on).collect(), |(stations, state)| stations.traffic(state));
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
            detail,
        };
        if carried.0 > 0.0 {
            it.bottleneck = channels.clone().min_by(|a, b| it.utilization(*b).total_cmp(&it.utilization(*a)));
            let parts = channels.map(|channel| (it.share_of_packets(channel), it.channel_delay(channel)));
            it.delay = Some(Breakdown::sum(&model, parts.chain(it.in_switches().map(|part| (1.0, part)))));
        }
        it
    }

    /// The share of all packets that cross a channel.
    fn share_of_packets(&self, channel: Channel) -> f64 {
        match &self.detail {
            Some((stations, _)) => stations.list[channel].rate / stations.streams.all.rate,
            None => self.traffic[channel].data / self.carried.0,
        }
    }

    /// What switches add to the mean delay of the channels.
    fn in_switches(&self) -> Option<Breakdown> {
        let (stations, state) = self.detail.as_ref()?;
        let (processing, transmission) = stations.mean_switch_work(state);
        Some(Breakdown {
            waiting: stations.mean_wait(state, self.traffic.len()),
            transmission,
            processing,
            propagation: Seconds(0.0),
        })
    }

    /// Whether the delay on a link depends on that link's flows alone, as the optimizers take it to.
    pub(crate) fn is_separable(&self) -> bool {
        self.detail.is_none()
    }

    /// A model without classes, switches or QNA that gives this mean delay on these routes, for a design search.
    pub(crate) fn fitted_model(&self) -> Model {
        let (model, channels) = (self.model, self.network.graph.channels());
        let plain = |channel: Channel| {
            ChannelTraffic::new(&model, self.routes.flow[channel], self.routes.flow[channel.reverse()])
        };
        let plain_wait = |channel| {
            Some(plain(channel).wait(self.network.capacity[channel])? * (plain(channel).data / self.carried.0))
        };
        let fit = || {
            let (inside, hops) = (self.in_switches()?, self.mean_hops()?);
            let factor =
                (self.delay?.waiting? - inside.waiting?) / channels.map(plain_wait).sum::<Option<Seconds>>()?;
            // Smooth traffic makes this less than 0, which is still a number that the searches can work with.
            let scv = (1.0 + model.lengths.scv()) * Some(factor).filter(|it| it.is_finite())?.max(0.05) - 1.0;
            Some(Model {
                lengths: Lengths::General { scv },
                processing: model.processing + inside.total()? * (hops + 1.0).recip(),
                ..model
            })
        };
        fit().unwrap_or(model)
    }

    /// The mean length of a demand's packets.
    pub(crate) fn packet_of(&self, pair: Pair) -> Bits {
        self.detail.as_ref().map_or(self.model.packet, |(it, _)| it.classes.packet_of(it.classes.mix(pair), &it.model))
    }

    /// The mean length of the packets on a channel, and its variability.
    pub(crate) fn lengths_on(&self, channel: Channel) -> (Bits, f64) {
        let usual = (self.model.packet, self.model.lengths.scv());
        self.detail.as_ref().map_or(usual, |(stations, _)| stations.streams.channels[channel].packets.lengths(usual))
    }

    /// The variability of the time between its arrivals.
    pub(crate) fn arrival_scv(&self, channel: Channel) -> f64 {
        self.detail.as_ref().map_or(1.0, |(_, state)| state.arrival_scv[channel])
    }

    pub(crate) fn utilization(&self, channel: Channel) -> f64 {
        self.traffic[channel].load / self.network.capacity[channel]
    }

    pub(crate) fn peak(&self) -> f64 {
        self.bottleneck.map_or(0.0, |channel| self.utilization(channel))
    }

    pub(crate) fn is_stable(&self) -> bool {
        self.saturation().is_none_or(|scale| scale > 1.0)
    }

    /// The multiple of this traffic that saturates the bottleneck, or a queue in a switch.
    pub(crate) fn saturation(&self) -> Option<f64> {
        let in_switches = self.detail.as_ref().map_or(f64::INFINITY, |(stations, _)| stations.switch_saturation());
        Some(self.peak().recip().min(in_switches)).filter(|scale| scale.is_finite())
    }

    pub(crate) fn mean_delay(&self) -> Option<Seconds> {
        self.delay?.total()
    }

    pub(crate) fn mean_hops(&self) -> Option<f64> {
        self.delay.map(|_| self.network.graph.channels().map(|channel| self.share_of_packets(channel)).sum())
    }

    /// All traffic, with a path or without.
    pub(crate) fn offered(&self) -> BitRate {
        self.carried + self.unrouted_total()
    }

    pub(crate) fn unrouted_total(&self) -> BitRate {
        self.unrouted.iter().map(|(_, rate)| *rate).sum()
    }

    /// Includes the processing at the site that the channel leaves, but not the way through a switch there.
    pub(crate) fn channel_delay(&self, channel: Channel) -> Breakdown {
        self.delay_of(self.lengths_on(channel).0, channel)
    }

    fn delay_of(&self, packet: Bits, channel: Channel) -> Breakdown {
        let capacity = self.network.capacity[channel];
        let speed = self.detail.as_ref().map_or(capacity, |(stations, _)| stations.lanes[channel].rate.0);
        Breakdown {
            waiting: self.traffic[channel].wait(capacity),
            transmission: Seconds(packet.0 / speed),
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
        let stations = self.detail.as_ref().map(|(stations, _)| Arc::clone(stations));
        move |scale| {
            if let Some(stations) = &stations {
                return Some(no_load? + stations.mean_wait(&stations.at(scale), 0)?);
            }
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
        let channels = &paths.first()?.channels;
        let [first, last] = [channels.first()?, channels.last()?].map(|channel| self.network.ends(*channel));
        let packet = self.packet_of(Pair { from: first.from, to: last.to });
        let hops =
            paths.iter().flat_map(|path| path.channels.iter().map(|it| (path.share, self.delay_of(packet, *it))));
        let switches = self.detail.iter().flat_map(|(stations, state)| {
            paths.iter().flat_map(move |path| {
                // A line to another site is one of the hops.
                stations.passages(state, &self.network, path, packet).map(|(_, passage, is_last)| {
                    let waiting = passage.waits[..3 + usize::from(is_last)].iter().copied().sum();
                    let transmission = if is_last { passage.sending } else { Seconds(0.0) };
                    (
                        path.share,
                        Breakdown { waiting, transmission, processing: passage.inside(), propagation: Seconds(0.0) },
                    )
                })
            })
        });
        Some(Breakdown::sum(&self.model, hops.chain(switches)))
    }
}
