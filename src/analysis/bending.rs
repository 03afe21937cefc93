//! Pulls a path through a site that it does not pass, as a rubber band would go: the rest of it stays where it is.

use super::Performance;
use crate::plan::{LinkId, Pair, Plan, SiteId};
use std::ops::Range;

impl Performance {
    /// The path `links` of `pair`, with those in `grabbed` replaced by the quickest way through `site`. `None` if none
    /// is found that passes no site twice.
    pub(crate) fn bent_path(
        &self,
        plan: &Plan,
        (pair, links): (Pair, &[LinkId]),
        grabbed: Range<usize>,
        site: SiteId,
    ) -> Option<Vec<LinkId>> {
        let sites = plan.sites_along(pair.from, links)?;
        if sites.contains(&site) {
            return Some(links.to_vec());
        }
        // Each half may run back along the part that it keeps, which is then cut short there.
        let head = |kept: usize, avoided: &[SiteId]| {
            let onward = self.quickest_way(Pair { from: sites[kept], to: site }, avoided)?;
            without_loops(plan, pair.from, [&links[..kept], &onward].concat())
        };
        let tail = |kept: usize, avoided: &[SiteId]| {
            let back = self.quickest_way(Pair { from: site, to: sites[kept] }, avoided)?;
            without_loops(plan, site, [&back, &links[kept..]].concat())
        };
        // The half that is found first may stand in the way of the other.
        let head_first = |Range { start, end }| {
            let head = head(start, &sites[end..])?;
            let tail = tail(end, &plan.sites_along(pair.from, &head)?)?;
            Some([head, tail].concat())
        };
        let tail_first = |Range { start, end }| {
            let tail = tail(end, &sites[..=start])?;
            let head = head(start, &plan.sites_along(site, &tail)?[1..])?;
            Some([head, tail].concat())
        };
        [grabbed, 0..links.len()].into_iter().find_map(|part| head_first(part.clone()).or_else(|| tail_first(part)))
    }
}

fn without_loops(plan: &Plan, from: SiteId, walk: Vec<LinkId>) -> Option<Vec<LinkId>> {
    let reached = plan.sites_along(from, &walk)?;
    let mut sites = vec![from];
    let mut links = Vec::new();
    for (link, site) in walk.into_iter().zip(&reached[1..]) {
        match sites.iter().position(|passed| passed == site) {
            Some(first_visit) => {
                sites.truncate(first_visit + 1);
                links.truncate(first_visit);
            }
            None => {
                sites.push(*site);
                links.push(link);
            }
        }
    }
    Some(links)
}

#[cfg(test)]
mod tests {
    use crate::analysis::{Router, RoutingChoice};
    use crate::plan::{Edit, Route, RoutePath};

    /// ARPA stays connected without any one site, so a path through any third site exists between any two.
    #[test]
    fn any_link_of_any_route_can_be_pulled_through_nearly_any_site() {
        let plan = crate::testing::plan(include_str!("../../saved_networks/arpa.ron"));
        let performance = Router::default().route_to_the_end(&plan, RoutingChoice::in_force(&plan));
        let (mut tried, mut found) = (0, 0);
        for (pair, _) in plan.traffic.iter().step_by(3) {
            let links = performance.paths_in_plan(pair).remove(0).links;
            for (place, site) in (0..links.len()).flat_map(|place| plan.sites.keys().map(move |site| (place, *site))) {
                tried += 1;
                let Some(bent) = performance.bent_path(&plan, (pair, &links), place..place + 1, site) else { continue };
                found += 1;
                assert!(plan.sites_along(pair.from, &bent).unwrap().contains(&site));
                let route = Route { paths: vec![RoutePath { links: bent, share: 1.0 }], pinned: true };
                plan.edited(Edit::SetRoutes(vec![(pair, Some(route))])).unwrap();
            }
        }
        assert!(found * 100 >= tried * 95, "{found} of {tried}");
    }
}
