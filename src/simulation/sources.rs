//! When packets are offered, and how long they are.

use super::SimulationError;
use super::random::{Lottery, Random, Shape, exponential};
use crate::plan::{Arrivals, Class, Pair, Plan};
use crate::units::{BitRate, Bits};
use rand::RngExt;

/// Sources that are not Poisson. Each has an event of its own.
const MOST_SOURCES: usize = 2_000_000;
/// So many equal on-off sources together are taken as Poisson.
const CROWD: f64 = 10_000.0;

/// A demand's traffic of one class.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stream {
    pub(super) flow: u32,
    pub(super) class: u8,
}

#[derive(Debug)]
pub(super) struct Source {
    pub(super) stream: Stream,
    mean_gap: f64,
    gaps: Gaps,
}

#[derive(Clone, Copy, Debug)]
enum Gaps {
    Shaped(Shape),
    /// Packets follow at even steps. After each, the burst ends with the chance 1/`packets`.
    Bursts {
        utilization: f64,
        packets: f64,
    },
}

#[derive(Debug)]
enum Lengths {
    Shaped(Shape, Bits),
    Listed(Lottery, Vec<Bits>),
}

#[derive(Debug, Default)]
pub(super) struct Streams {
    /// Packets a second in all.
    pub(super) rate: f64,
    pub(super) bits: f64,
    /// The Poisson streams are one, whose packets are dealt out by lot.
    pub(super) poisson: (Lottery, Vec<Stream>),
    pub(super) others: Vec<Source>,
    /// By class.
    lengths: Vec<Lengths>,
}

impl Source {
    pub(super) fn gap(&self, random: &mut Random) -> f64 {
        self.mean_gap
            * match self.gaps {
                Gaps::Shaped(shape) => shape.draw(random),
                Gaps::Bursts { utilization, packets } if random.random::<f64>() * packets < 1.0 => {
                    utilization + (1.0 - utilization) * packets * exponential(random)
                }
                Gaps::Bursts { utilization, .. } => utilization,
            }
    }

    /// From a random moment, so that the source is in its steady state from the start.
    pub(super) fn first_gap(&self, random: &mut Random) -> f64 {
        self.mean_gap
            * match self.gaps {
                Gaps::Shaped(shape) => shape.first(random),
                Gaps::Bursts { utilization, packets } => {
                    let is_off = random.random::<f64>() >= utilization;
                    utilization * random.random::<f64>()
                        + if is_off { (1.0 - utilization) * packets * exponential(random) } else { 0.0 }
                }
            }
    }
}

impl Streams {
    pub(super) fn of(plan: &Plan) -> Self {
        let lengths = |(_, class): (_, &Class)| match &class.lengths[..] {
            [] => Lengths::Shaped(Shape::of(plan.model.lengths.scv()), plan.model.packet),
            listed => {
                Lengths::Listed(Lottery::of(listed.iter().map(|it| it.1)), listed.iter().map(|it| it.0).collect())
            }
        };
        Self { lengths: plan.classes.all().map(lengths).collect(), ..Self::default() }
    }

    /// Adds a demand, and gives its packets a second.
    pub(super) fn add(&mut self, flow: u32, offered: BitRate, plan: &Plan, pair: Pair) -> Result<f64, SimulationError> {
        let (mix, mut total) = (plan.classes.mix(pair), 0.0);
        for (index, (id, class)) in (0..).zip(plan.classes.all()).filter(|(_, (id, _))| mix.share(*id) > 0.0) {
            let (stream, bits, packet) =
                (Stream { flow, class: index }, offered * mix.share(id), class.packet(&plan.model).0);
            let rate = bits.0 / packet.0;
            let (sources, gaps) = match class.arrivals {
                Arrivals::Variability(scv) => (1.0, Gaps::Shaped(Shape::of(scv))),
                Arrivals::Bursts(source) => {
                    let (sources, each) = source.sending(bits);
                    (sources, Gaps::Bursts { utilization: each.utilization, packets: each.packets_in_burst(packet) })
                }
            };
            if sources > CROWD || matches!(gaps, Gaps::Shaped(Shape::Exponential)) {
                self.poisson.0.add(rate);
                self.poisson.1.push(stream);
            } else {
                self.others.extend((0..sources as u32).map(|_| Source { stream, mean_gap: sources / rate, gaps }));
            }
            (total, self.rate, self.bits) = (total + rate, self.rate + rate, self.bits + bits.0);
        }
        if self.others.len() > MOST_SOURCES {
            return Err(SimulationError::TooManySources { limit: MOST_SOURCES });
        }
        Ok(total)
    }

    #[inline]
    pub(super) fn length(&self, class: u8, random: &mut Random) -> f64 {
        match &self.lengths[usize::from(class)] {
            Lengths::Shaped(shape, mean) => mean.0 * shape.draw(random),
            Lengths::Listed(lottery, lengths) => lengths[lottery.draw(random)].0,
        }
    }
}
