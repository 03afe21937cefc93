//! GraphML, in and out.

use super::graph::{self, DEMANDS, SETTINGS};
use super::tables::link_columns;
use super::tree::Element;
use super::{Conventions, Draft, Error, escaped, ron};
use crate::plan::{Edit, Plan, Surface};
use crate::units::plural;
use std::collections::{BTreeMap, HashMap, HashSet};

fn descendant<'a>(element: &'a Element, name: &str) -> Option<&'a Element> {
    element.child(name).or_else(|| element.children.iter().find_map(|child| descendant(child, name)))
}

/// Brings the nodes and edges of nested graphs to the top. A group goes, unless an edge ends at it. Gives their number.
fn flatten(graph: &mut Element) -> usize {
    let (mut groups, mut next) = (HashSet::new(), 0);
    while let Some(node) = graph.children.get_mut(next) {
        let nested: Vec<Element> = node.children.extract_if(.., |child| &*child.name == "graph").collect();
        groups.extend(node.get(&["id"]).filter(|_| !nested.is_empty()).map(str::to_owned));
        graph
            .children
            .extend(nested.into_iter().flat_map(|it| it.children).filter(|it| matches!(&*it.name, "node" | "edge")));
        next += 1;
    }
    let count = groups.len();
    graph
        .all("edge")
        .flat_map(|edge| [edge.get(&["source"]), edge.get(&["target"])])
        .flatten()
        .for_each(|end| _ = groups.remove(end));
    graph.children.retain(|it| &*it.name != "node" || it.get(&["id"]).is_none_or(|id| !groups.contains(id)));
    count
}

pub(super) fn read(mut root: Element, conventions: Conventions) -> Result<Draft, Error> {
    let at = root
        .children
        .iter()
        .position(|child| &*child.name == "graph")
        .ok_or_else(|| Error::new("the file has no graph"))?;
    let mut graph = root.children.remove(at);
    let groups = flatten(&mut graph);
    let keys: HashMap<&str, &Element> = root.all("key").filter_map(|key| Some((key.get(&["id"])?, key))).collect();
    let defaults: Vec<&Element> = root.all("key").filter(|key| key.child("default").is_some()).take(100).collect();
    // Each `data` takes the name of its key, and so becomes an attribute like any other.
    let resolve = |element: &mut Element| {
        for data in element.children.iter_mut().filter(|child| &*child.name == "data") {
            let key = data.get(&["key"]).unwrap_or_default();
            data.name = keys.get(key).and_then(|it| it.get(&["attr.name"])).unwrap_or(key).into();
        }
        let own =
            defaults.iter().filter(|key| key.get(&["for"]).is_none_or(|kind| kind == "all" || kind == &*element.name));
        let own: Vec<_> = own
            .filter_map(|key| Some(Element::new(key.get(&["attr.name"])?, key.get(&["default"])?, key.line)))
            .collect();
        element.children.extend(own);
        // yEd keeps a node's name and place among its graphics, with y running downwards.
        let place = descendant(element, "Geometry")
            .and_then(|it| Some([it.get(&["x"])?, it.get(&["y"])?].map(|at| at.parse::<f64>().unwrap_or(0.0).round())));
        let label = descendant(element, "NodeLabel").map(|label| ("label", label.text.clone()));
        let drawn = place.into_iter().flat_map(|[x, y]| [("x", x.to_string()), ("y", y.to_string())]).chain(label);
        element.children.extend(drawn.map(|(name, text)| Element::new(name, text, element.line)).collect::<Vec<_>>());
    };
    resolve(&mut graph);
    graph.children.iter_mut().filter(|child| matches!(&*child.name, "node" | "edge")).for_each(resolve);
    let mut draft = graph::read(&graph, graph.all("node"), graph.all("edge"), conventions)?;
    if root.child("graph").is_some() || graph.child("hyperedge").is_some() {
        draft.warnings.push("Only the first graph was read, without its hyperedges.".into());
    }
    draft.warnings.extend((groups > 0).then(|| format!("Took the nodes out of {}.", plural(groups, "group"))));
    Ok(draft)
}

/// Sites, links, traffic and settings. It warns of what GraphML has no place for.
pub(crate) fn write(plan: &Plan, warnings: &mut Vec<String>) -> Result<String, Error> {
    let parts = [
        ("routes", plan.routes.is_empty()),
        ("LANs", plan.lans.is_empty()),
        ("switches", plan.switches.is_empty()),
        ("classes of single demands", plan.classes.own.is_empty()),
        ("other scenarios", plan.scenarios.list.is_empty()),
    ];
    let left_out: Vec<&str> = parts.into_iter().filter(|(_, is_empty)| !is_empty).map(|(name, _)| name).collect();
    warnings.extend(
        (!left_out.is_empty()).then(|| format!("GraphML has no place for the plan's {}.", left_out.join(", "))),
    );
    let mut bare = plan
        .edited(Edit::Remove { sites: plan.sites.keys().copied().collect(), links: [].into() })
        .map_err(Error::new)?;
    bare.scenarios = Default::default();
    let ids: HashMap<_, _> = plan.sites.keys().enumerate().map(|(index, id)| (*id, format!("n{index}"))).collect();
    let mut demands: BTreeMap<&str, BTreeMap<&str, f64>> = BTreeMap::new();
    plan.traffic
        .iter()
        .for_each(|(pair, rate)| _ = demands.entry(&ids[&pair.from]).or_default().insert(&ids[&pair.to], rate.0));

    let mut keys = BTreeMap::new();
    let mut data = |owner: &'static str, values: Vec<(&'static str, String)>| -> String {
        let item = |(name, value): (&'static str, String)| {
            let is_text = ["label", "status", "tariff", "risk_group", SETTINGS, DEMANDS].contains(&name);
            keys.insert((owner, name), if is_text { "string" } else { "double" });
            format!("<data key=\"{owner}_{name}\">{}</data>", escaped(&value))
        };
        values.into_iter().filter(|(_, value)| !value.is_empty()).map(item).collect()
    };
    let demands = serde_json::to_string(&demands).map_err(|error| Error::new(error.to_string()))?;
    let mut body = format!("    {}\n", data("graph", vec![(SETTINGS, ron::write(&bare)?), (DEMANDS, demands)]));
    let [x, y] = if plan.surface == Surface::Geographic { ["Longitude", "Latitude"] } else { ["x", "y"] };
    for (id, site) in plan.sites.iter() {
        let values = vec![
            ("label", site.name.clone()),
            (x, site.position.x.to_string()),
            (y, site.position.y.to_string()),
            ("population", site.population.map(|it| it.to_string()).unwrap_or_default()),
            ("status", if site.up { "" } else { "down" }.into()),
        ];
        body += &format!("    <node id=\"{}\">{}</node>\n", ids[id], data("node", values));
    }
    for link in plan.links.values() {
        let tariff = link.tariff.and_then(|id| plan.tariffs.get(&id)).map(|it| ("tariff", it.name.clone()));
        let values = link_columns(link, link.length).into_iter().chain(tariff).collect();
        let [source, target] = link.ends.map(|end| &ids[&end]);
        body += &format!("    <edge source=\"{source}\" target=\"{target}\">{}</edge>\n", data("edge", values));
    }
    let key = |((owner, name), kind)| {
        format!("  <key id=\"{owner}_{name}\" for=\"{owner}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>\n")
    };
    Ok(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n{}  \
         <graph edgedefault=\"undirected\">\n{body}  </graph>\n</graphml>\n",
        keys.into_iter().map(key).collect::<String>()
    ))
}
