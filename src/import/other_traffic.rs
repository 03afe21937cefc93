//! The traffic of one network file, for the sites of another.

use super::error::ImportError;
use crate::formats::Draft;
use crate::plan::{Pair, Site, SiteId};
use std::collections::HashMap;

/// Net2Plan's matrices call their nodes "Node 0", "Node 1" and so on.
fn is_only_numbered(site: &Site) -> bool {
    site.name.strip_prefix("Node ").is_some_and(|number| number.parse::<u32>().is_ok())
}

/// Sites match by name or, where the file has only numbered them, by their order.
pub(super) fn take(mut from: Draft, into: &mut Draft) -> Result<(), ImportError> {
    if from.plan.traffic.is_empty() {
        return Err(ImportError::NoTraffic);
    }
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
    let mut demands = Vec::new();
    for (pair, rate) in given.traffic.iter() {
        demands.push((Pair { from: site(pair.from)?, to: site(pair.to)? }, rate * given.load));
    }
    Ok(into.set_traffic(demands)?)
}
