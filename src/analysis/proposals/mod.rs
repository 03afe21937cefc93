//! Route changes for an operator to accept or reject, one demand each.

mod ledger;

use super::{Performance, Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Edit, Pair, Plan, Route, RoutePath};
use crate::routing::{Channel, Node, Path, Tree};
use crate::units::{BitRate, Seconds};
use ledger::{Change, Ledger};
use rayon::prelude::*;
use std::collections::BinaryHeap;

/// The longest list. More follow once these are accepted.
const MOST_PROPOSALS: usize = 1000;
/// Under classes, switches or QNA, each proposal takes two analyses of the whole network.
const MOST_CONFIRMED: usize = 40;

/// Splits come in steps of 5 %.
const SHARE_STEPS: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Saving {
    /// Off the network's mean delay.
    Delay(Seconds),
    /// Off channels that are overloaded or nearly so, while the delay is unbounded.
    Overload(BitRate),
}

#[derive(Clone, Debug)]
pub(crate) struct Proposal {
    pub(crate) pair: Pair,
    pub(crate) rate: BitRate,
    pub(crate) old: Vec<RoutePath>,
    pub(crate) new: Vec<RoutePath>,
    /// If this one alone is accepted.
    pub(crate) saving: Saving,
    /// If this one and all before it are accepted. Savings overlap, so they do not simply add up.
    pub(crate) delay_so_far: Option<Seconds>,
    pub(crate) peak_so_far: f64,
}

/// Largest saving first.
#[derive(Debug, Default)]
pub(crate) struct Proposals {
    pub(crate) list: Vec<Proposal>,
    pub(crate) delay_before: Option<Seconds>,
    pub(crate) peak_before: f64,
}

struct Candidate {
    pair: Pair,
    rate: f64,
    old: Vec<Path>,
    new: Vec<Path>,
    alone: f64,
}

impl Proposal {
    pub(crate) fn accept<'a>(proposals: impl IntoIterator<Item = &'a Self>) -> Edit {
        let route = |it: &Self| (it.pair, Some(Route { paths: it.new.clone(), pinned: false }));
        Edit::SetRoutes(proposals.into_iter().map(route).collect())
    }
}

impl Proposals {
    /// Each change is fitted to the flows that the better ones leave, so that they work together, and is kept only if
    /// it also saves something alone.
    pub(crate) fn of(plan: &Plan, base: &Performance, stop: Stop) -> Result<Self, Cancelled> {
        let network = &base.network;
        let start = Ledger::new(base, plan.targets.utilization);
        let mut joint = start.clone();
        let mut promising = promising(plan, base, &start, stop)?;
        let negligible = 1e-6 * base.carried.0 * base.mean_delay().map_or(1e-3, |delay| delay.0);
        let mut chosen: Vec<Candidate> = Vec::new();
        while let Some((_, from, to)) = promising.pop().filter(|_| chosen.len() < MOST_PROPOSALS) {
            check(stop)?;
            let pair = network.pair(from, to);
            let (rate, old) = (plan.offered(pair).0, base.paths(pair));
            let tree = Tree::grow(&network.graph, &joint.lengths, to, &mut Vec::new());
            let shortest: Vec<Channel> = tree.path(&network.graph, from).collect();
            let Some(new) = best_route(&joint, &old, &shortest, rate, negligible) else { continue };
            let change = Change::between(&old, &new, rate);
            let alone = start.saving(&change);
            if alone <= negligible {
                continue;
            }
            if promising.peek().is_some_and(|(next, ..)| *next > alone.to_bits()) {
                promising.push((alone.to_bits(), from, to));
            } else {
                joint.apply(&change);
                chosen.push(Candidate { pair, rate, old, new, alone });
            }
        }
        chosen.sort_by(|a, b| b.alone.total_cmp(&a.alone));

        let mut joint = start;
        let mut list = Vec::new();
        for Candidate { pair, rate, old, new, alone } in chosen {
            check(stop)?;
            let change = Change::between(&old, &new, rate);
            // Sorting changed who comes before it.
            if joint.saving(&change) > 0.0 {
                joint.apply(&change);
                let [old, new] = [old, new].map(|paths| paths.iter().map(|path| path.in_plan(network)).collect());
                let saving = if base.peak() < 1.0 {
                    Saving::Delay(Seconds(alone / base.carried.0))
                } else {
                    Saving::Overload(BitRate(alone))
                };
                let (delay_so_far, peak_so_far) = (joint.mean_delay(), joint.peak());
                list.push(Proposal { pair, rate: BitRate(rate), old, new, saving, delay_so_far, peak_so_far });
            }
        }
        if !base.is_separable() {
            list = confirmed(list, plan, base, stop)?;
        }
        Ok(Self { list, delay_before: base.mean_delay(), peak_before: base.peak() })
    }

    /// What part of the way to the `optimum` the best `count` proposals go.
    pub(crate) fn share_of_gain(&self, count: usize, optimum: Seconds) -> Option<f64> {
        let (before, after) = (self.delay_before?, self.list.get(count.checked_sub(1)?)?.delay_so_far?);
        (optimum < before).then(|| ((before - after) / (before - optimum)).min(1.0))
    }
}

