//! The mean wait at a queue whose arrival rate wanders.
//!
//! Bursts add a share of their heavy-traffic work, area / (1 − ρ), to that of Poisson arrivals. The share is what the
//! queue feels: all of a swing that is over before the queue can follow it, and of a slow one only the part that takes
//! the rate near the capacity or past it. For one on-off fluid it is exact. The tests hold it against the Markov chain
//! of many sources.

use super::dispersion::{Dispersion, Swing};
use super::search::rising_root;

/// More sources than this are taken as so many larger ones, with the same variance and skew.
const MOST_SOURCES: f64 = 16.0;
/// A swing that stays within this share of the spare capacity is felt in proportion to its size.
const SMALL_SWING: f64 = 0.1;

/// The packets of one class at a server.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClassWork {
    /// In shares of the server's time.
    pub(crate) load: Dispersion,
    /// Seconds for a packet: the mean, the mean of what an arrival finds left, and the longest.
    pub(crate) service: f64,
    pub(crate) residual: f64,
    pub(crate) longest: f64,
}

/// All at a server, as Pollaczek and Khinchine see it. It may have more than its classes: acknowledgements.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PoissonWork {
    pub(crate) utilization: f64,
    /// The work that an arrival finds in service, in seconds.
    pub(crate) residual: f64,
}

/// A mean wait in seconds, by its causes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WaitParts {
    /// For the packet in service.
    pub(crate) in_service: f64,
    /// For those ahead in the queue by chance. Even spacing can make it negative.
    pub(crate) by_chance: f64,
    pub(crate) in_bursts: f64,
}

impl ClassWork {
    /// At a server that takes `factor` times as long.
    pub(crate) fn slowed(self, factor: f64) -> Self {
        Self {
            load: self.load.times(factor),
            service: self.service * factor,
            residual: self.residual * factor,
            longest: self.longest * factor,
        }
    }

    pub(crate) fn packets(&self) -> f64 {
        self.load.rate / self.service
    }
}

impl PoissonWork {
    pub(crate) fn of(classes: &[ClassWork]) -> Self {
        Self {
            utilization: classes.iter().map(|class| class.load.rate).sum(),
            residual: classes.iter().map(|class| class.load.rate * class.residual).sum(),
        }
    }

    /// About how long the queue takes to forget its state.
    pub(crate) fn settling(&self) -> f64 {
        self.residual / self.utilization / (1.0 - self.utilization).powi(2)
    }
}

impl WaitParts {
    pub(crate) fn total(&self) -> f64 {
        (self.in_service + self.by_chance + self.in_bursts).max(0.0)
    }
}

/// The mean over the packets of `classes`. `None` at or above saturation.
pub(crate) fn mean_wait(classes: &[ClassWork], all: PoissonWork) -> Option<WaitParts> {
    let spare = 1.0 - all.utilization;
    if spare <= 0.0 {
        return None;
    }
    let packets: f64 = classes.iter().map(ClassWork::packets).sum();
    let mut wait =
        WaitParts { in_service: all.residual, by_chance: all.residual * all.utilization / spare, in_bursts: 0.0 };
    if packets <= 0.0 {
        return Some(wait);
    }
    // Work that a class adds delays every packet, and that class's own packets by more: they come when it is there.
    let delay_by = |class: &ClassWork, area: f64| area / spare + area / (packets * class.service);
    let settling = settling_with_evenness(classes, all);
    for (index, class) in classes.iter().enumerate() {
        let Dispersion { bursts, evenness, .. } = class.load;
        wait.by_chance -= delay_by(class, felt_evenness(evenness, settling));
        wait.in_bursts += delay_by(class, bursts.area * felt_bursts(classes, index, all));
    }
    Some(wait)
}

/// The area that a queue feels. It notices even spacing only if it remembers for longer than a gap.
fn felt_evenness(evenness: Swing, settling: f64) -> f64 {
    if evenness.area > 0.0 { evenness.area * settling / (settling + evenness.memory()) } else { 0.0 }
}

