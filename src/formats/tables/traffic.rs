//! The traffic table: one direction a row, or a matrix whose rows are sources.

use super::columns::{DEMAND, FROM, RATE, TO};
use super::error::TableError;
use super::grid::{Grid, GridRow, PREAMBLE};
use super::table::{FoundColumn, InputTable, find_header, is_total, read_as_zero};
use crate::formats::{Conventions, DefaultUnit, Draft, Error};
use crate::plan::{Pair, SiteId, fold};
use crate::units::{BitRate, Quantity};
use std::collections::HashSet;

type DemandList = Vec<(Pair, BitRate)>;

pub(super) fn read(grid: &Grid, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let demands = match (find_header(grid, &[&FROM, &TO]), matrix_header(grid)) {
        (None, Some((header, labels))) => matrix(grid, header, labels, conventions, draft)?,
        _ => list(grid, conventions, draft)?,
    };
    draft.set_traffic(demands).map_err(Error::new)
}

fn list(grid: &Grid, conventions: Conventions, draft: &mut Draft) -> Result<DemandList, Error> {
    let expected = "from, to, rate_bps, or a matrix with site names on both edges";
    let mut table = InputTable::find(grid, &[&FROM, &TO], expected, conventions.decimal)?;
    let ends = [table.required(&FROM)?, table.required(&TO)?];
    let mut rate = table.field(&DEMAND)?;
    if rate.is_none() {
        rate = Some(table.required(&RATE)?);
    }
    table.assume_unit(&mut rate, conventions.rate_unit, DefaultUnit::RATE, &mut draft.warnings);
    table.settle_decimal([rate]);
    table.warn_of_unused(&mut draft.warnings);

    let mut demands = Vec::new();
    let mut blank_lines = Vec::new();
    table.each_row(&ends, |row| {
        let from = draft.names.find(table.name(row, ends[0])?)?;
        let to = draft.names.find(table.name(row, ends[1])?)?;
        if rate.is_some_and(|rate| row.cells().len() <= rate.index) {
            return Err(TableError::NoRate);
        }
        match table.quantity(row, rate)? {
            Some(rate) => demands.push((Pair { from, to }, rate)),
            None => blank_lines.push(row.line),
        }
        Ok(())
    })?;
    draft.warnings.extend(read_as_zero("rate", &blank_lines));
    Ok(demands)
}

/// The row whose names come again down one column, and that column.
pub(super) fn matrix_header(grid: &Grid) -> Option<(GridRow<'_>, usize)> {
    let rows: Vec<GridRow> = grid.rows().take(PREAMBLE).collect();
    rows.iter().enumerate().find_map(|(at, header)| {
        let below = &rows[at + 1..];
        let labels = below.first()?.cells().position(|cell| !cell.is_empty())?;
        let names: HashSet<String> = header.cells().skip(labels + 1).map(fold).collect();
        let is_repeat = |row: &&GridRow| !row.cell(labels).is_empty() && names.contains(&fold(row.cell(labels)));
        let has_two_names = header.width() > labels + 2;
        let half_repeat = below.iter().filter(is_repeat).count() >= below.len().div_ceil(2);
        (has_two_names && half_repeat).then_some((*header, labels))
    })
}

fn matrix(
    grid: &Grid,
    header: GridRow,
    labels: usize,
    conventions: Conventions,
    draft: &mut Draft,
) -> Result<DemandList, Error> {
    // The corner cell or a title may give the unit: "Mb/s", "Traffic (Mb/s)".
    let titles = grid.rows().take_while(|row| row.line < header.line).map(GridRow::first_filled);
    let words = titles.chain([header.cell(labels)]).flat_map(|text| text.split([' ', '(', ')', '[', ']', '_', ',']));
    let is_rate = |word: &&str| ["ps", "/s"].iter().any(|end| word.to_lowercase().ends_with(end));
    let unit = words.filter(is_rate).find_map(BitRate::unit).or(conventions.rate_unit);

    let mut columns: Vec<(SiteId, FoundColumn)> = Vec::new();
    for (index, name) in header.cells().enumerate().skip(labels + 1) {
        let has_numbers =
            || grid.rows().any(|row| row.line > header.line && BitRate::parse(row.cell(index), 1.0).is_ok());
        match draft.names.find(name) {
            Ok(site) => columns.push((site, FoundColumn { index, unit })),
            Err(_) if is_total(name) || (name.is_empty() && !has_numbers()) => {}
            Err(_) if !has_numbers() => draft.warnings.push(format!("The column \"{name}\" was not used.")),
            Err(cause) => return Err(Error::at(header.line, cause)),
        }
    }
    let mut table = InputTable::new(grid, header, conventions.decimal);
    table.settle_decimal(columns.iter().map(|(_, field)| Some(*field)));
    let mut demands = Vec::new();
    let mut has_bare_rate = false;
    let label = FoundColumn { index: labels, unit: None };
    table.each_row(&[label], |row| {
        let from = draft.names.find(table.name(row, label)?)?;
        for &(to, field) in &columns {
            let rate: BitRate = match table.quantity(row, Some(field)) {
                Ok(Some(rate)) => rate,
                Ok(None) => continue,
                // People put any kind of mark on the diagonal.
                Err(_) if from == to => continue,
                Err(cause) => return Err(cause),
            };
            has_bare_rate |= rate.0 > 0.0 && row.cell(field.index).ends_with(|c: char| c.is_ascii_digit());
            demands.push((Pair { from, to }, rate));
        }
        Ok(())
    })?;
    if has_bare_rate && unit.is_none() {
        draft.warnings.push("The traffic matrix names no unit, so it was read as b/s.".into());
    }
    Ok(demands)
}
