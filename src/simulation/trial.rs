//! A trial: what is to be run and for how long, and its independent runs side by side.

use super::adaptive::LOOKS;
use super::{Outcome, Run, Setup, SimulationError};
use crate::cancel::Stop;
use crate::plan::{Control, Experiment, Procedure};
use crate::threads::Pool;
use crate::units::Seconds;
use std::ops::Range;
use std::sync::Arc;

/// It is fixed, so that the answer does not depend on the machine.
const REPLICATIONS: [u64; 2] = [0, 1];
const MOST_IN_FLIGHT: f64 = 5e6;
/// Where flights may be shortened, they are until the lines hold this many packets.
const ENOUGH_IN_FLIGHT: f64 = 5e4;
static POOL: Pool = Pool::new();

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SimulatedRun {
    pub(crate) experiment: Experiment,
    /// Multiplies the setup's traffic.
    pub(crate) scale: f64,
}

impl SimulatedRun {
    /// The share of each time of flight that passes on the clock. The rest is only added to the packet's delay.
    ///
    /// A constant delay shifts a stream and leaves it as it is, so unless something waits for an answer, filling fast
    /// lines with millions of packets would only cost time.
    pub(super) fn shortening(&self, setup: &Setup) -> f64 {
        let Experiment { procedure, control, failing, .. } = self.experiment;
        let has_feedback =
            procedure != Procedure::Fixed || !matches!(control, Control::Free | Control::Rate | Control::Batch);
        if has_feedback || failing.is_some() { 1.0 } else { (ENOUGH_IN_FLIGHT / setup.in_flight(self.scale)).min(1.0) }
    }

    /// The time that is measured. The warm-up before it is a tenth as long, and at least fills the longest path thrice.
    pub(super) fn span(&self, setup: &Setup, shortening: f64) -> Range<f64> {
        let length = self.experiment.packets as f64 / REPLICATIONS.len() as f64 / (setup.streams.rate * self.scale);
        let warm_up = (0.1 * length).max(3.0 * setup.longest(shortening));
        warm_up..warm_up + length
    }

    pub(super) fn check(&self, setup: &Setup, shortening: f64) -> Result<(), SimulationError> {
        let (graph, Experiment { procedure, period, packets, .. }) = (&setup.network.graph, self.experiment);
        let (in_flight, end) = (setup.in_flight(self.scale) * shortening, self.span(setup, shortening).end);
        let channels = if procedure == Procedure::Fixed { 0.0 } else { graph.channel_count() as f64 };
        let looks = f64::from(if procedure == Procedure::Asynchronous { LOOKS } else { 1 }) * end / period.0;
        if in_flight > MOST_IN_FLIGHT {
            Err(SimulationError::TooManyInFlight { in_flight, limit: MOST_IN_FLIGHT as usize })
        } else if end * f64::EPSILON > 1e-2 * setup.longest(shortening) {
            Err(SimulationError::ClockTooCoarse)
        } else if channels * graph.node_count() as f64 > 2e7 {
            Err(SimulationError::TablesTooLarge)
        } else if channels * looks > 2e7 + 100.0 * packets as f64 {
            Err(SimulationError::TooManyUpdates)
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
    ) -> Result<Option<Outcome>, SimulationError> {
        let shortening = self.shortening(setup);
        let replicate = |replication: &u64| {
            let mut run = Run::shortened(setup, self, *replication, shortening)?;
            // Packets keep coming until the last measured one has arrived, or it would have an easier way than the others.
            let patience = 4.0 * run.tally.span.end + 1000.0 * setup.longest(shortening);
            while !run.is_over(patience) {
                let end = run.tally.span.end;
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
        let runs: Result<Option<Vec<Run>>, SimulationError> = POOL.map(&REPLICATIONS, replicate).into_iter().collect();
        Ok(runs?.map(|runs| self.outcome(setup, &runs)))
    }
}
