//! Nodes and edges with attributes, as GML, GraphML and node-link JSON all have them.

use super::error::NetworkFileError;
use super::tables::columns::{self, KnownColumn};
use super::text::{amount, number};
use super::tree::{self, Element};
use super::{Conventions, DefaultUnit, Draft, Error, OnLine, speed};
use crate::plan::{Direction, Edit, Link, Pair, Position, Site, SiteId, Surface};
use crate::units::{BitRate, Decimal, Quantity, plural};
use std::collections::{BTreeSet, HashMap};

/// The graph's attribute in which Kneepoint's own GraphML keeps the plan's settings.
pub(super) const SETTINGS: &str = "kneepoint_settings";
/// The graph's attribute for traffic: by the id of the source, and then of the destination.
pub(super) const DEMANDS: &str = "demands_bps";

pub(crate) fn read_gml(text: &str, conventions: Conventions) -> Result<Draft, Error> {
    let root = tree::gml(text)?;
    let graph = root.child("graph").ok_or_else(|| Error::new(NetworkFileError::NoGmlGraph))?;
    read(graph, graph.all("node"), graph.all("edge"), conventions)
}

pub(crate) fn read_node_link(text: &str, conventions: Conventions) -> Result<Draft, Error> {
    let mut root = tree::json(text)?;
    // The other formats keep the graph's own attributes beside its nodes.
    if let Some(graph) = root.children.iter_mut().find(|child| &*child.name == "graph") {
        let attributes = std::mem::take(&mut graph.children);
        root.children.extend(attributes);
    }
    let (Some(nodes), Some(edges)) = (root.child("nodes"), root.child("links").or(root.child("edges"))) else {
        return Err(Error::new(NetworkFileError::NotNodeLink));
    };
    read(&root, nodes.children.iter(), edges.children.iter(), conventions)
}

/// An attribute that edges have, with the unit that its name gives.
#[derive(Clone, Copy)]
struct EdgeAttribute<'a> {
    name: &'a str,
    unit: Option<f64>,
}

/// Where a node says it is.
#[derive(Clone, Copy)]
struct NodePosition {
    position: Position,
    /// It was given as a longitude and a latitude.
    is_degrees: bool,
}

