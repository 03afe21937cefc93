//! For how many minutes a year each demand is cut off, or crosses an overloaded link.
//!
//! Each of the `hazards` is down for its own share of the time, whatever the others do. The `states` of the network are
//! routed one by one: the intact one, all single failures, then pairs and so on, the likeliest first. What the states
//! that are left out could add is known, since their probabilities add up to the rest.

mod hazards;
mod states;

use hazards::Hazard;

use crate::analysis::{Performance, Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Failure, Pair, Plan};
use crate::routing::{Channel, Demands, Network, NextHops, Repairer};
use crate::threads::Pool;
use crate::units::BitRate;
use states::{DownState, likeliest_states};
use std::sync::Arc;

static POOL: Pool = Pool::new();

pub(crate) const MINUTES_A_YEAR: f64 = 365.25 * 24.0 * 60.0;
/// Besides the single failures, the states that are routed have at most so many nodes times channels together.
const WORK: usize = 400_000_000;
/// Within that, all pairs are routed, and at least so many states. That is all of them for up to ten hazards.
const FEWEST_STATES: usize = 1024;
/// A routing by the solver takes about so many times as long as one by weights.
const SOLVER_WORK: usize = 20;
const ROUTING_GAP: f64 = 1e-3;
/// So many states are routed side by side, and then added up in order.
const STATES_AT_A_TIME: usize = 64;

/// In minutes a year.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Downtime {
    pub(crate) cut_off: f64,
    /// Some path of the demand crosses a channel that is full.
    pub(crate) overloaded: f64,
}

#[derive(Debug)]
pub(crate) struct Availability {
    /// In the order of the plan's traffic.
    pub(crate) demands: Vec<(Pair, Downtime)>,
    /// Over all bits of the traffic.
    pub(crate) mean: Downtime,
    /// Each with the minutes of that mean which it adds to those of the intact network, the most first.
    pub(crate) hazards: Vec<(Hazard, f64)>,
    /// The minutes a year in the states that were not routed. No figure is too low by more.
    pub(crate) unexamined: f64,
    pub(crate) states: usize,
    /// Every state with up to so many hazards down was routed.
    pub(crate) complete_to: usize,
}

/// The demands that one state harms, by their place in the traffic.
#[derive(Default)]
struct Harmed {
    cut_off: Vec<u32>,
    overloaded: Vec<u32>,
}

struct StateJudge<'a> {
    plan: &'a Plan,
    network: &'a Network,
    choice: RoutingChoice,
    pairs: &'a [Pair],
    hazards: &'a [Hazard],
    /// It tells quickly that a state harms nothing, as most do not.
    repairer: Option<Repairer<'a>>,
    /// The optimizer starts from its flows.
    intact: Router,
    stop: Stop<'a>,
}

impl Downtime {
    pub(crate) fn total(self) -> f64 {
        self.cut_off + self.overloaded
    }
}

impl Availability {
    /// For the plan's matrix, under the routing that it has after a failure.
    pub(crate) fn of(plan: &Plan, stop: Stop, progress: &(dyn Fn(f64) + Sync)) -> Result<Self, Cancelled> {
        let is_solved = RoutingChoice::in_force(plan).after_failure(plan).policy.optimizes();
        let size = plan.sites.len() * 2 * plan.links.len() * if is_solved { SOLVER_WORK } else { 1 };
        let hazards = Hazard::all(plan).len();
        let pairs = hazards * hazards.saturating_sub(1) / 2;
        Self::with_states(plan, pairs.max(FEWEST_STATES).min(WORK / size.max(1)), stop, progress)
    }

