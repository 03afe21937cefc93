//! Queueing formulas on plain numbers.

pub(crate) mod batches;
pub(crate) mod mg1;
pub(crate) mod mva;
pub(crate) mod power;
pub(crate) mod search;
