//! What can fail, and what the planner asks about the future.

use super::{Edit, EditError, Link, LinkId, Pair, Plan, SiteId, Traffic};
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Link(LinkId),
    Site(SiteId),
    /// All links of a shared-risk group.
    Group(String),
    /// All sites of a place.
    Place {
        name: String,
        sites: Vec<SiteId>,
    },
    /// What maintenance takes out together.
    Work {
        links: BTreeSet<LinkId>,
        sites: Vec<SiteId>,
    },
}

/// What a sweep takes down, one at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failing {
    Links,
    Sites,
    Groups,
    /// A site that is in no place fails alone.
    Places,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Outlook {
    pub(crate) failing: Failing,
    /// After a failure, traffic is routed optimally and not by the plan's routing.
    pub(crate) reoptimize: bool,
    /// The share by which all traffic grows in a year.
    pub(crate) growth: f64,
}

impl Default for Outlook {
    fn default() -> Self {
        Self { failing: Failing::Links, reoptimize: false, growth: 0.25 }
    }
}

impl Outlook {
    pub(crate) const LEAST_GROWTH: f64 = 1e-4;

    pub(super) fn check(&self) -> Result<(), EditError> {
        if (Self::LEAST_GROWTH..=100.0).contains(&self.growth) { Ok(()) } else { Err(EditError::Growth) }
    }
}

impl Failure {
    pub(crate) fn name(&self, plan: &Plan) -> String {
        match self {
            Self::Link(id) => plan.name_of_link(*id),
            Self::Site(id) => plan.site_name(*id).into(),
            Self::Group(name) | Self::Place { name, .. } => name.clone(),
            Self::Work { links, sites } => {
                let names = sites.iter().map(|site| plan.site_name(*site).to_owned());
                names.chain(links.iter().map(|link| plan.name_of_link(*link))).collect::<Vec<_>>().join(", ")
            }
        }
    }

    /// The sites that are down in it.
    pub(crate) fn sites(&self) -> &[SiteId] {
        match self {
            Self::Site(site) => std::slice::from_ref(site),
            Self::Place { sites, .. } | Self::Work { sites, .. } => sites,
            Self::Link(_) | Self::Group(_) => &[],
        }
    }

    pub(crate) fn takes_down(&self, id: LinkId, link: &Link) -> bool {
        self.names_link(id, link) || link.ends.iter().any(|end| self.sites().contains(end))
    }

    /// Whether the link itself fails, and not only a site at its end.
    fn names_link(&self, id: LinkId, link: &Link) -> bool {
        match self {
            Self::Link(failed) => *failed == id,
            Self::Group(name) => link.risk_group.as_ref() == Some(name),
            Self::Work { links, .. } => links.contains(&id),
            Self::Site(_) | Self::Place { .. } => false,
        }
    }

    /// Makes it happen or, with `up`, mends it.
    pub(crate) fn edit(&self, plan: &Plan, up: bool) -> Edit {
        let links = plan.links.iter().filter(|(id, link)| self.names_link(**id, link));
        let of_links = Edit::SetLinks(links.map(|(id, link)| (*id, Link { up, ..link.clone() })).collect());
        if self.sites().is_empty() {
            return of_links;
        }
        Edit::Together(vec![plan.site_edits(self.sites().iter().copied(), |site| site.up = up), of_links])
    }
}

impl Plan {
    /// Whether the link and both its sites are up.
    pub(crate) fn in_service(&self, link: &Link) -> bool {
        link.up && link.ends.iter().all(|end| self.sites.get(end).is_some_and(|site| site.up))
    }

    /// The share by which a demand grows in a year: the greater of those that its sites have, or else the plan's.
    pub(crate) fn growth_of(&self, pair: Pair) -> f64 {
        let own = [pair.from, pair.to].into_iter().filter_map(|site| self.sites.get(&site)?.growth);
        own.reduce(f64::max).unwrap_or(self.outlook.growth)
    }

    pub(crate) fn grows_alike(&self) -> bool {
        self.sites.values().all(|site| site.growth.is_none())
    }

    pub(crate) fn after_months(&self, months: f64) -> Self {
        let grown =
            self.traffic.iter().map(|(pair, rate)| (pair, rate * (1.0 + self.growth_of(pair)).powf(months / 12.0)));
        Self { traffic: Traffic::from_demands(grown), ..self.clone() }
    }

    /// Each of a kind that is still in service.
    pub(crate) fn failures(&self, failing: Failing) -> Vec<Failure> {
        let links = self.links.iter().filter(|(_, link)| self.in_service(link));
        match failing {
            Failing::Links => links.map(|(id, _)| Failure::Link(*id)).collect(),
            Failing::Sites => self.sites.iter().filter(|(_, site)| site.up).map(|(id, _)| Failure::Site(*id)).collect(),
            Failing::Groups => {
                let groups: BTreeSet<&String> = links.filter_map(|(_, link)| link.risk_group.as_ref()).collect();
                groups.into_iter().cloned().map(Failure::Group).collect()
            }
            Failing::Places => {
                let places = self.places().into_iter().map(|(name, sites)| Failure::Place { name: name.into(), sites });
                let alone =
                    self.sites.iter().filter(|(_, site)| site.place.is_none()).map(|(id, _)| Failure::Site(*id));
                let is_up = |id: &SiteId| self.sites.get(id).is_some_and(|site| site.up);
                places.chain(alone).filter(|failure| failure.sites().iter().any(is_up)).collect()
            }
        }
    }

    /// The places in the plan's list of the links that are in service, and that it takes down.
    pub(crate) fn links_lost_to(&self, failure: &Failure) -> Vec<usize> {
        let links = self.links.iter().enumerate();
        let lost = links.filter(|(_, (id, link))| failure.takes_down(**id, link) && self.in_service(link));
        lost.map(|(index, _)| index).collect()
    }

    pub(crate) fn after(&self, failure: &Failure) -> Self {
        self.edited(failure.edit(self, false)).unwrap_or_else(|_| self.clone())
    }
}
