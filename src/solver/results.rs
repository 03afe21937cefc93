//! What the solver has found so far, and the board on which its threads post it.

use super::SolverError;
use crate::analysis::{Figures, OptimalCurve, Performance, Proposals, ScenarioFigures, Threshold};
use crate::design::{Exponents, Frontier, Locus, NoLocus};
use crate::gateway::{GatewayError, GatewayStudy};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Numbers the snapshots that the solver is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Revision(u64);

/// One stage's latest answer.
pub(crate) struct Staged<T> {
    pub(crate) revision: Revision,
    pub(crate) value: Option<Arc<T>>,
}

impl<T> Clone for Staged<T> {
    fn clone(&self) -> Self {
        Self { revision: self.revision, value: self.value.clone() }
    }
}

impl<T> Default for Staged<T> {
    fn default() -> Self {
        Self { revision: Revision::default(), value: None }
    }
}

impl<T> Staged<T> {
    pub(crate) fn get(&self) -> Option<&T> {
        self.value.as_deref()
    }

    /// Whether the stage has run for some state of this plan, with or without a value.
    pub(crate) fn is_answered(&self) -> bool {
        self.revision != Revision::default()
    }
}

pub(crate) struct Optimum {
    /// Bound by the pinned routes.
    pub(crate) best: Arc<Performance>,
    /// Free of them, if there are any.
    pub(crate) unpinned: Option<Arc<Performance>>,
}

#[derive(Clone, Default)]
pub(crate) struct Results {
    /// The newest snapshot. A stage with an older revision is stale.
    pub(crate) newest: Revision,
    pub(crate) figures: Staged<Figures>,
    /// From the start of work on the snapshot to its figures.
    pub(crate) figures_took: Duration,
    pub(crate) threshold: Staged<Threshold>,
    pub(crate) gateway: Staged<GatewayStudy>,
    /// Why that has no value.
    pub(crate) no_gateway: Option<GatewayError>,
    pub(crate) optimum: Staged<Optimum>,
    pub(crate) proposals: Staged<Proposals>,
    pub(crate) locus: Staged<Result<Locus, NoLocus>>,
    pub(crate) optimal_curve: Staged<OptimalCurve>,

    pub(crate) exponents: Staged<Exponents>,
    /// It goes on filling in after the results have settled.
    pub(crate) frontier: Staged<Frontier>,
    /// What went wrong in the solver itself on the newest snapshot.
    pub(crate) failure: Option<SolverError>,
    pub(super) finished: Revision,
    pub(super) gateway_finished: Revision,
    /// Results from before this revision belong to another plan.
    first: Revision,
}

impl Results {
    pub(crate) fn is_fresh<T>(&self, stage: &Staged<T>) -> bool {
        stage.revision == self.newest
    }

    /// The open plan's results, in the form that its other scenarios have.
    pub(crate) fn compared(&self) -> Option<ScenarioFigures> {
        Some(ScenarioFigures { figures: self.figures.value.clone()?, threshold: self.threshold.value.clone() })
    }

    /// Whether nothing but the frontier will change until the next edit.
    pub(crate) fn is_settled(&self) -> bool {
        (self.finished == self.newest && self.gateway_finished == self.newest) || self.failure.is_some()
    }
}

pub(super) struct Board {
    results: Mutex<Results>,
    changed: Condvar,
    /// A copy of [`Results::newest`] that inner loops can read without the lock.
    newest: AtomicU64,
    on_news: Box<dyn Fn() + Send + Sync>,
}

impl Board {
    pub(super) fn new(on_news: Box<dyn Fn() + Send + Sync>) -> Self {
        Self { results: Mutex::default(), changed: Condvar::new(), newest: AtomicU64::new(0), on_news }
    }

    /// Nothing that runs under the lock leaves the results half changed, so a poisoned lock is still good.
    fn lock(&self) -> MutexGuard<'_, Results> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn advance(&self) -> Revision {
        let mut results = self.lock();
        results.newest = Revision(self.newest.fetch_add(1, Ordering::Relaxed) + 1);
        results.failure = None;
        results.newest
    }

    pub(super) fn clear(&self) {
        let mut results = self.lock();
        *results = Results { newest: results.newest, first: Revision(results.newest.0 + 1), ..Results::default() };
    }

    pub(super) fn wait_until(&self, ready: impl Fn(&Results) -> bool) -> Results {
        self.changed.wait_while(self.lock(), |results| !ready(results)).unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn post(&self, revision: Revision) -> Post<'_> {
        Post { board: self, revision }
    }
}

/// The right to publish results for one snapshot.
pub(super) struct Post<'a> {
    board: &'a Board,
    pub(super) revision: Revision,
}

impl Post<'_> {
    pub(super) fn is_superseded(&self) -> bool {
        self.board.newest.load(Ordering::Relaxed) != self.revision.0
    }

    pub(super) fn update(&self, change: impl FnOnce(&mut Results)) {
        let mut results = self.board.lock();
        if self.revision >= results.first {
            change(&mut results);
            drop(results);
            self.board.changed.notify_all();
            (self.board.on_news)();
        }
    }

    /// An answer never replaces one for a later snapshot, which the other thread may have posted.
    pub(super) fn stage<T>(&self, stage: &mut Staged<T>, value: Option<Arc<T>>) {
        if stage.revision <= self.revision {
            *stage = Staged { revision: self.revision, value };
        }
    }

    pub(super) fn publish<T>(&self, stage: fn(&mut Results) -> &mut Staged<T>, value: Option<Arc<T>>) {
        self.update(|results| self.stage(stage(results), value));
    }

    pub(super) fn fail(&self, error: SolverError) {
        self.update(|results| {
            if results.newest == self.revision {
                results.failure = Some(error);
            }
        });
    }
}
