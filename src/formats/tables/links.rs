//! The links table: one full-duplex link a row.

use super::columns::{
    CAPACITY, CAPACITY_BACK, DELAY, DELAY_BACK, FROM, LENGTH, RATE, RISK_GROUP, STATUS, TO, WEIGHT, WEIGHT_BACK,
};
use super::{grid::Grid, table::Table};
use crate::formats::{Conventions, Draft, Error};
use crate::plan::{Direction, Link};

pub(super) fn read(grid: &Grid, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let mut table = Table::find(grid, &[&FROM, &TO], "from, to, capacity_bps", conventions.decimal)?;
    let ends = [table.required(&FROM)?, table.required(&TO)?];
    let named = table.field(&CAPACITY)?;
    let mut capacities = [if named.is_some() { named } else { table.field(&RATE)? }, table.field(&CAPACITY_BACK)?];
    if let Some(field) = capacities[0].filter(|_| named.is_none()) {
        let name = table.header.cell(field.index);
        draft.warnings.push(format!(
            "The column \"{name}\" was read as capacity. If it is traffic, give this file as the traffic table."
        ));
    }
    let mut delays = [table.field(&DELAY)?, table.field(&DELAY_BACK)?];
    let weights = [table.field(&WEIGHT)?, table.field(&WEIGHT_BACK)?];
    let (mut length, risk_group, status) = (table.field(&LENGTH)?, table.field(&RISK_GROUP)?, table.field(&STATUS)?);
    for side in 0..2 {
        table.assume_unit(&mut capacities[side], conventions.rate_unit, ("b/s", 1.0), &mut draft.warnings);
        table.assume_unit(&mut delays[side], conventions.delay_unit, ("ms", 1e-3), &mut draft.warnings);
    }
    table.assume_unit(&mut length, None, ("km", 1.0), &mut draft.warnings);
    table.settle_decimal([capacities, delays, weights].into_iter().flatten().chain([length]));
    table.warn_of_unused(&mut draft.warnings);

    table.each_row(&ends, |row| {
        let direction = |side: usize, default: Direction| -> Result<Direction, String> {
            Ok(Direction {
                capacity: table.quantity(row, capacities[side])?.unwrap_or(default.capacity),
                weight: table.number(row, weights[side])?.unwrap_or(default.weight),
                delay: table.quantity(row, delays[side])?.or(default.delay),
            })
        };
        let out = direction(0, Direction { capacity: Default::default(), weight: 1.0, delay: None })?;
        let text = |field: Option<super::table::Field>| field.map(|it| row.cell(it.index)).filter(|it| !it.is_empty());
        let (from, to) = (table.name(row, ends[0])?, table.name(row, ends[1])?);
        let link = Link {
            ends: [draft.find_or_add_site(from)?, draft.find_or_add_site(to)?],
            directions: [out, direction(1, out)?],
            length: table.quantity(row, length)?,
            up: !text(status).is_some_and(|word| ["down", "failed", "off"].contains(&word.to_lowercase().as_str())),
            tariff: None,
            rule: Default::default(),
            risk_group: text(risk_group).map(str::to_owned),
        };
        draft.add_link(link)
    })
}
