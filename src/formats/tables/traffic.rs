//! The traffic table: one direction a row, or a matrix whose rows are sources.

use super::columns::{DEMAND, FROM, RATE, TO};
use super::grid::{Grid, PREAMBLE, Row};
use super::table::{Field, Table, find_header, is_total, read_as_zero};
use crate::formats::{Conventions, Draft, Error};
use crate::plan::{Pair, SiteId, fold};
use crate::units::{BitRate, Quantity};
use std::collections::HashSet;

type Demands = Vec<(Pair, BitRate)>;

pub(super) fn read(grid: &Grid, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let demands = match (find_header(grid, &[&FROM, &TO]), matrix_header(grid)) {
        (None, Some((header, labels))) => matrix(grid, header, labels, conventions, draft)?,
        _ => list(grid, conventions, draft)?,
    };
    draft.set_traffic(demands).map_err(Error::new)
}

fn list(grid: &Grid, conventions: Conventions, draft: &mut Draft) -> Result<Demands, Error> {
    let expected = "from, to, rate_bps, or a matrix with site names on both edges";
    let mut table = Table::find(grid, &[&FROM, &TO], expected, conventions.decimal)?;
    let ends = [table.required(&FROM)?, table.required(&TO)?];
    let mut rate = Some(table.field(&DEMAND)?.map_or_else(|| table.required(&RATE), Ok)?);
    table.assume_unit(&mut rate, conventions.rate_unit, ("b/s", 1.0), &mut draft.warnings);
    table.settle_decimal([rate]);
    table.warn_of_unused(&mut draft.warnings);

    let (mut demands, mut blank) = (Vec::new(), Vec::new());
    table.each_row(&ends, |row| {
        let site = |field| draft.names.find(table.name(row, field)?).map_err(String::from);
        let pair = Pair { from: site(ends[0])?, to: site(ends[1])? };
        if rate.is_some_and(|rate| row.cells().len() <= rate.index) {
            return Err("the row ends before its rate; the file may be cut off".into());
        }
        match table.quantity(row, rate)? {
            Some(rate) => demands.push((pair, rate)),
            None => blank.push(row.line),
        }
        Ok(())
    })?;
    draft.warnings.extend(read_as_zero("rate", &blank));
    Ok(demands)
}

/// The row whose names come again down one column, and that column.
pub(super) fn matrix_header(grid: &Grid) -> Option<(Row<'_>, usize)> {
    let rows: Vec<Row> = grid.rows().take(PREAMBLE).collect();
    rows.iter().enumerate().find_map(|(at, header)| {
        let below = &rows[at + 1..];
        let labels = below.first()?.cells().position(|cell| !cell.is_empty())?;
        let names: HashSet<String> = header.cells().skip(labels + 1).map(fold).collect();
        let repeated =
            below.iter().filter(|row| !row.cell(labels).is_empty() && names.contains(&fold(row.cell(labels))));
        (header.width() > labels + 2 && repeated.count() >= below.len().div_ceil(2)).then_some((*header, labels))
    })
}

fn matrix(
    grid: &Grid,
    header: Row,
    labels: usize,
    conventions: Conventions,
    draft: &mut Draft,
) -> Result<Demands, Error> {
    // The corner cell or a title may give the unit: "Mb/s", "Traffic (Mb/s)".
    let titles = grid.rows().take_while(|row| row.line < header.line).map(Row::first_filled);
    let words = titles.chain([header.cell(labels)]).flat_map(|text| text.split([' ', '(', ')', '[', ']', '_', ',']));
    let is_rate = |word: &&str| ["ps", "/s"].iter().any(|end| word.to_lowercase().ends_with(end));
    let unit = words.filter(is_rate).find_map(BitRate::unit).or(conventions.rate_unit);

    let mut columns: Vec<(SiteId, Field)> = Vec::new();
    for (index, name) in header.cells().enumerate().skip(labels + 1) {
        let has_numbers =
            || grid.rows().any(|row| row.line > header.line && BitRate::parse(row.cell(index), 1.0).is_ok());
        match draft.names.find(name) {
            Ok(site) => columns.push((site, Field { index, unit })),
            Err(_) if is_total(name) || (name.is_empty() && !has_numbers()) => {}
            Err(_) if !has_numbers() => draft.warnings.push(format!("The column \"{name}\" was not used.")),
            Err(cause) => return Err(Error::at(header.line, cause)),
        }
    }
    let mut table = Table::new(grid, header, conventions.decimal);
    table.settle_decimal(columns.iter().map(|(_, field)| Some(*field)));
    let (mut demands, mut bare) = (Vec::new(), false);
    let label = Field { index: labels, unit: None };
    table.each_row(&[label], |row| {
        let from = draft.names.find(table.name(row, label)?)?;
        for &(to, field) in &columns {
            // People put any kind of mark on the diagonal.
            let rate =
                table.quantity(row, Some(field)).or_else(|cause| if from == to { Ok(None) } else { Err(cause) })?;
            bare |= rate.is_some_and(|rate: BitRate| rate.0 > 0.0)
                && row.cell(field.index).ends_with(|c: char| c.is_ascii_digit());
            demands.extend(rate.map(|rate| (Pair { from, to }, rate)));
        }
        Ok(())
    })?;
    if bare && unit.is_none() {
        draft.warnings.push("The traffic matrix names no unit, so it was read as b/s.".into());
    }
    Ok(demands)
}
