//! The dispersion model of a network: what reaches each station, and which servers it has just passed.
//!
//! The bundles come straight from the sources, so no fixed point is needed, and a burst reaches the queue that it fills
//! however many idle processors lie on the way.

use super::bundles::{Bundle, Bundles};
use super::packets::{PacketFlow, PacketLength};
use super::stations::Station;
use super::switch::{Stage, SwitchStations};
use crate::plan::{Arrivals, Class, Lanes, Lengths, Model};
use crate::queueing::dispersion::Dispersion;
use crate::queueing::modulated::{ClassWork, PoissonWork};
use crate::queueing::tandem::{Convoy, wait_after};
use crate::routing::{Channel, Network, Node};

/// What a server takes for a packet, on each of its lanes.
#[derive(Clone, Copy, Debug)]
struct Server {
    per_packet: f64,
    per_bit: f64,
    lanes: f64,
}

/// What reaches one station, as work for one of its lanes.
#[derive(Clone, Debug, Default)]
struct Feed {
    classes: Vec<ClassWork>,
    /// Ways to sort the packets by a server that they have passed. The one that leaves the least wait counts.
    groupings: Vec<Vec<Convoy>>,
}

#[derive(Debug)]
pub(super) struct Feeds {
    /// By station. The polled queues have none of their own.
    stations: Vec<Feed>,
    /// By switch, all that reaches its cyclic server.
    servers: Vec<Feed>,
    /// By class, whether more traffic is more sources, and not a faster one.
    multiplies: Vec<bool>,
}

struct Arriving<'a> {
    bundle: &'a Bundle,
    /// The servers that it has just passed.
    passed: Vec<Server>,
    /// Seconds a bit that it has spent inside a switch since.
    lag: f64,
}

struct FeedBuilder<'a> {
    bundles: &'a Bundles,
    network: &'a Network,
    lanes: &'a [Lanes],
    model: &'a Model,
}

impl Server {
    fn line(lanes: Lanes) -> Self {
        Self { per_packet: 0.0, per_bit: lanes.rate.0.recip(), lanes: lanes.count }
    }

    /// Never quite no time, so that a share of it is a number.
    fn time(self, bits: f64) -> f64 {
        let sending = if self.per_bit > 0.0 { self.per_bit * bits } else { 0.0 };
        (self.per_packet + sending).max(1e-30)
    }
}

