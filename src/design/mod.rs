//! What to buy: capacities, routes and topology (Kleinrock 1993, section III, and Kleinrock 1970).
//!
//! A `request` runs one `search` for each degree of freedom. That lays out the `space` of designs, runs a `searcher` on
//! each of its threads with the methods in `topology` and `anneal`, and has `finish` check the best. The answer is a
//! `proposal`, and `impact` says what accepting it would change. `by_weights` designs for an IGP instead.

mod anneal;
mod by_weights;
mod candidates;
mod capacity;
mod cuts;
mod error;
mod exponents;
mod finish;
mod finished;
mod frontier;
mod goal;
mod impact;
pub(crate) mod knapsack;
mod locus;
mod offers;
mod proposal;
mod refit;
mod request;
mod search;
mod searcher;
mod space;
mod survival;
mod topology;
mod trial;

pub(crate) use error::NoDesign;
pub(crate) use exponents::{AtLoad, Exponents};
pub(crate) use frontier::Frontier;
pub(crate) use impact::{DesignImpact, LinkFailure, Robustness};
pub(crate) use locus::{Locus, NoLocus};
pub(crate) use proposal::{Design, LinkChange};
pub(crate) use request::DesignRequest;

#[cfg(test)]
mod tests;
