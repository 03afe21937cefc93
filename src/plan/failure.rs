//! What can fail, and what the planner asks about the future.

use super::{Edit, EditError, Link, LinkId, Plan, Site, SiteId};
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Link(LinkId),
    Site(SiteId),
    /// All links of a shared-risk group.
    Group(String),
}

/// What a sweep takes down, one at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failing {
    Links,
    Sites,
    Groups,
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
    pub(super) fn check(&self) -> Result<(), EditError> {
        if (1e-4..=100.0).contains(&self.growth) { Ok(()) } else { Err(EditError::Growth) }
    }
}

impl Failure {
    pub(crate) fn name(&self, plan: &Plan) -> String {
        match self {
            Self::Link(id) => plan.name_of_link(*id),
            Self::Site(id) => plan.site_name(*id).into(),
            Self::Group(name) => name.clone(),
        }
    }

    pub(crate) fn takes_down(&self, id: LinkId, link: &Link) -> bool {
        match self {
            Self::Link(failed) => *failed == id,
            Self::Site(site) => link.ends.contains(site),
            Self::Group(name) => link.risk_group.as_ref() == Some(name),
        }
    }

    /// Makes it happen or, with `up`, mends it.
    pub(crate) fn edit(&self, plan: &Plan, up: bool) -> Edit {
        if let Self::Site(id) = self {
            let site = plan.sites.get(id).map(|site| Edit::SetSite(*id, Site { up, ..site.clone() }));
            return Edit::Together(site.into_iter().collect());
        }
        let links = plan.links.iter().filter(|(id, link)| self.takes_down(**id, link));
        Edit::SetLinks(links.map(|(id, link)| (*id, Link { up, ..link.clone() })).collect())
    }
}

impl Plan {
    /// Whether the link and both its sites are up.
    pub(crate) fn in_service(&self, link: &Link) -> bool {
        link.up && link.ends.iter().all(|end| self.sites.get(end).is_some_and(|site| site.up))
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
        }
    }

    pub(crate) fn after(&self, failure: &Failure) -> Self {
        self.edited(failure.edit(self, false)).unwrap_or_else(|_| self.clone())
    }
}
