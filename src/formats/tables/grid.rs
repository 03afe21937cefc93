//! Delimited text cut into trimmed cells.

use super::error::TableError;
use crate::formats::Error;
use std::ops::Range;

/// Rows that are looked at to find the delimiter and the header.
pub(super) const PREAMBLE: usize = 50;

/// All cells share one string, since a table may have millions.
pub(super) struct Grid {
    pub(super) delimiter: u8,
    text: String,
    /// Where each cell starts, and then where the last one ends.
    bounds: Vec<u32>,
    /// Each row's line in the file, and its part of `bounds`.
    rows: Vec<(usize, Range<usize>)>,
}

#[derive(Clone, Copy)]
pub(super) struct GridRow<'a> {
    pub(super) line: usize,
    text: &'a str,
    bounds: &'a [u32],
}

#[derive(Clone, Copy, PartialEq)]
enum EmptyRows {
    Keep,
    Skip,
}

impl<'a> GridRow<'a> {
    /// Empty past the end of the row.
    pub(super) fn cell(self, column: usize) -> &'a str {
        self.bounds.get(column..column + 2).map_or("", |two| &self.text[two[0] as usize..two[1] as usize])
    }

    pub(super) fn cells(self) -> impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator + Clone {
        (0..self.bounds.len() - 1).map(move |column| self.cell(column))
    }

    /// The number of cells, not counting empty ones at the end.
    pub(super) fn width(self) -> usize {
        self.cells().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn first_filled(self) -> &'a str {
        self.cells().find(|cell| !cell.is_empty()).unwrap_or("")
    }
}

impl Grid {
    /// Leaves out empty rows.
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        Self::cut(text, Self::sample(text)?.delimiter, usize::MAX, EmptyRows::Skip)
    }

    /// The first rows, cut at the delimiter that gives the most rows of one width.
    pub(super) fn sample(text: &str) -> Result<Self, Error> {
        // The number of rows that have several cells, and then the most of them that have one width.
        let regularity = |grid: &Self| {
            let widths: Vec<usize> = grid.rows().map(|row| row.cells().len()).filter(|width| *width > 1).collect();
            let alike = |width: &usize| widths.iter().filter(|other| *other == width).count();
            (widths.len(), widths.iter().map(alike).max())
        };
        // Of equals the last wins: commas also occur within numbers and names.
        let candidates = b",|;\t".iter().map(|delimiter| Self::cut(text, *delimiter, PREAMBLE, EmptyRows::Skip));
        let candidates = candidates.collect::<Result<Vec<_>, _>>()?;
        candidates.into_iter().max_by_key(regularity).ok_or_else(|| Error::new(TableError::Empty))
    }

    /// Keeps empty rows, because in a pasted block each cell has a place.
    pub(super) fn pasted(text: &str) -> Result<Vec<Vec<String>>, Error> {
        let text = text.replace("\r\n", "\n");
        // The CSV reader skips a line with nothing on it.
        let text: String = text.lines().map(|line| format!("{}\n", if line.is_empty() { " " } else { line })).collect();
        let grid = Self::cut(&text, b'\t', usize::MAX, EmptyRows::Keep)?;
        Ok(grid.rows().map(|row| row.cells().map(str::to_owned).collect()).collect())
    }

    fn cut(text: &str, delimiter: u8, most_rows: usize, empty_rows: EmptyRows) -> Result<Self, Error> {
        let mut grid = Self { delimiter, text: String::new(), bounds: vec![0], rows: Vec::new() };
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(text.as_bytes());
        let mut record = csv::StringRecord::new();
        while grid.rows.len() < most_rows && reader.read_record(&mut record).map_err(Error::new)? {
            if empty_rows == EmptyRows::Skip && record.iter().all(|cell| clean(cell).is_empty()) {
                continue;
            }
            // The reader's position is that of the empty lines before a record.
            let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
            let line = line + text.bytes().skip(byte).take_while(|byte| *byte == b'\n').count();
            let first = grid.bounds.len() - 1;
            for cell in &record {
                grid.text += clean(cell);
                let end = u32::try_from(grid.text.len()).map_err(|_| Error::new(TableError::TooLarge))?;
                grid.bounds.push(end);
            }
            grid.rows.push((line, first..grid.bounds.len()));
        }
        Ok(grid)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = GridRow<'_>> + Clone {
        self.rows.iter().map(|(line, cells)| GridRow {
            line: *line,
            text: &self.text,
            bounds: &self.bounds[cells.clone()],
        })
    }
}

/// Trims a cell, and takes off the marks that make a spreadsheet treat it as text.
fn clean(cell: &str) -> &str {
    let padded = cell;
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    // The CSV reader sees no quotes after a space.
    let opening = if padded.starts_with(' ') { "\"" } else { "=\"" };
    let cell = cell.strip_prefix(opening).and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell);
    cell.strip_prefix('\'').filter(|rest| super::write::needs_guard(rest)).unwrap_or(cell)
}