impl FeedBuilder<'_> {
    fn work(&self, bundle: &Bundle, server: Server) -> Vec<ClassWork> {
        let work = |(packets, (_, class)): (&Dispersion, &(_, Class))| {
            let (length, scv) = class.packet(self.model);
            let service = server.time(length.0);
            let variance = (server.per_bit * length.0).powi(2) * scv;
            let longest = match class.lengths.iter().map(|(length, _)| length.0).reduce(f64::max) {
                Some(longest) => longest,
                None if self.model.lengths == Lengths::Constant => length.0,
                None => f64::INFINITY,
            };
            ClassWork {
                load: packets.times(service / server.lanes),
                service,
                residual: (service + variance / service) / 2.0,
                longest: server.time(longest),
            }
        };
        bundle.0.iter().zip(&self.bundles.classes).map(work).collect()
    }

    /// Of the servers that the bundle has passed, the one that it keeps busiest has shaped it.
    fn convoy(&self, Arriving { bundle, passed, lag }: &Arriving, server: Server) -> Option<Convoy> {
        let mut flow = PacketFlow::default();
        for (packets, (_, class)) in bundle.0.iter().zip(&self.bundles.classes) {
            flow.add(packets.rate, PacketLength::of_class(class, self.model));
        }
        let length = flow.length_or(PacketLength::of_model(self.model));
        let time = |server: &Server| server.time(length.mean.0);
        let shaper = passed.iter().max_by(|a, b| (time(a) / a.lanes).total_cmp(&(time(b) / b.lanes)))?;
        let minds_length = shaper.per_bit > 0.0 || server.per_bit > 0.0;
        (flow.rate > 0.0).then(|| Convoy {
            classes: self.work(bundle, server),
            slowness: time(shaper) / time(&server),
            lag: lag * length.mean.0 / time(&server),
            lanes: shaper.lanes,
            length_scv: if minds_length { length.scv } else { 0.0 },
        })
    }

    fn feed(&self, all: &Bundle, server: Server, groupings: &[&[Arriving]]) -> Feed {
        let convoys = |arrivals: &&[Arriving]| arrivals.iter().filter_map(|part| self.convoy(part, server)).collect();
        Feed { classes: self.work(all, server), groupings: groupings.iter().map(convoys).collect() }
    }

    fn line(&self, channel: Channel) -> Server {
        Server::line(self.lanes[channel])
    }

    /// What each channel into `node` brings for `exit`, or without one for the site's customers.
    fn arrivals(&self, node: Node, exit: Option<Channel>, processor: Option<Server>, lag: f64) -> Vec<Arriving<'_>> {
        let over = |(back, _): &(Channel, Node)| {
            let bundles = &self.bundles.channels[back.reverse()];
            let bundle = match exit {
                Some(exit) => bundles.turning.iter().find(|(next, _)| *next == exit).map(|(_, bundle)| bundle)?,
                None => &bundles.ending,
            };
            Some(Arriving { bundle, passed: [self.line(back.reverse())].into_iter().chain(processor).collect(), lag })
        };
        self.network.graph.exits(node).iter().filter_map(over).collect()
    }

    /// Sets the feeds of a switch's stations and of its links' lines. Returns that of its cyclic server.
    fn feed_switch(&self, switch: &SwitchStations, feeds: &mut [Feed]) -> Feed {
        let design = switch.switch;
        let site = &self.bundles.sites[switch.node];
        let processor = Server { per_packet: design.processing.0, per_bit: 0.0, lanes: 1.0 };
        let inbound = design.inbound_lanes().map(Server::line);
        if let Some(inbound) = inbound {
            feeds[switch.inbound_line()] = self.feed(&site.sent, inbound, &[&[]]);
        }
        let passed = |line: Option<Server>| line.into_iter().chain([processor]).collect::<Vec<_>>();
        let transfer = design.transfer_per_bit();
        let lag = design.work_per_bit();
        let mut polled = Vec::new();
        let mut all_polled = Bundle(vec![Dispersion::default(); self.bundles.classes.len()]);
        for port in switch.ports() {
            let exit = switch.exits.get(port).copied();
            let entering = exit.map_or(&site.entering, |exit| &self.bundles.channels[exit.reverse()].leaving);
            let line_in = exit.map_or(inbound, |exit| Some(self.line(exit.reverse())));
            feeds[switch.station(port, Stage::Input)] = self.feed(
                entering,
                processor,
                &[&[Arriving { bundle: entering, passed: Vec::from_iter(line_in), lag: 0.0 }]],
            );
            polled.push(Arriving { bundle: entering, passed: passed(line_in), lag: transfer });
            for (sum, packets) in all_polled.0.iter_mut().zip(&entering.0) {
                sum.add(*packets);
            }

            let leaving = exit.map_or(&site.received, |exit| &self.bundles.channels[exit].joining);
            let line_out = exit.map_or(Server::line(design.access_lanes()), |exit| self.line(exit));
            let mut by_input = self.arrivals(switch.node, exit, Some(processor), lag);
            by_input.extend(exit.map(|exit| Arriving {
                bundle: &self.bundles.channels[exit].starting,
                passed: passed(inbound),
                lag,
            }));
            let together = [Arriving { bundle: leaving, passed: vec![processor], lag: transfer }];
            feeds[switch.station(port, Stage::Output)] = self.feed(leaving, processor, &[&by_input]);
            // A fast output processor shapes nothing, and would only hide the lines before it.
            let load = |server| PoissonWork::of(&self.work(leaving, server)).utilization;
            let does_processor_shape = load(processor) > load(line_out) / 2.0;
            let groupings: [&[Arriving]; 2] = [&by_input, &together];
            feeds[switch.station(port, Stage::Line)] =
                self.feed(leaving, line_out, &groupings[..=usize::from(does_processor_shape)]);
        }
        let server = Server { per_packet: design.polling.0, per_bit: design.server_rate.0.recip(), lanes: 1.0 };
        self.feed(&all_polled, server, &[&polled])
    }
}

