//! One run: the clock, and a data packet's life from its source to its end.

use super::adaptive::Adaptive;
use super::agenda::{Agenda, Event};
use super::control::Gates;
use super::lines::Lines;
use super::packet::{Packet, PacketId, Packets};
use super::random::{Random, exponential, seeded};
use super::sources::Stream;
use super::switches::PolledSwitch;
use super::tally::{Counts, Tally};
use super::{Setup, SimulatedRun, SimulationError};
use crate::plan::Experiment;
use crate::routing::Channel;
use crate::units::Seconds;
use rand::RngExt;
use std::sync::Arc;

/// With this many more packets under way than the lines hold in flight, the queues are taken to grow without end.
const MOST_WAITING: f64 = 1e6;
/// The packets that are then still measured, and the most work that this may take.
const AFTER_OVERFLOW: f64 = 2e5;
const MOST_EVENTS_AFTER_OVERFLOW: u64 = 30_000_000;

pub(crate) struct Run {
    pub(super) setup: Arc<Setup>,
    pub(super) experiment: Experiment,
    pub(super) now: f64,
    pub(super) agenda: Agenda,
    pub(super) random: Random,
    pub(super) packets: Packets,
    pub(super) lines: Lines,
    /// By node.
    pub(super) switches: Vec<Option<PolledSwitch>>,
    pub(super) gates: Gates,
    pub(super) adaptive: Option<Adaptive>,
    pub(super) tally: Tally,
    scale: f64,
    shortening: f64,
    most_packets: usize,
    /// The events that it was allowed so far, and how many that were when it overflowed.
    events: u64,
    pub(super) overflowed_at: Option<u64>,
}

impl Run {
    /// A run in which all takes its true time, to be watched.
    pub(crate) fn new(setup: &Arc<Setup>, trial: &SimulatedRun) -> Result<Self, SimulationError> {
        Self::shortened(setup, trial, 0, 1.0)
    }

    /// Runs of one trial differ by `replication`. See [`SimulatedRun::shortening`].
    pub(super) fn shortened(
        setup: &Arc<Setup>,
        trial: &SimulatedRun,
        replication: u64,
        shortening: f64,
    ) -> Result<Self, SimulationError> {
        trial.check(setup, shortening)?;
        let (SimulatedRun { experiment, scale }, span, graph) =
            (*trial, trial.span(setup, shortening), &setup.network.graph);
        let mut run = Self {
            setup: Arc::clone(setup),
            experiment,
            now: 0.0,
            agenda: Agenda::default(),
            random: seeded(experiment.seed, replication),
            packets: Packets::default(),
            lines: Lines::of(setup, shortening),
            switches: graph
                .nodes()
                .map(|node| Some(PolledSwitch::new(setup.switches[node]?, graph.exits(node).len())))
                .collect(),
            gates: Gates::new(setup, &experiment),
            adaptive: Adaptive::new(setup, experiment.procedure),
            tally: Tally::new(span.clone(), setup.followed(), graph.channel_count()),
            scale,
            shortening,
            most_packets: (MOST_WAITING + 1.2 * setup.in_flight(scale) * shortening) as usize,
            events: 0,
            overflowed_at: None,
        };
        if !setup.streams.poisson.1.is_empty() {
            run.await_poisson();
        }
        for (index, source) in (0..).zip(&setup.streams.others) {
            run.agenda.add(source.first_gap(&mut run.random) / scale, Event::Source(index));
        }
        for node in graph.nodes().filter(|_| run.adaptive.is_some()) {
            // The sites' clocks are not in step.
            run.agenda.add(experiment.period.0 * run.random.random::<f64>(), Event::Review(node));
        }
        if let Some(channel) = experiment.failing.and_then(|link| setup.network.channel(link, 0)) {
            run.agenda.add(span.start.midpoint(span.end), Event::Failure(channel));
        }
        Ok(run)
    }

    pub(crate) fn clock(&self) -> Seconds {
        Seconds(self.now)
    }

    /// Whether more packets have piled up than a run may hold.
    pub(crate) fn has_overflowed(&self) -> bool {
        self.overflowed_at.is_some()
    }

    /// From here on it sheds what it cannot hold, and goes on just long enough to measure the throughput.
    fn overflow(&mut self) {
        // By then the lines are full, and all that was to be sent again has gone.
        let start = self.now + 3.0 * self.setup.longest(self.shortening);
        let length = AFTER_OVERFLOW / (self.setup.streams.rate * self.scale.min(self.setup.saturation));
        self.tally.span = start..start + length.min(self.tally.span.end - self.tally.span.start);
        self.tally.counts = Counts { hops: self.tally.counts.hops, ..Counts::default() };
        self.packets.unmeasure();
        self.overflowed_at = Some(self.events);
    }

    /// It waits for the last measured packet until the time `patience`.
    pub(super) fn is_over(&self, patience: f64) -> bool {
        let is_past = self.now >= self.tally.span.end;
        match self.overflowed_at {
            Some(events) => {
                is_past
                    || self.events > events + MOST_EVENTS_AFTER_OVERFLOW
                    || self.packets.peak() > 2 * self.most_packets
            }
            None => is_past && (self.tally.outstanding() == 0 || self.now >= patience),
        }
    }

    /// Goes on to the time `until`, unless that takes more than `events` events.
    pub(crate) fn advance(&mut self, Seconds(until): Seconds, events: u32) {
        if self.packets.peak() > self.most_packets && !self.has_overflowed() {
            return self.overflow();
        }
        self.events += u64::from(events);
        for _ in 0..events {
            let Some((time, event)) = self.agenda.next(until) else {
                self.now = self.now.max(until);
                return;
            };
            self.now = time;
            self.handle(event);
        }
    }

