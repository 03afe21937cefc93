//! The sites table: positions for known sites, and new sites.

use super::columns::{LATITUDE, LONGITUDE, NAME, POPULATION, X, Y};
use super::error::TableError;
use super::grid::Grid;
use super::table::InputTable;
use crate::formats::{Conventions, Draft, Error, examples_of};
use crate::plan::{Edit, Position, Surface};
use std::collections::HashSet;

pub(super) fn read(grid: &Grid, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let mut table = InputTable::find(grid, &[&NAME], "name, latitude, longitude", conventions.decimal)?;
    let name = table.required(&NAME)?;
    let (surface, x, y) = if let Some(x) = table.field(&LONGITUDE)? {
        (Surface::Geographic, x, table.required(&LATITUDE)?)
    } else if let Some(x) = table.field(&X)? {
        (if x.unit.is_some() { Surface::Kilometres } else { Surface::Schematic }, x, table.required(&Y)?)
    } else {
        return Err(Error::at(table.header.line, TableError::NoCoordinates));
    };
    let population = table.field(&POPULATION)?;
    table.settle_decimal([Some(x), Some(y), population]);
    table.warn_of_unused(&mut draft.warnings);

    if surface != draft.plan.surface {
        // Positions of another kind mean nothing here.
        draft.unplaced.extend(draft.plan.sites.keys());
        let cleared = draft.unplaced.iter().map(|site| (*site, Position::default())).collect();
        let edits = vec![Edit::MoveSites(cleared), Edit::SetSurface(surface)];
        draft.plan.apply(Edit::Together(edits)).map_err(Error::new)?;
    }
    let mut seen = HashSet::new();
    let first_new = draft.plan.next_site();
    table.each_row(&[name], |row| {
        let name = table.name(row, name)?;
        let site = draft.find_or_add_site(name)?;
        if !seen.insert(site) {
            return Err(TableError::RepeatedSite { site: name.to_owned() });
        }
        draft.set_population(site, table.number(row, population)?)?;
        match (table.number(row, Some(x))?, table.number(row, Some(y))?) {
            (Some(x), Some(y)) => Ok(draft.place(site, Position { x, y })?),
            (None, None) => Ok(()),
            _ => Err(TableError::OneCoordinate { site: name.to_owned() }),
        }
    })?;
    let added: Vec<&str> = draft.plan.sites.range(first_new..).map(|(_, site)| site.name.as_str()).collect();
    if !added.is_empty() && !draft.plan.links.is_empty() {
        draft.warnings.push(format!("The sites table added sites that no link reaches: {}.", examples_of(added)));
    }
    Ok(())
}
