//! Link-state routing (Kleinrock 1993, section IV-A).
//!
//! Once a period each site works out the mean delay on its lines, and floods it if it has changed by the threshold.
//! Every site keeps its own copy of all delays, and sends packets along its own shortest paths.

use super::Setup;
use super::adaptive::differs;
use super::lines::Lines;
use super::tally::RunningMean;
use crate::routing::{Channel, Node, Tree};
use std::sync::Arc;

/// The delay on each line that leaves `origin`.
#[derive(Clone)]
pub(super) struct Advertisement {
    origin: Node,
    /// It counts up, so that flooding ends and an old one cannot replace a newer.
    sequence: u32,
    pub(super) delays: Arc<[(Channel, f64)]>,
}

/// What one site knows.
#[derive(Clone)]
struct LinkStateDatabase {
    /// By the reverse of each channel, because trees grow towards their root.
    delays: Vec<f64>,
    /// By origin, the sequence number of its newest advertisement.
    newest: Vec<u32>,
    /// With the distance to each node. It is grown when a packet needs it.
    tree: Option<(Tree, Vec<f64>)>,
}

pub(super) struct LinkStates {
    /// By node.
    databases: Vec<LinkStateDatabase>,
    /// By channel, the delays since its site's last review.
    observed: Vec<RunningMean>,
}

impl LinkStates {
    pub(super) fn idle(setup: &Setup) -> Self {
        let graph = &setup.network.graph;
        let database =
            LinkStateDatabase { delays: setup.reversed_idle_delays(), newest: vec![0; graph.node_count()], tree: None };
        Self {
            databases: vec![database; graph.node_count()],
            observed: vec![RunningMean::default(); graph.channel_count()],
        }
    }

    pub(super) fn observe(&mut self, channel: Channel, delay: f64) {
        self.observed[channel].add(delay);
    }

    pub(super) fn exit(&mut self, site: Node, to: Node, setup: &Setup) -> Option<Channel> {
        let graph = &setup.network.graph;
        let LinkStateDatabase { delays, tree, .. } = &mut self.databases[site];
        let (tree, distance) = tree.get_or_insert_with(|| {
            let mut distance = Vec::new();
            let tree = Tree::grow(graph, delays, site, &mut distance);
            (tree, distance)
        });
        if !distance[to].is_finite() {
            return None;
        }
        // The tree's path leads from `to` to the site, so its last channel is the first hop in reverse.
        tree.path(graph, to).last().map(Channel::reverse)
    }

    /// Measures the site's lines, and gives what it has to flood, if anything.
    pub(super) fn review(&mut self, site: Node, setup: &Setup, lines: &Lines, threshold: f64) -> Option<Advertisement> {
        let mut delays = Vec::new();
        for &(exit, _) in setup.network.graph.exits(site) {
            let observed = std::mem::take(&mut self.observed[exit]);
            let delay = if !lines.is_up(exit) {
                f64::INFINITY
            } else if observed.count == 0.0 {
                setup.idle_delay(exit)
            } else {
                observed.mean()
            };
            delays.push((exit, delay));
        }
        let known = &self.databases[site];
        if !delays.iter().any(|(exit, delay)| differs(known.delays[exit.reverse()], *delay, threshold)) {
            return None;
        }
        let advertisement = Advertisement { origin: site, sequence: known.newest[site] + 1, delays: delays.into() };
        self.receive(site, &advertisement);
        Some(advertisement)
    }

    /// Tells whether the advertisement was new to the site.
    pub(super) fn receive(&mut self, site: Node, advertisement: &Advertisement) -> bool {
        let database = &mut self.databases[site];
        if advertisement.sequence <= database.newest[advertisement.origin] {
            return false;
        }
        for &(channel, delay) in advertisement.delays.iter() {
            database.delays[channel.reverse()] = delay;
        }
        database.newest[advertisement.origin] = advertisement.sequence;
        database.tree = None;
        true
    }
}
