//! A packet's way through a polled switch (Sarachik et al., Figure 3).
//!
//! Processors and the customers' lines serve in order and never block, so each is only the time at which it is next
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
    /// The same for the line from them. Empty without one.
    inbound_free: Vec<f64>,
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
        let inbound_free = if design.inbound { access_free.clone() } else { Vec::new() };
        Self { design, ports, access_free, inbound_free, at: 0, waiting: 0, idle_since: Some(0.0) }
    }
}

/// Those in a switch that take their packets in order.
#[derive(Clone, Copy)]
enum InOrder {
    InboundLine,
    /// The processor of this port.
    Input(usize),
    Output(usize),
    AccessLine,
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

    /// The server works on a packet after all its earlier work. `event` follows when the packet has passed it, and after
    /// a processor its module's transfers.
    fn serve(&mut self, id: PacketId, server: InOrder, event: Event) {
        let packet = &self.packets[id];
        let Some(PolledSwitch { design, ports, access_free, inbound_free, .. }) = &mut self.switches[packet.site]
        else {
            return;
        };
        let free = match server {
            InOrder::InboundLine => &mut inbound_free[self.random.random_range(0..access_free.len())],
            InOrder::Input(port) => &mut ports[port].input_free,
            InOrder::Output(port) => &mut ports[port].output_free,
            InOrder::AccessLine => {
                let lane = self.random.random_range(0..access_free.len());
                &mut access_free[lane]
            }
        };
        let (work, transfers) = match server {
            InOrder::InboundLine | InOrder::AccessLine => (packet.bits / design.access_lanes().rate.0, 0.0),
            InOrder::Input(_) | InOrder::Output(_) => (design.processing.0, packet.bits * design.transfer_per_bit()),
        };
        let start = free.max(self.now);
        self.tally.add_wait(packet.batch, start - self.now);
        *free = start + work;
        self.events.add(*free + transfers, event);
    }

    pub(super) fn enter_switch(&mut self, id: PacketId) {
        let packet = &self.packets[id];
        let has_inbound_line = self.switches[packet.site].as_ref().is_some_and(|switch| switch.design.inbound);
        if has_inbound_line && packet.channel.is_none() {
            self.serve(id, InOrder::InboundLine, Event::Entered(id));
        } else {
            self.process_input(id);
        }
    }

    pub(super) fn entered(&mut self, id: PacketId) {
        if self.experiment.redraw_lengths {
            let packet = &mut self.packets[id];
            packet.bits = self.setup.streams.length(packet.class, &mut self.random);
        }
        self.process_input(id);
    }

    fn process_input(&mut self, id: PacketId) {
        self.serve(id, InOrder::Input(self.input_port(id)), Event::Queued(id));
    }

    pub(super) fn await_server(&mut self, id: PacketId) {
        let port = self.input_port(id);
        let site = self.packets[id].site;
        let Some(switch) = &mut self.switches[site] else { return };
        switch.ports[port].waiting.push_back(id);
        switch.waiting += 1;
        self.packets[id].since = self.now;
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
            self.tally.add_wait(self.packets[id].batch, self.now - self.packets[id].since);
            done += self.packets[id].bits / switch.design.server_rate.0;
            self.events.add(done, Event::Switched(id));
        }
        switch.at = (switch.at + 1) % switch.ports.len();
        self.events.add(done + switch.design.polling.0, Event::Visit(site));
    }

    pub(super) fn switched(&mut self, id: PacketId) {
        let packet = self.packets[id];
        let has_arrived = self.has_arrived(id);
        let exit = if has_arrived { None } else { self.next_channel(id) };
        if exit.is_none() && !has_arrived {
            return self.lose(id);
        }
        self.packets[id].channel = exit;
        self.serve(id, InOrder::Output(self.port(packet.site, exit)), Event::Leaving(id));
    }

    pub(super) fn leave_switch(&mut self, id: PacketId) {
        match self.packets[id].channel {
            Some(exit) => self.join(id, exit),
            None => self.serve(id, InOrder::AccessLine, Event::Delivered(id)),
        }
    }
}
