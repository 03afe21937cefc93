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

/// The cells of each line that has any, with its number.
pub(super) fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let lines = || (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !is_rule(line));
    let usual = |gap: usize| {
        let rows: Vec<Vec<PlacedCell>> = lines().take(PREAMBLE).map(|(_, line)| cells(line, gap)).collect();
        let alike = |row: &Vec<PlacedCell>| rows.iter().filter(|other| other.len() == row.len()).count();
        // Of lined-up rows the widest is the header, even if most leave a cell empty. Of equals the first wins.
        let merit = |row: &&Vec<PlacedCell>| if gap > 1 { row.len() } else { alike(row) };
        let best = rows.iter().filter(|row| row.len() > 1).rev().max_by_key(merit);
        let covers: Vec<Range<usize>> = best.into_iter().flatten().map(|cell| cell.covers.clone()).collect();
        (best.map_or(0, alike), covers)
    };
    let [(narrow_rows, narrow), (wide_rows, wide)] = [usual(1), usual(2)];
    let is_lined_up = wide.len() > 1 && (wide.len() >= narrow.len() || wide_rows > narrow_rows);
    lines().map(move |(number, line)| {
        let found = cells(line, if is_lined_up { 2 } else { 1 });
        let is_short = is_lined_up && (2..wide.len()).contains(&found.len());
        let placed = if is_short { under_columns(&found, &wide) } else { None };
        (number, placed.unwrap_or_else(|| found.iter().map(|cell| cell.text).collect()))
    })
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
            let ends_cell = |(at, c): &(usize, char)| *c == '\t' || start[*at..].starts_with(&"  "[..gap]);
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
