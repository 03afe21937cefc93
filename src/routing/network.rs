//! A plan's sites and links in the form that routing reads.

use super::graph::{Channel, Graph, Node};
use crate::plan::{LinkId, Pair, Plan, SiteId};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Network {
    pub(crate) graph: Graph,
    /// By node, in ascending order.
    pub(crate) sites: Vec<SiteId>,
    /// By link index, in ascending order.
    pub(crate) links: Vec<LinkId>,
    /// By channel, as are the next two.
    pub(crate) capacity: Vec<f64>,
    pub(crate) propagation: Vec<f64>,
    pub(crate) weight: Vec<f64>,
    /// By site id. A search for each of a million demands would be slow.
    pub(super) nodes: Vec<Option<Node>>,
}

impl Network {
    pub(crate) fn of(plan: &Plan) -> Self {
        let sites: Vec<SiteId> = plan.sites.keys().copied().collect();
        let mut nodes = vec![None; plan.next_site().0 as usize];
        for (index, site) in (0..).zip(&sites) {
            nodes[site.0 as usize] = Some(Node(index));
        }
        let node = |site: SiteId| nodes[site.0 as usize].unwrap_or_default();
        let ends: Vec<_> = plan.links.values().map(|link| (link.ends.map(node), plan.in_service(link))).collect();
        let directions = plan.links.values().flat_map(|link| link.directions);
        Self {
            graph: Graph::new(sites.len(), &ends),
            links: plan.links.keys().copied().collect(),
            capacity: plan.lanes().map(|lanes| lanes.capacity().0).collect(),
            propagation: plan.links.values().flat_map(|link| plan.propagation(link)).map(|time| time.0).collect(),
            weight: directions.map(|direction| direction.weight).collect(),
            sites,
            nodes,
        }
    }

    /// Whether `exit` lies on a shortest path by weight, given the distances from its two ends. Weights such as
    /// 0.1 + 0.2 and 0.3 are meant to tie.
    #[inline]
    pub(super) fn is_on_the_way(&self, exit: Channel, here: f64, there: f64) -> bool {
        there < here && there + self.weight[exit] <= here * (1.0 + 1e-12)
    }

    /// Only these links, given by index in ascending order, all up and with these capacities.
    pub(crate) fn restricted(&self, links: &[(usize, [f64; 2])]) -> Self {
        let ends: Vec<_> = links.iter().map(|(link, _)| (self.graph.ends(*link), true)).collect();
        let channels = || links.iter().flat_map(|(link, _)| Channel::both(*link));
        let pick = |values: &[f64]| channels().map(|channel| values[channel]).collect();
        Self {
            graph: Graph::new(self.sites.len(), &ends),
            sites: self.sites.clone(),
            links: links.iter().map(|(link, _)| self.links[*link]).collect(),
            capacity: links.iter().flat_map(|(_, capacity)| *capacity).collect(),
            propagation: pick(&self.propagation),
            weight: pick(&self.weight),
            nodes: self.nodes.clone(),
        }
    }

    /// `None` for a site that this snapshot does not have, so that old results are safe to ask about a newer plan.
    #[inline]
    pub(crate) fn node(&self, site: SiteId) -> Option<Node> {
        *self.nodes.get(site.0 as usize)?
    }

    pub(crate) fn nodes(&self, pair: Pair) -> Option<(Node, Node)> {
        Some((self.node(pair.from)?, self.node(pair.to)?))
    }

    pub(crate) fn pair(&self, from: Node, to: Node) -> Pair {
        Pair { from: self.sites[from], to: self.sites[to] }
    }

    pub(crate) fn channel(&self, link: LinkId, side: usize) -> Option<Channel> {
        Some(Channel::of(self.links.binary_search(&link).ok()?, side))
    }

    pub(crate) fn ends(&self, channel: Channel) -> Pair {
        self.pair(self.graph.tail(channel), self.graph.head(channel))
    }

    pub(crate) fn link(&self, channel: Channel) -> LinkId {
        self.links[channel.link()]
    }

    /// The channels of `links`, followed from `from`.
    pub(crate) fn channels_along(&self, mut from: Node, links: &[LinkId]) -> Option<Vec<Channel>> {
        let mut channels = Vec::with_capacity(links.len());
        for link in links {
            let out = self.channel(*link, 0)?;
            let channel = [out, out.reverse()].into_iter().find(|channel| self.graph.tail(*channel) == from)?;
            channels.push(channel);
            from = self.graph.head(channel);
        }
        Some(channels)
    }
}
