//! A table's first rows with the role of each column, for the user to check and change.

use super::TableKind;
use super::grid::Grid;
use super::header::Header;
use super::matrix::InputMatrix;
use super::table::InputTable;
use super::times::take_time_columns;
use super::wide::WideTable;
use crate::formats::attributes::{ColumnKey, Mapping, RoleAssignment, UNUSED, vocabulary};

use crate::units::Decimal;

const ROWS: usize = 4;

#[derive(Clone)]
pub(crate) struct TableSample {
    pub(crate) has_header: bool,
    /// By column, as is the next.
    pub(crate) titles: Vec<String>,
    /// A role's id.
    pub(crate) roles: Vec<Option<&'static str>>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl TableSample {
    /// `None` for a matrix or a wide table, whose columns have no roles.
    pub(crate) fn of(kind: TableKind, text: &str, mapping: &Mapping) -> Option<Self> {
        let grid = Grid::sample(text).ok()?;
        if WideTable::find(&grid, mapping).is_some() || InputMatrix::find(&grid, mapping).is_some() {
            return None;
        }
        let header = Header::find(&grid, kind.keys(), mapping).or_else(|| Header::by_shape(&grid, None))?;
        let mut table = InputTable::new(&grid, header, Decimal::Guess, mapping);
        for role in kind.roles() {
            match role.id {
                id if id == vocabulary::TIME.id => _ = take_time_columns(&mut table),
                id if id == vocabulary::STATUS.id => _ = table.columns.take_all(role),
                _ => _ = table.columns.take(role),
            }
        }
        let rows = table.body().take(ROWS).map(|row| row.cells().map(str::to_owned).collect()).collect();
        Some(Self {
            has_header: table.header.row.is_some(),
            titles: table.header.titles,
            roles: table.columns.taken,
            rows,
        })
    }

    /// The mapping that gives one column this role, takes it from any other, and keeps the rest as it is shown.
    pub(crate) fn with_role(&self, column: usize, role: Option<&str>, before: &Mapping) -> Mapping {
        let assignment = |(index, shown): (usize, &Option<&str>)| {
            let role = if index == column { role } else { shown.filter(|_| *shown != role) };
            RoleAssignment { role: role.unwrap_or(UNUSED).to_owned(), column: ColumnKey::Number(index + 1) }
        };
        Mapping { assignments: self.roles.iter().enumerate().map(assignment).collect(), has_header: before.has_header }
    }
}
