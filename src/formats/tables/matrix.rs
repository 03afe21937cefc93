//! A matrix with the names of sites on both edges, whose rows are sources. It holds traffic, or links.

use super::error::TableError;
use super::grid::{Grid, GridRow, PREAMBLE};
use super::header::{Header, is_numeric};
use super::table::{FoundColumn, InputTable, RatesOf, TOTALS, is_total, read_as};
use crate::formats::attributes::vocabulary::{CAPACITY, DELAY, FROM, LENGTH, TO, WEIGHT};
use crate::formats::attributes::{Mapping, NO_MAPPING, RateSpelling, is_blank, is_unknown, speed};
use crate::formats::{Conventions, Draft, Error, OnLine, Rows, examples_of};
use crate::plan::{Link, Pair, SiteId, fold};
use crate::units::{BitRate, Km, Quantity, Seconds};
use std::collections::{HashMap, HashSet};

pub(super) struct InputMatrix<'a> {
    grid: &'a Grid,
    header: GridRow<'a>,
    /// The column of the rows' names.
    labels: usize,
}

/// What a matrix holds, by its corner or its title.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MatrixOf {
    Traffic,
    Capacities,
    Weights,
    Lengths,
    Delays,
}

/// A cell above zero, in base units.
struct InputCell {
    line: usize,
    pair: Pair,
    value: f64,
}

impl<'a> InputMatrix<'a> {
    /// The row whose names come again down one column, over numbers. A list's header above it comes first.
    pub(super) fn find(grid: &'a Grid, mapping: &Mapping) -> Option<Self> {
        if *mapping != NO_MAPPING {
            return None;
        }
        let rows: Vec<GridRow> = grid.rows().take(PREAMBLE).collect();
        let list_line = Header::find(grid, &[&FROM, &TO], mapping).map_or(usize::MAX, |header| header.line());
        rows.iter().enumerate().take_while(|(_, row)| row.line <= list_line).find_map(|(at, header)| {
            let below = &rows[at + 1..];
            let labels = below.first()?.cells().position(|cell| !cell.is_empty())?;
            let names: HashSet<String> = header.cells().skip(labels + 1).map(fold).collect();
            let is_repeat = |row: &&GridRow| !row.cell(labels).is_empty() && names.contains(&fold(row.cell(labels)));
            let has_two_names = header.width() > labels + 2;
            let half_repeat = below.iter().filter(is_repeat).count() >= below.len().div_ceil(2);
            // A list without a header has names all down its second column, or a number in the corner.
            let is_text = |row: &&GridRow| !is_numeric(row.cell(labels + 1)) && !is_blank(row.cell(labels + 1));
            let is_list = below.iter().filter(is_text).count() == below.len() && !header.cell(labels).is_empty()
                || is_numeric(header.cell(labels));
            (has_two_names && half_repeat && !is_list).then_some(Self { grid, header: *header, labels })
        })
    }

