//! A local network behind a site's gateway (Liebeherr and Akyildiz, section 3).

use super::{EditError, Plan, SiteId, limits, non_negative, positive};
use crate::units::{Seconds, rounded};
use std::collections::BTreeMap;

/// Hosts share one channel, and a gateway has a queue in each direction. Times are means for one packet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lan {
    pub(crate) hosts: u32,
    pub(crate) host_time: Seconds,
    pub(crate) channel_time: Seconds,
    pub(crate) gateway_in_time: Seconds,
    pub(crate) gateway_out_time: Seconds,
    /// The gateway sends at the speed of the site's links. Its own times then do not count.
    pub(crate) follows_links: bool,
    /// The share of the channel's packets that leave through the gateway.
    pub(crate) remote_share: f64,
    pub(crate) buffers: Buffers,
    pub(crate) split: Split,
}

/// In packets, with the one in service. `None` is unlimited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Buffers {
    pub(crate) channel: Option<u32>,
    pub(crate) gateway_in: Option<u32>,
    pub(crate) gateway_out: Option<u32>,
}

/// How a gateway divides its packets among the other LANs. If that gives none of them any, it divides them evenly.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Split {
    #[default]
    Even,
    /// As the traffic from its site to theirs.
    Traffic,
    Weights(BTreeMap<SiteId, f64>),
}

/// What the planner asks about the LANs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct GatewaySettings {
    /// The packets in circulation, where the curve ends and advice is given. `None` picks a telling number.
    pub(crate) packets: Option<u32>,
    /// Asks for the smallest buffers that reach this share of the throughput with unlimited ones.
    pub(crate) share: Option<f64>,
}

impl Default for Lan {
    /// A LAN of the paper's first example.
    fn default() -> Self {
        Self {
            hosts: 3,
            host_time: Seconds(3e-3),
            channel_time: Seconds(1e-3 / 3.0),
            gateway_in_time: Seconds(1e-3),
            gateway_out_time: Seconds(1e-3),
            follows_links: false,
            remote_share: 0.7,
            buffers: Buffers::default(),
            split: Split::Even,
        }
    }
}

impl Plan {
    /// How long a mean packet takes into a site and out of it, at the speed of all its links that are up. `None` if
    /// none is.
    pub(crate) fn times_on_links(&self, site: SiteId) -> Option<[Seconds; 2]> {
        let mut capacities = [0.0; 2];
        for link in self.links.values().filter(|link| link.ends.contains(&site) && self.in_service(link)) {
            let leaving = usize::from(link.ends[1] == site);
            capacities[0] += link.directions[1 - leaving].capacity.0;
            capacities[1] += link.directions[leaving].capacity.0;
        }
        (capacities[0] > 0.0).then(|| capacities.map(|capacity| Seconds(self.model.packet.0 / capacity)))
    }

    /// A LAN to add at `site`, whose gateway follows the links. It is like the last one, and the first is that of the
    /// paper's first example, made as much faster or slower as the site's links are.
    pub(crate) fn new_lan(&self, site: SiteId) -> Lan {
        let scaled_example = || {
            let example = Lan::default();
            let times = self.times_on_links(site).unwrap_or([example.gateway_in_time, example.gateway_out_time]);
            let [gateway_in_time, gateway_out_time] = times.map(|time| Seconds(rounded(time.0, 4)));
            let scaled = |time: Seconds| Seconds(rounded(time.0 * (gateway_out_time / example.gateway_out_time), 4));
            Lan {
                host_time: scaled(example.host_time),
                channel_time: scaled(example.channel_time),
                gateway_in_time,
                gateway_out_time,
                buffers: Buffers { channel: Some(2), gateway_in: Some(2), gateway_out: Some(2) },
                ..example
            }
        };
        let model = self.lans.values().next_back().cloned().unwrap_or_else(scaled_example);
        Lan { follows_links: true, split: Split::Even, ..model }
    }
}

impl Lan {
    /// The sites that its split names.
    pub(super) fn destinations(&self) -> impl Iterator<Item = (SiteId, f64)> {
        let weights = if let Split::Weights(weights) = &self.split { Some(weights) } else { None };
        weights.into_iter().flatten().map(|(site, weight)| (*site, *weight))
    }

    pub(super) fn check(&self) -> Result<(), EditError> {
        if self.hosts == 0 {
            return Err(EditError::NoHosts);
        }
        if !(1e-9..=1.0).contains(&self.remote_share) {
            return Err(EditError::RemoteShare);
        }
        if [self.buffers.channel, self.buffers.gateway_in, self.buffers.gateway_out].contains(&Some(0)) {
            return Err(EditError::ZeroLanBuffer);
        }
        for (_, weight) in self.destinations() {
            non_negative("a weight", weight)?;
        }
        for time in [self.host_time, self.channel_time, self.gateway_in_time, self.gateway_out_time] {
            positive("a service time", time.0)?;
        }
        Ok(())
    }
}

impl GatewaySettings {
    pub(super) fn check(&self) -> Result<(), EditError> {
        if self.packets.is_some_and(|packets| !(1..=limits::CIRCULATING_PACKETS).contains(&packets)) {
            return Err(EditError::CirculatingPackets);
        }
        if self.share.is_some_and(|share| !(0.01..=0.99).contains(&share)) {
            return Err(EditError::ThroughputShare);
        }
        Ok(())
    }
}