impl Feeds {
    pub(super) fn new(
        bundles: &Bundles,
        network: &Network,
        lanes: &[Lanes],
        model: &Model,
        switches: &[SwitchStations],
        station_count: usize,
    ) -> Self {
        let builder = FeedBuilder { bundles, network, lanes, model };
        let mut stations = vec![Feed::default(); station_count];
        let has_switch = |node| switches.binary_search_by_key(&node, |switch| switch.node).is_ok();
        for node in network.graph.nodes().filter(|node| !has_switch(*node)) {
            for &(exit, _) in network.graph.exits(node) {
                let arrivals = builder.arrivals(node, Some(exit), None, 0.0);
                stations[exit] = builder.feed(&bundles.channels[exit].joining, builder.line(exit), &[&arrivals]);
            }
        }
        let servers = switches.iter().map(|switch| builder.feed_switch(switch, &mut stations)).collect();
        let multiplies = |(_, class): &(_, Class)| matches!(class.arrivals, Arrivals::Bursts(_));
        Self { stations, servers, multiplies: bundles.classes.iter().map(multiplies).collect() }
    }

    /// The work for one lane of a station, under a multiple of the traffic.
    pub(super) fn at_station(&self, index: usize, scale: f64) -> Vec<ClassWork> {
        self.scaled(&self.stations[index].classes, scale)
    }

    pub(super) fn at_server(&self, switch: usize, scale: f64) -> Vec<ClassWork> {
        self.scaled(&self.servers[switch].classes, scale)
    }

    /// A station's wait over its wait with Poisson arrivals, under a multiple of the traffic.
    pub(super) fn wait_factor(&self, index: usize, station: &Station, scale: f64) -> f64 {
        let all = PoissonWork { utilization: station.utilization * scale, residual: station.residual.0 * scale };
        let poisson = all.residual / (1.0 - all.utilization);
        self.wait(&self.stations[index], all, scale).filter(|_| poisson > 0.0).map_or(1.0, |wait| wait / poisson)
    }

    /// What a switch's cyclic server adds to its mean wait with Poisson arrivals. It is taken as one queue, since the
    /// order of service does not change the work that waits.
    pub(super) fn extra_at_server(&self, switch: usize, scale: f64) -> f64 {
        let feed = &self.servers[switch];
        let all = PoissonWork::of(&self.at_server(switch, scale));
        self.wait(feed, all, scale).map_or(0.0, |wait| wait - all.residual / (1.0 - all.utilization))
    }

    fn wait(&self, feed: &Feed, all: PoissonWork, scale: f64) -> Option<f64> {
        if feed.classes.iter().all(|class| class.load.rate <= 0.0) {
            return None;
        }
        let classes = self.scaled(&feed.classes, scale);
        let scaled = |convoy: &Convoy| Convoy { classes: self.scaled(&convoy.classes, scale), ..*convoy };
        let wait = |convoys: &Vec<Convoy>| wait_after(&classes, all, convoys.iter().map(scaled).collect());
        feed.groupings.iter().filter_map(wait).reduce(f64::min)
    }

    fn scaled(&self, classes: &[ClassWork], scale: f64) -> Vec<ClassWork> {
        let scaled = |(class, multiplies): (&ClassWork, &bool)| ClassWork {
            load: if *multiplies { class.load.multiplied(scale) } else { class.load.hastened(scale) },
            ..*class
        };
        classes.iter().zip(&self.multiplies).map(scaled).collect()
    }
}
