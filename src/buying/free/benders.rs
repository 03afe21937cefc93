//! Takes turns between finding sizes that keep to the cuts, and checking them, which gives more cuts.

use super::branching::BranchTree;
use super::covering::Covering;
use super::cuts::{CutMaker, MetricCut, Rungs};
use super::occasions::{LoadCases, Misfit};
use crate::buying::loads::WorstLoads;
use crate::buying::market::{Market, Outlay};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::Rung;

/// So many occasions are solved at a time. Once some have failed, their cuts change the sizes anyway.
const CHECKED_AT_A_TIME: usize = 12;
/// The first turn of each search on the cuts. After a turn that finds nothing, the next is twice as long.
const FIRST_STEPS: usize = 300;
const FIRST_NODES: usize = 200;
const MOST_STEPS: usize = 5000;
/// The inverse of a basis has the square of the columns.
pub(super) const MOST_COLUMNS: usize = 2500;

/// The cheapest loads so far.
pub(super) struct Incumbent {
    pub(super) loads: WorstLoads,
    pub(super) outlay: Outlay,
}

/// One search on a fixed set of occasions and columns.
pub(super) struct Benders<'s, 'a> {
    market: &'a Market,
    maker: CutMaker<'s>,
    cases: &'s mut LoadCases<'a>,
    pub(super) cuts: &'s mut Vec<MetricCut>,
    pub(super) tree: Option<BranchTree<'s>>,
    hurry: Stop<'s>,
}

impl Incumbent {
    pub(super) fn of(market: &Market, loads: WorstLoads) -> Self {
        Self { outlay: market.outlay(&loads), loads }
    }

    pub(super) fn offer(&mut self, market: &Market, loads: WorstLoads) {
        let other = Self::of(market, loads);
        if !self.outlay.is_under(other.outlay) {
            *self = other;
        }
    }
}

pub(super) fn capacities(rungs: impl Iterator<Item = Rung>) -> Vec<f64> {
    rungs.flat_map(|rung| rung.usable).collect()
}

impl<'s, 'a> Benders<'s, 'a> {
    pub(super) fn new(
        market: &'a Market,
        maker: CutMaker<'s>,
        cases: &'s mut LoadCases<'a>,
        cuts: &'s mut Vec<MetricCut>,
        hurry: Stop<'s>,
    ) -> Self {
        let mut tree = (maker.ladders.len() <= MOST_COLUMNS).then(|| BranchTree::new(maker.ladders));
        if let Some(tree) = &mut tree {
            let nothing = vec![0.0; maker.ladders.len()];
            for cut in cuts.iter() {
                tree.add(cut, &nothing);
            }
        }
        Self { market, maker, cases, cuts, tree, hurry }
    }

    /// Adds cuts until the relaxation carries the traffic.
    pub(super) fn cut_root(&mut self, is_late: Stop) -> Result<(), Cancelled> {
        let Some(tree) = &mut self.tree else { return Ok(()) };
        let mut at_a_time = CHECKED_AT_A_TIME;
        loop {
            let (values, mut capacity) = tree.root();
            if is_late() {
                return Ok(());
            }
            capacity.truncate(2 * self.market.catalogues.len());
            // A little more spares the searches that would end just at the limit.
            for capacity in &mut capacity {
                *capacity *= 1.002;
            }
            let maker = &self.maker;
            let explain = |misfit: Misfit| maker.cuts(&misfit, &capacity);
            let (misfits, is_all) = self.cases.check(&capacity, at_a_time, &explain, self.hurry)?;
            let known = self.cuts.len();
            let has_misfits = !misfits.is_empty();
            for (case, cuts) in misfits {
                self.cases.list[case].is_hopeless = cuts.iter().any(|cut| !cut.can_hold(maker.ladders));
                for cut in cuts.into_iter().filter(|_| !self.cases.list[case].is_hopeless) {
                    if is_new(self.cuts, &cut) && tree.add(&cut, &values) {
                        self.cuts.push(cut);
                    }
                }
            }
            if self.cuts.len() == known && is_all {
                return Ok(());
            } else if self.cuts.len() == known && has_misfits {
                at_a_time *= 2;
            }
        }
    }

