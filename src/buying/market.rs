//! A plan's links with what each can grow to, and the limits that they must keep.

use super::PurchaseRequest;
use super::loads::WorstLoads;
use crate::analysis::pooled_model;
use crate::plan::{Catalogue, Failure, Ladder, Link, LinkId, LinkSize, Plan};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Market {
    /// With the new links, and with the weights and tunnels that the purchases count on.
    pub(super) plan: Plan,
    /// The links from this one on are new.
    pub(super) first_new: LinkId,
    /// By link.
    pub(super) catalogues: Vec<Catalogue>,
    pub(super) failures: Vec<Failure>,
    /// The utilization that is allowed without a failure, and after one.
    pub(super) limits: [f64; 2],
}

impl Market {
    pub(super) fn of(plan: Plan, first_new: LinkId, request: &PurchaseRequest) -> Self {
        let catalogue = |(id, link): (&LinkId, &Link)| {
            if *id >= first_new { Catalogue::of_new(&plan, link) } else { Catalogue::of(&plan, link) }
        };
        Self {
            catalogues: plan.links.iter().map(catalogue).collect(),
            failures: request.failures(&plan),
            limits: request.limits,
            first_new,
            plan,
        }
    }

    pub(super) fn links(&self) -> std::ops::Range<usize> {
        0..self.catalogues.len()
    }

    /// A link that cannot grow stays as it is.
    pub(super) fn sizes_for(&self, loads: &WorstLoads) -> Vec<LinkSize> {
        self.links().map(|link| self.catalogues[link].nearest_to(loads.need(link, self.limits))).collect()
    }

    /// Less is better. A link that cannot grow enough counts before any price.
    pub(super) fn outlay(&self, loads: &WorstLoads) -> Outlay {
        let mut outlay = Outlay { excess: 0.0, price: 0.0 };
        for (link, size) in self.sizes_for(loads).iter().enumerate() {
            let need = loads.need(link, self.limits);
            outlay.price += size.price.0;
            if !size.carries(need) {
                outlay.excess += (need[0] / size.usable[0]).max(need[1] / size.usable[1]) as f32;
            }
        }
        outlay
    }

    /// Each reaches the size that carries all the traffic of `month`, in any interval.
    pub(super) fn ladders(&self, month: u32) -> Vec<Ladder> {
        let most = |plan: Plan| {
            let in_series = plan.series().map_or(0.0, |series| series.matrix(series.fullest()).total().0);
            plan.traffic.total().0.max(in_series) * plan.load * (1.0 + pooled_model(&plan).ack_ratio())
        };
        let most = most(self.plan.grown(month)).max(most(self.plan.clone())) / self.limits[0].min(self.limits[1]);
        self.catalogues.iter().map(|catalogue| catalogue.ladder(most)).collect()
    }

    /// Today's plan, where some traffic shrinks and today may be worse than `month`.
    pub(super) fn today_if_worse(&self, month: u32) -> Option<Plan> {
        (month > 0 && self.plan.slowest_growth() < 0.0).then(|| self.plan.clone())
    }

    pub(super) fn with_sizes(&self, sizes: &[LinkSize]) -> Plan {
        let sized = |((id, link), size): ((&LinkId, &Link), &LinkSize)| (*id, size.put_into(link.clone()));
        Plan { links: Arc::new(self.plan.links.iter().zip(sizes).map(sized).collect()), ..self.plan.clone() }
    }

    /// The same links, which may get only the lines of `sizes`.
    pub(super) fn on_the_way_to(&self, sizes: &[LinkSize]) -> Self {
        let catalogues = self.catalogues.iter().zip(sizes).map(|(catalogue, size)| catalogue.on_the_way_to(size));
        Self { catalogues: catalogues.collect(), ..self.clone() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Outlay {
    /// The sum of need over capacity, for the links that stay too small. It is coarse, so that rounding decides nothing.
    pub(super) excess: f32,
    pub(super) price: f64,
}

impl Outlay {
    /// By more than rounding.
    pub(super) fn is_under(self, other: Self) -> bool {
        Self { price: self.price * (1.0 + 1e-9), ..self } < other
    }
}
