//! Which routing of a plan is asked for.

use crate::plan::{Plan, Policy};
use crate::routing::KeptRoutes;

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
    /// A sweep optimizes once for each failure, so it stops at a gap that no displayed digit shows.
    pub(crate) const SWEEP_GAP: f64 = 1e-4;

    /// The plan's policy with its accepted and pinned routes.
    pub(crate) fn in_force(plan: &Plan) -> Self {
        let kept_routes = if plan.policy.optimizes() { KeptRoutes::Pinned } else { KeptRoutes::All };
        Self { kept_routes, ..Self::instead(plan, plan.policy) }
    }

    /// The routing in force, for a study that solves it many times.
    pub(crate) fn for_sweeps(plan: &Plan) -> Self {
        Self { gap: Self::SWEEP_GAP, ..Self::in_force(plan) }
    }

    /// Another policy. Pinned routes bind one that optimizes; a rule is shown pure.
    pub(crate) fn instead(plan: &Plan, policy: Policy) -> Self {
        let kept_routes = if policy.optimizes() { KeptRoutes::Pinned } else { KeptRoutes::Nothing };
        Self { policy, kept_routes, load: plan.load, gap: Self::DEFAULT_GAP }
    }
}
