//! Deals out rows from a spreadsheet among the cells of a table, as one edit or not at all.
//!
//! Plain rows go right and down from the cell with the keyboard. Rows that begin with names go where those say, and a
//! first row of titles says which column is which.

use crate::app::parts::{CellPlace, EditableColumn, EditableTable};
use crate::app::state::{Action, Dialog, EntryError, ImportPreview, PasteError};
use crate::formats::tables::{self, TableKind};
use crate::import::{Import, Source};
use crate::plan::{EditError, Plan};
use crate::units::{Arithmetic, Decimal, UnitError, parse_number, plural};
use std::collections::BTreeSet;
use std::path::Path;

/// What a column of the paste holds.
#[derive(Clone, PartialEq)]
enum PastedColumn {
    /// One of the table's names, by its place among them.
    Name(usize),
    /// One of its editable columns, with the unit that the paste's title gives.
    Value(usize, Option<String>),
    Ignored,
}

/// A block of cells that has been understood.
struct PastedRows {
    columns: Vec<PastedColumn>,
    /// Each with its number in the paste.
    rows: Vec<(usize, Vec<String>)>,
    table_columns: Vec<EditableColumn>,
    start: CellPlace,
    has_titles: bool,
}

pub(super) fn paste<T: EditableTable>(
    plan: &Plan,
    table: &T,
    start: CellPlace,
    text: &str,
) -> Result<Action, EntryError> {
    let understood = PastedRows::read(table, start, text);
    let has_own_titles = understood.as_ref().is_ok_and(|pasted| pasted.has_titles);
    if !has_own_titles && T::FILE.is_some() && TableKind::of(text).ok().flatten() == T::FILE {
        let sources =
            Source::from_bytes(Path::new("Pasted"), text.as_bytes(), T::FILE, None).map_err(PasteError::Table)?;
        let import = Import { sources, into: plan.clone(), ..Import::default() };
        return Ok(Action::Ask(Dialog::Import(Box::new(ImportPreview::of(import, false)))));
    }
    let pasted = understood?;
    let edit = pasted.dealt_out(table, |_| Ok(()))?.edit()?;
    if let Err(cause) = plan.edited(edit.clone()) {
        // Once more, and slowly, to name the row at fault.
        pasted.dealt_out(table, |draft| draft.edit().map_or(Ok(()), |edit| plan.edited(edit).map(drop)))?;
        return Err(cause.into());
    }
    Ok(Action::Several(vec![Action::Edit(edit), Action::Say(pasted.summary())]))
}

fn is_bare(text: &str) -> bool {
    parse_number(text.trim(), Decimal::Guess).is_some()
}

/// `None` if the table has no such column.
fn column_titled<T: EditableTable>(columns: &[EditableColumn], cell: &str) -> Option<PastedColumn> {
    let (title, unit) = match cell.split_once('(') {
        Some((title, unit)) => (title.trim(), Some(unit.trim_end_matches(')').trim().to_owned())),
        None => (cell, None),
    };
    let is_it = |known: &str| known.to_lowercase() == title.to_lowercase();
    if let Some(index) = T::NAMES.iter().position(|name| is_it(name)) {
        Some(PastedColumn::Name(index))
    } else if let Some(index) = columns.iter().position(|column| is_it(&column.title)) {
        Some(PastedColumn::Value(index, unit))
    } else {
        T::READ_ONLY.iter().any(|known| is_it(known)).then_some(PastedColumn::Ignored)
    }
}

