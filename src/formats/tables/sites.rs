//! The sites table: positions and places for known sites, and new sites.

use super::TableKind;
use super::error::TableError;
use super::grid::Grid;
use super::table::{FoundColumn, InputTable, TOTALS};
use crate::formats::attributes::vocabulary::{
    DRAIN, LATITUDE, LONGITUDE, NAME, PLACE, POPULATION, SHARED_LAN, STATUS, X, Y,
};
use crate::formats::attributes::{Mapping, SiteFacts, Statuses};
use crate::formats::{Conventions, Coordinates, Draft, Error, examples_of};
use crate::plan::{Edit, Position, Surface};
use std::collections::HashSet;

pub(super) fn read(grid: &Grid, conventions: Conventions, mapping: &Mapping, draft: &mut Draft) -> Result<(), Error> {
    let mut table = TableKind::Sites.table(grid, conventions, mapping)?;
    let name = table.required(&NAME)?;
    let axes = axes(&mut table, conventions, &mut draft.warnings)?;
    let population = table.field(&POPULATION)?;
    let [place, drain, shared_lan] = [table.field(&PLACE)?, table.field(&DRAIN)?, table.field(&SHARED_LAN)?];
    let status_columns = table.columns.take_all(&STATUS);
    if axes.is_none() && place.is_none() {
        return Err(table.lacks(LONGITUDE.id));
    }
    let [x, y] = [0, 1].map(|axis| axes.map(|(_, columns)| columns[axis]));
    table.settle_decimal([x, y, population]);
    table.report(&mut draft.warnings);
    table.totals_are_a_site = TOTALS.iter().any(|name| draft.names.get(name).is_some());

    if let Some((surface, _)) = axes.filter(|(surface, _)| *surface != draft.plan.surface) {
        // Positions of another kind mean nothing here.
        draft.unplaced.extend(draft.plan.sites.keys());
        let cleared = draft.unplaced.iter().map(|site| (*site, Position::default())).collect();
        let edits = vec![Edit::MoveSites(cleared), Edit::SetSurface(surface)];
        draft.plan.apply(Edit::Together(edits)).map_err(Error::new)?;
    }
    let mut seen = HashSet::new();
    let mut statuses = Statuses::default();
    let first_new = draft.plan.next_site();
    table.each_row(&[name], |row| {
        let name = table.name(row, name)?;
        let site = draft.find_or_add_site(name)?;
        if !seen.insert(site) {
            return Err(TableError::RepeatedSite { site: name.to_owned() });
        }
        let text = |field: Option<FoundColumn>| Some(row.cell(field?.index));
        let is_up = statuses.are_up(status_columns.iter().map(|column| row.cell(*column)));
        let facts = SiteFacts {
            population: table.number(row, population)?,
            up: (!status_columns.is_empty()).then_some(is_up),
            place: text(place),
            drain: text(drain),
            shared_lan: text(shared_lan),
        };
        draft.describe_site(site, facts)?;
        match (table.number(row, x)?, table.number(row, y)?) {
            (Some(x), Some(y)) => Ok(draft.place(site, Position { x, y })?),
            (None, None) => Ok(()),
            _ => Err(TableError::OneCoordinate { site: name.to_owned() }),
        }
    })?;
    statuses.report("site", &mut draft.warnings);
    let added: Vec<&str> = draft.plan.sites.range(first_new..).map(|(_, site)| site.name.as_str()).collect();
    if !added.is_empty() && !draft.plan.links.is_empty() {
        draft.warnings.push(format!("The sites table added sites that no link reaches: {}.", examples_of(added)));
    }
    Ok(())
}

/// What the positions mean, and the columns of x and y. `None` if the table has no positions.
fn axes(
    table: &mut InputTable,
    conventions: Conventions,
    warnings: &mut Vec<String>,
) -> Result<Option<(Surface, [FoundColumn; 2])>, Error> {
    if let Some(x) = table.field(&LONGITUDE)? {
        return Ok(Some((Surface::Geographic, [x, table.required(&LATITUDE)?])));
    }
    let Some(x) = table.field(&X)? else { return Ok(None) };
    let y = table.required(&Y)?;
    let surface = match conventions.coordinates {
        _ if x.unit.is_some() => Surface::Kilometres,
        Some(Coordinates::Degrees) => Surface::Geographic,
        Some(Coordinates::Diagram) => Surface::Schematic,
        None => {
            warnings.push(Coordinates::Diagram.guessed());
            Surface::Schematic
        }
    };
    Ok(Some((surface, [x, y])))
}
