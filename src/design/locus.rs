//! Throughput against cost among networks that meet the delay target (Kleinrock 1993, Figure 4).
//!
//! Topology and routes stay, and each point is one continuous capacity assignment for a multiple of the traffic. That
//! is quick enough to follow every edit.

use super::capacity::{Assignment, DuplexLine};
use crate::analysis::{Figures, Performance};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Plan, Price, Pricing};
use crate::routing::Channel;
use crate::units::{BitRate, Money, Seconds};
use rayon::prelude::*;

#[derive(Debug)]
pub(crate) struct Locus {
    pub(crate) target: Seconds,
    /// The plan has no delay target, so its present delay stands in.
    pub(crate) target_is_assumed: bool,
    /// Some links have stepped prices, and a power law through the steps stands in.
    pub(crate) is_fitted: bool,
    /// The least cost of each throughput on the present topology and routes.
    pub(crate) curve: Vec<(Money, BitRate)>,
    /// The plan's cost, and the most that it carries within the targets.
    pub(crate) plan: (Money, BitRate),
    /// The utilization target, if that is what stops the plan from carrying more, and not the delay.
    pub(crate) binding_cap: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NoLocus {
    NoTraffic,
    NoTariff,
    /// Propagation and processing alone take this long.
    TargetOutOfReach(Seconds),
}

const POINTS: u32 = 24;
/// The curve goes on to this multiple of the traffic that saturates the plan, so that the plan lies well inside it.
const REACH: f64 = 1.6;
/// An overloaded plan without a target has no delay of its own. That at this share of saturation stands in.
const BUSY: f64 = 0.7;

impl Locus {
    pub(crate) fn of(plan: &Plan, figures: &Figures, stop: Stop) -> Result<Result<Self, NoLocus>, Cancelled> {
        let locus = Self::trace(plan, figures, stop);
        check(stop).map(|()| locus)
    }

    /// Leaves out points once it is told to stop.
    fn trace(plan: &Plan, figures: &Figures, stop: Stop) -> Result<Self, NoLocus> {
        let performance = &figures.performance;
        let (delay, saturation) = performance.delay.zip(performance.saturation()).ok_or(NoLocus::NoTraffic)?;
        let cost = figures.monthly_cost.ok_or(NoLocus::NoTariff)?;
        let usual = || performance.mean_delay().or_else(|| performance.delay_by_scale()(BUSY * saturation));
        let target = plan.targets.delay.or_else(usual).ok_or(NoLocus::NoTraffic)?;
        let floor = delay.propagation + delay.processing;
        if target <= floor {
            return Err(NoLocus::TargetOutOfReach(floor));
        }
        let mut tariffs = plan.links.values().filter_map(|link| plan.tariff_of(link));
        let is_fitted = tariffs.any(|tariff| matches!(tariff.pricing, Pricing::Steps { .. }));
        let lines = priced_lines(plan, performance);

        let point = |step: u32| {
            // Closer together near the origin, where the curve bends.
            let scale = REACH * saturation * (f64::from(step) / f64::from(POINTS)).powf(1.5);
            let lines: Vec<DuplexLine> = lines.iter().map(|line| line.scaled(scale)).collect();
            let carried = performance.carried * scale;
            let assignment =
                Assignment { lines: &lines, packet: performance.model.packet, carried, cap: plan.targets.utilization };
            (!stop()).then(|| (assignment.cost(&assignment.cheapest(target - floor)), carried))
        };
        let curve = (1..=POINTS).into_par_iter().filter_map(point).collect();
        let within = performance.scale_within(target, plan.targets.utilization).unwrap_or(0.0);
        Ok(Self {
            target,
            target_is_assumed: plan.targets.delay.is_none(),
            is_fitted,
            curve,
            plan: (cost, performance.carried * within),
            binding_cap: plan.targets.utilization.filter(|cap| within * performance.peak() >= cap * (1.0 - 1e-6)),
        })
    }
}

/// The links that have a tariff, each with a smooth curve through its real price.
fn priced_lines(plan: &Plan, performance: &Performance) -> Vec<DuplexLine> {
    let mut lines = Vec::new();
    for (index, link) in plan.links.values().enumerate() {
        let Some(tariff) = plan.tariff_of(link) else { continue };
        let length = plan.length(link).unwrap_or_default();
        let distance = tariff.distance_of(length);
        let mut curve = tariff.smooth(length);
        // The fit gives the exponent, and the link's real price the level. So the plan never beats the curve.
        let level = tariff.cost(link.capacity(), length) / curve.cost(link.capacity(), distance);
        if level.is_finite() {
            curve.growth = Price { fixed: curve.growth.fixed * level, per_distance: curve.growth.per_distance * level };
        }
        let traffic = Channel::both(index).map(|channel| performance.traffic[channel]);
        lines.push(DuplexLine { traffic, curve, distance });
    }
    lines
}
