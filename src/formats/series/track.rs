//! One track's samples as they were read, and how they are put into intervals.

use super::LabelId;
use super::clock::Clock;
use crate::units::{Time, Zone, plural};
use std::collections::{BTreeSet, HashMap};

/// What it means if a track has several samples in most intervals.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TrackParts {
    /// They are classes or prefixes, and add up.
    Demands,
    /// Several files have that time, and the last counts.
    Files,
    /// They are the ports of one bundle. They add up, but only if none is missing.
    Ports,
    /// The same, each as a share of the whole bundle's capacity.
    Shares,
}

#[derive(Default)]
pub(super) struct GatheredTrack {
    labels: Vec<LabelId>,
    /// NaN for an empty cell.
    rates: Vec<f64>,
}

/// What was done with samples that share an interval.
#[derive(Default)]
pub(super) struct Repeats {
    tracks_in_parts: usize,
    replaced_at: BTreeSet<Time>,
}

impl TrackParts {
    pub(super) fn noun(self) -> &'static str {
        if matches!(self, Self::Demands | Self::Files) { "demand" } else { "counter" }
    }
}

impl Repeats {
    pub(super) fn warnings(&self, parts: TrackParts, zone: Zone) -> impl Iterator<Item = String> + use<> {
        let joined = (self.tracks_in_parts > 0).then(|| {
            let tracks = plural(self.tracks_in_parts, parts.noun());
            let how = if parts == TrackParts::Shares { "averaged" } else { "added up" };
            format!("For {tracks} there are several rows at a time, which were {how} as its parts.")
        });
        let replaced = self.replaced_at.first().map(|first| {
            let times = plural(self.replaced_at.len(), "time");
            let first = zone.show(*first);
            format!("Samples repeat at {times}, from {first} on. They were not added up: the last was taken.")
        });
        joined.into_iter().chain(replaced)
    }
}

/// The lower median of the lengths of the runs of equal items.
fn usual_run<T>(sorted: &[T], are_equal: impl FnMut(&T, &T) -> bool) -> usize {
    let mut lengths: Vec<usize> = sorted.chunk_by(are_equal).map(<[T]>::len).collect();
    lengths.sort_unstable();
    lengths.get(lengths.len().saturating_sub(1) / 2).copied().unwrap_or(1)
}

impl GatheredTrack {
    #[inline]
    pub(super) fn push(&mut self, label: LabelId, rate: Option<f64>) {
        self.labels.push(label);
        self.rates.push(rate.unwrap_or(f64::NAN));
    }

    pub(super) fn len(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (LabelId, Option<f64>)> + '_ {
        self.labels.iter().zip(&self.rates).map(|(label, rate)| (*label, Some(*rate).filter(|rate| !rate.is_nan())))
    }

    pub(super) fn has_two_labels(&self) -> bool {
        self.labels.iter().any(|label| *label != self.labels[0])
    }

    pub(super) fn relabel(&mut self, label: LabelId) {
        self.labels.fill(label);
    }

    /// Those that it has at least twice as often as others.
    pub(super) fn doubled_labels(&self) -> Vec<LabelId> {
        let mut labels = self.labels.clone();
        labels.sort_by_key(|label| label.0);
        let runs = || labels.chunk_by(LabelId::eq);
        let fewest = runs().map(<[LabelId]>::len).min().unwrap_or(1);
        runs().filter(|run| run.len() >= 2 * fewest).map(|run| run[0]).collect()
    }

    /// In order of time, and of the file within one time.
    pub(super) fn timed(&self, clock: &Clock) -> Vec<(Time, f64)> {
        let mut ambiguous: HashMap<u32, Vec<usize>> = HashMap::new();
        let mut timed = Vec::with_capacity(self.len());
        for (place, (&label, &rate)) in self.labels.iter().zip(&self.rates).enumerate() {
            if clock.is_ambiguous(label) {
                ambiguous.entry(label.0).or_default().push(place);
            }
            timed.push((clock.time(label, 0, 1), rate));
        }
        for (label, places) in ambiguous {
            for (nth, place) in places.iter().enumerate() {
                timed[*place].0 = clock.time(LabelId(label), nth, places.len());
            }
        }
        timed.sort_by_key(|(time, _)| *time);
        if let (Some(round), Some(&(first, _))) = (clock.round, timed.first()) {
            // A poller keeps its place in the round, and may be a little early for it.
            let first_round = (first.0 + round / 10).div_euclid(round);
            for (time, _) in &mut timed {
                time.0 = round * (first_round + (time.0 - first.0 + round / 2) / round);
            }
        }
        timed
    }

    /// Its rate at each of `times`. Where it has no row that is `absent`, and where its cell is empty NaN.
    pub(super) fn laid_out(
        &self,
        clock: &Clock,
        times: &[Time],
        parts: TrackParts,
        absent: f64,
        repeats: &mut Repeats,
    ) -> Vec<f64> {
        let timed = self.timed(clock);
        let are_together = |a: &(Time, f64), b: &(Time, f64)| a.0 == b.0;
        let usual = if parts == TrackParts::Files { 1 } else { usual_run(&timed, are_together) };
        repeats.tracks_in_parts += usize::from(usual > 1);

        let mut rates = vec![absent; times.len()];
        let mut interval = 0;
        for together in timed.chunk_by(are_together) {
            let time = together[0].0;
            interval += times[interval..].iter().take_while(|earlier| **earlier < time).count();
            if times.get(interval) != Some(&time) {
                continue;
            }
            // Exports that overlap give an interval twice.
            let is_repeat =
                together.len() > usual && (usual == 1 || parts != TrackParts::Demands || together.len() == 2 * usual);
            let taken = if is_repeat { &together[together.len() - usual..] } else { together };
            if is_repeat {
                repeats.replaced_at.insert(time);
            }
            let sum: f64 = taken.iter().map(|(_, rate)| rate).sum();
            rates[interval] = match parts {
                TrackParts::Ports if taken.len() < usual => f64::NAN,
                TrackParts::Demands | TrackParts::Files | TrackParts::Ports => sum,
                TrackParts::Shares => sum / taken.len() as f64,
            };
        }
        rates
    }
}
