//! The weight that a new link would get, judging by those that the plan has.

use super::{Adjustment, Link, Plan};

pub(crate) struct WeightRule {
    /// For each km or, if weights do not follow lengths, for each link.
    typical: f64,
    follows_length: bool,
    is_whole: bool,
}

/// The median, and the median distance from it on a logarithmic scale.
fn middle_and_spread(mut values: Vec<f64>) -> Option<(f64, f64)> {
    values.sort_by(f64::total_cmp);
    let middle = *values.get(values.len() / 2)?;
    let mut distances: Vec<f64> = values.iter().map(|value| (value / middle).ln().abs()).collect();
    distances.sort_by(f64::total_cmp);
    Some((middle, distances[distances.len() / 2]))
}

impl Plan {
    pub(crate) fn weight_rule(&self) -> WeightRule {
        let weight = |link: &Link| link.directions[0].weight;
        let per_km =
            |link: &Link| self.length(link).filter(|length| length.0 > 0.0).map(|length| weight(link) / length.0);
        let (usual, spread) = middle_and_spread(self.links.values().map(weight).collect()).unwrap_or((1.0, 0.0));
        let by_length =
            middle_and_spread(self.links.values().filter_map(per_km).collect()).filter(|(_, own)| *own < spread);
        WeightRule {
            typical: by_length.map_or(usual, |(per_km, _)| per_km),
            follows_length: by_length.is_some(),
            is_whole: self.links.values().all(|link| weight(link).fract() == 0.0),
        }
    }
}

impl WeightRule {
    pub(crate) fn applied_to(&self, plan: &Plan, mut link: Link) -> Link {
        let units = if self.follows_length { plan.length(&link).unwrap_or_default().0.max(1.0) } else { 1.0 };
        let weight = self.typical * units;
        for direction in &mut link.directions {
            direction.weight = if self.is_whole { weight.round().max(1.0) } else { crate::units::rounded(weight, 3) };
            // That weight would cost the link out.
            if direction.weight == Adjustment::LARGEST_WEIGHT {
                direction.weight -= 1.0;
            }
        }
        link
    }
}
