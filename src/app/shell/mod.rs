//! What stands around the panels, and what carries out their actions.

mod arrangement;
mod commands;
mod desk;
mod dialogs;
mod dock;
mod file_commands;
mod frames;
mod headline;
mod launch;
mod layout;
mod menu;
mod place_dialogs;
mod status;
mod type_ahead;
mod window;

pub(crate) use frames::{time_first_proposal, time_frames};
pub(crate) use launch::run;
#[cfg(test)]
pub(crate) use window::{App, Surroundings};
