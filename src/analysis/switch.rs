//! The queues inside a polled switch, and a packet's way through them (Sarachik et al., eq. 5 and 27 to 35).
//!
//! A packet waits for its input port's processor, for the cyclic server that polls all inputs, for its output port's
//! processor, and for the line. Each of these is a station in the same list as the channels, so bursts pass through.

use super::packets::PacketLength;
use super::performance::Detail;
use super::stations::{Inflow, Station, Stations, StationsAtLoad};
use super::streams::PacketStreams;
use super::{Breakdown, Performance};
use crate::plan::{Pair, SiteId, Switch};
use crate::queueing::polling::{self, Queue, Waits};
use crate::routing::{Channel, Network, Node, Path};
use crate::units::{Bits, Seconds};

/// The queues of a port, in the order in which a packet meets them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Input,
    Polled,
    Output,
    Line,
    /// The customers' line into the switch, which their packets pass before all of these.
    Inbound,
}

impl Stage {
    /// Those for which every port has a station of the switch's own. The line of a link is its channel.
    const INSIDE: [Self; 3] = [Self::Input, Self::Polled, Self::Output];
}

/// Where a switch's stations are in the list. Port `i` belongs to `exits[i]` and its reverse, and one more is the
/// customers'. Each has three stations, and the customers' lines out and in come last.
#[derive(Debug)]
pub(super) struct SwitchStations {
    pub(super) node: Node,
    pub(super) switch: Switch,
    pub(super) exits: Vec<Channel>,
    first: usize,
}

/// The terms of eq. 35, and before them the customers' line into the switch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passage {
    /// By [`Stage`]. `None` behind an unstable queue.
    pub(crate) waits: [Option<Seconds>; 4],
    pub(crate) processors: Seconds,
    pub(crate) transfers: Seconds,
    pub(crate) switching: Seconds,
    pub(crate) sending: Seconds,
    pub(crate) inbound_wait: Option<Seconds>,
    pub(crate) receiving: Seconds,
}

/// A path's way through one switch.
pub(super) struct SwitchVisit {
    node: Node,
    passage: Passage,
    /// It leaves on the customers' line.
    is_last: bool,
}

/// One input of the cyclic server.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Input {
    /// `None` for the site's own customers.
    pub(crate) from: Option<SiteId>,
    pub(crate) queue: Queue,
}

impl Passage {
    const NONE: Self = Self {
        waits: [Some(Seconds(0.0)); 4],
        processors: Seconds(0.0),
        transfers: Seconds(0.0),
        switching: Seconds(0.0),
        sending: Seconds(0.0),
        inbound_wait: Some(Seconds(0.0)),
        receiving: Seconds(0.0),
    };

    pub(crate) fn total(&self) -> Option<Seconds> {
        let waiting = self.waits.into_iter().sum::<Option<Seconds>>()? + self.inbound_wait?;
        Some(waiting + self.receiving + self.inside() + self.sending)
    }

    /// The work on a packet before it reaches its line.
    fn inside(&self) -> Seconds {
        self.processors + self.transfers + self.switching
    }

    fn plus(self, weight: f64, part: Self) -> Self {
        Self {
            waits: [0, 1, 2, 3].map(|stage| Some(self.waits[stage]? + part.waits[stage]? * weight)),
            processors: self.processors + part.processors * weight,
            transfers: self.transfers + part.transfers * weight,
            switching: self.switching + part.switching * weight,
            sending: self.sending + part.sending * weight,
            inbound_wait: self.inbound_wait.zip(part.inbound_wait).map(|(sum, part)| sum + part * weight),
            receiving: self.receiving + part.receiving * weight,
        }
    }
}

impl SwitchVisit {
    /// What it adds to the delays of the path's channels. A line to another site is one of those.
    pub(super) fn beyond_channels(&self) -> Breakdown {
        let stages = Stage::INSIDE.len() + usize::from(self.is_last);
        Breakdown {
            waiting: self.passage.waits[..stages].iter().copied().chain([self.passage.inbound_wait]).sum(),
            transmission: self.passage.receiving + if self.is_last { self.passage.sending } else { Seconds(0.0) },
            processing: self.passage.inside(),
            propagation: Seconds(0.0),
        }
    }
}

