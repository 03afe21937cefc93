//! The network as queues that feed one another: its channels, and the processors and servers of its switches.
//!
//! Under QNA each queue's departures shape the next one's arrivals, and the variabilities are a fixed point.

use super::ChannelTraffic;
use super::streams::Streams;
use super::switch::SwitchStations;
use crate::plan::{Classes, Lanes, Model, Plan, Queueing};
use crate::queueing::gg1::{self, Merge};
use crate::queueing::mg1;
use crate::routing::{Channel, Network};
use crate::units::{BitRate, Bits, Seconds};
use std::sync::Arc;

/// Equal servers, each with its own queue and a random part of the packets.
#[derive(Clone, Debug)]
pub(super) struct Station {
    /// Packets a second, at all of them.
    pub(super) rate: f64,
    pub(super) service: Seconds,
    pub(super) service_scv: f64,
    lanes: f64,
    pub(super) utilization: f64,
    /// As in [`mg1::mean_wait`].
    residual: Seconds,
    ahead: f64,
    /// The streams that enter the network here.
    pub(super) fresh: Merge,
    /// The stations that feed it, with the packets a second from each.
    pub(super) inflows: Vec<(usize, f64)>,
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

    pub(super) fn line(rate: f64, (length, scv): (Bits, f64), lanes: Lanes) -> Self {
        Self::new(rate, Seconds(length.0 / lanes.rate.0), scv, lanes.count)
    }
}

#[derive(Debug)]
pub(super) struct Stations {
    /// The channels come first, in their order.
    pub(super) list: Vec<Station>,
    /// In order of site.
    pub(super) switches: Vec<SwitchStations>,
    pub(super) streams: Streams,
    pub(super) lanes: Vec<Lanes>,
    /// By channel, as if arrivals were Poisson.
    traffic: Vec<ChannelTraffic>,
    pub(super) classes: Arc<Classes>,
    pub(super) model: Model,
}

/// The stations under one multiple of the traffic.
#[derive(Debug)]
pub(super) struct State {
    utilization: Vec<f64>,
    pub(super) arrival_scv: Vec<f64>,
    /// `None` where a queue is unstable.
    pub(super) waits: Vec<Option<Seconds>>,
}

impl Stations {
    pub(super) fn new(plan: &Plan, network: &Network, streams: Streams) -> Self {
        let (graph, model) = (&network.graph, plan.model);
        let usual = streams.all.lengths((model.packet, model.lengths.scv()));
        let lanes: Vec<Lanes> = plan.lanes().collect();
        let packets = |channel: Channel| streams.channels[channel].packets;
        let offered = |channel: Channel| {
            let (own, opposite) = (packets(channel), packets(channel.reverse()));
            ChannelTraffic::of(model.acknowledgements, own.lengths(usual), own.bits, opposite.rate)
                .in_lanes(lanes[channel].count)
        };
        let traffic: Vec<ChannelTraffic> = graph.channels().map(offered).collect();
        let line = |channel: Channel| {
            let (offered, capacity) = (traffic[channel], network.capacity[channel]);
            Station {
                utilization: offered.load / capacity,
                residual: offered.residual * capacity.powi(-2),
                ahead: offered.ahead / capacity,
                ..Station::line(packets(channel).rate, packets(channel).lengths(usual), lanes[channel])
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
                list[exit].fresh = streams.channels[exit].fresh.0;
                for &(next, rate) in &streams.channels[exit.reverse()].turns {
                    list[next].inflows.push((exit.reverse().0 as usize, rate));
                }
            }
        }
        Self { list, switches, streams, lanes, traffic, classes: Arc::clone(&plan.classes), model }
    }

    pub(super) fn at(&self, scale: f64) -> State {
        let mut state = State {
            utilization: self.list.iter().map(|station| station.utilization * scale).collect(),
            arrival_scv: vec![1.0; self.list.len()],
            waits: Vec::new(),
        };
        let polled: Vec<_> = self.switches.iter().flat_map(|switch| switch.polled(&self.list, scale)).collect();
        polled.iter().for_each(|(index, waits)| state.utilization[*index] = waits.map_or(1.0, |it| it.utilization));
        if self.model.queueing == Queueing::Qna {
            self.settle(&mut state);
        }
        let wait = |(index, station): (usize, &Station)| {
            let poisson = mg1::mean_wait(station.residual * scale, state.utilization[index], station.ahead * scale)?;
            Some(poisson * self.factor(&state, index))
        };
        state.waits = self.list.iter().enumerate().map(wait).collect();
        for (index, waits) in polled {
            state.waits[index] =
                waits.map(|it| it.of(self.model.polling, state.arrival_scv[index], self.list[index].service_scv));
        }
        state
    }

    fn factor(&self, state: &State, index: usize) -> f64 {
        gg1::wait_factor(state.utilization[index], state.arrival_scv[index], self.list[index].service_scv)
    }

    /// Gauss-Seidel on eq. 3, 4 and 34. Every queue and every exit damps an error, so it converges.
    fn settle(&self, state: &mut State) {
        let departing = |state: &State, index: usize| {
            gg1::departure_scv(state.utilization[index], state.arrival_scv[index], self.list[index].service_scv)
        };
        for _ in 0..500 {
            let mut change = 0.0_f64;
            for (index, station) in self.list.iter().enumerate().filter(|(_, station)| station.rate > 0.0) {
                let mut merge = station.fresh;
                for &(from, rate) in station.inflows.iter().filter(|(_, rate)| *rate > 0.0) {
                    let feeder = &self.list[from];
                    merge.add(
                        rate,
                        gg1::split_scv((rate / feeder.rate).min(1.0), departing(state, from)),
                        feeder.lanes,
                    );
                }
                let scv = gg1::split_scv(station.lanes.recip(), merge.scv(state.utilization[index]));
                change = change.max((scv - std::mem::replace(&mut state.arrival_scv[index], scv)).abs() / (1.0 + scv));
            }
            if change < 1e-11 {
                return;
            }
        }
    }

    /// What is offered to each channel, with the variability of `state` folded into its residual work.
    pub(super) fn traffic(&self, state: &State) -> Vec<ChannelTraffic> {
        let varied = |(index, it): (usize, &ChannelTraffic)| ChannelTraffic {
            residual: it.residual * self.factor(state, index),
            ..*it
        };
        self.traffic.iter().enumerate().map(varied).collect()
    }

    /// The mean over all packets of the waits at the stations from `first` on.
    pub(super) fn mean_wait(&self, state: &State, first: usize) -> Option<Seconds> {
        let used = self.list.iter().zip(&state.waits).skip(first).filter(|(station, _)| station.rate > 0.0);
        used.map(|(station, wait)| Some((*wait)? * (station.rate / self.streams.all.rate))).sum()
    }

    /// The multiple of the traffic at which the first queue in a switch turns unstable.
    pub(super) fn switch_saturation(&self) -> f64 {
        self.switches.iter().map(|switch| switch.saturation(&self.list)).fold(f64::INFINITY, f64::min)
    }

    /// The on-off sources on a channel, with their mean rates.
    pub(super) fn bursts_on(&self, channel: Channel) -> Vec<(crate::queueing::bursts::OnOff, BitRate)> {
        self.streams
            .bursts
            .iter()
            .map(|(source, rates)| (*source, BitRate(rates[channel])))
            .filter(|it| it.1.0 > 0.0)
            .collect()
    }
}
