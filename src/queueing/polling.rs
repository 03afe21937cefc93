//! A cyclic server that takes at most one packet from each queue in turn (Sarachik et al., eq. 7 to 26).
//!
//! Two misprints are corrected. The last bracket of C_NE has ρ₀², and the probabilities of eq. 14 to 17 are those of
//! [`System::improved`]. Times are in seconds.

use super::gg1;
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
        ["Kuehn", "Boxma-Meister", "Method 1", "Method 2"][self as usize]
    }
}

/// The answer for a stable queue.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waits {
    /// By method, for Poisson arrivals.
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
}

impl Queue {
    fn load(&self) -> f64 {
        self.rate * self.service.0
    }

    fn service_moment(&self) -> f64 {
        self.service.0.powi(2) * (1.0 + self.service_scv)
    }
}

/// The multiple of these rates at which the first queue turns unstable: ρ₀ + λᵢ s₀ = 1.
pub(crate) fn saturation(queues: &[Queue]) -> f64 {
    let round: f64 = queues.iter().map(|it| it.switchover.0).sum();
    (queues.iter().map(Queue::load).sum::<f64>() + queues.iter().map(|it| it.rate).fold(0.0, f64::max) * round).recip()
}

/// `None` for an unstable queue.
pub(crate) fn solve(queues: &[Queue]) -> Vec<Option<Waits>> {
    let mut order: Vec<usize> = (0..queues.len()).collect();
    order.sort_by(|a, b| queues[*a].rate.total_cmp(&queues[*b].rate));
    let mut system = System {
        queues: order.iter().map(|index| queues[*index]).collect(),
        // Without any switchover the formulas are 0/0, with a finite limit.
        round: queues.iter().map(|it| it.switchover.0.max(1e-12 * it.service.0)).sum(),
        round_variance: queues.iter().map(|it| it.switchover.0.powi(2) * it.switchover_scv).sum(),
    };
    // An unstable queue has a packet in every cycle, so to the others its service is part of the switchover.
    while let Some(&busiest) = system.queues.last().filter(|it| system.load() + it.rate * system.round >= 1.0) {
        system.queues.pop();
        system.round += busiest.service.0;
        system.round_variance += busiest.service.0.powi(2) * busiest.service_scv;
    }
    let mut answers = vec![None; queues.len()];
    order.into_iter().zip(system.waits()).for_each(|(index, waits)| answers[index] = Some(waits));
    answers
}

/// Stable queues.
struct System {
    queues: Vec<Queue>,
    /// s₀, all switchovers together.
    round: f64,
    round_variance: f64,
}

/// The first two moments of a cycle.
#[derive(Clone, Copy)]
struct Cycle(f64, f64);

/// The cycles in which a queue is served, and those in which it is not.
type Cycles = [Cycle; 2];

impl System {
    fn load(&self) -> f64 {
        self.queues.iter().map(Queue::load).sum()
    }

    /// Eq. 14 to 17. `chance` gives the probability that another queue is served in each kind of cycle.
    fn cycles(&self, own: usize, chance: impl Fn(usize) -> [f64; 2]) -> Cycles {
        let mut sums = [(self.round, self.round_variance); 2];
        for (other, queue) in self.queues.iter().enumerate() {
            let chances = if other == own { [1.0, 0.0] } else { chance(other) };
            for ((mean, variance), chance) in sums.iter_mut().zip(chances) {
                *mean += chance * queue.service.0;
                *variance += chance * queue.service_moment() - (chance * queue.service.0).powi(2);
            }
        }
        sums.map(|(mean, variance)| Cycle(mean, variance + mean * mean))
    }

    /// The paper's cycles, which take the tighter of Kuehn's means (eq. 7, 8) and its own (eq. 12, 13).
    fn improved(&self, kuehn: &[[f64; 2]]) -> Vec<Cycles> {
        let sum =
            |of: fn(&Queue) -> f64| self.queues.iter().map(|it| of(it) * it.load() / (1.0 + it.load())).sum::<f64>();
        let (d1, d2, d3, idle) = (sum(|_| 1.0), sum(Queue::load), sum(|it| it.service.0), 1.0 - self.load());
        let chance = |own: usize, other: usize| {
            let queue = &self.queues[other];
            let divisor = idle + queue.load() * (1.0 - d1) + d2;
            let served =
                ((self.round + queue.service.0 * (1.0 - d1) + d3) / divisor).min(kuehn[own][0]).min(kuehn[other][0]);
            [served, (self.round / divisor).max(kuehn[own][1])].map(|cycle| (queue.rate * cycle).min(1.0))
        };
        (0..self.queues.len()).map(|own| self.cycles(own, |other| chance(own, other))).collect()
    }

    fn waits(&self) -> Vec<Waits> {
        let (queues, round, load) = (&self.queues, self.round, self.load());
        let (idle, round_residual) = (1.0 - load, (self.round_variance + round * round) / (2.0 * round));
        let means: Vec<[f64; 2]> =
            queues.iter().map(|it| [round + it.service.0, round].map(|work| work / (idle + it.load()))).collect();
        let improved = self.improved(&means);

        // Watson's conservation law: Σ ρᵢ (1 − λᵢ c₀) Wᵢ = C_NE.
        let residual: f64 = queues.iter().map(|it| it.rate * it.service_moment() / 2.0).sum();
        let squares: f64 = queues.iter().map(|it| it.load().powi(2)).sum();
        let conserved = load * (residual / idle + round_residual) + round * (load * load + squares) / (2.0 * idle);
        let conserving = |shape: &dyn Fn(usize) -> f64| -> Vec<f64> {
            let weigh =
                |(index, queue): (usize, &Queue)| queue.load() * (1.0 - queue.rate * round / idle) * shape(index);
            let factor = conserved / queues.iter().enumerate().map(weigh).sum::<f64>();
            (0..queues.len()).map(|index| if load > 0.0 { factor * shape(index) } else { round_residual }).collect()
        };
        // Eq. 18.
        let from_cycles = |index: usize, [served, passed]: Cycles| {
            let rate = queues[index].rate;
            passed.1 / (2.0 * passed.0) + rate * served.1 / (2.0 * (1.0 - rate * served.0))
        };

        let boxma_meister = conserving(&|index| 1.0 / (1.0 - queues[index].rate * means[index][0]));
        let method1 = conserving(&|index| 1.0 / (1.0 - queues[index].rate * improved[index][0].0));
        let method2 = conserving(&|index| from_cycles(index, improved[index]));
        let answer = |(index, queue): (usize, &Queue)| {
            let kuehn =
                from_cycles(index, self.cycles(index, |other| means[index].map(|cycle| queues[other].rate * cycle)));
            let cycle = improved[index][0].0;
            let poisson = [kuehn, boxma_meister[index], method1[index], method2[index]];
            Waits { poisson, cycle, utilization: queue.rate * cycle }
        };
        queues.iter().enumerate().map(answer).collect()
    }
}
