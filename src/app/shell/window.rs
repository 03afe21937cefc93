//! The window as a whole: what it holds, and one frame of it.

use super::desk::Desk;
use super::dialogs::show_dialog;
use super::layout::Layout;
use super::status::StatusBar;
use super::type_ahead::{KeyReceiver, TypeAhead};
use super::{dock, headline, menu};
use crate::app::canvas::Canvas;
use crate::app::files::{Recovery, Tasks};
use crate::app::state::{Action, Dialog, OpenMode, PanelId, Requests, Scene, examples};
use crate::app::theme;
use crate::app::widgets::{self, Typing};
use crate::import::RememberedColumns;
use crate::plan::Edit;
use egui::{Context, Key, Panel, Ui, Vec2, ViewportCommand, vec2};
use std::collections::BTreeSet;
use std::path::PathBuf;

pub(super) const NAME: &str = "Kneepoint";
pub(super) const SMALLEST_SIZE: Vec2 = vec2(960.0, 560.0);

const ROOMY_SIZE: Vec2 = vec2(1680.0, 1000.0);

/// For the title bar and the system's own bars, whose sizes winit does not tell.
const SCREEN_MARGIN: Vec2 = vec2(64.0, 130.0);

/// What the window takes from the machine that it runs on.
pub(crate) struct Surroundings {
    /// Where unsaved work is kept against a crash.
    pub(crate) recovery_folder: Option<PathBuf>,
    /// Without them, paths are typed.
    pub(crate) native_dialogs: bool,
}

pub(crate) struct App {
    pub(crate) desk: Desk,
    /// The user's own work, during a lesson.
    pub(super) put_aside: Option<Desk>,
    pub(super) status: StatusBar,
    pub(super) dialog: Option<Dialog>,
    pub(super) palette: Option<menu::CommandPalette>,
    type_ahead: TypeAhead,
    pub(crate) tasks: Tasks,
    pub(super) recovery: Recovery,
    pub(super) recent: Vec<PathBuf>,
    pub(super) remembered_columns: RememberedColumns,
    /// By title.
    pub(super) finished_lessons: BTreeSet<String>,
    /// The files that are being opened.
    pub(super) opening: Vec<PathBuf>,
    pub(super) native_dialogs: bool,
    /// Set while an entry is being typed, with the edit that it would make.
    pub(super) entry: Option<Option<Edit>>,
    /// Whether something smaller than a maximized panel, or a failure on show, would be ended by Escape.
    escape_is_taken: bool,
    /// The user has not yet given the window a size.
    must_suit_screen: bool,
    title: String,
    pub(crate) may_close: bool,
    /// The timeline has moved on by itself in this frame.
    pub(super) has_played: bool,
}

impl App {
    pub(crate) fn new(
        context: &Context,
        storage: Option<&dyn eframe::Storage>,
        surroundings: Surroundings,
        files: Vec<PathBuf>,
    ) -> Self {
        theme::install(context);
        let mut app = Self {
            desk: Desk::new(context, Layout::restore(storage)),
            put_aside: None,
            status: StatusBar::default(),
            dialog: None,
            palette: None,
            type_ahead: TypeAhead::default(),
            tasks: Tasks::new(context),
            recovery: Recovery::start(surroundings.recovery_folder),
            recent: storage.and_then(|storage| eframe::get_value(storage, "recent")).unwrap_or_default(),
            remembered_columns: storage.and_then(|storage| eframe::get_value(storage, "columns")).unwrap_or_default(),
            finished_lessons: storage.and_then(|storage| eframe::get_value(storage, "lessons")).unwrap_or_default(),
            opening: Vec::new(),
            native_dialogs: surroundings.native_dialogs,
            entry: None,
            escape_is_taken: false,
            must_suit_screen: storage.is_some_and(|storage| !Layout::is_stored(storage)),
            title: String::new(),
            may_close: false,
            has_played: false,
        };
        let first = if files.is_empty() {
            Action::OpenExample(&examples::ALL[0])
        } else {
            Action::Open(files, OpenMode::AtOnce)
        };
        app.perform(context, first);
        app.dialog = app.dialog.take().or_else(|| app.recovery.orphan().map(Dialog::Recover));
        app
    }

    /// The user's own, also during a lesson.
    pub(super) fn own_desk(&self) -> &Desk {
        self.put_aside.as_ref().unwrap_or(&self.desk)
    }

    pub(super) fn frame(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.suit_screen(&context);
        let receiver = match &self.palette {
            None => KeyReceiver::Window,
            Some(palette) if palette.is_ready() => KeyReceiver::Palette,
            Some(_) => KeyReceiver::OpeningPalette,
        };
        self.type_ahead.deal(&context, receiver);
        let is_escaping = ui.input(|input| input.key_pressed(Key::Escape));
        let requests = self.draw(ui);
        self.carry_out_requests(&context, requests);
        if is_escaping {
            self.escape(&context);
        }
        if self.dialog.is_none() && self.tasks.current().is_none() {
            // They have been opened, or the user has given up.
            self.opening.clear();
        }
        self.escape_is_taken = self.would_take_escape(&context);
        if !std::mem::take(&mut self.has_played) && !context.input(|input| input.pointer.any_down()) {
            self.desk.document.end_drag();
        }
        self.recovery.follow(&self.put_aside.as_ref().unwrap_or(&self.desk).document);
        if let Some(error) = self.recovery.trouble() {
            self.status.refuse(format!("keeping a copy against a crash ({error})"));
        }
        self.update_title(&context);
    }

