//! The packets of all classes along their routes: how many, how long, and which way they turn at each site.
//!
//! QNA needs the rate from each queue to each next one. Those come from each destination's forks, one class at a time,
//! so that paths need not be listed.

use super::bundles::Bundles;
use super::packets::{PacketFlow, PacketLength};
use crate::plan::{Arrivals, Class, Plan, Queueing};
use crate::queueing::bursts::OnOff;
use crate::queueing::gg1::{Merge, split_scv};
use crate::routing::{Channel, Demands, Network, Node, Path, Routes};
use crate::units::BitRate;

/// Rates are in packets a second.
#[derive(Clone, Debug, Default)]
pub(super) struct OnChannel {
    pub(super) packets: PacketFlow,
    /// The streams whose first channel this is.
    pub(super) fresh: Merge,
    /// The channels that the packets take next, with the rate of each.
    pub(super) turns: Vec<(Channel, f64)>,
    /// The rate of those whose last channel this is.
    pub(super) ending: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct AtSite {
    pub(super) sent: PacketFlow,
    pub(super) sources: Merge,
    pub(super) received: PacketFlow,
}

#[derive(Debug)]
pub(super) struct PacketStreams {
    pub(super) channels: Vec<OnChannel>,
    pub(super) sites: Vec<AtSite>,
    pub(super) all: PacketFlow,
    /// Each class of on-off sources, with its bits a second on each channel.
    bursts: Vec<(OnOff, Vec<f64>)>,
    /// For the dispersion model.
    pub(super) bundles: Option<Bundles>,
}

/// A demand's traffic of one class: `count` equal streams with `rate` packets a second in all.
#[derive(Clone, Copy)]
struct EqualStreams {
    rate: f64,
    count: f64,
    scv: f64,
}

/// One class, while its demands are being sent.
struct ClassTally<'a> {
    class: &'a Class,
    length: PacketLength,
    /// Its packets a second on each channel so far.
    rates: Vec<f64>,
}

/// How each node splits the traffic to one destination.
pub(super) struct ForkShares<'a> {
    pub(super) network: &'a Network,
    pub(super) routes: &'a Routes,
    pub(super) to: Node,
    /// By node. Traffic flows only to higher ranks.
    ranks: Vec<u32>,
    /// By node, the flow on each exit, and their total.
    exits: Vec<(&'a [(Channel, f64)], f64)>,
}

impl<'a> ForkShares<'a> {
    fn new(network: &'a Network, routes: &'a Routes, to: Node) -> Self {
        let mut exits: Vec<(&[(Channel, f64)], f64)> = vec![(&[], 0.0); network.graph.node_count()];
        let mut ranks = vec![0; network.graph.node_count()];
        for (rank, (node, fork)) in (0..).zip(routes.forks(network, to)) {
            ranks[node] = rank;
            exits[node] = (fork, fork.iter().map(|(_, flow)| flow).sum());
        }
        Self { network, routes, to, ranks, exits }
    }

    pub(super) fn rank(&self, node: Node) -> u32 {
        self.ranks[node]
    }

    pub(super) fn shares(&self, node: Node) -> impl Iterator<Item = (Channel, f64)> {
        let (fork, total) = self.exits[node];
        fork.iter().map(move |(channel, flow)| (*channel, flow / total))
    }
}

impl OnChannel {
    fn start(&mut self, source: EqualStreams, share: f64) {
        self.fresh.add(source.rate * share, split_scv(share, source.scv), source.count);
    }

    fn turn(&mut self, next: Channel, rate: f64) {
        match self.turns.iter_mut().find(|(known, _)| *known == next) {
            Some((_, sum)) => *sum += rate,
            None => self.turns.push((next, rate)),
        }
    }
}

