//! What a search has found, and how that stands to the target and the bound.

use super::{Rollout, TuningRequest};
use crate::plan::{Aim, Failure, Plan};
use crate::units::Time;

/// A search's answer, so far or for good.
#[derive(Clone, Debug)]
pub(crate) struct Tuned {
    pub(crate) request: TuningRequest,
    pub(crate) rollout: Rollout,
    /// The intervals that the search worked on, if it was to hold for all. The figures are then those of all.
    pub(crate) binding: Vec<Time>,
    /// What no routing can beat. `None` until it is known, or if the model has no proof.
    pub(crate) peak_bound: Option<f64>,
    /// The same after the failure that it is highest for, if that is the aim.
    pub(crate) worst_failure_bound: Option<(f64, Failure)>,
}

impl Tuned {
    /// The utilization that the aim's figure should not exceed.
    pub(crate) fn target(&self, plan: &Plan) -> Option<f64> {
        self.request.until.filter(|_| self.request.aim != Aim::Delay).or(plan.target_of(self.request.aim))
    }

    /// Whether the bound is above the target, or without one an overload.
    pub(crate) fn needs_capacity(&self, plan: &Plan) -> bool {
        self.bound().is_some_and(|bound| bound > self.target(plan).unwrap_or(1.0))
    }

    /// Of the aim's figure.
    pub(crate) fn bound(&self) -> Option<f64> {
        match self.request.aim {
            Aim::Peak => self.peak_bound,
            Aim::WorstFailure => self.worst_failure_bound.as_ref().map(|(bound, _)| *bound),
            Aim::Delay => None,
        }
    }
}
