//! Which sites and links of two plans are the same.

use crate::plan::{LinkId, Plan, Site, SiteId, SiteNames};
use std::collections::BTreeMap;

/// For each site of `plan` that `other` has too, its id there. Ids are not saved, so sites match by name or, if one
/// was renamed, by position.
pub(crate) fn matching_sites(plan: &Plan, other: &Plan) -> BTreeMap<SiteId, SiteId> {
    let our_names = SiteNames::of(plan);
    let their_names = SiteNames::of(other);
    let renamed = |site: &Site| {
        let is_twin = |theirs: &Site| theirs.position == site.position && !our_names.has_exactly(&theirs.name);
        other.sites.iter().find(|(_, theirs)| is_twin(theirs)).map(|(id, _)| *id)
    };
    let twin = |site: &Site| their_names.get(&site.name).or_else(|| renamed(site));
    plan.sites.iter().filter_map(|(id, site)| Some((*id, twin(site)?))).collect()
}

/// The same for links, with whether the twin runs the other way. Parallel links match in their order.
pub(crate) fn matching_links(plan: &Plan, other: &Plan) -> BTreeMap<LinkId, (LinkId, bool)> {
    let sites = matching_sites(plan, other);
    let unordered = |[a, b]: [SiteId; 2]| [a.min(b), a.max(b)];
    // Backwards, so that popping gives them in order.
    let mut unmatched: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, link) in other.links.iter().rev() {
        unmatched.entry(unordered(link.ends)).or_default().push((*id, link));
    }
    let mut matches = BTreeMap::new();
    for (id, link) in plan.links.iter() {
        if let [Some(&from), Some(&to)] = link.ends.map(|end| sites.get(&end))
            && let Some((twin_id, twin)) = unmatched.get_mut(&unordered([from, to])).and_then(Vec::pop)
        {
            let is_reversed = twin.ends[0] != from;
            matches.insert(*id, (twin_id, is_reversed));
        }
    }
    matches
}
