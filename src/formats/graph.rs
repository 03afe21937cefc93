//! Nodes and edges with attributes, as GML, GraphML and node-link JSON all have them.

use super::tables::columns::{self, Column};
use super::text::{amount, number};
use super::tree::{self, Element};
use super::{Conventions, Draft, Error, OnLine, speed};
use crate::plan::{Direction, Edit, Link, Pair, Position, Site, SiteId, Surface};
use crate::units::{BitRate, Decimal, Quantity, plural};
use std::collections::{BTreeSet, HashMap};

/// The graph's attribute in which Kneepoint's own GraphML keeps the plan's settings.
pub(super) const SETTINGS: &str = "kneepoint_settings";
/// The graph's attribute for traffic: by the id of the source, and then of the destination.
pub(super) const DEMANDS: &str = "demands_bps";

pub(crate) fn read_gml(text: &str, conventions: Conventions) -> Result<Draft, Error> {
    let root = tree::gml(text)?;
    let graph = root.child("graph").ok_or_else(|| Error::new("the file has no graph; it may be cut off"))?;
    read(graph, graph.all("node"), graph.all("edge"), conventions)
}

pub(crate) fn read_node_link(text: &str, conventions: Conventions) -> Result<Draft, Error> {
    let mut root = tree::json(text)?;
    let own =
        root.children.iter_mut().find(|child| &*child.name == "graph").map(|graph| std::mem::take(&mut graph.children));
    root.children.extend(own.into_iter().flatten());
    let (Some(nodes), Some(edges)) = (root.child("nodes"), root.child("links").or(root.child("edges"))) else {
        return Err(Error::new("this JSON is not a node-link graph, which has \"nodes\", and \"links\" or \"edges\""));
    };
    read(&root, nodes.children.iter(), edges.children.iter(), conventions)
}

/// An attribute's name, with the unit that the name gives.
type Field<'a> = Option<(&'a str, Option<f64>)>;

