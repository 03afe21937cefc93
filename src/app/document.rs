//! The open plan: its history, its file, and the solver that follows it.

use super::studies::{Latest, Studies};
use crate::analysis::{Figures, Simulated, SimulationRequest};
use crate::design::{Design, DesignRequest, LinkChange, NoDesign};
use crate::formats::Error;
use crate::plan::{Edit, Failure, History, Plan, Policy};
use crate::solver::{Job, Progress, Results, Revision, Solver};
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A result is dimmed once it has been stale for this long. Any sooner, and every edit would flicker.
const PATIENCE: Duration = Duration::from_millis(150);

pub(super) struct Document {
    history: History,
    path: Option<PathBuf>,
    solver: Solver,
    search: Job<Design, NoDesign>,
    pub(super) studies: Studies,
    /// A failure that the results are shown for, without being part of the plan.
    case: Option<Failure>,
    preview: Preview,
    context: egui::Context,
    /// What the last import dropped or assumed.
    pub(super) assumptions: Vec<String>,
    /// The figures before the last edit.
    pub(super) before: Option<Arc<Figures>>,
    /// Results older than this revision are overdue.
    pub(super) due: Revision,
    submitted: VecDeque<(Instant, Revision)>,
    /// Counts changes of any kind, across plans.
    changes: u64,
}

/// The design on show, measured against the present plan.
#[derive(Default)]
pub(super) struct Preview {
    pub(super) progress: Progress<Design, NoDesign>,
    pub(super) changes: Vec<LinkChange>,
    pub(super) fits: bool,
    /// The document's count of changes when it was measured.
    measured_at: u64,
}

impl Document {
    pub(super) fn new(context: &egui::Context) -> Self {
        let waker = context.clone();
        let mut document = Self {
            history: History::new(Plan::default()),
            path: None,
            solver: Solver::new(move || waker.request_repaint()),
            search: Job::default(),
            studies: Studies::new(context),
            case: None,
            preview: Preview::default(),
            context: context.clone(),
            assumptions: Vec::new(),
            before: None,
            due: Revision::default(),
            submitted: VecDeque::new(),
            changes: 0,
        };
        document.submit();
        document
    }

    pub(super) fn plan(&self) -> &Plan {
        self.history.plan()
    }

    pub(super) fn history(&self) -> &History {
        &self.history
    }

    pub(super) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(super) fn changes(&self) -> u64 {
        self.changes
    }

    pub(super) fn name(&self) -> String {
        let file = self.path.as_deref().and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned());
        file.or_else(|| Some(self.plan().name.clone()).filter(|name| !name.is_empty()))
            .unwrap_or_else(|| "Untitled".into())
    }

    pub(super) fn has_unsaved_work(&self) -> bool {
        self.history.has_unsaved_work()
    }

    pub(super) fn results(&mut self) -> Results {
        while let Some((_, revision)) = self.submitted.pop_front_if(|(when, _)| when.elapsed() >= PATIENCE) {
            self.due = revision;
        }
        self.measure_preview();
        let results = self.solver.results();
        if !results.is_settled() && !self.submitted.is_empty() {
            self.context.request_repaint_after(PATIENCE);
        }
        results
    }

    pub(super) fn preview(&self) -> &Preview {
        &self.preview
    }

    fn measure_preview(&mut self) {
        let (progress, plan) = (self.search.progress(), self.history.plan());
        let [old, new] = [&self.preview.progress, &progress].map(|it| it.found.as_ref().map(Arc::as_ptr));
        if old != new || self.preview.measured_at != self.changes {
            let design = progress.found.as_deref();
            self.preview.changes = design.map(|design| design.changes(plan)).unwrap_or_default();
            (self.preview.fits, self.preview.measured_at) =
                (design.is_some_and(|design| design.fits(plan)), self.changes);
        }
        self.preview.progress = progress;
    }

    /// Each search has a new seed, so that searching again may find more.
    pub(super) fn start_search(&mut self) {
        let (waker, plan, seed) = (self.context.clone(), self.plan().clone(), self.context.cumulative_frame_nr());
        self.search = Job::start(
            move || waker.request_repaint(),
            move |job| {
                DesignRequest {
                    plan: &plan,
                    seed,
                    stop: &|| job.is_stopped(),
                    progress: Some(&|design| job.show(design)),
                }
                .run()
            },
        );
    }

    pub(super) fn stop_search(&self) {
        self.search.stop();
    }

    pub(super) fn case(&self) -> Option<&Failure> {
        self.case.as_ref()
    }

    pub(super) fn show_case(&mut self, case: Option<Failure>) {
        (self.before, self.case) = (self.solver.results().figures.value, case);
        self.submit();
    }

    /// The plan that the results are for.
    pub(super) fn solved_plan(&self) -> Plan {
        let Some(case) = &self.case else { return self.plan().clone() };
        let mut plan = self.plan().after(case);
        if plan.outlook.reoptimize {
            plan.policy = Policy::Optimal;
        }
        plan
    }

    pub(super) fn simulate(&mut self, question: SimulationRequest) {
        self.studies.simulate(question, self.solved_plan(), self.case.as_ref());
    }

    pub(super) fn simulation(&self, question: SimulationRequest) -> Latest<Simulated> {
        self.studies.simulation(question, self.plan(), self.case())
    }

    /// Ends any search.
    pub(super) fn show_design(&mut self, design: Option<Arc<Design>>) {
        self.search = Job::showing(design);
    }

    pub(super) fn replace(&mut self, plan: Plan, path: Option<PathBuf>) {
        self.solver.forget();
        self.show_design(None);
        (self.studies, self.case) = (Studies::new(&self.context), None);
        (self.history, self.path, self.before) = (History::new(plan), path, None);
        self.submit();
    }

    pub(super) fn apply(&mut self, edit: Edit, in_drag: bool) -> Result<(), String> {
        let continues_drag = in_drag && self.history.is_dragging();
        if self.history.apply(edit, in_drag)? {
            if !continues_drag {
                self.before = self.solver.results().figures.value;
            }
            self.submit();
        }
        Ok(())
    }

    pub(super) fn end_drag(&mut self) {
        self.history.end_drag();
    }

    pub(super) fn undo(&mut self) {
        self.travel(History::undo);
    }

    pub(super) fn redo(&mut self) {
        self.travel(History::redo);
    }

    fn travel(&mut self, step: fn(&mut History)) {
        let from = self.history.serial();
        step(&mut self.history);
        if self.history.serial() != from {
            self.before = self.solver.results().figures.value;
            self.submit();
        }
    }

    pub(super) fn save_to(&mut self, path: &Path) -> Result<(), Error> {
        self.plan().save(path)?;
        self.history.set_saved(Some(self.history.serial()));
        self.path = Some(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
        self.changes += 1;
        Ok(())
    }

    pub(super) fn mark_unsaved(&mut self) {
        self.history.set_saved(None);
        self.changes += 1;
    }

    fn submit(&mut self) {
        let plan = self.history.plan();
        self.case
            .take_if(|case| !plan.links.iter().any(|(id, link)| case.takes_down(*id, link) && plan.in_service(link)));
        self.studies.note(plan);
        self.submitted.push_back((Instant::now(), self.solver.submit(&self.solved_plan())));
        self.changes += 1;
    }
}
