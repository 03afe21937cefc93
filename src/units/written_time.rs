//! Times as people and monitoring systems write them.
//!
//! One text may leave open which number is the day, and in which zone it is. Both are settled for a whole table, so
//! this keeps them open.

use super::time::{DAY, HOUR, MINUTE, offset_in};
use super::{Time, Zone};
use jiff::civil::{Date, DateTime, date};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};
use std::ops::Range;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// With their hours ahead of UTC.
const ABBREVIATIONS: [(&str, i32); 18] = [
    ("wet", 0),
    ("west", 1),
    ("bst", 1),
    ("cet", 1),
    ("cest", 2),
    ("eet", 2),
    ("eest", 3),
    ("msk", 3),
    ("jst", 9),
    ("aest", 10),
    ("aedt", 11),
    ("est", -5),
    ("edt", -4),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];
/// Each stands for zones that are far apart, so it says nothing.
const DOUBTFUL_ABBREVIATIONS: [&str; 2] = ["cst", "ist"];
/// From 1973 to 2096.
const EPOCH_SECONDS: Range<f64> = 1e8..4e9;
/// A spreadsheet's numbers for the days from 1970 to 2099.
const SPREADSHEET_DAYS: Range<f64> = 25_569.0..73_051.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WrittenTime {
    year: i16,
    /// The day and the month, as they stand.
    numbers: [i8; 2],
    /// `None` if the form does not tell.
    order: Option<DateOrder>,
    /// Since midnight. `None` for a date alone.
    clock: Option<i64>,
    pub(crate) zone: Option<Zone>,
    pub(crate) is_day_number: bool,
}

