//! What a trial's runs found together.

use super::histogram::Histogram;
use super::setup::Flow;
use super::tally::{BATCHES, Batches, Counts, Sample};
use super::{Run, Setup, SimulatedRun};
use crate::plan::{Control, Experiment, Pair, Procedure};
use crate::queueing::batches::Interval;
use crate::routing::Channel;
use crate::units::{BitRate, Seconds, plural, significant};

/// A queue's interval needs a run this many times as long as the queue takes to settle.
const SETTLINGS: f64 = 50.0;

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
    /// Whether batches of a span are independent enough for a queue that takes this long to settle. Only a plain
    /// queue's time is known.
    fn outlasts(&self, span: f64, settling: f64) -> bool {
        let Experiment { procedure, control, buffer, .. } = self.experiment;
        span >= SETTLINGS * settling || (procedure, control, buffer) != (Procedure::Fixed, Control::Free, None)
    }

    fn is_stationary(&self, setup: &Setup, runs: &[Run]) -> bool {
        let Experiment { procedure, control, buffer, failing, .. } = self.experiment;
        let is_plain = (procedure, control, buffer, failing) == (Procedure::Fixed, Control::Free, None, None);
        // A failure is a step in the delay, so only what follows it can show a trend.
        let first = if failing.is_some() { BATCHES / 2 + 1 } else { 0 };
        let grows = if is_plain {
            self.scale >= setup.saturation
        } else {
            runs.iter().all(|run| run.tally.network.batches.climb(first))
        };
        !grows && runs.iter().all(|run| !run.has_overflowed() && run.tally.outstanding() == 0)
    }

    pub(super) fn outcome(&self, setup: &Setup, runs: &[Run]) -> Outcome {
        let (is_stationary, span) =
            (self.is_stationary(setup, runs), runs[0].tally.span.end - runs[0].tally.span.start);
        let total = |of: fn(&Counts) -> f64| runs.iter().map(|run| of(&run.tally.counts)).sum::<f64>();
        let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
        let time: f64 =
            runs.iter().map(|run| run.now.clamp(run.tally.span.start, run.tally.span.end) - run.tally.span.start).sum();
        let (admitted, delivered) = (total(|it| it.admitted as f64), total(|it| it.delivered as f64));
        let demand = |flow: &Flow| {
            let place = flow.followed.filter(|_| is_stationary)? as usize;
            let found = delays(runs.iter().map(|run| &run.tally.demands[place]))?;
            let half_width = found.half_width.filter(|_| self.outlasts(span, flow.settling));
            Some((setup.network.pair(flow.from, flow.to), Delays { half_width, ..found }))
        };
        let channel = |channel: Channel| {
            interval(runs.iter().map(|run| &run.tally.channels[channel]))
                .filter(|_| is_stationary && self.outlasts(span, setup.settling(channel, self.scale)))
        };
        Outcome {
            is_stationary,
            delays: delays(runs.iter().map(|run| &run.tally.network)).filter(|_| is_stationary),
            demands: setup.flows.iter().filter_map(demand).collect(),
            channels: setup.network.graph.channels().map(channel).collect(),
            offered: BitRate(setup.streams.bits * self.scale),
            throughput: (time > 0.0).then(|| BitRate(total(|it| it.arrived_bits) / time)),
            refused: share(total(|it| it.refused as f64), total(|it| it.offered as f64)),
            loss: share(total(|it| it.lost as f64), admitted).min(1.0),
            looped: share(total(|it| it.looped as f64), admitted),
            resent: share(total(|it| it.resent as f64), admitted),
            mean_hops: (delivered > 0.0).then(|| total(|it| it.path_hops as f64) / delivered),
            updates: (share(total(|it| it.updates as f64), time), BitRate(share(total(|it| it.update_bits), time))),
            packet_hops: runs.iter().map(|run| run.tally.counts.hops).sum(),
            span: Seconds(span),
            peak_packets: runs.iter().map(|run| run.packets.peak()).max().unwrap_or(0),
            warnings: self.warnings(setup, runs, is_stationary, span),
        }
    }

    fn warnings(&self, setup: &Setup, runs: &[Run], is_stationary: bool, span: f64) -> Vec<String> {
        let Experiment { procedure, period, failing, packets, .. } = self.experiment;
        let settling = setup.network.graph.channels().map(|channel| setup.settling(channel, self.scale));
        let slow: Vec<f64> = settling.filter(|time| !self.outlasts(span, *time)).collect();
        let needed = significant(packets as f64 * SETTLINGS * slow.iter().copied().fold(0.0, f64::max) / span, 1);
        let length = Seconds(span);
        let is_rough =
            interval(runs.iter().map(|run| &run.tally.network.batches)).is_none_or(|it| it.half_width > 0.1 * it.mean);
        let warnings = [
            (!is_stationary, "The run is not stationary: packets keep piling up, so it has no mean delay.".into()),
            (
                is_stationary && !slow.is_empty(),
                format!(
                    "The run is too short for the queues of {} to settle, so their delays get no interval. That takes about {needed} packets.",
                    plural(slow.len(), "channel")
                ),
            ),
            (
                is_stationary && is_rough && failing.is_none(),
                "The run is too short for a mean within 10 %. Measure more packets.".into(),
            ),
            (
                procedure != Procedure::Fixed && length < period * 10.0,
                format!(
                    "The run covers {length}, less than ten update periods. Shorten the period, or measure more packets."
                ),
            ),
        ];
        warnings.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text).collect()
    }
}

fn interval<'a>(runs: impl Iterator<Item = &'a Batches> + Clone) -> Option<Interval> {
    Interval::of_batches(runs.flat_map(|batches| batches.0))
}

fn delays<'a, const BITS: u32>(runs: impl Iterator<Item = &'a Sample<BITS>> + Clone) -> Option<Delays> {
    let mut histogram = Histogram::default();
    runs.clone().for_each(|run| histogram.merge(&run.histogram));
    let [median, high, highest] = [0.5, 0.95, 0.99].map(|share| histogram.quantile(share).map(Seconds));
    let (sum, packets) =
        runs.clone().flat_map(|run| run.batches.0).fold((0.0, 0.0), |all, it| (all.0 + it.0, all.1 + it.1));
    Some(Delays {
        quantiles: [median?, high?, highest?],
        packets: packets as u64,
        mean: Seconds(sum / packets),
        half_width: interval(runs.map(|run| &run.batches)).map(|it| Seconds(it.half_width)),
    })
}
