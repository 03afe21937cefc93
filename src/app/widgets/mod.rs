//! Small controls and layouts. They know no plan.

mod column_widths;
mod controls;
mod field;
mod layout;
mod row_order;

pub(crate) use crate::report::text::{sentence, shortened};
pub(crate) use column_widths::ColumnWidths;
pub(crate) use controls::{
    LIST_ROW_HEIGHT, arrow, cell_text, choice, dot, empty, explained_choice, icon_button, list_row, mark_next_row,
    primary_button, progress_bar, stepper,
};
pub(crate) use field::{Field, Typing, dismiss_refusals, forget_entries, is_dismissed, shows_refusal};
pub(crate) use layout::{
    beside, cells, closely, columns, padded_label, reading, row, scrolling, section, text_width, well,
};
pub(crate) use row_order::{RowOrder, is_in_use};

/// Keeps each percentage on one line when the text wraps.
pub(crate) fn unbroken(text: &str) -> String {
    text.replace(" %", "\u{a0}%")
}
