//! One background job that starts again when its inputs change, and keeps its last answer meanwhile.

use crate::analysis::SimulationRequestError;
use crate::app::{theme, widgets};
use crate::buying::PurchaseError;
use crate::cancel::Cancelled;
use crate::estimation::EstimateError;
use crate::solver::{Job, Reporter};
use crate::threads::ThreadError;
use crate::timeline::TimelineError;
use crate::tuning::TuningError;
use egui::Context;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A job this young may finish although the plan has moved on, so that a drag shows answers.
const GRACE: Duration = Duration::from_millis(150);
/// A job that takes no longer than a few frames is in nothing's way.
const QUICK: Duration = Duration::from_millis(40);

/// Why a study has no answer.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum StudyError {
    #[error("it was stopped")]
    Stopped,
    #[error("it was stopped before its first result")]
    StoppedEarly,
    #[error(transparent)]
    Simulation(#[from] SimulationRequestError),
    #[error(transparent)]
    Tuning(#[from] TuningError),
    #[error(transparent)]
    Purchase(#[from] PurchaseError),
    #[error(transparent)]
    Timeline(#[from] TimelineError),
    #[error(transparent)]
    Estimate(#[from] EstimateError),
    #[error(transparent)]
    Thread(#[from] ThreadError),
}

impl From<Cancelled> for StudyError {
    fn from(_: Cancelled) -> Self {
        Self::Stopped
    }
}

pub(crate) struct Latest<T> {
    pub(crate) found: Option<Arc<T>>,
    /// What was found is for an earlier state of the plan.
    pub(crate) is_stale: bool,
    /// The share that is done, while it runs.
    pub(crate) running: Option<f64>,
    pub(crate) refusal: Option<StudyError>,
}

impl<T> Default for Latest<T> {
    fn default() -> Self {
        Self { found: None, is_stale: true, running: None, refusal: None }
    }
}

impl<T> Latest<T> {
    pub(crate) fn opacity(&self) -> f32 {
        theme::opacity(self.is_stale)
    }

    /// Why there is no answer, or else `meanwhile`.
    pub(crate) fn excuse(&self, meanwhile: &str) -> String {
        self.refusal.as_ref().map_or(meanwhile.into(), |refusal| widgets::sentence(&refusal.to_string()))
    }
}

pub(super) struct Study<Inputs, T> {
    /// What the job was started for.
    inputs: Option<Inputs>,
    job: Job<T, StudyError>,
    /// The last job's answer, until this one has its own.
    earlier: Option<Arc<T>>,
    /// Whether the last job that ended took less than [`QUICK`].
    was_quick: Arc<AtomicBool>,
}

impl<Inputs, T> Default for Study<Inputs, T> {
    fn default() -> Self {
        Self { inputs: None, job: Job::default(), earlier: None, was_quick: Arc::default() }
    }
}

impl<Inputs: PartialEq, T: Send + Sync + 'static> Study<Inputs, T> {
    pub(super) fn start(
        &mut self,
        context: &Context,
        inputs: Inputs,
        work: impl FnOnce(&Reporter<T, StudyError>) -> Result<T, StudyError> + Send + 'static,
    ) {
        let was_quick = Arc::clone(&self.was_quick);
        let timed = move |job: &Reporter<T, StudyError>| {
            let started = Instant::now();
            let outcome = work(job);
            was_quick.store(outcome.is_ok() && started.elapsed() < QUICK, Ordering::Relaxed);
            outcome
        };
        let waker = context.clone();
        self.earlier = self.job.progress().found.or(self.earlier.take());
        self.inputs = Some(inputs);
        self.job = Job::start(move || waker.request_repaint(), timed);
    }

    pub(super) fn stop(&self) {
        self.job.stop();
    }

    /// The newest answer, whatever it was for.
    pub(super) fn newest(&self) -> Option<Arc<T>> {
        self.job.progress().found.or_else(|| self.earlier.clone())
    }

    pub(super) fn is_quick(&self) -> bool {
        self.was_quick.load(Ordering::Relaxed)
    }

    pub(super) fn is_for(&self, inputs: &Inputs) -> bool {
        self.inputs.as_ref() == Some(inputs)
    }

    pub(super) fn latest(&self, inputs: &Inputs) -> Latest<T> {
        let progress = self.job.progress();
        Latest {
            is_stale: progress.found.is_none() || !self.is_for(inputs),
            found: progress.found.or_else(|| self.earlier.clone().filter(|_| progress.refusal.is_none())),
            running: progress.running_since.map(|_| progress.share),
            refusal: progress.refusal.filter(|_| self.is_for(inputs)),
        }
    }

    /// The answer so far for just these inputs.
    pub(super) fn fresh(&self, inputs: &Inputs) -> Option<Arc<T>> {
        let latest = self.latest(inputs);
        latest.found.filter(|_| !latest.is_stale)
    }

    /// Starts the work whenever its inputs have changed.
    pub(super) fn follow(
        &mut self,
        context: &Context,
        inputs: Inputs,
        work: impl FnOnce(&Reporter<T, StudyError>) -> Result<T, StudyError> + Send + 'static,
    ) -> Latest<T> {
        let mut latest = self.latest(&inputs);
        if !self.is_for(&inputs) {
            context.request_repaint_after(GRACE);
            if self.age().is_none_or(|age| age > GRACE) {
                self.start(context, inputs, work);
            }
            latest.running = Some(0.0);
            latest.is_stale = true;
        }
        // Dimming what is about to be replaced would only flicker.
        latest.is_stale &= !self.is_quick() || self.age().is_some_and(|age| age > GRACE);
        latest
    }

    /// Starts nothing, and gives up work that has taken long and is out of date.
    pub(super) fn wait(&mut self, context: &Context, inputs: &Inputs) -> Latest<T> {
        if !self.is_for(inputs) {
            context.request_repaint_after(GRACE);
            self.give_up();
        }
        self.latest(inputs)
    }

    /// Drops a job that has been running for long, and keeps the answer before it.
    pub(super) fn give_up(&mut self) {
        if self.age().is_some_and(|age| age > GRACE) {
            self.inputs = None;
            self.job = Job::showing(self.earlier.take());
        }
    }

    /// For how long its job has been running.
    fn age(&self) -> Option<Duration> {
        self.job.progress().running_since.map(|since| since.elapsed())
    }

    #[cfg(test)]
    pub(super) fn is_running(&self) -> bool {
        self.age().is_some()
    }
}
