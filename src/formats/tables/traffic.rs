//! The traffic table: one direction a row. A matrix is in `matrix.rs`.

use super::TableKind;
use super::error::TableError;
use super::grid::Grid;
use super::matrix::InputMatrix;
use super::table::{InputTable, RatesOf, read_as};
use crate::formats::attributes::Mapping;
use crate::formats::attributes::vocabulary::{FROM, RATE, RATE_UNIT, TIME, TO, are_moments};
use crate::formats::{Conventions, DefaultUnit, Draft, Error};
use crate::plan::Pair;
use crate::units::{BitRate, plural};
use std::collections::HashMap;

/// A demand, with the place of its time among the table's times.
struct TimedDemand {
    time: usize,
    pair: Pair,
    rate: BitRate,
}

pub(super) fn read(grid: &Grid, conventions: Conventions, mapping: &Mapping, draft: &mut Draft) -> Result<(), Error> {
    if let Some(matrix) = InputMatrix::find(grid, mapping) {
        return matrix.read_traffic(conventions, draft);
    }
    let mut table = TableKind::Traffic.table(grid, conventions, mapping)?;
    let ends = [table.required(&FROM)?, table.required(&TO)?];
    let rate_column = table.required(&RATE)?;
    let units = table.field(&RATE_UNIT)?;
    let time_columns = time_columns(&mut table);
    table.report(&mut draft.warnings);
    table.check_rates(&[rate_column], "", RatesOf::Traffic, &mut draft.warnings)?;
    let mut rate = Some(rate_column);
    table.assume_unit(
        &mut rate,
        conventions.rate_unit.or(units.and(Some(1.0))),
        DefaultUnit::RATE,
        &mut draft.warnings,
    );
    table.settle_decimal([rate]);

    let mut samples = Vec::new();
    let mut times: HashMap<Vec<&str>, usize> = HashMap::new();
    let mut blank_lines = Vec::new();
    table.each_row(&ends, |row| {
        let pair = draft.names.find_pair(table.name(row, ends[0])?, table.name(row, ends[1])?)?;
        if row.cells().len() <= rate_column.index {
            return Err(TableError::NoRate);
        }
        let next = times.len();
        let time = *times.entry(time_columns.iter().map(|column| row.cell(*column)).collect()).or_insert(next);
        match table.quantity(row, table.in_rows_unit(row, rate, units)?)? {
            Some(rate) => samples.push(TimedDemand { time, pair, rate }),
            None => blank_lines.push(row.line),
        }
        Ok(())
    })?;
    draft.warnings.extend(read_as("rate", "zero", &blank_lines));

    if let Some(busiest) = busiest_time(&samples, times.len()) {
        let name = times.iter().find(|(_, time)| **time == busiest).map(|(cells, _)| cells.join(" "));
        draft.warnings.push(format!(
            "The traffic has samples at {}, which do not add up. Took the one with the most traffic in all: {}.",
            plural(times.len(), "time"),
            name.unwrap_or_default()
        ));
        samples.retain(|sample| sample.time == busiest);
    } else if times.len() > 1 {
        draft.warnings.push("No pair has traffic at two times, so the times were not used.".into());
    }
    draft.set_traffic(samples.into_iter().map(|sample| (sample.pair, sample.rate)).collect()).map_err(Error::new)
}

/// A date and an hour may have a column each, and a column of times may have any name.
pub(super) fn time_columns(table: &mut InputTable) -> Vec<usize> {
    let mut columns = table.columns.take_all(&TIME);
    columns.extend(table.columns.take_by_values(&TIME, are_moments));
    columns
}

/// `None` unless some pair has traffic at two times.
fn busiest_time(samples: &[TimedDemand], times: usize) -> Option<usize> {
    let mut first_times = HashMap::new();
    if times < 2 || samples.iter().all(|sample| *first_times.entry(sample.pair).or_insert(sample.time) == sample.time) {
        return None;
    }
    let mut totals = vec![0.0; times];
    for sample in samples {
        totals[sample.time] += sample.rate.0;
    }
    (0..times).rev().max_by(|a, b| totals[*a].total_cmp(&totals[*b]))
}
