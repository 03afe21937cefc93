//! Results for other programs and for people: JSON, text, CSV, SVG and HTML.

pub(crate) mod availability;
mod buying_sections;
pub(crate) mod changes;
pub(crate) mod choices;
pub(crate) mod counters;
pub(crate) mod csv;
mod html;
pub(crate) mod map;
pub(crate) mod over_time;
pub(crate) mod purchases;
mod summary;
pub(crate) mod svg;
mod table;
pub(crate) mod tables;
pub(crate) mod text;

pub(crate) use html::{Seen, html};
pub(crate) use summary::WithRoutes;
pub use summary::{ChannelSummary, PowerSummary, Summary};
pub(crate) use table::{Cell, Table};
