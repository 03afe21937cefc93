//! Lowers the delay in the full model, one demand at a time.
//!
//! This is flow deviation on paths. A pass offers each demand its shortest path by marginal delay, for its own packet
//! lengths, and moves as much of it there as pays. The passes are priced on [`Queues`], which only estimates how
//! variability changes, so a full analysis judges each. One that made things worse is tried again with shorter steps.

use super::queues::{Queues, Shift};
use super::{Assessor, Splitting};
use crate::analysis::Performance;
use crate::analysis::packets::PacketFlow;
use crate::cancel::{Cancelled, Stop, check};
use crate::queueing::search::golden_minimum;
use crate::routing::{Channel, Node, Path, Routes, Tree};
use std::cell::Cell;
use std::cmp::Ordering;

const MOST_PASSES: usize = 60;
/// Demands that are tried in all passes together. It counts work and not time, so that any machine ends alike.
const MOST_ATTEMPTS: usize = 20_000;
/// The descent ends when a pass gains less than the gap that was asked for, or than this.
const LEAST_GAIN: f64 = 1e-6;
/// It also ends when its steps are down to this share of what the estimate suggests.
const SHORTEST_STRIDE: f64 = 0.1;
/// Of a path's flow.
const SHARE_TOLERANCE: f64 = 1e-4;

/// Demands to one destination whose packets are alike.
struct DemandGroup {
    per_bit: PacketFlow,
    to: Node,
    sources: Vec<(Node, f64)>,
}

struct DescentPass<'a> {
    assessor: &'a Assessor<'a>,
    queues: Queues<'a>,
    routes: Routes,
    splitting: Splitting,
    stride: f64,
    /// A demand is left alone unless, by the slope, it could spare the network this many packets under way.
    negligible: f64,
    /// By channel, for the packets of the present group: its length, and whether it has room.
    lengths: Vec<f64>,
    has_room: Vec<bool>,
    attempts: usize,
    has_moved: bool,
}

/// `cap` is the utilization that channels are to keep to.
pub(super) fn descend(
    assessor: &Assessor,
    start: Performance,
    cap: Option<f64>,
    splitting: Splitting,
    stop: Stop,
) -> Result<Performance, Cancelled> {
    let groups = groups(assessor);
    let least_gain = assessor.choice.gap.max(LEAST_GAIN);
    let demands: usize = groups.iter().map(|group| group.sources.len()).sum();

    let mut best = start;
    // Relief may take several passes before the worst queue shows it.
    let mut relieved: Option<Performance> = None;
    let mut stride = 1.0;
    let mut attempts = 0;
    for _ in 0..MOST_PASSES {
        let from = relieved.as_ref().unwrap_or(&best);
        let under_way = from.mean_delay().unwrap_or_default().0 * from.carried.0 / from.model.packet.0;
        let mut pass = DescentPass {
            assessor,
            queues: Queues::of(assessor, from, cap),
            routes: from.routes.clone(),
            splitting,
            stride,
            negligible: least_gain * under_way / (demands as f64).sqrt(),
            lengths: Vec::new(),
            has_room: Vec::new(),
            attempts,
            has_moved: false,
        };
        pass.run(&groups, stop)?;
        if !pass.has_moved {
            break;
        }
        attempts = pass.attempts;
        let next = assessor.assess(pass.routes);
        let gain = assessor.standing(&next).gain_over(assessor.standing(&best));
        if gain > 0.0 {
            best = next;
            relieved = None;
            if gain < least_gain && !pass.queues.is_relieving() {
                break;
            }
            continue;
        }
        stride /= 2.0;
        relieved = pass.queues.is_relieving().then_some(next);
        if stride < SHORTEST_STRIDE || (splitting == Splitting::Never && relieved.is_none()) {
            break;
        }
    }
    Ok(best)
}

/// Groups with like packets are adjacent, so that they can share their lengths.
fn groups(assessor: &Assessor) -> Vec<DemandGroup> {
    let Assessor { plan, network, demands, .. } = *assessor;
    let mut groups: Vec<DemandGroup> = Vec::new();
    let usual = PacketFlow::of_mix(&plan.classes, &plan.classes.usual, &plan.model);
    for (to, sources) in demands.by_destination() {
        let first = groups.len();
        for &(from, rate) in sources {
            let own = plan.classes.own.get(&network.pair(from, to));
            let per_bit = own.map_or(usual, |mix| PacketFlow::of_mix(&plan.classes, mix, &plan.model));
            match groups[first..].iter_mut().find(|group| group.per_bit == per_bit) {
                Some(group) => group.sources.push((from, rate)),
                None => groups.push(DemandGroup { per_bit, to, sources: vec![(from, rate)] }),
            }
        }
    }
    groups.sort_by(|a, b| a.per_bit.partial_cmp(&b.per_bit).unwrap_or(Ordering::Equal));
    groups
}