    /// Of the corner, and then of the titles from the nearest up.
    fn words(&self) -> Vec<&'a str> {
        let above: Vec<GridRow> = self.grid.rows().take_while(|row| row.line < self.header.line).collect();
        let texts =
            [self.header.cell(self.labels)].into_iter().chain(above.into_iter().rev().map(GridRow::first_filled));
        texts
            .flat_map(|text| text.split([' ', '(', ')', '（', '）', '[', ']', '_', ',', ':']))
            .filter(|word| !word.is_empty())
            .collect()
    }

    pub(super) fn holds(&self) -> Option<MatrixOf> {
        let words = self.words();
        let says_traffic =
            |word: &&str| ["traffic", "demand"].iter().any(|known| word.to_lowercase().starts_with(known));
        let named = |word: &&str| match word.to_lowercase().as_str() {
            "capacities" | "links" | "adjacency" => Some(MatrixOf::Capacities),
            "weights" | "metrics" | "cost" | "costs" => Some(MatrixOf::Weights),
            "distances" | "lengths" => Some(MatrixOf::Lengths),
            _ if CAPACITY.is_surely(word) => Some(MatrixOf::Capacities),
            _ if WEIGHT.is_surely(word) => Some(MatrixOf::Weights),
            _ if LENGTH.is_surely(word) => Some(MatrixOf::Lengths),
            _ => DELAY.is_surely(word).then_some(MatrixOf::Delays),
        };
        if words.iter().any(says_traffic) { Some(MatrixOf::Traffic) } else { words.iter().find_map(named) }
    }

    /// The unit that the corner or a title gives: "Mb/s", "Traffic (Mb/s)".
    fn rate_symbol(&self) -> &'a str {
        let is_rate =
            |word: &&str| (word.contains('/') || word.to_lowercase().ends_with("ps")) && BitRate::unit(word).is_some();
        let is_amount = |word: &&str| {
            ["kB", "KB", "MB", "GB", "TB"].contains(word) || RateSpelling::of(word) == RateSpelling::Amount
        };
        let words = self.words();
        words.iter().copied().find(is_rate).or_else(|| words.iter().copied().find(is_amount)).unwrap_or("")
    }

    pub(super) fn read_traffic(&self, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
        let cells = self.cells(MatrixOf::Traffic, conventions, draft)?;
        draft.set_traffic(cells.into_iter().map(|cell| (cell.pair, BitRate(cell.value))).collect()).map_err(Error::new)
    }

    /// Each cell is one direction of a link. If only one side of the diagonal is filled, it stands for both.
    pub(super) fn read_links(&self, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
        let refusal = || Error::at(self.header.line, TableError::IsTraffic);
        let holds = self.holds().unwrap_or(MatrixOf::Capacities);
        if holds == MatrixOf::Traffic {
            return Err(refusal());
        }
        for (column, name) in self.header.cells().enumerate().skip(self.labels + 1) {
            if !name.is_empty() && !is_total(name) && !self.has_remarks_in(column) {
                draft.find_or_add_site(name).on_line(self.header.line)?;
            }
        }
        let with_column = draft.plan.sites.len();
        let mut cells = self.cells(holds, conventions, draft)?;
        if draft.plan.sites.len() > with_column {
            let names = examples_of(draft.plan.sites.values().skip(with_column).map(|site| &site.name));
            draft.warnings.push(format!("The matrix has a row but no column for {names}. Check the spelling."));
        }
        cells.retain(|cell| cell.pair.from != cell.pair.to);
        if self.holds().is_none() {
            let values: HashMap<Pair, f64> = cells.iter().map(|cell| (cell.pair, cell.value)).collect();
            if cells.iter().any(|cell| values.get(&cell.pair.reversed()).is_some_and(|back| *back != cell.value)) {
                return Err(refusal());
            }
            let caveat = "If it is traffic, give this file as the traffic table";
            draft.warnings.push(format!("The matrix does not say what it holds, so it was read as links. {caveat}."));
        }
        let is_adjacency = cells.iter().all(|cell| cell.value == 1.0);
        let link = |InputCell { line, pair, value }| {
            let mut link = Link::new(pair.from, pair.to, BitRate(0.0));
            for direction in &mut link.directions {
                match holds {
                    MatrixOf::Capacities if !is_adjacency => direction.capacity = BitRate(value),
                    MatrixOf::Weights => direction.weight = value,
                    MatrixOf::Lengths => link.length = Some(Km(value)),
                    MatrixOf::Delays => direction.delay = Some(Seconds(value)),
                    MatrixOf::Capacities | MatrixOf::Traffic => {}
                }
            }
            (line, link)
        };
        draft.stated.weights = holds == MatrixOf::Weights;
        draft.add_rows(cells.into_iter().map(link).collect(), conventions.rows.or(Some(Rows::Directions)))
    }

    /// Whether a column is named after no row, and has words but no values.
    fn has_remarks_in(&self, column: usize) -> bool {
        let rows = || self.grid.rows().filter(|row| row.line > self.header.line);
        let filled = || rows().map(|row| row.cell(column)).filter(|cell| !is_blank(cell));
        let is_value = |cell: &str| is_numeric(cell) || speed::in_label(cell).is_some();
        filled().next().is_some()
            && !filled().any(is_value)
            && !rows().any(|row| fold(row.cell(self.labels)) == fold(self.header.cell(column)))
    }

    /// The unit of bare numbers, if the matrix or the user gives one, and the symbol of the one that is assumed if not.
    fn unit(&self, holds: MatrixOf, conventions: Conventions) -> (Option<f64>, &'static str) {
        let stated = |read: fn(&str) -> Option<f64>| self.words().into_iter().find_map(read);
        match holds {
            MatrixOf::Traffic | MatrixOf::Capacities => {
                let symbol = Some(self.rate_symbol()).filter(|symbol| !symbol.is_empty());
                (symbol.and_then(BitRate::unit).or(conventions.rate_unit), "b/s")
            }
            MatrixOf::Weights => (Some(1.0), ""),
            MatrixOf::Lengths => (stated(Km::unit), "km"),
            MatrixOf::Delays => (stated(Seconds::unit).or(conventions.delay_unit), "ms"),
        }
    }

    /// The columns that are sites'.
    fn columns(&self, unit: f64, draft: &mut Draft) -> Result<Vec<(SiteId, FoundColumn)>, Error> {
        let mut columns = Vec::new();
        for (index, name) in self.header.cells().enumerate().skip(self.labels + 1) {
            let has_numbers = || self.grid.rows().any(|row| row.line > self.header.line && is_numeric(row.cell(index)));
            match draft.names.find(name) {
                Ok(site) => columns.push((site, FoundColumn { index, unit: Some(unit) })),
                Err(_) if is_total(name) || (name.is_empty() && !has_numbers()) => {}
                Err(_) if !has_numbers() => draft.warnings.push(format!("The column \"{name}\" was not used.")),
                Err(cause) => return Err(Error::at(self.header.line, cause)),
            }
        }
        Ok(columns)
    }

    fn cells(&self, holds: MatrixOf, conventions: Conventions, draft: &mut Draft) -> Result<Vec<InputCell>, Error> {
        let (unit, assumed) = self.unit(holds, conventions);
        let default = if holds == MatrixOf::Delays { 1e-3 } else { 1.0 };
        let columns = self.columns(unit.unwrap_or(default), draft)?;
        let fields: Vec<FoundColumn> = columns.iter().map(|(_, field)| *field).collect();
        let mut table =
            InputTable::new(self.grid, Header::at(self.grid, self.header), conventions.decimal, &NO_MAPPING);
        table.totals_are_a_site = TOTALS.iter().any(|name| draft.names.get(name).is_some());
        table.settle_decimal(fields.iter().copied().map(Some));
        table.report_rows(&mut draft.warnings);
        let rates = if holds == MatrixOf::Traffic { RatesOf::Traffic } else { RatesOf::Lines };
        table.check_rates(&fields, self.rate_symbol(), rates, &mut draft.warnings)?;

        let mut cells = Vec::new();
        let mut has_bare_number = false;
        let mut unknown_lines = Vec::new();
        let label = FoundColumn { index: self.labels, unit: None };
        table.each_row(&[label], |row| {
            let name = table.name(row, label)?;
            let from =
                if holds == MatrixOf::Traffic { draft.names.find(name)? } else { draft.find_or_add_site(name)? };
            for &(to, field) in &columns {
                let text = row.cell(field.index);
                let value = match holds {
                    MatrixOf::Traffic => table.quantity(row, Some(field)).map(|rate| rate.map(|BitRate(rate)| rate)),
                    _ if ["inf", "∞"].contains(&text.to_lowercase().as_str()) => continue,
                    MatrixOf::Capacities => table.speed(row, Some(field)).map(|rate| rate.map(|rate| rate.0)),
                    MatrixOf::Weights => table.number(row, Some(field)),
                    MatrixOf::Lengths => table.quantity(row, Some(field)).map(|length| length.map(|Km(km)| km)),
                    MatrixOf::Delays => table.quantity(row, Some(field)).map(|time| time.map(|Seconds(time)| time)),
                };
                match value {
                    Ok(Some(value)) if value != 0.0 => {
                        has_bare_number |= text.ends_with(|c: char| c.is_ascii_digit());
                        cells.push(InputCell { line: row.line, pair: Pair { from, to }, value });
                    }
                    // People put any kind of mark on the diagonal.
                    _ if from == to => {}
                    Ok(_) if is_unknown(text) && unknown_lines.last() != Some(&row.line) => {
                        unknown_lines.push(row.line)
                    }
                    Ok(_) => {}
                    Err(cause) => return Err(cause),
                }
            }
            Ok(())
        })?;
        draft.warnings.extend(read_as("cell", "zero", &unknown_lines));
        if has_bare_number && unit.is_none() {
            let matrix = if holds == MatrixOf::Traffic { "traffic matrix" } else { "matrix" };
            draft.warnings.push(format!("The {matrix} names no unit, so it was read as {assumed}."));
        }
        Ok(cells)
    }
}
