//! The search for the lowest peak utilization: a linear program, solved by the method of multipliers.
//!
//! For any lengths, the peak is at least the cost of all demands on shortest paths over the sum of length × capacity.

use super::flow::{Effort, Flow};
use super::penalty::Penalty;
use super::{Patience, Problem};
use crate::cancel::{Cancelled, Stop};

/// Returns the proven lower bound. With a `limit`, it stops as soon as the peak is well under that.
pub(super) fn solve(
    flow: &mut Flow,
    problem: Problem,
    gap: f64,
    limit: Option<f64>,
    stop: Stop,
) -> Result<f64, Cancelled> {
    let Problem { network, objective, .. } = problem;
    let channels = network.capacity.len() as f64;
    let mut bound = flow.background.iter().copied().fold(0.0, f64::max);
    let (mut least_gap, mut patience) = (1.0_f64, Patience::default());
    flow.clear_multipliers();
    loop {
        let peak = flow.count(problem);
        let is_done = |bound: f64| peak - bound <= gap * peak;
        if is_done(bound)
            || limit.is_some_and(|limit| peak < limit.min((limit + bound) / 2.0))
            || patience.is_exhausted(peak - bound)
        {
            return Ok(bound);
        }
        // A trace of length and of queueing keeps routes short where the peak does not care. It fades with the gap, so
        // that it never spoils the bound.
        least_gap = least_gap.min(1.0 - bound / peak);
        let trace = 0.01 * least_gap / channels;
        let per_bit: Vec<f64> = network.capacity.iter().map(|capacity| trace / capacity).collect();
        // The multipliers add up to 1, so this doubles a typical one when its channel is 10 % over the level.
        let holding = flow.queues.iter().filter(|queue| queue.multiplier > 0.0).count().max(1) as f64;
        let mut penalty =
            Penalty { queueing: 0.3 * trace / peak, knee: 0.0, level: 0.0, stiffness: 10.0 / (peak * holding) };
        settle_level(flow, &mut penalty);

        let least = flow.price(&per_bit, objective.ack_ratio, stop)?;
        bound =
            bound.max(least / (trace * channels + flow.queues.iter().map(|queue| queue.price.max(0.0)).sum::<f64>()));
        if is_done(bound) {
            return Ok(bound);
        }
        flow.gather(&per_bit, objective.ack_ratio);
        for _ in 0..2 {
            for _ in 0..2 {
                flow.balance(
                    &penalty,
                    Effort { enough: 0.01 * (peak - bound), sweeps: 3, joint_steps: patience.is_waning() },
                    stop,
                )?;
                settle_level(flow, &mut penalty);
            }
            flow.update_multipliers(&penalty);
            settle_level(flow, &mut penalty);
        }
    }
}

/// Sets the level at which the pressures add up to 1, which is where the augmented Lagrangian is least.
fn settle_level(flow: &mut Flow, penalty: &mut Penalty) {
    // Starting from all channels, each pass drops those that the level has risen above (Michelot's projection).
    let (mut level, mut holding) = (f64::NEG_INFINITY, 0);
    loop {
        let reach = flow.queues.iter().map(|queue| queue.utilization + queue.multiplier / penalty.stiffness);
        let (count, sum) =
            reach.filter(|reach| *reach > level).fold((0, 0.0), |(count, sum), reach| (count + 1, sum + reach));
        if count == holding || count == 0 {
            break;
        }
        (level, holding) = (level.max((sum - 1.0 / penalty.stiffness) / f64::from(count)), count);
    }
    penalty.level = level;
    flow.reprice(penalty);
}
