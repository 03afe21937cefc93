//! Methods that change the topology and let routes and capacities follow: concave branch elimination, cut saturation
//! and branch exchange (Kleinrock 1993, section III).

use super::chain::{Chain, Part};
use super::space::{Levels, Trial, present};
use crate::cancel::{Cancelled, check};
use crate::routing::{Channel, shortest_flow};
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

/// A link is expected to need this much capacity for each bit a second of flow.
const ROOM: f64 = 1.4;

impl Chain<'_> {
    /// The links that must exist, and a tree of cheap ones that joins the rest. `noise` varies the prices.
    fn spanning(&mut self, noise: f64) -> Levels {
        let (space, mut levels) = (self.space, self.space.lowest());
        let mut islands = space.islands(present(&levels));
        for link in space.by_price(|_| (noise * self.random.random::<f64>()).exp()) {
            let [a, b] = space.candidates[link].ends;
            levels[link] |= u16::from(islands.union(a.0, b.0));
        }
        levels
    }

    /// A candidate at `node`, more likely a cheap one.
    pub(super) fn nearby(&mut self, node: usize) -> Option<usize> {
        let links = &self.space.touching[node];
        let reach = if self.random.random_bool(0.8) { links.len().min(8) } else { links.len() };
        links[..reach].choose(&mut self.random).copied()
    }

    /// Routes on shortest paths, with each link's length its cost for a bit more flow, and again with the lengths that
    /// this gives. Since cost is concave, small flows dwindle and their links go. `flow` is a first guess.
    fn concentrate(
        &mut self,
        mut levels: Levels,
        mut flow: Vec<f64>,
        rounds: usize,
    ) -> Result<Option<Trial>, Cancelled> {
        let space = self.space;
        // Between the marginal cost, which ignores fixed charges, and the mean cost, which overrates them.
        let mean_share = self.random.random::<f64>().powi(2);
        let whole = Part::of(space, &levels);
        let mut part = Part::of(space, &levels);
        for round in 0..rounds {
            check(self.stop)?;
            let length = |link: &usize| {
                let needed = ROOM * flow[2 * link].max(flow[2 * link + 1]).max(1e-3 * space.typical_flow());
                let [less, now, more] = [0.6, 1.0, 1.6].map(|factor| space.smooth_cost(*link, needed * factor));
                [(mean_share * now + (1.0 - mean_share) * (more - less)) / needed + 1e-30; 2]
            };
            let lengths: Vec<f64> = part.links.iter().flat_map(length).collect();
            let next = part.widen(space, &shortest_flow(&part.network, self.demands_on(&part), &lengths));
            if std::mem::replace(&mut flow, next) == flow || round + 1 == rounds {
                break;
            }
            let is_idle = |link: &&usize| flow[2 * **link] + flow[2 * **link + 1] == 0.0;
            part.links.iter().filter(is_idle).for_each(|link| levels[*link] = space.candidates[*link].lowest);
            part = Part::of(space, &levels);
        }
        let used: Levels = (0..levels.len()).map(|link| u16::from(flow[2 * link] + flow[2 * link + 1] > 0.0)).collect();
        if let Some(trial) = self.assign(flow, &used) {
            return Ok(Some(trial));
        }
        // Some flow is too large for any line, so it has to spread.
        whole.links.iter().for_each(|link| levels[*link] = space.candidates[*link].top());
        Ok(self.route(&levels, f64::INFINITY)?.0.and_then(|it| self.assign(it.flow, &it.levels)))
    }

    /// Sizes and routes a topology from nothing.
    pub(super) fn realize(&mut self, levels: Levels) -> Result<Option<Trial>, Cancelled> {
        if !self.space.connects(present(&levels)) {
            return Ok(None);
        }
        let flow = vec![self.space.typical_flow(); 2 * levels.len()];
        self.concentrate(levels, flow, 2)?.map_or(Ok(None), |trial| self.refine(trial))
    }

    /// One start of concave branch elimination: a rich topology with random flows.
    pub(super) fn eliminate_branches(&mut self) -> Result<Option<Trial>, Cancelled> {
        let (space, noise) = (self.space, self.random.random::<f64>());
        let mut levels = self.spanning(noise);
        for _ in 0..self.random.random_range(1..=4) * space.touching.len() {
            let node = self.random.random_range(0..space.touching.len());
            self.nearby(node).into_iter().for_each(|link| levels[link] = 1);
        }
        let spread = self.random.random_range(0.5..2.5);
        let flow = (0..levels.len())
            .flat_map(|_| [space.typical_flow() * (spread * self.random.random_range(-1.0..1.0_f64)).exp(); 2])
            .collect();
        self.concentrate(levels, flow, 12)?.map_or(Ok(None), |trial| self.refine(trial))
    }

    /// Lets routes and capacities follow a change of links. A new link is expected to carry about what `like` does.
    fn reshaped(
        &mut self,
        from: &Trial,
        added: Option<usize>,
        removed: Option<usize>,
        like: usize,
    ) -> Result<Option<Trial>, Cancelled> {
        let (mut levels, mut flow) = (from.levels.clone(), from.flow.clone());
        removed.into_iter().for_each(|link| levels[link] = self.space.candidates[link].lowest);
        if let Some(link) = added.filter(|link| levels[*link] == 0) {
            levels[link] = 1;
            flow[2 * link] = from.flow[2 * like].max(from.flow[2 * like + 1]) * self.random.random_range(0.7..2.0);
        }
        if self.space.connects(present(&levels)) { self.concentrate(levels, flow, 2) } else { Ok(None) }
    }

    fn utilization(&self, trial: &Trial, link: usize) -> f64 {
        let capacity = self.space.offer(link, trial.levels[link]).capacity;
        (0..2).map(|side| trial.flow[Channel::of(link, side)] / capacity[side]).fold(0.0, f64::max)
    }

    /// From a cheap tree: adds a cheap link across the saturated cut, deletes the link with the most money in unused
    /// capacity, or does both. Returns the best design on its way.
    pub(super) fn saturate_cuts(&mut self, steps: usize) -> Result<Option<Trial>, Cancelled> {
        let (space, tree) = (self.space, self.spanning(0.4));
        let Some(mut now) = self.realize(tree)?.or_else(|| self.best.clone()) else { return Ok(None) };
        let mut best = Some(now.clone());
        for _ in 0..steps {
            // Joining the idlest links first leaves the saturated cut as the last to close.
            let mut links: Vec<usize> = present(&now.levels).collect();
            links.sort_by(|a, b| self.utilization(&now, *a).total_cmp(&self.utilization(&now, *b)));
            let closing = (0..links.len())
                .collect::<Vec<_>>()
                .partition_point(|count| !space.connects(links[..=*count].iter().copied()));
            let Some(&saturated) = links.get(closing) else { break };
            let sides = space.islands(links[..closing].iter().copied());
            let crosses = |link: &usize| {
                now.levels[*link] == 0
                    && !sides.equiv(space.candidates[*link].ends[0].0, space.candidates[*link].ends[1].0)
            };
            let across = space.by_price(|_| self.random.random_range(1.0..2.0)).into_iter().find(crosses);

            let added = across.filter(|_| self.random.random_bool(0.7));
            let waste =
                |link: &usize| space.offer(*link, now.levels[*link]).cost * (1.0 - self.utilization(&now, *link));
            links.sort_by(|a, b| waste(b).total_cmp(&waste(a)));
            let can_go = |link: &usize| {
                space.candidates[*link].lowest == 0
                    && space.connects(present(&now.levels).chain(added).filter(|other| other != link))
            };
            let wasteful = links.into_iter().filter(can_go).take(3).choose(&mut self.random);
            let removed = wasteful.filter(|_| added.is_none() || self.random.random_bool(0.5));
            let next = self.reshaped(&now, added, removed, saturated)?.map_or(Ok(None), |trial| self.refine(trial))?;
            // It may climb a little, or it would stop at the first local optimum.
            if let Some(next) = next.filter(|next| self.excess(next, best.as_ref().unwrap_or(&now)) < 0.03) {
                now = next;
                best = self.better(best, Some(now.clone()));
            }
        }
        Ok(best)
    }

    /// By what share `trial` is worse than `other`.
    fn excess(&self, trial: &Trial, other: &Trial) -> f64 {
        let (a, b) = (self.space.goal.rank(trial), self.space.goal.rank(other));
        if a.0 == b.0 { a.1 / b.1 - 1.0 } else { a.0 / b.0 - 1.0 + if a.0 > b.0 { 0.03 } else { 0.0 } }
    }

    /// Local search that adds a link, deletes one, or moves one of its ends.
    pub(super) fn exchange_branches(&mut self, start: Trial) -> Result<Trial, Cancelled> {
        let (space, sites) = (self.space, self.space.network.sites.len());
        // The moves route on single paths, so they are compared with the start routed likewise.
        let Some(like) = present(&start.levels).next() else { return Ok(start) };
        let Some(mut now) = self.reshaped(&start, None, None, like)? else { return Ok(start) };
        let mut best = Some(start.clone());
        for step in 1..=sites * (sites / 6).clamp(2, 8) {
            let Some(link) = present(&now.levels).choose(&mut self.random) else { break };
            let end = space.candidates[link].ends[self.random.random_range(0..2)];
            let kind = self.random.random_range(0..10);
            let added = self.nearby(end.0 as usize).filter(|added| kind >= 2 && now.levels[*added] == 0);
            let next = self.reshaped(&now, added, (kind < 7).then_some(link), link)?;
            let allowance = self.random.random::<f64>() * 0.05 / sites as f64;
            if let Some(next) = next.filter(|next| self.excess(next, &now) < allowance) {
                now = next;
            }
            if step % (2 * sites) == 0 {
                let refined = self.refine(now.clone())?;
                best = self.better(best, refined);
            }
        }
        Ok(best.unwrap_or(start))
    }
}
