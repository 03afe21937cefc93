//! The window. Views read a [`Scene`] and ask for [`Action`]s; only [`App`] carries them out.

mod action;
mod canvas;
mod classes;
mod commands;
mod design;
mod dialogs;
mod dock;
mod document;
mod examples;
mod failures;
mod files;
mod frames;
mod gateways;
mod headline;
mod icons;
mod inspector;
mod learn;
mod link_fields;
mod links;
mod menu;
mod plots;
mod power;
mod proposals;
mod scenarios;
mod scene;
mod simulation;
mod status;
mod studies;
mod switches;
mod tariff;
mod theme;
mod traffic;
mod widgets;

#[cfg(test)]
mod tests;

pub(crate) use frames::time_frames;

use crate::plan::Edit;
use action::Action;
use dialogs::Dialog;
use dock::{Layout, Views};
use document::Document;
use egui::{Panel, Ui, ViewportCommand};
use files::{Recovery, Tasks};
use scene::{Highlight, Scene, Selection, Typing};
use std::path::PathBuf;

const NAME: &str = "Kneepoint";

/// What the window takes from the machine that it runs on.
struct Surroundings {
    /// Where unsaved work is kept against a crash.
    recovery_folder: Option<PathBuf>,
    /// Without them, paths are typed.
    native_dialogs: bool,
}

struct App {
    document: Document,
    selection: Selection,
    /// What the pointer was over in the last frame, in any view.
    highlight: Highlight,
    layout: Layout,
    views: Views,
    status: status::Status,
    dialog: Option<Dialog>,
    palette: Option<menu::CommandPalette>,
    /// The user's own work, during a lesson.
    put_aside: Option<learn::Desk>,
    tasks: Tasks,
    recovery: Recovery,
    recent: Vec<PathBuf>,
    /// The files of the last import, which can be read again in other units.
    last_import: Vec<PathBuf>,
    /// Whether the user has seen what that import assumed.
    was_previewed: bool,
    native_dialogs: bool,
    /// Set while an entry is being typed, with the edit that it would make.
    entry: Option<Option<Edit>>,
    title: String,
    may_close: bool,
}

pub(crate) fn run(files: Vec<PathBuf>) -> Result<(), String> {
    let has = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(has)
    {
        return Err("there is no display to open the window on".into());
    }
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("kneepoint")
        .with_title(NAME)
        .with_icon(icon().unwrap_or_default());
    let options = eframe::NativeOptions {
        viewport: viewport
            .with_inner_size([1440.0, 900.0])
            .with_min_inner_size([960.0, 560.0])
            .with_drag_and_drop(true),
        ..Default::default()
    };
    let recovery_folder = eframe::storage_dir("kneepoint").map(|folder| folder.join("recovery"));
    let surroundings = Surroundings { recovery_folder, native_dialogs: true };
    eframe::run_native(
        NAME,
        options,
        Box::new(|creation| Ok(Box::new(App::new(&creation.egui_ctx, creation.storage, surroundings, files)))),
    )
    .map_err(|error| format!("the window could not be opened on this display ({error})"))
}

fn icon() -> Option<egui::IconData> {
    let picture = files::rendered(include_str!("../../assets/icon.svg"))?;
    let rgba = picture
        .pixels()
        .iter()
        .map(|pixel| pixel.demultiply())
        .flat_map(|it| [it.red(), it.green(), it.blue(), it.alpha()]);
    Some(egui::IconData { rgba: rgba.collect(), width: picture.width(), height: picture.height() })
}

impl App {
    fn new(
        context: &egui::Context,
        storage: Option<&dyn eframe::Storage>,
        surroundings: Surroundings,
        files: Vec<PathBuf>,
    ) -> Self {
        theme::install(context);
        let mut app = Self {
            document: Document::new(context),
            selection: Selection::default(),
            highlight: Highlight::Nothing,
            layout: Layout::restore(storage.and_then(|storage| eframe::get_value(storage, "dock"))),
            views: Views::default(),
            status: status::Status::default(),
            dialog: None,
            palette: None,
            put_aside: None,
            was_previewed: false,
            tasks: Tasks::new(context),
            recovery: Recovery::start(surroundings.recovery_folder),
            recent: storage.and_then(|storage| eframe::get_value(storage, "recent")).unwrap_or_default(),
            last_import: Vec::new(),
            native_dialogs: surroundings.native_dialogs,
            entry: None,
            title: String::new(),
            may_close: false,
        };
        app.perform(
            context,
            if files.is_empty() { Action::OpenExample(&examples::ALL[0]) } else { Action::Open(files, false) },
        );
        app.dialog = app.dialog.take().or_else(|| app.recovery.orphan().map(Dialog::Recover));
        app
    }

