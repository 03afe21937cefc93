//! The lines and LANs of one area: the adjacencies that both ends list, as the routers' own search demands.

use super::database::{About, Adjacency, LinkStateRecord, Protocol};
use super::error::DatabaseError;
use super::systems::{SystemIndex, Systems};
use crate::formats::partners;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::net::Ipv4Addr;

/// A LAN is known by its designated router and its number there, or in OSPF by its address alone.
pub(super) type LanKey = (Option<SystemIndex>, String);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Vertex {
    Router(SystemIndex),
    Lan(LanKey),
}

/// A router on a segment.
#[derive(Clone)]
pub(super) struct Attachment {
    pub(super) system: SystemIndex,
    /// `None` if it lists fewer parallel lines than the other end, and so does not send on this one.
    pub(super) interface: Option<Adjacency>,
}

/// A line between two routers, or a LAN.
pub(super) struct Segment {
    pub(super) lan: Option<LanKey>,
    pub(super) attachments: Vec<Attachment>,
}

/// What did not make a segment.
#[derive(Default)]
pub(super) struct Leftovers {
    /// The names of neighbours that have no advertisement.
    pub(super) missing: BTreeSet<String>,
    /// Adjacencies that the other end does not list, as "A → B".
    pub(super) one_way: BTreeSet<String>,
    /// LANs were made from their routers' word alone.
    pub(super) has_inferred_lans: bool,
}

pub(super) struct Area<'a> {
    pub(super) systems: &'a Systems,
    pub(super) protocol: Protocol,
    /// Only the newest of each, with the router that it is from.
    pub(super) advertisements: Vec<(SystemIndex, &'a LinkStateRecord)>,
    pub(super) is_other_topology: bool,
}

impl Area<'_> {
    pub(super) fn segments(&self, leftovers: &mut Leftovers) -> Result<Vec<Segment>, DatabaseError> {
        let lists = self.adjacencies(leftovers)?;
        let has_lan_advertisements = lists.keys().any(|vertex| matches!(vertex, Vertex::Lan(_)));
        let mut segments = Vec::new();
        let mut lans: BTreeMap<&LanKey, Vec<Attachment>> = BTreeMap::new();
        for (vertex, neighbours) in &lists {
            let Vertex::Router(system) = *vertex else {
                let silent = neighbours
                    .keys()
                    .filter(|router| lists.get(*router).is_some_and(|theirs| !theirs.contains_key(vertex)));
                leftovers.one_way.extend(silent.map(|router| format!("{} → {}", self.name(vertex), self.name(router))));
                continue;
            };
            for (neighbour, out) in neighbours.iter().filter(|(neighbour, _)| *neighbour != vertex) {
                let back = lists.get(neighbour).map(|theirs| theirs.get(vertex));
                match (neighbour, back) {
                    (Vertex::Router(other), Some(Some(back))) if system < *other => {
                        segments.extend(lines([system, *other], out, back))
                    }
                    (Vertex::Router(_), Some(Some(_))) => {}
                    (Vertex::Lan(key), None) if self.protocol == Protocol::Isis || has_lan_advertisements => {
                        leftovers.missing.insert(self.lan_name(key));
                    }
                    (Vertex::Lan(key), None | Some(Some(_))) => {
                        leftovers.has_inferred_lans |= back.is_none();
                        lans.entry(key)
                            .or_default()
                            .extend(out.iter().map(|each| Attachment { system, interface: Some(each.clone()) }));
                    }
                    (_, None) => _ = leftovers.missing.insert(self.name(neighbour)),
                    (_, Some(None)) => {
                        _ = leftovers.one_way.insert(format!("{} → {}", self.name(vertex), self.name(neighbour)))
                    }
                }
            }
        }
        let shared = lans.into_iter().filter(|(_, attachments)| attachments.len() > 1);
        segments.extend(shared.map(|(key, attachments)| Segment { lan: Some(key.clone()), attachments }));
        Ok(segments)
    }

    fn name(&self, vertex: &Vertex) -> String {
        match vertex {
            Vertex::Router(system) => self.systems.list[*system].name().to_owned(),
            Vertex::Lan(key) => self.lan_name(key),
        }
    }

    fn lan_name(&self, key: &LanKey) -> String {
        lan_name(self.systems, key)
    }

    fn vertex(&self, system: SystemIndex, lan: Option<&String>) -> Vertex {
        match lan {
            None => Vertex::Router(system),
            Some(id) => Vertex::Lan(((self.protocol == Protocol::Isis).then_some(system), id.clone())),
        }
    }

    /// Each vertex that advertises, with its adjacencies by neighbour. Its fragments count only with the first.
    fn listed(&self) -> BTreeMap<Vertex, Vec<&Adjacency>> {
        let mut listed: BTreeMap<Vertex, Vec<&Adjacency>> = BTreeMap::new();
        for is_first in [true, false] {
            for (system, advertisement) in &self.advertisements {
                let (vertex, fragment) = match &advertisement.about {
                    About::Router { fragment } => (self.vertex(*system, None), fragment),
                    About::Lan { id, fragment } => (self.vertex(*system, Some(id)), fragment),
                    About::Opaque(_) | About::Other => continue,
                };
                if (*fragment == 0) == is_first && (is_first || listed.contains_key(&vertex)) {
                    // All topologies share a LAN's list.
                    let is_lan = matches!(vertex, Vertex::Lan(_));
                    let counts = |each: &&Adjacency| {
                        each.metric.is_some() && (is_lan || each.is_other_topology == self.is_other_topology)
                    };
                    listed.entry(vertex).or_default().extend(advertisement.adjacencies.iter().filter(counts));
                }
            }
        }
        listed
    }

    fn adjacencies(
        &self,
        leftovers: &mut Leftovers,
    ) -> Result<BTreeMap<Vertex, BTreeMap<Vertex, Vec<Adjacency>>>, DatabaseError> {
        let listed = self.listed();
        let engineering = self.engineering();
        let mut lists = BTreeMap::new();
        for (vertex, adjacencies) in &listed {
            let mut neighbours: BTreeMap<Vertex, Vec<Adjacency>> = BTreeMap::new();
            for adjacency in adjacencies {
                match self.neighbour(vertex, adjacency, &listed)? {
                    Some(neighbour) => neighbours
                        .entry(neighbour)
                        .or_default()
                        .push(with_engineering(adjacency, engineering.get(vertex))),
                    None => _ = leftovers.missing.insert(adjacency.neighbour.clone()),
                }
            }
            for same in neighbours.values_mut() {
                let best = same.iter().map(|adjacency| adjacency.form).max();
                same.retain(|adjacency| Some(adjacency.form) == best);
            }
            lists.insert(vertex.clone(), neighbours);
        }
        Ok(lists)
    }

    /// Of several routers with one name, the neighbour has the address at the far end, or else alone lists the way back.
    fn neighbour(
        &self,
        from: &Vertex,
        adjacency: &Adjacency,
        listed: &BTreeMap<Vertex, Vec<&Adjacency>>,
    ) -> Result<Option<Vertex>, DatabaseError> {
        let lan = adjacency.lan.as_ref();
        if self.protocol == Protocol::Ospf && lan.is_some() {
            return Ok(Some(self.vertex(0, lan)));
        }
        let candidates = self.systems.named(&adjacency.neighbour);
        let by_address =
            self.systems.at_far_end(adjacency).filter(|system| lan.is_none() && candidates.contains(system));
        if candidates.len() < 2 || by_address.is_some() {
            return Ok(by_address.or(candidates.first().copied()).map(|system| self.vertex(system, lan)));
        }
        let leads_back = |back: &&Adjacency| {
            self.systems.named(&back.neighbour).iter().any(|system| self.vertex(*system, back.lan.as_ref()) == *from)
        };
        let vertices = candidates.iter().map(|system| self.vertex(*system, lan));
        let mut answering = vertices
            .filter(|vertex| vertex != from && listed.get(vertex).is_some_and(|theirs| theirs.iter().any(leads_back)));
        match (answering.next(), answering.next()) {
            (Some(_), Some(_)) => {
                Err(DatabaseError::AmbiguousName { name: adjacency.neighbour.clone(), router: self.name(from) })
            }
            (only, _) => Ok(only),
        }
    }

    /// OSPF has a link's bandwidth and delay in an LSA of their own.
    fn engineering(&self) -> HashMap<Vertex, Vec<&Adjacency>> {
        let mut by_router: HashMap<Vertex, Vec<&Adjacency>> = HashMap::new();
        for (system, advertisement) in
            self.advertisements.iter().filter(|(_, each)| matches!(each.about, About::Opaque(_)))
        {
            let says_more =
                |link: &&Adjacency| link.capacity.is_some() || link.mean_delay.or(link.least_delay).is_some();
            by_router
                .entry(Vertex::Router(*system))
                .or_default()
                .extend(advertisement.adjacencies.iter().filter(says_more));
        }
        by_router
    }
}

