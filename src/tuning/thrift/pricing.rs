//! What the lines for some loads cost.

use crate::plan::Ladder;
use crate::routing::Channel;
use crate::tuning::arena::Arena;
use crate::tuning::situation::Situation;

/// The busier direction decides a step, but the other must come down too. It counts for this share of the tilt.
const OTHER_DIRECTION: f64 = 0.25;

pub(super) struct LinePrices<'a> {
    ladders: &'a [Ladder],
    /// Without a failure, and after one.
    limits: [f64; 2],
    /// For a link that no size makes large enough.
    fine: f64,
    /// No routing costs less.
    least: f64,
}

/// By channel, as both are.
#[derive(Clone)]
pub(super) struct Needs {
    /// The capacity that its highest load takes.
    pub(super) capacity: Vec<f64>,
    /// Where that load occurs, by the caller's numbering.
    pub(super) cause: Vec<usize>,
}

impl Needs {
    pub(super) fn none(channels: usize) -> Self {
        Self { capacity: vec![0.0; channels], cause: vec![0; channels] }
    }

    #[inline]
    pub(super) fn raise(&mut self, channel: Channel, capacity: f64, cause: usize) {
        if capacity > self.capacity[channel] {
            self.capacity[channel] = capacity;
            self.cause[channel] = cause;
        }
    }

    pub(super) fn of_link(&self, link: usize) -> [f64; 2] {
        Channel::both(link).map(|channel| self.capacity[channel])
    }
}

impl<'a> LinePrices<'a> {
    pub(super) fn new(ladders: &'a [Ladder], limits: [f64; 2], bound: f64) -> Self {
        let least = bound.max(ladders.iter().map(|ladder| ladder.rungs[0].price).sum());
        Self { ladders, limits, least, fine: Ladder::fine(ladders) }
    }

    pub(super) fn limit(&self, has_failed: bool) -> f64 {
        self.limits[usize::from(has_failed)]
    }

    /// Raises the `needs` to what the flows of a situation take.
    #[inline]
    pub(super) fn add(&self, needs: &mut Needs, arena: &Arena, situation: &Situation, cause: usize) {
        let per_bit = self.limit(situation.failure.is_some()).recip();
        let flow = situation.flows.flow();
        for channel in arena.network.graph.channels() {
            needs.raise(channel, arena.load(flow, channel) * per_bit, cause);
        }
    }

    pub(super) fn is_enough(&self, price: f64) -> bool {
        price <= self.least * (1.0 + 1e-9)
    }

    pub(super) fn total(&self, needs: &Needs) -> f64 {
        self.tilted(needs, 0.0)
    }

    /// A link that has only just come onto a step pays the share `tilt` less for that step.
    pub(super) fn tilted(&self, needs: &Needs, tilt: f64) -> f64 {
        let mut total = 0.0;
        for (link, ladder) in self.ladders.iter().enumerate() {
            let need = needs.of_link(link);
            let level = ladder.level_for(need);
            let rung = ladder.rungs[level];
            if !rung.carries(need) {
                total += ladder.price_for(need, self.fine);
                continue;
            }
            total += rung.price;
            if let Some(below) = ladder.rungs[..level].last() {
                let filled = |side: usize| {
                    let step = (rung.usable[side] - below.usable[side]).max(f64::MIN_POSITIVE);
                    ((need[side] - below.usable[side]) / step).clamp(0.0, 1.0)
                };
                let [out, back] = [0, 1].map(filled);
                let filled = (1.0 - OTHER_DIRECTION) * out.max(back) + OTHER_DIRECTION * out.min(back);
                total -= tilt * (1.0 - filled.sqrt()) * (rung.price - below.price);
            }
        }
        total
    }

    /// The channels that make their link dearer than its smallest size.
    pub(super) fn costly(&self, needs: &Needs) -> Vec<Channel> {
        let mut costly = Vec::new();
        for (link, ladder) in self.ladders.iter().enumerate() {
            let need = needs.of_link(link);
            let level = ladder.level_for(need);
            let is_short = !ladder.rungs[level].carries(need);
            let below = ladder.rungs[if is_short { level } else { level.saturating_sub(1) }];
            costly.extend(
                (0..2)
                    .filter(|side| need[*side] > below.usable[*side] * (1.0 + 1e-9))
                    .map(|side| Channel::of(link, side)),
            );
        }
        costly
    }

    /// The median price of the highest step that a link is on. It is the unit of temperature.
    pub(super) fn typical_step(&self, needs: &Needs) -> f64 {
        let step = |(link, ladder): (usize, &Ladder)| {
            let level = ladder.level_for(needs.of_link(link));
            Some(ladder.rungs[level].price - ladder.rungs[level.checked_sub(1)?].price)
        };
        let mut steps: Vec<f64> = self.ladders.iter().enumerate().filter_map(step).collect();
        steps.sort_by(f64::total_cmp);
        steps.get(steps.len() / 2).copied().unwrap_or(1e-3 * self.fine)
    }
}
