//! The cheapest further lines that bring the mean delay of the intact network within its target.
//!
//! On the present routes that is a knapsack with one choice for each link. The answer is then checked by the ordinary
//! analysis, and if the full model finds it short, the knapsack aims lower.

use super::budget::PACKING_EFFORT;
use super::market::Market;
use crate::analysis::{Performance, Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop};
use crate::design::knapsack::{Item, pack};
use crate::plan::LinkSize;
use crate::routing::Channel;
use crate::units::Seconds;

const ROUNDS: usize = 6;
/// The next few sizes are all tried, and then so many more that each double.
const NEXT_SIZES: usize = 8;
const DOUBLINGS: usize = 8;

pub(super) enum DelayCure {
    /// The target is met as it is, or there is none.
    Needless,
    /// With the delay that they cure.
    Sizes(Vec<LinkSize>, Seconds),
    /// With the present delay. `None` is unbounded.
    OutOfReach(Option<Seconds>),
}

pub(super) struct DelayDoctor<'a> {
    router: Router,
    stop: Stop<'a>,
}

impl<'a> DelayDoctor<'a> {
    pub(super) fn new(stop: Stop<'a>) -> Self {
        Self { router: Router::default(), stop }
    }

    fn analyse(&mut self, market: &Market, sizes: &[LinkSize], month: u32) -> Result<Performance, Cancelled> {
        let mut plan = market.with_sizes(sizes);
        // The delay is that of the plan's own matrix, so its series need not grow.
        plan.measurements = Default::default();
        let plan = plan.grown(month);
        self.router.route_plan(&plan, RoutingChoice::for_sweeps(&plan), self.stop)
    }

    /// For the traffic of `month`. No link gets less than it has in `sizes`.
    pub(super) fn cure(&mut self, market: &Market, sizes: &[LinkSize], month: u32) -> Result<DelayCure, Cancelled> {
        let Some(target) = market.plan.targets.delay else { return Ok(DelayCure::Needless) };
        let mut performance = self.analyse(market, sizes, month)?;
        let before = match performance.mean_delay() {
            None if performance.delay.is_none() => return Ok(DelayCure::Needless),
            None => return Ok(DelayCure::OutOfReach(None)),
            Some(delay) if delay <= target => return Ok(DelayCure::Needless),
            Some(delay) => delay,
        };
        let mut sizes = sizes.to_vec();
        for _ in 0..ROUNDS {
            let Some(larger) =
                performance.mean_delay().and_then(|delay| saving(market, &performance, &sizes, delay - target))
            else {
                break;
            };
            sizes = larger;
            performance = self.analyse(market, &sizes, month)?;
            if performance.mean_delay().is_some_and(|delay| delay <= target) {
                return Ok(DelayCure::Sizes(sizes, before));
            }
        }
        Ok(DelayCure::OutOfReach(Some(before)))
    }
}

/// The cheapest sizes that take `wanted` off the mean delay. `None` if none do.
fn saving(market: &Market, performance: &Performance, sizes: &[LinkSize], wanted: Seconds) -> Option<Vec<LinkSize>> {
    let mut choices = Vec::new();
    let mut groups = Vec::new();
    for (link, catalogue) in market.catalogues.iter().enumerate() {
        let part = |size: &LinkSize| -> Option<f64> {
            let on =
                |channel: Channel| performance.part_of_mean_on(channel, catalogue.lanes(size, channel.side()), None);
            Channel::both(link).into_iter().map(|channel| Some(on(channel)?.0)).sum()
        };
        let mut larger = vec![sizes[link].clone()];
        while larger.len() <= NEXT_SIZES + DOUBLINGS
            && let Some(next) =
                catalogue.above(&larger[larger.len() - 1], if larger.len() <= NEXT_SIZES { 1.0 } else { 2.0 })
        {
            larger.push(next);
        }
        let item = |(level, size): (u16, &LinkSize)| Some(Item { weight: part(size)?, value: size.price.0, level });
        groups.push((0..).zip(&larger).map(item).collect::<Option<Vec<Item>>>()?);
        choices.push(larger);
    }
    let limit = groups.iter().map(|items| items[0].weight).sum::<f64>() - wanted.0 * (1.0 + 1e-9);
    let least: f64 = groups.iter().map(|items| items[items.len() - 1].weight).sum();
    if least > limit {
        return None;
    }
    let packing = pack(groups, limit, PACKING_EFFORT);
    Some(choices.into_iter().zip(packing.levels).map(|(mut sizes, level)| sizes.swap_remove(level.into())).collect())
}
