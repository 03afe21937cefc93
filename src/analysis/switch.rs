//! The queues inside a polled switch, and a packet's way through them (Sarachik et al., eq. 5 and 27 to 35).

use super::Performance;
use super::stations::{State, Station, Stations};
use super::streams::Streams;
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
}

/// Where a switch's stations are in the list. Port `i` belongs to `exits[i]` and its reverse, and one more is the
/// customers'. Each has three stations, and the customers' line comes last.
#[derive(Debug)]
pub(super) struct SwitchStations {
    node: Node,
    switch: Switch,
    exits: Vec<Channel>,
    first: usize,
}

/// The terms of eq. 35.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passage {
    /// By [`Stage`]. `None` behind an unstable queue.
    pub(crate) waits: [Option<Seconds>; 4],
    pub(crate) processors: Seconds,
    pub(crate) transfers: Seconds,
    pub(crate) switching: Seconds,
    pub(crate) sending: Seconds,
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
    };

    pub(crate) fn total(&self) -> Option<Seconds> {
        Some(self.waits.into_iter().sum::<Option<Seconds>>()? + self.inside() + self.sending)
    }

    /// The work on a packet before it reaches its line.
    pub(super) fn inside(&self) -> Seconds {
        self.processors + self.transfers + self.switching
    }

    fn plus(self, weight: f64, part: Self) -> Self {
        Self {
            waits: [0, 1, 2, 3].map(|stage| Some(self.waits[stage]? + part.waits[stage]? * weight)),
            processors: self.processors + part.processors * weight,
            transfers: self.transfers + part.transfers * weight,
            switching: self.switching + part.switching * weight,
            sending: self.sending + part.sending * weight,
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
        streams: &Streams,
        usual: (Bits, f64),
    ) -> Self {
        let exits: Vec<Channel> = network.graph.exits(node).iter().map(|(exit, _)| *exit).collect();
        let (it, site) = (Self { node, switch, exits, first: list.len() }, &streams.sites[node]);
        let trunks =
            it.exits.iter().map(|exit| [exit.reverse(), *exit].map(|channel| streams.channels[channel].packets));
        for [arriving, leaving] in trunks.chain([[site.sent, site.received]]) {
            let (length, scv) = arriving.lengths(usual);
            list.push(Station::new(arriving.rate, switch.processing, 0.0, 1.0));
            list.push(Station::new(arriving.rate, Seconds(length.0 / switch.server_rate.0), scv, 1.0));
            list.push(Station::new(leaving.rate, switch.processing, 0.0, 1.0));
        }
        list.push(Station::line(site.received.rate, site.received.lengths(usual), switch.access_lanes()));

        let customers = it.exits.len();
        list[it.station(customers, Stage::Input)].fresh = site.sources;
        let mut feed = |from: usize, to: usize, rate: Option<f64>| {
            let rate = rate.unwrap_or(list[from].rate);
            list[to].inflows.push((from, rate));
        };
        for port in it.ports() {
            feed(it.station(port, Stage::Input), it.station(port, Stage::Polled), None);
            feed(it.station(port, Stage::Output), it.station(port, Stage::Line), None);
        }
        for (port, exit) in it.exits.iter().enumerate() {
            let (entering, polled) = (&streams.channels[exit.reverse()], it.station(port, Stage::Polled));
            feed(exit.reverse().0 as usize, it.station(port, Stage::Input), None);
            feed(
                it.station(customers, Stage::Polled),
                it.station(port, Stage::Output),
                Some(streams.channels[*exit].fresh.1),
            );
            feed(polled, it.station(customers, Stage::Output), Some(entering.ending));
            entering
                .turns
                .iter()
                .for_each(|(next, rate)| feed(polled, it.station(it.port(Some(*next)), Stage::Output), Some(*rate)));
        }
        it
    }

    fn ports(&self) -> std::ops::RangeInclusive<usize> {
        0..=self.exits.len()
    }

    /// `None` is the customers' port.
    fn port(&self, exit: Option<Channel>) -> usize {
        self.exits.iter().position(|known| Some(*known) == exit).unwrap_or(self.exits.len())
    }

    fn station(&self, port: usize, stage: Stage) -> usize {
        let exit = self.exits.get(port).filter(|_| stage == Stage::Line);
        exit.map_or(self.first + 3 * port + stage as usize, |exit| exit.0 as usize)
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

    pub(super) fn saturation(&self, list: &[Station]) -> f64 {
        let own = &list[self.first..=self.station(self.exits.len(), Stage::Line)];
        own.iter()
            .map(|station| station.utilization.recip())
            .fold(polling::saturation(&self.queues(list, 1.0)), f64::min)
    }

    fn passage(&self, stations: &Stations, state: &State, [input, output]: [usize; 2], length: Bits) -> Passage {
        let stages = [(input, Stage::Input), (input, Stage::Polled), (output, Stage::Output), (output, Stage::Line)];
        let line = self.exits.get(output).map_or(self.switch.access_lanes(), |exit| stations.lanes[*exit]);
        Passage {
            waits: stages.map(|(port, stage)| state.waits[self.station(port, stage)]),
            processors: self.switch.processing * 2.0,
            transfers: Seconds(2.0 * length.0 * self.switch.transfer_per_bit()),
            switching: Seconds(length.0 / self.switch.server_rate.0),
            sending: Seconds(length.0 / line.rate.0),
        }
    }

    /// The mean over all its packets, and their number a second.
    fn mean_passage(&self, stations: &Stations, state: &State) -> (Passage, f64) {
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
        (Passage { waits, sending: service(Stage::Line), ..self.passage(stations, state, [0, 0], length) }, rate)
    }
}

impl Stations {
    fn switch_at(&self, node: Node) -> Option<&SwitchStations> {
        self.switches.binary_search_by_key(&node, |it| it.node).ok().map(|at| &self.switches[at])
    }

    /// Over all packets, the mean work inside switches and the mean sending on customers' lines.
    pub(super) fn mean_switch_work(&self, state: &State) -> (Seconds, Seconds) {
        self.switches.iter().fold(Default::default(), |(inside, sending), switch| {
            let ((passage, rate), access) =
                (switch.mean_passage(self, state), &self.list[switch.station(switch.exits.len(), Stage::Line)]);
            let all = self.streams.all.rate;
            (inside + passage.inside() * (rate / all), sending + access.service * (access.rate / all))
        })
    }

    /// A packet's passage through each switch on a path. Each tells whether it ends on the customers' line.
    pub(super) fn passages<'a>(
        &'a self,
        state: &'a State,
        network: &'a Network,
        path: &'a Path,
        length: Bits,
    ) -> impl Iterator<Item = (Node, Passage, bool)> + 'a {
        (0..=path.channels.len()).filter_map(move |hop| {
            let (back, exit) =
                (hop.checked_sub(1).map(|hop| path.channels[hop].reverse()), path.channels.get(hop).copied());
            let switch = self.switch_at(network.graph.tail(exit.or(back)?))?;
            Some((
                switch.node,
                switch.passage(self, state, [back, exit].map(|it| switch.port(it)), length),
                exit.is_none(),
            ))
        })
    }
}

