//! The stages that search: optimal routing, proposals, the locus, the optimal curve, upgrades, the comparison of tariffs
//! and the frontier of designs, in that order.

use super::memo::{Memo, RoutingInputs, Same};
use super::quick::Headline;
use super::results::{Optimum, Post};
use crate::analysis::{Figures, OptimalCurve, Performance, Proposals, Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop, check};
use crate::design::{Exponents, Frontier, Locus, NoLocus, Upgrades};
use crate::plan::{Link, LinkId, Pair, Plan, Policy, Survive, Targets, Tariff, TariffId};
use crate::routing::{KeptRoutes, Network};
use crate::units::Km;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// An optimization that is nearly done may finish although the plan has moved on, so that a drag shows answers.
const GRACE: Duration = Duration::from_millis(40);
/// From this many demands on, rough answers are published on the way to the exact one.
const LARGE: usize = 150_000;

pub(super) struct Job {
    pub(super) plan: Plan,
    pub(super) network: Arc<Network>,
    /// Missing if the plan's policy is a search.
    pub(super) figures: Option<Arc<Figures>>,
    pub(super) started: Instant,
}

type Prices = (Arc<BTreeMap<TariffId, Tariff>>, Option<TariffId>, Arc<BTreeMap<LinkId, Link>>, Vec<Option<Km>>);
type ProposalInputs = (Same<Performance>, Arc<BTreeSet<Pair>>, Option<f64>);
type PricedInputs = (Same<Performance>, Prices, Targets);
type LocusOutput = Arc<Result<Locus, NoLocus>>;

#[derive(Default)]
pub(super) struct Deep {
    in_force: Search,
    best: Search,
    unpinned: Search,
    headline: Headline,
    proposals: Memo<ProposalInputs, Arc<Proposals>>,
    locus: Memo<PricedInputs, LocusOutput>,
    upgrades: Memo<PricedInputs, Arc<Upgrades>>,
    exponents: Memo<PricedInputs, Option<Arc<Exponents>>>,
    frontier: Memo<(PricedInputs, bool, Survive), Arc<Frontier>>,
    optimal_curve: Memo<RoutingInputs, Option<Arc<OptimalCurve>>>,
}

/// One optimization that is kept warm.
#[derive(Default)]
struct Search {
    router: Router,
    memo: Memo<RoutingInputs, Arc<Performance>>,
}

impl Search {
    /// Calls `publish` with each rough answer and with the last.
    fn run(
        &mut self,
        job: &Job,
        choice: RoutingChoice,
        stop: Stop,
        mut publish: impl FnMut(&Arc<Performance>),
    ) -> Result<Arc<Performance>, Cancelled> {
        let Job { plan, network, .. } = job;
        let last = self.memo.get(RoutingInputs::of(plan, network, choice), || {
            let mut route = |gap| self.router.route(plan, network, RoutingChoice { gap, ..choice }, stop).map(Arc::new);
            if plan.traffic.len() < LARGE {
                return route(choice.gap);
            }
            if choice.policy == Policy::Optimal {
                publish(&route(1e-2)?);
            }
            route(1e-4)
        })?;
        publish(&last);
        Ok(last)
    }
}

impl Deep {
    pub(super) fn run(&mut self, post: &Post, job: Job) {
        // Being cancelled is no failure: a newer snapshot is waiting.
        _ = self.stages(post, &job);
    }

    fn stages(&mut self, post: &Post, job: &Job) -> Result<(), Cancelled> {
        let (plan, begun) = (&job.plan, Instant::now());
        let stop = || post.is_superseded();
        let stop_soon = || stop() && begun.elapsed() > GRACE;
        let optimal = RoutingChoice::instead(plan, Policy::Optimal);

        let mut figures = job.figures.clone();
        if figures.is_none() {
            let search = if plan.policy == Policy::Optimal { &mut self.best } else { &mut self.in_force };
            search.run(job, RoutingChoice::in_force(plan), &stop_soon, |performance| {
                figures = self.headline.publish(post, plan, performance, job.started).ok();
            })?;
        }
        let figures = figures.ok_or(Cancelled)?;

        let has_pins = plan.routes.values().any(|route| route.pinned);
        let publish = |best: &Arc<Performance>, unpinned| {
            post.publish(|results| &mut results.optimum, Some(Arc::new(Optimum { best: Arc::clone(best), unpinned })));
        };
        let best = self.best.run(job, optimal, &stop_soon, |best| {
            if !has_pins {
                publish(best, None)
            }
        })?;
        if has_pins {
            let free = RoutingChoice { kept_routes: KeptRoutes::Nothing, ..optimal };
            self.unpinned.run(job, free, &stop_soon, |unpinned| publish(&best, Some(Arc::clone(unpinned))))?;
        }

        check(&stop)?;
        let performance = &figures.performance;
        let inputs = (Same::of(performance), Arc::clone(&plan.rejected), plan.targets.utilization);
        let propose = || {
            if plan.policy.optimizes() {
                Ok(Arc::default())
            } else {
                Proposals::of(plan, performance, &stop).map(Arc::new)
            }
        };
        post.publish(|results| &mut results.proposals, Some(self.proposals.get(inputs, propose)?));

        let priced = || {
            let lengths = plan.links.values().map(|link| plan.length(link)).collect();
            (
                Same::of(performance),
                (Arc::clone(&plan.tariffs), plan.tariff, Arc::clone(&plan.links), lengths),
                plan.targets,
            )
        };
        let locus = self.locus.get(priced(), || Locus::of(plan, &figures, &stop).map(Arc::new))?;
        post.publish(|results| &mut results.locus, Some(Arc::clone(&locus)));

        // The curve is drawn against throughput, so it stands while the load is dragged.
        let inputs = RoutingInputs::of(plan, &job.network, RoutingChoice { load: 1.0, ..optimal });
        let so_far = |curve: &OptimalCurve| {
            // On a small plan a growing curve would only flicker.
            if begun.elapsed() > Duration::from_millis(500) {
                post.publish(|results| &mut results.optimal_curve, Some(Arc::new(curve.clone())));
            }
        };
        let curve = || Ok(OptimalCurve::of(plan, &job.network, &stop, &so_far)?.map(Arc::new));
        post.publish(|results| &mut results.optimal_curve, self.optimal_curve.get(inputs, curve)?);

        let upgrades = self.upgrades.get(priced(), || Upgrades::of(plan, performance, &stop).map(Arc::new))?;
        post.publish(|results| &mut results.upgrades, Some(upgrades));
        let exponents = self.exponents.get(priced(), || Ok(Exponents::of(plan, &figures, &stop)?.map(Arc::new)))?;
        post.publish(|results| &mut results.exponents, exponents);
        post.update(|results| results.finished = post.revision);

        let so_far =
            |frontier: &Frontier| post.publish(|results| &mut results.frontier, Some(Arc::new(frontier.clone())));
        let frontier = || {
            locus.as_ref().as_ref().map_or(Ok(Frontier::default()), |it| Frontier::of(plan, it.target, &stop, &so_far))
        };
        let frontier = self
            .frontier
            .get((priced(), plan.design_spec.all_pairs, plan.design_spec.survive), || frontier().map(Arc::new))?;
        post.publish(|results| &mut results.frontier, Some(frontier));
        Ok(())
    }
}
