//! The weights and tunnels under which the lines cost least, for the traffic at the horizon.
//!
//! With a series, the search works on the few intervals that make links grow. Its answer is then routed in all, and an
//! interval that turns out worse joins them.

use super::loads::WorstLoads;
use super::market::Market;
use super::{PurchaseError, PurchaseRequest};
use crate::cancel::Stop;
use crate::plan::{Adjustment, Plan};
use crate::routing::Channel;
use crate::tuning::Thrift;
use crate::units::Time;
use std::time::Instant;

const MOST_ROUNDS: u32 = 3;
/// So many intervals join at a time. Each one slows a search.
const MOST_JOINING: usize = 3;

/// The intervals that give the dearest links their need, unless they are `known`.
pub(super) fn binding_times(market: &Market, loads: &WorstLoads, known: &[Time]) -> Vec<Time> {
    let sizes = market.sizes_for(loads);
    let mut links: Vec<usize> = market.links().filter(|link| !sizes[*link].lines.is_empty()).collect();
    links.sort_by(|a, b| sizes[*b].price.0.total_cmp(&sizes[*a].price.0));
    let mut times = Vec::new();
    for link in links {
        let of_channel =
            |channel: Channel| [&loads.intact[channel], &loads.failed[channel]].into_iter().zip(market.limits);
        let needs =
            Channel::both(link).into_iter().flat_map(of_channel).map(|(load, limit)| (load.rate.0 / limit, load.time));
        let time = needs.max_by(|a, b| a.0.total_cmp(&b.0)).and_then(|(_, time)| time);
        times.extend(time.filter(|time| !known.contains(time) && !times.contains(time)));
    }
    times.truncate(MOST_JOINING);
    times
}

pub(super) fn at_time(plan: &Plan, time: Time) -> Option<Plan> {
    Some(plan.in_interval(plan.series()?.interval_at(time)?))
}

/// `so_far` gets each better answer.
pub(super) fn tuned(
    market: &Market,
    request: &PurchaseRequest,
    deadline: Instant,
    stop: Stop,
    so_far: &(dyn Fn(&[Adjustment]) + Sync),
) -> Result<Vec<Adjustment>, PurchaseError> {
    let plan = market.plan.grown(request.months);
    let today = market.today_if_worse(request.months);
    let loads_with = |changes: &[Adjustment]| -> Result<WorstLoads, PurchaseError> {
        let mut loads = WorstLoads::of(&plan.adjusted(changes), &market.failures, stop)?;
        if let Some(today) = &today {
            loads.raise_to(&WorstLoads::of(&today.adjusted(changes), &market.failures, stop)?);
        }
        Ok(loads)
    };
    let ladders = market.ladders(request.months);
    let mut loads = loads_with(&[])?;
    let mut best = (market.outlay(&loads), Vec::new());
    let mut changes = Vec::new();
    let mut binding = Vec::new();
    let rounds = if plan.series().is_some() { MOST_ROUNDS } else { 1 };
    for rounds_left in (1..=rounds).rev() {
        let joining = binding_times(market, &loads, &binding);
        if joining.is_empty() && rounds_left < rounds {
            break;
        }
        binding.extend(joining);
        let others: Vec<Plan> = binding.iter().filter_map(|time| at_time(&plan, *time)).chain(today.clone()).collect();
        let thrift = Thrift {
            plan: &plan,
            others: &others,
            failures: &market.failures,
            limits: market.limits,
            ladders: &ladders,
            bound: request.known_bound.0,
            max_changes: request.max_changes,
            deadline: Instant::now() + deadline.saturating_duration_since(Instant::now()) / rounds_left,
            seed: request.seed,
        };
        changes = thrift.run(&changes, stop, if rounds == 1 { so_far } else { &|_| () })?;
        loads = loads_with(&changes)?;
        let outlay = market.outlay(&loads);
        if outlay.is_under(best.0) {
            best = (outlay, changes.clone());
        }
    }
    Ok(best.1)
}
