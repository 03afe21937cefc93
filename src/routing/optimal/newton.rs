//! A Newton step on all free exchanges together, by conjugate gradients within their bounds.
//!
//! Stepping one exchange at a time crawls where several share a nearly full channel: one can use it only as fast as
//! another leaves it. The preconditioner takes such channels exactly, so those swaps are made in one stride.

use super::commodity::Commodity;
use super::dense::dot;
use super::exchange::{ChannelTerm, Exchanges, StepLimits};
use super::penalty::{ChannelState, Penalty};
use super::preconditioner::Preconditioner;
use crate::queueing::search::rising_root;

/// Most iterations end at a bound, and after this many a fresh start does more.
const MOST_ITERATIONS: usize = 100;
/// When a variable meets its bound, so do all whose bounds are within this many times the stride. One at a time, they
/// would use up the iterations.
const NEAR_BOUND: f64 = 5.0;
/// The whole step is taken unless the slope at its end has turned upwards by more than this share of that at its start.
const MOST_OVERSHOOT: f64 = 0.01;
/// The sweeps that follow mend a rough line search.
const LINE_SEARCH_TOLERANCE: f64 = 0.02;

/// The quadratic model, with one variable for each exchange: the flow to move from side 0 to side 1.
struct QuadraticModel<'a> {
    /// Emptied when a variable reaches its bound.
    terms: Vec<&'a [ChannelTerm]>,
    limits: Vec<StepLimits>,
    /// Minus the slope at `step`.
    residual: Vec<f64>,
    step: Vec<f64>,
}

/// Stops refining once the exchanges add at most `tolerance` to the gap.
pub(super) fn step(
    exchanges: &mut Exchanges,
    free: &[usize],
    tolerance: f64,
    penalty: &Penalty,
    states: &mut [ChannelState],
    commodities: &mut [Commodity],
) {
    let limits = exchanges.reserve(free, commodities);
    let terms: Vec<&[ChannelTerm]> = free.iter().map(|index| exchanges.terms(*index)).collect();
    let residual = free.iter().map(|index| -exchanges.slope(*index, states).0).collect();
    let mut model = QuadraticModel { terms: terms.clone(), limits, residual, step: vec![0.0; free.len()] };
    model.minimize(states, tolerance);
    let steps = model.step;

    let mut change = vec![0.0; states.len()];
    add_utilization(&terms, &steps, &mut change);
    let bias: f64 = free.iter().zip(&steps).map(|(index, step)| exchanges.list[*index].bias * step).sum();
    let stride = line_search(bias, &change, penalty, states);
    for (index, step) in free.iter().zip(steps) {
        exchanges.move_reserved(*index, stride * step, commodities);
    }
}

/// The model holds only near the present point, so the true slope decides what share of the `change` in utilization is
/// made. Returns that share, and leaves the channels there.
fn line_search(bias: f64, change: &[f64], penalty: &Penalty, states: &mut [ChannelState]) -> f64 {
    let moved: Vec<usize> = (0..change.len()).filter(|channel| change[*channel] != 0.0).collect();
    let after = |mut state: ChannelState, change: f64| {
        state.utilization += change;
        penalty.reprice(&mut state);
        state
    };
    let slope = |stride: f64| {
        let part = |&channel: &usize| after(states[channel], stride * change[channel]).price * change[channel];
        bias + moved.iter().map(part).sum::<f64>()
    };
    let goes_all_the_way = slope(1.0) <= -MOST_OVERSHOOT * slope(0.0);
    let stride = if goes_all_the_way { 1.0 } else { rising_root(0.0, 1.0, LINE_SEARCH_TOLERANCE, slope) };
    for channel in moved {
        states[channel] = after(states[channel], stride * change[channel]);
    }
    stride
}

/// Adds to each channel's `change` what moving `amounts` through the exchanges does to its utilization.
fn add_utilization(exchanges: &[&[ChannelTerm]], amounts: &[f64], change: &mut [f64]) {
    for (terms, amount) in exchanges.iter().zip(amounts) {
        for term in *terms {
            change[term.channel] += term.rate * amount;
        }
    }
}

