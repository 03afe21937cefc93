//! Inequalities that all sizes keep to which carry the traffic.
//!
//! Give each channel any length. The capacities times their lengths must then add up to at least the demands times
//! their shortest distances. The lengths of a proof are rough, so they are also rounded to small whole numbers, which
//! often leaves a plain cut through the network. Lines come whole, so an inequality can be strengthened by
//! mixed-integer rounding (Nemhauser and Wolsey, 1990).

use super::occasions::Misfit;
use super::simplex::CoverRow;
use crate::plan::Ladder;
use crate::routing::{Channel, Node, Tree, shortest_flow};

/// Lengths are rounded to whole numbers up to each of these.
const SCALES: [f64; 4] = [1.0, 2.0, 3.0, 5.0];
/// A proof gives every channel a trace of length. Under this share of the longest, a length is dropped.
const TRACE: f64 = 0.02;
/// The share by which what is needed is understated, so that rounding cuts off no sizes that just fit.
const CAUTION: f64 = 1e-8;
/// Rounding is tried with so many units for each inequality.
const MOST_UNITS: usize = 4;

/// For each column, its place on its ladder. Columns are the links, and then any that might be built.
pub(super) type Rungs = Vec<usize>;

/// What the links gain over their lowest rungs must add up to 1.
#[derive(Clone, Debug)]
pub(super) struct MetricCut {
    pub(super) terms: Vec<CutTerm>,
    /// Otherwise it only keeps a search from sizes that are too close to call.
    pub(super) is_proven: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct CutTerm {
    pub(super) column: usize,
    /// For a bit a second of capacity in each direction.
    per_bit: [f64; 2],
}

pub(super) struct CutMaker<'a> {
    /// By column.
    pub(super) ladders: &'a [Ladder],
    /// The ends of the links that might be built.
    pub(super) possible: &'a [[Node; 2]],
}

impl CutTerm {
    #[inline]
    pub(super) fn gain(&self, ladders: &[Ladder], level: usize) -> f64 {
        let rungs = &ladders[self.column].rungs;
        let more = |side: usize| rungs[level].usable[side] - rungs[0].usable[side];
        (self.per_bit[0] * more(0) + self.per_bit[1] * more(1)).min(1.0)
    }
}

impl MetricCut {
    pub(super) fn sum(&self, ladders: &[Ladder], levels: &[usize]) -> f64 {
        self.terms.iter().map(|term| term.gain(ladders, levels[term.column])).sum()
    }

    pub(super) fn holds(&self, ladders: &[Ladder], levels: &[usize]) -> bool {
        self.sum(ladders, levels) >= 1.0
    }

    pub(super) fn can_hold(&self, ladders: &[Ladder]) -> bool {
        self.terms.iter().map(|term| term.gain(ladders, ladders[term.column].top())).sum::<f64>() >= 1.0
    }

    /// Linear in the money spent on each column, in units of its first step. The first is not rounded.
    pub(super) fn rows(&self, ladders: &[Ladder]) -> Vec<CoverRow> {
        let mut units: Vec<f64> =
            self.terms.iter().map(|term| term.gain(ladders, 1)).filter(|gain| *gain < 1.0).collect();
        units.sort_by(|a, b| b.total_cmp(a));
        units.dedup_by(|smaller, kept| *smaller > *kept * (1.0 - 1e-6));
        units.truncate(MOST_UNITS);
        let rounded = units
            .into_iter()
            .filter(|unit| *unit > 1e-3)
            .map(|unit| self.row(ladders, &|gain| rounded_gain(gain, unit)));
        [self.row(ladders, &|gain| gain)].into_iter().chain(rounded).collect()
    }

    /// `valued` must rise, be subadditive, and be 1 at 1.
    fn row(&self, ladders: &[Ladder], valued: &dyn Fn(f64) -> f64) -> CoverRow {
        let coefficient = |term: &CutTerm| {
            let ladder = &ladders[term.column];
            let mut best = 0.0_f64;
            for level in 1..=ladder.top() {
                let gain = term.gain(ladders, level);
                best = best.max(valued(gain).min(1.0) / in_steps(ladder, level));
                if gain >= 1.0 {
                    break;
                }
            }
            (term.column, best)
        };
        CoverRow(self.terms.iter().map(coefficient).collect())
    }
}

/// What a rung costs more than the lowest, in units of the first step.
pub(super) fn in_steps(ladder: &Ladder, level: usize) -> f64 {
    if level == 0 { 0.0 } else { (ladder.rungs[level].price - ladder.rungs[0].price) / first_step(ladder) }
}

pub(super) fn first_step(ladder: &Ladder) -> f64 {
    ladder.rungs.get(1).map_or(1.0, |next| next.price - ladder.rungs[0].price)
}

/// The function of mixed-integer rounding, over its value at 1.
fn rounded_gain(gain: f64, unit: f64) -> f64 {
    let needed = unit.recip();
    let rest = needed.fract();
    if rest < 1e-6 {
        return gain;
    }
    let units = gain / unit;
    (units.floor() + (units.fract() / rest).min(1.0)) / needed.ceil()
}

