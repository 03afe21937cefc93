//! The ARPANET's distance vectors (Kleinrock 1970, Figure 7).
//!
//! Each site tells its neighbours its least delay to each destination. It sends a packet to the neighbour for which the
//! line's delay and the delay that the neighbour told add up to the least. Under synchronous updating a site tells all
//! once a period; under asynchronous updating it tells what has changed by the threshold.

use super::Setup;
use super::adaptive::differs;
use super::lines::Lines;
use super::packet::Packet;
use crate::plan::{Experiment, Procedure};
use crate::routing::{Channel, Node, Tree};
use std::sync::Arc;

/// An asynchronous site tells all once in so many reviews, or changes below the threshold could keep a loop for ever.
const REVIEWS_A_REFRESH: u32 = 100;

/// The sender's delay to some destinations.
pub(super) type Distances = Arc<[(Node, f64)]>;

/// The tables of all sites.
pub(super) struct DistanceVectors {
    /// By channel and destination: the delay that the neighbour at its end has told.
    heard: Vec<Vec<f64>>,
    /// By node and destination.
    told: Vec<Vec<f64>>,
    /// By channel: its delay at its site's last review.
    sampled: Vec<f64>,
    /// By node.
    reviews: Vec<u32>,
}

/// One way to a destination.
struct NextHop {
    exit: Channel,
    delay: f64,
    /// It leads back where the packet came from, and such loops are to be suppressed.
    is_suppressed: bool,
}

impl DistanceVectors {
    pub(super) fn idle(setup: &Setup) -> Self {
        let graph = &setup.network.graph;
        let reversed = setup.reversed_idle_delays();
        let mut told = vec![Vec::new(); graph.node_count()];
        for node in graph.nodes() {
            Tree::grow(graph, &reversed, node, &mut told[node]);
        }
        Self {
            heard: graph.channels().map(|channel| told[graph.head(channel)].clone()).collect(),
            sampled: graph.channels().map(|channel| setup.idle_delay(channel)).collect(),
            reviews: vec![0; graph.node_count()],
            told,
        }
    }

    pub(super) fn exit(
        &self,
        packet: &Packet,
        to: Node,
        setup: &Setup,
        lines: &Lines,
        experiment: &Experiment,
    ) -> Option<Channel> {
        let graph = &setup.network.graph;
        let came_from = packet.channel.map(|channel| graph.tail(channel));
        let next_hop = |&(exit, neighbour): &(Channel, Node)| {
            let on_line = match experiment.procedure {
                Procedure::Asynchronous => lines.expected_delay(exit, setup),
                _ => self.sampled[exit],
            };
            let is_suppressed = experiment.suppress_loops && Some(neighbour) == came_from;
            NextHop { exit, delay: on_line + self.heard[exit][to], is_suppressed }
        };
        let open = graph.exits(packet.site).iter().filter(|(_, neighbour)| graph.admits(*neighbour, to));
        let usable = open.map(next_hop).filter(|hop| hop.delay.is_finite());
        // A suppressed hop only ranks last, so a packet in a dead end goes back after all.
        let best = usable.min_by(|a, b| a.is_suppressed.cmp(&b.is_suppressed).then(a.delay.total_cmp(&b.delay)))?;
        Some(best.exit)
    }

    /// Samples the site's lines, and gives the delays that it has to tell, if there are any.
    pub(super) fn review(
        &mut self,
        site: Node,
        setup: &Setup,
        lines: &Lines,
        experiment: &Experiment,
    ) -> Option<Distances> {
        let graph = &setup.network.graph;
        let exits = graph.exits(site);
        for &(exit, _) in exits {
            self.sampled[exit] = lines.expected_delay(exit, setup);
        }
        self.reviews[site] += 1;
        let tells_all =
            experiment.procedure == Procedure::Synchronous || self.reviews[site].is_multiple_of(REVIEWS_A_REFRESH);

        let mut distances = Vec::new();
        for to in graph.nodes().filter(|to| *to != site) {
            let open = exits.iter().filter(|(_, neighbour)| graph.admits(*neighbour, to));
            let by_exit = open.map(|&(exit, _)| self.sampled[exit] + self.heard[exit][to]);
            let delay = by_exit.fold(f64::INFINITY, f64::min);
            let told = &mut self.told[site][to];
            if tells_all || differs(*told, delay, experiment.threshold) || told.is_finite() != delay.is_finite() {
                *told = delay;
                distances.push((to, delay));
            }
        }
        (!distances.is_empty()).then(|| distances.into())
    }

    /// Takes in what the neighbour at the end of `exit` has told.
    pub(super) fn receive(&mut self, exit: Channel, distances: &[(Node, f64)]) {
        for &(to, delay) in distances {
            self.heard[exit][to] = delay;
        }
    }

    pub(super) fn mark_down(&mut self, channel: Channel) {
        self.sampled[channel] = f64::INFINITY;
    }
}
