//! Branch and bound on the cuts, the node with the lowest bound first.
//!
//! Cuts that come later only raise the bounds, so one tree serves the whole search.

use super::cuts::{MetricCut, Rungs, first_step, in_steps};
use super::simplex::{CoverRow, DualSimplex, Relaxed};
use crate::cancel::Stop;
use crate::plan::Ladder;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A value within so many first steps of a rung is on it.
const ON_A_RUNG: f64 = 1e-5;
/// The tree stops growing once its open nodes have so many columns together.
const ROOM: usize = 30_000_000;

/// The lowest and the highest level of each column.
type LevelRanges = Vec<[u16; 2]>;

pub(super) struct BranchTree<'a> {
    ladders: &'a [Ladder],
    simplex: DualSimplex,
    /// Rows that no solution has missed yet. Keeping them out makes pivots quick.
    waiting: Vec<CoverRow>,
    /// Each with the bits of its bound, by which numbers that are not negative sort rightly.
    open: BinaryHeap<Reverse<(u64, LevelRanges)>>,
    /// The lowest bound of a node that was given up without a proof.
    given_up: f64,
    /// Of the lowest rungs. Bounds are kept without it.
    base: f64,
}

/// Where a column's value lies on its ladder.
struct BetweenRungs {
    below: usize,
    /// Of the way to the next.
    share: f64,
}

impl<'a> BranchTree<'a> {
    pub(super) fn new(ladders: &'a [Ladder]) -> Self {
        let all = ladders.iter().map(|ladder| [0, ladder.top() as u16]).collect();
        Self {
            ladders,
            simplex: DualSimplex::new(ladders.iter().map(first_step).collect()),
            waiting: Vec::new(),
            open: [Reverse((0, all))].into(),
            given_up: f64::INFINITY,
            base: ladders.iter().map(|ladder| ladder.rungs[0].price).sum(),
        }
    }

    /// Tells whether it cuts off these `values`.
    pub(super) fn add(&mut self, cut: &MetricCut, values: &[f64]) -> bool {
        let rows = if cut.is_proven { cut.rows(self.ladders) } else { Vec::new() };
        let is_missed = rows.iter().any(|row| row.sum(values) < 1.0 - 1e-4);
        self.waiting.extend(rows);
        is_missed
    }

    /// No sizes cost less, except those that were given out and found to hold.
    pub(super) fn bound(&self) -> f64 {
        let open = self.open.peek().map_or(f64::INFINITY, |Reverse((bound, _))| f64::from_bits(*bound));
        self.base + open.min(self.given_up)
    }

    /// The same with the newest cuts, if it has yet to branch.
    pub(super) fn last_bound(&mut self) -> f64 {
        if self.open.len() == 1 {
            self.root();
        }
        self.bound()
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.open.is_empty()
    }

    fn relax(&mut self, ranges: &LevelRanges, cutoff: f64) -> Relaxed {
        let bounds = |(range, ladder): (&[u16; 2], &Ladder)| range.map(|level| in_steps(ladder, level.into()));
        let bounds: Vec<[f64; 2]> = ranges.iter().zip(self.ladders).map(bounds).collect();
        loop {
            let relaxed = self.simplex.solve(&bounds, cutoff);
            let missed = |place: usize| (self.waiting[place].sum(&relaxed.values), place);
            let worst = (0..self.waiting.len())
                .filter(|_| relaxed.bound < cutoff)
                .map(missed)
                .min_by(|a, b| a.0.total_cmp(&b.0));
            match worst.filter(|(sum, _)| *sum < 1.0 - 1e-5) {
                Some((_, place)) => self.simplex.add(self.waiting.swap_remove(place)),
                None => return relaxed,
            }
        }
    }

