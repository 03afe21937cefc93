//! A design search that the user starts, watches and stops.

use crate::design::{Design, NoDesign, Request};
use crate::plan::Plan;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

#[derive(Clone, Default)]
pub(crate) struct Progress {
    /// The best so far.
    pub(crate) design: Option<Arc<Design>>,
    pub(crate) refusal: Option<NoDesign>,
    /// When it began, for as long as it runs.
    pub(crate) running_since: Option<Instant>,
}

/// Dropping it stops the search.
#[derive(Default)]
pub(crate) struct DesignSearch {
    progress: Arc<Mutex<Progress>>,
    stop: Arc<AtomicBool>,
}

impl DesignSearch {
    pub(crate) fn start(plan: Plan, seed: u64, on_news: impl Fn() + Send + 'static) -> Self {
        let search = Self::default();
        let (shared, stop) = (Arc::clone(&search.progress), Arc::clone(&search.stop));
        let fault = |cause: &str| NoDesign::Incomplete(format!("the search failed: {cause}"));
        update(&shared, |progress| progress.running_since = Some(Instant::now()));
        let work = move || {
            let show = |design: Design| {
                update(&shared, |progress| progress.design = Some(Arc::new(design)));
                on_news();
            };
            let request = Request { plan: &plan, seed, stop: &|| stop.load(Ordering::Relaxed), progress: Some(&show) };
            let outcome =
                catch_unwind(AssertUnwindSafe(|| request.run())).unwrap_or_else(|_| Err(fault("a fault in Kneepoint")));
            update(&shared, |progress| {
                *progress = Progress {
                    refusal: outcome.as_ref().err().cloned(),
                    design: outcome.ok().map(Arc::new),
                    running_since: None,
                }
            });
            on_news();
        };
        if let Err(error) = std::thread::Builder::new().name("design search".into()).spawn(work) {
            update(&search.progress, |progress| {
                *progress = Progress { refusal: Some(fault(&error.to_string())), ..Progress::default() }
            });
        }
        search
    }

    /// A search that is over, with a design from elsewhere.
    pub(crate) fn showing(design: Arc<Design>) -> Self {
        let search = Self::default();
        update(&search.progress, |progress| progress.design = Some(design));
        search
    }

    pub(crate) fn progress(&self) -> Progress {
        update(&self.progress, |progress| progress.clone())
    }

    /// It ends soon, with its best design so far.
    pub(crate) fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

impl Drop for DesignSearch {
    fn drop(&mut self) {
        self.stop();
    }
}

fn update<T>(progress: &Mutex<Progress>, change: impl FnOnce(&mut Progress) -> T) -> T {
    change(&mut progress.lock().unwrap_or_else(PoisonError::into_inner))
}
