//! Why something that the user typed or pasted changed nothing.

use crate::plan::{EditError, NameError};
use crate::units::{UnitError, percent};

#[derive(Debug, thiserror::Error)]
pub(crate) enum EntryError {
    #[error(transparent)]
    Unit(#[from] UnitError),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    Name(#[from] NameError),
    #[error(transparent)]
    Knob(#[from] crate::lessons::KnobError),
    #[error(transparent)]
    Paste(#[from] PasteError),
    #[error("for {demand}, {cause}")]
    InDemand { demand: String, cause: UnitError },
    #[error("it must be from {} to {}", percent(*least), percent(*most))]
    ShareOutOfRange { least: f64, most: f64 },
    #[error("it must be a whole number")]
    NotWhole,
    #[error("the total must be above zero")]
    NoTotal,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum PasteError {
    #[error("in the pasted table, {0}")]
    Table(crate::formats::Error),
    #[error("in pasted row {row}, {cause}")]
    InRow { row: usize, cause: Box<EntryError> },
    #[error("in pasted row {row}, column {column}, {cause}")]
    InCell { row: usize, column: usize, cause: Box<EntryError> },
    #[error("a block of {rows} rows and {columns} columns does not fit from this cell")]
    DoesNotFit { rows: usize, columns: usize },
    #[error("the pasted column \"{title}\" is none of this table's, which are {known}")]
    UnknownColumn { title: String, known: String },
    #[error("the pasted table has the column \"{0}\" twice")]
    RepeatedColumn(String),
    #[error("the pasted table has no rows under its titles")]
    NoRows,
    #[error("\"{0}\" could be a name or a value; paste it under a row with the columns' titles")]
    NameOrValue(String),
    #[error("this table has no row \"{0}\"")]
    UnknownRow(String),
    #[error("{0} has been given already")]
    RepeatedRow(String),
    #[error("\"{0}\" cannot be set in this row")]
    NotEditable(String),
    #[error("a new row needs its {0}")]
    Incomplete(&'static str),
    #[error("the pasted shares come to {}, not 100 %", percent(*.0))]
    SharesDoNotAddUp(f64),
}
