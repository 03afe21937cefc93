//! The table of counters: what was measured on each link, and at the edge of the network.
//!
//! A row is one direction, or an interface with its "in" and its "out". An end that is left empty is the outside.

use super::TableKind;
use super::error::{CellError, TableError};
use super::grid::{Grid, GridRow};
use super::table::{FoundColumn, InputTable, RatesOf, is_not_measured};
use super::tail::Tail;
use super::times::{TimeColumns, take_time_columns};
use super::wide::WideTable;
use crate::formats::attributes::vocabulary::{COUNTED, DEVICE, INBOUND, OUTBOUND, PORT_SPEED, RATE_UNIT, TO};
use crate::formats::attributes::{Mapping, is_blank};
use crate::formats::series::TrackParts;
use crate::formats::{Conventions, DefaultUnit, Draft, Error, Recorder, examples_of};
use crate::plan::{Counter, CounterPlace, Pair, Plan, SiteId};
use crate::units::{Decimal, parse_number, plural, split_unit};
use std::collections::{BTreeSet, HashMap};

/// Shares without a sign are per cent if one is larger than this.
const LARGEST_FRACTION: f64 = 1.5;

#[derive(Clone, Copy)]
struct CounterColumn {
    field: FoundColumn,
    /// It counts what comes to the row's first site, and not what leaves it.
    is_inbound: bool,
    /// For a column of shares: what a bare number of 1 is.
    share_unit: Option<f64>,
}

struct CounterTable<'a> {
    table: InputTable<'a>,
    ends: [FoundColumn; 2],
    columns: Vec<CounterColumn>,
    units: Option<FoundColumn>,
    /// Only if there are shares to be taken of it.
    speed: Option<FoundColumn>,
    /// Of all the links from one site to another.
    capacities: HashMap<Pair, f64>,
}

pub(super) fn read(
    grid: &Grid,
    tail: Option<&Tail>,
    conventions: Conventions,
    mapping: &Mapping,
    draft: &mut Draft,
) -> Result<(), Error> {
    if let Some(wide) = WideTable::find(grid, mapping) {
        return wide.record(tail, true, conventions, draft)?.into_counters(conventions, TrackParts::Ports, draft);
    }
    let mut counters = CounterTable::of(TableKind::Counters.table(grid, conventions, mapping)?, conventions, draft)?;
    let time_columns = take_time_columns(&mut counters.table);
    let times = TimeColumns::among(&counters.table, &time_columns).unwrap_or(TimeColumns::Joined(Vec::new()));
    counters.table.report(&mut draft.warnings);

    let mut recorder = Recorder::default();
    let mut without_link = BTreeSet::new();
    let mut negative_lines = Vec::new();
    counters.table.each_row_to_the_end(&counters.ends, tail, |row| {
        let [near, far] = counters.sites(row, draft)?;
        let label = times.label(row, &mut recorder);
        for &column in &counters.columns {
            let place = CounterPlace::between(if column.is_inbound { [far, near] } else { [near, far] });
            let place = place.ok_or(TableError::NoEnds)?;
            if place.pair().is_some_and(|pair| !counters.capacities.contains_key(&pair)) {
                without_link.insert(place);
                continue;
            }
            // Pollers write -1 for a sample that they missed, and a counter that has wrapped goes backwards.
            let is_negative = matches!(row.cell(column.field.index).as_bytes(), [b'-', b'0'..=b'9', ..]);
            negative_lines.extend(is_negative.then(|| row.line.to_string()));
            let rate = if is_negative { None } else { counters.rate(row, column, place)? };
            let track = recorder.track(Counter { place, is_at_far_end: column.is_inbound && place.pair().is_some() });
            recorder.push(track, label, rate)?;
        }
        Ok(())
    })?;
    if !without_link.is_empty() {
        let number = plural(without_link.len(), "counter");
        let names = examples_of(without_link.iter().map(|place| place.name(&draft.plan)));
        draft.warnings.push(format!("Left out {number} between sites that the plan does not link: {names}."));
    }
    if !negative_lines.is_empty() {
        draft.warnings.push(format!("Took a negative counter as missing, on line {}.", examples_of(negative_lines)));
    }
    let is_of_bundle = counters.speed.is_none() && counters.columns.iter().any(|column| column.share_unit.is_some());
    recorder.into_counters(conventions, if is_of_bundle { TrackParts::Shares } else { TrackParts::Ports }, draft)
}

fn capacities(plan: &Plan) -> HashMap<Pair, f64> {
    let mut capacities = HashMap::new();
    for link in plan.links.values() {
        let pair = Pair { from: link.ends[0], to: link.ends[1] };
        for (pair, direction) in [pair, pair.reversed()].into_iter().zip(link.directions) {
            *capacities.entry(pair).or_default() += if link.up { direction.capacity.0 } else { 0.0 };
        }
    }
    capacities
}

