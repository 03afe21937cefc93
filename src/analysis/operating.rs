//! Where one path, one site or one link is best run (Gail and Kleinrock; Kleinrock 1993, sections IV-C and V).

use super::Performance;
use crate::plan::{LinkId, Pair, SiteId, Sizing};
use crate::queueing::power::{self, Branch, Operating, Tandem};
use crate::queueing::{bursts, latency};
use crate::routing::Channel;
use crate::units::{BitRate, Bits, Seconds};

/// The most power on a demand's widest path.
pub(crate) struct PathPower {
    pub(crate) tandem: Tandem,
    pub(crate) packet: Bits,
    pub(crate) exponential: Operating,
    pub(crate) constant: Operating,
    /// The share of its best power that the exponential model loses with the other's window, and the reverse.
    pub(crate) errors: [f64; 2],
    /// The window with the most power in the closed model.
    pub(crate) closed_window: usize,
    /// The time of flight there and back, which the models leave out.
    pub(crate) round_trip: Seconds,
}

/// The most power on the channels that leave a site, with its traffic split among them as it is.
pub(crate) struct Outgoing {
    /// The multiple of their present traffic.
    pub(crate) scale: f64,
    /// Each channel in use, with its utilization and the packets at it then.
    pub(crate) channels: Vec<(Channel, f64, f64)>,
    /// What the paper proves of this case.
    pub(crate) theorem: &'static str,
}

pub(crate) struct Latency {
    pub(crate) message: Bits,
    pub(crate) capacity: BitRate,
    pub(crate) utilization: f64,
    pub(crate) propagation: Seconds,
    /// The ratio a.
    pub(crate) in_flight: f64,
    /// `None` if it is limited by bandwidth at any capacity.
    pub(crate) critical: Option<BitRate>,
}

impl Latency {
    pub(crate) fn limit(&self) -> &'static str {
        if self.excess() > 1.0 { "latency" } else { "bandwidth" }
    }

    /// Above 1 it is limited by latency: the flight takes that many times as long as waiting and sending.
    pub(crate) fn excess(&self) -> f64 {
        self.critical.map_or(0.0, |critical| self.capacity / critical)
    }
}

impl Performance {
    /// The busier direction of a link. `None` for a link that these results do not have.
    pub(crate) fn busier(&self, link: LinkId) -> Option<Channel> {
        let out = self.network.channel(link, 0)?;
        Some(if self.utilization(out) >= self.utilization(out.reverse()) { out } else { out.reverse() })
    }

    /// With `cross_traffic`, each channel has only the capacity that all other traffic leaves it. `None` if the demand
    /// has no path, or that leaves nothing.
    pub(crate) fn path_power(&self, pair: Pair, rate: BitRate, cross_traffic: bool) -> Option<PathPower> {
        let (paths, packet) = (self.paths(pair), self.packet_of(pair));
        let widest = paths.iter().max_by(|a, b| a.share.total_cmp(&b.share))?;
        let time = |channel: &Channel| {
            let others = (self.traffic[*channel].load - rate.0 * widest.share).max(0.0);
            let left = self.network.capacity[*channel] - if cross_traffic { others } else { 0.0 };
            (left > 0.0).then(|| Seconds(packet.0 / left))
        };
        let tandem = Tandem(widest.channels.iter().map(time).collect::<Option<_>>()?);
        let (exponential, constant) = (tandem.best_exponential(), tandem.best_constant());
        let crossed = [
            (tandem.exponential_holding(constant.packets()), exponential),
            (tandem.constant_holding(exponential.packets()), constant),
        ];
        let windows = (1..).zip(tandem.with_windows(tandem.0.len() + 1));
        // Of windows that tie, the smaller.
        let closed =
            windows.reduce(|best, next| if next.1.power() > best.1.power() * (1.0 + 1e-12) { next } else { best });
        let flight = |channel: &Channel| {
            Seconds(self.network.propagation[*channel] + self.network.propagation[channel.reverse()])
        };
        Some(PathPower {
            errors: crossed.map(|(used, best)| (1.0 - used.power() / best.power()).max(0.0)),
            closed_window: closed?.0,
            round_trip: widest.channels.iter().map(flight).sum(),
            tandem,
            packet,
            exponential,
            constant,
        })
    }

    /// `None` if nothing leaves the site.
    pub(crate) fn outgoing_power(&self, site: SiteId) -> Option<Outgoing> {
        let exits = self.network.graph.exits(self.network.node(site)?).iter().map(|(exit, _)| *exit);
        let used: Vec<Channel> = exits.filter(|exit| self.traffic[*exit].data > 0.0).collect();
        let branch =
            |exit: &Channel| Branch { utilization: self.utilization(*exit), service_scv: self.lengths_on(*exit).1 };
        let branches: Vec<Branch> = used.iter().map(branch).collect();
        let first = *branches.first()?;
        let all = |test: &dyn Fn(&Branch) -> f64| branches.iter().all(|it| test(it).abs() < 1e-6);
        let theorem = match (
            all(&|it| it.utilization / first.utilization - 1.0),
            all(&|it| it.service_scv - first.service_scv),
        ) {
            (true, true) => "Loads and lengths are alike, so each channel holds one packet (Corollary 4).",
            (true, false) => "The loads are equal, so there are as many packets as channels (Theorem 3).",
            _ if all(&|it| it.service_scv - 1.0) => {
                "Lengths are exponential, so there are at most as many packets as channels (Theorem 2)."
            }
            _ => "Loads differ and lengths are not exponential, so only eq. 4.1 holds.",
        };
        let scale = power::best_parallel(&branches);
        let channels =
            used.into_iter().zip(branches).map(|(exit, it)| (exit, it.utilization * scale, it.packets(scale)));
        Some(Outgoing { scale, channels: channels.collect(), theorem })
    }

    pub(crate) fn latency(&self, channel: Channel, sizing: &Sizing) -> Latency {
        let (message, utilization) = (sizing.message.unwrap_or(self.lengths_on(channel).0), self.utilization(channel));
        let (capacity, propagation) =
            (BitRate(self.network.capacity[channel]), Seconds(self.network.propagation[channel]));
        let in_flight = latency::messages_in_flight(capacity, message, propagation);
        let critical = latency::critical_bandwidth(message, utilization, propagation);
        Latency { message, capacity, utilization, propagation, in_flight, critical }
    }

    /// What a channel needs for its on-off sources, with all other traffic at its mean. `None` if it has no such source.
    pub(crate) fn equivalent_capacity(&self, channel: Channel, sizing: &Sizing) -> Option<BitRate> {
        let sources = Some(self.detail.as_ref()?.0.bursts_on(channel)).filter(|it| !it.is_empty())?;
        let others = self.traffic[channel].load - sources.iter().map(|(_, rate)| rate.0).sum::<f64>();
        let buffer = self.lengths_on(channel).0 * f64::from(sizing.buffer);
        Some(bursts::equivalent_capacity(&sources, buffer, sizing.loss) + BitRate(others.max(0.0)))
    }
}