pub(super) fn lan_name(systems: &Systems, key: &LanKey) -> String {
    match key {
        (Some(system), number) => format!("LAN {}.{number}", systems.list[*system].name()),
        (None, address) => format!("LAN {address}"),
    }
}

/// Takes the fields of the link with the same address or, where an interface has none, with the same neighbour.
fn with_engineering(adjacency: &Adjacency, links: Option<&Vec<&Adjacency>>) -> Adjacency {
    let is_same = |link: &&&Adjacency| match (&link.address, &adjacency.address) {
        (Some(one), Some(other)) => one == other,
        _ => link.neighbour == *adjacency.lan.as_ref().unwrap_or(&adjacency.neighbour),
    };
    match links.into_iter().flatten().find(is_same) {
        Some(link) => Adjacency {
            neighbours_address: link.neighbours_address.clone(),
            capacity: link.capacity,
            mean_delay: link.mean_delay,
            least_delay: link.least_delay,
            ..adjacency.clone()
        },
        None => adjacency.clone(),
    }
}

/// How sure it is that two interfaces are the ends of one line. Those of one subnet have the nearest addresses.
fn likeness(out: &Adjacency, back: &Adjacency) -> impl Ord + use<> {
    let number = |adjacency: &Adjacency| Some(adjacency.address.as_ref()?.parse::<Ipv4Addr>().ok()?.to_bits());
    let names = |one: &Adjacency, other: &Adjacency| {
        one.neighbours_address.is_some() && one.neighbours_address == other.address
    };
    let common_bits = number(out).zip(number(back)).map(|(a, b)| (a ^ b).leading_zeros());
    (names(out, back) || names(back, out), common_bits, out.capacity == back.capacity, out.metric == back.metric)
}

/// The parallel lines between two routers, in the order of the first one's list.
fn lines(ends: [SystemIndex; 2], out: &[Adjacency], back: &[Adjacency]) -> Vec<Segment> {
    let (partners, unpaired) = partners(out, back, likeness);
    let line = |interfaces: [Option<&Adjacency>; 2]| {
        let attachment = |side: usize| Attachment { system: ends[side], interface: interfaces[side].cloned() };
        Segment { lan: None, attachments: vec![attachment(0), attachment(1)] }
    };
    let from_first = out.iter().zip(partners).map(|(one, other)| line([Some(one), other]));
    from_first.chain(unpaired.into_iter().map(|other| line([None, Some(other)]))).collect()
}
