//! A confidence interval for the mean of a simulation's correlated output, by batch means.

/// Fewer batches than this give no interval.
const FEWEST: usize = 20;

/// Keeps 20 to 39 batches. They double in length as the run goes on, so memory is fixed and their correlation fades.
#[derive(Debug, Default)]
pub(crate) struct BatchMeans {
    means: Vec<f64>,
    doublings: u32,
    /// The sum and the number of the samples in the unfinished batch.
    open: (f64, u64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) mean: f64,
    /// For 95 % confidence.
    pub(crate) half_width: f64,
}

impl BatchMeans {
    pub(crate) fn push(&mut self, sample: f64) {
        self.open = (self.open.0 + sample, self.open.1 + 1);
        if self.open.1 == 1 << self.doublings {
            let (sum, count) = std::mem::take(&mut self.open);
            self.means.push(sum / count as f64);
        }
        if self.means.len() == 2 * FEWEST {
            self.means = self.means.chunks(2).map(|two| (two[0] + two[1]) / 2.0).collect();
            self.doublings += 1;
        }
    }

    pub(crate) fn interval(&self) -> Option<Interval> {
        Interval::of_batches(self.means.iter().map(|mean| (*mean, 1.0)))
    }
}

impl Interval {
    /// From each batch's sum and the number of its samples. The numbers may differ, so the mean is a ratio.
    pub(crate) fn of_batches(batches: impl Iterator<Item = (f64, f64)> + Clone) -> Option<Self> {
        let (sum, samples) = batches.clone().fold((0.0, 0.0), |all, batch| (all.0 + batch.0, all.1 + batch.1));
        let (mean, count) = (sum / samples, batches.clone().count() as f64);
        let variance =
            batches.clone().map(|(sum, samples)| (sum - mean * samples).powi(2)).sum::<f64>() / (count - 1.0);
        (batches.filter(|(_, samples)| *samples > 0.0).count() >= FEWEST)
            .then(|| Self { mean, half_width: student(count - 1.0) * (variance * count).sqrt() / samples })
    }
}

/// The 97.5 % point of Student's t, by its expansion around the normal one. Good to three decimals from 19 on.
fn student(freedom: f64) -> f64 {
    let z = 1.959_964_f64;
    z + (z.powi(3) + z) / (4.0 * freedom) + (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / (96.0 * freedom.powi(2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::StdRng};

    #[test]
    fn intervals_cover_the_mean_of_a_correlated_series_about_95_times_in_100() {
        let covers = |seed: &u64| {
            let (mut random, mut batches, mut level) = (StdRng::seed_from_u64(*seed), BatchMeans::default(), 0.0);
            for _ in 0..5000 {
                level = 0.8 * level + random.random::<f64>() - 0.5;
                batches.push(level);
            }
            batches.interval().is_some_and(|it| it.mean.abs() <= it.half_width)
        };
        // Three standard deviations of a binomial count on either side of 950.
        assert!((929..=971).contains(&(0..1000).filter(covers).count()));
    }
}
