//! Columns as wide as their cells need, so that no cell is cut short.

use crate::app::theme;
use egui::{Align, Id, Layout, ScrollArea, Sense, Ui};
use egui_extras::{Column, TableBuilder};
use std::fmt::Debug;
use std::hash::Hash;

/// Widths grow in steps and never shrink, so that live figures do not shake the columns.
const STEP: f32 = 8.0;
/// Kept free for the scroll bar.
const MARGIN: f32 = 10.0;

/// A table of many rows draws only those in view, so it learns what its columns need as it goes.
pub(crate) struct ColumnWidths {
    id: Id,
    needs: Vec<f32>,
    has_grown: bool,
}

impl ColumnWidths {
    /// `salt` tells a table from others, and from itself with other contents.
    pub(crate) fn load<'a>(ui: &Ui, salt: impl Hash + Debug, titles: impl IntoIterator<Item = &'a str>) -> Self {
        let titles: Vec<&str> = titles.into_iter().collect();
        let id = ui.make_persistent_id((salt, titles.len()));
        let of_title = |title| super::text_width(ui, title, theme::strong_font(theme::COLUMN_TITLE)).ceil() + 2.0;
        let needs = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| titles.into_iter().map(of_title).collect());
        Self { id, needs, has_grown: false }
    }

    pub(crate) fn need(&mut self, column: usize, width: f32) {
        if width > self.needs[column] {
            self.needs[column] = (width / STEP).ceil() * STEP;
            self.has_grown = true;
        }
    }

    /// Draws a table with these columns. Room to spare is shared out; where it is short, the table scrolls sideways.
    pub(crate) fn show(mut self, ui: &mut Ui, contents: impl FnOnce(TableBuilder, &mut Self)) {
        let gaps = ui.spacing().item_spacing.x * self.needs.len() as f32;
        let spare = ui.available_width() - MARGIN - gaps - self.needs.iter().sum::<f32>();
        // A column without a title holds an icon, which has no use for more room.
        let is_stretchy = |need: f32| need > 32.0;
        let extra = spare.max(0.0) / self.needs.iter().filter(|need| is_stretchy(**need)).count().max(1) as f32;
        ScrollArea::horizontal().id_salt(self.id).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            let mut table = TableBuilder::new(ui)
                .striped(true)
                .sense(Sense::click())
                .auto_shrink(false)
                .min_scrolled_height(0.0)
                .cell_layout(Layout::left_to_right(Align::Center));
            for need in self.needs.iter().copied() {
                table =
                    table.column(Column::exact(if is_stretchy(need) { need + extra.floor() } else { need }).clip(true));
            }
            contents(table, &mut self);
        });
        if self.has_grown {
            ui.ctx().request_discard("a column has grown");
            ui.ctx().request_repaint();
        }
        ui.data_mut(|data| data.insert_temp(self.id, self.needs));
    }
}
