//! The tariff table: the lines on offer and their monthly prices.

use super::TableKind;
use super::error::TableError;
use super::grid::Grid;
use super::table::{FoundColumn, RatesOf, read_as};
use crate::formats::attributes::Mapping;
use crate::formats::attributes::vocabulary::{CAPACITY, COST, PER_DISTANCE};
use crate::formats::{Conventions, DefaultUnit, Draft, Error};
use crate::plan::{DistanceUnit, Edit, Link, Price, Pricing, Step, Tariff, unique_name};

/// The table becomes the tariff of every link.
pub(super) fn read(
    grid: &Grid,
    name: &str,
    conventions: Conventions,
    mapping: &Mapping,
    draft: &mut Draft,
) -> Result<(), Error> {
    let mut table = TableKind::Tariff.table(grid, conventions, mapping)?;
    let key = table.required(&CAPACITY)?;
    let per_distance = table.field(&PER_DISTANCE)?;
    let fixed = if per_distance.is_some() { table.field(&COST)? } else { Some(table.required(&COST)?) };
    // The tariff keeps the table's unit of distance, so the prices are not converted.
    let is_per_mile = per_distance.is_some_and(|field| field.unit > Some(1.0));
    let distance = if is_per_mile { DistanceUnit::Mile } else { DistanceUnit::Km };
    let per_distance = per_distance.map(|field| FoundColumn { unit: None, ..field });
    let mut capacity = Some(key);
    table.assume_unit(&mut capacity, conventions.rate_unit, DefaultUnit::RATE, &mut draft.warnings);
    table.settle_decimal([capacity, fixed, per_distance]);
    table.report(&mut draft.warnings);
    table.check_rates(&[key], "", RatesOf::Lines, &mut draft.warnings)?;

    let mut steps = Vec::new();
    let mut blank_lines = Vec::new();
    table.each_row(&[key], |row| {
        let capacity = table.speed(row, capacity)?.filter(|rate| rate.0 > 0.0);
        let capacity = capacity.ok_or(TableError::NoCapacity)?;
        let fixed_part = table.quantity(row, fixed)?;
        let distance_part = table.quantity(row, per_distance)?;
        if fixed_part.is_none() && distance_part.is_none() {
            return Err(TableError::NoPrice { capacity });
        }
        if (fixed.is_some() && fixed_part.is_none()) || (per_distance.is_some() && distance_part.is_none()) {
            blank_lines.push(row.line);
        }
        let price = Price { fixed: fixed_part.unwrap_or_default(), per_distance: distance_part.unwrap_or_default() };
        steps.push(Step { capacity, price });
        Ok(())
    })?;
    draft.warnings.extend(read_as("price", "zero", &blank_lines));
    steps.sort_by(|a, b| a.capacity.0.total_cmp(&b.capacity.0));

    let plan = &mut draft.plan;
    let name = unique_name(name, |name| plan.tariff_named(name).is_some());
    let own = plan.links.iter().filter(|(_, link)| link.tariff.is_some());
    let edits = vec![
        Edit::AddTariff(Tariff { name, distance, pricing: Pricing::Steps { steps, parallel: false, mixed: false } }),
        Edit::SetDefaultTariff(Some(plan.next_tariff())),
        Edit::SetLinks(own.map(|(id, link)| (*id, Link { tariff: None, ..link.clone() })).collect()),
    ];
    plan.apply(Edit::Together(edits)).map_err(Error::new)
}
