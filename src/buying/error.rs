//! Why there is no purchase plan.

use crate::cancel::Cancelled;
use crate::plan::EditError;
use crate::timeline::TimelineError;
use crate::tuning::TuningError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum PurchaseError {
    #[error("a purchase plan needs a tariff")]
    NoTariff,
    #[error("a purchase plan needs traffic")]
    NoTraffic,
    #[error("to price a new link, the plan needs real positions and a tariff for all links")]
    PairsCannotBePriced,
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    Tuning(TuningError),
    #[error(transparent)]
    Timeline(TimelineError),
    #[error("the search was stopped")]
    Stopped,
}

impl From<Cancelled> for PurchaseError {
    fn from(_: Cancelled) -> Self {
        Self::Stopped
    }
}

impl From<TuningError> for PurchaseError {
    fn from(error: TuningError) -> Self {
        if error == TuningError::Stopped { Self::Stopped } else { Self::Tuning(error) }
    }
}

impl From<TimelineError> for PurchaseError {
    fn from(error: TimelineError) -> Self {
        if error == TimelineError::Stopped { Self::Stopped } else { Self::Timeline(error) }
    }
}
