//! SNDlib's network formats, native and XML. Rates are in Mb/s unless the file or the user says otherwise.

use super::directions::all_have_twins;
use super::error::NetworkFileError;
use super::text::{amount, content_lines, number};
use super::tree::Element;
use super::{Conventions, Coordinates, Draft, Error, OnLine, Rows};
use crate::plan::{
    DistanceUnit, Edit, EditError, Link, Pair, Position, Price, Pricing, SiteId, Step, Tariff, TariffId, unique_name,
};
use crate::units::{BitRate, Quantity};
use std::collections::{HashMap, HashSet};

/// A line's number and its words, without the brackets.
type SndlibRecord<'a> = (usize, Vec<&'a str>);

struct SndlibLink<'a> {
    line: usize,
    name: &'a str,
    pair: Pair,
    installed: BitRate,
    /// The capacities that can be added, with their prices.
    modules: Vec<Step>,
}

pub(crate) fn read(text: &str, conventions: Conventions) -> Result<Draft, Error> {
    let mut sections = sections(text)?;
    let mut draft = Draft::default();
    let meta = sections.remove("META").unwrap_or_default();
    let unit = rate_unit(&meta, conventions, &mut draft)?;
    draft.time =
        meta.iter().find(|(_, words)| words[0] == "time").and_then(|(_, words)| Some((*words.last()?).to_owned()));
    let mut required =
        |section| sections.remove(section).ok_or_else(|| Error::new(NetworkFileError::NoSection { section }));

    let mut positions = Vec::new();
    for (line, words) in required("NODES")? {
        positions.push(add_node(&words, &mut draft).on_line(line)?);
    }
    draft.place_all(positions, conventions.coordinates).map_err(Error::new)?;

    let links = required("LINKS")?;
    let edges = links.iter().map(|(line, words)| edge(*line, words, unit, &draft).on_line(*line));
    add_links(edges.collect::<Result<_, _>>()?, conventions.rows, &mut draft)?;

    let mut demands = Vec::new();
    for (line, words) in required("DEMANDS")? {
        demands.push(demand(&words, unit, &draft).on_line(line)?);
    }
    add_demands(demands, &mut draft).map_err(Error::new)?;
    Ok(draft)
}

/// Nodes and links are turned into the words of the native format.
pub(super) fn read_xml(root: &Element, conventions: Conventions) -> Result<Draft, Error> {
    let mut draft = Draft::default();
    let meta: Vec<SndlibRecord> =
        items(root, "meta", "unit").map(|unit| (unit.line, vec!["unit", unit.text.trim()])).collect();
    let unit = rate_unit(&meta, conventions, &mut draft)?;
    draft.time = items(root, "meta", "time").next().map(|time| time.text.trim().to_owned());
    let structure = root.child("networkStructure").unwrap_or(root);

    let mut positions = Vec::new();
    for element in items(structure, "nodes", "node") {
        let words = node_words(element).on_line(element.line)?;
        positions.push(add_node(&words, &mut draft).on_line(element.line)?);
    }
    let stated = match structure.child("nodes").and_then(|nodes| nodes.get(&["coordinatesType"])) {
        Some("geographical") => Some(Coordinates::Degrees),
        Some("pixel") => Some(Coordinates::Diagram),
        _ => None,
    };
    draft.place_all(positions, conventions.coordinates.or(stated)).map_err(Error::new)?;

    let mut edges = Vec::new();
    for element in items(structure, "links", "link") {
        let words = link_words(element).on_line(element.line)?;
        edges.push(edge(element.line, &words, unit, &draft).on_line(element.line)?);
    }
    add_links(edges, conventions.rows, &mut draft)?;

    let mut demands = Vec::new();
    for element in items(root, "demands", "demand") {
        demands.push(xml_demand(element, unit, &draft).on_line(element.line)?);
    }
    add_demands(demands, &mut draft).map_err(Error::new)?;
    Ok(draft)
}

/// The children named `item` of the child named `list`.
fn items<'a>(owner: &'a Element, list: &str, item: &'a str) -> impl Iterator<Item = &'a Element> + use<'a> {
    owner.child(list).into_iter().flat_map(move |list| list.all(item))
}

