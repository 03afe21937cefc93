//! One thread of a design search: its random numbers, its best design, and the routing that all methods share.

use super::space::{Levels, Space, Trial, present};
use crate::analysis::objective;
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Method, Survive};
use crate::routing::{Channel, Demands, Network, Optimizer, Probe, Problem};
use rand::{RngExt, SeedableRng, rngs::StdRng};

/// The delay is far closer to its least than the proven gap says, and the final check is exact.
const ROUTING_GAP: f64 = 3e-3;
/// Partial packings kept in a capacity assignment during the search.
const PACKING_EFFORT: usize = 24;

pub(super) struct Chain<'a> {
    pub(super) space: &'a Space,
    pub(super) stop: Stop<'a>,
    pub(super) random: StdRng,
    /// It may miss the goal, and is then the nearest to it.
    pub(super) best: Option<Trial>,
    report: &'a (dyn Fn(&Trial) + Sync),
    /// The space's demands, with the pinned flow laid on the network in hand.
    demands: Demands,
    /// The same traffic without pins, for routing round a failure.
    pub(super) unpinned: Option<Demands>,
    /// The failure that last sank a design, which is tried first on the next.
    pub(super) worst_failure: usize,
}

/// Some of the candidates as a network of their own.
pub(super) struct Part {
    pub(super) links: Vec<usize>,
    pub(super) network: Network,
}

impl Part {
    pub(super) fn of(space: &Space, levels: &[u16]) -> Self {
        let sized: Vec<_> = present(levels).map(|link| (link, space.offer(link, levels[link]).capacity)).collect();
        Self { links: present(levels).collect(), network: space.network.restricted(&sized) }
    }

    /// Its own channels' values, from those of all candidates.
    pub(super) fn narrow(&self, values: &[f64]) -> Vec<f64> {
        self.links.iter().flat_map(|link| [0, 1].map(|side| values[Channel::of(*link, side)])).collect()
    }

    pub(super) fn widen(&self, space: &Space, values: &[f64]) -> Vec<f64> {
        let mut wide = vec![0.0; 2 * space.candidates.len()];
        self.links
            .iter()
            .zip(values.chunks(2))
            .for_each(|(link, both)| wide[2 * link..2 * link + 2].copy_from_slice(both));
        wide
    }
}

impl<'a> Chain<'a> {
    pub(super) fn new(space: &'a Space, seed: u64, stop: Stop<'a>, report: &'a (dyn Fn(&Trial) + Sync)) -> Self {
        let (random, demands) = (StdRng::seed_from_u64(seed), space.demands.clone());
        Self { space, stop, random, best: None, report, demands, unpinned: None, worst_failure: 0 }
    }

    /// Works in rounds until `patience` of them in a row have brought nothing.
    pub(super) fn run(&mut self, start: Option<Trial>, patience: usize) -> Result<(), Cancelled> {
        self.best = start;
        let mut idle = 0;
        while idle < patience {
            let before = self.best.as_ref().map(|best| self.space.goal.rank(best));
            match self.space.plan.design_spec.method {
                Method::BranchElimination => (0..40).try_for_each(|_| self.eliminate_branches().map(drop))?,
                Method::CutSaturation => _ = self.saturate_cuts(60)?,
                Method::Combined => self.combined_round()?,
            }
            idle = if self.best.as_ref().map(|best| self.space.goal.rank(best)) == before { idle + 1 } else { 0 };
        }
        Ok(())
    }

    fn combined_round(&mut self) -> Result<(), Cancelled> {
        let mut fresh = None;
        // Branch elimination comes first, because on a large network it has the best designs in the first moments.
        for _ in 0..8 {
            let another = self.eliminate_branches()?;
            fresh = self.better(fresh, another);
        }
        // A small network is searched to the bottom in one round, so fresh starts pay. A large one needs every round.
        let afresh = self.random.random_bool((12.0 / self.space.network.sites.len() as f64).powi(2).min(0.7));
        let start = if afresh { fresh.or_else(|| self.best.clone()) } else { self.best.clone() };
        if let Some(start) = start {
            let exchanged = self.exchange_branches(start)?;
            self.anneal(exchanged)?;
        }
        self.saturate_cuts(6).map(drop)
    }

    pub(super) fn better(&self, a: Option<Trial>, b: Option<Trial>) -> Option<Trial> {
        let goal = self.space.goal;
        a.into_iter().chain(b).reduce(|a, b| if goal.rank(&b) < goal.rank(&a) { b } else { a })
    }

    pub(super) fn beats_best(&self, trial: &Trial) -> bool {
        self.best.as_ref().is_none_or(|best| self.space.goal.rank(trial) < self.space.goal.rank(best))
    }

    /// `trial` must survive the failures that the brief names.
    pub(super) fn note(&mut self, trial: &Trial) {
        if self.beats_best(trial) {
            (self.report)(trial);
            self.best = Some(trial.clone());
        }
    }

    pub(super) fn demands_on(&mut self, part: &Part) -> &Demands {
        self.demands.fixed_flow = part.narrow(&self.space.demands.fixed_flow);
        &self.demands
    }

    /// Routes optimally on links that connect all demands. Gives no trial if the delay must be above `cutoff`.
    pub(super) fn route(&mut self, levels: &[u16], cutoff: f64) -> Result<(Option<Trial>, Part, Vec<f64>), Cancelled> {
        let (space, stop, part) = (self.space, self.stop, Part::of(self.space, levels));
        let objective = objective(&part.network, &space.model, space.objective.cap);
        let problem = Problem { network: &part.network, demands: self.demands_on(&part), objective: &objective };
        let Probe { flow, lengths } = Optimizer::probe(problem, ROUTING_GAP, cutoff * space.demands.carried, stop)?;
        Ok((flow.map(|flow| space.trial(levels.to_vec(), part.widen(space, &flow))), part, lengths))
    }

    /// The best sizes for `flow`, not yet checked against failures. The links of `levels` stay where that may matter.
    pub(super) fn assign(&self, flow: Vec<f64>, levels: &[u16]) -> Option<Trial> {
        let mut floors: Levels = self.space.lowest();
        if self.space.plan.design_spec.survive != Survive::Nothing {
            present(levels).for_each(|link| floors[link] = 1);
        }
        Some(self.space.assign(flow, &floors, self.space.goal, PACKING_EFFORT)?.0)
    }

    /// Capacity and flow assignment in turn, until neither gains. Then it is made to survive, and noted.
    pub(super) fn refine(&mut self, mut trial: Trial) -> Result<Option<Trial>, Cancelled> {
        let goal = self.space.goal;
        for _ in 0..8 {
            let routed = self.route(&trial.levels, f64::INFINITY)?.0;
            let Some(next) =
                routed.and_then(|it| self.assign(it.flow, &it.levels)).filter(|it| goal.rank(it) < goal.rank(&trial))
            else {
                break;
            };
            let has_settled = next.levels == trial.levels;
            trial = next;
            if has_settled {
                break;
            }
        }
        let protected = self.protect(trial)?;
        protected.iter().for_each(|trial| self.note(trial));
        Ok(protected)
    }
}
