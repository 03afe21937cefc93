//! OpenDocument spreadsheets. The crate that reads Excel's gives neither their merged cells nor their percentages.

use super::sheet::{Book, MOST_ROWS, SheetPosition, number_text, percent_text};
use crate::formats::error::WorkbookError;
use crate::formats::tables::NO_STORED_VALUE;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use std::collections::HashSet;
use std::io::{BufReader, Read};

/// A cell that has begun.
#[derive(Default)]
struct OpenCell {
    repeats: u32,
    rows_spanned: u32,
    /// From its attributes. It comes before the text that the cell shows.
    value: Option<String>,
    shown: String,
    has_formula: bool,
    paragraphs: usize,
}

#[derive(Default)]
struct OpenDocumentReader {
    /// The style that is being declared, and those that hide a sheet.
    style: Option<String>,
    hiding_styles: HashSet<String>,
    /// `None` within a hidden sheet.
    sheet: Option<String>,
    at: SheetPosition,
    row_repeats: u32,
    cell: Option<OpenCell>,
    is_in_paragraph: bool,
    is_in_comment: bool,
    /// The first cell and the last row of each merged cell.
    merged: Vec<(SheetPosition, u32)>,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.attributes().with_checks(false).flatten().find(|found| found.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::default()).ok()?.into_owned())
}

fn count(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|text| text.parse().ok()).unwrap_or(1).clamp(1, MOST_ROWS)
}

pub(super) fn read(content: impl Read, book: &mut Book) -> Result<(), WorkbookError> {
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content));
    xml.config_mut().expand_empty_elements = true;
    let mut reader = OpenDocumentReader::default();
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer)? {
            Event::Start(tag) => reader.begin(&tag),
            Event::End(tag) => reader.end(tag.local_name().as_ref(), book)?,
            Event::Text(text) => reader.show(&text.xml10_content()),
            Event::GeneralRef(name) => {
                reader.show(&html_escape::decode_html_entities(&format!("&{};", name.xml10_content())))
            }
            Event::Eof if reader.sheet.is_some() => return Err(WorkbookError::Unreadable),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

impl OpenDocumentReader {
    fn show(&mut self, text: &str) {
        if let Some(cell) = self.cell.as_mut().filter(|_| self.is_in_paragraph && !self.is_in_comment) {
            cell.shown += text;
        }
    }

    fn begin(&mut self, tag: &BytesStart) {
        match tag.local_name().as_ref() {
            "style" => self.style = attribute(tag, "name"),
            "table-properties" if attribute(tag, "display").as_deref() == Some("false") => {
                self.hiding_styles.extend(self.style.take())
            }
            "table" => {
                let is_hidden = attribute(tag, "style-name").is_some_and(|style| self.hiding_styles.contains(&style));
                self.sheet = (!is_hidden).then(|| attribute(tag, "name").unwrap_or_default());
                self.at = (0, 0);
            }
            "table-row" => self.row_repeats = count(tag, "number-rows-repeated"),
            "table-cell" | "covered-table-cell" => {
                let number = attribute(tag, "value").and_then(|text| text.parse().ok());
                let is_percent = attribute(tag, "value-type").as_deref() == Some("percentage");
                let other =
                    || ["date-value", "boolean-value", "string-value"].iter().find_map(|name| attribute(tag, name));
                self.cell = Some(OpenCell {
                    repeats: count(tag, "number-columns-repeated"),
                    rows_spanned: count(tag, "number-rows-spanned"),
                    value: number
                        .map(if is_percent { percent_text } else { number_text })
                        .or_else(other)
                        .filter(|text| !text.is_empty()),
                    has_formula: attribute(tag, "formula").is_some(),
                    ..OpenCell::default()
                });
            }
            "annotation" => self.is_in_comment = true,
            "p" => {
                self.is_in_paragraph = true;
                if self.cell.as_ref().is_some_and(|cell| !cell.shown.is_empty()) {
                    self.show(" ");
                }
                if let Some(cell) = &mut self.cell {
                    cell.paragraphs += 1;
                }
            }
            "s" | "tab" | "line-break" => self.show(" "),
            _ => {}
        }
    }

    fn end(&mut self, name: &str, book: &mut Book) -> Result<(), WorkbookError> {
        match name {
            "annotation" => self.is_in_comment = false,
            "p" => self.is_in_paragraph = false,
            "table-cell" | "covered-table-cell" => self.end_cell(book)?,
            "table-row" => self.at = (self.at.0.saturating_add(self.row_repeats), 0),
            "table" => {
                for (first, last_row) in self.merged.drain(..) {
                    book.merge_down(first, last_row)?;
                }
                if let Some(name) = self.sheet.take() {
                    book.finish_sheet(name)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn end_cell(&mut self, book: &mut Book) -> Result<(), WorkbookError> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let (row, column) = self.at;
        self.at.1 = column.saturating_add(cell.repeats);
        let was_never_run = cell.has_formula && cell.paragraphs == 0;
        let text = cell.value.as_deref().unwrap_or(if was_never_run { NO_STORED_VALUE } else { &cell.shown });
        // A sheet ends with a million empty rows.
        if text.is_empty() || self.sheet.is_none() {
            return Ok(());
        }
        if cell.rows_spanned > 1 {
            self.merged.push(((row, column), row.saturating_add(cell.rows_spanned - 1)));
        }
        for row in row..row.saturating_add(self.row_repeats) {
            for column in column..self.at.1 {
                book.put((row, column), text)?;
            }
        }
        Ok(())
    }
}
