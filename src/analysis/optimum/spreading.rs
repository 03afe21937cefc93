//! Spreads bursty demands over more paths, with a full analysis as the judge of each step.
//!
//! A part of a stream is smoother than the whole, so splitting a bursty demand can pay where its rate alone would never
//! call for it. The `descent` holds variability fixed and cannot see that. Full analyses are dear, so this takes coarse
//! steps, the burstiest demands first, and does less the larger the network is.

use super::Assessor;
use crate::analysis::Performance;
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::Queueing;
use crate::routing::{Channel, Node, Path, Tree};
use crate::units::BitRate;

/// Analyses, times the demands and queues that each must look at. It is a few tenths of a second.
const MOST_WORK: usize = 150_000;
/// The shares of a demand that are moved at once. Each is tried in rounds, while a round gains [`LEAST_GAIN`].
const STEPS: [f64; 4] = [0.25, 0.125, 0.0625, 0.03125];
const LEAST_GAIN: f64 = 5e-4;
/// A demand is left alone if its bursts have less than this share of the variance of the burstiest one's.
const FAINT: f64 = 0.01;

struct BurstyDemand {
    from: Node,
    to: Node,
    rate: f64,
    /// The long-run variance of its bits beyond that of Poisson arrivals.
    variance: f64,
}

struct Spreading<'a> {
    assessor: &'a Assessor<'a>,
    best: Performance,
    analyses_left: usize,
}

pub(super) fn spread(assessor: &Assessor, start: Performance, stop: Stop) -> Result<Performance, Cancelled> {
    if !start.is_stable() {
        return Ok(start);
    }
    let demands = bursty_demands(assessor);
    let size = assessor.plan.traffic.len() + start.stations().map_or(0, |stations| stations.list.len());
    let at_start = assessor.standing(&start);
    let mut spreading = Spreading { assessor, best: start, analyses_left: MOST_WORK / size.max(1) };
    for step in STEPS {
        loop {
            let before = assessor.standing(&spreading.best);
            for demand in &demands {
                check(stop)?;
                spreading.try_moves(demand, step);
            }
            if assessor.standing(&spreading.best).gain_over(before) < LEAST_GAIN {
                break;
            }
        }
        // Where two sizes of step have found nothing, smaller ones will not.
        if step < STEPS[0] && assessor.standing(&spreading.best).gain_over(at_start) < LEAST_GAIN {
            break;
        }
    }
    Ok(spreading.best)
}

impl Spreading<'_> {
    /// Between each two of the demand's paths, and to one that it does not have yet.
    fn try_moves(&mut self, demand: &BurstyDemand, step: f64) {
        if self.analyses_left == 0 {
            return;
        }
        let assessor = self.assessor;
        let mut paths = self.best.routes.paths(assessor.network, demand.from, demand.to);
        let mut offers: Vec<Vec<Channel>> = paths.iter().map(|path| path.channels.clone()).collect();
        offers.extend(unlike_path(&self.best, demand, &paths));
        for (giver, taker) in offers.iter().flat_map(|giver| offers.iter().map(move |taker| (giver, taker))) {
            let Some(moved) = moved(&paths, giver, taker, step).filter(|_| self.analyses_left > 0) else { continue };
            self.analyses_left -= 1;
            let mut routes = self.best.routes.clone();
            routes.reroute((demand.from, demand.to), demand.rate, &paths, moved.clone());
            let next = assessor.assess(routes);
            if assessor.standing(&next) > assessor.standing(&self.best) {
                self.best = next;
                paths = moved;
            }
        }
    }
}

/// Those that are free to be routed, the burstiest first. None if the plan's model ignores bursts.
fn bursty_demands(assessor: &Assessor) -> Vec<BurstyDemand> {
    let Assessor { plan, network, demands, .. } = *assessor;
    let mut bursty = Vec::new();
    for (to, sources) in demands.by_destination().filter(|_| plan.model.queueing != Queueing::Poisson) {
        for &(from, rate) in sources {
            let mix = plan.classes.mix(network.pair(from, to));
            let mut variance = 0.0;
            for (id, class) in plan.classes.all().filter(|(id, _)| mix.share(*id) > 0.0) {
                let bits = BitRate(rate * mix.share(id));
                let (length, _) = class.packet(&plan.model);
                let (_, scv) = class.streams(bits, length);
                variance += bits.0 * length.0 * (scv - 1.0).max(0.0);
            }
            bursty.push(BurstyDemand { from, to, rate, variance });
        }
    }
    bursty.sort_by(|a, b| b.variance.total_cmp(&a.variance));
    let most = bursty.first().map_or(0.0, |demand| demand.variance);
    bursty.retain(|demand| demand.variance > FAINT * most);
    bursty
}

/// The quickest path if the channels that the demand uses count as longer. `None` if it has that path already.
fn unlike_path(performance: &Performance, demand: &BurstyDemand, paths: &[Path]) -> Option<Vec<Channel>> {
    /// A channel that carries the whole demand is this many times as long.
    const AVERSION: f64 = 4.0;
    let graph = &performance.network.graph;
    let mut shares = vec![0.0; graph.channel_count()];
    for path in paths {
        path.add_to(&mut shares, 1.0);
    }
    let length = |channel: Channel| {
        let delay = performance.channel_delay(channel);
        delay.total().unwrap_or(delay.no_load()).0 * (1.0 + (AVERSION - 1.0) * shares[channel])
    };
    let lengths: Vec<f64> = graph.channels().map(length).collect();
    let found: Vec<Channel> =
        Tree::grow(graph, &lengths, demand.to, &mut Vec::new()).path(graph, demand.from).collect();
    paths.iter().all(|path| path.channels != found).then_some(found)
}

/// With up to `step` of the demand moved from one path to another, widest first. `None` if there is nothing to move.
fn moved(paths: &[Path], giver: &[Channel], taker: &[Channel], step: f64) -> Option<Vec<Path>> {
    let mut paths = paths.to_vec();
    let giving = paths.iter_mut().find(|path| path.channels == giver && giver != taker)?;
    let amount = step.min(giving.share);
    giving.share -= amount;
    Path::add_share(&mut paths, taker, amount);
    Path::sort_widest_first(&mut paths);
    Some(paths)
}