    /// Until the tree is exhausted, or the time is up.
    pub(super) fn improve(&mut self, best: &mut Incumbent, seed: u64) -> Result<(), Cancelled> {
        let ladders = self.maker.ladders;
        let may_branch = ladders.iter().all(|ladder| ladder.is_complete);
        let mut covering = Covering::new(ladders, seed);
        let mut cutoff = if best.outlay.excess > 0.0 { f64::INFINITY } else { best.outlay.price };
        let mut steps = FIRST_STEPS;
        let mut nodes = FIRST_NODES;
        let mut holding = None;
        loop {
            check(self.hurry)?;
            let mut levels = covering.search(self.cuts, cutoff, steps);
            if levels.is_none() {
                let tree = self.tree.as_mut().filter(|_| may_branch);
                let is_exhausted = tree.as_ref().map_or(steps == MOST_STEPS, |tree| tree.is_exhausted());
                if is_exhausted {
                    break;
                }
                levels = tree.and_then(|tree| tree.advance(self.cuts, cutoff, nodes, self.hurry));
            }
            let Some(levels) = levels else {
                steps = (2 * steps).min(MOST_STEPS);
                nodes = (2 * nodes).min(MOST_STEPS);
                continue;
            };
            let holds = self.try_sizes(&levels);
            best.offer(self.market, self.cases.worst_loads());
            if holds? {
                cutoff = levels.iter().zip(ladders).map(|(level, ladder)| ladder.rungs[*level].price).sum();
                holding = Some(levels);
            }
            if best.outlay.excess == 0.0 {
                cutoff = cutoff.min(best.outlay.price);
            }
        }
        // An occasion that no sizes carry is routed as well as the cheapest for the others allow.
        if self.cases.list.iter().any(|case| case.is_hopeless) {
            let levels = holding.unwrap_or_else(|| vec![0; ladders.len()]);
            self.try_sizes(&levels)?;
            self.cases.polish(&self.capacity_of(&levels), self.hurry)?;
            best.offer(self.market, self.cases.worst_loads());
        }
        Ok(())
    }

    fn capacity_of(&self, levels: &Rungs) -> Vec<f64> {
        capacities(levels.iter().zip(self.maker.ladders).map(|(level, ladder)| ladder.rungs[*level]))
    }

    /// Whether they carry the traffic. If not, they miss a new cut.
    fn try_sizes(&mut self, levels: &Rungs) -> Result<bool, Cancelled> {
        let capacity = self.capacity_of(levels);
        let maker = &self.maker;
        let explain = |misfit: Misfit| {
            let mut missed = maker.cuts(&misfit, &capacity);
            missed.retain(|cut| !cut.holds(maker.ladders, levels));
            // The rounded ones come first, and have fewer terms.
            missed.truncate(2);
            if missed.is_empty() {
                missed.extend(maker.unproven(&misfit, &capacity));
            }
            missed
        };
        let nothing = vec![0.0; levels.len()];
        loop {
            let (misfits, is_all) = self.cases.check(&capacity, CHECKED_AT_A_TIME, &explain, self.hurry)?;
            let mut holds = true;
            for (case, cuts) in misfits {
                if cuts.is_empty() || cuts.iter().any(|cut| !cut.can_hold(maker.ladders)) {
                    self.cases.list[case].is_hopeless = true;
                    continue;
                }
                holds = false;
                for cut in cuts {
                    if is_new(self.cuts, &cut) {
                        if let Some(tree) = &mut self.tree {
                            tree.add(&cut, &nothing);
                        }
                        self.cuts.push(cut);
                    }
                }
            }
            if is_all || !holds {
                return Ok(holds);
            }
        }
    }
}

fn is_new(cuts: &[MetricCut], cut: &MetricCut) -> bool {
    !cuts.iter().any(|known| known.terms == cut.terms)
}
