//! Routes every whole interval of a series, in the quickest way that the plan's routing and model allow.

use super::{IntervalFigures, TimelineError};
use crate::analysis::{Performance, Router, RoutingChoice, pooled_model};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Failure, Plan, TrafficSeries};
use crate::routing::{BLOCK, Channel, Demands, FlowBlock, IntervalPeak, KeptRoutes, LoadMap, Network, NextHops};
use crate::threads::Pool;
use crate::units::{BitRate, Time};
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) static POOL: Pool = Pool::new();

/// So many intervals in a row share one warm optimizer. It is fixed, so that the answer does not depend on the machine.
const SHARE_A_ROUTER: usize = 48;
/// Failures are gathered so many at a time, because each has a peak for every interval.
const FAILURES_AT_A_TIME: usize = 16;

pub(crate) struct Replay<'a> {
    /// With traffic for every demand of the series.
    plan: Plan,
    pub(super) series: &'a Arc<TrafficSeries>,
    choice: RoutingChoice,
    stop: Stop<'a>,
}

/// The worst that a failure does in one interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FailurePeak {
    pub(crate) utilization: f64,
    /// Its place among the failures.
    pub(crate) failure: usize,
}

/// With the utilization of each channel.
type MeasuredInterval = (IntervalFigures, Vec<f64>);

impl<'a> Replay<'a> {
    pub(crate) fn of(plan: &'a Plan, choice: RoutingChoice, stop: Stop<'a>) -> Result<Self, TimelineError> {
        let series = plan.measurements.series.as_ref().ok_or(TimelineError::NoSeries)?;
        Ok(Self { plan: Plan { load: choice.load, ..plan.with_all_of(series) }, series, choice, stop })
    }

    fn map(&self, plan: &Plan, network: &Network) -> Option<LoadMap> {
        Some(LoadMap::of(plan, network, NextHops::of(self.choice.policy)?, self.choice.kept_routes))
    }

    pub(super) fn figures(
        &self,
        network: &Arc<Network>,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Vec<MeasuredInterval>, Cancelled> {
        // A map gives flows without paths, which is enough only for a separable plan.
        let Some(map) = self.plan.is_separable().then(|| POOL.run(|| self.map(&self.plan, network))).flatten() else {
            let measure = |interval, performance: &Performance| {
                self.measured(interval, performance, performance.unrouted_total())
            };
            return self.each_alone(&self.plan, network, progress, measure);
        };
        let of_block = |block| check(self.stop).map(|()| self.figures_of(&block, network));
        let blocks: Vec<Vec<MeasuredInterval>> =
            POOL.run(|| map.over_time(self.series).map(of_block).collect::<Result<_, _>>())?;
        Ok(blocks.into_iter().flatten().collect())
    }

    fn figures_of(&self, block: &FlowBlock, network: &Arc<Network>) -> Vec<MeasuredInterval> {
        let load = self.choice.load;
        let whole = self.series.whole();
        let [first, end] =
            [block.first, block.first + BLOCK].map(|edge| whole.partition_point(|interval| *interval < edge));
        let measure = |&interval: &usize| {
            let lane = interval - block.first;
            let flow = block.flows.iter().map(|flows| flows[lane] * load).collect();
            let performance =
                Performance::of_flow(network, self.plan.model, flow, block.carried[lane] * load, self.choice);
            self.measured(interval, &performance, BitRate(block.cut_off[lane] * load))
        };
        whole[first..end].iter().map(measure).collect()
    }

    fn measured(&self, interval: usize, performance: &Performance, unrouted: BitRate) -> MeasuredInterval {
        let figures = IntervalFigures {
            time: self.series.times()[interval],
            offered: performance.carried + unrouted,
            unrouted,
            peak: performance.peak(),
            bottleneck: performance.bottleneck,
            delay: performance.mean_delay(),
        };
        (figures, performance.network.graph.channels().map(|channel| performance.utilization(channel)).collect())
    }

    fn each_alone<T: Send>(
        &self,
        plan: &Plan,
        network: &Arc<Network>,
        progress: &(dyn Fn(f64) + Sync),
        measure: impl Fn(usize, &Performance) -> T + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let whole = self.series.whole();
        let done = AtomicUsize::new(0);
        let with_one_router = |intervals: &&[usize]| {
            let mut router = Router::default();
            let route = |&interval: &usize| {
                check(self.stop)?;
                let performance = router.route(&plan.in_interval(interval), network, self.choice, self.stop)?;
                progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / whole.len() as f64);
                Ok(measure(interval, &performance))
            };
            intervals.iter().map(route).collect::<Result<Vec<T>, Cancelled>>()
        };
        let groups: Vec<&[usize]> = whole.chunks(SHARE_A_ROUTER).collect();
        let measured: Result<Vec<Vec<T>>, _> = POOL.map(&groups, with_one_router).into_iter().collect();
        Ok(measured?.into_iter().flatten().collect())
    }

