//! The tariff table: the lines on offer and their monthly prices.

use super::columns::{CAPACITY, COST, PER_DISTANCE};
use super::grid::Grid;
use super::table::{Field, Table, read_as_zero};
use crate::formats::{Conventions, Draft, Error};
use crate::plan::{DistanceUnit, Edit, Link, Price, Pricing, Step, Tariff, unique_name};
use crate::units::BitRate;

/// The table becomes the tariff of every link.
pub(super) fn read(grid: &Grid, name: &str, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let mut table = Table::find(grid, &[&CAPACITY], "capacity_bps, fixed_cost, cost_per_km", conventions.decimal)?;
    let key = table.required(&CAPACITY)?;
    let per_distance = table.field(&PER_DISTANCE)?;
    let fixed = if per_distance.is_some() { table.field(&COST)? } else { Some(table.required(&COST)?) };
    let distance =
        if per_distance.is_some_and(|it| it.unit > Some(1.0)) { DistanceUnit::Mile } else { DistanceUnit::Km };
    let per_distance = per_distance.map(|field| Field { unit: None, ..field });
    let mut capacity = Some(key);
    table.assume_unit(&mut capacity, conventions.rate_unit, ("b/s", 1.0), &mut draft.warnings);
    table.settle_decimal([capacity, fixed, per_distance]);
    table.warn_of_unused(&mut draft.warnings);

    let (mut steps, mut blank) = (Vec::new(), Vec::new());
    table.each_row(&[key], |row| {
        let capacity = table.quantity(row, capacity)?.filter(|rate: &BitRate| rate.0 > 0.0);
        let capacity = capacity.ok_or("a line needs a capacity above zero")?;
        let parts = (table.quantity(row, fixed)?, table.quantity(row, per_distance)?);
        if parts == (None, None) {
            return Err(format!("the line of {capacity} has no price"));
        }
        if (fixed.is_some() && parts.0.is_none()) || (per_distance.is_some() && parts.1.is_none()) {
            blank.push(row.line);
        }
        let price = Price { fixed: parts.0.unwrap_or_default(), per_distance: parts.1.unwrap_or_default() };
        steps.push(Step { capacity, price });
        Ok(())
    })?;
    draft.warnings.extend(read_as_zero("price", &blank));
    steps.sort_by(|a, b| a.capacity.0.total_cmp(&b.capacity.0));

    let plan = &mut draft.plan;
    let name = unique_name(name, |name| plan.tariffs.values().any(|tariff| tariff.name == name));
    let own = plan.links.iter().filter(|(_, link)| link.tariff.is_some());
    let edits = vec![
        Edit::AddTariff(Tariff { name, distance, pricing: Pricing::Steps { steps, parallel: false } }),
        Edit::SetDefaultTariff(Some(plan.next_tariff())),
        Edit::SetLinks(own.map(|(id, link)| (*id, Link { tariff: None, ..link.clone() })).collect()),
    ];
    plan.apply(Edit::Together(edits)).map_err(Error::new)
}