fn node_words(node: &Element) -> Result<Vec<&str>, NetworkFileError> {
    let mut words = vec![node.need(&["id"])?];
    if let Some(coordinates) = node.child("coordinates") {
        words.extend([coordinates.need(&["x"])?, coordinates.need(&["y"])?]);
    }
    Ok(words)
}

fn link_words(link: &Element) -> Result<Vec<&str>, NetworkFileError> {
    let mut words = vec![link.need(&["id"])?, link.need(&["source"])?, link.need(&["target"])?];
    words.push(match link.child("preInstalledModule") {
        Some(module) => module.need(&["capacity"])?,
        None => "0",
    });
    // The costs of capacity, routing and setup, which are not used.
    words.extend(["0"; 3]);
    for module in items(link, "additionalModules", "addModule") {
        words.extend([module.need(&["capacity"])?, module.need(&["cost"])?]);
    }
    Ok(words)
}

fn xml_demand(demand: &Element, unit: f64, draft: &Draft) -> Result<(Pair, BitRate), NetworkFileError> {
    let rate = rate(demand.need(&["demandValue"])?, demand.get(&["routingUnit"]).unwrap_or("1"), unit)?;
    let pair = draft.names.find_pair(demand.need(&["source"])?, demand.need(&["target"])?)?;
    Ok((pair, rate))
}

/// The records of each section of the native format, by the section's name.
fn sections(text: &str) -> Result<HashMap<&str, Vec<SndlibRecord<'_>>>, Error> {
    let mut sections: HashMap<&str, Vec<SndlibRecord>> = HashMap::new();
    // The first line and the name of the section that is being read.
    let mut open = None;
    let mut depth = 0;
    for (line, content) in content_lines(text).filter(|(_, content)| !content.starts_with('?')) {
        let content = content.split(" #").next().unwrap_or(content);
        let words = content.split(|c: char| c.is_whitespace() || c == '(' || c == ')').filter(|word| !word.is_empty());
        let words: Vec<&str> = words.collect();
        match (open, &words[..]) {
            (None, [name]) if content.contains('(') => {
                open = Some((line, *name));
                sections.entry(name).or_default();
            }
            (None, _) => return Err(Error::at(line, NetworkFileError::OutsideSections)),
            (Some(_), []) => {}
            // The brackets of free text need not balance.
            (Some((_, "META")), _) => {
                sections.entry("META").or_default().push((line, words));
                continue;
            }
            (Some((_, name)), _) => sections.entry(name).or_default().push((line, words)),
        }
        depth += content.matches('(').count() as i64 - content.matches(')').count() as i64;
        if depth <= 0 {
            open = None;
            depth = 0;
        }
    }
    match open {
        Some((line, name)) => Err(Error::at(line, NetworkFileError::UnclosedSection { section: name.to_owned() })),
        None => Ok(sections),
    }
}

fn rate_unit(meta: &[SndlibRecord], conventions: Conventions, draft: &mut Draft) -> Result<f64, Error> {
    let stated = meta.iter().find(|(_, words)| words[0] == "unit").map(|(line, words)| (*line, words[words.len() - 1]));
    match (conventions.rate_unit, stated) {
        (Some(unit), _) => Ok(unit),
        (None, Some((line, word))) => {
            BitRate::unit(word).ok_or_else(|| Error::at(line, NetworkFileError::UnknownUnit { word: word.to_owned() }))
        }
        (None, None) => {
            draft.warnings.push("The file names no unit, so capacities and demands were read as Mb/s.".into());
            Ok(1e6)
        }
    }
}

fn add_node(words: &[&str], draft: &mut Draft) -> Result<(SiteId, Position), NetworkFileError> {
    let (name, position) = match *words {
        [name] => (name, Position::default()),
        [name, x, y] => (name, Position { x: number("longitude", x)?, y: number("latitude", y)? }),
        _ => return Err(NetworkFileError::MalformedNode),
    };
    Ok((draft.add_site(name)?, position))
}

