//! The columns that give a row its time.

use super::grid::GridRow;
use super::table::InputTable;
use crate::formats::Recorder;
use crate::formats::attributes::vocabulary::{TIME, are_moments};
use crate::formats::series::LabelId;
use crate::units::WrittenTime;

/// How the cells of a row make its time.
pub(super) enum TimeColumns {
    One(usize),
    /// A date, and a whole hour of that day.
    DateAndHour([usize; 2]),
    /// A date and a clock, or anything that is no date.
    Joined(Vec<usize>),
}

/// A date and an hour may have a column each, and a column of times may have any name.
pub(super) fn take_time_columns(table: &mut InputTable) -> Vec<usize> {
    let mut columns = table.columns.take_all(&TIME);
    columns.extend(table.columns.take_by_values(&TIME, are_moments));
    columns
}

impl TimeColumns {
    /// Of several, such as a start, an end and a length, those that make a time with a clock. `None` without any.
    pub(super) fn among(table: &InputTable, columns: &[usize]) -> Option<Self> {
        let sample = |column: usize| table.columns.attributes[column].samples.first().copied().unwrap_or("");
        let written = |column: &usize| WrittenTime::parse(sample(*column));
        let with_clock = columns.iter().copied().filter(|column| written(column).is_some_and(|time| time.has_clock()));
        let date = columns.iter().copied().find(|column| written(column).is_some());
        let is_clock = |column: &usize| written(column).is_none() && sample(*column).contains(':');
        let is_hour = |column: &usize| table.columns.name(*column).to_lowercase().starts_with("hour");
        let others = || columns.iter().copied().filter(|column| Some(*column) != date);
        Some(match (date, others().find(is_clock), others().find(is_hour)) {
            _ if columns.is_empty() => return None,
            (Some(date), Some(clock), _) if has_no_hours(table, date) => Self::Joined(vec![date, clock]),
            (Some(date), None, Some(hour)) if has_no_hours(table, date) => Self::DateAndHour([date, hour]),
            _ => match (with_clock.min_by_key(|column| (has_no_hours(table, *column), *column)), columns) {
                (Some(column), _) | (None, &[column]) => Self::One(column),
                (None, _) => Self::Joined(columns.to_vec()),
            },
        })
    }

    pub(super) fn label(&self, row: GridRow, recorder: &mut Recorder) -> LabelId {
        let joined = match self {
            Self::One(column) => return recorder.label(row.cell(*column), row.line),
            Self::DateAndHour([date, hour]) => format!("{} {}:00", day_of(row.cell(*date)), row.cell(*hour)),
            Self::Joined(columns) => {
                let parts: Vec<&str> = columns.iter().map(|column| day_of(row.cell(*column))).collect();
                // A workbook gives a clock by itself the first day of its calendar.
                parts.join(" ").replace("1899-12-31 ", "").replace("1899-12-30 ", "")
            }
        };
        recorder.label(&joined, row.line)
    }
}

/// A workbook gives a date by itself the clock of midnight.
fn day_of(cell: &str) -> &str {
    cell.strip_suffix(" 00:00:00").filter(|day| !day.starts_with("1899")).unwrap_or(cell)
}

fn has_no_hours(table: &InputTable, column: usize) -> bool {
    let is_day = |cell: &&str| WrittenTime::parse(day_of(cell)).is_some_and(|time| !time.has_clock());
    table.columns.attributes[column].samples.iter().all(is_day)
}
