//! What fails by itself, and for what share of the time it is down.

use super::MINUTES_A_YEAR;
use crate::plan::{Failing, Failure, Link, Plan};

#[derive(Clone, Debug)]
pub(crate) struct Hazard {
    /// A link, or a risk group.
    pub(crate) failure: Failure,
    /// While it is up.
    pub(crate) failures_a_year: f64,
    /// The time that it is down, over the time that it is up.
    pub(super) odds: f64,
    /// The places in the plan's list of the links that it takes down.
    pub(super) links: Vec<usize>,
}

impl Hazard {
    /// Without those that never fail. A risk group is a stretch that its links share, so it is taken to be as long as
    /// the shortest of them. It fails besides their own failures.
    pub(super) fn all(plan: &Plan) -> Vec<Self> {
        let reliability = plan.reliability;
        let all_links: Vec<&Link> = plan.links.values().collect();
        let by_length =
            |link: &usize| reliability.per_1000_km * plan.length(all_links[*link]).unwrap_or_default().0 / 1000.0;
        let hazard = |failure: Failure| {
            let links = plan.links_lost_to(&failure);
            let failures_a_year = reliability.per_link + links.iter().map(by_length).fold(f64::INFINITY, f64::min);
            Self {
                failure,
                failures_a_year,
                odds: failures_a_year * reliability.repair_hours * 60.0 / MINUTES_A_YEAR,
                links,
            }
        };
        let groups = plan.failures(Failing::Groups).into_iter().map(hazard).filter(|group| group.links.len() > 1);
        let links = plan.failures(Failing::Links).into_iter().map(hazard);
        links.chain(groups).filter(|hazard| hazard.odds > 0.0).collect()
    }

    /// The share of the time.
    pub(crate) fn down(&self) -> f64 {
        self.odds / (1.0 + self.odds)
    }
}