impl QuadraticModel<'_> {
    /// Preconditioned conjugate gradients, started afresh whenever variables meet their bounds. If rounding defeats it,
    /// the step so far stands.
    fn minimize(&mut self, states: &[ChannelState], tolerance: f64) {
        let Some(mut preconditioner) = Preconditioner::new(&self.terms, states) else { return };
        let mut preconditioned = vec![0.0; self.step.len()];
        let mut direction = vec![0.0; self.step.len()];
        let mut price_change = vec![0.0; states.len()];
        // The square of the residual in the preconditioner's norm. After infinity, the last direction has no weight.
        let mut last_norm = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            preconditioner.solve(&self.residual, &mut preconditioned);
            let norm = dot(&self.residual, &preconditioned);
            if norm.is_nan() || norm <= 0.0 {
                return;
            }
            let beta = norm / last_norm;
            for (direction, preconditioned) in direction.iter_mut().zip(&preconditioned) {
                *direction = preconditioned + beta * *direction;
            }
            last_norm = norm;

            let curvature = self.respond(&direction, states, &mut price_change);
            let alpha = norm / curvature;
            if !alpha.is_finite() {
                return;
            }
            let (stride, blocked) = self.stride_within_bounds(&direction, alpha);
            if blocked.is_empty() {
                self.advance(&direction, stride, &price_change);
            } else {
                self.aim_at_bounds(&mut direction, stride, &blocked);
                self.respond(&direction, states, &mut price_change);
                self.advance(&direction, 1.0, &price_change);
                last_norm = f64::INFINITY;
                for variable in blocked {
                    self.terms[variable] = &[];
                    self.residual[variable] = 0.0;
                    if !preconditioner.fix(variable) {
                        return;
                    }
                }
            }
            if self.gap() <= tolerance {
                return;
            }
        }
    }

    /// How far a variable can still go in the direction of `sign`.
    fn room(&self, variable: usize, sign: f64) -> f64 {
        let StepLimits { forward, backward } = self.limits[variable];
        if sign > 0.0 { forward - self.step[variable] } else { backward + self.step[variable] }
    }

    /// The longest stride up to `wanted` that keeps to the bounds, and the variables that stop it there or nearly do.
    fn stride_within_bounds(&self, direction: &[f64], wanted: f64) -> (f64, Vec<usize>) {
        let moving = || (0..direction.len()).filter(|variable| direction[*variable] != 0.0);
        let reach = |variable: usize| self.room(variable, direction[variable]).max(0.0) / direction[variable].abs();
        let stride = moving().map(reach).fold(wanted, f64::min);
        if stride >= wanted {
            return (stride, Vec::new());
        }
        let near = (NEAR_BOUND * stride).min(wanted);
        (stride, moving().filter(|variable| reach(*variable) <= near).collect())
    }

    /// Turns `direction` into a whole move: `stride` times it, but right up to their bounds for the `blocked`.
    fn aim_at_bounds(&self, direction: &mut [f64], stride: f64, blocked: &[usize]) {
        for amount in direction.iter_mut() {
            *amount *= stride;
        }
        for &variable in blocked {
            let amount = direction[variable];
            direction[variable] = self.room(variable, amount.signum()).copysign(amount);
        }
    }

    /// What the exchanges still add to the gap: each slope times the flow that could follow it.
    fn gap(&self) -> f64 {
        let part = |(variable, residual): (usize, &f64)| residual.abs() * self.room(variable, *residual);
        self.residual.iter().enumerate().map(part).sum()
    }

    /// Works out how moving `amounts` changes each channel's price. Returns the curvature in that direction.
    fn respond(&self, amounts: &[f64], states: &[ChannelState], price_change: &mut [f64]) -> f64 {
        price_change.fill(0.0);
        add_utilization(&self.terms, amounts, price_change);
        let mut curvature = 0.0;
        for (change, state) in price_change.iter_mut().zip(states) {
            let utilization = *change;
            curvature += utilization * utilization * state.curvature;
            *change = utilization * state.curvature;
        }
        curvature
    }

    /// Moves `stride` times `amounts`, whose effect on the prices is `price_change`.
    fn advance(&mut self, amounts: &[f64], stride: f64, price_change: &[f64]) {
        for (variable, amount) in amounts.iter().enumerate() {
            self.step[variable] += stride * amount;
            let slope_change: f64 =
                self.terms[variable].iter().map(|term| term.rate * price_change[term.channel]).sum();
            self.residual[variable] -= stride * slope_change;
        }
    }
}
