//! Routing that the sites work out among themselves (Kleinrock 1970, Figure 7; 1993, section IV-A).
//!
//! Updates are packets: they take line time, go before data, and tell of a state that has passed. This file sends and
//! receives them. What the sites make of them is in `distance_vector` and `link_state`.

use super::distance_vector::{DistanceVectors, Distances};
use super::events::Event;
use super::link_state::{Advertisement, LinkStates};
use super::packet::{Packet, PacketId, PacketKind};
use super::{Run, Setup};
use crate::plan::Procedure;
use crate::routing::{Channel, Node};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The papers give no format. These are a header, and one delay or one address.
const HEADER_BITS: f64 = 64.0;
const ENTRY_BITS: f64 = 16.0;

/// What an update packet carries.
#[derive(Clone)]
enum RoutingUpdate {
    Distances(Distances),
    LinkState(Advertisement),
}

enum RoutingTables {
    DistanceVectors(DistanceVectors),
    LinkStates(LinkStates),
}

pub(super) struct AdaptiveRouting {
    tables: RoutingTables,
    /// By the packet that carries each.
    updates: BTreeMap<PacketId, RoutingUpdate>,
    /// By packet, the sites it has been at. Empty once it has looped.
    trails: Vec<Vec<Node>>,
}

/// How often in a period a site looks for changes.
pub(super) fn reviews_a_period(procedure: Procedure) -> f64 {
    match procedure {
        // Often enough to stand for a site that watches its lines all the time.
        Procedure::Asynchronous => 10.0,
        Procedure::Fixed | Procedure::Synchronous | Procedure::LinkState => 1.0,
    }
}

/// Whether a delay has changed by at least the share `threshold`.
pub(super) fn differs(old: f64, new: f64, threshold: f64) -> bool {
    old != new && (new - old).abs() >= threshold * old
}

impl AdaptiveRouting {
    /// The tables start as those of an idle network. `None` for fixed routing.
    pub(super) fn new(setup: &Setup, procedure: Procedure) -> Option<Self> {
        let tables = match procedure {
            Procedure::Fixed => return None,
            Procedure::LinkState => RoutingTables::LinkStates(LinkStates::idle(setup)),
            Procedure::Synchronous | Procedure::Asynchronous => {
                RoutingTables::DistanceVectors(DistanceVectors::idle(setup))
            }
        };
        Some(Self { tables, updates: BTreeMap::new(), trails: Vec::new() })
    }

    /// Notes the delay that a data packet had on a channel.
    pub(super) fn observe(&mut self, channel: Channel, delay: f64) {
        if let RoutingTables::LinkStates(states) = &mut self.tables {
            states.observe(channel, delay);
        }
    }

    /// Notes where a packet is, and tells whether this is the first time that it comes back to a site.
    pub(super) fn closes_first_loop(&mut self, id: PacketId, packet: &Packet) -> bool {
        let index = id.0 as usize;
        if index >= self.trails.len() {
            self.trails.resize(index + 1, Vec::new());
        }
        let trail = &mut self.trails[index];
        if packet.hops == 0 {
            trail.clear();
            trail.push(packet.site);
        } else if trail.contains(&packet.site) {
            trail.clear();
            return true;
        } else if !trail.is_empty() {
            trail.push(packet.site);
        }
        false
    }
}

impl Run {
    /// The channel by which a packet's site would send it towards `to`.
    pub(super) fn adaptive_exit(&mut self, packet: Packet, to: Node) -> Option<Channel> {
        match &mut self.adaptive.as_mut()?.tables {
            RoutingTables::LinkStates(states) => states.exit(packet.site, to, &self.setup),
            RoutingTables::DistanceVectors(vectors) => {
                vectors.exit(&packet, to, &self.setup, &self.lines, &self.experiment)
            }
        }
    }

    pub(super) fn review(&mut self, site: Node) {
        let interval = self.experiment.period.0 / reviews_a_period(self.experiment.procedure);
        self.events.add(self.now + interval, Event::Review(site));
        self.send_update(site);
    }

    /// A site sees at once that one of its own lines is dead. Under synchronous updating it keeps that for its turn.
    pub(super) fn notice_failure(&mut self, channel: Channel) {
        match self.adaptive.as_mut().map(|adaptive| &mut adaptive.tables) {
            Some(RoutingTables::DistanceVectors(vectors)) if self.experiment.procedure == Procedure::Synchronous => {
                vectors.mark_down(channel);
            }
            _ => self.send_update(self.setup.network.graph.tail(channel)),
        }
    }

    /// The site measures its lines, and tells its neighbours if there is anything to tell.
    fn send_update(&mut self, site: Node) {
        let Some(adaptive) = &mut self.adaptive else { return };
        let update = match &mut adaptive.tables {
            RoutingTables::DistanceVectors(vectors) => {
                vectors.review(site, &self.setup, &self.lines, &self.experiment).map(RoutingUpdate::Distances)
            }
            RoutingTables::LinkStates(states) => {
                states.review(site, &self.setup, &self.lines, self.experiment.threshold).map(RoutingUpdate::LinkState)
            }
        };
        if let Some(update) = update {
            self.broadcast(site, None, &update);
        }
    }

    /// Sends an update on each line of a site that is up, but not on `spared`.
    fn broadcast(&mut self, site: Node, spared: Option<Channel>, update: &RoutingUpdate) {
        let network = Arc::clone(&self.setup.network);
        let entries = match update {
            // A whole table needs no addresses.
            RoutingUpdate::Distances(distances) => (2 * distances.len()).min(network.sites.len() - 1),
            RoutingUpdate::LinkState(advertisement) => 2 * advertisement.delays.len(),
        };
        let bits = HEADER_BITS + ENTRY_BITS * entries as f64;
        for &(exit, _) in network.graph.exits(site) {
            if Some(exit) == spared || !self.lines.is_up(exit) {
                continue;
            }
            let Some(adaptive) = &mut self.adaptive else { return };
            let id = self.packets.add(Packet { kind: PacketKind::Update, bits, ..Packet::default() });
            adaptive.updates.insert(id, update.clone());
            if self.tally.span.contains(&self.now) {
                self.tally.counts.updates += 1;
                self.tally.counts.update_bits += bits;
            }
            self.join(id, exit);
        }
    }

    /// An update has crossed `channel`.
    pub(super) fn receive_update(&mut self, id: PacketId, channel: Channel) {
        self.packets.remove(id);
        let site = self.setup.network.graph.head(channel);
        let Some(adaptive) = &mut self.adaptive else { return };
        let Some(update) = adaptive.updates.remove(&id) else { return };
        match (&mut adaptive.tables, &update) {
            (RoutingTables::DistanceVectors(vectors), RoutingUpdate::Distances(distances)) => {
                vectors.receive(channel.reverse(), distances);
            }
            (RoutingTables::LinkStates(states), RoutingUpdate::LinkState(advertisement)) => {
                let is_new = states.receive(site, advertisement);
                if is_new {
                    self.broadcast(site, Some(channel.reverse()), &update);
                }
            }
            // A run has one procedure, so its updates are all of its own kind.
            _ => {}
        }
    }
}
