//! The intact network and each failure, under each matrix, with the last flows that were found for it.
//!
//! Flows stay a routing whatever the capacities. So an occasion whose flows fit needs no search, and the flows of all
//! occasions together always give sizes that hold.

use crate::analysis::{objective, pooled_model};
use crate::buying::loads::{POOL, WorstLoads};
use crate::buying::market::Market;
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Failure, Plan};
use crate::routing::{Channel, Demands, KeptRoutes, Network, NextHops, Objective, Optimizer, Problem, Repairer, ecmp};
use crate::units::Time;
use rayon::prelude::*;

/// A peak within this share of its bound is the lowest.
const UNDECIDED: f64 = 2e-5;
const SPREAD_GAP: f64 = 0.05;
/// A proof that sizes are too small is strong enough once it shows this share of the flows' excess.
const PROVEN_EXCESS: f64 = 0.7;
/// Each occasion keeps its optimizer if all together have at most so many nodes times channels.
const ROOM: usize = 20_000_000;

pub(super) struct Situated {
    pub(super) network: Network,
    pub(super) demands: Demands,
    pub(super) objective: Objective,
    optimizer: Optimizer,
}

pub(super) struct LoadCase {
    /// Its place among the matrices.
    matrix: usize,
    failure: Option<Failure>,
    pub(super) limit: f64,
    /// By channel.
    loads: Vec<f64>,
    /// No sizes on offer carry it.
    pub(super) is_hopeless: bool,
    situated: Option<Situated>,
}

/// The plan with the traffic of one interval, or with its own.
pub(super) struct TimedPlan {
    pub(super) plan: Plan,
    pub(super) time: Option<Time>,
}

pub(super) struct LoadCases<'a> {
    market: &'a Market,
    matrices: Vec<TimedPlan>,
    pub(super) list: Vec<LoadCase>,
    /// Well spread flows of the first matrix, to start from where there is no room to keep each occasion's own.
    spread: Option<Optimizer>,
}

/// No flows were found within the limit.
pub(super) struct Misfit<'a> {
    pub(super) situated: &'a Situated,
    pub(super) limit: f64,
    /// By channel, the prices that show it, or that come nearest. They are empty if pinned routes are the cause.
    pub(super) tolls: Vec<f64>,
    pub(super) loads: &'a [f64],
}

impl Situated {
    fn of(plan: &Plan, failure: Option<&Failure>) -> Self {
        let plan = &failure.map_or_else(|| plan.clone(), |failure| plan.after(failure));
        let network = Network::of(plan);
        Self {
            demands: Demands::of(plan, &network, plan.load, KeptRoutes::Pinned),
            objective: objective(&network, &pooled_model(plan), None),
            optimizer: Optimizer::default(),
            network,
        }
    }

    pub(super) fn loads_of(&self, flow: &[f64]) -> Vec<f64> {
        loads_of(flow, self.objective.ack_ratio)
    }

    /// The loads, and the tolls of the best bound.
    fn flatten(
        &mut self,
        capacity: &[f64],
        is_enough: &dyn Fn(f64, f64) -> bool,
        stop: Stop,
    ) -> Result<[Vec<f64>; 2], Cancelled> {
        capacity.clone_into(&mut self.network.capacity);
        let problem = Problem { network: &self.network, demands: &self.demands, objective: &self.objective };
        let found = self.optimizer.flatten_until(problem, is_enough, stop)?;
        Ok([self.loads_of(&found.flow), found.tolls])
    }
}

fn loads_of(flow: &[f64], ack_ratio: f64) -> Vec<f64> {
    (0..flow.len() as u32).map(Channel).map(|channel| flow[channel] + ack_ratio * flow[channel.reverse()]).collect()
}

fn peak(loads: &[f64], capacity: &[f64]) -> f64 {
    loads.iter().zip(capacity).map(|(load, capacity)| load / capacity).fold(0.0, f64::max)
}

/// Whether a search for flows within `limit` may end.
fn decides(limit: f64) -> impl Fn(f64, f64) -> bool {
    move |peak, bound| {
        peak <= limit || bound - limit >= PROVEN_EXCESS * (peak - limit) || peak - bound <= UNDECIDED * peak
    }
}

impl LoadCase {
    /// Above 1 if its flows do not fit.
    fn strain(&self, capacity: &[f64]) -> f64 {
        peak(&self.loads, capacity) / (self.limit * (1.0 + 1e-10))
    }
}

impl<'a> LoadCases<'a> {
    pub(super) fn new(market: &'a Market) -> Self {
        Self { market, matrices: Vec::new(), list: Vec::new(), spread: None }
    }

    pub(super) fn times(&self) -> Vec<Time> {
        self.matrices.iter().filter_map(|matrix| matrix.time).collect()
    }

