//! New weights that are worth trying.
//!
//! Flows change only where a weight makes two ways tie, or breaks a tie (Fortz and Thorup, 2000). So a move is not a
//! weight at random. It takes a way round a busy channel, and closes the gap to it or goes just beyond.

use super::arena::Move;
use super::heat::{Raffle, Trace};
use super::state::TuningState;
use crate::routing::{Channel, LiveFlows, Network, Node};
use rand::{RngExt, rngs::SmallRng, seq::IndexedRandom};

// A mix of kinds of move serves more networks than any one kind.
const LOWERING_CHANCE: f64 = 0.4;
const ANOTHER_HOP_CHANCE: f64 = 0.35;
const TIE_CHANCE: f64 = 0.55;
const LONG_STEP_CHANCE: f64 = 0.1;
const ANY_WEIGHT_CHANCE: f64 = 0.75;

/// Where a trace could turn off, and get to its destination without the busy channel.
#[derive(Clone, Copy)]
struct Turning {
    /// The place in the trace's list of the channel that it would replace.
    instead_of: usize,
    exit: Channel,
    /// By how much it is longer.
    gap: f64,
}

/// By how much the way that begins with `exit` is longer than the shortest.
fn gap_of(network: &Network, flows: &LiveFlows, exit: Channel, to: Node) -> f64 {
    let distance = flows.distances(to);
    flows.weight(exit) + distance[network.graph.head(exit)] - distance[network.graph.tail(exit)]
}

/// Near ways are drawn more often, since they disturb less of the other traffic.
fn draw_turning(network: &Network, flows: &LiveFlows, trace: &Trace, random: &mut SmallRng) -> Option<Turning> {
    let graph = &network.graph;
    let distance = flows.distances(trace.to);
    let to_busy = flows.distances(graph.tail(trace.busy));
    let beyond = distance[graph.tail(trace.busy)];
    let mut turnings = Raffle::default();

    for (instead_of, &taken) in trace.upstream.iter().enumerate() {
        for &(exit, head) in graph.exits(graph.tail(taken)) {
            let gap = gap_of(network, flows, exit, trace.to);
            let comes_back = to_busy[head] + beyond <= distance[head] * (1.0 + 1e-9);
            if exit != taken && exit != trace.busy && gap.is_finite() && !comes_back {
                turnings.add(Turning { instead_of, exit, gap }, (gap + flows.weight(taken)).powi(-3));
            }
        }
    }
    turnings.draw(random)
}

/// Follows the weights from `first` for a few hops, or none.
fn somewhat_after(network: &Network, flows: &LiveFlows, first: Channel, to: Node, random: &mut SmallRng) -> Channel {
    let mut hops = Vec::new();
    let mut channel = first;
    while random.random_bool(ANOTHER_HOP_CHANCE) {
        flows.next_hops(network.graph.head(channel), to, &mut hops);
        channel = hops.choose(random).map_or(channel, |hop| hop.exit);
    }
    channel
}

/// What ties two ways that differ by `gap`, or lets the other win narrowly or by far.
fn step_over(gap: f64, weight: f64, random: &mut SmallRng) -> f64 {
    match random.random::<f64>() {
        chance if chance < TIE_CHANCE && gap >= 0.5 => gap,
        chance if chance < 1.0 - LONG_STEP_CHANCE => gap + 1.0,
        _ => gap + 1.0 + (gap + weight) * random.random::<f64>(),
    }
}

fn shifted(state: &TuningState, channel: Channel, by: f64) -> Move {
    Move::Weight(channel, (state.weight(channel) + by).round().max(1.0))
}

/// A weight that takes the traced traffic off its busy channel: higher on its way, or lower on a way round.
pub(super) fn diverting(state: &TuningState, trace: &Trace, random: &mut SmallRng) -> Option<Move> {
    let network = &state.arena.network;
    let flows = &state.situations[trace.situation].flows;
    let turning = draw_turning(network, flows, trace, random)?;
    let shortcut = somewhat_after(network, flows, turning.exit, trace.to, random);
    if random.random_bool(LOWERING_CHANCE) && state.weight(shortcut) > turning.gap.max(1.0) {
        return Some(shifted(state, shortcut, -step_over(turning.gap, 0.0, random)));
    }
    let on_the_way = match random.random_range(0..3) {
        0 => somewhat_after(network, flows, trace.busy, trace.to, random),
        _ => trace.upstream[random.random_range(0..=turning.instead_of)],
    };
    Some(shifted(state, on_the_way, step_over(turning.gap, state.weight(on_the_way), random)))
}

/// Another weight for a channel, whatever is busy: any within reach, or the next tie for some destination.
pub(super) fn nudging(state: &TuningState, channel: Channel, random: &mut SmallRng) -> Option<Move> {
    let network = &state.arena.network;
    let flows = &state.intact().flows;
    let weight = state.weight(channel);
    if random.random_bool(ANY_WEIGHT_CHANCE) {
        let reach = 2.0 + (weight - state.arena.planned_weight[channel]).abs().min(4.0 * weight);
        // The product favours short steps.
        return Some(shifted(state, channel, reach * random.random_range(-1.0..1.0) * random.random::<f64>()));
    }
    let to = Node(random.random_range(0..network.graph.node_count() as u32));
    let gap = |exit: Channel| Some(gap_of(network, flows, exit, to)).filter(|gap| gap.is_finite());
    if !flows.is_on_the_way(channel, to) {
        return Some(shifted(state, channel, -step_over(gap(channel)?, 0.0, random)));
    }
    let rivals = network.graph.exits(network.graph.tail(channel)).iter().filter(|(exit, _)| *exit != channel);
    let nearest = rivals.filter_map(|(exit, _)| gap(*exit)).reduce(f64::min)?;
    Some(shifted(state, channel, step_over(nearest, 0.0, random)))
}