impl PacketStreams {
    pub(super) fn of(plan: &Plan, network: &Network, demands: &Demands, routes: &Routes, load: f64) -> Self {
        let graph = &network.graph;
        let mut streams = Self {
            channels: vec![OnChannel::default(); graph.channel_count()],
            sites: vec![AtSite::default(); graph.node_count()],
            all: PacketFlow::default(),
            bursts: Vec::new(),
            bundles: (plan.model.queueing == Queueing::Dispersion).then(|| Bundles::empty(plan, network)),
        };
        let mut tallies = Vec::new();
        for (id, class) in plan.classes.all() {
            let length = PacketLength::of_class(class, &plan.model);
            tallies.push((id, ClassTally { class, length, rates: vec![0.0; graph.channel_count()] }));
        }
        for to in graph.nodes() {
            let sources = demands.towards(to, plan, network, load);
            if sources.is_empty() {
                continue;
            }
            let mixes: Vec<_> = sources.iter().map(|(from, _)| plan.classes.mix(network.pair(*from, to))).collect();
            let forks = ForkShares::new(network, routes, to);
            if let Some(bundles) = &mut streams.bundles {
                for (from, rate) in &sources {
                    bundles.send(plan, *from, BitRate(*rate), &forks);
                }
            }
            for (id, tally) in &mut tallies {
                let parts =
                    sources.iter().zip(&mixes).map(|((from, rate), mix)| (*from, BitRate(rate * mix.share(*id))));
                let parts: Vec<_> = parts.filter(|(_, rate)| rate.0 > 0.0).collect();
                if !parts.is_empty() {
                    streams.send(tally, &parts, &forks);
                }
            }
        }
        for (_, tally) in tallies {
            streams.add_class(&tally);
        }
        streams
    }

    /// The on-off sources on a channel, with their mean rates.
    pub(super) fn bursts_on(&self, channel: Channel) -> Vec<(OnOff, BitRate)> {
        let all = self.bursts.iter().map(|(source, rates)| (*source, BitRate(rates[channel])));
        all.filter(|(_, rate)| rate.0 > 0.0).collect()
    }

    fn add_class(&mut self, tally: &ClassTally) {
        for (channel, rate) in self.channels.iter_mut().zip(&tally.rates) {
            channel.packets.add(*rate, tally.length);
        }
        if let Arrivals::Bursts(source) = tally.class.arrivals {
            self.bursts.push((source, tally.rates.iter().map(|rate| rate * tally.length.mean.0).collect()));
        }
    }

    /// Sends one class from `sources` to the destination of `forks`.
    fn send(&mut self, tally: &mut ClassTally, sources: &[(Node, BitRate)], forks: &ForkShares) {
        let length = tally.length;
        let mut arriving = vec![0.0; self.sites.len()];
        for &(from, bits) in sources {
            let (count, scv) = tally.class.streams(bits, length.mean);
            let source = EqualStreams { rate: bits.0 / length.mean.0, count, scv };
            self.sites[from].sources.add(source.rate, scv, count);
            self.sites[from].sent.add(source.rate, length);
            self.sites[forks.to].received.add(source.rate, length);
            self.all.add(source.rate, length);
            if let Some(paths) = forks.routes.own_paths(from, forks.to) {
                self.follow_paths(source, paths, &mut tally.rates);
            } else {
                arriving[from] = source.rate;
                for (channel, share) in forks.shares(from) {
                    self.channels[channel].start(source, share);
                }
            }
        }
        self.follow_forks(arriving, forks, &mut tally.rates);
    }

    /// `arriving` starts as the packets a second that each node sends of its own.
    fn follow_forks(&mut self, mut arriving: Vec<f64>, forks: &ForkShares, rates: &mut [f64]) {
        for (node, _) in forks.routes.forks(forks.network, forks.to) {
            for (channel, share) in forks.shares(node) {
                let rate = arriving[node] * share;
                let head = forks.network.graph.head(channel);
                arriving[head] += rate;
                rates[channel] += rate;
                if head == forks.to {
                    self.channels[channel].ending += rate;
                } else if rate > 0.0 {
                    for (next, share) in forks.shares(head) {
                        self.channels[channel].turn(next, rate * share);
                    }
                }
            }
        }
    }

    fn follow_paths(&mut self, source: EqualStreams, paths: &[Path], rates: &mut [f64]) {
        for (at, path) in paths.iter().enumerate() {
            let (Some(first), Some(last)) = (path.channels.first(), path.channels.last()) else { continue };
            // Paths that begin alike are one stream there.
            let begins_alike = |other: &&Path| other.channels.first() == Some(first);
            if !paths[..at].iter().any(|other| begins_alike(&other)) {
                let share = paths.iter().filter(begins_alike).map(|other| other.share).sum();
                self.channels[*first].start(source, share);
            }
            path.add_to(rates, source.rate);
            for two in path.channels.windows(2) {
                self.channels[two[0]].turn(two[1], source.rate * path.share);
            }
            self.channels[*last].ending += source.rate * path.share;
        }
    }
}
