//! The packets of all classes along their routes: how many, how long, and which way they turn at each site.

use crate::plan::{Arrivals, Class, Plan};
use crate::queueing::bursts::OnOff;
use crate::queueing::gg1::{Merge, split_scv};
use crate::routing::{Channel, Demands, Network, Node, Path, Routes};
use crate::units::{BitRate, Bits};

/// A flow of packets, by the moments of their lengths.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Packets {
    /// Packets a second.
    pub(super) rate: f64,
    pub(super) bits: f64,
    squares: f64,
}

impl Packets {
    pub(super) fn add(&mut self, rate: f64, (length, scv): (Bits, f64)) {
        self.rate += rate;
        self.bits += rate * length.0;
        self.squares += rate * length.0 * length.0 * (1.0 + scv);
    }

    /// The mean length and its variability, or those of `usual` if there are no packets.
    pub(super) fn lengths(&self, usual: (Bits, f64)) -> (Bits, f64) {
        if self.rate <= 0.0 {
            return usual;
        }
        let mean = self.bits / self.rate;
        (Bits(mean), (self.squares / self.rate / (mean * mean) - 1.0).max(0.0))
    }
}

/// Rates are in packets a second.
#[derive(Clone, Debug, Default)]
pub(super) struct OnChannel {
    pub(super) packets: Packets,
    /// The streams whose first channel this is, and their rate.
    pub(super) fresh: (Merge, f64),
    /// The channels that the packets take next, with the rate of each.
    pub(super) turns: Vec<(Channel, f64)>,
    /// The rate of those whose last channel this is.
    pub(super) ending: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct AtSite {
    pub(super) sent: Packets,
    pub(super) sources: Merge,
    pub(super) received: Packets,
}

#[derive(Debug)]
pub(super) struct Streams {
    pub(super) channels: Vec<OnChannel>,
    pub(super) sites: Vec<AtSite>,
    pub(super) all: Packets,
    /// Each class of on-off sources, with its bits a second on each channel.
    pub(super) bursts: Vec<(OnOff, Vec<f64>)>,
}

/// A demand's traffic of one class.
#[derive(Clone, Copy)]
struct Source {
    rate: f64,
    count: f64,
    scv: f64,
}

impl OnChannel {
    fn start(&mut self, source: Source, share: f64) {
        self.fresh.0.add(source.rate * share, split_scv(share, source.scv), source.count);
        self.fresh.1 += source.rate * share;
    }

    fn turn(&mut self, next: Channel, rate: f64) {
        match self.turns.iter_mut().find(|(known, _)| *known == next) {
            Some((_, sum)) => *sum += rate,
            None => self.turns.push((next, rate)),
        }
    }
}

impl Streams {
    pub(super) fn of(plan: &Plan, network: &Network, demands: &Demands, routes: &Routes, load: f64) -> Self {
        let graph = &network.graph;
        let mut streams = Self {
            channels: vec![OnChannel::default(); graph.channel_count()],
            sites: vec![AtSite::default(); graph.node_count()],
            all: Packets::default(),
            bursts: Vec::new(),
        };
        let classes: Vec<_> = plan.classes.all().collect();
        let mut by_class = vec![vec![0.0; graph.channel_count()]; classes.len()];
        for to in graph.nodes() {
            let given = demands.towards(to, plan, network, load);
            let mixes: Vec<_> = given.iter().map(|(from, _)| plan.classes.mix(network.pair(*from, to))).collect();
            for ((id, class), rates) in classes.iter().zip(&mut by_class) {
                let parts = given.iter().zip(&mixes).map(|((from, rate), mix)| (*from, BitRate(rate * mix.share(*id))));
                let parts: Vec<_> = parts.filter(|(_, rate)| rate.0 > 0.0).collect();
                if !parts.is_empty() {
                    streams.send((class, class.packet(&plan.model)), &parts, to, (network, routes), rates);
                }
            }
        }
        for ((_, class), rates) in classes.into_iter().zip(by_class) {
            let lengths = class.packet(&plan.model);
            streams.channels.iter_mut().zip(&rates).for_each(|(channel, rate)| channel.packets.add(*rate, lengths));
            if let Arrivals::Bursts(source) = class.arrivals {
                streams.bursts.push((source, rates.iter().map(|rate| rate * lengths.0.0).collect()));
            }
        }
        streams
    }

    /// Sends one class to one destination, and adds its packets on each channel to `rates`.
    fn send(
        &mut self,
        (class, lengths): (&Class, (Bits, f64)),
        parts: &[(Node, BitRate)],
        to: Node,
        (network, routes): (&Network, &Routes),
        rates: &mut [f64],
    ) {
        let graph = &network.graph;
        let mut exits: Vec<(&[(Channel, f64)], f64)> = vec![(&[], 0.0); graph.node_count()];
        routes
            .forks(network, to)
            .for_each(|(node, fork)| exits[node] = (fork, fork.iter().map(|(_, flow)| flow).sum()));
        let shares = |node: Node| {
            let (fork, total) = exits[node];
            fork.iter().map(move |(channel, flow)| (*channel, flow / total))
        };

        let mut arriving = vec![0.0; graph.node_count()];
        for &(from, bits) in parts {
            let (count, scv) = class.streams(bits, lengths.0);
            let source = Source { rate: bits.0 / lengths.0.0, count, scv };
            self.sites[from].sources.add(source.rate, scv, count);
            self.sites[from].sent.add(source.rate, lengths);
            self.sites[to].received.add(source.rate, lengths);
            self.all.add(source.rate, lengths);
            if let Some(paths) = routes.own_paths(from, to) {
                self.follow(source, paths, rates);
            } else {
                arriving[from] = source.rate;
                shares(from).for_each(|(channel, share)| self.channels[channel].start(source, share));
            }
        }
        for (node, _) in routes.forks(network, to) {
            for (channel, share) in shares(node) {
                let (rate, head) = (arriving[node] * share, graph.head(channel));
                arriving[head] += rate;
                rates[channel] += rate;
                self.channels[channel].ending += if head == to { rate } else { 0.0 };
                shares(head)
                    .filter(|_| rate > 0.0)
                    .for_each(|(next, share)| self.channels[channel].turn(next, rate * share));
            }
        }
    }

    fn follow(&mut self, source: Source, paths: &[Path], rates: &mut [f64]) {
        for (at, path) in paths.iter().enumerate() {
            let (Some(first), Some(last)) = (path.channels.first(), path.channels.last()) else { continue };
            // Paths that begin alike are one stream there.
            let begins_alike = |other: &&Path| other.channels.first() == Some(first);
            if !paths[..at].iter().any(|other| begins_alike(&other)) {
                self.channels[*first].start(source, paths.iter().filter(begins_alike).map(|it| it.share).sum());
            }
            path.add_to(rates, source.rate);
            path.channels.windows(2).for_each(|two| self.channels[two[0]].turn(two[1], source.rate * path.share));
            self.channels[*last].ending += source.rate * path.share;
        }
    }
}