impl Performance {
    fn switch(&self, site: SiteId) -> Option<(&SwitchStations, &Stations, &State)> {
        let (stations, state) = self.detail.as_ref()?;
        Some((stations.switch_at(self.network.node(site)?)?, stations, state))
    }

    /// The mean over all packets that pass a switch. `None` if none does.
    pub(crate) fn switch_delay(&self, site: SiteId) -> Option<Passage> {
        let (switch, stations, state) = self.switch(site)?;
        Some(switch.mean_passage(stations, state)).filter(|(_, rate)| *rate > 0.0).map(|(passage, _)| passage)
    }

    /// Eq. 35 for a demand at each switch that it passes, in the order of its widest path.
    pub(crate) fn circuit_delays(&self, pair: Pair) -> Vec<(SiteId, Passage)> {
        let Some((stations, state)) = self.detail.as_ref() else { return Vec::new() };
        let (paths, mut found) = (self.paths(pair), Vec::<(Node, Passage, f64)>::new());
        for path in &paths {
            for (node, passage, _) in stations.passages(state, &self.network, path, self.packet_of(pair)) {
                match found.iter_mut().find(|(known, ..)| *known == node) {
                    Some((_, sum, share)) => (*sum, *share) = (sum.plus(path.share, passage), *share + path.share),
                    None => found.push((node, Passage::NONE.plus(path.share, passage), path.share)),
                }
            }
        }
        found
            .into_iter()
            .map(|(node, sum, share)| (self.network.sites[node], Passage::NONE.plus(share.recip(), sum)))
            .collect()
    }

    /// Empty unless the site is a switch.
    pub(crate) fn switch_inputs(&self, site: SiteId) -> Vec<Input> {
        let Some((switch, stations, state)) = self.switch(site) else { return Vec::new() };
        let input = |(port, queue): (usize, Queue)| Input {
            from: switch.exits.get(port).map(|exit| self.network.ends(*exit).to),
            queue: Queue { arrival_scv: state.arrival_scv[switch.station(port, Stage::Polled)], ..queue },
        };
        switch.queues(&stations.list, 1.0).into_iter().enumerate().map(input).collect()
    }

    /// Each unstable queue inside a switch: its site, its stage and the neighbour on its port, if that is a link's.
    pub(crate) fn unstable_queues(&self) -> Vec<(SiteId, Stage, Option<SiteId>)> {
        let Some((stations, state)) = self.detail.as_ref() else { return Vec::new() };
        let mut found = Vec::new();
        for switch in &stations.switches {
            let inside =
                switch.ports().flat_map(|port| [Stage::Input, Stage::Polled, Stage::Output].map(|stage| (port, stage)));
            for (port, stage) in inside.chain([(switch.exits.len(), Stage::Line)]) {
                let index = switch.station(port, stage);
                if state.waits[index].is_none() && stations.list[index].rate > 0.0 {
                    found.push((
                        self.network.sites[switch.node],
                        stage,
                        switch.exits.get(port).map(|it| self.network.ends(*it).to),
                    ));
                }
            }
        }
        found
    }
}
