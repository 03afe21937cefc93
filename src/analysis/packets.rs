//! Packets of many lengths, by the two moments that the queueing formulas need.

use crate::plan::{Class, Model};
use crate::units::Bits;

#[derive(Clone, Copy, Debug)]
pub(super) struct PacketLength {
    pub(super) mean: Bits,
    /// The variance over the squared mean.
    pub(super) scv: f64,
}

impl PacketLength {
    pub(super) fn of_model(model: &Model) -> Self {
        Self { mean: model.packet, scv: model.lengths.scv() }
    }

    pub(super) fn of_class(class: &Class, model: &Model) -> Self {
        let (mean, scv) = class.packet(model);
        Self { mean, scv }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PacketFlow {
    /// Packets a second.
    pub(super) rate: f64,
    /// The sums of their lengths and of their squared lengths, a second.
    pub(super) bits: f64,
    squares: f64,
}

impl PacketFlow {
    pub(super) fn add(&mut self, rate: f64, length: PacketLength) {
        let Bits(mean) = length.mean;
        self.rate += rate;
        self.bits += rate * mean;
        self.squares += rate * mean * mean * (1.0 + length.scv);
    }

    /// `usual` stands in if there are no packets.
    pub(super) fn length_or(&self, usual: PacketLength) -> PacketLength {
        if self.rate <= 0.0 {
            return usual;
        }
        let mean = self.bits / self.rate;
        PacketLength { mean: Bits(mean), scv: (self.squares / self.rate / (mean * mean) - 1.0).max(0.0) }
    }
}
