//! The answer of `analyze`. Field names are those of its JSON, and a promise to scripts.

use crate::analysis::{Breakdown, Figures, Performance, Threshold, Trust};
use crate::plan::Plan;
use crate::routing::{Channel, Path};
use serde::{Serialize, Serializer};
use std::time::Duration;

/// How a plan performs. Units are SI and named in the field. A value that does not exist is `None`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The number of sites.
    pub sites: usize,
    /// The number of full-duplex links.
    pub links: usize,
    /// The number of ordered pairs of sites with traffic.
    pub demands: usize,
    /// All traffic, at the plan's load.
    pub offered_bps: f64,
    /// The traffic that no path carries. The other figures are for the rest.
    pub unrouted_bps: f64,
    /// Whether every channel is below saturation.
    pub stable: bool,
    /// The mean delay of a data packet from end to end.
    pub mean_delay_s: Option<f64>,
    /// The mean delay without waiting.
    pub no_load_delay_s: Option<f64>,
    /// The mean number of channels that a packet crosses.
    pub mean_hops: Option<f64>,
    /// The utilization of the busiest channel.
    pub peak_utilization: f64,
    /// The multiple of this traffic that saturates a channel, with the routes held fixed.
    pub saturation_scale: Option<f64>,
    /// The price of the links that have a tariff.
    pub monthly_cost: Option<f64>,
    /// For an optimized routing, (delay − proven lower bound) / delay. `None` where nothing is proven.
    pub gap: Option<f64>,
    /// For an optimized routing, "proven" if it has a `gap` or a `lowest_peak_bound`, and otherwise "best found".
    pub optimality: Option<&'static str>,
    /// Where the peak was minimized, a peak utilization that no routing can go below.
    pub lowest_peak_bound: Option<f64>,
    /// The wall time of the computation.
    pub solve_s: f64,
    /// The load at which throughput over delay is greatest.
    pub power: Option<PowerSummary>,
    delay_parts: Option<Parts>,
    /// Two for each link, in the plan's order: from its first end, and back.
    pub channels: Vec<ChannelSummary>,
    /// What is wrong with the plan, and what was assumed about it.
    pub warnings: Vec<String>,
    /// The start of the interval that the figures are for, in RFC 3339, if the plan is on one of a series.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
}

/// The point of maximum power.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PowerSummary {
    /// A multiple of the analyzed traffic, with the routes held fixed.
    pub scale: f64,
    /// The mean delay there.
    pub mean_delay_s: f64,
    /// The mean number of data packets under way there.
    pub packets_in_network: f64,
}

/// One direction of a link.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ChannelSummary {
    /// The name of the site that it leaves.
    pub from: String,
    /// The name of the site that it reaches.
    pub to: String,
    /// Whether its link is in service.
    pub up: bool,
    /// Its capacity.
    pub capacity_bps: f64,
    /// Its data, without acknowledgements.
    pub flow_bps: f64,
    /// Data and acknowledgements over capacity.
    pub utilization: f64,
    /// The time of flight.
    pub propagation_s: f64,
    /// Waiting, transmission, propagation and processing.
    pub delay_s: Option<f64>,
    delay_parts: Option<Parts>,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Parts {
    waiting_s: Option<f64>,
    transmission_s: f64,
    propagation_s: f64,
    processing_s: f64,
}

impl From<Breakdown> for Parts {
    fn from(Breakdown { waiting, transmission, propagation, processing }: Breakdown) -> Self {
        let waiting_s = waiting.map(|time| time.0);
        Self { waiting_s, transmission_s: transmission.0, propagation_s: propagation.0, processing_s: processing.0 }
    }
}

