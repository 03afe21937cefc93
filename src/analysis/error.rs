//! Why a question to the simulator has no answer.

use crate::simulation::SimulationError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum SimulationRequestError {
    /// The question is about one demand, which is given by name.
    #[error("{demand} has no traffic or no path")]
    NotCarried { demand: String },
    #[error(transparent)]
    Simulation(#[from] SimulationError),
}
