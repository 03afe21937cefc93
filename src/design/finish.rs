//! From the search's levels to a plan that the ordinary analysis has passed.

use super::capacity::{Assignment, Line};
use super::space::{Goal, Space, Trial, present};
use super::upgrades::resize;
use crate::analysis::{Figures, Performance, Router, RoutingChoice};
use crate::plan::{Edit, LinkRule, Plan, Policy, Pricing, Survive, Targets, Vary};
use crate::routing::{Channel, KeptRoutes};
use crate::units::{BitRate, Money, Seconds};
use std::sync::Arc;

/// How often sizes and routes may follow each other before the design is given up.
const ROUNDS: i32 = 12;

/// `None` if the design does not meet the goal after all.
pub(super) fn finish(space: &Space, trial: &Trial) -> Option<(Plan, Figures)> {
    let mut best: Option<(Plan, Figures)> = None;
    let (mut trial, mut margin, mut correction) = (trial.clone(), 1e-9, 1.0);
    let value = |figures: &Figures| space.goal.measure(figures.monthly_cost.unwrap_or_default().0, delay_of(figures)).0;
    for _ in 0..ROUNDS {
        let goal = match space.goal {
            Goal::Cheapest(delay) => Goal::Cheapest(delay * (correction * (1.0 - margin))),
            Goal::Fastest(budget) => Goal::Fastest(budget * (1.0 - 1e-9)),
        };
        let (plan, is_continuous) = build(space, &trial, goal)?;
        let figures =
            Figures::new(&plan, Arc::new(Router::default().route_to_the_end(&plan, RoutingChoice::in_force(&plan))));
        let mut flow = vec![0.0; trial.flow.len()];
        present(&trial.levels)
            .zip(in_service(&plan, &figures.performance))
            .for_each(|(link, both)| flow[2 * link..2 * link + 2].copy_from_slice(&both));

        let ratio = space.goal.measure(figures.monthly_cost.unwrap_or_default().0, delay_of(&figures)).1;
        if ratio <= 1.0 && figures.passes() {
            let gain = best.as_ref().map_or(1.0, |(_, known)| 1.0 - value(&figures) / value(known));
            best = if gain > 0.0 { Some((plan, figures)) } else { best };
            // Continuous sizes gain a little with each new routing. Steps are final.
            if !is_continuous || gain < 1e-5 || space.plan.design_spec.vary == Vary::Capacity {
                break;
            }
            trial.flow = flow;
        } else if let (Goal::Cheapest(limit), false) = (goal, space.plan.is_separable()) {
            // The full model is slower than the search's own, so the search must aim lower by as much.
            let aim = if is_continuous { limit.0 } else { limit.0.min(trial.delay) } / (1.003 * ratio.clamp(1.0, 2.0));
            correction *= aim / limit.0;
            trial = space.assign(flow, &trial.levels, Goal::Cheapest(Seconds(aim)), 1000)?.0;
        } else if is_continuous {
            // The analysis routes a little differently from the search.
            (trial.flow, margin) = (flow, (margin * 10.0).max(2e-6));
        } else {
            margin = (margin * 10.0).max(2e-6);
            trial = space.assign(flow, &trial.levels, goal, 1000)?.0;
        }
    }
    best.filter(|(plan, _)| survives(space, plan))
}

fn delay_of(figures: &Figures) -> f64 {
    figures.performance.mean_delay().map_or(f64::INFINITY, |delay| delay.0)
}

/// The flows both ways on each link that is up.
fn in_service<'a>(plan: &'a Plan, performance: &'a Performance) -> impl Iterator<Item = [f64; 2]> + 'a {
    let up = plan.links.values().enumerate().filter(|(_, link)| plan.in_service(link));
    up.map(|(index, _)| [0, 1].map(|side| performance.routes.flow[Channel::of(index, side)]))
}