impl PastedRows {
    fn read<T: EditableTable>(table: &T, start: CellPlace, text: &str) -> Result<Self, EntryError> {
        let block = tables::pasted(text.trim_end_matches(['\r', '\n'])).map_err(PasteError::Table)?;
        let trimmed = |cells: Vec<String>| cells.iter().map(|cell| cell.trim().to_owned()).collect();
        let rows = (1..).zip(block.into_iter().map(trimmed)).collect();
        let mut pasted =
            Self { columns: Vec::new(), rows, table_columns: table.columns(start.row), start, has_titles: false };
        let first = pasted.rows.first().ok_or(PasteError::NoRows)?.1.clone();
        if first.iter().any(|cell| column_titled::<T>(&pasted.table_columns, cell).is_some()) {
            pasted.columns = pasted.titled::<T>(&first)?;
            pasted.rows.remove(0);
            pasted.has_titles = true;
        } else {
            pasted.columns = pasted.untitled(table, &first)?;
        }
        if pasted.is_named() {
            pasted.rows.retain(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
        }
        if pasted.rows.is_empty() { Err(PasteError::NoRows.into()) } else { Ok(pasted) }
    }

    fn titled<T: EditableTable>(&self, titles: &[String]) -> Result<Vec<PastedColumn>, PasteError> {
        let mut columns = Vec::new();
        for title in titles {
            let column = column_titled::<T>(&self.table_columns, title).ok_or_else(|| {
                let values = self.table_columns.iter().map(|column| column.title.as_str());
                let known: Vec<String> =
                    T::NAMES.iter().copied().chain(values).map(|known| format!("\"{known}\"")).collect();
                PasteError::UnknownColumn { title: title.clone(), known: known.join(", ") }
            })?;
            let is_same = |other: &PastedColumn| match (other, &column) {
                (PastedColumn::Value(other, _), PastedColumn::Value(own, _)) => other == own,
                (PastedColumn::Name(other), PastedColumn::Name(own)) => other == own,
                _ => false,
            };
            if columns.iter().any(is_same) {
                return Err(PasteError::RepeatedColumn(title.clone()));
            }
            columns.push(column);
        }
        Ok(columns)
    }

    /// Judges by the first row whether the rows begin with their names.
    fn untitled<T: EditableTable>(&self, table: &T, first: &[String]) -> Result<Vec<PastedColumn>, PasteError> {
        let values = |from: usize| (from..self.table_columns.len()).map(|column| PastedColumn::Value(column, None));
        if T::NAMES.is_empty() || first.len() <= T::NAMES.len() {
            return Ok(values(self.start.column).collect());
        }
        let names: Vec<&str> = first[..T::NAMES.len()].iter().map(String::as_str).collect();
        let is_name = table.clone().row_named(&names, &BTreeSet::new()).is_ok();
        if is_name && table.clone().set(self.start, names[0]).is_ok() {
            return Err(PasteError::NameOrValue(first[0].clone()));
        }
        if is_name || names[0].starts_with(char::is_alphabetic) {
            Ok((0..names.len()).map(PastedColumn::Name).chain(values(0)).collect())
        } else {
            Ok(values(self.start.column).collect())
        }
    }

    fn is_named(&self) -> bool {
        self.columns.iter().any(|column| matches!(column, PastedColumn::Name(_)))
    }

    fn does_not_fit(&self) -> PasteError {
        let columns = self.rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
        PasteError::DoesNotFit { rows: self.rows.len(), columns }
    }

    /// `check` sees the draft after each row.
    fn dealt_out<T: EditableTable>(
        &self,
        table: &T,
        check: impl Fn(&T) -> Result<(), EditError>,
    ) -> Result<T, PasteError> {
        let mut draft = table.clone();
        let mut taken = BTreeSet::new();
        for (down, (number, cells)) in self.rows.iter().enumerate() {
            let in_row = |cause: EntryError| PasteError::InRow { row: *number, cause: Box::new(cause) };
            if cells.iter().skip(self.columns.len()).any(|cell| !cell.is_empty()) {
                return Err(self.does_not_fit());
            }
            let row = if self.is_named() {
                let names = self.names::<T>(cells);
                let row = draft.row_named(&names, &taken).map_err(in_row)?;
                if !taken.insert(row) {
                    return Err(in_row(PasteError::RepeatedRow(names.join(" – ")).into()));
                }
                row
            } else if draft.reach(self.start.row + down) {
                self.start.row + down
            } else {
                return Err(self.does_not_fit());
            };
            for (right, (pasted, text)) in self.columns.iter().zip(cells).enumerate() {
                if let PastedColumn::Value(column, unit) = pasted {
                    let in_cell =
                        |cause| PasteError::InCell { row: *number, column: right + 1, cause: Box::new(cause) };
                    let unit = unit.as_deref().or(self.table_columns[*column].unit);
                    let text = with_unit(text, unit).map_err(in_cell)?;
                    draft.set(CellPlace { row, column: *column }, &text).map_err(in_cell)?;
                }
            }
            check(&draft).map_err(|cause| in_row(cause.into()))?;
        }
        Ok(draft)
    }

    fn names<'a, T: EditableTable>(&self, cells: &'a [String]) -> Vec<&'a str> {
        let name = |index| {
            let place = self.columns.iter().position(|column| *column == PastedColumn::Name(index));
            place.and_then(|place| cells.get(place)).map_or("", String::as_str)
        };
        (0..T::NAMES.len()).map(name).collect()
    }

    /// Says what was done, and each unit that was assumed.
    fn summary(&self) -> String {
        let mut summary = format!("Pasted {}.", plural(self.rows.len(), "row"));
        for (place, pasted) in self.columns.iter().enumerate() {
            let mut cells = self.rows.iter().filter_map(|(_, cells)| cells.get(place));
            if let PastedColumn::Value(column, None) = pasted
                && let EditableColumn { title, unit: Some(unit) } = &self.table_columns[*column]
                && cells.any(|cell| cell.split('|').any(is_bare))
            {
                summary += &format!(" Bare numbers under \"{title}\" were read as {unit}.");
            }
        }
        summary
    }
}

/// A cell may hold a value for each direction, as in "10 | 1".
fn with_unit(text: &str, unit: Option<&str>) -> Result<String, EntryError> {
    let part = |part: &str| {
        let value = pasted_value(part)?;
        Ok(match unit {
            Some(unit) if is_bare(value) => format!("{value} {unit}"),
            _ => value.to_owned(),
        })
    };
    Ok(text.split('|').map(part).collect::<Result<Vec<_>, EntryError>>()?.join("|"))
}

/// In a spreadsheet's cell a sign belongs to the number, and a dash between digits is a range or a date. So nothing
/// that is pasted may be taken as arithmetic.
pub(crate) fn pasted_value(cell: &str) -> Result<&str, EntryError> {
    let cell = cell.trim();
    let value = cell.strip_prefix('+').unwrap_or(cell);
    match Arithmetic::of(value) {
        Some(_) if value == "-" => Ok(value),
        Some(_) if value.starts_with(['-', '−']) => Err(UnitError::Negative(cell.into()).into()),
        Some(_) => Err(UnitError::NotANumber(cell.into()).into()),
        None => Ok(value),
    }
}
