//! What accepting a design would change besides its lines, and what it must not give up unasked.

use super::Design;
use crate::analysis::{RoutingChoice, Severance, Sweep};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Failing, Failure, Link, Plan, Policy, Survive};
use crate::units::BitRate;

/// The failures of one plan, in a few figures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Robustness {
    /// `None` if nothing can fail.
    pub(crate) worst: Option<f64>,
    pub(crate) overloading: usize,
    pub(crate) cutting: usize,
    pub(crate) most_cut_off: BitRate,
}

/// Each has the plan as it is, and then with the design accepted.
#[derive(Clone, Debug)]
pub(crate) struct DesignImpact {
    pub(crate) failures: [Robustness; 2],
    pub(crate) policies: [Policy; 2],
    /// Accepted routes that go, and that come.
    pub(crate) routes_dropped: usize,
    pub(crate) routes_written: usize,
    /// They stay in the plan, but the new routing does not follow them.
    pub(crate) tunnels_idle: usize,
    /// Directions of the links that stay.
    pub(crate) weights_changed: usize,
}

impl Robustness {
    fn of(plan: &Plan, failing: Failing, stop: Stop) -> Result<Self, Cancelled> {
        Self::under(plan, &plan.failures(failing), stop)
    }

    fn under(plan: &Plan, failures: &[Failure], stop: Stop) -> Result<Self, Cancelled> {
        let choice = RoutingChoice::for_sweeps(plan).after_failure(plan);
        let cases = Sweep::of_these(plan, failures, choice, stop, &|_| ())?.cases;
        Ok(Self {
            worst: cases.first().map(|case| case.peak),
            overloading: cases.iter().filter(|case| case.overloads()).count(),
            cutting: cases.iter().filter(|case| case.cuts_off()).count(),
            most_cut_off: BitRate(cases.iter().map(|case| case.unrouted.0).fold(0.0, f64::max)),
        })
    }
}

/// What the failure of one link can do to a design, at the traffic that it was made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LinkFailure {
    Survived,
    Overloads,
    CutsOff,
}

impl LinkFailure {
    /// It ends at the first harm that it finds.
    pub(super) fn worst(design: &Design, stop: Stop) -> Result<Self, Cancelled> {
        let plan = &design.plan;
        let mut failures = plan.failures(Failing::Links);
        if Severance::all(plan, &failures).iter().any(|severance| severance.failure.is_some()) {
            return Ok(Self::CutsOff);
        }
        // A cheap design has no room for the traffic of its fastest links, so those mostly settle it.
        let capacity = |failure: &Failure| match failure {
            Failure::Link(id) => plan.links.get(id).map_or(0.0, |link| link.capacity().0),
            _ => 0.0,
        };
        failures.sort_by(|a, b| capacity(b).total_cmp(&capacity(a)));
        let (fastest, others) = failures.split_at(failures.len().min(2));
        for some in [fastest, others] {
            if Robustness::under(plan, some, stop)?.overloading > 0 {
                return Ok(Self::Overloads);
            }
        }
        Ok(Self::Survived)
    }
}

impl DesignImpact {
    /// The failures are those that the plan's outlook sweeps.
    pub(crate) fn of(design: &Design, plan: &Plan, stop: Stop) -> Result<Self, Cancelled> {
        let after = plan.edited(design.accept(plan)).unwrap_or_else(|_| design.plan.clone());
        let robustness = |plan: &Plan| Robustness::of(plan, plan.outlook.failing, stop);
        let lacks = |of: &Plan, other: &Plan| {
            of.routes.iter().filter(|(pair, route)| other.routes.get(pair) != Some(route)).count()
        };
        let weights = |(id, link): (_, &Link)| {
            let new = after.links.get(id).map_or(link.directions, |link| link.directions);
            link.directions.iter().zip(new).filter(|(old, new)| old.weight != new.weight).count()
        };
        let stops_following = after.policy.optimizes() && !plan.policy.optimizes();
        Ok(Self {
            failures: [robustness(plan)?, robustness(&after)?],
            policies: [plan.policy, after.policy],
            routes_dropped: lacks(plan, &after),
            routes_written: lacks(&after, plan),
            tunnels_idle: if stops_following { plan.tunnels.len() } else { 0 },
            weights_changed: plan.links.iter().map(weights).sum(),
        })
    }
}

impl Plan {
    /// No link's failure cuts off traffic, and the user has not said what a design must survive.
    pub(super) fn must_stay_connected(&self) -> bool {
        let failures = self.failures(Failing::Links);
        let is_open = !self.design_spec.may_weaken && self.design_spec.survive == Survive::Nothing;
        is_open && !failures.is_empty() && Severance::all(self, &failures).is_empty()
    }

    /// What a design in the window must survive: what was asked, or else as much as the plan does now.
    pub(crate) fn survival_to_keep(&self, stop: Stop) -> Result<Survive, Cancelled> {
        if !self.must_stay_connected() {
            return Ok(self.design_spec.survive);
        }
        let now = Robustness::of(self, Failing::Links, stop)?;
        Ok(if now.overloading > 0 { Survive::Links } else { Survive::Traffic })
    }
}
