//! Work beside the solver's: failure sweeps, scenarios, simulations, tuning and purchases.
//! Each runs only while a view asks for it.

mod buying;
mod lesson;
mod over_time;
mod review;
mod routing;

pub(crate) use buying::Quote;
pub(crate) use review::{Choices, under};
pub(crate) use routing::EffectOf;

use super::study::{Latest, Study, StudyError};
use crate::analysis::{Resilience, Router, RoutingChoice, ScenarioFigures, Simulated, SimulationRequest};
use crate::gateway::GatewayStudy;
use crate::plan::{Experiment, Failure, Outlook, Plan, Scenarios};
use crate::queueing::batches::Interval;
use crate::queueing::polling::Queue;
use crate::simulation::polling_waits;
use crate::solver::{Reporter, Same};
use egui::Context;
use std::cell::RefCell;
use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

const POLLED_PACKETS: u64 = 2_000_000;

/// Counts the changes to what the studies depend on.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct NetworkVersion(u64);

/// Tells one entry that is being tried from every other.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct TrialSerial(u64);

type ResilienceInputs = (NetworkVersion, Option<TrialSerial>, Outlook);

#[derive(PartialEq)]
struct SimulationInputs {
    version: NetworkVersion,
    case: Option<Failure>,
    experiment: Experiment,
}

#[derive(Default)]
pub(crate) struct Studies {
    context: Context,
    /// The plan that `version` is for.
    noted: Plan,
    version: NetworkVersion,
    /// The same without the changes to the matrix.
    version_without_matrix: NetworkVersion,
    /// The plan with an entry that is still being typed. Only the studies that stand beside the solver's figures see it.
    trial: Option<Plan>,
    trials: TrialSerial,
    over_time: over_time::OverTimeStudies,
    resilience: RefCell<Study<ResilienceInputs, Resilience>>,
    review: RefCell<review::ReviewStudy>,
    scenarios: RefCell<Study<Same<Scenarios>, Vec<Option<ScenarioFigures>>>>,
    gateways: RefCell<Study<Same<GatewayStudy>, GatewayStudy>>,
    polling: RefCell<Study<Vec<Queue>, Vec<Option<Interval>>>>,
    routing: routing::RoutingStudies,
    buying: buying::BuyingStudies,
    lesson: lesson::LessonStudies,
    /// One for each kind of request.
    simulations: HashMap<Discriminant<SimulationRequest>, Study<SimulationInputs, Simulated>>,
}

/// Whether two plans would carry the same traffic alike. Every field is named, so that a new one has to be placed here.
fn behave_alike(plan: &Plan, other: &Plan) -> bool {
    let Plan {
        surface,
        sites,
        links,
        load,
        model,
        targets,
        policy,
        routes,
        tunnels,
        classes,
        switches,
        // It is compared apart.
        traffic: _,
        // The studies that depend on these have them among their own inputs.
        measurements: _,
        experiment: _,
        outlook: _,
        purchasing: _,
        reliability: _,
        tariffs: _,
        tariff: _,
        scenarios: _,
        // No study depends on these.
        name: _,
        notes: _,
        collapsed: _,
        design_spec: _,
        gateway: _,
        lans: _,
        tuning: _,
        rejected: _,
        sizing: _,
        next_ids: _,
    } = plan;
    *surface == other.surface
        && *load == other.load
        && *model == other.model
        && *targets == other.targets
        && *policy == other.policy
        && *sites == other.sites
        && *links == other.links
        && *routes == other.routes
        && *tunnels == other.tunnels
        && *classes == other.classes
        && *switches == other.switches
}

impl Studies {
    pub(crate) fn new(context: &Context) -> Self {
        Self { context: context.clone(), ..Self::default() }
    }

    /// Is told of every state of the plan.
    pub(crate) fn note(&mut self, plan: &Plan, trial: Option<&Plan>) {
        self.trial = trial.cloned();
        self.trials.0 += 1;
        let are_alike = behave_alike(plan, &self.noted);
        self.version_without_matrix.0 += u64::from(!are_alike);
        if !are_alike || plan.traffic != self.noted.traffic {
            self.noted = plan.clone();
            self.version.0 += 1;
        }
    }

