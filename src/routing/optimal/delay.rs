//! The search for the least delay.

use super::flow::{Effort, Flow};
use super::penalty::Penalty;
use super::{Patience, Problem, Solution, SolveStatus, peak};
use crate::cancel::{Cancelled, Stop};
use crate::routing::Objective;

/// The delay curve first turns into a parabola here. The knee rises whenever the flows have settled above it.
const FIRST_KNEE: f64 = 0.7;
/// If no flow within the limit has turned up by this round, the search for the lowest peak decides whether one exists.
const ROUNDS_TO_FEASIBILITY: usize = 25;
/// The share of the requested gap that balancing may leave, and that the margin under the cap may cost.
const GAP_SHARE: f64 = 0.3;

/// The objective and the peak utilization of some flows. One search passes its last on to the next.
#[derive(Clone, Copy)]
pub(super) struct Memory {
    value: f64,
    peak: f64,
}

struct Search<'a> {
    flow: &'a mut Flow,
    problem: Problem<'a>,
    penalty: Penalty,
    /// The cap, or saturation.
    limit: f64,
    gap: f64,
    /// From 1 up: how much harder than usual the detours are balanced.
    zeal: f64,
    last_imbalance: f64,
    stop: Stop<'a>,
}

/// What a pricing tells about the present flows.
struct Appraisal {
    /// No routing within the limit has a lower objective.
    bound: f64,
    /// No routing has a lower peak utilization.
    peak_bound: f64,
    /// What the flows cost at the present prices.
    spent: f64,
    /// How much of that the shortest paths would save.
    imbalance: f64,
}

pub(super) fn solve(
    flow: &mut Flow,
    memory: &mut Option<Memory>,
    problem: Problem,
    gap: f64,
    stop: Stop,
) -> Result<Solution, Cancelled> {
    let mut search = Search::new(flow, *memory, problem, gap, stop);
    let (mut bound, mut is_feasible, mut patience) = (0.0_f64, false, Patience::default());
    if let Some(last) = *memory {
        // After a small edit the last prices still prove the gap, or the last detours absorb the edit.
        let recalled = search.flow.recall_prices(&problem.objective.per_bit, problem.objective.ack_ratio);
        bound = recalled.map_or(0.0, |(prices, least)| search.dual(prices.into_iter(), least).max(0.0));
        for has_balanced in [false, true] {
            let now = search.measure();
            if search.fits(now) && now.value - bound <= gap * now.value {
                return Ok(search.finish(now, bound, memory));
            } else if !has_balanced {
                if now.peak >= 1.0 {
                    search.penalty.knee = last.peak.max(FIRST_KNEE).min(search.limit);
                }
                search.balance(0.0, last.value)?;
            }
        }
    }
    let mut round = 0;
    loop {
        let now = search.measure();
        let (Memory { value, peak }, fits, appraisal) = (now, search.fits(now), search.appraise()?);
        bound = bound.max(appraisal.bound);
        let stalled = patience.is_exhausted(if fits { value - bound } else { f64::INFINITY });
        if fits && (value - bound <= gap * value || stalled) {
            return Ok(search.finish(now, bound, memory));
        }
        is_feasible |= fits;
        round += 1;
        if stalled || (!is_feasible && (appraisal.peak_bound >= search.limit || round > ROUNDS_TO_FEASIBILITY)) {
            *memory = None;
            let peak_bound = peak::solve(search.flow, problem, gap, Some(search.limit), stop)?;
            let peak = search.flow.count(problem);
            if peak >= search.limit || stalled {
                let status = if peak < search.limit {
                    SolveStatus::LeastDelay { bound }
                } else {
                    SolveStatus::LowestPeak { bound: peak_bound }
                };
                return Ok(Solution { routes: search.flow.routes(problem), status });
            }
            is_feasible = true;
            search.flow.clear_multipliers();
            search.penalty.knee = search.penalty.knee.max(peak);
        } else {
            search.improve(peak, bound, &appraisal)?;
        }
    }
}

/// Whether the flows that it leaves are within the limit and may be under `cutoff`.
pub(super) fn probe(flow: &mut Flow, problem: Problem, gap: f64, cutoff: f64, stop: Stop) -> Result<bool, Cancelled> {
    let (mut search, mut bound) = (Search::new(flow, None, problem, gap, stop), 0.0_f64);
    for _ in 0..ROUNDS_TO_FEASIBILITY {
        let (now, appraisal) = (search.measure(), search.appraise()?);
        bound = bound.max(appraisal.bound);
        if bound > cutoff || appraisal.peak_bound >= search.limit {
            return Ok(false);
        } else if search.fits(now) && now.value - bound <= gap * now.value {
            return Ok(true);
        }
        search.improve(now.peak, bound, &appraisal)?;
    }
    let now = search.measure();
    Ok(search.fits(now))
}

