//! The links table: a row is a full-duplex link, or one direction of one.

use super::error::TableError;
use super::grid::Grid;
use super::table::{FoundColumn, RatesOf, read_as};
use super::wide::WideTable;
use super::{TableKind, matrix};
use crate::formats::attributes::vocabulary::{
    CAPACITY, CAPACITY_BACK, DELAY, DELAY_BACK, DIRECTED, FROM, LENGTH, RATE, RATE_UNIT, RISK_GROUP, STATUS, TO,
    WEIGHT, WEIGHT_BACK,
};
use crate::formats::attributes::{Mapping, Statuses, is_blank, is_unknown};
use crate::formats::{Conventions, DefaultUnit, Draft, Error, Rows};
use crate::plan::{Direction, Link};
use crate::units::BitRate;

pub(super) fn read(grid: &Grid, conventions: Conventions, mapping: &Mapping, draft: &mut Draft) -> Result<(), Error> {
    if let Some(wide) = WideTable::find(grid, mapping) {
        return Err(Error::at(wide.header.line, TableError::IsTraffic));
    }
    if let Some(matrix) = matrix::InputMatrix::find(grid, mapping) {
        return matrix.read_links(conventions, draft);
    }
    let mut table = TableKind::Links.table(grid, conventions, mapping)?;
    let ends = [table.required(&FROM)?, table.required(&TO)?];
    let mut capacities = [table.field(&CAPACITY)?, table.field(&CAPACITY_BACK)?];
    let weights = [table.field(&WEIGHT)?, table.field(&WEIGHT_BACK)?];
    let mut delays = [table.field(&DELAY)?, table.field(&DELAY_BACK)?];
    let mut length = table.field(&LENGTH)?;
    let risk_group = table.field(&RISK_GROUP)?;
    let [units, directed] = [table.field(&RATE_UNIT)?, table.field(&DIRECTED)?];
    let status_columns = table.columns.take_all(&STATUS);
    let describes_lines = [capacities[0], weights[0], delays[0], length].iter().any(Option::is_some);
    if !describes_lines && !table.columns.candidates(&RATE).is_empty() {
        return Err(Error::at(table.header.line(), TableError::IsTraffic));
    }
    table.report(&mut draft.warnings);
    let rates: Vec<FoundColumn> = capacities.into_iter().flatten().collect();
    table.check_rates(&rates, "", RatesOf::Lines, &mut draft.warnings)?;
    for side in 0..2 {
        table.assume_unit(
            &mut capacities[side],
            conventions.rate_unit.or(units.and(Some(1.0))),
            DefaultUnit::RATE,
            &mut draft.warnings,
        );
        table.assume_unit(&mut delays[side], conventions.delay_unit, DefaultUnit::DELAY, &mut draft.warnings);
    }
    table.assume_unit(&mut length, None, DefaultUnit::LENGTH, &mut draft.warnings);
    table.settle_decimal([capacities, delays, weights].into_iter().flatten().chain([length]));

    let mut links = Vec::new();
    let mut statuses = Statuses::default();
    let mut without_weight = Vec::new();
    let mut unknown_flights = Vec::new();
    table.each_row(&ends, |row| {
        let direction = |side: usize, default: Direction| -> Result<Direction, TableError> {
            Ok(Direction {
                capacity: table
                    .speed(row, table.in_rows_unit(row, capacities[side], units)?)?
                    .unwrap_or(default.capacity),
                weight: table.number(row, weights[side])?.unwrap_or(default.weight),
                delay: table.quantity(row, delays[side])?.or(default.delay),
            })
        };
        let [from, to] = [table.name(row, ends[0])?, table.name(row, ends[1])?];
        let plain = Link::new(draft.find_or_add_site(from)?, draft.find_or_add_site(to)?, BitRate(0.0));
        let out = direction(0, plain.directions[0])?;
        let text = |field: Option<FoundColumn>| Some(row.cell(field?.index));
        if text(weights[0]).is_some_and(is_blank) {
            without_weight.push(row.line);
        }
        if [length, delays[0], delays[1]].into_iter().filter_map(text).any(is_unknown) {
            unknown_flights.push(row.line);
        }
        let link = Link {
            directions: [out, direction(1, out)?],
            length: table.quantity(row, length)?,
            up: statuses.are_up(status_columns.iter().map(|column| row.cell(*column))),
            risk_group: text(risk_group).filter(|name| !is_blank(name)).map(str::to_owned),
            ..plain
        };
        links.push((row.line, link));
        Ok(())
    })?;
    draft.warnings.extend(read_as("weight", "1", &without_weight));
    draft.warnings.extend(read_as("length or delay", "not given", &unknown_flights));
    statuses.report("link", &mut draft.warnings);
    draft.stated.weights = weights[0].is_some();
    draft.stated.link_statuses = !status_columns.is_empty();
    // A column for the way back says that a row is a whole link.
    let has_way_back = [capacities[1], weights[1], delays[1]].iter().any(Option::is_some);
    // Gephi's tables say so in each row.
    let all_say = |word: &str| {
        directed.is_some_and(|column| table.body().all(|row| row.cell(column.index).eq_ignore_ascii_case(word)))
    };
    let said = if all_say("directed") {
        Some(Rows::Directions)
    } else {
        (has_way_back || all_say("undirected")).then_some(Rows::Links)
    };
    draft.add_rows(links, conventions.rows.or(said))
}
