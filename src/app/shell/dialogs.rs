//! Questions and messages that stop everything else.

use super::place_dialogs;
use crate::app::files;
use crate::app::state::{Action, Dialog, OpenMode, Purpose, Scene};
use crate::app::theme::Palette;
use crate::app::widgets::primary_button;
use egui::{Align, Frame, Grid, Id, Key, Layout, Modal, RichText, TextEdit, Ui};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq)]
enum DialogAnswer {
    Yes,
    No,
    Cancel,
}

/// Returns the dialog for as long as it stays open.
pub(super) fn show_dialog(mut dialog: Dialog, ui: &Ui, scene: &mut Scene) -> Option<Dialog> {
    let modal = Modal::new(Id::unique("dialog")).frame(Frame::window(ui.style())).show(ui.ctx(), |ui| {
        ui.set_width(match dialog {
            Dialog::Keys | Dialog::Paste(_) | Dialog::Group(_) => 560.0,
            Dialog::Locate { .. } => 640.0,
            Dialog::Import(_) => 760.0,
            _ => 440.0,
        });
        ui.spacing_mut().item_spacing.y = 8.0;
        contents(&mut dialog, ui, scene)
    });
    let Some(answer) = modal.inner.or_else(|| modal.should_close().then_some(DialogAnswer::Cancel)) else {
        return Some(dialog);
    };
    match (dialog, answer) {
        (Dialog::Unsaved(action), DialogAnswer::Yes) => scene.act(Action::Save(Some(action))),
        (Dialog::Unsaved(action), DialogAnswer::No) => scene.act(Action::Discarding(action)),
        (Dialog::Recover(orphan), DialogAnswer::Yes) => scene.act(Action::Recover(orphan)),
        (Dialog::Recover(orphan), DialogAnswer::No) => scene.act(Action::DiscardRecovered(orphan)),
        (Dialog::Path { purpose, text, .. }, DialogAnswer::Yes) => {
            let path = purpose.completed(typed_path(&text));
            scene.act(files::answer(purpose, vec![path]));
        }
        (Dialog::ChangedOnDisk(then), DialogAnswer::Yes) => scene.act(Action::Choose(Purpose::Save(then))),
        (Dialog::ChangedOnDisk(then), DialogAnswer::No) => {
            scene.act(Action::SaveTo(scene.document.path().map(PathBuf::from).unwrap_or_default(), then));
        }
        (Dialog::Import(preview), DialogAnswer::Yes) => scene.act(preview.applied()),
        (Dialog::Paste(pasted), DialogAnswer::Yes) => {
            scene.act(Action::OpenText(
                pasted.text,
                if pasted.refreshes { OpenMode::Refresh } else { OpenMode::Preview },
            ));
        }
        (Dialog::Group(part), DialogAnswer::Yes) => scene.act(place_dialogs::grouping(scene.plan, part)),
        (Dialog::Locate { located, groups }, DialogAnswer::Yes) => {
            scene.act(place_dialogs::locating(scene.plan, &located, groups))
        }
        _ => {}
    }
    None
}

fn contents(dialog: &mut Dialog, ui: &mut Ui, scene: &mut Scene) -> Option<DialogAnswer> {
    match dialog {
        Dialog::Unsaved(_) => {
            ui.heading("Save your changes?");
            ui.label(format!("\"{}\" has changes that are not saved.", scene.document.name()));
            buttons(ui, "Save", Some("Don't save"), Some("Cancel"))
        }
        Dialog::Failure { title, cause } => {
            ui.heading(*title);
            ui.add(egui::Label::new(format!("{cause}.")).selectable(true));
            ui.label(RichText::new("The open plan is unchanged.").weak());
            buttons(ui, "OK", None, None)
        }
        Dialog::Recover(orphan) => {
            ui.heading("Recover unsaved work?");
            ui.label(format!("Kneepoint stopped while \"{}\" had changes that were not saved.", orphan.name()));
            buttons(ui, "Recover", Some("Discard"), Some("Ask me next time"))
        }
        Dialog::ChangedOnDisk(_) => {
            ui.heading("The file has changed on disk");
            let name = scene.document.name();
            ui.label(format!(
                "\"{name}\" no longer holds what was opened or saved here. Overwriting it loses those other changes."
            ));
            buttons(ui, "Save as…", Some("Overwrite"), Some("Cancel"))
        }
        Dialog::Paste(pasted) => {
            files::show_paste(ui, pasted, !scene.plan.sites.is_empty());
            offer(ui, "Continue", !pasted.text.is_empty())
        }
        Dialog::Group(part) => {
            place_dialogs::show_grouping(ui, scene.plan, part);
            offer(ui, "Group", true)
        }
        Dialog::Locate { located, groups } => {
            let moves_sites = place_dialogs::show_locating(ui, scene.plan, located, groups);
            offer(ui, "Put them on the map", moves_sites)
        }
        Dialog::Path { purpose, text, is_new } => path(ui, purpose, text, std::mem::take(is_new)),
        Dialog::Import(preview) => {
            // Enter in a field ends the entry, and must not also apply the import.
            let was_typing = ui.ctx().text_edit_focused();
            if let Some(action) = files::show_preview(ui, preview) {
                scene.act(action);
            }
            let ends_entry = was_typing && ui.input(|input| input.key_pressed(Key::Enter));
            offer(ui, if preview.refreshes { "Refresh" } else { "Import" }, preview.may_apply())
                .filter(|answer| *answer != DialogAnswer::Yes || !ends_entry)
        }
        Dialog::Keys => keys(ui),
        Dialog::About => {
            ui.heading(format!("Kneepoint {}", env!("CARGO_PKG_VERSION")));
            ui.label(
                "A live network planner, on the models of Kleinrock, Gail, Sarachik and others, and Liebeherr and \
                     Akyildiz.",
            );
            ui.label(RichText::new("MIT or Apache-2.0. Map: Natural Earth. Cities: GeoNames (CC BY 4.0). Airports: airportsdata. Type: Inter. Icons: Phosphor.").weak());
            buttons(ui, "OK", None, None)
        }
    }
}