    /// It routes the intact network, every single failure, and `more` states.
    fn with_states(plan: &Plan, more: usize, stop: Stop, progress: &(dyn Fn(f64) + Sync)) -> Result<Self, Cancelled> {
        let hazards = Hazard::all(plan);
        let (states, complete_to) = likeliest_states(&hazards, 1 + hazards.len() + more);
        let (pairs, rates): (Vec<Pair>, Vec<BitRate>) = plan.traffic.iter().unzip();
        let network = Arc::new(Network::of(plan));
        let when_intact = RoutingChoice { gap: ROUTING_GAP, ..RoutingChoice::in_force(plan) };
        let choice = when_intact.after_failure(plan);
        let demands = Demands::of(plan, &network, choice.load, choice.kept_routes);
        let repairer = match NextHops::of(choice.policy) {
            Some(next_hops) if plan.has_provable_peak() && demands.unrouted.is_empty() => {
                POOL.run(|| Repairer::new(&network, &demands, next_hops, stop))?
            }
            _ => None,
        };
        let unharmed = harmed_in(&Router::default().route(plan, &network, when_intact, stop)?, &pairs);
        let intact = Router::before_failures(plan, &network, choice, stop)?;
        let judge =
            StateJudge { plan, network: &network, choice, pairs: &pairs, hazards: &hazards, repairer, intact, stop };

        let all: f64 = rates.iter().map(|rate| rate.0).sum();
        let share_of = |demands: &[u32]| demands.iter().map(|demand| rates[*demand as usize].0 / all).sum::<f64>();
        let share_when_intact = share_of(&unharmed.cut_off) + share_of(&unharmed.overloaded);
        let mut downtimes = vec![Downtime::default(); pairs.len()];
        let mut mean = Downtime::default();
        let mut blamed = vec![0.0; hazards.len()];
        let mut add = |state: &DownState, harmed: &Harmed| {
            let minutes = state.probability * MINUTES_A_YEAR;
            for &demand in &harmed.cut_off {
                downtimes[demand as usize].cut_off += minutes;
            }
            for &demand in &harmed.overloaded {
                downtimes[demand as usize].overloaded += minutes;
            }
            let [cut_off, overloaded] = [&harmed.cut_off, &harmed.overloaded].map(|demands| share_of(demands));
            mean.cut_off += minutes * cut_off;
            mean.overloaded += minutes * overloaded;
            // Hazards that are down together share the blame equally.
            for &hazard in &state.down {
                blamed[hazard] +=
                    minutes * (cut_off + overloaded - share_when_intact).max(0.0) / state.down.len() as f64;
            }
        };
        add(&states[0], &unharmed);
        for (part, some) in states[1..].chunks(STATES_AT_A_TIME).enumerate() {
            for (state, harmed) in some.iter().zip(POOL.map(some, |state| judge.harmed(state))) {
                add(state, &harmed?);
            }
            progress((part * STATES_AT_A_TIME + some.len()) as f64 / states.len() as f64);
        }

        let examined: f64 = states.iter().rev().map(|state| state.probability).sum();
        let unexamined = if complete_to >= hazards.len() { 0.0 } else { (1.0 - examined).max(0.0) * MINUTES_A_YEAR };
        let mut ranked: Vec<(Hazard, f64)> = hazards.iter().cloned().zip(blamed).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let demands = pairs.iter().copied().zip(downtimes).collect();
        Ok(Self { demands, mean, hazards: ranked, unexamined, states: states.len(), complete_to })
    }

    pub(crate) fn of_demand(&self, pair: Pair) -> Option<Downtime> {
        self.demands.binary_search_by_key(&pair, |(own, _)| *own).ok().map(|place| self.demands[place].1)
    }

    /// The minutes of the mean that failures add.
    pub(crate) fn risk(&self) -> f64 {
        self.hazards.iter().map(|(_, minutes)| minutes).sum()
    }
}

impl StateJudge<'_> {
    fn harmed(&self, state: &DownState) -> Result<Harmed, Cancelled> {
        check(self.stop)?;
        let mut lost: Vec<usize> = state.down.iter().flat_map(|hazard| &self.hazards[*hazard].links).copied().collect();
        lost.sort_unstable();
        lost.dedup();
        if let Some(repaired) = self.repairer.as_ref().and_then(|repairer| repairer.after(&lost)) {
            let ack_ratio = crate::analysis::pooled_model(self.plan).ack_ratio();
            let load = |channel: Channel| repaired.flow[channel] + ack_ratio * repaired.flow[channel.reverse()];
            // Close calls are left to the routing below.
            let has_room = |channel: Channel| load(channel) < self.network.capacity[channel] * (1.0 - 1e-9);
            if repaired.cut_off == 0.0 && self.network.graph.channels().all(has_room) {
                return Ok(Harmed::default());
            }
        }
        let failure =
            Failure::Work { links: lost.iter().map(|link| self.network.links[*link]).collect(), sites: Vec::new() };
        let performance = self.intact.for_a_failure().route_plan(&self.plan.after(&failure), self.choice, self.stop)?;
        Ok(harmed_in(&performance, self.pairs))
    }
}

fn harmed_in(performance: &Performance, pairs: &[Pair]) -> Harmed {
    let network = &performance.network;
    let place = |pair: &Pair| pairs.binary_search(pair).ok().map(|place| place as u32);
    let cut_off = performance.unrouted.iter().filter_map(|(pair, _)| place(pair)).collect();
    if performance.peak() < 1.0 {
        return Harmed { cut_off, overloaded: Vec::new() };
    }
    let is_full: Vec<f64> =
        network.graph.channels().map(|channel| f64::from(performance.utilization(channel) >= 1.0)).collect();
    let full_hops = |to| performance.routes.mean_lengths(network, to, |channel| is_full[channel]);
    let full_hops: Vec<Vec<f64>> = network.graph.nodes().map(full_hops).collect();
    let crosses = |pair: &Pair| network.nodes(*pair).is_some_and(|(from, to)| full_hops[to][from] > 0.0);
    Harmed { cut_off, overloaded: (0..).zip(pairs).filter(|(_, pair)| crosses(pair)).map(|(place, _)| place).collect() }
}

#[cfg(test)]
mod tests;
