//! Designs that outlive any one link failure.

use super::chain::{Chain, Part};
use super::space::{Space, Trial, present};
use crate::analysis::objective;
use crate::cancel::Cancelled;
use crate::plan::Survive;
use crate::routing::{Channel, Demands, KeptRoutes, Optimizer, Problem};
use petgraph::graph::UnGraph;
use std::collections::HashMap;

/// After a failure, traffic counts as carried if no channel is above the utilization target, or else above this.
pub(super) const FULL: f64 = 0.99;

impl Space {
    /// A link of the design whose failure leaves some demand without a path.
    pub(super) fn weak_link(&self, levels: &[u16]) -> Option<usize> {
        // The search for bridges does not see parallel links, which are never bridges.
        let mut bundles: HashMap<(u32, u32), usize> = HashMap::new();
        let ends = |link: usize| self.candidates[link].ends.map(|end| end.0);
        let key = |link: usize| (ends(link)[0].min(ends(link)[1]), ends(link)[0].max(ends(link)[1]));
        present(levels).for_each(|link| *bundles.entry(key(link)).or_default() += 1);
        let graph = UnGraph::<(), usize>::from_edges(present(levels).map(|link| (key(link).0, key(link).1, link)));
        let bridges = petgraph::algo::bridges(&graph).map(|edge| *petgraph::visit::EdgeRef::weight(&edge));
        bridges
            .filter(|link| bundles[&key(*link)] == 1)
            .find(|link| !self.connects(present(levels).filter(|other| other != link)))
    }

    pub(super) fn limit_after_failure(&self) -> f64 {
        self.objective.cap.unwrap_or(FULL)
    }
}

impl Chain<'_> {
    pub(super) fn is_connected_enough(&self, levels: &[u16]) -> bool {
        let space = self.space;
        space.connects(present(levels))
            && (space.plan.design_spec.survive == Survive::Nothing || space.weak_link(levels).is_none())
    }

    /// The least capacity that each link needs once `failed` is gone, if some have less. Pinned routes give way.
    fn shortfall(&mut self, levels: &[u16], failed: usize) -> Result<Vec<(usize, f64)>, Cancelled> {
        let (space, mut left) = (self.space, levels.to_vec());
        left[failed] = 0;
        let part = Part::of(space, &left);
        let demands = self
            .unpinned
            .get_or_insert_with(|| Demands::of(&space.plan, &space.network, space.plan.load, KeptRoutes::Nothing));
        demands.fixed_flow = vec![0.0; 2 * part.links.len()];
        let (objective, limit) = (objective(&part.network, &space.model, None), space.limit_after_failure());
        let flow =
            Optimizer::flatten(Problem { network: &part.network, demands, objective: &objective }, limit, self.stop)?;
        let needed = |channel: Channel| {
            let share = objective.utilization(&part.network, &flow, channel) / limit;
            (share > 1.0).then(|| (part.links[channel.link()], share * part.network.capacity[channel]))
        };
        Ok(part.network.graph.channels().filter_map(needed).collect())
    }

    /// For links that are connected enough.
    pub(super) fn carries_through_failures(&mut self, levels: &[u16]) -> Result<bool, Cancelled> {
        if self.space.plan.design_spec.survive == Survive::Traffic {
            let worst = self.worst_failure;
            for failed in
                present(levels).filter(|link| *link == worst).chain(present(levels).filter(|link| *link != worst))
            {
                if !self.shortfall(levels, failed)?.is_empty() {
                    self.worst_failure = failed;
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Adds the cheapest link round each weak one, and then the capacity that each failure needs.
    pub(super) fn protect(&mut self, trial: Trial) -> Result<Option<Trial>, Cancelled> {
        let (space, survive) = (self.space, self.space.plan.design_spec.survive);
        if survive == Survive::Nothing {
            return Ok(Some(trial));
        }
        let (mut levels, by_price) = (trial.levels, space.by_price(|_| 1.0));
        while let Some(weak) = space.weak_link(&levels) {
            // Links to sites that are not yet joined may have to come first.
            let mut sides = space.islands(present(&levels).filter(|link| *link != weak));
            let [a, b] = space.candidates[weak].ends.map(|end| end.0);
            for &link in by_price.iter().filter(|link| **link != weak) {
                let [x, y] = space.candidates[link].ends;
                if !sides.equiv(a, b) && sides.union(x.0, y.0) {
                    levels[link] = levels[link].max(1);
                }
            }
            if !sides.equiv(a, b) {
                return Ok(None);
            }
        }
        let mut floors: Vec<u16> = levels.iter().map(|level| u16::from(*level > 0)).collect();
        if survive == Survive::Traffic {
            for failed in present(&floors.clone()) {
                // Growing a step at a time leaves room for the next routing to find a cheaper way.
                while let short @ [_, ..] = &self.shortfall(&levels, failed)?[..] {
                    let before = levels.clone();
                    for &(link, needed) in short {
                        let now = space.offer(link, before[link]).capacity[0];
                        levels[link] = levels[link]
                            .max(space.candidates[link].level_for(needed.min((needed * now).sqrt().max(1.1 * now))));
                    }
                    if levels == before {
                        return Ok(None);
                    }
                }
            }
            floors = levels;
        }
        Ok(space.assign(trial.flow, &floors, space.goal, 24).map(|(trial, _)| trial))
    }
}
