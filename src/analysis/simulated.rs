//! The questions that are put to the packet simulator.

use super::{Performance, Router, RoutingChoice, SimulationRequestError};
use crate::cancel::Stop;
use crate::plan::{Control, Experiment, Pair, Plan, Policy, Procedure, Route, Traffic};
use crate::queueing::batches::Interval;
use crate::routing::Channel;
use crate::simulation::{Outcome, Setup, SimulatedRun, SimulationError};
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
    /// `plan` must be the one that this is the performance of.
    pub(crate) fn simulation(&self, plan: &Plan) -> Result<Arc<Setup>, SimulationError> {
        Setup::new(plan, &self.network, &self.routes, self.choice.load, self.saturation().unwrap_or(f64::INFINITY))
            .map(Arc::new)
    }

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
        let (all, mut done) = (trials.iter().map(|it| it.experiment.packets as f64).sum::<f64>(), 0.0);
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
        let shorter = |by: u64| Experiment { packets: (own.packets / by).max(100), failing: None, ..own };
        match self {
            Self::Check => {
                let along = [0.2, 0.4, 0.6, 0.75, 0.85]
                    .map(|share| SimulatedRun { experiment: shorter(4), scale: share * saturation });
                [SimulatedRun { experiment: own, scale: 1.0 }].into_iter().chain(along).collect()
            }
            Self::Procedures => {
                let both = Procedure::ALL.into_iter().flat_map(|procedure| [(procedure, false), (procedure, true)]);
                let cases =
                    both.filter(|(procedure, suppress_loops)| procedure.is_distance_vector() || !suppress_loops);
                cases
                    .map(|(procedure, suppress_loops)| SimulatedRun {
                        experiment: Experiment { procedure, suppress_loops, ..own },
                        scale: 1.0,
                    })
                    .collect()
            }
            Self::Controls => {
                let base = Experiment { buffer: own.buffer.or(Some(COMPARED_BUFFER)), ..shorter(10) };
                let sweep = |control| {
                    [0.5, 1.0, 1.5, 2.0, 3.0, 4.5, 6.0, 8.0].map(|share| SimulatedRun {
                        experiment: Experiment { control, ..base },
                        scale: share * saturation,
                    })
                };
                Control::ALL.into_iter().flat_map(sweep).collect()
            }
            Self::Windows(_) => {
                // Enough to fill the slowest channel several times over, with the tokens that are on their way back.
                let full = 2.0 * formula.delay.map_or(0.0, |it| it.no_load().0) * formula.carried.0 * saturation
                    / formula.model.packet.0;
                let most = (2.0 * full + 4.0).min(1e5);
                let mut windows: Vec<u32> = (0..=16)
                    .map(|step| (1.0 + (most - 1.0) * (f64::from(step) / 16.0).powi(2)).round() as u32)
                    .collect();
                windows.dedup();
                let control = if own.control == Control::Window { Control::Window } else { Control::Token };
                let base = Experiment { control, procedure: Procedure::Fixed, ..shorter(4) };
                // Twice what the path can carry, so that the source always has a packet.
                let trial = |window| SimulatedRun {
                    experiment: Experiment { window, packets: base.packets.max(40 * u64::from(window)), ..base },
                    scale: 2.0 * saturation,
                };
                windows.into_iter().map(trial).collect()
            }
        }
    }
}

/// The plan with one demand only, on the paths that it has among the others.
fn alone(
    plan: &Plan,
    performance: &Performance,
    pair: Pair,
) -> Result<(Plan, Arc<Performance>), SimulationRequestError> {
    let paths: Vec<_> = performance.paths(pair).iter().map(|path| path.in_plan(&performance.network)).collect();
    if paths.is_empty() {
        return Err(SimulationRequestError::NotCarried { demand: plan.pair_name(pair) });
    }
    let mut alone = plan.clone();
    alone.traffic = Traffic::from_demands([(pair, plan.traffic.get(pair))]);
    (alone.routes, alone.policy) = (Arc::new([(pair, Route { paths, pinned: true })].into()), Policy::Shortest);
    let performance = Router::default().route_to_the_end(&alone, RoutingChoice::in_force(&alone));
    Ok((alone, Arc::new(performance)))
}
