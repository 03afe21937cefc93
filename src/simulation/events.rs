//! What is due to happen, soonest first.

use super::packet::PacketId;
use crate::routing::{Channel, Node};
use std::cmp::Ordering;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    /// A packet of any of the Poisson streams.
    Poisson,
    /// A packet of this other source.
    Source(u32),
    /// This lane has sent its packet.
    Sent(u32),
    /// The first packet on this channel reaches its far end.
    Landed(Channel),
    Resend(PacketId),
    /// Word of a packet's fate reaches its source.
    Answered(PacketId),
    /// A packet has crossed the line from a switch's customers.
    Entered(PacketId),
    /// A packet has passed a switch's input module.
    Queued(PacketId),
    /// A switch's server comes to its next queue.
    Visit(Node),
    Switched(PacketId),
    /// A packet has passed a switch's output module.
    Leaving(PacketId),
    /// A packet has crossed the line to a switch's customers.
    Delivered(PacketId),
    /// A site looks at its routing table.
    Review(Node),
    Failure(Channel),
}

/// The earliest is the greatest, because the heap gives its greatest first.
struct ScheduledEvent {
    /// Times are not negative, so they sort like their bits.
    time: u64,
    event: Event,
}

impl Ord for ScheduledEvent {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.time.cmp(&self.time)
    }
}

impl PartialOrd for ScheduledEvent {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ScheduledEvent {
    fn eq(&self, other: &Self) -> bool {
        self.time == other.time
    }
}

impl Eq for ScheduledEvent {}

#[derive(Default)]
pub(super) struct EventQueue(BinaryHeap<ScheduledEvent>);

impl EventQueue {
    #[inline]
    pub(super) fn add(&mut self, time: f64, event: Event) {
        self.0.push(ScheduledEvent { time: time.to_bits(), event });
    }

    /// The next event and its time, unless that is after `until`.
    #[inline]
    pub(super) fn next(&mut self, until: f64) -> Option<(f64, Event)> {
        if self.0.peek()?.time > until.to_bits() {
            return None;
        }
        self.0.pop().map(|entry| (f64::from_bits(entry.time), entry.event))
    }
}
