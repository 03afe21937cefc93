//! What to buy: capacities, routes and topology (Kleinrock 1993, section III, and Kleinrock 1970).

mod anneal;
mod capacity;
mod chain;
mod construct;
mod cuts;
mod error;
mod exponents;
mod finish;
mod knapsack;
mod locus;
mod offers;
mod proposal;
mod search;
mod space;
mod survival;
mod upgrades;

pub(crate) use error::NoDesign;
pub(crate) use exponents::{AtLoad, Exponents};
pub(crate) use locus::{Frontier, Locus, NoLocus};
pub(crate) use proposal::{Design, LinkChange};
pub(crate) use search::DesignRequest;
pub(crate) use upgrades::Upgrades;

#[cfg(test)]
mod tests;
