//! Runs a design request, and says why if it cannot be met.

use super::chain::Chain;
use super::error::{Incomplete, Infeasible, NoDesign, SearchScope};
use super::finish::finish;
use super::proposal::Design;
use super::space::{Goal, Space, Trial, present};
use crate::analysis::{Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Edit, Plan, Policy, Route, Survive, Vary};
use crate::threads::ThreadError;
use crate::units::{Money, Seconds};
use rayon::ThreadPoolBuilder;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The number is fixed, so that the answer does not depend on the machine.
const CHAINS: u64 = 2;
/// A chain ends after this many rounds without a gain.
const PATIENCE: usize = 25;

pub(crate) struct DesignRequest<'a> {
    /// With its brief and its targets.
    pub(crate) plan: &'a Plan,
    pub(crate) seed: u64,
    /// The search ends early, with its best design so far, once this returns true.
    pub(crate) stop: Stop<'a>,
    /// Is given checked designs while the search runs.
    pub(crate) progress: Option<&'a dyn Fn(Design)>,
}

impl DesignRequest<'_> {
    pub(crate) fn run(&self) -> Result<Design, NoDesign> {
        let (plan, started) = (self.plan, Instant::now());
        let goal = plan.design_spec.budget.map(Goal::Fastest).or(plan.targets.delay.map(Goal::Cheapest));
        let goal = goal.ok_or(Incomplete::NoGoal)?;
        if plan.traffic.is_empty() {
            return Err(Incomplete::NoTraffic.into());
        } else if plan.tariff.is_none() && plan.links.values().all(|link| link.tariff.is_none()) {
            return Err(Incomplete::NoTariff.into());
        }
        let mut space = Space::new(plan, goal)?;
        structure(&space)?;
        if plan.design_spec.vary == Vary::Capacity {
            return self.on_fixed_routes(&mut space);
        }
        // The rest of the time is for the final check.
        let deadline = started + Duration::from_secs_f64(0.9 * plan.design_spec.time_limit.0);
        let found = self.search(&space, deadline)?;
        let met = found.iter().filter(|trial| goal.is_met(trial));
        let design = met.take(8).find_map(|trial| self.checked(&space, trial, None));
        design.ok_or_else(|| nearest(goal, found.first(), SearchScope::Searched))
    }

    fn checked(&self, space: &Space, trial: &Trial, bound: Option<f64>) -> Option<Design> {
        finish(space, trial).map(|(plan, figures)| Design::new(self.plan, plan, &figures, bound))
    }

    fn on_fixed_routes(&self, space: &mut Space) -> Result<Design, NoDesign> {
        let plan = &mut space.plan;
        let performance = Router::default().route_to_the_end(plan, RoutingChoice::in_force(plan));
        if plan.policy.optimizes() {
            // The solver's routes would move with the capacities, so they are written down.
            let route = |pair| Route {
                paths: performance.paths(pair).iter().map(|it| it.in_plan(&performance.network)).collect(),
                pinned: false,
            };
            let free = plan
                .traffic
                .iter()
                .filter(|(pair, _)| !performance.is_fixed(*pair))
                .map(|(pair, _)| (pair, Some(route(pair))));
            plan.apply(Edit::Together(vec![Edit::SetRoutes(free.collect()), Edit::SetPolicy(Policy::Ecmp)]))
                .map_err(Incomplete::Edit)?;
        }
        let (trial, bound) = space
            .assign(performance.routes.flow, &space.lowest(), space.goal, 20_000)
            .ok_or(Infeasible::FlowExceedsLines)?;
        let is_stepped =
            space.plan.links.values().all(|it| {
                !matches!(space.plan.tariff_of(it).map(|it| &it.pricing), Some(crate::plan::Pricing::Curve(_)))
            });
        let bound = Some(bound).filter(|_| is_stepped && space.plan.is_separable());
        let trial = if space.plan.design_spec.survive == Survive::Traffic {
            Chain::new(space, 0, self.stop, &|_| ()).protect(trial.clone()).ok().flatten().unwrap_or(trial)
        } else {
            trial
        };
        self.checked(space, &trial, bound).ok_or_else(|| nearest(space.goal, Some(&trial), SearchScope::FixedRoutes))
    }

    /// Every design that was the best of its chain at some time, best first.
    fn search(&self, space: &Space, deadline: Instant) -> Result<Vec<Trial>, NoDesign> {
        let found = Mutex::new(Vec::<(u64, Trial)>::new());
        let all = || found.lock().unwrap_or_else(PoisonError::into_inner);
        let sort = |list: &mut Vec<(u64, Trial)>| {
            list.sort_by(|a, b| {
                (space.goal.rank(&a.1), a.0)
                    .partial_cmp(&(space.goal.rank(&b.1), b.0))
                    .unwrap_or(std::cmp::Ordering::Equal)
            });
            list.truncate(8);
        };
        let note = |chain: u64, trial: &Trial| {
            let mut list = all();
            list.push((chain, trial.clone()));
            sort(&mut list);
        };
        // Its own threads keep a long search out of the way of the live figures.
        let pool = ThreadPoolBuilder::new()
            .num_threads(CHAINS as usize)
            .build()
            .map_err(|error| Incomplete::NoThreadPool(ThreadError::NotStarted(error.to_string())))?;
        let (asked_to_stop, seed) = (self.stop, self.seed);
        let start = pool.install(|| first_design(Chain::new(space, seed, asked_to_stop, &|trial| note(0, trial))));
        let Ok(start) = start else { return Ok(all().drain(..).map(|(_, trial)| trial).collect()) };
        let start = start?;

        let stop = || asked_to_stop() || Instant::now() >= deadline;
        let (done, finished) = std::sync::mpsc::channel::<()>();
        pool.in_place_scope(|scope| {
            for chain in 0..CHAINS {
                let (done, start, stop, note) = (done.clone(), start.clone(), &stop, &note);
                scope.spawn(move |_| {
                    let report = |trial: &Trial| note(chain, trial);
                    _ = Chain::new(space, seed.wrapping_mul(CHAINS + 1).wrapping_add(chain + 1), stop, &report)
                        .run(Some(start), PATIENCE);
                    drop(done);
                });
            }
            drop(done);
            let mut shown = None;
            while let Some(progress) = self.progress {
                let best = all().first().map(|(_, trial)| trial.clone()).filter(|trial| space.goal.is_met(trial));
                if let Some(best) = best.filter(|best| shown.replace(space.goal.rank(best)) != shown) {
                    self.checked(space, &best, None).into_iter().for_each(progress);
                }
                if finished.recv_timeout(Duration::from_millis(200))
                    == Err(std::sync::mpsc::RecvTimeoutError::Disconnected)
                {
                    break;
                }
            }
        });
        Ok(all().drain(..).map(|(_, trial)| trial).collect())
    }
}

