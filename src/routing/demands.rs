//! A plan's traffic, sorted by who decides its route.

use super::{Network, Node, Path, Tunnelled};
use crate::plan::{Pair, Plan, Route};
use crate::units::BitRate;
use std::collections::BTreeMap;

/// Which of the plan's own routes stay in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeptRoutes {
    Nothing,
    Pinned,
    /// Tunnels too.
    All,
}

impl KeptRoutes {
    pub(crate) fn covers(self, route: &Route) -> bool {
        match self {
            Self::Nothing => false,
            Self::Pinned => route.pinned,
            Self::All => true,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    /// For each destination, the sources that are free to be routed and their rates, in order of source.
    pub(crate) free: Vec<Vec<(Node, f64)>>,
    /// Demands that follow a route of the plan, by source and destination.
    pub(crate) fixed: BTreeMap<(Node, Node), Vec<Path>>,
    /// Demands that follow a tunnel. Only routing by weights keeps tunnels.
    pub(crate) tunnelled: BTreeMap<(Node, Node), Tunnelled>,
    /// What the fixed demands put on each channel.
    pub(crate) fixed_flow: Vec<f64>,
    /// The total of all that have a path.
    pub(crate) carried: f64,
    /// Demands whose ends no path joins.
    pub(crate) unrouted: Vec<(Pair, BitRate)>,
}

impl Demands {
    /// The plan's traffic times `load`. A route or a tunnel that is broken or down is passed over.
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
        let has_tunnels = kept_routes == KeptRoutes::All && !plan.tunnels.is_empty();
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
                    for path in &paths {
                        path.add_to(&mut demands.fixed_flow, rate.0);
                    }
                    demands.fixed.insert((from, to), paths);
                }
                None => match has_tunnels.then(|| network.usable_waypoints(plan, pair)).flatten() {
                    Some(via) => _ = demands.tunnelled.insert((from, to), Tunnelled { rate: rate.0, via }),
                    None => demands.free[to].push((from, rate.0)),
                },
            }
        }
        demands
    }

    /// Zero for a demand that is not free.
    pub(crate) fn free_rate(&self, from: Node, to: Node) -> f64 {
        let sources = &self.free[to];
        sources.binary_search_by_key(&from, |(source, _)| *source).map_or(0.0, |place| sources[place].1)
    }

    /// Each destination that has free demands, with their sources.
    pub(crate) fn by_destination(&self) -> impl Iterator<Item = (Node, &[(Node, f64)])> {
        let all = (0..).map(Node).zip(self.free.iter().map(Vec::as_slice));
        all.filter(|(_, sources)| !sources.is_empty())
    }

    /// Every demand that is carried to `to`, with its rate. `plan` and `load` must be those of the demands.
    pub(crate) fn towards(&self, to: Node, plan: &Plan, network: &Network, load: f64) -> Vec<(Node, f64)> {
        let mut all = self.free[to].clone();
        if !self.fixed.is_empty() || !self.tunnelled.is_empty() {
            let is_set = |ends| self.fixed.contains_key(&ends) || self.tunnelled.contains_key(&ends);
            let fixed = network.graph.nodes().filter(|from| is_set((*from, to)));
            all.extend(fixed.map(|from| (from, plan.traffic.get(network.pair(from, to)).0 * load)));
        }
        all
    }
}
