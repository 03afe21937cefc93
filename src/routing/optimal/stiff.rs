//! The preconditioner of the Newton step: exact in the stiffest channels, and diagonal in the rest.
//!
//! With S that diagonal, A the exchanges' terms on the stiff channels and D their curvatures, the Woodbury identity
//! inverts S + AᵀDA through the small matrix D⁻¹ + AS⁻¹Aᵀ, of which this keeps the Cholesky factor.

use super::exchange::Term;
use super::newton::dot;
use super::penalty::Queue;

/// Each iteration costs the square of this.
const MOST_STIFF: usize = 128;

pub(super) struct Preconditioner {
    /// S⁻¹, and zero for a variable that is fixed.
    inverse: Vec<f64>,
    /// A, as (variable, stiff channel, rate) in order of variable.
    entries: Vec<(u32, u32, f64)>,
    /// Row `i` has the entries from the diagonal to the right: the factor's transpose.
    factor: Vec<Vec<f64>>,
    work: Vec<f64>,
}

impl Preconditioner {
    /// `None` if rounding defeats the factorization.
    pub(super) fn new(exchanges: &[&[Term]], queues: &[Queue]) -> Option<Self> {
        let stiff = stiff_channels(exchanges, queues);
        let mut place = vec![None; queues.len()];
        (0_u32..).zip(&stiff).for_each(|(rank, channel)| place[*channel] = Some(rank));
        let mut factor: Vec<Vec<f64>> = (0..stiff.len()).map(|row| vec![0.0; stiff.len() - row]).collect();
        stiff.iter().zip(&mut factor).for_each(|(channel, row)| row[0] = queues[*channel].curvature.recip());
        let (mut inverse, mut entries) = (Vec::with_capacity(exchanges.len()), Vec::new());
        for (variable, terms) in (0..).zip(exchanges) {
            let (first, mut soft) = (entries.len(), 0.0);
            for term in *terms {
                let curvature = term.rate * term.rate * queues[term.channel].curvature;
                // A trace of the stiff part keeps S positive, and the identity from cancelling to nothing.
                soft += place[term.channel].map_or(curvature, |_| 1e-9 * curvature);
                entries.extend(place[term.channel].map(|rank| (variable, rank, term.rate)));
            }
            inverse.push(soft.recip());
            for (&(_, row, a), &(_, column, b)) in
                entries[first..].iter().flat_map(|a| entries[first..].iter().map(move |b| (a, b)))
            {
                if row <= column {
                    factor[row as usize][(column - row) as usize] += a * b / soft;
                }
            }
        }
        for pivot in 0..factor.len() {
            let (row, below) = factor[pivot..].split_first_mut()?;
            let diagonal = Some(row[0]).filter(|square| *square > 0.0)?.sqrt();
            row.iter_mut().for_each(|entry| *entry /= diagonal);
            for (offset, other) in (1..).zip(below).filter(|(offset, _)| row[*offset] != 0.0) {
                other.iter_mut().zip(&row[offset..]).for_each(|(entry, part)| *entry -= row[offset] * part);
            }
        }
        Some(Self { inverse, entries, factor, work: vec![0.0; stiff.len()] })
    }

    pub(super) fn solve(&mut self, given: &[f64], answer: &mut [f64]) {
        let Self { inverse, entries, factor, work } = self;
        answer.iter_mut().zip(given).zip(&*inverse).for_each(|((answer, given), inverse)| *answer = given * inverse);
        work.fill(0.0);
        entries
            .iter()
            .for_each(|&(variable, channel, rate)| work[channel as usize] += rate * answer[variable as usize]);
        for (at, row) in factor.iter().enumerate() {
            let known = work[at] / row[0];
            work[at] = known;
            work[at + 1..].iter_mut().zip(&row[1..]).for_each(|(entry, part)| *entry -= known * part);
        }
        for (at, row) in factor.iter().enumerate().rev() {
            work[at] = (work[at] - dot(&row[1..], &work[at + 1..])) / row[0];
        }
        for &(variable, channel, rate) in &*entries {
            answer[variable as usize] -= inverse[variable as usize] * rate * work[channel as usize];
        }
    }

    /// Takes a variable out, by a rank-one downdate of the factor. False if rounding defeats that.
    pub(super) fn fix(&mut self, variable: usize) -> bool {
        let scale = std::mem::take(&mut self.inverse[variable]).sqrt();
        let first = self.entries.partition_point(|entry| (entry.0 as usize) < variable);
        self.work.fill(0.0);
        let own = self.entries[first..].iter().take_while(|entry| entry.0 as usize == variable);
        own.for_each(|&(_, channel, rate)| self.work[channel as usize] = rate * scale);
        for (at, row) in self.factor.iter_mut().enumerate() {
            let sine = self.work[at] / row[0];
            if sine.is_nan() || sine.abs() >= 1.0 {
                return false;
            } else if sine != 0.0 {
                let cosine = ((1.0 - sine) * (1.0 + sine)).sqrt();
                let secant = cosine.recip();
                for (entry, left) in row.iter_mut().zip(&mut self.work[at..]) {
                    *entry = (*entry - sine * *left) * secant;
                    *left = cosine * *left - sine * *entry;
                }
            }
        }
        true
    }
}

/// The channels that two or more exchanges share and whose curvature is far above the usual.
fn stiff_channels(exchanges: &[&[Term]], queues: &[Queue]) -> Vec<usize> {
    let mut seen = vec![(0.0, 0_u32); queues.len()];
    for term in exchanges.iter().copied().flatten() {
        seen[term.channel] = (term.rate * term.rate * queues[term.channel].curvature, seen[term.channel].1 + 1);
    }
    let mut used: Vec<usize> = (0..seen.len()).filter(|at| seen[*at].1 > 0).collect();
    used.sort_unstable_by(|a, b| seen[*b].0.total_cmp(&seen[*a].0).then(a.cmp(b)));
    let usual = used.get(used.len() * 2 / 3).map_or(0.0, |at| seen[*at].0);
    used.retain(|at| seen[*at].1 > 1 && seen[*at].0 > 10.0 * usual);
    used.truncate(MOST_STIFF);
    used
}
