//! The next most useful purchases, one after another (Kleinrock 1970, under the linear cost function).

use super::offers::offers;
use crate::analysis::{Performance, Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Edit, LinkId, LinkRule, Plan, Pricing};
use crate::routing::Channel;
use crate::units::{BitRate, Money, Seconds};
use std::sync::Arc;

const PURCHASES: usize = 12;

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

impl Upgrades {
    /// Each purchase is chosen on the present flows, and then measured under the plan's routing.
    pub(crate) fn of(plan: &Plan, present: &Arc<Performance>, stop: Stop) -> Result<Self, Cancelled> {
        let (mut plan, mut now, mut router) = (plan.clone(), Arc::clone(present), Router::default());
        let mut upgrades =
            Self { delay_before: now.mean_delay(), headroom_before: now.saturation().unwrap_or(0.0), list: Vec::new() };
        while upgrades.list.len() < PURCHASES
            && let Some((link, from, to, price)) = best_purchase(&plan, &now)
        {
            let Some(next) = resize(&plan, [(link, to)]).and_then(|edit| plan.edited(edit).ok()) else { break };
            plan = next;
            crate::cancel::check(stop)?;
            now = Arc::new(router.route_plan(
                &plan,
                RoutingChoice { gap: 1e-5, ..RoutingChoice::in_force(&plan) },
                stop,
            )?);
            let spent = upgrades.list.last().map_or(Money(0.0), |last| last.spent) + price;
            upgrades.list.push(Upgrade {
                link,
                from,
                to,
                price,
                spent,
                delay: now.mean_delay(),
                headroom: now.saturation().unwrap_or(0.0),
            });
        }
        Ok(upgrades)
    }

    /// Buys the first `count`.
    pub(crate) fn accept(&self, plan: &Plan, count: usize) -> Option<Edit> {
        resize(plan, self.list.iter().take(count).map(|upgrade| (upgrade.link, upgrade.to)))
    }
}

pub(super) fn resize(plan: &Plan, sizes: impl IntoIterator<Item = (LinkId, BitRate)>) -> Option<Edit> {
    let resized =
        sizes.into_iter().map(|(id, capacity)| Some((id, plan.links.get(&id)?.clone().with_capacity(capacity))));
    resized.collect::<Option<_>>().map(Edit::SetLinks)
}

/// While a channel is overloaded or above the utilization target, the cheapest size that relieves the busiest. After
/// that, the size that saves the most delay for its price.
fn best_purchase(plan: &Plan, now: &Performance) -> Option<(LinkId, BitRate, BitRate, Money)> {
    let limit = plan.targets.utilization.unwrap_or(1.0).min(0.99);
    let mut best = None;
    for (index, (id, link)) in
        plan.links.iter().enumerate().filter(|(_, (_, link))| plan.in_service(link) && link.rule == LinkRule::Free)
    {
        let (Some(tariff), Some(paid)) = (plan.tariff_of(link), plan.monthly_cost(link)) else { continue };
        let (channels, length, from) =
            ([0, 1].map(|side| Channel::of(index, side)), plan.length(link).unwrap_or_default(), link.capacity());
        let load = channels.map(|it| now.traffic[it].load).into_iter().fold(0.0, f64::max);
        let sizes: Vec<f64> = match tariff.pricing {
            // A continuous tariff would sell ever smaller slivers.
            Pricing::Curve(_) => vec![2.0 * from.0.max(load)],
            Pricing::Steps { .. } => {
                offers(tariff, length, &(0.0..=4.0 * from.0.max(load))).iter().map(|offer| offer.capacity[0]).collect()
            }
        };
        let busiest = channels.map(|it| now.utilization(it)).into_iter().fold(0.0, f64::max);
        let time = |capacity: &dyn Fn(Channel) -> f64| {
            channels.iter().map(|it| now.traffic[*it].time(now.model.packet, capacity(*it))).sum::<f64>()
        };
        // A sliver more on a bundle is no purchase worth listing.
        for to in sizes.into_iter().filter(|to| *to >= 1.2 * from.0 && load > 0.0) {
            let price = tariff.cost(BitRate(to), length) - paid;
            let saved = time(&|channel| now.network.capacity[channel]) - time(&|_| to);
            let merit = if busiest > limit {
                (busiest, (load / to).max(limit).recip(), -price.0)
            } else {
                (0.0, saved / price.0.max(1e-9), 0.0)
            };
            if best.as_ref().is_none_or(|(known, _)| merit > *known) {
                best = Some((merit, (*id, from, BitRate(to), price)));
            }
        }
    }
    best.map(|(_, purchase)| purchase)
}
