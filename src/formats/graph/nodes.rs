//! A graph's nodes as sites.

use super::{AttributedGraph, id, located, value};
use crate::formats::attributes::vocabulary::{
    DRAIN, LATITUDE, LONGITUDE, NAME, PLACE, POPULATION, SHARED_LAN, STATUS, X, Y,
};
use crate::formats::attributes::{Chooser, ColumnRole, SiteFacts, Statuses, is_blank};
use crate::formats::error::NetworkFileError;
use crate::formats::text::{amount, number};
use crate::formats::tree::Element;
use crate::formats::{Conventions, Coordinates, Draft, Error};
use crate::plan::{Edit, Position, SiteId, Surface};
use std::collections::HashMap;

/// What the formats themselves define.
const RESERVED: [&str; 7] = ["id", "label", "name", "graphics", "pos", "position", "hyperedge"];

/// The site of each node, by what edges call it.
#[derive(Default)]
pub(super) struct NodeIds {
    by_id: HashMap<String, SiteId>,
    /// `None` for a name that several nodes have.
    by_name: HashMap<String, Option<SiteId>>,
}

impl NodeIds {
    /// Some files' edges give the names of nodes.
    pub(super) fn site(&self, id: &str) -> Result<SiteId, NetworkFileError> {
        let site = self.by_id.get(id).copied().or_else(|| *self.by_name.get(id)?);
        site.ok_or_else(|| NetworkFileError::UnknownNodeId { id: id.to_owned() })
    }
}

/// The places of the attributes that were chosen.
struct NodeAttributes {
    /// Only for nodes without a label or a name of their own, or if the user chose it.
    name: Option<usize>,
    degrees: [Option<usize>; 2],
    drawn: [Option<usize>; 2],
    population: Option<usize>,
    place: Option<usize>,
    drain: Option<usize>,
    shared_lan: Option<usize>,
    statuses: Vec<usize>,
}

/// Where a node says it is, and what it says that means.
type NodePosition = (Position, Option<Coordinates>);

impl NodeAttributes {
    fn choose(chooser: &mut Chooser) -> Self {
        for name in RESERVED {
            chooser.reserve(name);
        }
        let has_names = chooser.is_assigned(&NAME)
            || !chooser.taken.iter().any(|taken| matches!(taken, Some("id" | "label" | "name")));
        let mut take = |role: &ColumnRole| chooser.take(role).map(|chosen| chosen.index);
        Self {
            name: if has_names { take(&NAME) } else { None },
            degrees: [take(&LONGITUDE), take(&LATITUDE)],
            drawn: [take(&X), take(&Y)],
            population: take(&POPULATION),
            place: take(&PLACE),
            drain: take(&DRAIN),
            shared_lan: take(&SHARED_LAN),
            statuses: chooser.take_all(&STATUS),
        }
    }

    /// Degrees come first, then a drawing's coordinates, and then a bare x and y or NetworkX's list "pos".
    fn position(&self, node: &Element, chooser: &Chooser) -> Result<Option<NodePosition>, NetworkFileError> {
        let both = |[x, y]: [Option<usize>; 2]| value(node, chooser, x?).zip(value(node, chooser, y?));
        let drawing = node.child("graphics").or(node.child("position"));
        let drawn = drawing.and_then(|drawing| drawing.get(&["x"]).zip(drawing.get(&["y"])));
        let listed =
            node.child("pos").and_then(|list| Some((&*list.children.first()?.text, &*list.children.get(1)?.text)));
        let sources = [
            (both(self.degrees), Some(Coordinates::Degrees)),
            (drawn, Some(Coordinates::Diagram)),
            (both(self.drawn).or(listed.filter(|(x, y)| !is_blank(x) && !is_blank(y))), None),
        ];
        let Some(((x, y), meaning)) = sources.into_iter().find_map(|(given, meaning)| Some((given?, meaning))) else {
            return Ok(None);
        };
        Ok(Some((Position { x: number("coordinate", x)?, y: number("coordinate", y)? }, meaning)))
    }

