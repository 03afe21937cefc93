//! The traffic table: one direction a row, with or without times. `matrix.rs` and `wide.rs` have the other shapes.

use super::TableKind;
use super::error::TableError;
use super::grid::{Grid, GridRow};
use super::matrix::InputMatrix;
use super::table::{FoundColumn, InputTable, RatesOf, read_as};
use super::tail::Tail;
use super::times::{TimeColumns, take_time_columns};
use super::wide::WideTable;
use crate::formats::attributes::Mapping;
use crate::formats::attributes::vocabulary::{FROM, RATE, RATE_UNIT, TO};
use crate::formats::series::TrackId;
use crate::formats::{Conventions, DefaultUnit, Draft, Error, Recorder};
use crate::plan::{Counters, Pair, SiteNames};
use crate::units::WrittenTime;

/// A list of demands.
struct TrafficList<'a> {
    table: InputTable<'a>,
    ends: [FoundColumn; 2],
    units: Option<FoundColumn>,
}

/// A long table mostly lists its demands in the same order at every time, or all the times of one together. Trying
/// that first saves three searches a row.
#[derive(Default)]
struct RowOrderGuess {
    /// By track, with its ends as they were first written.
    known: Vec<([Box<str>; 2], TrackId)>,
    last: usize,
}

impl RowOrderGuess {
    fn track_of(&mut self, [from, to]: [&str; 2]) -> Option<TrackId> {
        let is_it =
            |place: &usize| self.known.get(*place).is_some_and(|(ends, _)| *ends[1] == *to && *ends[0] == *from);
        self.last = [self.last + 1, self.last].into_iter().find(is_it)?;
        Some(self.known[self.last].1)
    }

    fn note(&mut self, written: [&str; 2], track: TrackId) -> TrackId {
        self.last = track.0;
        if self.last == self.known.len() {
            self.known.push((written.map(Box::from), track));
        }
        track
    }
}

pub(super) fn read(
    grid: &Grid,
    tail: Option<&Tail>,
    conventions: Conventions,
    mapping: &Mapping,
    draft: &mut Draft,
) -> Result<(), Error> {
    if let Some(wide) = WideTable::find(grid, mapping) {
        return wide.record(tail, false, conventions, draft)?.into_traffic(conventions, draft);
    }
    if let Some(matrix) = InputMatrix::find(grid, mapping).filter(|_| tail.is_none()) {
        return matrix.read_traffic(conventions, draft);
    }
    let mut table = TableKind::Traffic.table(grid, conventions, mapping)?;
    let ends = [table.required(&FROM)?, table.required(&TO)?];
    let units = table.field(&RATE_UNIT)?;
    let mut list = TrafficList { table, ends, units };
    let across = columns_named_by_times(&list.table.header.titles);
    if across.len() > 1 {
        return list.with_times_across(&across, tail, conventions, draft)?.into_traffic(conventions, draft);
    }
    let mut rate = list.table.required(&RATE)?;
    let time_columns = take_time_columns(&mut list.table);
    list.settle(std::slice::from_mut(&mut rate), conventions, &mut draft.warnings)?;
    match TimeColumns::among(&list.table, &time_columns) {
        Some(times) => list.with_times_down(rate, &times, tail, &draft.names)?.into_traffic(conventions, draft),
        None => list.without_times(rate, tail, draft),
    }
}

pub(super) fn columns_named_by_times(titles: &[String]) -> Vec<usize> {
    (0..titles.len()).filter(|column| WrittenTime::parse(&titles[*column]).is_some()).collect()
}

impl TrafficList<'_> {
    /// Settles the unit and the decimal separator of the `rates`, and says what was guessed.
    fn settle(
        &mut self,
        rates: &mut [FoundColumn],
        conventions: Conventions,
        warnings: &mut Vec<String>,
    ) -> Result<(), Error> {
        self.table.report(warnings);
        self.table.check_rates(rates, "", RatesOf::Traffic, warnings)?;
        let mut first = rates.first().copied();
        self.table.assume_unit(
            &mut first,
            conventions.rate_unit.or(self.units.and(Some(1.0))),
            DefaultUnit::RATE,
            warnings,
        );
        for rate in rates.iter_mut() {
            rate.unit = first.and_then(|first| first.unit);
        }
        self.table.settle_decimal(rates.iter().copied().map(Some));
        Ok(())
    }

    fn pair(&self, row: GridRow, names: &SiteNames) -> Result<Pair, TableError> {
        Ok(names.find_pair(self.table.name(row, self.ends[0])?, self.table.name(row, self.ends[1])?)?)
    }

    /// The column with the unit that it has in this row.
    fn rate_in(&self, row: GridRow, rate: FoundColumn) -> Result<FoundColumn, TableError> {
        if row.cells().len() <= rate.index {
            return Err(TableError::NoRate);
        }
        Ok(self.table.in_rows_unit(row, Some(rate), self.units)?.unwrap_or(rate))
    }

    fn without_times(&self, rate: FoundColumn, tail: Option<&Tail>, draft: &mut Draft) -> Result<(), Error> {
        let mut demands = Vec::new();
        let mut blank_lines = Vec::new();
        self.table.each_row_to_the_end(&self.ends, tail, |row| {
            let pair = self.pair(row, &draft.names)?;
            match self.table.quantity(row, Some(self.rate_in(row, rate)?))? {
                Some(rate) => demands.push((pair, rate)),
                None => blank_lines.push(row.line),
            }
            Ok(())
        })?;
        draft.warnings.extend(read_as("rate", "zero", &blank_lines));
        draft.set_traffic(demands).map_err(Error::new)
    }

    fn with_times_down(
        &self,
        rate: FoundColumn,
        times: &TimeColumns,
        tail: Option<&Tail>,
        names: &SiteNames,
    ) -> Result<Recorder, Error> {
        if let Some(tail) = tail {
            Counters::check_samples(tail.lines()?.saturating_sub(self.table.header.last_line)).map_err(Error::new)?;
        }
        let mut recorder = Recorder::default();
        let mut order = RowOrderGuess::default();
        self.table.each_row_to_the_end(&self.ends, tail, |row| {
            let written = self.ends.map(|end| row.cell(end.index));
            let track = match order.track_of(written) {
                Some(track) => track,
                None => order.note(written, recorder.demand(self.pair(row, names)?)),
            };
            let label = times.label(row, &mut recorder);
            Ok(recorder.push(track, label, self.table.sample(row, self.rate_in(row, rate)?)?)?)
        })?;
        Ok(recorder)
    }

    /// A row for each demand, and a column for each time.
    fn with_times_across(
        &mut self,
        columns: &[usize],
        tail: Option<&Tail>,
        conventions: Conventions,
        draft: &mut Draft,
    ) -> Result<Recorder, Error> {
        let mut recorder = Recorder::default();
        let mut labels = Vec::new();
        let mut rates = Vec::new();
        for &index in columns {
            self.table.columns.taken[index] = Some(RATE.id);
            labels.push(recorder.label(&self.table.header.titles[index], self.table.header.line()));
            rates.push(FoundColumn { index, unit: None });
        }
        self.settle(&mut rates, conventions, &mut draft.warnings)?;
        self.table.each_row_to_the_end(&self.ends, tail, |row| {
            let track = recorder.demand(self.pair(row, &draft.names)?);
            let unit = self.rate_in(row, rates[0])?.unit;
            for (label, rate) in labels.iter().zip(&rates) {
                recorder.push(track, *label, self.table.sample(row, FoundColumn { unit, ..*rate })?)?;
            }
            Ok(())
        })?;
        Ok(recorder)
    }
}
