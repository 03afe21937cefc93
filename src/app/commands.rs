//! Carries out actions.

use super::canvas::Request;
use super::dialogs::Dialog;
use super::dock::{Layout, Tab, Views};
use super::files::{self, Purpose};
use super::{Action, App, Selection, widgets};
use crate::import::{self, Import, Opened};
use crate::plan::{DesignSpec, Edit, Plan, Surface, Vary, presets};
use egui::{Context, ViewportCommand};
use std::path::PathBuf;

const MOST_RECENT: usize = 8;

impl App {
    pub(super) fn perform(&mut self, context: &Context, action: Action) {
        if action.loses_the_plan() {
            self.leave_lesson(context);
        }
        match action {
            Action::Discarding(action) => self.carry_out(context, *action),
            action if action.loses_the_plan() && self.document.has_unsaved_work() => {
                self.dialog = Some(Dialog::Unsaved(Box::new(action)));
            }
            action => self.carry_out(context, action),
        }
        self.selection.keep_within(self.document.plan());
    }

    fn carry_out(&mut self, context: &Context, action: Action) {
        match action {
            Action::Edit(edit) => self.edit(edit, false),
            Action::Drag(edit) => self.edit(edit, true),
            Action::Undo => self.document.undo(),
            Action::Redo => self.document.redo(),
            Action::Select(selection) => self.selection = selection,
            Action::Canvas(request) => {
                self.views.canvas.request(request);
                self.layout.reveal(Tab::Network);
            }
            Action::Show(tab) => self.layout.reveal(tab),
            Action::ToggleMaximized(tab) => self.layout.toggle_maximized(tab),
            Action::Maximize(tab) => self.layout.maximized = tab,
            Action::ResetLayout => self.layout = Layout::restore(None),
            Action::Ask(dialog) => {
                self.was_previewed |= matches!(dialog, Dialog::Import(_));
                self.dialog = Some(dialog);
            }
            Action::Arrange => {
                let moves = Edit::MoveSites(import::arrange(self.document.plan()));
                self.edit(moves, false);
                self.views.canvas.request(Request::Fit);
            }
            Action::StartSearch => {
                // The plan's own links cannot make a design if they leave sites apart.
                let (spec, figures) = (self.document.plan().design_spec, self.document.results().figures.value);
                if spec.vary == Vary::Topology
                    && self.document.case().is_none()
                    && figures.is_some_and(|it| !it.performance.unrouted.is_empty())
                {
                    self.edit(Edit::SetDesignSpec(DesignSpec { all_pairs: true, ..spec }), false);
                }
                self.document.start_search();
            }
            Action::StopSearch => self.document.stop_search(),
            Action::ShowCase(case) => self.document.show_case(case),
            Action::Simulate(question) => self.document.simulate(question),
            Action::StopSimulating(question) => self.document.studies.stop_simulating(question),
            Action::Learn(lesson) => self.begin_lesson(context, *lesson),
            Action::LeaveLesson => self.leave_lesson(context),
            Action::Palette => self.palette = Some(Default::default()),
            Action::Theme(theme) => context.set_theme(theme),
            Action::Zoom(zoom) => zoom(context),
            Action::Several(actions) => actions.into_iter().for_each(|action| self.perform(context, action)),
            Action::Preview(design) => {
                design.is_some().then(|| self.layout.reveal(Tab::Design));
                self.document.show_design(design);
            }
            Action::New(surface) => self.load(context, Opened { plan: blank(surface), warnings: Vec::new() }, None),
            Action::OpenExample(example) => match Plan::from_ron(example.text) {
                Ok((plan, warnings)) => self.load(context, Opened { plan, warnings }, None),
                Err(error) => self.perform(context, Action::fail("The example could not be opened", error)),
            },
            Action::Open(paths, previews) => {
                self.last_import.clone_from(&paths);
                let into = self.document.plan().clone();
                self.was_previewed = false;
                self.tasks.start("Opening…", move || files::open(&paths, into, previews));
            }
            Action::TryImport(import) => {
                self.tasks.start("Opening…", move || Some(Action::Tried(Box::new(files::Preview::of(*import)))))
            }
            Action::Tried(tried) => {
                if let Some(Dialog::Import(preview)) = &mut self.dialog
                    && preview.is_outdated
                {
                    *preview = tried;
                }
            }
            Action::Merge(import) => {
                let moves_sites =
                    import.sources.iter().any(|source| source.kind == crate::formats::tables::TableKind::Sites);
                match (Import { into: self.document.plan().clone(), ..*import }).run() {
                    Ok(Opened { plan, warnings }) => {
                        self.edit(Edit::Import(Box::new(plan)), false);
                        self.status.say("Imported into the plan.".into());
                        self.note_assumptions(warnings);
                        self.views.traffic.forget_unit();
                        moves_sites.then(|| self.views.canvas.request(Request::Fit));
                    }
                    Err(error) => self.perform(context, Action::fail(files::NOT_OPENED, error)),
                }
            }
            Action::Load(opened, path) => {
                if let Some(first) =
                    path.clone().or_else(|| self.last_import.first().filter(|_| self.last_import.len() == 1).cloned())
                {
                    self.remember(first);
                }
                if path.is_some() {
                    self.last_import.clear();
                }
                self.load(context, *opened, path);
            }
            Action::Recover(orphan) => match orphan.read() {
                Ok((opened, path)) => {
                    self.load(context, opened, path);
                    self.document.mark_unsaved();
                    self.recovery.take_over(orphan, &self.document);
                }
                Err(error) => self.perform(context, Action::fail("The unsaved work could not be recovered", error)),
            },
            Action::DiscardRecovered(orphan) => {
                orphan.delete();
                self.dialog = self.recovery.orphan().map(Dialog::Recover);
            }
            Action::Choose(purpose) => {
                let suggestion = purpose.suggestion(&self.document, &self.recent);
                if self.native_dialogs {
                    self.tasks.start("Waiting for the file dialog…", move || files::choose(purpose, &suggestion));
                } else {
                    self.dialog = Some(Dialog::path(purpose, &suggestion));
                }
            }
            Action::Save(then) => match self.document.path().map(PathBuf::from) {
                Some(path) => self.perform(context, Action::SaveTo(path, then)),
                None => self.perform(context, Action::Choose(Purpose::Save(then))),
            },
            Action::SaveTo(path, then) => match self.document.save_to(&path) {
                Ok(()) => {
                    self.status.say(format!("Saved {}.", path.display()));
                    self.remember(path);
                    then.into_iter().for_each(|action| self.perform(context, *action));
                }
                Err(error) => self.perform(context, Action::fail("The plan was not saved", error)),
            },
            Action::ExportTo(path, export) => self.tasks.start("Exporting…", move || export.write(&path)),
            Action::Discarding(action) => self.carry_out(context, *action),
            Action::Say(text) => self.status.say(text),
            Action::Quit => {
                self.may_close = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    fn edit(&mut self, edit: Edit, in_drag: bool) {
        match self.document.apply(edit, in_drag) {
            Ok(()) => self.status.clear(),
            Err(cause) => self.status.refuse(&cause),
        }
    }

    fn load(&mut self, context: &Context, Opened { plan, warnings }: Opened, path: Option<PathBuf>) {
        self.document.replace(plan, path);
        widgets::forget_entries(context);
        self.entry = None;
        (self.selection, self.views) = (Selection::default(), Views::default());
        self.status.clear();
        self.note_assumptions(warnings);
    }

    fn note_assumptions(&mut self, warnings: Vec<String>) {
        self.status.is_open = !warnings.is_empty() && !std::mem::take(&mut self.was_previewed);
        self.document.assumptions = warnings;
    }

    fn remember(&mut self, path: PathBuf) {
        let path = std::path::absolute(&path).unwrap_or(path);
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
    }
}

/// An empty plan that already has prices, so that cost shows from the first link on.
fn blank(surface: Surface) -> Plan {
    let plan = Plan::default();
    let edits = vec![
        Edit::SetSurface(surface),
        Edit::SetDesignSpec(DesignSpec { all_pairs: true, ..plan.design_spec }),
        Edit::AddTariff(presets::modern()),
        Edit::SetDefaultTariff(Some(plan.next_tariff())),
    ];
    plan.edited(Edit::Together(edits)).unwrap_or(plan)
}
