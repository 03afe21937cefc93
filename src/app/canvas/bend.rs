//! A route that is being dragged onto another site.

use super::shapes::Target;
use crate::app::parts::adjustments;
use crate::app::state::{Action, Scene};
use crate::plan::{Adjustment, Edit, Pair, Plan, Route, RoutePath, SiteId};
use std::ops::Range;

pub(super) struct Bend {
    pub(super) pair: Pair,
    /// Those of the route that was grabbed.
    paths: Vec<RoutePath>,
    grabbed: Target,
    /// The site is then to be its one waypoint.
    is_tunnel: bool,
}

/// The links of `path` that go when it is grabbed at `target`: one link, or the two at a site on its way.
fn grabbed_part(plan: &Plan, from: SiteId, path: &RoutePath, target: Target) -> Option<Range<usize>> {
    match target {
        Target::Link(link) => path.links.iter().position(|own| *own == link).map(|place| place..place + 1),
        Target::Site(site) => {
            let place = plan.sites_along(from, &path.links)?.iter().position(|own| *own == site)?;
            (1..path.links.len()).contains(&place).then(|| place - 1..place + 1)
        }
    }
}

impl Bend {
    /// `None` unless `target` is on a route of the selected demand. Outside a review, a site is dragged to move it.
    pub(super) fn grabbing(scene: &Scene, target: Target) -> Option<Self> {
        let pair = scene.selection.demand?;
        let review = scene.view.review.as_ref();
        if review.is_none() && matches!(target, Target::Site(_)) {
            return None;
        }
        // Where routes share a link, the user's own is grabbed, and else the proposal.
        let mut routes = vec![scene.paths_in_force(pair)];
        if let Some((review, choices)) = review.and_then(|review| Some((review, scene.choices(review).found?))) {
            let place = usize::from(review.has_own(scene.plan));
            routes.splice(place..place, choices.proposed.iter().map(|proposed| proposed.paths.clone()));
            routes.push(choices.today.paths.clone());
        }
        let is_grabbed = |path: &RoutePath| grabbed_part(scene.plan, pair.from, path, target).is_some();
        let paths = routes.into_iter().find(|paths| paths.iter().any(is_grabbed))?;
        let is_tunnel = !scene.plan.policy.optimizes() && scene.review_of(pair).is_about_a_tunnel();
        Some(Self { pair, paths, grabbed: target, is_tunnel })
    }

    /// The two sites between which the route is stretched to the pointer.
    pub(super) fn anchors(&self, plan: &Plan) -> Option<[SiteId; 2]> {
        if self.is_tunnel {
            return Some([self.pair.from, self.pair.to]);
        }
        self.paths.iter().find_map(|path| {
            let part = grabbed_part(plan, self.pair.from, path, self.grabbed)?;
            let sites = plan.sites_along(self.pair.from, &path.links)?;
            Some([sites[part.start], sites[part.end]])
        })
    }

    /// The paths that were not grabbed keep their shares. `None` for a tunnel, whose paths follow from the weights.
    pub(super) fn through(&self, scene: &Scene, site: SiteId) -> Option<Vec<RoutePath>> {
        let performance = scene.performance().filter(|_| !self.is_tunnel)?;
        let mut paths: Vec<RoutePath> = Vec::new();
        for path in &self.paths {
            let links = match grabbed_part(scene.plan, self.pair.from, path, self.grabbed) {
                Some(part) => performance.bent_path(scene.plan, (self.pair, &path.links), part, site)?,
                None => path.links.clone(),
            };
            match paths.iter_mut().find(|known| known.links == links) {
                Some(known) => known.share += path.share,
                None => paths.push(RoutePath { links, share: path.share }),
            }
        }
        Some(paths)
    }

    pub(super) fn drop_on(&self, scene: &mut Scene, site: SiteId) {
        let plan = scene.plan;
        let name = plan.site_name(site);
        if [self.pair.from, self.pair.to].contains(&site) || self.grabbed == Target::Site(site) {
            return;
        }
        let edit = match self.through(scene, site) {
            Some(paths) if paths == self.paths => Err(format!("The route passes {name} already.")),
            Some(paths) => Ok(Edit::SetRoutes(vec![(self.pair, Some(Route { paths, pinned: true }))])),
            None if !self.is_tunnel => Err(format!("No way through {name} was found that passes no site twice.")),
            None if !plan.may_be_waypoint(site) => Err(super::waypoints::no_waypoint(plan, site)),
            None => Ok(adjustments::overriding(plan, &Adjustment::Tunnel(self.pair, vec![site]))),
        };
        match edit {
            Ok(edit) => {
                scene.begin_override(self.pair);
                scene.accept(edit);
            }
            Err(why_not) => scene.act(Action::Say(why_not)),
        }
    }
}
