//! GraphML in: it becomes the tree that [`AttributedGraph`] takes. The writer is in `write.rs`.

mod write;

pub(crate) use write::write;

use super::attributes::Mapping;
use super::error::NetworkFileError;
use super::graph::AttributedGraph;
use super::tree::Element;
use super::{Conventions, Draft, Error};
use crate::units::plural;
use std::collections::{HashMap, HashSet};

/// Each default is copied to every node or edge, so a file with very many could fill the memory.
const MOST_DEFAULTS: usize = 100;

pub(super) fn read(mut root: Element, conventions: Conventions, mapping: &Mapping) -> Result<Draft, Error> {
    let first_graph = root.children.iter().position(|child| &*child.name == "graph");
    let first_graph = first_graph.ok_or_else(|| Error::new(NetworkFileError::NoGraphmlGraph))?;
    let mut graph = root.children.remove(first_graph);
    let groups = flatten(&mut graph);

    let keys = KeyDeclarations::of(&root);
    keys.resolve(&mut graph);
    for child in graph.children.iter_mut().filter(|child| is_node_or_edge(child)) {
        keys.resolve(child);
    }

    let mut draft = AttributedGraph::of(&graph).read(conventions, mapping)?;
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
            let key = self.by_id.get(id);
            let name = key.and_then(|key| key.get(&["attr.name"]).or(key.child("yfiles.type").map(|_| "graphics")));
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
        add_yed_attributes(element);
    }
}

/// yEd keeps labels and a node's place deep among its graphics. The place is rounded, which marks it as pixels.
fn add_yed_attributes(element: &mut Element) {
    let line = element.line;
    let label = descendant(element, "NodeLabel").or(descendant(element, "EdgeLabel"));
    let label = label.map(|label| Element::new("label", label.text.clone(), line));
    if let Some(geometry) = descendant(element, "Geometry") {
        let pixel =
            |axis| Some(Element::new(axis, geometry.get(&[axis])?.parse::<f64>().ok()?.round().to_string(), line));
        let children = ["x", "y"].into_iter().filter_map(pixel).collect();
        element.children.insert(0, Element { children, ..Element::new("graphics", "", line) });
    }
    element.children.extend(label);
}

fn descendant<'a>(element: &'a Element, name: &str) -> Option<&'a Element> {
    element.child(name).or_else(|| element.children.iter().find_map(|child| descendant(child, name)))
}