    fn frame(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        let results = self.document.results();
        let mut scene = Scene::new(&self.document, &results, &self.selection, &self.highlight);
        if self.dialog.is_none() && self.palette.is_none() {
            menu::shortcuts(ui, &mut scene, self.entry.is_some());
        }
        let (recent, last_import, theme) =
            (&self.recent[..], &self.last_import[..], context.options(|it| it.theme_preference));
        let around = menu::Around {
            recent,
            last_import,
            theme,
            canvas: &self.views.canvas,
            is_learning: self.put_aside.is_some(),
        };
        self.palette = self.palette.take().and_then(|palette| palette.show(ui, &mut scene, around));
        let bar = theme::bar_frame(ui);
        Panel::top("menu").frame(bar).show_separator_line(false).show(ui, |ui| menu::show(ui, &mut scene, around));
        Panel::top("headline").frame(bar).show_separator_line(false).show(ui, |ui| headline::show(ui, &mut scene));
        Panel::bottom("status")
            .frame(bar)
            .show_separator_line(false)
            .show(ui, |ui| self.status.show(ui, &mut scene, self.tasks.current()));
        egui::CentralPanel::no_frame().show(ui, |ui| self.layout.show(ui, &mut self.views, &mut scene));
        self.dialog = self.dialog.take().and_then(|dialog| dialog.show(ui, &mut scene));

        let (mut actions, highlight, typing) = scene.finish();
        match typing {
            Typing::Nothing => _ = actions.splice(0..0, self.entry.take().flatten().map(Action::Edit)),
            Typing::Ended => self.entry = None,
            Typing::Unchanged => {}
            Typing::Changed(edit) => self.entry = Some(edit),
        }
        if !actions.is_empty() || highlight != self.highlight {
            context.request_repaint();
        }
        self.highlight = highlight;
        actions.into_iter().for_each(|action| self.perform(&context, action));
        if !context.input(|input| input.pointer.any_down()) {
            self.document.end_drag();
        }
        self.recovery.follow(self.put_aside.as_ref().map_or(&self.document, |desk| &desk.document));
        if let Some(error) = self.recovery.trouble() {
            self.status.refuse(&format!("keeping a copy against a crash ({error})"));
        }
        let title =
            format!("{}{} — {NAME}", if self.document.has_unsaved_work() { "• " } else { "" }, self.document.name());
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    /// Actions that come from outside the views: finished tasks, dropped files and the window's close button.
    fn arrivals(&mut self, context: &egui::Context) -> Vec<Action> {
        let mut actions = self.tasks.finished();
        let dropped: Vec<PathBuf> =
            context.input(|it| it.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        actions.extend((!dropped.is_empty()).then(|| Action::Open(dropped, true)));
        let is_closing = context.input(|it| it.viewport().close_requested()) && !self.may_close;
        let typed = self.entry.take_if(|_| is_closing).flatten();
        if is_closing && (typed.is_some() || self.own_document().has_unsaved_work()) {
            actions.extend(typed.map(Action::Edit));
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            actions.push(Action::Quit);
        }
        actions
    }
}

impl eframe::App for App {
    /// This also runs while the window is hidden, when it can still be asked to close.
    fn logic(&mut self, context: &egui::Context, _: &mut eframe::Frame) {
        self.arrivals(context).into_iter().for_each(|action| self.perform(context, action));
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, "dock", self.put_aside.as_ref().map_or(&self.layout, |desk| &desk.layout).dock());
        eframe::set_value(storage, "recent", &self.recent);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        // If the system ends the program without asking, the unsaved work stays for the next start.
        if self.may_close || !self.own_document().has_unsaved_work() {
            self.recovery.discard();
        }
    }
}
