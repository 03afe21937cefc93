//! SNDlib's network formats, native and XML. Rates are in Mb/s unless the file or the user says otherwise.

use super::text::{amount, content_lines, number};
use super::tree::Element;
use super::{Conventions, Draft, Error, OnLine};
use crate::plan::{DistanceUnit, Edit, Link, Pair, Position, Price, Pricing, Step, Tariff, unique_name};
use crate::units::{BitRate, Quantity, plural};
use std::collections::{HashMap, HashSet};

/// A line's number and its words, without the brackets.
type Record<'a> = (usize, Vec<&'a str>);

struct Edge<'a> {
    line: usize,
    name: &'a str,
    pair: Pair,
    installed: BitRate,
    modules: Vec<Step>,
}

pub(crate) fn read(text: &str, conventions: Conventions) -> Result<Draft, Error> {
    let mut sections = sections(text)?;
    let mut draft = Draft::default();
    let unit = rate_unit(&sections.remove("META").unwrap_or_default(), conventions, &mut draft)?;
    let mut required = |name| {
        let missing = || Error::new(format!("the file has no {name} section; it may be cut off"));
        sections.remove(name).ok_or_else(missing)
    };

    let mut positions = Vec::new();
    for (line, words) in required("NODES")? {
        node(&words, &mut draft, &mut positions).on_line(line)?;
    }
    draft.place_unlabelled(positions).map_err(Error::new)?;

    let links = required("LINKS")?;
    let edges = links.iter().map(|(line, words)| edge(*line, words, unit, &draft).on_line(*line));
    add_links(edges.collect::<Result<_, _>>()?, &mut draft)?;

    let demand = |(line, words): &Record| match words[..] {
        [_, from, to, _routing_unit, value, _hop_limit] => {
            pair(from, to, &draft).and_then(|pair| Ok((pair, BitRate(amount("demand", value)? * unit)))).on_line(*line)
        }
        _ => Err(Error::at(*line, "expected: name ( source target ) routing_unit value max_path_length")),
    };
    let demands = required("DEMANDS")?.iter().map(demand).collect::<Result<_, _>>()?;
    add_demands(demands, &mut draft).map_err(Error::new)?;
    Ok(draft)
}

pub(super) fn read_xml(root: &Element, conventions: Conventions) -> Result<Draft, Error> {
    fn items<'a>(owner: Option<&'a Element>, list: &str, item: &'a str) -> impl Iterator<Item = &'a Element> + use<'a> {
        owner.and_then(|it| it.child(list)).into_iter().flat_map(move |list| list.all(item))
    }
    let (mut draft, structure) = (Draft::default(), root.child("networkStructure"));
    let meta: Vec<Record> =
        items(Some(root), "meta", "unit").map(|unit| (unit.line, vec!["unit", unit.text.trim()])).collect();
    let unit = rate_unit(&meta, conventions, &mut draft)?;
    let mut positions = Vec::new();
    for element in items(structure, "nodes", "node") {
        let place = element.child("coordinates").into_iter().flat_map(|at| [at.need(&["x"]), at.need(&["y"])]);
        let words: Result<Vec<&str>, String> = [element.need(&["id"])].into_iter().chain(place).collect();
        words.and_then(|words| node(&words, &mut draft, &mut positions)).on_line(element.line)?;
    }
    draft.place_unlabelled(positions).map_err(Error::new)?;
    let edges = items(structure, "links", "link").map(|link| {
        let installed = link.child("preInstalledModule").map_or(Ok("0"), |it| it.need(&["capacity"]));
        let first =
            [link.need(&["id"]), link.need(&["source"]), link.need(&["target"]), installed, Ok("0"), Ok("0"), Ok("0")];
        let modules = items(Some(link), "additionalModules", "addModule")
            .flat_map(|it| [it.need(&["capacity"]), it.need(&["cost"])]);
        let words: Result<Vec<&str>, String> = first.into_iter().chain(modules).collect();
        words.and_then(|words| edge(link.line, &words, unit, &draft)).on_line(link.line)
    });
    add_links(edges.collect::<Result<_, _>>()?, &mut draft)?;
    let demand = |it: &Element| {
        let rate = BitRate(amount("demand", it.need(&["demandValue"])?)? * unit);
        Ok((pair(it.need(&["source"])?, it.need(&["target"])?, &draft)?, rate))
    };
    let demands =
        items(Some(root), "demands", "demand").map(|it| demand(it).on_line(it.line)).collect::<Result<_, _>>()?;
    add_demands(demands, &mut draft).map_err(Error::new)?;
    Ok(draft)
}

fn sections(text: &str) -> Result<HashMap<&str, Vec<Record<'_>>>, Error> {
    let mut sections: HashMap<&str, Vec<Record>> = HashMap::new();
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
            (None, _) => return Err(Error::at(line, "expected the start of a section, such as \"NODES (\"")),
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
            (open, depth) = (None, 0);
        }
    }
    open.map_or(Ok(sections), |(line, name)| {
        Err(Error::at(line, format!("the {name} section is cut off: it is never closed")))
    })
}

