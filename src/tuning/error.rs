//! Why a plan cannot be tuned.

use crate::cancel::Cancelled;
use crate::timeline::TimelineError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum TuningError {
    #[error("the solver chooses the routes under this routing, so weights and tunnels change nothing")]
    NotByWeights,
    #[error("the weights differ so much that rounding decides the paths; keep them within a factor of a billion")]
    WeightsTooWide,
    #[error(transparent)]
    Timeline(TimelineError),
    #[error("the search was stopped")]
    Stopped,
}

impl From<Cancelled> for TuningError {
    fn from(_: Cancelled) -> Self {
        Self::Stopped
    }
}