    #[inline]
    fn handle(&mut self, event: Event) {
        match event {
            Event::Poisson => {
                self.await_poisson();
                let (lottery, streams) = &self.setup.streams.poisson;
                let stream = streams[lottery.draw(&mut self.random)];
                self.offer(stream);
            }
            Event::Source(index) => {
                let source = &self.setup.streams.others[index as usize];
                self.agenda.add(self.now + source.gap(&mut self.random) / self.scale, event);
                self.offer(source.stream);
            }
            Event::Sent(lane) => self.sent(lane),
            Event::Landed(channel) => self.landed(channel),
            Event::Resend(id) => self.launch(id),
            Event::Answered(id) => self.answered(id),
            Event::Queued(id) => self.await_server(id),
            Event::Visit(node) => self.visit(node),
            Event::Switched(id) => self.switched(id),
            Event::Leaving(id) => self.leave_switch(id),
            Event::Delivered(id) => self.deliver(id),
            Event::Review(node) => self.review(node),
            Event::Failure(channel) => self.fail(channel),
        }
    }

    #[inline]
    fn await_poisson(&mut self) {
        let rate = self.setup.streams.poisson.0.total() * self.scale;
        self.agenda.add(self.now + exponential(&mut self.random) / rate, Event::Poisson);
    }

    /// Lets a new packet into the network.
    #[inline]
    pub(super) fn admit(&mut self, Stream { flow, class }: Stream, sequence: u32) {
        let (batch, bits) = (self.tally.batch(self.now), self.setup.streams.length(class, &mut self.random));
        self.tally.counts.admitted += u64::from(batch.is_some());
        // The first site's processing only shifts all arrivals alike.
        let born = self.now - self.setup.model.processing.0;
        let id = self.packets.add(Packet { bits, born, flow, class, sequence, batch, ..Packet::default() });
        self.launch(id);
    }

    /// Starts a packet from its source, for the first time or again.
    #[inline]
    fn launch(&mut self, id: PacketId) {
        let packet = &mut self.packets[id];
        let flow = &self.setup.flows[packet.flow as usize];
        (packet.site, packet.channel, packet.hops) = (flow.from, None, 0);
        packet.path = flow.paths.as_ref().map_or(0, |paths| paths.0.draw(&mut self.random) as u16);
        self.reach(id);
    }

    /// A data packet has come to its `site`.
    #[inline]
    pub(super) fn reach(&mut self, id: PacketId) {
        let packet = &mut self.packets[id];
        let has_arrived = packet.site == self.setup.flows[packet.flow as usize].to;
        if let Some(adaptive) = &mut self.adaptive {
            self.tally.counts.looped += u64::from(adaptive.closes_first_loop(id, packet) && packet.batch.is_some());
        }
        let is_switch = self.switches[packet.site].is_some();
        if self.experiment.redraw_lengths && packet.hops > 0 && (is_switch || !has_arrived) {
            packet.bits = self.setup.streams.length(packet.class, &mut self.random);
        }
        if is_switch {
            self.enter_switch(id);
        } else if has_arrived {
            self.deliver(id);
        } else {
            match self.next_channel(id) {
                Some(channel) => self.join(id, channel),
                None => self.lose(id),
            }
        }
    }

    /// `None` if the site knows no way, or the packet has wandered for too long.
    #[inline]
    pub(super) fn next_channel(&mut self, id: PacketId) -> Option<Channel> {
        let packet = &self.packets[id];
        let flow = &self.setup.flows[packet.flow as usize];
        match (&self.adaptive, &flow.paths) {
            (Some(_), _) if usize::from(packet.hops) > 32 + 2 * self.switches.len() => None,
            (Some(_), _) => self.adaptive_exit(*packet, flow.to),
            (None, Some(paths)) => paths.1[usize::from(packet.path)].get(usize::from(packet.hops)).copied(),
            (None, None) => self.setup.fork(packet.site, flow.to, &mut self.random),
        }
    }

    #[inline]
    pub(super) fn deliver(&mut self, id: PacketId) {
        let (packet, tally) = (&self.packets[id], &mut self.tally);
        if tally.span.contains(&self.now) {
            tally.counts.arrived_bits += packet.bits;
        }
        if let Some(batch) = packet.batch {
            tally.counts.delivered += 1;
            tally.counts.path_hops += u64::from(packet.hops);
            tally.network.add(batch, self.now - packet.born);
            if let Some(place) = self.setup.flows[packet.flow as usize].followed {
                tally.demands[place as usize].add(batch, self.now - packet.born);
            }
        }
        self.retire(id);
    }

    /// The source sends a data packet again after a timeout of about the longest round trip, or gives it up.
    pub(super) fn lose(&mut self, id: PacketId) {
        let (packet, counts) = (&mut self.packets[id], &mut self.tally.counts);
        if u32::from(packet.resent) < self.experiment.retries && self.overflowed_at.is_none() {
            packet.resent += 1;
            counts.resent += u64::from(packet.batch.is_some());
            let times = self.random.random_range(1.0..3.0);
            let [timeout, on_the_clock] = [1.0, self.shortening].map(|share| times * self.setup.longest(share));
            packet.born -= timeout - on_the_clock;
            self.agenda.add(self.now + on_the_clock, Event::Resend(id));
        } else {
            counts.lost += u64::from(packet.batch.is_some());
            self.retire(id);
        }
    }
}
