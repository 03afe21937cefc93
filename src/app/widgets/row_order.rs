//! Keeps a table's rows in their places while the user is working in it.

use egui::{Rect, Ui};

/// Whether the pointer or the keyboard is in `area`, or a refused entry is waiting to be mended.
pub(crate) fn is_in_use(ui: &Ui, area: Rect) -> bool {
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
    let has_keyboard = focused.is_some_and(|widget| {
        // A field that has been scrolled out of sight is still above or below the table.
        let is_in_line = ui.ctx().text_edit_focused() && area.x_range().contains(widget.rect.center().x);
        is_in_line || area.contains(widget.rect.center())
    });
    has_keyboard || ui.rect_contains_pointer(area) || super::shows_refusal(ui.ctx())
}

/// Rows in the order in which they were last shown.
pub(crate) struct RowOrder<T>(Vec<T>);

impl<T> Default for RowOrder<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Clone + PartialEq> RowOrder<T> {
    pub(crate) fn rows(&self) -> &[T] {
        &self.0
    }

    pub(crate) fn reset(&mut self, rows: Vec<T>) {
        self.0 = rows;
    }

    /// Takes the present `rows` without moving any. One that has changed takes the place of one that is gone, and any
    /// others go to the end.
    pub(crate) fn follow(&mut self, rows: &[T]) {
        let mut unplaced = rows.to_vec();
        let mut places = Vec::new();
        for shown in &self.0 {
            let same = unplaced.iter().position(|row| row == shown);
            places.push(same.map(|index| unplaced.remove(index)));
        }
        let mut unplaced = unplaced.into_iter();
        self.0 = places.into_iter().filter_map(|place| place.or_else(|| unplaced.next())).collect();
        self.0.extend(unplaced);
    }
}

#[cfg(test)]
mod tests {
    use super::RowOrder;

    #[test]
    fn a_changed_row_keeps_its_place_and_a_new_one_goes_last() {
        let mut order = RowOrder(vec![10, 20, 30]);
        order.follow(&[5, 10, 20]);
        assert_eq!(order.rows(), [10, 20, 5]);
        order.follow(&[1, 5, 10, 20]);
        assert_eq!(order.rows(), [10, 20, 5, 1]);
        order.follow(&[1, 5, 20]);
        assert_eq!(order.rows(), [20, 5, 1]);
    }
}
