//! Latency against bandwidth (Kleinrock 1993, section V).

use crate::units::{BitRate, Bits, Seconds};

/// The ratio a of eq. 16: how many messages enter a line before the first bit leaves it.
pub(crate) fn messages_in_flight(capacity: BitRate, message: Bits, propagation: Seconds) -> f64 {
    propagation.0 * capacity.0 / message.0
}

/// The capacity at which waiting and sending take as long as the flight (eq. 18). `None` if they always take longer.
pub(crate) fn critical_bandwidth(message: Bits, utilization: f64, propagation: Seconds) -> Option<BitRate> {
    (utilization < 1.0 && propagation.0 > 0.0).then(|| BitRate(message.0 / ((1.0 - utilization) * propagation.0)))
}
