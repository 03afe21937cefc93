//! Throughput between LANs whose gateways and channels have finite buffers (Liebeherr and Akyildiz).
//!
//! Blocking is after service, a buffer counts the packet in service, and blocked stations go on in the order in which
//! they were blocked.

mod advice;
mod approximate;
mod exact;
mod model;
mod simulation;
mod state;
mod study;

pub(crate) use advice::{Advice, Remedy};
pub(crate) use model::{Configuration, Internetwork, Role, Subnet};
pub(crate) use study::{Curve, Study};

use crate::routing::{Cancelled, Stop};
use crate::threads::Pool;
use crate::units::significant;

/// Up to this many states, solving the chain is about as quick as simulating it.
const SMALL_CHAIN: usize = 12_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Approximate,
    Exact,
    Simulation,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub(crate) packets: u32,
    /// Packets a second through the first LAN's outbound gateway.
    pub(crate) throughput: f64,
    pub(crate) method: Method,
    /// Of the 95 % interval. Zero if exact, and unknown if approximate.
    pub(crate) half_width: Option<f64>,
}

impl Point {
    fn exact(packets: u32, throughput: f64) -> Self {
        Self { packets, throughput, method: Method::Exact, half_width: Some(0.0) }
    }

    /// The figure, and how far it can be trusted.
    pub(crate) fn describe(&self) -> String {
        let rate = significant(self.throughput, 4);
        match self.method {
            Method::Approximate => format!("{rate} packets/s (approximate)"),
            Method::Exact => format!("{rate} packets/s (exact)"),
            Method::Simulation => {
                format!("{rate} ± {} packets/s (simulated)", significant(self.half_width.unwrap_or(0.0), 2))
            }
        }
    }
}

/// None of these may be asked about so many packets that the network can deadlock.
impl Internetwork {
    pub(crate) fn approximate(&self, packets: u32) -> Point {
        let throughput = approximate::throughput(self, packets);
        Point { packets, throughput, method: Method::Approximate, half_width: None }
    }

    /// Refuses at once a chain that is sure to be too large, and another when it reaches the limit.
    pub(crate) fn exact(&self, packets: u32) -> Result<Point, String> {
        self.solved(packets, exact::MOST_STATES, exact::MOST_STATES).ok_or_else(|| exact::refusal(packets))
    }

    pub(crate) fn simulated(&self, packets: u32, seed: u64, stop: Stop) -> Result<Point, Cancelled> {
        let found = simulation::throughput(self, packets, seed, stop)?;
        Ok(Point { packets, throughput: found.mean, method: Method::Simulation, half_width: Some(found.half_width) })
    }

    /// Exact where that is quick, and simulated otherwise.
    pub(crate) fn best(&self, packets: u32, seed: u64, stop: Stop) -> Result<Point, Cancelled> {
        // States with blocked stations are not counted, so leave room for them.
        self.solved(packets, SMALL_CHAIN / 2, SMALL_CHAIN).map_or_else(|| self.simulated(packets, seed, stop), Ok)
    }

    /// The chain is tried if it has up to `most_unblocked` states without blocking, and given up past `most_states`.
    fn solved(&self, packets: u32, most_unblocked: usize, most_states: usize) -> Option<Point> {
        self.without_blocking(packets).or_else(|| {
            if exact::fewest_states(self, packets) > most_unblocked as f64 {
                return None;
            }
            exact::throughput(self, packets, most_states).map(|throughput| Point::exact(packets, throughput))
        })
    }

    fn without_blocking(&self, packets: u32) -> Option<Point> {
        (!self.can_block(packets)).then(|| Point::exact(packets, self.unlimited(packets)[packets as usize - 1]))
    }
}

pub(crate) static THREADS: Pool = Pool::new();

#[cfg(test)]
mod tests;
