//! The menu bar, with the workspaces, the routing and the load, and the shortcuts of its commands.

mod entries;
mod load;
mod palette;

pub(super) use entries::Around;
pub(super) use load::LoadSlider;
pub(super) use palette::CommandPalette;

use crate::app::state::{Action, Scene, Workspace};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets;
use crate::plan::{Edit, Policy};
use egui::{Align, Button, Frame, Layout, MenuBar, RichText, Ui};
use entries::MenuEntry;
use std::sync::Arc;

/// A narrower bar has the workspaces in a list.
const WIDE_BAR: f32 = 1210.0;

pub(super) fn shortcuts(ui: &Ui, scene: &mut Scene, is_typing: bool) {
    let is_editing = ui.ctx().text_edit_focused();
    // A field that is being typed in has its own undo.
    let history = entries::HISTORY.iter().filter(|_| !is_typing && !is_editing);
    for shortcut in entries::ANYWHERE.iter().chain(history) {
        for _ in 0..ui.input_mut(|input| input.count_and_consume_key(shortcut.modifiers, shortcut.key)) {
            if is_editing {
                // This ends an entry, so that it counts.
                ui.memory_mut(|memory| memory.stop_text_input());
            }
            scene.act((shortcut.action)());
        }
    }
    for workspace in Workspace::ALL {
        if ui.input_mut(|input| input.consume_shortcut(&entries::shortcut_of(workspace))) {
            scene.act(Action::Enter(workspace));
        }
    }
}

/// Gives the action of the item that was clicked.
fn list(ui: &mut Ui, entries: Vec<MenuEntry>) -> Option<Action> {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    let mut chosen = None;
    for entry in entries {
        match entry {
            MenuEntry::Gap => {
                ui.separator();
            }
            MenuEntry::Menu(title, entries) => {
                let menu = ui.add_enabled_ui(!entries.is_empty(), |ui| ui.menu_button(title, |ui| list(ui, entries)));
                chosen = chosen.or(menu.inner.inner.flatten());
            }
            MenuEntry::Item { text, keys, is_done, action, .. } => {
                let mut button = Button::new(text);
                if let Some(keys) = keys {
                    button = button.shortcut_text(ui.ctx().format_shortcut(&keys));
                }
                if is_done {
                    button =
                        button.right_text(RichText::new(format!("{} Done", icons::CHECK)).color(Palette::of(ui).good));
                }
                if ui.add_enabled(action.is_some(), button).clicked() {
                    chosen = action.map(|action| action());
                }
            }
        }
    }
    chosen
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, around: Around, load_slider: &mut LoadSlider) {
    let style = Arc::clone(ui.style());
    let is_wide = ui.available_width() >= WIDE_BAR;
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        for (title, contents) in entries::MENUS {
            if let Some(action) = ui.menu_button(title, |ui| list(ui, contents(scene, around))).inner.flatten() {
                scene.act(action);
            }
        }
        ui.add_space(12.0);
        ui.set_style(style);
        match around.workspace {
            Some(open) if is_wide => workspace_buttons(ui, scene, open),
            Some(open) => workspace_list(ui, scene, open),
            None => {}
        }
        if scene.shows_only_a_lesson() {
            return;
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            // What the routing, the load's field and their labels leave.
            let slider_width = (ui.available_width() - 350.0).clamp(120.0, 280.0);
            load_slider.show(ui, scene, slider_width);
            ui.add_space(8.0);
            routing(ui, scene);
        });
    });
}

fn workspace_buttons(ui: &mut Ui, scene: &mut Scene, open: Workspace) {
    let palette = Palette::of(ui);
    Frame::new().fill(palette.panel).corner_radius(6).show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.spacing_mut().button_padding.x = 9.0;
        for workspace in Workspace::ALL {
            let keys = ui.ctx().format_shortcut(&entries::shortcut_of(workspace));
            let button = ui.add(Button::selectable(workspace == open, theme::strong(workspace.title())));
            let button = button.accessible_name(format!("{} workspace", workspace.title()));
            if button.on_hover_text(format!("{} ({keys})", workspace.question())).clicked() {
                scene.act(Action::Enter(workspace));
            }
        }
    });
}

fn workspace_list(ui: &mut Ui, scene: &mut Scene, open: Workspace) {
    let options = Workspace::ALL.map(|workspace| (workspace, workspace.title(), workspace.question()));
    if let Some(workspace) = widgets::explained_choice(ui, "Workspace", 104.0, &open, options) {
        scene.act(Action::Enter(workspace));
    }
}

/// From right to left.
fn routing(ui: &mut Ui, scene: &mut Scene) {
    const WIDTH: f32 = 150.0;
    let options = Policy::ALL.map(|policy| (policy, policy.name()));
    ui.allocate_ui_with_layout(egui::vec2(WIDTH, 22.0), Layout::left_to_right(Align::Center), |ui| {
        if let Some(policy) = widgets::choice(ui, "Routing", WIDTH, &scene.plan.policy, options) {
            scene.edit(Edit::SetPolicy(policy));
        }
    });
    ui.weak("Routing").on_hover_text(
        "How demands travel unless they have a route of their own. Shortest path and ECMP follow the links' weights and \
         the tunnels. The others are found by the solver: pinned routes bind it, and the rest give way.",
    );
}
