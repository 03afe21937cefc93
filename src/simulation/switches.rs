//! A packet's way through a polled switch (Sarachik et al., Figure 3).
//!
//! Processors and the customers' line serve in order and never block, so each is only the time at which it is next
//! free.

use super::Run;
use super::events::Event;
use super::packet::PacketId;
use crate::plan::Switch;
use crate::routing::{Channel, Node};
use rand::RngExt;
use std::collections::VecDeque;

#[derive(Clone, Default)]
struct Port {
    input_free: f64,
    output_free: f64,
    waiting: VecDeque<PacketId>,
}

pub(super) struct PolledSwitch {
    design: Switch,
    /// One for each link, and the customers' last.
    ports: Vec<Port>,
    /// When each lane of the line to the customers is next free.
    access_free: Vec<f64>,
    /// The port that the server is at or on its way to.
    at: usize,
    /// Packets at all ports.
    waiting: usize,
    /// When it found all queues empty. Its idle rounds are worked out when the next packet comes.
    idle_since: Option<f64>,
}

impl PolledSwitch {
    pub(super) fn new(design: Switch, links: usize) -> Self {
        let ports = vec![Port::default(); links + 1];
        let access_free = vec![0.0; design.access_lanes().count as usize];
        Self { design, ports, access_free, at: 0, waiting: 0, idle_since: Some(0.0) }
    }
}

/// Takes `work` after all earlier work, and gives the time at which it is done.
fn serve(free: &mut f64, now: f64, work: f64) -> f64 {
    *free = free.max(now) + work;
    *free
}

impl Run {
    /// The port of a channel that leaves the site or, without one, that of the customers.
    fn port(&self, site: Node, exit: Option<Channel>) -> usize {
        let exits = self.setup.network.graph.exits(site);
        exits.iter().position(|(known, _)| Some(*known) == exit).unwrap_or(exits.len())
    }

    fn input_port(&self, id: PacketId) -> usize {
        self.port(self.packets[id].site, self.packets[id].channel.map(Channel::reverse))
    }

    pub(super) fn enter_switch(&mut self, id: PacketId) {
        let port = self.input_port(id);
        let packet = &self.packets[id];
        let Some(switch) = &mut self.switches[packet.site] else { return };
        let processed = serve(&mut switch.ports[port].input_free, self.now, switch.design.processing.0);
        self.events.add(processed + packet.bits * switch.design.transfer_per_bit(), Event::Queued(id));
    }

    pub(super) fn await_server(&mut self, id: PacketId) {
        let port = self.input_port(id);
        let site = self.packets[id].site;
        let Some(switch) = &mut self.switches[site] else { return };
        switch.ports[port].waiting.push_back(id);
        switch.waiting += 1;
        if let Some(since) = switch.idle_since.take() {
            let polling = switch.design.polling.0;
            let steps = if polling > 0.0 { ((self.now - since) / polling).ceil() } else { 0.0 };
            switch.at = (switch.at + (steps % switch.ports.len() as f64) as usize) % switch.ports.len();
            self.events.add(self.now.max(since + steps * polling), Event::Visit(site));
        }
    }

    pub(super) fn visit(&mut self, site: Node) {
        let Some(switch) = &mut self.switches[site] else { return };
        if switch.waiting == 0 {
            switch.idle_since = Some(self.now);
            return;
        }
        let mut done = self.now;
        if let Some(id) = switch.ports[switch.at].waiting.pop_front() {
            switch.waiting -= 1;
            done += self.packets[id].bits / switch.design.server_rate.0;
            self.events.add(done, Event::Switched(id));
        }
        switch.at = (switch.at + 1) % switch.ports.len();
        self.events.add(done + switch.design.polling.0, Event::Visit(site));
    }

    pub(super) fn switched(&mut self, id: PacketId) {
        let packet = self.packets[id];
        let has_arrived = packet.site == self.setup.flows[packet.flow as usize].to;
        let exit = if has_arrived { None } else { self.next_channel(id) };
        if exit.is_none() && !has_arrived {
            return self.lose(id);
        }
        self.packets[id].channel = exit;
        let port = self.port(packet.site, exit);
        let Some(switch) = &mut self.switches[packet.site] else { return };
        let processed = serve(&mut switch.ports[port].output_free, self.now, switch.design.processing.0);
        self.events.add(processed + packet.bits * switch.design.transfer_per_bit(), Event::Leaving(id));
    }

    pub(super) fn leave_switch(&mut self, id: PacketId) {
        let packet = &self.packets[id];
        if let Some(exit) = packet.channel {
            return self.join(id, exit);
        }
        let Some(switch) = &mut self.switches[packet.site] else { return };
        let lane = self.random.random_range(0..switch.access_free.len());
        let done = serve(&mut switch.access_free[lane], self.now, packet.bits / switch.design.access_lanes().rate.0);
        self.events.add(done, Event::Delivered(id));
    }
}
