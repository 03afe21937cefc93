//! Each channel's highest load, without a failure and after any one.

use super::PurchaseError;
use crate::analysis::{Router, RoutingChoice, Sweep};
use crate::cancel::Stop;
use crate::plan::{Failure, Plan};
use crate::routing::Channel;
use crate::threads::Pool;
use crate::timeline::Replay;
use crate::units::{BitRate, Time};

pub(super) static POOL: Pool = Pool::new();

/// A channel's load, and when it has it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Load {
    /// With the acknowledgements.
    pub(crate) rate: BitRate,
    pub(crate) failure: Option<Failure>,
    /// The interval of the series, unless it is the plan's own matrix.
    pub(crate) time: Option<Time>,
}

/// By channel, as both are.
#[derive(Clone, Debug)]
pub(super) struct WorstLoads {
    pub(super) intact: Vec<Load>,
    /// They are zero if nothing fails.
    pub(super) failed: Vec<Load>,
}

impl WorstLoads {
    pub(super) fn none(plan: &Plan) -> Self {
        let idle = vec![Load::default(); 2 * plan.links.len()];
        Self { intact: idle.clone(), failed: idle }
    }

    /// Under the plan's routing, for its matrix and every interval of its series.
    pub(super) fn of(plan: &Plan, failures: &[Failure], stop: Stop) -> Result<Self, PurchaseError> {
        let choice = RoutingChoice::for_sweeps(plan);
        let mut loads = Self::none(plan);
        if plan.series().is_some() {
            let replay = Replay::of(plan, choice, stop)?;
            let cases: Vec<Option<&Failure>> = [None].into_iter().chain(failures.iter().map(Some)).collect();
            for (failure, highest) in cases.iter().zip(POOL.map(&cases, |failure| replay.highest_loads(*failure))) {
                for (channel, (rate, time)) in (0..).map(Channel).zip(highest?) {
                    loads.raise(channel, rate, *failure, Some(time));
                }
            }
        }
        let intact = Router::default().route_plan(plan, choice, stop)?;
        let sweep = Sweep::of_these(plan, failures, choice, stop, &|_| ())?;
        for channel in intact.network.graph.channels() {
            loads.raise(channel, intact.traffic[channel].load, None, None);
            if let Some((utilization, case)) = sweep.worst(channel) {
                loads.raise(channel, utilization * intact.network.capacity[channel], Some(&case.failure), None);
            }
        }
        Ok(loads)
    }

    /// The same for a `later` plan, and for `today` too where that may be worse.
    pub(super) fn of_either(
        later: &Plan,
        today: Option<&Plan>,
        failures: &[Failure],
        stop: Stop,
    ) -> Result<Self, PurchaseError> {
        let mut loads = Self::of(later, failures, stop)?;
        if let Some(today) = today {
            loads.raise_to(&Self::of(today, failures, stop)?);
        }
        Ok(loads)
    }

    /// Of loads that differ only by rounding, the first stays.
    pub(super) fn raise(&mut self, channel: Channel, rate: f64, failure: Option<&Failure>, time: Option<Time>) {
        let known = if failure.is_some() { &mut self.failed[channel] } else { &mut self.intact[channel] };
        if rate > known.rate.0 * (1.0 + 1e-12) {
            *known = Load { rate: BitRate(rate), failure: failure.cloned(), time };
        }
    }

    pub(super) fn raise_to(&mut self, other: &Self) {
        for loads in [&other.intact, &other.failed] {
            for (channel, load) in (0..).map(Channel).zip(loads) {
                self.raise(channel, load.rate.0, load.failure.as_ref(), load.time);
            }
        }
    }

    pub(super) fn scaled(&self, factor: f64) -> Self {
        let scale =
            |loads: &[Load]| loads.iter().map(|load| Load { rate: load.rate * factor, ..load.clone() }).collect();
        Self { intact: scale(&self.intact), failed: scale(&self.failed) }
    }

    /// The capacity that keeps each direction of a link within the `limits`: without a failure, and after one.
    pub(super) fn need(&self, link: usize, limits: [f64; 2]) -> [f64; 2] {
        Channel::both(link)
            .map(|channel| (self.intact[channel].rate.0 / limits[0]).max(self.failed[channel].rate.0 / limits[1]))
    }
}
