//! What a plan does: delay, saturation, power and better routes.

mod channel;
mod failures;
mod findings;
mod growth;
mod operating;
mod performance;
mod proposals;
mod router;
mod scenarios;
mod simulated;
mod stations;
mod streams;
mod switch;
mod threshold;

pub(crate) use channel::{Breakdown, ChannelTraffic, objective, pooled_model};
pub(crate) use failures::{Case, Sweep};
pub(crate) use findings::{Figures, Finding, Severity, Subject};
pub(crate) use growth::{Month, Resilience};
pub(crate) use operating::{Latency, PathPower};
pub(crate) use performance::{Performance, Trust};
pub(crate) use proposals::{Proposal, Proposals, Saving};
pub(crate) use router::{Choice, Router};
pub(crate) use scenarios::{Compared, matching_links, matching_sites};
pub(crate) use simulated::{Disagreement, Question, Simulated};
pub(crate) use switch::{Passage, Stage};
pub(crate) use threshold::{OptimalCurve, Point, Threshold};

#[cfg(test)]
mod tests;