    /// For each whole interval.
    pub(crate) fn peaks(&self) -> Result<Vec<IntervalPeak>, Cancelled> {
        self.peaks_of(&self.plan)
    }

    fn peaks_of(&self, plan: &Plan) -> Result<Vec<IntervalPeak>, Cancelled> {
        check(self.stop)?;
        let network = Arc::new(Network::of(plan));
        let ack_ratio = pooled_model(plan).ack_ratio();
        let by_map = || Some(self.map(plan, &network)?.peaks(plan.load, ack_ratio, &network, self.series));
        if let Some(peaks) = plan.has_provable_peak().then(|| POOL.run(by_map)).flatten() {
            return Ok(peaks);
        }
        self.each_alone(plan, &network, &|_| (), |_, performance| IntervalPeak {
            utilization: performance.peak(),
            cut_off: performance.unrouted_total().0,
        })
    }

    /// By channel, its highest load in bits a second, and the start of the first interval that has it.
    pub(crate) fn highest_loads(&self, failure: Option<&Failure>) -> Result<Vec<(f64, Time)>, Cancelled> {
        check(self.stop)?;
        let plan = failure.map_or_else(|| self.plan.clone(), |failure| self.plan.after(failure));
        let network = Arc::new(Network::of(&plan));
        let channels = || network.graph.channels();
        let mut highest = vec![(0.0, self.series.start_of_whole(0)); network.capacity.len()];
        let mut note = |interval: usize, channel: Channel, load: f64| {
            if load > highest[channel].0 {
                highest[channel] = (load, self.series.times()[interval]);
            }
        };
        let whole = self.series.whole();
        if let Some(map) = plan.has_provable_peak().then(|| POOL.run(|| self.map(&plan, &network))).flatten() {
            let ack_ratio = pooled_model(&plan).ack_ratio();
            let blocks: Vec<FlowBlock> = POOL.run(|| map.over_time(self.series).collect());
            for channel in channels() {
                for &interval in whole {
                    let flow = |channel: Channel| blocks[interval / BLOCK].flows[channel][interval % BLOCK];
                    note(interval, channel, plan.load * (flow(channel) + ack_ratio * flow(channel.reverse())));
                }
            }
        } else {
            let loads = |_, performance: &Performance| performance.traffic.iter().map(|traffic| traffic.load).collect();
            let all: Vec<Vec<f64>> = self.each_alone(&plan, &network, &|_| (), loads)?;
            for (&interval, loads) in whole.iter().zip(all) {
                for channel in channels() {
                    note(interval, channel, loads[channel]);
                }
            }
        }
        Ok(highest)
    }

    /// How many of `failures` leave demands without a path that have one now.
    pub(super) fn cutting(&self, failures: &[Failure]) -> usize {
        let cut_off = |plan: &Plan| Demands::of(plan, &Network::of(plan), 1.0, KeptRoutes::Nothing).unrouted.len();
        let already = cut_off(&self.plan);
        failures.iter().filter(|failure| cut_off(&self.plan.after(failure)) > already).count()
    }

    /// For each whole interval. It is empty if there are no `failures`.
    pub(crate) fn worst_of(
        &self,
        failures: &[Failure],
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Vec<FailurePeak>, Cancelled> {
        let mut worst: Vec<FailurePeak> = Vec::new();
        let mut failure = 0;
        for some in failures.chunks(FAILURES_AT_A_TIME) {
            for peaks in POOL.map(some, |failure| self.peaks_of(&self.plan.after(failure))) {
                let peaks = peaks?;
                worst.resize(peaks.len(), FailurePeak { utilization: 0.0, failure });
                for (worst, IntervalPeak { utilization, .. }) in worst.iter_mut().zip(peaks) {
                    // Of failures that differ only by rounding, the first stays.
                    if utilization > worst.utilization * (1.0 + 1e-12) {
                        *worst = FailurePeak { utilization, failure };
                    }
                }
                failure += 1;
            }
            progress(failure as f64 / failures.len() as f64);
        }
        Ok(worst)
    }
}
