//! Which demands to move, and where to.
//!
//! A demand is offered its shortest path by marginal delay, the length of flow deviation (Kleinrock 1993, eq. 13). The
//! choice is lazily greedy: demands wait in a heap under an overestimate of their saving, and one whose true saving
//! falls behind the next goes back in.

use super::ledger::{FlowChange, Ledger};
use crate::analysis::Performance;
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Pair, Plan};
use crate::routing::{Channel, Node, Path, Tree};
use rayon::prelude::*;
use std::collections::BinaryHeap;

/// The longest list. More follow once these are accepted.
const MOST_PROPOSALS: usize = 1000;
/// Many demands gain nothing once the better ones have moved, so more are tried than listed.
const MOST_PROSPECTS: usize = 5 * MOST_PROPOSALS;
/// Less than this share of the total delay is not worth an operator's time.
const NEGLIGIBLE: f64 = 1e-6;
/// Splits come in steps of 5 %.
const SHARE_STEPS: u32 = 20;
/// A more involved route must save this share more than a simpler one.
const PRICE_OF_A_SPLIT: f64 = 0.05;

pub(super) struct Reroute {
    pub(super) pair: Pair,
    pub(super) rate: f64,
    pub(super) old: Vec<Path>,
    pub(super) new: Vec<Path>,
    /// As [`Ledger::saving`] counts it.
    pub(super) saving_alone: f64,
}

/// A demand that may gain from another route. The greater has more to gain.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Prospect {
    /// The bits of a positive number, which sort as it does.
    saving_bits: u64,
    from: Node,
    to: Node,
}

/// A route for one demand, with what it saves.
struct Alternative {
    paths: Vec<Path>,
    saving: f64,
}

/// Each change is fitted to the flows that the better ones leave, so that they work together, and is kept only if it
/// also saves something alone.
pub(super) fn choose(plan: &Plan, base: &Performance, start: &Ledger, stop: Stop) -> Result<Vec<Reroute>, Cancelled> {
    let network = &base.network;
    // An unbounded delay gives no scale, so a millisecond stands in.
    let negligible = NEGLIGIBLE * base.carried.0 * base.mean_delay().map_or(1e-3, |delay| delay.0);
    let mut prospects = prospects(plan, base, start, stop)?;
    let mut joint = start.clone();
    let mut chosen = Vec::new();
    while chosen.len() < MOST_PROPOSALS
        && let Some(Prospect { from, to, .. }) = prospects.pop()
    {
        check(stop)?;
        let pair = network.pair(from, to);
        let rate = plan.offered(pair).0;
        let old = base.paths(pair);
        let tree = Tree::grow(&network.graph, &joint.lengths, to, &mut Vec::new());
        let shortest: Vec<Channel> = tree.path(&network.graph, from).collect();
        let Some(new) = best_route(&joint, &old, &shortest, rate, negligible) else { continue };
        let change = FlowChange::between(&old, &new, rate);
        let saving_alone = start.saving(&change);
        if saving_alone <= negligible {
            continue;
        }
        let saving_bits = saving_alone.to_bits();
        if prospects.peek().is_some_and(|next| next.saving_bits > saving_bits) {
            prospects.push(Prospect { saving_bits, from, to });
        } else {
            joint.apply(&change);
            chosen.push(Reroute { pair, rate, old, new, saving_alone });
        }
    }
    Ok(chosen)
}

/// The demands with the most to gain by the slope of the delay, which overstates a saving and never understates it.
fn prospects(plan: &Plan, base: &Performance, ledger: &Ledger, stop: Stop) -> Result<BinaryHeap<Prospect>, Cancelled> {
    let destinations = (0..base.network.sites.len() as u32).into_par_iter().map(Node);
    let by_destination = destinations.map(|to| check(stop).map(|()| prospects_to(to, plan, base, ledger)));
    let mut all = by_destination.collect::<Result<Vec<_>, _>>()?.concat();
    all.sort_unstable_by(|a, b| b.cmp(a));
    all.truncate(MOST_PROSPECTS);
    Ok(all.into())
}

fn prospects_to(to: Node, plan: &Plan, base: &Performance, ledger: &Ledger) -> Vec<Prospect> {
    let network = &base.network;
    let mut shortest = Vec::new();
    Tree::grow(&network.graph, &ledger.lengths, to, &mut shortest);
    let present = base.routes.mean_lengths(network, to, |channel| ledger.lengths[channel]);
    let is_open = |pair: Pair| {
        !plan.rejected.contains(&pair)
            && !base.is_tunnelled(pair)
            && plan.routes.get(&pair).is_none_or(|route| !route.pinned)
    };
    let mut prospects = Vec::new();
    for from in network.graph.nodes().filter(|from| present[*from] > shortest[*from] * (1.0 + 1e-9)) {
        let pair = network.pair(from, to);
        let rate = plan.offered(pair).0;
        if rate > 0.0 && is_open(pair) {
            let excess = present[from] - shortest[from];
            // In overload, this counts the channels that the demand can leave.
            let per_bit = if ledger.is_overloaded { excess / ledger.overload_length() } else { excess };
            prospects.push(Prospect { saving_bits: (rate * per_bit).to_bits(), from, to });
        }
    }
    prospects
}

/// The best of: all on `shortest`, a split with the widest old path, and a split with all old paths.
fn best_route(ledger: &Ledger, old: &[Path], shortest: &[Channel], rate: f64, negligible: f64) -> Option<Vec<Path>> {
    let judge =
        |paths: Vec<Path>| Alternative { saving: ledger.saving(&FlowChange::between(old, &paths, rate)), paths };
    let widest = old.iter().max_by(|a, b| a.share.total_cmp(&b.share)).map(|path| Path { share: 1.0, ..path.clone() });
    let mut best = judge(vec![Path { channels: shortest.to_vec(), share: 1.0 }]);
    // With one old path the two splits are the same.
    for kept in [widest.as_slice(), old].into_iter().take(old.len()) {
        let split = best_split(kept, shortest, judge);
        if split.saving > best.saving + PRICE_OF_A_SPLIT * best.saving.max(0.0) {
            best = split;
        }
    }
    (best.saving > negligible).then_some(best.paths)
}

fn best_split(kept: &[Path], shortest: &[Channel], judge: impl Fn(Vec<Path>) -> Alternative) -> Alternative {
    let mut best = Alternative { paths: Vec::new(), saving: f64::NEG_INFINITY };
    // The saving is concave in the share, so the first fall ends the search.
    for step in (1..SHARE_STEPS).rev() {
        let split = judge(blend(kept, shortest, f64::from(step) / f64::from(SHARE_STEPS)));
        if split.saving < best.saving {
            break;
        }
        best = split;
    }
    best
}

/// `share` on `channels`, and the rest on the `kept` paths in their proportions. Widest first.
fn blend(kept: &[Path], channels: &[Channel], share: f64) -> Vec<Path> {
    let mut route: Vec<Path> =
        kept.iter().map(|path| Path { share: path.share * (1.0 - share), ..path.clone() }).collect();
    Path::add_share(&mut route, channels, share);
    Path::sort_widest_first(&mut route);
    route
}