    /// Solves its one node. Gives its values, and the capacities that they stand for.
    pub(super) fn root(&mut self) -> (Vec<f64>, Vec<f64>) {
        let Some(Reverse((known, all))) = self.open.pop() else { return Default::default() };
        let Relaxed { values, bound } = self.relax(&all, f64::INFINITY);
        self.open.push(Reverse((bound.max(f64::from_bits(known)).to_bits(), all)));
        let capacity = |(ladder, value): (&Ladder, &f64)| {
            // The most that this money buys, if parts of any size could be had.
            let part = |level: usize, side: usize| {
                let [lowest, own] = [0, level].map(|level| ladder.rungs[level].usable[side]);
                lowest + (own - lowest) * (value.max(0.0) / in_steps(ladder, level)).min(1.0)
            };
            [0, 1].map(|side| {
                (1..=ladder.top()).map(|level| part(level, side)).fold(ladder.rungs[0].usable[side], f64::max)
            })
        };
        let capacities = self.ladders.iter().zip(&values).flat_map(capacity).collect();
        (values, capacities)
    }

    /// Works on up to so many nodes. Gives sizes under `cutoff` that keep to all `cuts`, if it comes on some.
    pub(super) fn advance(&mut self, cuts: &[MetricCut], cutoff: f64, nodes: usize, hurry: Stop) -> Option<Rungs> {
        let cutoff = cutoff * (1.0 - 1e-9) - self.base;
        for _ in (0..nodes).take_while(|_| !hurry()) {
            if self.open.len() * self.ladders.len() > ROOM {
                break;
            }
            let Reverse((known, ranges)) = self.open.pop()?;
            if f64::from_bits(known) >= cutoff {
                self.open.clear();
                break;
            }
            let relaxed = self.relax(&ranges, cutoff);
            let bound = relaxed.bound.max(f64::from_bits(known));
            if bound >= cutoff {
                continue;
            }
            let places: Vec<BetweenRungs> =
                (0..ranges.len()).map(|column| self.place(column, relaxed.values[column], ranges[column])).collect();
            let doubt = |column: &usize| {
                let BetweenRungs { below, share } = places[*column];
                let rungs = &self.ladders[*column].rungs;
                share.min(1.0 - share) * (rungs[below + 1].price - rungs[below].price)
            };
            let levels: Rungs = places.iter().map(|place| place.below).collect();
            let between = (0..places.len()).filter(|column| places[*column].share > 0.0);
            if let Some(column) = between.max_by(|a, b| doubt(a).total_cmp(&doubt(b))) {
                self.split(ranges, column, levels[column], bound);
                continue;
            }
            // The rows only stand in for the cuts, so sizes may keep to them and still miss one.
            let Some(missed) = cuts
                .iter()
                .filter(|cut| !cut.holds(self.ladders, &levels))
                .min_by_key(|cut| (!cut.is_proven, cut.terms.len()))
            else {
                let price: f64 =
                    levels.iter().zip(self.ladders).map(|(level, ladder)| ladder.rungs[*level].price).sum();
                if price - self.base >= cutoff {
                    // The simplex stopped short.
                    self.given_up = self.given_up.min(bound);
                    continue;
                }
                self.open.push(Reverse((bound.to_bits(), ranges)));
                return Some(levels);
            };
            if !missed.is_proven {
                self.given_up = self.given_up.min(bound);
            }
            let mut columns = missed.terms.iter().map(|term| term.column);
            if let Some(column) = columns.find(|column| levels[*column] < ranges[*column][1].into()) {
                self.split(ranges, column, levels[column], bound);
            }
        }
        None
    }

    fn place(&self, column: usize, value: f64, range: [u16; 2]) -> BetweenRungs {
        let ladder = &self.ladders[column];
        let [lowest, highest] = range.map(usize::from);
        let below = (lowest..highest).find(|level| in_steps(ladder, level + 1) > value + ON_A_RUNG).unwrap_or(highest);
        let over = value - in_steps(ladder, below);
        let is_between = below < highest && over > ON_A_RUNG;
        BetweenRungs {
            below,
            share: if is_between { over / (in_steps(ladder, below + 1) - in_steps(ladder, below)) } else { 0.0 },
        }
    }

    /// Into the levels up to `below`, and those above.
    fn split(&mut self, mut lower: LevelRanges, column: usize, below: usize, bound: f64) {
        let mut upper = lower.clone();
        lower[column][1] = below as u16;
        upper[column][0] = below as u16 + 1;
        self.open.extend([lower, upper].map(|ranges| Reverse((bound.to_bits(), ranges))));
    }
}
