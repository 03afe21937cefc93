//! Throughput between LANs whose gateways and channels have finite buffers (Liebeherr and Akyildiz).
//!
//! Blocking is after service, a buffer counts the packet in service, and blocked stations go on in the order in which
//! they were blocked.

mod advice;
mod approximate;
mod circulation;
mod deadlock;
mod error;
mod exact;
mod limits;
mod links;
mod model;
mod simulation;
mod state;
mod stationary;
mod study;

pub(crate) use advice::{Advice, Remedy};
pub(crate) use circulation::{Circulation, StationSnapshot};
pub(crate) use error::GatewayError;
pub(crate) use links::LinkLimit;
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
        let throughput = approximate::throughput(self, packets).min(self.without_limits(packets));
        ThroughputPoint { packets, throughput, method: GatewayMethod::Approximate, half_width: None }
    }

    /// Refuses at once a chain that is sure to be too large, and another when it reaches the limit.
    pub(crate) fn exact(&self, packets: u32) -> Result<ThroughputPoint, GatewayError> {
        self.solved(packets, limits::MOST_STATES, limits::MOST_STATES).ok_or(GatewayError::ChainTooLarge { packets })
    }

    /// Approximate instead if packets leave their LANs too rarely for a simulation to tell.
    pub(crate) fn simulated(&self, packets: u32, seed: u64, stop: Stop) -> Result<ThroughputPoint, Cancelled> {
        let Some(found) = simulation::throughput(self, packets, seed, stop)? else {
            return Ok(self.approximate(packets));
        };
        Ok(ThroughputPoint {
            packets,
            // Chance may put the mean where the truth cannot be.
            throughput: found.mean.min(self.without_limits(packets)),
            method: GatewayMethod::Simulation,
            half_width: Some(found.half_width),
        })
    }

    /// Exact where that is the quicker way, and simulated otherwise.
    pub(crate) fn best(&self, packets: u32, seed: u64, stop: Stop) -> Result<ThroughputPoint, Cancelled> {
        // States with blocked stations are not counted, so leave room for them.
        let most_states = if simulation::is_slow(self, packets) { limits::MOST_STATES / 4 } else { SMALL_CHAIN };
        match self.solved(packets, most_states / 2, most_states) {
            Some(point) => Ok(point),
            None => self.simulated(packets, seed, stop),
        }
    }

    /// The chain is tried if it has up to `most_unblocked` states without blocking, and given up past `most_states`.
    fn solved(&self, packets: u32, most_unblocked: usize, most_states: usize) -> Option<ThroughputPoint> {
        if let Some(point) = self.without_blocking(packets) {
            return Some(point);
        }
        if exact::unblocked_states(self, packets) > most_unblocked as f64 {
            return None;
        }
        let throughput = exact::throughput(self, packets, most_states)?;
        Some(ThroughputPoint::exact(packets, throughput))
    }

    /// If no buffer can fill, the network has product form, and mean value analysis is exact.
    fn without_blocking(&self, packets: u32) -> Option<ThroughputPoint> {
        if self.can_block(packets) {
            return None;
        }
        Some(ThroughputPoint::exact(packets, self.without_limits(packets)))
    }

    /// The throughput with unlimited buffers, which no finite ones beat.
    fn without_limits(&self, packets: u32) -> f64 {
        self.unlimited(packets)[packets as usize - 1]
    }
}

pub(crate) static THREADS: Pool = Pool::new();

#[cfg(test)]
mod tests;
