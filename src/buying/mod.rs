//! The purchase plan: which lines to add to the network that is there, and when.
//!
//! Under routing by weights the loads do not depend on the capacities. So each link is sized alone for its `loads`,
//! the highest over all failures and intervals, and that is exactly the cheapest. The other remedies only make those
//! loads lower: `tuned` by weights and tunnels, `new_links` by other paths, and `free` by optimal routing, which also
//! gives the bound. From the loads in each month (`forecast`), `schedule` makes the purchases, with `budget` and
//! `delay`. A `request` runs these in turn, and the answer is a `proposal`.

mod budget;

mod delay;
mod error;
mod forecast;
mod free;
mod loads;
mod market;
mod new_links;
mod proposal;
mod request;
mod schedule;
mod tuned;

pub(crate) use error::PurchaseError;

pub(crate) use loads::Load;
pub(crate) use proposal::{MonthFigures, Purchase, PurchasePlan, PurchaseReason, Unmet};
pub(crate) use request::{AssumedRouting, PurchaseRequest};

#[cfg(test)]
mod tests;
