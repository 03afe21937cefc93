//! Thread pools of their own for long jobs, so that the headline figures never queue behind one.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::OnceLock;

/// It starts with its first job. If the system refuses its threads, jobs use the shared pool.
pub(crate) struct Pool(OnceLock<Option<ThreadPool>>);

impl Pool {
    pub(crate) const fn new() -> Self {
        Self(OnceLock::new())
    }

    pub(crate) fn run<T: Send>(&self, job: impl FnOnce() -> T + Send) -> T {
        match self.0.get_or_init(|| ThreadPoolBuilder::new().build().ok()) {
            Some(pool) => pool.install(job),
            None => job(),
        }
    }

    /// For a few items that each take long.
    pub(crate) fn map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        self.run(|| items.par_iter().with_max_len(1).map(&work).collect())
    }
}

/// Why work on a thread of its own gave no answer, through no fault of its input.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ThreadError {
    #[error("a fault in Kneepoint stopped it")]
    Panicked,
    /// With what the operating system said.
    #[error("{0}")]
    NotStarted(String),
}
