//! Price against capacity (Kleinrock 1970, Figure 3).

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::plan::{Law, Pricing, Tariff};
use crate::units::{BitRate, Km, significant};

/// For a link of `length`. `in_use` are capacities to mark.
pub(crate) fn tariff(tariff: &Tariff, length: Km, in_use: &[BitRate]) -> Chart {
    let smooth = tariff.smooth(length);
    let mut offered: Vec<f64> = match &tariff.pricing {
        Pricing::Steps { steps, .. } => steps.iter().map(|step| step.capacity.0).collect(),
        Pricing::Curve(curve) => vec![curve.reference.0 / 5.0, curve.reference.0 * 50.0],
    };
    offered.sort_by(f64::total_cmp);
    let span = |values: &mut dyn Iterator<Item = f64>, margin: f64| {
        let widen = |(low, high), value: f64| (value.min(low), value.max(high));
        let (low, high) = values.filter(|value| *value > 0.0).fold((f64::MAX, 0.0), widen);
        if high > 0.0 { [low / margin, high * margin] } else { [1.0, 1000.0] }
    };
    let x = Axis::logarithmic(
        "Capacity (b/s)".into(),
        span(&mut offered.iter().copied().chain(in_use.iter().map(|capacity| capacity.0)), 3.2),
    );
    let priced = |capacity: f64| [capacity, tariff.cost(BitRate(capacity), length).0];
    let samples = || (0..=120).map(|step| x.value(f64::from(step) / 120.0));
    let fitted = samples().map(|capacity| [capacity, smooth.cost(BitRate(capacity), tariff.distance_of(length)).0]);

    let distance = format!("{} {}", significant(tariff.distance_of(length), 4), tariff.distance.name());
    let (mut series, reading) = match (&tariff.pricing, smooth.law) {
        (Pricing::Steps { .. }, law) => {
            // Both sides of each step, so that the risers are upright.
            let mut capacities: Vec<f64> =
                samples().chain(offered.iter().flat_map(|step| [step * 0.999_999, *step, step * 1.000_001])).collect();
            capacities.sort_by(f64::total_cmp);
            let exponent = if let Law::Power { exponent } = law { exponent } else { 1.0 };
            let series = vec![
                Series::new("Power-law fit", Ink::Optimal, Stroke::Dashed, fitted),
                Series::new("Price", Ink::Plan, Stroke::Solid, capacities.into_iter().map(priced)),
            ];
            (series, format!("For a {distance} link; the fit has exponent {}", significant(exponent, 3)))
        }
        (Pricing::Curve(_), _) => {
            (vec![Series::new("Price", Ink::Plan, Stroke::Solid, fitted)], format!("For a {distance} link"))
        }
    };
    if !in_use.is_empty() {
        series.push(Series::new("In use", Ink::Focus, Stroke::Marks, in_use.iter().map(|capacity| priced(capacity.0))));
    }
    let y = Axis::logarithmic(
        "Price ($/month)".into(),
        span(&mut series.iter().flat_map(|series| &series.points).map(|point| point[1]), 2.0),
    );
    let method = "The cheapest line, or bundle of lines, with at least each capacity. The fit is by least squares on \
                  these logarithmic axes.";
    Chart { title: "Tariff", reading, method: method.into(), x, y, series }
}
