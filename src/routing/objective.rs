//! What the optimizers minimize.

use super::{Channel, Network};

/// Carried traffic times mean delay, as a sum over channels:
///
/// `per_bit` × flow + `queueing` × `weights` × ρ² / (1 − ρ),  with ρ = (flow + `ack_ratio` × opposite flow) / capacity.
///
/// For M/G/1 channels without acknowledgements this is the delay itself. With them it is convex where the true delay
/// is not, and it has the true utilizations, so overload and the cap are judged exactly.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Objective {
    /// Transmission, propagation and processing on each channel, in seconds.
    pub(crate) per_bit: Vec<f64>,
    /// Seconds that every packet spends whatever its route.
    pub(crate) constant: f64,
    /// In bits: the packet length for M/M/1, and half of it for M/D/1.
    pub(crate) queueing: f64,
    /// By channel: 1, or for a channelized line the number of its channels.
    pub(crate) weights: Vec<f64>,
    pub(crate) ack_ratio: f64,
    /// The highest utilization allowed, if that is less than 1.
    pub(crate) cap: Option<f64>,
}

impl Objective {
    pub(crate) fn utilization(&self, network: &Network, flow: &[f64], channel: Channel) -> f64 {
        (flow[channel] + self.ack_ratio * flow[channel.reverse()]) / network.capacity[channel]
    }

    pub(crate) fn peak(&self, network: &Network, flow: &[f64]) -> f64 {
        network.graph.channels().map(|channel| self.utilization(network, flow, channel)).fold(0.0, f64::max)
    }

    /// Infinite if a channel is saturated.
    pub(crate) fn value(&self, network: &Network, flow: &[f64], carried: f64) -> f64 {
        let term = |channel| match self.utilization(network, flow, channel) {
            rho if rho < 1.0 => {
                self.per_bit[channel] * flow[channel] + self.queueing * self.weights[channel] * rho * rho / (1.0 - rho)
            }
            _ => f64::INFINITY,
        };
        self.constant * carried + network.graph.channels().map(term).sum::<f64>()
    }

    /// The most by which `price` × ρ can exceed the queueing term: its convex conjugate, which the lower bound needs.
    pub(crate) fn conjugate(&self, price: f64, weight: f64) -> f64 {
        let queueing = self.queueing * weight;
        let where_slope_is_price = 1.0 - (1.0 + price / queueing).sqrt().recip();
        let rho = where_slope_is_price.min(self.cap.unwrap_or(1.0));
        price * rho - queueing * rho * rho / (1.0 - rho)
    }

    /// The slope and curvature of the queueing term (Kleinrock 1993, eq. 13). Above `knee` the term goes on as a
    /// parabola, so that an overloaded start has finite lengths.
    #[inline]
    pub(super) fn derivatives(queueing: f64, rho: f64, knee: f64) -> (f64, f64) {
        let within = if rho < knee { rho } else { knee };
        let inverse = 1.0 / (1.0 - within);
        let square = queueing * inverse * inverse;
        let curvature = 2.0 * square * inverse;
        let slope = square - queueing + curvature * (rho - within);
        (slope, curvature)
    }
}
