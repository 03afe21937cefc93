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

/// The ratio between the sizes that stand in for a continuous tariff during a search.
const RUNG: f64 = 1.2;
/// Past this many sizes, bundles grow by a tenth at a time.
const EXACT_BUNDLES: usize = 64;

/// By rising capacity and cost. `useful` is the range of capacities worth listing where the tariff sets no limit.
pub(super) fn offers(tariff: &Tariff, length: Km, useful: &RangeInclusive<f64>) -> Vec<Offer> {
    let distance = tariff.distance_of(length);
    let mut sizes: Vec<(f64, f64)> = match &tariff.pricing {
        Pricing::Curve(curve) => {
            let ladder =
                std::iter::successors(Some(*useful.start()), |size| (size < useful.end()).then_some(size * RUNG));
            ladder.map(|size| (size, curve.cost(BitRate(size), distance).0)).collect()
        }
        Pricing::Steps { steps, parallel } => {
            let lines: Vec<_> = steps.iter().map(|step| (step.capacity.0, step.price.at(distance).0)).collect();
            if *parallel { bundles(&lines, *useful.end()) } else { lines }
        }
    };
    // A size is worth having only if everything larger costs more.
    sizes.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.total_cmp(&b.1)));
    sizes.dedup_by(|smaller, kept| smaller.1 >= kept.1);
    sizes.into_iter().rev().map(|(capacity, cost)| Offer { capacity: [capacity; 2], cost }).collect()
}

/// Each next bundle is the cheapest that is larger than the last: some earlier one and one more line.
fn bundles(lines: &[(f64, f64)], most: f64) -> Vec<(f64, f64)> {
    let (mut found, mut last) = (vec![(0.0, 0.0)], (0.0, 0.0));
    let best_value = lines.iter().copied().min_by(|a, b| (a.1 / a.0).total_cmp(&(b.1 / b.0))).unwrap_or((most, 0.0));
    while last.0 < most {
        let larger = lines.iter().filter_map(|line| {
            let base =
                found.get(found.partition_point(|base: &(f64, f64)| base.0 + line.0 <= last.0 * (1.0 + 1e-9)))?;
            Some((base.0 + line.0, base.1 + line.1))
        });
        let next = larger
            .min_by(|a, b| a.1.total_cmp(&b.1).then(b.0.total_cmp(&a.0)))
            .filter(|_| found.len() <= EXACT_BUNDLES);
        let count = (last.0 * 1.1 / best_value.0).ceil();
        last = next.unwrap_or((count * best_value.0, count * best_value.1));
        found.push(last);
    }
    found.split_off(1)
}
