//! The studies of what was measured: the timeline, maintenance windows, growth, the estimate and the comparison.
//!
//! Only the last depends on the matrix that the plan is on, so dragging along the timeline starts no other again.

use super::{NetworkVersion, Studies};
use crate::analysis::{Performance, RoutingChoice};
use crate::app::state::study::{Latest, Study};
use crate::estimation::{Comparison, Estimate, EstimateError};
use crate::plan::{
    Adjustment, Counters, Failure, Maintenance, Measurements, Outlook, Pair, Plan, Prior, TrafficSeries,
};
use crate::solver::Same;
use crate::timeline::{SeriesTooShort, Timeline, Trend, WorkWindows};
use crate::units::{BitRate, Zone};
use std::cell::RefCell;
use std::sync::Arc;

/// The version of all but the matrix, and the series.
pub(super) type SeriesInputs = (NetworkVersion, Same<TrafficSeries>);

#[derive(PartialEq)]
struct WorkInputs {
    series: SeriesInputs,
    work: Maintenance,
    outlook: Outlook,
    zone: Zone,
}

#[derive(PartialEq)]
struct EstimateInputs {
    network: NetworkVersion,
    counters: Same<Counters>,
    /// With the matrix, if that is the prior.
    own_prior: Option<NetworkVersion>,
    known: Vec<(Pair, BitRate)>,
    on_routers: Vec<Adjustment>,
}

#[derive(PartialEq)]
struct ComparisonInputs {
    version: NetworkVersion,
    case: Option<Failure>,
    /// After a failure, it says how the traffic is routed.
    outlook: Outlook,
    measurements: Same<Measurements>,
    on_routers: Vec<Adjustment>,
}

#[derive(Default)]
pub(super) struct OverTimeStudies {
    timeline: RefCell<Study<SeriesInputs, Timeline>>,
    windows: RefCell<Study<WorkInputs, WorkWindows>>,
    trend: RefCell<Study<Same<TrafficSeries>, Result<Trend, SeriesTooShort>>>,
    estimate: RefCell<Study<EstimateInputs, Estimate>>,
    comparison: RefCell<Study<ComparisonInputs, Comparison>>,
}

impl OverTimeStudies {
    #[cfg(test)]
    pub(super) fn are_running(&self) -> bool {
        self.timeline.borrow().is_running()
            || self.windows.borrow().is_running()
            || self.trend.borrow().is_running()
            || self.estimate.borrow().is_running()
            || self.comparison.borrow().is_running()
    }
}

impl Studies {
    pub(super) fn series_inputs(&self, plan: &Plan) -> Option<SeriesInputs> {
        Some((self.version_without_matrix, Same::of(plan.measurements.series.as_ref()?)))
    }

    /// Unless `is_idle`, only a timeline that has proved quick follows an edit.
    pub(crate) fn timeline(&self, plan: &Plan, is_idle: bool) -> Latest<Timeline> {
        let Some(inputs) = self.series_inputs(plan) else { return Latest::default() };
        let series = plan.measurements.series.clone();
        let mut study = self.over_time.timeline.borrow_mut();
        let mut latest = if is_idle || study.is_quick() || study.is_for(&inputs) {
            let plan = plan.clone();
            study.follow(&self.context, inputs, move |job| {
                let choice = RoutingChoice::for_sweeps(&plan);
                Ok(Timeline::of(&plan, choice, &|| job.is_stopped(), &|share| job.advance(share))?)
            })
        } else {
            study.wait(&self.context, &inputs)
        };
        // That of another series would offer times that this one lacks.
        latest.found.take_if(|found| series.is_none_or(|series| !Arc::ptr_eq(&found.series, &series)));
        latest
    }

    pub(crate) fn work_windows(&self, plan: &Plan) -> Latest<WorkWindows> {
        let Some(series) = self.series_inputs(plan) else { return Latest::default() };
        let measurements = &plan.measurements;
        let inputs = WorkInputs {
            series,
            work: measurements.maintenance.clone(),
            outlook: plan.outlook,
            zone: measurements.zone,
        };
        let plan = plan.clone();
        self.over_time.windows.borrow_mut().follow(&self.context, inputs, move |job| {
            let intact = RoutingChoice::for_sweeps(&plan);
            let choices = [intact, intact.after_failure(&plan)];
            Ok(WorkWindows::of(&plan, choices, &|| job.is_stopped(), &|share| job.advance(share))?)
        })
    }

    pub(crate) fn trend(&self, series: &Arc<TrafficSeries>) -> Latest<Result<Trend, SeriesTooShort>> {
        let fitted = Arc::clone(series);
        self.over_time.trend.borrow_mut().follow(&self.context, Same::of(series), move |_| Ok(Trend::of(&fitted)))
    }

    /// It waits for `performance`, which is that of the plan under `case`.
    pub(crate) fn comparison(
        &self,
        plan: &Plan,
        case: Option<&Failure>,
        performance: Option<&Arc<Performance>>,
    ) -> Latest<Comparison> {
        if plan.measurements.counters.is_none() {
            return Latest::default();
        }
        let inputs = ComparisonInputs {
            version: self.version,
            case: case.cloned(),
            outlook: plan.outlook,
            measurements: Same::of(&plan.measurements),
            on_routers: plan.tuning.on_routers.clone(),
        };
        let mut study = self.over_time.comparison.borrow_mut();
        let Some(performance) = performance.cloned() else { return study.wait(&self.context, &inputs) };
        let plan = plan.clone();
        let case = case.cloned();
        study.follow(&self.context, inputs, move |job| {
            let plan = case.map(|case| plan.after(&case)).unwrap_or(plan);
            Ok(Comparison::of(&plan, &performance, &|| job.is_stopped())?.ok_or(EstimateError::NoCounters)?)
        })
    }

    pub(crate) fn estimate(&self, plan: &Plan) -> Latest<Estimate> {
        let measurements = &plan.measurements;
        let Some(counters) = &measurements.counters else { return Latest::default() };
        let inputs = EstimateInputs {
            network: self.version_without_matrix,
            counters: Same::of(counters),
            own_prior: (measurements.prior == Prior::Own).then_some(self.version),
            known: measurements.known.iter().map(|pair| (*pair, plan.traffic.get(*pair))).collect(),
            on_routers: plan.tuning.on_routers.clone(),
        };
        let plan = plan.clone();
        let mut study = self.over_time.estimate.borrow_mut();
        study.follow(&self.context, inputs, move |job| {
            Ok(Estimate::of(&plan, &|| job.is_stopped(), &|share| job.advance(share))?)
        })
    }
}
