//! Discrete-event simulation: a plan packet by packet, and the polling server by itself.
//!
//! Rates here are plain packets or bits a second, and times plain seconds.

mod adaptive;
mod agenda;
mod control;
mod error;
mod histogram;
mod lines;
mod outcome;
mod packet;
mod polling;
mod random;
mod run;
mod setup;
mod sources;
mod switches;
mod tally;
mod trial;

pub(crate) use error::SimulationError;
pub(crate) use outcome::{Delays, Outcome};
pub(crate) use polling::polling_waits;
pub(crate) use run::Run;
pub(crate) use setup::Setup;
pub(crate) use trial::SimulatedRun;
