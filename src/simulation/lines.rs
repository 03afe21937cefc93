//! Queueing, sending and flight on the channels.

use super::agenda::Event;
use super::packet::{Cargo, Packet, PacketId};
use super::{Run, Setup};
use crate::plan::AckQueueing;
use crate::routing::Channel;
use rand::RngExt;
use std::collections::VecDeque;
use std::ops::Range;

/// After an overflow, a queue this long takes no more. It keeps its line busy all the same.
const LONG_QUEUE: usize = 100;

/// One server. A line that is not channelized has one.
#[derive(Default)]
struct Lane {
    channel: Channel,
    /// With the time at which it is done.
    sending: Option<(f64, PacketId)>,
    /// Updates, and acknowledgements if they have priority.
    urgent: VecDeque<PacketId>,
    waiting: VecDeque<PacketId>,
    /// Data packets, with the one being sent.
    held: u32,
}

struct Line {
    lanes: Range<u32>,
    speed: f64,
    /// The part of the time of flight that passes on the clock, and the rest.
    flight: f64,
    skipped: f64,
    is_up: bool,
    held: u32,
    /// Packets land in the order they were sent, so only the first needs a place on the agenda.
    flying: VecDeque<(f64, PacketId)>,
}

pub(super) struct Lines {
    /// By channel.
    lines: Vec<Line>,
    lanes: Vec<Lane>,
}

/// A channel at one moment.
#[derive(Debug)]
pub(crate) struct ChannelSnapshot {
    pub(crate) is_up: bool,
    /// Data packets that wait their turn.
    pub(crate) waiting: u32,
    /// How far along each packet is, from 0 to 1, and whether it is data.
    pub(crate) moving: Vec<(f32, bool)>,
}

impl Lines {
    pub(super) fn of(setup: &Setup, shortening: f64) -> Self {
        let mut lanes = Vec::new();
        let line = |channel: Channel| {
            let first = lanes.len() as u32;
            lanes.extend((0..setup.lanes[channel].count as u32).map(|_| Lane { channel, ..Lane::default() }));
            let (speed, flight) = (setup.lanes[channel].rate.0, shortening * setup.flight(channel));
            let skipped = setup.flight(channel) - flight;
            Line {
                lanes: first..lanes.len() as u32,
                speed,
                flight,
                skipped,
                is_up: true,
                held: 0,
                flying: VecDeque::new(),
            }
        };
        Self { lines: setup.network.graph.channels().map(line).collect(), lanes }
    }

    /// The delay that a site expects on a line from the length of its queue.
    #[inline]
    pub(super) fn expected_delay(&self, channel: Channel, setup: &Setup) -> f64 {
        let line = &self.lines[channel];
        let ahead = f64::from(line.held) * setup.mean_packet().0 / setup.network.capacity[channel];
        if line.is_up { setup.idle_delay(channel) + ahead } else { f64::INFINITY }
    }

    pub(super) fn is_up(&self, channel: Channel) -> bool {
        self.lines[channel].is_up
    }
}

impl Run {
    /// Puts a packet in a channel's queue, or loses it.
    #[inline]
    pub(super) fn join(&mut self, id: PacketId, channel: Channel) {
        let (line, packet) = (&mut self.lines.lines[channel], &mut self.packets[id]);
        let index = if line.lanes.len() > 1 { self.random.random_range(line.lanes.clone()) } else { line.lanes.start };
        let (lane, is_data) = (&mut self.lines.lanes[index as usize], packet.cargo == Cargo::Data);
        if !line.is_up || (is_data && self.experiment.buffer.is_some_and(|buffer| lane.held >= buffer)) {
            return self.discard(id);
        }
        if self.overflowed_at.is_some() && lane.waiting.len() + lane.urgent.len() > LONG_QUEUE {
            return self.packets.remove(id);
        }
        (packet.channel, packet.since) = (Some(channel), self.now);
        (lane.held, line.held) = (lane.held + u32::from(is_data), line.held + u32::from(is_data));
        let acks_go_first =
            self.setup.model.acknowledgements.is_some_and(|acks| acks.queueing == AckQueueing::Priority);
        match (lane.sending, packet.cargo) {
            (None, _) => self.send(index, id),
            (_, Cargo::Update) => lane.urgent.push_back(id),
            (_, Cargo::Acknowledgement) if acks_go_first => lane.urgent.push_back(id),
            _ => lane.waiting.push_back(id),
        }
    }

    fn discard(&mut self, id: PacketId) {
        if self.packets[id].cargo == Cargo::Data { self.lose(id) } else { self.packets.remove(id) }
    }

