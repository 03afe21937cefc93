//! Positions for sites that have none.

use crate::plan::{Plan, Position, SiteId, Surface};
use crate::routing::{Network, Node, Tree};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::SliceRandom};
use std::collections::{BTreeMap, BTreeSet};

/// The length of a link in the drawing.
const SPACING: f64 = 100.0;
/// About this many pairs of sites are held at their distance. A larger network measures to a sample of its sites.
const PAIRS: usize = 100_000;

/// Draws the whole network so that distances on the sheet follow distances in the graph, by stochastic gradient descent
/// on the stress (Zheng, Pawar and Goodman).
pub(crate) fn arrange(plan: &Plan) -> Vec<(SiteId, Position)> {
    let network = Network::of(plan);
    let mut random = StdRng::seed_from_u64(1);
    let mut pairs = distances(&network, &mut random);
    let mut points: Vec<[f64; 2]> = network.sites.iter().map(|_| [random.random(), random.random()]).collect();
    let widest = pairs.iter().map(|pair| pair.2).fold(1.0, f64::max);
    const EPOCHS: i32 = 30;
    for epoch in 0..EPOCHS {
        let rate = widest.powi(2) * (0.05 / widest.powi(2)).powf(f64::from(epoch) / f64::from(EPOCHS - 1));
        if epoch % 4 == 0 {
            pairs.shuffle(&mut random);
        }
        for &(a, b, distance) in &pairs {
            relax(&mut points, a, b, distance, (rate / (distance * distance)).min(1.0));
        }
    }
    lay_flat(&mut points);
    separate(&mut points);
    let position = |[x, y]: [f64; 2]| Position { x: (x * SPACING).round(), y: (y * SPACING).round() };
    network.sites.iter().copied().zip(points.into_iter().map(position)).collect()
}

fn distances(network: &Network, random: &mut StdRng) -> Vec<(Node, Node, f64)> {
    let graph = &network.graph;
    // Longer links between hubs leave room for what hangs off them.
    let degree = |node| graph.exits(node).len() as f64;
    let length = |channel| (degree(graph.tail(channel)).min(degree(graph.head(channel))).max(2.0) / 2.0).sqrt();
    let lengths: Vec<f64> = graph.channels().map(length).collect();
    let mut pivots: Vec<Node> = (0..graph.node_count() as u32).map(Node).collect();
    pivots.shuffle(random);
    let mut pairs = Vec::new();
    let mut distance = Vec::new();
    let sampled = (2 * PAIRS / pivots.len().max(1)).min(pivots.len());
    for (rank, &pivot) in pivots[..sampled].iter().enumerate() {
        Tree::grow(graph, &lengths, pivot, &mut distance);
        pairs.extend(pivots[rank + 1..].iter().map(|&other| (pivot, other, distance[other])));
    }
    if sampled < pivots.len() {
        pairs.extend(graph.all_exits().iter().map(|&(channel, head)| (graph.tail(channel), head, lengths[channel])));
    }
    // Islands lie a little farther apart than the widest of them is across.
    let widest = pairs.iter().map(|pair| pair.2).filter(|distance| distance.is_finite()).fold(1.0, f64::max);
    pairs.iter_mut().for_each(|pair| pair.2 = pair.2.min(widest + 1.0));
    pairs
}

/// Moves two points the share `strength` of the way to being `wanted` apart.
fn relax(points: &mut [[f64; 2]], a: Node, b: Node, wanted: f64, strength: f64) {
    let apart = [points[a][0] - points[b][0], points[a][1] - points[b][1]];
    let distance = (apart[0] * apart[0] + apart[1] * apart[1]).sqrt().max(1e-9);
    let pull = strength * (distance - wanted) / (2.0 * distance);
    for axis in 0..2 {
        points[a][axis] -= pull * apart[axis];
        points[b][axis] += pull * apart[axis];
    }
}

