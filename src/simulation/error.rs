//! Why a plan cannot be simulated.

use crate::units::{count, significant};

/// Each is found before the first packet is sent.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum SimulationError {
    #[error("no traffic has a path, so there is nothing to simulate")]
    NoTraffic,
    #[error("the lines are divided into more than {} channels", count(*limit))]
    TooManyLanes { limit: usize },
    #[error("the classes make up more than {} sources that are not Poisson", count(*limit))]
    TooManySources { limit: usize },
    #[error(
        "the lines hold {} packets in flight, and such a run at most {}; ignore propagation or lower the load",
        significant(*in_flight, 2),
        count(*limit)
    )]
    TooManyInFlight { in_flight: f64, limit: usize },
    #[error("packets are so far apart that the clock cannot resolve their delay; raise the load")]
    ClockTooCoarse,
    #[error("the routing tables of so large a network do not fit; use fixed routing")]
    TablesTooLarge,
    #[error("there would be far more routing updates than packets; lengthen the update period")]
    TooManyUpdates,
}

impl From<SimulationError> for String {
    fn from(error: SimulationError) -> Self {
        error.to_string()
    }
}
