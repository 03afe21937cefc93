//! The closed queueing network that a plan's LANs form (Liebeherr and Akyildiz, section 3).
//!
//! A fixed number of packets circulates. A packet leaves its host for the LAN's channel, and goes from there to another
//! host, or through the outbound gateway to another LAN's inbound one.

use super::GatewayError;
use super::limits::MOST_LANS;
use super::stationary::stationary;
use crate::analysis::LanReach;
use crate::plan::{GatewaySettings, Lan, Pair, Plan, SiteId, Split, limits};
use crate::queueing::mva::{IdenticalStations, throughputs};
use crate::routing::Network;
use crate::units::Seconds;
use std::ops::{Index, IndexMut};

pub(super) const UNLIMITED: u32 = u32::MAX;

/// The stations of a LAN that can have a buffer, in the order in which a packet passes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    In,
    Channel,
    Out,
}

impl Role {
    pub(crate) const ALL: [Self; 3] = [Self::In, Self::Channel, Self::Out];
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PerRole<T>(pub(super) [T; 3]);

impl<T> Index<Role> for PerRole<T> {
    type Output = T;

    fn index(&self, role: Role) -> &T {
        &self.0[role as usize]
    }
}

impl<T> IndexMut<Role> for PerRole<T> {
    fn index_mut(&mut self, role: Role) -> &mut T {
        &mut self.0[role as usize]
    }
}

/// A LAN with all that it takes from the plan worked out. Times are in seconds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Subnet {
    pub(crate) site: SiteId,
    pub(crate) hosts: u32,
    pub(super) host_time: f64,
    pub(crate) time: PerRole<f64>,
    /// Otherwise its gateway's times are those that were typed.
    pub(crate) follows_links: bool,
    pub(super) buffer: PerRole<u32>,
    pub(crate) remote_share: f64,
    /// The share of its outbound packets for each LAN.
    pub(crate) split: Vec<f64>,
    /// Packets through its gateway for each that passes the first LAN's (eq. A.6).
    pub(super) visits: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Internetwork {
    /// Those that the plan's links join.
    pub(crate) lans: Vec<Subnet>,
    pub(crate) reach: LanReach,
}

/// Which buffers are finite: none, the gateways', the channels', or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Configuration {
    Unlimited,
    Gateways,
    Channels,
    Both,
}

impl Subnet {
    /// It sends only to the `joined` LANs, of which it is one.
    fn of(plan: &Plan, site: SiteId, lan: &Lan, joined: &[SiteId]) -> Self {
        let weight = |to: &SiteId| match &lan.split {
            _ if *to == site => 0.0,
            Split::Even => 1.0,
            Split::Traffic => plan.traffic.get(Pair { from: site, to: *to }).0,
            Split::Weights(weights) => weights.get(to).copied().unwrap_or(0.0),
        };
        let total: f64 = joined.iter().map(weight).sum();
        let even = |to: &SiteId| f64::from(*to != site) / (joined.len() - 1) as f64;
        let split = joined.iter().map(|to| if total > 0.0 { weight(to) / total } else { even(to) }).collect();

        let typed = [lan.gateway_in_time, lan.gateway_out_time];
        let [time_in, time_out] = plan.times_on_links(site).filter(|_| lan.follows_links).unwrap_or(typed);
        let buffers = [lan.buffers.gateway_in, lan.buffers.channel, lan.buffers.gateway_out];
        Self {
            site,
            hosts: lan.hosts,
            host_time: lan.host_time.0,
            time: PerRole([time_in.0, lan.channel_time.0, time_out.0]),
            follows_links: lan.follows_links,
            buffer: PerRole(buffers.map(|buffer| buffer.unwrap_or(UNLIMITED))),
            remote_share: lan.remote_share,
            split,
            visits: 1.0,
        }
    }

    /// Visits to a station for each packet through the first LAN's gateway.
    pub(super) fn visits_to(&self, role: Role) -> f64 {
        if role == Role::Channel { self.visits / self.remote_share } else { self.visits }
    }

    /// The station's work for each such packet. Times the throughput, it is the share of time that it serves.
    pub(crate) fn demand(&self, role: Role) -> f64 {
        self.visits_to(role) * self.time[role]
    }

    /// The same for one host.
    pub(crate) fn host_demand(&self) -> f64 {
        (self.visits_to(Role::Channel) - self.visits) * self.host_time / f64::from(self.hosts)
    }

