//! The network as queues that feed one another: its channels, and the processors and servers of its switches.
//!
//! Under QNA each queue's departures shape the next one's arrivals, and the variabilities are a fixed point
//! (Sarachik et al., eq. 1 to 4 and 34). The dispersion model takes each wait from the station's `feeds` instead.

use super::ChannelTraffic;
use super::feeds::Feeds;
use super::packets::PacketLength;
use super::streams::PacketStreams;
use super::switch::SwitchStations;
use crate::plan::{Classes, Lanes, Model, Plan, Queueing};
use crate::queueing::gg1::{self, Merge};
use crate::queueing::mg1;
use crate::queueing::polling::Waits;
use crate::routing::{Channel, Network};
use crate::units::Seconds;
use std::sync::Arc;

/// The variabilities have settled when a pass changes none by more than this share.
const SETTLED: f64 = 1e-11;
const MOST_PASSES: usize = 500;

/// Equal servers, each with its own queue and a random part of the packets.
#[derive(Clone, Debug)]
pub(super) struct Station {
    /// Packets a second, at all of them.
    pub(super) rate: f64,
    pub(super) service: Seconds,
    pub(super) service_scv: f64,
    pub(super) lanes: f64,
    pub(super) utilization: f64,
    /// As in [`mg1::mean_wait`].
    pub(super) residual: Seconds,
    ahead: f64,
    /// The streams that enter the network here.
    pub(super) fresh: Merge,
    pub(super) inflows: Vec<Inflow>,
}

/// Packets a second from another station.
#[derive(Clone, Copy, Debug)]
pub(super) struct Inflow {
    pub(super) from: usize,
    pub(super) rate: f64,
}

impl Station {
    pub(super) fn new(rate: f64, service: Seconds, service_scv: f64, lanes: f64) -> Self {
        let utilization = rate * service.0 / lanes;
        let residual = mg1::residual_work(utilization, service, service_scv);
        Self {
            rate,
            service,
            service_scv,
            lanes,
            utilization,
            residual,
            ahead: 0.0,
            fresh: Merge::default(),
            inflows: Vec::new(),
        }
    }

    pub(super) fn line(rate: f64, length: PacketLength, lanes: Lanes) -> Self {
        Self::new(rate, Seconds(length.mean.0 / lanes.rate.0), length.scv, lanes.count)
    }
}

#[derive(Debug)]
pub(super) struct Stations {
    /// The channels come first, in their order.
    pub(super) list: Vec<Station>,
    /// In order of site.
    pub(super) switches: Vec<SwitchStations>,
    pub(super) streams: PacketStreams,
    pub(super) lanes: Vec<Lanes>,
    /// By channel, as if arrivals were Poisson.
    traffic: Vec<ChannelTraffic>,
    pub(super) classes: Arc<Classes>,
    pub(super) model: Model,
    /// For the dispersion model.
    pub(super) feeds: Option<Feeds>,
}

/// The stations under one multiple of the traffic.
#[derive(Debug)]
pub(super) struct StationsAtLoad {
    utilization: Vec<f64>,
    /// Under the dispersion model, the c² with which eq. 1 or 26 would give the same wait.
    pub(super) arrival_scv: Vec<f64>,
    /// Each wait over the wait with Poisson arrivals, but for the polled queues.
    pub(super) wait_factors: Vec<f64>,
    /// `None` where a queue is unstable.
    pub(super) waits: Vec<Option<Seconds>>,
}

impl Stations {
    pub(super) fn new(plan: &Plan, network: &Network, mut streams: PacketStreams) -> Self {
        let graph = &network.graph;
        let model = plan.model;
        let usual = streams.all.length_or(PacketLength::of_model(&model));
        let lanes: Vec<Lanes> = plan.lanes().collect();
        let packets = |channel: Channel| streams.channels[channel].packets;
        let offered = |channel: Channel| {
            let own = packets(channel);
            let opposite = packets(channel.reverse());
            ChannelTraffic::of(model.acknowledgements, own.length_or(usual), own.bits, opposite.rate)
                .in_lanes(lanes[channel].count)
        };
        let traffic: Vec<ChannelTraffic> = graph.channels().map(offered).collect();
        let line = |channel: Channel| {
            let offered = traffic[channel];
            let capacity = network.capacity[channel];
            // Acknowledgements add to the load and the residual work, but are not among its packets.
            Station {
                utilization: offered.load / capacity,
                residual: offered.residual * capacity.powi(-2),
                ahead: offered.ahead / capacity,
                ..Station::line(packets(channel).rate, packets(channel).length_or(usual), lanes[channel])
            }
        };
        let mut list: Vec<Station> = graph.channels().map(line).collect();
        let mut switches = Vec::new();
        for node in graph.nodes() {
            if let Some(switch) = plan.switches.get(&network.sites[node]) {
                switches.push(SwitchStations::add(&mut list, node, *switch, network, &streams, usual));
                continue;
            }
            for &(exit, _) in graph.exits(node) {
                list[exit].fresh = streams.channels[exit].fresh;
                let entering = exit.reverse();
                for &(next, rate) in &streams.channels[entering].turns {
                    list[next].inflows.push(Inflow { from: entering.0 as usize, rate });
                }
            }
        }
        let feeds =
            streams.bundles.take().map(|bundles| Feeds::new(&bundles, network, &lanes, &model, &switches, list.len()));
        Self { list, switches, streams, lanes, traffic, classes: Arc::clone(&plan.classes), model, feeds }
    }

