//! GraphML in: it becomes the tree that [`graph::read`] takes. The writer is in `write.rs`.

mod write;

pub(crate) use write::write;

use super::error::NetworkFileError;
use super::tree::Element;
use super::{Conventions, Draft, Error, graph};
use crate::units::plural;
use std::collections::{HashMap, HashSet};

/// Each default is copied to every node or edge, so a file with very many could fill the memory.
const MOST_DEFAULTS: usize = 100;

pub(super) fn read(mut root: Element, conventions: Conventions) -> Result<Draft, Error> {
    let first_graph = root.children.iter().position(|child| &*child.name == "graph");
    let first_graph = first_graph.ok_or_else(|| Error::new(NetworkFileError::NoGraphmlGraph))?;
    let mut graph = root.children.remove(first_graph);
    let groups = flatten(&mut graph);

    let keys = KeyDeclarations::of(&root);
    keys.resolve(&mut graph);
    for child in graph.children.iter_mut().filter(|child| is_node_or_edge(child)) {
        keys.resolve(child);
    }

    let mut draft = graph::read(&graph, graph.all("node"), graph.all("edge"), conventions)?;
    if root.child("graph").is_some() || graph.child("hyperedge").is_some() {
        draft.warnings.push("Only the first graph was read, without its hyperedges.".into());
    }
    if groups > 0 {
        draft.warnings.push(format!("Took the nodes out of {}.", plural(groups, "group")));
    }
    Ok(draft)
}

fn is_node_or_edge(element: &Element) -> bool {
    matches!(&*element.name, "node" | "edge")
}

/// Brings the nodes and edges of nested graphs to the top. A group goes, unless an edge ends at it. Gives their number.
fn flatten(graph: &mut Element) -> usize {
    let mut groups = HashSet::new();
    // The list grows on the way, so groups within groups get their turn too.
    let mut next = 0;
    while let Some(node) = graph.children.get_mut(next) {
        let nested: Vec<Element> = node.children.extract_if(.., |child| &*child.name == "graph").collect();
        if !nested.is_empty() {
            groups.extend(node.get(&["id"]).map(str::to_owned));
        }
        graph.children.extend(nested.into_iter().flat_map(|inner| inner.children).filter(is_node_or_edge));
        next += 1;
    }
    let count = groups.len();
    for edge in graph.all("edge") {
        for end in [edge.get(&["source"]), edge.get(&["target"])].into_iter().flatten() {
            groups.remove(end);
        }
    }
    let is_group = |child: &Element| &*child.name == "node" && child.get(&["id"]).is_some_and(|id| groups.contains(id));
    graph.children.retain(|child| !is_group(child));
    count
}

/// The file's `key` elements, which name its attributes and give their defaults.
struct KeyDeclarations<'a> {
    by_id: HashMap<&'a str, &'a Element>,
    with_default: Vec<&'a Element>,
}

impl<'a> KeyDeclarations<'a> {
    fn of(root: &'a Element) -> Self {
        Self {
            by_id: root.all("key").filter_map(|key| Some((key.get(&["id"])?, key))).collect(),
            with_default: root.all("key").filter(|key| key.child("default").is_some()).take(MOST_DEFAULTS).collect(),
        }
    }

    /// Each `data` takes the name of its key, and so becomes an attribute like any other. Defaults and graphics come
    /// after the element's own attributes, which therefore win.
    fn resolve(&self, element: &mut Element) {
        for data in element.children.iter_mut().filter(|child| &*child.name == "data") {
            let id = data.get(&["key"]).unwrap_or_default();
            let name = self.by_id.get(id).and_then(|key| key.get(&["attr.name"]));
            data.name = name.unwrap_or(id).into();
        }
        for key in &self.with_default {
            let applies = key.get(&["for"]).is_none_or(|kind| kind == "all" || kind == &*element.name);
            if applies
                && let Some(name) = key.get(&["attr.name"])
                && let Some(default) = key.get(&["default"])
            {
                element.children.push(Element::new(name, default, key.line));
            }
        }
        element.children.extend(yed_attributes(element));
    }
}

/// yEd keeps a node's name and place among its graphics. The place is rounded, which marks it as pixels.
fn yed_attributes(element: &Element) -> Vec<Element> {
    let mut attributes = Vec::new();
    if let Some(geometry) = descendant(element, "Geometry")
        && let Some(x) = geometry.get(&["x"])
        && let Some(y) = geometry.get(&["y"])
    {
        for (name, text) in [("x", x), ("y", y)] {
            let pixel = text.parse::<f64>().unwrap_or(0.0).round();
            attributes.push(Element::new(name, pixel.to_string(), element.line));
        }
    }
    if let Some(label) = descendant(element, "NodeLabel") {
        attributes.push(Element::new("label", label.text.clone(), element.line));
    }
    attributes
}

fn descendant<'a>(element: &'a Element, name: &str) -> Option<&'a Element> {
    element.child(name).or_else(|| element.children.iter().find_map(|child| descendant(child, name)))
}
