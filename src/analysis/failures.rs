//! Every single failure of one kind, one at a time.

use super::{Performance, Router, RoutingChoice, Trust};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Failure, LinkId, Plan, Policy};
use crate::routing::{Channel, Demands, Network, Repairer, Routes};
use crate::threads::Pool;
use crate::units::{BitRate, Seconds};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// So many failures in a row share one warm optimizer. It is fixed, so that the answer does not depend on the machine.
const SHARE_A_ROUTER: usize = 8;
static POOL: Pool = Pool::new();

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) failure: Failure,
    pub(crate) peak: f64,
    pub(crate) bottleneck: Option<Channel>,
    /// Of the traffic that still has a path.
    pub(crate) delay: Option<Seconds>,
    pub(crate) unrouted: BitRate,
    /// The multiple of the traffic that meets the delay target, if there is one and traffic is left.
    pub(crate) within_target: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct Sweep {
    pub(crate) network: Arc<Network>,
    pub(crate) policy: Policy,
    /// The highest peak first, and of equal peaks the one that cuts off most.
    pub(crate) cases: Vec<Case>,
    /// By channel: its highest utilization, and the case that causes it. `None` if there are no cases.
    worst: Vec<Option<(f64, usize)>>,
}

impl RoutingChoice {
    /// The routing after a failure, as the plan's outlook has it.
    pub(crate) fn after_failure(self, plan: &Plan) -> Self {
        if plan.outlook.reoptimize { Self { gap: self.gap, ..Self::instead(plan, Policy::Optimal) } } else { self }
    }
}

impl Case {
    fn of(failure: &Failure, plan: &Plan, performance: &Performance, unrouted: BitRate) -> Self {
        Self {
            failure: failure.clone(),
            peak: performance.peak(),
            bottleneck: performance.bottleneck,
            delay: performance.mean_delay(),
            unrouted,
            within_target: performance.scale_within_delay_target(plan),
        }
    }
}

impl Sweep {
    /// Calls `progress` with the share that is done.
    pub(crate) fn of(
        plan: &Plan,
        choice: RoutingChoice,
        stop: Stop,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, Cancelled> {
        let (network, failures) = (Arc::new(Network::of(plan)), plan.failures(plan.outlook.failing));
        let demands = Demands::of(plan, &network, choice.load, choice.kept_routes);
        let already: BitRate = demands.unrouted.iter().map(|(_, rate)| *rate).sum();
        let is_rule = plan.is_separable() && !choice.policy.optimizes();
        let repairer = if is_rule {
            POOL.run(|| Repairer::new(&network, &demands, choice.policy == Policy::Ecmp, stop))?
        } else {
            None
        };
        let repaired = |failure: &Failure| {
            let links = plan
                .links
                .iter()
                .enumerate()
                .filter(|(_, (id, link))| failure.takes_down(**id, link) && plan.in_service(link));
            let (flow, cut_off) = repairer.as_ref()?.after(&links.map(|(index, _)| index).collect::<Vec<_>>())?;
            let carried = if flow.iter().any(|flow| *flow > 0.0) { demands.carried - cut_off } else { 0.0 };
            let (left, routes) = (Demands { carried, ..Demands::default() }, (Routes::of_flow(flow), None));
            Some((
                Performance::new(Arc::clone(&network), plan.model, &left, routes, choice, Trust::Rule),
                already + BitRate(cut_off),
            ))
        };
        let done = AtomicUsize::new(0);
        let work = |some: &&[Failure]| {
            let mut router = Router::default();
            let case = |failure: &Failure| {
                check(stop)?;
                let (performance, unrouted) = repaired(failure).map(Ok).unwrap_or_else(|| {
                    let performance = router.route_plan(&plan.after(failure), choice, stop)?;
                    let unrouted = performance.unrouted_total();
                    Ok((performance, unrouted))
                })?;
                let utilizations: Vec<f64> =
                    network.graph.channels().map(|channel| performance.utilization(channel)).collect();
                Ok((Case::of(failure, plan, &performance, unrouted), utilizations))
            };
            let count = |_: &_| progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / failures.len() as f64);
            some.iter().map(case).inspect(count).collect::<Result<Vec<_>, Cancelled>>()
        };
        let mut sweep = Self {
            network: Arc::clone(&network),
            policy: choice.policy,
            cases: Vec::new(),
            worst: vec![None; network.graph.channel_count()],
        };
        // A part at a time, because each case's utilizations take as much room as the network.
        for part in failures.chunks(16 * SHARE_A_ROUTER) {
            for cases in POOL.map(&part.chunks(SHARE_A_ROUTER).collect::<Vec<_>>(), work) {
                cases?.into_iter().for_each(|(case, utilizations)| sweep.add(case, &utilizations));
            }
        }
        sweep.rank();
        Ok(sweep)
    }

    fn add(&mut self, case: Case, utilizations: &[f64]) {
        for (worst, utilization) in self.worst.iter_mut().zip(utilizations) {
            if worst.is_none_or(|(known, _)| *utilization > known * (1.0 + 1e-9)) {
                *worst = Some((*utilization, self.cases.len()));
            }
        }
        self.cases.push(case);
    }

    fn rank(&mut self) {
        let mut ranked: Vec<(usize, Case)> = self.cases.drain(..).enumerate().collect();
        // Peaks that differ only by rounding are equal.
        ranked.sort_by(|(_, a), (_, b)| {
            (b.peak as f32).total_cmp(&(a.peak as f32)).then(b.unrouted.0.total_cmp(&a.unrouted.0))
        });
        let mut place = vec![0; ranked.len()];
        ranked.iter().enumerate().for_each(|(new, (old, _))| place[*old] = new);
        self.worst.iter_mut().flatten().for_each(|(_, case)| *case = place[*case]);
        self.cases = ranked.into_iter().map(|(_, case)| case).collect();
    }

    /// A channel's highest utilization over all cases, and the case.
    pub(crate) fn worst(&self, channel: Channel) -> Option<(f64, &Case)> {
        self.worst[channel].map(|(utilization, case)| (utilization, &self.cases[case]))
    }

    /// The same for the busier direction of a link.
    pub(crate) fn worst_of_link(&self, link: LinkId) -> Option<(f64, &Case)> {
        (0..2).filter_map(|side| self.worst(self.network.channel(link, side)?)).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// "Of 19 failures, 3 overload a link and 2 cut off traffic."
    pub(crate) fn verdict(&self) -> String {
        let overload = self.cases.iter().filter(|case| case.peak >= 1.0).count();
        let cut = self.cases.iter().filter(|case| case.unrouted.0 > 0.0).count();
        let all = crate::units::plural(self.cases.len(), "failure");
        let verb = |count: usize, verb: &str| match count {
            0 => format!("none {verb}s"),
            1 => format!("1 {verb}s"),
            _ => format!("{} {verb}", crate::units::count(count)),
        };
        format!("Of {all}, {} a link and {} off traffic.", verb(overload, "overload"), verb(cut, "cut"))
    }
}
