//! What a design search is asked for.

use super::{EditError, non_negative, positive};
use crate::units::{Money, Seconds};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DesignSpec {
    /// With one, the least delay for this budget is sought. Without, the least cost for the plan's delay target.
    pub(crate) budget: Option<Money>,
    pub(crate) vary: Vary,
    /// Every pair of sites is a candidate, and not only the plan's links.
    pub(crate) all_pairs: bool,
    pub(crate) survive: Survive,
    /// In the window, a design may survive less than the plan does. On the command line it always may.
    pub(crate) may_weaken: bool,
    /// The design is for routing by weights, and not for optimal routing.
    pub(crate) by_weights: bool,
    pub(crate) method: Method,
    pub(crate) time_limit: Seconds,
}

/// Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vary {
    Capacity,
    Routing,
    Topology,
}

/// What must hold after any one link fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Survive {
    Nothing,
    /// Every demand still has a path.
    Links,
    /// All traffic can still be carried, within the utilization target.
    Traffic,
}

enum_with_all! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) enum Method {
        /// The two others, with local search on the real tariff steps.
        Combined,
        BranchElimination,
        CutSaturation,
    }
}

/// What a design may do with a link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LinkRule {
    #[default]
    Free,
    /// It stays as it is.
    Locked,
    /// It goes, and no new link may join its sites.
    Forbidden,
}

impl Default for DesignSpec {
    fn default() -> Self {
        Self {
            budget: None,
            vary: Vary::Topology,
            all_pairs: false,
            survive: Survive::Nothing,
            may_weaken: false,
            by_weights: false,
            method: Method::Combined,
            time_limit: Seconds(4.0),
        }
    }
}

impl DesignSpec {
    pub(super) fn check(&self) -> Result<(), EditError> {
        if self.time_limit.0 > 1e6 {
            return Err(EditError::TooLarge { quantity: "the time limit" });
        }
        non_negative("the budget", self.budget.unwrap_or_default().0)?;
        positive("the time limit", self.time_limit.0)
    }
}