/// Also tells whether any link has a continuous tariff. Those get the exact best capacities for the trial's flows.
fn build(space: &Space, trial: &Trial, goal: Goal) -> Option<(Plan, bool)> {
    let (plan, mut capacities) = (&space.plan, Vec::new());
    let links: Vec<_> = plan.links.iter().collect();
    let (mut lines, mut continuous, mut fixed) = (Vec::new(), Vec::new(), trial.levels.clone());
    for index in present(&trial.levels).filter(|index| links[*index].1.rule == LinkRule::Free) {
        let (id, link) = links[index];
        let (Some(tariff), traffic) = (plan.tariff_of(link), space.traffic(&trial.flow, index)) else { continue };
        match tariff.pricing {
            // Capacity that is there for failures is not the assignment's to take away.
            Pricing::Curve(curve)
                if traffic[0].load + traffic[1].load > 0.0 && plan.design_spec.survive != Survive::Traffic =>
            {
                lines.push(Line {
                    traffic,
                    curve,
                    distance: tariff.distance_of(plan.length(link).unwrap_or_default()),
                });
                continuous.push((index, *id));
                fixed[index] = 0;
            }
            _ => capacities.push((*id, BitRate(space.offer(index, trial.levels[index]).capacity[0]))),
        }
    }
    if !lines.is_empty() {
        let carried = BitRate(space.demands.carried);
        let cap = space.objective.cap.map(|cap| cap * (1.0 - 1e-9));
        let assignment = Assignment { lines: &lines, packet: space.model.packet, carried, cap };
        let rest = space.trial(fixed, trial.flow.clone());
        let flight =
            |channel: Channel| trial.flow[channel] * (space.network.propagation[channel] + space.model.processing.0);
        let flights: f64 =
            continuous.iter().flat_map(|(index, _)| [0, 1].map(|side| flight(Channel::of(*index, side)))).sum();
        let sized = match goal {
            Goal::Cheapest(delay) => {
                assignment.cheapest(Some(delay - Seconds(rest.delay + flights / carried.0)).filter(|it| it.0 > 0.0)?)
            }
            Goal::Fastest(budget) => assignment.fastest(Some(budget - Money(rest.cost)).filter(|it| it.0 > 0.0)?),
        };
        capacities.extend(continuous.iter().map(|(_, id)| *id).zip(sized));
    }

    let gone = links
        .iter()
        .zip(&trial.levels)
        .filter(|((_, link), level)| plan.in_service(link) && **level == 0)
        .map(|((id, _), _)| **id);
    let delay = if let Goal::Cheapest(delay) = space.goal { Some(delay) } else { None };
    let edits = vec![
        resize(plan, capacities)?,
        Edit::Remove { sites: [].into(), links: gone.collect() },
        Edit::SetPolicy(if plan.design_spec.vary == Vary::Capacity { plan.policy } else { Policy::Optimal }),
        Edit::SetTargets(Targets { delay, ..plan.targets }),
    ];
    Some((plan.edited(Edit::Together(edits)).ok()?, !lines.is_empty()))
}

/// Takes each link down in turn.
fn survives(space: &Space, plan: &Plan) -> bool {
    let mut links =
        plan.links.iter().filter(|(_, link)| plan.in_service(link) && plan.design_spec.survive != Survive::Nothing);
    links.all(|(id, _)| {
        let Ok(failed) = plan.edited(Edit::Remove { sites: [].into(), links: [*id].into() }) else { return false };
        let route = |policy, gap| {
            Router::default().route_to_the_end(
                &failed,
                RoutingChoice { policy, kept_routes: KeptRoutes::Nothing, load: plan.load, gap },
            )
        };
        let carries = |gap| route(Policy::LowestPeak, gap).peak() <= space.limit_after_failure() * (1.0 + 1e-6);
        route(Policy::Shortest, 0.0).unrouted.is_empty()
            && (plan.design_spec.survive == Survive::Links || carries(0.03) || carries(1e-7))
    })
}
