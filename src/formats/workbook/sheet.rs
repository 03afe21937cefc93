//! Cells, in whatever order a workbook gives them, as rows of text.

use crate::formats::error::WorkbookError;
use crate::formats::tables::Sheet;
use crate::units::{decimal_evidence, plain};
use std::collections::BTreeMap;

/// The most that a sheet can have.
pub(super) const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;
/// Rows are made as wide as the first ones, up to this, so that empty cells at the end do not seem cut off.
const MOST_PADDED: u32 = 256;
const FIRST_ROWS: u32 = 50;
/// About what a cell takes in memory besides its text.
const CELL_BYTES: u64 = 48;

/// Row and column, from 0.
pub(super) type SheetPosition = (u32, u32);

pub(super) struct Book {
    /// The name and the text of each finished sheet.
    pub(super) sheets: Vec<(String, String)>,
    /// Of the sheet that is being read. Only those that hold something.
    cells: BTreeMap<SheetPosition, String>,
    /// The bytes that may still be used.
    room: u64,
}

/// "1.234" could be thousands to a reader of text. "1.2340" cannot.
pub(super) fn number_text(number: f64) -> String {
    unambiguous(number.to_string())
}

/// A share that is shown as a percentage stays one, whatever its header says.
pub(super) fn percent_text(share: f64) -> String {
    unambiguous(plain(100.0 * share, 12)) + "%"
}

fn unambiguous(digits: String) -> String {
    if digits.contains('.') && decimal_evidence(&digits).is_none() { digits + "0" } else { digits }
}

impl Book {
    pub(super) fn with_room(room: u64) -> Self {
        Self { sheets: Vec::new(), cells: BTreeMap::new(), room }
    }

    fn spend(&mut self, bytes: u64) -> Result<(), WorkbookError> {
        self.room = self.room.checked_sub(bytes).ok_or(WorkbookError::TooLarge)?;
        Ok(())
    }

    pub(super) fn put(&mut self, (row, column): SheetPosition, text: &str) -> Result<(), WorkbookError> {
        if text.is_empty() {
            return Ok(());
        }
        if row >= MOST_ROWS || column >= MOST_COLUMNS {
            return Err(WorkbookError::CellOutsideSheet);
        }
        self.spend(CELL_BYTES + text.len() as u64)?;
        self.cells.insert((row, column), text.replace(['\n', '\r', '\t'], " "));
        Ok(())
    }

    pub(super) fn has(&self, place: SheetPosition) -> bool {
        self.cells.contains_key(&place)
    }

    /// A merged cell holds for each of its rows that has anything else.
    pub(super) fn merge_down(&mut self, first: SheetPosition, last_row: u32) -> Result<(), WorkbookError> {
        let Some(text) = self.cells.get(&first).cloned() else { return Ok(()) };
        let (mut row, column) = first;
        while let Some((&(next, _), _)) =
            self.cells.range((row + 1, 0)..).next().filter(|((next, _), _)| *next <= last_row)
        {
            self.put((next, column), &text)?;
            row = next;
        }
        Ok(())
    }

    pub(super) fn finish_sheet(&mut self, name: String) -> Result<(), WorkbookError> {
        let cells = std::mem::take(&mut self.cells);
        let Some(&(top, _)) = cells.keys().next() else { return Ok(()) };
        let first_rows = cells.keys().take_while(|(row, _)| *row < top + FIRST_ROWS);
        let width = first_rows.map(|(_, column)| column + 1).max().unwrap_or(0).min(MOST_PADDED);
        let mut cells = cells.into_iter().peekable();
        let mut sheet = Sheet::new('\t');
        for row in 0.. {
            let Some(((next, _), _)) = cells.peek() else { break };
            let mut line = vec![String::new(); if *next == row { width as usize } else { 0 }];
            while let Some(((_, column), text)) = cells.next_if(|((at, _), _)| *at == row) {
                line.resize(line.len().max(column as usize + 1), String::new());
                line[column as usize] = text;
            }
            self.spend(line.len() as u64)?;
            sheet.row(line);
        }
        self.sheets.push((name, sheet.finish()));
        Ok(())
    }
}
