//! Places: the sites of one city or building, which are drawn and fail together.

use super::{Edit, Plan, Site, SiteId};
use std::collections::{BTreeMap, BTreeSet};

/// The part of a site's name that tells its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NamePart {
    /// Counted from 0: word 1 of "cr1.fra2.example" is "fra". A word loses the digits at its end.
    Word(usize),
    /// All but the number at the end: "Milan,+Italy" of "Milan,+Italy230".
    Stem,
    /// So many characters from the start: 4 give "ATLA" of "ATLAng".
    Start(usize),
}

impl NamePart {
    pub(crate) const ALL: [Self; 9] = [
        Self::Word(0),
        Self::Word(1),
        Self::Word(2),
        Self::Word(3),
        Self::Stem,
        Self::Start(3),
        Self::Start(4),
        Self::Start(5),
        Self::Start(6),
    ];

    pub(crate) fn name(self) -> String {
        match self {
            Self::Word(index) => format!("Word {} of the name", index + 1),
            Self::Stem => "The name without its number".into(),
            Self::Start(characters) => format!("The first {characters} characters"),
        }
    }

    pub(crate) fn of(self, name: &str) -> Option<&str> {
        let part = match self {
            Self::Word(index) => {
                let word = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).nth(index)?;
                let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
                if letters.is_empty() { word } else { letters }
            }
            Self::Stem => name.trim_end_matches(|c: char| !c.is_alphabetic()),
            Self::Start(characters) => name.char_indices().nth(characters).map_or(name, |(end, _)| &name[..end]),
        };
        Some(part.trim()).filter(|part| !part.is_empty())
    }

    /// The places that it makes. Letter case does not part them, and shared LANs, which are between routers, get none.
    pub(crate) fn places(self, plan: &Plan) -> Vec<(String, Vec<SiteId>)> {
        let mut places: BTreeMap<String, (String, Vec<SiteId>)> = BTreeMap::new();
        for (id, site) in plan.sites.iter().filter(|(_, site)| !site.is_shared_lan) {
            if let Some(part) = self.of(&site.name) {
                places.entry(part.to_lowercase()).or_insert_with(|| (part.to_owned(), Vec::new())).1.push(*id);
            }
        }
        places.into_values().collect()
    }

    /// The part that makes the most places of several sites. A router's role makes few, and its whole name none.
    pub(crate) fn likeliest(plan: &Plan) -> Self {
        let shared = |part: &Self| part.places(plan).iter().filter(|(_, sites)| sites.len() > 1).count();
        // Of equals the last would win.
        Self::ALL.into_iter().rev().max_by_key(shared).unwrap_or(Self::Stem)
    }
}

impl Plan {
    /// Each place with its sites, in order of id.
    pub(crate) fn places(&self) -> BTreeMap<&str, Vec<SiteId>> {
        let mut places: BTreeMap<&str, Vec<SiteId>> = BTreeMap::new();
        for (id, site) in self.sites.iter() {
            if let Some(place) = &site.place {
                places.entry(place).or_default().push(*id);
            }
        }
        places
    }

    /// Each shared LAN that has links, with the sites at their other ends.
    pub(crate) fn routers_on_lans(&self) -> BTreeMap<SiteId, BTreeSet<SiteId>> {
        let mut lans: BTreeMap<SiteId, BTreeSet<SiteId>> = BTreeMap::new();
        for [lan, router] in self.links.values().flat_map(|link| [link.ends, [link.ends[1], link.ends[0]]]) {
            if self.sites.get(&lan).is_some_and(|site| site.is_shared_lan) {
                lans.entry(lan).or_default().insert(router);
            }
        }
        lans
    }

    /// Puts sites into places, and with them each shared LAN whose routers are then all in one.
    pub(crate) fn grouping(&self, places: impl IntoIterator<Item = (SiteId, String)>) -> Edit {
        let mut places: BTreeMap<SiteId, Option<String>> =
            places.into_iter().map(|(site, name)| (site, Some(name))).collect();
        for (lan, routers) in self.routers_on_lans() {
            let place_of =
                |router: &SiteId| places.get(router).cloned().unwrap_or_else(|| self.sites.get(router)?.place.clone());
            let mut theirs: BTreeSet<Option<String>> = routers.iter().map(place_of).collect();
            if let (Some(Some(only)), None) = (theirs.pop_first(), theirs.first()) {
                places.insert(lan, Some(only));
            }
        }
        Edit::SetPlaces(places.into_iter().collect())
    }

    /// Changes each of these sites, as one step.
    pub(crate) fn site_edits(&self, sites: impl IntoIterator<Item = SiteId>, change: impl Fn(&mut Site)) -> Edit {
        let edit = |id: SiteId| {
            let mut site = self.sites.get(&id)?.clone();
            change(&mut site);
            Some(Edit::SetSite(id, site))
        };
        Edit::Together(sites.into_iter().filter_map(edit).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Position;

    fn grouped(names: &[&str]) -> Vec<(String, usize)> {
        let mut plan = Plan::default();
        for name in names {
            plan.apply(Edit::AddSite(Site::new(*name, Position::default()))).unwrap();
        }
        NamePart::likeliest(&plan).places(&plan).into_iter().map(|(name, sites)| (name, sites.len())).collect()
    }

    #[test]
    fn the_city_is_found_wherever_it_stands_in_a_name() {
        let two_each = [("ams".to_owned(), 2), ("fra".to_owned(), 2), ("lon".to_owned(), 2)];
        assert_eq!(grouped(&["ams-cr1", "ams-pe1", "fra-cr1", "FRA-pe1", "lon-cr1", "lon-pe1"]), two_each);
        assert_eq!(
            grouped(&["cr1.ams1.net", "cr2.ams2.net", "cr1.fra1.net", "cr2.fra1.net", "cr1.lon9.net", "pe.lon3.net"]),
            two_each
        );
        let stems = grouped(&[
            "San+Jose,+CA1",
            "San+Jose,+CA2",
            "San+Carlos,+CA3",
            "San+Carlos,+CA4",
            "Rome,+Italy5",
            "Rome,+Italy6",
        ]);
        assert_eq!(stems.len(), 3);
    }
}