    #[inline]
    fn send(&mut self, index: u32, id: PacketId) {
        let (lane, packet) = (&mut self.lines.lanes[index as usize], &mut self.packets[id]);
        let line = &self.lines.lines[lane.channel];
        let done = self.now + packet.bits / line.speed;
        let delay = done - packet.since + line.flight + line.skipped;
        if let Some(batch) = packet.batch {
            self.tally.channels[lane.channel].add(batch, delay);
        }
        if let Some(adaptive) = self.adaptive.as_mut().filter(|_| packet.cargo == Cargo::Data) {
            adaptive.observe(lane.channel, delay);
        }
        (lane.sending, packet.since) = (Some((done, id)), self.now);
        self.agenda.add(done, Event::Sent(index));
    }

    #[inline]
    pub(super) fn sent(&mut self, index: u32) {
        let lane = &mut self.lines.lanes[index as usize];
        let (channel, Some((_, id))) = (lane.channel, lane.sending.take()) else { return };
        let (line, cargo) = (&mut self.lines.lines[channel], self.packets[id].cargo);
        let data = u32::from(cargo == Cargo::Data);
        (lane.held, line.held) = (lane.held - data, line.held - data);
        self.tally.counts.hops += u64::from(data);
        let is_instant = line.flight == 0.0;
        if cargo != Cargo::Acknowledgement && !is_instant {
            if line.flying.is_empty() {
                self.agenda.add(self.now + line.flight, Event::Landed(channel));
            }
            line.flying.push_back((self.now + line.flight, id));
        }
        if let Some(next) = lane.urgent.pop_front().or_else(|| lane.waiting.pop_front()) {
            self.send(index, next);
        }
        if cargo == Cargo::Acknowledgement {
            self.packets.remove(id);
        } else if is_instant {
            self.receive(id, channel);
        }
    }

    #[inline]
    pub(super) fn landed(&mut self, channel: Channel) {
        let flying = &mut self.lines.lines[channel].flying;
        let Some((_, id)) = flying.pop_front() else { return };
        if let Some((time, _)) = flying.front() {
            self.agenda.add(*time, Event::Landed(channel));
        }
        self.receive(id, channel);
    }

    #[inline]
    fn receive(&mut self, id: PacketId, channel: Channel) {
        let packet = &mut self.packets[id];
        if packet.cargo == Cargo::Update {
            return self.hear(id, channel);
        }
        packet.born -= self.lines.lines[channel].skipped;
        (packet.site, packet.hops) = (self.setup.network.graph.head(channel), packet.hops + 1);
        if let Some(acks) = self.setup.model.acknowledgements {
            let ack =
                self.packets.add(Packet { cargo: Cargo::Acknowledgement, bits: acks.size.0, ..Packet::default() });
            self.join(ack, channel.reverse());
        }
        self.reach(id);
    }

    /// Takes down a channel's link, with all the packets on it.
    pub(super) fn fail(&mut self, channel: Channel) {
        for channel in [channel, channel.reverse()] {
            let line = &mut self.lines.lines[channel];
            (line.is_up, line.held) = (false, 0);
            let mut lost: Vec<PacketId> = line.flying.drain(..).map(|(_, id)| id).collect();
            for lane in &mut self.lines.lanes[line.lanes.start as usize..line.lanes.end as usize] {
                lost.extend(
                    lane.sending
                        .take()
                        .map(|(_, id)| id)
                        .into_iter()
                        .chain(lane.urgent.drain(..))
                        .chain(lane.waiting.drain(..)),
                );
            }
            lost.into_iter().for_each(|id| self.discard(id));
        }
        [channel, channel.reverse()].into_iter().for_each(|channel| self.notice_failure(channel));
    }

    /// Gives about `most` of the moving packets, and from one moment to the next the same ones.
    pub(crate) fn glimpse(&self, channel: Channel, most: usize) -> ChannelSnapshot {
        let line = &self.lines.lines[channel];
        let lanes = &self.lines.lanes[line.lanes.start as usize..line.lanes.end as usize];
        let sending = lanes.iter().filter_map(|lane| lane.sending).map(|(done, id)| (done + line.flight, id));
        let being_sent = sending.clone().filter(|(_, id)| self.packets[*id].cargo == Cargo::Data).count();
        let every = ((line.flying.len() + being_sent) / most.max(1)).next_power_of_two() as u32;
        let shown = sending.chain(line.flying.iter().copied()).filter(|(_, id)| id.0.is_multiple_of(every));
        let place = |(lands, id): (f64, PacketId)| {
            let packet = &self.packets[id];
            (((self.now - packet.since) / (lands - packet.since)) as f32, packet.cargo == Cargo::Data)
        };
        ChannelSnapshot {
            is_up: line.is_up,
            waiting: line.held - being_sent as u32,
            moving: shown.map(place).collect(),
        }
    }
}
