//! Why samples make no series.

use crate::units::Zone;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::formats) enum SeriesError {
    #[error("\"{0}\" is not a time such as 2004-03-01 00:05, or seconds since 1970")]
    NotATime(String),
    #[error(
        "in \"{0}\" either number could be the month; give --dates day-first or month-first, or choose in the preview"
    )]
    DoubtfulOrder(String),
    #[error("\"{0}\" is no date if day and month are in the order of the others")]
    OtherOrder(String),
    #[error("\"{0}\" has no time zone and other times have one; give --time-zone, or choose in the preview")]
    LacksZone(String),
    #[error("the clocks of {zone} skip \"{text}\", so the table is in another time zone")]
    SkippedTime { text: String, zone: Zone },
    #[error("the table has no sample with any traffic")]
    NoSamples,
}
