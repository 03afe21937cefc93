//! The next most useful purchases, one after another (Kleinrock 1970, under the linear cost function).
//!
//! The list is greedy, so that any first part of it is a sensible order to place. Each purchase is chosen on the
//! present flows, and then measured under the plan's routing.

use super::offers::offers;
use crate::analysis::{Performance, Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Edit, LinkId, LinkRule, Plan, Pricing, Tariff};
use crate::routing::Channel;
use crate::units::{BitRate, Km, Money, Seconds};
use std::cmp::Reverse;
use std::sync::Arc;

const PURCHASES: usize = 12;
/// A channel above this needs relief, whatever the utilization target.
const FULL: f64 = 0.99;
/// A sliver more on a bundle is no purchase worth listing.
const LEAST_GROWTH: f64 = 1.2;
/// A continuous tariff would sell ever smaller slivers, so it is asked for this multiple of the capacity or the load.
const CONTINUOUS_GROWTH: f64 = 2.0;
/// Bundles are listed up to this multiple.
const MOST_GROWTH: f64 = 4.0;
/// Finer than the digits that the list shows.
const ROUTING_GAP: f64 = 1e-5;

/// The network after a purchase and all before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Upgrade {
    pub(crate) link: LinkId,
    pub(crate) from: BitRate,
    pub(crate) to: BitRate,
    /// Of this purchase alone.
    pub(crate) price: Money,
    pub(crate) spent: Money,
    pub(crate) delay: Option<Seconds>,
    pub(crate) headroom: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Upgrades {
    pub(crate) delay_before: Option<Seconds>,
    pub(crate) headroom_before: f64,
    pub(crate) list: Vec<Upgrade>,
}

#[derive(Clone, Copy)]
struct Purchase {
    link: LinkId,
    from: BitRate,
    to: BitRate,
    price: Money,
}

/// Why a purchase is worth making; greater is better. Relieving a link that is over its target comes before any saving
/// in delay.
#[derive(PartialEq, PartialOrd)]
enum Merit {
    SavesDelay {
        /// Data times delay, over the price.
        saving_per_dollar: f64,
    },
    /// The busiest link first, by the cheapest size that brings it within the target or else nearest to that.
    Relieves {
        utilization_now: f64,
        /// All sizes within the target count as at the target.
        utilization_after: Reverse<f64>,
        price: Reverse<Money>,
    },
}

impl Upgrades {
    pub(crate) fn of(plan: &Plan, present: &Arc<Performance>, stop: Stop) -> Result<Self, Cancelled> {
        let headroom = |performance: &Performance| performance.saturation().unwrap_or(0.0);
        let mut plan = plan.clone();
        let mut now = Arc::clone(present);
        let mut router = Router::default();
        let mut spent = Money(0.0);
        let mut list = Vec::new();
        while list.len() < PURCHASES
            && let Some(Purchase { link, from, to, price }) = best_purchase(&plan, &now)
        {
            let Some(upgraded) = resize(&plan, [(link, to)]).and_then(|edit| plan.edited(edit).ok()) else { break };
            plan = upgraded;
            check(stop)?;
            let choice = RoutingChoice { gap: ROUTING_GAP, ..RoutingChoice::in_force(&plan) };
            now = Arc::new(router.route_plan(&plan, choice, stop)?);
            spent = spent + price;
            list.push(Upgrade { link, from, to, price, spent, delay: now.mean_delay(), headroom: headroom(&now) });
        }
        Ok(Self { delay_before: present.mean_delay(), headroom_before: headroom(present), list })
    }

    /// Buys the first `count`.
    pub(crate) fn accept(&self, plan: &Plan, count: usize) -> Option<Edit> {
        resize(plan, self.list.iter().take(count).map(|upgrade| (upgrade.link, upgrade.to)))
    }
}

/// `None` if the plan lacks one of the links.
pub(super) fn resize(plan: &Plan, sizes: impl IntoIterator<Item = (LinkId, BitRate)>) -> Option<Edit> {
    let mut resized = Vec::new();
    for (id, capacity) in sizes {
        resized.push((id, plan.links.get(&id)?.clone().with_capacity(capacity)));
    }
    Some(Edit::SetLinks(resized))
}

fn best_purchase(plan: &Plan, now: &Performance) -> Option<Purchase> {
    let limit = plan.targets.utilization.unwrap_or(1.0).min(FULL);
    let mut best: Option<(Merit, Purchase)> = None;
    for (index, (id, link)) in plan.links.iter().enumerate() {
        let channels = Channel::both(index);
        let load = channels.iter().map(|channel| now.traffic[*channel].load).fold(0.0, f64::max);
        if load <= 0.0 || !plan.in_service(link) || link.rule != LinkRule::Free {
            continue;
        }
        let Some(tariff) = plan.tariff_of(link) else { continue };
        let length = plan.length(link).unwrap_or_default();
        let from = link.capacity();
        let paid = tariff.cost(from, length);
        let utilization_now = channels.iter().map(|channel| now.utilization(*channel)).fold(0.0, f64::max);
        for to in larger_sizes(tariff, length, from, load) {
            let price = tariff.cost(to, length) - paid;
            let merit = if utilization_now > limit {
                let utilization_after = Reverse((load / to.0).max(limit));
                Merit::Relieves { utilization_now, utilization_after, price: Reverse(price) }
            } else {
                // A larger line may cost no more.
                Merit::SavesDelay { saving_per_dollar: saving(now, channels, to) / price.0.max(1e-9) }
            };
            if best.as_ref().is_none_or(|(known, _)| merit > *known) {
                best = Some((merit, Purchase { link: *id, from, to, price }));
            }
        }
    }
    best.map(|(_, purchase)| purchase)
}

/// The sizes worth considering for a link with this capacity and load.
fn larger_sizes(tariff: &Tariff, length: Km, capacity: BitRate, load: f64) -> Vec<BitRate> {
    let base = capacity.0.max(load);
    match tariff.pricing {
        Pricing::Curve(_) => vec![BitRate(CONTINUOUS_GROWTH * base)],
        Pricing::Steps { .. } => offers(tariff, length, &(0.0..=MOST_GROWTH * base))
            .into_iter()
            .map(|offer| BitRate(offer.capacity[0]))
            .filter(|size| size.0 >= LEAST_GROWTH * capacity.0)
            .collect(),
    }
}

/// How much data times delay falls on a link's channels if both get `capacity`.
fn saving(now: &Performance, channels: [Channel; 2], capacity: BitRate) -> f64 {
    let time = |channel: Channel, capacity: f64| now.traffic[channel].time(now.model.packet, capacity);
    let before: f64 = channels.iter().map(|channel| time(*channel, now.network.capacity[*channel])).sum();
    let after: f64 = channels.iter().map(|channel| time(*channel, capacity.0)).sum();
    before - after
}
