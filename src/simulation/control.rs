//! Flow control at the edge of the network (Kleinrock 1993, section IV-B).

use super::agenda::Event;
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
    /// The number of the oldest packet that is not answered, and from it on which are.
    oldest: u32,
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
        let count =
            if matches!(experiment.control, Control::Free | Control::Isarithmic) { 0 } else { setup.flows.len() };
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
            Control::Isarithmic => self.gates.shared.checked_sub(1).is_some_and(|left| {
                self.gates.shared = left;
                self.admit(stream, 0);
                true
            }),
        };
        if self.tally.span.contains(&self.now) {
            self.tally.counts.offered += 1;
            self.tally.counts.refused += u64::from(!is_taken);
        }
    }

    /// Rate control is a leaky bucket. Batch control turns the source off after a block, until the next is due.
    fn meter(&mut self, stream: Stream) -> bool {
        let (gate, window) = (&mut self.gates.gates[stream.flow as usize], f64::from(self.experiment.window));
        let rate = self.setup.flows[stream.flow as usize].rate * self.setup.saturation * self.experiment.admitted;
        let earned = (self.now - gate.topped_up) * rate;
        if self.experiment.control == Control::Rate || (gate.credit < 1.0 && earned >= window) {
            (gate.credit, gate.topped_up) = ((gate.credit + earned).min(window), self.now);
        }
        let may_enter = gate.credit >= 1.0;
        if may_enter {
            gate.credit -= 1.0;
            self.admit(stream, 0);
        }
        may_enter
    }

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
            let Some(class) = (gate.credit >= 1.0).then(|| gate.backlog.pop_front()).flatten() else { return };
            let sequence = gate.oldest.wrapping_add(gate.answered.len() as u32);
            gate.credit -= 1.0;
            gate.answered.extend((self.experiment.control == Control::Window).then_some(false));
            self.admit(Stream { flow, class }, sequence);
        }
    }

    /// A data packet has arrived or is given up. Its token flies back without waiting anywhere.
    #[inline]
    pub(super) fn retire(&mut self, id: PacketId) {
        if matches!(self.experiment.control, Control::Window | Control::Token) {
            let way_back = self.setup.flows[self.packets[id].flow as usize].way_back;
            return self.agenda.add(self.now + way_back, Event::Answered(id));
        }
        self.gates.shared += u64::from(self.experiment.control == Control::Isarithmic);
        self.packets.remove(id);
    }

    /// A window's tokens must be used in order, so it moves only past the oldest packet. Others come back in any order.
    pub(super) fn answered(&mut self, id: PacketId) {
        let packet = self.packets[id];
        self.packets.remove(id);
        let gate = &mut self.gates.gates[packet.flow as usize];
        match gate.answered.get_mut(packet.sequence.wrapping_sub(gate.oldest) as usize) {
            Some(is_answered) => *is_answered = true,
            None => gate.credit += 1.0,
        }
        while gate.answered.pop_front_if(|is_answered| *is_answered).is_some() {
            (gate.oldest, gate.credit) = (gate.oldest.wrapping_add(1), gate.credit + 1.0);
        }
        self.release(packet.flow);
    }
}
