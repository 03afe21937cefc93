//! A trial: what is to be run and for how long, and its independent runs side by side.

use super::adaptive::reviews_a_period;
use super::settling::Settling;
use super::shortening::{Flights, MOST_IN_FLIGHT};
use super::{Outcome, Run, Setup, SimulationError};
use crate::cancel::Stop;
use crate::plan::{Control, Experiment, Procedure};
use crate::threads::Pool;
use crate::units::Seconds;
use std::ops::Range;
use std::sync::Arc;

/// It is fixed, so that the answer does not depend on the machine.
const REPLICATIONS: [u64; 2] = [0, 1];
/// The warm-up, as a share of the measured time.
const WARM_UP: f64 = 0.1;
/// It is longer, up to the measured time itself, to cover so many times what the slowest queue takes to settle.
const WARM_UP_SETTLINGS: f64 = 5.0;
/// The clock's rounding at the end of a run may be at most this share of the longest delay.
const COARSEST_CLOCK: f64 = 1e-2;
/// Adaptive routing keeps a delay for each channel and destination.
const MOST_TABLE_ENTRIES: f64 = 2e7;
/// So many updates take seconds. Beyond that, they must stay in proportion to the packets that were asked for.
const UPDATES_ALWAYS_ALLOWED: f64 = 2e7;
const UPDATES_A_PACKET: f64 = 100.0;
/// Events between two looks at whether the run is over. Few once the span has passed, because it may end at any moment.
const EVENTS_AT_ONCE: u32 = 1 << 16;
const EVENTS_AT_ONCE_AFTER_SPAN: u32 = 1 << 8;

static POOL: Pool = Pool::new();

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SimulatedRun {
    pub(crate) experiment: Experiment,
    /// Multiplies the setup's traffic.
    pub(crate) scale: f64,
}

impl SimulatedRun {
    /// Whether loss or flow control keeps every queue on a line bounded, whatever is offered.
    pub(super) fn sheds_load(&self) -> bool {
        let Experiment { control, buffer, .. } = self.experiment;
        buffer.is_some() || matches!(control, Control::Window | Control::Token | Control::Isarithmic)
    }

    /// The multiple of the setup's traffic that is left after control by the clock.
    pub(super) fn admitted_scale(&self, setup: &Setup) -> f64 {
        match self.experiment.control {
            Control::Rate | Control::Batch => self.scale.min(setup.saturation * self.experiment.admitted),
            Control::Free | Control::Window | Control::Token | Control::Isarithmic => self.scale,
        }
    }

    /// The time that is measured. The warm-up before it at least fills the lines.
    pub(super) fn span(&self, setup: &Setup, shortening: f64) -> Range<f64> {
        let length = self.experiment.packets as f64 / REPLICATIONS.len() as f64 / (setup.streams.rate * self.scale);
        let slowest = Settling::expected(setup, self).times().fold(0.0, f64::max);
        let warm_up =
            (WARM_UP_SETTLINGS * slowest).min(length).max(WARM_UP * length).max(setup.filling_time(shortening));
        warm_up..warm_up + length
    }

    /// Refuses a run that would not fit in memory, would not end, or could not be trusted.
    pub(super) fn check(&self, setup: &Setup, shortening: f64) -> Result<(), SimulationError> {
        let in_flight = setup.in_flight(self.scale) * shortening;
        if in_flight > MOST_IN_FLIGHT {
            return Err(SimulationError::TooManyInFlight { in_flight, limit: MOST_IN_FLIGHT as usize });
        }
        let end = self.span(setup, shortening).end;
        if end * f64::EPSILON > COARSEST_CLOCK * setup.longest(shortening) {
            return Err(SimulationError::ClockTooCoarse);
        }
        let Experiment { procedure, period, packets, .. } = self.experiment;
        if procedure == Procedure::Fixed {
            return Ok(());
        }
        let graph = &setup.network.graph;
        let channels = graph.channel_count() as f64;
        if channels * graph.node_count() as f64 > MOST_TABLE_ENTRIES {
            return Err(SimulationError::TablesTooLarge);
        }
        let reviews = reviews_a_period(procedure) * end / period.0;
        if channels * reviews > UPDATES_ALWAYS_ALLOWED + UPDATES_A_PACKET * packets as f64 {
            return Err(SimulationError::TooManyUpdates);
        }
        Ok(())
    }

    /// Calls `progress` with the share that is done. `None` if it was stopped.
    pub(crate) fn run(
        &self,
        setup: &Arc<Setup>,
        stop: Stop,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Option<Outcome>, SimulationError> {
        let flights = Flights::of(self, setup);
        let shortening = flights.share();
        let replicate = |replication: &u64| {
            let mut run = Run::shortened(setup, self, *replication, shortening)?;
            // Packets keep coming until the last measured one has arrived, or it would have an easier way than the
            // others. The deadline is for queues that never let it through.
            let deadline = 4.0 * run.tally.span.end + 1000.0 * setup.longest(shortening);
            while !run.is_over(deadline) {
                if stop() {
                    return Ok(None);
                }
                // An overflow moves the span.
                let end = run.tally.span.end;
                if *replication == 0 {
                    progress((run.now / end).min(1.0));
                }
                if run.now < end {
                    run.advance(Seconds(end), EVENTS_AT_ONCE);
                } else {
                    run.advance(Seconds(deadline), EVENTS_AT_ONCE_AFTER_SPAN);
                }
            }
            Ok(Some(run))
        };
        let runs: Result<Option<Vec<Run>>, SimulationError> = POOL.map(&REPLICATIONS, replicate).into_iter().collect();
        Ok(runs?.map(|runs| self.outcome(setup, &runs, flights)))
    }
}
