//! A Newton step on all free exchanges together, by conjugate gradients within their bounds.
//!
//! Stepping one exchange at a time crawls where several share a nearly full channel: one can use it only as fast as
//! another leaves it. The preconditioner takes such channels exactly, so those swaps are made in one stride.

use super::commodity::Commodity;
use super::exchange::{Exchanges, Term};
use super::penalty::{Penalty, Queue};
use super::stiff::Preconditioner;
use crate::queueing::search::rising_root;

/// Most iterations end at a bound, and after this many a fresh start does more.
const MOST_ITERATIONS: usize = 100;

/// The quadratic model, with one variable for each exchange: the flow to move from side 0 to side 1.
struct Model<'a> {
    /// Emptied when a variable reaches its bound.
    terms: Vec<&'a [Term]>,
    /// The most that can move backwards and forwards.
    limits: Vec<[f64; 2]>,
    /// Minus the slope at `step`.
    descent: Vec<f64>,
    step: Vec<f64>,
}

/// Stops refining once the exchanges add at most `enough` to the gap.
pub(super) fn step(
    exchanges: &mut Exchanges,
    free: &[usize],
    enough: f64,
    penalty: &Penalty,
    queues: &mut [Queue],
    commodities: &mut [Commodity],
) {
    let limits = exchanges.reserve(free, commodities);
    let mut model = Model {
        terms: free.iter().map(|index| exchanges.terms(*index)).collect(),
        descent: free.iter().map(|index| -exchanges.slope(*index, queues).0).collect(),
        step: vec![0.0; free.len()],
        limits,
    };
    let all_terms = model.terms.clone();
    model.minimize(queues, enough);
    model.terms = all_terms;

    let mut change = vec![0.0; queues.len()];
    model.spread(&model.step, &mut change);
    let bias: f64 = free.iter().zip(&model.step).map(|(index, step)| exchanges.list[*index].bias * step).sum();
    let moved: Vec<usize> = (0..change.len()).filter(|at| change[*at] != 0.0).collect();
    let after = |at: usize, stride: f64| {
        let mut queue = Queue { utilization: queues[at].utilization + stride * change[at], ..queues[at] };
        penalty.reprice(&mut queue);
        queue
    };
    // The model holds only near the present point, so the true slope decides how far to go.
    let slope = |stride: f64| bias + moved.iter().map(|at| after(*at, stride).price * change[*at]).sum::<f64>();
    let stride = if slope(1.0) <= -0.01 * slope(0.0) { 1.0 } else { rising_root(0.0, 1.0, 0.02, slope) };
    let updated: Vec<Queue> = moved.iter().map(|at| after(*at, stride)).collect();
    moved.iter().zip(updated).for_each(|(at, queue)| queues[*at] = queue);
    let steps = model.step;
    free.iter().zip(steps).for_each(|(index, step)| exchanges.move_reserved(*index, stride * step, commodities));
}

impl Model<'_> {
    /// Adds to each channel's utilization what `amounts` do to it.
    fn spread(&self, amounts: &[f64], change: &mut [f64]) {
        for (terms, amount) in self.terms.iter().zip(amounts) {
            terms.iter().for_each(|term| change[term.channel] += term.rate * amount);
        }
    }

    /// How far variable `at` can still go in the direction of `sign`.
    fn room(&self, at: usize, sign: f64) -> f64 {
        if sign > 0.0 { self.limits[at][1] - self.step[at] } else { self.limits[at][0] + self.step[at] }
    }

    fn minimize(&mut self, queues: &[Queue], enough: f64) {
        let count = self.step.len();
        let Some(mut preconditioner) = Preconditioner::new(&self.terms, queues) else { return };
        let (mut scaled, mut direction) = (vec![0.0; count], vec![0.0; count]);
        let mut change = vec![0.0; queues.len()];
        let mut last_progress = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            preconditioner.solve(&self.descent, &mut scaled);
            let progress = dot(&self.descent, &scaled);
            if progress.is_nan() || progress <= 0.0 {
                return;
            }
            let memory = progress / last_progress;
            direction.iter_mut().zip(&scaled).for_each(|(direction, scaled)| *direction = scaled + memory * *direction);
            last_progress = progress;

            let full = progress / self.respond(&direction, queues, &mut change);
            if !full.is_finite() {
                return;
            }
            let reach = |at: usize| self.room(at, direction[at]).max(0.0) / direction[at].abs();
            let stride = (0..count).filter(|at| direction[*at] != 0.0).map(reach).fold(full, f64::min);
            // Variables whose bounds are close behind go there too. One at a time, they would use up the iterations.
            let near = (5.0 * stride).min(full);
            let blocked: Vec<usize> =
                (0..count).filter(|at| stride < full && direction[*at] != 0.0 && reach(*at) <= near).collect();
            if blocked.is_empty() {
                self.advance(&direction, stride, &change);
            } else {
                direction.iter_mut().for_each(|amount| *amount *= stride);
                blocked
                    .iter()
                    .for_each(|at| direction[*at] = self.room(*at, direction[*at].signum()).copysign(direction[*at]));
                self.respond(&direction, queues, &mut change);
                self.advance(&direction, 1.0, &change);
                // They stay at their bounds, and the search starts afresh among the others.
                last_progress = f64::INFINITY;
                for at in blocked {
                    (self.terms[at], self.descent[at]) = (&[], 0.0);
                    if !preconditioner.fix(at) {
                        return;
                    }
                }
            }
            let gap: f64 =
                self.descent.iter().enumerate().map(|(at, descent)| descent.abs() * self.room(at, *descent)).sum();
            if gap <= enough {
                return;
            }
        }
    }

    /// Works out how moving `amounts` changes each channel's price. Returns the curvature in that direction.
    fn respond(&self, amounts: &[f64], queues: &[Queue], change: &mut [f64]) -> f64 {
        change.fill(0.0);
        self.spread(amounts, change);
        let mut curvature = 0.0;
        for (change, queue) in change.iter_mut().zip(queues) {
            curvature += *change * *change * queue.curvature;
            *change *= queue.curvature;
        }
        curvature
    }

    /// Moves `stride` times `amounts`, whose effect on the prices is `change`.
    fn advance(&mut self, amounts: &[f64], stride: f64, change: &[f64]) {
        for (at, amount) in amounts.iter().enumerate() {
            self.step[at] += stride * amount;
            self.descent[at] -=
                stride * self.terms[at].iter().map(|term| term.rate * change[term.channel]).sum::<f64>();
        }
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums, so that the additions need not wait for one another.
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let sums =
        a_fours.iter().zip(b_fours).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
