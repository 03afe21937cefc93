//! A grid with a header: finds its columns and reads their numbers.

use super::columns::KnownColumn;
use super::error::{CellError, TableError};
use super::grid::{Grid, GridRow, PREAMBLE};
use crate::formats::{DefaultUnit, Error, OnLine, examples_of};
use crate::units::{Decimal, Quantity, UnitError, decimal_evidence, parse_number, split_unit};

/// What people write in a cell that has no value.
const BLANKS: [&str; 7] = ["", "-", "–", "—", "n/a", "na", "null"];

/// A column that was found, with the unit of its bare numbers.
#[derive(Clone, Copy)]
pub(super) struct FoundColumn {
    pub(super) index: usize,
    pub(super) unit: Option<f64>,
}

pub(super) struct InputTable<'a> {
    grid: &'a Grid,
    pub(super) header: GridRow<'a>,
    /// By column, whether a reader has asked for it.
    taken: Vec<bool>,
    /// `Guess` while nothing has settled it.
    decimal: Decimal,
}

pub(super) fn find_header<'a>(grid: &'a Grid, required: &[&KnownColumn]) -> Option<GridRow<'a>> {
    let has_all = |row: &GridRow| required.iter().all(|column| row.cells().any(|cell| column.matches(cell).is_some()));
    grid.rows().take(PREAMBLE).find(has_all)
}

pub(super) fn is_total(cell: &str) -> bool {
    ["total", "totals", "sum", "grand total", "subtotal"]
        .iter()
        .any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word))
}

/// The warning for empty cells on these lines, if there are any.
pub(super) fn read_as_zero(what: &str, lines: &[usize]) -> Option<String> {
    if lines.is_empty() {
        return None;
    }
    let lines = examples_of(lines.iter().map(usize::to_string));
    Some(format!("Read an empty {what} as zero, on line {lines}."))
}

impl<'a> InputTable<'a> {
    /// The error shows `usual_columns` if no row has the `required` ones.
    pub(super) fn find(
        grid: &'a Grid,
        required: &[&KnownColumn],
        usual_columns: &'static str,
        decimal: Decimal,
    ) -> Result<Self, Error> {
        let header = find_header(grid, required).ok_or(TableError::NoHeader { usual_columns }).on_line(1)?;
        Ok(Self::new(grid, header, decimal))
    }

    pub(super) fn new(grid: &'a Grid, header: GridRow<'a>, decimal: Decimal) -> Self {
        Self { grid, header, taken: vec![false; header.width()], decimal }
    }

    /// The column with the first of its names that the header has. Two with one name are an error.
    pub(super) fn field(&mut self, column: &KnownColumn) -> Result<Option<FoundColumn>, Error> {
        let free = (0..self.taken.len()).filter(|index| !self.taken[*index]);
        let found: Vec<FoundColumn> = free
            .filter_map(|index| Some(FoundColumn { index, unit: column.matches(self.header.cell(index))? }))
            .collect();
        let Some(&field) = found.first() else { return Ok(None) };
        let name = self.header.cell(field.index);
        if found[1..].iter().any(|other| self.header.cell(other.index).eq_ignore_ascii_case(name)) {
            return Err(Error::at(self.header.line, TableError::RepeatedColumn { column: name.to_owned() }));
        }
        self.taken[field.index] = true;
        Ok(Some(field))
    }

    pub(super) fn required(&mut self, column: &KnownColumn) -> Result<FoundColumn, Error> {
        self.field(column)?.ok_or(TableError::NoColumn { column: column.names[0] }).on_line(self.header.line)
    }

    /// Gives `field` the user's unit or else `default` if its header has none, and says when that was a guess.
    pub(super) fn assume_unit(
        &self,
        field: &mut Option<FoundColumn>,
        given: Option<f64>,
        default: DefaultUnit,
        warnings: &mut Vec<String>,
    ) {
        let Some(field) = field.as_mut().filter(|field| field.unit.is_none()) else { return };
        field.unit = Some(given.unwrap_or(default.factor));
        let is_bare = |row: GridRow| matches!(split_unit(row.cell(field.index)), (digits, "") if !digits.is_empty());
        if given.is_none() && self.body().any(is_bare) {
            let name = self.header.cell(field.index);
            warnings.push(format!("The column \"{name}\" names no unit, so it was read as {}.", default.symbol));
        }
    }

    /// Lets the first number that shows its decimal separator decide for the whole table.
    pub(super) fn settle_decimal(&mut self, numeric: impl IntoIterator<Item = Option<FoundColumn>>) {
        if self.decimal != Decimal::Guess {
            return;
        }
        let columns: Vec<usize> = numeric.into_iter().flatten().map(|field| field.index).collect();
        let mut cells = self.body().flat_map(|row| columns.iter().map(move |column| row.cell(*column)));
        if let Some(shown) = cells.find_map(|cell| decimal_evidence(split_unit(cell).0)) {
            self.decimal = shown;
        } else if self.grid.delimiter == b',' {
            // Where commas part the cells, a point is the decimal separator.
            self.decimal = Decimal::Point;
        }
    }

