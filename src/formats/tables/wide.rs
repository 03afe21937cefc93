//! A table of samples with a row for each time and a column for each pair, as in "time, A>B (Mb/s), B>A (Mb/s)".

use super::error::TableError;
use super::grid::{Grid, GridRow, PREAMBLE};
use super::header::{Header, is_numeric};
use super::table::{FoundColumn, InputTable, RatesOf, is_not_measured, is_total};
use super::tail::Tail;
use super::times::TimeColumns;
use crate::formats::attributes::vocabulary::{FROM, TIME, TO};
use crate::formats::attributes::{Mapping, NO_MAPPING, RateSpelling, is_blank};
use crate::formats::{Conventions, Draft, Error, OnLine, Recorder, examples_of};
use crate::plan::{Counter, CounterPlace, Counters, SiteId, SiteNames};
use crate::units::{BitRate, Quantity, WrittenTime};

/// The first of these that a title has parts it for certain.
const ARROWS: [&str; 5] = ["-->", "->", "=>", "→", ">"];
/// These may also be part of a name, so each place is tried.
const JOINTS: [&str; 12] = [" to ", "_to_", "-to-", "--", "__", "–", "-", "_", ":", "|", "/", " "];
/// A list has no more columns, so a wider table need not be searched for a list's header.
const WIDEST_LIST: usize = 100;

pub(super) struct WideTable<'a> {
    grid: &'a Grid,
    pub(super) header: GridRow<'a>,
    time_columns: Vec<usize>,
}

impl<'a> WideTable<'a> {
    pub(super) fn find(grid: &'a Grid, mapping: &Mapping) -> Option<Self> {
        let wide = Self::by_titles(grid).or_else(|| Self::by_first_row(grid))?;
        let is_list = || wide.header.width() <= WIDEST_LIST && Header::find(grid, &[&FROM, &TO], mapping).is_some();
        (*mapping == NO_MAPPING && !is_list()).then_some(wide)
    }

    /// A row that names the time, and has arrows in half of its titles.
    fn by_titles(grid: &'a Grid) -> Option<Self> {
        let has_arrows = |row: &GridRow| 2 * row.cells().filter(|title| has_arrow(title)).count() >= row.width().max(2);
        let header = grid.rows().take(PREAMBLE).find(has_arrows)?;
        let is_time = |column: &usize| !has_arrow(header.cell(*column)) && TIME.matches(header.cell(*column)).is_some();
        let time_columns: Vec<usize> = (0..header.width()).filter(is_time).collect();
        (!time_columns.is_empty()).then_some(Self { grid, header, time_columns })
    }

    /// The row of titles that stands over a time and then numbers.
    fn by_first_row(grid: &'a Grid) -> Option<Self> {
        let rows: Vec<GridRow> = grid.rows().take(PREAMBLE).collect();
        let is_timed = |row: &GridRow| row.width() > 1 && WrittenTime::parse(row.cell(0)).is_some();
        let first = rows.iter().position(is_timed)?;
        let names_pairs = |row: &&GridRow| {
            let is_joined =
                |title: &&str| ARROWS.iter().chain(&JOINTS).any(|joint| without_unit(title).0.contains(joint));
            let is_units = row.cells().skip(1).all(|cell| BitRate::unit(cell.trim_matches(['(', ')'])).is_some());
            !is_units && 2 * row.cells().skip(1).filter(is_joined).count() >= row.width().max(2) - 1
        };
        let header = *rows[..first].iter().rev().take(2).find(names_pairs)?;
        let time_columns = 1 + usize::from(TIME.matches(header.cell(1)).is_some());
        let is_sample = |cell: &str| is_numeric(cell) || is_blank(cell) || is_not_measured(cell);
        // A capacity or a postcode can pass for a day or for seconds since 1970.
        let is_surely_time =
            !is_numeric(rows[first].cell(0)) || TIME.matches(header.cell(0)).is_some() || header.cells().any(has_arrow);
        let is_wide = is_surely_time && rows[first].cells().skip(time_columns).take(2).all(is_sample);
        is_wide.then(|| Self { grid, header, time_columns: (0..time_columns).collect() })
    }

    /// With `allows_outside`, a title such as ">B" is what enters the network at B.
    pub(super) fn record(
        &self,
        tail: Option<&Tail>,
        allows_outside: bool,
        conventions: Conventions,
        draft: &mut Draft,
    ) -> Result<Recorder, Error> {
        let mut table =
            InputTable::new(self.grid, Header::at(self.grid, self.header), conventions.decimal, &NO_MAPPING);
        let times = TimeColumns::among(&table, &self.time_columns).unwrap_or(TimeColumns::One(0));
        let mut recorder = Recorder::default();
        let mut columns = Vec::new();
        for (place, field) in self.columns(&mut table, allows_outside, conventions, draft)? {
            columns.push((recorder.track(Counter { place, is_at_far_end: false }), field));
        }
        if let Some(tail) = tail {
            let intervals = tail.lines()?.saturating_sub(table.header.last_line);
            Counters::check_size(intervals, columns.len()).map_err(Error::new)?;
        }
        let fields: Vec<FoundColumn> = columns.iter().map(|(_, field)| *field).collect();
        table.check_rates(&fields, self.stated_symbol(), RatesOf::Traffic, &mut draft.warnings)?;
        table.settle_decimal(fields.into_iter().map(Some));
        table.report_rows(&mut draft.warnings);

        let width = table.header.titles.iter().rposition(|title| !title.is_empty()).map_or(0, |last| last + 1);
        let mut short_lines = Vec::new();
        table.each_row_to_the_end(&[FoundColumn { index: self.time_columns[0], unit: None }], tail, |row| {
            if row.cells().len() < width {
                short_lines.push(row.line.to_string());
            }
            let label = times.label(row, &mut recorder);
            for &(track, field) in &columns {
                recorder.push(track, label, table.sample(row, field)?)?;
            }
            Ok(())
        })?;
        if !short_lines.is_empty() {
            let lines = examples_of(short_lines);
            draft.warnings.push(format!("Line {lines} ends before the last column; the file may be cut off."));
        }
        Ok(recorder)
    }

