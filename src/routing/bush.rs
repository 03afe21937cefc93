//! All the traffic to one destination, as flows on an acyclic set of channels.
//!
//! A bush takes the room of one tree and a few more channels, however many demands and paths it holds. Paths are worked
//! out only for a demand that someone asks about.

use super::graph::{Channel, Graph, Node};
use super::{Path, Tree};
use std::collections::BTreeMap;

/// A share below this is what rounding left when the wider paths were taken out.
const LEAST_SHARE: f64 = 1e-12;

/// Channels that leave one node are adjacent, and come after all that lead to that node. At each node the traffic
/// splits in proportion to the flows, wherever it came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bush(pub(super) Vec<(Channel, f64)>);

impl Bush {
    /// Each node that sends, with its exits and their flows.
    pub(super) fn forks<'a>(
        &'a self,
        graph: &'a Graph,
    ) -> impl DoubleEndedIterator<Item = (Node, &'a [(Channel, f64)])> {
        self.0.chunk_by(|a, b| graph.tail(a.0) == graph.tail(b.0)).map(|exits| (graph.tail(exits[0].0), exits))
    }

    /// The flows when `sources` are sent with this bush's splits. A source outside the bush is lost.
    pub(super) fn carrying(&self, graph: &Graph, sources: &[(Node, f64)]) -> Self {
        let mut arriving = vec![0.0; graph.node_count()];
        for &(node, rate) in sources {
            arriving[node] = rate;
        }
        let mut flows = Vec::with_capacity(self.0.len());
        for (node, exits) in self.forks(graph) {
            let rate = arriving[node];
            let total: f64 = exits.iter().map(|(_, flow)| flow).sum();
            for &(channel, flow) in exits {
                let flow = rate * (flow / total);
                if flow > 0.0 {
                    arriving[graph.head(channel)] += flow;
                    flows.push((channel, flow));
                }
            }
        }
        Self(flows)
    }

    /// Sends `sources` along a tree.
    pub(super) fn along(graph: &Graph, tree: &Tree, sources: &[(Node, f64)]) -> Self {
        let splits = tree.inwards().map(|node| (tree.next[node], 1.0)).collect();
        Self(splits).carrying(graph, sources)
    }

    /// One source's traffic as paths, widest first. There can be exponentially many paths through a bush, so this
    /// gives a set of at most one per channel that loads the channels alike.
    pub(super) fn paths(&self, graph: &Graph, from: Node, to: Node) -> Vec<Path> {
        let mut exits: BTreeMap<Node, Vec<(Channel, f64)>> = BTreeMap::new();
        for (channel, share) in self.carrying(graph, &[(from, 1.0)]).0 {
            exits.entry(graph.tail(channel)).or_default().push((channel, share));
        }
        let mut paths = Vec::new();
        loop {
            let mut path = Path { channels: Vec::new(), share: 1.0 };
            let mut node = from;
            while let Some((channel, share)) = exits.get(&node).and_then(|exits| widest(exits)) {
                path.channels.push(channel);
                path.share = path.share.min(share);
                node = graph.head(channel);
            }
            if node != to || from == to || path.share < LEAST_SHARE {
                break;
            }
            for &channel in &path.channels {
                for (exit, share) in exits.entry(graph.tail(channel)).or_default() {
                    if *exit == channel {
                        *share -= path.share;
                    }
                }
            }
            paths.push(path);
        }
        Path::sort_widest_first(&mut paths);
        paths
    }

    /// From each node, the mean over its traffic of the sum of `length` on the way.
    pub(super) fn mean_lengths(&self, graph: &Graph, length: impl Fn(Channel) -> f64) -> Vec<f64> {
        let mut means = vec![0.0; graph.node_count()];
        for (node, exits) in self.forks(graph).rev() {
            let total: f64 = exits.iter().map(|(_, flow)| flow).sum();
            means[node] =
                exits.iter().map(|&(exit, flow)| flow / total * (length(exit) + means[graph.head(exit)])).sum();
        }
        means
    }
}

/// Of exits that tie, the first.
fn widest(exits: &[(Channel, f64)]) -> Option<(Channel, f64)> {
    exits.iter().copied().min_by(|a, b| b.1.total_cmp(&a.1))
}
