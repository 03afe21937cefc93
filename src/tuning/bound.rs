//! The peak that no routing can beat, whatever its weights and tunnels: that of the best split over any paths.

use super::arena::Arena;
use crate::analysis::{Router, RoutingChoice, Trust};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Plan, Policy};
use crate::routing::{Demands, KeptRoutes, Network, shortest_flow};
use std::collections::BTreeSet;

/// The first gap is always reached. The second is finer than the digits that are shown.
const ROUGH_GAP: f64 = 1e-2;
const SHOWN_GAP: f64 = 5e-4;
/// It takes this one to tell that a search has met the bound.
const FINE_GAP: f64 = 1e-7;

#[derive(Default)]
pub(super) struct PeakBound {
    router: Router,
    /// `None` in a model for which nothing is proven.
    pub(super) intact: Option<f64>,
    /// The highest of the failures that were solved, with that failure. Those that were not can only raise it.
    pub(super) worst: Option<(f64, usize)>,
    solved: BTreeSet<usize>,
    is_fine: bool,
}

impl PeakBound {
    /// `hurry` ends what is not needed for a rough bound.
    pub(super) fn of(arena: &Arena, stop: Stop, hurry: Stop) -> Result<Self, Cancelled> {
        let plan = arena.plan;
        let mut bound = Self::default();
        if is_large(plan) {
            bound.intact = bound.solve(plan, ROUGH_GAP, hurry)?;
        } else {
            bound.intact = bound.solve(plan, ROUGH_GAP, stop)?;
            bound.tighten_intact(plan, SHOWN_GAP, hurry);
        }
        for other in arena.matrices[1..].iter().take_while(|_| !hurry()) {
            bound.tighten_intact(other.plan, SHOWN_GAP, hurry);
        }
        Ok(bound)
    }

    fn solve(&mut self, plan: &Plan, gap: f64, stop: Stop) -> Result<Option<f64>, Cancelled> {
        if is_large(plan) {
            return Ok(plan.has_provable_peak().then(|| by_lengths(plan, stop)));
        }
        let choice = RoutingChoice { gap, ..RoutingChoice::instead(plan, Policy::LowestPeak) };
        match self.router.route_plan(plan, choice, stop)?.trust {
            Trust::Peak { bound, .. } => Ok(Some(bound)),
            Trust::Rule | Trust::Gap(_) | Trust::BestFound | Trust::OverCap => Ok(None),
        }
    }

    fn tighten_intact(&mut self, plan: &Plan, gap: f64, hurry: Stop) {
        if let Ok(Some(tighter)) = self.solve(plan, gap, hurry) {
            self.intact = self.intact.map(|bound| bound.max(tighter));
        }
    }

    /// Solves the failures that might raise the bound, the likeliest first. `peaks` are those of any routing.
    pub(super) fn add_failures(&mut self, arena: &Arena, peaks: &[f64], hurry: Stop) {
        let mut worst_first: Vec<usize> = (0..peaks.len()).filter(|failure| !self.solved.contains(failure)).collect();
        worst_first.sort_by(|a, b| peaks[*b].total_cmp(&peaks[*a]));
        for failure in worst_first {
            let may_raise = self.worst.is_none_or(|(bound, _)| peaks[failure] > bound * (1.0 + SHOWN_GAP));
            let is_late = self.worst.is_some() && hurry();
            if !may_raise || is_late || self.solve_failure(arena, failure, SHOWN_GAP, hurry).is_err() {
                return;
            }
            self.solved.insert(failure);
        }
    }

    fn solve_failure(&mut self, arena: &Arena, failure: usize, gap: f64, hurry: Stop) -> Result<(), Cancelled> {
        let case = &arena.failures[failure];
        let bound = self.solve(&arena.matrices[case.matrix].plan.after(&case.failure), gap, hurry)?;
        if let Some(bound) = bound.filter(|bound| self.worst.is_none_or(|(worst, _)| *bound > worst)) {
            self.worst = Some((bound, failure));
        }
        Ok(())
    }

    /// Of the peak in the intact network, and after the arena's failures.
    pub(super) fn of_aim(&self) -> f64 {
        self.intact.into_iter().chain(self.worst.map(|(bound, _)| bound)).fold(0.0, f64::max)
    }

    /// The peak that is as good as the bound.
    pub(super) fn met_at(&self) -> f64 {
        self.of_aim() * (1.0 + 2.0 * FINE_GAP)
    }

    /// Closes the gap if a search has come so near that it may have met the bound.
    pub(super) fn sharpen_for(&mut self, arena: &Arena, reached: f64, hurry: Stop) {
        if self.is_fine || reached <= self.met_at() || reached > self.of_aim() * (1.0 + SHOWN_GAP) {
            return;
        }
        self.is_fine = true;
        match self.worst {
            Some((_, failure)) => _ = self.solve_failure(arena, failure, FINE_GAP, hurry),
            None => self.tighten_intact(arena.plan, FINE_GAP, hurry),
        }
    }
}

/// From so many sites times links on, the optimizer would take tens of seconds and hundreds of megabytes.
fn is_large(plan: &Plan) -> bool {
    plan.sites.len() * plan.links.len() > 1_000_000
}

/// A looser bound that takes little room, and has a value whenever `hurry` ends it.
///
/// For any lengths, the peak is at least the cost of all demands on shortest paths over the sum of length × capacity.
/// The lengths grow steeply with the mean load of the rounds so far.
pub(super) fn by_lengths(plan: &Plan, hurry: Stop) -> f64 {
    const MOST_ROUNDS: u32 = 200;
    const STEEPNESS: f64 = 8.0;
    let network = Network::of(plan);
    let demands = Demands::of(plan, &network, plan.load, KeptRoutes::Pinned);
    let mut mean = vec![0.0; network.capacity.len()];
    let mut bound = 0.0_f64;
    for round in 1..=MOST_ROUNDS {
        let peak = mean.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let prices: Vec<f64> = mean.iter().map(|utilization| (STEEPNESS * utilization / peak).exp()).collect();
        let lengths: Vec<f64> =
            prices.iter().zip(&network.capacity).map(|(price, capacity)| price / capacity).collect();
        let flow = shortest_flow(&network, &demands, &lengths);
        let cost: f64 = flow.iter().zip(&lengths).map(|(flow, length)| flow * length).sum();
        bound = bound.max(cost / prices.iter().sum::<f64>());
        for (mean, (flow, capacity)) in mean.iter_mut().zip(flow.iter().zip(&network.capacity)) {
            *mean += (flow / capacity - *mean) / f64::from(round);
        }
        if hurry() {
            break;
        }
    }
    bound
}
