//! Whole designs that meet the targets at several loads, by each method: the points of Kleinrock 1993, Figure 4.

use super::Design;
use super::impact::LinkFailure;
use super::search::DesignSearch;
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{DesignSpec, Edit, Method, Plan, Survive, Targets, Vary};
use crate::units::Seconds;
use std::sync::Arc;

/// Multiples of the plan's load, in an order that sketches the whole frontier early.
const LOADS: [f64; 6] = [1.0, 1.5, 0.5, Frontier::MOST_LOAD, 0.75, 1.25];

#[derive(Clone, Debug, Default)]
pub(crate) struct Frontier {
    pub(crate) designs: Vec<Arc<Design>>,
    /// The present links and routes with the lines on sale, by rising load.
    pub(crate) resized: Vec<Arc<Design>>,
    /// For each of [`Self::undominated`]. `None` until all designs have been found and tried.
    pub(crate) failures: Option<Vec<LinkFailure>>,
}

impl Frontier {
    /// The highest multiple of the load that is tried.
    pub(crate) const MOST_LOAD: f64 = 2.0;
    /// Past this many sites, a dozen searches after every edit would never end.
    pub(crate) const MOST_SITES: usize = 120;

    /// Calls `progress` as the curve grows. The searches are short, so the Design panel may do better.
    pub(crate) fn of(plan: &Plan, target: Seconds, stop: Stop, progress: &dyn Fn(&Self)) -> Result<Self, Cancelled> {
        let mut frontier = Self::default();
        if plan.sites.len() > Self::MOST_SITES {
            return Ok(frontier);
        }
        // Testing that all traffic fits after each failure takes too long for searches that are so short.
        let survive = if plan.must_stay_connected() { Survive::Links } else { plan.design_spec.survive };
        let plan = &Plan { design_spec: DesignSpec { survive, by_weights: false, ..plan.design_spec }, ..plan.clone() };
        for (round, load) in LOADS.into_iter().enumerate() {
            frontier
                .resized
                .extend(quick_design(plan, target, load, Vary::Capacity, Method::Combined, stop).map(Arc::new));
            frontier.resized.sort_by(|a, b| a.throughput.0.total_cmp(&b.throughput.0));
            for method in Method::ALL {
                let design = quick_design(plan, target, load, Vary::Topology, method, stop);
                check(stop)?;
                frontier.designs.extend(design.map(Arc::new));
            }
            // The designs for one load make no curve yet.
            if round > 0 {
                progress(&frontier);
            }
        }
        let tried = frontier.undominated().into_iter().map(|design| LinkFailure::worst(design, stop));
        frontier.failures = Some(tried.collect::<Result<_, _>>()?);
        Ok(frontier)
    }

    /// Otherwise one design serves all loads, or none was found.
    pub(crate) fn is_a_curve(&self) -> bool {
        self.undominated().len() > 1
    }

    /// The designs that no other beats in both cost and throughput, cheapest first.
    pub(crate) fn undominated(&self) -> Vec<&Arc<Design>> {
        let mut designs: Vec<_> = self.designs.iter().chain(&self.resized).collect();
        designs.sort_by(|a, b| a.cost.0.total_cmp(&b.cost.0).then(b.throughput.0.total_cmp(&a.throughput.0)));
        designs.dedup_by(|dearer, kept| dearer.throughput.0 <= kept.throughput.0 * (1.0 + 1e-9));
        designs
    }
}

fn quick_design(plan: &Plan, target: Seconds, load: f64, vary: Vary, method: Method, stop: Stop) -> Option<Design> {
    // All searches together take about a second.
    let time_limit = match method {
        Method::Combined => Seconds(0.12),
        Method::BranchElimination | Method::CutSaturation => Seconds(0.03),
    };
    let edits = vec![
        Edit::SetDesignSpec(DesignSpec { budget: None, vary, method, time_limit, ..plan.design_spec }),
        Edit::SetTargets(Targets { delay: Some(target), ..plan.targets }),
        Edit::SetLoad(plan.load * load),
    ];
    let plan = plan.edited(Edit::Together(edits)).ok()?;
    DesignSearch { plan: &plan, seed: 0, stop, progress: None, start: None }.run().ok()
}
