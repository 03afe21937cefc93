//! Points in time, the zones in which people read them, and spans of hours.

use super::{Decimal, UnitError, parse_number, plain, split_unit};
use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{Timestamp, ZonedDateTime};
use std::fmt;
use std::sync::LazyLock;

pub(crate) const MINUTE: i64 = 60;
pub(crate) const HOUR: i64 = 60 * MINUTE;
pub(crate) const DAY: i64 = 24 * HOUR;
pub(crate) const WEEK: i64 = 7 * DAY;

/// Those of the time zone database that is built in, so that a plan reads alike on every machine.
static ZONE_NAMES: LazyLock<Vec<String>> =
    LazyLock::new(|| jiff::tz::db().available().map(|name| name.to_string()).collect());

/// Seconds since 1970 began in UTC. It displays as RFC 3339.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Time(pub(crate) i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zone {
    /// Seconds ahead of UTC.
    Fixed(i32),
    /// Such as "Europe/Berlin", with its changes of the clocks.
    Named(&'static str),
}

impl Time {
    fn timestamp(self) -> Timestamp {
        Timestamp::from_second(self.0).unwrap_or_default()
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.timestamp().fmt(f)
    }
}

impl Default for Zone {
    fn default() -> Self {
        Self::UTC
    }
}

impl Zone {
    pub(crate) const UTC: Self = Self::Fixed(0);

    /// "Europe/Berlin", "UTC", "UTC+2" or "+05:30".
    pub(crate) fn parse(text: &str) -> Result<Self, UnitError> {
        let text = text.trim();
        let named = || ZONE_NAMES.iter().find(|name| name.eq_ignore_ascii_case(&text.replace(' ', "_")));
        let zone = offset_in(&text.to_lowercase()).map(Self::Fixed).or_else(|| named().map(|name| Self::Named(name)));
        zone.ok_or_else(|| UnitError::NotAZone(text.to_owned()))
    }

    fn rules(self) -> TimeZone {
        match self {
            Self::Fixed(seconds) => TimeZone::fixed(Offset::from_seconds(seconds).unwrap_or(Offset::UTC)),
            Self::Named(name) => TimeZone::get(name).unwrap_or(TimeZone::UTC),
        }
    }

    fn clock(self, time: Time) -> ZonedDateTime {
        time.timestamp().to_zoned_datetime(self.rules())
    }

    /// The first and the last time at which its clocks show this. They differ in the hour that repeats. `None` in the
    /// hour that is skipped.
    pub(crate) fn times_of(self, shown: DateTime) -> Option<[Time; 2]> {
        let offsets = match self.rules().to_ambiguous_timestamp(shown).offset() {
            AmbiguousOffset::Unambiguous { offset } => [offset; 2],
            AmbiguousOffset::Fold { before, after } => [before, after],
            AmbiguousOffset::Gap { .. } => return None,
        };
        let [first, last] = offsets.map(|offset| Some(Time(offset.to_timestamp(shown).ok()?.as_second())));
        Some([first?, last?])
    }

    /// By its clocks, since a Monday's midnight long ago.
    pub(crate) fn seconds_since_a_monday(self, time: Time) -> i64 {
        // 1970 began on a Thursday.
        time.0 + i64::from(self.clock(time).offset().seconds()) + 3 * DAY
    }

    /// By a pattern of `strftime`.
    pub(crate) fn format(self, time: Time, pattern: &str) -> String {
        self.clock(time).strftime(pattern).to_string()
    }

    /// "Tue 2004-03-02 01:35 UTC".
    pub(crate) fn show(self, time: Time) -> String {
        let clock = if time.0 % MINUTE == 0 { "%a %F %H:%M" } else { "%a %F %T" };
        match self {
            Self::Fixed(_) => format!("{} {self}", self.format(time, clock)),
            Self::Named(_) => self.format(time, &format!("{clock} %Z")),
        }
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Fixed(0) => f.write_str("UTC"),
            Self::Fixed(seconds) => {
                let sign = if seconds < 0 { '-' } else { '+' };
                let minutes = seconds.abs() / 60;
                write!(f, "UTC{sign}{:02}:{:02}", minutes / 60, minutes % 60)
            }
            Self::Named(name) => f.write_str(name),
        }
    }
}

/// The seconds ahead of UTC that "z", "utc", "gmt+1", "+0530" or "-08:00" says.
pub(super) fn offset_in(lower_case: &str) -> Option<i32> {
    let after_name = ["utc", "gmt", "z"].iter().find_map(|name| lower_case.strip_prefix(name));
    if after_name == Some("") {
        return Some(0);
    }
    let signed = after_name.unwrap_or(lower_case);
    let digits = signed.strip_prefix(['+', '-'])?;
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    let hours = hours.parse::<u8>().ok().filter(|hours| *hours <= 14)?;
    let minutes = minutes.parse::<u8>().ok().filter(|minutes| *minutes < 60)?;
    let seconds = 3600 * i32::from(hours) + 60 * i32::from(minutes);
    Some(if signed.starts_with('-') { -seconds } else { seconds })
}

/// "5 min", "2.5 h" or "7 days".
pub(crate) fn span(seconds: i64) -> String {
    let (length, unit) = match seconds {
        _ if seconds >= 2 * DAY => (DAY, "days"),
        HOUR.. => (HOUR, "h"),
        MINUTE.. => (MINUTE, "min"),
        _ => (1, "s"),
    };
    format!("{} {unit}", plain(seconds as f64 / length as f64, 3))
}

/// The seconds in "90 min", "2 h" or "1 day". A bare number is hours.
pub(crate) fn parse_span(text: &str) -> Result<i64, UnitError> {
    let (digits, unit) = split_unit(text);
    let length = match unit.to_lowercase().as_str() {
        "s" => Some(1),
        "m" | "min" | "minute" | "minutes" => Some(MINUTE),
        "" | "h" | "hour" | "hours" => Some(HOUR),
        "d" | "day" | "days" => Some(DAY),
        _ => None,
    };
    let seconds = parse_number(digits, Decimal::Guess).zip(length).map(|(count, length)| count * length as f64);
    let not_one = || UnitError::NotAQuantity { text: text.trim().to_owned(), hint: "a duration such as 2 h or 90 min" };
    seconds.map(|seconds| seconds.round() as i64).ok_or_else(not_one)
}
