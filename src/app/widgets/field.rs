//! A text field that shows a value and takes what people type.

use super::sentence;
use crate::app::scene::{Scene, Typing};
use crate::app::theme::{self, Palette};
use crate::plan::Edit;
use crate::units::{Decimal, Quantity, parse_number};
use egui::text::{CCursor, CCursorRange};
use egui::{Area, Color32, Id, Key, Margin, Order, Response, RichText, Stroke, StrokeKind, TextEdit, Ui};

pub(in crate::app) struct Field<'a> {
    name: &'a str,
    value: String,
    hint: String,
    width: Option<f32>,
    is_flat: bool,
}

/// What has been typed but not taken.
#[derive(Clone, Default)]
struct Entry {
    text: String,
    /// The value that the typing began from.
    basis: String,
    refusal: Option<String>,
    /// It has the keyboard.
    is_open: bool,
    /// The last pass in which its field was drawn.
    drawn: u64,
}

/// Drops all entries, for when another plan is opened.
pub(in crate::app) fn forget_entries(context: &egui::Context) {
    context.data_mut(|data| data.remove_by_type::<Entry>());
}

impl<'a> Field<'a> {
    /// `name` tells it from the other fields of its `Ui`, and is what a screen reader says.
    pub(in crate::app) fn new(name: &'a str, value: impl ToString) -> Self {
        Self { name, value: value.to_string(), hint: String::new(), width: None, is_flat: false }
    }

    /// Shown while it is empty.
    pub(in crate::app) fn hint(self, hint: impl ToString) -> Self {
        Self { hint: hint.to_string(), ..self }
    }

    /// For a toolbar or a table. A refusal then floats under it, where it moves nothing.
    pub(in crate::app) fn width(self, width: f32) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Fills a table's cell, and looks like plain text until it is pointed at.
    pub(in crate::app) fn in_cell(self, ui: &Ui) -> Self {
        Self { is_flat: true, ..self.width(ui.available_width()) }
    }

    /// Makes the edit that `read` returns, if the plan takes it.
    pub(in crate::app) fn edit(self, ui: &mut Ui, scene: &mut Scene, read: impl Fn(&str) -> Result<Edit, String>) {
        let checked = |text: &str| read(text).and_then(|edit| scene.plan.edited(edit.clone()).map(|_| edit));
        let (taken, typing) = self.run(ui, checked);
        scene.report(typing);
        taken.into_iter().for_each(|edit| scene.edit(edit));
    }

    /// For a value that is not part of the plan.
    pub(in crate::app) fn show<T>(self, ui: &mut Ui, read: impl Fn(&str) -> Result<T, String>) -> Option<T> {
        self.run(ui, read).0
    }

    /// Gives what `read` makes of an entry that ends. One that it refuses stays in the field, with the reason.
    fn run<T>(self, ui: &mut Ui, read: impl Fn(&str) -> Result<T, String>) -> (Option<T>, Typing<T>) {
        let (id, pass) = (ui.make_persistent_id(self.name), ui.ctx().cumulative_pass_nr());
        // An open entry that went out of sight has been taken by the window.
        let still_stands = |entry: &Entry| entry.basis == self.value && (!entry.is_open || entry.drawn + 1 >= pass);
        let kept = ui.data_mut(|data| data.remove_temp::<Entry>(id)).filter(still_stands);
        let mut entry =
            kept.unwrap_or_else(|| Entry { text: self.value.clone(), basis: self.value.clone(), ..Entry::default() });
        let contents = |ui: &mut Ui| {
            let response = self.text_box(ui, id, &mut entry.text);
            if response.changed() {
                entry.refusal = None;
            }
            if response.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
                (entry.text, entry.refusal) = (self.value.clone(), None);
            }
            let is_new = entry.text != self.value && entry.refusal.is_none();
            let was_open = std::mem::replace(&mut entry.is_open, is_new && ui.memory(|memory| memory.has_focus(id)));
            let outcome = (is_new && !entry.is_open).then(|| read(entry.text.trim()));
            if let Some(Err(cause)) = &outcome {
                entry.refusal = Some(sentence(cause));
                ui.data_mut(|data| data.insert_temp(Id::unique("last refusal"), id));
            }
            entry.refusal.iter().for_each(|refusal| self.refusal(ui, &response, refusal));
            let typing = match (was_open, entry.is_open) {
                (_, true) if response.changed() => Typing::Changed(read(entry.text.trim()).ok()),
                (_, true) => Typing::Unchanged,
                (true, false) => Typing::Ended,
                (false, false) => Typing::Nothing,
            };
            (outcome.and_then(Result::ok), typing)
        };
        let (taken, typing) = match self.width {
            Some(width) => ui.allocate_ui(egui::vec2(width, ui.spacing().interact_size.y), contents).inner,
            None => ui.vertical(contents).inner,
        };
        if taken.is_none() && entry.text != self.value {
            ui.data_mut(|data| data.insert_temp(id, Entry { drawn: pass, ..entry }));
        }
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
        let mut output = editor.desired_width(width).show(ui);
        if output.response.gained_focus()
            || (output.response.clicked()
                && *text == self.value
                && ui.data_mut(|data| data.remove_temp::<bool>(id)).is_some())
        {
            // Typing replaces the value, as in a spreadsheet.
            let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
            output.state.cursor.set_char_range(Some(all));
            output.state.store(ui.ctx(), id);
            if output.response.is_pointer_button_down_on() {
                // The click that is under way would put a caret in its place.
                ui.data_mut(|data| data.insert_temp(id, true));
            }
        }
        output.response.response.accessible_name(self.name)
    }

    fn refusal(&self, ui: &mut Ui, field: &Response, refusal: &str) {
        let red = Palette::of(ui).red;
        ui.painter().rect_stroke(field.rect, 5.0, Stroke::new(1.0, red), StrokeKind::Inside);
        let text = RichText::new(super::unbroken(refusal)).small().color(red);
        // Floating notes would cover one another, so only the newest shows unasked.
        let is_newest = ui.data(|data| data.get_temp(Id::unique("last refusal"))) == Some(field.id);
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

/// A bare number is in the unit that `shown` is shown in.
pub(in crate::app) fn quantity<Q: Quantity>(text: &str, shown: Q) -> Result<Q, String> {
    Q::parse(text, shown.scale().1)
}

pub(in crate::app) fn number(text: &str) -> Result<f64, String> {
    parse_number(text, Decimal::Guess).ok_or_else(|| format!("\"{text}\" is not a number"))
}

/// An empty entry means none.
pub(in crate::app) fn optional<T>(
    text: &str,
    read: impl FnOnce(&str) -> Result<T, String>,
) -> Result<Option<T>, String> {
    (!text.is_empty()).then(|| read(text)).transpose()
}
