//! Deleting sites and links.

use super::{LinkId, Pair, Plan, SiteId, Split, Traffic};
use std::collections::BTreeSet;
use std::sync::Arc;

impl Plan {
    /// Removes sites and links, and all that refers to them.
    pub(super) fn remove(&mut self, gone_sites: &BTreeSet<SiteId>, gone_links: &BTreeSet<LinkId>) {
        // Every field is named, so that a new one that refers to sites or links cannot be left dangling.
        let Self {
            sites,
            links,
            traffic,
            measurements,
            lans,
            routes,
            tunnels,
            tuning,
            rejected,
            classes,
            switches,
            experiment,
            // These refer to no site and no link.
            name: _,
            notes: _,
            surface: _,
            load: _,
            model: _,
            targets: _,
            design_spec: _,
            gateway: _,
            tariffs: _,
            tariff: _,
            policy: _,
            sizing: _,
            outlook: _,
            purchasing: _,
            reliability: _,
            // The caller drops the places that have no site left.
            collapsed: _,
            // Each has sites and links of its own.
            scenarios: _,
            // An id is not given out twice.
            next_ids: _,
        } = self;
        let stays = |site: &SiteId| !gone_sites.contains(site);
        let both_stay = |pair: &Pair| stays(&pair.from) && stays(&pair.to);
        // Otherwise these parts are left shared with earlier snapshots.
        if !gone_sites.is_empty() {
            Arc::make_mut(sites).retain(|site, _| stays(site));
            Arc::make_mut(switches).retain(|site, _| stays(site));
            Arc::make_mut(lans).retain(|site, _| stays(site));
            for lan in Arc::make_mut(lans).values_mut() {
                if let Split::Weights(weights) = &mut lan.split {
                    weights.retain(|to, _| stays(to));
                }
            }
            Arc::make_mut(rejected).retain(both_stay);
            Arc::make_mut(tunnels).retain(|pair, _| both_stay(pair));
            for tunnel in Arc::make_mut(tunnels).values_mut().filter(|tunnel| !tunnel.via.iter().all(stays)) {
                tunnel.via.clear();
            }
            Arc::make_mut(classes).own.retain(|pair, _| both_stay(pair));
            Arc::make_mut(measurements).keep_sites(stays);
            *traffic = Traffic::from_demands(traffic.iter().filter(|(pair, _)| both_stay(pair)));
        }
        Arc::make_mut(links).retain(|id, link| !gone_links.contains(id) && link.ends.iter().all(stays));
        let maintenance = &mut Arc::make_mut(measurements).maintenance;
        maintenance.links.retain(|link| links.contains_key(link));
        maintenance.sites.retain(stays);
        experiment.failing.take_if(|link| !links.contains_key(link));
        Arc::make_mut(tuning).keep_within(|link| links.contains_key(&link), stays);
        Arc::make_mut(routes).retain(|pair, _| both_stay(pair));
        for route in Arc::make_mut(routes).values_mut() {
            if route.paths.iter().flat_map(|path| &path.links).any(|link| !links.contains_key(link)) {
                route.paths.clear();
            }
        }
    }
}
