//! The keyboard in the matrix. Events are taken in order, so that fast typing loses nothing.

use super::cursor::{Cursor, MatrixCell};
use super::{Matrix, TrafficEditor, clipboard};
use crate::app::state::{EntryError, Scene};
use crate::app::widgets;
use crate::plan::Edit;
use egui::{Event, Key, Modifiers, Ui};

/// Further than any matrix reaches.
const FAR: isize = 1 << 20;
const PAGE: isize = 10;

impl TrafficEditor {
    pub(super) fn keys(&mut self, ui: &Ui, scene: &mut Scene, matrix: &Matrix) {
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::Text(text)
                    if matrix.pair(self.cursor.active).is_some() || self.cursor.corner != self.cursor.active =>
                {
                    self.entry.get_or_insert_default().push_str(&text);
                    self.refusal = None;
                    self.must_scroll = self.cursor.corner == self.cursor.active;
                }
                Event::Copy | Event::Cut => {
                    ui.ctx().copy_text(clipboard::copy(matrix, self.cursor));
                    if event == Event::Cut {
                        self.fill(scene, matrix, self.cursor, "");
                    }
                }
                Event::Paste(text) => match &mut self.entry {
                    Some(entry) => entry.push_str(text.lines().next().unwrap_or("").trim()),
                    None => {
                        let pasted = clipboard::paste(matrix, &mut self.cursor, &text);
                        self.submit(scene, matrix, pasted);
                    }
                },
                Event::Key { key, pressed: true, modifiers, .. } => self.key(scene, matrix, key, modifiers),
                _ => {}
            }
        }
    }

    fn key(&mut self, scene: &mut Scene, matrix: &Matrix, key: Key, modifiers: Modifiers) {
        let size = matrix.sites.len();
        let stride = if modifiers.command { FAR } else { 1 };
        let back = if modifiers.shift { -1 } else { 1 };
        let to_corner = if modifiers.command { FAR } else { 0 };
        let step = match key {
            Key::Enter if modifiers.command => None,
            Key::Enter => Some([back, 0]),
            Key::Tab => Some([0, back]),
            Key::ArrowUp => Some([-stride, 0]),
            Key::ArrowDown => Some([stride, 0]),
            Key::ArrowLeft => Some([0, -stride]),
            Key::ArrowRight => Some([0, stride]),
            Key::PageUp => Some([-PAGE, 0]),
            Key::PageDown => Some([PAGE, 0]),
            Key::Home => Some([-to_corner, -FAR]),
            Key::End => Some([to_corner, FAR]),
            _ => None,
        };
        let Some(step) = step else { return self.command(scene, matrix, key, modifiers) };
        let range = self.entry_range();
        if key == Key::Enter && range.corner != range.active {
            // The range stays, to be scaled again.
            self.commit(scene, matrix, range);
        } else if self.commit(scene, matrix, range) {
            let is_entering = matches!(key, Key::Enter | Key::Tab);
            let from = self.cursor;
            self.cursor.step(step, modifiers.shift && !is_entering, size);
            // Entering a row or a column of numbers passes over the diagonal.
            if is_entering && matrix.pair(self.cursor.active).is_none() {
                self.cursor.step(step, false, size);
                self.cursor = matrix.pair(self.cursor.active).map_or(from, |_| self.cursor);
            }
            self.must_scroll = true;
        }
    }

    /// The keys that do not move the cursor.
    fn command(&mut self, scene: &mut Scene, matrix: &Matrix, key: Key, modifiers: Modifiers) {
        let last = matrix.sites.len() - 1;
        match (key, &mut self.entry) {
            (Key::Escape, _) => {
                self.drop_entry();
                self.cursor = Cursor::at(self.cursor.active);
            }
            (Key::Z, Some(_)) if modifiers.command => self.drop_entry(),
            (Key::Backspace, Some(entry)) => {
                entry.pop();
                self.refusal = None;
            }
            (Key::Backspace | Key::Delete, None) => _ = self.fill(scene, matrix, self.cursor, ""),
            (Key::F2, None) => self.entry = matrix.pair(self.cursor.active).map(|_| matrix.text(self.cursor.active)),
            (Key::A, None) if modifiers.command => {
                self.cursor =
                    Cursor { active: MatrixCell { row: 0, column: 0 }, corner: MatrixCell { row: last, column: last } };
            }
            (Key::Enter, Some(_)) => _ = self.commit(scene, matrix, self.cursor),
            _ => {}
        }
    }

    /// Puts the entry, if there is one, into `range`. False if it is refused, and then it stays.
    pub(super) fn commit(&mut self, scene: &mut Scene, matrix: &Matrix, range: Cursor) -> bool {
        self.refusal = None;
        let Some(entry) = self.entry.take() else { return true };
        let is_taken = self.fill(scene, matrix, range, &entry);
        self.entry = (!is_taken).then_some(entry);
        is_taken
    }

    fn fill(&mut self, scene: &mut Scene, matrix: &Matrix, range: Cursor, text: &str) -> bool {
        self.submit(scene, matrix, matrix.typed(range, text))
    }

    fn submit(&mut self, scene: &mut Scene, matrix: &Matrix, edit: Result<Edit, EntryError>) -> bool {
        match edit.and_then(|edit| Ok(matrix.plan.edited(edit.clone()).map(|_| edit)?)) {
            Ok(edit) => {
                self.unit = Some(matrix.unit);
                self.refusal = None;
                scene.edit(edit);
            }
            Err(cause) => self.refusal = Some(widgets::sentence(&cause.to_string())),
        }
        self.refusal.is_none()
    }
}
