//! The studies of weights and tunnels: proposals, what they would do, the changes to make, and a pair's paths.

use super::over_time::SeriesInputs;
use super::{NetworkVersion, Studies};
use crate::analysis::Ways;
use crate::app::state::study::{Latest, Study};
use crate::plan::{Adjustment, Aim, LinkSide, Outlook, Pair, Plan, TuningEdit};
use crate::tuning::{Effect, Rollout, Tuned, TuningError, TuningRequest};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The network with the traffic that changes must hold for.
#[derive(PartialEq)]
enum TunedTraffic {
    Matrix(NetworkVersion),
    Series(SeriesInputs),
}

#[derive(PartialEq)]
struct TuningInputs {
    traffic: TunedTraffic,
    outlook: Outlook,
    request: TuningRequest,
    /// The locked weights, and the rejected ones.
    kept_weights: [BTreeSet<LinkSide>; 2],
    rejected: Arc<BTreeSet<Pair>>,
    /// The limit on added delay is measured from these.
    on_routers: Vec<Adjustment>,
}

type PendingInputs = (TunedTraffic, Aim, Vec<Adjustment>);
type ChangesInputs = (NetworkVersion, Outlook, Vec<Adjustment>);

/// Each has a study of its own, since both may be on the screen.
#[derive(Clone, Copy)]
pub(crate) enum EffectOf {
    AllProposed,
    PointedAt,
}

#[derive(Default)]
pub(super) struct RoutingStudies {
    tuning: RefCell<Study<TuningInputs, Tuned>>,
    all_proposed: RefCell<Study<ChangesInputs, Effect>>,
    pointed_at: RefCell<Study<ChangesInputs, Effect>>,
    pending: RefCell<Study<PendingInputs, Rollout>>,
    ways: RefCell<Study<(NetworkVersion, Outlook, Pair), Ways>>,
}

impl RoutingStudies {
    #[cfg(test)]
    pub(super) fn are_running(&self) -> bool {
        self.tuning.borrow().is_running()
            || self.all_proposed.borrow().is_running()
            || self.pointed_at.borrow().is_running()
            || self.pending.borrow().is_running()
            || self.ways.borrow().is_running()
    }
}

impl Studies {
    fn tuned_traffic(&self, plan: &Plan) -> TunedTraffic {
        let series = self.series_inputs(plan).filter(|_| plan.tuning.spec.all_intervals);
        series.map_or(TunedTraffic::Matrix(self.version), TunedTraffic::Series)
    }

    fn tuning_inputs(&self, plan: &Plan, aim: Aim) -> TuningInputs {
        TuningInputs {
            traffic: self.tuned_traffic(plan),
            outlook: plan.outlook,
            request: TuningRequest::of(plan, aim),
            kept_weights: [plan.tuning.locked.clone(), plan.tuning.rejected.clone()],
            rejected: Arc::clone(&plan.rejected),
            on_routers: plan.tuning.on_routers.clone(),
        }
    }

    /// A search takes every core, so it waits unless `is_idle`. It starts from the last answer, so that what is left of
    /// a list stays when a part is accepted.
    pub(crate) fn tuning(&self, plan: &Plan, aim: Aim, is_idle: bool) -> Latest<Tuned> {
        let inputs = self.tuning_inputs(plan, aim);
        let mut study = self.routing.tuning.borrow_mut();
        if !is_idle && !study.is_for(&inputs) {
            return study.wait(&self.context, &inputs);
        }
        let request = inputs.request;
        let earlier = study.newest().filter(|earlier| earlier.request == request);
        let plan = plan.clone();
        study.follow(&self.context, inputs, move |job| {
            let earlier = earlier.map(|earlier| earlier.rollout.changes()).unwrap_or_default();
            Ok(request.run(&plan, &earlier, &|| job.is_stopped(), Some(&|tuned| job.show(tuned)))?)
        })
    }

    /// The answer so far for just this plan. It starts nothing.
    pub(crate) fn fresh_tuning(&self, plan: &Plan, aim: Aim) -> Option<Arc<Tuned>> {
        self.routing.tuning.borrow().fresh(&self.tuning_inputs(plan, aim))
    }

    /// What making `changes` would do to the plan. `None` until that is known.
    pub(crate) fn effect(&self, of: EffectOf, plan: &Plan, changes: &[Adjustment]) -> Option<Arc<Effect>> {
        let mut study = match of {
            EffectOf::AllProposed => self.routing.all_proposed.borrow_mut(),
            EffectOf::PointedAt => self.routing.pointed_at.borrow_mut(),
        };
        let inputs = || (self.version, plan.outlook, changes.to_vec());
        if !study.is_for(&inputs()) {
            let before = plan.clone();
            let edit = TuningEdit::Adjust(changes.to_vec()).into();
            study.follow(&self.context, inputs(), move |job| {
                // Changes that are for an earlier plan may name what is gone.
                let after = before.edited(edit).map_err(|_| TuningError::Stopped)?;
                Ok(Effect::between([&before, &after], &|| job.is_stopped(), &|effect| job.show(effect.clone()))?)
            });
        }
        study.fresh(&inputs())
    }

    /// The changes that the routers lack, in order.
    pub(crate) fn pending(&self, plan: &Plan) -> Latest<Rollout> {
        let inputs = (self.tuned_traffic(plan), plan.chosen_aim(), plan.tuning.on_routers.clone());
        let plan = plan.clone();
        self.routing
            .pending
            .borrow_mut()
            .follow(&self.context, inputs, move |job| Ok(Rollout::pending(&plan, &|| job.is_stopped())?))
    }

    pub(crate) fn ways(&self, plan: &Plan, pair: Pair) -> Latest<Ways> {
        let inputs = (self.version, plan.outlook, pair);
        let plan = plan.clone();
        self.routing
            .ways
            .borrow_mut()
            .follow(&self.context, inputs, move |job| Ok(Ways::between(&plan, pair, &|| job.is_stopped())?))
    }
}
