//! What a trial's runs found together.

use super::histogram::Histogram;
use super::settling::{SETTLINGS, Settling};
use super::setup::DemandFlow;
use super::shortening::Flights;
use super::tally::{BATCHES, Batches, Counts, Sample};
use super::{Run, Setup, SimulatedRun};
use crate::plan::{Experiment, Pair, Procedure};
use crate::queueing::batches::Interval;
use crate::routing::Channel;
use crate::units::{BitRate, Seconds, plus_or_minus};

/// From a packet's first entry to its arrival, over those that arrived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Delays {
    pub(crate) packets: u64,
    pub(crate) mean: Seconds,
    /// For 95 % confidence. `None` if the run is too short.
    pub(crate) half_width: Option<Seconds>,
    /// The median, and the 95th and 99th percentile.
    pub(crate) quantiles: [Seconds; 3],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outcome {
    /// If it is not, packets pile up with time and there are no delays.
    pub(crate) is_stationary: bool,
    pub(crate) delays: Option<Delays>,
    /// The part of the mean delay that is spent in queues, in seconds. `None` where that has no interval.
    pub(crate) waiting: Option<Interval>,
    /// In order of pair.
    pub(crate) demands: Vec<(Pair, Delays)>,
    /// By channel: waiting, sending, flight and processing, in seconds.
    pub(crate) channels: Vec<Option<Interval>>,
    pub(crate) offered: BitRate,
    /// `None` if it was so overloaded that it ended before its lines had filled.
    pub(crate) throughput: Option<BitRate>,
    /// The share of the offered packets that flow control kept out.
    pub(crate) refused: f64,
    /// The shares of the admitted packets that never arrived, and that came back to a site.
    pub(crate) loss: f64,
    pub(crate) looped: f64,
    /// Of the loss, for 95 % confidence. `None` if nothing was lost, or the run is too short.
    pub(crate) loss_half_width: Option<f64>,
    /// For each admitted packet.
    pub(crate) resent: f64,
    pub(crate) mean_hops: Option<f64>,
    /// Routing updates on all lines together: how many a second, and their bits.
    pub(crate) updates: (f64, BitRate),
    pub(crate) packet_hops: u64,
    /// The simulated time that each run measured.
    pub(crate) span: Seconds,
    /// The most packets that a run held at once, which decides its memory.
    pub(crate) peak_packets: usize,
    /// Whether it departed from the model to save time. The warnings say how.
    pub(crate) is_approximate: bool,
    pub(crate) warnings: Vec<String>,
}

impl Delays {
    fn with_interval_if(self, has_settled: bool) -> Self {
        Self { half_width: self.half_width.filter(|_| has_settled), ..self }
    }
}

impl std::fmt::Display for Delays {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let margin = self.half_width.map(|half| plus_or_minus(half / self.mean));
        write!(f, "{}{}", self.mean, margin.unwrap_or_default())
    }
}

impl SimulatedRun {
    /// Whether theory alone tells that packets pile up: more is let in than the routes, or any routes, can carry.
    fn must_grow(&self, setup: &Setup) -> bool {
        let Experiment { procedure, failing, .. } = self.experiment;
        let most = match procedure {
            // The traffic of a failed link is lost, which may end an overload.
            Procedure::Fixed if failing.is_some() => f64::INFINITY,
            Procedure::Fixed => setup.saturation,
            _ => setup.any_routing[usize::from(failing.is_some())],
        };
        !self.sheds_load() && self.admitted_scale(setup) >= most
    }

    /// Theory tells for fixed routes without loss. Otherwise the trend of the delay is judged too.
    fn is_stationary(&self, setup: &Setup, runs: &[Run]) -> bool {
        let has_failure = self.experiment.failing.is_some();
        let is_plain = self.experiment.procedure == Procedure::Fixed && !self.sheds_load() && !has_failure;
        // A failure is a step in the delay, so only what follows it can show a trend.
        let first = if has_failure { BATCHES / 2 + 1 } else { 0 };
        let climbs = !is_plain && runs.iter().all(|run| run.tally.network.batches.climb(first));
        !self.must_grow(setup)
            && !climbs
            && runs.iter().all(|run| !run.has_overflowed() && run.tally.outstanding() == 0)
    }

