//! Packets of many lengths, by the two moments that the queueing formulas need.

use crate::plan::{Class, Classes, Mix, Model};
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

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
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

    /// With `times` the packets of `other` more, or fewer.
    pub(super) fn plus(self, times: f64, other: Self) -> Self {
        let sum = |own: f64, other: f64| (own + times * other).max(0.0);
        Self {
            rate: sum(self.rate, other.rate),
            bits: sum(self.bits, other.bits),
            squares: sum(self.squares, other.squares),
        }
    }

    /// One bit a second of a mix.
    pub(super) fn of_mix(classes: &Classes, mix: &Mix, model: &Model) -> Self {
        let mut packets = Self::default();
        for (id, class) in classes.all() {
            let length = PacketLength::of_class(class, model);
            packets.add(mix.share(id) / length.mean.0, length);
        }
        packets
    }

    /// `usual` stands in if there are no packets.
    pub(super) fn length_or(&self, usual: PacketLength) -> PacketLength {
        if self.rate <= 0.0 || self.bits <= 0.0 {
            return usual;
        }
        let mean = self.bits / self.rate;
        PacketLength { mean: Bits(mean), scv: (self.squares / self.rate / (mean * mean) - 1.0).max(0.0) }
    }
}
