//! The preconditioner of the Newton step: exact in the stiffest channels, and diagonal in the rest.
//!
//! With S that diagonal, A the exchanges' terms on the stiff channels and D their curvatures, the Woodbury identity
//! inverts S + AᵀDA through the small matrix D⁻¹ + AS⁻¹Aᵀ, of which this keeps the Cholesky factor.

use super::dense::Cholesky;
use super::exchange::ChannelTerm;
use super::penalty::ChannelState;

/// Each iteration costs the square of this.
const MOST_STIFF: usize = 128;
/// A channel is stiff if its curvature is this many times the usual. Conjugate gradients cope with a smaller spread.
const STIFF_RATIO: f64 = 10.0;
/// This share of the stiff curvature stays in S. It keeps S positive, and the identity from cancelling to nothing.
const STIFF_TRACE: f64 = 1e-9;

pub(super) struct Preconditioner {
    /// S⁻¹, and zero for a variable that is fixed.
    inverse: Vec<f64>,
    /// The entries of A, in order of variable.
    entries: Vec<StiffTerm>,
    factor: Cholesky,
    /// Working space, by stiff channel.
    work: Vec<f64>,
}

#[derive(Clone, Copy)]
struct StiffTerm {
    variable: u32,
    /// The channel's place among the stiff ones.
    rank: u32,
    rate: f64,
}

impl Preconditioner {
    /// `None` if rounding defeats the factorization.
    pub(super) fn new(exchanges: &[&[ChannelTerm]], states: &[ChannelState]) -> Option<Self> {
        let stiff = stiff_channels(exchanges, states);
        let mut rank_of = vec![None; states.len()];
        let mut small = Vec::with_capacity(stiff.len());
        for (rank, &channel) in stiff.iter().enumerate() {
            rank_of[channel] = Some(rank as u32);
            let mut row = vec![0.0; stiff.len() - rank];
            row[0] = states[channel].curvature.recip();
            small.push(row);
        }

        let mut inverse = Vec::with_capacity(exchanges.len());
        let mut entries = Vec::new();
        for (variable, terms) in (0..).zip(exchanges) {
            let first = entries.len();
            let mut diagonal = 0.0;
            for term in *terms {
                let curvature = term.rate * term.rate * states[term.channel].curvature;
                if let Some(rank) = rank_of[term.channel] {
                    diagonal += STIFF_TRACE * curvature;
                    entries.push(StiffTerm { variable, rank, rate: term.rate });
                } else {
                    diagonal += curvature;
                }
            }
            inverse.push(diagonal.recip());
            // This variable's part of AS⁻¹Aᵀ.
            let own = &entries[first..];
            for row in own {
                for column in own.iter().filter(|column| column.rank >= row.rank) {
                    small[row.rank as usize][(column.rank - row.rank) as usize] += row.rate * column.rate / diagonal;
                }
            }
        }
        Some(Self { inverse, entries, factor: Cholesky::of(small)?, work: vec![0.0; stiff.len()] })
    }

    /// Sets `answer` to (S + AᵀDA)⁻¹ `given`.
    pub(super) fn solve(&mut self, given: &[f64], answer: &mut [f64]) {
        let Self { inverse, entries, factor, work } = self;
        for ((answer, given), inverse) in answer.iter_mut().zip(given).zip(&*inverse) {
            *answer = given * inverse;
        }
        work.fill(0.0);
        for &StiffTerm { variable, rank, rate } in &*entries {
            work[rank as usize] += rate * answer[variable as usize];
        }
        factor.solve(work);
        for &StiffTerm { variable, rank, rate } in &*entries {
            answer[variable as usize] -= inverse[variable as usize] * rate * work[rank as usize];
        }
    }

    /// Takes a variable out. False if rounding defeats that.
    pub(super) fn fix(&mut self, variable: usize) -> bool {
        let scale = std::mem::take(&mut self.inverse[variable]).sqrt();
        let first = self.entries.partition_point(|entry| (entry.variable as usize) < variable);
        self.work.fill(0.0);
        for entry in self.entries[first..].iter().take_while(|entry| entry.variable as usize == variable) {
            self.work[entry.rank as usize] = entry.rate * scale;
        }
        self.factor.downdate(&mut self.work)
    }
}

/// The channels that two or more exchanges share and whose curvature is far above the usual, stiffest first.
fn stiff_channels(exchanges: &[&[ChannelTerm]], states: &[ChannelState]) -> Vec<usize> {
    #[derive(Clone, Default)]
    struct Usage {
        curvature: f64,
        exchanges: u32,
    }
    let mut usage = vec![Usage::default(); states.len()];
    for term in exchanges.iter().copied().flatten() {
        let usage = &mut usage[term.channel];
        usage.curvature = term.rate * term.rate * states[term.channel].curvature;
        usage.exchanges += 1;
    }
    let mut used: Vec<usize> = (0..usage.len()).filter(|channel| usage[*channel].exchanges > 0).collect();
    used.sort_unstable_by(|a, b| usage[*b].curvature.total_cmp(&usage[*a].curvature).then(a.cmp(b)));
    // Below the median, since half of the channels in use may be stiff.
    let usual = used.get(used.len() * 2 / 3).map_or(0.0, |channel| usage[*channel].curvature);
    used.retain(|channel| usage[*channel].exchanges > 1 && usage[*channel].curvature > STIFF_RATIO * usual);
    used.truncate(MOST_STIFF);
    used
}
