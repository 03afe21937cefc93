//! The dispersion of each class's packets on each channel, and on each turn from one channel to the next.
//!
//! A part of a stream swings with the square of its share, so this cannot be added up by destination as rates are. Each
//! demand is followed by itself, over the channels that it uses.

use super::streams::ForkShares;
use crate::plan::{Arrivals, Class, ClassId, Mix, Plan};
use crate::queueing::dispersion::{Dispersion, Sources};
use crate::routing::{Channel, Network, Node, Path};
use crate::units::{BitRate, Bits};

/// Packets a second, by class as in [`Bundles::classes`]. Empty without any.
#[derive(Clone, Debug, Default)]
pub(super) struct Bundle(pub(super) Vec<Dispersion>);

#[derive(Clone, Debug, Default)]
pub(super) struct ChannelBundles {
    /// As it joins the queue, and as it reaches the far end.
    pub(super) joining: Bundle,
    pub(super) leaving: Bundle,
    /// The parts whose first channel this is, that take each next one, and whose last this is.
    pub(super) starting: Bundle,
    pub(super) turning: Vec<(Channel, Bundle)>,
    pub(super) ending: Bundle,
}

#[derive(Clone, Debug, Default)]
pub(super) struct SiteBundles {
    /// As the customers send it, and after their line into a switch.
    pub(super) sent: Bundle,
    pub(super) entering: Bundle,
    pub(super) received: Bundle,
}

#[derive(Debug)]
pub(super) struct Bundles {
    pub(super) classes: Vec<(Option<ClassId>, Class)>,
    pub(super) channels: Vec<ChannelBundles>,
    pub(super) sites: Vec<SiteBundles>,
}

/// A part of one demand at one place.
#[derive(Clone, Copy)]
struct Portion {
    share: f64,
    /// The most bits a second that the lines so far let through.
    ceiling: f64,
}

/// One demand's traffic of one class.
struct ClassSources {
    class: usize,
    sources: Sources,
    /// Of the sources that keep their own pace. A renewal stream's peak moves with the load, so no line caps it.
    packet: Option<Bits>,
}

impl Portion {
    const NONE: Self = Self { share: 0.0, ceiling: 0.0 };

    fn part(self, share: f64) -> Self {
        Self { share: self.share * share, ceiling: self.ceiling * share }
    }

    fn after(self, capacity: f64) -> Self {
        Self { ceiling: self.ceiling.min(capacity), ..self }
    }

    fn add(&mut self, other: Self) {
        self.share += other.share;
        self.ceiling += other.ceiling;
    }
}

impl Bundle {
    fn add(&mut self, demand: &[ClassSources], portion: Portion) {
        for ClassSources { class, sources, packet } in demand {
            if self.0.len() <= *class {
                self.0.resize(class + 1, Dispersion::default());
            }
            let ceiling = packet.map_or(f64::INFINITY, |packet| portion.ceiling / packet.0);
            self.0[*class].add(sources.dispersion(portion.share, ceiling));
        }
    }
}

/// The value for `key`, which starts as `empty`. The lists are short.
fn entry<K: PartialEq, V>(list: &mut Vec<(K, V)>, key: K, empty: V) -> &mut V {
    let place = list.iter().position(|(known, _)| *known == key).unwrap_or(list.len());
    if place == list.len() {
        list.push((key, empty));
    }
    &mut list[place].1
}

impl Bundles {
    pub(super) fn empty(plan: &Plan, network: &Network) -> Self {
        Self {
            classes: plan.classes.all().map(|(id, class)| (id, class.clone())).collect(),
            channels: vec![ChannelBundles::default(); network.graph.channel_count()],
            sites: vec![SiteBundles::default(); network.graph.node_count()],
        }
    }

    /// Adds the demand from `from` to the destination of `forks`.
    pub(super) fn send(&mut self, plan: &Plan, from: Node, rate: BitRate, forks: &ForkShares) {
        let demand = self.sources_of(plan, plan.classes.mix(forks.network.pair(from, forks.to)), rate);
        let mut whole = Portion { share: 1.0, ceiling: f64::INFINITY };
        self.sites[from].sent.add(&demand, whole);
        if let Some(lanes) = plan.switches.get(&forks.network.sites[from]).and_then(|switch| switch.inbound_lanes()) {
            whole = whole.after(lanes.capacity().0);
        }
        self.sites[from].entering.add(&demand, whole);
        let received = match forks.routes.own_paths(from, forks.to) {
            Some(paths) => self.follow_paths(&demand, whole, paths, forks.network),
            None => self.follow_forks(&demand, whole, from, forks),
        };
        self.sites[forks.to].received.add(&demand, received);
    }

