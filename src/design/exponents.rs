//! How much the tariff's exponent matters (Kleinrock 1970, Figures 4 to 6).
//!
//! Cost is A × length × capacity^α. For α = 1, A is what makes the plan's links cost what they do, and the best
//! capacities at that cost set the operating point. Every other α gets the A that passes through the same point.

use super::capacity::{Assignment, DuplexLine};
use crate::analysis::{Figures, Performance};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Curve, Law, Link, Plan, Price};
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
        let comparison = ExponentComparison {
            plan,
            performance,
            reference: BitRate(performance.carried.0 / plan.links.len() as f64),
        };
        let size = |link| comparison.length(link) * (link.capacity() / comparison.reference);
        let linear = PowerLaw { exponent: 1.0, price: cost.0 / plan.links.values().map(size).sum::<f64>() };
        let Some(delay) = comparison.least_delay(linear, 1.0, cost) else { return Ok(None) };

        let mut curves = Vec::new();
        for exponent in Self::COMPARED {
            let at_unit_price = comparison.least_cost(PowerLaw { exponent, price: 1.0 }, 1.0, delay);
            let law = PowerLaw { exponent, price: cost / at_unit_price };
            let mut curve = Vec::new();
            for load in LOADS {
                check(stop)?;
                curve.push(AtLoad {
                    load,
                    delay_at_fixed_cost: comparison.least_delay(law, load, cost),
                    cost_at_fixed_delay: comparison.least_cost(law, load, delay),
                });
            }
            curves.push(curve);
        }
        Ok(Some(Self { cost, delay, curves }))
    }
}

/// α and A.
#[derive(Clone, Copy)]
struct PowerLaw {
    exponent: f64,
    price: f64,
}

/// The plan's links and flows, to be priced by one law after another.
struct ExponentComparison<'a> {
    plan: &'a Plan,
    performance: &'a Performance,
    /// The unit of capacity. A typical one keeps the powers near 1.
    reference: BitRate,
}

impl ExponentComparison<'_> {
    /// A link without a length would be free.
    fn length(&self, link: &Link) -> f64 {
        self.plan.length(link).map_or(1.0, |length| length.0.max(1.0))
    }

    fn lines(&self, law: PowerLaw, load: f64) -> Vec<DuplexLine> {
        let curve = Curve {
            law: Law::Power { exponent: law.exponent },
            reference: self.reference,
            base: Price::default(),
            growth: Price::new(0.0, law.price),
        };
        let line = |(index, link)| {
            let traffic = Channel::both(index).map(|channel| self.performance.traffic[channel].scaled(load));
            DuplexLine { traffic, curve, distance: self.length(link) }
        };
        self.plan.links.values().enumerate().map(line).collect()
    }

    fn assignment<'a>(&self, lines: &'a [DuplexLine], load: f64) -> Assignment<'a> {
        Assignment { lines, packet: self.performance.model.packet, carried: self.performance.carried * load, cap: None }
    }

    fn least_cost(&self, law: PowerLaw, load: f64, delay: Seconds) -> Money {
        let lines = self.lines(law, load);
        let assignment = self.assignment(&lines, load);
        assignment.cost(&assignment.cheapest(delay))
    }

    /// `None` if the budget does not carry the load.
    fn least_delay(&self, law: PowerLaw, load: f64, budget: Money) -> Option<Seconds> {
        let lines = self.lines(law, load);
        let assignment = self.assignment(&lines, load);
        let capacities = assignment.fastest(budget);
        (assignment.cost(&capacities) <= budget * 1.000_001).then(|| assignment.delay(&capacities))
    }
}
