//! Routing that the sites work out among themselves (Kleinrock 1970, Figure 7; 1993, section IV-A).
//!
//! Updates are packets: they take line time, go before data, and tell of a state that has passed.

use super::agenda::Event;
use super::packet::{Cargo, Packet, PacketId};
use super::{Run, Setup};
use crate::plan::Procedure;
use crate::routing::{Channel, Node, Tree};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The papers give no format. These are a header, and one delay or one address.
const HEADER_BITS: f64 = 64.0;
const ENTRY_BITS: f64 = 16.0;
/// Under asynchronous updating, a site looks for changes this often in a period.
pub(super) const LOOKS: u32 = 10;
/// And tells all once in so many looks, or changes below the threshold could keep a loop for ever.
const REFRESH: u32 = 100;

#[derive(Clone)]
enum Message {
    /// The sender's delay to some destinations.
    Distances(Arc<[(Node, f64)]>),
    /// The delay on each line that leaves `origin`.
    Lines { origin: Node, number: u32, delays: Arc<[(Channel, f64)]> },
}

struct Vectors {
    /// By channel and destination: the delay that the neighbour at its end has told.
    heard: Vec<Vec<f64>>,
    /// By node and destination.
    told: Vec<Vec<f64>>,
    /// By channel: its delay at its site's last review.
    sampled: Vec<f64>,
    reviews: Vec<u32>,
}

/// What one site knows under link-state routing.
#[derive(Clone)]
struct Map {
    /// By the reverse of each channel, because trees grow towards their root.
    delays: Vec<f64>,
    /// By origin, the number of its newest message.
    newest: Vec<u32>,
    /// With the distance to each node. It is grown when a packet needs it.
    tree: Option<(Tree, Vec<f64>)>,
}

enum Knowledge {
    Vectors(Vectors),
    Maps(Vec<Map>),
}

pub(super) struct Adaptive {
    knowledge: Knowledge,
    /// By channel, the sum and the number of the delays since its site's last review.
    observed: Vec<(f64, f64)>,
    messages: BTreeMap<PacketId, Message>,
    /// By packet, the sites it has been at. Empty once it has looped.
    trails: Vec<Vec<Node>>,
}

fn differs(old: f64, new: f64, threshold: f64) -> bool {
    old != new && (new - old).abs() >= threshold * old
}

impl Adaptive {
    /// The tables start as those of an idle network. `None` for fixed routing.
    pub(super) fn new(setup: &Setup, procedure: Procedure) -> Option<Self> {
        let graph = &setup.network.graph;
        // Trees grow towards their root, so on reversed delays they give the distances from it.
        let reversed: Vec<f64> = graph.channels().map(|channel| setup.idle_delay(channel.reverse())).collect();
        let knowledge = match procedure {
            Procedure::Fixed => return None,
            Procedure::LinkState => {
                let map = Map { delays: reversed, newest: vec![0; graph.node_count()], tree: None };
                Knowledge::Maps(vec![map; graph.node_count()])
            }
            Procedure::Synchronous | Procedure::Asynchronous => {
                let mut told = vec![Vec::new(); graph.node_count()];
                graph.nodes().for_each(|node| _ = Tree::grow(graph, &reversed, node, &mut told[node]));
                Knowledge::Vectors(Vectors {
                    heard: graph.channels().map(|channel| told[graph.head(channel)].clone()).collect(),
                    sampled: graph.channels().map(|channel| setup.idle_delay(channel)).collect(),
                    reviews: vec![0; graph.node_count()],
                    told,
                })
            }
        };
        Some(Self {
            knowledge,
            observed: vec![(0.0, 0.0); graph.channel_count()],
            messages: BTreeMap::new(),
            trails: Vec::new(),
        })
    }

    pub(super) fn observe(&mut self, channel: Channel, delay: f64) {
        let (sum, count) = &mut self.observed[channel];
        (*sum, *count) = (*sum + delay, *count + 1.0);
    }

    /// Notes where a packet is, and tells whether this is the first time that it comes back to a site.
    pub(super) fn closes_first_loop(&mut self, id: PacketId, packet: &Packet) -> bool {
        self.trails.resize(self.trails.len().max(id.0 as usize + 1), Vec::new());
        let trail = &mut self.trails[id.0 as usize];
        let has_looped = packet.hops > 0 && trail.contains(&packet.site);
        if packet.hops == 0 || has_looped {
            trail.clear();
        }
        trail.extend((packet.hops == 0 || !trail.is_empty()).then_some(packet.site));
        has_looped
    }
}

