//! When links and the delay target give out, as traffic grows.
//!
//! If all traffic grows alike, that follows from today's figures. If sites grow at rates of their own, the plan is
//! routed and swept at a few later dates too, and each headroom is taken to shrink evenly between them.

use super::{Performance, Router, RoutingChoice, Sweep};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Failure, LinkId, Plan};
use std::fmt;

/// In months. A headroom's logarithm is concave in time, so a straight line between two dates errs on the early side.
const LATER_DATES: [f64; 5] = [12.0, 24.0, 36.0, 60.0, 120.0];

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

/// The plan at one date.
struct Forecast {
    month: f64,
    intact: Performance,
    sweep: Sweep,
}

/// The multiples of a forecast's traffic at which a link or the delay target gives out.
struct Headroom<'a> {
    intact: f64,
    failed: Option<(f64, &'a Failure)>,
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
        let later = if plan.grows_alike() { &[][..] } else { &LATER_DATES };
        let mut forecasts = Vec::new();
        for (done, month) in (0..).zip([0.0].iter().chain(later).copied()) {
            let grown = if month > 0.0 { &plan.after_months(month) } else { plan };
            let of_all = |share: f64| progress((f64::from(done) + share) / (1 + later.len()) as f64);
            let sweep = Sweep::of(grown, after_failure, stop, &of_all)?;
            let intact = Router::default().route(grown, &sweep.network, when_intact, stop)?;
            forecasts.push(Forecast { month, intact, sweep });
        }
        Ok(Self { horizons: Horizon::all(plan, &forecasts), sweep: forecasts.swap_remove(0).sweep })
    }
}

impl Month {
    /// The month in which the headroom falls to 1, from its value at each forecast's month. With it comes the place of
    /// the first forecast that is not earlier, or of the last.
    fn of(headrooms: &[(f64, f64)], yearly: f64) -> (Self, usize) {
        let place = headrooms.iter().position(|(_, headroom)| *headroom <= 1.0).unwrap_or(headrooms.len() - 1);
        let (month, headroom) = headrooms[place];
        let monthly_loss = match place.checked_sub(1).map(|earlier| headrooms[earlier]) {
            Some((earlier, before)) => (before / headroom).ln() / (month - earlier),
            None => yearly.ln_1p() / 12.0,
        };
        // An idle link has no loss, and one whose traffic shrinks a gain.
        let months = if monthly_loss > 0.0 { month + headroom.ln() / monthly_loss } else { f64::INFINITY };
        (Self((months - 1e-9).ceil().max(0.0)), place)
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

impl Forecast {
    /// A link gives out at the utilization target, or when full.
    fn of_link(&self, link: LinkId, plan: &Plan) -> Option<Headroom<'_>> {
        let cap = plan.targets.utilization.unwrap_or(1.0);
        let utilization = self.intact.utilization(self.intact.busier(link)?);
        let failed = self.sweep.worst_of_link(link).map(|(worst, case)| (cap / worst.max(utilization), &case.failure));
        Some(Headroom { intact: cap / utilization, failed })
    }

    fn of_delay_target(&self, plan: &Plan) -> Option<Headroom<'_>> {
        let intact = self.intact.scale_within_delay_target(plan)?;
        let cases = self.sweep.cases.iter().filter_map(|case| Some((case.within_target?.min(intact), &case.failure)));
        Some(Headroom { intact, failed: cases.min_by(|a, b| a.0.total_cmp(&b.0)) })
    }
}

impl Horizon {
    /// The delay target, and then the links, soonest first.
    fn all(plan: &Plan, forecasts: &[Forecast]) -> Vec<Self> {
        let up = plan.links.iter().filter(|(_, link)| plan.in_service(link));
        let mut links: Vec<Self> = up.filter_map(|(id, _)| Self::of(Some(*id), plan, forecasts)).collect();
        let failed = |horizon: &Self| horizon.failed.as_ref().map_or(0.0, |(month, _)| month.0);
        links.sort_by(|a, b| a.intact.0.total_cmp(&b.intact.0).then(failed(a).total_cmp(&failed(b))));
        Self::of(None, plan, forecasts).into_iter().chain(links).collect()
    }

    fn of(link: Option<LinkId>, plan: &Plan, forecasts: &[Forecast]) -> Option<Self> {
        let mut intact = Vec::new();
        let mut failed = Vec::new();
        let mut failures = Vec::new();
        for forecast in forecasts {
            let headroom = link.map_or_else(|| forecast.of_delay_target(plan), |link| forecast.of_link(link, plan))?;
            intact.push((forecast.month, headroom.intact));
            if let Some((headroom, failure)) = headroom.failed {
                failed.push((forecast.month, headroom));
                failures.push(failure);
            }
        }
        let failed = (!failed.is_empty()).then(|| Month::of(&failed, plan.outlook.growth));
        Some(Self {
            link,
            intact: Month::of(&intact, plan.outlook.growth).0,
            failed: failed.map(|(month, place)| (month, failures[place].clone())),
        })
    }

    pub(crate) fn name(&self, plan: &Plan) -> String {
        self.link.map_or("The delay target".into(), |link| plan.name_of_link(link))
    }
}
