//! Routes that the user accepted or pinned.

use super::{Drain, EditError, LinkId, Pair, Plan, SiteId};

/// Shares that were typed with a few digits need not add up exactly.
const SHARES_TOLERANCE: f64 = 1e-3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Route {
    /// Empty once an edit has deleted part of the route. It stays in the plan so that a warning can say so.
    pub(crate) paths: Vec<RoutePath>,
    /// A pinned route binds the optimizer; an accepted one may be improved on.
    pub(crate) pinned: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RoutePath {
    /// From source to destination.
    pub(crate) links: Vec<LinkId>,
    pub(crate) share: f64,
}

impl Route {
    /// Gives one path `share`, and the others what is left in their old proportions. A path left with nothing goes.
    pub(crate) fn with_share(mut self, path: usize, share: f64) -> Self {
        let others = self.paths.iter().enumerate().filter(|(index, _)| *index != path);
        let others: f64 = others.map(|(_, other)| other.share).sum();
        for (index, each) in self.paths.iter_mut().enumerate() {
            each.share = if index == path { share } else { each.share / others * (1.0 - share) };
        }
        self.paths.retain(|path| path.share != 0.0);
        self
    }

    pub(super) fn check(&self, plan: &Plan, pair: Pair) -> Result<(), EditError> {
        for path in &self.paths {
            let mut sites = plan.sites_along(pair.from, &path.links).ok_or(EditError::BrokenPath)?;
            if sites.last() != Some(&pair.to) {
                return Err(EditError::PathEndsElsewhere { destination: plan.site_name(pair.to).to_owned() });
            }
            sites.sort_unstable();
            if let Some(twice) = sites.windows(2).find(|two| two[0] == two[1]) {
                return Err(EditError::PathLoops { site: plan.site_name(twice[0]).to_owned() });
            }
            if !(path.share > 0.0 && path.share <= 1.0 + 1e-9) {
                return Err(EditError::PathShare);
            }
        }
        let total: f64 = self.paths.iter().map(|path| path.share).sum();
        if !self.paths.is_empty() && (total - 1.0).abs() > SHARES_TOLERANCE {
            return Err(EditError::RouteShares { total });
        }
        Ok(())
    }
}

impl Plan {
    /// The sites that `links` lead through, `from` included. `None` if they do not form a path.
    pub(crate) fn sites_along(&self, from: SiteId, links: &[LinkId]) -> Option<Vec<SiteId>> {
        let mut sites = vec![from];
        for link in links {
            sites.push(self.links.get(link)?.other_end(*sites.last()?)?);
        }
        Some(sites)
    }

    /// Whether the route can carry traffic: nothing of it is deleted or down, and it crosses no overloaded router.
    pub(crate) fn is_usable(&self, route: &Route) -> bool {
        let is_up = |id: &LinkId| self.links.get(id).is_some_and(|link| self.in_service(link));
        let is_open = |path: &RoutePath| path.links.iter().all(is_up) && !self.crosses_overloaded(&path.links);
        !route.paths.is_empty() && route.paths.iter().all(is_open)
    }

    /// A path visits no site twice, so a site that two links in a row share is one that it crosses.
    fn crosses_overloaded(&self, links: &[LinkId]) -> bool {
        let is_overloaded = |end: &SiteId| self.sites.get(end).is_some_and(|site| site.drain == Some(Drain::Overload));
        links.windows(2).any(|two| match (self.links.get(&two[0]), self.links.get(&two[1])) {
            (Some(first), Some(second)) => first.ends.iter().any(|end| second.ends.contains(end) && is_overloaded(end)),
            _ => false,
        })
    }
}
