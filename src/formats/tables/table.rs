//! A grid with a header: finds its columns and reads their numbers.

use super::columns::Column;
use super::grid::{Grid, PREAMBLE, Row};
use crate::formats::{Error, OnLine, examples_of};
use crate::units::{Decimal, Quantity, decimal_evidence, parse_number, split_unit};

/// A column that was found, with the unit of its bare numbers.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub(super) index: usize,
    pub(super) unit: Option<f64>,
}

pub(super) struct Table<'a> {
    grid: &'a Grid,
    pub(super) header: Row<'a>,
    taken: Vec<bool>,
    /// `Guess` while nothing has settled it.
    decimal: Decimal,
}

pub(super) fn find_header<'a>(grid: &'a Grid, required: &[&Column]) -> Option<Row<'a>> {
    let has_all = |row: &Row| required.iter().all(|column| row.cells().any(|cell| column.matches(cell).is_some()));
    grid.rows().take(PREAMBLE).find(has_all)
}

pub(super) fn is_total(cell: &str) -> bool {
    ["total", "totals", "sum", "grand total", "subtotal"]
        .iter()
        .any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word))
}

/// The warning for empty cells on these lines, if there are any.
pub(super) fn read_as_zero(what: &str, lines: &[usize]) -> Option<String> {
    (!lines.is_empty())
        .then(|| format!("Read an empty {what} as zero, on line {}.", examples_of(lines.iter().map(usize::to_string))))
}

impl<'a> Table<'a> {
    /// `expected` shows the usual header in the error if no row has the `required` columns.
    pub(super) fn find(grid: &'a Grid, required: &[&Column], expected: &str, decimal: Decimal) -> Result<Self, Error> {
        let missing = || Error::at(1, format!("no header was found; expected columns such as {expected}"));
        Ok(Self::new(grid, find_header(grid, required).ok_or_else(missing)?, decimal))
    }

    pub(super) fn new(grid: &'a Grid, header: Row<'a>, decimal: Decimal) -> Self {
        Self { grid, header, taken: vec![false; header.width()], decimal }
    }

    /// The column with the first of its names that the header has. Two with one name are an error.
    pub(super) fn field(&mut self, column: &Column) -> Result<Option<Field>, Error> {
        let free = (0..self.taken.len()).filter(|index| !self.taken[*index]);
        let found: Vec<Field> =
            free.filter_map(|index| Some(Field { index, unit: column.matches(self.header.cell(index))? })).collect();
        let Some(&field) = found.first() else { return Ok(None) };
        let name = self.header.cell(field.index);
        if found[1..].iter().any(|other| self.header.cell(other.index).eq_ignore_ascii_case(name)) {
            return Err(Error::at(self.header.line, format!("there are two columns named \"{name}\"")));
        }
        self.taken[field.index] = true;
        Ok(Some(field))
    }

    pub(super) fn required(&mut self, column: &Column) -> Result<Field, Error> {
        let line = self.header.line;
        self.field(column)?.ok_or_else(|| Error::at(line, format!("there is no \"{}\" column", column.names[0])))
    }

    /// Gives `field` the user's unit or else `default` if its header has none, and says when that was a guess.
    pub(super) fn assume_unit(
        &self,
        field: &mut Option<Field>,
        given: Option<f64>,
        default: (&str, f64),
        warnings: &mut Vec<String>,
    ) {
        let Some(field) = field.as_mut().filter(|field| field.unit.is_none()) else { return };
        field.unit = Some(given.unwrap_or(default.1));
        let is_bare = |row: Row| matches!(split_unit(row.cell(field.index)), (digits, "") if !digits.is_empty());
        if given.is_none() && self.body().any(is_bare) {
            let name = self.header.cell(field.index);
            warnings.push(format!("The column \"{name}\" names no unit, so it was read as {}.", default.0));
        }
    }

    /// Lets the first number that shows its decimal separator decide for the whole table.
    pub(super) fn settle_decimal(&mut self, numeric: impl IntoIterator<Item = Option<Field>>) {
        let columns: Vec<usize> = numeric.into_iter().flatten().map(|field| field.index).collect();
        let mut cells = self.body().flat_map(|row| columns.iter().map(move |column| row.cell(*column)));
        if self.decimal == Decimal::Guess {
            let shown = cells.find_map(|cell| decimal_evidence(split_unit(cell).0));
            // Where commas part the cells, a point is the decimal separator.
            self.decimal = shown.unwrap_or(if self.grid.delimiter == b',' { Decimal::Point } else { Decimal::Guess });
        }
    }

