//! Work that is done only while the user looks at it, or when they ask: failure sweeps, scenarios and simulations.

use super::theme;
use crate::analysis::{Resilience, Router, RoutingChoice, ScenarioFigures, Simulated, SimulationRequest};
use crate::plan::{Experiment, Failure, Outlook, Plan, Scenarios};
use crate::queueing::batches::Interval;
use crate::queueing::polling::Queue;
use crate::simulation::polling_waits;
use crate::solver::{Job, Reporter, Same};
use egui::Context;
use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

/// A job this young may finish although the plan has moved on, so that a drag shows answers.
const GRACE: Duration = Duration::from_millis(150);
const POLLED_PACKETS: u64 = 2_000_000;

pub(super) struct Latest<T> {
    pub(super) found: Option<Arc<T>>,
    /// What was found is for an earlier state of the plan.
    pub(super) is_stale: bool,
    /// The share that is done, while it runs.
    pub(super) running: Option<f64>,
    pub(super) refusal: Option<String>,
}

impl<T> Latest<T> {
    pub(super) fn opacity(&self) -> f32 {
        theme::opacity(self.is_stale)
    }
}

/// A job, and the inputs that it was started for.
struct Study<K, T> {
    inputs: Option<K>,
    job: Job<T>,
    /// The last job's answer, until this one has its own.
    earlier: Option<Arc<T>>,
}

impl<K, T> Default for Study<K, T> {
    fn default() -> Self {
        Self { inputs: None, job: Job::default(), earlier: None }
    }
}

impl<K: PartialEq, T: Send + Sync + 'static> Study<K, T> {
    fn start(
        &mut self,
        context: &Context,
        inputs: K,
        work: impl FnOnce(&Reporter<T>) -> Result<T, String> + Send + 'static,
    ) {
        let (waker, earlier) = (context.clone(), self.job.progress().found.or(self.earlier.take()));
        *self = Self { inputs: Some(inputs), job: Job::start(move || waker.request_repaint(), work), earlier };
    }

    fn latest(&self, inputs: &K) -> Latest<T> {
        let progress = self.job.progress();
        Latest {
            is_stale: progress.found.is_none() || self.inputs.as_ref() != Some(inputs),
            found: progress.found.or_else(|| self.earlier.clone().filter(|_| progress.refusal.is_none())),
            running: progress.running_since.map(|_| progress.share),
            refusal: progress.refusal.filter(|_| self.inputs.as_ref() == Some(inputs)),
        }
    }

    /// Starts the work whenever its inputs have changed.
    fn follow(
        &mut self,
        context: &Context,
        inputs: K,
        work: impl FnOnce(&Reporter<T>) -> Result<T, String> + Send + 'static,
    ) -> Latest<T> {
        let mut latest = self.latest(&inputs);
        if self.inputs.as_ref() != Some(&inputs) {
            context.request_repaint_after(GRACE);
            if self.job.progress().running_since.is_none_or(|since| since.elapsed() > GRACE) {
                self.start(context, inputs, work);
            }
            (latest.running, latest.is_stale) = (Some(0.0), true);
        }
        // Dimming what is about to be replaced would only flicker.
        latest.is_stale &= self.job.progress().running_since.is_some_and(|since| since.elapsed() > GRACE);
        latest
    }

    #[cfg(test)]
    fn is_running(&self) -> bool {
        self.job.progress().running_since.is_some()
    }
}

type SimulationInputs = (u64, Option<Failure>, Experiment);

#[derive(Default)]
pub(super) struct Studies {
    context: Context,
    /// The plan without all that no study depends on, and how often that has changed.
    essence: (Plan, u64),
    resilience: RefCell<Study<(u64, Outlook), Resilience>>,
    scenarios: RefCell<Study<Same<Scenarios>, Vec<Option<ScenarioFigures>>>>,
    polling: RefCell<Study<Vec<Queue>, Vec<Option<Interval>>>>,
    /// One for each kind of question.
    simulations: [Study<SimulationInputs, Simulated>; 4],
}

fn stopped<E>(_: E) -> String {
    "it was stopped".into()
}

