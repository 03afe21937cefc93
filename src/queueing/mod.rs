//! Queueing formulas on plain numbers.

pub(crate) mod batches;
pub(crate) mod bursts;
pub(crate) mod gg1;
pub(crate) mod latency;
pub(crate) mod mg1;
pub(crate) mod mva;
pub(crate) mod polling;
pub(crate) mod power;
pub(crate) mod search;

#[cfg(test)]
mod tests;
