//! The sizes in which a link can be bought.

use crate::plan::{Pricing, Tariff};
use crate::units::{BitRate, Km};
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Offer {
    /// In each direction.
    pub(super) capacity: [f64; 2],
    pub(super) cost: f64,
}

/// A line, or a bundle of them, with the same capacity both ways.
#[derive(Clone, Copy, Default)]
struct PricedCapacity {
    capacity: f64,
    cost: f64,
}

/// The ratio between the sizes that stand in for a continuous tariff during a search.
const RUNG: f64 = 1.2;
/// Past this many sizes, single lines more hardly matter, and bundles grow by [`BUNDLE_GROWTH`] at a time.
const EXACT_BUNDLES: usize = 64;
const BUNDLE_GROWTH: f64 = 1.1;

/// By rising capacity and cost. `useful` is the range of capacities worth listing where the tariff sets no limit. With
/// `one_speed`, a bundle has several speeds only if the tariff allows a mix.
pub(super) fn offers(tariff: &Tariff, length: Km, useful: &RangeInclusive<f64>, one_speed: bool) -> Vec<Offer> {
    let distance = tariff.distance_of(length);
    let mut sizes: Vec<PricedCapacity> = match &tariff.pricing {
        Pricing::Curve(curve) => {
            let ladder =
                std::iter::successors(Some(*useful.start()), |size| (size < useful.end()).then_some(size * RUNG));
            ladder
                .map(|capacity| PricedCapacity { capacity, cost: curve.cost(BitRate(capacity), distance).0 })
                .collect()
        }
        Pricing::Steps { steps, parallel, mixed } => {
            let lines: Vec<_> = steps
                .iter()
                .map(|step| PricedCapacity { capacity: step.capacity.0, cost: step.price.at(distance).0 })
                .collect();
            match (parallel, one_speed && !mixed) {
                (false, _) => lines,
                (true, false) => bundles(&lines, *useful.end()),
                (true, true) => lines.iter().flat_map(|line| bundles(&[*line], *useful.end())).collect(),
            }
        }
    };
    // A size is worth having only if everything larger costs more.
    sizes.sort_by(|a, b| b.capacity.total_cmp(&a.capacity).then(a.cost.total_cmp(&b.cost)));
    sizes.dedup_by(|smaller, kept| smaller.cost >= kept.cost);
    sizes.into_iter().rev().map(|size| Offer { capacity: [size.capacity; 2], cost: size.cost }).collect()
}

/// Bundles of `lines` by rising capacity, until one has `most`.
fn bundles(lines: &[PricedCapacity], most: f64) -> Vec<PricedCapacity> {
    let per_bit = |line: &PricedCapacity| line.cost / line.capacity;
    let Some(best_value) = lines.iter().min_by(|a, b| per_bit(a).total_cmp(&per_bit(b))) else { return Vec::new() };
    let mut last = PricedCapacity::default();
    let mut found = vec![last];
    while last.capacity < most {
        let exact = if found.len() <= EXACT_BUNDLES { cheapest_above(last.capacity, &found, lines) } else { None };
        last = exact.unwrap_or_else(|| {
            let count = (last.capacity * BUNDLE_GROWTH / best_value.capacity).ceil();
            PricedCapacity { capacity: count * best_value.capacity, cost: count * best_value.cost }
        });
        found.push(last);
    }
    found.split_off(1)
}

/// The cheapest bundle with more than `capacity` is one of the `smaller` ones and one more line.
fn cheapest_above(capacity: f64, smaller: &[PricedCapacity], lines: &[PricedCapacity]) -> Option<PricedCapacity> {
    let with = |line: &PricedCapacity| {
        let too_small = smaller.partition_point(|base| base.capacity + line.capacity <= capacity * (1.0 + 1e-9));
        let base = smaller.get(too_small)?;
        Some(PricedCapacity { capacity: base.capacity + line.capacity, cost: base.cost + line.cost })
    };
    lines.iter().filter_map(with).min_by(|a, b| a.cost.total_cmp(&b.cost).then(b.capacity.total_cmp(&a.capacity)))
}
