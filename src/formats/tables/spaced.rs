//! Columns that are parted by spaces.
//!
//! Where they are lined up with wide gaps, a single space is part of a name, and a row may leave a cell empty.

use super::grid::{PREAMBLE, is_rule};
use std::ops::Range;

/// A cell, with the character positions that it covers.
struct PlacedCell<'a> {
    text: &'a str,
    covers: Range<usize>,
}

/// The cells of each line that has any, with its number. `gap` spaces in a row part them.
pub(super) fn rows(text: &str, gap: usize) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let lines = move || (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !is_rule(line));
    let first: Vec<Vec<PlacedCell>> = lines().take(PREAMBLE).map(|(_, line)| cells(line, gap)).collect();
    let columns = columns_of(&first, gap);
    let without_corner = header_without_corner(&first, columns.len());
    let mut is_before_rows = true;
    lines().enumerate().map(move |(index, (number, line))| {
        is_before_rows &= line.trim_start().starts_with('#');
        let found = cells(line, gap);
        let mut row: Vec<&str> = found.iter().map(|cell| cell.text).collect();
        if Some(index) == without_corner {
            row.insert(0, "");
        } else if row[0] == "#" && row.len() == columns.len() + 1 {
            // Before the first row it may be the header, and after that it is a comment.
            row = if is_before_rows { row.split_off(1) } else { vec![line.trim()] };
        } else if gap > 1 && (2..columns.len()).contains(&row.len()) {
            row = under_columns(&found, &columns).unwrap_or(row);
        }
        (number, row)
    })
}

/// The positions that each column covers, judged by the `first` rows.
fn columns_of(first: &[Vec<PlacedCell>], gap: usize) -> Vec<Range<usize>> {
    let alike = |row: &Vec<PlacedCell>| first.iter().filter(|other| other.len() == row.len()).count();
    // Of lined-up rows the widest is the header, even if most leave a cell empty. Of equals the first wins.
    let usual = first.iter().rev().max_by_key(|row| if gap > 1 { row.len() } else { alike(row) });
    usual.into_iter().flatten().map(|cell| cell.covers.clone()).collect()
}

/// The place of a matrix's header that has nothing in its corner. Its first name begins the next row too.
fn header_without_corner(first: &[Vec<PlacedCell>], columns: usize) -> Option<usize> {
    let top = first.iter().position(|row| row.len() + 1 >= columns).unwrap_or(0);
    let [header, below, ..] = first.get(top..)? else { return None };
    (header.len() + 1 == below.len() && header[0].text == below[0].text).then_some(top)
}

/// `gap` spaces in a row end a cell, and so does a tab. Quotes keep a cell whole.
fn cells(line: &str, gap: usize) -> Vec<PlacedCell<'_>> {
    let mut cells = Vec::new();
    let mut rest = line;
    let mut column = 0;
    loop {
        let start = rest.trim_start();
        if start.is_empty() {
            return cells;
        }
        column += rest[..rest.len() - start.len()].chars().count();
        let in_quotes = start.strip_prefix('"').and_then(|inner| inner.split_once('"'));
        let (text, after) = in_quotes.unwrap_or_else(|| {
            let ends_cell =
                |(at, c): &(usize, char)| *c == '\t' || start[*at..].chars().take(gap).all(char::is_whitespace);
            start.split_at(start.char_indices().find(ends_cell).map_or(start.len(), |(at, _)| at))
        });
        let width = start[..start.len() - after.len()].chars().count();
        cells.push(PlacedCell { text, covers: column..column + width });
        column += width;
        rest = after;
    }
}

/// Puts each cell of a short row into the column that it stands under. `None` unless each stands under one of its own.
fn under_columns<'a>(cells: &[PlacedCell<'a>], columns: &[Range<usize>]) -> Option<Vec<&'a str>> {
    let mut row = vec![""; columns.len()];
    for PlacedCell { text, covers } in cells {
        let column = columns.iter().position(|column| column.start < covers.end && covers.start < column.end)?;
        if !std::mem::replace(&mut row[column], text).is_empty() {
            return None;
        }
    }
    Some(row)
}