fn edge<'a>(line: usize, words: &[&'a str], unit: f64, draft: &Draft) -> Result<SndlibLink<'a>, NetworkFileError> {
    let [name, from, to, installed, _capacity_cost, _routing_cost, _setup_cost, offers @ ..] = words else {
        return Err(NetworkFileError::MalformedLink);
    };
    let (offers, []) = offers.as_chunks() else { return Err(NetworkFileError::MalformedModule) };
    let mut modules = Vec::new();
    for [capacity, cost] in offers {
        let price = Price::new(amount("module cost", cost)?, 0.0);
        let capacity = BitRate(amount("module capacity", capacity)? * unit);
        if capacity.0 > 0.0 {
            modules.push(Step { capacity, price });
        }
    }
    let pair = draft.names.find_pair(from, to)?;
    let installed = BitRate(amount("capacity", installed)? * unit);
    Ok(SndlibLink { line, name, pair, installed, modules })
}

fn demand(words: &[&str], unit: f64, draft: &Draft) -> Result<(Pair, BitRate), NetworkFileError> {
    let [_name, from, to, routing_unit, value, _hop_limit] = words else {
        return Err(NetworkFileError::MalformedDemand);
    };
    let pair = draft.names.find_pair(from, to)?;
    Ok((pair, rate(value, routing_unit, unit)?))
}

/// A demand's value counts its routing units.
fn rate(value: &str, routing_unit: &str, unit: f64) -> Result<BitRate, NetworkFileError> {
    Ok(BitRate(amount("demand", value)? * amount("routing unit", routing_unit)? * unit))
}

/// The file does not say whether links are directed.
fn add_links(edges: Vec<SndlibLink>, said: Option<Rows>, draft: &mut Draft) -> Result<(), Error> {
    let mut links: Vec<(usize, Link)> =
        edges.iter().map(|edge| (edge.line, Link::new(edge.pair.from, edge.pair.to, edge.installed))).collect();
    // Of two directions, the one that leaves the earlier site is the link, and its modules price it.
    let are_directions =
        said.map_or_else(|| all_have_twins(links.iter().map(|(_, link)| link)), |rows| rows == Rows::Directions);
    let pairs: HashSet<Pair> = edges.iter().map(|edge| edge.pair).collect();
    let is_way_back =
        |[from, to]: [SiteId; 2]| are_directions && from > to && pairs.contains(&Pair { from: to, to: from });
    for (edge, (_, link)) in edges.into_iter().zip(&mut links) {
        if !edge.modules.is_empty() && !is_way_back(link.ends) {
            link.tariff = Some(find_or_add_tariff(edge.modules, edge.name, draft).on_line(edge.line)?);
        }
    }
    links.sort_by_key(|(_, link)| is_way_back(link.ends));
    draft.add_rows(links, said)?;
    if !draft.plan.tariffs.is_empty() {
        let what = "Each link is priced by its modules, read as monthly prices";
        draft.warnings.push(format!("{what}. Setup and routing costs, hop limits and admissible paths were left out."));
    }
    Ok(())
}

/// Links with the same modules share a tariff, which is named after the first of them.
fn find_or_add_tariff(modules: Vec<Step>, link_name: &str, draft: &mut Draft) -> Result<TariffId, EditError> {
    let plan = &mut draft.plan;
    let pricing = Pricing::Steps { steps: modules, parallel: true, mixed: true };
    if let Some((id, _)) = plan.tariffs.iter().find(|(_, known)| known.pricing == pricing) {
        return Ok(*id);
    }
    let name = unique_name(&format!("Modules of {link_name}"), |name| plan.tariff_named(name).is_some());
    let id = plan.next_tariff();
    plan.apply(Edit::AddTariff(Tariff { name, distance: DistanceUnit::Km, pricing }))?;
    Ok(id)
}

fn add_demands(demands: Vec<(Pair, BitRate)>, draft: &mut Draft) -> Result<(), EditError> {
    // A matrix that was measured at some time is directed, however few demands it has.
    if draft.time.is_some() && draft.plan.links.is_empty() {
        draft.set_traffic(demands)?;
    } else {
        draft.set_undirected_traffic(demands)?;
    }
    draft.lacks_traffic = draft.plan.traffic.is_empty();
    Ok(())
}