impl SwitchStations {
    /// Appends its stations to `list`, and joins them to the channels there.
    pub(super) fn add(
        list: &mut Vec<Station>,
        node: Node,
        switch: Switch,
        network: &Network,
        streams: &PacketStreams,
        usual: PacketLength,
    ) -> Self {
        let exits = network.graph.exits(node).iter().map(|(exit, _)| *exit).collect();
        let stations = Self { node, switch, exits, first: list.len() };
        stations.append_to(list, streams, usual);
        stations.connect(list, streams);
        stations
    }

    fn append_to(&self, list: &mut Vec<Station>, streams: &PacketStreams, usual: PacketLength) {
        let switch = &self.switch;
        let site = &streams.sites[self.node];
        let trunks =
            self.exits.iter().map(|exit| [exit.reverse(), *exit].map(|channel| streams.channels[channel].packets));
        for [arriving, leaving] in trunks.chain([[site.sent, site.received]]) {
            let length = arriving.length_or(usual);
            let input = Station::new(arriving.rate, switch.processing, 0.0, 1.0);
            let polled = Station::new(arriving.rate, Seconds(length.mean.0 / switch.server_rate.0), length.scv, 1.0);
            let output = Station::new(leaving.rate, switch.processing, 0.0, 1.0);
            list.extend([input, polled, output]);
        }
        list.push(Station::line(site.received.rate, site.received.length_or(usual), switch.access_lanes()));
        let inbound = if switch.inbound { site.sent.rate } else { 0.0 };
        list.push(Station::line(inbound, site.sent.length_or(usual), switch.access_lanes()));
    }

    fn connect(&self, list: &mut [Station], streams: &PacketStreams) {
        let feed =
            |list: &mut [Station], from: usize, to: usize, rate: f64| list[to].inflows.push(Inflow { from, rate });
        let feed_all = |list: &mut [Station], from: usize, to: usize| feed(list, from, to, list[from].rate);
        let input = |port| self.station(port, Stage::Input);
        let polled = |port| self.station(port, Stage::Polled);
        let output = |port| self.station(port, Stage::Output);
        let customers = self.customers();

        if self.switch.inbound {
            // The paper's two merges: the circuits on each channel of the line, and then the channels at the input.
            list[self.inbound_line()].fresh = streams.sites[self.node].sources;
            feed_all(list, self.inbound_line(), input(customers));
        } else {
            list[input(customers)].fresh = streams.sites[self.node].sources;
        }
        for port in self.ports() {
            feed_all(list, input(port), polled(port));
            feed_all(list, output(port), self.station(port, Stage::Line));
        }
        for (port, &exit) in self.exits.iter().enumerate() {
            let entering = &streams.channels[exit.reverse()];
            feed_all(list, exit.reverse().0 as usize, input(port));
            feed(list, polled(customers), output(port), streams.channels[exit].fresh.rate());
            feed(list, polled(port), output(customers), entering.ending);
            for &(next, rate) in &entering.turns {
                feed(list, polled(port), output(self.port(Some(next))), rate);
            }
        }
    }

    /// The customers' port.
    fn customers(&self) -> usize {
        self.exits.len()
    }

    /// The station of the line to the customers.
    fn access_line(&self) -> usize {
        self.station(self.customers(), Stage::Line)
    }

    /// The station of the line from them, which is the switch's last. Without that line it has no packets.
    pub(super) fn inbound_line(&self) -> usize {
        self.station(self.customers(), Stage::Inbound)
    }

    /// The site at the other end of a port's link.
    fn neighbour(&self, port: usize, network: &Network) -> Option<SiteId> {
        self.exits.get(port).map(|exit| network.ends(*exit).to)
    }

    pub(super) fn ports(&self) -> std::ops::RangeInclusive<usize> {
        0..=self.customers()
    }

    /// `None` is the customers' port.
    fn port(&self, exit: Option<Channel>) -> usize {
        self.exits.iter().position(|known| Some(*known) == exit).unwrap_or(self.customers())
    }

    pub(super) fn station(&self, port: usize, stage: Stage) -> usize {
        match self.exits.get(port) {
            Some(exit) if stage == Stage::Line => exit.0 as usize,
            _ => self.first + Stage::INSIDE.len() * port + stage as usize,
        }
    }

    fn queues(&self, list: &[Station], scale: f64) -> Vec<Queue> {
        let queue = |port| {
            let Station { rate, service, service_scv, .. } = list[self.station(port, Stage::Polled)];
            Queue {
                rate: rate * scale,
                arrival_scv: 1.0,
                service,
                service_scv,
                switchover: self.switch.polling,
                switchover_scv: 0.0,
            }
        };
        self.ports().map(queue).collect()
    }

