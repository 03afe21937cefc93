//! Kneepoint is a live network planner: delay, cost, headroom and better routes.
//!
//! The library reads and writes plans and analyzes them, with the same engine as the window.
//!
//! ```
//! use kneepoint::{Analyzer, Plan, Routing};
//!
//! let (plan, _warnings) = Plan::from_ron(r#"(
//!     sites: [(name: "A"), (name: "B")],
//!     links: [(from: "A", to: "B", capacity: "1 Mb/s")],
//!     traffic: {"A": {"B": "600 kb/s"}},
//! )"#)?;
//! let summary = Analyzer::default().analyze(&plan, Routing::Plan, 1e-6);
//!
//! // An M/M/1 queue: 8000 bits over the 400 kb/s that are left.
//! assert!((summary.mean_delay_s.unwrap() - 0.02).abs() < 1e-12);
//! # Ok::<(), kneepoint::Error>(())
//! ```

// Editing, proposals and charts are there for the window. The build with it checks that nothing is dead.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

// Each module uses only those above it. `docs/architecture.md` has the map.
mod cancel;

mod threads;

mod units;

mod queueing;

mod plan;

mod formats;

mod routing;

mod simulation;

mod import;

mod analysis;

mod timeline;

mod estimation;

mod tuning;

mod design;

mod buying;

mod availability;

mod gateway;

mod charts;

mod solver;

mod lessons;

mod report;

mod api;

#[cfg(feature = "gui")]
mod app;
mod cli;

#[cfg(test)]
mod testing;

pub use api::{Analyzer, LiveSolver, ReadOptions, Routing};
pub use cli::run;
pub use formats::Error;
pub use plan::Plan;
pub use report::{ChannelSummary, PowerSummary, Summary};
