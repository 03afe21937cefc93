//! Throughput between LANs whose gateways and channels have finite buffers (Liebeherr and Akyildiz).
//!
//! Blocking is after service, a buffer counts the packet in service, and blocked stations go on in the order in which
//! they were blocked.

mod advice;
mod approximate;
mod error;
mod exact;
mod model;
mod simulation;
mod state;
mod study;

pub(crate) use advice::{Advice, Remedy};
pub(crate) use error::GatewayError;
pub(crate) use model::{Configuration, Internetwork, Role, Subnet};
pub(crate) use study::{GatewayStudy, ThroughputCurve};

use crate::cancel::{Cancelled, Stop};
use crate::threads::Pool;
use crate::units::significant;

/// Up to this many states, solving the chain is about as quick as simulating it.
const SMALL_CHAIN: usize = 12_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GatewayMethod {
    Approximate,
    Exact,
    Simulation,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ThroughputPoint {
    pub(crate) packets: u32,
    /// Packets a second through the first LAN's outbound gateway.
    pub(crate) throughput: f64,
    pub(crate) method: GatewayMethod,
    /// Of the 95 % interval. Zero if exact, and unknown if approximate.
    pub(crate) half_width: Option<f64>,
}

impl ThroughputPoint {
    fn exact(packets: u32, throughput: f64) -> Self {
        Self { packets, throughput, method: GatewayMethod::Exact, half_width: Some(0.0) }
    }

    /// The figure, and how far it can be trusted.
    pub(crate) fn describe(&self) -> String {
        let rate = significant(self.throughput, 4);
        match self.method {
            GatewayMethod::Approximate => format!("{rate} packets/s (approximate)"),
            GatewayMethod::Exact => format!("{rate} packets/s (exact)"),
            GatewayMethod::Simulation => {
                format!("{rate} ± {} packets/s (simulated)", significant(self.half_width.unwrap_or(0.0), 2))
            }
        }
    }
}

/// None of these may be asked about so many packets that the network can deadlock.
impl Internetwork {
    pub(crate) fn approximate(&self, packets: u32) -> ThroughputPoint {
        let throughput = approximate::throughput(self, packets);
        ThroughputPoint { packets, throughput, method: GatewayMethod::Approximate, half_width: None }
    }

    /// Refuses at once a chain that is sure to be too large, and another when it reaches the limit.
    pub(crate) fn exact(&self, packets: u32) -> Result<ThroughputPoint, GatewayError> {
        self.solved(packets, exact::MOST_STATES, exact::MOST_STATES).ok_or(GatewayError::ChainTooLarge { packets })
    }

    pub(crate) fn simulated(&self, packets: u32, seed: u64, stop: Stop) -> Result<ThroughputPoint, Cancelled> {
        let found = simulation::throughput(self, packets, seed, stop)?;
        Ok(ThroughputPoint {
            packets,
            throughput: found.mean,
            method: GatewayMethod::Simulation,
            half_width: Some(found.half_width),
        })
    }

    /// Exact where that is quick, and simulated otherwise.
    pub(crate) fn best(&self, packets: u32, seed: u64, stop: Stop) -> Result<ThroughputPoint, Cancelled> {
        // States with blocked stations are not counted, so leave room for them.
        self.solved(packets, SMALL_CHAIN / 2, SMALL_CHAIN).map_or_else(|| self.simulated(packets, seed, stop), Ok)
    }

    /// The chain is tried if it has up to `most_unblocked` states without blocking, and given up past `most_states`.
    fn solved(&self, packets: u32, most_unblocked: usize, most_states: usize) -> Option<ThroughputPoint> {
        self.without_blocking(packets).or_else(|| {
            if exact::fewest_states(self, packets) > most_unblocked as f64 {
                return None;
            }
            exact::throughput(self, packets, most_states).map(|throughput| ThroughputPoint::exact(packets, throughput))
        })
    }

    fn without_blocking(&self, packets: u32) -> Option<ThroughputPoint> {
        (!self.can_block(packets))
            .then(|| ThroughputPoint::exact(packets, self.unlimited(packets)[packets as usize - 1]))
    }
}

pub(crate) static THREADS: Pool = Pool::new();

#[cfg(test)]
mod tests;
