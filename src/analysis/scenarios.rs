//! Scenarios side by side.

use super::{Choice, Figures, Router, Threshold};
use crate::plan::{LinkId, Plan};
use crate::routing::{Cancelled, Network, Stop};
use std::collections::BTreeMap;
use std::sync::Arc;

/// One scenario's results.
#[derive(Clone)]
pub(crate) struct Compared {
    pub(crate) figures: Arc<Figures>,
    pub(crate) threshold: Option<Arc<Threshold>>,
}

impl Compared {
    pub(crate) fn of(plan: &Plan, choice: Choice, stop: Stop) -> Result<Self, Cancelled> {
        let performance = Arc::new(Router::default().route(plan, &Arc::new(Network::of(plan)), choice, stop)?);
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
        let of = |plan: &Plan| Self::of(plan, Choice::in_force(plan), stop);
        plan.scenarios.list.iter().map(|scenario| scenario.plan.as_deref().map(of).transpose()).collect()
    }
}

/// For each link of `plan` that `other` has too, its id there and whether it runs the other way.
///
/// Links match by the names of their ends, because ids are not saved. Parallel links match in their order.
pub(crate) fn matching_links(plan: &Plan, other: &Plan) -> BTreeMap<LinkId, (LinkId, bool)> {
    fn key(plan: &Plan, ends: [crate::plan::SiteId; 2]) -> ([&str; 2], bool) {
        let [a, b] = ends.map(|end| plan.site_name(end));
        ([a.min(b), a.max(b)], a > b)
    }
    let mut theirs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, link) in other.links.iter().rev() {
        let (names, is_swapped) = key(other, link.ends);
        theirs.entry(names).or_default().push((*id, is_swapped));
    }
    let matched = plan.links.iter().filter_map(|(id, link)| {
        let (names, is_swapped) = key(plan, link.ends);
        let (twin, twin_is_swapped) = theirs.get_mut(&names)?.pop()?;
        Some((*id, (twin, is_swapped != twin_is_swapped)))
    });
    matched.collect()
}
