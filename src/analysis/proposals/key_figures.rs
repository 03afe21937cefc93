//! The few figures by which an operator chooses between one routing of a plan and another.

use crate::analysis::{Router, RoutingChoice, Sweep};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Pair, Plan, RoutePath};
use crate::units::Seconds;

/// They come from routing afresh, so they are those that the window's headline would have.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeyFigures {
    /// `None` is unbounded.
    pub(crate) delay: Option<Seconds>,
    pub(crate) peak: f64,
    /// Of the demand in question, if there is one and it is carried.
    pub(crate) paths: Vec<RoutePath>,
    pub(crate) delay_of_demand: Option<Seconds>,
    /// `None` until the failures have been swept, or if nothing can fail.
    pub(crate) worst_failure: Option<f64>,
}

impl KeyFigures {
    /// Without the worst failure, which takes much longer.
    pub(crate) fn of(plan: &Plan, demand: Option<Pair>, stop: Stop) -> Result<Self, Cancelled> {
        let performance = Router::default().route_plan(plan, RoutingChoice::in_force(plan), stop)?;
        let paths = demand.map(|pair| performance.paths(pair)).unwrap_or_default();
        Ok(Self {
            delay: performance.mean_delay(),
            peak: performance.peak(),
            delay_of_demand: performance.delay_along(&paths).and_then(|delay| delay.total()),
            paths: paths.iter().map(|path| path.in_plan(&performance.network)).collect(),
            worst_failure: None,
        })
    }

    pub(crate) fn sweep_failures(&mut self, plan: &Plan, stop: Stop) -> Result<(), Cancelled> {
        let choice = RoutingChoice::for_sweeps(plan);
        let sweep = Sweep::of(plan, choice.after_failure(plan), stop, &|_| ())?;
        self.worst_failure = sweep.cases.first().map(|worst| worst.peak);
        Ok(())
    }
}
