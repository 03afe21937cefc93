//! A tunnel as legs, each of which is routed by the weights as if it were a demand of its own.

use super::{Demands, Network, Node, Path};
use crate::plan::{Pair, Plan};

/// A share below this is what rounding left when two lists of paths were joined.
const LEAST_SHARE: f64 = 1e-12;

#[derive(Clone, Debug)]
pub(crate) struct Tunnelled {
    pub(crate) rate: f64,
    pub(crate) via: Vec<Node>,
}

/// The start and the end of each leg. Without waypoints there is one.
pub(crate) fn legs((from, to): (Node, Node), via: &[Node]) -> impl Iterator<Item = (Node, Node)> {
    let starts = [from].into_iter().chain(via.iter().copied());
    starts.zip(via.iter().copied().chain([to]))
}

impl Network {
    /// `None` if the demand has no tunnel, or one of its waypoints is gone, drained or cut off.
    pub(crate) fn usable_waypoints(&self, plan: &Plan, pair: Pair) -> Option<Vec<Node>> {
        let usable = |site: &_| self.node(*site).filter(|_| plan.may_be_waypoint(*site));
        let via: Vec<Node> = plan.waypoints(pair).iter().map(usable).collect::<Option<_>>()?;
        let is_joined =
            !via.is_empty() && legs(self.nodes(pair)?, &via).all(|(from, to)| self.graph.connects(from, to));
        is_joined.then_some(via)
    }

    /// All the plan's tunnels that can be used, with their waypoints.
    pub(crate) fn usable_tunnels(&self, plan: &Plan) -> Vec<(Pair, Vec<Node>)> {
        plan.tunnels.keys().filter_map(|pair| Some((*pair, self.usable_waypoints(plan, *pair)?))).collect()
    }
}

impl Demands {
    /// For each node, the starts of the legs that end there, with their rates.
    pub(super) fn legs_by_end(&self) -> Vec<Vec<(Node, f64)>> {
        let mut by_end = vec![Vec::new(); self.free.len()];
        for (ends, tunnel) in &self.tunnelled {
            for (from, to) in legs(*ends, &tunnel.via) {
                by_end[to].push((from, tunnel.rate));
            }
        }
        by_end
    }
}

/// Paths that go on by the paths of another leg, and load each channel as the two legs do. Pairing each with each would
/// multiply their number, so the shares are laid side by side and cut wherever either changes path.
pub(super) fn joined(before: &[Path], onward: &[Path]) -> Vec<Path> {
    let mut paths = Vec::new();
    let mut onward = onward.iter().cloned();
    let mut next = onward.next();
    for first in before {
        let mut left = first.share;
        while let Some(second) = next.as_mut().filter(|_| left > LEAST_SHARE) {
            let share = left.min(second.share);
            paths.push(Path { channels: [&first.channels[..], &second.channels].concat(), share });
            left -= share;
            second.share -= share;
            if second.share <= LEAST_SHARE {
                next = onward.next();
            }
        }
    }
    Path::sort_widest_first(&mut paths);
    paths
}
