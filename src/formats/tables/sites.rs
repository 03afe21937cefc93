//! The sites table: positions for known sites, and new sites.

use super::columns::{LATITUDE, LONGITUDE, NAME, POPULATION, X, Y};
use super::{grid::Grid, table::Table};
use crate::formats::{Conventions, Draft, Error, examples_of};
use crate::plan::{Edit, Position, Surface};
use std::collections::HashSet;

pub(super) fn read(grid: &Grid, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let mut table = Table::find(grid, &[&NAME], "name, latitude, longitude", conventions.decimal)?;
    let name = table.required(&NAME)?;
    let (surface, x, y) = if let Some(x) = table.field(&LONGITUDE)? {
        (Surface::Geographic, x, table.required(&LATITUDE)?)
    } else if let Some(x) = table.field(&X)? {
        (if x.unit.is_some() { Surface::Kilometres } else { Surface::Schematic }, x, table.required(&Y)?)
    } else {
        return Err(Error::at(table.header.line, "there is no \"longitude\" or \"x\" column"));
    };
    let population = table.field(&POPULATION)?;
    table.settle_decimal([Some(x), Some(y), population]);
    table.warn_of_unused(&mut draft.warnings);

    if surface != draft.plan.surface {
        // Positions of another kind mean nothing here.
        draft.unplaced.extend(draft.plan.sites.keys());
        let cleared = draft.unplaced.iter().map(|site| (*site, Position::default())).collect();
        draft
            .plan
            .apply(Edit::Together(vec![Edit::MoveSites(cleared), Edit::SetSurface(surface)]))
            .map_err(Error::new)?;
    }
    let (mut seen, first_new) = (HashSet::new(), draft.plan.next_site());
    table.each_row(&[name], |row| {
        let name = table.name(row, name)?;
        let site = draft.find_or_add_site(name)?;
        if !seen.insert(site) {
            return Err(format!("the site \"{name}\" is listed twice"));
        }
        draft.set_population(site, table.number(row, population)?)?;
        match (table.number(row, Some(x))?, table.number(row, Some(y))?) {
            (Some(x), Some(y)) => draft.place(site, Position { x, y }),
            (None, None) => Ok(()),
            _ => Err(format!("\"{name}\" has only one of its two coordinates")),
        }
    })?;
    let added: Vec<&str> = draft.plan.sites.range(first_new..).map(|(_, site)| site.name.as_str()).collect();
    if !added.is_empty() && !draft.plan.links.is_empty() {
        draft.warnings.push(format!("The sites table added sites that no link reaches: {}.", examples_of(added)));
    }
    Ok(())
}
