//! A confidence interval for the mean of a simulation's correlated output, by batch means.

/// Fewer batches than this give no interval.
const FEWEST: usize = 20;

/// Keeps 20 to 39 batches. They double in length as the run goes on, so memory is fixed and their correlation fades.
#[derive(Debug, Default)]
pub(crate) struct BatchMeans {
    means: Vec<f64>,
    doublings: u32,
    /// Of the samples in the unfinished batch.
    open_sum: f64,
    open_count: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) mean: f64,
    /// For 95 % confidence.
    pub(crate) half_width: f64,
}

impl BatchMeans {
    pub(crate) fn push(&mut self, sample: f64) {
        self.open_sum += sample;
        self.open_count += 1;
        if self.open_count == 1 << self.doublings {
            self.means.push(self.open_sum / self.open_count as f64);
            self.open_sum = 0.0;
            self.open_count = 0;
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
        if batches.clone().filter(|(_, samples)| *samples > 0.0).count() < FEWEST {
            return None;
        }
        let mut total = 0.0;
        let mut all_samples = 0.0;
        for (sum, samples) in batches.clone() {
            total += sum;
            all_samples += samples;
        }
        let mean = total / all_samples;
        let count = batches.clone().count() as f64;
        let variance = batches.map(|(sum, samples)| (sum - mean * samples).powi(2)).sum::<f64>() / (count - 1.0);
        Some(Self { mean, half_width: student(count - 1.0) * (variance * count).sqrt() / all_samples })
    }
}

/// The 97.5 % point of Student's t. From 9 degrees of freedom on it is an expansion around the normal one, which is good
/// to two decimals there and to three from 19 on.
pub(crate) fn student(freedom: f64) -> f64 {
    const FIRST: [f64; 8] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306];
    if let Some(point) = FIRST.get((freedom as usize).wrapping_sub(1)) {
        return *point;
    }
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
            let mut random = StdRng::seed_from_u64(*seed);
            let mut batches = BatchMeans::default();
            let mut level = 0.0;
            for _ in 0..5000 {
                level = 0.8 * level + random.random::<f64>() - 0.5;
                batches.push(level);
            }
            batches.interval().is_some_and(|interval| interval.mean.abs() <= interval.half_width)
        };
        // Three standard deviations of a binomial count on either side of 950.
        assert!((929..=971).contains(&(0..1000).filter(covers).count()));
    }
}
