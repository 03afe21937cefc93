//! A text field that shows a value and takes what people type.

use super::sentence;
use crate::app::theme::{self, Palette};
use egui::text::{CCursor, CCursorRange};
use egui::{
    Area, Color32, Context, Event, FontId, Id, Key, Margin, Order, Response, RichText, Stroke, StrokeKind, TextEdit,
    Ui, vec2,
};
use std::fmt::Display;

pub(crate) struct Field<'a> {
    name: &'a str,
    /// Tells it from the other fields of its `Ui`.
    key: &'a str,
    value: String,
    hint: String,
    width: Option<f32>,
    is_flat: bool,
    is_live: bool,
}

/// What a field says of its entry in one frame. The window keeps what an open entry would do, and does it if the field
/// goes out of sight or the window closes.
pub(crate) enum Typing<T> {
    Nothing,
    Ended,
    Unchanged,
    /// With what it now comes to, unless it is wrong.
    Changed(Option<T>),
    /// The same from a field whose entry is to show its effect at once.
    Tried(Option<T>),
}

/// What has been typed but not taken.
#[derive(Clone, Default)]
struct PendingEntry {
    text: String,
    /// The value that the typing began from.
    basis: String,
    refusal: Option<Refusal>,
    /// It has the keyboard.
    is_open: bool,
    /// The last pass in which its field was drawn.
    drawn: u64,
}

#[derive(Clone)]
struct Refusal {
    reason: String,
    /// The pass in which it was made.
    pass: u64,
}

/// What all the fields of a window share.
#[derive(Clone, Default)]
struct Refusals {
    newest: Option<Id>,
    /// Those made before this pass no longer stand.
    dismissed_before: u64,
    /// The last pass in which one was drawn.
    drawn: Option<u64>,
}

fn refusals<R>(context: &Context, access: impl FnOnce(&mut Refusals) -> R) -> R {
    context.data_mut(|data| access(data.get_temp_mut_or_default(Id::unique("refusals"))))
}

/// Puts the old value back into every field with a refused entry, for when the user has moved on. One that was refused
/// in this very pass stays, since they have not seen its reason yet.
pub(crate) fn dismiss_refusals(context: &Context) {
    let pass = context.cumulative_pass_nr();
    refusals(context, |refusals| refusals.dismissed_before = pass);
}

/// Whether a refusal that was made in `pass` has been dismissed since.
pub(crate) fn is_dismissed(context: &Context, pass: u64) -> bool {
    refusals(context, |refusals| pass < refusals.dismissed_before)
}

pub(crate) fn shows_refusal(context: &Context) -> bool {
    let pass = context.cumulative_pass_nr();
    refusals(context, |refusals| refusals.drawn.is_some_and(|drawn| drawn + 1 >= pass))
}

/// Drops all entries, for when another plan is opened.
pub(crate) fn forget_entries(context: &egui::Context) {
    context.data_mut(|data| data.remove_by_type::<PendingEntry>());
}

impl<'a> Field<'a> {
    /// `name` is what a screen reader says.
    pub(crate) fn new(name: &'a str, value: impl ToString) -> Self {
        Self {
            name,
            key: name,
            value: value.to_string(),
            hint: String::new(),
            width: None,
            is_flat: false,
            is_live: false,
        }
    }

    /// For a field whose name can change while it has the keyboard.
    pub(crate) fn keyed(self, key: &'a str) -> Self {
        Self { key, ..self }
    }

    /// Its entry is tried out as it is typed.
    pub(crate) fn live(self) -> Self {
        Self { is_live: true, ..self }
    }

    /// Shown while it is empty.
    pub(crate) fn hint(self, hint: impl ToString) -> Self {
        Self { hint: hint.to_string(), ..self }
    }

    /// For a toolbar or a table. A refusal then floats under it, where it moves nothing.
    pub(crate) fn width(self, width: f32) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Fills a table's cell, and looks like plain text until it is pointed at.
    pub(crate) fn in_cell(self, ui: &Ui) -> Self {
        Self { is_flat: true, ..self.width(ui.available_width()) }
    }