    /// The stations of the cyclic server, each with its answer.
    pub(super) fn polled(&self, list: &[Station], scale: f64) -> impl Iterator<Item = (usize, Option<Waits>)> {
        self.ports().map(|port| self.station(port, Stage::Polled)).zip(polling::solve(&self.queues(list, scale)))
    }

    /// Of the cyclic server: 1 where its first queue turns unstable.
    pub(super) fn server_load(&self, list: &[Station]) -> f64 {
        polling::saturation(&self.queues(list, 1.0)).recip()
    }

    /// The highest utilization among the customers' processors and lines.
    pub(super) fn customers_load(&self, list: &[Station]) -> f64 {
        let own = &list[self.station(self.customers(), Stage::Input)..=self.inbound_line()];
        own.iter().map(|station| station.utilization).fold(0.0, f64::max)
    }

    pub(super) fn saturation(&self, list: &[Station]) -> f64 {
        let own = &list[self.first..=self.inbound_line()];
        own.iter().map(|station| station.utilization).fold(self.server_load(list), f64::max).recip()
    }

    fn passage(
        &self,
        stations: &Stations,
        state: &StationsAtLoad,
        input: usize,
        output: usize,
        length: Bits,
    ) -> Passage {
        let stages = [(input, Stage::Input), (input, Stage::Polled), (output, Stage::Output), (output, Stage::Line)];
        let line = self.exits.get(output).map_or(self.switch.access_lanes(), |exit| stations.lanes[*exit]);
        let inbound = self.switch.inbound_lanes().filter(|_| input == self.customers());
        Passage {
            inbound_wait: inbound.map_or(Some(Seconds(0.0)), |_| state.waits[self.inbound_line()]),
            receiving: inbound.map_or(Seconds(0.0), |lanes| Seconds(length.0 / lanes.rate.0)),
            waits: stages.map(|(port, stage)| state.waits[self.station(port, stage)]),
            processors: self.switch.processing * 2.0,
            transfers: Seconds(2.0 * length.0 * self.switch.transfer_per_bit()),
            switching: Seconds(length.0 / self.switch.server_rate.0),
            sending: Seconds(length.0 / line.rate.0),
        }
    }

    /// The mean over all its packets, and their number a second.
    fn mean_passage(&self, stations: &Stations, state: &StationsAtLoad) -> (Passage, f64) {
        let at = |port, stage| &stations.list[self.station(port, stage)];
        let rate: f64 = self.ports().map(|port| at(port, Stage::Input).rate).sum();
        let used = |stage| {
            self.ports()
                .filter(move |port| at(*port, stage).rate > 0.0)
                .map(move |port| (port, at(port, stage).rate / rate))
        };
        let wait = |stage| used(stage).map(|(port, share)| Some(state.waits[self.station(port, stage)]? * share)).sum();
        let service = |stage| used(stage).map(|(port, share)| at(port, stage).service * share).sum::<Seconds>();
        let length = Bits(service(Stage::Polled).0 * self.switch.server_rate.0);
        let waits = [Stage::Input, Stage::Polled, Stage::Output, Stage::Line].map(wait);
        // The work inside is the same on all ports.
        let inside = self.passage(stations, state, 0, 0, length);
        let inbound = &stations.list[self.inbound_line()];
        let entering = if inbound.rate > 0.0 { inbound.rate / rate } else { 0.0 };
        let inbound_wait = state.waits[self.inbound_line()].map(|wait| wait * entering);
        (
            Passage {
                waits,
                sending: service(Stage::Line),
                inbound_wait,
                receiving: inbound.service * entering,
                ..inside
            },
            rate,
        )
    }
}

impl Stations {
    fn switch_at(&self, node: Node) -> Option<&SwitchStations> {
        let place = self.switches.binary_search_by_key(&node, |switch| switch.node).ok()?;
        Some(&self.switches[place])
    }

