//! The sheets of an `.xlsx` workbook as tab-separated text, so that they read like any other table.

use super::error::WorkbookError;
use super::file::LARGEST_FILE;
use super::tables::Sheet;
use super::{Error, decode};
use crate::units::decimal_evidence;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::io::{self, Cursor, Read};

/// The most that a sheet can have.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;

/// A cell that holds something. Rows and columns count from 0.
struct FilledCell {
    row: u32,
    column: u32,
    text: String,
}

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn check_size(bytes: &[u8]) -> Result<(), WorkbookError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    if archive.decompressed_size().is_some_and(|size| size > u128::from(LARGEST_FILE)) {
        return Err(WorkbookError::TooLarge);
    }
    // The sizes that an archive states need not be true.
    let mut room = LARGEST_FILE;
    for index in 0..archive.len() {
        let unpacked = io::copy(&mut archive.by_index(index)?.take(room + 1), &mut io::sink())?;
        room = room.checked_sub(unpacked).ok_or(WorkbookError::TooLarge)?;
    }
    Ok(())
}

fn text(value: &DataRef) -> String {
    match value {
        DataRef::Float(number) => {
            // "1.234" could be thousands to a reader of text. "1.2340" cannot.
            let digits = number.to_string();
            if digits.contains('.') && decimal_evidence(&digits).is_none() { digits + "0" } else { digits }
        }
        DataRef::Int(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(_) => "(a date)".into(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
    .replace(['\n', '\r', '\t'], " ")
}

/// The name and the text of each visible sheet that holds something. A line's number is its row's.
pub(crate) fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, Error> {
    read_sheets(bytes).map_err(Error::new)
}

fn read_sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, WorkbookError> {
    check_size(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes))?;
    let names: Vec<String> = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    let mut sheets = Vec::new();
    // Shared strings and empty cells make the text larger than the unpacked file, so it has a limit of its own.
    let mut room = LARGEST_FILE;
    for name in names {
        let mut reader = book.worksheet_cells_reader(&name)?;
        let mut cells = Vec::new();
        while let Some(cell) = reader.next_cell()? {
            let (row, column) = cell.get_position();
            if row >= MOST_ROWS || column >= MOST_COLUMNS {
                return Err(WorkbookError::CellOutsideSheet);
            }
            let text = text(cell.get_value());
            room = room.checked_sub(text.len() as u64).ok_or(WorkbookError::TooLarge)?;
            if !text.is_empty() {
                cells.push(FilledCell { row, column, text });
            }
        }
        let Some(height) = cells.iter().map(|cell| cell.row + 1).max() else { continue };
        let width = cells.iter().map(|cell| cell.column + 1).max().unwrap_or(0);
        room = room.checked_sub(u64::from(height) * u64::from(width)).ok_or(WorkbookError::TooLarge)?;
        sheets.push((name, tab_separated(cells, height, width)));
    }
    if sheets.is_empty() { Err(WorkbookError::Empty) } else { Ok(sheets) }
}

fn tab_separated(mut cells: Vec<FilledCell>, height: u32, width: u32) -> String {
    cells.sort_by_key(|cell| (cell.row, cell.column));
    let mut cells = cells.into_iter().peekable();
    let mut sheet = Sheet::new('\t');
    for row in 0..height {
        let mut line = vec![String::new(); width as usize];
        while let Some(cell) = cells.next_if(|cell| cell.row == row) {
            line[cell.column as usize] = cell.text;
        }
        sheet.row(line);
    }
    sheet.finish()
}

/// The text of a file that holds one table.
pub(crate) fn first_table(bytes: &[u8], warnings: &mut Vec<String>) -> Result<String, Error> {
    if is_workbook(bytes) { Ok(sheets(bytes)?.swap_remove(0).1) } else { decode(bytes, warnings) }
}
