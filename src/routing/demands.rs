//! A plan's traffic, sorted by who decides its route.

use super::graph::Graph;
use super::{Network, Node, Path};
use crate::plan::{LinkId, Pair, Plan, Route, SiteId, Traffic};
use crate::units::BitRate;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Which of the plan's own routes stay in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeptRoutes {
    Nothing,
    Pinned,
    All,
}

impl KeptRoutes {
    pub(crate) fn covers(self, route: &Route) -> bool {
        self == Self::All || (self == Self::Pinned && route.pinned)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    /// For each destination, the sources that are free to be routed and their rates, in order of source.
    pub(crate) free: Vec<Vec<(Node, f64)>>,
    /// Demands that follow a route of the plan, by source and destination.
    pub(crate) fixed: BTreeMap<(Node, Node), Vec<Path>>,
    /// What the fixed demands put on each channel.
    pub(crate) fixed_flow: Vec<f64>,
    /// The total of the free and the fixed demands.
    pub(crate) carried: f64,
    /// Demands whose ends no path joins.
    pub(crate) unrouted: Vec<(Pair, BitRate)>,
}

impl Demands {
    /// The plan's traffic times `load`. A route that is broken or down is passed over.
    pub(crate) fn of(plan: &Plan, network: &Network, load: f64, kept_routes: KeptRoutes) -> Self {
        let graph = &network.graph;
        let mut demands = Self {
            free: vec![Vec::new(); graph.node_count()],
            fixed_flow: vec![0.0; graph.channel_count()],
            ..Self::default()
        };
        let routes = plan.routes.iter().filter(|(_, route)| kept_routes.covers(route) && plan.is_usable(route));
        // Routes and traffic are both in order of pair, so one walk matches them up.
        let mut routes = routes.peekable();
        for (pair, rate) in plan.traffic.iter() {
            let Some((from, to)) = network.nodes(pair) else { continue };
            let rate = rate * load;
            if !graph.connects(from, to) {
                demands.unrouted.push((pair, rate));
                continue;
            }
            demands.carried += rate.0;
            while routes.next_if(|(routed, _)| **routed < pair).is_some() {}
            let route = routes.next_if(|(routed, _)| **routed == pair);
            match route.and_then(|(_, route)| Path::all_of(route, network, from)) {
                Some(paths) => {
                    paths.iter().for_each(|path| path.add_to(&mut demands.fixed_flow, rate.0));
                    demands.fixed.insert((from, to), paths);
                }
                None => demands.free[to].push((from, rate.0)),
            }
        }
        demands
    }
}

impl Demands {
    /// Every demand that is carried to `to`, free or fixed, with its rate. `plan` and `load` must be those of the demands.
    pub(crate) fn towards(&self, to: Node, plan: &Plan, network: &Network, load: f64) -> Vec<(Node, f64)> {
        let mut all = self.free[to].clone();
        if !self.fixed.is_empty() {
            let fixed = network.graph.nodes().filter(|from| self.fixed.contains_key(&(*from, to)));
            all.extend(fixed.map(|from| (from, plan.traffic.get(network.pair(from, to)).0 * load)));
        }
        all
    }
}

/// Keeps the last demands, because sorting a million anew would take longer than routing them again.
#[derive(Default)]
pub(crate) struct DemandCache(Option<(Basis, Traffic, Demands)>);

/// All that demands depend on besides the traffic.
#[derive(PartialEq)]
struct Basis {
    graph: Graph,
    ids: (Vec<SiteId>, Vec<LinkId>),
    routes: Arc<BTreeMap<Pair, Route>>,
    load: f64,
    kept_routes: KeptRoutes,
}

impl DemandCache {
    /// The same as [`Demands::of`].
    pub(crate) fn get(&mut self, plan: &Plan, network: &Network, load: f64, kept_routes: KeptRoutes) -> &Demands {
        let ids = (network.sites.clone(), network.links.clone());
        let basis = Basis { graph: network.graph.clone(), ids, routes: Arc::clone(&plan.routes), load, kept_routes };
        let kept = self.0.take().filter(|(known, ..)| *known == basis);
        let patched = kept.and_then(|(_, old, demands)| demands.patched(&old, plan, network, load));
        &self
            .0
            .insert((
                basis,
                plan.traffic.clone(),
                patched.unwrap_or_else(|| Demands::of(plan, network, load, kept_routes)),
            ))
            .2
    }
}

impl Demands {
    /// `None` unless the changes are few, and to free demands.
    fn patched(mut self, old: &Traffic, plan: &Plan, network: &Network, load: f64) -> Option<Self> {
        let mut lost_most = false;
        for (count, (pair, rate)) in plan.traffic.changes_from(old).enumerate() {
            let (from, to) = network.nodes(pair)?;
            if count > 64 || plan.routes.contains_key(&pair) || !network.graph.connects(from, to) {
                return None;
            }
            let sources = &mut self.free[to];
            let (start, end) = (sources.partition_point(|it| it.0 < from), sources.partition_point(|it| it.0 <= from));
            let before: f64 =
                sources.splice(start..end, (rate.0 > 0.0).then_some((from, rate.0 * load))).map(|it| it.1).sum();
            // Taking away most of a sum would leave mostly its rounding error.
            lost_most |= before > self.carried / 2.0;
            self.carried += rate.0 * load - before;
        }
        (!lost_most).then_some(self)
    }
}
