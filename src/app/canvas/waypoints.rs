//! A tunnel whose waypoints are being clicked. Each click is an edit, so that all figures follow.

use crate::app::parts::adjustments;
use crate::app::state::Scene;
use crate::plan::{Adjustment, Pair, Plan, SiteId, limits};

pub(super) struct WaypointDraft {
    pub(super) pair: Pair,
    /// The first click replaces the waypoints that the demand had.
    has_begun: bool,
    /// Why the last click did nothing.
    refusal: Option<String>,
}

pub(super) fn no_waypoint(plan: &Plan, site: SiteId) -> String {
    format!("{} is down, drained or a shared LAN, so it is no waypoint.", plan.site_name(site))
}

impl WaypointDraft {
    pub(super) fn for_demand(pair: Pair) -> Self {
        Self { pair, has_begun: false, refusal: None }
    }

    /// They are read from the plan, so that an undo takes one back.
    fn clicked<'a>(&self, plan: &'a Plan) -> &'a [SiteId] {
        if self.has_begun { plan.waypoints(self.pair) } else { &[] }
    }

    pub(super) fn tip(&self, plan: &Plan) -> SiteId {
        self.clicked(plan).last().copied().unwrap_or(self.pair.from)
    }

    pub(super) fn instruction(&self, plan: &Plan) -> String {
        let [from, to] = [self.pair.from, self.pair.to].map(|site| plan.site_name(site));
        self.refusal.clone().unwrap_or_else(|| match self.clicked(plan) {
            [] => format!("Drag the route onto a site, or click the waypoints from {from} to {to}."),
            via => format!("Via {}. Click another waypoint, or {to} to end.", plan.site_list(via)),
        })
    }

    /// Adds a waypoint, or takes out one that was clicked before. Tells whether the tunnel is done.
    pub(super) fn click(&mut self, scene: &mut Scene, site: SiteId) -> bool {
        let plan = scene.plan;
        let mut via = self.clicked(plan).to_vec();
        self.refusal = None;
        if [self.pair.from, self.pair.to].contains(&site) {
            return site == self.pair.to;
        } else if via.contains(&site) {
            via.retain(|waypoint| *waypoint != site);
            self.set(scene, via);
        } else if !plan.may_be_waypoint(site) {
            self.refusal = Some(no_waypoint(plan, site));
        } else if via.len() == limits::WAYPOINTS {
            self.refusal = Some(format!("A tunnel can have at most {} waypoints.", limits::WAYPOINTS));
        } else {
            via.push(site);
            self.set(scene, via);
        }
        false
    }

    pub(super) fn step_back(&mut self, scene: &mut Scene) {
        if let Some((_, earlier)) = self.clicked(scene.plan).split_last() {
            self.set(scene, earlier.to_vec());
        }
    }

    fn set(&mut self, scene: &mut Scene, via: Vec<SiteId>) {
        self.has_begun = true;
        scene.begin_override(self.pair);
        scene.accept(adjustments::overriding(scene.plan, &Adjustment::Tunnel(self.pair, via)));
    }
}
