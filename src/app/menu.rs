//! The menu bar, with the routing and the load, and the shortcuts of its commands.

use super::canvas::Request;
use super::dialogs::Dialog;
use super::dock::Tab;
use super::files::{Export, Purpose};
use super::widgets::{self, Field};
use super::{Action, Scene, examples};
use crate::formats::{Conventions, tables::Kind};
use crate::plan::{Edit, Policy, Surface};
use crate::units::{parse_share, percent};
use egui::{
    Align, Button, Key, KeyboardShortcut, Layout, MenuBar, Modifiers, RichText, Slider, SliderClamping,
    ThemePreference, Ui,
};
use std::path::PathBuf;
use std::sync::Arc;

/// A command that has a shortcut.
struct Command(Modifiers, Key, fn() -> Action);

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
const NEW: Command = Command(Modifiers::COMMAND, Key::N, || Action::New(Surface::Kilometres));
const OPEN: Command = Command(Modifiers::COMMAND, Key::O, || Action::Choose(Purpose::Open));
const SAVE: Command = Command(Modifiers::COMMAND, Key::S, || Action::Save(None));
const SAVE_AS: Command = Command(SHIFTED, Key::S, || Action::Choose(Purpose::Save(None)));
const QUIT: Command = Command(Modifiers::COMMAND, Key::Q, || Action::Quit);
const UNDO: Command = Command(Modifiers::COMMAND, Key::Z, || Action::Undo);
const REDO: Command = Command(SHIFTED, Key::Z, || Action::Redo);
const REDO_TOO: Command = Command(Modifiers::COMMAND, Key::Y, || Action::Redo);

impl Command {
    fn shortcut(&self) -> KeyboardShortcut {
        KeyboardShortcut::new(self.0, self.1)
    }

    fn item(&self, ui: &mut Ui, scene: &mut Scene, text: &str) {
        if ui.add(Button::new(text).shortcut_text(ui.ctx().format_shortcut(&self.shortcut()))).clicked() {
            scene.act(self.2());
        }
    }
}

pub(super) fn shortcuts(ui: &Ui, scene: &mut Scene, is_typing: bool) {
    // A field that is being typed in has its own undo. Shifted shortcuts go first, since the plain ones match them too.
    let history = if is_typing || ui.ctx().text_edit_focused() { &[][..] } else { &[REDO, REDO_TOO, UNDO] };
    let ui_is_editing = ui.ctx().text_edit_focused();
    for command in [SAVE_AS, SAVE, NEW, OPEN, QUIT].iter().chain(history) {
        for _ in 0..ui.input_mut(|input| input.count_and_consume_key(command.0, command.1)) {
            // This ends an entry, so that it counts.
            ui.memory_mut(|memory| {
                if ui_is_editing {
                    memory.stop_text_input()
                }
            });
            scene.act(command.2());
        }
    }
}

fn item(ui: &mut Ui, scene: &mut Scene, text: &str, action: impl FnOnce() -> Option<Action>) {
    let action = action();
    if ui.add_enabled(action.is_some(), Button::new(text)).clicked() {
        action.into_iter().for_each(|action| scene.act(action));
    }
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, recent: &[PathBuf], last_import: &[PathBuf]) {
    let style = Arc::clone(ui.style());
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        ui.menu_button("File", |ui| file(ui, scene, recent, last_import));
        ui.menu_button("Edit", |ui| edit(ui, scene));
        ui.menu_button("View", |ui| view(ui, scene));
        ui.menu_button("Examples", |ui| {
            examples::ALL.iter().for_each(|it| item(ui, scene, it.title, || Some(Action::OpenExample(it))))
        });
        ui.menu_button("Help", |ui| {
            item(ui, scene, "Mouse and keyboard", || Some(Action::Ask(Dialog::Keys)));
            item(ui, scene, "About Kneepoint", || Some(Action::Ask(Dialog::About)));
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.set_style(style);
            load_and_routing(ui, scene);
        });
    });
}

