//! The sheets of an `.xlsx` workbook as tab-separated text, so that they read like any other table.

use super::file::LARGEST_FILE;
use super::tables::Sheet;
use super::{Error, decode};
use crate::units::decimal_evidence;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::io::{self, Cursor, Read};

/// The most that a sheet can have.
const LAST_CELL: (u32, u32) = (1 << 20, 1 << 14);

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("this is not an .xlsx workbook, or it is damaged or cut off ({cause})"))
}

fn too_large() -> Error {
    Error::new(format!("the workbook is larger than {} MB when it is unpacked", LARGEST_FILE >> 20))
}

fn check_size(bytes: &[u8]) -> Result<(), Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > u128::from(LARGEST_FILE)) {
        return Err(too_large());
    }
    // The sizes that an archive states need not be true.
    (0..archive.len()).try_fold(LARGEST_FILE, |left, index| {
        let unpacked = io::copy(&mut archive.by_index(index).map_err(damaged)?.take(left + 1), &mut io::sink())
            .map_err(damaged)?;
        left.checked_sub(unpacked).ok_or_else(too_large)
    })?;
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
    check_size(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let shown = book
        .sheets_metadata()
        .iter()
        .filter(|it| it.visible == SheetVisible::Visible && it.typ == SheetType::WorkSheet);
    let (mut sheets, mut room) = (Vec::new(), LARGEST_FILE);
    for name in shown.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let (mut reader, mut cells) = (book.worksheet_cells_reader(&name).map_err(damaged)?, Vec::new());
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let (at, text) = (cell.get_position(), text(cell.get_value()));
            if at.0 >= LAST_CELL.0 || at.1 >= LAST_CELL.1 {
                return Err(damaged("a cell lies outside its sheet"));
            }
            room = room.checked_sub(text.len() as u64).ok_or_else(too_large)?;
            cells.extend((!text.is_empty()).then_some((at, text)));
        }
        cells.sort_by_key(|(at, _)| *at);
        let Some((height, width)) =
            cells.iter().map(|((row, column), _)| (row + 1, column + 1)).reduce(|a, b| (b.0, a.1.max(b.1)))
        else {
            continue;
        };
        room = room.checked_sub(u64::from(height) * u64::from(width)).ok_or_else(too_large)?;
        let (mut sheet, mut cells) = (Sheet::new('\t'), cells.into_iter().peekable());
        for row in 0..height {
            let mut line = vec![String::new(); width as usize];
            while let Some(((_, column), text)) = cells.next_if(|(at, _)| at.0 == row) {
                line[column as usize] = text;
            }
            sheet.row(line);
        }
        sheets.push((name, sheet.finish()));
    }
    if sheets.is_empty() { Err(Error::new("the workbook is empty")) } else { Ok(sheets) }
}

/// The text of a file that holds one table.
pub(crate) fn first_table(bytes: &[u8], warnings: &mut Vec<String>) -> Result<String, Error> {
    if is_workbook(bytes) { Ok(sheets(bytes)?.swap_remove(0).1) } else { decode(bytes, warnings) }
}
