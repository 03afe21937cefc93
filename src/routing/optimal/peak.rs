//! The search for the lowest peak utilization: a linear program, solved by the method of multipliers.
//!
//! The peak is a level that all channels must stay under. Each round sets that level where the augmented Lagrangian is
//! least, and balances the flows against it with the same pricing and exchanges as the search for the least delay.
//!
//! For any lengths, the peak is at least the cost of all demands on shortest paths over the sum of length × capacity.

use super::Problem;
use super::balance::Effort;
use super::flow::FlowState;
use super::penalty::Penalty;
use super::stall::StallDetector;
use crate::cancel::{Cancelled, Stop};

/// A trace of length keeps routes short where the peak does not care. It is this share of the gap, and so fades before
/// it can spoil the bound.
const LENGTH_TRACE: f64 = 0.01;
/// A trace of queueing, relative to that of length, gives the Newton steps a curvature below the level.
const QUEUEING_TRACE: f64 = 0.3;
/// The multipliers add up to 1, so this doubles a typical one when its channel is 10 % over the level.
const STIFFNESS: f64 = 10.0;
/// Balancing may leave this share of the gap.
const BALANCE_SHARE: f64 = 0.01;
/// The level and the multipliers move with the flows. So a round balances briefly and often, and updates them between.
const MULTIPLIER_UPDATES: usize = 2;
const LEVEL_UPDATES: usize = 2;
const SWEEPS: usize = 3;

/// No routing has a peak under `bound`.
pub(super) struct PeakProof {
    pub(super) bound: f64,
    /// By channel, for a bit a second of its load. They are empty if the fixed routes alone give the bound.
    pub(super) tolls: Vec<f64>,
}

/// Returns the proven lower bound. With a `limit`, it stops as soon as the peak is well under that.
pub(super) fn solve(
    flow: &mut FlowState,
    problem: Problem,
    gap: f64,
    limit: Option<f64>,
    stop: Stop,
) -> Result<f64, Cancelled> {
    let is_enough = |peak: f64, bound: f64| {
        peak - bound <= gap * peak || limit.is_some_and(|limit| peak < limit.min((limit + bound) / 2.0))
    };
    Ok(solve_until(flow, problem, &is_enough, stop)?.bound)
}

/// `is_enough` is given the peak and the bound.
pub(super) fn solve_until(
    flow: &mut FlowState,
    problem: Problem,
    is_enough: &dyn Fn(f64, f64) -> bool,
    stop: Stop,
) -> Result<PeakProof, Cancelled> {
    let Problem { network, objective, .. } = problem;
    let channel_count = network.capacity.len() as f64;
    let mut bound = flow.background.iter().copied().fold(0.0, f64::max);
    let mut tolls = Vec::new();
    let mut least_gap = 1.0_f64;
    let mut progress = StallDetector::new();
    flow.clear_multipliers();
    loop {
        let peak = flow.count(problem);

        progress.record_round(peak - bound);
        if is_enough(peak, bound) || progress.has_stalled() {
            return Ok(PeakProof { bound, tolls });
        }

        least_gap = least_gap.min(1.0 - bound / peak);
        let trace = LENGTH_TRACE * least_gap / channel_count;
        let per_bit: Vec<f64> = network.capacity.iter().map(|capacity| trace / capacity).collect();
        let binding = flow.channels.iter().filter(|state| state.multiplier > 0.0).count().max(1) as f64;
        let mut penalty = Penalty {
            queueing: 0.0,
            trace: QUEUEING_TRACE * trace / peak,
            knee: 0.0,
            level: 0.0,
            stiffness: STIFFNESS / (peak * binding),
        };
        settle_level(flow, &mut penalty);

        let shortest_cost = flow.price(&per_bit, objective.ack_ratio, stop)?;
        let cost_when_full = trace * channel_count + flow.prices().sum::<f64>();
        if shortest_cost / cost_when_full > bound {
            bound = shortest_cost / cost_when_full;
            tolls = flow.prices().zip(&network.capacity).map(|(price, capacity)| (price + trace) / capacity).collect();
        }
        if is_enough(peak, bound) {
            return Ok(PeakProof { bound, tolls });
        }

        flow.gather(&per_bit, objective.ack_ratio);
        let effort =
            Effort { tolerance: BALANCE_SHARE * (peak - bound), sweeps: SWEEPS, joint_steps: progress.is_slow() };
        lower_peak(flow, &mut penalty, effort, stop)?;
    }
}

fn lower_peak(flow: &mut FlowState, penalty: &mut Penalty, effort: Effort, stop: Stop) -> Result<(), Cancelled> {
    for _ in 0..MULTIPLIER_UPDATES {
        for _ in 0..LEVEL_UPDATES {
            flow.balance(penalty, effort, stop)?;
            settle_level(flow, penalty);
        }
        flow.update_multipliers(penalty);
        settle_level(flow, penalty);
    }
    Ok(())
}

/// Sets the level at which the pressures add up to 1, which is where the augmented Lagrangian is least.
fn settle_level(flow: &mut FlowState, penalty: &mut Penalty) {
    // Starting from all channels, each pass drops those that the level has risen above (Michelot's projection).
    let mut level = f64::NEG_INFINITY;
    let mut last_count = 0;
    loop {
        let mut count = 0;
        let mut sum = 0.0;
        for state in &flow.channels {
            // The level at which this channel's pressure would be zero.
            let release = state.utilization + state.multiplier / penalty.stiffness;
            if release > level {
                count += 1;
                sum += release;
            }
        }
        if count == last_count || count == 0 {
            break;
        }
        level = level.max((sum - 1.0 / penalty.stiffness) / f64::from(count));
        last_count = count;
    }
    penalty.level = level;
    flow.reprice(penalty);
}
