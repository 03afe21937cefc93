//! Simulated annealing on the real tariff steps, with optimal routing as the judge.
//!
//! The most that a move may cost is drawn first. Then its price, the cuts and the designs already seen reject nearly
//! every move, and only the rest are routed.

use super::chain::Chain;
use super::cuts::{Cuts, Step};
use super::space::{Goal, Levels, Trial, present};
use crate::cancel::{Cancelled, check};
use rand::RngExt;
use std::collections::HashMap;

/// Temperatures, as shares of one link's part in the goal.
const HOT: f64 = 0.3;
const COLD: f64 = 0.03;

struct Walk {
    levels: Levels,
    links: Vec<usize>,
    cost: f64,
    delay: f64,
    /// How much a miss of the limit weighs against the goal. It adapts, to keep the walk along the limit.
    strictness: f64,
}

#[derive(Clone, Copy)]
enum Seen {
    Delay(f64),
    /// The delay is above this.
    Above(f64),
}

impl Walk {
    /// In logarithms, so that one temperature suits any prices and delays.
    fn energy(&self, goal: Goal) -> f64 {
        let (value, ratio) = goal.measure(self.cost, self.delay);
        value.max(1e-300).ln() + self.strictness * ratio.max(1.0).ln()
    }

    /// The largest delay with which a design of this cost stays under `energy`.
    fn cutoff(&self, goal: Goal, cost: f64, energy: f64) -> f64 {
        match goal {
            Goal::Cheapest(limit) if cost.ln() <= energy => {
                limit.0 * ((energy - cost.ln()) / self.strictness).min(20.0).exp()
            }
            Goal::Cheapest(_) => 0.0,
            Goal::Fastest(_) => (energy - self.strictness * goal.measure(cost, 0.0).1.max(1.0).ln()).exp(),
        }
    }
}

impl Chain<'_> {
    pub(super) fn anneal(&mut self, start: Trial) -> Result<(), Cancelled> {
        let (space, goal) = (self.space, self.space.goal);
        let links: Vec<usize> = present(&start.levels).collect();
        // Delay answers to cost about three times as strongly as cost does to delay.
        let (leverage, strictness) = if let Goal::Cheapest(_) = goal { (1.0, 0.5) } else { (3.0, 8.0) };
        let size = links.len().max(1) as f64;
        // A large network affords few routings, and must not be heated further than those can cool it.
        let most_routings = (4e5 / (size * space.touching.len() as f64)).clamp(30.0, 60.0 * size);
        let hot = (HOT * most_routings / (60.0 * size)).max(COLD);
        let mut walk = Walk { levels: start.levels, links, cost: start.cost, delay: start.delay, strictness };
        let (mut cuts, mut seen) = (Cuts::default(), HashMap::<Vec<(usize, u16)>, Seen>::new());
        let (mut steps, mut routings) = (Vec::new(), 0.0);
        for tried in 0_u32.. {
            let progress = (routings / most_routings).max(f64::from(tried) / (60.0 * most_routings));
            if progress >= 1.0 || walk.links.is_empty() {
                break;
            } else if tried % 64 == 0 {
                check(self.stop)?;
                let misses = goal.measure(walk.cost, walk.delay).1 > 1.0;
                walk.strictness = (walk.strictness * if misses { 1.03 } else { 0.98 }).clamp(0.01, 1e4);
            }
            self.propose(&walk, &mut steps);
            let temperature = leverage * hot * (COLD / hot).powf(progress) / size;
            let energy = walk.energy(goal) - temperature * self.random.random::<f64>().ln();
            let change: f64 =
                steps.iter().map(|&(link, from, to)| space.offer(link, to).cost - space.offer(link, from).cost).sum();
            let cutoff = walk.cutoff(goal, (walk.cost + change).max(0.0), energy);
            if steps.is_empty() || cutoff <= 0.0 || cuts.reject(space, &steps, cutoff) {
                continue;
            }
            let mut levels = walk.levels.clone();
            steps.iter().for_each(|&(link, _, to)| levels[link] = to);
            let key: Vec<(usize, u16)> = present(&levels).map(|link| (link, levels[link])).collect();
            let verdict = match seen.get(&key) {
                Some(Seen::Above(known)) if *known < cutoff => None,
                known => known.copied(),
            };
            let verdict = verdict.map_or_else(|| self.judge(&levels, cutoff, &walk, &mut cuts, &mut routings), Ok)?;
            seen.insert(key, verdict);
            if let Seen::Delay(delay) = verdict
                && delay <= cutoff
            {
                cuts.take(space, &steps);
                walk = Walk { links: present(&levels).collect(), cost: space.cost(&levels), levels, delay, ..walk };
            }
        }
        Ok(())
    }

    fn judge(
        &mut self,
        levels: &[u16],
        cutoff: f64,
        walk: &Walk,
        cuts: &mut Cuts,
        routings: &mut f64,
    ) -> Result<Seen, Cancelled> {
        if !self.is_connected_enough(levels) {
            return Ok(Seen::Above(f64::INFINITY));
        }
        *routings += 1.0;
        let (trial, part, lengths) = self.route(levels, cutoff)?;
        cuts.add(self.space, &part, &lengths, &walk.levels);
        let Some(trial) = trial.filter(|trial| trial.delay <= cutoff) else { return Ok(Seen::Above(cutoff)) };
        if !self.carries_through_failures(levels)? {
            return Ok(Seen::Above(f64::INFINITY));
        }
        self.note(&trial);
        // The same flows may fit other sizes better.
        if let Some(resized) = self.assign(trial.flow, levels).filter(|it| self.beats_best(it))
            && self.carries_through_failures(&resized.levels)?
        {
            self.note(&resized);
        }
        Ok(Seen::Delay(trial.delay))
    }

    /// One to four changes, most of them next to one another, since one link makes up for another nearby.
    fn propose(&mut self, walk: &Walk, steps: &mut Vec<Step>) {
        let space = self.space;
        steps.clear();
        let mut anchor = walk.links[self.random.random_range(0..walk.links.len())];
        for _ in 0..[1, 2, 2, 2, 3, 3, 3, 4][self.random.random_range(0..8)] {
            let end = space.candidates[anchor].ends[self.random.random_range(0..2)];
            let link = match self.random.random_range(0..10) {
                _ if steps.is_empty() => anchor,
                0..=2 => walk.links[self.random.random_range(0..walk.links.len())],
                _ => self.nearby(end.0 as usize).unwrap_or(anchor),
            };
            let (candidate, from) = (&space.candidates[link], walk.levels[link]);
            let capacity = |link: usize| space.offer(link, walk.levels[link]).capacity[0];
            let factor = self.random.random_range(1.0..1.5);
            let to = match self.random.random_range(0..10) {
                _ if from == 0 => {
                    let like = steps.first().map_or(anchor, |step: &Step| step.0);
                    candidate.level_for(capacity(like) * (self.random.random_range(-1.6..0.6_f64)).exp())
                }
                0..=2 => candidate.lowest,
                3..=6 => (candidate.level_for(capacity(link) / factor).min(from - 1)).max(candidate.lowest),
                _ => candidate.level_for(capacity(link) * factor),
            };
            if to != from && steps.iter().all(|step| step.0 != link) {
                steps.push((link, from, to));
                anchor = link;
            }
        }
    }
}