    /// The hosts, the channel, and then the gateway's two queues.
    pub(super) fn stations(&self) -> [IdenticalStations; 4] {
        let single = |role| IdenticalStations { count: 1.0, demand: Seconds(self.demand(role)) };
        let hosts = IdenticalStations { count: f64::from(self.hosts), demand: Seconds(self.host_demand()) };
        [hosts, single(Role::Channel), single(Role::In), single(Role::Out)]
    }

    pub(super) fn destinations(&self) -> impl Iterator<Item = (usize, f64)> {
        self.split.iter().copied().enumerate().filter(|(_, share)| *share > 0.0)
    }
}

impl Internetwork {
    pub(crate) fn of(plan: &Plan) -> Result<Self, GatewayError> {
        if !(2..=MOST_LANS).contains(&plan.lans.len()) {
            return Err(GatewayError::NumberOfLans { lans: plan.lans.len() });
        }
        let reach = LanReach::of(plan, &Network::of(plan));
        if reach.joined.len() < 2 {
            return Err(GatewayError::NoTwoJoined { names: reach.left_out(plan).unwrap_or_default(), reach });
        }
        let joined = plan.lans.iter().filter(|(site, _)| reach.joined.contains(site));
        let lans = joined.map(|(site, lan)| Subnet::of(plan, *site, lan, &reach.joined)).collect();
        let mut network = Self { lans, reach };
        let paths = network.shortest_paths(|_| 1.0);
        for (from, row) in network.lans.iter().zip(&paths) {
            if let Some(to) = row.iter().position(|path| path.length.is_infinite()) {
                return Err(GatewayError::Disconnected {
                    from: plan.site_name(from.site).to_owned(),
                    to: plan.site_name(network.lans[to].site).to_owned(),
                });
            }
        }
        network.count_visits();
        Ok(network)
    }

    /// The stationary vector of the splits. The first LAN has one visit.
    fn count_visits(&mut self) {
        let visits = stationary(self.lans.iter().map(|lan| lan.split.clone()).collect());
        for (lan, visits) in self.lans.iter_mut().zip(visits) {
            lan.visits = visits;
        }
    }

    pub(super) fn can_block(&self, packets: u32) -> bool {
        self.lans.iter().flat_map(|lan| lan.buffer.0).any(|buffer| buffer < packets)
    }

    pub(super) fn configuration(&self) -> Configuration {
        let limits = |role| self.lans.iter().any(|lan| lan.buffer[role] != UNLIMITED);
        match (limits(Role::In) || limits(Role::Out), limits(Role::Channel)) {
            (false, false) => Configuration::Unlimited,
            (true, false) => Configuration::Gateways,
            (false, true) => Configuration::Channels,
            (true, true) => Configuration::Both,
        }
    }

    /// With this buffer at these stations of every LAN.
    pub(super) fn with_buffers(&self, roles: &[Role], buffer: u32) -> Self {
        let mut changed = self.clone();
        for lan in &mut changed.lans {
            for role in roles {
                lan.buffer[*role] = buffer;
            }
        }
        changed
    }

    fn stations(&self) -> Vec<IdenticalStations> {
        self.lans.iter().flat_map(Subnet::stations).collect()
    }

    /// The exact throughput with unlimited buffers and 1, 2, ... `packets` packets.
    pub(super) fn unlimited(&self, packets: u32) -> Vec<f64> {
        throughputs(&self.stations(), packets as usize)
    }

    /// What the slowest station allows.
    pub(crate) fn ceiling(&self) -> f64 {
        self.stations().iter().map(|station| station.demand.0).fold(0.0, f64::max).recip()
    }

    /// As many packets as the settings say, if they do.
    pub(crate) fn circulating(&self, settings: GatewaySettings) -> u32 {
        settings.packets.unwrap_or_else(|| self.telling_packets())
    }

    /// Enough packets for the curve to flatten out, or to show where deadlock begins.
    pub(super) fn telling_packets(&self) -> u32 {
        let cycle: f64 = self.stations().iter().map(|station| station.count * station.demand.0).sum();
        // The curve bends where the line of one packet's throughput meets the ceiling. Four times that, in tens.
        let tens = (0.4 * cycle * self.ceiling()).ceil();
        let flat = (tens * 10.0).clamp(20.0, f64::from(limits::CIRCULATING_PACKETS)) as u32;
        match self.deadlock() {
            Some(deadlock) => flat.min(deadlock.packets.saturating_add(deadlock.packets / 4)),
            None => flat,
        }
    }
}
