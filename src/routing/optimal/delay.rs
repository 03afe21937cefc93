//! The search for the least delay.
//!
//! The first flows are on shortest paths, and may overload channels. So above a knee the delay curve goes on as a
//! parabola, and the knee rises towards the limit as the flows settle. A cap on utilization is kept by the method of
//! multipliers. The search ends when the objective is within the gap of the Lagrangian dual, which is a bound for any
//! prices. If no flows within the limit turn up, the search for the lowest peak finds some or proves that none exist.

use super::balance::Effort;
use super::flow::FlowState;
use super::penalty::Penalty;
use super::stall::StallDetector;
use super::{Problem, Solution, SolveStatus, peak};
use crate::cancel::{Cancelled, Stop};
use crate::routing::{Objective, Routes};

/// The delay curve first turns into a parabola here. The knee rises whenever the flows have settled above it.
const FIRST_KNEE: f64 = 0.7;
/// Flows have settled if shortest paths would save less than this share of their cost.
const SETTLED: f64 = 0.2;
/// A rise of the knee divides its distance from saturation by this. The slope there grows by the square.
const KNEE_RISE: f64 = 3.0;
/// The knee stays this far from saturation, where the slope is infinite.
const KNEE_CLEARANCE: f64 = 1e-9;
/// If no flow within the limit has turned up by this round, the search for the lowest peak decides whether one exists.
const ROUNDS_TO_FEASIBILITY: usize = 25;
/// The share of the requested gap that balancing may leave, and that the margin under the cap may cost.
const GAP_SHARE: f64 = 0.3;
/// The share of a pricing's imbalance that balancing may leave. Going further is wasted, because the next pricing
/// brings new detours.
const IMBALANCE_SHARE: f64 = 0.1;
/// After a failure most trees stay as they were, so a pricing is cheaper, and comes sooner.
const IMBALANCE_SHARE_AFTER_FAILURE: f64 = 0.2;
/// A channel 3 % over the cap gets about twice the price that a typical channel has at the cap.
const CAP_STIFFNESS: f64 = 30.0;

/// Near saturation, single steps can make the detours look balanced while the gap hardly moves. A round is slow if it
/// leaves more than this share of the imbalance.
const SLOW_ROUND: f64 = 0.8;
/// The tolerance of balancing tightens quickly after slow rounds, and eases gently after others.
const TIGHTEN: f64 = 2.0;
const EASE: f64 = 0.7;
const MOST_TIGHTENING: f64 = 30.0;

/// The most sweeps in a round, before tightening.
const SWEEPS: usize = 15;
/// With a cap, about as many are split into passes, each with new multipliers.
const CAPPED_PASSES: usize = 2;
const CAPPED_SWEEPS: usize = 8;

/// The objective and the peak utilization of some flows. One search passes its last on to the next.
#[derive(Clone, Copy)]
pub(super) struct FlowMeasurement {
    value: f64,
    peak: f64,
}

struct DelaySearch<'a> {
    flow: &'a mut FlowState,
    problem: Problem<'a>,
    penalty: Penalty,
    /// The cap, or saturation.
    limit: f64,
    gap: f64,
    /// The best so far: no routing within the limit has a lower objective.
    bound: f64,
    /// From 1 up: what the tolerance of balancing is divided by.
    tightening: f64,
    last_imbalance: f64,
    stop: Stop<'a>,
}

/// What a pricing tells about the present flows.
struct Appraisal {
    /// No routing has a lower peak utilization.
    peak_bound: f64,
    /// What the flows cost at the present prices.
    cost: f64,
    /// How much of that the shortest paths would save.
    imbalance: f64,
}

/// `last` is where the last search on `flow` ended. It is left ready for the next.
pub(super) fn solve(
    flow: &mut FlowState,
    last: &mut Option<FlowMeasurement>,
    problem: Problem,
    gap: f64,
    stop: Stop,
) -> Result<Solution, Cancelled> {
    let mut search = DelaySearch::new(flow, *last, problem, gap, stop);
    if let Some(before) = *last
        && let Some(now) = search.solve_without_pricing(before)?
    {
        *last = Some(now);
        return Ok(search.solution());
    }
    let mut is_feasible = false;
    let mut progress = StallDetector::new();
    loop {
        let now = search.measure();
        let appraisal = search.appraise()?;
        let fits = search.fits(now);
        progress.record_round(if fits { now.value - search.bound } else { f64::INFINITY });
        let has_stalled = progress.has_stalled();
        if search.is_solved(now) || (fits && has_stalled) {
            *last = Some(now);
            return Ok(search.solution());
        }

        is_feasible |= fits;
        let seems_infeasible =
            !is_feasible && (appraisal.peak_bound >= search.limit || progress.rounds() > ROUNDS_TO_FEASIBILITY);
        if !seems_infeasible && !has_stalled {
            search.improve(now.peak, &appraisal)?;
            continue;
        }

        *last = None;
        let peak_bound = peak::solve(search.flow, problem, gap, Some(search.limit), stop)?;
        let peak = search.flow.count(problem);
        if peak >= search.limit {
            let status = SolveStatus::LowestPeak { bound: peak_bound };
            return Ok(Solution { routes: search.flow.routes(problem), status });
        }
        if has_stalled {
            return Ok(search.solution());
        }
        is_feasible = true;
        search.flow.clear_multipliers();
        search.penalty.knee = search.penalty.knee.max(peak);
    }
}

