//! Where a table's columns are named, and which of the rows below are its body.

use super::grid::{Grid, GridRow, PREAMBLE};
use crate::formats::attributes::{ColumnKey, ColumnRole, Mapping};
use crate::units::{BitRate, Km, Quantity, Seconds};

/// How a note under a table begins.
const NOTE_MARKS: [&str; 10] = ["*", "†", "‡", "note:", "notes:", "note ", "source:", "sources:", "(", "["];

pub(super) struct Header<'a> {
    /// `None` if the table has none.
    pub(super) row: Option<GridRow<'a>>,
    /// By column, with the unit from a row of units.
    pub(super) titles: Vec<String>,
    /// The body begins after this line.
    pub(super) last_line: usize,
    /// Only the look of the first row says whether it is a header.
    pub(super) is_guessed: bool,
}

pub(super) fn is_numeric(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '.', '$', '€', '£']).starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a cell's text comes again in another row, as a site's name does and a header does not.
fn recurs(grid: &Grid, row: GridRow, cell: &str) -> bool {
    grid.rows().take(PREAMBLE).any(|other| !other.cells().eq(row.cells()) && other.cells().any(|each| each == cell))
}

impl<'a> Header<'a> {
    /// The first row that names the `required` roles surely, or else loosely. Those that the user gave by number need no
    /// name.
    pub(super) fn find(grid: &'a Grid, required: &[&ColumnRole], mapping: &Mapping) -> Option<Self> {
        let is_numbered = |role: &&ColumnRole| matches!(mapping.column_of(role.id), Some(ColumnKey::Number(_)));
        if mapping.has_header.is_some() || required.iter().all(is_numbered) {
            let named = Self::find(grid, required, &Mapping::default()).filter(|_| mapping.has_header != Some(false));
            return named.or_else(|| Self::by_shape(grid, mapping.has_header));
        }
        let has = |row: GridRow, role: &ColumnRole, is_loose: bool| match mapping.column_of(role.id) {
            Some(column) => row.cells().enumerate().any(|(index, cell)| column.is(index, cell)),
            None if is_loose => row.cells().any(|cell| role.matches(cell).is_some() && !recurs(grid, row, cell)),
            None => row.cells().any(|cell| role.is_surely(cell)),
        };
        let first = |is_loose: bool| {
            let mut rows = grid.rows().take(PREAMBLE).filter(|row| !is_loose || !row.cells().any(is_numeric));
            rows.find(|row| required.iter().all(|role| has(*row, role, is_loose)))
        };
        first(false).or_else(|| first(true)).map(|row| Self::at(grid, row))
    }

    /// For a table whose names tell nothing: it begins at the first row that is as wide as most.
    pub(super) fn by_shape(grid: &'a Grid, has_header: Option<bool>) -> Option<Self> {
        let rows = || grid.rows().take(PREAMBLE);
        let alike = |width: &usize| rows().filter(|row| row.width() == *width).count();
        let usual = rows().map(GridRow::width).max_by_key(|width| (*width > 1, alike(width), *width))?;
        let first = rows().find(|row| row.width() >= usual)?;
        let is_data = |cell: &str| is_numeric(cell) || (!cell.is_empty() && recurs(grid, first, cell));
        if has_header.unwrap_or_else(|| !first.cells().any(is_data)) {
            return Some(Self { is_guessed: has_header.is_none(), ..Self::at(grid, first) });
        }
        let width = rows().map(|row| row.cells().len()).max()?;
        let titles = (1..=width).map(|number| format!("column {number}")).collect();
        Some(Self { row: None, titles, last_line: first.line.saturating_sub(1), is_guessed: has_header.is_none() })
    }

    pub(super) fn at(grid: &'a Grid, row: GridRow<'a>) -> Self {
        let mut header = Self {
            row: Some(row),
            titles: row.cells().map(str::to_owned).collect(),
            last_line: row.line,
            is_guessed: false,
        };
        let mut below = grid.rows().skip_while(|other| other.line <= row.line);
        if let (Some(units), Some(first)) = (below.next(), below.next())
            && is_units_row(units, first)
        {
            header.last_line = units.line;
            for (title, unit) in header.titles.iter_mut().zip(units.cells()) {
                let last_word = title.trim_end_matches([')', ']']).rsplit([' ', '_', '(', '[']).next();
                let is_new = |unit: &&str| last_word.is_none_or(|word| plain_unit(word) != plain_unit(unit));
                if let Some(unit) = unit_in(unit).filter(is_new) {
                    *title = format!("{title} ({unit})");
                }
            }
        }
        header
    }

    pub(super) fn line(&self) -> usize {
        self.row.map_or(self.last_line + 1, |row| row.line)
    }

    /// The rows below, without comments and without the header where it is repeated. A row that has every cell is no
    /// comment, since an address may begin with "#".
    pub(super) fn rows_below<'g>(&self, grid: &'g Grid) -> impl Iterator<Item = GridRow<'g>> + Clone + use<'a, 'g> {
        let Self { row: header, last_line, .. } = *self;
        let columns = self.titles.len();
        let is_comment = move |row: &GridRow| {
            let is_marked = row.cell(0).starts_with("# ") || row.cell(0) == "#";
            (is_marked && row.cells().len() != columns) || (row.cell(0).starts_with('#') && row.width() == 1)
        };
        let is_header = move |row: &GridRow| header.is_some_and(|header| row.cells().eq(header.cells()));
        grid.rows().filter(move |row| row.line > last_line && !is_comment(row) && !is_header(row))
    }
}

/// "Mb/s" and "mbps" are one unit.
fn plain_unit(symbol: &str) -> String {
    symbol.to_lowercase().replace('/', "p")
}

fn unit_in(cell: &str) -> Option<&str> {
    let unit = cell.trim_matches(['(', ')', '[', ']']).trim_start_matches("in ");
    let is_other = ["deg", "degrees", "%", "bytes", "$", "€", "£"].contains(&unit) || Km::unit(unit).is_some();
    let is_unit = is_other || BitRate::unit(unit).is_some() || Seconds::unit(unit).is_some();
    (is_unit && !unit.is_empty()).then_some(unit)
}

/// It has no number, and a unit stands over one.
fn is_units_row(row: GridRow, next: GridRow) -> bool {
    let over_a_number = |(unit, below): (&str, &str)| unit_in(unit).is_some() && is_numeric(below);
    !row.cells().any(is_numeric) && row.cells().zip(next.cells()).any(over_a_number)
}

/// Whether a row at the end of a table is a remark. `follows_a_gap` says that an empty line is above it.
pub(super) fn is_footnote(row: GridRow, follows_a_gap: bool) -> bool {
    let text = row.first_filled().to_lowercase();
    let words = text.split_whitespace().count();
    let is_marked = NOTE_MARKS.iter().any(|mark| text.starts_with(mark));
    let is_alone = row.cells().filter(|cell| !cell.is_empty()).count() == 1;
    let has_numbers = row.cells().filter(|cell| !cell.is_empty()).skip(1).any(is_numeric);
    // Commas cut a sentence into cells, and spaces may cut off its very mark.
    let is_bare_mark = NOTE_MARKS.contains(&text.as_str());
    let is_prose = (is_marked && words > 1) || (follows_a_gap && words > 3);
    is_bare_mark || (is_prose && !has_numbers) || (is_alone && (words > 2 || follows_a_gap || is_marked))
}
