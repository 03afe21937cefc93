//! Long work on a thread of its own, which the user starts, watches and stops.

use crate::threads::ThreadError;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

pub(crate) struct Progress<T, E> {
    /// The answer so far.
    pub(crate) found: Option<Arc<T>>,
    pub(crate) refusal: Option<E>,
    /// When it began, for as long as it runs.
    pub(crate) running_since: Option<Instant>,
    /// How much of it is done.
    pub(crate) share: f64,
}

/// The work's side of a job.
pub(crate) struct Reporter<T, E> {
    progress: Mutex<Progress<T, E>>,
    is_stopped: AtomicBool,
    on_news: Box<dyn Fn() + Send + Sync>,
}

/// Dropping it stops the work.
pub(crate) struct Job<T, E>(Arc<Reporter<T, E>>);

impl<T, E> Default for Progress<T, E> {
    fn default() -> Self {
        Self { found: None, refusal: None, running_since: None, share: 0.0 }
    }
}

impl<T, E> Reporter<T, E> {
    fn update<R>(&self, change: impl FnOnce(&mut Progress<T, E>) -> R) -> R {
        change(&mut self.progress.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    pub(crate) fn show(&self, found: T) {
        self.update(|progress| progress.found = Some(Arc::new(found)));
        (self.on_news)();
    }

    /// The window is woken for each percent.
    pub(crate) fn advance(&self, share: f64) {
        let is_news = self.update(|progress| {
            let is_news = share >= progress.share + 0.01;
            if is_news {
                progress.share = share;
            }
            is_news
        });
        if is_news {
            (self.on_news)();
        }
    }
}

impl<T, E> Default for Job<T, E> {
    fn default() -> Self {
        Self::showing(None)
    }
}

impl<T, E> Job<T, E> {
    fn new(progress: Progress<T, E>, on_news: Box<dyn Fn() + Send + Sync>) -> Self {
        Self(Arc::new(Reporter { progress: Mutex::new(progress), is_stopped: AtomicBool::new(false), on_news }))
    }

    /// A job that is over, with an answer from elsewhere.
    pub(crate) fn showing(found: Option<Arc<T>>) -> Self {
        Self::new(Progress { found, ..Progress::default() }, Box::new(|| ()))
    }

    /// It ends soon, with its answer so far.
    pub(crate) fn stop(&self) {
        self.0.is_stopped.store(true, Ordering::Relaxed);
    }
}

impl<T: Send + Sync + 'static, E: From<ThreadError> + Clone + Send + 'static> Job<T, E> {
    pub(crate) fn start(
        on_news: impl Fn() + Send + Sync + 'static,
        work: impl FnOnce(&Reporter<T, E>) -> Result<T, E> + Send + 'static,
    ) -> Self {
        let job = Self::new(Progress { running_since: Some(Instant::now()), ..Progress::default() }, Box::new(on_news));
        let reporter = Arc::clone(&job.0);
        let end = |reporter: &Reporter<T, E>, outcome: Result<T, E>| {
            let refusal = outcome.as_ref().err().cloned();
            reporter.update(|progress| {
                *progress = Progress { refusal, found: outcome.ok().map(Arc::new), ..Progress::default() }
            });
            (reporter.on_news)();
        };
        let run = move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&reporter)));
            end(&reporter, outcome.unwrap_or_else(|_| Err(ThreadError::Panicked.into())));
        };
        if let Err(error) = std::thread::Builder::new().name("job".into()).spawn(run) {
            end(&job.0, Err(ThreadError::NotStarted(error.to_string()).into()));
        }
        job
    }

    pub(crate) fn progress(&self) -> Progress<T, E> {
        self.0.update(|progress| Progress {
            found: progress.found.clone(),
            refusal: progress.refusal.clone(),
            ..*progress
        })
    }
}

impl<T, E> Drop for Job<T, E> {
    fn drop(&mut self) {
        self.stop();
    }
}
