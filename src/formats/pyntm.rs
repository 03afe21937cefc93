//! pyNTM's model files: tables of interfaces, nodes, demands and RSVP paths, each under its name.
//!
//! The file has no units, so rates are in Mb/s unless the user says otherwise.

use super::attributes::quoted;
use super::directions::OneWay;
use super::error::NetworkFileError;
use super::text::{amount, content_lines, number};
use super::{Conventions, Draft, Error, OnLine};
use crate::plan::{Direction, Link, Position};
use crate::units::{BitRate, plural};

pub(super) const INTERFACES: &str = "INTERFACES_TABLE";
const NODES: &str = "NODES_TABLE";
const DEMANDS: &str = "DEMANDS_TABLE";
const PATHS: &str = "RSVP_LSP_TABLE";

#[derive(Default)]
struct PyntmTable<'a> {
    name: &'static str,
    line: usize,
    header: Vec<&'a str>,
    rows: Vec<(usize, Vec<&'a str>)>,
}

impl<'a> PyntmTable<'a> {
    fn named(name: &'static str, text: &'a str) -> Self {
        let is_title = |line: &str| line.trim_end_matches(',').ends_with("_TABLE");
        let cells = |line: &'a str| {
            line.split(|c: char| c.is_whitespace() || (c == ',' && !line.contains('\t')))
                .filter(|cell| !cell.is_empty())
                .collect()
        };
        let lines = content_lines(text).skip_while(|(_, line)| !line.starts_with(name)).skip(1);
        let mut lines = lines.take_while(|(_, line)| !is_title(line)).map(|(number, line)| (number, cells(line)));
        let (line, header) = lines.next().unwrap_or_default();
        Self { name, line, header, rows: lines.filter(|(_, cells): &(usize, Vec<&str>)| !cells.is_empty()).collect() }
    }

    /// Hands `visit` each row's line, its `needed` cells, and its `optional` ones. The rest are named as unused.
    fn each<const N: usize, const M: usize>(
        &self,
        needed: [&'static str; N],
        optional: [&str; M],
        draft: &mut Draft,
        mut visit: impl FnMut(&mut Draft, usize, [&'a str; N], [Option<&'a str>; M]) -> Result<(), NetworkFileError>,
    ) -> Result<(), Error> {
        let place = |column: &str| self.header.iter().position(|title| title.eq_ignore_ascii_case(column));
        if let Some(column) = needed.into_iter().find(|column| place(column).is_none() && !self.rows.is_empty()) {
            return Err(Error::at(self.line, NetworkFileError::NoPyntmColumn { section: self.name, column }));
        }
        let unused =
            quoted(self.header.iter().copied().filter(|title| !needed.contains(title) && !optional.contains(title)));
        if !unused.is_empty() && !self.rows.is_empty() {
            draft.warnings.push(format!("Columns of the {} that were not used: {unused}.", self.name));
        }
        for (line, cells) in &self.rows {
            let cell = |column: &str| cells.get(place(column)?).copied();
            if let Some(attribute) = needed.into_iter().find(|column| cell(column).is_none()) {
                return Err(Error::at(*line, NetworkFileError::NoAttribute { element: "row".into(), attribute }));
            }
            visit(draft, *line, needed.map(|column| cell(column).unwrap_or_default()), optional.map(cell))
                .on_line(*line)?;
        }
        Ok(())
    }
}

pub(crate) fn read(text: &str, conventions: Conventions) -> Result<Draft, Error> {
    let mut draft = Draft::default();
    draft.stated.weights = true;
    let unit = conventions.rate_unit.unwrap_or_else(|| {
        draft.warnings.push("The file names no unit, so capacities and demands were read as Mb/s.".into());
        1e6
    });

    let mut edges = Vec::new();
    let columns = ["node_object_name", "remote_node_object_name", "cost", "capacity"];
    PyntmTable::named(INTERFACES, text).each(
        columns,
        ["circuit_id"],
        &mut draft,
        |draft, line, [from, to, cost, capacity], [circuit]| {
            let direction = Direction {
                capacity: BitRate(amount("capacity", capacity)? * unit),
                weight: amount("cost", cost)?,
                delay: None,
            };
            let plain = Link::new(draft.find_or_add_site(from)?, draft.find_or_add_site(to)?, direction.capacity);
            edges.push(OneWay {
                line,
                link: Link { directions: [direction; 2], ..plain },
                circuit: circuit.map(str::to_owned),
            });
            Ok(())
        },
    )?;
    if edges.is_empty() {
        return Err(Error::new(NetworkFileError::EndsBeforeSection { section: INTERFACES }));
    }
    draft.add_one_way_links(edges, conventions.rows, |_| ())?;

    let mut positions = Vec::new();
    PyntmTable::named(NODES, text).each(["name"], ["lon", "lat"], &mut draft, |draft, _, [name], [lon, lat]| {
        let site = draft.find_or_add_site(name)?;
        if let Some((lon, lat)) = lon.zip(lat) {
            positions.push((site, Position { x: number("longitude", lon)?, y: number("latitude", lat)? }));
        }
        Ok(())
    })?;
    // Its own examples have a drawing's coordinates in these columns.
    draft.place_all(positions, conventions.coordinates).map_err(Error::new)?;

    let mut demands = Vec::new();
    PyntmTable::named(DEMANDS, text).each(
        ["source", "dest", "traffic"],
        [],
        &mut draft,
        |draft, _, [from, to, rate], []| {
            demands.push((draft.names.find_pair(from, to)?, BitRate(amount("traffic", rate)? * unit)));
            Ok(())
        },
    )?;
    draft.set_traffic(demands).map_err(Error::new)?;
    draft.lacks_traffic = draft.plan.traffic.is_empty();

    let paths = PyntmTable::named(PATHS, text).rows.len();
    if paths > 0 {
        draft
            .warnings
            .push(format!("Left out {}. Traffic follows ECMP on the links' costs.", plural(paths, "RSVP path")));
    }
    Ok(draft)
}
