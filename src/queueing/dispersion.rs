//! How the rate of a stream of packets wanders, and for how long.
//!
//! One c² cannot tell a queue what it needs to know: the same stream looks Poisson to an idle queue and very bursty to
//! a nearly full one. Whitt and You therefore follow the index of dispersion, the variance of the count as a function
//! of time. Here that function is Poisson noise plus two exponential terms, one for bursts and one for even spacing.
//! Their moments add up when streams join and scale when a stream splits, so nothing is lost on the way.

use super::bursts::OnOff;
use crate::units::{BitRate, Bits};

/// The wandering of a rate about its mean.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Swing {
    pub(crate) variance: f64,
    /// The variance times the time for which a deviation lasts.
    pub(crate) area: f64,
    /// The third central moment.
    pub(crate) third: f64,
    /// The highest rate, less the mean.
    pub(crate) reach: f64,
}

/// A stream, in packets a second or in shares of a server's time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dispersion {
    pub(crate) rate: f64,
    pub(crate) bursts: Swing,
    /// What evenly spaced packets take away from the Poisson noise. Only its variance and its area count.
    pub(crate) evenness: Swing,
}

/// Equal, independent sources that are on and off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sources {
    count: f64,
    /// Of one, in packets a second.
    rate: f64,
    peak: f64,
    /// What its bursts add to its c², and what its even spacing takes away.
    burstiness: f64,
    evenness: f64,
}

impl Swing {
    /// The time for which a deviation lasts.
    pub(crate) fn memory(&self) -> f64 {
        if self.variance > 0.0 { self.area / self.variance } else { 0.0 }
    }

    /// Joins `weight` independent copies of `other` to it, or with a negative weight takes them out.
    #[inline]
    pub(crate) fn add(&mut self, other: Self, weight: f64) {
        self.variance += weight * other.variance;
        self.area += weight * other.area;
        self.third += weight * other.third;
        self.reach += weight * other.reach;
    }

    /// With every deviation `factor` times as large.
    #[inline]
    pub(crate) fn times(self, factor: f64) -> Self {
        let square = factor * factor;
        Self {
            variance: self.variance * square,
            area: self.area * square,
            third: self.third * square * factor,
            reach: self.reach * factor,
        }
    }

    /// After a slower line, which lowers the bursts to this share of their height and makes them longer.
    pub(crate) fn flattened(self, share: f64) -> Self {
        if self.variance <= 0.0 || self.reach <= 0.0 {
            return self;
        }
        // As for equal sources: how far one is below its mean when off, and above it when on.
        let below = self.variance / self.reach;
        let above = self.third / self.variance + below;
        let variance = self.variance * share;
        Self { variance, area: self.area, third: variance * (above * share - below), reach: self.reach * share }
    }
}

impl Dispersion {
    #[inline]
    pub(crate) fn add(&mut self, other: Self) {
        self.rate += other.rate;
        self.bursts.add(other.bursts, 1.0);
        self.evenness.add(other.evenness, 1.0);
    }

    /// In another unit, or the `factor` of its packets that are picked at random.
    #[inline]
    pub(crate) fn times(self, factor: f64) -> Self {
        Self { rate: self.rate * factor, bursts: self.bursts.times(factor), evenness: self.evenness.times(factor) }
    }

    /// With `factor` times as many sources.
    pub(crate) fn multiplied(self, factor: f64) -> Self {
        let mut all = Self { rate: self.rate * factor, ..Self::default() };
        all.bursts.add(self.bursts, factor);
        all.evenness.add(self.evenness, factor);
        all
    }

    /// With the same sources, `factor` times as fast.
    pub(crate) fn hastened(self, factor: f64) -> Self {
        let hasten = |swing: Swing| Swing { area: swing.area * factor, ..swing.times(factor) };
        Self { rate: self.rate * factor, bursts: hasten(self.bursts), evenness: hasten(self.evenness) }
    }
}

impl Sources {
    /// One stream with independent gaps. Above a c² of 1 they are two exponentials with half the mean each, which is
    /// the same as a Poisson stream that is switched on and off.
    pub(crate) fn renewal(rate: f64, scv: f64) -> Self {
        let peak = if scv > 1.0 { rate * 2.0 * scv / (scv + 1.0) } else { rate };
        Self { count: 1.0, rate, peak, burstiness: (scv - 1.0).max(0.0), evenness: (1.0 - scv).max(0.0) }
    }

    /// As many as send `rate`.
    pub(crate) fn on_and_off(source: OnOff, rate: BitRate, packet: Bits) -> Self {
        let (count, each) = source.sending(rate);
        let rate = rate.0 / packet.0 / count;
        Self { count, rate, peak: rate / each.utilization, burstiness: each.arrival_scv(packet), evenness: 1.0 }
    }

    /// A random `share` of their packets, after lines that let no source send more than `ceiling` packets a second.
    #[inline]
    pub(crate) fn dispersion(&self, share: f64, ceiling: f64) -> Dispersion {
        let rate = self.rate * share;
        let peak = (self.peak * share).min(ceiling).max(rate);
        let above = peak - rate;
        let area = |scv: f64| rate * share * scv / 2.0;
        let variance = rate * above;
        let one = Dispersion {
            rate,
            bursts: Swing { variance, area: area(self.burstiness), third: variance * (above - rate), reach: above },
            evenness: Swing {
                variance: if self.evenness > 0.0 { rate * peak } else { 0.0 },
                area: area(self.evenness),
                ..Swing::default()
            },
        };
        one.multiplied(self.count)
    }
}
