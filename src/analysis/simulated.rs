//! The questions that are put to the packet simulator.

use super::{Performance, Router, RoutingChoice, SimulationRequestError};
use crate::cancel::Stop;
use crate::plan::{Control, Experiment, Pair, Plan, Policy, Procedure, Route, Traffic};
use crate::queueing::batches::Interval;
use crate::routing::Channel;
use crate::simulation::{Outcome, SimulatedRun};
use crate::units::Seconds;
use std::sync::Arc;

/// Flow control is compared with this buffer if the plan's is unlimited, because nothing collapses without loss.
const COMPARED_BUFFER: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SimulationRequest {
    /// The plan at its load, and then along its threshold curve.
    Check,
    /// Kleinrock 1970, Figure 7.
    Procedures,
    /// Kleinrock 1993, Figure 9.
    Controls,
    /// Power against the window, for one demand alone on its paths.
    Windows(Pair),
}

/// A question's trials, as far as they have come.
#[derive(Clone)]
pub(crate) struct Simulated {
    pub(crate) question: SimulationRequest,
    /// What the formulas say of the same plan.
    pub(crate) formula: Arc<Performance>,
    pub(crate) trials: Vec<(SimulatedRun, Arc<Outcome>)>,
}

/// A channel's delay by the formula and in the simulation.
pub(crate) struct Disagreement {
    pub(crate) channel: Channel,
    pub(crate) formula: Option<Seconds>,
    pub(crate) simulated: Interval,
}

impl Disagreement {
    /// The formula's error, as a share of the simulated delay.
    pub(crate) fn error(&self) -> f64 {
        self.formula.map_or(f64::INFINITY, |formula| formula.0 / self.simulated.mean - 1.0)
    }

    /// The part of that which the interval does not explain.
    pub(crate) fn excess(&self) -> f64 {
        self.error().abs() - self.simulated.half_width / self.simulated.mean
    }
}

impl Performance {
    /// The channels that had enough packets, with the largest disagreement beyond chance first.
    pub(crate) fn disagreements(&self, outcome: &Outcome) -> Vec<Disagreement> {
        let of = |channel| {
            Some(Disagreement {
                channel,
                simulated: outcome.channels[channel]?,
                formula: self.channel_delay(channel).total(),
            })
        };
        let mut all: Vec<Disagreement> = self.network.graph.channels().filter_map(of).collect();
        all.sort_by(|a, b| b.excess().total_cmp(&a.excess()));
        all
    }
}

impl SimulationRequest {
    /// Calls `progress` with the share that is done, and `found` after each trial.
    pub(crate) fn ask(
        self,
        (plan, performance): (&Plan, &Arc<Performance>),
        stop: Stop,
        progress: &(dyn Fn(f64) + Sync),
        found: &dyn Fn(&Simulated),
    ) -> Result<Simulated, SimulationRequestError> {
        let (plan, formula) = match self {
            Self::Windows(pair) => alone(plan, performance, pair)?,
            _ => (plan.clone(), Arc::clone(performance)),
        };
        let setup = formula.simulation(&plan)?;
        let trials = self.trials(plan.experiment, &formula, setup.saturation);
        let mut simulated = Simulated { question: self, formula, trials: Vec::new() };
        let all: f64 = trials.iter().map(|trial| trial.experiment.packets as f64).sum();
        let mut done = 0.0;
        for trial in trials {
            let packets = trial.experiment.packets as f64;
            let Some(outcome) = trial.run(&setup, stop, &|share| progress((done + share * packets) / all))? else {
                break;
            };
            done += packets;
            simulated.trials.push((trial, Arc::new(outcome)));
            found(&simulated);
        }
        Ok(simulated)
    }

    fn trials(self, own: Experiment, formula: &Performance, saturation: f64) -> Vec<SimulatedRun> {
        match self {
            Self::Check => check_trials(own, saturation),
            Self::Procedures => procedure_trials(own),
            Self::Controls => control_trials(own, saturation),
            Self::Windows(_) => window_trials(own, formula, saturation),
        }
    }
}

