//! Scenarios side by side.

use super::{Figures, Router, RoutingChoice, Threshold};
use crate::cancel::{Cancelled, Stop};
use crate::plan::Plan;
use std::sync::Arc;

/// One scenario's results.
#[derive(Clone)]
pub(crate) struct ScenarioFigures {
    pub(crate) figures: Arc<Figures>,
    pub(crate) threshold: Option<Arc<Threshold>>,
}

impl ScenarioFigures {
    pub(crate) fn of(plan: &Plan, choice: RoutingChoice, stop: Stop) -> Result<Self, Cancelled> {
        let performance = Arc::new(Router::default().route_plan(plan, choice, stop)?);
        Ok(Self {
            threshold: Threshold::of(&performance).map(Arc::new),
            figures: Arc::new(Figures::new(plan, performance)),
        })
    }

    /// Puts the open scenario's results among those that are `kept`.
    pub(crate) fn among(&self, plan: &Plan, kept: &[Option<Self>]) -> Vec<Option<Self>> {
        let at = |index| {
            if plan.scenarios.open() == Some(index) { Some(self.clone()) } else { kept.get(index).cloned().flatten() }
        };
        (0..plan.scenarios.list.len()).map(at).collect()
    }

    /// By place in the plan's list. `None` for the open scenario.
    pub(crate) fn kept(plan: &Plan, stop: Stop) -> Result<Vec<Option<Self>>, Cancelled> {
        let of = |plan: &Plan| Self::of(plan, RoutingChoice::in_force(plan), stop);
        plan.scenarios.list.iter().map(|scenario| scenario.plan.as_deref().map(of).transpose()).collect()
    }
}