/// What no choice of sizes can mend.
fn structure(space: &Space) -> Result<(), NoDesign> {
    let plan = &space.plan;
    if let Some((pair, _)) = space.demands.unrouted.first() {
        return Err(Infeasible::NoPath { demand: plan.pair_name(*pair) }.into());
    }
    let everything = space.highest();
    let weak = (plan.design_spec.survive != Survive::Nothing).then(|| space.weak_link(&everything)).flatten();
    match weak.and_then(|link| plan.links.values().nth(link)) {
        Some(link) => Err(Infeasible::NoDetour { link: plan.link_name(link) }.into()),
        None => Ok(()),
    }
}

/// A design to start from. The time limit does not cut this short, so that there is always an answer.
fn first_design(mut chain: Chain) -> Result<Result<Trial, NoDesign>, Cancelled> {
    let space = chain.space;
    // New candidates have a placeholder for their capacity.
    let as_planned = space
        .plan
        .links
        .values()
        .zip(&space.candidates)
        .map(|(link, it)| if link.capacity().0 > 1.0 { it.top().min(1) } else { 0 });
    chain.realize(as_planned.collect())?;
    chain.eliminate_branches()?;
    if let Some(best) =
        chain.best.clone().filter(|best| space.goal.is_met(best) || matches!(space.goal, Goal::Fastest(_)))
    {
        return Ok(Ok(best));
    }
    // No design is quicker, or carries more, than every candidate at its largest.
    let everything = space.highest();
    let ids = present(&everything).map(|link| space.network.links[link]).zip(present(&everything));
    let largest = ids.filter_map(|(id, link)| {
        let mut sized = space.plan.links.get(&id)?.clone();
        (0..2).for_each(|side| sized.directions[side].capacity.0 = space.offer(link, everything[link]).capacity[side]);
        Some((id, sized))
    });
    let Ok(plan) = space.plan.edited(Edit::SetLinks(largest.collect())) else {
        return Ok(Err(Infeasible::NonePassesCheck.into()));
    };
    let best = Router::default().route_plan(&plan, RoutingChoice::instead(&plan, Policy::Optimal), chain.stop)?;
    let limit = space.objective.cap.unwrap_or(1.0);
    if best.peak() > limit || !best.is_stable() {
        return Ok(Err(Infeasible::Overloaded { share: limit / best.peak() }.into()));
    }
    let trial = space.trial(everything, best.routes.flow);
    if matches!(space.goal, Goal::Cheapest(_)) && !space.goal.is_met(&trial) {
        return Ok(Err(nearest(space.goal, Some(&trial), SearchScope::LargestLines)));
    } else if !chain.carries_through_failures(&trial.levels)? {
        let failed = plan.links.values().nth(chain.worst_failure).map(|link| plan.link_name(link)).unwrap_or_default();
        return Ok(Err(Infeasible::OverloadedAfterFailure { link: failed }.into()));
    }
    chain.note(&trial);
    chain.refine(trial.clone())?;
    Ok(Ok(chain.best.unwrap_or(trial)))
}

/// Says how near to the goal the `closest` design comes.
fn nearest(goal: Goal, closest: Option<&Trial>, scope: SearchScope) -> NoDesign {
    // Rounded up, so that asking for the figure as it is shown succeeds.
    let above = |value: f64| {
        let unit = 10_f64.powf(value.log10().floor() - 3.0);
        (value * (1.0 + 1e-5) / unit).ceil() * unit
    };
    let infeasible = match (goal, closest.filter(|trial| !goal.is_met(trial))) {
        (Goal::Cheapest(target), Some(trial)) => {
            Infeasible::DelayOutOfReach { scope, target, nearest: Seconds(above(trial.delay)) }
        }
        (Goal::Fastest(budget), Some(trial)) => {
            Infeasible::BudgetTooSmall { scope, budget, nearest: Money(above(trial.cost)) }
        }
        (_, None) => Infeasible::NonePassesCheck,
    };
    infeasible.into()
}
