//! Ready-made tariffs.

use super::{DistanceUnit, Price, Pricing, Step, Tariff};
use crate::units::BitRate;

pub(crate) fn all() -> [Tariff; 3] {
    [leased_lines(), telpak(), modern()]
}

/// Kleinrock 1970, Table 1. It gives only a price per mile, for a line of 1,000 miles.
fn leased_lines() -> Tariff {
    let rows = [
        (45.0, 0.0, 0.70),
        (56.0, 0.0, 0.70),
        (75.0, 0.0, 0.77),
        (2400.0, 0.0, 1.79),
        (41e3, 0.0, 15.0),
        (82e3, 0.0, 20.0),
        (230e3, 0.0, 28.0),
        (1e6, 0.0, 60.0),
        (12e6, 0.0, 287.5),
    ];
    stepped("Leased lines (1970, Table 1)", DistanceUnit::Mile, false, &rows)
}

/// Kleinrock 1970, Table 2. The last row follows its two parts, which do not add up to the printed $80.00 a mile.
pub(crate) fn telpak() -> Tariff {
    let rows = [
        (150.0, 77.5, 0.12),
        (2400.0, 232.0, 0.35),
        (7200.0, 810.0, 0.35),
        (19_200.0, 850.0, 2.10),
        (50e3, 850.0, 4.20),
        (108e3, 2400.0, 4.20),
        (230_400.0, 1300.0, 21.0),
        (460_800.0, 1300.0, 60.0),
        (1_344e3, 500.0, 75.0),
    ];
    stepped("Telpak (1970, Table 2)", DistanceUnit::Mile, false, &rows)
}

/// Made-up prices in which ten times the capacity costs about three times as much. Not anyone's price list.
pub(crate) fn modern() -> Tariff {
    let rows = [(100e6, 60.0, 0.06), (1e9, 180.0, 0.2), (10e9, 500.0, 0.6), (100e9, 1500.0, 1.9), (400e9, 3400.0, 4.2)];
    stepped("Modern (illustrative)", DistanceUnit::Km, true, &rows)
}

fn stepped(name: &str, distance: DistanceUnit, parallel: bool, rows: &[(f64, f64, f64)]) -> Tariff {
    let step = |&(bps, fixed, per_distance)| Step { capacity: BitRate(bps), price: Price::new(fixed, per_distance) };
    Tariff { name: name.into(), distance, pricing: Pricing::Steps { steps: rows.iter().map(step).collect(), parallel } }
}
