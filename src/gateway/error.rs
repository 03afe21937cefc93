//! Why there is no throughput to give.

use super::limits::{MOST_LANS, MOST_STATES, MOST_SWEEPS};
use crate::analysis::LanReach;
use crate::units::count;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum GatewayError {
    #[error("gateway throughput needs from 2 to {MOST_LANS} LANs, and there are {lans}")]
    NumberOfLans { lans: usize },
    #[error("no two LANs are left without {names}")]
    NoTwoJoined { reach: LanReach, names: String },
    #[error("the splits let no packet get from {from} to {to}, so the LANs are not one network")]
    Disconnected { from: String, to: String },
    #[error(
        "with {packets} packets the Markov chain is past the limit of {} states or {} sweeps",
        count(MOST_STATES),
        count(MOST_SWEEPS)
    )]
    ChainTooLarge { packets: u32 },
}