impl Summary {
    pub(crate) fn new(plan: &Plan, figures: &Figures, threshold: Option<&Threshold>, took: Duration) -> Self {
        let performance = &figures.performance;
        let links = plan.links.values().enumerate();
        let channels = links.flat_map(|(index, link)| {
            [0, 1].map(|side| channel(plan, performance, Channel::of(index, side), plan.in_service(link)))
        });
        Self {
            sites: plan.sites.len(),
            links: plan.links.len(),
            demands: plan.traffic.len(),
            offered_bps: performance.offered().0,
            unrouted_bps: performance.unrouted_total().0,
            stable: performance.is_stable(),
            mean_delay_s: performance.mean_delay().map(|delay| delay.0),
            no_load_delay_s: performance.delay.map(|delay| delay.no_load().0),
            mean_hops: performance.mean_hops(),
            peak_utilization: performance.peak(),
            saturation_scale: performance.saturation(),
            monthly_cost: figures.monthly_cost.map(|cost| cost.0),
            gap: match performance.trust {
                Trust::Gap(gap) if performance.mean_delay().is_some() => Some(gap),
                _ => None,
            },
            optimality: match performance.trust {
                Trust::Rule => None,
                Trust::Gap(_) | Trust::Peak { .. } => Some("proven"),
                Trust::BestFound | Trust::OverCap => Some("best found"),
            },
            lowest_peak_bound: if let Trust::Peak { bound, .. } = performance.trust { Some(bound) } else { None },
            solve_s: took.as_secs_f64(),
            power: threshold.map(|threshold| PowerSummary {
                scale: threshold.knee.throughput / performance.carried,
                mean_delay_s: threshold.knee.delay.0,
                packets_in_network: threshold.knee.packets,
            }),
            delay_parts: performance.delay.map(Parts::from),
            channels: channels.collect(),
            time: plan.measurements.basis.time().map(|time| time.to_string()),
            warnings: figures.findings.iter().map(|finding| finding.text.clone()).collect(),
        }
    }
}

fn channel(plan: &Plan, performance: &Performance, channel: Channel, up: bool) -> ChannelSummary {
    let network = &performance.network;
    let delay = up.then(|| performance.channel_delay(channel));
    let ends = network.ends(channel);
    ChannelSummary {
        from: plan.site_name(ends.from).to_owned(),
        to: plan.site_name(ends.to).to_owned(),
        up,
        capacity_bps: network.capacity[channel],
        flow_bps: performance.routes.flow[channel],
        utilization: performance.utilization(channel),
        propagation_s: network.propagation[channel],
        delay_s: delay.and_then(|delay| delay.total()).map(|delay| delay.0),
        delay_parts: delay.map(Parts::from),
    }
}

/// A summary with every demand's route. The routes are worked out as they are written, to keep memory small.
#[derive(Serialize)]
pub(crate) struct WithRoutes<'a> {
    #[serde(flatten)]
    pub(crate) summary: &'a Summary,
    #[serde(serialize_with = "routes")]
    pub(crate) routes: (&'a Plan, &'a Performance),
}

#[derive(Serialize)]
struct RouteSummary<'a> {
    from: &'a str,
    to: &'a str,
    rate_bps: f64,
    delay_s: Option<f64>,
    paths: Vec<PathSummary>,
}

#[derive(Serialize)]
struct PathSummary {
    /// Places in [`Summary::channels`].
    channels: Vec<u32>,
    share: f64,
}

impl PathSummary {
    fn of(path: &Path) -> Self {
        Self { channels: path.channels.iter().map(|channel| channel.0).collect(), share: path.share }
    }
}

fn routes<S: Serializer>((plan, performance): &(&Plan, &Performance), serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(plan.traffic.iter().map(|(pair, rate)| {
        let paths = performance.paths(pair);
        RouteSummary {
            from: plan.site_name(pair.from),
            to: plan.site_name(pair.to),
            rate_bps: rate.0 * plan.load,
            delay_s: performance.delay_along(&paths).and_then(|delay| delay.total()).map(|delay| delay.0),
            paths: paths.iter().map(PathSummary::of).collect(),
        }
    }))
}
