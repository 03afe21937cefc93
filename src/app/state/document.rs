//! The open plan: its history, its file, and the solver that follows it.

use super::studies::{Studies, under};
use crate::analysis::{Figures, Simulated, SimulationRequest, Threshold};
use crate::app::state::{Assumptions, Latest};
use crate::design::{Design, DesignRequest, Frontier, LinkChange, Locus, NoDesign, NoLocus};
use crate::formats::Error;
use crate::formats::file::{self, Stamp};
use crate::gateway::GatewayStudy;
use crate::plan::{Edit, EditError, Failure, History, Plan, Survive};
use crate::solver::{Job, Progress, Results, Revision, Solver};
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A result is dimmed once it has been stale for this long. Any sooner, and every edit would flicker.
const DIM_AFTER: Duration = Duration::from_millis(150);

pub(crate) struct Document {
    history: History,
    trial: Option<EntryOnTrial>,
    home: Option<HomeFile>,
    solver: Solver,
    search: Job<Design, NoDesign>,
    pub(crate) studies: Studies,
    /// A failure that the results are shown for, without being part of the plan.
    case: Option<Failure>,
    /// The one failure that the purchases are for, in the place of all.
    to_fix: Option<Failure>,
    preview: DesignPreview,
    context: egui::Context,
    pub(crate) assumptions: Assumptions,
    /// The files of the last import, which can be read again in other units.
    pub(crate) imported_from: Vec<PathBuf>,
    pub(crate) before: EarlierResults,
    /// Results older than this revision are overdue.
    pub(crate) due: Revision,
    submitted: VecDeque<(Instant, Revision)>,
    /// Whether the last edit was a drag or an accepted proposal, whose effect shows best on axes that stand still.
    holds_axes: bool,
    /// Counts changes of any kind, across plans.
    changes: u64,
}

/// What the tiles and the plots showed before the last edit.
#[derive(Clone, Default)]
pub(crate) struct EarlierResults {
    pub(crate) figures: Option<Arc<Figures>>,
    pub(crate) threshold: Option<Arc<Threshold>>,
    pub(crate) locus: Option<Arc<Result<Locus, NoLocus>>>,
    pub(crate) frontier: Option<Arc<Frontier>>,
    pub(crate) gateway: Option<Arc<GatewayStudy>>,
}

/// An entry that the figures follow while it is typed. It is no part of the history, and the editors do not see it.
struct EntryOnTrial {
    plan: Plan,
    /// To go back to if the entry is dropped.
    before: EarlierResults,
}

/// The file that a plan is saved to.
#[derive(Clone)]
pub(crate) struct HomeFile {
    pub(crate) path: PathBuf,
    /// Of what the file held when it was last read or written here, if that is known.
    pub(crate) stamp: Option<Stamp>,
}

impl HomeFile {
    pub(crate) fn new(path: &Path, stamp: Stamp) -> Self {
        Self { path: std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), stamp: Some(stamp) }
    }
}

/// How an edit came about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EditKind {
    Direct,
    /// One frame of a drag.
    Dragged,
    Accepted,
}

/// The design on show, measured against the present plan.
#[derive(Default)]
pub(crate) struct DesignPreview {
    pub(crate) progress: Progress<Design, NoDesign>,
    pub(crate) changes: Vec<LinkChange>,
    pub(crate) fits: bool,
    /// The document's count of changes when it was measured.
    measured_at: u64,
}

impl Document {
    pub(crate) fn new(context: &egui::Context) -> Self {
        let waker = context.clone();
        let mut document = Self {
            history: History::new(Plan::default()),
            trial: None,
            home: None,
            solver: Solver::new(move || waker.request_repaint()),
            search: Job::default(),
            studies: Studies::new(context),
            case: None,
            to_fix: None,
            preview: DesignPreview::default(),
            context: context.clone(),
            assumptions: Assumptions::default(),
            imported_from: Vec::new(),
            before: EarlierResults::default(),
            due: Revision::default(),
            submitted: VecDeque::new(),
            holds_axes: false,
            changes: 0,
        };
        document.submit();
        document
    }