    fn sources_of(&self, plan: &Plan, mix: &Mix, rate: BitRate) -> Vec<ClassSources> {
        let mut demand = Vec::new();
        for (place, (id, class)) in self.classes.iter().enumerate().filter(|(_, (id, _))| mix.share(*id) > 0.0) {
            let rate = rate * mix.share(*id);
            let (length, _) = class.packet(&plan.model);
            let (sources, packet) = match class.arrivals {
                Arrivals::Variability(scv) => (Sources::renewal(rate.0 / length.0, scv), None),
                Arrivals::Bursts(source) => (Sources::on_and_off(source, rate, length), Some(length)),
            };
            demand.push(ClassSources { class: place, sources, packet });
        }
        demand
    }

    /// Returns the portion at the channel's far end.
    fn cross(&mut self, demand: &[ClassSources], joining: Portion, channel: Channel, network: &Network) -> Portion {
        let leaving = joining.after(network.capacity[channel]);
        self.channels[channel].joining.add(demand, joining);
        self.channels[channel].leaving.add(demand, leaving);
        leaving
    }

    /// `None` is the demand's source before a channel, and its destination after one.
    fn turn(&mut self, demand: &[ClassSources], portion: Portion, turn: [Option<Channel>; 2]) {
        let bundle = match turn {
            [None, Some(first)] => &mut self.channels[first].starting,
            [Some(last), None] => &mut self.channels[last].ending,
            [Some(from), Some(to)] => entry(&mut self.channels[from].turning, to, Bundle::default()),
            [None, None] => return,
        };
        bundle.add(demand, portion);
    }

    /// Returns the portion that arrives.
    fn follow_forks(&mut self, demand: &[ClassSources], whole: Portion, from: Node, forks: &ForkShares) -> Portion {
        for (channel, share) in forks.shares(from) {
            self.turn(demand, whole.part(share), [None, Some(channel)]);
        }
        let mut reached = vec![(from, whole)];
        let mut received = Portion::NONE;
        // A node is left only after all that send to it.
        while let Some(place) = (0..reached.len()).min_by_key(|place| forks.rank(reached[*place].0)) {
            let (node, portion) = reached.swap_remove(place);
            for (channel, share) in forks.shares(node) {
                let leaving = self.cross(demand, portion.part(share), channel, forks.network);
                let head = forks.network.graph.head(channel);
                if head == forks.to {
                    self.turn(demand, leaving, [Some(channel), None]);
                    received.add(leaving);
                    continue;
                }
                for (next, share) in forks.shares(head) {
                    self.turn(demand, leaving.part(share), [Some(channel), Some(next)]);
                }
                entry(&mut reached, head, Portion::NONE).add(leaving);
            }
        }
        received
    }

    /// Paths that share a channel or a turn are one stream there. Returns the portion that arrives.
    fn follow_paths(&mut self, demand: &[ClassSources], whole: Portion, paths: &[Path], network: &Network) -> Portion {
        let mut on_channels = Vec::new();
        let mut on_turns = Vec::new();
        let mut received = Portion::NONE;
        for path in paths.iter().filter(|path| path.share > 0.0) {
            let mut portion = whole.part(path.share);
            let mut last = None;
            for &channel in &path.channels {
                entry(&mut on_turns, [last, Some(channel)], Portion::NONE).add(portion);
                entry(&mut on_channels, channel, Portion::NONE).add(portion);
                portion = portion.after(network.capacity[channel]);
                last = Some(channel);
            }
            entry(&mut on_turns, [last, None], Portion::NONE).add(portion);
            received.add(portion);
        }
        for (channel, portion) in on_channels {
            self.cross(demand, portion, channel, network);
        }
        for (turn, portion) in on_turns {
            let capacity = turn[0].map_or(f64::INFINITY, |from| network.capacity[from]);
            self.turn(demand, portion.after(capacity), turn);
        }
        received
    }
}