    pub(super) fn at(&self, scale: f64) -> StationsAtLoad {
        let mut state = StationsAtLoad {
            utilization: self.list.iter().map(|station| station.utilization * scale).collect(),
            arrival_scv: vec![1.0; self.list.len()],
            wait_factors: vec![1.0; self.list.len()],
            waits: Vec::new(),
        };
        let polled: Vec<Vec<_>> =
            self.switches.iter().map(|switch| switch.polled(&self.list, scale).collect()).collect();
        for (index, waits) in polled.iter().flatten() {
            state.utilization[*index] = waits.map_or(1.0, |waits| waits.utilization);
        }
        if let Some(feeds) = &self.feeds {
            self.disperse(feeds, &polled, scale, &mut state);
        } else if self.model.queueing == Queueing::Qna {
            self.settle(&mut state);
            for (index, station) in self.list.iter().enumerate() {
                state.wait_factors[index] =
                    gg1::wait_factor(state.utilization[index], state.arrival_scv[index], station.service_scv);
            }
        }
        let wait = |(index, station): (usize, &Station)| {
            let poisson = mg1::mean_wait(station.residual * scale, state.utilization[index], station.ahead * scale)?;
            Some(poisson * state.wait_factors[index])
        };
        state.waits = self.list.iter().enumerate().map(wait).collect();
        for (index, waits) in polled.into_iter().flatten() {
            state.waits[index] =
                waits.map(|waits| waits.of(self.model.polling, state.arrival_scv[index], self.list[index].service_scv));
        }
        state
    }

    /// `polled` has, by switch, the stations of its cyclic server with their answers for Poisson arrivals.
    fn disperse(&self, feeds: &Feeds, polled: &[Vec<(usize, Option<Waits>)>], scale: f64, state: &mut StationsAtLoad) {
        for (index, station) in self.list.iter().enumerate() {
            let factor = feeds.wait_factor(index, station, scale);
            state.wait_factors[index] = factor;
            state.arrival_scv[index] = (factor * (1.0 + station.service_scv) - station.service_scv).max(0.0);
        }
        let method = self.model.polling;
        for (switch, queues) in polled.iter().enumerate() {
            let stable = || queues.iter().filter_map(|(index, waits)| Some((*index, &self.list[*index], (*waits)?)));
            let packets: f64 = stable().map(|(_, station, _)| station.rate).sum();
            let waiting: f64 = stable().map(|(_, station, waits)| station.rate * waits.of_poisson(method).0).sum();
            if waiting > 0.0 {
                // The queues share the difference in proportion to their waits.
                let factor = 1.0 + feeds.extra_at_server(switch, scale) * packets / waiting;
                for (index, station, waits) in stable() {
                    state.arrival_scv[index] = waits.arrival_scv_for(method, factor, station.service_scv);
                }
            }
        }
    }

    /// Gauss-Seidel on eq. 3, 4 and 34. Every queue and every exit damps an error, so it converges.
    fn settle(&self, state: &mut StationsAtLoad) {
        for _ in 0..MOST_PASSES {
            let mut change = 0.0_f64;
            for (index, station) in self.list.iter().enumerate().filter(|(_, station)| station.rate > 0.0) {
                let merged = self.arrivals(state, station).scv(state.utilization[index]);
                let scv = gg1::split_scv(station.lanes.recip(), merged);
                change = change.max((scv - state.arrival_scv[index]).abs() / (1.0 + scv));
                state.arrival_scv[index] = scv;
            }
            if change < SETTLED {
                return;
            }
        }
    }

    /// The fresh streams at a station, and its share of each feeder's departures.
    #[inline]
    fn arrivals(&self, state: &StationsAtLoad, station: &Station) -> Merge {
        let mut merge = station.fresh;
        for &Inflow { from, rate } in station.inflows.iter().filter(|inflow| inflow.rate > 0.0) {
            let feeder = &self.list[from];
            let departing = gg1::departure_scv(state.utilization[from], state.arrival_scv[from], feeder.service_scv);
            let share = (rate / feeder.rate).min(1.0);
            merge.add(rate, gg1::split_scv(share, departing), feeder.lanes);
        }
        merge
    }

    /// What is offered to each channel, with the variability of `state` folded into its residual work.
    pub(super) fn traffic(&self, state: &StationsAtLoad) -> Vec<ChannelTraffic> {
        let varied = |(index, traffic): (usize, &ChannelTraffic)| ChannelTraffic {
            residual: traffic.residual * state.wait_factors[index],
            ..*traffic
        };
        self.traffic.iter().enumerate().map(varied).collect()
    }

    /// The mean over all packets of their waits at all stations.
    pub(super) fn mean_wait(&self, state: &StationsAtLoad) -> Option<Seconds> {
        self.mean_wait_from(state, 0)
    }

    /// The part of that which is not on channels.
    pub(super) fn mean_wait_in_switches(&self, state: &StationsAtLoad) -> Option<Seconds> {
        self.mean_wait_from(state, self.traffic.len())
    }

    fn mean_wait_from(&self, state: &StationsAtLoad, first: usize) -> Option<Seconds> {
        let used = self.list.iter().zip(&state.waits).skip(first).filter(|(station, _)| station.rate > 0.0);
        used.map(|(station, wait)| Some((*wait)? * (station.rate / self.streams.all.rate))).sum()
    }

    /// The multiple of the traffic at which the first queue in a switch turns unstable.
    pub(super) fn switch_saturation(&self) -> f64 {
        self.switches.iter().map(|switch| switch.saturation(&self.list)).fold(f64::INFINITY, f64::min)
    }
}