impl<'a> Search<'a> {
    fn new(flow: &'a mut Flow, memory: Option<Memory>, problem: Problem<'a>, gap: f64, stop: Stop<'a>) -> Self {
        let objective = problem.objective;
        let limit = objective.cap.unwrap_or(1.0);
        let knee = memory.map_or(0.0, |memory| (1.0 + memory.peak) / 2.0).max(FIRST_KNEE).min(limit);
        // A channel 3 % over the cap gets about twice the price that a typical channel has at the cap.
        let stiffness = objective.cap.map_or(0.0, |cap| {
            let typical = idle_prices(problem) / objective.per_bit.len().max(1) as f64;
            30.0 * (typical + Objective::derivatives(objective.queueing, cap, cap.min(0.99)).0) / cap
        });
        if objective.cap.is_none() || memory.is_none() {
            flow.clear_multipliers();
        }
        let penalty = Penalty { queueing: objective.queueing, knee, level: limit, stiffness };
        Self { flow, problem, penalty, limit, gap, zeal: 1.0, last_imbalance: f64::INFINITY, stop }
    }

    fn measure(&mut self) -> Memory {
        let (Problem { network, demands, objective }, peak) = (self.problem, self.flow.count(self.problem));
        Memory { value: objective.value(network, &self.flow.totals, demands.carried), peak }
    }

    fn fits(&self, now: Memory) -> bool {
        now.peak < 1.0 && now.peak <= self.limit
    }

    fn finish(&mut self, now: Memory, bound: f64, memory: &mut Option<Memory>) -> Solution {
        *memory = Some(now);
        Solution { routes: self.flow.routes(self.problem), status: SolveStatus::LeastDelay { bound } }
    }

    /// What `flow` costs without queueing.
    fn time(&self, flow: &[f64]) -> f64 {
        self.problem.objective.per_bit.iter().zip(flow).map(|(per_bit, flow)| per_bit * flow).sum()
    }

    /// The Lagrangian dual: a lower bound for any prices, and at the true slopes the bound of flow deviation.
    fn dual(&self, prices: impl Iterator<Item = f64>, least: f64) -> f64 {
        let Problem { demands, objective, .. } = self.problem;
        let conjugates: f64 = prices.map(|price| objective.conjugate(price)).sum();
        objective.constant * demands.carried + self.time(&demands.fixed_flow) + least - conjugates
    }

    fn appraise(&mut self) -> Result<Appraisal, Cancelled> {
        let Problem { demands, objective, .. } = self.problem;
        self.flow.reprice(&self.penalty);
        let least = self.flow.price(&objective.per_bit, objective.ack_ratio, self.stop)?;
        let queues = || self.flow.queues.iter().map(|queue| (queue.price.max(0.0), queue.utilization));
        let tolls: f64 = queues().map(|(price, rho)| price * rho).sum();
        let spent = self.time(&self.flow.totals) - self.time(&demands.fixed_flow) + tolls;
        Ok(Appraisal {
            bound: self.dual(queues().map(|(price, _)| price), least),
            peak_bound: least / (idle_prices(self.problem) + queues().map(|(price, _)| price).sum::<f64>()),
            spent,
            imbalance: (spent - least).max(0.0),
        })
    }

    fn improve(&mut self, peak: f64, bound: f64, appraisal: &Appraisal) -> Result<(), Cancelled> {
        if peak > self.penalty.knee && appraisal.imbalance < 0.2 * appraisal.spent {
            self.penalty.knee = (1.0 - ((1.0 - self.penalty.knee) / 3.0).max(1e-9)).min(self.limit);
        } else {
            // Near saturation, single steps can make the detours look balanced while the gap hardly moves.
            let is_slow = appraisal.imbalance > 0.8 * self.last_imbalance;
            self.zeal = (self.zeal * if is_slow { 2.0 } else { 0.7 }).clamp(1.0, 30.0);
        }
        self.last_imbalance = appraisal.imbalance;
        // Balancing much further is wasted, because the next pricing brings new detours.
        self.balance(0.1 * appraisal.imbalance, bound)
    }

    /// Balances the detours until they add at most `enough` to the gap. `size` is about the objective's.
    fn balance(&mut self, enough: f64, size: f64) -> Result<(), Cancelled> {
        let Self { flow, penalty, gap, zeal, .. } = self;
        let objective = self.problem.objective;
        let allowed = GAP_SHARE * *gap * size;
        flow.gather(&objective.per_bit, objective.ack_ratio);
        let (passes, sweeps) = if objective.cap.is_some() { (2, 8) } else { (1, 15) };
        for _ in 0..passes {
            if objective.cap.is_some() {
                // Aiming a little under the cap makes the flows cross it from above in a finite number of rounds.
                let held: f64 = flow.queues.iter().map(|queue| queue.multiplier).sum();
                penalty.level = self.limit * (1.0 - (allowed / held).min(GAP_SHARE * gap.sqrt()));
                flow.update_multipliers(penalty);
            }
            flow.reprice(penalty);
            flow.balance(
                penalty,
                Effort {
                    enough: enough.max(allowed) / *zeal,
                    sweeps: sweeps * zeal.sqrt() as usize,
                    joint_steps: true,
                },
                self.stop,
            )?;
        }
        Ok(())
    }
}

/// The sum over channels of what a full channel costs without queueing.
fn idle_prices(problem: Problem) -> f64 {
    problem.objective.per_bit.iter().zip(&problem.network.capacity).map(|(per_bit, capacity)| per_bit * capacity).sum()
}
