//! The traffic matrix.

use super::SiteId;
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
            row.dedup_by(|(later_to, later_rate), (to, rate)| {
                let is_repeat = later_to == to;
                if is_repeat {
                    *rate = *rate + *later_rate;
                }
                is_repeat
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
        let unshared = sources.copied().filter(|from| !std::ptr::eq(self.row(*from), old.row(*from)));
        unshared.flat_map(move |from| {
            let present = self.row(from).iter().map(move |&(to, rate)| (Pair { from, to }, rate));
            let changed = present.filter(|(pair, rate)| old.get(*pair) != *rate);
            let earlier = old.row(from).iter().map(move |&(to, _)| Pair { from, to });
            let removed = earlier.filter(|pair| self.get(*pair).0 == 0.0).map(|pair| (pair, BitRate(0.0)));
            changed.chain(removed)
        })
    }

    pub(crate) fn totals(&self) -> Totals {
        let mut totals = Totals { sites: Vec::new(), all: BitRate(0.0), range: None };
        for (pair, rate) in self.iter() {
            let from = pair.from.0 as usize;
            let to = pair.to.0 as usize;
            totals.sites.resize(totals.sites.len().max(from.max(to) + 1), SiteTotals::default());
            totals.sites[from].sent += rate.0;
            totals.sites[to].received += rate.0;
            totals.all = totals.all + rate;
            let [least, most] = totals.range.unwrap_or([rate.0; 2]);
            totals.range = Some([least.min(rate.0), most.max(rate.0)]);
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
            (Ok(at), false) => {
                row.remove(at);
            }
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
    /// By site id.
    sites: Vec<SiteTotals>,
    pub(crate) all: BitRate,
    /// The smallest and the largest demand, in bits a second.
    pub(crate) range: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, Default)]
struct SiteTotals {
    sent: f64,
    received: f64,
}

impl Totals {
    pub(crate) fn sent(&self, site: SiteId) -> BitRate {
        BitRate(self.sites.get(site.0 as usize).map_or(0.0, |totals| totals.sent))
    }

    pub(crate) fn received(&self, site: SiteId) -> BitRate {
        BitRate(self.sites.get(site.0 as usize).map_or(0.0, |totals| totals.received))
    }
}
