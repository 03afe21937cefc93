//! A cyclic server that takes at most one packet from each queue in turn (Sarachik et al., eq. 7 to 26).
//!
//! Such a system has no exact solution in general. Every method here estimates a queue's wait from the lengths of the
//! cycles that it sees, and all but Kuehn's then scale the waits to obey the conservation law, which is exact.
//!
//! Two misprints are corrected. The last bracket of C_NE has ρ₀², and the probabilities of eq. 14 to 17 are those of
//! [`StableQueues::improved_cycles`]. Times are in seconds.

use super::gg1;
use super::search::rising_root;
use crate::units::Seconds;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Queue {
    /// Packets a second.
    pub(crate) rate: f64,
    pub(crate) arrival_scv: f64,
    pub(crate) service: Seconds,
    pub(crate) service_scv: f64,
    /// From this queue to the next, whether it had a packet or not.
    pub(crate) switchover: Seconds,
    pub(crate) switchover_scv: f64,
}

/// An approximation of the mean wait.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Polling {
    Kuehn,
    BoxmaMeister,
    Method1,
    #[default]
    Method2,
}

impl Polling {
    pub(crate) const ALL: [Self; 4] = [Self::Kuehn, Self::BoxmaMeister, Self::Method1, Self::Method2];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Kuehn => "Kuehn",
            Self::BoxmaMeister => "Boxma-Meister",
            Self::Method1 => "Method 1",
            Self::Method2 => "Method 2",
        }
    }
}

/// The answer for a stable queue.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waits {
    /// In the order of [`Polling::ALL`], for Poisson arrivals.
    poisson: [f64; 4],
    /// c″, the mean cycle in which this queue is served.
    cycle: f64,
    /// The share of cycles in which it has a packet.
    pub(crate) utilization: f64,
}

impl Waits {
    /// With the correction of eq. 26 for arrivals that are not Poisson.
    pub(crate) fn of(&self, method: Polling, arrival_scv: f64, service_scv: f64) -> Seconds {
        let bursts = self.cycle * self.utilization * (arrival_scv - 1.0) / (2.0 * (1.0 - self.utilization));
        let wait = (bursts + self.poisson[method as usize]).max(0.0);
        Seconds(gg1::smoothness(self.utilization, arrival_scv, service_scv) * wait)
    }

    pub(crate) fn of_poisson(&self, method: Polling) -> Seconds {
        Seconds(self.poisson[method as usize].max(0.0))
    }

    /// The arrivals for which [`Self::of`] gives `factor` times the Poisson wait, or comes nearest to it.
    pub(crate) fn arrival_scv_for(&self, method: Polling, factor: f64, service_scv: f64) -> f64 {
        let poisson = self.of_poisson(method).0;
        if self.utilization <= 0.0 {
            return 1.0;
        }
        if factor < 1.0 {
            return rising_root(0.0, 1.0, 1e-10, |scv| self.of(method, scv, service_scv).0 - factor * poisson);
        }
        1.0 + (factor - 1.0) * poisson * 2.0 * (1.0 - self.utilization) / (self.cycle * self.utilization)
    }
}

impl Queue {
    fn load(&self) -> f64 {
        self.rate * self.service.0
    }

    /// The second moment.
    fn service_moment(&self) -> f64 {
        self.service.0.powi(2) * (1.0 + self.service_scv)
    }
}

/// The multiple of these rates at which the first queue turns unstable: ρ₀ + λᵢ s₀ = 1.
pub(crate) fn saturation(queues: &[Queue]) -> f64 {
    let round: f64 = queues.iter().map(|queue| queue.switchover.0).sum();
    let load: f64 = queues.iter().map(Queue::load).sum();
    let highest_rate = queues.iter().map(|queue| queue.rate).fold(0.0, f64::max);
    (load + highest_rate * round).recip()
}

/// `None` for an unstable queue.
pub(crate) fn solve(queues: &[Queue]) -> Vec<Option<Waits>> {
    let mut by_rate: Vec<usize> = (0..queues.len()).collect();
    by_rate.sort_by(|a, b| queues[*a].rate.total_cmp(&queues[*b].rate));
    let mut stable = StableQueues {
        queues: by_rate.iter().map(|index| queues[*index]).collect(),
        // Without any switchover the formulas are 0/0, with a finite limit.
        round: queues.iter().map(|queue| queue.switchover.0.max(1e-12 * queue.service.0)).sum(),
        round_variance: queues.iter().map(|queue| queue.switchover.0.powi(2) * queue.switchover_scv).sum(),
    };
    // An unstable queue has a packet in every cycle, so to the others its service is part of the switchover.
    while let Some(&busiest) = stable.queues.last()
        && stable.load() + busiest.rate * stable.round >= 1.0
    {
        stable.queues.pop();
        stable.round += busiest.service.0;
        stable.round_variance += busiest.service.0.powi(2) * busiest.service_scv;
    }
    let mut answers = vec![None; queues.len()];
    for (index, waits) in by_rate.into_iter().zip(stable.waits()) {
        answers[index] = Some(waits);
    }
    answers
}

struct StableQueues {
    queues: Vec<Queue>,
    /// s₀, all switchovers together.
    round: f64,
    round_variance: f64,
}

#[derive(Clone, Copy)]
struct CycleTime {
    mean: f64,
    second_moment: f64,
}

/// A figure for the cycles in which a queue is served (the paper's ″), and for those in which it is passed over (′).
#[derive(Clone, Copy)]
struct ByCycle<T> {
    served: T,
    passed: T,
}

impl StableQueues {
    /// ρ₀.
    fn load(&self) -> f64 {
        self.queues.iter().map(Queue::load).sum()
    }