impl<'a> CounterTable<'a> {
    fn of(mut table: InputTable<'a>, conventions: Conventions, draft: &mut Draft) -> Result<Self, Error> {
        let warnings = &mut draft.warnings;
        let ends = [table.required(&DEVICE)?, table.required(&TO)?];
        let units = table.field(&RATE_UNIT)?;
        let fields = match [table.field(&OUTBOUND)?, table.field(&INBOUND)?] {
            [None, None] => [Some(table.required(&COUNTED)?), None],
            found => found,
        };
        table.settle_decimal(fields);
        let mut columns = Vec::new();
        for (mut field, is_inbound) in fields.into_iter().zip([false, true]) {
            let Some(found) = field else { continue };
            if found.unit.is_none() && table.title(found).to_lowercase().contains("octets") {
                let column = table.title(found).to_owned();
                return Err(Error::at(table.header.line(), TableError::RunningCount { column }));
            }
            let share_unit = share_unit(&table, found, fields, warnings);
            if share_unit.is_none() {
                table.check_rates(&[found], "", RatesOf::Traffic, warnings)?;
                table.assume_unit(
                    &mut field,
                    conventions.rate_unit.or(units.and(Some(1.0))),
                    DefaultUnit::RATE,
                    warnings,
                );
            }
            columns.extend(field.map(|field| CounterColumn { field, is_inbound, share_unit }));
        }
        let has_shares = columns.iter().any(|column| column.share_unit.is_some());
        let mut speed = if has_shares { table.field(&PORT_SPEED)? } else { None };
        table.assume_unit(&mut speed, conventions.rate_unit, DefaultUnit::RATE, warnings);
        Ok(Self { table, ends, columns, units, speed, capacities: capacities(&draft.plan) })
    }

    fn sites(&self, row: GridRow, draft: &Draft) -> Result<[Option<SiteId>; 2], TableError> {
        let site = |end: FoundColumn| match row.cell(end.index) {
            name if is_blank(name) && draft.names.get(name).is_none() => Ok(None),
            name => draft.names.find(name).map(Some),
        };
        Ok([site(self.ends[0])?, site(self.ends[1])?])
    }

    fn rate(&self, row: GridRow, column: CounterColumn, place: CounterPlace) -> Result<Option<f64>, TableError> {
        let Self { table, .. } = self;
        let cell = row.cell(column.field.index);
        if row.cells().len() <= column.field.index {
            return Err(TableError::NoRate);
        }
        let Some(share_unit) = column.share_unit else {
            return table.sample(row, table.in_rows_unit(row, Some(column.field), self.units)?.unwrap_or(column.field));
        };
        let Some(share) = (if is_not_measured(cell) { None } else { table.share(row, column.field)? }) else {
            return Ok(None);
        };
        let has_sign = cell.ends_with('%') || table.title(column.field).contains('%');
        let capacity = match self.speed {
            Some(speed) => table.speed(row, Some(speed))?.ok_or_else(|| table.empty_cell(speed))?.0,
            None => *place.pair().and_then(|pair| self.capacities.get(&pair)).ok_or(TableError::ShareOfNothing)?,
        };
        let rate = capacity * if has_sign { share } else { share * share_unit };
        if rate.is_finite() { Ok(Some(rate)) } else { Err(table.in_column(column.field, CellError::OutOfRange)) }
    }
}

/// `None` for a column of rates. Whether shares are per cent is judged on `all` the columns of counters.
fn share_unit(
    table: &InputTable,
    field: FoundColumn,
    all: [Option<FoundColumn>; 2],
    warnings: &mut Vec<String>,
) -> Option<f64> {
    let title = table.title(field).to_lowercase();
    let has_sign = table.columns.attributes[field.index].samples.first().is_some_and(|cell| cell.ends_with('%'));
    if has_sign || ["%", "pct", "percent"].iter().any(|word| title.contains(word)) {
        return Some(0.01);
    }
    if field.unit.is_some() || !["util", "share"].iter().any(|word| title.contains(word)) {
        return None;
    }
    let mut cells = table.body().flat_map(|row| all.into_iter().flatten().map(move |field| row.cell(field.index)));
    let is_percent = cells
        .any(|cell| parse_number(split_unit(cell).0, Decimal::Guess).is_some_and(|number| number > LARGEST_FRACTION));
    let (unit, reading) = if is_percent { (0.01, "per cent") } else { (1.0, "shares, where 1 is full") };
    warnings.push(format!("The column \"{}\" was read as {reading}.", table.title(field)));
    Some(unit)
}
