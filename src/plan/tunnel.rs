//! Segment-routing tunnels: a demand goes by the link weights from each of its waypoints to the next.

use super::{Adjustment, Edit, EditError, Pair, Plan, SiteId, TuningEdit, limits};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tunnel {
    /// Empty once an edit has deleted a waypoint. The tunnel stays in the plan so that a warning can say so.
    pub(crate) via: Vec<SiteId>,
}

impl Tunnel {
    /// `None` without waypoints.
    pub(crate) fn through(via: Vec<SiteId>) -> Option<Self> {
        (!via.is_empty()).then_some(Self { via })
    }

    pub(super) fn check(&self, plan: &Plan, pair: Pair) -> Result<(), EditError> {
        if self.via.len() > limits::WAYPOINTS {
            return Err(EditError::TooManyWaypoints { limit: limits::WAYPOINTS });
        }
        for (place, waypoint) in self.via.iter().enumerate() {
            plan.check_site(*waypoint)?;
            if [pair.from, pair.to].contains(waypoint) || self.via[..place].contains(waypoint) {
                return Err(EditError::RepeatedWaypoint { site: plan.site_name(*waypoint).to_owned() });
            }
        }
        Ok(())
    }
}

impl Edit {
    /// Removes a demand's tunnel, as a change to make on its router.
    pub(crate) fn without_tunnel(pair: Pair) -> Self {
        TuningEdit::Adjust(vec![Adjustment::Tunnel(pair, Vec::new())]).into()
    }
}

impl Plan {
    /// Takes away a demand's route or, if it has none, its tunnel.
    pub(crate) fn releasing(&self, pair: Pair) -> Edit {
        if self.routes.contains_key(&pair) { Edit::SetRoutes(vec![(pair, None)]) } else { Edit::without_tunnel(pair) }
    }
    /// A drained router is to carry no other's traffic, and a shared LAN is no router.
    pub(crate) fn may_be_waypoint(&self, site: SiteId) -> bool {
        self.sites.get(&site).is_some_and(|site| site.up && site.drain.is_none() && !site.is_shared_lan)
    }

    /// Empty for a demand without a tunnel.
    pub(crate) fn waypoints(&self, pair: Pair) -> &[SiteId] {
        self.tunnels.get(&pair).map_or(&[], |tunnel| &tunnel.via)
    }

    /// "A, B".
    pub(crate) fn site_list(&self, sites: &[SiteId]) -> String {
        sites.iter().map(|site| self.site_name(*site)).collect::<Vec<_>>().join(", ")
    }
}
