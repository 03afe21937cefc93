//! Finds the counters that break the conservation of traffic, and measures the noise of the others.
//!
//! What comes into a site goes out again. Sites that a missing counter joins are balanced together, and those with a
//! missing total not at all. A wrong counter puts its two ends out of balance by opposite amounts, so joining them mends
//! both. That is the nodal test of data reconciliation. It needs no matrix, and so no estimate.

use super::entropy::mean_of;
use super::system::CounterSystem;
use crate::plan::SiteId;
use petgraph::unionfind::UnionFind;
use std::collections::HashMap;

/// The median of the size of a standard normal number.
const MEDIAN_SIZE: f64 = 0.6745;
/// Counters are never read at one instant, and routers add traffic of their own.
const LEAST_NOISE: f64 = 0.005;
/// A larger imbalance at most sites means wrong counters, not noise.
const MOST_NOISE: f64 = 0.05;
/// In standard deviations. Chance gives it to fewer than one balance in 100,000.
const SIGNIFICANT: f64 = 4.5;
/// Counters whose removal mends within this many variances of the best cannot be told from it.
const AS_GOOD: f64 = 9.0;

/// A counter as a flow between two groups of sites.
struct CountedFlow {
    row: usize,
    /// Nodes. The one after the last is the outside.
    ends: [usize; 2],
    rate: f64,
}

/// Of a group of sites.
#[derive(Clone, Copy, Default)]
struct Imbalance {
    /// What comes in, less what goes out.
    excess: f64,
    /// Its variance, if each counter has a relative error of 1.
    variance: f64,
}

pub(super) struct Balances {
    flows: Vec<CountedFlow>,
    groups: UnionFind<usize>,
    outside: usize,
    /// Keeps a site that is all but idle from counting as badly out of balance.
    least_variance: f64,
}

/// The relative error of a counter.
#[derive(Clone, Copy)]
pub(super) struct Noise {
    /// Zero for counters that are exact, or cannot be checked.
    pub(super) typical: f64,
    /// The most that it may be, as far as the imbalances tell.
    at_most: f64,
    /// A larger error is no noise.
    pub(super) limit: f64,
}

impl Noise {
    /// From the relative imbalances of any number of intervals.
    pub(super) fn of(mut imbalances: Vec<f64>) -> Self {
        imbalances.sort_by(f64::total_cmp);
        let median = imbalances.get(imbalances.len().saturating_sub(1) / 2).copied().unwrap_or(0.0);
        let typical = (median / MEDIAN_SIZE).min(MOST_NOISE);
        // The median of a few is itself in doubt.
        let doubt = 1.0 + 6.0 / imbalances.len().max(6) as f64;
        let at_most = (doubt * typical).min(MOST_NOISE);
        Self { typical, at_most, limit: SIGNIFICANT * at_most.max(LEAST_NOISE) }
    }
}

impl Balances {
    /// `readings` are by row.
    pub(super) fn of(system: &CounterSystem, readings: &[Option<f64>]) -> Self {
        let outside = system.network.graph.node_count();
        let node = |site: Option<SiteId>| {
            site.and_then(|site| system.network.node(site)).map_or(outside, |node| node.0 as usize)
        };
        let least_variance = (0.01 * mean_of(readings)).powi(2).max(f64::MIN_POSITIVE);
        let mut balances = Self { flows: Vec::new(), groups: UnionFind::new(outside + 1), outside, least_variance };
        // Acknowledgements go against the data, so a link's two loads differ by that much less than its data do.
        let data_per_load = Some((1.0 - system.ack_ratio).recip()).filter(|factor| (1.0..10.0).contains(factor));
        for (row, (place, reading)) in system.places.iter().zip(readings).enumerate() {
            let ends = place.ends().map(node);
            let is_link = row < system.link_rows();
            match if is_link { reading.zip(data_per_load).map(|(load, factor)| load * factor) } else { *reading } {
                Some(rate) => balances.flows.push(CountedFlow { row, ends, rate }),
                None if !is_link && !system.has_traffic[ends[0].min(ends[1])] => {}
                None => _ = balances.groups.union(ends[0], ends[1]),
            }
        }
        balances
    }

    /// Those between two groups, with the groups.
    fn crossing(&self) -> impl Iterator<Item = (&CountedFlow, [usize; 2])> {
        let with_groups = self.flows.iter().map(|flow| (flow, flow.ends.map(|end| self.groups.find(end))));
        with_groups.filter(|(_, [from, to])| from != to)
    }

    /// By group. That of the outside has none.
    fn imbalances(&self) -> Vec<Imbalance> {
        let mut all = vec![Imbalance::default(); self.outside + 1];
        for (flow, [from, to]) in self.crossing() {
            all[from].excess -= flow.rate;
            all[to].excess += flow.rate;
            for group in [from, to] {
                all[group].variance += flow.rate * flow.rate;
            }
        }
        all[self.groups.find(self.outside)] = Imbalance::default();
        all
    }

    /// The square of the relative error that would explain it.
    fn score(&self, imbalance: Imbalance) -> f64 {
        imbalance.excess.powi(2) / (imbalance.variance.max(0.0) + self.least_variance)
    }

    /// For each group that can be balanced.
    pub(super) fn relative_imbalances(&self) -> Vec<f64> {
        self.imbalances().into_iter().filter(|each| each.variance > 0.0).map(|each| self.score(each).sqrt()).collect()
    }

    /// Sets of rows, each of which has a wrong counter. The two directions of a link are always in one set, since too
    /// much one way looks like too little the other way.
    pub(super) fn faults(mut self, noise: Noise) -> Vec<Vec<usize>> {
        let mut faults = Vec::new();
        while let Some((rows, [from, to])) = self.worst_fault(noise) {
            faults.push(rows);
            self.groups.union(from, to);
        }
        faults
    }

    /// With the groups whose joining mends it best.
    fn worst_fault(&self, noise: Noise) -> Option<(Vec<usize>, [usize; 2])> {
        let imbalances = self.imbalances();
        let outside = self.groups.find(self.outside);
        let is_off = |group: &usize| self.score(imbalances[*group]) > noise.limit.powi(2);
        let candidates: Vec<_> = self.crossing().filter(|(_, groups)| groups.iter().any(is_off)).collect();
        let mut shared: HashMap<[usize; 2], f64> = HashMap::new();
        for (flow, [from, to]) in &candidates {
            *shared.entry([*from.min(to), *from.max(to)]).or_default() += flow.rate * flow.rate;
        }
        let mended = |[from, to]: [usize; 2]| {
            let [a, b] = [imbalances[from], imbalances[to]];
            let variance = a.variance + b.variance - 2.0 * shared[&[from.min(to), from.max(to)]];
            let left = if from == outside || to == outside {
                0.0
            } else {
                self.score(Imbalance { excess: a.excess + b.excess, variance })
            };
            self.score(a) + self.score(b) - left
        };
        let best = candidates.iter().map(|(_, groups)| *groups).max_by(|a, b| mended(*a).total_cmp(&mended(*b)))?;
        let least = mended(best) * (1.0 - 1e-9) - AS_GOOD * noise.at_most.powi(2);
        let is_alike = |groups: &[usize; 2]| {
            mended(*groups) >= least && groups.iter().any(|group| best.contains(group) && is_off(group))
        };
        Some((candidates.iter().filter(|(_, groups)| is_alike(groups)).map(|(flow, _)| flow.row).collect(), best))
    }
}
