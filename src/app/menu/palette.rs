//! Finds a command, a panel or a site by any words of its name.

use super::entries::{self, Around, Entry, Lazy};
use crate::app::{Action, Scene, theme};
use egui::{Align2, Button, Frame, Id, Key, KeyboardShortcut, Modal, Modifiers, TextEdit, Ui, vec2};

const MOST_SHOWN: usize = 10;

#[derive(Default)]
pub(in crate::app) struct CommandPalette {
    query: String,
    chosen: usize,
}

struct Found<'a> {
    /// With the menus that lead to it.
    name: String,
    keys: Option<KeyboardShortcut>,
    action: Lazy<'a>,
}

fn flatten<'a>(path: &str, entries: Vec<Entry<'a>>, all: &mut Vec<Found<'a>>) {
    for entry in entries {
        match entry {
            Entry::Item { text, keys, action: Some(action) } => {
                all.push(Found { name: format!("{path}{text}"), keys, action })
            }
            Entry::Menu(title, entries) => flatten(&format!("{title}: "), entries, all),
            Entry::Item { .. } | Entry::Gap => {}
        }
    }
}

impl CommandPalette {
    /// Those in which each word starts a word come first.
    fn matches<'a>(&self, scene: &'a Scene, around: Around<'a>) -> Vec<Found<'a>> {
        let (mut all, query) = (Vec::new(), self.query.to_lowercase());
        flatten("", entries::elsewhere(scene), &mut all);
        entries::MENUS
            .into_iter()
            .for_each(|(title, contents)| flatten(&format!("{title}: "), contents(scene, around), &mut all));
        all.retain(|it| query.split_whitespace().all(|word| it.name.to_lowercase().contains(word)));
        all.sort_by_cached_key(|it| {
            !query.split_whitespace().all(|word| it.name.to_lowercase().split(' ').any(|own| own.starts_with(word)))
        });
        all.truncate(MOST_SHOWN);
        all
    }

    fn contents(&mut self, ui: &mut Ui, scene: &Scene, around: Around) -> Option<Action> {
        ui.set_width(460.0);
        let [down, up, enter] = [Key::ArrowDown, Key::ArrowUp, Key::Enter]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        let field = TextEdit::singleline(&mut self.query)
            .hint_text("A command, a panel or a site")
            .margin(7)
            .desired_width(f32::INFINITY);
        let field = ui.add(field).accessible_name("Find a command");
        field.request_focus();
        let found = self.matches(scene, around);
        let moved = (self.chosen + usize::from(down)).saturating_sub(usize::from(up));
        self.chosen = if field.changed() { 0 } else { moved.min(found.len().saturating_sub(1)) };
        if found.is_empty() {
            ui.label(theme::caption("Nothing has these words in its name."));
        }
        ui.spacing_mut().item_spacing.y = 1.0;
        let row = |(index, it): (usize, Found)| {
            let keys = it.keys.map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
            let button = Button::selectable(index == self.chosen, it.name)
                .shortcut_text(keys)
                .truncate()
                .min_size(vec2(ui.available_width(), 26.0));
            (ui.add(button).clicked() || (enter && index == self.chosen)).then(it.action)
        };
        found.into_iter().enumerate().map(row).fold(None, Option::or)
    }

    /// Returns the palette for as long as it stays open.
    pub(in crate::app) fn show(mut self, ui: &Ui, scene: &mut Scene, around: Around) -> Option<Self> {
        let id = Id::unique("palette");
        let modal = Modal::new(id)
            .area(Modal::default_area(id).anchor(Align2::CENTER_TOP, [0.0, 90.0]))
            .frame(Frame::window(ui.style()).inner_margin(10));
        let shown = modal.show(ui.ctx(), |ui| self.contents(ui, scene, around));
        let stays = !shown.should_close() && shown.inner.is_none();
        shown.inner.into_iter().for_each(|action| scene.act(action));
        stays.then_some(self)
    }
}