/// Turns the long axis level, and widens a round drawing, since windows are wide.
fn lay_flat(points: &mut [[f64; 2]]) {
    let mean =
        |points: &[[f64; 2]], of: &dyn Fn(&[f64; 2]) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let centre = [mean(points, &|p| p[0]), mean(points, &|p| p[1])];
    points.iter_mut().for_each(|p| *p = [p[0] - centre[0], p[1] - centre[1]]);
    let angle = (2.0 * mean(points, &|p| p[0] * p[1])).atan2(mean(points, &|p| p[0] * p[0] - p[1] * p[1])) / 2.0;
    let (sin, cos) = angle.sin_cos();
    points.iter_mut().for_each(|p| *p = [p[0] * cos + p[1] * sin, p[1] * cos - p[0] * sin]);
    let flatness = (mean(points, &|p| p[1] * p[1]) / mean(points, &|p| p[0] * p[0]).max(1e-9)).sqrt();
    points.iter_mut().for_each(|p| p[0] *= (2.0 * flatness).clamp(1.0, 1.7));
}

/// Pushes apart points that nearly coincide, as the leaves of one hub do.
fn separate(points: &mut [[f64; 2]]) {
    const CLEARANCE: f64 = 0.5;
    let mut order: Vec<Node> = (0..points.len() as u32).map(Node).collect();
    for _ in 0..20 {
        order.sort_by(|a, b| points[*a][0].total_cmp(&points[*b][0]));
        for (rank, &a) in order.iter().enumerate() {
            for &b in &order[rank + 1..] {
                let [dx, dy] = [points[b][0] - points[a][0], points[b][1] - points[a][1]];
                if dx > CLEARANCE {
                    break;
                } else if dx * dx + dy * dy < CLEARANCE * CLEARANCE {
                    relax(points, a, b, CLEARANCE, 1.0);
                }
            }
        }
    }
}

/// Puts each of `unplaced` near the middle of its neighbours, leaving the other sites where they are.
pub(super) fn among_neighbours(plan: &Plan, unplaced: &BTreeSet<SiteId>) -> Vec<(SiteId, Position)> {
    let mut at: BTreeMap<SiteId, Position> = plan.sites.iter().map(|(id, site)| (*id, site.position)).collect();
    let placed = || at.iter().filter(|(id, _)| !unplaced.contains(id)).map(|(_, position)| *position);
    let span = |of: fn(Position) -> f64| {
        placed().map(of).fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)))
    };
    let ((left, right), (bottom, top)) = (span(|it| it.x), span(|it| it.y));
    let nudge = 0.04 * (right - left).max(top - bottom).max(1.0);
    let mut neighbours: BTreeMap<SiteId, Vec<SiteId>> = unplaced.iter().map(|id| (*id, Vec::new())).collect();
    for [a, b] in plan.links.values().flat_map(|link| [link.ends, [link.ends[1], link.ends[0]]]) {
        neighbours.entry(a).and_modify(|list| list.push(b));
    }
    // Sites with no neighbour stay in a row under the rest.
    for (rank, id) in (0..).zip(unplaced) {
        at.insert(
            *id,
            Position { x: left + nudge * f64::from(rank % 25), y: bottom - nudge * f64::from(1 + rank / 25) },
        );
    }
    for _ in 0..100 {
        for (id, list) in neighbours.iter().filter(|(_, list)| !list.is_empty()) {
            let mean = |of: fn(&Position) -> f64| list.iter().map(|it| of(&at[it])).sum::<f64>() / list.len() as f64;
            at.insert(*id, Position { x: mean(|it| it.x), y: mean(|it| it.y) });
        }
    }
    const GOLDEN_ANGLE: f64 = 2.399_963;
    let latitudes = if plan.surface == Surface::Geographic { 85.0 } else { f64::MAX };
    let nudged = |(rank, id): (u32, &SiteId)| {
        let (sin, cos) = (f64::from(rank) * GOLDEN_ANGLE).sin_cos();
        (*id, Position { x: at[id].x + nudge * cos, y: (at[id].y + nudge * sin).clamp(-latitudes, latitudes) })
    };
    (0..).zip(unplaced).map(nudged).collect()
}
