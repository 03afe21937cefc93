//! What a plan does in each interval of its series, and what follows from that: statistics, the safest times for
//! maintenance, and growth.
//!
//! Under routing by weights the routes do not depend on the traffic, so they are found once and all intervals are sent
//! along them. Otherwise each interval is a plan of its own, and is routed from the flows of the one before.

mod maintenance;
mod replay;
mod trend;

pub(crate) use maintenance::{WorkWindow, WorkWindows};
pub(crate) use replay::{FailurePeak, Replay};
pub(crate) use trend::{GrowthFit, SeriesTooShort, Trend};

use crate::analysis::{RoutingChoice, is_above_cap};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{LinkId, Plan, TrafficSeries, limits, percentile};
use crate::routing::{Channel, Network, highest};
use crate::units::{BitRate, Seconds, Time, count};
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum TimelineError {
    #[error("the plan has no traffic over time; give a table with times")]
    NoSeries,
    #[error("the channels times the intervals are more than {}; take a shorter period", count(limits::SAMPLES))]
    TooLarge,
    #[error("it was stopped")]
    Stopped,
}

impl From<Cancelled> for TimelineError {
    fn from(_: Cancelled) -> Self {
        Self::Stopped
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct IntervalFigures {
    pub(crate) time: Time,
    pub(crate) offered: BitRate,
    pub(crate) unrouted: BitRate,
    pub(crate) peak: f64,
    pub(crate) bottleneck: Option<Channel>,
    /// `None` in overload, and without traffic.
    pub(crate) delay: Option<Seconds>,
}

/// Of a channel's utilization, with every interval counting alike.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statistics {
    pub(crate) mean: f64,
    /// By nearest rank.
    pub(crate) p95: f64,
    pub(crate) peak: f64,
    /// The share of the intervals in which it is above the target, or without one overloaded.
    pub(crate) time_above: f64,
}

/// One of the [`Statistics`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statistic {
    Mean,
    Percentile95,
    Peak,
    TimeAbove,
}

#[derive(Debug)]
pub(crate) struct Timeline {
    pub(crate) network: Arc<Network>,
    pub(crate) series: Arc<TrafficSeries>,
    /// The whole ones, in order. There is at least one.
    pub(crate) intervals: Vec<IntervalFigures>,
    /// By channel, and then as the intervals.
    pub(crate) utilizations: Vec<Vec<f64>>,
    /// By channel.
    pub(crate) statistics: Vec<Statistics>,
}

impl Timeline {
    /// Calls `progress` with the share that is done.
    pub(crate) fn of(
        plan: &Plan,
        choice: RoutingChoice,
        stop: Stop,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, TimelineError> {
        let replay = Replay::of(plan, choice, stop)?;
        let network = Arc::new(Network::of(plan));
        let whole = replay.series.whole().len();
        if network.graph.channel_count() * whole > limits::SAMPLES {
            return Err(TimelineError::TooLarge);
        }
        let mut intervals = Vec::with_capacity(whole);
        let mut utilizations: Vec<Vec<f64>> = network.graph.channels().map(|_| Vec::with_capacity(whole)).collect();
        for (figures, by_channel) in replay.figures(&network, progress)? {
            intervals.push(figures);
            for (over_time, utilization) in utilizations.iter_mut().zip(by_channel) {
                over_time.push(utilization);
            }
        }
        let statistics = replay::POOL
            .run(|| utilizations.par_iter().map(|all| Statistics::of(all, plan.targets.utilization)).collect());
        Ok(Self { network, series: Arc::clone(replay.series), intervals, utilizations, statistics })
    }

    /// The one with the highest peak. Of those that tie, the first.
    pub(crate) fn busiest(&self) -> &IntervalFigures {
        &self.intervals[highest(self.intervals.iter().map(|interval| interval.peak)).unwrap_or(0)]
    }

    pub(crate) fn at(&self, time: Time) -> Option<&IntervalFigures> {
        Some(&self.intervals[self.intervals.binary_search_by_key(&time, |interval| interval.time).ok()?])
    }

    /// Each figure is that of the direction in which it is higher.
    pub(crate) fn of_link(&self, link: LinkId) -> Option<Statistics> {
        let channel = self.network.channel(link, 0)?;
        let [out, back] = [self.statistics[channel], self.statistics[channel.reverse()]];
        Some(Statistics {
            mean: out.mean.max(back.mean),
            p95: out.p95.max(back.p95),
            peak: out.peak.max(back.peak),
            time_above: out.time_above.max(back.time_above),
        })
    }

    /// The highest peak first.
    pub(crate) fn ranked_channels(&self) -> Vec<Channel> {
        let mut channels: Vec<Channel> = self.network.graph.channels().collect();
        channels.sort_by(|a, b| self.statistics[*b].peak.total_cmp(&self.statistics[*a].peak));
        channels
    }
}

impl Statistics {
    pub(crate) fn get(&self, statistic: Statistic) -> f64 {
        match statistic {
            Statistic::Mean => self.mean,
            Statistic::Percentile95 => self.p95,
            Statistic::Peak => self.peak,
            Statistic::TimeAbove => self.time_above,
        }
    }

    fn of(utilizations: &[f64], target: Option<f64>) -> Self {
        let is_above = |utilization: &&f64| target.map_or(**utilization >= 1.0, |cap| is_above_cap(**utilization, cap));
        let intervals = utilizations.len() as f64;
        Self {
            mean: utilizations.iter().sum::<f64>() / intervals,
            p95: percentile(&mut utilizations.to_vec(), 95),
            peak: utilizations.iter().copied().fold(0.0, f64::max),
            time_above: utilizations.iter().filter(is_above).count() as f64 / intervals,
        }
    }
}

#[cfg(test)]
mod tests;
