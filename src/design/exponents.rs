//! How much the tariff's exponent matters (Kleinrock 1970, Figures 4 to 6).
//!
//! Cost is A × length × capacity^α. For α = 1, A is what makes the plan's links cost what they do, and the best
//! capacities at that cost set the operating point. Every other α gets the A that passes through the same point.

use super::capacity::{Assignment, Line};
use crate::analysis::Figures;
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Curve, Law, Plan, Price};
use crate::routing::Channel;
use crate::units::{BitRate, Money, Seconds};

/// As in the paper, from half the present load to 130 % of it.
const LOADS: [f64; 9] = [0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3];

/// Delays here are waiting and transmission only, as in the paper.
#[derive(Debug)]
pub(crate) struct Exponents {
    pub(crate) cost: Money,
    pub(crate) delay: Seconds,
    /// For each of [`Exponents::COMPARED`].
    pub(crate) curves: Vec<Vec<AtLoad>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct AtLoad {
    pub(crate) load: f64,
    /// `None` where the cost does not buy enough to carry the load.
    pub(crate) delay_at_fixed_cost: Option<Seconds>,
    pub(crate) cost_at_fixed_delay: Money,
}

impl Exponents {
    pub(crate) const COMPARED: [f64; 4] = [0.3, 0.5, 0.815, 1.0];

    /// The most by which one exponent's figure exceeds another's at the same load, as a share.
    pub(crate) fn spread(&self, figure: impl Fn(&AtLoad) -> Option<f64>) -> f64 {
        let at = |load: usize| {
            let figures = || self.curves.iter().filter_map(|curve| figure(&curve[load]));
            figures().fold(0.0, f64::max) / figures().fold(f64::MAX, f64::min) - 1.0
        };
        (0..LOADS.len()).map(at).fold(0.0, f64::max)
    }

    /// `None` without prices, or if the plan's cost does not carry its traffic.
    pub(crate) fn of(plan: &Plan, figures: &Figures, stop: Stop) -> Result<Option<Self>, Cancelled> {
        let performance = &figures.performance;
        let Some(cost) = figures.monthly_cost.filter(|cost| cost.0 > 0.0 && performance.delay.is_some()) else {
            return Ok(None);
        };
        let length = |link| plan.length(link).map_or(1.0, |length| length.0.max(1.0));
        let reference = BitRate(performance.carried.0 / plan.links.len() as f64);
        let lines = |exponent: f64, price: f64, load: f64| -> Vec<Line> {
            let curve = Curve {
                law: Law::Power { exponent },
                reference,
                base: Price::default(),
                growth: Price::new(0.0, price),
            };
            let traffic = |index| [0, 1].map(|side| performance.traffic[Channel::of(index, side)].scaled(load));
            plan.links
                .values()
                .enumerate()
                .map(|(index, link)| Line { traffic: traffic(index), curve, distance: length(link) })
                .collect()
        };
        // With a budget, the least delay; with a delay, the least cost.
        let solve = |exponent: f64, price: f64, load: f64, delay: Option<Seconds>| {
            let lines = lines(exponent, price, load);
            let assignment = Assignment {
                lines: &lines,
                packet: performance.model.packet,
                carried: performance.carried * load,
                cap: None,
            };
            let capacities = delay.map_or_else(|| assignment.fastest(cost), |delay| assignment.cheapest(delay));
            (assignment.cost(&capacities), assignment.delay(&capacities))
        };
        let at_fixed_cost = |exponent, price, load| {
            Some(solve(exponent, price, load, None)).filter(|(spent, _)| *spent <= cost * 1.000_001).map(|it| it.1)
        };
        let linear = cost.0 / plan.links.values().map(|link| length(link) * (link.capacity() / reference)).sum::<f64>();
        let Some(delay) = at_fixed_cost(1.0, linear, 1.0) else { return Ok(None) };
        let curve = |exponent: f64| {
            let price = cost / solve(exponent, 1.0, 1.0, Some(delay)).0;
            let point = |load: f64| {
                let cost_at_fixed_delay = solve(exponent, price, load, Some(delay)).0;
                check(stop).map(|()| AtLoad {
                    load,
                    delay_at_fixed_cost: at_fixed_cost(exponent, price, load),
                    cost_at_fixed_delay,
                })
            };
            LOADS.into_iter().map(point).collect()
        };
        Ok(Some(Self { cost, delay, curves: Self::COMPARED.into_iter().map(curve).collect::<Result<_, _>>()? }))
    }
}