fn buttons(ui: &mut Ui, yes: &str, no: Option<&str>, cancel: Option<&str>) -> Option<DialogAnswer> {
    button_row(ui, yes, true, [cancel, no])
}

/// "Cancel", and a button that may not be ready yet.
fn offer(ui: &mut Ui, yes: &str, is_ready: bool) -> Option<DialogAnswer> {
    button_row(ui, yes, is_ready, [Some("Cancel"), None])
}

fn button_row(ui: &mut Ui, yes: &str, is_ready: bool, [cancel, no]: [Option<&str>; 2]) -> Option<DialogAnswer> {
    ui.add_space(4.0);
    let row = |ui: &mut Ui| {
        // Enter on a button that has the focus is a click on that button.
        let entered = ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.focused().is_none());
        let clicked = ui.add_enabled_ui(is_ready, |ui| primary_button(ui, yes)).inner.clicked();
        let mut answer = (is_ready && (clicked || entered)).then_some(DialogAnswer::Yes);
        for (text, means) in [(cancel, DialogAnswer::Cancel), (no, DialogAnswer::No)] {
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

fn path(ui: &mut Ui, purpose: &Purpose, text: &mut String, is_new: bool) -> Option<DialogAnswer> {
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
        (true, _) if matches!(purpose, Purpose::Counters) => {
            RichText::new("A table with from, to and a rate, or with a device, its neighbour, in and out.").weak()
        }
        (true, _) => {
            RichText::new("A plan, a table, a workbook, a router's database or another tool's network. ").weak()
        }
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
    buttons(ui, verb, None, Some("Cancel")).filter(|answer| *answer != DialogAnswer::Yes || !text.trim().is_empty())
}

fn keys(ui: &mut Ui) -> Option<DialogAnswer> {
    const KEYS: &[(&str, &str)] = &[
        ("Ctrl+K", "Find a command, a panel or a site"),
        ("Ctrl+1 to Ctrl+5", "Go to a workspace"),
        ("Ctrl+N, Ctrl+O, Ctrl+S", "New, open and save"),
        ("V, S, L, R", "Select, add sites, add links, draw a route"),
        ("Drag, wheel, F", "Pan, zoom, fit the network"),
        ("Shift with a click or drag", "Select several sites and links"),
        ("Double-click", "Rename a site, expand a place, or add a site"),
        ("Right-click", "Take down, bring up, drain, collapse or expand"),
        ("Delete", "Delete the selection, or clear traffic cells"),
        ("Escape", "Give up a link, a route or an entry, restore a panel, or end a failure"),
        ("Arrows, Tab, Enter", "Move in the traffic matrix; Shift extends the range"),
        ("+40, *1.2, 30+10", "Work out a cell, or scale the range"),
        ("Ctrl+Enter", "Fill the range with what you typed"),
        ("Ctrl+C, Ctrl+X, Ctrl+V", "Copy, cut and paste cells, also with a spreadsheet"),
        ("Ctrl+Z, Ctrl+Shift+Z", "Undo and redo"),
        ("Drag a selected route", "Pull it onto another site"),
        ("Drag in the delay plot", "Change the load"),
        ("Double-click a tab", "Maximize or restore its panel"),
        ("10G, 1.544 Mb/s, 20ms", "Fields take units; a bare number keeps the unit shown"),
    ];
    let command = if ui.ctx().os().is_mac() { "Cmd" } else { "Ctrl" };
    ui.heading("Mouse and keyboard");
    Grid::new("keys").spacing([18.0, 2.0]).show(ui, |ui| {
        for (keys, what) in KEYS {
            ui.weak(keys.replace("Ctrl", command));
            ui.label(*what);
            ui.end_row();
        }
    });
    buttons(ui, "OK", None, None)
}
