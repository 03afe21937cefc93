//! The kinds of table, their roles, and how a header tells them apart.

use super::error::TableError;
use super::grid::Grid;
use super::header::Header;
use super::matrix::{InputMatrix, MatrixOf};
use super::table::InputTable;
use crate::formats::attributes::vocabulary as role;
use crate::formats::attributes::{ColumnRole, Mapping};
use crate::formats::{Conventions, Error};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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

    /// In the order in which its reader takes them.
    pub(crate) fn roles(self) -> Vec<&'static ColumnRole> {
        use role::*;
        match self {
            Self::Links => vec![
                &FROM,
                &TO,
                &CAPACITY,
                &CAPACITY_BACK,
                &WEIGHT,
                &WEIGHT_BACK,
                &DELAY,
                &DELAY_BACK,
                &LENGTH,
                &RISK_GROUP,
                &RATE_UNIT,
                &DIRECTED,
                &STATUS,
            ],
            Self::Sites => {
                vec![&NAME, &LONGITUDE, &LATITUDE, &X, &Y, &POPULATION, &PLACE, &DRAIN, &SHARED_LAN, &STATUS]
            }
            Self::Traffic => vec![&FROM, &TO, &RATE, &RATE_UNIT, &TIME],
            Self::Tariff => vec![&CAPACITY, &PER_DISTANCE, &COST],
            Self::Lans => [&LAN, &HOSTS, &REMOTE_SHARE].into_iter().chain(&SERVICE_TIMES).chain(&BUFFERS).collect(),
        }
    }

    /// The roles by which its header is known.
    pub(crate) fn keys(self) -> &'static [&'static ColumnRole] {
        match self {
            Self::Links | Self::Traffic => &[&role::FROM, &role::TO],
            Self::Sites => &[&role::NAME],
            Self::Tariff => &[&role::CAPACITY],
            Self::Lans => &[&role::LAN, &role::HOSTS],
        }
    }

    pub(super) fn table<'a>(
        self,
        grid: &'a Grid,
        conventions: Conventions,
        mapping: &'a Mapping,
    ) -> Result<InputTable<'a>, Error> {
        let usual_columns = match self {
            Self::Links => "columns such as from, to and capacity_bps",
            Self::Sites => "columns such as name, latitude and longitude",
            Self::Traffic => "columns such as from, to and rate_bps, or a matrix with site names on both edges",
            Self::Tariff => "columns such as capacity_bps, fixed_cost and cost_per_km",
            Self::Lans => "the columns lan, hosts, host_ms, channel_ms, gateway_in_ms, gateway_out_ms and remote_share",
        };
        InputTable::find(grid, self.keys(), usual_columns, conventions.decimal, mapping)
    }

    /// The tables of a text that has several kinds, each after an empty line. Empty lines stand in for those before each,
    /// so that its lines keep their numbers.
    pub(crate) fn several_in(text: &str) -> Option<Vec<(Self, String)>> {
        const MOST_BLOCKS: usize = 50;
        let mut tables: Vec<(Self, String)> = Vec::new();
        let mut lines_before = 0;
        for block in text.contains("\n\n").then(|| text.splitn(MOST_BLOCKS, "\n\n"))? {
            match (Self::of(block).ok().flatten(), tables.last_mut()) {
                (Some(kind), last) if last.as_ref().is_none_or(|(known, _)| *known != kind) => {
                    tables.push((kind, "\n".repeat(lines_before) + block))
                }
                (_, Some((_, table))) => table.extend(["\n\n", block]),
                (_, None) => {}
            }
            lines_before += block.matches('\n').count() + 2;
        }
        (tables.len() > 1).then_some(tables)
    }

    /// Whether a table that is taken for links could as well be traffic, as "from, to, Mb/s" could.
    pub(crate) fn may_be_traffic(text: &str) -> bool {
        let titles = |grid: Grid| Some(Header::find(&grid, Self::Traffic.keys(), &Mapping::default())?.titles);
        let titles = Grid::sample(text).ok().and_then(titles).unwrap_or_default();
        titles.iter().any(|title| role::RATE.matches(title).is_some())
            && !titles.iter().any(|title| role::CAPACITY.is_surely(title))
    }

    /// Judges by the header. `None` for a table whose header tells nothing.
    pub(crate) fn of(text: &str) -> Result<Option<Self>, Error> {
        let grid = Grid::sample(text)?;
        let mapping = Mapping::default();
        if let Some(matrix) = InputMatrix::find(&grid, &mapping) {
            let is_traffic = matches!(matrix.holds(), None | Some(MatrixOf::Traffic));
            return Ok(Some(if is_traffic { Self::Traffic } else { Self::Links }));
        }
        let header = |required: &[&ColumnRole]| Header::find(&grid, required, &mapping);
        let has = |required: &[&ColumnRole]| header(required).is_some();
        let [_, channel_time, ..] = &role::SERVICE_TIMES;
        let has_position = [&role::LATITUDE, &role::X].iter().any(|axis| has(&[&role::NAME, axis]));
        let has_place = header(&[&role::NAME, &role::PLACE])
            .is_some_and(|header| header.titles.iter().any(|title| role::PLACE.is_surely(title)));
        if let Some(Header { titles, .. }) = header(&[&role::FROM, &role::TO]) {
            // "Mb/s" or "value" may be either, and then the table is of links.
            let is_traffic = |title: &String| {
                role::RATE.matches(title).is_some_and(|found| found.is_sure || role::CAPACITY.matches(title).is_none())
            };
            let has_capacity = titles.iter().any(|title| role::CAPACITY.is_surely(title));
            Ok(Some(if titles.iter().any(is_traffic) && !has_capacity { Self::Traffic } else { Self::Links }))
        } else if has(&[&role::HOSTS, &role::REMOTE_SHARE]) || has(&[&role::HOSTS, channel_time]) {
            Ok(Some(Self::Lans))
        } else if has_position || has_place {
            Ok(Some(Self::Sites))
        } else if has(&[&role::CAPACITY, &role::COST]) || has(&[&role::CAPACITY, &role::PER_DISTANCE]) {
            Ok(Some(Self::Tariff))
        } else if grid.rows().any(|row| row.width() > 1) {
            Ok(None)
        } else {
            Err(Error::at(1, TableError::NoTable))
        }
    }
}
