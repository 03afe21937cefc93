//! A design request: more freedom never costs more, and a refusal names a figure that can be had.
//!
//! A search is a heuristic, so a wider one could end worse than a narrower one. Each narrower question is therefore
//! asked first, the next search starts from its answer, and the best of all is given.

use super::by_weights;
use super::error::NoDesign;
use super::goal::Goal;
use super::proposal::Design;
use super::search::{DesignSearch, goal_of};
use crate::cancel::Stop;
use crate::plan::{DesignSpec, Plan, Vary};
use crate::units::Seconds;
use std::cell::Cell;
use std::time::Instant;

/// The share of the time limit for each narrower search, and for each check of a nearest figure.
const SIDE_SHARE: f64 = 0.15;
/// That for the plan's own links before all pairs, among which a search is slow to find the few that pay.
const OWN_LINKS_SHARE: f64 = 0.4;
/// A nearest figure that is refused in its turn is raised, and tried again so often.
const NEAREST_TRIES: usize = 6;
/// By at least this share, which grows fourfold each time.
const LEAST_RISE: f64 = 1e-3;

pub(crate) struct DesignRequest<'a> {
    /// Its design spec and its targets say what is asked.
    pub(crate) plan: &'a Plan,
    pub(crate) seed: u64,
    /// The search ends early, with its best design so far, once this returns true.
    pub(crate) stop: Stop<'a>,
    /// Is given checked designs while the search runs.
    pub(crate) progress: Option<&'a dyn Fn(Design)>,
}

impl DesignRequest<'_> {
    pub(crate) fn run(&self) -> Result<Design, NoDesign> {
        self.with_every_freedom().map_err(|refusal| self.with_proven_nearest(refusal))
    }

    pub(super) fn with_every_freedom(&self) -> Result<Design, NoDesign> {
        if self.plan.design_spec.by_weights {
            return by_weights::design(self);
        }
        let started = Instant::now();
        let goal = goal_of(self.plan)?;
        let asked = self.plan.design_spec;
        let value = |design: &Design| goal.score(design.cost.0, design.delay.0).value;
        let shown = Cell::new(f64::INFINITY);
        let show_if_better = |design: Design| {
            if let Some(progress) = self.progress
                && value(&design) < shown.get()
            {
                shown.set(value(&design));
                progress(design.answering(self.plan));
            }
        };

        let mut best: Option<Design> = None;
        let mut refusal: Option<NoDesign> = None;
        for spec in freedoms(asked) {
            let left = Seconds((asked.time_limit.0 - started.elapsed().as_secs_f64()).max(0.0));
            let time_limit = match spec.vary {
                _ if spec == asked => left,
                Vary::Topology => asked.time_limit * OWN_LINKS_SHARE,
                Vary::Capacity | Vary::Routing => asked.time_limit * SIDE_SHARE,
            };
            let mut plan = self.plan.clone();
            plan.design_spec = DesignSpec { time_limit, ..spec };
            let progress = self.progress.map(|_| &show_if_better as &dyn Fn(Design));
            let search = DesignSearch { plan: &plan, seed: self.seed, stop: self.stop, progress, start: best.as_ref() };
            match search.run() {
                Ok(design) if best.as_ref().is_none_or(|best| value(&design) <= value(best)) => {
                    if spec != asked {
                        show_if_better(design.clone());
                    }
                    best = Some(design);
                }
                Ok(_) => {}
                Err(incomplete @ NoDesign::Incomplete(_)) => return Err(incomplete),
                Err(wider) => refusal = Some(refusal.map_or(wider.clone(), |narrower| nearer(narrower, wider))),
            }
        }
        match (best, refusal) {
            (Some(design), _) => Ok(design.answering(self.plan)),
            (None, refusal) => Err(refusal.unwrap_or(NoDesign::UNCHECKED)),
        }
    }

    /// Asks for the nearest figure. A search with more time goes the same way and further, so it succeeds too.
    fn with_proven_nearest(&self, mut refusal: NoDesign) -> NoDesign {
        let mut rise = LEAST_RISE;
        for _ in 0..NEAREST_TRIES {
            let Some(nearest) = refusal.nearest() else { return refusal };
            let mut plan = self.plan.clone();
            plan.design_spec.time_limit = plan.design_spec.time_limit * SIDE_SHARE;
            match nearest {
                Goal::Cheapest(delay) => plan.targets.delay = Some(delay),
                Goal::Fastest(budget) => plan.design_spec.budget = Some(budget),
            }
            let Err(again) = DesignRequest { plan: &plan, progress: None, ..*self }.with_every_freedom() else {
                return refusal;
            };
            let offered = again.nearest().map_or(0.0, Goal::limit);
            refusal.set_nearest(offered.max(nearest.limit() * (1.0 + rise)));
            rise *= 4.0;
        }
        NoDesign::UNCHECKED
    }
}

/// From the narrowest question to the one that was asked.
fn freedoms(asked: DesignSpec) -> Vec<DesignSpec> {
    let mut specs = Vec::new();
    for vary in [Vary::Capacity, Vary::Routing].into_iter().take_while(|vary| *vary != asked.vary) {
        specs.push(DesignSpec { vary, ..asked });
    }
    if asked.vary == Vary::Topology && asked.all_pairs {
        specs.push(DesignSpec { all_pairs: false, ..asked });
    }
    specs.push(asked);
    specs
}

/// The wider question's refusal, unless only the narrower has a figure, or it has a nearer one.
pub(super) fn nearer(narrower: NoDesign, wider: NoDesign) -> NoDesign {
    match [&narrower, &wider].map(|refusal| refusal.nearest().map(Goal::limit)) {
        [Some(narrow), Some(wide)] if narrow < wide => narrower,
        [Some(_), None] if wider == NoDesign::UNCHECKED => narrower,
        _ => wider,
    }
}
