//! Links, sites, traffic, tariffs, LANs and counters as delimited text.

mod counters;
mod error;
mod grid;
mod header;
mod kind;
mod lans;
mod links;
mod matrix;
mod queues;
mod quotes;
mod sample;
mod sites;
mod spaced;
mod table;
mod tail;
mod tariff;
mod times;
mod traffic;
mod wide;
mod write;

pub(crate) use kind::TableKind;
pub(crate) use queues::read_queues;
pub(crate) use sample::TableSample;
pub(super) use table::NO_STORED_VALUE;
pub(crate) use tail::Tail;
pub(crate) use write::{Sheet, write, write_series};
pub(super) use write::{link_columns, site_columns};

use super::attributes::Mapping;
use super::{Conventions, Draft, Error};
use grid::Grid;

/// Adds links or sites to the draft, or replaces its traffic, its tariff, its LANs or its counters. `name` names a tariff.
pub(crate) fn read(
    kind: TableKind,
    text: &str,
    tail: Option<&Tail>,
    name: &str,
    conventions: Conventions,
    mapping: &Mapping,
    draft: &mut Draft,
) -> Result<(), Error> {
    let grid = Grid::parse(text, &mut draft.warnings)?;
    match kind {
        TableKind::Links => links::read(&grid, conventions, mapping, draft),
        TableKind::Sites => sites::read(&grid, conventions, mapping, draft),
        TableKind::Traffic => traffic::read(&grid, tail, conventions, mapping, draft),
        TableKind::Tariff => tariff::read(&grid, name, conventions, mapping, draft),
        TableKind::Counters => counters::read(&grid, tail, conventions, mapping, draft),
        TableKind::Lans => lans::read(&grid, conventions, mapping, draft),
    }
}

/// Cells copied from a spreadsheet.
pub(crate) fn pasted(text: &str) -> Result<Vec<Vec<String>>, Error> {
    Grid::pasted(text)
}
