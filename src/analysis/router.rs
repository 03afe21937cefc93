//! Routes a plan by any policy.

use super::{Performance, Trust, objective, pooled_model};
use super::{stations::Stations, streams::PacketStreams};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Plan, Policy};
use crate::routing::{DemandCache, KeptRoutes, Network, Optimizer, Problem, SolveStatus, ecmp, shortest, single_paths};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoutingChoice {
    pub(crate) policy: Policy,
    pub(crate) kept_routes: KeptRoutes,
    /// Multiplies the plan's traffic matrix.
    pub(crate) load: f64,
    /// Where an optimizing policy may stop.
    pub(crate) gap: f64,
}

impl RoutingChoice {
    pub(crate) const DEFAULT_GAP: f64 = 1e-6;

    /// The plan's policy with its accepted and pinned routes.
    pub(crate) fn in_force(plan: &Plan) -> Self {
        let kept_routes = if plan.policy.optimizes() { KeptRoutes::Pinned } else { KeptRoutes::All };
        Self { kept_routes, ..Self::instead(plan, plan.policy) }
    }

    /// Another policy. Pinned routes bind one that optimizes; a rule is shown pure.
    pub(crate) fn instead(plan: &Plan, policy: Policy) -> Self {
        let kept_routes = if policy.optimizes() { KeptRoutes::Pinned } else { KeptRoutes::Nothing };
        Self { policy, kept_routes, load: plan.load, gap: Self::DEFAULT_GAP }
    }
}

/// Starts each optimization from the last one's flows.
#[derive(Default)]
pub(crate) struct Router {
    demands: DemandCache,
    optimizer: Optimizer,
}

impl Router {
    /// `network` must be that of `plan`.
    pub(crate) fn route(
        &mut self,
        plan: &Plan,
        network: &Arc<Network>,
        choice: RoutingChoice,
        stop: Stop,
    ) -> Result<Performance, Cancelled> {
        let demands = self.demands.get(plan, network, choice.load, choice.kept_routes);
        let model = pooled_model(plan);
        let objective = objective(network, &model, plan.targets.utilization);
        let problem = Problem { network, demands, objective: &objective };
        let optimizer = &mut self.optimizer;
        let (routes, status) = match choice.policy {
            Policy::Shortest => (shortest(network, demands), None),
            Policy::Ecmp => (ecmp(network, demands), None),
            Policy::Optimal => {
                let solution = optimizer.least_delay(problem, choice.gap, stop)?;
                (solution.routes, Some(solution.status))
            }
            Policy::SinglePath => {
                let split = optimizer.least_delay(problem, choice.gap, stop)?;
                (single_paths(problem, &split.routes, stop)?, Some(split.status))
            }
            Policy::LowestPeak => {
                let solution = optimizer.lowest_peak(problem, choice.gap, stop)?;
                (solution.routes, Some(solution.status))
            }
        };
        let trust = status.map_or(Trust::Rule, |status| proven(problem, &routes.flow, status));
        let stations = (!plan.is_separable())
            .then(|| Stations::new(plan, network, PacketStreams::of(plan, network, demands, &routes, choice.load)));
        Ok(Performance::new(Arc::clone(network), model, demands, routes, stations, choice, trust))
    }

    /// For callers that have no network of the plan at hand.
    pub(crate) fn route_plan(
        &mut self,
        plan: &Plan,
        choice: RoutingChoice,
        stop: Stop,
    ) -> Result<Performance, Cancelled> {
        self.route(plan, &Arc::new(Network::of(plan)), choice, stop)
    }

    /// For callers that never cancel.
    pub(crate) fn route_to_the_end(&mut self, plan: &Plan, choice: RoutingChoice) -> Performance {
        loop {
            if let Ok(performance) = self.route_plan(plan, choice, &|| false) {
                return performance;
            }
        }
    }
}

/// How near `flow` comes to the bound that the optimizer proved.
fn proven(problem: Problem, flow: &[f64], status: SolveStatus) -> Trust {
    let Problem { network, demands, objective } = problem;
    let gap = |value: f64, bound: f64| if value > 0.0 { (1.0 - bound / value).max(0.0) } else { 0.0 };
    match status {
        SolveStatus::LeastDelay { bound } => Trust::Gap(gap(objective.value(network, flow, demands.carried), bound)),
        SolveStatus::LowestPeak { bound } => Trust::Peak { bound, gap: gap(objective.peak(network, flow), bound) },
    }
}