    pub(super) fn warn_of_unused(&self, warnings: &mut Vec<String>) {
        let unused = self.header.cells().zip(&self.taken).filter(|(name, taken)| !**taken && !name.is_empty());
        let unused: Vec<String> = unused.map(|(name, _)| format!("\"{name}\"")).collect();
        if !unused.is_empty() {
            warnings.push(format!("Columns that were not used: {}.", examples_of(unused)));
        }
    }

    /// The rows below the header, without comments and without the header where it is repeated.
    fn body(&self) -> impl Iterator<Item = GridRow<'a>> + use<'a> {
        let header = self.header;
        let is_comment =
            |row: &GridRow| row.cell(0).starts_with("# ") || (row.cell(0).starts_with('#') && row.width() == 1);
        self.grid
            .rows()
            .filter(move |row| row.line > header.line && !is_comment(row) && !row.cells().eq(header.cells()))
    }

    /// Visits the rows below the header, except totals: rows labelled so in which one of `keys` has no other text.
    pub(super) fn each_row(
        &self,
        keys: &[FoundColumn],
        mut visit: impl FnMut(GridRow<'a>) -> Result<(), TableError>,
    ) -> Result<(), Error> {
        let is_totals = |row: &GridRow| {
            let lacks = |key: &FoundColumn| {
                row.cell(key.index).is_empty() || (keys.len() == 1 && is_total(row.cell(key.index)))
            };
            keys.iter().any(lacks) && row.cells().any(is_total)
        };
        let mut rows = self.body().filter(|row| !is_totals(row)).peekable();
        if rows.peek().is_none() {
            return Err(Error::at(self.header.line, TableError::NoRows));
        }
        let columns = self.header.cells().len();
        for row in rows {
            if row.width() > columns {
                return Err(Error::at(row.line, TableError::RowTooLong { cells: row.width(), columns }));
            }
            visit(row).on_line(row.line)?;
        }
        Ok(())
    }

    pub(super) fn empty_cell(&self, field: FoundColumn) -> TableError {
        TableError::EmptyCell { column: self.header.cell(field.index).to_owned() }
    }

    pub(super) fn in_column(&self, field: FoundColumn, cause: CellError) -> TableError {
        TableError::InColumn { column: self.header.cell(field.index).to_owned(), cause }
    }

    /// The text of a cell that must have some.
    pub(super) fn name(&self, row: GridRow<'a>, field: FoundColumn) -> Result<&'a str, TableError> {
        let cell = row.cell(field.index);
        if cell.is_empty() { Err(self.empty_cell(field)) } else { Ok(cell) }
    }

    pub(super) fn quantity<Q: Quantity>(
        &self,
        row: GridRow,
        field: Option<FoundColumn>,
    ) -> Result<Option<Q>, TableError> {
        self.read(row, field, |cell, unit, decimal| Ok(Q::parse_with(cell, unit, decimal)?))
    }

    pub(super) fn number(&self, row: GridRow, field: Option<FoundColumn>) -> Result<Option<f64>, TableError> {
        self.read(row, field, |cell, unit, decimal| {
            let value = parse_number(cell.trim_end_matches('°'), decimal);
            let value = value.ok_or_else(|| UnitError::NotANumber(cell.to_owned()))?;
            Ok(value * unit)
        })
    }

    /// "0.7" or "70 %".
    pub(super) fn share(&self, row: GridRow, field: FoundColumn) -> Result<Option<f64>, TableError> {
        let is_percent = self.header.cell(field.index).contains('%');
        self.read(row, Some(field), |cell, _, decimal| {
            let whole = if is_percent || cell.ends_with('%') { 100.0 } else { 1.0 };
            let value = parse_number(cell.trim_end_matches('%').trim_end(), decimal);
            value.map(|value| value / whole).ok_or_else(|| CellError::NotAShare(cell.to_owned()))
        })
    }

    /// `parse` gets the cell, the unit of a bare number and the decimal separator. `None` without a column or a value.
    fn read<T>(
        &self,
        row: GridRow,
        field: Option<FoundColumn>,
        parse: impl Fn(&str, f64, Decimal) -> Result<T, CellError>,
    ) -> Result<Option<T>, TableError> {
        let Some(field) = field else { return Ok(None) };
        let cell = row.cell(field.index);
        if BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank)) {
            return Ok(None);
        }
        let digits = split_unit(cell).0;
        // Semicolons suggest a country where a point groups thousands.
        let doubtful = digits.contains(',') || (digits.contains('.') && self.grid.delimiter == b';');
        let value = match (self.decimal, decimal_evidence(digits)) {
            (Decimal::Guess, None) if doubtful => Err(CellError::DoubtfulSeparator(cell.to_owned())),
            (settled, Some(shown)) if settled != Decimal::Guess && shown != settled => {
                Err(CellError::OtherSeparator(cell.to_owned()))
            }
            _ => parse(cell, field.unit.unwrap_or(1.0), self.decimal),
        };
        value.map(Some).map_err(|cause| self.in_column(field, cause))
    }
}
