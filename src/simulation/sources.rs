//! When packets are offered, and how long they are.
//!
//! Poisson streams add up to one Poisson stream, so they all share one event, and each packet is dealt to one of them
//! at random. Every other source has an event of its own.

use super::SimulationError;
use super::random::{Random, UnitDistribution, WeightedChoice, exponential};
use crate::plan::{Arrivals, Class, Pair, Plan};
use crate::units::{BitRate, Bits};
use rand::RngExt;

/// Sources that are not Poisson. Each has an event of its own.
const MOST_SOURCES: usize = 2_000_000;
/// So many equal on-off sources together are taken as Poisson.
pub(super) const POISSON_LIMIT: f64 = 10_000.0;

/// A demand's traffic of one class.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stream {
    pub(super) flow: u32,
    pub(super) class: u8,
}

/// A stream that is not Poisson.
#[derive(Debug)]
struct SourcePattern {
    stream: Stream,
    bits: BitRate,
    packet: Bits,
    arrivals: Arrivals,
}

/// A source whose gaps between packets are independent and alike.
#[derive(Clone, Copy, Debug)]
pub(super) struct RenewalSource {
    pub(super) stream: Stream,
    mean_gap: f64,
    gaps: Gaps,
}

#[derive(Clone, Copy, Debug)]
enum Gaps {
    Shaped(UnitDistribution),
    /// Packets follow at even steps. After each, the burst ends with the chance 1/`packets`.
    Bursts {
        utilization: f64,
        packets: f64,
    },
}

#[derive(Debug)]
enum PacketLengths {
    Shaped(UnitDistribution, Bits),
    Listed(WeightedChoice<Bits>),
}

#[derive(Debug, Default)]
pub(super) struct OfferedTraffic {
    /// Packets a second in all.
    pub(super) rate: f64,
    pub(super) bits: f64,
    /// Weighted by their packets a second.
    pub(super) poisson: WeightedChoice<Stream>,
    others: Vec<SourcePattern>,
    /// How many of the Poisson streams stand in for more on-off sources than a run can follow.
    pub(super) crowds: usize,
    /// By class.
    lengths: Vec<PacketLengths>,
}

impl SourcePattern {
    fn count(&self, scale: f64) -> f64 {
        match self.arrivals {
            Arrivals::Variability(_) => 1.0,
            Arrivals::Bursts(source) => source.sending(self.bits * scale).0,
        }
    }

    /// How many equal sources send a multiple of it. Past the limit on their number, they speed up.
    fn sources(&self, scale: f64) -> (usize, RenewalSource) {
        let count = self.count(scale).min(POISSON_LIMIT);
        let gaps = match self.arrivals {
            Arrivals::Variability(scv) => Gaps::Shaped(UnitDistribution::of(scv)),
            Arrivals::Bursts(source) => {
                let (_, each) = source.sending(self.bits * scale);
                Gaps::Bursts { utilization: each.utilization, packets: each.packets_in_burst(self.packet) }
            }
        };
        let mean_gap = count * self.packet.0 / (self.bits.0 * scale);
        (count as usize, RenewalSource { stream: self.stream, mean_gap, gaps })
    }
}

impl RenewalSource {
    pub(super) fn gap(&self, random: &mut Random) -> f64 {
        let share_of_mean = match self.gaps {
            Gaps::Shaped(distribution) => distribution.draw(random),
            Gaps::Bursts { utilization, packets } => {
                let burst_ends = random.random::<f64>() * packets < 1.0;
                if burst_ends { utilization + silence(utilization, packets, random) } else { utilization }
            }
        };
        self.mean_gap * share_of_mean
    }

    /// From a random moment, so that the source is in its steady state from the start.
    pub(super) fn first_gap(&self, random: &mut Random) -> f64 {
        let share_of_mean = match self.gaps {
            Gaps::Shaped(distribution) => distribution.first(random),
            Gaps::Bursts { utilization, packets } => {
                let is_off = random.random::<f64>() >= utilization;
                let part_of_step = utilization * random.random::<f64>();
                if is_off { part_of_step + silence(utilization, packets, random) } else { part_of_step }
            }
        };
        self.mean_gap * share_of_mean
    }
}

/// The time between two bursts, in mean gaps. In that unit, the step within a burst is `utilization`.
fn silence(utilization: f64, packets: f64, random: &mut Random) -> f64 {
    (1.0 - utilization) * packets * exponential(random)
}

impl OfferedTraffic {
    pub(super) fn of(plan: &Plan) -> Self {
        let lengths = |(_, class): (_, &Class)| match &class.lengths[..] {
            [] => PacketLengths::Shaped(UnitDistribution::of(plan.model.lengths.scv()), plan.model.packet),
            listed => PacketLengths::Listed(WeightedChoice::of(listed.iter().copied())),
        };
        Self { lengths: plan.classes.all().map(lengths).collect(), ..Self::default() }
    }

    /// Adds a demand, and gives its packets a second.
    pub(super) fn add(&mut self, flow: u32, offered: BitRate, plan: &Plan, pair: Pair) -> f64 {
        let mix = plan.classes.mix(pair);
        let mut total = 0.0;
        for (index, (id, class)) in (0..).zip(plan.classes.all()) {
            let share = mix.share(id);
            if share <= 0.0 {
                continue;
            }
            let stream = Stream { flow, class: index };
            let bits = offered * share;
            let (packet, _) = class.packet(&plan.model);
            let rate = bits.0 / packet.0;
            let pattern = SourcePattern { stream, bits, packet, arrivals: class.arrivals };
            let is_crowd = pattern.count(1.0) > POISSON_LIMIT;
            self.crowds += usize::from(is_crowd);
            if is_crowd || class.arrivals == Arrivals::Variability(1.0) {
                self.poisson.add(stream, rate);
            } else {
                self.others.push(pattern);
            }
            total += rate;
            self.rate += rate;
            self.bits += bits.0;
        }
        total
    }

    /// For a multiple of the traffic. As in the plan, more traffic is more on-off sources, and not faster ones.
    pub(super) fn sources(&self, scale: f64) -> Result<Vec<RenewalSource>, SimulationError> {
        let mut sources = Vec::new();
        for pattern in &self.others {
            let (count, source) = pattern.sources(scale);
            sources.extend(std::iter::repeat_n(source, count));
            if sources.len() > MOST_SOURCES {
                return Err(SimulationError::TooManySources { limit: MOST_SOURCES });
            }
        }
        Ok(sources)
    }

    #[inline]
    pub(super) fn length(&self, class: u8, random: &mut Random) -> f64 {
        match &self.lengths[usize::from(class)] {
            PacketLengths::Shaped(distribution, mean) => mean.0 * distribution.draw(random),
            PacketLengths::Listed(lengths) => lengths.draw(random).0,
        }
    }
}