/// Keeps the proposals that the full model bears out, with its figures.
fn confirmed(list: Vec<Proposal>, plan: &Plan, base: &Performance, stop: Stop) -> Result<Vec<Proposal>, Cancelled> {
    let mut router = Router::default();
    let mut with = |proposals: &[Proposal]| {
        check(stop)?;
        let plan = plan.edited(Proposal::accept(proposals)).unwrap_or_else(|_| plan.clone());
        router.route(&plan, &base.network, RoutingChoice::in_force(&plan), stop)
    };
    // While the delay is unbounded, a proposal must not bring saturation nearer.
    let merit =
        |it: &Performance| (it.is_stable(), it.mean_delay().map_or(it.saturation().unwrap_or(0.0), |delay| -delay.0));
    let mut alone = Vec::new();
    for mut proposal in list.into_iter().take(MOST_CONFIRMED) {
        let after = with(std::slice::from_ref(&proposal))?;
        match (base.mean_delay(), after.mean_delay()) {
            (Some(before), Some(after)) if after < before => proposal.saving = Saving::Delay(before - after),
            (None, _) if matches!(proposal.saving, Saving::Overload(_)) && merit(&after) >= merit(base) => {}
            _ => continue,
        }
        alone.push(proposal);
    }
    let size = |it: &Proposal| match it.saving {
        Saving::Delay(Seconds(size)) | Saving::Overload(BitRate(size)) => size,
    };
    alone.sort_by(|a, b| size(b).total_cmp(&size(a)));
    let (mut kept, mut best) = (Vec::new(), merit(base));
    for proposal in alone {
        kept.push(proposal);
        let after = with(&kept)?;
        if let Some(proposal) = kept.pop().filter(|_| merit(&after) >= best) {
            best = merit(&after);
            kept.push(Proposal { delay_so_far: after.mean_delay(), peak_so_far: after.peak(), ..proposal });
        }
    }
    Ok(kept)
}

/// The demands with the most to gain by the slope of the delay, which overstates a saving and never understates it.
/// The keys are the bits of positive numbers, which sort alike.
fn promising(
    plan: &Plan,
    base: &Performance,
    ledger: &Ledger,
    stop: Stop,
) -> Result<BinaryHeap<(u64, Node, Node)>, Cancelled> {
    let network = &base.network;
    let is_open =
        |pair: Pair| !plan.rejected.contains(&pair) && plan.routes.get(&pair).is_none_or(|route| !route.pinned);
    let to_destination = |to: Node| {
        check(stop)?;
        let mut shortest = Vec::new();
        Tree::grow(&network.graph, &ledger.lengths, to, &mut shortest);
        let present = base.routes.mean_lengths(network, to, |channel| ledger.lengths[channel]);
        let longer = (0..).map(Node).zip(present).filter(|(from, length)| *length > shortest[*from] * (1.0 + 1e-9));
        let bound = |(from, length): (Node, f64)| {
            let (pair, excess) = (network.pair(from, to), length - shortest[from]);
            let rate = plan.offered(pair).0;
            // In overload, this counts the channels that the demand can leave.
            let per_bit = if base.peak() < 1.0 { excess } else { excess / ledger.overload_length() };
            (rate > 0.0 && is_open(pair)).then(|| ((rate * per_bit).to_bits(), from, to))
        };
        Ok(longer.filter_map(bound).collect::<Vec<_>>())
    };
    let destinations = (0..network.sites.len() as u32).into_par_iter().map(Node);
    let mut all: Vec<_> = destinations.map(to_destination).collect::<Result<Vec<_>, _>>()?.concat();
    all.sort_unstable_by(|a, b| b.cmp(a));
    all.truncate(5 * MOST_PROPOSALS);
    Ok(all.into())
}

/// The best of: all on `shortest`, a split with the widest old path, and a split with all old paths. A more involved
/// route must earn its place.
fn best_route(ledger: &Ledger, old: &[Path], shortest: &[Channel], rate: f64, negligible: f64) -> Option<Vec<Path>> {
    let widest = old.iter().max_by(|a, b| a.share.total_cmp(&b.share)).map(|path| Path { share: 1.0, ..path.clone() });
    let saving = |route: &[Path]| ledger.saving(&Change::between(old, route, rate));
    let whole = vec![Path { channels: shortest.to_vec(), share: 1.0 }];
    let mut best = (saving(&whole), whole);
    for kept in [widest.as_slice(), old].into_iter().take(old.len()) {
        let mut split = (f64::NEG_INFINITY, Vec::new());
        // The saving is concave in the share, so the first fall ends the search.
        for step in (1..SHARE_STEPS).rev() {
            let route = blend(kept, shortest, f64::from(step) / f64::from(SHARE_STEPS));
            let saved = saving(&route);
            if saved < split.0 {
                break;
            }
            split = (saved, route);
        }
        if split.0 > best.0 + 0.05 * best.0.max(0.0) {
            best = split;
        }
    }
    (best.0 > negligible).then_some(best.1)
}

fn blend(kept: &[Path], channels: &[Channel], share: f64) -> Vec<Path> {
    let mut route: Vec<Path> =
        kept.iter().map(|path| Path { share: path.share * (1.0 - share), ..path.clone() }).collect();
    match route.iter_mut().find(|path| path.channels == channels) {
        Some(same) => same.share += share,
        None => route.push(Path { channels: channels.to_vec(), share }),
    }
    route.sort_by(|a, b| b.share.total_cmp(&a.share));
    route
}