impl Run {
    pub(super) fn adaptive_exit(&mut self, packet: Packet, to: Node) -> Option<Channel> {
        let (graph, experiment) = (&self.setup.network.graph, &self.experiment);
        match &mut self.adaptive.as_mut()?.knowledge {
            Knowledge::Maps(maps) => {
                let Map { delays, tree, .. } = &mut maps[packet.site];
                let (tree, distance) = tree.get_or_insert_with(|| {
                    let mut distance = Vec::new();
                    (Tree::grow(graph, delays, packet.site, &mut distance), distance)
                });
                distance[to].is_finite().then(|| tree.path(graph, to).last().map(Channel::reverse))?
            }
            Knowledge::Vectors(vectors) => {
                let came_from = packet.channel.filter(|_| experiment.suppress_loops).map(|channel| graph.tail(channel));
                let estimate = |&(exit, neighbour): &(Channel, Node)| {
                    let line = match experiment.procedure {
                        Procedure::Asynchronous => self.lines.expected_delay(exit, &self.setup),
                        _ => vectors.sampled[exit],
                    };
                    (Some(neighbour) == came_from, line + vectors.heard[exit][to], exit)
                };
                // A packet in a dead end goes back after all.
                let ways = graph.exits(packet.site).iter().map(estimate).filter(|way| way.1.is_finite());
                ways.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|way| way.2)
            }
        }
    }

    pub(super) fn review(&mut self, site: Node) {
        let looks = if self.experiment.procedure == Procedure::Asynchronous { LOOKS } else { 1 };
        self.agenda.add(self.now + self.experiment.period.0 / f64::from(looks), Event::Review(site));
        self.tell_news(site);
    }

    /// A site sees at once that one of its own lines is dead. Under synchronous updating it keeps that for its turn.
    pub(super) fn notice_failure(&mut self, channel: Channel) {
        match self.adaptive.as_mut().map(|it| &mut it.knowledge) {
            Some(Knowledge::Vectors(vectors)) if self.experiment.procedure == Procedure::Synchronous => {
                vectors.sampled[channel] = f64::INFINITY;
            }
            _ => self.tell_news(self.setup.network.graph.tail(channel)),
        }
    }

    fn tell_news(&mut self, site: Node) {
        let Some(Adaptive { knowledge, observed, .. }) = &mut self.adaptive else { return };
        let (graph, threshold) = (&self.setup.network.graph, self.experiment.threshold);
        let exits = graph.exits(site).iter().map(|(exit, _)| *exit);
        let news = match knowledge {
            Knowledge::Vectors(Vectors { heard, told, sampled, reviews }) => {
                exits.clone().for_each(|exit| sampled[exit] = self.lines.expected_delay(exit, &self.setup));
                reviews[site] += 1;
                let tells_all =
                    self.experiment.procedure == Procedure::Synchronous || reviews[site].is_multiple_of(REFRESH);
                let best = |to: Node| {
                    (to, exits.clone().map(|exit| sampled[exit] + heard[exit][to]).fold(f64::INFINITY, f64::min))
                };
                let is_news = |(to, delay): &(Node, f64)| {
                    let old = told[site][*to];
                    tells_all || differs(old, *delay, threshold) || old.is_finite() != delay.is_finite()
                };
                let news: Arc<[_]> = graph.nodes().filter(|to| *to != site).map(best).filter(is_news).collect();
                news.iter().for_each(|(to, delay)| told[site][*to] = *delay);
                (!news.is_empty()).then_some(Message::Distances(news))
            }
            Knowledge::Maps(maps) => {
                let measure = |exit: Channel| match std::mem::take(&mut observed[exit]) {
                    _ if !self.lines.is_up(exit) => (exit, f64::INFINITY),
                    (_, 0.0) => (exit, self.setup.idle_delay(exit)),
                    (sum, count) => (exit, sum / count),
                };
                let (map, delays): (_, Arc<[_]>) = (&mut maps[site], exits.map(measure).collect());
                let has_changed =
                    delays.iter().any(|(exit, delay)| differs(map.delays[exit.reverse()], *delay, threshold));
                let number = map.newest[site] + 1;
                (has_changed && map.learn(site, number, &delays)).then_some(Message::Lines {
                    origin: site,
                    number,
                    delays,
                })
            }
        };
        if let Some(message) = news {
            self.spread(site, None, &message);
        }
    }

    /// Sends a message on each line of a site but `spared`.
    fn spread(&mut self, site: Node, spared: Option<Channel>, message: &Message) {
        let network = Arc::clone(&self.setup.network);
        let entries = match message {
            // A whole table needs no addresses.
            Message::Distances(news) => (2 * news.len()).min(network.sites.len() - 1),
            Message::Lines { delays, .. } => 2 * delays.len(),
        };
        let bits = HEADER_BITS + ENTRY_BITS * entries as f64;
        for &(exit, _) in network.graph.exits(site) {
            let Some(adaptive) = self.adaptive.as_mut().filter(|_| Some(exit) != spared && self.lines.is_up(exit))
            else {
                continue;
            };
            let id = self.packets.add(Packet { cargo: Cargo::Update, bits, ..Packet::default() });
            adaptive.messages.insert(id, message.clone());
            if self.tally.span.contains(&self.now) {
                self.tally.counts.updates += 1;
                self.tally.counts.update_bits += bits;
            }
            self.join(id, exit);
        }
    }

    /// An update has crossed `channel`.
    pub(super) fn hear(&mut self, id: PacketId, channel: Channel) {
        self.packets.remove(id);
        let site = self.setup.network.graph.head(channel);
        let Some(adaptive) = &mut self.adaptive else { return };
        let Some(message) = adaptive.messages.remove(&id) else { return };
        let floods = match (&mut adaptive.knowledge, &message) {
            (Knowledge::Vectors(vectors), Message::Distances(news)) => {
                news.iter().for_each(|(to, delay)| vectors.heard[channel.reverse()][*to] = *delay);
                false
            }
            (Knowledge::Maps(maps), Message::Lines { origin, number, delays }) => {
                maps[site].learn(*origin, *number, delays)
            }
            _ => false,
        };
        if floods {
            self.spread(site, Some(channel.reverse()), &message);
        }
    }
}

impl Map {
    /// Whether the message was new.
    fn learn(&mut self, origin: Node, number: u32, delays: &[(Channel, f64)]) -> bool {
        let is_new = number > self.newest[origin];
        if is_new {
            delays.iter().for_each(|(channel, delay)| self.delays[channel.reverse()] = *delay);
            (self.newest[origin], self.tree) = (number, None);
        }
        is_new
    }
}