    /// The unit that the corner or a title above gives for all columns.
    fn stated_symbol(&self) -> &'a str {
        let above = self.grid.rows().take_while(|row| row.line <= self.header.line).map(GridRow::first_filled);
        above.map(|text| without_unit(text).1).filter(|symbol| !symbol.is_empty()).last().unwrap_or("")
    }

    fn columns(
        &self,
        table: &mut InputTable,
        allows_outside: bool,
        conventions: Conventions,
        draft: &mut Draft,
    ) -> Result<Vec<(CounterPlace, FoundColumn)>, Error> {
        let for_all = Some(self.stated_symbol())
            .filter(|symbol| !symbol.is_empty())
            .and_then(BitRate::unit)
            .or(conventions.rate_unit);
        let mut columns = Vec::new();
        let mut lacks_unit = false;
        let titles = table.header.titles.clone();
        for (index, title) in titles.iter().enumerate().filter(|(index, _)| !self.time_columns.contains(index)) {
            let (pair, symbol) = without_unit(title);
            let has_numbers = table.columns.attributes[index].samples.iter().any(|cell| is_numeric(cell));
            let place = match ends_in(pair, &draft.names).and_then(|ends| place_of(ends, allows_outside, title)) {
                Ok(place) => place,
                // A data frame writes the numbers of its rows first, without a title.
                Err(_) if title.is_empty() && (!has_numbers || index == 0) => continue,
                Err(_) if is_total(pair) || !has_numbers => {
                    draft.warnings.push(format!("The column \"{title}\" was not used."));
                    continue;
                }
                Err(cause) => return Err(cause).on_line(self.header.line),
            };
            let mut field = table.with_symbol(index, symbol);
            field.unit = field.unit.or(for_all);
            let is_bare = |cell: &&str| cell.ends_with(|c: char| c.is_ascii_digit()) && *cell != "0";
            lacks_unit |= field.unit.is_none() && table.columns.attributes[index].samples.iter().any(is_bare);
            columns.push((place, field));
        }
        if lacks_unit {
            draft.warnings.push("The columns of samples name no unit, so they were read as b/s.".into());
        }
        Ok(columns)
    }
}

fn has_arrow(title: &str) -> bool {
    ARROWS.iter().any(|arrow| title.contains(arrow))
}

/// "A>B (Mb/s)" or "A>B_mbps" as "A>B" and the unit, which is empty if there is none.
fn without_unit(title: &str) -> (&str, &str) {
    let is_unit = |symbol: &str| {
        let has_time = symbol.contains('/') || symbol.to_lowercase().ends_with("ps");
        let is_bracketed = title.ends_with([')', ']']);
        let is_rate = BitRate::unit(symbol).is_some() && (has_time || is_bracketed);
        !symbol.is_empty() && (is_rate || RateSpelling::of(symbol) == RateSpelling::Amount)
    };
    match title.trim_end_matches([')', ']']).rsplit_once(['(', '[', ' ', '_']) {
        Some((rest, symbol)) if is_unit(symbol) => (rest.trim_end(), symbol),
        _ => (title, ""),
    }
}

/// A name that is left out stands for the outside.
fn ends_in(title: &str, names: &SiteNames) -> Result<[Option<SiteId>; 2], TableError> {
    if let Some((from, to)) = ARROWS.iter().find_map(|arrow| title.split_once(arrow)) {
        let [from, to] =
            [from, to].map(|name| Some(name.trim()).filter(|name| !name.is_empty()).map(|name| names.find(name)));
        return Ok([from.transpose()?, to.transpose()?]);
    }
    let places = JOINTS.iter().flat_map(|joint| title.match_indices(joint));
    let mut readings =
        places.filter_map(|(at, joint)| Some([names.get(&title[..at])?, names.get(&title[at + joint.len()..])?]));
    let first = readings.next().ok_or_else(|| TableError::NotAPair { column: title.to_owned() })?;
    if readings.all(|other| other == first) {
        Ok(first.map(Some))
    } else {
        Err(TableError::SeveralPairs { column: title.to_owned() })
    }
}

fn place_of(ends: [Option<SiteId>; 2], allows_outside: bool, title: &str) -> Result<CounterPlace, TableError> {
    let place = CounterPlace::between(ends).filter(|place| allows_outside || place.pair().is_some());
    place.ok_or_else(|| TableError::NotAPair { column: title.to_owned() })
}
