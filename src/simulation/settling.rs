//! How long a run must be: the time that its queues and its sources take to forget their state.
//!
//! Batches shorter than that are not independent, and a run shorter than that may never meet the bursts that make most
//! of the delay. Its interval is then narrow and wrong, and nothing in the run itself shows it. So the times come from
//! the model, and from measurement only where no formula knows the load.

use super::{Run, Setup, SimulatedRun};
use crate::plan::{Control, Procedure};
use crate::routing::{Channel, Node};

/// An interval needs a run this many times as long as its queues take to settle, which is three to a batch.
pub(super) const SETTLINGS: f64 = 50.0;
/// Stands in for a spare capacity of zero.
const LEAST_SPARE: f64 = 1e-6;

/// What the formulas know of a plan's queues.
pub(crate) trait QueueScales: std::fmt::Debug + Send + Sync {
    /// Under a multiple of its traffic: the channels in their order, and then the queues inside switches.
    fn at(&self, scale: f64) -> Vec<QueueScale>;
}

/// What they know of one. Times are in seconds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct QueueScale {
    pub(crate) utilization: f64,
    /// Its equal lanes.
    pub(crate) lanes: f64,
    /// The time for a packet on one of them.
    pub(crate) service: f64,
    /// The long-run variance of its load, in the form of a service time that would cause as much by chance.
    pub(crate) variability: f64,
    /// For how long the slowest of its sources stay on or off, or the time between overloads if those matter.
    pub(crate) memory: f64,
}

/// The times that a trial's queues take to settle: the channels' in their order, and then those inside switches.
pub(super) struct Settling(Vec<QueueSettling>);

#[derive(Clone, Copy)]
struct QueueSettling {
    of_queue: f64,
    of_sources: f64,
    /// About how many packets wait in it, which is its weight in the mean delay.
    waiting: f64,
}

impl QueueScale {
    /// At this utilization, if it never holds more than `most_held` packets.
    fn settling(&self, utilization: f64, most_held: f64) -> QueueSettling {
        if utilization <= 0.0 || self.service <= 0.0 {
            return QueueSettling { of_queue: 0.0, of_sources: 0.0, waiting: 0.0 };
        }
        let spare = (1.0 - utilization).max(LEAST_SPARE);
        let variability = self.variability.max(self.service);
        QueueSettling {
            // A queue wanders, so it takes the square of its length to empty.
            of_queue: (variability / (spare * spare)).min(self.service * most_held * most_held),
            of_sources: self.memory,
            waiting: self.lanes * (utilization * utilization * variability / (self.service * spare)).min(most_held),
        }
    }
}

impl Settling {
    /// Before the run. A queue that the formulas find overloaded is left out.
    pub(super) fn expected(setup: &Setup, trial: &SimulatedRun) -> Self {
        Self::of(&setup.queues.at(trial.admitted_scale(setup)))
    }

    fn of(queues: &[QueueScale]) -> Self {
        let of = |queue: &QueueScale| {
            queue.settling(queue.utilization, if queue.utilization < 1.0 { f64::INFINITY } else { 0.0 })
        };
        Self(queues.iter().map(of).collect())
    }

    /// Loss, windows, failures and adaptive routing change the loads on the lines, so there those are measured.
    pub(super) fn after(setup: &Setup, trial: &SimulatedRun, runs: &[Run]) -> Self {
        let queues = setup.queues.at(trial.admitted_scale(setup));
        let mut settling = Self::of(&queues);
        let experiment = trial.experiment;
        if experiment.procedure == Procedure::Fixed && !trial.sheds_load() && experiment.failing.is_none() {
            return settling;
        }
        let waits_for_answers = matches!(experiment.control, Control::Window | Control::Token);
        let is_resending = experiment.buffer.is_some() && runs.iter().any(|run| run.tally.counts.resent > 0);
        let round_trip = if waits_for_answers || is_resending { 2.0 * setup.longest(runs[0].shortening) } else { 0.0 };
        let slowest_source = queues.iter().map(|queue| queue.memory).fold(0.0, f64::max);
        for channel in setup.network.graph.channels() {
            let queue = QueueScale {
                service: setup.sending(channel),
                // Any traffic may come this way.
                memory: if experiment.procedure == Procedure::Fixed { queues[channel].memory } else { slowest_source },
                ..queues[channel]
            };
            let utilization = runs.iter().map(|run| run.utilization(channel)).sum::<f64>() / runs.len() as f64;
            let most_held = if trial.sheds_load() { 2.0 * mean_held(setup, runs, channel) } else { f64::INFINITY };
            settling.0[channel] = queue.settling(utilization, most_held);
            settling.0[channel].of_sources += if utilization > 0.0 { round_trip } else { 0.0 };
        }
        settling
    }

    pub(super) fn times(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|queue| queue.of_queue + queue.of_sources)
    }

    pub(super) fn of_channel(&self, channel: Channel) -> f64 {
        self.0[channel].of_queue + self.0[channel].of_sources
    }

    /// For the demand from each node to `to`. Queues in a row settle one after another, but sources only once.
    pub(super) fn towards(&self, setup: &Setup, to: Node) -> Vec<f64> {
        let along = |length: &dyn Fn(Channel) -> f64| setup.routes.mean_lengths(&setup.network, to, length);
        let queues = along(&|channel| self.0[channel].of_queue);
        let sources = along(&|channel| self.0[channel].of_sources);
        let hops = along(&|_| 1.0);
        let in_switches = self.times().skip(setup.network.graph.channel_count()).fold(0.0, f64::max);
        (0..hops.len()).map(|from| (queues[from] + sources[from] / hops[from].max(1.0)).max(in_switches)).collect()
    }

    /// Of the mean delay, in which each queue counts by the packets that wait there.
    pub(super) fn of_network(&self) -> f64 {
        let waiting: f64 = self.0.iter().map(|queue| queue.waiting).sum();
        let weighted: f64 = self.0.iter().zip(self.times()).map(|(queue, time)| queue.waiting * time).sum();
        if waiting > 0.0 { weighted / waiting } else { 0.0 }
    }
}

/// The packets that an arrival at a channel found there, with itself.
fn mean_held(setup: &Setup, runs: &[Run], channel: Channel) -> f64 {
    let batches = runs.iter().flat_map(|run| run.tally.channels[channel].0);
    let (time, packets) = batches.fold((0.0, 0.0), |(time, packets), batch| (time + batch.sum, packets + batch.count));
    if packets > 0.0 { ((time / packets - setup.flight(channel)) / setup.sending(channel)).max(1.0) } else { 1.0 }
}
