//! Balancing the exchanges of one pricing.
//!
//! A sweep takes a Newton step on each exchange in turn, so each sees the prices that the last one left (Gauss-Seidel).
//! Most exchanges soon empty their dearer side. Those drop out, and only a full sweep now and then visits them again.

use super::flow::FlowState;
use super::newton;
use super::penalty::Penalty;
use crate::cancel::{Cancelled, Stop, check};

/// After the work of this many full sweeps, prices have moved enough to look at the exchanges that dropped out.
const FULL_SWEEP_INTERVAL: usize = 3;
/// What a joint step costs, in full sweeps. It is considered only once in as many sweeps.
const JOINT_STEP_COST: usize = 3;
/// A sweep is slow if it leaves more than this share of what the last one left.
const SLOW_SWEEP: f64 = 0.5;

/// How long [`FlowState::balance`] goes on.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// It stops once the exchanges add no more than this to the gap,
    pub(super) tolerance: f64,
    /// or after the work of this many sweeps through them all.
    pub(super) sweeps: usize,
    /// Whether slow progress calls for a joint Newton step.
    pub(super) joint_steps: bool,
}

impl FlowState {
    pub(super) fn balance(&mut self, penalty: &Penalty, effort: Effort, stop: Stop) -> Result<(), Cancelled> {
        let exchanges = self.exchanges.list.len();
        let mut active: Vec<usize> = Vec::new();
        // Work is counted in steps on one exchange.
        let mut work = 0;
        let mut work_at_full_sweep = 0;
        let mut is_full_sweep = true;
        let mut last_residual = f64::INFINITY;
        for sweep in 1_usize.. {
            check(stop)?;
            if is_full_sweep {
                active.clear();
                active.extend(0..exchanges);
                work_at_full_sweep = work;
            }
            work += active.len();
            let residual = self.sweep(&mut active, penalty);
            let is_balanced = residual <= effort.tolerance;
            if (is_balanced && is_full_sweep) || work >= effort.sweeps * exchanges {
                break;
            }

            is_full_sweep = is_balanced || work - work_at_full_sweep >= FULL_SWEEP_INTERVAL * exchanges;
            let is_slow = residual > SLOW_SWEEP * last_residual;
            if effort.joint_steps && is_slow && !is_full_sweep && sweep % JOINT_STEP_COST == 0 {
                self.joint_step(&mut active, effort.tolerance / 2.0, penalty);
                work += JOINT_STEP_COST * exchanges;
                // It may have freed any exchange.
                is_full_sweep = true;
            }
            last_residual = residual;
        }
        Ok(())
    }

    /// Steps each active exchange, and drops those whose dearer side is empty. Returns what they added to the gap.
    fn sweep(&mut self, active: &mut Vec<usize>, penalty: &Penalty) -> f64 {
        let mut residual = 0.0;
        active.retain(|index| {
            let gap = self.exchanges.step(*index, penalty, &mut self.channels, &mut self.commodities);
            residual += gap.unwrap_or(0.0);
            gap.is_some()
        });
        residual
    }

    /// One step on all the active exchanges that are free to move either way.
    fn joint_step(&mut self, active: &mut Vec<usize>, tolerance: f64, penalty: &Penalty) {
        active.retain(|index| self.exchanges.list[*index].room.iter().all(|room| *room > 0.0));
        newton::step(&mut self.exchanges, active, tolerance, penalty, &mut self.channels, &mut self.commodities);
    }
}