    pub(crate) fn plan(&self) -> &Plan {
        self.history.plan()
    }

    pub(crate) fn history(&self) -> &History {
        &self.history
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        Some(&self.home.as_ref()?.path)
    }

    pub(crate) fn home(&self) -> Option<&HomeFile> {
        self.home.as_ref()
    }

    /// Whether its file holds something else now. One that is gone has nothing to lose.
    pub(crate) fn has_changed_on_disk(&self) -> bool {
        let Some(HomeFile { path, stamp }) = &self.home else { return false };
        path.exists() && (stamp.is_none() || file::read(path).ok().map(|bytes| Stamp::of(&bytes)) != *stamp)
    }

    pub(crate) fn changes(&self) -> u64 {
        self.changes
    }

    pub(crate) fn holds_axes(&self) -> bool {
        self.holds_axes
    }

    pub(crate) fn name(&self) -> String {
        let file = self.path().and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned());
        file.or_else(|| Some(self.plan().name.clone()).filter(|name| !name.is_empty()))
            .unwrap_or_else(|| "Untitled".into())
    }

    pub(crate) fn has_unsaved_work(&self) -> bool {
        self.history.has_unsaved_work()
    }

    pub(crate) fn results(&mut self) -> Results {
        while let Some((_, revision)) = self.submitted.pop_front_if(|(when, _)| when.elapsed() >= DIM_AFTER) {
            self.due = revision;
        }
        self.measure_preview();
        let results = self.solver.results();
        if !results.is_settled() && !self.submitted.is_empty() {
            self.context.request_repaint_after(DIM_AFTER);
        }
        results
    }

    pub(crate) fn preview(&self) -> &DesignPreview {
        &self.preview
    }

    fn measure_preview(&mut self) {
        let progress = self.search.progress();
        let plan = self.history.plan();
        let [old, new] = [&self.preview.progress, &progress].map(|progress| progress.found.as_ref().map(Arc::as_ptr));
        if old != new || self.preview.measured_at != self.changes {
            let design = progress.found.as_deref();
            self.preview.changes = design.map(|design| design.changes(plan)).unwrap_or_default();
            self.preview.fits = design.is_some_and(|design| design.fits(plan));
            self.preview.measured_at = self.changes;
        }
        self.preview.progress = progress;
    }

    /// Each search has a new seed, so that searching again may find more.
    pub(crate) fn start_search(&mut self) {
        // The search has a time limit, and needs every core.
        self.studies.give_up_long_ones();
        let waker = self.context.clone();
        let mut plan = self.plan().clone();
        let seed = self.context.cumulative_frame_nr();
        self.search = Job::start(
            move || waker.request_repaint(),
            move |job| {
                plan.design_spec.survive = plan.survival_to_keep(&|| job.is_stopped()).unwrap_or(Survive::Links);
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

    pub(crate) fn stop_search(&self) {
        self.search.stop();
    }

    pub(crate) fn case(&self) -> Option<&Failure> {
        self.case.as_ref()
    }

    pub(crate) fn show_case(&mut self, case: Option<Failure>) {
        self.keep_results();
        self.case = case;
        self.holds_axes = false;
        self.submit();
    }

    pub(crate) fn to_fix(&self) -> Option<&Failure> {
        self.to_fix.as_ref()
    }

    /// Shows the failure too.
    pub(crate) fn fix(&mut self, failure: Option<Failure>) {
        self.to_fix.clone_from(&failure);
        self.show_case(failure);
    }

    /// The plan that the results are for.
    pub(crate) fn solved_plan(&self) -> Plan {
        under(self.on_trial().unwrap_or(self.plan()), self.case())
    }

    pub(crate) fn simulate(&mut self, request: SimulationRequest) {
        self.studies.simulate(request, self.solved_plan(), self.case.as_ref());
    }

    pub(crate) fn simulation(&self, request: SimulationRequest) -> Latest<Simulated> {
        self.studies.simulation(request, self.plan(), self.case())
    }

    /// Ends any search.
    pub(crate) fn show_design(&mut self, design: Option<Arc<Design>>) {
        self.search = Job::showing(design);
    }

    pub(crate) fn replace(&mut self, plan: Plan, home: Option<HomeFile>) {
        self.solver.forget();
        self.show_design(None);
        self.studies = Studies::new(&self.context);
        self.case = None;
        self.to_fix = None;
        self.history = History::new(plan);
        self.home = home;
        self.trial = None;
        self.before = EarlierResults::default();
        self.holds_axes = false;
        self.submit();
    }

    pub(crate) fn apply(&mut self, edit: Edit, kind: EditKind) -> Result<(), EditError> {
        let in_drag = kind == EditKind::Dragged;
        let continues_drag = in_drag && self.history.is_dragging();
        if self.history.apply(edit, in_drag)? {
            self.holds_axes = kind != EditKind::Direct;
            if !continues_drag {
                self.keep_results();
            }
            self.trial = None;
            self.submit();
        }
        Ok(())
    }

    /// Shows the figures that `edit` would lead to, or with `None` the plan's own again.
    pub(crate) fn try_out(&mut self, edit: Option<Edit>) {
        let tried = edit.and_then(|edit| self.plan().edited(edit).ok());
        match (tried, &mut self.trial) {
            (None, None) => return,
            (None, Some(trial)) => {
                self.before = std::mem::take(&mut trial.before);
                self.trial = None;
            }
            (Some(plan), Some(trial)) => trial.plan = plan,
            (Some(plan), None) => {
                let before = self.before.clone();
                self.keep_results();
                self.trial = Some(EntryOnTrial { plan, before });
                self.holds_axes = true;
            }
        }
        self.submit();
    }

    /// The plan with the entry that is being typed, if the figures follow that.
    pub(crate) fn on_trial(&self) -> Option<&Plan> {
        Some(&self.trial.as_ref()?.plan)
    }

    pub(crate) fn end_drag(&mut self) {
        self.history.end_drag();
    }

    pub(crate) fn undo(&mut self) {
        self.travel(History::undo);
    }

    pub(crate) fn redo(&mut self) {
        self.travel(History::redo);
    }

    fn travel(&mut self, step: fn(&mut History)) {
        let from = self.history.serial();
        step(&mut self.history);
        if self.history.serial() != from {
            self.keep_results();
            self.submit();
        }
    }

    /// Notes what is on the screen before a change. An entry that was on trial has done so already, and ends.
    fn keep_results(&mut self) {
        if self.trial.take().is_none() {
            let Results { figures, threshold, locus, frontier, gateway, .. } = self.solver.results();
            self.before = EarlierResults {
                figures: figures.value,
                threshold: threshold.value,
                locus: locus.value,
                frontier: frontier.value,
                gateway: gateway.value,
            };
        }
    }

    pub(crate) fn save_to(&mut self, path: &Path) -> Result<(), Error> {
        let text = self.plan().to_ron()?;
        file::write(path, text.as_bytes())?;
        self.history.set_saved(Some(self.history.serial()));
        self.home = Some(HomeFile::new(path, Stamp::of(text.as_bytes())));
        self.changes += 1;
        Ok(())
    }

    pub(crate) fn mark_unsaved(&mut self) {
        self.history.set_saved(None);
        self.changes += 1;
    }

    fn submit(&mut self) {
        let plan = self.history.plan();
        for failure in [&mut self.case, &mut self.to_fix] {
            failure.take_if(|failure| plan.links_lost_to(failure).is_empty());
        }
        self.studies.note(plan, self.trial.as_ref().map(|trial| &trial.plan));
        self.submitted.push_back((Instant::now(), self.solver.submit(&self.solved_plan())));
        self.changes += 1;
    }
}
