//! The active cell and the range around it.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct MatrixCell {
    pub(super) row: usize,
    pub(super) column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cursor {
    /// Where typing goes.
    pub(super) active: MatrixCell,
    /// The opposite corner of the range, which Shift and dragging move.
    pub(super) corner: MatrixCell,
}

impl Cursor {
    pub(super) fn at(cell: MatrixCell) -> Self {
        Self { active: cell, corner: cell }
    }

    pub(super) fn rows(&self) -> RangeInclusive<usize> {
        self.active.row.min(self.corner.row)..=self.active.row.max(self.corner.row)
    }

    pub(super) fn columns(&self) -> RangeInclusive<usize> {
        self.active.column.min(self.corner.column)..=self.active.column.max(self.corner.column)
    }

    pub(super) fn cells(self) -> impl Iterator<Item = MatrixCell> {
        self.rows().flat_map(move |row| self.columns().map(move |column| MatrixCell { row, column }))
    }

    pub(super) fn keep_within(&mut self, size: usize) {
        for cell in [&mut self.active, &mut self.corner] {
            *cell = MatrixCell { row: cell.row.min(size - 1), column: cell.column.min(size - 1) };
        }
    }

    /// Moves down and right by these steps, or with `extend` stretches the range.
    pub(super) fn step(&mut self, [down, right]: [isize; 2], extend: bool, size: usize) {
        let from = if extend { self.corner } else { self.active };
        let to =
            MatrixCell { row: from.row.saturating_add_signed(down), column: from.column.saturating_add_signed(right) };
        *self = if extend { Self { corner: to, ..*self } } else { Self::at(to) };
        self.keep_within(size);
    }
}