fn slot(question: SimulationRequest) -> usize {
    match question {
        SimulationRequest::Check => 0,
        SimulationRequest::Procedures => 1,
        SimulationRequest::Controls => 2,
        SimulationRequest::Windows(_) => 3,
    }
}

impl Studies {
    pub(super) fn new(context: &Context) -> Self {
        Self { context: context.clone(), ..Self::default() }
    }

    pub(super) fn note(&mut self, plan: &Plan) {
        let mut essence = Plan::default();
        (essence.surface, essence.load, essence.model, essence.targets, essence.policy) =
            (plan.surface, plan.load, plan.model, plan.targets, plan.policy);
        (essence.sites, essence.links, essence.traffic) =
            (Arc::clone(&plan.sites), Arc::clone(&plan.links), plan.traffic.clone());
        (essence.routes, essence.classes, essence.switches) =
            (Arc::clone(&plan.routes), Arc::clone(&plan.classes), Arc::clone(&plan.switches));
        if essence != self.essence.0 {
            self.essence = (essence, self.essence.1 + 1);
        }
    }

    pub(super) fn resilience(&self, plan: &Plan) -> Latest<Resilience> {
        let (inputs, plan) = ((self.essence.1, plan.outlook), plan.clone());
        self.resilience.borrow_mut().follow(&self.context, inputs, move |job| {
            let choice = RoutingChoice { gap: 1e-4, ..RoutingChoice::in_force(&plan) };
            Resilience::of(&plan, [choice, choice.after_failure(&plan)], &|| job.is_stopped(), &|share| {
                job.advance(share)
            })
            .map_err(stopped)
        })
    }

    /// Of the scenarios that are not open.
    pub(super) fn scenarios(&self, plan: &Plan) -> Latest<Vec<Option<ScenarioFigures>>> {
        let (inputs, plan) = (Same::of(&plan.scenarios), plan.clone());
        self.scenarios.borrow_mut().follow(&self.context, inputs, move |job| {
            ScenarioFigures::kept(&plan, &|| job.is_stopped()).map_err(stopped)
        })
    }

    /// The simulated waits at a cyclic server.
    pub(super) fn polling(&self, queues: Vec<Queue>) -> Latest<Vec<Option<Interval>>> {
        let work = |queues: Vec<Queue>| {
            move |job: &Reporter<_>| polling_waits(&queues, POLLED_PACKETS, 0, &|| job.is_stopped()).map_err(stopped)
        };
        self.polling.borrow_mut().follow(&self.context, queues.clone(), work(queues))
    }

    /// `plan` is as it is under `case`.
    pub(super) fn simulate(&mut self, question: SimulationRequest, plan: Plan, case: Option<&Failure>) {
        let inputs = (self.essence.1, case.cloned(), plan.experiment);
        self.simulations[slot(question)].start(&self.context, inputs, move |job| {
            let stop = || job.is_stopped();
            let performance =
                Router::default().route_plan(&plan, RoutingChoice::in_force(&plan), &stop).map_err(stopped)?;
            let found =
                question.ask((&plan, &Arc::new(performance)), &stop, &|share| job.advance(share), &|found| {
                    job.show(found.clone())
                })?;
            if found.trials.is_empty() { Err("it was stopped before its first result".into()) } else { Ok(found) }
        });
    }

    pub(super) fn stop_simulating(&self, question: SimulationRequest) {
        self.simulations[slot(question)].job.stop();
    }

    pub(super) fn simulation(
        &self,
        question: SimulationRequest,
        plan: &Plan,
        case: Option<&Failure>,
    ) -> Latest<Simulated> {
        self.simulations[slot(question)].latest(&(self.essence.1, case.cloned(), plan.experiment))
    }

    #[cfg(test)]
    pub(super) fn are_running(&self) -> bool {
        let following = [
            self.resilience.borrow().is_running(),
            self.scenarios.borrow().is_running(),
            self.polling.borrow().is_running(),
        ];
        following.contains(&true) || self.simulations.iter().any(Study::is_running)
    }
}
