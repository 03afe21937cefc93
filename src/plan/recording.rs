//! Rates over time: those of demands, or of counters.
//!
//! Each track has a sample or a gap at each of the recording's times. Snapshots of a plan share the tracks.

use super::{EditError, Pair, Traffic, limits, non_negative};
use crate::units::{BitRate, HOUR, Time};
use std::collections::BTreeMap;
use std::sync::Arc;

/// An interval counts if the tracks that lack a sample in it have at most this share of all the traffic.
pub(crate) const MOST_BRIDGED: f64 = 0.05;

/// One track's rates, in bits a second.
#[derive(Debug, PartialEq)]
pub(crate) struct Samples {
    /// A gap has its stand-in with a minus sign, so that routing reads all without a branch.
    values: Box<[f64]>,
    /// Of those that are no gaps.
    sum: f64,
    gaps: usize,
}

/// It has no NaN. This lets `Arc` compare pointers first, so that an edit never reads the samples.
impl Eq for Samples {}

impl Samples {
    /// NaN stands for a gap.
    pub(crate) fn new(mut values: Vec<f64>) -> Result<Self, EditError> {
        let mut sum = 0.0;
        let mut gaps = 0;
        for value in &mut values {
            if value.is_nan() {
                gaps += 1;
            } else {
                non_negative("a sample", *value)?;
                *value = value.abs();
                sum += *value;
            }
        }
        if gaps > 0 {
            bridge(&mut values);
        }
        Ok(Self { values: values.into(), sum, gaps })
    }

    /// `None` in a gap.
    pub(crate) fn get(&self, interval: usize) -> Option<f64> {
        Some(self.values[interval]).filter(|value| value.is_sign_positive())
    }

    /// In a gap it lies between the samples on either side.
    pub(crate) fn bridged(&self, interval: usize) -> f64 {
        self.values[interval].abs()
    }

    /// [`Self::bridged`] for the intervals from `first` on, and zero past the end.
    #[inline]
    pub(crate) fn block<const N: usize>(&self, first: usize) -> [f64; N] {
        let mut block = [0.0; N];
        for (rate, value) in block.iter_mut().zip(&self.values[first..]) {
            *rate = value.abs();
        }
        block
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Option<f64>> + '_ {
        (0..self.values.len()).map(|interval| self.get(interval))
    }

    pub(crate) fn gaps(&self) -> usize {
        self.gaps
    }

    /// `None` if it is all gaps.
    pub(crate) fn mean(&self) -> Option<f64> {
        let measured = self.values.len() - self.gaps;
        (measured > 0).then(|| self.sum / measured as f64)
    }
}

/// Draws a straight line across each run of NaN, and gives it a minus sign.
fn bridge(values: &mut [f64]) {
    let mut start = 0;
    while let Some(offset) = values[start..].iter().position(|value| value.is_nan()) {
        let first = start + offset;
        let length = values[first..].iter().take_while(|value| value.is_nan()).count();
        start = first + length;
        let before = first.checked_sub(1).map(|last| values[last]);
        let after = values.get(start).copied();
        let [from, to] = [before.or(after), after.or(before)].map(Option::unwrap_or_default);
        for (step, value) in (1..).zip(&mut values[first..start]) {
            *value = -(from + (to - from) * f64::from(step) / (length + 1) as f64);
        }
    }
}

