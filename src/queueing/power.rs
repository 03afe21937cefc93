//! Power: throughput over delay (Kleinrock 1993, eq. 14 and 15; Gail and Kleinrock).

use super::mva::{self, IdenticalStations};
use super::search::{golden_minimum, rising_root};
use crate::units::Seconds;

/// The load below `saturation` at which the ray from the origin touches the delay curve.
///
/// Power need not be concave, so a scan finds the flattest ray before the search refines it.
pub(crate) fn best_load(saturation: f64, delay: impl Fn(f64) -> Option<f64>) -> f64 {
    const STEPS: u32 = 16;
    let slope = |share: f64| delay(share * saturation).map_or(f64::INFINITY, |delay| delay / share);
    let at = |step: u32| f64::from(step) / f64::from(STEPS);
    let scan = (1..STEPS).map(|step| (step, slope(at(step))));
    let best = scan.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |(step, _)| step);
    saturation * golden_minimum(at(best - 1), at(best + 1), 1e-8, slope)
}

/// An operating point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Operating {
    /// Packets a second.
    pub(crate) throughput: f64,
    pub(crate) delay: Seconds,
}

impl Operating {
    pub(crate) fn power(&self) -> f64 {
        self.throughput / self.delay.0
    }

    /// The mean number inside, by Little's law.
    pub(crate) fn packets(&self) -> f64 {
        self.throughput * self.delay.0
    }
}

/// A path, by the time that a mean packet takes on each channel. It has at least one.
#[derive(Clone, Debug)]
pub(crate) struct Tandem(pub(crate) Vec<Seconds>);

impl Tandem {
    fn slowest(&self) -> f64 {
        self.0.iter().map(|time| time.0).fold(0.0, f64::max)
    }

    /// Lengths are drawn afresh at each hop: M/M/1 queues in series.
    pub(crate) fn exponential(&self, throughput: f64) -> Operating {
        Operating { throughput, delay: self.0.iter().map(|time| *time * (1.0 - throughput * time.0).recip()).sum() }
    }

    /// All packets have one length, and wait in all as at the slowest channel alone (Rubin).
    pub(crate) fn constant(&self, throughput: f64) -> Operating {
        let load = throughput * self.slowest();
        let wait = Seconds(self.slowest() * load / (2.0 * (1.0 - load)));
        Operating { throughput, delay: self.0.iter().copied().sum::<Seconds>() + wait }
    }

    /// Power is greatest where Σ Nᵢ (Nᵢ − 1) = 0, which has no closed form.
    pub(crate) fn best_exponential(&self) -> Operating {
        self.exponential_where(|inside| {
            inside.iter().map(|packets| packets * (packets - 1.0)).sum::<f64>() / inside.iter().sum::<f64>()
        })
    }

    /// Theorem 1 and eq. 3.4: Σ C_min/Cᵢ packets are inside.
    pub(crate) fn best_constant(&self) -> Operating {
        let root = (2.0 * self.0.iter().map(|time| time.0 / self.slowest()).sum::<f64>()).sqrt();
        self.constant(root / (1.0 + root) / self.slowest())
    }

    /// The point at which so many packets are inside.
    pub(crate) fn exponential_holding(&self, packets: f64) -> Operating {
        self.exponential_where(|inside| inside.iter().sum::<f64>() - packets)
    }

    pub(crate) fn constant_holding(&self, packets: f64) -> Operating {
        let at = |load: f64| self.constant(load / self.slowest());
        at(rising_root(0.0, 1.0 - 1e-9, 1e-12, |load| at(load).packets() - packets))
    }

    /// Where a rising function of the numbers at the channels is zero.
    fn exponential_where(&self, excess: impl Fn(&[f64]) -> f64) -> Operating {
        let slowest = self.slowest();
        let inside =
            |load: f64| self.0.iter().map(|time| load * time.0 / (slowest - load * time.0)).collect::<Vec<_>>();
        let load = rising_root(1e-9, 1.0 - 1e-6, 1e-12, |load| excess(&inside(load)));
        self.exponential(load / slowest)
    }

    /// The closed model: a source that always has a packet, with 1, 2, ... `most` tokens that come back at once.
    pub(crate) fn with_windows(&self, most: usize) -> Vec<Operating> {
        let stations: Vec<IdenticalStations> =
            self.0.iter().map(|time| IdenticalStations { count: 1.0, demand: *time }).collect();
        let point =
            |(window, throughput): (u32, f64)| Operating { throughput, delay: Seconds(f64::from(window) / throughput) };
        (1..).zip(mva::throughputs(&stations, most)).map(point).collect()
    }
}

/// One of several M/G/1 channels that share a stream.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub(crate) utilization: f64,
    pub(crate) service_scv: f64,
}

impl Branch {
    /// The mean number inside when its load is multiplied by `scale` (eq. 4.7).
    pub(crate) fn packets(&self, scale: f64) -> f64 {
        let load = self.utilization * scale;
        load + load * load * (1.0 + self.service_scv) / (2.0 * (1.0 - load))
    }
}

/// The multiple of their loads at which parallel channels have the most power: the root of eq. 4.1. One must be in use.
pub(crate) fn best_parallel(branches: &[Branch]) -> f64 {
    let most = branches.iter().map(|branch| branch.utilization).fold(0.0, f64::max).recip();
    let term = |branch: &Branch, scale: f64| {
        branch.utilization / (1.0 - branch.utilization * scale) * (branch.packets(scale) - 1.0)
    };
    most * rising_root(0.0, 1.0 - 1e-6, 1e-12, |share| branches.iter().map(|branch| term(branch, share * most)).sum())
}

/// An M/M/1 queue with room for so many packets, the one in service included. Time is in mean services.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lossy {
    pub(crate) offered: f64,
    pub(crate) loss: f64,
    pub(crate) packets: f64,
}

impl Lossy {
    pub(crate) fn at(offered: f64, room: u32) -> Self {
        // Counting down from a full queue keeps the terms small in overload.
        let ratio = if offered > 1.0 { offered.recip() } else { offered };
        let mut term = 1.0;
        let mut total = 1.0;
        let mut weighted = 0.0;
        for count in 1..=room {
            term *= ratio;
            total += term;
            weighted += f64::from(count) * term;
        }
        if offered > 1.0 {
            Self { offered, loss: 1.0 / total, packets: f64::from(room) - weighted / total }
        } else {
            Self { offered, loss: term / total, packets: weighted / total }
        }
    }

    /// Throughput times the share that gets through, over delay: it rises with the first and falls with loss and delay.
    pub(crate) fn power(&self) -> f64 {
        let carried = self.offered * (1.0 - self.loss);
        carried * (1.0 - self.loss) * carried / self.packets
    }

    pub(crate) fn best(room: u32) -> Self {
        Self::at(golden_minimum(1e-3, 2.0, 1e-8, |offered| -Self::at(offered, room).power()), room)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn an_mg1_queue_is_best_with_one_customer() {
        for scv in [0.0, 1.0, 9.0] {
            let delay = |load: f64| 1.0 + load * (1.0 + scv) / (2.0 * (1.0 - load));
            let load = best_load(1.0, |load| Some(delay(load)));
            assert_close(load * delay(load), 1.0, 1e-6);
        }
    }

    #[test]
    fn takes_the_flatter_of_two_tangents() {
        // A step in delay at 0.3 makes a local optimum there; the ray to the end of the plateau is flatter.
        let delay = |load: f64| Some(if load < 0.3 { 1.0 } else { 2.0 + 1e3 * (load - 0.9).max(0.0) });
        assert_close(best_load(1.0, delay), 0.9, 1e-6);
    }
}
