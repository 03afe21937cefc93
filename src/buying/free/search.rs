//! Takes turns between finding sizes that keep to the cuts, and checking them, which gives more cuts.

use super::branching::BranchTree;
use super::covering::Covering;
use super::cuts::{CutMaker, MetricCut, Rungs};
use super::occasions::{LoadCases, Misfit, TimedPlan};
use crate::analysis::Severance;
use crate::buying::PurchaseError;
use crate::buying::loads::WorstLoads;
use crate::buying::market::{Market, Outlay};
use crate::buying::new_links::PossibleLink;
use crate::buying::tuned::{at_time, binding_times};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Catalogue, Ladder, Plan, Rung};
use crate::routing::Node;
use crate::units::Money;
use std::time::Instant;

/// So many occasions are solved at a time. Once some have failed, their cuts change the sizes anyway.
const CHECKED_AT_A_TIME: usize = 12;
/// The share of the time that the relaxation may take before whole lines are tried, and that for the final figures.
const ROOT_SHARE: f64 = 0.2;
const POLISHING_SHARE: f64 = 0.05;
/// The first turn of each search on the cuts. After a turn that finds nothing, the next is twice as long.
const FIRST_STEPS: usize = 300;
const FIRST_NODES: usize = 200;
const MOST_STEPS: usize = 5000;
/// The inverse of a basis has the square of the columns.
const MOST_COLUMNS: usize = 2500;
/// How often intervals of a series may join.
const MOST_ROUNDS: u32 = 3;

pub(super) struct FreeSearch<'a> {
    market: &'a Market,
    /// The market's plan in the month that is searched for.
    plan: Plan,
    /// The same today, if some traffic shrinks.
    today: Option<Plan>,
    ladders: Vec<Ladder>,
    cases: LoadCases<'a>,
    cuts: Vec<MetricCut>,
    bound: f64,
    seed: u64,
    deadline: Instant,
    stop: Stop<'a>,
}

/// The cheapest loads so far.
struct Incumbent {
    loads: WorstLoads,
    outlay: Outlay,
}

/// One search on a fixed set of occasions and columns.
struct Benders<'s, 'a> {
    market: &'a Market,
    maker: CutMaker<'s>,
    cases: &'s mut LoadCases<'a>,
    cuts: &'s mut Vec<MetricCut>,
    tree: Option<BranchTree<'s>>,
    hurry: Stop<'s>,
}

impl Incumbent {
    fn of(market: &Market, loads: WorstLoads) -> Self {
        Self { outlay: market.outlay(&loads), loads }
    }

    fn offer(&mut self, market: &Market, loads: WorstLoads) {
        let other = Self::of(market, loads);
        if !self.outlay.is_under(other.outlay) {
            *self = other;
        }
    }
}

fn capacities(rungs: impl Iterator<Item = Rung>) -> Vec<f64> {
    rungs.flat_map(|rung| rung.usable).collect()
}

impl<'a> FreeSearch<'a> {
    pub(super) fn new(
        market: &'a Market,
        month: u32,
        seed: u64,
        deadline: Instant,
        stop: Stop<'a>,
    ) -> Result<Self, Cancelled> {
        let plan = market.plan.grown(month);
        let today = (month > 0 && plan.slowest_growth() < 0.0).then(|| market.plan.clone());
        let mut cases = LoadCases::new(market);
        for plan in [&plan].into_iter().chain(&today) {
            cases.add(TimedPlan { plan: plan.clone(), time: None }, stop)?;
        }
        Ok(Self {
            market,
            plan,
            today,
            ladders: market.ladders(month),
            cases,
            cuts: Vec::new(),
            bound: 0.0,
            seed,
            deadline,
            stop,
        })
    }

    pub(super) fn bound(&self) -> Money {
        Money(self.bound)
    }

    /// Under the market's routing by weights.
    fn own_loads(&self) -> Result<WorstLoads, PurchaseError> {
        let mut loads = WorstLoads::of(&self.plan, &self.market.failures, self.stop)?;
        if let Some(today) = &self.today {
            loads.raise_to(&WorstLoads::of(today, &self.market.failures, self.stop)?);
        }
        Ok(loads)
    }

    /// Tells whether any joined.
    fn add_binding_intervals(&mut self, loads: &WorstLoads) -> Result<bool, Cancelled> {
        let joining = binding_times(self.market, loads, &self.cases.times());
        for (time, plan) in joining.iter().filter_map(|time| Some((*time, at_time(&self.plan, *time)?))) {
            self.cases.add(TimedPlan { plan, time: Some(time) }, self.stop)?;
        }
        Ok(!joining.is_empty())
    }

