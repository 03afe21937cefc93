//! A route that is being clicked out.

use super::shapes::Target;
use crate::app::state::{Action, PanelId, Scene};
use crate::plan::{Edit, LinkId, Pair, Plan, Route, RoutePath, SiteId};

pub(super) struct RouteDraft {
    pub(super) from: SiteId,
    /// Without one, the route ends where the user says.
    pub(super) to: Option<SiteId>,
    pub(super) links: Vec<LinkId>,
    split: bool,
    /// Why the last click did nothing.
    refusal: Option<String>,
}

impl RouteDraft {
    pub(super) fn from_site(from: SiteId) -> Self {
        Self { from, to: None, links: Vec::new(), split: false, refusal: None }
    }

    pub(super) fn for_demand(pair: Pair, split: bool) -> Self {
        Self { to: Some(pair.to), split, ..Self::from_site(pair.from) }
    }

    /// Only the source, if an undo has taken some of the links away.
    fn sites(&self, plan: &Plan) -> Vec<SiteId> {
        plan.sites_along(self.from, &self.links).unwrap_or_else(|| vec![self.from])
    }

    pub(super) fn tip(&self, plan: &Plan) -> SiteId {
        self.sites(plan).pop().unwrap_or(self.from)
    }

    pub(super) fn step_back(&mut self) {
        self.links.pop();
    }

    pub(super) fn instruction(&self, plan: &Plan) -> String {
        self.refusal.clone().unwrap_or_else(|| match self.to {
            Some(_) if self.links.is_empty() && !self.split => {
                format!(
                    "Drag the route onto another site, or click the sites on the way from {}.",
                    plan.site_name(self.from)
                )
            }
            Some(to) => format!(
                "Click the sites from {} on to {}. Escape gives up.",
                plan.site_name(self.tip(plan)),
                plan.site_name(to)
            ),
            None => "Click the sites on the way. Click the last one again, or press Enter, to end there.".into(),
        })
    }

    /// Goes on to a site or along a link, or back to a site already passed. Tells whether the route is done.
    pub(super) fn extend(&mut self, scene: &mut Scene, target: Target) -> bool {
        let plan = scene.plan;
        let passed = self.sites(scene.plan);
        let tip = self.tip(plan);
        self.links.truncate(passed.len() - 1);
        self.refusal = None;
        let way = match target {
            Target::Site(site) if site == tip => return self.to.is_none() && self.finish(scene),
            Target::Site(site) if passed.contains(&site) => {
                self.links.truncate(passed.iter().take_while(|passed| **passed != site).count());
                return false;
            }
            Target::Site(site) => {
                let direct =
                    plan.links_between(tip, site).find(|(_, link)| plan.in_service(link)).map(|(id, _)| vec![id]);
                let avoided: Vec<SiteId> = passed.iter().copied().chain(self.to.filter(|to| *to != site)).collect();
                direct.or_else(|| scene.performance()?.quickest_way(Pair { from: tip, to: site }, &avoided))
            }
            Target::Link(id) => {
                let onward =
                    plan.links.get(&id).filter(|link| plan.in_service(link)).and_then(|link| link.other_end(tip));
                onward.filter(|site| !passed.contains(site)).map(|_| vec![id])
            }
        };
        match way {
            Some(links) => self.links.extend(links),
            None => {
                self.refusal =
                    Some(format!("No way leads there from {} without passing a site twice.", plan.site_name(tip)))
            }
        }
        self.to == Some(self.tip(plan)) && self.finish(scene)
    }

    /// Pins the route, if it has reached an end.
    pub(super) fn finish(&self, scene: &mut Scene) -> bool {
        let pair = Pair { from: self.from, to: self.tip(scene.plan) };
        if pair.from == pair.to || self.to.is_some_and(|to| to != pair.to) {
            return false;
        }
        let mut paths = if self.split { scene.paths_in_force(pair) } else { Vec::new() };
        paths.retain(|path| path.links != self.links);
        let last = paths.len();
        paths.push(RoutePath { links: self.links.clone(), share: 1.0 });
        let route = Route { paths, pinned: true }.with_share(last, 1.0 / (last + 1) as f64);
        scene.begin_override(pair);
        scene.accept(Edit::SetRoutes(vec![(pair, Some(route))]));
        // It has the shares of a split. Otherwise the list of proposals stays, for the next one.
        if self.split || !scene.view.in_sight.contains(&PanelId::PROPOSALS) {
            scene.act(Action::Show(PanelId::INSPECTOR));
        }
        true
    }
}
