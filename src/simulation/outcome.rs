//! A trial: independent runs side by side, and what they found together.

use super::adaptive::LOOKS;
use super::histogram::Histogram;
use super::tally::{BATCHES, Batches, Counts, Sample};
use super::{Run, Setup};
use crate::plan::{Control, Experiment, Pair, Procedure};
use crate::queueing::batches::Interval;
use crate::routing::Stop;
use crate::threads::Pool;
use crate::units::{BitRate, Seconds, count, significant};
use std::ops::Range;
use std::sync::Arc;

/// It is fixed, so that the answer does not depend on the machine.
const REPLICATIONS: [u64; 2] = [0, 1];
const MOST_IN_FLIGHT: f64 = 5e6;
static POOL: Pool = Pool::new();

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Trial {
    pub(crate) experiment: Experiment,
    /// Multiplies the setup's traffic.
    pub(crate) scale: f64,
}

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
    /// If it is not, the queues grow with time and there are no delays.
    pub(crate) is_stationary: bool,
    pub(crate) delays: Option<Delays>,
    /// In order of pair.
    pub(crate) demands: Vec<(Pair, Delays)>,
    /// By channel: waiting, sending, flight and processing, in seconds.
    pub(crate) channels: Vec<Option<Interval>>,
    pub(crate) offered: BitRate,
    pub(crate) throughput: BitRate,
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

impl Trial {
    /// The time that is measured. The warm-up before it is a tenth as long, and at least fills the longest path thrice.
    pub(super) fn span(&self, setup: &Setup) -> Range<f64> {
        let length = self.experiment.packets as f64 / REPLICATIONS.len() as f64 / (setup.streams.rate * self.scale);
        let warm_up = (0.1 * length).max(3.0 * setup.longest / (self.scale / setup.saturation).max(1.0));
        warm_up..warm_up + length
    }

    pub(super) fn check(&self, setup: &Setup) -> Result<(), String> {
        let (graph, Experiment { procedure, period, packets, .. }) = (&setup.network.graph, self.experiment);
        let in_flight = setup.in_flight * self.scale.min(setup.saturation);
        if in_flight > MOST_IN_FLIGHT {
            let (held, most) = (significant(in_flight, 2), count(MOST_IN_FLIGHT as usize));
            return Err(format!(
                "the lines hold {held} packets in flight, and a run at most {most}; ignore propagation or lower the load"
            ));
        }
        let entries =
            if procedure == Procedure::Fixed { 0.0 } else { (graph.node_count() * graph.channel_count()) as f64 };
        let looks = if procedure == Procedure::Asynchronous { LOOKS } else { 1 };
        if entries > 2e7 {
            Err("the routing tables of so large a network do not fit; use fixed routing".into())
        } else if entries * f64::from(looks) * self.span(setup).end / period.0 > 2e10 + 1e4 * packets as f64 {
            Err("there would be far more routing updates than packets; lengthen the update period".into())
        } else {
            Ok(())
        }
    }

    /// Calls `progress` with the share that is done. `None` if it was stopped.
    pub(crate) fn run(
        &self,
        setup: &Arc<Setup>,
        stop: Stop,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Option<Outcome>, String> {
        let replicate = |replication: &u64| {
            let mut run = Run::new(setup, self, *replication)?;
            let end = run.tally.span.end;
            // Packets keep coming until the last measured one has arrived, or it would have an easier way than the others.
            let patience = 4.0 * end + 1000.0 * setup.longest;
            while (run.now < end || (run.tally.outstanding() > 0 && run.now < patience)) && !run.has_overflowed() {
                if stop() {
                    return Ok(None);
                } else if *replication == 0 {
                    progress((run.now / end).min(1.0));
                }
                let (until, events) = if run.now < end { (end, 1 << 16) } else { (patience, 1 << 8) };
                run.advance(Seconds(until), events);
            }
            Ok(Some(run))
        };
        let runs: Result<Option<Vec<Run>>, String> = POOL.map(&REPLICATIONS, replicate).into_iter().collect();
        Ok(runs?.map(|runs| self.outcome(setup, &runs)))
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

    fn outcome(&self, setup: &Setup, runs: &[Run]) -> Outcome {
        let (is_stationary, span) = (self.is_stationary(setup, runs), self.span(setup));
        let total = |of: fn(&Counts) -> f64| runs.iter().map(|run| of(&run.tally.counts)).sum::<f64>();
        let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
        let time: f64 = runs.iter().map(|run| run.now.clamp(span.start, span.end) - span.start).sum();
        let (admitted, delivered) = (total(|it| it.admitted as f64), total(|it| it.delivered as f64));
        let demand = |flow: &super::setup::Flow| {
            let place = flow.followed.filter(|_| is_stationary)? as usize;
            Some((setup.network.pair(flow.from, flow.to), delays(runs.iter().map(|run| &run.tally.demands[place]))?))
        };
        let channel = |channel| interval(runs.iter().map(|run| &run.tally.channels[channel])).filter(|_| is_stationary);
        // A run that overflowed in its warm-up has only that to show.
        let early = || {
            runs.iter().map(|run| run.tally.counts.early_bits).sum::<f64>()
                / runs.iter().map(|run| run.now).sum::<f64>()
        };
        Outcome {
            is_stationary,
            delays: delays(runs.iter().map(|run| &run.tally.network)).filter(|_| is_stationary),
            demands: setup.flows.iter().filter_map(demand).collect(),
            channels: setup.network.graph.channels().map(channel).collect(),
            offered: BitRate(setup.streams.bits * self.scale),
            throughput: BitRate(if time > 0.0 { total(|it| it.arrived_bits) / time } else { early() }),
            refused: share(total(|it| it.refused as f64), total(|it| it.offered as f64)),
            loss: share(total(|it| it.lost as f64), admitted),
            looped: share(total(|it| it.looped as f64), admitted),
            resent: share(total(|it| it.resent as f64), admitted),
            mean_hops: (delivered > 0.0).then(|| total(|it| it.path_hops as f64) / delivered),
            updates: (share(total(|it| it.updates as f64), time), BitRate(share(total(|it| it.update_bits), time))),
            packet_hops: runs.iter().map(|run| run.tally.counts.hops).sum(),
            span: Seconds(span.end - span.start),
            peak_packets: runs.iter().map(|run| run.packets.peak()).max().unwrap_or(0),
            warnings: self.warnings(setup, runs, is_stationary),
        }
    }

    fn warnings(&self, setup: &Setup, runs: &[Run], is_stationary: bool) -> Vec<String> {
        let (span, Experiment { procedure, period, failing, .. }) = (self.span(setup), self.experiment);
        let length = Seconds(span.end - span.start);
        let is_rough =
            interval(runs.iter().map(|run| &run.tally.network.batches)).is_none_or(|it| it.half_width > 0.1 * it.mean);
        let warnings = [
            (!is_stationary, "The run is not stationary: its queues keep growing, so it has no mean delay.".into()),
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