    pub(super) fn outcome(&self, setup: &Setup, runs: &[Run], flights: Flights) -> Outcome {
        let is_stationary = self.is_stationary(setup, runs);
        let span = runs[0].tally.span_length();
        let measured_time: f64 = runs.iter().map(|run| run.tally.measured_until(run.now)).sum();
        let mut counts = Counts::default();
        for run in runs {
            counts.add(&run.tally.counts);
        }
        let share = |part: u64, whole: u64| if whole > 0 { part as f64 / whole as f64 } else { 0.0 };
        let per_second = |amount: f64| if measured_time > 0.0 { amount / measured_time } else { 0.0 };

        let settling = Settling::after(setup, self, runs);
        let outlasts = |time: f64| is_stationary && span >= SETTLINGS * time;
        let has_settled = outlasts(settling.of_network());
        let mut by_destination: Vec<Option<Vec<f64>>> = vec![None; setup.network.graph.node_count()];
        let demand = |flow: &DemandFlow| {
            let place = flow.followed.filter(|_| is_stationary)? as usize;
            let found = delays(runs.iter().map(|run| &run.tally.demands[place]))?;
            let has_settled = match self.experiment.procedure {
                Procedure::Fixed => {
                    outlasts(by_destination[flow.to].get_or_insert_with(|| settling.towards(setup, flow.to))[flow.from])
                }
                _ => has_settled,
            };
            Some((setup.network.pair(flow.from, flow.to), found.with_interval_if(has_settled)))
        };
        let channel = |channel: Channel| {
            interval(runs.iter().map(|run| &run.tally.channels[channel]))
                .filter(|_| outlasts(settling.of_channel(channel)))
        };
        let overall = delays(runs.iter().map(|run| &run.tally.network)).filter(|_| is_stationary);
        let loss = interval(runs.iter().map(|run| &run.tally.losses)).filter(|_| has_settled && counts.lost > 0);
        let mut outcome = Outcome {
            is_stationary,
            delays: overall.map(|delays| delays.with_interval_if(has_settled)),
            waiting: waiting(runs).filter(|_| has_settled),
            loss_half_width: loss.map(|loss| loss.half_width),
            demands: setup.flows.iter().filter_map(demand).collect(),
            channels: setup.network.graph.channels().map(channel).collect(),
            offered: BitRate(setup.streams.bits * self.scale),
            throughput: (measured_time > 0.0).then(|| BitRate(per_second(counts.arrived_bits))),
            refused: share(counts.refused, counts.offered),
            loss: share(counts.lost, counts.admitted).min(1.0),
            looped: share(counts.looped, counts.admitted),
            resent: share(counts.resent, counts.admitted),
            mean_hops: (counts.delivered > 0).then(|| share(counts.path_hops, counts.delivered)),
            updates: (per_second(counts.updates as f64), BitRate(per_second(counts.update_bits))),
            packet_hops: counts.hops,
            span: Seconds(span),
            peak_packets: runs.iter().map(|run| run.packets.peak()).max().unwrap_or(0),
            is_approximate: matches!(flights, Flights::Distorted { .. }) || setup.streams.crowds > 0,
            warnings: Vec::new(),
        };
        outcome.warnings = self.warnings(setup, &outcome, &settling, flights);
        outcome
    }
}

fn interval<'a>(runs: impl Iterator<Item = &'a Batches> + Clone) -> Option<Interval> {
    Interval::of_batches(runs.flat_map(|batches| batches.0.map(|batch| (batch.sum, batch.count))))
}

/// For each admitted packet.
fn waiting(runs: &[Run]) -> Option<Interval> {
    let batches = runs.iter().flat_map(|run| run.tally.waiting.into_iter().zip(run.tally.losses.0));
    Interval::of_batches(batches.map(|(waited, packets)| (waited, packets.count)))
}

fn delays<'a, const BITS: u32>(runs: impl Iterator<Item = &'a Sample<BITS>> + Clone) -> Option<Delays> {
    let mut histogram = Histogram::default();
    let mut sum = 0.0;
    let mut packets = 0.0;
    for run in runs.clone() {
        histogram.merge(&run.histogram);
        for batch in run.batches.0 {
            sum += batch.sum;
            packets += batch.count;
        }
    }
    let quantile = |share| histogram.quantile(share).map(Seconds);
    Some(Delays {
        quantiles: [quantile(0.5)?, quantile(0.95)?, quantile(0.99)?],
        packets: packets as u64,
        mean: Seconds(sum / packets),
        half_width: interval(runs.map(|run| &run.batches)).map(|delay| Seconds(delay.half_width)),
    })
}
