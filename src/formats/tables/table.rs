//! A grid with a header: finds its columns and reads their numbers.

use super::error::{CellError, TableError};
use super::grid::{Delimiter, Grid, GridRow};
use super::header::{Header, is_footnote};
use super::tail::Tail;
use crate::formats::attributes::{
    Attribute, Chooser, ColumnRole, Mapping, RateSpelling, SAMPLED, is_blank, quoted, speed,
};
use crate::formats::{DefaultUnit, Error, OnLine, examples_of};
use crate::plan::limits;
use crate::units::{BitRate, Decimal, Quantity, UnitError, decimal_evidence, parse_number, split_unit};

/// What a spreadsheet shows for a formula that failed.
const FAILED_FORMULAS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NULL!", "#NUM!"];
/// What a workbook's reader puts for a formula that was never run.
pub(in crate::formats) const NO_STORED_VALUE: &str = "#FORMULA!";

/// A column that was found, with the unit of its bare numbers.
#[derive(Clone, Copy)]
pub(super) struct FoundColumn {
    pub(super) index: usize,
    pub(super) unit: Option<f64>,
}

/// What a column of rates holds, which decides how "GB" is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RatesOf {
    Lines,
    Traffic,
}

pub(super) struct InputTable<'a> {
    grid: &'a Grid,
    pub(super) header: Header<'a>,
    pub(super) columns: Chooser<'a>,
    /// By column: the unit in its title, as it is written.
    symbols: Vec<String>,
    /// The notes under the table.
    footnotes: Vec<GridRow<'a>>,
    /// The plan has a site that is called "Total", so a row of that name is the site's.
    pub(super) totals_are_a_site: bool,
    /// `Guess` while nothing has settled it.
    decimal: Decimal,
}

pub(super) const TOTALS: [&str; 5] = ["total", "totals", "sum", "grand total", "subtotal"];

pub(super) fn is_total(cell: &str) -> bool {
    TOTALS.iter().any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word))
}