    /// The loads of the cheapest routing that is found. They cost no more than the `known` ones.
    pub(super) fn cheapest(&mut self, known: Option<WorstLoads>) -> Result<WorstLoads, PurchaseError> {
        let market = self.market;
        let mut best = Incumbent::of(market, known.map_or_else(|| self.own_loads(), Ok)?);
        let mut last = best.loads.clone();
        let rounds = if self.plan.series().is_some() { MOST_ROUNDS } else { 1 };
        for rounds_left in (1..=rounds).rev() {
            if !self.add_binding_intervals(&last)? && rounds_left < rounds {
                break;
            }
            let time = self.deadline.saturating_duration_since(Instant::now()) / rounds_left;
            let end = Instant::now() + time;
            let found = self.search(end - time.mul_f64(POLISHING_SHARE))?;
            let capacity = capacities(market.sizes_for(&found.loads).iter().map(Rung::from));
            let stop = self.stop;
            // If the time runs out, the flows are those of the search.
            let is_polished = self.cases.polish(&capacity, &|| stop() || Instant::now() > end).is_ok();
            let mut polished = Incumbent::of(market, found.loads);
            if is_polished {
                polished.offer(market, self.cases.worst_loads());
            }
            last = polished.loads;
            let on_binding = market.outlay(&last);
            for plan in [&self.plan].into_iter().chain(&self.today) {
                last.raise_to(&self.cases.in_all_intervals(plan, &capacity, stop)?);
            }
            best.offer(market, last.clone());
            if !on_binding.is_under(market.outlay(&last)) {
                break;
            }
        }
        check(self.stop)?;
        Ok(best.loads)
    }

    /// Works only on the bound. Intervals that are left out can only lower it.
    pub(super) fn prove(&mut self, possible: &[PossibleLink]) -> Result<(), PurchaseError> {
        if self.plan.series().is_some() {
            self.add_binding_intervals(&self.own_loads()?)?;
        }
        if possible.is_empty() {
            return Ok(self.search(self.deadline).map(drop)?);
        }
        if self.ladders.len() + possible.len() > MOST_COLUMNS {
            return Ok(());
        }
        let most = self
            .ladders
            .iter()
            .map(|ladder| ladder.rungs[ladder.top()].usable[0])
            .fold(self.plan.traffic.total().0 * self.plan.load / self.market.limits[0], f64::max);
        let from_nothing = |each: &PossibleLink| {
            let built = Catalogue::of_new(&self.plan, &each.link).ladder(most);
            let none = Rung { usable: [0.0; 2], price: 0.0 };
            Ladder::new([none].into_iter().chain(built.rungs).collect(), built.is_complete)
        };
        let ladders: Vec<Ladder> = self.ladders.iter().cloned().chain(possible.iter().map(from_nothing)).collect();
        let ends: Vec<[Node; 2]> = possible.iter().map(|each| each.ends).collect();
        let links = self.ladders.len();
        for severance in Severance::all(&self.plan, &self.market.failures) {
            // Traffic that no new link can serve asks for none.
            for (site, _) in
                severance.parted.iter().filter(|demand| ends.iter().any(|ends| severance.mends(*ends, **demand)))
            {
                let leaves = |place: &usize| {
                    ends[*place].iter().filter(|end| severance.graph.connects(*site, **end)).count() == 1
                };
                self.cuts.push(CutMaker::any_of((0..ends.len()).filter(leaves).map(|place| links + place)));
            }
        }
        self.cuts.retain(|cut| cut.terms.iter().all(|term| ladders[term.column].top() > 0) && cut.can_hold(&ladders));
        let (stop, deadline) = (self.stop, self.deadline);
        let hurry = || stop() || Instant::now() > deadline;
        let maker = CutMaker { ladders: &ladders, possible: &ends };
        let mut benders = Benders::new(self.market, maker, &mut self.cases, &mut self.cuts, &hurry);
        _ = benders.cut_root(&hurry);
        if let Some(tree) = &mut benders.tree {
            if ladders.iter().all(|ladder| ladder.is_complete) {
                tree.advance(benders.cuts, f64::INFINITY, usize::MAX, &hurry);
            }
            self.bound = Some(tree.bound()).filter(|bound| bound.is_finite()).unwrap_or(0.0);
        }
        Ok(check(stop)?)
    }

    /// On the occasions that there are now. Their flows are afterwards those of the answer, if the time allowed.
    fn search(&mut self, deadline: Instant) -> Result<Incumbent, Cancelled> {
        let stop = self.stop;
        let root_deadline = Instant::now() + deadline.saturating_duration_since(Instant::now()).mul_f64(ROOT_SHARE);
        let hurry = || stop() || Instant::now() > deadline;
        let mut best = Incumbent::of(self.market, self.cases.worst_loads());
        let maker = CutMaker { ladders: &self.ladders, possible: &[] };
        let mut benders = Benders::new(self.market, maker, &mut self.cases, &mut self.cuts, &hurry);
        // Running out of time is no failure.
        _ = benders.cut_root(&|| Instant::now() > root_deadline).and_then(|()| benders.improve(&mut best, self.seed));
        let proven = benders.tree.as_mut().map_or(0.0, BranchTree::last_bound);
        self.bound = self.bound.max(proven.min(best.outlay.price));
        check(stop)?;
        Ok(best)
    }
}

impl<'s, 'a> Benders<'s, 'a> {
    fn new(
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
    fn cut_root(&mut self, is_late: Stop) -> Result<(), Cancelled> {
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
    fn improve(&mut self, best: &mut Incumbent, seed: u64) -> Result<(), Cancelled> {
        let ladders = self.maker.ladders;
        let may_branch = ladders.iter().all(|ladder| ladder.is_complete);
        let mut covering = Covering::new(ladders, seed);
        let mut cutoff = if best.outlay.excess > 0.0 { f64::INFINITY } else { best.outlay.price };
        let (mut steps, mut nodes) = (FIRST_STEPS, FIRST_NODES);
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
                        self.tree.iter_mut().for_each(|tree| _ = tree.add(&cut, &nothing));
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