    fn facts<'a>(
        &self,
        node: &'a Element,
        chooser: &Chooser,
        statuses: &mut Statuses,
    ) -> Result<SiteFacts<'a>, NetworkFileError> {
        let text = |index: Option<usize>| Some(value(node, chooser, index?).unwrap_or(""));
        let is_up = statuses.are_up(self.statuses.iter().filter_map(|index| value(node, chooser, *index)));
        let population = self.population.and_then(|index| value(node, chooser, index));
        Ok(SiteFacts {
            population: population.map(|text| amount("population", text)).transpose()?,
            up: (!self.statuses.is_empty()).then_some(is_up),
            place: text(self.place),
            drain: text(self.drain),
            shared_lan: text(self.shared_lan),
        })
    }
}

impl AttributedGraph<'_> {
    pub(super) fn add_sites(
        &self,
        chooser: &mut Chooser,
        conventions: Conventions,
        draft: &mut Draft,
    ) -> Result<NodeIds, Error> {
        if self.nodes.is_empty() && !self.is_own() {
            return Err(Error::new(NetworkFileError::NoNodes));
        }
        let attributes = NodeAttributes::choose(chooser);
        let mut ids = NodeIds::default();
        let mut statuses = Statuses::default();
        let mut placed = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let mut add = || {
                let chosen_name = attributes.name.and_then(|name| value(node, chooser, name));
                let site = self.add_site(node, index, chosen_name, &mut ids, draft)?;
                draft.describe_site(site, attributes.facts(node, chooser, &mut statuses)?)?;
                placed.extend(attributes.position(node, chooser)?.map(|given| (site, given)));
                Ok(())
            };
            add().map_err(|cause| located(cause, node, "node", index))?;
        }
        statuses.report("site", &mut draft.warnings);
        self.place(placed, conventions, draft).map_err(Error::new)?;
        Ok(ids)
    }

    fn add_site(
        &self,
        node: &Element,
        index: usize,
        chosen_name: Option<&str>,
        ids: &mut NodeIds,
        draft: &mut Draft,
    ) -> Result<SiteId, NetworkFileError> {
        let id = id(node, "id").unwrap_or_else(|| index.to_string());
        // A list of names is a list of nodes too.
        let own_text = Some(node.text.trim()).filter(|text| !text.is_empty());
        let name = match chosen_name.or(node.get(&["label", "name"])).or(own_text) {
            // The Zoo draws a shared line as a junction without a name.
            Some("None") if node.get(&["hyperedge"]).is_some() => "Junction",
            Some(name) => name,
            None => &id,
        };
        let site = if self.is_own() { draft.add_site(name)? } else { draft.add_distinct_site(name)? };
        ids.by_name.entry(name.to_owned()).and_modify(|known| *known = None).or_insert(Some(site));
        if ids.by_id.contains_key(&id) {
            return Err(NetworkFileError::RepeatedNodeId { id });
        }
        ids.by_id.insert(id, site);
        Ok(site)
    }

    fn place(
        &self,
        mut placed: Vec<(SiteId, NodePosition)>,
        conventions: Conventions,
        draft: &mut Draft,
    ) -> Result<(), NetworkFileError> {
        let says = |meaning| placed.iter().any(|(_, (_, given))| *given == Some(meaning));
        let (is_map, is_drawing) = (says(Coordinates::Degrees), says(Coordinates::Diagram));
        if is_map {
            draft.plan.apply(Edit::SetSurface(Surface::Geographic))?;
            // A site that is off the globe is kept, as one without a position.
            placed.retain(|(_, (at, meaning))| {
                *meaning == Some(Coordinates::Degrees) && Surface::Geographic.check(*at).is_ok()
            });
        }
        let positions: Vec<_> = placed.into_iter().map(|(site, (at, _))| (site, at)).collect();
        if !is_map && !self.is_own() {
            return Ok(
                draft.place_all(positions, conventions.coordinates.or(is_drawing.then_some(Coordinates::Diagram)))?
            );
        }
        for (site, position) in positions {
            draft.place(site, position)?;
        }
        Ok(())
    }
}
