//! The window. Views read a `Scene` and ask for `Action`s; only the shell carries them out.

// Each module uses only those above it. `docs/architecture.md` has the map.
mod theme;

mod widgets;

mod state;

mod parts;

mod canvas;

mod panels;

mod files;

mod shell;

#[cfg(test)]
mod tests;

pub(crate) use shell::{run, time_first_proposal, time_frames};