struct GraphReader<'a> {
    draft: Draft,
    conventions: Conventions,
    sites: HashMap<String, SiteId>,
    /// By direction.
    capacity: [Option<EdgeAttribute<'a>>; 2],
    delay: [Option<EdgeAttribute<'a>>; 2],
    weight: [Option<EdgeAttribute<'a>>; 2],
    length: Option<EdgeAttribute<'a>>,
    risk_group: Option<EdgeAttribute<'a>>,
    /// How many links took their speed from a label.
    from_labels: usize,
    /// The attributes whose unit was guessed, with the guess.
    guessed: BTreeSet<(&'a str, &'static str)>,
}

pub(super) fn read<'a>(
    graph: &Element,
    nodes: impl Iterator<Item = &'a Element> + Clone,
    edges: impl Iterator<Item = &'a Element> + Clone,
    conventions: Conventions,
) -> Result<Draft, Error> {
    let settings = graph.get(&[SETTINGS]).map(super::ron::read).transpose();
    let settings = settings.map_err(|error| Error::new(NetworkFileError::InSettings(error)))?;
    // The Zoo's attributes, such as "LinkSpeed", have rules of their own in `zoo_speed`.
    let names: BTreeSet<&str> = edges
        .clone()
        .flat_map(|edge| &edge.children)
        .map(|attribute| &*attribute.name)
        .filter(|name| !name.starts_with("Link"))
        .collect();
    // Attributes go by the same names as the columns of a links table.
    let attribute =
        |column: &KnownColumn| names.iter().find_map(|name| Some(EdgeAttribute { name, unit: column.matches(name)? }));
    let mut reader = GraphReader {
        conventions,
        sites: HashMap::new(),
        capacity: [attribute(&columns::CAPACITY), attribute(&columns::CAPACITY_BACK)],
        delay: [attribute(&columns::DELAY), attribute(&columns::DELAY_BACK)],
        weight: [attribute(&columns::WEIGHT), attribute(&columns::WEIGHT_BACK)],
        length: attribute(&columns::LENGTH).or(names.get("dist").map(|name| EdgeAttribute { name, unit: None })),
        risk_group: attribute(&columns::RISK_GROUP),
        from_labels: 0,
        guessed: BTreeSet::new(),
        draft: settings.unwrap_or_default(),
    };
    reader.add_sites(nodes, graph.child(SETTINGS).is_some())?;

    let mut links = Vec::new();
    for (index, edge) in edges.enumerate() {
        let link = reader.link(edge).map_err(|cause| located(cause, edge, "link", index))?;
        links.push((edge.line, link));
    }
    let is_directed = matches!(graph.get(&["directed", "edgedefault"]), Some("1" | "true" | "directed"));
    if is_directed {
        reader.draft.add_one_way_links(links, |_| ())?;
    } else {
        for (line, link) in links {
            reader.draft.add_link(link).on_line(line)?;
        }
    }
    reader.add_traffic(graph).map_err(|cause| Error::new(NetworkFileError::InDemands(Box::new(cause))))?;
    Ok(reader.finish())
}

/// Gives a cause the element's line or, where the format has none, its place in its `list`.
fn located(cause: NetworkFileError, element: &Element, list: &'static str, index: usize) -> Error {
    if element.line > 0 {
        Error::at(element.line, cause)
    } else {
        Error::new(NetworkFileError::InListItem { list, number: index + 1, cause: Box::new(cause) })
    }
}

/// The id of a node, or of an edge's end. NetworkX allows a tuple as a node, whose parts are joined.
fn id(element: &Element, names: &[&str]) -> Option<String> {
    if let Some(id) = element.get(names) {
        return Some(id.to_owned());
    }
    let parts: Vec<&str> = element.child(names[0])?.children.iter().map(|part| &*part.text).collect();
    Some(parts.join(", ")).filter(|id| !id.is_empty())
}

fn is_down(element: &Element) -> bool {
    element.get(&["status"]) == Some("down")
}

/// Degrees come first, then a drawing's coordinates, and then NetworkX's list "pos".
fn position(node: &Element) -> Result<Option<NodePosition>, NetworkFileError> {
    let degrees = node.get(&["longitude", "lon", "long", "lng"]).zip(node.get(&["latitude", "lat"]));
    let graphics = node.child("graphics").unwrap_or(node);
    let drawn = graphics.get(&["x"]).zip(graphics.get(&["y"]));
    let listed = node.child("pos").and_then(|list| Some((&*list.children.first()?.text, &*list.children.get(1)?.text)));
    let Some((x, y)) = degrees.or(drawn).or(listed) else { return Ok(None) };
    let position = Position { x: number("coordinate", x)?, y: number("coordinate", y)? };
    Ok(Some(NodePosition { position, is_degrees: degrees.is_some() }))
}

impl<'a> GraphReader<'a> {
    /// `is_own` marks a file that Kneepoint wrote, whose settings have said what positions mean.
    fn add_sites<'b>(&mut self, nodes: impl Iterator<Item = &'b Element>, is_own: bool) -> Result<(), Error> {
        let mut placed = Vec::new();
        for (index, node) in nodes.enumerate() {
            let at_node = move |cause| located(cause, node, "node", index);
            let site = self.add_site(node, index, is_own).map_err(at_node)?;
            if let Some(given) = position(node).map_err(at_node)? {
                placed.push((site, given, at_node));
            }
        }
        if self.sites.is_empty() && !is_own {
            return Err(Error::new(NetworkFileError::NoNodes));
        }
        let is_map = placed.iter().any(|(_, given, _)| given.is_degrees);
        if is_map {
            self.draft.plan.apply(Edit::SetSurface(Surface::Geographic)).map_err(Error::new)?;
            // A site that is off the globe is kept, as one without a position.
            placed.retain(|(_, given, _)| given.is_degrees && Surface::Geographic.check(given.position).is_ok());
        } else if !is_own {
            let positions = placed.into_iter().map(|(site, given, _)| (site, given.position)).collect();
            return self.draft.place_unlabelled(positions).map_err(Error::new);
        }
        for (site, given, at_node) in placed {
            self.draft.place(site, given.position).map_err(|cause| at_node(cause.into()))?;
        }
        Ok(())
    }

    fn add_site(&mut self, node: &Element, index: usize, is_own: bool) -> Result<SiteId, NetworkFileError> {
        let id = id(node, &["id"]).unwrap_or_else(|| index.to_string());
        let name = match node.get(&["label", "name"]) {
            // The Zoo draws a shared line as a junction without a name.
            Some("None") if node.get(&["hyperedge"]).is_some() => "Junction",
            Some(name) => name,
            None => &id,
        };
        let site = if is_own { self.draft.add_site(name)? } else { self.draft.add_distinct_site(name)? };
        let population = node.get(&["population"]).map(|text| amount("population", text)).transpose()?;
        self.draft.set_population(site, population)?;
        if is_down(node)
            && let Some(known) = self.draft.plan.sites.get(&site)
        {
            self.draft.plan.apply(Edit::SetSite(site, Site { up: false, ..known.clone() }))?;
        }
        if self.sites.contains_key(&id) {
            return Err(NetworkFileError::RepeatedNodeId { id });
        }
        self.sites.insert(id, site);
        Ok(site)
    }

    fn site(&self, id: &str) -> Result<SiteId, NetworkFileError> {
        self.sites.get(id).copied().ok_or_else(|| NetworkFileError::UnknownNodeId { id: id.to_owned() })
    }

    /// The site at the end that goes by one of `names`.
    fn end(&self, edge: &Element, names: &[&'static str]) -> Result<SiteId, NetworkFileError> {
        let id = id(edge, names).ok_or(NetworkFileError::NoEnd { end: names[0] })?;
        self.site(&id)
    }

    /// A bare number is in the unit that the attribute's name gives, or else the user's, or else `default`.
    fn quantity<Q: Quantity>(
        &mut self,
        edge: &Element,
        attribute: Option<EdgeAttribute<'a>>,
        users_unit: Option<f64>,
        default: DefaultUnit,
    ) -> Result<Option<Q>, NetworkFileError> {
        let Some(EdgeAttribute { name, unit }) = attribute else { return Ok(None) };
        let Some(text) = edge.get(&[name]) else { return Ok(None) };
        let unit = unit.or(users_unit);
        if unit.is_none() && text.ends_with(|c: char| c.is_ascii_digit()) {
            self.guessed.insert((name, default.symbol));
        }
        Q::parse_with(text, unit.unwrap_or(default.factor), Decimal::Point)
            .map(Some)
            .map_err(|cause| NetworkFileError::InAttribute { attribute: name.to_owned(), cause })
    }

    /// The speed in the Topology Zoo's attributes, or zero.
    fn zoo_speed(&mut self, edge: &Element) -> Result<BitRate, NetworkFileError> {
        if let Some(raw) = edge.get(&["LinkSpeedRaw"]) {
            return Ok(BitRate(amount("speed", raw)?));
        }
        if let Some(speed) = edge.get(&["LinkSpeed"])
            && let Some(unit) = edge.get(&["LinkSpeedUnits"])
            && let Some(stated) = speed::in_label(&format!("{speed} {unit}"))
        {
            return Ok(stated);
        }
        if let Some(labelled) = edge.get(&["LinkLabel"]).and_then(speed::in_label) {
            self.from_labels += 1;
            return Ok(labelled);
        }
        Ok(BitRate(0.0))
    }

    /// What the edge leaves open is as in `default`.
    fn direction(&mut self, edge: &Element, side: usize, default: Direction) -> Result<Direction, NetworkFileError> {
        let capacity = self.quantity(edge, self.capacity[side], self.conventions.rate_unit, DefaultUnit::RATE)?;
        let delay = self.quantity(edge, self.delay[side], self.conventions.delay_unit, DefaultUnit::DELAY)?;
        let weight = match self.weight[side].and_then(|attribute| edge.get(&[attribute.name])) {
            Some(text) => amount("weight", text)?,
            None => default.weight,
        };
        Ok(Direction { capacity: capacity.unwrap_or(default.capacity), delay: delay.or(default.delay), weight })
    }

    fn link(&mut self, edge: &Element) -> Result<Link, NetworkFileError> {
        let from = self.end(edge, &["source", "from"])?;
        let to = self.end(edge, &["target", "to"])?;
        let plain = Link::new(from, to, self.zoo_speed(edge)?);
        let out = self.direction(edge, 0, plain.directions[0])?;
        let back = self.direction(edge, 1, out)?;
        Ok(Link {
            directions: [out, back],
            length: self.quantity(edge, self.length, None, DefaultUnit::LENGTH)?,
            up: !is_down(edge),
            tariff: edge.get(&["tariff"]).and_then(|name| self.draft.plan.tariff_named(name)),
            risk_group: self.risk_group.and_then(|attribute| edge.get(&[attribute.name])).map(str::to_owned),
            ..plain
        })
    }

    fn add_traffic(&mut self, graph: &Element) -> Result<(), NetworkFileError> {
        let Some(given) = graph.child(DEMANDS).or(graph.child("demands")) else {
            self.draft.lacks_traffic = true;
            return Ok(());
        };
        // GML and GraphML have no maps, so there the demands are JSON within an attribute.
        let parsed = graph.get(&[&given.name]).map(tree::json).transpose().map_err(NetworkFileError::EmbeddedJson)?;
        let unit = if &*given.name == DEMANDS { Some(1.0) } else { self.conventions.rate_unit };
        if unit.is_none() {
            self.guessed.insert(("demands", DefaultUnit::RATE.symbol));
        }
        let mut demands = Vec::new();
        for source in &parsed.as_ref().unwrap_or(given).children {
            for target in &source.children {
                let pair = Pair { from: self.site(&source.name)?, to: self.site(&target.name)? };
                demands
                    .push((pair, BitRate(amount("demand", &target.text)? * unit.unwrap_or(DefaultUnit::RATE.factor))));
            }
        }
        Ok(self.draft.set_traffic(demands)?)
    }

    fn finish(mut self) -> Draft {
        for (name, unit) in &self.guessed {
            self.draft.warnings.push(format!("The attribute \"{name}\" names no unit, so it was read as {unit}."));
        }
        if self.from_labels > 0 {
            self.draft.warnings.push(format!("Took the speed of {} from the label.", plural(self.from_labels, "link")));
        }
        self.draft
    }
}