/// The value that this share of `values` does not exceed, by nearest rank. It reorders them. Zero if there are none.
pub(crate) fn percentile(values: &mut [f64], percent: usize) -> f64 {
    match (values.len() * percent).div_ceil(100).checked_sub(1) {
        Some(rank) => *values.select_nth_unstable_by(rank, f64::total_cmp).1,
        None => 0.0,
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Recording<Key> {
    /// When each interval starts, in order. It is empty if there is one interval, of no known time.
    times: Vec<Time>,
    tracks: BTreeMap<Key, Arc<Samples>>,
    /// The intervals that count, in order. There is at least one.
    whole: Vec<usize>,
    fullest: usize,
    /// The usual seconds from one interval to the next.
    step: i64,
}

pub(crate) type TrafficSeries = Recording<Pair>;

impl<Key: Copy + Ord> Recording<Key> {
    pub(crate) fn new(times: Vec<Time>, tracks: BTreeMap<Key, Arc<Samples>>) -> Result<Self, EditError> {
        let intervals = times.len().max(1);
        Self::check_size(intervals, tracks.len())?;
        if !times.is_sorted_by(|earlier, later| earlier < later) {
            return Err(EditError::TimesOutOfOrder);
        }
        if let Some(track) = tracks.values().find(|track| track.values.len() != intervals) {
            return Err(EditError::SampleCount { samples: track.values.len(), intervals });
        }
        let mut steps: Vec<i64> = times.windows(2).map(|two| two[1].0 - two[0].0).collect();
        steps.sort_unstable();
        let step = steps.get(steps.len().saturating_sub(1) / 2).copied().unwrap_or(HOUR);
        let whole = whole_intervals(intervals, &tracks);
        Ok(Self { fullest: fullest(intervals, &whole, &tracks), whole, times, tracks, step })
    }

    pub(crate) fn check_size(intervals: usize, tracks: usize) -> Result<(), EditError> {
        let fits = intervals <= limits::INTERVALS && tracks <= limits::DEMANDS;
        Self::check_samples(if fits { intervals * tracks } else { usize::MAX })
    }

    #[inline]
    pub(crate) fn check_samples(samples: usize) -> Result<(), EditError> {
        if samples <= limits::SAMPLES { Ok(()) } else { Err(EditError::TooManySamples) }
    }

    pub(crate) fn times(&self) -> &[Time] {
        &self.times
    }

    pub(crate) fn intervals(&self) -> usize {
        self.times.len().max(1)
    }

    pub(crate) fn tracks(&self) -> &BTreeMap<Key, Arc<Samples>> {
        &self.tracks
    }

    /// The intervals in which few samples are missing. The others are gaps.
    pub(crate) fn whole(&self) -> &[usize] {
        &self.whole
    }

    /// When the interval starts that has this place among the whole ones.
    pub(crate) fn start_of_whole(&self, place: usize) -> Time {
        self.times[self.whole[place]]
    }

    /// The whole interval in which the tracks add up to most.
    pub(crate) fn fullest(&self) -> usize {
        self.fullest
    }

    pub(crate) fn step(&self) -> i64 {
        self.step
    }

    /// Whether an interval is missing between two that start at these times.
    pub(crate) fn has_gap_between(&self, earlier: Time, later: Time) -> bool {
        2 * (later.0 - earlier.0) > 3 * self.step
    }

    /// The interval in which `time` lies, even if it is not whole.
    pub(crate) fn interval_at(&self, time: Time) -> Option<usize> {
        let interval = self.times.partition_point(|start| *start <= time).checked_sub(1)?;
        (time.0 - self.times[interval].0 < self.step).then_some(interval)
    }

    /// The whole interval that starts nearest to `time`.
    pub(crate) fn nearest(&self, time: Time) -> Option<Time> {
        let starts = self.whole.iter().filter_map(|interval| self.times.get(*interval));
        starts.min_by_key(|start| start.0.abs_diff(time.0)).copied()
    }

    /// Without the tracks that get no new key. `None` if none is left.
    pub(crate) fn rekeyed<New: Copy + Ord>(&self, new_key: impl Fn(Key) -> Option<New>) -> Option<Recording<New>> {
        let tracks = self.tracks.iter().filter_map(|(key, track)| Some((new_key(*key)?, Arc::clone(track))));
        Recording::new(self.times.clone(), tracks.collect()).ok().filter(|kept| !kept.tracks.is_empty())
    }
}

fn whole_intervals<Key>(intervals: usize, tracks: &BTreeMap<Key, Arc<Samples>>) -> Vec<usize> {
    let mut missing = vec![0.0; intervals];
    for track in tracks.values().filter(|track| track.gaps > 0) {
        for (missing, sample) in missing.iter_mut().zip(track.iter()) {
            *missing += if sample.is_none() { track.sum } else { 0.0 };
        }
    }
    let all: f64 = tracks.values().map(|track| track.sum).sum();
    let allowed = missing.iter().copied().fold(f64::INFINITY, f64::min).max(MOST_BRIDGED * all);
    (0..intervals).filter(|interval| missing[*interval] <= allowed).collect()
}

fn fullest<Key>(intervals: usize, whole: &[usize], tracks: &BTreeMap<Key, Arc<Samples>>) -> usize {
    let mut totals = vec![0.0; intervals];
    for track in tracks.values() {
        for (total, value) in totals.iter_mut().zip(&track.values) {
            *total += value.abs();
        }
    }
    whole.iter().copied().max_by(|a, b| totals[*a].total_cmp(&totals[*b])).unwrap_or(0)
}

impl TrafficSeries {
    pub(crate) fn matrix(&self, interval: usize) -> Traffic {
        self.matrix_of(|track| track.bridged(interval))
    }

    /// With each demand times its own factor. The same intervals count.
    pub(crate) fn scaled(&self, factor: impl Fn(Pair) -> f64) -> Self {
        let scale = |(pair, track): (&Pair, &Arc<Samples>)| {
            let factor = factor(*pair);
            let values = track.values.iter().map(|value| value * factor).collect();
            (*pair, Arc::new(Samples { values, sum: track.sum * factor, gaps: track.gaps }))
        };
        let tracks = self.tracks.iter().map(scale).collect();
        Self {
            fullest: fullest(self.intervals(), &self.whole, &tracks),
            tracks,
            times: self.times.clone(),
            whole: self.whole.clone(),
            step: self.step,
        }
    }

    /// Each demand's own, over the samples that it has.
    pub(crate) fn percentile_matrix(&self, percent: usize) -> Traffic {
        self.matrix_of(|track| percentile(&mut track.iter().flatten().collect::<Vec<_>>(), percent))
    }

    pub(crate) fn matrix_of(&self, rate: impl Fn(&Samples) -> f64) -> Traffic {
        Traffic::from_demands(self.tracks.iter().map(|(pair, track)| (*pair, BitRate(rate(track)))))
    }
}
