//! The paths between two sites: now, the way back, and after each failure on them.

use super::{Performance, Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Edit, Failure, LinkId, Pair, Plan, RoutePath};
use crate::routing::Path;
use crate::units::{BitRate, Seconds};
use std::collections::BTreeSet;

/// A pair without traffic has no paths, so it is given this share of all traffic, which changes no figure.
const PROBE: f64 = 1e-9;
/// Routing is worked out afresh for each case, so an optimizer stops at a gap that no displayed digit shows.
const GAP: f64 = 1e-4;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Occasion {
    Now,
    /// In the other direction.
    Back,
    After(Failure),
}

#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub(crate) path: RoutePath,
    /// The sum of the weights that routers see.
    pub(crate) metric: f64,
    /// `None` is unbounded.
    pub(crate) delay: Option<Seconds>,
}

#[derive(Clone, Debug)]
pub(crate) struct Ways {
    pub(crate) pair: Pair,
    /// The first is for now. An occasion without a way is one on which the sites are cut off.
    pub(crate) list: Vec<(Occasion, Vec<Way>)>,
}

impl Ways {
    /// The failures are of the kind that the plan's outlook sweeps. The way back is left out if it is the same.
    pub(crate) fn between(plan: &Plan, pair: Pair, stop: Stop) -> Result<Self, Cancelled> {
        let probe = BitRate(PROBE * plan.traffic.total().0.max(1.0));
        let idle = [pair, pair.reversed()].into_iter().filter(|pair| plan.traffic.get(*pair).0 == 0.0);
        let plan =
            &plan.edited(Edit::SetDemands(idle.map(|pair| (pair, probe)).collect())).unwrap_or_else(|_| plan.clone());
        let choice = RoutingChoice { gap: GAP, ..RoutingChoice::in_force(plan) };
        let mut router = Router::default();
        let intact = router.route_plan(plan, choice, stop)?;
        let [now, back] = [pair, pair.reversed()].map(|pair| ways_of(&intact, pair));
        let used = links_of(&now);
        let mut list = vec![(Occasion::Now, now)];
        if links_of(&back) != used {
            list.push((Occasion::Back, back));
        }
        let is_on_the_way = |failure: &Failure| {
            let takes_an_end = failure.sites().iter().any(|site| [pair.from, pair.to].contains(site));
            !takes_an_end && used.iter().any(|id| plan.links.get(id).is_some_and(|link| failure.takes_down(*id, link)))
        };
        for failure in plan.failures(plan.outlook.failing).into_iter().filter(is_on_the_way) {
            check(stop)?;
            let after = router.route_plan(&plan.after(&failure), choice.after_failure(plan), stop)?;
            list.push((Occasion::After(failure), ways_of(&after, pair)));
        }
        Ok(Self { pair, list })
    }

    /// Each way with the place of its occasion, and `None` for an occasion that has none.
    pub(crate) fn rows(&self) -> Vec<(usize, Option<&Way>)> {
        let mut rows = Vec::new();
        for (place, (_, ways)) in self.list.iter().enumerate() {
            rows.extend(ways.iter().map(|way| (place, Some(way))));
            rows.extend(ways.is_empty().then_some((place, None)));
        }
        rows
    }

    pub(crate) fn pair_on(&self, occasion: &Occasion) -> Pair {
        if *occasion == Occasion::Back { self.pair.reversed() } else { self.pair }
    }
}

fn ways_of(performance: &Performance, pair: Pair) -> Vec<Way> {
    let way = |path: Path| Way {
        path: path.in_plan(&performance.network),
        metric: path.length(|channel| performance.network.weight[channel]),
        delay: performance.delay_along(&[Path { share: 1.0, ..path }]).and_then(|delay| delay.total()),
    };
    performance.paths(pair).into_iter().map(way).collect()
}

fn links_of(ways: &[Way]) -> BTreeSet<LinkId> {
    ways.iter().flat_map(|way| way.path.links.iter().copied()).collect()
}
