//! A complete routing: every carried demand's paths, and the flows they add up to.

use super::bush::Bush;
use super::{Channel, Demands, Network, Node};
use crate::plan::{Route, RoutePath};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Path {
    pub(crate) channels: Vec<Channel>,
    pub(crate) share: f64,
}

impl Path {
    /// Shares are scaled to add up to 1, since a person may write a third as 0.333.
    pub(crate) fn all_of(route: &Route, network: &Network, from: Node) -> Option<Vec<Self>> {
        let total: f64 = route.paths.iter().map(|path| path.share).sum();
        let resolve = |path: &RoutePath| {
            let channels = network.channels_along(from, &path.links)?;
            Some(Self { channels, share: path.share / total })
        };
        route.paths.iter().map(resolve).collect()
    }

    pub(crate) fn in_plan(&self, network: &Network) -> RoutePath {
        RoutePath { links: self.channels.iter().map(|channel| network.link(*channel)).collect(), share: self.share }
    }

    pub(crate) fn add_to(&self, flow: &mut [f64], rate: f64) {
        for &channel in &self.channels {
            flow[channel] += rate * self.share;
        }
    }

    /// Gives `channels` this much more share among a demand's `paths`, and drops those that have none.
    pub(crate) fn add_share(paths: &mut Vec<Self>, channels: &[Channel], share: f64) {
        match paths.iter_mut().find(|path| path.channels == channels) {
            Some(same) => same.share += share,
            None => paths.push(Self { channels: channels.to_vec(), share }),
        }
        paths.retain(|path| path.share > 0.0);
    }

    pub(crate) fn sort_widest_first(paths: &mut [Self]) {
        paths.sort_by(|a, b| b.share.total_cmp(&a.share));
    }

    /// The sum of `length` over its channels.
    pub(crate) fn length(&self, length: impl Fn(Channel) -> f64) -> f64 {
        self.channels.iter().map(|channel| length(*channel)).sum()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Routes {
    /// Data on each channel, without acknowledgements.
    pub(crate) flow: Vec<f64>,
    /// By destination.
    pub(super) bushes: Vec<Arc<Bush>>,
    /// Demands that do not follow their destination's bush.
    pub(super) explicit: BTreeMap<(Node, Node), Vec<Path>>,
}

impl Routes {
    pub(super) fn new(bushes: Vec<Arc<Bush>>, demands: &Demands) -> Self {
        let mut flow = demands.fixed_flow.clone();
        for bush in &bushes {
            for &(channel, rate) in &bush.0 {
                flow[channel] += rate;
            }
        }
        Self { flow, bushes, explicit: demands.fixed.clone() }
    }

    /// Flows without their paths, which must not be asked for.
    pub(crate) fn of_flow(flow: Vec<f64>) -> Self {
        Self { flow, ..Self::default() }
    }

    /// Moves a demand of this rate from its `old` paths to `new` ones.
    pub(crate) fn reroute(&mut self, ends: (Node, Node), rate: f64, old: &[Path], new: Vec<Path>) {
        for path in old {
            path.add_to(&mut self.flow, -rate);
            for &channel in &path.channels {
                // What rounding leaves would make an empty channel look used.
                if self.flow[channel] < 1e-9 * rate {
                    self.flow[channel] = 0.0;
                }
            }
        }
        for path in &new {
            path.add_to(&mut self.flow, rate);
        }
        self.explicit.insert(ends, new);
    }

    /// The paths of a demand that is carried, widest first unless the user gave them.
    pub(crate) fn paths(&self, network: &Network, from: Node, to: Node) -> Vec<Path> {
        match self.own_paths(from, to) {
            Some(paths) => paths.to_vec(),
            None => self.bushes[to].paths(&network.graph, from, to),
        }
    }

    /// The paths of a demand that does not follow the forks to its destination.
    pub(crate) fn own_paths(&self, from: Node, to: Node) -> Option<&[Path]> {
        self.explicit.get(&(from, to)).map(Vec::as_slice)
    }

    /// Each node that sends towards `to`, after all that send to it, with the flows in whose proportion it splits.
    pub(crate) fn forks<'a>(
        &'a self,
        network: &'a Network,
        to: Node,
    ) -> impl Iterator<Item = (Node, &'a [(Channel, f64)])> {
        self.bushes[to].forks(&network.graph)
    }

    /// For the demand from each node to `to`, the mean sum of `length` along its paths.
    pub(crate) fn mean_lengths(&self, network: &Network, to: Node, length: impl Fn(Channel) -> f64) -> Vec<f64> {
        let mut means = self.bushes[to].mean_lengths(&network.graph, &length);
        if self.explicit.is_empty() {
            return means;
        }
        for from in network.graph.nodes() {
            if let Some(paths) = self.own_paths(from, to) {
                means[from] = paths.iter().map(|path| path.share * path.length(&length)).sum();
            }
        }
        means
    }
}
