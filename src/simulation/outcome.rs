//! What a trial's runs found together.

use super::histogram::Histogram;
use super::setup::DemandFlow;
use super::tally::{BATCHES, Batches, Counts, Sample};
use super::{Run, Setup, SimulatedRun};
use crate::plan::{Control, Experiment, Pair, Procedure};
use crate::queueing::batches::Interval;
use crate::routing::Channel;
use crate::units::{BitRate, Seconds, plural, significant};

/// A queue's interval needs a run this many times as long as the queue takes to settle.
const SETTLINGS: f64 = 50.0;
/// A mean whose half width is a larger share of it gets a warning.
const ROUGH: f64 = 0.1;
/// So does adaptive routing that had fewer update periods than this to show how it behaves.
const FEWEST_PERIODS: f64 = 10.0;

/// From a packet's first entry to its arrival, over those that arrived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Delays {
    pub(crate) packets: u64,
    pub(crate) mean: Seconds,
    /// For 95 % confidence. `None` with too few packets.
    pub(crate) half_width: Option<Seconds>,
    /// The median, and the 95th and 99th percentile.
    pub(crate) quantiles: [Seconds; 3],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outcome {
    /// If it is not, packets pile up with time and there are no delays.
    pub(crate) is_stationary: bool,
    pub(crate) delays: Option<Delays>,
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
    pub(crate) warnings: Vec<String>,
}

impl std::fmt::Display for Delays {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let margin = self.half_width.map(|half| format!(" ± {} %", significant(100.0 * (half / self.mean), 2)));
        write!(f, "{}{}", self.mean, margin.unwrap_or_default())
    }
}

impl SimulatedRun {
    /// Whether its queues are those of the formulas: fixed routes, no flow control and no loss.
    fn has_plain_queues(&self) -> bool {
        let Experiment { procedure, control, buffer, .. } = self.experiment;
        procedure == Procedure::Fixed && control == Control::Free && buffer.is_none()
    }

    /// Whether batches of a span are independent enough for a queue that takes this long to settle. Only a plain
    /// queue's time is known.
    fn outlasts(&self, span: f64, settling: f64) -> bool {
        span >= SETTLINGS * settling || !self.has_plain_queues()
    }

    /// Theory tells for plain queues. Otherwise it is judged by the trend of the delay.
    fn is_stationary(&self, setup: &Setup, runs: &[Run]) -> bool {
        let has_failure = self.experiment.failing.is_some();
        let grows = if self.has_plain_queues() && !has_failure {
            self.scale >= setup.saturation
        } else {
            // A failure is a step in the delay, so only what follows it can show a trend.
            let first = if has_failure { BATCHES / 2 + 1 } else { 0 };
            runs.iter().all(|run| run.tally.network.batches.climb(first))
        };
        !grows && runs.iter().all(|run| !run.has_overflowed() && run.tally.outstanding() == 0)
    }

    pub(super) fn outcome(&self, setup: &Setup, runs: &[Run]) -> Outcome {
        let is_stationary = self.is_stationary(setup, runs);
        let span = runs[0].tally.span_length();
        let measured_time: f64 = runs.iter().map(|run| run.tally.measured_until(run.now)).sum();
        let mut counts = Counts::default();
        for run in runs {
            counts.add(&run.tally.counts);
        }
        let share = |part: u64, whole: u64| if whole > 0 { part as f64 / whole as f64 } else { 0.0 };
        let per_second = |amount: f64| if measured_time > 0.0 { amount / measured_time } else { 0.0 };

        let demand = |flow: &DemandFlow| {
            let place = flow.followed.filter(|_| is_stationary)? as usize;
            let found = delays(runs.iter().map(|run| &run.tally.demands[place]))?;
            let half_width = found.half_width.filter(|_| self.outlasts(span, flow.settling));
            Some((setup.network.pair(flow.from, flow.to), Delays { half_width, ..found }))
        };
        let channel = |channel: Channel| {
            let has_settled = is_stationary && self.outlasts(span, setup.settling(channel, self.scale));
            if has_settled { interval(runs.iter().map(|run| &run.tally.channels[channel])) } else { None }
        };
        Outcome {
            is_stationary,
            delays: delays(runs.iter().map(|run| &run.tally.network)).filter(|_| is_stationary),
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
            warnings: self.warnings(setup, runs, is_stationary, span),
        }
    }

    fn warnings(&self, setup: &Setup, runs: &[Run], is_stationary: bool, span: f64) -> Vec<String> {
        let Experiment { procedure, period, failing, .. } = self.experiment;
        let mut warnings = Vec::new();
        if is_stationary {
            warnings.extend(self.warning_of_slow_queues(setup, span));
            let mean_delay = interval(runs.iter().map(|run| &run.tally.network.batches));
            let is_rough = mean_delay.is_none_or(|delay| delay.half_width > ROUGH * delay.mean);
            if is_rough && failing.is_none() {
                warnings.push("The run is too short for a mean within 10 %. Measure more packets.".into());
            }
        } else {
            warnings.push("The run is not stationary: packets keep piling up, so it has no mean delay.".into());
        }
        let length = Seconds(span);
        if procedure != Procedure::Fixed && length < period * FEWEST_PERIODS {
            warnings.push(format!(
                "The run covers {length}, less than ten update periods. Shorten the period, or measure more packets."
            ));
        }
        warnings
    }

    fn warning_of_slow_queues(&self, setup: &Setup, span: f64) -> Option<String> {
        let settling = setup.network.graph.channels().map(|channel| setup.settling(channel, self.scale));
        let slow: Vec<f64> = settling.filter(|time| !self.outlasts(span, *time)).collect();
        if slow.is_empty() {
            return None;
        }
        let slowest = slow.iter().copied().fold(0.0, f64::max);
        let needed = significant(self.experiment.packets as f64 * SETTLINGS * slowest / span, 1);
        let channels = plural(slow.len(), "channel");
        Some(format!(
            "The run is too short for the queues of {channels} to settle, so their delays get no interval. That takes \
             about {needed} packets."
        ))
    }
}

fn interval<'a>(runs: impl Iterator<Item = &'a Batches> + Clone) -> Option<Interval> {
    Interval::of_batches(runs.flat_map(|batches| batches.0.map(|batch| (batch.sum, batch.count))))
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
