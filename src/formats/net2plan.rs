//! Net2Plan's `.n2p` files, from the first version, which has no layers, to the sixth.

use super::directions::OneWay;
use super::error::NetworkFileError;
use super::text::{amount, number};
use super::tree::Element;
use super::{Conventions, Draft, Error, OnLine, Stated, examples_of};
use crate::plan::{Direction, Edit, Link, Pair, Position, Site, SiteId};
use crate::units::{BitRate, Km, Quantity, Seconds, plural};
use std::collections::{HashMap, HashSet};

/// Larger weights, which stand for "do not use", are cut to this so that a plan accepts them.
const LARGEST_WEIGHT: f64 = 1e9;

/// The attributes of links and demands that name a node.
const ENDS: [&str; 4] = ["originNodeId", "destinationNodeId", "ingressNodeId", "egressNodeId"];

struct Net2PlanReader<'a> {
    sites: HashMap<String, SiteId>,
    /// By the id of a link.
    groups: HashMap<&'a str, String>,
    signal_km_per_s: f64,
}

pub(super) fn read(root: &Element, conventions: Conventions) -> Result<Draft, Error> {
    let mut draft = Draft::default();
    let topology = root.child("physicalTopology").unwrap_or(root);
    let layer = root.all("layer").find(|layer| layer.get(&["isDefaultLayer"]) == Some("true")).or(root.child("layer"));
    let mut reader = Net2PlanReader {
        sites: HashMap::new(),
        groups: HashMap::new(),
        signal_km_per_s: draft.plan.model.signal_km_per_s,
    };
    let virtual_ids: HashSet<&str> =
        topology.all("node").filter(|node| is_virtual(node)).filter_map(|node| node.get(&["id"])).collect();
    let is_real =
        |element: &&Element| ENDS.iter().filter_map(|end| element.get(&[end])).all(|id| !virtual_ids.contains(id));
    let mut positions = Vec::new();
    for (index, node) in topology.all("node").enumerate().filter(|(_, node)| !is_virtual(node)) {
        positions.push(reader.add_site(node, index, &mut draft).on_line(node.line)?);
    }
    if positions.is_empty() {
        return Err(Error::at(root.line, NetworkFileError::NoNet2PlanNodes));
    }
    draft.place_all(positions, conventions.coordinates).map_err(Error::new)?;
    reader.find_groups(root, layer, &mut draft);

    let [capacity_unit, traffic_unit] = units(layer, conventions, &mut draft);
    let mut edges = Vec::new();
    for (index, element) in layer.unwrap_or(topology).all("link").enumerate().filter(|(_, link)| is_real(link)) {
        let link = reader.link(element, index, capacity_unit).on_line(element.line)?;
        edges.push(OneWay { line: element.line, link, circuit: circuit(element) });
    }
    let barred = edges.iter().filter(|edge| edge.link.directions[0].weight == LARGEST_WEIGHT).count();
    if barred > 0 {
        let edges = plural(barred, "edge");
        draft.warnings.push(format!(
            "Gave {edges} with a weight of 0 or an infinite one the weight {LARGEST_WEIGHT}, as a last resort."
        ));
    }
    draft.stated = Stated { drains: false, ..Stated::ALL };
    draft.add_one_way_links(edges, conventions.rows, |link| reader.drop_implied_delay(link))?;

    let owner = layer.or(root.child("demandSet")).unwrap_or(root);
    let mut demands = Vec::new();
    let (real, anycast): (Vec<&Element>, Vec<_>) =
        owner.all("demand").chain(owner.all("demandEntry")).partition(is_real);
    if !virtual_ids.is_empty() {
        let demands =
            if anycast.is_empty() { String::new() } else { format!(" and {}", plural(anycast.len(), "demand")) };
        draft.warnings.push(format!("Left out the virtual anycast nodes, with their links{demands}."));
    }
    for element in real {
        demands.push(reader.demand(element, traffic_unit).on_line(element.line)?);
    }
    draft.set_traffic(demands).map_err(Error::new)?;
    draft.lacks_traffic = draft.plan.traffic.is_empty();
    name_what_is_left_out(root, layer, &mut draft);
    Ok(draft)
}

