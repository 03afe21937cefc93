//! What the written times of one table mean.

use super::track::GatheredTrack;
use super::{LabelId, SeriesError};
use crate::formats::{Conventions, Error};
use crate::plan::{Counters, EditError};
use crate::units::{DAY, DateOrder, HOUR, MINUTE, Time, WrittenTime, Zone, span};
use jiff::civil::DateTime;
use std::collections::BTreeSet;

/// One zone for each moment at which many people's clocks go back.
const ZONES_THAT_CHANGE: [&str; 6] =
    ["Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "Australia/Sydney", "Pacific/Auckland"];
/// At which pollers run.
const USUAL_STEPS: [i64; 12] =
    [5, 10, 15, 30, MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, DAY];

pub(super) struct TimeLabel {
    pub(super) text: String,
    /// On which it first stands.
    pub(super) line: usize,
}

pub(super) struct Clock {
    /// By label: the first time that it may mean, and the last. They differ in the hour that repeats.
    meanings: Vec<[Time; 2]>,
    is_newest_first: bool,
    /// The seconds between rounds of polling, if each track has times of its own within a round.
    pub(super) round: Option<i64>,
    pub(super) zone: Zone,
}

impl Clock {
    pub(super) fn undated() -> Self {
        Self { meanings: vec![[Time(0); 2]], is_newest_first: false, round: None, zone: Zone::UTC }
    }

    pub(super) fn of(
        labels: &[TimeLabel],
        tracks: &[&GatheredTrack],
        conventions: Conventions,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let parse =
            |label: &TimeLabel| WrittenTime::parse(&label.text).ok_or_else(|| refusal(label, SeriesError::NotATime));
        let written: Vec<WrittenTime> = labels.iter().map(parse).collect::<Result<_, _>>()?;
        let shown = on_the_clock(labels, &written, conventions.dates)?;
        if let Some(place) = written.iter().position(|time| time.is_day_number) {
            let text = &labels[place].text;
            warnings.push(format!("The times were read as a spreadsheet's days, so that {text} is {}.", shown[place]));
        }
        let stated = written.iter().find_map(|time| time.zone);
        let zone = match (conventions.zone, stated, written.iter().position(|time| time.zone.is_none())) {
            (Some(zone), ..) | (None, Some(zone), None) => zone,
            (None, Some(_), Some(bare)) => return Err(refusal(&labels[bare], SeriesError::LacksZone)),
            (None, None, _) => guess_zone(&shown, tracks, warnings),
        };
        let mut meanings = Vec::with_capacity(labels.len());
        for ((label, time), shown) in labels.iter().zip(&written).zip(shown) {
            let zone = time.zone.unwrap_or(zone);
            meanings.push(
                zone.times_of(shown).ok_or_else(|| refusal(label, |text| SeriesError::SkippedTime { text, zone }))?,
            );
        }
        let is_newest_first = meanings.first() > meanings.last();
        let mut clock = Self { meanings, is_newest_first, round: None, zone };
        clock.round = clock.polling_round(tracks);
        if let Some(round) = clock.round.map(span) {
            warnings
                .push(format!("The samples were not all taken at once, so they were put into intervals of {round}."));
        }
        Ok(clock)
    }

    /// Of a track's samples under one label, the `nth` of `all`. In the hour that repeats, the first half are earlier.
    pub(super) fn time(&self, label: LabelId, nth: usize, all: usize) -> Time {
        let is_later = all > 1 && (2 * nth >= all) != self.is_newest_first;
        self.meanings[label.0 as usize][usize::from(is_later)]
    }

    pub(super) fn is_ambiguous(&self, label: LabelId) -> bool {
        let [first, last] = self.meanings[label.0 as usize];
        first != last
    }

    /// Those at which some track has a sample, in order.
    pub(super) fn times(&self, tracks: &[&GatheredTrack]) -> Result<Vec<Time>, EditError> {
        let mut times: Vec<Time> = Vec::new();
        for track in tracks {
            let mut own: Vec<Time> =
                track.timed(self).iter().filter(|sample| !sample.1.is_nan()).map(|sample| sample.0).collect();
            if own != times {
                times.append(&mut own);
                // This sort merges two runs in one pass.
                times.sort();
                times.dedup();
                Counters::check_size(times.len(), tracks.len())?;
            }
        }
        Ok(times)
    }

    /// `None` if the tracks mostly share their times.
    fn polling_round(&self, tracks: &[&GatheredTrack]) -> Option<i64> {
        let longest = tracks.iter().max_by_key(|track| track.len())?.timed(self);
        let mut steps: Vec<i64> =
            longest.windows(2).map(|two| two[1].0.0 - two[0].0.0).filter(|step| *step > 0).collect();
        steps.sort_unstable();
        let step = *steps.get(steps.len() / 2)?;
        let all: Vec<i64> = BTreeSet::from_iter(self.meanings.iter().map(|[first, _]| first.0)).into_iter().collect();
        // The times that follow another by half a step or less.
        let crowded = all.windows(2).filter(|two| 2 * (two[1] - two[0]) <= step).count();
        // In a sparse table no track has every time, but then the times still lie on a grid of their own.
        let is_grid = all.len() > 2 && all.windows(2).all(|two| (two[1] - two[0]) % (5 * MINUTE) == 0);
        let usual = USUAL_STEPS.into_iter().find(|usual| 10 * (step - usual).abs() <= *usual);
        let is_staggered = 4 * crowded > steps.len();
        let one_track_has_all = all.len() <= steps.len() + 1;
        (is_staggered && !one_track_has_all && !is_grid).then(|| usual.unwrap_or(step))
    }
}

fn refusal(label: &TimeLabel, cause: impl FnOnce(String) -> SeriesError) -> Error {
    Error::at(label.line, cause(label.text.clone()))
}

/// By the order of day and month that the user gave, or the only one under which all are dates.
fn on_the_clock(
    labels: &[TimeLabel],
    written: &[WrittenTime],
    given: Option<DateOrder>,
) -> Result<Vec<DateTime>, Error> {
    let in_order = |order: DateOrder| -> Result<Vec<DateTime>, usize> {
        written.iter().enumerate().map(|(place, time)| time.shown(order).ok_or(place)).collect()
    };
    let other_order = |place: usize| refusal(&labels[place], SeriesError::OtherOrder);
    if let Some(order) = given {
        return in_order(order).map_err(other_order);
    }
    match [DateOrder::DayFirst, DateOrder::MonthFirst].map(in_order) {
        [Ok(one), Ok(other)] => match one.iter().zip(&other).position(|(one, other)| one != other) {
            Some(place) => Err(refusal(&labels[place], SeriesError::DoubtfulOrder)),
            None => Ok(one),
        },
        [Ok(only), Err(_)] | [Err(_), Ok(only)] => Ok(only),
        [Err(one), Err(other)] => Err(other_order(one.max(other))),
    }
}

/// UTC, unless an hour comes twice just when the clocks go back somewhere.
fn guess_zone(shown: &[DateTime], tracks: &[&GatheredTrack], warnings: &mut Vec<String>) -> Zone {
    const CURE: &str = "To name it, give --time-zone, or use the preview.";
    let doubled: BTreeSet<u32> = tracks.iter().flat_map(|track| track.doubled_labels()).map(|label| label.0).collect();
    let explains = |zone: &Zone| {
        let repeats = |label: &u32| zone.times_of(shown[*label as usize]).is_some_and(|[first, last]| first != last);
        doubled.iter().any(repeats) && shown.iter().all(|time| zone.times_of(*time).is_some())
    };
    match ZONES_THAT_CHANGE.into_iter().map(Zone::Named).find(explains) {
        Some(zone) => {
            warnings.push(format!(
                "The times name no zone, and an hour comes twice as it does in {zone} when the clocks go back. So they \
                 were read in that zone, and the two hours kept apart. {CURE}"
            ));
            zone
        }
        None => {
            warnings.push(format!("The times name no zone, so they were read as UTC. {CURE}"));
            Zone::UTC
        }
    }
}
