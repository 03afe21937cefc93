//! Why a table cannot be read or written.

use super::queues::MOST_QUEUES;
use crate::plan::{EditError, NameError};
use crate::units::{BitRate, UnitError, count};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum TableError {
    // The table as a whole.
    #[error("the table is empty")]
    Empty,
    #[error("the table is too large")]
    TooLarge,
    #[error(
        "this is not a plan, a network in a known format, or a table; a links table needs the columns \"from\" and \"to\""
    )]
    UnknownKind,
    #[error("no header was found; expected columns such as {usual_columns}")]
    NoHeader { usual_columns: &'static str },
    #[error("there is no \"{column}\" column")]
    NoColumn { column: &'static str },
    #[error("there are two columns named \"{column}\"")]
    RepeatedColumn { column: String },
    #[error("the table has a header but no rows")]
    NoRows,

    // A row of any table.
    #[error("the row has {cells} cells and the header has {columns}; put quotes around a cell with a comma")]
    RowTooLong { cells: usize, columns: usize },
    #[error("the \"{column}\" cell is empty")]
    EmptyCell { column: String },
    #[error("in column \"{column}\", {cause}")]
    InColumn { column: String, cause: CellError },
    #[error(transparent)]
    Unit(#[from] UnitError),
    #[error(transparent)]
    Name(#[from] NameError),
    #[error(transparent)]
    Edit(#[from] EditError),

    // Sites, traffic, tariffs and LANs.
    #[error("there is no \"longitude\" or \"x\" column")]
    NoCoordinates,
    #[error("the site \"{site}\" is listed twice")]
    RepeatedSite { site: String },
    #[error("\"{site}\" has only one of its two coordinates")]
    OneCoordinate { site: String },
    #[error("the row ends before its rate; the file may be cut off")]
    NoRate,
    #[error("a line needs a capacity above zero")]
    NoCapacity,
    #[error("the line of {capacity} has no price")]
    NoPrice { capacity: BitRate },
    #[error("the plan has no stepped tariff for all its links, so there is no tariff table")]
    NoSteppedTariff,
    #[error("{site} already has a LAN")]
    RepeatedLan { site: String },

    // Queues.
    #[error("the service time must be above zero")]
    NoServiceTime,
    #[error("there is already a queue named \"{name}\"")]
    RepeatedQueue { name: String },
    #[error("a server can have at most {} queues", count(MOST_QUEUES))]
    TooManyQueues,
}

/// Why a cell is not the number that its column holds.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum CellError {
    #[error(transparent)]
    Unit(#[from] UnitError),
    #[error("\"{0}\" is not a share")]
    NotAShare(String),
    #[error("in \"{0}\" the separator could mark thousands or decimals; remove it, or give --decimal point or comma")]
    DoubtfulSeparator(String),
    #[error("\"{0}\" does not have the decimal separator that the table uses")]
    OtherSeparator(String),
    #[error("the number is negative or too large")]
    OutOfRange,
}