/// What monitoring systems write for a sample that they missed.
pub(super) fn is_not_measured(cell: &str) -> bool {
    ["nan", "-nan", "u", "no data", "nodata", "#n/a", "undefined", "?"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}

/// The warning for cells without a value on these lines, if there are any.
pub(super) fn read_as(what: &str, value: &str, lines: &[usize]) -> Option<String> {
    if lines.is_empty() {
        return None;
    }
    let lines = examples_of(lines.iter().map(usize::to_string));
    Some(format!("Read an empty or unknown {what} as {value}, on line {lines}."))
}

/// Says what the table has instead of `needed`.
pub(super) fn not_understood(grid: &Grid, needed: &'static str) -> Error {
    let Some(header) = Header::by_shape(grid, None).filter(|header| header.titles.len() > 1) else {
        return Error::at(1, TableError::NoTable);
    };
    let cause = match header.row {
        Some(row) => TableError::UnknownHeader { found: quoted(row.cells()), needed },
        None => {
            let first = header.rows_below(grid).next().map(|row| quoted(row.cells()));
            TableError::NoHeader { first_row: first.unwrap_or_default(), needed }
        }
    };
    Error::at(header.line(), cause)
}

impl<'a> InputTable<'a> {
    /// The error shows `usual_columns` if no row has the `required` ones.
    pub(super) fn find(
        grid: &'a Grid,
        required: &[&ColumnRole],
        usual_columns: &'static str,
        decimal: Decimal,
        mapping: &'a Mapping,
    ) -> Result<Self, Error> {
        let header = Header::find(grid, required, mapping).ok_or_else(|| not_understood(grid, usual_columns))?;
        let table = Self::new(grid, header, decimal, mapping);
        match mapping.missing_among(table.header.titles.iter().map(String::as_str)) {
            Some(missing) => Err(table.lacks(&missing.role)),
            None => Ok(table),
        }
    }

    pub(super) fn new(grid: &'a Grid, header: Header<'a>, decimal: Decimal, mapping: &'a Mapping) -> Self {
        let rows = header.rows_below(grid);
        let mut footnotes = Vec::new();
        let mut line_above = header.last_line;
        for row in rows.clone() {
            let follows_a_gap = !footnotes.is_empty() || row.line > line_above + 1;
            if is_footnote(row, follows_a_gap) {
                footnotes.push(row)
            } else {
                footnotes.clear()
            }
            line_above = row.line;
        }
        let end = footnotes.first().map_or(usize::MAX, |row| row.line);
        let sampled: Vec<GridRow> =
            rows.filter(|row| row.line < end && !row.cells().any(is_total)).take(10 * SAMPLED).collect();
        let column = |(index, title)| Attribute::new(title, sampled.iter().map(|row| row.cell(index)));
        let columns = Chooser::new("column", header.titles.iter().enumerate().map(column).collect(), mapping);
        let symbols = vec![String::new(); header.titles.len()];
        Self { grid, header, columns, symbols, footnotes, totals_are_a_site: false, decimal }
    }

    pub(super) fn title(&self, field: FoundColumn) -> &str {
        self.columns.name(field.index)
    }

    /// The column that suits the role best. Two with one name are an error.
    pub(super) fn field(&mut self, role: &ColumnRole) -> Result<Option<FoundColumn>, Error> {
        let Some(chosen) = self.columns.take(role) else { return Ok(None) };
        let name = self.columns.name(chosen.index);
        let rivals = self.columns.candidates(role);
        if rivals
            .iter()
            .any(|rival| rival.index != chosen.index && self.columns.name(rival.index).eq_ignore_ascii_case(name))
        {
            return Err(Error::at(self.header.line(), TableError::RepeatedColumn { column: name.to_owned() }));
        }
        let (symbol, unit) = chosen.unit.unzip();
        self.symbols[chosen.index] = symbol.unwrap_or_default();
        Ok(Some(FoundColumn { index: chosen.index, unit }))
    }

    pub(super) fn required(&mut self, role: &ColumnRole) -> Result<FoundColumn, Error> {
        self.field(role)?.ok_or_else(|| self.lacks(role.id))
    }

    pub(super) fn lacks(&self, role: &str) -> Error {
        let found = quoted(self.header.titles.iter().map(String::as_str));
        Error::at(self.header.line(), TableError::NoColumn { role: role.to_owned(), found })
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
            let name = self.title(*field);
            warnings.push(format!("The column \"{name}\" names no unit, so it was read as {}.", default.symbol));
        }
    }

    /// `field` with the unit that the row has in a column of `units`.
    pub(super) fn in_rows_unit(
        &self,
        row: GridRow,
        field: Option<FoundColumn>,
        units: Option<FoundColumn>,
    ) -> Result<Option<FoundColumn>, TableError> {
        let (Some(field), Some(units)) = (field, units) else { return Ok(field) };
        let symbol = row.cell(units.index);
        let is_amount = matches!(RateSpelling::of(symbol), RateSpelling::Amount | RateSpelling::Capitals);
        match BitRate::unit(symbol).filter(|_| !symbol.is_empty()) {
            _ if is_amount => Err(self.in_column(units, UnitError::AnAmount(symbol.to_owned()).into())),
            Some(unit) => Ok(Some(FoundColumn { unit: Some(unit), ..field })),
            None if is_blank(row.cell(field.index)) => Ok(Some(field)),
            None => Err(self.in_column(units, CellError::NotAUnit(symbol.to_owned()))),
        }
    }

    /// Refuses amounts in columns of rates, and says how doubtful units are read. `stated` is a unit for them all.
    pub(super) fn check_rates(
        &self,
        fields: &[FoundColumn],
        stated: &str,
        rates: RatesOf,
        warnings: &mut Vec<String>,
    ) -> Result<(), Error> {
        let in_titles = fields.iter().map(|field| self.symbols[field.index].as_str()).chain([stated]);
        let in_titles = in_titles.map(|symbol| (self.header.line(), symbol));
        let in_cells =
            self.body().flat_map(|row| fields.iter().map(move |field| (row.line, split_unit(row.cell(field.index)))));
        let in_cells = in_cells.filter(|(_, (digits, _))| !digits.is_empty()).map(|(line, (_, symbol))| (line, symbol));
        let mut doubtful = None;
        for (line, symbol) in in_titles.chain(in_cells).filter(|(_, symbol)| !symbol.is_empty()) {
            match (RateSpelling::of(symbol), rates) {
                (RateSpelling::Plain, _) => {}
                (RateSpelling::Doubtful, _) | (RateSpelling::Capitals, RatesOf::Lines) => {
                    _ = doubtful.get_or_insert(symbol)
                }
                (RateSpelling::Amount, _) | (RateSpelling::Capitals, RatesOf::Traffic) => {
                    return Err(Error::at(line, UnitError::AnAmount(symbol.to_owned())));
                }
            }
        }
        warnings.extend(doubtful.map(RateSpelling::read_as_bits));
        Ok(())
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
        } else if self.grid.delimiter == Delimiter::Mark(b',') {
            // Where commas part the cells, a point is the decimal separator.
            self.decimal = Decimal::Point;
        }
    }

    /// For a table whose columns are not found by their roles: the unit at the end of a title.
    pub(super) fn with_symbol(&mut self, index: usize, symbol: &str) -> FoundColumn {
        self.symbols[index] = symbol.to_owned();
        FoundColumn { index, unit: BitRate::unit(symbol).filter(|_| !symbol.is_empty()) }
    }

    /// Says which columns were guessed or not used, and which rows were.
    pub(super) fn report(&self, warnings: &mut Vec<String>) {
        self.columns.report("Columns", warnings);
        self.report_rows(warnings);
    }

    pub(super) fn report_rows(&self, warnings: &mut Vec<String>) {
        if self.header.is_guessed {
            let read_as =
                if self.header.row.is_some() { "a header" } else { "the first row, since it looks like no header" };
            warnings.push(format!("Line {} was read as {read_as}.", self.header.line()));
        }
        if let Some(note) = self.footnotes.first() {
            let start = quoted([note.first_filled()].into_iter());
            warnings.push(format!("Left out the notes under the table, from line {}: {start}.", note.line));
        }
        let marked: Vec<String> =
            self.body().filter(|row| row.cell(0).starts_with('#')).map(|row| row.line.to_string()).collect();
        if !marked.is_empty() {
            let lines = examples_of(marked);
            warnings.push(format!(
                "Line {lines} begins with \"#\" but has cells like the others, so it was read as a row."
            ));
        }
    }

    pub(super) fn body(&self) -> impl Iterator<Item = GridRow<'a>> + use<'a> {
        let end = self.footnotes.first().map_or(usize::MAX, |row| row.line);
        self.header.rows_below(self.grid).take_while(move |row| row.line < end)
    }

    /// Visits the rows below the header, except totals: rows labelled so in which one of `keys` has no other text.
    pub(super) fn each_row(
        &self,
        keys: &[FoundColumn],
        mut visit: impl FnMut(GridRow<'a>) -> Result<(), TableError>,
    ) -> Result<(), Error> {
        if self.body().all(|row| self.is_totals(row, keys)) {
            return Err(Error::at(self.header.line(), TableError::NoRows));
        }
        self.visit_rows(self.body(), keys, &mut visit)
    }

    /// The same, and then the rows of the `tail`.
    pub(super) fn each_row_to_the_end(
        &self,
        keys: &[FoundColumn],
        tail: Option<&Tail>,
        mut visit: impl FnMut(GridRow) -> Result<(), TableError>,
    ) -> Result<(), Error> {
        self.each_row(keys, &mut visit)?;
        let Some(tail) = tail else { return Ok(()) };
        tail.each_grid(self.grid.delimiter, |piece| self.visit_rows(self.header.rows_below(piece), keys, &mut visit))
    }

    fn is_totals(&self, row: GridRow, keys: &[FoundColumn]) -> bool {
        let is_label = |cell: &str| keys.len() == 1 && is_total(cell) && !self.totals_are_a_site;
        let lacks = |key: &FoundColumn| row.cell(key.index).is_empty() || is_label(row.cell(key.index));
        keys.iter().any(lacks) && row.cells().any(is_total)
    }

    fn visit_rows<'r>(
        &self,
        rows: impl Iterator<Item = GridRow<'r>>,
        keys: &[FoundColumn],
        visit: &mut impl FnMut(GridRow<'r>) -> Result<(), TableError>,
    ) -> Result<(), Error> {
        let columns = self.header.titles.len();
        for row in rows.filter(|row| !self.is_totals(*row, keys)) {
            if row.width() > columns {
                return Err(Error::at(row.line, TableError::RowTooLong { cells: row.width(), columns }));
            }
            visit(row).on_line(row.line)?;
        }
        Ok(())
    }

    pub(super) fn empty_cell(&self, field: FoundColumn) -> TableError {
        TableError::EmptyCell { column: self.title(field).to_owned() }
    }

    pub(super) fn in_column(&self, field: FoundColumn, cause: CellError) -> TableError {
        TableError::InColumn { column: self.title(field).to_owned(), cause }
    }

    /// The text of a cell that must have some.
    pub(super) fn name<'r>(&self, row: GridRow<'r>, field: FoundColumn) -> Result<&'r str, TableError> {
        let cell = row.cell(field.index);
        self.check_formula(cell, field)?;
        if cell.is_empty() || cell.eq_ignore_ascii_case("n/a") { Err(self.empty_cell(field)) } else { Ok(cell) }
    }

    fn check_formula(&self, cell: &str, field: FoundColumn) -> Result<(), TableError> {
        match cell {
            NO_STORED_VALUE => Err(self.in_column(field, CellError::NoStoredValue)),
            _ if FAILED_FORMULAS.contains(&cell) => {
                Err(self.in_column(field, CellError::FailedFormula(cell.to_owned())))
            }
            _ => Ok(()),
        }
    }

    /// A rate, or the name of a line such as "4x10G" or "STM-1".
    pub(super) fn speed(&self, row: GridRow, field: Option<FoundColumn>) -> Result<Option<BitRate>, TableError> {
        self.read(row, field, |cell, unit, decimal| Ok(speed::in_cell(cell, unit, decimal)?))
    }

    pub(super) fn quantity<Q: Quantity>(
        &self,
        row: GridRow,
        field: Option<FoundColumn>,
    ) -> Result<Option<Q>, TableError> {
        self.read(row, field, |cell, unit, decimal| Ok(Q::parse_with(cell, unit, decimal)?))
    }

    /// A rate in a series, in bits a second. `None` where nothing was measured.
    #[inline]
    pub(super) fn sample(&self, row: GridRow, field: FoundColumn) -> Result<Option<f64>, TableError> {
        let cell = row.cell(field.index);
        let is_plain = |byte: u8| byte.is_ascii_digit() || (byte == b'.' && self.decimal == Decimal::Point);
        let rate = match cell.bytes().all(is_plain).then(|| cell.parse::<f64>()) {
            Some(Ok(number)) => number * field.unit.unwrap_or(1.0),
            _ if is_not_measured(cell) => return Ok(None),
            _ => match self.quantity(row, Some(field))? {
                Some(BitRate(rate)) => rate,
                None => return Ok(None),
            },
        };
        if rate > limits::MAGNITUDE {
            return Err(self.in_column(field, CellError::OutOfRange));
        }
        // 0.522208 Mb/s is a whole number of bits, although the product may miss it.
        let whole = (rate + 0.5) as u64 as f64;
        Ok(Some(if (rate - whole).abs() <= 2.0 * f64::EPSILON * rate { whole } else { rate }))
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
        let is_percent = self.title(field).contains('%');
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
        // A mark may point to a footnote.
        let cell = row.cell(field.index).trim_end_matches(['*', '†', '‡']);
        if is_blank(cell) {
            return Ok(None);
        }
        self.check_formula(cell, field)?;
        let digits = split_unit(cell).0;
        // Semicolons suggest a country where a point groups thousands.
        let doubtful = digits.contains(',') || (digits.contains('.') && self.grid.delimiter == Delimiter::Mark(b';'));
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