/// Even spacing shortens the queue, and a shorter queue feels less of it.
fn settling_with_evenness(classes: &[ClassWork], all: PoissonWork) -> f64 {
    let most = all.settling();
    if classes.iter().all(|class| class.load.evenness.area <= 0.0) {
        return most;
    }
    let excess = |settling: f64| {
        let felt: f64 = classes.iter().map(|class| felt_evenness(class.load.evenness, settling)).sum();
        settling - most * (1.0 - felt / all.residual)
    };
    rising_root(0.0, most, 1e-9 * most, excess)
}

/// The share of one class's bursts that a stable queue feels.
pub(crate) fn felt_bursts(classes: &[ClassWork], index: usize, all: PoissonWork) -> f64 {
    Surge::of(classes, index, all).map_or(0.0, |surge| surge.felt_share())
}

/// The mean time from one overload by a class's bursts to the next, and what they add to the mean wait of a stable
/// queue. `None` if they never overload it.
pub(crate) fn overloads(classes: &[ClassWork], index: usize, all: PoissonWork) -> Option<(f64, f64)> {
    let surge = Surge::of(classes, index, all)?;
    let levels = surge.levels(surge.sources().ceil());
    let chance: f64 = levels.filter(|(deviation, _)| *deviation > surge.spare).map(|(_, chance)| chance).sum();
    let bursts = classes[index].load.bursts;
    let wait = (surge.felt_share() - surge.share_if_small()) * bursts.area / (surge.spare * all.utilization);
    (chance > 0.0).then(|| (bursts.memory() / chance, wait))
}

/// The swing of a queue's whole load over the time that one class's bursts last.
struct Surge {
    swing: Swing,
    spare: f64,
    /// The variance of the load over that time by chance alone.
    noise: f64,
}

impl Surge {
    /// `None` for a class without bursts.
    fn of(classes: &[ClassWork], index: usize, all: PoissonWork) -> Option<Self> {
        let memory = Some(classes[index].load.bursts.memory()).filter(|memory| *memory > 0.0)?;
        // Slower swings lift a burst towards the capacity in full. Faster ones partly even out while it lasts.
        let mut swing = Swing::default();
        for other in classes.iter().map(|class| class.load.bursts) {
            swing.add(other.times((other.memory() / memory).min(1.0).sqrt()), 1.0);
        }
        Some(Self { swing, spare: 1.0 - all.utilization, noise: 2.0 * all.residual / all.utilization / memory })
    }

    fn share_if_small(&self) -> f64 {
        1.0 - self.spare / (self.spare * self.spare + self.noise).sqrt()
    }

    /// The number of equal sources that have the swing's three moments and its reach.
    fn sources(&self) -> f64 {
        let Swing { variance, third, reach, .. } = self.swing;
        let above = third / variance + variance / reach;
        if above > 0.0 { (reach / above).clamp(1.0, MOST_SOURCES) } else { MOST_SOURCES }
    }

    /// For each number of `count` sources that may be on, the load's deviation from its mean, and its chance.
    fn levels(&self, count: f64) -> impl Iterator<Item = (f64, f64)> + use<> {
        let Swing { variance, third, .. } = self.swing;
        let skew = third / (variance * variance.sqrt());
        let on = (0.5 - 0.5 * skew / (4.0 / count + skew * skew).sqrt()).clamp(1e-12, 1.0 - 1e-12);
        let step = (variance / (count * on * (1.0 - on))).sqrt();
        let mut next_chance = (1.0 - on).powi(count as i32);
        (0..=count as u32).map(f64::from).map(move |active| {
            let chance = next_chance;
            next_chance *= (count - active) / (active + 1.0) * on / (1.0 - on);
            (step * (active - count * on), chance)
        })
    }

    fn felt_share(&self) -> f64 {
        if self.swing.reach < SMALL_SWING * self.spare {
            return self.share_if_small();
        }
        let sources = self.sources();
        let between = sources.fract();
        let fewer = self.felt_share_of(sources.floor());
        let share = if between > 1e-6 { fewer + between * (self.felt_share_of(sources.ceil()) - fewer) } else { fewer };
        share.clamp(0.0, 1.0)
    }

