//! Sources that are on and off for exponential times.

use crate::units::{BitRate, Bits, Seconds};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OnOff {
    /// Its rate while it is on.
    pub(crate) peak: BitRate,
    /// The share of the time that it is on.
    pub(crate) utilization: f64,
    /// The mean time for which it stays on.
    pub(crate) burst: Seconds,
}

impl OnOff {
    pub(crate) fn packets_in_burst(&self, packet: Bits) -> f64 {
        (self.peak.0 * self.burst.0 / packet.0).max(1.0)
    }

    /// Packets follow at even steps, and after each the burst ends with the same chance.
    pub(crate) fn arrival_scv(&self, packet: Bits) -> f64 {
        (1.0 - self.utilization).powi(2) * (2.0 * self.packets_in_burst(packet) - 1.0)
    }

    /// The fewest such sources that send `rate`, each on for just long enough.
    pub(crate) fn sending(self, rate: BitRate) -> (f64, Self) {
        let count = (rate / self.peak / self.utilization * (1.0 - 1e-9)).ceil().max(1.0);
        (count, Self { utilization: (rate / self.peak / count).min(1.0), ..self })
    }

    /// The capacity at which this source alone, as a fluid, overflows `buffer` with probability `loss`.
    fn fluid_capacity(&self, buffer: Bits, loss: f64) -> f64 {
        let y = -loss.ln() * self.burst.0 * (1.0 - self.utilization) * self.peak.0;
        let x = buffer.0;
        let excess = y - x;
        let root = (excess * excess + 4.0 * x * self.utilization * y).sqrt();
        // Two forms of one root, so that neither cancels.
        let share_of_peak =
            if excess > 0.0 { (excess + root) / (2.0 * y) } else { 2.0 * x * self.utilization / (root - excess) };
        self.peak.0 * share_of_peak
    }
}

/// What a mix of sources needs, each with its mean rate in all: the lesser of the fluid and the Gaussian estimate
/// (Guérin, Ahmadi and Naghshineh, reference 3 of Sarachik et al.).
pub(crate) fn equivalent_capacity(sources: &[(OnOff, BitRate)], buffer: Bits, loss: f64) -> BitRate {
    let mut fluid = 0.0;
    let mut mean = 0.0;
    let mut variance = 0.0;
    for (source, rate) in sources.iter().filter(|(_, rate)| rate.0 > 0.0) {
        let (count, each) = source.sending(*rate);
        fluid += count * each.fluid_capacity(buffer, loss);
        mean += rate.0;
        variance += rate.0 * each.peak.0 * (1.0 - each.utilization);
    }
    let deviations = (-2.0 * loss.ln() - std::f64::consts::TAU.ln()).max(0.0).sqrt();
    let gaussian = mean + deviations * variance.sqrt();
    BitRate(fluid.min(gaussian))
}
