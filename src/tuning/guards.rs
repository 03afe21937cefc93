//! What no set of changes may do, however much it gains.

use super::arena::{Arena, Ends};
use super::effect::IdleDelays;
use super::mean_costs::MeanCosts;
use super::rating::Rating;
use super::state::{Bookmark, TuningState};
use crate::plan::{Aim, Plan};
use crate::routing::{Checkpoint, Node, legs};

pub(super) struct Guards {
    /// Of the peak in the intact network.
    ceiling: f64,
    /// Of the traffic on the arena's shunned channels.
    most_shunned: f64,
    stretch: Option<StretchLimit>,
}

/// The limit on how much longer a demand's delay may get.
///
/// It is the delay without queueing, which is finite also in overload. It is held against what the routers have now, so
/// that accepting changes a few at a time does not add up to more.
struct StretchLimit {
    /// By destination and source, in seconds. Infinite where there is no demand to protect.
    longest: Vec<Vec<f64>>,
}

impl Guards {
    /// `state` has no changes.
    pub(super) fn of(state: &TuningState) -> Self {
        let arena = state.arena;
        Self {
            ceiling: match arena.request.aim {
                // A search for the lowest peak may pass through higher ones.
                Aim::Peak => f64::INFINITY,
                Aim::WorstFailure | Aim::Delay => state.safe_peak(),
            },
            most_shunned: shunned_flow(state) + 1e-12 * arena.demands().carried,
            stretch: arena.request.max_stretch.map(|stretch| StretchLimit::of(arena, stretch)),
        }
    }

    /// Whether those that protect demands and drained links hold in a plan with some of the changes. It routes afresh.
    pub(super) fn spare(&self, arena: &Arena, changed: &Plan) -> bool {
        let delays = IdleDelays::of(changed);
        let is_within = |limit: &StretchLimit, to: Node| {
            delays
                .towards(to)
                .iter()
                .zip(&limit.longest[to])
                .all(|(delay, longest)| longest.is_infinite() || delay <= longest)
        };
        shunned_part(arena, &delays.performance.routes.flow) <= self.most_shunned
            && self.stretch.as_ref().is_none_or(|limit| arena.network.graph.nodes().all(|to| is_within(limit, to)))
    }

    /// Whether they still hold, if they did at `since`.
    pub(super) fn hold(&self, state: &mut TuningState, rating: &Rating, since: &Bookmark) -> bool {
        rating.intact_peak <= self.ceiling && self.protect(state, &since.flows[0])
    }

    /// The same for those that protect demands and drained links. `since` is of the intact network.
    pub(super) fn protect(&self, state: &mut TuningState, since: &Checkpoint) -> bool {
        shunned_flow(state) <= self.most_shunned && self.stretch.as_ref().is_none_or(|limit| limit.holds(state, since))
    }
}

fn shunned_flow(state: &TuningState) -> f64 {
    shunned_part(state.arena, state.intact().flows.flow())
}

fn shunned_part(arena: &Arena, flow: &[f64]) -> f64 {
    arena.shunned.iter().map(|channel| flow[*channel]).sum()
}

impl StretchLimit {
    /// A demand that the plan has already made longer than `stretch` may stay as it is.
    fn of(arena: &Arena, stretch: f64) -> Self {
        let on_routers = IdleDelays::of(&arena.plan.rolled_back());
        let in_plan = IdleDelays::of(arena.plan);
        let towards = |to: Node| {
            let [on_routers, in_plan] = [&on_routers, &in_plan].map(|delays| delays.towards(to));
            let longest = |from: Node| match arena.rate(0, (from, to)) {
                0.0 => f64::INFINITY,
                _ => in_plan[from].max(on_routers[from] * (1.0 + stretch)) * (1.0 + 1e-12),
            };
            arena.network.graph.nodes().map(longest).collect()
        };
        Self { longest: arena.network.graph.nodes().map(towards).collect() }
    }

    fn holds(&self, state: &mut TuningState, since: &Checkpoint) -> bool {
        let changed = state.intact().flows.changed_since(since);
        changed.into_iter().all(|to| {
            state.count_pass(2);
            self.holds_towards(state, to)
        })
    }

    fn holds_towards(&self, state: &TuningState, to: Node) -> bool {
        let objective = &state.arena.objective;
        let means_to = |to: Node| MeanCosts::new(&state.intact().flows, to, |channel| objective.per_bit[channel]);
        let is_within = |(from, to): Ends, delay: f64| objective.constant + delay <= self.longest[to][from];
        let mut means = means_to(to);
        let mut direct = state.arena.network.graph.nodes().filter(|from| state.waypoints((*from, to)).is_empty());
        let by_legs = |ends: Ends| legs(ends, state.waypoints(ends)).map(|(from, to)| means_to(to).from(from)).sum();
        direct.all(|from| is_within((from, to), means.from(from)))
            && state.legs_to(to).all(|(_, ends)| is_within(ends, by_legs(ends)))
    }
}
