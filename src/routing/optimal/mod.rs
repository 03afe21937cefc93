//! Optimal split routing, with a proof of how close it is.
//!
//! This is flow deviation (Kleinrock 1993, section IV-A) with its lengths and its bound, but not its step. Each round
//! prices all destinations in parallel, which gives the bound and the detours from the shortest paths. Then Newton
//! steps on those detours alone, which are cheap, bring them close to balance before the next pricing.
//!
//! `delay` and `peak` are the two searches, and `flow` is the state that both work on. A round goes through `commodity`
//! (price), `exchange` (group) and `balance`, which calls on `newton` where single steps crawl.
//! `outages` solves one failure after another from the intact flows.

mod balance;
mod commodity;
mod delay;
mod dense;
mod exchange;
mod flow;
mod newton;
mod outages;
mod peak;
mod penalty;
mod preconditioner;
mod stall;
mod untangle;

pub(crate) use outages::{Minimized, Reoptimizer};

use super::{Demands, Network, Objective, Routes};
use crate::cancel::{Cancelled, Stop};
use crate::threads::Pool;
use flow::FlowState;

#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub(crate) network: &'a Network,
    pub(crate) demands: &'a Demands,
    pub(crate) objective: &'a Objective,
}

#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub(crate) routes: Routes,
    pub(crate) status: SolveStatus,
}

/// The routes are within the requested gap of the bound, unless progress stalled first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SolveStatus {
    /// Stable and within the cap. No such routing has an objective below `bound`.
    LeastDelay { bound: f64 },
    /// No routing has a peak utilization below `bound`.
    LowestPeak { bound: f64 },
}

/// Keeps its flows between calls, so that solving again after an edit takes a round or two.
#[derive(Default)]
pub(crate) struct Optimizer {
    flow: FlowState,
    /// Where the last search for the least delay ended, if `flow` is still its result.
    last: Option<delay::FlowMeasurement>,
}

/// A quick verdict on one of many networks that a design search tries.
pub(crate) struct Probe {
    /// Flows that are stable and within the cap, unless none were found or they cannot get under the cutoff.
    pub(crate) flow: Option<Vec<f64>>,
    /// The channel lengths of the last pricing. They give a lower bound for any other capacities too.
    pub(crate) lengths: Vec<f64>,
}

/// Flows with a low peak, and a proof of how low it can be.
pub(crate) struct Flattened {
    pub(crate) flow: Vec<f64>,
    /// By channel, what a bit a second of load pays in that proof. They are empty if fixed routes alone give the bound.
    pub(crate) tolls: Vec<f64>,
}

impl Optimizer {
    /// Lowers the peak from the last flows on, until `is_enough` is content with it and its bound.
    pub(crate) fn flatten_until(
        &mut self,
        problem: Problem,
        is_enough: &dyn Fn(f64, f64) -> bool,
        stop: Stop,
    ) -> Result<Flattened, Cancelled> {
        self.flow.prepare(problem);
        self.last = None;
        let peak::PeakProof { tolls, .. } = peak::solve_until(&mut self.flow, problem, is_enough, stop)?;
        Ok(Flattened { flow: self.flow.totals.clone(), tolls })
    }

    /// A copy that starts from these flows also when links have gone down.
    pub(crate) fn for_a_failure(&self) -> Self {
        Self { flow: self.flow.for_a_failure(), last: self.last }
    }

    fn run<T: Send>(&mut self, search: impl FnOnce(&mut Self) -> T + Send) -> T {
        if self.flow.is_one_of_many() { search(self) } else { THREADS.run(|| search(self)) }
    }

    /// Starts from nothing, and gives up as soon as the objective is proven to be above `cutoff`.
    pub(crate) fn probe(problem: Problem, gap: f64, cutoff: f64, stop: Stop) -> Result<Probe, Cancelled> {
        let mut flow = FlowState::default();
        flow.prepare(problem);
        let fits = delay::probe(&mut flow, problem, gap, cutoff, stop)?;
        Ok(Probe { lengths: flow.take_lengths(), flow: fits.then_some(flow.totals) })
    }

    /// Flows with a peak under `limit` if there are any, and otherwise with about the lowest.
    pub(crate) fn flatten(problem: Problem, limit: f64, stop: Stop) -> Result<Vec<f64>, Cancelled> {
        /// Sizes on offer are much further apart than this.
        const GAP: f64 = 0.01;
        let mut flow = FlowState::default();
        flow.prepare(problem);
        peak::solve(&mut flow, problem, GAP, Some(limit), stop)?;
        Ok(flow.totals)
    }

    /// The routing with the least delay. If none is stable and within the cap, the one with the lowest peak.
    pub(crate) fn least_delay(&mut self, problem: Problem, gap: f64, stop: Stop) -> Result<Solution, Cancelled> {
        self.run(|Self { flow, last, .. }| {
            let is_warm = flow.prepare(problem);
            if !is_warm {
                *last = None;
            }
            delay::solve(flow, last, problem, gap, stop)
        })
    }

    pub(crate) fn lowest_peak(&mut self, problem: Problem, gap: f64, stop: Stop) -> Result<Solution, Cancelled> {
        self.run(|Self { flow, last, .. }| {
            flow.prepare(problem);
            *last = None;
            let bound = peak::solve(flow, problem, gap, None, stop)?;
            Ok(Solution { routes: flow.routes(problem), status: SolveStatus::LowestPeak { bound } })
        })
    }
}

/// A search runs wholly inside a pool, which saves waking a thread twice a round.
static THREADS: Pool = Pool::new();
