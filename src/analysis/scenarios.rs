//! Scenarios side by side.

use super::{Figures, Router, RoutingChoice, Threshold};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{LinkId, Plan, Site, SiteId, SiteNames};
use std::collections::BTreeMap;
use std::sync::Arc;

/// One scenario's results.
#[derive(Clone)]
pub(crate) struct ScenarioFigures {
    pub(crate) figures: Arc<Figures>,
    pub(crate) threshold: Option<Arc<Threshold>>,
}

impl ScenarioFigures {
    pub(crate) fn of(plan: &Plan, choice: RoutingChoice, stop: Stop) -> Result<Self, Cancelled> {
        let performance = Arc::new(Router::default().route_plan(plan, choice, stop)?);
        Ok(Self {
            threshold: Threshold::of(&performance).map(Arc::new),
            figures: Arc::new(Figures::new(plan, performance)),
        })
    }

    /// Puts the open scenario's results among those that are `kept`.
    pub(crate) fn among(&self, plan: &Plan, kept: &[Option<Self>]) -> Vec<Option<Self>> {
        let at = |index| {
            if plan.scenarios.open() == Some(index) { Some(self.clone()) } else { kept.get(index).cloned().flatten() }
        };
        (0..plan.scenarios.list.len()).map(at).collect()
    }

    /// By place in the plan's list. `None` for the open scenario.
    pub(crate) fn kept(plan: &Plan, stop: Stop) -> Result<Vec<Option<Self>>, Cancelled> {
        let of = |plan: &Plan| Self::of(plan, RoutingChoice::in_force(plan), stop);
        plan.scenarios.list.iter().map(|scenario| scenario.plan.as_deref().map(of).transpose()).collect()
    }
}

/// For each site of `plan` that `other` has too, its id there. Ids are not saved, so sites match by name or, if one
/// was renamed, by position.
pub(crate) fn matching_sites(plan: &Plan, other: &Plan) -> BTreeMap<SiteId, SiteId> {
    let (ours, theirs) = (SiteNames::of(plan), SiteNames::of(other));
    let twin = |site: &Site| {
        let is_renamed = |(_, it): &(&SiteId, &Site)| it.position == site.position && !ours.has_exactly(&it.name);
        theirs.get(&site.name).or_else(|| other.sites.iter().find(is_renamed).map(|(id, _)| *id))
    };
    plan.sites.iter().filter_map(|(id, site)| Some((*id, twin(site)?))).collect()
}

/// The same for links, with whether the twin runs the other way. Parallel links match in their order.
pub(crate) fn matching_links(plan: &Plan, other: &Plan) -> BTreeMap<LinkId, (LinkId, bool)> {
    let (sites, key) = (matching_sites(plan, other), |[a, b]: [SiteId; 2]| [a.min(b), a.max(b)]);
    let mut theirs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    other.links.iter().rev().for_each(|(id, link)| theirs.entry(key(link.ends)).or_default().push((*id, link.ends[0])));
    let matched = plan.links.iter().filter_map(|(id, link)| {
        let ends = [*sites.get(&link.ends[0])?, *sites.get(&link.ends[1])?];
        let (twin, start) = theirs.get_mut(&key(ends))?.pop()?;
        Some((*id, (twin, start != ends[0])))
    });
    matched.collect()
}
