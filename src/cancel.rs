//! Giving up a long computation whose answer is no longer wanted.

/// Long computations call this often, and give up with [`Cancelled`] once it returns true.
pub(crate) type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cancelled;

/// Fails once the caller has lost interest, so that `check(stop)?` unwinds the computation.
pub(crate) fn check(stop: Stop) -> Result<(), Cancelled> {
    if stop() { Err(Cancelled) } else { Ok(()) }
}
