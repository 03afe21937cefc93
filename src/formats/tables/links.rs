//! The links table: one full-duplex link a row.

use super::columns::{
    CAPACITY, CAPACITY_BACK, DELAY, DELAY_BACK, FROM, LENGTH, RATE, RISK_GROUP, STATUS, TO, WEIGHT, WEIGHT_BACK,
};
use super::error::TableError;
use super::grid::Grid;
use super::table::{FoundColumn, InputTable};
use crate::formats::{Conventions, DefaultUnit, Draft, Error};
use crate::plan::{Direction, Link};

pub(super) fn read(grid: &Grid, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let mut table = InputTable::find(grid, &[&FROM, &TO], "from, to, capacity_bps", conventions.decimal)?;
    let ends = [table.required(&FROM)?, table.required(&TO)?];
    let mut capacities = [capacity_column(&mut table, &mut draft.warnings)?, table.field(&CAPACITY_BACK)?];
    let mut delays = [table.field(&DELAY)?, table.field(&DELAY_BACK)?];
    let weights = [table.field(&WEIGHT)?, table.field(&WEIGHT_BACK)?];
    let mut length = table.field(&LENGTH)?;
    let risk_group = table.field(&RISK_GROUP)?;
    let status = table.field(&STATUS)?;
    for side in 0..2 {
        table.assume_unit(&mut capacities[side], conventions.rate_unit, DefaultUnit::RATE, &mut draft.warnings);
        table.assume_unit(&mut delays[side], conventions.delay_unit, DefaultUnit::DELAY, &mut draft.warnings);
    }
    table.assume_unit(&mut length, None, DefaultUnit::LENGTH, &mut draft.warnings);
    table.settle_decimal([capacities, delays, weights].into_iter().flatten().chain([length]));
    table.warn_of_unused(&mut draft.warnings);

    table.each_row(&ends, |row| {
        let direction = |side: usize, default: Direction| -> Result<Direction, TableError> {
            Ok(Direction {
                capacity: table.quantity(row, capacities[side])?.unwrap_or(default.capacity),
                weight: table.number(row, weights[side])?.unwrap_or(default.weight),
                delay: table.quantity(row, delays[side])?.or(default.delay),
            })
        };
        let out = direction(0, Direction { capacity: Default::default(), weight: 1.0, delay: None })?;
        let text = |field: Option<FoundColumn>| Some(row.cell(field?.index)).filter(|cell| !cell.is_empty());
        let is_down =
            text(status).is_some_and(|word| ["down", "failed", "off"].contains(&word.to_lowercase().as_str()));
        let from = table.name(row, ends[0])?;
        let to = table.name(row, ends[1])?;
        let link = Link {
            ends: [draft.find_or_add_site(from)?, draft.find_or_add_site(to)?],
            directions: [out, direction(1, out)?],
            length: table.quantity(row, length)?,
            up: !is_down,
            tariff: None,
            rule: Default::default(),
            risk_group: text(risk_group).map(str::to_owned),
        };
        Ok(draft.add_link(link)?)
    })
}

/// The column that is named as capacity or else, with a warning, any column of rates.
fn capacity_column(table: &mut InputTable, warnings: &mut Vec<String>) -> Result<Option<FoundColumn>, Error> {
    if let Some(named) = table.field(&CAPACITY)? {
        return Ok(Some(named));
    }
    let Some(rates) = table.field(&RATE)? else { return Ok(None) };
    let name = table.header.cell(rates.index);
    warnings.push(format!(
        "The column \"{name}\" was read as capacity. If it is traffic, give this file as the traffic table."
    ));
    Ok(Some(rates))
}