impl WrittenTime {
    /// `None` unless it is a time under one order of day and month at least.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase().replace(['\u{a0}', '\u{202f}'], " ");
        // RFC 9557 names the zone after the offset, and JavaScript does so in round brackets.
        let text = text.split(['[', '(']).next()?.trim();
        let written = Self::compact(text).or_else(|| Self::of_number(text)).or_else(|| Self::in_parts(text))?;
        written.shown(DateOrder::DayFirst).or(written.shown(DateOrder::MonthFirst)).map(|_| written)
    }

    /// The first in a file's name, such as "matrix-20040301-0005" or "tm_2004-03-01T00-05", in a form that parses.
    pub(crate) fn text_in_name(name: &str) -> Option<String> {
        let numbers: Vec<&str> = name.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
        let from = |first: usize| match numbers[first].len() {
            4 | 8 | 12 | 14 => {
                let digits = numbers[first..].concat();
                // An hour may come without its minutes.
                [digits.clone(), digits + "00"].into_iter().find(|text| Self::compact(text).is_some())
            }
            10 | 13 => Self::parse(numbers[first]).map(|_| numbers[first].to_owned()),
            _ => None,
        };
        (0..numbers.len()).find_map(from)
    }

    fn of_time(time: Time) -> Option<Self> {
        let shown = Offset::UTC.to_datetime(Timestamp::from_second(time.0).ok()?);
        Some(Self { zone: Some(Zone::UTC), ..Self::on(shown.date(), Some(time.0.rem_euclid(DAY))) })
    }

    pub(crate) fn has_clock(&self) -> bool {
        self.clock.is_some()
    }

    /// What the calendar and the clock show, if it is read in this order where it has none of its own.
    pub(crate) fn shown(&self, order: DateOrder) -> Option<DateTime> {
        let [first, second] = self.numbers;
        let date = match self.order.unwrap_or(order) {
            DateOrder::DayFirst => Date::new(self.year, second, first),
            DateOrder::MonthFirst => Date::new(self.year, first, second),
        };
        DateTime::from(date.ok()?).checked_add(SignedDuration::from_secs(self.clock.unwrap_or(0))).ok()
    }

    /// With this order of day and month, if it has none of its own.
    pub(crate) fn in_order(self, order: Option<DateOrder>) -> Self {
        Self { order: self.order.or(order), ..self }
    }

    /// For a time that stands by itself. `None` if its day and month are in doubt.
    pub(crate) fn in_zone(&self, zone: Zone) -> Option<Time> {
        let shown = match [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| self.shown(order)) {
            [Some(one), Some(other)] if one != other => return None,
            [one, other] => one.or(other)?,
        };
        Some(self.zone.unwrap_or(zone).times_of(shown)?[0])
    }

    fn on(date: Date, clock: Option<i64>) -> Self {
        let order = Some(DateOrder::MonthFirst);
        Self { year: date.year(), numbers: [date.month(), date.day()], order, clock, zone: None, is_day_number: false }
    }

    /// "20040301", "20040301-0005" or "20040301T000500Z".
    fn compact(text: &str) -> Option<Self> {
        let (day, rest) = text.split_at_checked(8).filter(|(day, _)| is_digits(day))?;
        let date = Date::new(day[..4].parse().ok()?, day[4..6].parse().ok()?, day[6..].parse().ok()?).ok()?;
        let rest = rest.strip_prefix(['t', '-', '_', ' ']).unwrap_or(rest);
        let (digits, zone) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        let clock = match digits.len() {
            0 => None,
            4 | 6 => Some(seconds_of(&[&digits[..2], &digits[2..4], &digits[4..]])?),
            _ => return None,
        };
        let zone = if zone.is_empty() { None } else { Some(Zone::Fixed(offset_in(zone.trim())?)) };
        (1970..2100).contains(&date.year()).then_some(Self { zone, ..Self::on(date, clock) })
    }

    /// Seconds since 1970, or thousandths of them and so on, or a spreadsheet's day.
    fn of_number(text: &str) -> Option<Self> {
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
        if !is_digits(whole) || !is_digits(fraction) {
            return None;
        }
        let number: f64 = format!("{whole}.{fraction}").parse().ok()?;
        if !SPREADSHEET_DAYS.contains(&number) {
            let seconds = [1.0, 1e3, 1e6, 1e9].map(|ticks| number / ticks);
            return Self::of_time(Time(seconds.into_iter().find(|each| EPOCH_SECONDS.contains(each))?.round() as i64));
        }
        // Its last digit may stand for several seconds, and then a whole minute is meant.
        let seconds = number.fract() * DAY as f64;
        let on_the_minute = (seconds / 60.0).round() * 60.0;
        let rounding = 0.5 * DAY as f64 / 10_f64.powi(fraction.len() as i32);
        let clock = if (seconds - on_the_minute).abs() <= rounding { on_the_minute } else { seconds.round() };
        let day = date(1899, 12, 30).checked_add(SignedDuration::from_secs(number as i64 * DAY)).ok()?;
        Some(Self { is_day_number: true, ..Self::on(day, Some(clock as i64)) })
    }

    /// A date and perhaps a clock, which "am" or "pm", a zone and a year may follow.
    fn in_parts(text: &str) -> Option<Self> {
        let Some(colon) = text.find(':') else { return Self::of_date(text) };
        let hour_digits = text[..colon].bytes().rev().take_while(u8::is_ascii_digit).count();
        let (before, rest) = text.split_at(colon - hour_digits);
        let in_clock = |c: char| c.is_ascii_digit() || matches!(c, ':' | '.' | ',');
        let (clock, after) = rest.split_at(rest.find(|c| !in_clock(c)).unwrap_or(rest.len()));
        let whole_seconds = clock.split(['.', ',']).next()?;
        let mut seconds = seconds_of(&whole_seconds.split(':').collect::<Vec<_>>())?;

        let before_t = before.strip_suffix('t').filter(|day| day.ends_with(|c: char| c.is_ascii_digit()));
        let mut day = before_t.unwrap_or(before).replace('@', " ");
        let mut zone = None;
        for word in after.split_whitespace() {
            let abbreviated = ABBREVIATIONS.iter().find(|(name, _)| *name == word).map(|(_, hours)| 3600 * hours);
            match (word.replace('.', "").as_str(), offset_in(word).or(abbreviated)) {
                ("am", _) if seconds < 13 * HOUR => seconds %= 12 * HOUR,
                ("pm", _) if seconds < 13 * HOUR => seconds = seconds % (12 * HOUR) + 12 * HOUR,
                (_, Some(offset)) => zone = zone.or(Some(Zone::Fixed(offset))),
                _ if DOUBTFUL_ABBREVIATIONS.contains(&word) => {}
                _ if word.contains('/') && Zone::parse(word).is_ok() => zone = Zone::parse(word).ok(),
                _ => day = format!("{day} {word}"),
            }
        }
        Some(Self { clock: Some(seconds), zone, ..Self::of_date(&day)? })
    }

    /// "2004-03-01", "1.3.2004", "3/1/04", "Mon, 1 Mar 2004" or "2004-03".
    fn of_date(text: &str) -> Option<Self> {
        let begins = |name: &&str, word: &str| word.len() >= 3 && name.starts_with(word);
        let mut numbers = Vec::new();
        let mut month = None;
        for word in text.split([' ', '-', '/', '.', ',']).filter(|word| !word.is_empty()) {
            match MONTHS.iter().position(|name| begins(name, word)) {
                Some(index) if month.is_none() => month = Some(index as i8 + 1),
                _ if is_digits(word) => numbers.push(word),
                _ if word == "at" || WEEKDAYS.iter().any(|name| begins(name, word)) => {}
                _ => return None,
            }
        }
        let small = |digits: &str| digits.parse::<i8>().ok();
        let month_first = Some(DateOrder::MonthFirst);
        let (year, numbers, order) = match (month, &numbers[..]) {
            (Some(month), [year]) if year.len() == 4 => (year, [month, 1], month_first),
            (Some(month), [year, day]) if year.len() == 4 => (year, [month, small(day)?], month_first),
            (Some(month), [day, year]) => (year, [month, small(day)?], month_first),
            (None, [year, month]) if year.len() == 4 && text.contains('-') => (year, [small(month)?, 1], month_first),
            (None, [year, month, day]) if year.len() == 4 => (year, [small(month)?, small(day)?], month_first),
            // With two digits for the year, "24-03-01" may be in any of three orders.
            (None, [_, _, year]) if year.len() == 2 && text.contains('-') => return None,
            // No country puts the month first and points between.
            (None, [first, second, year]) => {
                (year, [small(first)?, small(second)?], text.contains('.').then_some(DateOrder::DayFirst))
            }
            _ => return None,
        };
        let year = match (year.len(), year.parse::<i16>().ok()?) {
            (2, year @ ..70) => 2000 + year,
            (2, year) => 1900 + year,
            (4, year @ 1900..2200) => year,
            _ => return None,
        };
        Some(Self { year, numbers, order, clock: None, zone: None, is_day_number: false })
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Of hours, minutes and perhaps seconds. A day may end at 24:00.
fn seconds_of(parts: &[&str]) -> Option<i64> {
    let [hours, minutes, rest @ ..] = parts else { return None };
    let up_to = |digits: &str, most: i64| digits.parse().ok().filter(|number| (0..=most).contains(number));
    let seconds = match rest {
        [] | [""] => 0,
        [seconds] => up_to(seconds, 60)?,
        _ => return None,
    };
    Some(up_to(hours, 24)? * HOUR + up_to(minutes, 59)? * MINUTE + seconds).filter(|all| *all <= DAY)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<String> {
        Some(WrittenTime::parse(text)?.in_zone(Zone::UTC)?.to_string())
    }

    #[test]
    fn one_time_in_many_forms() {
        let forms = "2004-03-13T13:35:00Z|2004-03-13 13:35|2004-03-13T13:35:00.000+00:00|2004-03-13T14:35+01:00|\
                     2004-03-13 08:35:00 -0500|2004/03/13 13:35:00 UTC|2004-03-13 14:35 CET|13.03.2004 13:35|\
                     13.3.04, 13:35:00|13/03/2004 13:35|3/13/2004 1:35 PM|3/13/04 1:35:00\u{202f}p.m.|\
                     13-Mar-2004 13:35|Sat, 13 Mar 2004 13:35:00 GMT|Sat Mar 13 13:35:00 UTC 2004|\
                     Mar 13, 2004 @ 13:35:00.000|March 13, 2004 at 1:35pm|20040313-1335|20040313T133500Z|200403131335|\
                     1079184900|1079184900.0|1079184900000|1079184900000000000|38059.565972222|38059,566|\
                     2004-03-13T14:35:00+01:00[Europe/Paris]|2004-03-13 19:05 Asia/Kolkata";
        for form in forms.split('|') {
            assert_eq!(read(form).as_deref(), Some("2004-03-13T13:35:00Z"), "{form}");
        }
        assert_eq!(read("3/13/2004 12:05 AM").as_deref(), Some("2004-03-13T00:05:00Z"));
        assert_eq!(read("2004-03-13 24:00").as_deref(), Some("2004-03-14T00:00:00Z"));
        assert_eq!(read("13 Oct 13:35:00 2004").as_deref(), Some("2004-10-13T13:35:00Z"));
        assert_eq!(read("Mar 2004").as_deref(), Some("2004-03-01T00:00:00Z"));
    }

    #[test]
    fn what_is_no_time_or_is_in_doubt_is_not_read() {
        for text in
            "|7|2004|10:05|Monday|1.0791E+09|2004-02-30|13/13/2004|2004-03-13 25:00|10.0.0.1|é:é|04-03-13".split('|')
        {
            assert_eq!(WrittenTime::parse(text), None, "{text}");
        }
        assert!(WrittenTime::parse("01/03/2004").is_some() && read("01/03/2004").is_none());
    }

    #[test]
    fn a_file_name_may_have_a_time() {
        for name in
            ["demandMatrix-abilene-zhang-5min-20040313-1300", "tm_2004-03-13T13-00", "r2_2004-03-13_13", "1079182800"]
        {
            let time = WrittenTime::text_in_name(name).and_then(|text| read(&text));
            assert_eq!(time.as_deref(), Some("2004-03-13T13:00:00Z"), "{name}");
        }
        assert_eq!(WrittenTime::text_in_name("rf1239-0001"), None);
    }
}
