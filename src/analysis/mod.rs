//! What a plan does: delay, saturation, power and better routes.

mod bending;
mod bundles;
mod channel;
mod choice;
mod cutting;
mod error;
mod expected;
mod failures;
mod feeds;
mod findings;
mod growth;
mod lans;
mod matching;
mod operating;
mod optimum;
mod packets;
mod performance;
mod proposals;
mod router;
mod scenarios;
mod simulated;
mod standing;
mod stations;
mod streams;
mod switch;
mod threshold;
mod ways;

pub(crate) use channel::{Breakdown, ChannelTraffic, objective, pooled_model};
pub(crate) use choice::RoutingChoice;
pub(crate) use cutting::Severance;
pub(crate) use error::SimulationRequestError;
pub(crate) use failures::{Case, Sweep};
pub(crate) use findings::{ASSUMED, ESTIMATED, Figures, Finding, FindingKind, Severity, Subject};
pub(crate) use growth::{Month, Resilience};
pub(crate) use lans::LanReach;
pub(crate) use matching::{matching_links, matching_sites};
pub(crate) use operating::{Latency, PathPower};
pub(crate) use performance::{Performance, Trust, is_above_cap};
pub(crate) use proposals::{KeyFigures, Proposal, Proposals, Saving};
pub(crate) use router::Router;
pub(crate) use scenarios::ScenarioFigures;
pub(crate) use simulated::{Disagreement, Simulated, SimulationRequest};
pub(crate) use switch::{Passage, Stage};
pub(crate) use threshold::{CurveEnd, DelayPoint, Knee, OptimalCurve, Threshold};
pub(crate) use ways::{Occasion, Ways};

#[cfg(test)]
mod tests;
