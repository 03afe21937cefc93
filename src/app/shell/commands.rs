//! Carries out actions.

use super::desk::Desk;
use super::window::App;
use crate::app::state::{Action, CanvasRequest, Dialog, EditKind, OpenMode, PanelId};
use crate::app::{files, panels, widgets};
use crate::import;
use crate::plan::{DesignSpec, Edit, Vary};
use egui::{Context, ViewportCommand};

impl App {
    pub(crate) fn perform(&mut self, context: &Context, action: Action) {
        if action.loses_the_plan() {
            self.leave_lesson(context);
        }
        if action.loses_the_plan() && self.desk.document.has_unsaved_work() {
            self.dialog = Some(Dialog::Unsaved(Box::new(action)));
        } else {
            self.carry_out(context, action);
        }
        let Desk { document, view, .. } = &mut self.desk;
        view.selection.keep_within(document.plan());
        view.review.take_if(|review| review.selection() != view.selection || !review.stands_in(document.plan()));
    }

    fn carry_out(&mut self, context: &Context, action: Action) {
        let desk = &mut self.desk;
        match action {
            Action::Edit(edit) => self.edit(context, edit, EditKind::Direct),
            Action::Drag(edit) => self.edit(context, edit, EditKind::Dragged),
            Action::Play(edit) => {
                self.has_played = true;
                self.edit(context, edit, EditKind::Dragged);
            }
            Action::Accept(edit) => self.edit(context, edit, EditKind::Accepted),
            Action::Undo => {
                desk.document.undo();
                self.move_on(context);
            }
            Action::Redo => {
                desk.document.redo();
                self.move_on(context);
            }
            Action::Arrange => {
                let moves = Edit::MoveSites(import::arrange(desk.document.plan()));
                desk.ask_canvas(CanvasRequest::Fit);
                self.edit(context, moves, EditKind::Direct);
            }

            Action::Locate => {
                let plan = desk.document.plan().clone();
                let propose =
                    move || Some(Action::Ask(Dialog::Locate { located: import::locate(&plan), groups: true }));
                self.tasks.start("Looking for cities…", propose);
            }

            Action::Select(selection) => desk.view.selection = selection,
            Action::Review(review) => {
                desk.view.selection = review.selection();
                desk.view.review = Some(*review);
                desk.reveal(PanelId::NETWORK);
            }
            Action::Canvas(request) => {
                desk.ask_canvas(request);
                desk.reveal(PanelId::NETWORK);
            }
            Action::Show(panel) => {
                desk.reveal(panel);
                if let Some(view) = desk.views.get(panel) {
                    view.take_keyboard();
                }
            }
            Action::Enter(workspace) => {
                desk.view.maximized = None;
                desk.layout.enter(workspace);
            }
            Action::ToggleMaximized(panel) => {
                desk.view.maximized = (desk.view.maximized != Some(panel)).then_some(panel)
            }
            Action::Maximize(panel) => desk.view.maximized = panel,
            Action::ResetLayout => {
                desk.view.maximized = None;
                desk.layout.reset();
            }
            Action::SetPlotOptions(options) => desk.view.plot_options = options,
            Action::Ask(dialog) => self.dialog = Some(dialog),
            Action::Palette => self.palette = Some(Default::default()),
            Action::Theme(theme) => context.set_theme(theme),
            Action::Zoom(zoom) => zoom(context),
            Action::Say(text) => self.status.say(text),
            Action::Refuse(cause) => self.status.refuse(cause),

            Action::StartSearch => self.start_search(context),
            Action::StopSearch => desk.document.stop_search(),
            Action::ShowDesign(design) => {
                if design.is_some() {
                    desk.reveal(PanelId::DESIGN);
                }
                desk.document.show_design(design);
            }
            Action::ShowCase(case) => desk.document.show_case(case),
            Action::Fix(failure) => {
                desk.document.fix(failure);
                desk.reveal(PanelId::PURCHASES);
            }
            Action::Simulate(request) => desk.document.simulate(request),
            Action::StopSimulating(request) => desk.document.studies.stop_simulating(request),
            Action::Learn(lesson) => {
                let unknown = lesson.panels.iter().find(|(name, _)| panels::named(name).is_none()).cloned();
                let before = self.swap_desk(context, Desk::for_lesson(context, lesson));
                self.put_aside.get_or_insert(before);
                if let Some((name, line)) = unknown {
                    self.status
                        .say(format!("Line {line} of the lesson names the panel \"{name}\", which does not exist."));
                }
            }
            Action::FinishLesson(title) => _ = self.finished_lessons.insert(title),
            Action::ForgetLessons => self.finished_lessons.clear(),
            Action::LeaveLesson => self.leave_lesson(context),

            Action::New(surface) => self.begin_blank(context, surface),
            Action::OpenExample(example) => self.open_example(context, example),
            Action::Open(paths, mode) => self.open(paths, mode),
            Action::OpenText(text, mode) => self.open_text(text, mode),
            Action::ImportAgain => self.open(self.desk.document.imported_from.clone(), OpenMode::Preview),
            Action::TryImport { import, refreshes } => self.try_import(*import, refreshes),
            Action::Tried(preview) => self.show_tried(preview),
            Action::Merge(preview) => self.merge(context, *preview),
            Action::RememberColumns(sources) => {
                for source in &sources {
                    self.remembered_columns.note(source);
                }
            }
            Action::Load(opened, home) => self.load_file(context, *opened, home),
            Action::Recover(orphan) => self.recover(context, orphan),
            Action::DiscardRecovered(orphan) => {
                orphan.delete();
                self.dialog = self.recovery.orphan().map(Dialog::Recover);
            }
            Action::Choose(purpose) => self.choose_path(purpose),
            Action::Save(then) => self.save(context, then),
            Action::SaveTo(path, then) => self.save_to(context, path, then),
            Action::ExportTo(path, export) => {
                self.tasks.start("Exporting…", move || files::write_export(export, &path))
            }

            Action::Several(actions) => {
                for action in actions {
                    self.perform(context, action);
                }
            }
            Action::Discarding(action) => self.carry_out(context, *action),
            Action::Quit => {
                self.may_close = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    pub(super) fn edit(&mut self, context: &Context, edit: Edit, kind: EditKind) {
        match self.desk.document.apply(edit, kind) {
            Ok(()) => self.move_on(context),
            Err(cause) => self.status.refuse(cause),
        }
    }

    /// The user has done something else, so earlier refusals and messages go.
    pub(super) fn move_on(&mut self, context: &Context) {
        widgets::dismiss_refusals(context);
        self.status.clear();
    }

    /// For when the fields are about to show another plan.
    pub(super) fn forget_entries(&mut self, context: &Context) {
        widgets::forget_entries(context);
        self.entry = None;
        self.status.clear();
    }

    fn start_search(&mut self, context: &Context) {
        let document = &mut self.desk.document;
        let spec = document.plan().design_spec;
        let has_unrouted =
            document.results().figures.get().is_some_and(|figures| !figures.performance.unrouted.is_empty());
        // The plan's own links cannot make a design if they leave sites apart.
        if spec.vary == Vary::Topology && document.case().is_none() && has_unrouted {
            self.edit(context, Edit::SetDesignSpec(DesignSpec { all_pairs: true, ..spec }), EditKind::Direct);
        }
        self.desk.document.start_search();
    }

    fn swap_desk(&mut self, context: &Context, desk: Desk) -> Desk {
        self.forget_entries(context);
        std::mem::replace(&mut self.desk, desk)
    }

    fn leave_lesson(&mut self, context: &Context) {
        if let Some(desk) = self.put_aside.take() {
            self.swap_desk(context, desk);
        }
    }
}