    pub(super) fn warn_of_unused(&self, warnings: &mut Vec<String>) {
        let unused = self.header.cells().zip(&self.taken).filter(|(name, taken)| !**taken && !name.is_empty());
        let unused: Vec<String> = unused.map(|(name, _)| format!("\"{name}\"")).collect();
        if !unused.is_empty() {
            warnings.push(format!("Columns that were not used: {}.", examples_of(unused)));
        }
    }

    fn body(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let header = self.header;
        let is_comment =
            |row: &Row| row.cell(0).starts_with("# ") || (row.cell(0).starts_with('#') && row.width() == 1);
        self.grid
            .rows()
            .filter(move |row| row.line > header.line && !is_comment(row) && !row.cells().eq(header.cells()))
    }

    /// Visits the rows below the header, except totals: rows labelled so in which one of `keys` has no other text.
    pub(super) fn each_row(
        &self,
        keys: &[Field],
        mut visit: impl FnMut(Row<'a>) -> Result<(), String>,
    ) -> Result<(), Error> {
        let is_totals = |row: &Row| {
            let lacks =
                |key: &Field| row.cell(key.index).is_empty() || (keys.len() == 1 && is_total(row.cell(key.index)));
            keys.iter().any(lacks) && row.cells().any(is_total)
        };
        let mut rows = self.body().filter(|row| !is_totals(row)).peekable();
        if rows.peek().is_none() {
            return Err(Error::at(self.header.line, "the table has a header but no rows"));
        }
        rows.try_for_each(|row| {
            if row.width() > self.header.cells().len() {
                let counts = format!("{} cells and the header has {}", row.width(), self.header.cells().len());
                return Err(Error::at(
                    row.line,
                    format!("the row has {counts}; put quotes around a cell with a comma"),
                ));
            }
            visit(row).on_line(row.line)
        })
    }

    pub(super) fn name(&self, row: Row<'a>, field: Field) -> Result<&'a str, String> {
        let cell = row.cell(field.index);
        if cell.is_empty() { Err(format!("the \"{}\" cell is empty", self.header.cell(field.index))) } else { Ok(cell) }
    }

    pub(super) fn quantity<Q: Quantity>(&self, row: Row, field: Option<Field>) -> Result<Option<Q>, String> {
        self.read(row, field, |cell, unit, decimal| Q::parse_with(cell, unit, decimal).map_err(String::from))
    }

    pub(super) fn number(&self, row: Row, field: Option<Field>) -> Result<Option<f64>, String> {
        self.read(row, field, |cell, unit, decimal| {
            let value = parse_number(cell.trim_end_matches('°'), decimal);
            value.map(|value| value * unit).ok_or_else(|| format!("\"{cell}\" is not a number"))
        })
    }

    /// "0.7" or "70 %".
    pub(super) fn share(&self, row: Row, field: Field) -> Result<Option<f64>, String> {
        let is_percent = self.header.cell(field.index).contains('%');
        self.read(row, Some(field), |cell, _, decimal| {
            let whole = if is_percent || cell.ends_with('%') { 100.0 } else { 1.0 };
            let value = parse_number(cell.trim_end_matches('%').trim_end(), decimal);
            value.map(|value| value / whole).ok_or_else(|| format!("\"{cell}\" is not a share"))
        })
    }

    fn read<T>(
        &self,
        row: Row,
        field: Option<Field>,
        parse: impl Fn(&str, f64, Decimal) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        let Some(field) = field else { return Ok(None) };
        let cell = row.cell(field.index);
        if ["", "-", "–", "—", "n/a", "na", "null"].iter().any(|blank| cell.eq_ignore_ascii_case(blank)) {
            return Ok(None);
        }
        let digits = split_unit(cell).0;
        // Semicolons suggest a country where a point groups thousands.
        let doubtful = digits.contains(',') || (digits.contains('.') && self.grid.delimiter == b';');
        let value = match (self.decimal, decimal_evidence(digits)) {
            (Decimal::Guess, None) if doubtful => Err(format!(
                "in \"{cell}\" the separator could mark thousands or decimals; remove it, or give --decimal point or comma"
            )),
            (settled, Some(shown)) if settled != Decimal::Guess && shown != settled => {
                Err(format!("\"{cell}\" does not have the decimal separator that the table uses"))
            }
            _ => parse(cell, field.unit.unwrap_or(1.0), self.decimal),
        };
        value.map(Some).map_err(|cause| format!("in column \"{}\", {cause}", self.header.cell(field.index)))
    }
}
