//! Results for other programs and for people: JSON, text, CSV, SVG and HTML.

pub(crate) mod changes;
pub(crate) mod counters;
pub(crate) mod csv;
mod html;
pub(crate) mod map;
pub(crate) mod over_time;
mod summary;
pub(crate) mod svg;
mod table;
pub(crate) mod tables;
pub(crate) mod text;

pub(crate) use html::html;
pub(crate) use summary::WithRoutes;
pub use summary::{ChannelSummary, PowerSummary, Summary};
pub(crate) use table::{Cell, Table};
