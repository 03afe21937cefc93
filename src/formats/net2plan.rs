//! Net2Plan's `.n2p` files, from the first version, which has no layers, to the sixth.

use super::text::{amount, number};
use super::tree::Element;
use super::{Conventions, Draft, Error, OnLine, examples_of};
use crate::plan::{Edit, Link, Pair, Position, Site, SiteId};
use crate::units::{BitRate, Km, Quantity, Seconds, plural};
use std::collections::HashMap;

struct Reader<'a> {
    sites: HashMap<String, SiteId>,
    /// By the id of a link.
    groups: HashMap<&'a str, String>,
    signal_km_per_s: f64,
}

pub(super) fn read(root: &Element, conventions: Conventions) -> Result<Draft, Error> {
    let (mut draft, topology) = (Draft::default(), root.child("physicalTopology").unwrap_or(root));
    let layer = root.all("layer").find(|layer| layer.get(&["isDefaultLayer"]) == Some("true")).or(root.child("layer"));
    let mut reader =
        Reader { sites: HashMap::new(), groups: HashMap::new(), signal_km_per_s: draft.plan.model.signal_km_per_s };
    let mut positions = Vec::new();
    for (index, node) in topology.all("node").enumerate() {
        positions.push(reader.add_site(node, index, &mut draft).on_line(node.line)?);
    }
    if positions.is_empty() {
        return Err(Error::at(root.line, "this \"network\" has no nodes, and is neither SNDlib's nor Net2Plan's"));
    }
    draft.place_unlabelled(positions).map_err(Error::new)?;
    reader.find_groups(root, &mut draft);

    let [capacity_unit, traffic_unit] = units(layer, conventions, &mut draft);
    let links = layer
        .unwrap_or(topology)
        .all("link")
        .map(|link| Ok((link.line, reader.link(link, capacity_unit).on_line(link.line)?)));
    // A delay that the length implies anyway would only stop the length from counting.
    let tidy = |link: &mut Link| {
        let implied = link.length.map(|length| Seconds(length.0 / reader.signal_km_per_s));
        if link.directions.iter().all(|way| way.delay == implied) {
            link.directions.iter_mut().for_each(|way| way.delay = None);
        }
    };
    draft.add_one_way_links(links.collect::<Result<_, Error>>()?, tidy)?;

    let owner = layer.or(root.child("demandSet")).unwrap_or(root);
    let demand = |it: &Element| {
        let rate = amount("offered traffic", it.need(&["offeredTraffic", "offeredTrafficInErlangs"])?)?;
        Ok((reader.pair(it, "ingressNodeId", "egressNodeId")?, BitRate(rate * traffic_unit)))
    };
    let demands = owner.all("demand").chain(owner.all("demandEntry")).map(|it| demand(it).on_line(it.line));
    draft.set_traffic(demands.collect::<Result<_, _>>()?).map_err(Error::new)?;
    draft.lacks_traffic = draft.plan.traffic.is_empty();
    name_what_is_left_out(root, layer, &mut draft);
    Ok(draft)
}

/// Of capacities and of traffic.
fn units(layer: Option<&Element>, conventions: Conventions, draft: &mut Draft) -> [f64; 2] {
    let [capacity, traffic] = ["linkCapacityUnitsName", "demandTrafficUnitsName"]
        .map(|name| conventions.rate_unit.or(BitRate::unit(layer?.get(&[name])?)));
    let either = conventions.rate_unit.or(capacity).or(traffic).unwrap_or_else(|| {
        draft.warnings.push("The file names no unit of bits, so capacities and demands were read as Mb/s.".into());
        1e6
    });
    [capacity, traffic].map(|unit| unit.unwrap_or(either))
}

