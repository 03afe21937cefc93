//! Which of a plan's LANs the network joins. Only those can exchange packets.

use crate::formats::examples_of;
use crate::plan::{Plan, SiteId};
use crate::routing::Network;
use std::cmp::Reverse;

/// Each LAN, by its site, is in one of the lists.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LanReach {
    /// The largest group in which all reach one another.
    pub(crate) joined: Vec<SiteId>,
    pub(crate) down: Vec<SiteId>,
    pub(crate) cut_off: Vec<SiteId>,
}

impl LanReach {
    /// `network` must be that of `plan`.
    pub(crate) fn of(plan: &Plan, network: &Network) -> Self {
        let is_up = |site: &SiteId| plan.sites.get(site).is_some_and(|site| site.up);
        let (up, down): (Vec<SiteId>, Vec<SiteId>) = plan.lans.keys().copied().partition(is_up);
        // A table of LANs alone is the paper's model, in which the gateways are joined by nothing that it names.
        let stands_alone = plan.links.is_empty() && plan.lans.values().all(|lan| !lan.follows_links);
        let joined = if stands_alone { up.clone() } else { largest_group(network, &up) };
        let cut_off = up.into_iter().filter(|site| !joined.contains(site)).collect();
        Self { joined, down, cut_off }
    }

    pub(crate) fn first_left_out(&self) -> Option<SiteId> {
        self.down.first().or(self.cut_off.first()).copied()
    }

    /// "UCLA (down), MIT (cut off)". `None` if all are joined.
    pub(crate) fn left_out(&self, plan: &Plan) -> Option<String> {
        self.first_left_out()?;
        let down = self.down.iter().map(|site| format!("{} (down)", plan.site_name(*site)));
        let cut_off = self.cut_off.iter().map(|site| format!("{} (cut off)", plan.site_name(*site)));
        Some(examples_of(down.chain(cut_off).collect::<Vec<_>>()))
    }

    pub(crate) fn warning(&self, plan: &Plan) -> Option<String> {
        let lans = if self.down.len() + self.cut_off.len() == 1 { "LAN" } else { "LANs" };
        Some(format!("The gateway throughput leaves out the {lans} at {}.", self.left_out(plan)?))
    }
}

/// Of groups of one size, the first whose site has a link that is up.
fn largest_group(network: &Network, sites: &[SiteId]) -> Vec<SiteId> {
    let connects =
        |a: SiteId, b: SiteId| network.node(a).zip(network.node(b)).is_some_and(|(a, b)| network.graph.connects(a, b));
    // An overloaded router reaches islands that do not reach one another, so each site is tried against all.
    let mut groups: Vec<Vec<SiteId>> = Vec::new();
    for &site in sites {
        match groups.iter_mut().find(|group| group.iter().all(|member| connects(*member, site))) {
            Some(group) => group.push(site),
            None => groups.push(vec![site]),
        }
    }
    let has_link = |site: SiteId| network.node(site).is_some_and(|node| !network.graph.exits(node).is_empty());
    groups.into_iter().min_by_key(|group| Reverse((group.len(), has_link(group[0])))).unwrap_or_default()
}
