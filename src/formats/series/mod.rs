//! Samples with their times, in any order and from any reader, to a recording.
//!
//! The [`Recorder`] only gathers them. What the times mean is settled once all are known: `clock` finds the order of
//! day and month and the zone, and `track` puts each track's samples into intervals.

mod clock;
mod error;
mod track;

pub(super) use error::SeriesError;
pub(crate) use track::TrackParts;

use super::{Conventions, Draft, Error, examples_of};
use crate::plan::{
    Counter, CounterPlace, Counters, EditError, MOST_BRIDGED, MeasurementEdit, Pair, Samples, TrafficSeries,
};
use crate::units::{BitRate, Time, WrittenTime, Zone, count, percent, plural, span};
use clock::{Clock, TimeLabel};
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use track::{GatheredTrack, Repeats};

/// A time as it is written, by its place among the recorder's.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct LabelId(u32);

/// Tracks count from 0 in the order in which they first appear.
#[derive(Clone, Copy)]
pub(crate) struct TrackId(pub(super) usize);

/// A demand is recorded as the counter of a link between its ends would be.
#[derive(Default)]
pub(crate) struct Recorder {
    labels: Vec<TimeLabel>,
    by_text: HashMap<String, LabelId>,
    last_label: Option<LabelId>,
    tracks: Vec<(Counter, GatheredTrack)>,
    by_counter: HashMap<Counter, TrackId>,
    samples: usize,
    /// Each has its own traffic whole, so two that overlap do not add up.
    is_of_several_files: bool,
}

/// With the zone that its times are best shown in.
struct Recorded {
    recording: Counters,
    zone: Zone,
}

impl Recorder {
    pub(crate) fn of_several_files() -> Self {
        Self { is_of_several_files: true, ..Self::default() }
    }

    pub(crate) fn label(&mut self, text: &str, line: usize) -> LabelId {
        // Most tables are in order of time.
        let last = self.last_label.filter(|last| self.labels[last.0 as usize].text == text);
        let id = last.or_else(|| self.by_text.get(text).copied()).unwrap_or_else(|| {
            let id = LabelId(self.labels.len() as u32);
            self.labels.push(TimeLabel { text: text.to_owned(), line });
            self.by_text.insert(text.to_owned(), id);
            id
        });
        *self.last_label.insert(id)
    }

    pub(crate) fn track(&mut self, counter: Counter) -> TrackId {
        *self.by_counter.entry(counter).or_insert_with(|| {
            self.tracks.push((counter, GatheredTrack::default()));
            TrackId(self.tracks.len() - 1)
        })
    }

    pub(crate) fn demand(&mut self, pair: Pair) -> TrackId {
        self.track(Counter { place: CounterPlace::Link(pair), is_at_far_end: false })
    }

    /// `None` is a cell that was left empty.
    #[inline]
    pub(crate) fn push(&mut self, track: TrackId, label: LabelId, rate: Option<f64>) -> Result<(), EditError> {
        self.samples += 1;
        Counters::check_samples(self.samples)?;
        self.tracks[track.0].1.push(label, rate);
        Ok(())
    }

    fn is_over_time(&self) -> bool {
        self.tracks.iter().any(|(_, track)| track.has_two_labels())
    }

    fn has_dates(&self) -> bool {
        self.labels.iter().any(|label| WrittenTime::parse(&label.text).is_some())
    }

    /// Gives the draft a series or, if the samples make none, a matrix.
    pub(crate) fn into_traffic(mut self, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
        if !self.is_over_time() || !self.has_dates() {
            draft.time = self.labels.first().map(|label| label.text.clone());
            let demands = self.one_matrix(&mut draft.warnings);
            return draft.set_traffic(demands).map_err(Error::new);
        }
        let is_local = |counter: &Counter| matches!(counter.place, CounterPlace::Link(pair) if pair.from == pair.to);
        let local = self.tracks.extract_if(.., |(counter, _)| is_local(counter)).count();
        if local > 0 {
            draft
                .warnings
                .push(format!("Left out {} from a site to itself, which use no link.", plural(local, "demand")));
        }
        let parts = if self.is_of_several_files { TrackParts::Files } else { TrackParts::Demands };
        let Recorded { recording, zone } = self.finish(conventions, parts, &mut draft.warnings)?;
        let has_traffic = |counter: &Counter| recording.tracks()[counter].mean().is_some_and(|mean| mean > 0.0);
        let series = recording.rekeyed(|counter| counter.place.pair().filter(|_| has_traffic(&counter)));
        let series = series.ok_or_else(|| Error::new(SeriesError::NoSamples))?;
        draft.warnings.extend(gaps_in(&series, zone));
        draft.set_series(Arc::new(series), zone).map_err(Error::new)
    }

