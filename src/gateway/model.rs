//! The closed queueing network that a plan's LANs form (section 3 of the paper).

use super::GatewayError;
use crate::plan::{Lan, MOST_PACKETS, Pair, Plan, SiteId, Split};
use crate::queueing::mva::{IdenticalStations, throughputs};
use crate::units::Seconds;
use std::ops::{Index, IndexMut};

pub(super) const MOST_LANS: usize = 100;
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
    pub(super) buffer: PerRole<u32>,
    pub(crate) remote_share: f64,
    /// The share of its outbound packets for each LAN.
    pub(crate) split: Vec<f64>,
    /// Packets through its gateway for each that passes the first LAN's (eq. A.6).
    pub(super) visits: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Internetwork {
    pub(crate) lans: Vec<Subnet>,
}

/// Which buffers are finite: none, the gateways', the channels', or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Configuration {
    Unlimited,
    Gateways,
    Channels,
    Both,
}

/// A cycle of stations that this many packets can fill.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Deadlock {
    pub(crate) packets: u32,
    pub(crate) cycle: Vec<SiteId>,
}

impl Deadlock {
    pub(crate) fn describe(&self, plan: &Plan) -> String {
        let names: Vec<&str> = self.cycle.iter().chain(self.cycle.first()).map(|site| plan.site_name(*site)).collect();
        format!(
            "Deadlock is possible from K = {}: the gateways and channels of {} can all be full.",
            self.packets,
            names.join(" → ")
        )
    }
}

impl Subnet {
    fn of(plan: &Plan, site: SiteId, lan: &Lan) -> Self {
        let weight = |to: &SiteId| match &lan.split {
            _ if *to == site => 0.0,
            Split::Even => 1.0,
            Split::Traffic => plan.traffic.get(Pair { from: site, to: *to }).0,
            Split::Weights(weights) => weights.get(to).copied().unwrap_or(0.0),
        };
        let total: f64 = plan.lans.keys().map(weight).sum();
        let even = |to: &SiteId| f64::from(*to != site) / (plan.lans.len() - 1) as f64;
        let split = plan.lans.keys().map(|to| if total > 0.0 { weight(to) / total } else { even(to) }).collect();

        let gateway = |outward: bool, typed: Seconds| {
            let capacities =
                plan.links.values().filter(|link| lan.follows_links && plan.in_service(link)).filter_map(|link| {
                    let end = link.ends.iter().position(|end| *end == site)?;
                    Some(link.directions[if outward { end } else { 1 - end }].capacity.0)
                });
            capacities.reduce(|a, b| a + b).map_or(typed.0, |capacity| plan.model.packet.0 / capacity)
        };
        let buffers = [lan.buffers.gateway_in, lan.buffers.channel, lan.buffers.gateway_out];
        Self {
            site,
            hosts: lan.hosts,
            host_time: lan.host_time.0,
            time: PerRole([
                gateway(false, lan.gateway_in_time),
                lan.channel_time.0,
                gateway(true, lan.gateway_out_time),
            ]),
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
        let mut network = Self { lans: plan.lans.iter().map(|(site, lan)| Subnet::of(plan, *site, lan)).collect() };
        let ways = network.ways(|_| 1.0);
        for (from, row) in network.lans.iter().zip(&ways) {
            if let Some(to) = row.iter().position(|way| way.0.is_infinite()) {
                return Err(GatewayError::Disconnected {
                    from: plan.site_name(from.site).to_owned(),
                    to: plan.site_name(network.lans[to].site).to_owned(),
                });
            }
        }
        network.count_visits();
        Ok(network)
    }

    /// The stationary vector of the splits, by elimination without subtraction (Grassmann, Taksar and Heyman).
    fn count_visits(&mut self) {
        let mut shares: Vec<Vec<f64>> = self.lans.iter().map(|lan| lan.split.clone()).collect();
        for last in (1..shares.len()).rev() {
            let (rest, gone) = shares.split_at_mut(last);
            let leaving: f64 = gone[0][..last].iter().sum();
            for row in rest {
                row[last] /= leaving;
                (0..last).for_each(|to| row[to] += row[last] * gone[0][to]);
            }
        }
        for next in 1..shares.len() {
            self.lans[next].visits =
                self.lans[..next].iter().zip(&shares).map(|(lan, row)| lan.visits * row[next]).sum();
        }
    }

    /// From each LAN to each, itself included: the least sum of `weight` over the LANs that are left, and the next LAN.
    fn ways(&self, weight: impl Fn(&Subnet) -> f64) -> Vec<Vec<(f64, usize)>> {
        let hops = |lan: &Subnet| {
            let length = |share: &f64| if *share > 0.0 { weight(lan) } else { f64::INFINITY };
            lan.split.iter().map(length).zip(0..).collect()
        };
        let mut ways: Vec<Vec<(f64, usize)>> = self.lans.iter().map(hops).collect();
        for via in 0..ways.len() {
            let onward = ways[via].clone();
            for row in &mut ways {
                let (first, next) = row[via];
                for (way, (second, _)) in row.iter_mut().zip(&onward) {
                    if first + second < way.0 {
                        *way = (first + second, next);
                    }
                }
            }
        }
        ways
    }

    /// The cycle with the smallest sum of buffers (section 4.4). Hosts have no limit, so no cycle through one counts.
    pub(crate) fn deadlock(&self) -> Option<Deadlock> {
        let ways = self.ways(|lan| lan.buffer.0.iter().copied().map(f64::from).sum());
        let start = (0..ways.len()).min_by(|a, b| ways[*a][*a].0.total_cmp(&ways[*b][*b].0))?;
        let cycle = std::iter::successors(Some(start), |at| Some(ways[*at][start].1).filter(|next| *next != start));
        let sum = ways[start][start].0;
        (sum < f64::from(UNLIMITED))
            .then(|| Deadlock { packets: sum as u32, cycle: cycle.map(|lan| self.lans[lan].site).collect() })
    }

    /// The most packets, up to `packets`, that cannot deadlock.
    pub(crate) fn safe_packets(&self, packets: u32) -> u32 {
        self.deadlock().map_or(packets, |deadlock| packets.min(deadlock.packets - 1))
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
        changed.lans.iter_mut().for_each(|lan| roles.iter().for_each(|role| lan.buffer[*role] = buffer));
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

    /// Enough packets for the curve to flatten out, or to show where deadlock begins.
    pub(super) fn telling_packets(&self) -> u32 {
        let cycle: f64 = self.stations().iter().map(|station| station.count * station.demand.0).sum();
        let flat = ((0.4 * cycle * self.ceiling()).ceil() * 10.0).clamp(20.0, f64::from(MOST_PACKETS)) as u32;
        self.deadlock().map_or(flat, |deadlock| flat.min(deadlock.packets.saturating_add(deadlock.packets / 4)))
    }
}
