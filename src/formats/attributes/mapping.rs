//! The roles that the user gave to columns.

use crate::plan::fold;
use serde::{Deserialize, Serialize};

/// Stands for a role where a column is to have none.
pub(crate) const UNUSED: &str = "none";

pub(in crate::formats) static NO_MAPPING: Mapping = Mapping { assignments: Vec::new(), has_header: None };

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mapping {
    pub(crate) assignments: Vec<RoleAssignment>,
    /// Whether a table whose columns are given by number begins with a header. `None` judges by its first row.
    pub(crate) has_header: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RoleAssignment {
    /// A role's id, or [`UNUSED`].
    pub(crate) role: String,
    pub(crate) column: ColumnKey,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum ColumnKey {
    Header(String),
    /// From 1.
    Number(usize),
}

impl ColumnKey {
    pub(crate) fn is(&self, index: usize, header: &str) -> bool {
        match self {
            // A row of units adds one to the header, in brackets.
            Self::Header(name) => {
                let without_unit = header.rsplit_once(" (").map_or(header, |(bare, _)| bare);
                [header, without_unit].map(fold).contains(&fold(name))
            }
            Self::Number(number) => *number == index + 1,
        }
    }
}

impl Mapping {
    pub(in crate::formats) fn column_of(&self, role: &str) -> Option<&ColumnKey> {
        self.assignments.iter().find(|assignment| assignment.role == role).map(|assignment| &assignment.column)
    }

    /// An assignment whose column is none of these.
    pub(in crate::formats) fn missing_among<'a>(
        &self,
        headers: impl Iterator<Item = &'a str> + Clone,
    ) -> Option<&RoleAssignment> {
        let is_there = |key: &ColumnKey| headers.clone().enumerate().any(|(index, header)| key.is(index, header));
        self.assignments.iter().find(|assignment| !is_there(&assignment.column))
    }

    pub(in crate::formats) fn role_of(&self, index: usize, header: &str) -> Option<&str> {
        let assignment = self.assignments.iter().find(|assignment| assignment.column.is(index, header))?;
        Some(&assignment.role)
    }
}
