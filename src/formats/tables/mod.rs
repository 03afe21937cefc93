//! Links, sites, traffic, tariffs and LANs as delimited text.

pub(super) mod columns;
mod error;
mod grid;
mod lans;
mod links;
mod queues;
mod sites;
mod table;
mod tariff;
mod traffic;
mod write;

pub(crate) use queues::read_queues;
pub(super) use write::link_columns;
pub(crate) use write::{Sheet, write};

use super::{Conventions, Draft, Error};
use columns::{
    CAPACITY, COST, DEMAND, FROM, HOSTS, KnownColumn, LATITUDE, NAME, PER_DISTANCE, REMOTE_SHARE, SERVICE_TIMES, TO, X,
};
use error::TableError;
use grid::Grid;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TableKind {
    Links,
    Sites,
    Traffic,
    Tariff,
    Lans,
}

impl TableKind {
    pub(crate) const ALL: [Self; 5] = [Self::Links, Self::Sites, Self::Traffic, Self::Tariff, Self::Lans];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Links => "links",
            Self::Sites => "sites",
            Self::Traffic => "traffic",
            Self::Tariff => "tariff",
            Self::Lans => "LANs",
        }
    }

    /// Judges by the header.
    pub(crate) fn of(text: &str) -> Result<Self, Error> {
        let grid = Grid::sample(text)?;
        let has = |required: &[&KnownColumn]| table::find_header(&grid, required).is_some();
        let [_, channel_time, ..] = &SERVICE_TIMES;
        if has(&[&FROM, &TO]) {
            Ok(if has(&[&FROM, &TO, &DEMAND]) && !has(&[&FROM, &TO, &CAPACITY]) { Self::Traffic } else { Self::Links })
        } else if has(&[&HOSTS, &REMOTE_SHARE]) || has(&[&HOSTS, channel_time]) {
            Ok(Self::Lans)
        } else if has(&[&NAME, &LATITUDE]) || has(&[&NAME, &X]) {
            Ok(Self::Sites)
        } else if has(&[&CAPACITY, &COST]) || has(&[&CAPACITY, &PER_DISTANCE]) {
            Ok(Self::Tariff)
        } else if traffic::matrix_header(&grid).is_some() {
            Ok(Self::Traffic)
        } else {
            Err(Error::at(1, TableError::UnknownKind))
        }
    }
}

/// Adds links or sites to the draft, or replaces its traffic, its tariff or its LANs. `name` names a tariff.
pub(crate) fn read(
    kind: TableKind,
    text: &str,
    name: &str,
    conventions: Conventions,
    draft: &mut Draft,
) -> Result<(), Error> {
    let grid = Grid::parse(text)?;
    match kind {
        TableKind::Links => links::read(&grid, conventions, draft),
        TableKind::Sites => sites::read(&grid, conventions, draft),
        TableKind::Traffic => traffic::read(&grid, conventions, draft),
        TableKind::Tariff => tariff::read(&grid, name, conventions, draft),
        TableKind::Lans => lans::read(&grid, conventions, draft),
    }
}

/// Cells copied from a spreadsheet.
pub(crate) fn pasted(text: &str) -> Result<Vec<Vec<String>>, Error> {
    Grid::pasted(text)
}
