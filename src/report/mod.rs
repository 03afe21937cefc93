//! Results for other programs and for people: JSON, text, CSV and SVG.

pub(crate) mod csv;
mod summary;
pub(crate) mod svg;
pub(crate) mod text;

pub(crate) use summary::WithRoutes;
pub use summary::{ChannelSummary, PowerSummary, Summary};
