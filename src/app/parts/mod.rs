//! Widgets that know the plan, for the canvas, the panels and the shell to share.

pub(crate) mod adjustments;
pub(crate) mod chart;
mod colours;
mod delay;
mod editable;
mod entry;
pub(crate) mod findings;
mod form;
mod link_fields;
mod live_plots;
pub(crate) mod mixes;
mod paste;
pub(crate) mod series;
mod sketch;
pub(crate) mod starters;
pub(crate) mod table;

pub(crate) use colours::{PlanColours, utilization_bar};
pub(crate) use delay::{delay_parts, passage_parts};
pub(crate) use editable::{CellPlace, EditableColumn, EditableTable};
pub(crate) use entry::{
    EditsPlan, amount, in_unit, number, optional, or_blank, quantity, quantity_or, share, share_within, whole_number,
};
pub(crate) use form::{Form, buffer_field};
pub(crate) use link_fields::LinkField;
pub(crate) use live_plots::{LivePlot, NoChart, PlotSize};
pub(crate) use paste::pasted_value;
pub(crate) use sketch::sketch;