fn rate_unit(meta: &[Record], conventions: Conventions, draft: &mut Draft) -> Result<f64, Error> {
    let stated = meta.iter().find(|(_, words)| words[0] == "unit").map(|(line, words)| (*line, words[words.len() - 1]));
    match (conventions.rate_unit, stated) {
        (Some(unit), _) => Ok(unit),
        (None, Some((line, word))) => BitRate::unit(word)
            .ok_or_else(|| Error::at(line, format!("\"{word}\" is not a known unit; give --rate-unit"))),
        (None, None) => {
            draft.warnings.push("The file names no unit, so capacities and demands were read as Mb/s.".into());
            Ok(1e6)
        }
    }
}

fn node(words: &[&str], draft: &mut Draft, positions: &mut Vec<(crate::plan::SiteId, Position)>) -> Result<(), String> {
    let (name, position) = match *words {
        [name] => (name, Position::default()),
        [name, x, y] => (name, Position { x: number("longitude", x)?, y: number("latitude", y)? }),
        _ => return Err("expected: name ( longitude latitude )".into()),
    };
    positions.push((draft.add_site(name)?, position));
    Ok(())
}

fn edge<'a>(line: usize, words: &[&'a str], unit: f64, draft: &Draft) -> Result<Edge<'a>, String> {
    let shape = "expected: name ( source target ) capacity capacity_cost routing_cost setup_cost ( modules )";
    let [name, from, to, installed, _, _, _, modules @ ..] = words else { return Err(shape.into()) };
    let (modules, []) = modules.as_chunks() else { return Err("each module needs a capacity and a cost".into()) };
    let module = |[capacity, cost]: &[&str; 2]| {
        let price = Price::new(amount("module cost", cost)?, 0.0);
        Ok(Step { capacity: BitRate(amount("module capacity", capacity)? * unit), price })
    };
    let mut modules = modules.iter().map(module).collect::<Result<Vec<_>, String>>()?;
    modules.retain(|module| module.capacity.0 > 0.0);
    Ok(Edge {
        line,
        name,
        pair: pair(from, to, draft)?,
        installed: BitRate(amount("capacity", installed)? * unit),
        modules,
    })
}

fn pair(from: &str, to: &str, draft: &Draft) -> Result<Pair, String> {
    Ok(Pair { from: draft.names.find(from)?, to: draft.names.find(to)? })
}

fn add_links(edges: Vec<Edge>, draft: &mut Draft) -> Result<(), Error> {
    let mut by_pair: HashMap<Pair, Vec<BitRate>> = HashMap::new();
    edges.iter().rev().for_each(|edge| by_pair.entry(edge.pair).or_default().push(edge.installed));
    // The file does not say whether links are directed; they are if every one has a twin the other way.
    let directed = by_pair.iter().all(|(pair, these)| by_pair.get(&pair.reversed()).map(Vec::len) == Some(these.len()));
    if directed && !edges.is_empty() {
        let links = plural(edges.len() / 2, "full-duplex link");
        draft.warnings.push(format!("Links are listed once for each direction, and were paired into {links}."));
    }
    for edge in edges.into_iter().filter(|edge| !directed || edge.pair.from <= edge.pair.to) {
        let mut link = Link::new(edge.pair.from, edge.pair.to, edge.installed);
        if let Some(back) = by_pair.get_mut(&edge.pair.reversed()).filter(|_| directed).and_then(Vec::pop) {
            link.directions[1].capacity = back;
        }
        if !edge.modules.is_empty() {
            let pricing = Pricing::Steps { steps: edge.modules, parallel: true };
            let tariffs = &draft.plan.tariffs;
            link.tariff = tariffs.iter().find(|(_, known)| known.pricing == pricing).map(|(id, _)| *id);
            if link.tariff.is_none() {
                let name =
                    unique_name(&format!("Modules of {}", edge.name), |name| tariffs.values().any(|t| t.name == name));
                link.tariff = Some(draft.plan.next_tariff());
                let tariff = Tariff { name, distance: DistanceUnit::Km, pricing };
                draft.plan.apply(Edit::AddTariff(tariff)).map_err(String::from).on_line(edge.line)?;
            }
        }
        draft.add_link(link).on_line(edge.line)?;
    }
    if !draft.plan.tariffs.is_empty() {
        let what = "Each link is priced by its modules, read as monthly prices";
        draft.warnings.push(format!("{what}. Setup and routing costs, hop limits and admissible paths were left out."));
    }
    Ok(())
}

fn add_demands(mut demands: Vec<(Pair, BitRate)>, draft: &mut Draft) -> Result<(), String> {
    let pairs: HashSet<Pair> = demands.iter().map(|(pair, _)| *pair).filter(|pair| pair.from != pair.to).collect();
    if !pairs.is_empty() && !pairs.iter().any(|pair| pairs.contains(&pair.reversed())) {
        let given = plural(pairs.len(), "demand");
        draft
            .warnings
            .push(format!("No pair is listed both ways, so each of the {given} was applied in both directions."));
        let back = demands.iter().filter(|(pair, _)| pair.from != pair.to).map(|(pair, rate)| (pair.reversed(), *rate));
        demands.extend(back.collect::<Vec<_>>());
    }
    draft.set_traffic(demands)?;
    draft.lacks_traffic = draft.plan.traffic.is_empty();
    Ok(())
}
