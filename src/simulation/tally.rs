//! What one run measures.
//!
//! A packet is measured if it enters within the span, however late it arrives. The span is cut into batches of equal
//! time, whose means are nearly independent.

use super::histogram::Histogram;
use std::ops::Range;

pub(super) const BATCHES: usize = 16;

/// Each batch's sum and the number of its samples.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Batches(pub(super) [(f64, f64); BATCHES]);

#[derive(Clone, Debug, Default)]
pub(super) struct Sample<const BITS: u32> {
    pub(super) batches: Batches,
    pub(super) histogram: Histogram<BITS>,
}

/// They are for the span, but for the last.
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
}

impl Batches {
    #[inline]
    pub(super) fn add(&mut self, batch: u8, value: f64) {
        let (sum, samples) = &mut self.0[usize::from(batch)];
        (*sum, *samples) = (*sum + value, *samples + 1.0);
    }

    /// Whether the means from batch `first` on climb along a line, as those of an overloaded queue do.
    pub(super) fn climb(&self, first: usize) -> bool {
        let means: Vec<f64> = self.0[first..].iter().map(|(sum, samples)| sum / samples).collect();
        let (mean, middle) = (means.iter().sum::<f64>() / means.len() as f64, (means.len() - 1) as f64 / 2.0);
        let sum = |term: fn(f64, f64) -> f64| {
            (0..).zip(&means).map(|(x, y)| term(f64::from(x) - middle, y - mean)).sum::<f64>()
        };
        let (xx, xy, yy) = (sum(|x, _| x * x), sum(|x, y| x * y), sum(|_, y| y * y));
        xy / xx * 2.0 * middle > 0.4 * mean && xy * xy > 0.85 * xx * yy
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
        let (demands, channels) = (vec![Sample::default(); demands], vec![Batches::default(); channels]);
        Self { span, counts: Counts::default(), network: Sample::default(), demands, channels }
    }

    #[inline]
    pub(super) fn batch(&self, now: f64) -> Option<u8> {
        let Range { start, end } = self.span;
        self.span
            .contains(&now)
            .then(|| (((now - start) / (end - start) * BATCHES as f64) as u8).min(BATCHES as u8 - 1))
    }

    /// The measured packets that are still under way.
    pub(super) fn outstanding(&self) -> u64 {
        self.counts.admitted - self.counts.delivered - self.counts.lost
    }
}