impl DescentPass<'_> {
    fn run(&mut self, groups: &[DemandGroup], stop: Stop) -> Result<(), Cancelled> {
        for alike in groups.chunk_by(|a, b| a.per_bit == b.per_bit) {
            let channels = self.assessor.network.graph.channels();
            (self.lengths, self.has_room) =
                channels.map(|channel| self.queues.length(channel, alike[0].per_bit)).unzip();
            for group in alike {
                check(stop)?;
                if self.attempts >= MOST_ATTEMPTS {
                    return Ok(());
                }
                self.improve_group(group);
            }
        }
        Ok(())
    }

    fn improve_group(&mut self, group: &DemandGroup) {
        let network = &**self.assessor.network;
        let graph = &network.graph;
        let mut shortest = Vec::new();
        let tree = Tree::grow(graph, &self.lengths, group.to, &mut shortest);
        let present = self.routes.mean_lengths(network, group.to, |channel| self.lengths[channel]);
        let mut round_full = None;
        let mut touched = Vec::new();
        for &(from, rate) in &group.sources {
            if rate * (present[from] - shortest[from]) <= self.negligible.max(1e-9 * rate * present[from]) {
                continue;
            }
            self.attempts += 1;
            let direct: Vec<Channel> = tree.path(graph, from).collect();
            let mut offers = vec![direct];
            // A demand that is on a full channel already may still gain elsewhere, so both ways are tried.
            if offers[0].iter().any(|channel| !self.has_room[*channel]) {
                let tree = round_full.get_or_insert_with(|| self.tree_round_full_channels(group.to));
                offers.push(tree.path(graph, from).collect());
            }
            let old = self.routes.paths(network, from, group.to);
            let mut paths = old.clone();
            for offer in &offers {
                self.move_to(offer, &mut paths, rate, group.per_bit);
            }
            if paths != old {
                touched.extend(old.iter().chain(&paths).flat_map(|path| path.channels.iter().copied()));
                Path::sort_widest_first(&mut paths);
                self.routes.reroute((from, group.to), rate, &old, paths);
                self.has_moved = true;
            }
        }
        touched.sort_unstable();
        touched.dedup();
        for channel in touched {
            (self.lengths[channel], self.has_room[channel]) = self.queues.length(channel, group.per_bit);
        }
    }

    fn tree_round_full_channels(&self, to: Node) -> Tree {
        let longer_than_any_path: f64 = self.lengths.iter().sum();
        let length =
            |(length, has_room): (&f64, &bool)| if *has_room { *length } else { length + longer_than_any_path };
        let lengths: Vec<f64> = self.lengths.iter().zip(&self.has_room).map(length).collect();
        Tree::grow(&self.assessor.network.graph, &lengths, to, &mut Vec::new())
    }

    /// Moves to `offer` what pays from each of a demand's other paths.
    fn move_to(&mut self, offer: &[Channel], paths: &mut Vec<Path>, rate: f64, per_bit: PacketFlow) {
        let mut moved = 0.0;
        for path in paths.iter_mut().filter(|path| path.channels != offer) {
            let amount = rate * path.share;
            let leaving = path.channels.iter().filter(|channel| !offer.contains(channel));
            let joining = offer.iter().filter(|channel| !path.channels.contains(channel));
            let bits = leaving.map(|channel| (*channel, -amount)).chain(joining.map(|channel| (*channel, amount)));
            let shift = Shift { per_bit, bits: bits.collect() };
            if shift.bits.iter().map(|(channel, bits)| self.lengths[*channel] * bits).sum::<f64>() < 0.0 {
                let share = self.best_share(&shift);
                self.queues.apply(&shift, share);
                moved += share * path.share;
                path.share *= 1.0 - share;
            }
        }
        Path::add_share(paths, offer, moved);
    }

    /// Zero if no share of the shift pays.
    fn best_share(&self, shift: &Shift) -> f64 {
        let price = |share| self.queues.price(shift, share);
        let before = price(0.0);
        let whole = price(1.0);
        // A gain within rounding could send a demand back and forth.
        let to_beat = before - 1e-12 * before.abs();
        if self.splitting == Splitting::Never {
            return if whole < to_beat { 1.0 } else { 0.0 };
        }
        if whole < to_beat && whole <= price(1.0 - SHARE_TOLERANCE) {
            return self.stride;
        }
        // The search may end just past a limit, so the answer is the best share that it has seen.
        let best = Cell::new((to_beat, 0.0));
        golden_minimum(0.0, 1.0, SHARE_TOLERANCE, |share| {
            let price = price(share);
            if price < best.get().0 {
                best.set((price, share));
            }
            price
        });
        self.stride * best.get().1
    }
}
