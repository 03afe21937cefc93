//! Optimal split routing, with a proof of how close it is.
//!
//! This is flow deviation (Kleinrock 1993, section IV-A) with its lengths and its bound, but not its step. Each round
//! prices all destinations in parallel, which gives the bound and the detours from the shortest paths. Then Newton
//! steps on those detours alone, which are cheap, bring them close to balance before the next pricing.
//!
//! `delay` and `peak` are the two searches, and `flow` is the state that both work on. A round goes through `commodity`
//! (price), `exchange` (group) and `balance`, which calls on `newton` where single steps crawl.

mod balance;
mod commodity;
mod delay;
mod dense;
mod exchange;
mod flow;
mod newton;
mod peak;
mod penalty;
mod preconditioner;
mod stall;
mod untangle;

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

impl Optimizer {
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
        THREADS.run(|| {
            let is_warm = self.flow.prepare(problem);
            if !is_warm {
                self.last = None;
            }
            delay::solve(&mut self.flow, &mut self.last, problem, gap, stop)
        })
    }

    pub(crate) fn lowest_peak(&mut self, problem: Problem, gap: f64, stop: Stop) -> Result<Solution, Cancelled> {
        THREADS.run(|| {
            self.flow.prepare(problem);
            self.last = None;
            let bound = peak::solve(&mut self.flow, problem, gap, None, stop)?;
            Ok(Solution { routes: self.flow.routes(problem), status: SolveStatus::LowestPeak { bound } })
        })
    }
}

/// A search runs wholly inside a pool, which saves waking a thread twice a round.
static THREADS: Pool = Pool::new();
