//! Excel's workbooks: `.xlsx` and the older `.xls`.

use super::sheet::{Book, number_text, percent_text};
use crate::formats::error::WorkbookError;
use crate::formats::tables::NO_STORED_VALUE;
use calamine::{Data, Reader, SheetType, SheetVisible, Xls, Xlsx};
use std::io::{Cursor, Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

fn text(value: &Data) -> String {
    match value {
        Data::Float(number) => number_text(*number),
        Data::Int(number) => number.to_string(),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text.clone(),
        Data::Bool(truth) => truth.to_string(),
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        Data::Error(error) => error.to_string(),
        Data::Empty => String::new(),
    }
}

fn visible_sheets<R: Read + Seek>(workbook: &impl Reader<R>) -> Vec<String> {
    let sheets = workbook.sheets_metadata().iter();
    let shown = sheets.filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet);
    shown.map(|sheet| sheet.name.clone()).collect()
}

/// A per cent sign in quotes or after a backslash is only text, and scales nothing.
fn is_percent_format(code: &str) -> bool {
    code.split('"').step_by(2).any(|unquoted| unquoted.replace("\\%", "").contains('%'))
}

pub(super) fn read_xlsx(bytes: &[u8], book: &mut Book) -> Result<(), WorkbookError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    for name in visible_sheets(&workbook) {
        let mut reader = workbook.worksheet_cells_reader(&name)?;
        let is_percent: Vec<bool> = (reader.styles().iter())
            .map(|style| style.number_format.as_ref().is_some_and(|format| is_percent_format(&format.format_code)))
            .collect();
        while let Some((cell, style)) = reader.next_cell_with_style_id()? {
            let text = match Data::from(cell.get_value().clone()) {
                Data::Float(share) if is_percent.get(style) == Some(&true) => percent_text(share),
                value => text(&value),
            };
            book.put(cell.get_position(), &text)?;
        }
        drop(reader);
        let mut reader = workbook.worksheet_cells_reader(&name)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata()? {
            if cell.formula.is_some() && cell.value == calamine::DataRef::Empty && !book.has(cell.pos) {
                book.put(cell.pos, NO_STORED_VALUE)?;
            }
        }
        drop(reader);
        for merged in workbook.merge_cells_by_sheet_name(&name)? {
            book.merge_down(merged.start, merged.end.0)?;
        }
        book.finish_sheet(name)?;
    }
    Ok(())
}

pub(super) fn read_xls(bytes: &[u8], book: &mut Book) -> Result<(), WorkbookError> {
    // The reader trusts some of the lengths in a file.
    let opened = catch_unwind(AssertUnwindSafe(|| Xls::new(Cursor::new(bytes))));
    let mut workbook = opened.map_err(|_| WorkbookError::Unreadable)??;
    for name in visible_sheets(&workbook) {
        let cells = workbook.worksheet_range(&name)?;
        let (top, left) = cells.start().unwrap_or_default();
        for (row, column, value) in cells.used_cells() {
            book.put((top + row as u32, left + column as u32), &text(value))?;
        }
        for merged in workbook.merge_cells_by_sheet_name(&name)? {
            book.merge_down(merged.start, merged.end.0)?;
        }
        book.finish_sheet(name)?;
    }
    Ok(())
}
