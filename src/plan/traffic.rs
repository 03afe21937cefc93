//! The traffic matrix.

use super::{Plan, SiteId};
use crate::units::BitRate;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The two ends of a demand, in its direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pair {
    pub(crate) from: SiteId,
    pub(crate) to: SiteId,
}

impl Pair {
    pub(crate) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}

/// One source's demands, sorted by destination, none of them zero.
type Row = Vec<(SiteId, BitRate)>;

/// A sparse matrix. Snapshots share the rows that an edit leaves alone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Traffic(Arc<BTreeMap<SiteId, Arc<Row>>>);

impl PartialEq for Traffic {
    fn eq(&self, other: &Self) -> bool {
        let mut rows = self.0.values().zip(other.0.values());
        self.0.keys().eq(other.0.keys()) && rows.all(|(a, b)| Arc::ptr_eq(a, b) || a == b)
    }
}

impl Traffic {
    /// Adds up the rates of a repeated pair, and leaves out zeros and traffic from a site to itself.
    pub(crate) fn from_demands(demands: impl IntoIterator<Item = (Pair, BitRate)>) -> Self {
        let mut rows: BTreeMap<SiteId, Row> = BTreeMap::new();
        for (pair, rate) in demands.into_iter().filter(|(pair, rate)| rate.0 > 0.0 && pair.from != pair.to) {
            rows.entry(pair.from).or_default().push((pair.to, rate));
        }
        let tidy = |(from, mut row): (SiteId, Row)| {
            row.sort_by_key(|(to, _)| *to);
            row.dedup_by(|later, first| {
                let repeated = later.0 == first.0;
                if repeated {
                    first.1 = first.1 + later.1;
                }
                repeated
            });
            row.shrink_to_fit();
            (from, Arc::new(row))
        };
        Self(Arc::new(rows.into_iter().map(tidy).collect()))
    }

    pub(crate) fn get(&self, pair: Pair) -> BitRate {
        let row = self.row(pair.from);
        row.binary_search_by_key(&pair.to, |(to, _)| *to).map_or(BitRate(0.0), |at| row[at].1)
    }

    pub(crate) fn row(&self, from: SiteId) -> &[(SiteId, BitRate)] {
        self.0.get(&from).map_or(&[], |row| row)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Pair, BitRate)> + '_ {
        self.0.iter().flat_map(|(&from, row)| row.iter().map(move |&(to, rate)| (Pair { from, to }, rate)))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.values().map(|row| row.len()).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn total(&self) -> BitRate {
        self.iter().map(|(_, rate)| rate).sum()
    }

    /// The demands that differ from those of `old`, with their new rates. Rows that the two share cost nothing.
    pub(crate) fn changes_from<'a>(&'a self, old: &'a Self) -> impl Iterator<Item = (Pair, BitRate)> + 'a {
        let sources = self.0.keys().chain(old.0.keys().filter(|from| !self.0.contains_key(from)));
        sources.filter(|from| !std::ptr::eq(self.row(**from), old.row(**from))).flat_map(move |&from| {
            let gone = old.row(from).iter().filter(move |(to, _)| self.get(Pair { from, to: *to }).0 == 0.0);
            let entries = self.row(from).iter().copied().chain(gone.map(|(to, _)| (*to, BitRate(0.0))));
            entries.map(move |(to, rate)| (Pair { from, to }, rate)).filter(|(pair, rate)| old.get(*pair) != *rate)
        })
    }

    pub(crate) fn totals(&self) -> Totals {
        let mut totals = Totals { sites: Vec::new(), all: BitRate(0.0), range: None };
        for (pair, rate) in self.iter() {
            let (from, to) = (pair.from.0 as usize, pair.to.0 as usize);
            totals.sites.resize(totals.sites.len().max(from.max(to) + 1), [0.0; 2]);
            totals.sites[from][0] += rate.0;
            totals.sites[to][1] += rate.0;
            totals.all = totals.all + rate;
            totals.range =
                Some(totals.range.map_or([rate.0; 2], |[least, most]| [least.min(rate.0), most.max(rate.0)]));
        }
        totals
    }

    pub(crate) fn scaled(&self, factor: f64) -> Self {
        Self::from_demands(self.iter().map(|(pair, rate)| (pair, rate * factor)))
    }

    /// Both directions of each pair get their mean, which keeps the total.
    pub(crate) fn symmetric(&self) -> Self {
        Self::from_demands(self.iter().flat_map(|(pair, rate)| [(pair, rate * 0.5), (pair.reversed(), rate * 0.5)]))
    }

    pub(super) fn set(&mut self, pair: Pair, rate: BitRate) {
        let rows = Arc::make_mut(&mut self.0);
        let row = Arc::make_mut(rows.entry(pair.from).or_default());
        match (row.binary_search_by_key(&pair.to, |(to, _)| *to), rate.0 > 0.0) {
            (Ok(at), true) => row[at].1 = rate,
            (Ok(at), false) => _ = row.remove(at),
            (Err(at), true) => row.insert(at, (pair.to, rate)),
            (Err(_), false) => {}
        }
        if row.is_empty() {
            rows.remove(&pair.from);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Totals {
    /// Sent and received, by site id.
    sites: Vec<[f64; 2]>,
    pub(crate) all: BitRate,
    /// The smallest and the largest demand, in bits a second.
    pub(crate) range: Option<[f64; 2]>,
}

impl Totals {
    pub(crate) fn sent(&self, site: SiteId) -> BitRate {
        BitRate(self.sites.get(site.0 as usize).map_or(0.0, |both| both[0]))
    }

    pub(crate) fn received(&self, site: SiteId) -> BitRate {
        BitRate(self.sites.get(site.0 as usize).map_or(0.0, |both| both[1]))
    }
}

/// A way to spread a total over all pairs of sites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    Uniform,
    /// In proportion to the product of the two sites' populations or, unless all have one, of their links' capacities.
    Gravity,
}

impl Pattern {
    pub(crate) fn generate(self, plan: &Plan, total: BitRate) -> Traffic {
        let masses = self.masses(plan);
        let products = || {
            masses.iter().flat_map(|(&from, a)| {
                masses.iter().filter(move |(to, _)| **to != from).map(move |(&to, b)| (Pair { from, to }, a * b))
            })
        };
        let sum: f64 = products().map(|(_, product)| product).sum();
        Traffic::from_demands(products().map(|(pair, product)| (pair, BitRate(total.0 * product / sum))))
    }

    fn masses(self, plan: &Plan) -> BTreeMap<SiteId, f64> {
        let equal = |mass: f64| plan.sites.keys().map(|&id| (id, mass)).collect::<BTreeMap<_, _>>();
        let populations: Option<_> = plan.sites.iter().map(|(&id, site)| Some((id, site.population?))).collect();
        match (self, populations) {
            (Self::Gravity, Some(populations)) => populations,
            (Self::Gravity, None) if !plan.links.is_empty() => {
                let mut masses = equal(0.0);
                for link in plan.links.values() {
                    link.ends.iter().for_each(|end| *masses.entry(*end).or_default() += link.capacity().0);
                }
                masses
            }
            _ => equal(1.0),
        }
    }
}
