//! The packets that are under way.

use crate::routing::{Channel, Node};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PacketId(pub(super) u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum PacketKind {
    #[default]
    Data,
    Acknowledgement,
    Update,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Packet {
    pub(super) kind: PacketKind,
    pub(super) bits: f64,
    /// When it first entered the network.
    pub(super) born: f64,
    /// When it joined its queue, and later when the line began to send it.
    pub(super) since: f64,
    /// Its place in the setup's flows, and in its classes.
    pub(super) flow: u32,
    pub(super) class: u8,
    /// The last site that it reached.
    pub(super) site: Node,
    /// The channel that it came by or, once that is chosen, leaves by. `None` for the site's own customers.
    pub(super) channel: Option<Channel>,
    /// Which of its flow's own paths it takes.
    pub(super) path: u16,
    pub(super) hops: u16,
    pub(super) resent: u8,
    /// Its number in its flow, for window control.
    pub(super) sequence: u32,
    /// `None` unless it is measured.
    pub(super) batch: Option<u8>,
}

/// Places are used again, so memory follows the number under way and not the length of the run.
#[derive(Default)]
pub(super) struct PacketStore {
    all: Vec<Packet>,
    free: Vec<PacketId>,
}

impl PacketStore {
    #[inline]
    pub(super) fn add(&mut self, packet: Packet) -> PacketId {
        if let Some(id) = self.free.pop() {
            self[id] = packet;
            return id;
        }
        self.all.push(packet);
        PacketId(self.all.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn remove(&mut self, id: PacketId) {
        self.free.push(id);
    }

    /// None of those now under way will count in the tally.
    pub(super) fn unmeasure(&mut self) {
        for packet in &mut self.all {
            packet.batch = None;
        }
    }

    /// The most that were ever under way.
    pub(super) fn peak(&self) -> usize {
        self.all.len()
    }
}

impl Index<PacketId> for PacketStore {
    type Output = Packet;

    #[inline]
    fn index(&self, id: PacketId) -> &Packet {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<PacketId> for PacketStore {
    #[inline]
    fn index_mut(&mut self, id: PacketId) -> &mut Packet {
        &mut self.all[id.0 as usize]
    }
}