/// Whether the flows that it leaves are within the limit and may be under `cutoff`.
pub(super) fn probe(
    flow: &mut FlowState,
    problem: Problem,
    gap: f64,
    cutoff: f64,
    stop: Stop,
) -> Result<bool, Cancelled> {
    let mut search = DelaySearch::new(flow, None, problem, gap, stop);
    for _ in 0..ROUNDS_TO_FEASIBILITY {
        let now = search.measure();
        let appraisal = search.appraise()?;
        if search.bound > cutoff || appraisal.peak_bound >= search.limit {
            return Ok(false);
        }
        if search.is_solved(now) {
            return Ok(true);
        }
        search.improve(now.peak, &appraisal)?;
    }
    let now = search.measure();
    Ok(search.fits(now))
}

impl<'a> DelaySearch<'a> {
    fn new(
        flow: &'a mut FlowState,
        last: Option<FlowMeasurement>,
        problem: Problem<'a>,
        gap: f64,
        stop: Stop<'a>,
    ) -> Self {
        let objective = problem.objective;
        let limit = objective.cap.unwrap_or(1.0);
        let above_last_peak = last.map_or(0.0, |last| (1.0 + last.peak) / 2.0);
        let penalty = Penalty {
            queueing: objective.queueing,
            trace: 0.0,
            knee: above_last_peak.max(FIRST_KNEE).min(limit),
            level: limit,
            stiffness: objective.cap.map_or(0.0, |cap| stiffness_of_cap(problem, cap)),
        };
        if objective.cap.is_none() || last.is_none() {
            flow.clear_multipliers();
        }
        Self { flow, problem, penalty, limit, gap, bound: 0.0, tightening: 1.0, last_imbalance: f64::INFINITY, stop }
    }

    /// After a small edit the last prices still prove the gap, or the last detours absorb the edit. `None` if not.
    fn solve_without_pricing(&mut self, before: FlowMeasurement) -> Result<Option<FlowMeasurement>, Cancelled> {
        let objective = self.problem.objective;
        if let Some(recalled) = self.flow.recall_prices(&objective.per_bit, objective.ack_ratio) {
            self.bound = self.dual(recalled.prices.into_iter(), recalled.shortest_cost).max(0.0);
        }
        let now = self.measure();
        if self.is_solved(now) {
            return Ok(Some(now));
        }
        if now.peak >= 1.0 {
            self.penalty.knee = before.peak.max(FIRST_KNEE).min(self.limit);
        }
        self.balance(0.0, before.value)?;
        let now = self.measure();
        Ok(self.is_solved(now).then_some(now))
    }

    fn measure(&mut self) -> FlowMeasurement {
        let Problem { network, demands, objective } = self.problem;
        let peak = self.flow.count(self.problem);
        FlowMeasurement { value: objective.value(network, &self.flow.totals, demands.carried), peak }
    }

    fn fits(&self, now: FlowMeasurement) -> bool {
        now.peak < 1.0 && now.peak <= self.limit
    }

    fn is_solved(&self, now: FlowMeasurement) -> bool {
        self.fits(now) && now.value - self.bound <= self.gap * now.value
    }

    fn solution(&mut self) -> Solution {
        let routes = if self.flow.needs_no_paths {
            Routes::of_flow(self.flow.totals.clone())
        } else {
            self.flow.routes(self.problem)
        };
        Solution { routes, status: SolveStatus::LeastDelay { bound: self.bound } }
    }

    /// The Lagrangian dual: a lower bound for any prices, and at the true slopes the bound of flow deviation.
    fn dual(&self, prices: impl Iterator<Item = f64>, shortest_cost: f64) -> f64 {
        let Problem { demands, objective, .. } = self.problem;
        let conjugates: f64 =
            prices.zip(&objective.weights).map(|(price, weight)| objective.conjugate(price, *weight)).sum();
        let unavoidable = objective.constant * demands.carried + cost_without_queueing(objective, &demands.fixed_flow);
        unavoidable + shortest_cost - conjugates
    }