    pub(super) fn into_counters(
        mut self,
        conventions: Conventions,
        parts: TrackParts,
        draft: &mut Draft,
    ) -> Result<(), Error> {
        if !self.is_over_time() {
            // One round of polling takes a while.
            if self.labels.len() > 1 {
                draft.warnings.push("No counter was read at two times, so all were taken as of the first time.".into());
            }
            self.labels.truncate(1);
            for (_, track) in &mut self.tracks {
                track.relabel(LabelId(0));
            }
        }
        let conventions = Conventions { absent_is_zero: false, ..conventions };
        let Recorded { recording, zone } = self.finish(conventions, parts, &mut draft.warnings)?;
        if draft.plan.series().is_none() {
            draft.plan.apply(MeasurementEdit::SetZone(zone).into()).map_err(Error::new)?;
        }
        draft.plan.apply(MeasurementEdit::SetCounters(Some(Arc::new(recording))).into()).map_err(Error::new)
    }

    /// Samples at times that are no dates, such as "hour 7", do not add up either.
    fn one_matrix(&self, warnings: &mut Vec<String>) -> Vec<(Pair, BitRate)> {
        let all = || {
            let demands = self.tracks.iter().filter_map(|(counter, track)| Some((counter.place.pair()?, track)));
            demands.flat_map(|(pair, track)| track.iter().map(move |(label, rate)| (pair, label, rate)))
        };
        let mut totals = vec![0.0; self.labels.len()];
        for (_, label, rate) in all() {
            totals[label.0 as usize] += rate.unwrap_or(0.0);
        }
        let busiest = (0..totals.len()).rev().max_by(|a, b| totals[*a].total_cmp(&totals[*b]));
        let busiest = busiest.filter(|_| self.is_over_time());
        if let Some(busiest) = busiest {
            warnings.push(format!(
                "The traffic has samples at {} without dates, which make no series and do not add up. Took the one \
                 with the most traffic in all: {}.",
                plural(totals.len(), "time"),
                self.labels[busiest].text
            ));
        } else if totals.len() > 1 {
            warnings.push("No pair has traffic at two times, so the times were not used.".into());
        }
        let taken = || all().filter(|(_, label, _)| busiest.is_none_or(|busiest| label.0 as usize == busiest));
        let empty = taken().filter(|(.., rate)| rate.is_none()).count();
        if empty > 0 {
            warnings.push(format!("Read {} as zero.", plural(empty, "empty or unknown rate")));
        }
        taken().filter_map(|(pair, _, rate)| Some((pair, BitRate(rate?)))).collect()
    }

    fn finish(
        self,
        conventions: Conventions,
        parts: TrackParts,
        warnings: &mut Vec<String>,
    ) -> Result<Recorded, Error> {
        let is_dated = self.is_over_time() || self.has_dates();
        let gathered: Vec<&GatheredTrack> = self.tracks.iter().map(|(_, track)| track).collect();
        let clock =
            if is_dated { Clock::of(&self.labels, &gathered, conventions, warnings)? } else { Clock::undated() };
        let times = clock.times(&gathered).map_err(Error::new)?;
        Counters::check_size(times.len(), self.tracks.len()).map_err(Error::new)?;

        let absent = if conventions.absent_is_zero { 0.0 } else { f64::NAN };
        let given = self.tracks.len();
        let mut repeats = Repeats::default();
        let mut tracks = BTreeMap::new();
        // Each is freed as soon as it has been laid out.
        for (counter, track) in self.tracks {
            let rates = track.laid_out(&clock, &times, parts, absent, &mut repeats);
            let samples = Samples::new(rates).map_err(Error::new)?;
            if samples.mean().is_some() {
                tracks.insert(counter, Arc::new(samples));
            }
        }
        if tracks.is_empty() {
            return Err(Error::new(SeriesError::NoSamples));
        }
        let empty = given - tracks.len();
        warnings.extend((empty > 0).then(|| format!("Left out {} without any sample.", plural(empty, parts.noun()))));
        warnings.extend(repeats.warnings(parts, clock.zone));
        let recording = Counters::new(if is_dated { times } else { Vec::new() }, tracks).map_err(Error::new)?;
        Ok(Recorded { recording, zone: clock.zone })
    }
}

/// What a reader of the series should know of its gaps.
fn gaps_in(series: &TrafficSeries, zone: Zone) -> Vec<String> {
    let mut warnings = Vec::new();
    let missing: usize = series.tracks().values().map(|track| track.gaps()).sum();
    if missing > 0 {
        let left_out = series.intervals() - series.whole().len();
        warnings.push(format!(
            "The series lacks {}, and a gap is not taken as zero. An interval that lacks more than {} of the traffic is \
             left out ({} of {}); in the others, the samples on either side bridge the gap. If a missing row means no \
             traffic, give --absent zero, or use the preview.",
            plural(missing, "sample"),
            percent(MOST_BRIDGED),
            count(left_out),
            count(series.intervals())
        ));
    }
    let gaps = series.times().windows(2).filter(|two| series.has_gap_between(two[0], two[1]));
    let gaps: Vec<String> = gaps.map(|two| zone.show(Time(two[0].0 + series.step()))).collect();
    if !gaps.is_empty() {
        let number = plural(gaps.len(), "gap");
        let step = span(series.step());
        warnings
            .push(format!("The series has an interval every {step}, but for {number}, from {}.", examples_of(gaps)));
    }
    warnings
}
