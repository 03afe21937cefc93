//! Which router each name means.
//!
//! IS-IS shows a router by its hostname or its system id, and not always the same in its own LSP as in its neighbours'.
//! Cisco's IOS and FRR also cut a hostname short, so that one name may stand for several routers.

use super::database::{About, Adjacency, Database, LinkStateRecord, Protocol};
use super::isis::is_system_id;
use std::collections::HashMap;

/// A place in [`Systems::list`].
pub(super) type SystemIndex = usize;

#[derive(Default)]
pub(super) struct System {
    /// The fullest name that it is shown by.
    shown: String,
    hostname: Option<String>,
    pub(super) system_id: Option<String>,
    pub(super) router_id: Option<String>,
}

impl System {
    pub(super) fn name(&self) -> &str {
        let shown = Some(&self.shown).filter(|shown| !is_system_id(shown));
        self.hostname.as_ref().or(shown).or(self.router_id.as_ref()).unwrap_or(&self.shown)
    }
}

#[derive(Default)]
pub(super) struct Systems {
    pub(super) list: Vec<System>,
    /// All that a name may stand for. The one whose LSP came last is last.
    by_name: HashMap<String, Vec<SystemIndex>>,
    by_address: HashMap<String, SystemIndex>,
}

impl Systems {
    /// The routers of these advertisements, and the one that each is from.
    pub(super) fn of(
        advertisements: &[&LinkStateRecord],
        database: &Database,
        protocol: Protocol,
    ) -> (Self, Vec<SystemIndex>) {
        let mut systems = Self::default();
        let origins: Vec<SystemIndex> =
            advertisements.iter().map(|each| systems.add(each, database, protocol)).collect();
        for (id, hostname) in &database.hostnames {
            if let [system] = *systems.named(hostname)
                && systems.named(id).is_empty()
            {
                systems.call(system, id);
            }
        }
        let adjacencies = || {
            advertisements
                .iter()
                .zip(&origins)
                .flat_map(|(each, origin)| each.adjacencies.iter().map(move |adjacency| (adjacency, *origin)))
        };
        systems.by_address =
            adjacencies().filter_map(|(adjacency, origin)| Some((adjacency.address.clone()?, origin))).collect();
        // Without a table of hostnames, a system id is the router that has the address at the far end.
        for (adjacency, _) in
            adjacencies().filter(|(adjacency, _)| adjacency.lan.is_none() && is_system_id(&adjacency.neighbour))
        {
            if let Some(system) = systems.at_far_end(adjacency)
                && systems.named(&adjacency.neighbour).is_empty()
                && systems.list[system].system_id.is_none()
            {
                systems.call(system, &adjacency.neighbour);
            }
        }
        (systems, origins)
    }

    pub(super) fn named(&self, name: &str) -> &[SystemIndex] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn at_far_end(&self, adjacency: &Adjacency) -> Option<SystemIndex> {
        self.by_address.get(adjacency.neighbours_address.as_ref()?).copied()
    }

    fn call(&mut self, system: SystemIndex, name: &str) {
        let known = self.by_name.entry(name.to_owned()).or_default();
        known.retain(|other| *other != system);
        known.push(system);
        if is_system_id(name) {
            self.list[system].system_id = Some(name.to_owned());
        }
    }

    fn add(&mut self, advertisement: &LinkStateRecord, database: &Database, protocol: Protocol) -> SystemIndex {
        let LinkStateRecord { origin, about, hostname, router_id, .. } = advertisement;
        let is_first_fragment = *about == About::Router { fragment: 0 };
        let full_name = match hostname {
            Some(hostname) if is_first_fragment && (is_system_id(origin) || hostname.starts_with(origin)) => {
                Some(hostname)
            }
            _ => database.hostnames.get(origin),
        };
        // Two routers may have one hostname, and then their system ids tell them apart.
        let is_same = |system: &SystemIndex| {
            let System { shown, system_id, .. } = &self.list[*system];
            match system_id.as_ref().filter(|_| is_system_id(origin)) {
                Some(id) => id == origin,
                None => full_name.is_none_or(|name| name == shown),
            }
        };
        let candidates = self.named(origin).iter().rev().chain(full_name.map_or(&[][..], |name| self.named(name)));
        let index = candidates.copied().find(is_same).unwrap_or(self.list.len());
        if index == self.list.len() {
            self.list.push(System { shown: full_name.unwrap_or(origin).clone(), ..System::default() });
        }
        for name in [Some(origin), full_name].into_iter().flatten() {
            self.call(index, name);
        }
        let system = &mut self.list[index];
        system.hostname = system.hostname.take().or_else(|| hostname.clone());
        let own_id = (protocol == Protocol::Ospf).then_some(origin).or(router_id.as_ref());
        system.router_id = system.router_id.take().or_else(|| own_id.cloned());
        index
    }
}
