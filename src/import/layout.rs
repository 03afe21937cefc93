//! Positions for sites that have none.
//!
//! A network without any is drawn so that distances on the sheet follow distances in the graph, by stochastic gradient
//! descent on the stress (Zheng, Pawar and Goodman): pair after pair is moved towards its distance, in ever smaller
//! steps. That needs no matrix, and works on a sample of the pairs. If only some sites lack a position, they are put
//! among their neighbours.

use crate::plan::{Plan, Position, SiteId, Surface};
use crate::routing::{Network, Node, Tree};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::SliceRandom};
use std::collections::{BTreeMap, BTreeSet};

/// The length of a link in the drawing.
const SPACING: f64 = 100.0;
/// About this many pairs of sites are held at their distance. A larger network measures to a sample of its sites.
const PAIRS: usize = 100_000;

/// Passes over the pairs. The step shrinks geometrically, from one that moves every pair all the way to `LAST_STEP`.
const EPOCHS: i32 = 30;
const LAST_STEP: f64 = 0.05;
/// Shuffling takes about as long as a pass, so one order serves several.
const EPOCHS_A_SHUFFLE: i32 = 4;
/// Points that are closer than this many links are pushed apart, in so many passes.
const CLEARANCE: f64 = 0.5;
const SEPARATING_PASSES: usize = 20;
/// Enough for a chain of sites without positions to spread out between its ends.
const AVERAGING_PASSES: usize = 100;
/// Turning by this from one site to the next never gives the same direction twice.
const GOLDEN_ANGLE: f64 = 2.399_963;

/// Two sites, and how far apart they should be drawn.
#[derive(Clone, Copy)]
struct StressTerm {
    ends: [Node; 2],
    distance: f64,
}

/// Draws the whole network.
pub(crate) fn arrange(plan: &Plan) -> Vec<(SiteId, Position)> {
    let network = Network::of(plan);
    let mut random = StdRng::seed_from_u64(1);
    let mut terms = stress_terms(&network, &mut random);
    let mut points: Vec<[f64; 2]> = network.sites.iter().map(|_| [random.random(), random.random()]).collect();
    let first_step = terms.iter().map(|term| term.distance).fold(1.0, f64::max).powi(2);
    for epoch in 0..EPOCHS {
        let step = first_step * (LAST_STEP / first_step).powf(f64::from(epoch) / f64::from(EPOCHS - 1));
        if epoch % EPOCHS_A_SHUFFLE == 0 {
            terms.shuffle(&mut random);
        }
        for &StressTerm { ends: [a, b], distance } in &terms {
            relax(&mut points, a, b, distance, (step / (distance * distance)).min(1.0));
        }
    }
    lay_flat(&mut points);
    separate(&mut points);
    let position = |[x, y]: [f64; 2]| Position { x: (x * SPACING).round(), y: (y * SPACING).round() };
    network.sites.iter().copied().zip(points.into_iter().map(position)).collect()
}

fn stress_terms(network: &Network, random: &mut StdRng) -> Vec<StressTerm> {
    let graph = &network.graph;
    // Longer links between hubs leave room for what hangs off them.
    let degree = |node| graph.exits(node).len() as f64;
    let length = |channel| (degree(graph.tail(channel)).min(degree(graph.head(channel))).max(2.0) / 2.0).sqrt();
    let lengths: Vec<f64> = graph.channels().map(length).collect();
    let mut pivots: Vec<Node> = (0..graph.node_count() as u32).map(Node).collect();
    pivots.shuffle(random);
    let mut terms = Vec::new();
    let mut distance = Vec::new();
    let sampled = (2 * PAIRS / pivots.len().max(1)).min(pivots.len());
    for (rank, &pivot) in pivots[..sampled].iter().enumerate() {
        Tree::grow(graph, &lengths, pivot, &mut distance);
        for &other in &pivots[rank + 1..] {
            terms.push(StressTerm { ends: [pivot, other], distance: distance[other] });
        }
    }
    // A sample holds the large shape, and the links keep neighbours together.
    if sampled < pivots.len() {
        for &(channel, head) in graph.all_exits() {
            terms.push(StressTerm { ends: [graph.tail(channel), head], distance: lengths[channel] });
        }
    }
    // Islands lie a little farther apart than the widest of them is across.
    let widest = terms.iter().map(|term| term.distance).filter(|distance| distance.is_finite()).fold(1.0, f64::max);
    for term in &mut terms {
        term.distance = term.distance.min(widest + 1.0);
    }
    terms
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
    let centre = [mean(points, |[x, _]| x), mean(points, |[_, y]| y)];
    for [x, y] in points.iter_mut() {
        *x -= centre[0];
        *y -= centre[1];
    }
    // The direction of the first principal component.
    let angle = (2.0 * mean(points, |[x, y]| x * y)).atan2(mean(points, |[x, y]| x * x - y * y)) / 2.0;
    let (sin, cos) = angle.sin_cos();
    for point in points.iter_mut() {
        let [x, y] = *point;
        *point = [x * cos + y * sin, y * cos - x * sin];
    }
    let height_over_width = (mean(points, |[_, y]| y * y) / mean(points, |[x, _]| x * x).max(1e-9)).sqrt();
    let widening = (2.0 * height_over_width).clamp(1.0, 1.7);
    for [x, _] in points {
        *x *= widening;
    }
}

fn mean(points: &[[f64; 2]], term: impl Fn([f64; 2]) -> f64) -> f64 {
    points.iter().copied().map(term).sum::<f64>() / points.len() as f64
}

/// Pushes apart points that nearly coincide, as the leaves of one hub do.
fn separate(points: &mut [[f64; 2]]) {
    let mut order: Vec<Node> = (0..points.len() as u32).map(Node).collect();
    for _ in 0..SEPARATING_PASSES {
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
    let range = |axis: fn(Position) -> f64| {
        placed().map(axis).fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
    };
    let (left, right) = range(|position| position.x);
    let (bottom, top) = range(|position| position.y);
    // Far enough to tell two sites apart when the whole network is in view.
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
    for _ in 0..AVERAGING_PASSES {
        for (id, list) in neighbours.iter().filter(|(_, list)| !list.is_empty()) {
            let x = list.iter().map(|neighbour| at[neighbour].x).sum::<f64>() / list.len() as f64;
            let y = list.iter().map(|neighbour| at[neighbour].y).sum::<f64>() / list.len() as f64;
            at.insert(*id, Position { x, y });
        }
    }
    // A site with one neighbour now lies on it, so each is moved aside.
    let latitudes = if plan.surface == Surface::Geographic { 85.0 } else { f64::MAX };
    let nudged = |(rank, id): (u32, &SiteId)| {
        let (sin, cos) = (f64::from(rank) * GOLDEN_ANGLE).sin_cos();
        (*id, Position { x: at[id].x + nudge * cos, y: (at[id].y + nudge * sin).clamp(-latitudes, latitudes) })
    };
    (0..).zip(unplaced).map(nudged).collect()
}