/// The interface for IP over WDM adds two nodes that are joined to all others.
fn is_virtual(node: &Element) -> bool {
    node.get(&["name"]).is_some_and(|name| name.starts_with("ANYCASTORIGIN") || name.starts_with("ANYCASTDESTINATION"))
}

/// What the two directions of a link have in common: the lesser of their ids.
fn circuit(link: &Element) -> Option<String> {
    let twin = link.get(&["bidirectionalPairId"]).filter(|id| *id != "-1")?;
    Some(link.get(&["id"])?.min(twin).to_owned())
}

/// Of capacities and of traffic.
fn units(layer: Option<&Element>, conventions: Conventions, draft: &mut Draft) -> [f64; 2] {
    let names = ["linkCapacityUnitsName", "demandTrafficUnitsName"].map(|name| layer?.get(&[name]));
    let [capacity, traffic] = names.map(|name| conventions.rate_unit.or_else(|| BitRate::unit(name?)));
    let either = conventions.rate_unit.or(capacity).or(traffic).unwrap_or_else(|| {
        draft.warnings.push("The file names no unit of bits, so capacities and demands were read as Mb/s.".into());
        1e6
    });
    for (name, unit) in names.into_iter().zip([capacity, traffic]) {
        if let Some(name) = name.filter(|_| unit.is_none()) {
            draft
                .warnings
                .push(format!("The unit \"{name}\" is not a rate. One of it was read as {}.", BitRate(either)));
        }
    }
    [capacity, traffic].map(|unit| unit.unwrap_or(either))
}

fn name_what_is_left_out(root: &Element, layer: Option<&Element>, draft: &mut Draft) {
    let name = |layer: &Element| format!("\"{}\"", layer.get(&["name", "id"]).unwrap_or_default());
    // The elements whose children may be routes and the like.
    let mut owners = vec![root];
    owners.extend(root.child("routingInfo"));
    if let Some(layer) = layer {
        let others: Vec<String> = root.all("layer").filter(|other| !std::ptr::eq(*other, layer)).map(name).collect();
        if !others.is_empty() {
            let others = examples_of(others);
            draft.warnings.push(format!("Read the default layer {}, and left out {others}.", name(layer)));
        }
        owners.push(layer);
        owners.extend(&layer.children);
    }
    let kinds = [
        ("route", "route"),
        ("forwardingRule", "forwarding rule"),
        ("protectionSegment", "protection segment"),
        ("multicastDemand", "multicast demand"),
        ("resource", "resource"),
    ];
    let mut left_out = Vec::new();
    for (tag, noun) in kinds {
        let count = owners.iter().flat_map(|owner| owner.all(tag)).count();
        if count > 0 {
            left_out.push(plural(count, noun));
        }
    }
    if !left_out.is_empty() {
        draft.warnings.push(format!("Left out {}. Traffic follows ECMP on the links' weights.", left_out.join(", ")));
    }
}

impl<'a> Net2PlanReader<'a> {
    fn add_site(
        &mut self,
        node: &Element,
        index: usize,
        draft: &mut Draft,
    ) -> Result<(SiteId, Position), NetworkFileError> {
        let id = node.get(&["id"]).map_or_else(|| index.to_string(), str::to_owned);
        let site = draft.add_distinct_site(node.get(&["name"]).unwrap_or(&format!("Node {id}")))?;
        let population = node.get(&["population"]).map(|text| amount("population", text)).transpose()?;
        let population = population.filter(|population| *population > 0.0);
        if let Some(known) = draft.plan.sites.get(&site) {
            draft.plan.apply(Edit::SetSite(site, Site { population, up: is_up(node), ..known.clone() }))?;
        }
        let coordinate = |name| number("coordinate", node.get(&[name]).unwrap_or("0"));
        let position = Position { x: coordinate("xCoord")?, y: coordinate("yCoord")? };
        if self.sites.contains_key(&id) {
            return Err(NetworkFileError::RepeatedNet2PlanId { id });
        }
        self.sites.insert(id, site);
        Ok((site, position))
    }

