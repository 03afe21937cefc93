//! The matrix that fits the counters and is closest to a prior, by relative entropy.
//!
//! It minimizes Σ x ln(x/p) − x + p over the demands, plus Σ (load − counter)² / 2v over the counters. At the optimum
//! each demand is its prior times exp(Σ λ) over the counters that see it, so it cannot be negative. The λ minimize a
//! smooth convex function, by Newton's method. Its steps come from conjugate gradients, which need only the map and its
//! transpose. The variances v keep that function bounded where counters are noisy or redundant.

use super::system::CounterSystem;
use crate::cancel::{Cancelled, Stop, check};

/// Of the root mean square of the gradient, relative to the counters.
const TOLERANCE: f64 = 1e-5;
const MOST_STEPS: usize = 60;
const MOST_GRADIENTS_A_STEP: usize = 200;
/// A step solves its equations until this share of the gradient is left.
const STEP_ACCURACY: f64 = 0.1;
/// No step raises a demand's logarithm by more, because the quadratic model knows nothing of the exponential.
const LONGEST_RISE: f64 = 4.0;
/// A counter that reads less than this share of the mean is trusted no more closely than one that reads that.
pub(super) const SMALL_COUNTER: f64 = 1e-3;

pub(super) struct EntropyFit<'a> {
    pub(super) system: &'a CounterSystem,
    /// By demand.
    pub(super) prior: &'a [f64],
    /// By row: what the free demands should add up to. `None` leaves the row out.
    pub(super) targets: &'a [Option<f64>],
    /// A row's variance is this times its target. So its relative misfit is about this times its λ.
    pub(super) softness: f64,
    pub(super) stop: Stop<'a>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, other: &[f64]) {
    for (sum, other) in sum.iter_mut().zip(other) {
        *sum += factor * other;
    }
}

fn products(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

/// Zero if there are none.
pub(super) fn mean_of(readings: &[Option<f64>]) -> f64 {
    readings.iter().flatten().sum::<f64>() / readings.iter().flatten().count().max(1) as f64
}

/// The dual function's Hessian at some rates.
struct Curvature<'a> {
    system: &'a CounterSystem,
    rates: &'a [f64],
    /// By row, as is the next.
    variances: &'a [f64],
    /// About the inverse of its diagonal. Zero for a row that is left out, which then never moves.
    scaling: Vec<f64>,
}

impl EntropyFit<'_> {
    /// By demand.
    pub(super) fn rates(&self) -> Result<Vec<f64>, Cancelled> {
        let floor = SMALL_COUNTER * mean_of(self.targets);
        if floor <= 0.0 {
            return Ok(vec![0.0; self.prior.len()]);
        }
        let targets: Vec<f64> = self.targets.iter().map(|target| target.unwrap_or(0.0)).collect();
        let variances: Vec<f64> = targets.iter().map(|target| self.softness * (target + floor)).collect();
        let enough = TOLERANCE.powi(2) * targets.iter().sum::<f64>();
        let mut multipliers = vec![0.0; targets.len()];
        let mut rates = self.prior.to_vec();
        for _ in 0..MOST_STEPS {
            check(self.stop)?;
            let loads = self.system.loads(&rates);
            // The part of the gradient that is not the loads.
            let pull: Vec<f64> =
                (0..targets.len()).map(|row| variances[row] * multipliers[row] - targets[row]).collect();
            let descent: Vec<f64> = (0..targets.len()).map(|row| -loads[row] - pull[row]).collect();
            let scale = |row: usize| self.targets[row].map_or(0.0, |_| (loads[row] + variances[row]).recip());
            let curvature = Curvature {
                system: self.system,
                rates: &rates,
                variances: &variances,
                scaling: (0..targets.len()).map(scale).collect(),
            };
            let counted = (0..targets.len()).filter(|row| self.targets[*row].is_some());
            if counted.map(|row| descent[row].powi(2) / (targets[row] + floor)).sum::<f64>() <= enough {
                break;
            }
            let direction = curvature.solve(descent.clone());
            let slope = -dot(&descent, &direction);
            let step = NewtonStep {
                rises: self.system.sums(&direction),
                slope,
                linear: dot(&pull, &direction),
                quadratic: dot(&products(&variances, &direction), &direction),
            };
            let Some((length, moved)) = step.taken_from(&rates) else { break };
            add_multiple(&mut multipliers, length, &direction);
            rates = moved;
        }
        Ok(rates)
    }
}

impl Curvature<'_> {
    fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut changes = self.system.sums(vector);
        for (change, rate) in changes.iter_mut().zip(self.rates) {
            *change *= rate;
        }
        let mut product = self.system.loads(&changes);
        add_multiple(&mut product, 1.0, &products(self.variances, vector));
        product
    }

    /// By preconditioned conjugate gradients.
    fn solve(&self, mut residual: Vec<f64>) -> Vec<f64> {
        let mut solution = vec![0.0; residual.len()];
        let mut direction = products(&self.scaling, &residual);
        let mut size = dot(&residual, &direction);
        let enough = STEP_ACCURACY.powi(2) * size;
        for _ in 0..MOST_GRADIENTS_A_STEP {
            let product = self.times(&direction);
            let length = size / dot(&direction, &product);
            if !length.is_finite() {
                break;
            }
            add_multiple(&mut solution, length, &direction);
            add_multiple(&mut residual, -length, &product);
            let mut next = products(&self.scaling, &residual);
            let next_size = dot(&residual, &next);
            if next_size <= enough {
                break;
            }
            add_multiple(&mut next, next_size / size, &direction);
            direction = next;
            size = next_size;
        }
        solution
    }
}

/// The dual function along a direction. At length t it changes by Σ x (exp(t rise) − 1) + t linear + t² quadratic / 2.
struct NewtonStep {
    /// By demand.
    rises: Vec<f64>,
    slope: f64,
    linear: f64,
    quadratic: f64,
}

impl NewtonStep {
    /// A length that lowers the function enough (Armijo), and the rates there. `None` if rounding leaves none.
    fn taken_from(&self, rates: &[f64]) -> Option<(f64, Vec<f64>)> {
        let mean = rates.iter().sum::<f64>() / rates.len() as f64;
        // A demand that has all but vanished may rise further, or it would hold up all the others.
        let room = |rate: f64| LONGEST_RISE.max((1e-6 * mean / rate).ln());
        let rising = rates.iter().zip(&self.rises).filter(|(rate, rise)| **rate > 0.0 && **rise > LONGEST_RISE);
        let longest = rising.map(|(rate, rise)| room(*rate) / rise).fold(1.0, f64::min);
        (0..30).map(|halvings| longest * 0.5_f64.powi(halvings)).find_map(|length| {
            let gain = |(rate, rise): (&f64, &f64)| if *rate > 0.0 { rate * (length * rise).exp_m1() } else { 0.0 };
            let mut gains: Vec<f64> = rates.iter().zip(&self.rises).map(gain).collect();
            let change = gains.iter().sum::<f64>() + length * self.linear + 0.5 * length * length * self.quadratic;
            (change <= 1e-4 * length * self.slope).then(|| {
                add_multiple(&mut gains, 1.0, rates);
                (length, gains)
            })
        })
    }
}
