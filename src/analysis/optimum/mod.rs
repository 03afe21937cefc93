//! The best routing in the plan's own model, and what may be claimed for it.
//!
//! The optimizer minimizes a convex sum over channels. Where that sum is the plan's delay, its bound is a proof. With
//! acknowledgements, switches, unlike classes or bursts it is not. Its answer is then only a start: the best of that
//! and the plain routings goes on by `descent` in the full model, and the result is called the best found.

mod descent;
mod queues;
mod spreading;

use super::channel::objective_with_switches;
use super::packets::PacketFlow;
use super::standing::Standing;
use super::stations::Stations;
use super::streams::PacketStreams;
use super::{Performance, Router, RoutingChoice, Trust, objective};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Arrivals, Class, Model, Plan, Policy, Queueing};
use crate::routing::{
    Demands, KeptRoutes, Network, Optimizer, Problem, Routes, SolveStatus, ecmp, shortest, single_paths,
};
use std::sync::Arc;

/// Within this proven gap no plain routing can be better by enough to show, so none is tried.
const NEGLIGIBLE_GAP: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Splitting {
    Free,
    Never,
}

/// Works out how routes for one set of demands perform.
#[derive(Clone, Copy)]
pub(super) struct Assessor<'a> {
    pub(super) plan: &'a Plan,
    pub(super) network: &'a Arc<Network>,
    pub(super) demands: &'a Demands,
    /// With the packet lengths of all classes together.
    pub(super) model: Model,
    pub(super) choice: RoutingChoice,
}

impl Plan {
    /// Whether all demands have packets of the same lengths, so that a channel's bits tell its packets.
    fn has_like_packets(&self) -> bool {
        let packets = |mix| PacketFlow::of_mix(&self.classes, mix, &self.model);
        let usual = packets(&self.classes.usual);
        self.classes.own.values().all(|mix| packets(mix) == usual)
    }

    /// Whether the optimizer's utilizations are the true ones. Acknowledgements answer packets, not bits.
    pub(crate) fn has_provable_peak(&self) -> bool {
        self.model.acknowledgements.is_none() || self.has_like_packets()
    }

    /// Whether the optimizer's objective is the true delay.
    pub(crate) fn has_provable_delay(&self) -> bool {
        let is_mm1 = |(_, class): (_, &Class)| {
            class.arrivals == Arrivals::Variability(1.0) && class.lengths.is_empty() && self.model.lengths.scv() == 1.0
        };
        let has_poisson_arrivals = match self.model.queueing {
            Queueing::Poisson => true,
            Queueing::Qna => self.classes.all().all(is_mm1),
            Queueing::Dispersion => false,
        };
        has_poisson_arrivals
            && self.model.acknowledgements.is_none()
            && self.switches.is_empty()
            && self.has_like_packets()
    }
}

impl Performance {
    /// The same routes in a plan that differs from this one's only in its capacities.
    pub(crate) fn with_capacities_of(&self, plan: &Plan) -> Self {
        let network = &Arc::new(Network::of(plan));
        let demands = &Demands::of(plan, network, self.choice.load, self.choice.kept_routes);
        Assessor { plan, network, demands, model: self.model, choice: self.choice }.assess(self.routes.clone())
    }
}

