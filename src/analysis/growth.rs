//! When links and the delay target give out, if all traffic grows alike and keeps its routes.

use super::{Performance, Router, RoutingChoice, Sweep};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Failure, LinkId, Plan};
use std::fmt;

/// Months from now. Zero is already, and infinity never.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Month(pub(crate) f64);

#[derive(Clone, Debug)]
pub(crate) struct Horizon {
    /// `None` for the delay target.
    pub(crate) link: Option<LinkId>,
    pub(crate) intact: Month,
    /// Under the failure that is worst for it.
    pub(crate) failed: Option<(Month, Failure)>,
}

/// What failures and growth do to a plan.
#[derive(Debug)]
pub(crate) struct Resilience {
    pub(crate) sweep: Sweep,
    pub(crate) horizons: Vec<Horizon>,
}

impl Resilience {
    /// `choices` are the routings without a failure and after one.
    pub(crate) fn of(
        plan: &Plan,
        choices: [RoutingChoice; 2],
        stop: Stop,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, Cancelled> {
        let [when_intact, after_failure] = choices;
        let sweep = Sweep::of(plan, after_failure, stop, progress)?;
        let intact = Router::default().route(plan, &sweep.network, when_intact, stop)?;
        Ok(Self { horizons: Horizon::all(plan, &intact, &sweep), sweep })
    }
}

impl Month {
    /// The month in which traffic passes `scale` times today's.
    fn of(scale: f64, yearly: f64) -> Self {
        Self((12.0 * scale.ln() / yearly.ln_1p() - 1e-9).ceil().max(0.0))
    }
}

impl fmt::Display for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0.0 => f.write_str("already"),
            f64::INFINITY => f.write_str("never"),
            ..=1200.0 => write!(f, "month {}", self.0),
            _ => f.write_str("after 100 years"),
        }
    }
}

impl Horizon {
    /// The delay target, and then the links, soonest first.
    fn all(plan: &Plan, intact: &Performance, sweep: &Sweep) -> Vec<Self> {
        let up = plan.links.iter().filter(|(_, link)| plan.in_service(link));
        let mut links: Vec<Self> = up.filter_map(|(id, _)| Self::of_link(*id, plan, intact, sweep)).collect();
        let failed = |horizon: &Self| horizon.failed.as_ref().map_or(0.0, |(month, _)| month.0);
        links.sort_by(|a, b| a.intact.0.total_cmp(&b.intact.0).then(failed(a).total_cmp(&failed(b))));
        Self::of_delay_target(plan, intact, sweep).into_iter().chain(links).collect()
    }

    /// A link gives out at the utilization target, or when full.
    fn of_link(link: LinkId, plan: &Plan, intact: &Performance, sweep: &Sweep) -> Option<Self> {
        let cap = plan.targets.utilization.unwrap_or(1.0);
        let month = |utilization: f64| Month::of(cap / utilization, plan.outlook.growth);
        let utilization = intact.utilization(intact.busier(link)?);
        let failed =
            sweep.worst_of_link(link).map(|(worst, case)| (month(worst.max(utilization)), case.failure.clone()));
        Some(Self { link: Some(link), intact: month(utilization), failed })
    }

    fn of_delay_target(plan: &Plan, intact: &Performance, sweep: &Sweep) -> Option<Self> {
        let month = |scale: f64| Month::of(scale, plan.outlook.growth);
        let scale = intact.scale_within_delay_target(plan)?;
        let cases = sweep.cases.iter().filter_map(|case| Some((case.within_target?, case)));
        let worst_case = cases.min_by(|a, b| a.0.total_cmp(&b.0));
        let failed = worst_case.map(|(worst, case)| (month(worst.min(scale)), case.failure.clone()));
        Some(Self { link: None, intact: month(scale), failed })
    }

    pub(crate) fn name(&self, plan: &Plan) -> String {
        self.link.map_or("The delay target".into(), |link| plan.name_of_link(link))
    }
}
