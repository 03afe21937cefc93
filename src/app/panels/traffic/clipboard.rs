//! Ranges of cells as the tab-separated text that spreadsheets exchange.

use super::Matrix;
use super::cursor::{Cursor, MatrixCell};
use crate::app::state::{EntryError, PasteError};
use crate::formats::tables::{self, TableKind};
use crate::formats::{Conventions, Draft};
use crate::plan::Edit;

pub(super) fn copy(matrix: &Matrix, range: Cursor) -> String {
    let line = |row| {
        range.columns().map(|column| matrix.text(MatrixCell { row, column })).collect::<Vec<_>>().join("\t") + "\n"
    };
    range.rows().map(line).collect()
}

/// One value fills the range. A block goes in from the range's first cell, and becomes the range. A table with site
/// names goes where its names say.
pub(super) fn paste(matrix: &Matrix, range: &mut Cursor, text: &str) -> Result<Edit, EntryError> {
    if TableKind::of(text) == Ok(Some(TableKind::Traffic))
        && text
            .lines()
            .take(3)
            .flat_map(|line| line.split(['\t', ',', ';']))
            .any(|cell| matrix.read_pasted(cell).is_err())
    {
        let mut draft = Draft::of(matrix.plan.clone());
        let conventions = Conventions { rate_unit: Some(matrix.unit), ..Conventions::default() };
        tables::read(TableKind::Traffic, text, None, "", conventions, &Default::default(), &mut draft)
            .map_err(PasteError::Table)?;
        return Ok(Edit::SetDemands(draft.plan.traffic.iter().collect()));
    }
    let block = tables::pasted(text).map_err(PasteError::Table)?;
    let height = block.len();
    let width = block.iter().map(Vec::len).max().unwrap_or(0);
    if height * width <= 1 {
        return Ok(matrix.filled(*range, matrix.read_pasted(block.iter().flatten().next().map_or("", String::as_str))?));
    }
    let first = MatrixCell { row: *range.rows().start(), column: *range.columns().start() };
    let last = MatrixCell { row: first.row + height - 1, column: first.column + width - 1 };
    if last.row.max(last.column) >= matrix.sites.len() {
        return Err(PasteError::DoesNotFit { rows: height, columns: width }.into());
    }
    let mut demands = Vec::new();
    for (down, cells) in block.iter().enumerate() {
        for (right, text) in cells.iter().enumerate() {
            let Some(pair) = matrix.pair(MatrixCell { row: first.row + down, column: first.column + right }) else {
                continue;
            };
            let place = |cause| PasteError::InCell { row: down + 1, column: right + 1, cause: Box::new(cause) };
            demands.push((pair, matrix.read_pasted(text).map_err(place)?));
        }
    }
    *range = Cursor { active: first, corner: last };
    Ok(Edit::SetDemands(demands))
}
