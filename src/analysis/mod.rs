//! What a plan does: delay, saturation, power and better routes.

mod channel;
mod findings;
mod operating;
mod performance;
mod proposals;
mod router;
mod stations;
mod streams;
mod switch;
mod threshold;

pub(crate) use channel::{Breakdown, ChannelTraffic, objective, pooled_model};
pub(crate) use findings::{Figures, Finding, Severity, Subject};
pub(crate) use operating::{Latency, Outgoing, PathPower};
pub(crate) use performance::{Performance, Trust};
pub(crate) use proposals::{Proposal, Proposals, Saving};
pub(crate) use router::{Choice, Router};
pub(crate) use switch::{Input, Passage, Stage};
pub(crate) use threshold::{OptimalCurve, Point, Threshold};

#[cfg(test)]
mod tests;
