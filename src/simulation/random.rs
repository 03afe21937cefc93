//! Random times and lengths from their first two moments, and choices by weight.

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
pub(super) enum UnitDistribution {
    Constant,
    Exponential,
    /// Less variable than the exponential.
    Gamma(Gamma<f64>),
    /// More variable: one of two exponentials, the long one with this chance, which bring half the mean each.
    Hyperexponential(f64),
}

impl UnitDistribution {
    /// `scv` is the variance over the squared mean.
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
                let wait = exponential(random);
                // Each of the two fills half the time.
                let chance = if random.random() { *long } else { 1.0 - long };
                wait / (2.0 * chance)
            }
        }
    }
}

/// Picks one of its items, each with a chance in proportion to its weight.
#[derive(Clone, Debug)]
pub(super) struct WeightedChoice<T> {
    items: Vec<T>,
    /// Each item's weight together with those before it.
    cumulative: Vec<f64>,
}

impl<T> Default for WeightedChoice<T> {
    fn default() -> Self {
        Self { items: Vec::new(), cumulative: Vec::new() }
    }
}

impl<T> WeightedChoice<T> {
    pub(super) fn of(weighted: impl IntoIterator<Item = (T, f64)>) -> Self {
        let mut choice = Self::default();
        for (item, weight) in weighted {
            choice.add(item, weight);
        }
        choice
    }

    pub(super) fn add(&mut self, item: T, weight: f64) {
        self.cumulative.push(self.total() + weight);
        self.items.push(item);
    }

    pub(super) fn items(&self) -> &[T] {
        &self.items
    }

    pub(super) fn total(&self) -> f64 {
        self.cumulative.last().copied().unwrap_or(0.0)
    }

    /// It must have an item.
    #[inline]
    pub(super) fn draw_index(&self, random: &mut Random) -> usize {
        if self.cumulative.len() == 1 {
            return 0;
        }
        let drawn = random.random::<f64>() * self.total();
        self.cumulative.partition_point(|sum| *sum <= drawn).min(self.cumulative.len() - 1)
    }

    #[inline]
    pub(super) fn draw(&self, random: &mut Random) -> &T {
        &self.items[self.draw_index(random)]
    }
}
