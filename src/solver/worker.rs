//! A thread that works on the newest snapshot it has been sent, and survives a panic.

use super::SolverError;
use super::results::{Board, Post, Revision};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

/// If the system refuses a thread, sending to it fails.
pub(super) fn spawn<State: Default, Snapshot: Send + 'static>(
    name: &str,
    board: &Arc<Board>,
    work: impl Fn(&mut State, &Post, Snapshot) + Send + 'static,
) -> Sender<(Revision, Snapshot)> {
    let (sender, inbox) = channel::<(Revision, Snapshot)>();
    let board = Arc::clone(board);
    let serve = move || {
        let mut state = State::default();
        while let Ok(first) = inbox.recv() {
            let (revision, snapshot) = inbox.try_iter().last().unwrap_or(first);
            let post = board.post(revision);
            if let Err(panic) = catch_unwind(AssertUnwindSafe(|| work(&mut state, &post, snapshot))) {
                // The caches may be half updated.
                state = State::default();
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
                post.fail(SolverError::Panicked(text.map(str::to_owned)));
            }
        }
    };
    _ = std::thread::Builder::new().name(name.into()).spawn(serve);
    sender
}
