//! From the loads in each month to the purchases.
//!
//! Each link's size at the horizon is chosen first. Its lines are then bought one after another as the load needs
//! them, so nothing that is bought is given up later.

use super::delay::{DelayCure, DelayDoctor};
use super::forecast::LoadForecast;
use super::market::Market;
use super::proposal::{MonthFigures, Purchase, PurchasePlan, PurchaseReason, Unmet};
use super::{Load, PurchaseRequest, budget, new_links};
use crate::analysis::Severance;
use crate::cancel::{Cancelled, Stop};
use crate::plan::{LinkId, LinkSize, Plan};
use crate::routing::Channel;
use crate::units::Money;

pub(super) struct Scheduler<'a> {
    pub(super) market: &'a Market,
    pub(super) forecast: &'a LoadForecast,
    pub(super) request: &'a PurchaseRequest,
    pub(super) stop: Stop<'a>,
}

/// The sizes at the horizon.
struct FinalSizes {
    sizes: Vec<LinkSize>,
    /// They meet the delay target, which each month must then do too.
    meet_delay: bool,
    unmet: Vec<Unmet>,
}

fn total(sizes: &[LinkSize]) -> Money {
    sizes.iter().map(|size| size.price).sum()
}

impl Scheduler<'_> {
    /// `asked` is the plan as the user has it.
    pub(super) fn run(&self, asked: &Plan) -> Result<PurchasePlan, Cancelled> {
        let market = self.market;
        let FinalSizes { sizes, meet_delay, mut unmet } = self.final_sizes()?;
        let mut purchases = self.purchases(&market.on_the_way_to(&sizes), meet_delay)?;
        // The most urgent first.
        purchases.sort_by(|a, b| {
            a.needed.cmp(&b.needed).then(b.urgency(market.limits).total_cmp(&a.urgency(market.limits)))
        });
        let mut spent = Money(0.0);
        for purchase in &mut purchases {
            spent = spent + purchase.price;
            purchase.spent = spent;
        }
        unmet
            .extend(Severance::all(&market.plan, &market.failures).into_iter().map(|each| Unmet::CutOff(each.failure)));
        let mixes = |link: &usize| market.catalogues[*link].adds_to_other_speed(&sizes[*link]);
        let ids: Vec<LinkId> = market.plan.links.keys().copied().collect();
        Ok(PurchasePlan {
            asked: asked.clone(),
            routed: market.plan.clone(),
            request: self.request.clone(),
            months: self.months(&purchases),
            beside_other_speed: market.links().filter(mixes).map(|link| ids[link]).collect(),
            failures: market.failures.len(),
            purchases,
            unmet,
            rollout: Default::default(),
        })
    }

    fn final_sizes(&self) -> Result<FinalSizes, Cancelled> {
        let Self { market, forecast, request, .. } = *self;
        let highest = forecast.highest();
        let mut sizes = market.sizes_for(&highest);
        let mut unmet = Vec::new();
        for (link, id) in market.plan.links.keys().enumerate() {
            if !sizes[link].carries(highest.need(link, market.limits)) {
                let month = (0..=forecast.months())
                    .find(|month| !sizes[link].carries(forecast.need(*month, link, market.limits)));
                let (load, utilization) = self.worst_on(link, &sizes[link], month.unwrap_or_default());
                unmet.push(Unmet::CannotGrow { link: *id, load, utilization });
            }
        }
        let mut meet_delay = false;
        let mut wanted = sizes.clone();
        match DelayDoctor::new(self.stop).cure(market, &sizes, request.months)? {
            DelayCure::Needless => meet_delay = true,
            DelayCure::Sizes(larger, _) => {
                meet_delay = true;
                wanted = larger;
            }
            DelayCure::OutOfReach(delay) => unmet.push(Unmet::Delay(delay)),
        }
        let exceeds = |sizes: &[LinkSize]| request.budget.filter(|budget| total(sizes).0 > budget.0 * (1.0 + 1e-12));
        if exceeds(&wanted).is_none() {
            return Ok(FinalSizes { sizes: wanted, meet_delay, unmet });
        }
        unmet.push(Unmet::Budget { needed: total(&wanted) });
        if let Some(budget) = exceeds(&sizes) {
            sizes = budget::within(budget, market, forecast, &sizes);
        }
        Ok(FinalSizes { sizes, meet_delay: false, unmet })
    }

    /// The load that is furthest over its limit on a link of this size, with its utilization.
    fn worst_on(&self, link: usize, size: &LinkSize, month: u32) -> (Load, f64) {
        let mut worst = (Load::default(), 0.0);
        let mut furthest = 0.0;
        for channel in Channel::both(link) {
            for (load, limit) in self.forecast.loads(month, channel).into_iter().zip(self.market.limits) {
                let utilization = load.rate.0 / size.usable[channel.side()];
                // A failure that leaves the load as it is has no part in it.
                if utilization / limit > furthest * (1.0 + 1e-9) {
                    furthest = utilization / limit;
                    worst = (load, utilization);
                }
            }
        }
        worst
    }

    /// `way` offers only the lines of the final sizes.
    fn purchases(&self, way: &Market, meet_delay: bool) -> Result<Vec<Purchase>, Cancelled> {
        let ids: Vec<LinkId> = way.plan.links.keys().copied().collect();
        let mut purposes = new_links::purposes(self.market).into_iter();
        let mut sizes: Vec<LinkSize> = way.catalogues.iter().map(|catalogue| catalogue.installed()).collect();
        let mut doctor = DelayDoctor::new(self.stop);
        let mut purchases = Vec::new();
        for month in 0..=self.request.months {
            let mut next = sizes.clone();
            for link in way.links() {
                let need = self.forecast.need(month, link, way.limits);
                if !sizes[link].carries(need) || sizes[link].capacity[0] == 0.0 {
                    next[link] = way.catalogues[link].nearest_to(need);
                }
            }
            let for_loads = next.clone();
            let mut slow = None;
            if meet_delay && let DelayCure::Sizes(larger, delay) = doctor.cure(way, &next, month)? {
                next = larger;
                slow = Some(delay);
            }
            for link in way.links().filter(|link| next[*link].capacity != sizes[*link].capacity) {
                let reason = if sizes[link].capacity[0] == 0.0 {
                    purposes.next().unwrap_or(PurchaseReason::Shortcut)
                } else if let Some(delay) = slow.filter(|_| for_loads[link] == sizes[link]) {
                    PurchaseReason::Delay(delay)
                } else {
                    let (load, utilization) = self.worst_on(link, &sizes[link], month);
                    PurchaseReason::Load { load, utilization }
                };
                purchases.push(Purchase {
                    link: ids[link],
                    price: next[link].price - sizes[link].price,
                    before: sizes[link].clone(),
                    after: next[link].clone(),
                    spent: Money(0.0),
                    needed: month,
                    month: month.saturating_sub(self.request.lead_months),
                    reason,
                });
            }
            sizes = next;
        }
        Ok(purchases)
    }

    /// A line counts from the month in which it is needed, also where the lead time makes it late.
    fn months(&self, purchases: &[Purchase]) -> Vec<MonthFigures> {
        let market = self.market;
        let ids: Vec<LinkId> = market.plan.links.keys().copied().collect();
        let mut usable: Vec<[f64; 2]> =
            market.catalogues.iter().map(|catalogue| catalogue.installed().usable).collect();
        let installed = usable.clone();
        let is_as_it_is = !self.request.searches(&market.plan);
        let mut figures = Vec::new();
        for month in 0..=self.request.months {
            for purchase in purchases.iter().filter(|purchase| purchase.needed == month) {
                if let Ok(link) = ids.binary_search(&purchase.link) {
                    usable[link] = purchase.after.usable;
                }
            }
            let mut peaks = [0.0_f64; 2];
            let mut unbought = 0.0_f64;
            for channel in market.links().flat_map(Channel::both) {
                for (peak, rate) in peaks.iter_mut().zip(self.forecast.rates(month, channel)) {
                    *peak = peak.max(rate / usable[channel.link()][channel.side()]);
                    unbought = unbought.max(rate / installed[channel.link()][channel.side()]);
                }
            }
            let ordered = purchases.iter().filter(|purchase| purchase.month <= month);
            figures.push(MonthFigures {
                ordered: ordered.map(|purchase| purchase.price).sum(),
                peak: peaks[0],
                worst_failure: (!market.failures.is_empty()).then_some(peaks[1]),
                unbought: is_as_it_is.then_some(unbought),
            });
        }
        figures
    }
}
