//! What is selected and what is pointed at, which all views share.

use crate::analysis::Subject;
use crate::plan::{Adjustment, Edit, LinkId, Pair, Plan, RoutePath, SiteId};
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Selection {
    pub(crate) sites: BTreeSet<SiteId>,
    pub(crate) links: BTreeSet<LinkId>,
    pub(crate) demand: Option<Pair>,
}

impl Selection {
    pub(crate) fn site(site: SiteId) -> Self {
        Self { sites: [site].into(), ..Self::default() }
    }

    pub(crate) fn link(link: LinkId) -> Self {
        Self { links: [link].into(), ..Self::default() }
    }

    pub(crate) fn demand(pair: Pair) -> Self {
        Self { demand: Some(pair), ..Self::default() }
    }

    pub(crate) fn of(subject: Subject) -> Self {
        match subject {
            Subject::Link(link) => Self::link(link),
            Subject::Site(site) => Self::site(site),
            Subject::Demand(pair) => Self::demand(pair),
        }
    }

    /// Adds what is only in `other`, and takes away what is in both.
    pub(crate) fn toggled(&self, other: &Self) -> Self {
        Self { sites: &self.sites ^ &other.sites, links: &self.links ^ &other.links, demand: None }
    }

    /// `None` if no site or link is selected.
    pub(crate) fn deletion(&self) -> Option<Edit> {
        (!self.sites.is_empty() || !self.links.is_empty())
            .then(|| Edit::Remove { sites: self.sites.clone(), links: self.links.clone() })
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn keep_within(&mut self, plan: &Plan) {
        self.sites.retain(|site| plan.sites.contains_key(site));
        self.links.retain(|link| plan.links.contains_key(link));
        self.demand = self.demand.filter(|pair| [pair.from, pair.to].iter().all(|site| plan.sites.contains_key(site)));
    }
}

/// What the pointer is over in one view, for the others to light up.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Highlight {
    #[default]
    Nothing,
    Link(LinkId),
    /// A design's change between these sites.
    Between([SiteId; 2]),
    Demand(Pair),
    Change {
        pair: Pair,
        old: Vec<RoutePath>,
        new: Vec<RoutePath>,
    },
    /// The paths that a demand would take after a failure, or none if it would be cut off.
    Detour {
        pair: Pair,
        usual: Vec<RoutePath>,
        taken: Vec<RoutePath>,
    },
    /// A pair's paths, whether it has traffic or not.
    Paths(Pair, Vec<RoutePath>),
    /// Weights and tunnels, for what they would do to the links.
    Adjustments(Vec<Adjustment>),
}
