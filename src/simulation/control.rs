//! Flow control at the edge of the network (Kleinrock 1993, section IV-B).
//!
//! Rate and batch control go by the clock, and refuse what comes too soon. Window and token control hold packets back
//! until earlier ones are answered. Isarithmic control limits the packets in the whole network.

use super::events::Event;
use super::packet::PacketId;
use super::sources::Stream;
use super::{Run, Setup};
use crate::plan::{Control, Experiment};
use std::collections::VecDeque;

/// A source holds back at least so many packets for its window or its tokens. More are refused.
const BACKLOG: usize = 32;

/// One demand's state.
#[derive(Clone, Default)]
struct Gate {
    /// The packets that may enter now.
    credit: f64,
    /// When the credit was last topped up.
    topped_up: f64,
    /// The classes of the packets that are held back.
    backlog: VecDeque<u8>,
    /// Under window control, the sequence number of the oldest packet that is not answered.
    oldest: u32,
    /// For that packet and each later one, whether it is answered.
    answered: VecDeque<bool>,
}

pub(super) struct Gates {
    /// By flow.
    gates: Vec<Gate>,
    /// The free tokens of isarithmic control.
    shared: u64,
}

impl Gates {
    pub(super) fn new(setup: &Setup, experiment: &Experiment) -> Self {
        let count = match experiment.control {
            Control::Free | Control::Isarithmic => 0,
            Control::Rate | Control::Batch | Control::Window | Control::Token => setup.flows.len(),
        };
        let gates = vec![Gate { credit: f64::from(experiment.window), ..Gate::default() }; count];
        Self { gates, shared: u64::from(experiment.window) * setup.network.sites.len() as u64 }
    }
}

impl Run {
    /// A source has a packet: it enters, is held back or is refused.
    #[inline]
    pub(super) fn offer(&mut self, stream: Stream) {
        let is_taken = match self.experiment.control {
            Control::Free => {
                self.admit(stream, 0);
                true
            }
            Control::Rate | Control::Batch => self.meter(stream),
            Control::Window | Control::Token => self.hold(stream),
            Control::Isarithmic if self.gates.shared == 0 => false,
            Control::Isarithmic => {
                self.gates.shared -= 1;
                self.admit(stream, 0);
                true
            }
        };
        if self.tally.span.contains(&self.now) {
            self.tally.counts.offered += 1;
            self.tally.counts.refused += u64::from(!is_taken);
        }
    }

    /// Rate control is a leaky bucket. Batch control turns the source off after a block, until the next is due.
    fn meter(&mut self, stream: Stream) -> bool {
        let gate = &mut self.gates.gates[stream.flow as usize];
        let window = f64::from(self.experiment.window);
        let rate = self.setup.flows[stream.flow as usize].rate * self.setup.saturation * self.experiment.admitted;
        let earned = (self.now - gate.topped_up) * rate;
        let is_next_batch_due = gate.credit < 1.0 && earned >= window;
        if self.experiment.control == Control::Rate || is_next_batch_due {
            gate.credit = (gate.credit + earned).min(window);
            gate.topped_up = self.now;
        }
        let may_enter = gate.credit >= 1.0;
        if may_enter {
            gate.credit -= 1.0;
            self.admit(stream, 0);
        }
        may_enter
    }

    /// Puts the packet behind those that wait for the window or a token. Tells whether there was room.
    fn hold(&mut self, stream: Stream) -> bool {
        let backlog = &mut self.gates.gates[stream.flow as usize].backlog;
        let has_room = backlog.len() < BACKLOG.max(self.experiment.window as usize);
        if has_room {
            backlog.push_back(stream.class);
            self.release(stream.flow);
        }
        has_room
    }

    /// Lets in what a flow has both packets and tokens for.
    fn release(&mut self, flow: u32) {
        loop {
            let gate = &mut self.gates.gates[flow as usize];
            if gate.credit < 1.0 {
                return;
            }
            let Some(class) = gate.backlog.pop_front() else { return };
            let sequence = gate.oldest.wrapping_add(gate.answered.len() as u32);
            gate.credit -= 1.0;
            if self.experiment.control == Control::Window {
                gate.answered.push_back(false);
            }
            self.admit(Stream { flow, class }, sequence);
        }
    }

    /// A data packet has arrived or is given up. Its token flies back without waiting anywhere.
    #[inline]
    pub(super) fn retire(&mut self, id: PacketId) {
        match self.experiment.control {
            Control::Window | Control::Token => {
                let way_back = self.setup.flows[self.packets[id].flow as usize].way_back;
                self.events.add(self.now + way_back, Event::Answered(id));
            }
            Control::Isarithmic => {
                self.gates.shared += 1;
                self.packets.remove(id);
            }
            Control::Free | Control::Rate | Control::Batch => self.packets.remove(id),
        }
    }

    /// A window's tokens must be used in order, so it moves only past the oldest packet. Others come back in any order.
    pub(super) fn answered(&mut self, id: PacketId) {
        let packet = self.packets[id];
        self.packets.remove(id);
        let gate = &mut self.gates.gates[packet.flow as usize];
        match gate.answered.get_mut(packet.sequence.wrapping_sub(gate.oldest) as usize) {
            Some(is_answered) => *is_answered = true,
            // Token control keeps no list.
            None => gate.credit += 1.0,
        }
        while gate.answered.pop_front_if(|is_answered| *is_answered).is_some() {
            gate.oldest = gate.oldest.wrapping_add(1);
            gate.credit += 1.0;
        }
        self.release(packet.flow);
    }
}