    /// Prices the present flows, which also raises the bound.
    fn appraise(&mut self) -> Result<Appraisal, Cancelled> {
        let Problem { network, demands, objective } = self.problem;
        self.flow.reprice(&self.penalty);
        let shortest_cost = self.flow.price(&objective.per_bit, objective.ack_ratio, self.stop)?;
        self.bound = self.bound.max(self.dual(self.flow.prices(), shortest_cost));

        let flow = &*self.flow;
        let tolls: f64 = flow.prices().zip(&flow.channels).map(|(price, state)| price * state.utilization).sum();
        let cost = cost_without_queueing(objective, &flow.totals)
            - cost_without_queueing(objective, &demands.fixed_flow)
            + tolls;
        let cost_when_full = cost_without_queueing(objective, &network.capacity) + flow.prices().sum::<f64>();
        Ok(Appraisal { peak_bound: shortest_cost / cost_when_full, cost, imbalance: (cost - shortest_cost).max(0.0) })
    }

    /// The rest of a round: adapts the knee or the tolerance to how the last one went, and balances.
    fn improve(&mut self, peak: f64, appraisal: &Appraisal) -> Result<(), Cancelled> {
        let has_settled = appraisal.imbalance < SETTLED * appraisal.cost;
        if has_settled && peak > self.penalty.knee {
            let clearance = ((1.0 - self.penalty.knee) / KNEE_RISE).max(KNEE_CLEARANCE);
            self.penalty.knee = (1.0 - clearance).min(self.limit);
        } else {
            let is_slow = appraisal.imbalance > SLOW_ROUND * self.last_imbalance;
            let factor = if is_slow { TIGHTEN } else { EASE };
            self.tightening = (self.tightening * factor).clamp(1.0, MOST_TIGHTENING);
        }
        self.last_imbalance = appraisal.imbalance;
        let share = if self.flow.is_one_of_many() { IMBALANCE_SHARE_AFTER_FAILURE } else { IMBALANCE_SHARE };
        self.balance(share * appraisal.imbalance, self.bound)
    }

    /// Balances the detours until they add at most `tolerance` to the gap. `scale` is about the objective's value.
    fn balance(&mut self, tolerance: f64, scale: f64) -> Result<(), Cancelled> {
        let objective = self.problem.objective;
        let is_capped = objective.cap.is_some();
        let allowance = GAP_SHARE * self.gap * scale;
        let passes = if is_capped { CAPPED_PASSES } else { 1 };
        let sweeps = if is_capped { CAPPED_SWEEPS } else { SWEEPS };
        let effort = Effort {
            tolerance: tolerance.max(allowance) / self.tightening,
            sweeps: sweeps * self.tightening.sqrt() as usize,
            joint_steps: true,
        };
        self.flow.gather(&objective.per_bit, objective.ack_ratio);
        for _ in 0..passes {
            if is_capped {
                // The multipliers are read at the level that the flows were balanced against. Read at the new level,
                // which follows them, they can swing between too much and nothing for ever.
                self.flow.update_multipliers(&self.penalty);
                self.aim_under_cap(allowance);
            }
            self.flow.reprice(&self.penalty);
            self.flow.balance(&self.penalty, effort, self.stop)?;
        }
        Ok(())
    }

    /// Aiming a little under the cap makes the flows cross it from above in a finite number of rounds. The multipliers
    /// tell what a margin costs, which is kept within `allowance`.
    fn aim_under_cap(&mut self, allowance: f64) {
        let multipliers: f64 = self.flow.channels.iter().map(|state| state.multiplier).sum();
        let margin = (allowance / multipliers).min(GAP_SHARE * self.gap.sqrt());
        self.penalty.level = self.limit * (1.0 - margin);
    }
}

fn cost_without_queueing(objective: &Objective, flow: &[f64]) -> f64 {
    objective.per_bit.iter().zip(flow).map(|(per_bit, flow)| per_bit * flow).sum()
}

fn stiffness_of_cap(problem: Problem, cap: f64) -> f64 {
    let Problem { network, objective, .. } = problem;
    let idle_price = cost_without_queueing(objective, &network.capacity) / objective.per_bit.len().max(1) as f64;
    // A cap at saturation would have an infinite slope.
    let (queueing_price, _) = Objective::derivatives(objective.queueing, cap, cap.min(0.99));
    CAP_STIFFNESS * (idle_price + queueing_price) / cap
}
