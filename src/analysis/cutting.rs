//! The failures that leave traffic without a path. No line on a link that is there can mend those.

use crate::plan::{Failure, Plan};
use crate::routing::{Graph, Network, Node};

/// Traffic between sites that are both up has no path.
pub(crate) struct Severance {
    /// `None` if it has none even now.
    pub(crate) failure: Option<Failure>,
    /// Without the links that are down.
    pub(crate) graph: Graph,
    /// One demand for each pair of parts that the network falls into.
    pub(crate) parted: Vec<(Node, Node)>,
}

impl Severance {
    /// A demand that has no path even now counts only for that.
    pub(crate) fn all(plan: &Plan, failures: &[Failure]) -> Vec<Self> {
        let network = Network::of(plan);
        let in_series = plan.series().into_iter().flat_map(|series| series.tracks().keys().copied());
        let pairs = plan.traffic.iter().map(|(pair, _)| pair).chain(in_series);
        let is_up = |node: Node| plan.sites.get(&network.sites[node]).is_some_and(|site| site.up);
        let (served, unserved): (Vec<_>, Vec<_>) = pairs
            .filter_map(|pair| network.nodes(pair))
            .filter(|(from, to)| is_up(*from) && is_up(*to))
            .partition(|(from, to)| network.graph.connects(*from, *to));

        let mut all: Vec<Self> = Self::of(None, network.graph.clone(), unserved.into_iter()).into_iter().collect();
        for failure in failures {
            let lost = plan.links_lost_to(failure);
            let graph = network.graph_without(&lost);
            let has_way_round = |link: &usize| {
                let [a, b] = graph.ends(*link);
                graph.connects(a, b)
            };
            if !graph.has_barred_nodes() && lost.iter().all(has_way_round) {
                continue;
            }
            let down: Vec<Node> = failure.sites().iter().filter_map(|site| network.node(*site)).collect();
            let left = served.iter().copied().filter(|(from, to)| !down.contains(from) && !down.contains(to));
            all.extend(Self::of(Some(failure), graph, left));
        }
        all
    }

    fn of(failure: Option<&Failure>, graph: Graph, demands: impl Iterator<Item = (Node, Node)>) -> Option<Self> {
        let mut parted: Vec<(Node, Node)> = Vec::new();
        for (from, to) in demands.filter(|(from, to)| !graph.connects(*from, *to)) {
            if !parted.iter().any(|known| joins(&graph, [from, to], *known)) {
                parted.push((from, to));
            }
        }
        (!parted.is_empty()).then(|| Self { failure: failure.cloned(), graph, parted })
    }

    /// How many pairs of parts a link between `ends` would join.
    pub(crate) fn mended_by(&self, ends: [Node; 2]) -> usize {
        self.parted.iter().filter(|demand| self.mends(ends, **demand)).count()
    }

    pub(crate) fn mends(&self, ends: [Node; 2], demand: (Node, Node)) -> bool {
        joins(&self.graph, ends, demand)
    }
}

fn joins(graph: &Graph, [a, b]: [Node; 2], (from, to): (Node, Node)) -> bool {
    (graph.connects(from, a) && graph.connects(b, to)) || (graph.connects(from, b) && graph.connects(a, to))
}