    fn tried<'a>(&'a self, plan: &'a Plan) -> (Option<TrialSerial>, &'a Plan) {
        self.trial.as_ref().map_or((None, plan), |trial| (Some(self.trials), trial))
    }

    pub(crate) fn resilience(&self, plan: &Plan) -> Latest<Resilience> {
        self.resilience_if(plan, true)
    }

    /// Unless `is_idle`, only a sweep that has proved quick follows an edit.
    pub(crate) fn resilience_if(&self, plan: &Plan, is_idle: bool) -> Latest<Resilience> {
        let (trial, plan) = self.tried(plan);
        let inputs = (self.version, trial, plan.outlook);
        let mut study = self.resilience.borrow_mut();
        if !is_idle && !study.is_quick() {
            return study.wait(&self.context, &inputs);
        }
        let plan = plan.clone();
        study.follow(&self.context, inputs, move |job| {
            let intact = RoutingChoice::for_sweeps(&plan);
            let choices = [intact, intact.after_failure(&plan)];
            Ok(Resilience::of(&plan, choices, &|| job.is_stopped(), &|share| job.advance(share))?)
        })
    }

    /// They start again when they are next asked for.
    pub(crate) fn give_up_long_ones(&mut self) {
        self.buying.give_up();
        self.resilience.get_mut().give_up();
    }

    /// Of the scenarios that are not open.
    pub(crate) fn scenarios(&self, plan: &Plan) -> Latest<Vec<Option<ScenarioFigures>>> {
        let inputs = Same::of(&plan.scenarios);
        let plan = plan.clone();
        let work = move |job: &Reporter<_, _>| Ok(ScenarioFigures::kept(&plan, &|| job.is_stopped())?);
        self.scenarios.borrow_mut().follow(&self.context, inputs, work)
    }

    /// Takes the solver's study on to the other curves and the advice, which take several times as long as its own curve.
    pub(crate) fn gateways_in_full(&self, begun: &Arc<GatewayStudy>) -> Arc<GatewayStudy> {
        if !begun.has_own_curve() {
            return Arc::clone(begun);
        }
        let mut study = self.gateways.borrow_mut();
        let start = Arc::clone(begun);
        study.follow(&self.context, Same::of(begun), move |job| {
            let mut whole = Arc::unwrap_or_clone(start);
            while !whole.is_done() {
                whole.advance(&|| job.is_stopped())?;
                job.show(whole.clone());
            }
            Ok(whole)
        });
        study.fresh(&Same::of(begun)).unwrap_or_else(|| Arc::clone(begun))
    }

    /// The simulated waits at a cyclic server.
    pub(crate) fn polling(&self, queues: Vec<Queue>) -> Latest<Vec<Option<Interval>>> {
        let inputs = queues.clone();
        let work = move |job: &Reporter<_, _>| Ok(polling_waits(&queues, POLLED_PACKETS, 0, &|| job.is_stopped())?);
        self.polling.borrow_mut().follow(&self.context, inputs, work)
    }

    fn simulation_inputs(&self, plan: &Plan, case: Option<&Failure>) -> SimulationInputs {
        SimulationInputs { version: self.version, case: case.cloned(), experiment: plan.experiment }
    }

    /// `plan` is as it is under `case`.
    pub(crate) fn simulate(&mut self, request: SimulationRequest, plan: Plan, case: Option<&Failure>) {
        let inputs = self.simulation_inputs(&plan, case);
        self.simulations.entry(discriminant(&request)).or_default().start(&self.context, inputs, move |job| {
            let stop = || job.is_stopped();
            let performance = Arc::new(Router::default().route_plan(&plan, RoutingChoice::in_force(&plan), &stop)?);
            let so_far = |found: &Simulated| job.show(found.clone());
            let found = request.ask((&plan, &performance), &stop, &|share| job.advance(share), &so_far)?;
            if found.trials.is_empty() { Err(StudyError::StoppedEarly) } else { Ok(found) }
        });
    }

    pub(crate) fn stop_simulating(&self, request: SimulationRequest) {
        if let Some(study) = self.simulations.get(&discriminant(&request)) {
            study.stop();
        }
    }

    pub(crate) fn simulation(
        &self,
        request: SimulationRequest,
        plan: &Plan,
        case: Option<&Failure>,
    ) -> Latest<Simulated> {
        let study = self.simulations.get(&discriminant(&request));
        study.map(|study| study.latest(&self.simulation_inputs(plan, case))).unwrap_or_default()
    }

    #[cfg(test)]
    pub(crate) fn are_running(&self) -> bool {
        self.resilience.borrow().is_running()
            || self.review.borrow().is_running()
            || self.scenarios.borrow().is_running()
            || self.gateways.borrow().is_running()
            || self.polling.borrow().is_running()
            || self.routing.are_running()
            || self.buying.are_running()
            || self.lesson.are_running()
            || self.over_time.are_running()
            || self.simulations.values().any(Study::is_running)
    }
}
