//! The kinds of table, their roles, and how a header tells them apart.

use super::error::TableError;
use super::grid::{Grid, GridRow};
use super::header::Header;
use super::matrix::{InputMatrix, MatrixOf};
use super::table::{InputTable, is_total};
use super::times::take_time_columns;
use super::traffic::columns_named_by_times;
use super::wide::WideTable;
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
    Counters,
}

impl TableKind {
    pub(crate) const ALL: [Self; 6] =
        [Self::Links, Self::Sites, Self::Traffic, Self::Tariff, Self::Lans, Self::Counters];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Links => "links",
            Self::Sites => "sites",
            Self::Traffic => "traffic",
            Self::Tariff => "tariff",
            Self::Lans => "LANs",
            Self::Counters => "counters",
        }
    }

    pub(crate) fn may_have_times(self) -> bool {
        matches!(self, Self::Traffic | Self::Counters)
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
            Self::Counters => vec![&DEVICE, &TO, &RATE_UNIT, &OUTBOUND, &INBOUND, &COUNTED, &PORT_SPEED, &TIME],
            Self::Tariff => vec![&CAPACITY, &PER_DISTANCE, &COST],
            Self::Lans => [&LAN, &HOSTS, &REMOTE_SHARE].into_iter().chain(&SERVICE_TIMES).chain(&BUFFERS).collect(),
        }
    }

    /// The roles by which its header is known.
    pub(crate) fn keys(self) -> &'static [&'static ColumnRole] {
        match self {
            Self::Links | Self::Traffic => &[&role::FROM, &role::TO],
            Self::Counters => &[&role::DEVICE, &role::TO],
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
            Self::Counters => "columns such as from, to and rate_bps, or device, neighbor, in_bps and out_bps",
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

    /// Whether it is a table of traffic or of counters with times.
    pub(crate) fn has_times(text: &str) -> bool {
        let mapping = Mapping::default();
        let Ok(grid) = Grid::sample(text) else { return false };
        let is_timed_list = |mut table: InputTable| {
            let has_rates = [&role::COUNTED, &role::RATE, &role::INBOUND, &role::OUTBOUND]
                .iter()
                .any(|role| table.columns.take(role).is_some());
            let is_links = table.columns.take(&role::WEIGHT).is_some();
            columns_named_by_times(&table.header.titles).len() > 1
                || (has_rates && !is_links && !take_time_columns(&mut table).is_empty())
        };
        WideTable::find(&grid, &mapping).is_some()
            || Self::Counters.table(&grid, Conventions::default(), &mapping).is_ok_and(is_timed_list)
    }

    /// Judges by the header. `None` for a table whose header tells nothing.
    pub(crate) fn of(text: &str) -> Result<Option<Self>, Error> {
        let grid = Grid::sample(text)?;
        let mapping = Mapping::default();
        if WideTable::find(&grid, &mapping).is_some() {
            return Ok(Some(Self::Traffic));
        }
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
        if header(Self::Counters.keys()).is_some_and(|header| are_counters(&grid, &header)) {
            Ok(Some(Self::Counters))
        } else if let Some(Header { titles, .. }) = header(&[&role::FROM, &role::TO]) {
            // "Mb/s" or "value" may be either, and then the table is of links.
            let is_traffic = |title: &String| {
                role::RATE.matches(title).is_some_and(|found| found.is_sure || role::CAPACITY.matches(title).is_none())
            };
            let has_capacity = titles.iter().any(|title| role::CAPACITY.is_surely(title));
            let has_rates = titles.iter().any(is_traffic) || columns_named_by_times(&titles).len() > 1;
            Ok(Some(if has_rates && !has_capacity { Self::Traffic } else { Self::Links }))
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

/// They have an "in" and an "out", or rows with one end. A table with capacities or weights is one of links.
fn are_counters(grid: &Grid, header: &Header) -> bool {
    let column = |role: &ColumnRole| header.titles.iter().position(|title| role.is_surely(title));
    let has_one_end = |[from, to]: [usize; 2]| {
        let is_edge = |row: GridRow| row.cell(from).is_empty() != row.cell(to).is_empty() && !row.cells().any(is_total);
        header.rows_below(grid).filter(|row| row.width() > 2).any(is_edge)
    };
    let has_edge_rows = column(&role::FROM).zip(column(&role::TO)).is_some_and(|ends| has_one_end(ends.into()));
    let has_both_ways = column(&role::INBOUND).and(column(&role::OUTBOUND)).is_some();
    let is_links = column(&role::FROM).and(column(&role::CAPACITY).or(column(&role::WEIGHT))).is_some();
    !is_links && (has_both_ways || (has_edge_rows && column(&role::COUNTED).is_some()))
}
