//! What a purchase plan is asked for, and how often links fail.

use super::{EditError, limits, non_negative, positive};
use crate::units::{Money, Seconds};

/// What fails, and how fast traffic grows, are in the plan's outlook.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PurchaseSpec {
    pub(crate) remedy: Remedy,
    /// The limits must also hold after each failure.
    pub(crate) survives: bool,
    /// The utilization that is allowed after a failure. `None` is the same as without one.
    pub(crate) failure_limit: Option<f64>,
    /// How far ahead the limits must hold.
    pub(crate) months: u32,
    /// From an order until its lines are in service.
    pub(crate) lead_months: u32,
    /// For the added monthly cost.
    pub(crate) budget: Option<Money>,
    /// Of weights and tunnels.
    pub(crate) max_changes: Option<u32>,
    /// For each search.
    pub(crate) time_limit: Seconds,
}

enum_with_all! {
    /// What a purchase plan may do besides adding lines to the plan's links.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) enum Remedy {
        LinesOnly,
        Tuning,
        OptimalRouting,
        NewLinks,
    }
}

/// Links fail independently of one another, at a rate that grows with their length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reliability {
    /// Failures a year, as is the next.
    pub(crate) per_1000_km: f64,
    pub(crate) per_link: f64,
    /// The mean time until a link is back.
    pub(crate) repair_hours: f64,
}

impl Default for PurchaseSpec {
    fn default() -> Self {
        Self {
            remedy: Remedy::LinesOnly,
            survives: true,
            failure_limit: None,
            months: 0,
            lead_months: 0,
            budget: None,
            max_changes: None,
            time_limit: Seconds(4.0),
        }
    }
}

impl PurchaseSpec {
    pub(super) fn check(&self) -> Result<(), EditError> {
        if self.failure_limit.is_some_and(|limit| !(1e-9..=1.0).contains(&limit)) {
            return Err(EditError::FailureLimit);
        }
        if self.months.max(self.lead_months) > limits::MONTHS {
            return Err(EditError::TooManyMonths);
        }
        if self.time_limit.0 > 1e6 {
            return Err(EditError::TooLarge { quantity: "the time limit" });
        }
        non_negative("the budget", self.budget.unwrap_or_default().0)?;
        positive("the time limit", self.time_limit.0)
    }
}

impl Default for Reliability {
    /// Round figures that stand in until the user has their own.
    fn default() -> Self {
        Self { per_1000_km: 1.0, per_link: 0.2, repair_hours: 12.0 }
    }
}

impl Reliability {
    pub(super) fn check(&self) -> Result<(), EditError> {
        non_negative("a failure rate", self.per_1000_km)?;
        non_negative("a failure rate", self.per_link)?;
        non_negative("the repair time", self.repair_hours)
    }
}
