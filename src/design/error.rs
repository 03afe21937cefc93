//! Why a design request has no answer.

use super::goal::Goal;
use crate::plan::EditError;
use crate::threads::ThreadError;
use crate::units::{Money, Seconds, percent, rounded_up};
use std::fmt;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NoDesign {
    #[error(transparent)]
    Incomplete(#[from] Incomplete),
    #[error(transparent)]
    Infeasible(#[from] Infeasible),
}

/// The request lacks something, or could not be run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Incomplete {
    #[error("a design needs a delay target or a budget")]
    NoGoal,
    #[error("a design needs traffic")]
    NoTraffic,
    #[error("a design needs a tariff")]
    NoTariff,
    #[error("to price a link between any two sites, the plan needs real positions and a tariff for all links")]
    PairsCannotBePriced,
    #[error("there are too many pairs of sites: {0}")]
    TooManyPairs(EditError),
    /// The plan refused an edit that prepares it for the search.
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    NoThreadPool(ThreadError),
    #[error("the search failed: {0}")]
    SearchFailed(ThreadError),
}

/// No design that was tried meets the request. Demands and links are given by name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Infeasible {
    #[error("no candidate links give {demand} a path")]
    NoPath { demand: String },
    #[error("no candidate link leads round {link}, should it fail")]
    NoDetour { link: String },
    #[error("on these routes some link carries more than its largest line can")]
    FlowExceedsLines,
    #[error("with every candidate at its largest, only {} of the traffic fits", percent(*share))]
    Overloaded { share: f64 },
    #[error("with every candidate at its largest, the traffic does not fit once {link} fails")]
    OverloadedAfterFailure { link: String },
    #[error("{scope} no design with a mean delay of {target}; the nearest is {nearest}")]
    DelayOutOfReach { scope: SearchScope, target: Seconds, nearest: Seconds },
    #[error("{scope} no design that carries the traffic for {budget} a month; the nearest costs {nearest}")]
    BudgetTooSmall { scope: SearchScope, budget: Money, nearest: Money },
    #[error("the search ended before it had a design that passes the check by the plan's own delay model")]
    NonePassesCheck,
}

/// Which designs were tried. It displays as the words before "no design".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SearchScope {
    Searched,
    FixedRoutes,
    LargestLines,
}

impl fmt::Display for SearchScope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Searched => "the search found",
            Self::FixedRoutes => "on these routes there is",
            Self::LargestLines => "with every candidate at its largest there is",
        })
    }
}

impl NoDesign {
    pub(super) const UNCHECKED: Self = Self::Infeasible(Infeasible::NonePassesCheck);

    /// The goal that it offers instead.
    pub(super) fn nearest(&self) -> Option<Goal> {
        self.nearest_delay().map(Goal::Cheapest).or(self.nearest_budget().map(Goal::Fastest))
    }

    pub(super) fn set_nearest(&mut self, figure: f64) {
        match self {
            Self::Infeasible(Infeasible::DelayOutOfReach { nearest, .. }) => *nearest = Seconds(askable(figure)),
            Self::Infeasible(Infeasible::BudgetTooSmall { nearest, .. }) => *nearest = Money(askable(figure)),
            _ => {}
        }
    }

    /// A delay target that can be met.
    pub(crate) fn nearest_delay(&self) -> Option<Seconds> {
        match self {
            Self::Infeasible(Infeasible::DelayOutOfReach { nearest, .. }) => Some(*nearest),
            _ => None,
        }
    }

    /// A budget that is enough.
    pub(crate) fn nearest_budget(&self) -> Option<Money> {
        match self {
            Self::Infeasible(Infeasible::BudgetTooSmall { nearest, .. }) => Some(*nearest),
            _ => None,
        }
    }
}

impl From<ThreadError> for NoDesign {
    fn from(error: ThreadError) -> Self {
        Incomplete::SearchFailed(error).into()
    }
}

/// To four digits and with a margin, so that asking for the figure as it is shown succeeds.
pub(super) fn askable(value: f64) -> f64 {
    rounded_up(value * (1.0 + 1e-5), 4)
}
