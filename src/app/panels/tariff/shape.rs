//! Changing how a tariff's price grows with capacity.

use crate::app::widgets::{self, row};
use crate::plan::{Curve, Law, Price, Pricing, Step, Tariff};
use crate::units::{BitRate, Km};
use egui::Ui;

/// The steps that stand in for a curve, as multiples of the capacity at which its law is 1.
const STEP_SIZES: [f64; 4] = [0.25, 1.0, 4.0, 16.0];

#[derive(Clone, Copy, PartialEq)]
enum TariffShape {
    Steps,
    Linear,
    Logarithmic,
    Power,
}

/// Gives the prices in the shape that was picked, as near to the present ones as it allows.
pub(super) fn chooser(ui: &mut Ui, tariff: &Tariff, length: Km) -> Option<Pricing> {
    let smooth = tariff.smooth(length);
    let now = match (&tariff.pricing, smooth.law) {
        (Pricing::Steps { .. }, _) => TariffShape::Steps,
        (_, Law::Linear) => TariffShape::Linear,
        (_, Law::Logarithmic) => TariffShape::Logarithmic,
        (_, Law::Power { .. }) => TariffShape::Power,
    };
    let options = [
        (TariffShape::Steps, "Steps"),
        (TariffShape::Linear, "Linear"),
        (TariffShape::Logarithmic, "Logarithmic"),
        (TariffShape::Power, if now == TariffShape::Steps { "Power law, fitted to the steps" } else { "Power law" }),
    ];
    let list = |ui: &mut Ui| widgets::choice(ui, "Shape", f32::INFINITY, &now, options);
    let picked = row(ui, "Shape", "How the price grows with capacity", list)?;

    // Every law is 1 at its pivot.
    let pivot = smooth.reference * if now == TariffShape::Logarithmic { std::f64::consts::E } else { 1.0 };
    let curve = |law, reference| Pricing::Curve(Curve { law, reference, ..smooth });
    let step = |capacity: BitRate| {
        let fixed = smooth.cost(capacity, 0.0);
        Step { capacity, price: Price { fixed, per_distance: smooth.cost(capacity, 1.0) - fixed } }
    };
    Some(match (picked, smooth.law) {
        (TariffShape::Linear, _) => curve(Law::Linear, pivot),
        (TariffShape::Logarithmic, _) => curve(Law::Logarithmic, pivot * (-1.0_f64).exp()),
        (TariffShape::Power, fitted @ Law::Power { .. }) => curve(fitted, pivot),
        (TariffShape::Power, _) => curve(Law::Power { exponent: 0.5 }, pivot),
        (TariffShape::Steps, _) => {
            Pricing::Steps { steps: STEP_SIZES.map(|size| step(pivot * size)).to_vec(), parallel: false, mixed: false }
        }
    })
}
