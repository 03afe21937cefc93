//! Discrete-event simulation.
mod polling;
mod random;
pub(crate) use polling::polling_waits;
