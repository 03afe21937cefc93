//! Throughput against cost among networks that meet the delay target (Kleinrock 1993, Figure 4).

use super::capacity::{Assignment, Line};
use super::{Design, DesignRequest};
use crate::analysis::Figures;
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{DesignSpec, Edit, Method, Plan, Price, Pricing, Targets, Vary};
use crate::routing::Channel;
use crate::units::{BitRate, Money, Seconds};
use rayon::prelude::*;
use std::sync::Arc;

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
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NoLocus {
    NoTraffic,
    NoTariff,
    /// Propagation and processing alone take this long.
    TargetOutOfReach(Seconds),
}

const POINTS: u32 = 24;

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
        let usual = || performance.mean_delay().or_else(|| performance.delay_by_scale()(0.7 * saturation));
        let target = plan.targets.delay.or_else(usual).ok_or(NoLocus::NoTraffic)?;
        let floor = delay.propagation + delay.processing;
        if target <= floor {
            return Err(NoLocus::TargetOutOfReach(floor));
        }
        let priced =
            plan.links.values().enumerate().filter_map(|(index, link)| Some((index, link, plan.tariff_of(link)?)));
        let is_fitted = priced.clone().any(|(.., tariff)| matches!(tariff.pricing, Pricing::Steps { .. }));
        let lines: Vec<Line> = priced
            .map(|(index, link, tariff)| {
                let length = plan.length(link).unwrap_or_default();
                let traffic = [0, 1].map(|side| performance.traffic[Channel::of(index, side)]);
                let (mut curve, distance) = (tariff.smooth(length), tariff.distance_of(length));
                // The fit gives the exponent, and the link's real price the level. So the plan never beats the curve.
                let level = Some(tariff.cost(link.capacity(), length) / curve.cost(link.capacity(), distance))
                    .filter(|it| it.is_finite());
                let level = level.unwrap_or(1.0);
                curve.growth =
                    Price { fixed: curve.growth.fixed * level, per_distance: curve.growth.per_distance * level };
                Line { traffic, curve, distance }
            })
            .collect();

        let point = |step: u32| {
            // Closer together near the origin, where the curve bends.
            let scale = 1.6 * saturation * (f64::from(step) / f64::from(POINTS)).powf(1.5);
            let lines: Vec<Line> = lines.iter().map(|line| line.scaled(scale)).collect();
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
        })
    }
}

/// Whole designs that meet the targets at several loads, by each method.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frontier {
    pub(crate) designs: Vec<Arc<Design>>,
}

impl Frontier {
    /// Past this many sites, a dozen searches after every edit would never end.
    pub(crate) const MOST_SITES: usize = 120;

    /// Calls `progress` after each design. The searches are short, so the Design panel may do better.
    pub(crate) fn of(plan: &Plan, target: Seconds, stop: Stop, progress: &dyn Fn(&Self)) -> Result<Self, Cancelled> {
        let mut frontier = Self::default();
        let loads = [1.0, 1.5, 0.5, 2.0, 0.75, 1.25].into_iter().filter(|_| plan.sites.len() <= Self::MOST_SITES);
        for (load, method) in loads.flat_map(|load| Method::ALL.map(|method| (load, method))) {
            let time_limit = Seconds(if method == Method::Combined { 0.12 } else { 0.03 });
            let spec = DesignSpec { budget: None, vary: Vary::Topology, method, time_limit, ..plan.design_spec };
            let edits = vec![
                Edit::SetDesignSpec(spec),
                Edit::SetTargets(Targets { delay: Some(target), ..plan.targets }),
                Edit::SetLoad(plan.load * load),
            ];
            let design = plan
                .edited(Edit::Together(edits))
                .ok()
                .and_then(|plan| DesignRequest { plan: &plan, seed: 0, stop, progress: None }.run().ok());
            check(stop)?;
            frontier.designs.extend(design.map(Arc::new));
            progress(&frontier);
        }
        Ok(frontier)
    }

    /// The designs that no other beats in both cost and throughput, cheapest first.
    pub(crate) fn undominated(&self) -> Vec<&Design> {
        let mut designs: Vec<&Design> = self.designs.iter().map(|design| &**design).collect();
        designs.sort_by(|a, b| a.cost.0.total_cmp(&b.cost.0).then(b.throughput.0.total_cmp(&a.throughput.0)));
        designs.dedup_by(|dearer, kept| dearer.throughput.0 <= kept.throughput.0 * (1.0 + 1e-9));
        designs
    }
}
