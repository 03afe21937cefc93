//! Every single failure of one kind, one at a time.
//!
//! Where routing follows link weights, each case repairs the intact flows, which is far quicker than routing anew.
//! Otherwise the plan is routed without the failed part, and the optimizer starts from the intact flows.

use super::{Performance, Router, RoutingChoice, objective};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Failure, LinkId, Plan, Policy};
use crate::routing::{Channel, Demands, Minimized, Network, NextHops, Reoptimizer, Repaired, Repairer};
use crate::threads::Pool;
use crate::units::{BitRate, Seconds};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Cases are gathered so many at a time, because each one's utilizations take as much room as the network.
const CASES_AT_A_TIME: usize = 256;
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
    /// Where the optimizer gave up on it, if it did.
    unreached_gap: Option<f64>,
}

impl Case {
    pub(crate) fn overloads(&self) -> bool {
        self.peak >= 1.0
    }

    /// Whether some traffic has no path.
    pub(crate) fn cuts_off(&self) -> bool {
        self.unrouted.0 > 0.0
    }
}

#[derive(Debug)]
pub(crate) struct Sweep {
    pub(crate) network: Arc<Network>,
    pub(crate) policy: Policy,
    /// The highest peak first, and of equal peaks the one that cuts off most.
    pub(crate) cases: Vec<Case>,
    /// By channel. `None` if there are no cases.
    worst: Vec<Option<WorstCase>>,
}

/// A channel's highest utilization, and the place of the case that causes it.
#[derive(Clone, Copy, Debug)]
struct WorstCase {
    utilization: f64,
    case: usize,
}

/// What all cases of a sweep share.
struct Sweeper<'a> {
    plan: &'a Plan,
    network: &'a Arc<Network>,
    demands: &'a Demands,
    choice: RoutingChoice,
    /// `None` if each case must be routed anew.
    repairer: Option<Repairer<'a>>,
    /// The same under optimal routing.
    reoptimizer: Option<Reoptimizer<'a>>,
    /// For the cases that those leave.
    intact: Router,
    /// The traffic that has no path even without a failure.
    unrouted: BitRate,
    stop: Stop<'a>,
}

/// A case with the utilization of every channel.
struct MeasuredCase {
    case: Case,
    utilizations: Vec<f64>,
}

impl RoutingChoice {
    /// The routing after a failure, as the plan's outlook has it.
    pub(crate) fn after_failure(self, plan: &Plan) -> Self {
        if plan.outlook.reoptimize { Self { gap: self.gap, ..Self::instead(plan, Policy::Optimal) } } else { self }
    }
}