struct Reader<'a> {
    draft: Draft,
    conventions: Conventions,
    sites: HashMap<String, SiteId>,
    /// By direction.
    capacity: [Field<'a>; 2],
    delay: [Field<'a>; 2],
    weight: [Field<'a>; 2],
    length: Field<'a>,
    risk_group: Field<'a>,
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
    let settings = settings.map_err(|error| Error::new(format!("in the attribute {SETTINGS}, {error}")))?;
    let names: BTreeSet<&str> = edges
        .clone()
        .flat_map(|edge| &edge.children)
        .map(|it| &*it.name)
        .filter(|name| !name.starts_with("Link"))
        .collect();
    let field = |column: &Column| names.iter().find_map(|name| Some((*name, column.matches(name)?)));
    let mut reader = Reader {
        conventions,
        sites: HashMap::new(),
        capacity: [field(&columns::CAPACITY), field(&columns::CAPACITY_BACK)],
        delay: [field(&columns::DELAY), field(&columns::DELAY_BACK)],
        weight: [field(&columns::WEIGHT), field(&columns::WEIGHT_BACK)],
        length: field(&columns::LENGTH).or(names.get("dist").map(|name| (*name, None))),
        risk_group: field(&columns::RISK_GROUP),
        from_labels: 0,
        guessed: BTreeSet::new(),
        draft: settings.unwrap_or_default(),
    };
    reader.add_sites(nodes, graph.child(SETTINGS).is_some())?;
    let links =
        edges.enumerate().map(|(index, edge)| Ok((edge.line, located(reader.link(edge), edge, "link", index)?)));
    let links = links.collect::<Result<Vec<_>, Error>>()?;
    if matches!(graph.get(&["directed", "edgedefault"]), Some("1" | "true" | "directed")) {
        reader.draft.add_one_way_links(links, |_| ())?;
    } else {
        links.into_iter().try_for_each(|(line, link)| reader.draft.add_link(link).on_line(line))?;
    }
    reader.add_traffic(graph).map_err(|cause| Error::new(format!("in the graph's demands, {cause}")))?;
    Ok(reader.finish())
}

/// JSON has no lines to name, so there the place is a number in a list.
fn located<T>(result: Result<T, String>, element: &Element, what: &str, index: usize) -> Result<T, Error> {
    result.map_err(|cause| {
        Error::at(element.line, if element.line > 0 { cause } else { format!("in {what} {}, {cause}", index + 1) })
    })
}

/// NetworkX allows a tuple as a node.
fn id(element: &Element, names: &[&str]) -> Option<String> {
    let parts = || Some(element.child(names[0])?.children.iter().map(|it| &*it.text).collect::<Vec<_>>().join(", "));
    element.get(names).map(str::to_owned).or_else(parts).filter(|id| !id.is_empty())
}

fn is_down(element: &Element) -> bool {
    element.get(&["status"]) == Some("down")
}

/// With whether it is in degrees.
fn position(node: &Element) -> Result<Option<(Position, bool)>, String> {
    let drawn = node.child("graphics").unwrap_or(node);
    let listed = || node.child("pos").and_then(|it| Some((&*it.children.first()?.text, &*it.children.get(1)?.text)));
    let degrees = node.get(&["longitude", "lon", "long", "lng"]).zip(node.get(&["latitude", "lat"]));
    let Some((x, y)) = degrees.or(drawn.get(&["x"]).zip(drawn.get(&["y"]))).or_else(listed) else { return Ok(None) };
    Ok(Some((Position { x: number("coordinate", x)?, y: number("coordinate", y)? }, degrees.is_some())))
}

impl<'a> Reader<'a> {
    /// With `is_own`, the settings have said what positions mean.
    fn add_sites<'b>(&mut self, nodes: impl Iterator<Item = &'b Element>, is_own: bool) -> Result<(), Error> {
        let mut places = Vec::new();
        for (index, node) in nodes.enumerate() {
            let site = located(self.add_site(node, index, is_own), node, "node", index)?;
            places.extend(
                located(position(node), node, "node", index)?
                    .map(|(at, is_degrees)| (site, at, is_degrees, node, index)),
            );
        }
        let is_map = places.iter().any(|place| place.2);
        if self.sites.is_empty() && !is_own {
            return Err(Error::new("the graph has no nodes"));
        } else if !is_map && !is_own {
            return self
                .draft
                .place_unlabelled(places.into_iter().map(|(site, at, ..)| (site, at)).collect())
                .map_err(Error::new);
        } else if is_map {
            self.draft.plan.apply(Edit::SetSurface(Surface::Geographic)).map_err(Error::new)?;
        }
        // A site that is off the globe is kept, as one without a position.
        let mut kept = places
            .into_iter()
            .filter(|place| place.2 == is_map && (!is_map || Surface::Geographic.check(place.1).is_ok()));
        kept.try_for_each(|(site, at, _, node, index)| located(self.draft.place(site, at), node, "node", index))
    }

    fn add_site(&mut self, node: &Element, index: usize, is_own: bool) -> Result<SiteId, String> {
        let id = id(node, &["id"]).unwrap_or_else(|| index.to_string());
        // The Zoo draws a shared line as a junction without a name.
        let name = node
            .get(&["label", "name"])
            .map(|name| if name == "None" && node.get(&["hyperedge"]).is_some() { "Junction" } else { name });
        let add = if is_own { Draft::add_site } else { Draft::add_distinct_site };
        let site = add(&mut self.draft, name.unwrap_or(&id))?;
        self.draft.set_population(site, node.get(&["population"]).map(|it| amount("population", it)).transpose()?)?;
        if let Some(known) = self.draft.plan.sites.get(&site).filter(|_| is_down(node)) {
            self.draft.plan.apply(Edit::SetSite(site, Site { up: false, ..known.clone() }))?;
        }
        self.sites.insert(id.clone(), site).map_or(Ok(site), |_| Err(format!("two nodes have the id \"{id}\"")))
    }

    fn site(&self, id: &str) -> Result<SiteId, String> {
        self.sites.get(id).copied().ok_or_else(|| format!("there is no node with the id \"{id}\""))
    }

    fn quantity<Q: Quantity>(
        &mut self,
        edge: &Element,
        field: Field<'a>,
        given: Option<f64>,
        guess: (&'static str, f64),
    ) -> Result<Option<Q>, String> {
        let Some(((name, unit), text)) = field.and_then(|field| Some((field, edge.get(&[field.0])?))) else {
            return Ok(None);
        };
        if unit.or(given).is_none() && text.ends_with(|c: char| c.is_ascii_digit()) {
            self.guessed.insert((name, guess.0));
        }
        Q::parse_with(text, unit.or(given).unwrap_or(guess.1), Decimal::Point)
            .map(Some)
            .map_err(|cause| format!("in \"{name}\", {cause}"))
    }

    fn zoo_speed(&mut self, edge: &Element) -> Result<BitRate, String> {
        if let Some(raw) = edge.get(&["LinkSpeedRaw"]) {
            return Ok(BitRate(amount("speed", raw)?));
        }
        let stated = edge
            .get(&["LinkSpeed"])
            .zip(edge.get(&["LinkSpeedUnits"]))
            .and_then(|(speed, unit)| speed::in_label(&format!("{speed} {unit}")));
        let labelled = edge.get(&["LinkLabel"]).and_then(speed::in_label).filter(|_| stated.is_none());
        self.from_labels += usize::from(labelled.is_some());
        Ok(stated.or(labelled).unwrap_or_default())
    }

    fn link(&mut self, edge: &Element) -> Result<Link, String> {
        let end =
            |names: &[&str]| self.site(&id(edge, names).ok_or_else(|| format!("the edge has no \"{}\"", names[0]))?);
        let mut link = Link::new(end(&["source", "from"])?, end(&["target", "to"])?, BitRate(0.0));
        link.directions[0].capacity = self.zoo_speed(edge)?;
        let Conventions { rate_unit, delay_unit, .. } = self.conventions;
        for side in 0..2 {
            let (out, weight) = (link.directions[0], self.weight[side].and_then(|(name, _)| edge.get(&[name])));
            link.directions[side] = Direction {
                capacity: self.quantity(edge, self.capacity[side], rate_unit, ("b/s", 1.0))?.unwrap_or(out.capacity),
                delay: self.quantity(edge, self.delay[side], delay_unit, ("ms", 1e-3))?.or(out.delay),
                weight: weight.map_or(Ok(out.weight), |text| amount("weight", text))?,
            };
        }
        let tariff =
            self.draft.plan.tariffs.iter().find(|(_, it)| Some(&*it.name) == edge.get(&["tariff"])).map(|(id, _)| *id);
        let risk_group = self.risk_group.and_then(|(name, _)| edge.get(&[name])).map(str::to_owned);
        Ok(Link {
            length: self.quantity(edge, self.length, None, ("km", 1.0))?,
            up: !is_down(edge),
            tariff,
            risk_group,
            ..link
        })
    }

    fn add_traffic(&mut self, graph: &Element) -> Result<(), String> {
        let Some(given) = graph.child(DEMANDS).or(graph.child("demands")) else {
            self.draft.lacks_traffic = true;
            return Ok(());
        };
        let parsed = graph.get(&[&given.name]).map(tree::json).transpose().map_err(|error| error.to_string())?;
        let unit = if &*given.name == DEMANDS { Some(1.0) } else { self.conventions.rate_unit };
        self.guessed.extend(unit.is_none().then_some(("demands", "b/s")));
        let mut demands = Vec::new();
        for source in &parsed.as_ref().unwrap_or(given).children {
            for target in &source.children {
                let pair = Pair { from: self.site(&source.name)?, to: self.site(&target.name)? };
                demands.push((pair, BitRate(amount("demand", &target.text)? * unit.unwrap_or(1.0))));
            }
        }
        self.draft.set_traffic(demands)
    }

    fn finish(mut self) -> Draft {
        let guess =
            |(name, unit): &(&str, &str)| format!("The attribute \"{name}\" names no unit, so it was read as {unit}.");
        self.draft.warnings.extend(self.guessed.iter().map(guess));
        if self.from_labels > 0 {
            self.draft.warnings.push(format!("Took the speed of {} from the label.", plural(self.from_labels, "link")));
        }
        self.draft
    }
}
