//! Where the matrix's cells and headers are on the screen.

use super::Matrix;
use super::cursor::MatrixCell;
use crate::app::{theme, widgets};
use egui::{FontId, Pos2, Rect, Ui, Vec2, vec2};
use std::ops::Range;

/// A cell of the heat map, and the least that one with a number needs.
const SMALLEST: Vec2 = vec2(9.0, 9.0);
pub(super) const READABLE: Vec2 = vec2(58.0, 21.0);
/// A longer name is shortened, since every column is as wide as the widest.
const WIDEST_COLUMN: f32 = 130.0;
const WIDEST_NAMES: f32 = 240.0;
const TOTALS_FROM: f32 = 450.0;
/// On each side of a text.
pub(super) const PADDING: f32 = 4.0;

/// The sizes that the sites' names and the zoom call for.
#[derive(Clone, Copy)]
pub(super) struct MatrixSizes {
    pub(super) cell: Vec2,
    /// Of the column of names.
    pub(super) names: f32,
    /// Of the column of totals, which a narrow panel gives to the cells.
    pub(super) totals: f32,
    /// Cells have room for their numbers.
    pub(super) has_text: bool,
}

impl MatrixSizes {
    /// `zoom` is from 0 to 1.
    pub(super) fn of(ui: &Ui, matrix: &Matrix, zoom: f32) -> Self {
        // Only the names with the most letters can be the widest.
        let names = || matrix.plan.sites.values().map(|site| &site.name);
        let most = names().map(String::len).max().unwrap_or(0);
        let width = |name: &String| widgets::text_width(ui, name, FontId::proportional(theme::SMALL));
        let widest = names().filter(|name| 4 * name.len() >= 3 * most).take(64).map(width).fold(0.0, f32::max);
        let needed = (widest + 2.0 * PADDING + 1.0).ceil();
        let largest = vec2(needed.clamp(READABLE.x, WIDEST_COLUMN), READABLE.y);
        let cell = (SMALLEST + (largest - SMALLEST) * zoom).round();
        let totals = if ui.available_width() < TOTALS_FROM { 0.0 } else { READABLE.x };
        Self { cell, names: needed.clamp(84.0, WIDEST_NAMES), totals, has_text: cell.x >= 52.0 && cell.y >= 14.0 }
    }

    /// The names and the totals, which stay in view.
    pub(super) fn headers(self) -> Vec2 {
        vec2(self.names + self.totals, 2.0 * READABLE.y)
    }
}

pub(super) struct MatrixGeometry {
    /// The part of the screen that shows the matrix with its headers.
    pub(super) view: Rect,
    /// The corner of cell (0, 0), perhaps out of view.
    pub(super) origin: Pos2,
    pub(super) sizes: MatrixSizes,
    pub(super) sites: usize,
}

impl MatrixGeometry {
    pub(super) fn body(&self) -> Rect {
        Rect::from_min_max(self.view.min + self.sizes.headers(), self.view.max)
    }

    pub(super) fn rect(&self, cell: MatrixCell) -> Rect {
        Rect::from_min_size(self.origin + self.sizes.cell * vec2(cell.column as f32, cell.row as f32), self.sizes.cell)
    }

    /// The nearest cell.
    pub(super) fn cell_at(&self, point: Pos2) -> MatrixCell {
        let at = (point - self.origin) / self.sizes.cell;
        MatrixCell { row: (at.y as usize).min(self.sites - 1), column: (at.x as usize).min(self.sites - 1) }
    }

    pub(super) fn rows_in_view(&self) -> Range<usize> {
        self.cell_at(self.body().min).row..self.cell_at(self.view.max).row + 1
    }

    pub(super) fn columns_in_view(&self) -> Range<usize> {
        self.cell_at(self.body().min).column..self.cell_at(self.view.max).column + 1
    }
}
