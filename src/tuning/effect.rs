//! What some changes do and what they cost, worked out by routing afresh.

use crate::analysis::{Performance, Router, RoutingChoice, Sweep, objective};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Failure, Pair, Plan};
use crate::routing::{Node, Objective};
use crate::units::Seconds;
use std::sync::Arc;

/// Each pair of figures is before and after.
#[derive(Clone, Debug)]
pub(crate) struct Effect {
    pub(crate) performances: [Arc<Performance>; 2],
    /// The demand whose delay without queueing grows by the greatest share, if any grows.
    pub(crate) most_delayed: Option<(Pair, [Seconds; 2])>,
    /// `None` until the failures have been swept, or if nothing can fail.
    pub(crate) worst_failures: Option<[(Failure, f64); 2]>,
}

/// The demands' delays without queueing, under a plan's routing.
pub(super) struct IdleDelays {
    pub(super) performance: Arc<Performance>,
    objective: Objective,
}

impl IdleDelays {
    pub(super) fn of(plan: &Plan) -> Self {
        let performance = Arc::new(Router::default().route_to_the_end(plan, RoutingChoice::in_force(plan)));
        Self { objective: objective(&performance.network, &performance.model, None), performance }
    }

    /// By source. It means nothing where there is no demand.
    pub(super) fn towards(&self, to: Node) -> Vec<f64> {
        let Performance { network, routes, .. } = &*self.performance;
        let means = routes.mean_lengths(network, to, |channel| self.objective.per_bit[channel]);
        means.into_iter().map(|mean| mean + self.objective.constant).collect()
    }
}

impl Effect {
    /// The plans may differ only in their weights and tunnels. Calls `so_far` before it sweeps the failures.
    pub(crate) fn between(plans: [&Plan; 2], stop: Stop, so_far: &dyn Fn(&Self)) -> Result<Self, Cancelled> {
        let delays = plans.map(IdleDelays::of);
        check(stop)?;
        let most_delayed = most_delayed(plans[0], &delays);
        let mut effect = Self { performances: delays.map(|each| each.performance), most_delayed, worst_failures: None };
        so_far(&effect);
        let worst = |plan: &Plan| {
            let sweep = Sweep::of(plan, RoutingChoice::in_force(plan), stop, &|_| ())?;
            Ok(sweep.cases.into_iter().next().map(|case| (case.failure, case.peak)))
        };
        effect.worst_failures = worst(plans[0])?.zip(worst(plans[1])?).map(<[_; 2]>::from);
        Ok(effect)
    }
}

fn most_delayed(plan: &Plan, delays: &[IdleDelays; 2]) -> Option<(Pair, [Seconds; 2])> {
    let network = &delays[0].performance.network;
    let mut most = None;
    // Less than this is rounding.
    let mut greatest_ratio = 1.0 + 1e-9;
    for to in network.graph.nodes() {
        let [before, after] = delays.each_ref().map(|delays| delays.towards(to));
        for from in network.graph.nodes() {
            let pair = network.pair(from, to);
            if after[from] > greatest_ratio * before[from] && plan.traffic.get(pair).0 > 0.0 {
                greatest_ratio = after[from] / before[from];
                most = Some((pair, [Seconds(before[from]), Seconds(after[from])]));
            }
        }
    }
    most
}