    /// The mean over all packets of their time inside switches and on customers' lines.
    pub(super) fn mean_in_switches(&self, state: &StationsAtLoad) -> Breakdown {
        let all = self.streams.all.rate;
        let mut mean = Breakdown { waiting: self.mean_wait_in_switches(state), ..Breakdown::default() };
        for switch in &self.switches {
            let (passage, rate) = switch.mean_passage(self, state);

            mean.processing = mean.processing + passage.inside() * (rate / all);
            for line in [switch.access_line(), switch.inbound_line()].map(|index| &self.list[index]) {
                mean.transmission = mean.transmission + line.service * (line.rate / all);
            }
        }
        mean
    }
}

impl Performance {
    fn switch(&self, site: SiteId) -> Option<(&SwitchStations, &Stations, &StationsAtLoad)> {
        let Detail { stations, state } = self.detail.as_ref()?;
        Some((stations.switch_at(self.network.node(site)?)?, stations, state))
    }

    /// The way of a packet of this length through each switch on a path.
    pub(super) fn switch_visits(&self, path: &Path, length: Bits) -> impl Iterator<Item = SwitchVisit> {
        let sites = if self.is_separable() { 0 } else { path.channels.len() + 1 };
        (0..sites).filter_map(move |hop| {
            let Detail { stations, state } = self.detail.as_ref()?;
            let way_back = hop.checked_sub(1).map(|hop| path.channels[hop].reverse());
            let way_on = path.channels.get(hop).copied();
            let node = self.network.graph.tail(way_on.or(way_back)?);
            let switch = stations.switch_at(node)?;
            let passage = switch.passage(stations, state, switch.port(way_back), switch.port(way_on), length);
            Some(SwitchVisit { node, passage, is_last: way_on.is_none() })
        })
    }

    /// The mean over all packets that pass a switch. `None` if none does.
    pub(crate) fn switch_delay(&self, site: SiteId) -> Option<Passage> {
        let (switch, stations, state) = self.switch(site)?;
        let (passage, rate) = switch.mean_passage(stations, state);
        (rate > 0.0).then_some(passage)
    }

    /// Eq. 35 for a demand at each switch that it passes, in the order of its widest path.
    pub(crate) fn circuit_delays(&self, pair: Pair) -> Vec<(SiteId, Passage)> {
        /// Over the paths through one switch.
        struct WeightedSum {
            node: Node,
            passage: Passage,
            share: f64,
        }
        if self.is_separable() {
            return Vec::new();
        }
        let mut sums: Vec<WeightedSum> = Vec::new();
        for path in &self.paths(pair) {
            for SwitchVisit { node, passage, .. } in self.switch_visits(path, self.packet_of(pair)) {
                if let Some(sum) = sums.iter_mut().find(|sum| sum.node == node) {
                    sum.passage = sum.passage.plus(path.share, passage);
                    sum.share += path.share;
                } else {
                    sums.push(WeightedSum {
                        node,
                        passage: Passage::NONE.plus(path.share, passage),
                        share: path.share,
                    });
                }
            }
        }
        let mean =
            |sum: WeightedSum| (self.network.sites[sum.node], Passage::NONE.plus(sum.share.recip(), sum.passage));
        sums.into_iter().map(mean).collect()
    }

    /// Empty unless the site is a switch.
    pub(crate) fn switch_inputs(&self, site: SiteId) -> Vec<Input> {
        let Some((switch, stations, state)) = self.switch(site) else { return Vec::new() };
        let input = |(port, queue): (usize, Queue)| Input {
            from: switch.neighbour(port, &self.network),
            queue: Queue { arrival_scv: state.arrival_scv[switch.station(port, Stage::Polled)], ..queue },
        };
        switch.queues(&stations.list, 1.0).into_iter().enumerate().map(input).collect()
    }

    /// Each unstable queue inside a switch: its site, its stage and the neighbour on its port, if that is a link's.
    pub(crate) fn unstable_queues(&self) -> Vec<(SiteId, Stage, Option<SiteId>)> {
        let Some(Detail { stations, state }) = &self.detail else { return Vec::new() };
        let mut found = Vec::new();
        for switch in &stations.switches {
            let inside = switch.ports().flat_map(|port| Stage::INSIDE.map(|stage| (port, stage)));
            for (port, stage) in inside.chain([Stage::Line, Stage::Inbound].map(|stage| (switch.customers(), stage))) {
                let index = switch.station(port, stage);
                if state.waits[index].is_none() && stations.list[index].rate > 0.0 {
                    found.push((self.network.sites[switch.node], stage, switch.neighbour(port, &self.network)));
                }
            }
        }
        found
    }
}