impl Sweeper<'_> {
    fn measure(&self, failure: &Failure) -> Result<MeasuredCase, Cancelled> {
        check(self.stop)?;
        if let Some(repaired) = self.repair(failure)? {
            let unrouted = self.unrouted + BitRate(repaired.cut_off);
            return Ok(self.case(failure, &self.performance_of(repaired), unrouted));
        }
        let performance = self.intact.for_a_failure().route_plan(&self.plan.after(failure), self.choice, self.stop)?;
        Ok(self.case(failure, &performance, performance.unrouted_total()))
    }

    fn repair(&self, failure: &Failure) -> Result<Option<Repaired>, Cancelled> {
        let lost = self.plan.links_lost_to(failure);
        match &self.reoptimizer {
            Some(reoptimizer) => reoptimizer.after(&lost, self.stop),
            None => Ok(self.repairer.as_ref().and_then(|repairer| repairer.after(&lost))),
        }
    }

    fn performance_of(&self, repaired: Repaired) -> Performance {
        let Repaired { flow, cut_off } = repaired;
        // If all is cut off, the difference would be rounding error.
        let carried = if flow.iter().any(|flow| *flow > 0.0) { self.demands.carried - cut_off } else { 0.0 };
        Performance::of_flow(self.network, self.plan.model, flow, carried, self.choice)
    }

    fn case(&self, failure: &Failure, performance: &Performance, unrouted: BitRate) -> MeasuredCase {
        let case = Case {
            failure: failure.clone(),
            peak: performance.peak(),
            bottleneck: performance.bottleneck,
            delay: performance.mean_delay(),
            unrouted,
            within_target: performance.scale_within_delay_target(self.plan),
            unreached_gap: performance.unreached_gap(),
        };
        let utilizations = self.network.graph.channels().map(|channel| performance.utilization(channel)).collect();
        MeasuredCase { case, utilizations }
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
        Self::of_these(plan, &plan.failures(plan.outlook.failing), choice, stop, progress)
    }

    pub(crate) fn of_these(
        plan: &Plan,
        failures: &[Failure],
        choice: RoutingChoice,
        stop: Stop,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, Cancelled> {
        let network = Arc::new(Network::of(plan));
        let demands = Demands::of(plan, &network, choice.load, choice.kept_routes);
        // A repair gives flows without paths, which is enough only for a separable plan.
        let repairer = match NextHops::of(choice.policy) {
            Some(next_hops) if plan.is_separable() && !failures.is_empty() => {
                POOL.run(|| Repairer::new(&network, &demands, next_hops, stop))?
            }
            _ => None,
        };
        let unrouted = demands.unrouted.iter().map(|(_, rate)| *rate).sum();
        let objective = objective(&network, &plan.model, plan.targets.utilization);
        let minimized = match choice.policy {
            Policy::Optimal => Some(Minimized::Delay),
            Policy::LowestPeak => Some(Minimized::Peak),
            Policy::Shortest | Policy::Ecmp | Policy::SinglePath => None,
        };
        // Elsewhere the optimizer's answer is only a start, which the full model has to judge.
        let is_proven = plan.is_separable() && plan.has_provable_delay() && !failures.is_empty();
        let reoptimizer = match minimized.filter(|_| is_proven) {
            Some(minimized) => Reoptimizer::new(&network, &demands, &objective, minimized, choice.gap, stop)?,
            None => None,
        };
        let is_all_covered = failures.is_empty() || (reoptimizer.is_some() && demands.fixed.is_empty());
        let intact =
            if is_all_covered { Router::default() } else { Router::before_failures(plan, &network, choice, stop)? };
        let sweeper = Sweeper {
            plan,
            network: &network,
            demands: &demands,
            choice,
            repairer,
            reoptimizer,
            intact,
            unrouted,
            stop,
        };

        let done = AtomicUsize::new(0);
        let measure = |failure: &Failure| {
            let measured = sweeper.measure(failure);
            let count = done.fetch_add(1, Ordering::Relaxed) + 1;
            progress(count as f64 / failures.len() as f64);
            measured
        };
        let mut sweep = Self {
            network: Arc::clone(&network),
            policy: choice.policy,
            cases: Vec::new(),
            worst: vec![None; network.graph.channel_count()],
        };
        for part in failures.chunks(CASES_AT_A_TIME) {
            for measured in POOL.map(part, measure) {
                sweep.add(measured?);
            }
        }
        sweep.rank();
        Ok(sweep)
    }

    fn add(&mut self, measured: MeasuredCase) {
        for (worst, utilization) in self.worst.iter_mut().zip(measured.utilizations) {
            // Of cases that differ only by rounding, the first stays.
            if worst.is_none_or(|known| utilization > known.utilization * (1.0 + 1e-9)) {
                *worst = Some(WorstCase { utilization, case: self.cases.len() });
            }
        }
        self.cases.push(measured.case);
    }

    fn rank(&mut self) {
        let mut ranked: Vec<(usize, Case)> = self.cases.drain(..).enumerate().collect();
        // Peaks that differ only by rounding are equal.
        ranked.sort_by(|(_, a), (_, b)| {
            (b.peak as f32).total_cmp(&(a.peak as f32)).then(b.unrouted.0.total_cmp(&a.unrouted.0))
        });
        let mut new_place = vec![0; ranked.len()];
        for (old_place, case) in ranked {
            new_place[old_place] = self.cases.len();
            self.cases.push(case);
        }
        for worst in self.worst.iter_mut().flatten() {
            worst.case = new_place[worst.case];
        }
    }

    /// A channel's highest utilization over all cases, and the case.
    pub(crate) fn worst(&self, channel: Channel) -> Option<(f64, &Case)> {
        self.worst[channel].map(|worst| (worst.utilization, &self.cases[worst.case]))
    }

    /// The same for the busier direction of a link.
    pub(crate) fn worst_of_link(&self, link: LinkId) -> Option<(f64, &Case)> {
        (0..2).filter_map(|side| self.worst(self.network.channel(link, side)?)).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// "Of 19 failures, 3 overload a link and 2 cut off traffic."
    pub(crate) fn verdict(&self) -> String {
        let overload = self.cases.iter().filter(|case| case.overloads()).count();
        let cut = self.cases.iter().filter(|case| case.cuts_off()).count();
        let all = crate::units::plural(self.cases.len(), "failure");
        let verb = |count: usize, verb: &str| match count {
            0 => format!("none {verb}s"),
            1 => format!("1 {verb}s"),
            _ => format!("{} {verb}", crate::units::count(count)),
        };
        let verdict = format!("Of {all}, {} a link and {} off traffic.", verb(overload, "overload"), verb(cut, "cut"));
        [verdict].into_iter().chain(self.caveat()).collect::<Vec<_>>().join(" ")
    }

    /// If the optimizer gave up on some cases.
    pub(crate) fn caveat(&self) -> Option<String> {
        let gaps = || self.cases.iter().filter_map(|case| case.unreached_gap);
        let widest = gaps().reduce(f64::max)?;
        Some(format!(
            "In {} the optimizer stopped making progress, at a gap of up to {widest:.1e}.",
            crate::units::plural(gaps().count(), "case")
        ))
    }
}
