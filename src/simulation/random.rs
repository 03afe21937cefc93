//! Random times and lengths from their first two moments.

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rand_distr::{Distribution, Exp1, Gamma};

pub(super) type Random = Xoshiro256PlusPlus;

/// Each `stream` of one seed is independent of the others.
pub(super) fn seeded(seed: u64, stream: u64) -> Random {
    Random::seed_from_u64(Random::seed_from_u64(seed).random::<u64>().wrapping_add(stream))
}

#[inline]
pub(super) fn exponential(random: &mut Random) -> f64 {
    Exp1.sample(random)
}

/// A distribution with mean 1.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Constant,
    Exponential,
    /// Less variable than the exponential.
    Gamma(Gamma<f64>),
    /// More variable: one of two exponentials, the long one with this chance, which bring half the mean each.
    Hyperexponential(f64),
}

impl Shape {
    pub(super) fn of(scv: f64) -> Self {
        match scv {
            1.0 => Self::Exponential,
            ..1e-9 => Self::Constant,
            ..1.0 => Gamma::new(scv.recip(), scv).map_or(Self::Constant, Self::Gamma),
            _ => Self::Hyperexponential(1.0 / ((scv + 1.0) * (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()))),
        }
    }

    #[inline]
    pub(super) fn draw(&self, random: &mut Random) -> f64 {
        match self {
            Self::Constant => 1.0,
            Self::Exponential => exponential(random),
            Self::Gamma(gamma) => gamma.sample(random),
            Self::Hyperexponential(long) => {
                let chance = if random.random::<f64>() < *long { *long } else { 1.0 - long };
                exponential(random) / (2.0 * chance)
            }
        }
    }

    /// The time to the next arrival from a random moment, so that streams start out of step.
    pub(super) fn first(&self, random: &mut Random) -> f64 {
        match self {
            Self::Constant | Self::Gamma(_) => random.random(),
            Self::Exponential => exponential(random),
            Self::Hyperexponential(long) => {
                exponential(random) / (2.0 * if random.random() { *long } else { 1.0 - long })
            }
        }
    }
}

/// Running totals of weights, to pick among them.
#[derive(Clone, Debug, Default)]
pub(super) struct Lottery(Vec<f64>);

impl Lottery {
    pub(super) fn of(weights: impl IntoIterator<Item = f64>) -> Self {
        let mut lottery = Self::default();
        weights.into_iter().for_each(|weight| lottery.add(weight));
        lottery
    }

    pub(super) fn add(&mut self, weight: f64) {
        self.0.push(self.total() + weight);
    }

    pub(super) fn total(&self) -> f64 {
        self.0.last().copied().unwrap_or(0.0)
    }

    /// It must have a weight.
    #[inline]
    pub(super) fn draw(&self, random: &mut Random) -> usize {
        if self.0.len() == 1 {
            return 0;
        }
        let ticket = random.random::<f64>() * self.total();
        self.0.partition_point(|sum| *sum <= ticket).min(self.0.len() - 1)
    }
}
