//! Finds a command, a panel or a site by any words of its name, or by the words that users think of it in.

use super::entries::{self, Around, LazyAction, MenuEntry};
use crate::app::state::{Action, Scene};
use crate::app::theme;
use egui::{Align2, Button, Frame, Id, Key, KeyboardShortcut, Modal, Modifiers, TextEdit, Ui, vec2};

const MOST_SHOWN: usize = 10;

#[derive(Default)]
pub(crate) struct CommandPalette {
    query: String,
    chosen: usize,
    /// Its field had the keyboard in the last frame.
    is_ready: bool,
}

struct PaletteItem<'a> {
    /// With the menus that lead to it.
    name: String,
    /// Without them, in lower case.
    title: String,
    keywords: &'static str,
    keys: Option<KeyboardShortcut>,
    action: LazyAction<'a>,
}

fn flatten<'a>(path: &str, entries: Vec<MenuEntry<'a>>, all: &mut Vec<PaletteItem<'a>>) {
    for entry in entries {
        match entry {
            MenuEntry::Item { text, keywords, keys, is_done: _, action: Some(action) } => all.push(PaletteItem {
                name: format!("{path}{text}"),
                title: text.to_lowercase(),
                keywords,
                keys,
                action,
            }),
            MenuEntry::Menu(title, entries) => flatten(&format!("{title}: "), entries, all),
            MenuEntry::Item { .. } | MenuEntry::Gap => {}
        }
    }
}

/// How a word of the query is found. The best is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum WordFit {
    /// With the other words, it is the item's whole title.
    Title,
    StartsWordOfName,
    StartsKeyword,
    WithinName,
}

impl PaletteItem<'_> {
    /// That of the word which fits worst. `None` if one does not fit at all.
    fn fit(&self, query: &str) -> Option<WordFit> {
        if self.title == query.trim() {
            return Some(WordFit::Title);
        }
        let name = self.name.to_lowercase();
        let starts_word_of = |text: &str, word: &str| text.split(' ').any(|own| own.starts_with(word));
        query.split_whitespace().try_fold(WordFit::StartsWordOfName, |worst, word| {
            let fit = if starts_word_of(&name, word) {
                WordFit::StartsWordOfName
            } else if starts_word_of(self.keywords, word) {
                WordFit::StartsKeyword
            } else {
                name.contains(word).then_some(WordFit::WithinName)?
            };
            Some(worst.max(fit))
        })
    }
}

impl CommandPalette {
    /// Whether it would get what is typed now.
    pub(crate) fn is_ready(&self) -> bool {
        self.is_ready
    }

    /// The best matches first.
    fn matches<'a>(&self, scene: &'a Scene, around: Around<'a>) -> Vec<PaletteItem<'a>> {
        let mut all = Vec::new();
        flatten("", entries::elsewhere(scene), &mut all);
        for (title, contents) in entries::MENUS {
            flatten(&format!("{title}: "), contents(scene, around), &mut all);
        }
        let query = self.query.to_lowercase();
        let mut ranked: Vec<_> = all.into_iter().filter_map(|item| Some((item.fit(&query)?, item))).collect();
        ranked.sort_by_key(|(fit, _)| *fit);
        ranked.into_iter().take(MOST_SHOWN).map(|(_, item)| item).collect()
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
        self.is_ready = ui.memory(|memory| memory.has_focus(field.id)) && !ui.is_sizing_pass();
        field.request_focus();
        let found = self.matches(scene, around);
        let from = if field.changed() { 0 } else { self.chosen };
        self.chosen = (from + usize::from(down)).saturating_sub(usize::from(up)).min(found.len().saturating_sub(1));
        if found.is_empty() {
            ui.label(theme::caption("Nothing has these words in its name."));
        }
        ui.spacing_mut().item_spacing.y = 1.0;
        let row = |(index, item): (usize, PaletteItem)| {
            let keys = item.keys.map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
            let button = Button::selectable(index == self.chosen, item.name)
                .shortcut_text(keys)
                .truncate()
                .min_size(vec2(ui.available_width(), 26.0));
            (ui.add(button).clicked() || (enter && index == self.chosen)).then(item.action)
        };
        found.into_iter().enumerate().map(row).fold(None, Option::or)
    }

    /// Returns the palette for as long as it stays open.
    pub(crate) fn show(mut self, ui: &Ui, scene: &mut Scene, around: Around) -> Option<Self> {
        let id = Id::unique("palette");
        let modal = Modal::new(id)
            .area(Modal::default_area(id).anchor(Align2::CENTER_TOP, [0.0, 90.0]))
            .frame(Frame::window(ui.style()).inner_margin(10));
        let shown = modal.show(ui.ctx(), |ui| self.contents(ui, scene, around));
        let stays = !shown.should_close() && shown.inner.is_none();
        if let Some(action) = shown.inner {
            scene.act(action);
        }
        stays.then_some(self)
    }
}
