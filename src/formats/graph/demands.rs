//! The traffic in an attribute of the graph itself.

use super::nodes::NodeIds;
use super::{AttributedGraph, DEMANDS, id};
use crate::formats::attributes::is_blank;
use crate::formats::attributes::vocabulary::RATE;
use crate::formats::error::NetworkFileError;
use crate::formats::text::amount;
use crate::formats::tree::{self, Element};
use crate::formats::{Conventions, Draft};
use crate::plan::Pair;
use crate::units::{BitRate, plural};

/// The ids of a demand's ends, and its rate as it is written.
struct GivenDemand<'a> {
    ends: [String; 2],
    rate: &'a str,
    /// That the rate's own name states.
    unit: Option<f64>,
}

/// Rates by the id of the source and then of the destination, or a list of demands like that of the links.
fn given(demands: &Element) -> Result<Vec<GivenDemand<'_>>, NetworkFileError> {
    let mut all = Vec::new();
    for entry in &demands.children {
        if &*entry.name != "item" {
            for Element { name, text, .. } in &entry.children {
                all.push(GivenDemand {
                    ends: [entry.name.to_string(), name.to_string()],
                    rate: text.trim(),
                    unit: None,
                });
            }
            continue;
        }
        let end = |names: [&'static str; 2]| {
            names.iter().find_map(|name| id(entry, name)).ok_or(NetworkFileError::NoEnd { end: names[0] })
        };
        let rates = entry.children.iter().filter_map(|child| Some((child, RATE.matches(&child.name)?)));
        let (rate, named) = rates
            .max_by_key(|(_, named)| named.score)
            .ok_or(NetworkFileError::NoAttribute { element: "demand".into(), attribute: "rate" })?;
        let unit = named.unit.map(|(_, factor)| factor);
        all.push(GivenDemand {
            ends: [end(["source", "from"])?, end(["target", "to"])?],
            rate: rate.text.trim(),
            unit,
        });
    }
    Ok(all)
}

impl AttributedGraph<'_> {
    pub(super) fn add_traffic(
        &self,
        ids: &NodeIds,
        conventions: Conventions,
        draft: &mut Draft,
    ) -> Result<(), NetworkFileError> {
        let Some(attribute) = self.whole.child(DEMANDS).or(self.whole.child("demands")) else {
            draft.lacks_traffic = true;
            return Ok(());
        };
        // GML and GraphML have no maps, so there the demands are JSON within an attribute.
        let parsed =
            self.whole.get(&[&attribute.name]).map(tree::json).transpose().map_err(NetworkFileError::EmbeddedJson)?;
        let usual_unit = if &*attribute.name == DEMANDS { Some(1.0) } else { conventions.rate_unit };
        let (unknown, known): (Vec<_>, Vec<_>) =
            given(parsed.as_ref().unwrap_or(attribute))?.into_iter().partition(|demand| is_blank(demand.rate));
        if !unknown.is_empty() {
            draft.warnings.push(format!("Read {} without a rate as zero.", plural(unknown.len(), "demand")));
        }
        if known.iter().any(|demand| demand.unit.or(usual_unit).is_none()) {
            draft.warnings.push("The attribute \"demands\" names no unit, so it was read as b/s.".into());
        }
        let mut demands = Vec::new();
        for GivenDemand { ends: [from, to], rate, unit } in known {
            let pair = Pair { from: ids.site(&from)?, to: ids.site(&to)? };
            demands.push((pair, BitRate(amount("demand", rate)? * unit.or(usual_unit).unwrap_or(1.0))));
        }
        if self.is_own() || self.is_directed() == Some(true) {
            draft.set_traffic(demands)?;
        } else {
            draft.set_undirected_traffic(demands)?;
        }
        draft.lacks_traffic = !self.is_own() && draft.plan.traffic.is_empty();
        Ok(())
    }
}
