//! A local search for cheap sizes that keep to all the cuts.
//!
//! It stays under the price to beat. It takes a step up on a link of some missed cut, and steps down where that is
//! missed least. Cuts that stay missed weigh more and more, which leads out of local optima, as in the weighting
//! schemes for set covering.

use super::cuts::{CutTerm, MetricCut, Rungs};
use crate::plan::Ladder;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng, rngs::StdRng};

/// A missed cut counts this much, and the rest by how far it is missed.
const FOR_MISSING: f64 = 0.5;
/// A link that has moved does not move back for up to so many steps.
const TENURE: usize = 4;

pub(super) struct Covering<'a> {
    ladders: &'a [Ladder],
    /// By column, its terms with their cuts.
    terms: Vec<Vec<(usize, CutTerm)>>,
    /// By cut, as is the next.
    sums: Vec<f64>,
    weights: Vec<f64>,
    levels: Rungs,
    /// By column, the step until which it stays.
    stays_until: Vec<usize>,
    step: usize,
    random: StdRng,
}

fn penalty(sum: f64) -> f64 {
    if sum >= 1.0 { 0.0 } else { FOR_MISSING + (1.0 - FOR_MISSING) * (1.0 - sum) }
}

impl<'a> Covering<'a> {
    pub(super) fn new(ladders: &'a [Ladder], seed: u64) -> Self {
        Self {
            ladders,
            terms: vec![Vec::new(); ladders.len()],
            sums: Vec::new(),
            weights: Vec::new(),
            levels: vec![0; ladders.len()],
            stays_until: vec![0; ladders.len()],
            step: 0,
            random: StdRng::seed_from_u64(seed),
        }
    }

    fn price(&self) -> f64 {
        self.levels.iter().zip(self.ladders).map(|(level, ladder)| ladder.rungs[*level].price).sum()
    }

    /// By how much the penalties rise for each dollar, if a column goes to `level`.
    fn harm(&self, column: usize, level: usize) -> f64 {
        let now = self.levels[column];
        let rise = |(cut, term): &(usize, CutTerm)| {
            let sum = self.sums[*cut];
            let after = sum + term.gain(self.ladders, level) - term.gain(self.ladders, now);
            self.weights[*cut] * (penalty(after) - penalty(sum))
        };
        let rungs = &self.ladders[column].rungs;
        self.terms[column].iter().map(rise).sum::<f64>() / (rungs[level].price - rungs[now].price).abs()
    }

    fn shift(&mut self, cuts: &[MetricCut], column: usize, level: usize) {
        let before = std::mem::replace(&mut self.levels[column], level);
        for (cut, term) in &self.terms[column] {
            let sum = &mut self.sums[*cut];
            *sum += term.gain(self.ladders, level) - term.gain(self.ladders, before);
            // Gains are cut off at 1, so a sum is often just that, and rounding must not decide.
            if (*sum - 1.0).abs() < 1e-9 {
                *sum = cuts[*cut].sum(self.ladders, &self.levels);
            }
        }
        self.stays_until[column] = self.step + self.random.random_range(1..=TENURE);
    }

    /// The one of `columns` whose step does the least harm. `level` gives where a column would go.
    fn best_of(&self, columns: impl Iterator<Item = usize>, level: impl Fn(usize) -> usize) -> Option<usize> {
        let rated = columns.map(|column| {
            ((self.stays_until[column] > self.step, self.harm(column, level(self.levels[column]))), column)
        });
        rated.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, column)| column)
    }

    /// The cheapest sizes under `cutoff` that so many steps find. It goes on from where it was, and `cuts` only grow.
    pub(super) fn search(&mut self, cuts: &[MetricCut], mut cutoff: f64, steps: usize) -> Option<Rungs> {
        for (place, cut) in cuts.iter().enumerate().skip(self.sums.len()) {
            for term in &cut.terms {
                self.terms[term.column].push((place, *term));
            }
            self.sums.push(cut.sum(self.ladders, &self.levels));
        }
        self.weights = vec![1.0; cuts.len()];
        let mut best = None;
        for _ in 0..steps {
            self.step += 1;
            while self.price() >= cutoff * (1.0 - 1e-9) {
                let raised = (0..self.levels.len()).filter(|column| self.levels[*column] > 0);
                let Some(column) = self.best_of(raised, |level| level - 1) else { return best };
                self.shift(cuts, column, self.levels[column] - 1);
            }
            let missed: Vec<usize> = (0..cuts.len()).filter(|cut| self.sums[*cut] < 1.0).collect();
            let Some(&chosen) = missed.choose(&mut self.random) else {
                cutoff = self.price();
                best = Some(self.levels.clone());
                continue;
            };
            for cut in missed {
                self.weights[cut] += 1.0;
            }
            let columns = cuts[chosen].terms.iter().map(|term| term.column);
            let may_grow = columns.filter(|column| self.levels[*column] < self.ladders[*column].top());
            if let Some(column) = self.best_of(may_grow, |level| level + 1) {
                self.shift(cuts, column, self.levels[column] + 1);
            }
        }
        best
    }
}
