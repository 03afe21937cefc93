//! The traffic of one network file, for the sites of another.

use super::error::ImportError;
use crate::formats::Draft;
use crate::plan::{EditError, MeasurementEdit, Pair, Plan, Site, SiteId};
use std::collections::HashMap;
use std::sync::Arc;

/// Net2Plan's matrices call their nodes "Node 0", "Node 1" and so on.
fn is_only_numbered(site: &Site) -> bool {
    site.name.strip_prefix("Node ").is_some_and(|number| number.parse::<u32>().is_ok())
}

/// Sites match by name or, where the file has only numbered them, by their order.
pub(super) fn take(mut from: Draft, into: &mut Draft) -> Result<(), ImportError> {
    into.time = from.time.take();
    // The rest is about the file's positions and links.
    let is_of_traffic = |warning: &String| warning.contains("demand") || warning.contains("unit");
    into.warnings.extend(from.take_warnings().into_iter().filter(is_of_traffic));

    let given = &from.plan;
    let is_known = |site: &Site| into.names.get(&site.name).is_some();
    let mut by_order: HashMap<SiteId, SiteId> = HashMap::new();
    if given.sites.values().all(is_only_numbered) && !given.sites.values().all(is_known) {
        if given.sites.len() != into.plan.sites.len() {
            return Err(ImportError::OtherNodeCount { nodes: given.sites.len(), sites: into.plan.sites.len() });
        }
        by_order.extend(given.sites.keys().copied().zip(into.plan.sites.keys().copied()));
        into.warnings
            .push("The traffic's nodes have no names, so they were matched with the sites by their order.".into());
    }
    let site = |id: SiteId| by_order.get(&id).copied().map_or_else(|| into.names.find(given.site_name(id)), Ok);
    if let Some(series) = given.series() {
        let mut sites = HashMap::new();
        for end in series.tracks().keys().flat_map(|pair| [pair.from, pair.to]) {
            sites.insert(end, site(end)?);
        }
        if given.load != 1.0 {
            into.warnings.push("The series was taken as it was measured, without the load of its plan.".into());
        }
        return Ok(take_series(given, &sites, into)?);
    }
    let mut demands = Vec::new();
    for (pair, rate) in given.traffic.iter() {
        demands.push((Pair { from: site(pair.from)?, to: site(pair.to)? }, rate * given.load));
    }
    into.set_traffic(demands)?;
    Ok(into.plan.apply(MeasurementEdit::SetEstimated(given.measurements.matrix_is_estimated).into())?)
}

/// `sites` has the site of `into` for each that the series names.
pub(super) fn take_series(given: &Plan, sites: &HashMap<SiteId, SiteId>, into: &mut Draft) -> Result<(), EditError> {
    let moved = |pair: Pair| Some(Pair { from: *sites.get(&pair.from)?, to: *sites.get(&pair.to)? });
    let series = given.series().and_then(|series| series.rekeyed(moved)).map(Arc::new).ok_or(EditError::EmptySeries)?;
    let measured = &given.measurements;
    into.set_series(Arc::clone(&series), measured.zone)?;
    let is_estimated = measured.series_is_estimated;
    into.plan.apply(MeasurementEdit::SetSeries { series: Some(series), is_estimated }.into())
}