    /// Eq. 14 to 17. `chance` gives the probability that each queue is served in such a cycle.
    fn cycle_time(&self, chance: impl Fn(usize) -> f64) -> CycleTime {
        let mut mean = self.round;
        let mut variance = self.round_variance;
        for (index, queue) in self.queues.iter().enumerate() {
            let chance = chance(index);
            mean += chance * queue.service.0;
            variance += chance * queue.service_moment() - (chance * queue.service.0).powi(2);
        }
        CycleTime { mean, second_moment: variance + mean * mean }
    }

    /// The cycles that queue `own` sees. `chance` gives the probability that another queue is served in them.
    fn cycles(&self, own: usize, chance: impl Fn(usize) -> ByCycle<f64>) -> ByCycle<CycleTime> {
        ByCycle {
            served: self.cycle_time(|other| if other == own { 1.0 } else { chance(other).served }),
            passed: self.cycle_time(|other| if other == own { 0.0 } else { chance(other).passed }),
        }
    }

    /// Kuehn's mean cycles for each queue (eq. 7, 8).
    fn kuehn_means(&self) -> Vec<ByCycle<f64>> {
        let idle = 1.0 - self.load();
        let means = |queue: &Queue| ByCycle {
            served: (self.round + queue.service.0) / (idle + queue.load()),
            passed: self.round / (idle + queue.load()),
        };
        self.queues.iter().map(means).collect()
    }

    /// The paper's own mean cycles for each queue (eq. 12, 13).
    fn sarachik_means(&self) -> Vec<ByCycle<f64>> {
        let weighted_sum = |figure: fn(&Queue) -> f64| -> f64 {
            self.queues.iter().map(|queue| figure(queue) * queue.load() / (1.0 + queue.load())).sum()
        };
        let d1 = weighted_sum(|_| 1.0);
        let d2 = weighted_sum(Queue::load);
        let d3 = weighted_sum(|queue| queue.service.0);
        let idle = 1.0 - self.load();
        let means = |queue: &Queue| {
            let divisor = idle + queue.load() * (1.0 - d1) + d2;
            ByCycle { served: (self.round + queue.service.0 * (1.0 - d1) + d3) / divisor, passed: self.round / divisor }
        };
        self.queues.iter().map(means).collect()
    }

    /// The paper's cycles, which take the tighter of Kuehn's means and its own.
    fn improved_cycles(&self, kuehn: &[ByCycle<f64>]) -> Vec<ByCycle<CycleTime>> {
        let sarachik = self.sarachik_means();
        let chance = |own: usize, other: usize| {
            let served = sarachik[other].served.min(kuehn[own].served).min(kuehn[other].served);
            let passed = sarachik[other].passed.max(kuehn[own].passed);
            let rate = self.queues[other].rate;
            ByCycle { served: (rate * served).min(1.0), passed: (rate * passed).min(1.0) }
        };
        (0..self.queues.len()).map(|own| self.cycles(own, |other| chance(own, other))).collect()
    }

    /// Eq. 18.
    fn wait_from_cycles(&self, index: usize, cycles: ByCycle<CycleTime>) -> f64 {
        let ByCycle { served, passed } = cycles;
        let rate = self.queues[index].rate;
        passed.second_moment / (2.0 * passed.mean) + rate * served.second_moment / (2.0 * (1.0 - rate * served.mean))
    }

    /// Waits in proportion to `shape` that obey Watson's conservation law: Σ ρᵢ (1 − λᵢ c₀) Wᵢ = C_NE.
    fn conserving(&self, shape: impl Fn(usize) -> f64) -> Vec<f64> {
        let Self { ref queues, round, round_variance } = *self;
        let load = self.load();
        let round_residual = (round_variance + round * round) / (2.0 * round);
        if load <= 0.0 {
            return vec![round_residual; queues.len()];
        }
        let idle = 1.0 - load;
        let residual: f64 = queues.iter().map(|queue| queue.rate * queue.service_moment() / 2.0).sum();
        let squares: f64 = queues.iter().map(|queue| queue.load().powi(2)).sum();
        let conserved = load * (residual / idle + round_residual) + round * (load * load + squares) / (2.0 * idle);
        let weigh = |(index, queue): (usize, &Queue)| queue.load() * (1.0 - queue.rate * round / idle) * shape(index);
        let factor = conserved / queues.iter().enumerate().map(weigh).sum::<f64>();
        (0..queues.len()).map(|index| factor * shape(index)).collect()
    }

    fn waits(&self) -> Vec<Waits> {
        let queues = &self.queues;
        let kuehn_means = self.kuehn_means();
        let improved = self.improved_cycles(&kuehn_means);
        let boxma_meister = self.conserving(|index| 1.0 / (1.0 - queues[index].rate * kuehn_means[index].served));
        let method1 = self.conserving(|index| 1.0 / (1.0 - queues[index].rate * improved[index].served.mean));
        let method2 = self.conserving(|index| self.wait_from_cycles(index, improved[index]));
        let answer = |(index, queue): (usize, &Queue)| {
            let ByCycle { served, passed } = kuehn_means[index];
            let chance =
                |other: usize| ByCycle { served: queues[other].rate * served, passed: queues[other].rate * passed };
            let kuehn = self.wait_from_cycles(index, self.cycles(index, chance));
            let cycle = improved[index].served.mean;
            let poisson = [kuehn, boxma_meister[index], method1[index], method2[index]];
            Waits { poisson, cycle, utilization: queue.rate * cycle }
        };
        queues.iter().enumerate().map(answer).collect()
    }
}
