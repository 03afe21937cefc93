//! What one run measures.
//!
//! A packet is measured if it enters within the span, however late it arrives. The span is cut into batches of equal
//! time, whose means are nearly independent.

use super::histogram::Histogram;
use std::ops::Range;

pub(super) const BATCHES: usize = 16;

/// A trend is a line through the batch means that rises by more than this share of their mean, and explains more than
/// this share of their variance. A stationary queue wanders, but seldom both so far and so straight.
const TREND_RISE: f64 = 0.4;
const TREND_FIT: f64 = 0.85;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RunningMean {
    pub(super) sum: f64,
    pub(super) count: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Batches(pub(super) [RunningMean; BATCHES]);

#[derive(Clone, Debug, Default)]
pub(super) struct Sample<const BITS: u32> {
    pub(super) batches: Batches,
    pub(super) histogram: Histogram<BITS>,
}

/// Of the measured span, unless a field says otherwise.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub(super) offered: u64,
    pub(super) refused: u64,
    pub(super) admitted: u64,
    pub(super) delivered: u64,
    pub(super) lost: u64,
    pub(super) resent: u64,
    pub(super) looped: u64,
    pub(super) updates: u64,
    pub(super) update_bits: f64,
    /// Of the packets that were delivered.
    pub(super) path_hops: u64,
    /// Of all packets that arrived within the span, whenever they entered.
    pub(super) arrived_bits: f64,
    /// Data packets sent on any channel in the whole run.
    pub(super) hops: u64,
}

#[derive(Debug)]
pub(super) struct Tally {
    pub(super) span: Range<f64>,
    pub(super) counts: Counts,
    /// Its quantiles are good to 0.4 %, and a demand's to 3 %.
    pub(super) network: Sample<8>,
    pub(super) demands: Vec<Sample<5>>,
    pub(super) channels: Vec<Batches>,
    /// By batch, the time that its packets have waited in all queues.
    pub(super) waiting: [f64; BATCHES],
    /// One for each packet that was lost, and zero for each that arrived.
    pub(super) losses: Batches,
    /// By channel, the time spent on packets of any kind that it began to send within the span.
    pub(super) busy: Vec<f64>,
}

impl RunningMean {
    #[inline]
    pub(super) fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    pub(super) fn mean(&self) -> f64 {
        self.sum / self.count
    }
}

impl Batches {
    #[inline]
    pub(super) fn add(&mut self, batch: u8, value: f64) {
        self.0[usize::from(batch)].add(value);
    }

    /// Whether the means from batch `first` on climb along a line, as those of an overloaded queue do.
    pub(super) fn climb(&self, first: usize) -> bool {
        let means: Vec<f64> = self.0[first..].iter().map(RunningMean::mean).collect();
        let overall = means.iter().sum::<f64>() / means.len() as f64;
        let middle = (means.len() - 1) as f64 / 2.0;
        // The sums of squares and products of a least-squares line.
        let [mut xx, mut xy, mut yy] = [0.0; 3];
        for (index, mean) in means.iter().enumerate() {
            let x = index as f64 - middle;
            let y = mean - overall;
            xx += x * x;
            xy += x * y;
            yy += y * y;
        }
        let rise = xy / xx * 2.0 * middle;
        rise > TREND_RISE * overall && xy * xy > TREND_FIT * xx * yy
    }
}

impl Counts {
    pub(super) fn add(&mut self, other: &Self) {
        self.offered += other.offered;
        self.refused += other.refused;
        self.admitted += other.admitted;
        self.delivered += other.delivered;
        self.lost += other.lost;
        self.resent += other.resent;
        self.looped += other.looped;
        self.updates += other.updates;
        self.update_bits += other.update_bits;
        self.path_hops += other.path_hops;
        self.arrived_bits += other.arrived_bits;
        self.hops += other.hops;
    }
}

impl<const BITS: u32> Sample<BITS> {
    #[inline]
    pub(super) fn add(&mut self, batch: u8, value: f64) {
        self.batches.add(batch, value);
        self.histogram.add(value);
    }
}

impl Tally {
    pub(super) fn new(span: Range<f64>, demands: usize, channels: usize) -> Self {
        Self {
            span,
            counts: Counts::default(),
            network: Sample::default(),
            demands: vec![Sample::default(); demands],
            channels: vec![Batches::default(); channels],
            waiting: [0.0; BATCHES],
            losses: Batches::default(),
            busy: vec![0.0; channels],
        }
    }

    #[inline]
    pub(super) fn add_wait(&mut self, batch: Option<u8>, wait: f64) {
        if let Some(batch) = batch {
            self.waiting[usize::from(batch)] += wait;
        }
    }

    pub(super) fn span_length(&self) -> f64 {
        self.span.end - self.span.start
    }

    /// How much of the span has passed by `now`.
    pub(super) fn measured_until(&self, now: f64) -> f64 {
        now.clamp(self.span.start, self.span.end) - self.span.start
    }

    /// The batch of a packet that enters `now`. `None` outside the span.
    #[inline]
    pub(super) fn batch(&self, now: f64) -> Option<u8> {
        if !self.span.contains(&now) {
            return None;
        }
        let batch = (now - self.span.start) / self.span_length() * BATCHES as f64;
        Some((batch as u8).min(BATCHES as u8 - 1))
    }

    /// The measured packets that are still under way.
    pub(super) fn outstanding(&self) -> u64 {
        self.counts.admitted - self.counts.delivered - self.counts.lost
    }
}
