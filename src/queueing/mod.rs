//! Queueing formulas on plain numbers.

pub(crate) mod batches;
pub(crate) mod bursts;
pub(crate) mod dispersion;
pub(crate) mod gg1;
pub(crate) mod latency;
pub(crate) mod mg1;
pub(crate) mod modulated;
pub(crate) mod mva;
pub(crate) mod polling;
pub(crate) mod power;
pub(crate) mod search;
pub(crate) mod tandem;

#[cfg(test)]
mod tests;
