//! Keeps the last demands, because sorting a million anew would take longer than routing them again.

use super::graph::Graph;
use super::{Demands, KeptRoutes, Network, Node};
use crate::plan::{LinkId, Pair, Plan, Route, SiteId, Traffic};
use std::collections::BTreeMap;
use std::sync::Arc;

/// An edit by hand changes a few demands. Many more are a new matrix, which is sorted anew.
const MOST_PATCHES: usize = 64;

#[derive(Default)]
pub(crate) struct DemandCache(Option<CachedDemands>);

struct CachedDemands {
    basis: Basis,
    traffic: Traffic,
    demands: Demands,
}

/// All that demands depend on besides the traffic.
#[derive(PartialEq)]
struct Basis {
    graph: Graph,
    sites: Vec<SiteId>,
    links: Vec<LinkId>,
    routes: Arc<BTreeMap<Pair, Route>>,
    /// The tunnels that can be used, with their waypoints.
    tunnels: Vec<(Pair, Vec<Node>)>,
    load: f64,
    kept_routes: KeptRoutes,
}

impl Basis {
    fn of(plan: &Plan, network: &Network, load: f64, kept_routes: KeptRoutes) -> Self {
        // Every field is named, so that a new one does not compile until it is sorted here.
        let Plan {
            routes,
            // Only those that can be used count.
            tunnels: _,
            // Compared apart, so that it can be patched.
            traffic: _,
            // The network has what matters of these.
            sites: _,
            links: _,
            // The caller gives the load, and what the policy keeps of the routes.
            load: _,
            policy: _,
            // These do not decide which demands are free, fixed or cut off.
            name: _,
            notes: _,
            collapsed: _,
            measurements: _,
            surface: _,
            model: _,
            targets: _,
            design_spec: _,
            gateway: _,
            tariffs: _,
            tariff: _,
            lans: _,
            tuning: _,
            rejected: _,
            classes: _,
            switches: _,
            sizing: _,
            experiment: _,
            outlook: _,
            purchasing: _,
            reliability: _,
            scenarios: _,
            next_ids: _,
        } = plan;
        let Network {
            graph,
            sites,
            links,
            // It follows from `sites`.
            nodes: _,
            // The graph has what matters of them.
            drains: _,
            // These matter only to the routing of free demands.
            is_shared_lan: _,
            capacity: _,
            propagation: _,
            weight: _,
        } = network;
        Self {
            graph: graph.clone(),
            sites: sites.clone(),
            links: links.clone(),
            routes: Arc::clone(routes),
            tunnels: network.usable_tunnels(plan),
            load,
            kept_routes,
        }
    }
}

impl DemandCache {
    /// The same as [`Demands::of`].
    pub(crate) fn get(&mut self, plan: &Plan, network: &Network, load: f64, kept_routes: KeptRoutes) -> &Demands {
        let basis = Basis::of(plan, network, load, kept_routes);
        let usable = self.0.take().filter(|cached| cached.basis == basis);
        let patched = usable.and_then(|cached| cached.patched(plan, network));
        let demands = patched.unwrap_or_else(|| Demands::of(plan, network, load, kept_routes));
        let cached = self.0.insert(CachedDemands { basis, traffic: plan.traffic.clone(), demands });
        &cached.demands
    }
}

impl CachedDemands {
    /// The demands for the plan's traffic. `None` unless the changes are few, and to free demands.
    fn patched(self, plan: &Plan, network: &Network) -> Option<Demands> {
        let Self { basis, traffic, mut demands } = self;
        for (count, (pair, rate)) in plan.traffic.changes_from(&traffic).enumerate() {
            let (from, to) = network.nodes(pair)?;
            let is_set = plan.routes.contains_key(&pair) || plan.tunnels.contains_key(&pair);
            if count > MOST_PATCHES || is_set || !network.graph.connects(from, to) {
                return None;
            }
            let new_rate = rate.0 * basis.load;
            let sources = &mut demands.free[to];
            let start = sources.partition_point(|(source, _)| *source < from);
            let end = sources.partition_point(|(source, _)| *source <= from);
            let replacement = (rate.0 > 0.0).then_some((from, new_rate));
            let old_rate: f64 = sources.splice(start..end, replacement).map(|(_, rate)| rate).sum();
            // Taking away most of a sum would leave mostly its rounding error.
            if old_rate > demands.carried / 2.0 {
                return None;
            }
            demands.carried += new_rate - old_rate;
        }
        Some(demands)
    }
}
