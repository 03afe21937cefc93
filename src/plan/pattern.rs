//! Traffic for a network that has none measured.

use super::{Pair, Plan, Site, SiteId, Traffic};
use crate::units::BitRate;
use std::collections::BTreeMap;

/// A way to spread a total over all pairs of sites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    Uniform,
    /// In proportion to the product of the two sites' populations or, unless all have one, of their links' capacities.
    Gravity,
}

impl Pattern {
    pub(crate) fn generate(self, plan: &Plan, total: BitRate) -> Traffic {
        let masses = match self {
            Self::Uniform => equal_masses(plan, 1.0),
            Self::Gravity => gravity_masses(plan),
        };
        // Gone through twice and not kept, since there may be millions.
        let products = || {
            masses.iter().flat_map(|(&from, a)| {
                masses.iter().filter(move |(to, _)| **to != from).map(move |(&to, b)| (Pair { from, to }, a * b))
            })
        };
        let sum: f64 = products().map(|(_, product)| product).sum();
        Traffic::from_demands(products().map(|(pair, product)| (pair, BitRate(total.0 * product / sum))))
    }
}

fn equal_masses(plan: &Plan, mass: f64) -> BTreeMap<SiteId, f64> {
    senders(plan).map(|(&id, _)| (id, mass)).collect()
}

/// A shared LAN only joins routers.
fn senders(plan: &Plan) -> impl Iterator<Item = (&SiteId, &Site)> {
    plan.sites.iter().filter(|(_, site)| !site.is_shared_lan)
}

fn gravity_masses(plan: &Plan) -> BTreeMap<SiteId, f64> {
    let populations: Option<_> = senders(plan).map(|(&id, site)| Some((id, site.population?))).collect();
    if let Some(populations) = populations {
        return populations;
    }
    if plan.links.is_empty() {
        return equal_masses(plan, 1.0);
    }
    let mut masses = equal_masses(plan, 0.0);
    for link in plan.links.values() {
        for end in link.ends {
            masses.entry(end).and_modify(|mass| *mass += link.capacity().0);
        }
    }
    masses
}
