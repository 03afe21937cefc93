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
        let sweep = Sweep::of(plan, choices[1], stop, progress)?;
        let intact = Router::default().route(plan, &sweep.network, choices[0], stop)?;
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
    /// The delay target, and then the links, soonest first. A link gives out at the utilization target, or when full.
    fn all(plan: &Plan, performance: &Performance, sweep: &Sweep) -> Vec<Self> {
        let (month, cap) = (|scale| Month::of(scale, plan.outlook.growth), plan.targets.utilization.unwrap_or(1.0));
        let link = |id: LinkId| {
            let busier = performance.utilization(performance.busier(id)?);
            let worst = sweep.worst_of_link(id);
            let failed = worst.map(|(utilization, case)| (month(cap / utilization.max(busier)), case.failure.clone()));
            Some(Self { link: Some(id), intact: month(cap / busier), failed })
        };
        let mut all: Vec<Self> =
            plan.links.iter().filter(|(_, it)| plan.in_service(it)).filter_map(|(id, _)| link(*id)).collect();
        let soonest = |it: &Self| (it.intact.0, it.failed.as_ref().map_or(0.0, |(month, _)| month.0));
        all.sort_by(|a, b| soonest(a).0.total_cmp(&soonest(b).0).then(soonest(a).1.total_cmp(&soonest(b).1)));
        if let Some(intact) = performance.scale_within_delay_target(plan) {
            let cases = sweep.cases.iter().filter_map(|case| Some((case.within_target?, case)));
            let failed = cases
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(scale, case)| (month(scale.min(intact)), case.failure.clone()));
            all.insert(0, Self { link: None, intact: month(intact), failed });
        }
        all
    }

    pub(crate) fn name(&self, plan: &Plan) -> String {
        self.link.map_or("The delay target".into(), |link| plan.name_of_link(link))
    }
}