    /// In a plan a link has at most one shared-risk group, and a site has none.
    fn find_groups(&mut self, root: &'a Element, layer: Option<&Element>, draft: &mut Draft) {
        let mut has_lost_members = false;
        for (number, group) in (1..).zip(root.all("srg")) {
            has_lost_members |= group.get(&["nodes"]).is_some() || group.child("node").is_some();
            let name = group.get(&["name"]).map_or_else(|| format!("Group {number}"), str::to_owned);
            // Up to version 4, each member is an element, and each layer numbers its own links.
            let is_of_layer = |member: &&Element| {
                member
                    .get(&["layerId"])
                    .zip(layer.and_then(|layer| layer.get(&["id"])))
                    .is_none_or(|(its, read)| its == read)
            };
            let members = group.all("link").filter(is_of_layer).filter_map(|member| member.get(&["linkId", "id"]));
            for link in group.get(&["links"]).unwrap_or_default().split_whitespace().chain(members) {
                has_lost_members |= self.groups.contains_key(link);
                self.groups.entry(link).or_insert_with(|| name.clone());
            }
        }
        if has_lost_members {
            draft.warnings.push("Shared-risk groups lost their nodes, and a link kept only its first group.".into());
        }
    }

    /// The site whose id is in this attribute.
    fn site(&self, element: &Element, attribute: &'static str) -> Result<SiteId, NetworkFileError> {
        let id = element.need(&[attribute])?;
        self.sites.get(id).copied().ok_or_else(|| NetworkFileError::UnknownNet2PlanId { id: id.to_owned() })
    }

    fn link(&self, element: &Element, index: usize, unit: f64) -> Result<Link, NetworkFileError> {
        let from = self.site(element, "originNodeId")?;
        let to = self.site(element, "destinationNodeId")?;
        let capacity = amount("capacity", element.get(&["capacity", "linkCapacityInErlangs"]).unwrap_or("0"))?;
        // The largest number stands for an unlimited capacity, which is left to be sized.
        let capacity = BitRate(if capacity == f64::MAX { 0.0 } else { capacity * unit });
        let length = element.get(&["lengthInKm", "linkLengthInKm"]).map(|text| amount("length", text)).transpose()?;
        let speed = match element.get(&["propagationSpeedInKmPerSecond"]) {
            Some(text) => number("speed", text)?,
            None => self.signal_km_per_s,
        };
        // Net2Plan writes an unlimited speed as one that is not positive.
        let delay = Seconds(if speed > 0.0 { length.unwrap_or(0.0) / speed } else { 0.0 });
        Ok(Link {
            directions: [Direction { capacity, weight: weight(element)?, delay: Some(delay) }; 2],
            length: length.map(Km),
            up: is_up(element),
            risk_group: self.groups.get(element.get(&["id"]).unwrap_or(&index.to_string())).cloned(),
            ..Link::new(from, to, capacity)
        })
    }

    /// A delay that the length implies anyway would only stop the length from counting.
    fn drop_implied_delay(&self, link: &mut Link) {
        let implied = link.length.map(|length| Seconds(length.0 / self.signal_km_per_s));
        if link.directions.iter().all(|direction| direction.delay == implied) {
            for direction in &mut link.directions {
                direction.delay = None;
            }
        }
    }

    fn demand(&self, element: &Element, unit: f64) -> Result<(Pair, BitRate), NetworkFileError> {
        let rate = amount("offered traffic", element.need(&["offeredTraffic", "offeredTrafficInErlangs"])?)?;
        let pair = Pair { from: self.site(element, "ingressNodeId")?, to: self.site(element, "egressNodeId")? };
        Ok((pair, BitRate(rate * unit)))
    }
}

fn is_up(element: &Element) -> bool {
    element.get(&["isUp"]) != Some("false")
}

/// A link's weight is among its free attributes.
fn weight(link: &Element) -> Result<f64, NetworkFileError> {
    let is_weight =
        |attribute: &&Element| attribute.get(&["key"]).is_some_and(|key| key.to_lowercase().ends_with("linkweight"));
    match link.all("attribute").find(is_weight).and_then(|attribute| attribute.get(&["value"])) {
        // Net2Plan takes 0 for infinite.
        Some("Infinity") => Ok(LARGEST_WEIGHT),
        Some(text) => {
            amount("weight", text).map(|weight| if weight == 0.0 { LARGEST_WEIGHT } else { weight.min(LARGEST_WEIGHT) })
        }
        None => Ok(1.0),
    }
}
