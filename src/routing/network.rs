//! A plan's sites and links in the form that routing reads.

use super::graph::{Channel, Graph, Node};
use crate::plan::{Direction, Link, LinkId, Pair, Plan, Site, SiteId};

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
    /// Routing runs again only if this differs. So every field of a site and of a link is named here, and a new one
    /// does not compile until it is either taken in or passed over.
    pub(crate) fn of(plan: &Plan) -> Self {
        let mut sites = Vec::with_capacity(plan.sites.len());
        let mut nodes = vec![None; plan.next_site().0 as usize];
        for (id, site) in plan.sites.iter() {
            let Site {
                // These come in through its links' propagation, and whether they are in service.
                position: _,
                up: _,
                // These change no route.
                name: _,
                population: _,
            } = site;
            nodes[id.0 as usize] = Some(Node(sites.len() as u32));
            sites.push(*id);
        }

        let mut ends_and_up = Vec::with_capacity(plan.links.len());
        let mut propagation = Vec::with_capacity(2 * plan.links.len());
        let mut weights = Vec::with_capacity(2 * plan.links.len());
        for link in plan.links.values() {
            let Link {
                ends,
                directions,
                // These come in through `propagation` and `in_service`.
                length: _,
                up: _,
                // These change no route.
                tariff: _,
                risk_group: _,
                rule: _,
            } = link;
            ends_and_up.push((ends.map(|site| nodes[site.0 as usize].unwrap_or_default()), plan.in_service(link)));
            propagation.extend(plan.propagation(link).map(|time| time.0));
            // The capacity comes in through `lanes`, and the delay through `propagation`.
            for Direction { weight, capacity: _, delay: _ } in directions {
                weights.push(*weight);
            }
        }
        Self {
            graph: Graph::new(sites.len(), &ends_and_up),
            links: plan.links.keys().copied().collect(),
            capacity: plan.lanes().map(|lanes| lanes.capacity().0).collect(),
            propagation,
            weight: weights,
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
