//! A table whose cells are fields. Typing into a cell and pasting rows both go through it.

use crate::app::state::{EntryError, PasteError};
use crate::formats::tables::TableKind;
use crate::plan::Edit;
use crate::units::Quantity;
use std::collections::BTreeSet;

#[derive(Clone, Copy)]
pub(crate) struct CellPlace {
    /// As the rows are shown.
    pub(crate) row: usize,
    /// Among the editable columns.
    pub(crate) column: usize,
}

pub(crate) struct EditableColumn {
    pub(crate) title: String,
    /// What a bare number is taken as when it is pasted, if it could be taken as more than one thing.
    pub(crate) unit: Option<&'static str>,
}

impl EditableColumn {
    pub(crate) fn plain(title: impl Into<String>) -> Self {
        Self { title: title.into(), unit: None }
    }

    pub(crate) fn percent(title: impl Into<String>) -> Self {
        Self { title: title.into(), unit: Some("%") }
    }

    /// Bare numbers are in the unit that `shown` is shown in.
    pub(crate) fn like(title: impl Into<String>, shown: impl Quantity) -> Self {
        Self { title: title.into(), unit: Some(shown.scale().0) }
    }
}

/// A draft of the table's rows: cells are set in a clone, which then makes one edit.
pub(crate) trait EditableTable: Clone {
    /// The titles of the leading columns that name a row.
    const NAMES: &'static [&'static str] = &[];
    /// The titles of the columns that a paste passes over.
    const READ_ONLY: &'static [&'static str] = &[];
    /// The kind of file that holds such a table. A paste with that file's titles is imported like the file.
    const FILE: Option<TableKind> = None;

    /// The editable columns, with the units that they have in `row`.
    fn columns(&self, row: usize) -> Vec<EditableColumn>;

    /// Whether it has this row. A table that can grow adds it.
    fn reach(&mut self, row: usize) -> bool;

    /// Finds or adds the row with these names that is not `taken` yet.
    fn row_named(&mut self, names: &[&str], _taken: &BTreeSet<usize>) -> Result<usize, EntryError> {
        Err(PasteError::UnknownRow(names.join(" ")).into())
    }

    fn set(&mut self, place: CellPlace, text: &str) -> Result<(), EntryError>;

    fn edit(&self) -> Result<Edit, EntryError>;

    /// The edit for an entry in one cell.
    fn typed(&self, place: CellPlace, text: &str) -> Result<Edit, EntryError> {
        let mut draft = self.clone();
        draft.set(place, text)?;
        draft.edit()
    }
}