    fn kinds(&self) -> impl Iterator<Item = (Option<&'a Failure>, f64)> + use<'a> {
        let Market { failures, limits, .. } = self.market;
        [(None, limits[0])].into_iter().chain(failures.iter().map(|failure| (Some(failure), limits[1])))
    }

    /// The first flows are those of ECMP.
    pub(super) fn add(&mut self, matrix: TimedPlan, stop: Stop) -> Result<(), Cancelled> {
        let plan = &matrix.plan;
        let intact = Situated::of(plan, None);
        let repairer = POOL.run(|| Repairer::new(&intact.network, &intact.demands, NextHops::All, stop))?;
        let case = |&(failure, limit): &(Option<&Failure>, f64)| {
            let lost = failure.map(|failure| plan.links_lost_to(failure)).unwrap_or_default();
            let flow = repairer.as_ref().and_then(|repairer| repairer.after(&lost)).map(|repaired| repaired.flow);
            let flow = flow.unwrap_or_else(|| {
                let failed = Situated::of(plan, failure);
                ecmp(&failed.network, &failed.demands).flow
            });
            let (matrix, failure) = (self.matrices.len(), failure.cloned());
            LoadCase { matrix, failure, limit, loads: intact.loads_of(&flow), is_hopeless: false, situated: None }
        };
        let cases = POOL.map(&self.kinds().collect::<Vec<_>>(), case);
        self.list.extend(cases);
        self.matrices.push(matrix);
        Ok(())
    }

    pub(super) fn worst_loads(&self) -> WorstLoads {
        let mut worst = WorstLoads::none(&self.market.plan);
        for case in &self.list {
            for (channel, load) in (0..).map(Channel).zip(&case.loads) {
                worst.raise(channel, *load, case.failure.as_ref(), self.matrices[case.matrix].time);
            }
        }
        worst
    }

    /// Seeks flows within the limit for the `most` occasions whose last ones fit worst. `explain` is given each that
    /// has none, and what it returns comes with the occasion's place. The second answer is whether all were looked at.
    pub(super) fn check<T: Send>(
        &mut self,
        capacity: &[f64],
        most: usize,
        explain: &(dyn Fn(Misfit) -> T + Sync),
        stop: Stop,
    ) -> Result<(Vec<(usize, T)>, bool), Cancelled> {
        let plan = &self.market.plan;
        let has_room = self.list.len() * plan.sites.len() * capacity.len() <= ROOM;
        if !has_room && self.spread.is_none() {
            let mut intact = Situated::of(&self.matrices[0].plan, None);
            POOL.run(|| intact.flatten(capacity, &|peak, bound| peak - bound <= SPREAD_GAP * peak, stop))?;
            self.spread = Some(intact.optimizer);
        }
        let Self { matrices, spread, .. } = self;
        let open = self.list.iter_mut().enumerate().filter(|(_, case)| !case.is_hopeless);
        let mut doubtful: Vec<_> =
            open.map(|(place, case)| (case.strain(capacity), place, case)).filter(|each| each.0 > 1.0).collect();
        doubtful.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_all = doubtful.len() <= most;
        doubtful.truncate(most);
        let solve = |(_, place, case): (f64, usize, &mut LoadCase)| {
            let mut situated = case
                .situated
                .take()
                .unwrap_or_else(|| Situated::of(&matrices[case.matrix].plan, case.failure.as_ref()));
            if let Some(spread) = spread.as_ref() {
                situated.optimizer = spread.for_a_failure();
            }
            // What the others have found still counts when the time runs out.
            let [loads, tolls] = situated.flatten(capacity, &decides(case.limit), stop).ok()?;
            case.loads = loads;
            let misfit = Misfit { situated: &situated, limit: case.limit, tolls, loads: &case.loads };
            let explained = (case.strain(capacity) > 1.0).then(|| (place, explain(misfit)));
            case.situated = has_room.then_some(situated);
            explained
        };
        // In order, so that the worst are the ones that get the time.
        let mut found: Vec<_> = POOL.run(|| doubtful.into_iter().par_bridge().filter_map(solve).collect());
        found.sort_by_key(|(place, _)| *place);
        if found.is_empty() {
            check(stop)?;
        }
        Ok((found, is_all && !stop()))
    }

    /// Brings the highest peaks down to about the lowest that these capacities allow, without a failure and after one.
    pub(super) fn polish(&mut self, capacity: &[f64], stop: Stop) -> Result<(), Cancelled> {
        const GAP: f64 = 5e-4;
        for has_failed in [false, true] {
            let of_kind = self.list.iter_mut().filter(|case| case.failure.is_some() == has_failed);
            let mut cases: Vec<_> = of_kind.map(|case| (peak(&case.loads, capacity), case)).collect();
            cases.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut highest = 0.0;
            for (before, case) in cases {
                if before <= highest {
                    break;
                }
                let matrix = &self.matrices[case.matrix].plan;
                let mut situated = case.situated.take().unwrap_or_else(|| Situated::of(matrix, case.failure.as_ref()));
                let [loads, _] =
                    situated.flatten(capacity, &|peak, bound| peak <= highest || peak - bound <= GAP * peak, stop)?;
                if peak(&loads, capacity) < before {
                    case.loads = loads;
                }
                highest = peak(&case.loads, capacity).max(highest);
            }
        }
        Ok(())
    }

    /// The loads in every interval of the plan's series, within the limits wherever these capacities allow it.
    pub(super) fn in_all_intervals(&self, plan: &Plan, capacity: &[f64], stop: Stop) -> Result<WorstLoads, Cancelled> {
        let mut worst = WorstLoads::none(plan);
        let Some(series) = plan.series() else { return Ok(worst) };
        let through_time = |&(failure, limit): &(Option<&Failure>, f64)| {
            let failed = failure.map_or_else(|| plan.clone(), |failure| plan.after(failure));
            let mut situated = Situated::of(&failed, None);
            let mut worst = WorstLoads::none(plan);
            for &interval in series.whole() {
                // The last interval's splits mostly still fit, and then there is no search.
                situated.demands =
                    Demands::of(&failed.in_interval(interval), &situated.network, plan.load, KeptRoutes::Pinned);
                let [loads, _] = situated.flatten(capacity, &decides(limit), stop)?;
                for (channel, load) in (0..).map(Channel).zip(loads) {
                    worst.raise(channel, load, failure, Some(series.times()[interval]));
                }
            }
            Ok(worst)
        };
        for loads in POOL.map(&self.kinds().collect::<Vec<_>>(), through_time) {
            worst.raise_to(&loads?);
        }
        Ok(worst)
    }
}
