//! A site that is a polled switch (Sarachik et al., Figure 3).

use super::{EditError, non_negative, positive};
use crate::units::{BitRate, Bits, Seconds, rounded};

/// The channel rates of the paper's frame-relay lines.
pub(crate) const LINE_RATES: [BitRate; 3] = [BitRate(56e3), BitRate(384e3), BitRate(1344e3)];

/// Each link has a port, and the site's own customers share one more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Switch {
    /// For each packet, at its input and again at its output.
    pub(crate) processing: Seconds,
    /// M: how often a packet is copied in the input module, and as often in the output module.
    pub(crate) transfers: u32,
    pub(crate) transfer_rate: BitRate,
    /// The cyclic server's speed.
    pub(crate) server_rate: BitRate,
    /// From one input queue to the next.
    pub(crate) polling: Seconds,
    /// The line to the customers.
    pub(crate) access: BitRate,
    /// If that line is channelized, the rate of a channel.
    pub(crate) access_channel: Option<BitRate>,
    /// The same for the links that leave the site.
    pub(crate) trunk_channel: Option<BitRate>,
    /// Whether the customers also send over such a line. Otherwise their packets appear at the input processor.
    pub(crate) inbound: bool,
}

/// A line as equal channels, among which its packets are split at random.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lanes {
    pub(crate) count: f64,
    pub(crate) rate: BitRate,
}

impl Lanes {
    /// Capacity that makes no whole channel is unused. A line slower than one channel stays as it is.
    pub(crate) fn of(line: BitRate, channel: Option<BitRate>) -> Self {
        let rate = channel.filter(|channel| *channel < line).unwrap_or(line);
        // The margin keeps rounding from costing a whole channel.
        Self { count: (line / rate * (1.0 + 1e-9)).floor(), rate }
    }

    pub(crate) fn capacity(self) -> BitRate {
        self.rate * self.count
    }
}

impl Switch {
    /// One that suits lines of this speed and packets that take `sending` on them. The paper gives no figures.
    pub(crate) fn suiting(line: BitRate, sending: Seconds) -> Self {
        let round = |time: Seconds| Seconds(rounded(time.0, 1));
        Self {
            processing: round(sending * 0.1),
            transfers: 2,
            transfer_rate: line * 50.0,
            server_rate: line * 10.0,
            polling: round(sending * 0.005),
            access: line * 2.0,
            access_channel: None,
            trunk_channel: None,
            inbound: true,
        }
    }

    pub(crate) fn access_lanes(&self) -> Lanes {
        Lanes::of(self.access, self.access_channel)
    }

    pub(crate) fn inbound_lanes(&self) -> Option<Lanes> {
        self.inbound.then(|| self.access_lanes())
    }

    /// From its input to its line, without waiting.
    pub(crate) fn work(&self, packet: Bits) -> Seconds {
        self.processing * 2.0 + Seconds(packet.0 * self.work_per_bit())
    }

    /// Seconds a bit, in both modules and at the cyclic server.
    pub(crate) fn work_per_bit(&self) -> f64 {
        2.0 * self.transfer_per_bit() + self.server_rate.0.recip()
    }

    /// Seconds a bit, in one module.
    pub(crate) fn transfer_per_bit(&self) -> f64 {
        f64::from(self.transfers) / self.transfer_rate.0
    }

    pub(super) fn check(&self) -> Result<(), EditError> {
        non_negative("the processing time", self.processing.0)?;
        non_negative("the polling time", self.polling.0)?;
        let channels = [self.access_channel, self.trunk_channel].into_iter().flatten();
        for rate in [self.transfer_rate, self.server_rate, self.access].into_iter().chain(channels) {
            positive("a rate", rate.0)?;
        }
        Ok(())
    }
}