fn file(ui: &mut Ui, scene: &mut Scene, recent: &[PathBuf], last_import: &[PathBuf]) {
    NEW.item(ui, scene, "New on a blank sheet");
    item(ui, scene, "New on a map", || Some(Action::New(Surface::Geographic)));
    ui.separator();
    OPEN.item(ui, scene, "Open or import…");
    item(ui, scene, "Open a typed path…", || Some(Action::Ask(Dialog::path(Purpose::Open, "".as_ref()))));
    ui.add_enabled_ui(!recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            recent.iter().for_each(|path| {
                item(ui, scene, &path.display().to_string(), || Some(Action::open(vec![path.clone()])))
            });
        });
    });
    let units = || Action::Ask(Dialog::Units(last_import.to_vec(), Conventions::default()));
    item(ui, scene, "Import units…", || (!last_import.is_empty()).then(units));
    ui.separator();
    SAVE.item(ui, scene, "Save");
    SAVE_AS.item(ui, scene, "Save as…");
    let suggestion = Purpose::Save(None).suggestion(scene.document, recent);
    item(ui, scene, "Save to a typed path…", || Some(Action::Ask(Dialog::path(Purpose::Save(None), &suggestion))));
    ui.menu_button("Export as CSV", |ui| {
        let routes = Export::routes(scene);
        item(ui, scene, "Routes in force…", || routes.map(|routes| Action::Choose(Purpose::Export(routes))));
        for kind in Kind::ALL {
            let export = Export::Table(Box::new(scene.plan.clone()), kind);
            let title = if kind == Kind::Lans { "LANs…".into() } else { format!("{kind:?}…") };
            item(ui, scene, &title, || Some(Action::Choose(Purpose::Export(export))));
        }
    });
    ui.separator();
    QUIT.item(ui, scene, "Quit");
}

fn edit(ui: &mut Ui, scene: &mut Scene) {
    let (history, plan) = (scene.document.history(), scene.plan);
    for (command, verb, step) in [(UNDO, "Undo", history.next_undo()), (REDO, "Redo", history.next_redo())] {
        ui.add_enabled_ui(step.is_some(), |ui| {
            command.item(ui, scene, format!("{verb} {}", step.unwrap_or("")).trim_end())
        });
    }
    ui.separator();
    let deletion = scene.selection.deletion();
    item(ui, scene, "Delete the selection", || deletion.map(Action::Edit));
    // On any other surface, positions are facts that lengths depend on.
    item(ui, scene, "Lay out the diagram", || {
        (plan.surface == Surface::Schematic && plan.sites.len() > 1).then_some(Action::Arrange)
    });
    ui.separator();
    for (text, pinned) in [("Clear accepted routes", false), ("Clear pinned routes", true)] {
        let routes: Vec<_> =
            plan.routes.iter().filter(|(_, route)| route.pinned == pinned).map(|(pair, _)| (*pair, None)).collect();
        item(ui, scene, text, || (!routes.is_empty()).then_some(Action::Edit(Edit::SetRoutes(routes))));
    }
}

fn view(ui: &mut Ui, scene: &mut Scene) {
    item(ui, scene, "Fit the network", || Some(Action::Canvas(Request::Fit)));
    ui.menu_button("Maximize", |ui| {
        Tab::ALL.into_iter().for_each(|tab| item(ui, scene, &tab.title(), || Some(Action::ToggleMaximized(tab))))
    });
    item(ui, scene, "Reset the panels", || Some(Action::ResetLayout));
    ui.separator();
    egui::gui_zoom::zoom_menu_buttons(ui);
    ui.separator();
    let chosen = ui.options(|options| options.theme_preference);
    for (theme, text) in [
        (ThemePreference::System, "Follow the system"),
        (ThemePreference::Light, "Light"),
        (ThemePreference::Dark, "Dark"),
    ] {
        if ui.radio(chosen == theme, text).clicked() {
            ui.ctx().set_theme(theme);
        }
    }
}

/// From right to left.
fn load_and_routing(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    Field::new("Load", percent(plan.load))
        .width(66.0)
        .edit(ui, scene, |text| parse_share(text, true).map(Edit::SetLoad));
    let mut load = plan.load;
    ui.spacing_mut().slider_width = 150.0;
    let slider = Slider::new(&mut load, 0.2..=5.0).logarithmic(true).show_value(false).clamping(SliderClamping::Never);
    if ui.add(slider).accessible_name("Load slider").changed() {
        scene.act(Action::Drag(Edit::SetLoad(((load * 100.0).round() / 100.0).max(0.01))));
    }
    ui.label(RichText::new("Load").weak()).on_hover_text("Multiplies all traffic");
    ui.add_space(14.0);
    ui.allocate_ui_with_layout(egui::vec2(150.0, 22.0), Layout::left_to_right(Align::Center), |ui| {
        if let Some(policy) = widgets::choice(ui, "Routing", 150.0, &plan.policy, Policy::ALL.map(|it| (it, it.name())))
        {
            scene.edit(Edit::SetPolicy(policy));
        }
    });
    let own = plan.routes.values().filter(|route| route.pinned || !plan.policy.optimizes()).count();
    let label =
        if own == 0 { "Routing".into() } else { format!("Routing, with {}", crate::units::plural(own, "set route")) };
    ui.label(RichText::new(label).weak()).on_hover_text(
        "How demands travel unless they have an accepted or pinned route. Shortest path and ECMP follow the links' weights. \
         The others are found by the solver: pinned routes bind it, and accepted ones give way.",
    );
}