impl CutMaker<'_> {
    /// From the lengths of the proof, and from those rounded. `capacity` is what was tried, by channel.
    pub(super) fn cuts(&self, misfit: &Misfit, capacity: &[f64]) -> Vec<MetricCut> {
        let Misfit { situated, limit, .. } = misfit;
        let graph = &situated.network.graph;
        let pinned = situated.loads_of(&situated.demands.fixed_flow);
        let overloaded = graph.channels().filter(|channel| pinned[*channel] > limit * capacity[*channel]);
        let only = |channel: Channel| graph.channels().map(|each| f64::from(each == channel)).collect();
        let mut all_lengths: Vec<Vec<f64>> = overloaded.map(only).collect();

        let mut tolls = vec![0.0; capacity.len()];
        for (channel, _) in graph.all_exits().iter().filter(|_| !misfit.tolls.is_empty()) {
            tolls[*channel] = misfit.tolls[*channel];
        }
        // What is paid on a full channel tells the ones that bind, whatever their size.
        let most_paid = tolls.iter().zip(capacity).map(|(toll, capacity)| toll * capacity).fold(0.0, f64::max);
        let binding = tolls
            .iter()
            .zip(capacity)
            .map(|(toll, capacity)| if toll * capacity > TRACE * most_paid { *toll } else { 0.0 });
        let binding: Vec<f64> = binding.collect();
        let longest = binding.iter().copied().fold(0.0, f64::max);
        if longest > 0.0 {
            for scale in SCALES {
                let rounded: Vec<f64> = binding.iter().map(|toll| (toll / longest * scale).round() / scale).collect();
                if !all_lengths.contains(&rounded) {
                    all_lengths.push(rounded);
                }
            }
            all_lengths.extend([binding, tolls]);
        }
        all_lengths.iter().filter_map(|lengths| self.proven(misfit, lengths)).collect()
    }

    /// `None` if the lowest rungs keep to it.
    fn proven(&self, Misfit { situated, limit, .. }: &Misfit, tolls: &[f64]) -> Option<MetricCut> {
        let graph = &situated.network.graph;
        // Data also pays for its acknowledgements on the way back.
        let lengths = situated.loads_of(tolls);
        let flow = shortest_flow(&situated.network, &situated.demands, &lengths);
        let needed = flow.iter().zip(&lengths).map(|(flow, length)| flow * length).sum::<f64>() / limit;
        let links = tolls.len() / 2;
        let mut per_bit: Vec<[f64; 2]> =
            (0..links).map(|link| Channel::both(link).map(|channel| tolls[channel])).collect();
        if !self.possible.is_empty() {
            // A new link that is as long as the shortest way between its ends makes no way shorter.
            let distances_to = |to: Node| {
                let mut distances = Vec::new();
                Tree::grow(graph, &lengths, to, &mut distances);
                distances
            };
            let distances: Vec<Vec<f64>> = graph.nodes().map(distances_to).collect();
            per_bit.extend(
                self.possible.iter().map(|&[a, b]| [distances[b][a], distances[a][b]].map(|length| length.min(1e100))),
            );
        }
        self.normalized(&per_bit, needed * (1.0 - CAUTION), true)
    }

    /// One of the channels that the flows overload must get more than `capacity`.
    pub(super) fn unproven(&self, misfit: &Misfit, capacity: &[f64]) -> Option<MetricCut> {
        let is_tight = |channel: Channel| misfit.loads[channel] > misfit.limit * capacity[channel] * (1.0 - 1e-3);
        let per_bit: Vec<[f64; 2]> = (0..capacity.len() / 2)
            .map(|link| Channel::both(link).map(|channel| f64::from(is_tight(channel))))
            .collect();
        let tried: f64 = per_bit.as_flattened().iter().zip(capacity).map(|(length, capacity)| length * capacity).sum();
        self.normalized(&per_bit, tried * (1.0 + 1e-6), false)
    }

    fn normalized(&self, per_bit: &[[f64; 2]], needed: f64, is_proven: bool) -> Option<MetricCut> {
        let lowest = |(lengths, ladder): (&[f64; 2], &Ladder)| {
            lengths[0] * ladder.rungs[0].usable[0] + lengths[1] * ladder.rungs[0].usable[1]
        };
        let missing = needed - per_bit.iter().zip(self.ladders).map(lowest).sum::<f64>();
        let counts =
            |(column, lengths): &(usize, &[f64; 2])| lengths[0] + lengths[1] > 0.0 && self.ladders[*column].top() > 0;
        let term =
            |(column, lengths): (usize, &[f64; 2])| CutTerm { column, per_bit: lengths.map(|length| length / missing) };
        (missing > 0.0)
            .then(|| MetricCut { terms: per_bit.iter().enumerate().filter(counts).map(term).collect(), is_proven })
    }

    /// One of these columns must be built.
    pub(super) fn any_of(columns: impl Iterator<Item = usize>) -> MetricCut {
        MetricCut { terms: columns.map(|column| CutTerm { column, per_bit: [1e100; 2] }).collect(), is_proven: true }
    }
}