    /// The width at which all its text shows.
    pub(crate) fn needed_width(&self, ui: &Ui) -> f32 {
        let text = if self.value.is_empty() { &self.hint } else { &self.value };
        super::text_width(ui, text, FontId::proportional(theme::BODY)) + 16.0
    }

    /// For a value that is not part of the plan.
    pub(crate) fn show<T, E: Display>(self, ui: &mut Ui, read: impl Fn(&str) -> Result<T, E>) -> Option<T> {
        self.run(ui, read).0
    }

    pub(crate) fn has_focus(&self, ui: &Ui) -> bool {
        ui.memory(|memory| memory.has_focus(ui.make_persistent_id(self.key)))
    }

    /// Gives it the keyboard, with all its text selected.
    pub(crate) fn focus(&self, ui: &Ui) {
        let id = ui.make_persistent_id(self.key);
        ui.memory_mut(|memory| memory.request_focus(id));
        select_all(ui, id, &self.value);
    }

    /// Takes a paste of several cells away from the field, for its table to deal out. Call it before the field is shown.
    pub(crate) fn pasted_cells(&self, ui: &Ui) -> Option<String> {
        let id = ui.make_persistent_id(self.key);
        if !ui.memory(|memory| memory.has_focus(id)) {
            return None;
        }
        let is_block = |event: &mut Event| match event {
            Event::Paste(text) => text.trim_end_matches(['\r', '\n']).contains(['\t', '\n']),
            _ => false,
        };
        let Event::Paste(text) = ui.input_mut(|input| input.events.extract_if(.., is_block).next())? else {
            return None;
        };
        ui.data_mut(|data| data.remove::<PendingEntry>(id));
        ui.memory_mut(|memory| memory.surrender_focus(id));
        Some(text)
    }

    /// Gives what `read` makes of an entry that ends. One that it refuses stays in the field, with the reason.
    pub(crate) fn run<T, E: Display>(self, ui: &mut Ui, read: impl Fn(&str) -> Result<T, E>) -> (Option<T>, Typing<T>) {
        let id = ui.make_persistent_id(self.key);
        let mut entry = self.entry(ui, id);
        let contents = |ui: &mut Ui| self.take_input(ui, id, &mut entry, read);
        let (taken, typing) = match self.width {
            Some(width) => ui.allocate_ui(egui::vec2(width, ui.spacing().interact_size.y), contents).inner,
            None => ui.vertical(contents).inner,
        };
        if taken.is_none() && entry.text != self.value {
            entry.drawn = ui.ctx().cumulative_pass_nr();
            ui.data_mut(|data| data.insert_temp(id, entry));
        }
        (taken, typing)
    }

    /// The entry from the last frame if it still stands, and otherwise the value.
    fn entry(&self, ui: &Ui, id: Id) -> PendingEntry {
        let still_stands = |entry: &PendingEntry| {
            // An open entry that went out of sight has been taken by the window.
            let was_taken = entry.is_open && entry.drawn + 1 < ui.ctx().cumulative_pass_nr();
            let was_dismissed = entry.refusal.as_ref().is_some_and(|refusal| is_dismissed(ui.ctx(), refusal.pass));
            entry.basis == self.value && !was_taken && !was_dismissed
        };
        let fresh = || PendingEntry { text: self.value.clone(), basis: self.value.clone(), ..PendingEntry::default() };
        ui.data_mut(|data| data.remove_temp(id)).filter(still_stands).unwrap_or_else(fresh)
    }

    fn take_input<T, E: Display>(
        &self,
        ui: &mut Ui,
        id: Id,
        entry: &mut PendingEntry,
        read: impl Fn(&str) -> Result<T, E>,
    ) -> (Option<T>, Typing<T>) {
        let response = self.text_box(ui, id, &mut entry.text);
        if response.changed() {
            entry.refusal = None;
        }
        if response.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
            entry.text.clone_from(&self.value);
            entry.refusal = None;
        }
        let is_new = entry.text != self.value && entry.refusal.is_none();
        let was_open = entry.is_open;
        entry.is_open = is_new && ui.memory(|memory| memory.has_focus(id));