    fn draw(&mut self, ui: &mut Ui) -> Requests {
        let results = self.desk.document.results();
        self.desk.prepare(&results);
        let Desk { document, view, views, layout, load_slider } = &mut self.desk;
        let mut scene = Scene::new(document, &results, view);
        if self.dialog.is_none() && self.palette.is_none() {
            menu::shortcuts(ui, &mut scene, self.entry.is_some());
        }
        let around = menu::Around {
            recent: &self.recent,
            finished_lessons: &self.finished_lessons,
            theme: ui.ctx().options(|options| options.theme_preference),
            colouring: views.canvas().map(Canvas::colouring).unwrap_or_default(),
            workspace: layout.workspace(),
        };
        self.palette = self.palette.take().and_then(|palette| palette.show(ui, &mut scene, around));
        let frame = theme::bar_frame(ui);
        let bar = |panel: Panel| panel.frame(frame).show_separator_line(false);
        bar(Panel::top("menu")).show(ui, |ui| menu::show(ui, &mut scene, around, load_slider));
        if !scene.shows_only_a_lesson() {
            bar(Panel::top("headline")).show(ui, |ui| headline::show(ui, &mut scene));
        }
        bar(Panel::bottom("status")).show(ui, |ui| self.status.show(ui, &mut scene, self.tasks.current()));
        egui::CentralPanel::no_frame().show(ui, |ui| dock::show(ui, layout.dock_mut(), views, &mut scene));
        self.dialog = self.dialog.take().and_then(|dialog| show_dialog(dialog, ui, &mut scene));
        scene.finish()
    }

    fn carry_out_requests(&mut self, context: &Context, Requests { mut actions, highlight, typing }: Requests) {
        match typing {
            // An entry whose field has gone out of sight counts.
            Typing::Nothing => {
                if let Some(edit) = self.entry.take().flatten() {
                    actions.insert(0, Action::Edit(edit));
                }
            }
            Typing::Ended => self.entry = None,
            Typing::Unchanged => {}
            Typing::Changed(edit) => self.entry = Some(edit),
            Typing::Tried(edit) => {
                self.entry = Some(edit.clone());
                self.desk.document.try_out(edit);
                context.request_repaint();
            }
        }
        if !actions.is_empty() || highlight != self.desk.view.highlight {
            context.request_repaint();
        }
        self.desk.view.highlight = highlight;
        for action in actions {
            self.perform(context, action);
        }
        // An entry that was taken has ended its trial. Any other that has ended was dropped or refused.
        if self.entry.is_none() {
            self.desk.document.try_out(None);
        }
    }

    /// egui ends an entry or a popup before the frame begins, so this is judged at the end of the frame before.
    fn would_take_escape(&self, context: &Context) -> bool {
        let canvas_is_busy = self.desk.views.canvas().is_some_and(Canvas::is_busy);
        self.dialog.is_some()
            || self.palette.is_some()
            || self.entry.is_some()
            || context.text_edit_focused()
            || egui::Popup::is_any_open(context)
            || widgets::shows_refusal(context)
            || (self.desk.view.in_sight.contains(&PanelId::NETWORK) && canvas_is_busy)
    }

    fn escape(&mut self, context: &Context) {
        widgets::dismiss_refusals(context);
        self.status.clear();
        if !self.escape_is_taken && self.desk.view.maximized.take().is_none() && self.desk.document.case().is_some() {
            self.desk.document.show_case(None);
        }
        context.request_repaint();
    }

    fn suit_screen(&mut self, context: &Context) {
        if self.must_suit_screen
            && let Some(screen) = context.input(|input| input.viewport().monitor_size)
        {
            self.must_suit_screen = false;
            let size = (screen - SCREEN_MARGIN).clamp(SMALLEST_SIZE, ROOMY_SIZE);
            context.send_viewport_cmd(ViewportCommand::InnerSize(size));
            // Nearer the top, since a dock or a task bar is usually at the bottom.
            let corner = ((screen - size) * vec2(0.5, 0.25)).max(Vec2::ZERO);
            context.send_viewport_cmd(ViewportCommand::OuterPosition(corner.to_pos2()));
        }
    }

    fn update_title(&mut self, context: &Context) {
        let document = &self.desk.document;
        let title = format!("{}{} — {NAME}", if document.has_unsaved_work() { "• " } else { "" }, document.name());
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    /// Actions that come from outside the views: finished tasks, dropped files and the window's close button.
    fn arrivals(&mut self, context: &Context) -> Vec<Action> {
        let mut actions = self.tasks.finished();
        let dropped: Vec<PathBuf> =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if !dropped.is_empty() {
            actions.push(Action::Open(dropped, OpenMode::Preview));
        }
        let is_closing = context.input(|input| input.viewport().close_requested()) && !self.may_close;
        let typed = self.entry.take_if(|_| is_closing).flatten();
        if is_closing && (typed.is_some() || self.own_desk().document.has_unsaved_work()) {
            actions.extend(typed.map(Action::Edit));
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            actions.push(Action::Quit);
        }
        actions
    }
}

impl eframe::App for App {
    /// This also runs while the window is hidden, when it can still be asked to close.
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        for action in self.arrivals(context) {
            self.perform(context, action);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.own_desk().layout.store(storage);
        eframe::set_value(storage, "recent", &self.recent);
        eframe::set_value(storage, "columns", &self.remembered_columns);
        eframe::set_value(storage, "lessons", &self.finished_lessons);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        // If the system ends the program without asking, the unsaved work stays for the next start.
        if self.may_close || !self.own_desk().document.has_unsaved_work() {
            self.recovery.discard();
        }
    }
}
