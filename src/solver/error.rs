//! What can go wrong in the solver itself, whatever the plan.

const REASSURANCE: &str = "The plan is unharmed, and the next edit tries again.";

/// It displays as whole sentences, for the status bar.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum SolverError {
    /// With the panic's message, if it had one.
    #[error("The solver failed: {}. {REASSURANCE}", .0.as_deref().unwrap_or("an unknown fault"))]
    Panicked(Option<String>),
    #[error("The solver failed: its thread is not running. {REASSURANCE}")]
    NotRunning,
}