/// For one point of many: with a fraction of the packets, and no failure.
fn shortened(own: Experiment, divisor: u64) -> Experiment {
    Experiment { packets: (own.packets / divisor).max(100), failing: None, ..own }
}

fn check_trials(own: Experiment, saturation: f64) -> Vec<SimulatedRun> {
    let mut trials = vec![SimulatedRun { experiment: own, scale: 1.0 }];
    for share in [0.2, 0.4, 0.6, 0.75, 0.85] {
        trials.push(SimulatedRun { experiment: shortened(own, 4), scale: share * saturation });
    }
    trials
}

fn procedure_trials(own: Experiment) -> Vec<SimulatedRun> {
    let mut trials = Vec::new();
    for procedure in Procedure::ALL {
        let trial =
            |suppress_loops| SimulatedRun { experiment: Experiment { procedure, suppress_loops, ..own }, scale: 1.0 };
        trials.push(trial(false));
        if procedure.is_distance_vector() {
            trials.push(trial(true));
        }
    }
    trials
}

fn control_trials(own: Experiment, saturation: f64) -> Vec<SimulatedRun> {
    let base = Experiment { buffer: own.buffer.or(Some(COMPARED_BUFFER)), ..shortened(own, 10) };
    let mut trials = Vec::new();
    for control in Control::ALL {
        for multiple in [0.5, 1.0, 1.5, 2.0, 3.0, 4.5, 6.0, 8.0] {
            trials.push(SimulatedRun { experiment: Experiment { control, ..base }, scale: multiple * saturation });
        }
    }
    trials
}

fn window_trials(own: Experiment, formula: &Performance, saturation: f64) -> Vec<SimulatedRun> {
    const STEPS: u32 = 16;
    /// A run must outlast many windows, or it would measure only the first burst.
    const WINDOWS_IN_A_RUN: u64 = 40;
    // Enough to fill the slowest channel several times over, with the tokens that are on their way back.
    let round_trip = 2.0 * formula.delay.map_or(0.0, |delay| delay.no_load().0);
    let filling = round_trip * formula.carried.0 * saturation / formula.model.packet.0;
    let largest = (2.0 * filling + 4.0).min(1e5);
    // Closer together among the small ones, where power peaks.
    let window = |step| (1.0 + (largest - 1.0) * (f64::from(step) / f64::from(STEPS)).powi(2)).round() as u32;
    let mut windows: Vec<u32> = (0..=STEPS).map(window).collect();
    windows.dedup();

    let control = if own.control == Control::Window { Control::Window } else { Control::Token };
    let base = Experiment { control, procedure: Procedure::Fixed, ..shortened(own, 4) };
    let trial = |window| SimulatedRun {
        experiment: Experiment { window, packets: base.packets.max(WINDOWS_IN_A_RUN * u64::from(window)), ..base },
        // Twice what the path can carry, so that the source always has a packet.
        scale: 2.0 * saturation,
    };
    windows.into_iter().map(trial).collect()
}

/// The plan with one demand only, on the paths that it has among the others.
fn alone(
    plan: &Plan,
    performance: &Performance,
    pair: Pair,
) -> Result<(Plan, Arc<Performance>), SimulationRequestError> {
    let paths = performance.paths_in_plan(pair);
    if paths.is_empty() {
        return Err(SimulationRequestError::NotCarried { demand: plan.pair_name(pair) });
    }
    let mut alone = plan.clone();
    alone.traffic = Traffic::from_demands([(pair, plan.traffic.get(pair))]);
    alone.routes = Arc::new([(pair, Route { paths, pinned: true })].into());
    alone.policy = Policy::Shortest;
    let performance = Router::default().route_to_the_end(&alone, RoutingChoice::in_force(&alone));
    Ok((alone, Arc::new(performance)))
}
