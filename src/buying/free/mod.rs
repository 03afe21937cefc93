//! The cheapest lines if traffic may be routed freely, anew after each failure, and a bound that no routing can beat.
//!
//! This is Benders' decomposition. Whether some sizes carry the traffic is a search for the lowest peak in each of the
//! `occasions`. If they do not, its proof is a metric inequality (Onaga and Kakusho, 1971) that all good sizes keep to,
//! one of the `cuts`. New sizes come from two searches on the cuts alone: `covering` finds cheap ones quickly, and
//! `branching` on the `simplex` proves how cheap they can be. `benders` takes turns among these, and a
//! `search` does that for one month.

mod benders;
mod branching;
mod covering;
mod cuts;
mod occasions;
mod search;
mod simplex;

use super::forecast::{LoadForecast, sampled_months, shrinking};
use super::loads::WorstLoads;
use super::market::Market;
use super::new_links::PossibleLink;
use super::{PurchaseError, PurchaseRequest};
use crate::cancel::Stop;
use crate::plan::{Plan, Policy};
use crate::units::Money;
use search::FreeSearch;
use std::time::Instant;

/// With a horizon, the share of the time for the sizes at its end. The rest is for the months before.
const HORIZON_SHARE: f64 = 0.6;
/// How often lines may be added for a routing that the search only comes near.
const SETTLING_ROUNDS: usize = 12;

/// The loads in each month under `policy`, and what no routing can beat.
/// The market's own routing is by weights, and is where the search starts.
pub(super) fn forecast(
    market: &Market,
    policy: Policy,
    request: &PurchaseRequest,
    deadline: Instant,
    stop: Stop,
) -> Result<(LoadForecast, Option<Money>), PurchaseError> {
    let months = request.months;
    let left = || deadline.saturating_duration_since(Instant::now());
    let first_deadline = if months == 0 { deadline } else { Instant::now() + left().mul_f64(HORIZON_SHARE) };
    let mut search = FreeSearch::new(market, months, request.seed, first_deadline, stop)?;
    let mut loads = search.cheapest(None)?;
    let bound = market.plan.has_provable_peak().then(|| search.bound());
    let is_exact = market.plan.has_provable_peak() && policy != Policy::SinglePath;
    if !is_exact {
        settle(market, policy, months, &mut loads, stop)?;
    }

    // Each earlier month gets the cheapest part of the next one's lines.
    let mut later = Vec::new();
    let sampled = sampled_months(months);
    for (&[month, next], stages_left) in sampled.array_windows().rev().zip((1..sampled.len() as u32).rev()) {
        let mut earlier = loads.scaled(shrinking(&market.plan, next - month));
        if is_exact && !left().is_zero() {
            let way = market.on_the_way_to(&market.sizes_for(&loads));
            let deadline = Instant::now() + left() / stages_left;
            earlier = FreeSearch::new(&way, month, request.seed, deadline, stop)?.cheapest(Some(earlier))?;
        }
        later.insert(0, (next, std::mem::replace(&mut loads, earlier)));
    }
    Ok((LoadForecast::of_stages(&market.plan, loads, later), bound))
}

/// Raises the `loads` until the lines for them hold under `policy` in the plan's own model.
fn settle(
    market: &Market,
    policy: Policy,
    month: u32,
    loads: &mut WorstLoads,
    stop: Stop,
) -> Result<(), PurchaseError> {
    for _ in 0..SETTLING_ROUNDS {
        let sizes = market.sizes_for(loads);
        let plan = Plan { policy, ..market.with_sizes(&sizes) }.grown(month);
        loads.raise_to(&WorstLoads::of(&plan, &market.failures, stop)?);
        if market.sizes_for(loads) == sizes {
            break;
        }
    }
    Ok(())
}

/// The bound holds also if any of the `possible` links are built.
pub(super) fn bound(
    market: &Market,
    possible: &[PossibleLink],
    request: &PurchaseRequest,
    deadline: Instant,
    stop: Stop,
) -> Result<Option<Money>, PurchaseError> {
    if !market.plan.has_provable_peak() {
        return Ok(None);
    }
    let mut search = FreeSearch::new(market, request.months, request.seed, deadline, stop)?;
    search.prove(possible)?;
    Ok(Some(search.bound()))
}