fn name_what_is_left_out(root: &Element, layer: Option<&Element>, draft: &mut Draft) {
    let name = |layer: &Element| format!("\"{}\"", layer.get(&["name", "id"]).unwrap_or_default());
    let others: Vec<String> =
        root.all("layer").filter(|it| layer.is_some_and(|layer| !std::ptr::eq(*it, layer))).map(name).collect();
    if let Some(layer) = layer.filter(|_| !others.is_empty()) {
        draft.warnings.push(format!("Read the default layer {}, and left out {}.", name(layer), examples_of(others)));
    }
    let owners = || {
        [root]
            .into_iter()
            .chain(layer)
            .chain(layer.into_iter().flat_map(|layer| &layer.children))
            .chain(root.child("routingInfo"))
    };
    let kinds = [
        ("route", "route"),
        ("forwardingRule", "forwarding rule"),
        ("protectionSegment", "protection segment"),
        ("multicastDemand", "multicast demand"),
        ("resource", "resource"),
    ];
    let counts = kinds.map(|(tag, noun)| (owners().flat_map(|owner| owner.all(tag)).count(), noun));
    let left: Vec<String> =
        counts.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| plural(count, noun)).collect();
    if !left.is_empty() {
        draft.warnings.push(format!("Left out {}. Traffic follows ECMP on the links' weights.", left.join(", ")));
    }
}

impl<'a> Reader<'a> {
    fn add_site(&mut self, node: &Element, index: usize, draft: &mut Draft) -> Result<(SiteId, Position), String> {
        let id = node.get(&["id"]).map_or_else(|| index.to_string(), str::to_owned);
        let site = draft.add_distinct_site(node.get(&["name"]).unwrap_or(&format!("Node {id}")))?;
        let population =
            node.get(&["population"]).map(|it| amount("population", it)).transpose()?.filter(|it| *it > 0.0);
        if let Some(known) = draft.plan.sites.get(&site) {
            draft.plan.apply(Edit::SetSite(
                site,
                Site { population, up: node.get(&["isUp"]) != Some("false"), ..known.clone() },
            ))?;
        }
        let [x, y] = ["xCoord", "yCoord"].map(|name| number("coordinate", node.get(&[name]).unwrap_or("0")));
        self.sites
            .insert(id.clone(), site)
            .map_or(Ok((site, Position { x: x?, y: y? })), |_| Err(format!("two nodes have the id {id}")))
    }

    fn find_groups(&mut self, root: &'a Element, draft: &mut Draft) {
        let mut is_whole = true;
        for (number, group) in (1..).zip(root.all("srg")) {
            is_whole &= group.get(&["nodes"]).is_none();
            for link in group.get(&["links"]).unwrap_or_default().split_whitespace() {
                is_whole &= !self.groups.contains_key(link);
                self.groups
                    .entry(link)
                    .or_insert_with(|| group.get(&["name"]).map_or_else(|| format!("Group {number}"), str::to_owned));
            }
        }
        draft.warnings.extend(
            (!is_whole).then(|| "Shared-risk groups lost their nodes, and a link kept only its first group.".into()),
        );
    }

    fn pair(&self, element: &Element, from: &str, to: &str) -> Result<Pair, String> {
        let site = |name| {
            element
                .need(&[name])
                .and_then(|id| self.sites.get(id).copied().ok_or_else(|| format!("there is no node {id}")))
        };
        Ok(Pair { from: site(from)?, to: site(to)? })
    }

    fn link(&self, element: &Element, unit: f64) -> Result<Link, String> {
        let pair = self.pair(element, "originNodeId", "destinationNodeId")?;
        let capacity = amount("capacity", element.get(&["capacity", "linkCapacityInErlangs"]).unwrap_or("0"))?;
        // The largest number stands for an unlimited capacity, which is left to be sized.
        let mut link = Link::new(pair.from, pair.to, BitRate(if capacity == f64::MAX { 0.0 } else { capacity * unit }));
        link.length =
            element.get(&["lengthInKm", "linkLengthInKm"]).map(|it| amount("length", it).map(Km)).transpose()?;
        let speed = element
            .get(&["propagationSpeedInKmPerSecond"])
            .map_or(Ok(self.signal_km_per_s), |it| number("speed", it))?;
        let weight = element
            .all("attribute")
            .find(|it| it.get(&["key"]).is_some_and(|key| key.to_lowercase().ends_with("linkweight")));
        for way in &mut link.directions {
            // Net2Plan writes an unlimited speed as one that is not positive.
            way.delay = Some(Seconds(if speed > 0.0 { link.length.unwrap_or_default().0 / speed } else { 0.0 }));
            way.weight = weight.and_then(|it| it.get(&["value"])).map_or(Ok(1.0), |it| amount("weight", it))?.min(1e9);
        }
        let risk_group = element.get(&["id"]).and_then(|id| self.groups.get(id)).cloned();
        Ok(Link { up: element.get(&["isUp"]) != Some("false"), risk_group, ..link })
    }
}