impl Assessor<'_> {
    /// It claims nothing for them.
    pub(super) fn assess(&self, routes: Routes) -> Performance {
        let Self { plan, network, demands, model, choice } = *self;
        let stations = (!plan.is_separable())
            .then(|| Stations::new(plan, network, PacketStreams::of(plan, network, demands, &routes, choice.load)));
        Performance::new(Arc::clone(network), model, demands, routes, stations, choice)
    }

    fn standing(&self, performance: &Performance) -> Standing {
        Standing::of(performance, self.plan.targets.utilization)
    }

    pub(super) fn lowest_peak(&self, optimizer: &mut Optimizer, stop: Stop) -> Result<Performance, Cancelled> {
        let objective = objective(self.network, &self.model, self.plan.targets.utilization);
        let problem = Problem { network: self.network, demands: self.demands, objective: &objective };
        let solution = optimizer.lowest_peak(problem, self.choice.gap, stop)?;
        let mut best = self.assess(solution.routes);
        if !self.plan.has_provable_peak() {
            let rivals = self.plain_routings(Splitting::Free);
            best = rivals.into_iter().fold(best, |best, rival| if rival.peak() < best.peak() { rival } else { best });
        }
        Ok(self.with_trust(best, solution.status))
    }

    pub(super) fn least_delay(
        &self,
        optimizer: &mut Optimizer,
        splitting: Splitting,
        stop: Stop,
    ) -> Result<Performance, Cancelled> {
        let is_provable = self.plan.has_provable_delay();
        if !is_provable {
            // Where a descent ends depends on where it starts, and the answer must not depend on earlier edits.
            *optimizer = Optimizer::default();
        }
        let objective = objective_with_switches(self.plan, self.network, &self.model);
        let problem = Problem { network: self.network, demands: self.demands, objective: &objective };
        let solution = optimizer.least_delay(problem, self.choice.gap, stop)?;
        let routes = match splitting {
            Splitting::Free => solution.routes,
            Splitting::Never => single_paths(problem, &solution.routes, stop)?,
        };
        let mut best = self.with_trust(self.assess(routes), solution.status);
        let is_settled = match best.trust {
            Trust::Gap(gap) => gap <= NEGLIGIBLE_GAP,
            // The lowest peak may still overload a switch that another routing spares.
            Trust::Peak { gap, .. } => gap <= NEGLIGIBLE_GAP && (best.is_stable() || best.peak() >= 1.0),
            Trust::Rule | Trust::BestFound | Trust::OverCap => best.delay.is_none(),
        };
        if is_settled {
            return Ok(best);
        }
        let mut rivals = self.plain_routings(splitting);
        if !is_provable && splitting == Splitting::Free {
            rivals.extend(self.own_search(stop)?);
        }
        for rival in rivals {
            if self.standing(&rival) > self.standing(&best) {
                best = rival;
            }
        }
        if !is_provable {
            let cap = self.plan.targets.utilization;
            best = descent::descend(self, best, cap, splitting, stop)?;
            if cap.is_some() && !best.is_stable() {
                // A cap that cannot be kept must not stand in the way of stable switches.
                best = descent::descend(self, best, None, splitting, stop)?;
            }
            if splitting == Splitting::Free {
                best = spreading::spread(self, best, stop)?;
            }
        }
        Ok(self.with_trust(best, solution.status))
    }

    /// By link weights, without and with the plan's accepted routes and tunnels. All keep the routes that bind the search.
    fn plain_routings(&self, splitting: Splitting) -> Vec<Performance> {
        let Self { plan, network, demands, choice, .. } = *self;
        let accepted = || plan.routes.values().filter(|route| !route.pinned);
        let are_accepted_allowed = splitting == Splitting::Free || accepted().all(|route| route.paths.len() == 1);
        let has_own = accepted().count() > 0 || !plan.tunnels.is_empty();
        let with_accepted = (choice.kept_routes == KeptRoutes::Pinned && are_accepted_allowed && has_own)
            .then(|| Demands::of(plan, network, choice.load, KeptRoutes::All));
        let mut routings = Vec::new();
        for demands in [demands].into_iter().chain(&with_accepted) {
            routings.push(self.assess(shortest(network, demands)));
            if splitting == Splitting::Free {
                routings.push(self.assess(ecmp(network, demands)));
            }
        }
        routings
    }

    /// The plan's own routing, if that is another search.
    fn own_search(&self, stop: Stop) -> Result<Option<Performance>, Cancelled> {
        match self.plan.policy {
            Policy::Shortest | Policy::Ecmp | Policy::Optimal => Ok(None),
            policy @ (Policy::SinglePath | Policy::LowestPeak) => {
                let choice = RoutingChoice { policy, ..self.choice };
                Ok(Some(self.assess(Router::default().route(self.plan, self.network, choice, stop)?.routes)))
            }
        }
    }

    /// Holds the performance against the optimizer's bound, where that is one for the plan's own model.
    fn with_trust(&self, mut performance: Performance, status: SolveStatus) -> Performance {
        let gap = |value: f64, bound: f64| if value > 0.0 { (1.0 - bound / value).max(0.0) } else { 0.0 };
        let is_over_cap = performance.misses_utilization(self.plan.targets);
        performance.trust = match status {
            SolveStatus::LowestPeak { bound } if self.plan.has_provable_peak() => {
                Trust::Peak { bound, gap: gap(performance.peak(), bound) }
            }
            _ if is_over_cap => Trust::OverCap,
            SolveStatus::LeastDelay { bound } if self.plan.has_provable_delay() && performance.is_stable() => {
                Trust::Gap(gap(performance.mean_delay().unwrap_or_default().0 * performance.carried.0, bound))
            }
            SolveStatus::LeastDelay { .. } | SolveStatus::LowestPeak { .. } => Trust::BestFound,
        };
        performance
    }
}
