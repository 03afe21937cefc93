//! Questions and messages that stop everything else.

use super::files::{Orphan, Preview, Purpose};
use super::theme::Palette;
use super::widgets::primary_button;
use super::{Action, Scene};
use egui::{Align, Frame, Grid, Id, Key, Layout, Modal, RichText, TextEdit, Ui};
use std::path::{Path, PathBuf};

pub(super) enum Dialog {
    /// The action would lose unsaved work.
    Unsaved(Box<Action>),
    Failure {
        title: &'static str,
        cause: String,
    },
    Recover(Orphan),
    /// Stands in for the system's file dialog.
    Path {
        purpose: Purpose,
        text: String,
        is_new: bool,
    },
    Import(Box<Preview>),
    Keys,
    About,
}

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Yes,
    No,
    Cancel,
}

impl Dialog {
    pub(super) fn path(purpose: Purpose, suggestion: &Path) -> Self {
        Self::Path { purpose, text: suggestion.display().to_string(), is_new: true }
    }

    /// Returns the dialog for as long as it stays open.
    pub(super) fn show(mut self, ui: &Ui, scene: &mut Scene) -> Option<Self> {
        let modal = Modal::new(Id::unique("dialog")).frame(Frame::window(ui.style())).show(ui.ctx(), |ui| {
            ui.set_width(match self {
                Self::Keys => 560.0,
                Self::Import(_) => 640.0,
                _ => 440.0,
            });
            ui.spacing_mut().item_spacing.y = 8.0;
            self.contents(ui, scene)
        });
        let Some(answer) = modal.inner.or_else(|| modal.should_close().then_some(Answer::Cancel)) else {
            return Some(self);
        };
        match (self, answer) {
            (Self::Unsaved(action), Answer::Yes) => scene.act(Action::Save(Some(action))),
            (Self::Unsaved(action), Answer::No) => scene.act(Action::Discarding(action)),
            (Self::Recover(orphan), Answer::Yes) => scene.act(Action::Recover(orphan)),
            (Self::Recover(orphan), Answer::No) => scene.act(Action::DiscardRecovered(orphan)),
            (Self::Path { purpose, text, .. }, Answer::Yes) => {
                let path = purpose.completed(typed_path(&text));
                scene.act(purpose.with(vec![path]));
            }
            (Self::Import(preview), Answer::Yes) => scene.act(preview.applied()),
            _ => {}
        }
        None
    }

    fn contents(&mut self, ui: &mut Ui, scene: &mut Scene) -> Option<Answer> {
        match self {
            Self::Unsaved(_) => {
                ui.heading("Save your changes?");
                ui.label(format!("\"{}\" has changes that are not saved.", scene.document.name()));
                buttons(ui, "Save", Some("Don't save"), Some("Cancel"))
            }
            Self::Failure { title, cause } => {
                ui.heading(*title);
                ui.add(egui::Label::new(format!("{cause}.")).selectable(true));
                ui.label(RichText::new("The open plan is unchanged.").weak());
                buttons(ui, "OK", None, None)
            }
            Self::Recover(orphan) => {
                ui.heading("Recover unsaved work?");
                ui.label(format!("Kneepoint stopped while \"{}\" had changes that were not saved.", orphan.name()));
                buttons(ui, "Recover", Some("Discard"), Some("Ask me next time"))
            }
            Self::Path { purpose, text, is_new } => path(ui, purpose, text, std::mem::take(is_new)),
            Self::Import(preview) => {
                // Enter in a field ends the entry, and must not also apply the import.
                let was_typing = ui.ctx().text_edit_focused();
                preview.show(ui).into_iter().for_each(|import| scene.act(Action::TryImport(Box::new(import))));
                buttons(ui, "Import", None, Some("Cancel")).filter(|answer| {
                    *answer != Answer::Yes
                        || (preview.may_apply() && !(was_typing && ui.input(|it| it.key_pressed(Key::Enter))))
                })
            }
            Self::Keys => keys(ui),
            Self::About => {
                ui.heading(format!("Kneepoint {}", env!("CARGO_PKG_VERSION")));
                ui.label(
                    "A live network planner, on the models of Kleinrock, Gail, Sarachik and others, and Liebeherr and Akyildiz.",
                );
                ui.label(RichText::new("MIT or Apache-2.0. Map: Natural Earth. Type: Inter. Icons: Phosphor.").weak());
                buttons(ui, "OK", None, None)
            }
        }
    }
}