    /// Each figure is a mean over the levels of `count` sources, divided by its value without spare capacity.
    fn felt_share_of(&self, count: f64) -> f64 {
        let mut with_noise = [0.0; 2];
        let mut as_fluid = [0.0; 2];
        let mut overflow = [0.0; 2];
        for (deviation, chance) in self.levels(count) {
            for (place, excess) in [deviation - self.spare, deviation].into_iter().enumerate() {
                // How fast a Brownian queue with this drift piles up, while the deviation lasts.
                let piling = (excess + (excess * excess + self.noise).sqrt()) / 2.0;
                with_noise[place] += chance * deviation * piling;
                as_fluid[place] += chance * deviation * excess.max(0.0);
                overflow[place] += chance * excess.max(0.0);
            }
        }
        let [with_noise, as_fluid, overflow] = [with_noise, as_fluid, overflow].map(|[part, whole]| part / whole);
        // Many sources together overload a line for less time than each stays on. For one, this takes nothing away.
        with_noise - (as_fluid - overflow) * (1.0 - self.share_if_small())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::queueing::dispersion::Sources;
    use crate::testing::assert_close;

    /// Exponential service of mean 1.
    fn wait(load: Dispersion) -> f64 {
        let classes = [ClassWork { load, service: 1.0, residual: 1.0, longest: f64::INFINITY }];
        mean_wait(&classes, PoissonWork::of(&classes)).unwrap().total()
    }

    /// Poisson sources that are each on for this share of the time, and forget their state in `memory`.
    fn sources(count: f64, on: f64, load: f64, memory: f64) -> Dispersion {
        let rate = load / count;
        let above = rate / on - rate;
        let variance = rate * above;
        let bursts = Swing { variance, area: variance * memory, third: variance * (above - rate), reach: above };
        Dispersion { rate, bursts, evenness: Swing::default() }.multiplied(count)
    }

    #[test]
    fn renewal_streams_wait_as_in_gi_m_1() {
        for load in [0.5, 0.6, 0.8, 0.9] {
            for scv in [0.0, 1.0, 4.0, 12.0_f64] {
                let often = (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0;
                let branch = |chance: f64, s: f64| chance * 2.0 * chance * load / (2.0 * chance * load + s);
                let transform =
                    |s: f64| if scv == 0.0 { (-s / load).exp() } else { branch(often, s) + branch(1.0 - often, s) };
                let root = rising_root(0.01, 0.9999, 1e-12, |root| root - transform(1.0 - root));
                let found = wait(Sources::renewal(load, scv).dispersion(1.0, f64::INFINITY));
                assert_close(1.0 + found, 1.0 / (1.0 - root), 0.06);
            }
        }
    }

    #[test]
    fn one_slow_source_waits_as_a_fluid_does() {
        // A peak of 3 against a capacity of 1. The content is that of Anick, Mitra and Sondhi for one source.
        let on_time = 1e6 / 0.8;
        let content = 0.2 * 3.0 * (3.0 - 1.0) * 0.8 * on_time / (1.0 - 0.6);
        assert_close(wait(sources(1.0, 0.2, 0.6, 1e6)), content / 0.6, 1e-4);
    }

    #[test]
    fn many_sources_wait_about_as_their_markov_chain_has_it() {
        // Sources, their share of time on, the load, their memory, and the wait by the matrix-geometric method.
        let exact = [
            (2.0, 0.4, 0.8, 100.0, 213.6),
            (4.0, 0.1, 0.3, 100.0, 21.5),
            (4.0, 0.1, 0.6, 1e4, 23_753.5),
            (5.0, 0.5, 0.9, 10.0, 23.6),
            (20.0, 0.2, 0.8, 1e4, 3642.9),
            (20.0, 0.6, 0.6, 1e4, 1.9),
            (80.0, 0.2, 0.8, 1e4, 322.3),
        ];
        for (count, on, load, memory, truth) in exact {
            assert_close(wait(sources(count, on, load, memory)), truth, 0.25);
        }
    }
}