        let mut taken = None;
        if is_new && !entry.is_open {
            match read(entry.text.trim()) {
                Ok(value) => taken = Some(value),
                Err(cause) => {
                    let pass = ui.ctx().cumulative_pass_nr();
                    entry.refusal = Some(Refusal { reason: sentence(&cause.to_string()), pass });
                    refusals(ui.ctx(), |refusals| refusals.newest = Some(id));
                }
            }
        }
        if let Some(refusal) = &entry.refusal {
            self.refusal(ui, &response, &refusal.reason);
        }
        let typing = match (was_open, entry.is_open) {
            (_, true) if response.changed() && self.is_live => Typing::Tried(read(entry.text.trim()).ok()),
            (_, true) if response.changed() => Typing::Changed(read(entry.text.trim()).ok()),
            (_, true) => Typing::Unchanged,
            (true, false) => Typing::Ended,
            (false, false) => Typing::Nothing,
        };
        (taken, typing)
    }

    fn text_box(&self, ui: &mut Ui, id: Id, text: &mut String) -> Response {
        if self.is_flat {
            ui.visuals_mut().widgets.inactive.bg_stroke.color = Color32::TRANSPARENT;
            ui.visuals_mut().text_edit_bg_color =
                (!ui.memory(|memory| memory.has_focus(id))).then_some(Color32::TRANSPARENT);
        }
        let width = self.width.unwrap_or_else(|| ui.available_width());
        let editor = TextEdit::singleline(text).id(id).hint_text(self.hint.clone()).margin(Margin::symmetric(6, 3));
        let response = ui.add(editor.desired_width(width));
        // The click that gives the focus would put a caret in place of the selection, so its end selects again.
        let ends_first_click =
            response.clicked() && *text == self.value && ui.data_mut(|data| data.remove_temp::<bool>(id)).is_some();
        if response.gained_focus() || ends_first_click {
            select_all(ui, id, text);
            if response.is_pointer_button_down_on() {
                ui.data_mut(|data| data.insert_temp(id, true));
            }
        }
        if response.gained_focus() && !ui.input(|input| input.pointer.any_down() || input.pointer.any_released()) {
            // With the next row, which a long table builds only if it is in view, and which Tab goes on to.
            let with_neighbours = response.rect.expand2(vec2(0.0, 1.5 * response.rect.height()));
            ui.scroll_to_rect_animation(with_neighbours, None, egui::style::ScrollAnimation::none());
        }
        response.accessible_name(self.name)
    }

    fn refusal(&self, ui: &mut Ui, field: &Response, refusal: &str) {
        let red = Palette::of(ui).red;
        ui.painter().rect_stroke(field.rect, 5.0, Stroke::new(1.0, red), StrokeKind::Inside);
        let text = RichText::new(super::unbroken(refusal)).small().color(red);
        // Floating notes would cover one another, so only the newest shows unasked.
        let pass = ui.ctx().cumulative_pass_nr();
        let is_newest = refusals(ui.ctx(), |refusals| {
            refusals.drawn = Some(pass);
            refusals.newest == Some(field.id)
        });
        if self.width.is_none() {
            ui.label(text);
        } else if ui.is_rect_visible(field.rect) && (is_newest || field.hovered()) {
            let area = Area::new(field.id.with("refusal")).order(Order::Foreground).interactable(false);
            area.fixed_pos(field.rect.left_bottom()).show(ui.ctx(), |ui| {
                ui.set_max_width(300.0);
                theme::card(ui).inner_margin(6).show(ui, |ui| ui.label(text));
            });
        }
    }
}

/// So that typing replaces the value, as in a spreadsheet.
fn select_all(ui: &Ui, id: Id, text: &str) {
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(ui.ctx(), id);
}