fn buttons(ui: &mut Ui, yes: &str, no: Option<&str>, cancel: Option<&str>) -> Option<Answer> {
    ui.add_space(4.0);
    let row = |ui: &mut Ui| {
        // Enter on a button that has the focus is a click on that button.
        let entered = ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.focused().is_none());
        let mut answer = (primary_button(ui, yes).clicked() || entered).then_some(Answer::Yes);
        for (text, means) in [(cancel, Answer::Cancel), (no, Answer::No)] {
            if text.is_some_and(|text| ui.button(text).clicked()) {
                answer = Some(means);
            }
        }
        answer
    };
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row).inner).inner
}

/// Takes the quotes that file managers add, and `~`.
fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches('"');
    text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| text.into())
}

fn path(ui: &mut Ui, purpose: &Purpose, text: &mut String, is_new: bool) -> Option<Answer> {
    ui.heading(purpose.title());
    let field = ui
        .add(TextEdit::singleline(text).hint_text("Path").margin(6).desired_width(f32::INFINITY))
        .accessible_name("Path");
    if is_new {
        field.request_focus();
    }
    let is_opening = purpose.extension().is_none();
    let replaces = !is_opening && purpose.completed(typed_path(text)).exists();
    ui.label(match (is_opening, replaces) {
        (true, _) if matches!(purpose, Purpose::Lesson) => {
            RichText::new("A lesson file, as the manual describes it.").weak()
        }
        (true, _) => RichText::new(
            "A plan, a table, a workbook or another tool's network. You can also drop files on the window.",
        )
        .weak(),
        (_, true) => RichText::new("This file exists, and will be replaced.").color(Palette::of(ui).amber),
        _ => RichText::new("A new file will be made.").weak(),
    });
    let verb = if is_opening {
        "Open"
    } else if replaces {
        "Replace"
    } else {
        "Save"
    };
    buttons(ui, verb, None, Some("Cancel")).filter(|answer| *answer != Answer::Yes || !text.trim().is_empty())
}

fn keys(ui: &mut Ui) -> Option<Answer> {
    const KEYS: [(&str, &str); 16] = [
        ("Ctrl+K", "Find a command, a panel or a site"),
        ("Ctrl+N, Ctrl+O, Ctrl+S", "New, open and save"),
        ("V, S, L, R", "Select, add sites, add links, draw a route"),
        ("Drag, wheel, F", "Pan, zoom, fit the network"),
        ("Shift with a click or drag", "Select several sites and links"),
        ("Double-click", "Rename a site, or add one on empty ground"),
        ("Right-click", "Take a link, a site or a risk group down, or bring it up"),
        ("Delete", "Delete the selection, or clear traffic cells"),
        ("Escape", "Give up a link, a route or an entry"),
        ("Arrows, Tab, Enter", "Move in the traffic matrix; Shift extends the range"),
        ("Ctrl+Enter", "Fill the range with what you typed"),
        ("Ctrl+C, Ctrl+X, Ctrl+V", "Copy, cut and paste cells, also with a spreadsheet"),
        ("Ctrl+Z, Ctrl+Shift+Z", "Undo and redo"),
        ("Drag in the threshold plot", "Change the load"),
        ("Double-click a tab", "Maximize or restore its panel"),
        ("10G, 1.544 Mb/s, 20ms", "Fields take units; a bare number keeps the unit shown"),
    ];
    ui.heading("Mouse and keyboard");
    Grid::new("keys").spacing([18.0, 2.0]).show(ui, |ui| {
        for (keys, what) in KEYS {
            ui.label(RichText::new(keys).weak());
            ui.label(what);
            ui.end_row();
        }
    });
    buttons(ui, "OK", None, None)
}
