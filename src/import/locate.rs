//! Proposes a city for each site from its name: "Milan,+Italy230", "cr1.fra2.example.net" or "NewYork-PE".
//!
//! The longest run of words that names a city wins, and an airport's code counts if none does. Of cities with one name,
//! a country or a state in the site's name decides, and otherwise size and nearness to the site's neighbours.

use super::gazetteer::{City, GAZETTEER, Naming, key};
use super::layout;
use crate::plan::{Edit, EditError, Plan, Position, SiteId, Surface};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

const MOST_WORDS: usize = 4;
const MOST_CHOICES: usize = 6;
/// Neighbours nearer than this, in km, are all equally near.
const NEAR: f64 = 100.0;
/// Words for a router's role or make that are also a town or an airport.
const NOT_PLACES: &[&str] = &[
    "access", "acc", "acx", "agg", "asr", "bar", "bbr", "bdr", "bng", "border", "car", "center", "central", "centre",
    "cisco", "com", "cor", "core", "cpe", "crs", "csr", "data", "dis", "dsl", "east", "edge", "ext", "hub", "int",
    "isr", "lab", "lan", "leaf", "main", "mpr", "ncs", "net", "new", "node", "nokia", "north", "old", "org", "pop",
    "pri", "ptx", "qfx", "router", "rtr", "sec", "site", "south", "spine", "srx", "switch", "test", "the", "tor",
    "wan", "west",
];

/// The cities that a name may mean, each with how the name stands for it.
type Candidates = Vec<(City, Naming)>;

/// Sites whose names say the same, and the cities that they may be in.
#[derive(Clone, Debug)]
pub(crate) struct Located {
    pub(crate) sites: Vec<SiteId>,
    /// The likeliest first.
    pub(crate) cities: Vec<City>,
    /// A place in `cities`. `None` leaves the sites out.
    pub(crate) chosen: Option<usize>,
}

/// As [`key`] has them. A word ends at anything but a letter, and where a capital follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, c) in [' '].into_iter().chain(name.chars()).zip(name.chars()) {
        spaced.extend((before.is_lowercase() && c.is_uppercase()).then_some(' '));
        spaced.push(c);
    }
    spaced.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic()).map(key).filter(|word| !word.is_empty()).collect()
}

/// `common` words are in most sites' names, as a domain is.
fn candidates(name: &str, common: &BTreeSet<String>) -> Candidates {
    let in_region = |found: &(City, Naming), word: &str| GAZETTEER.regions(word).any(|region| region.has(&found.0));
    // "Town, Region" says all, and a town that is not known is not taken for a part of its name.
    if let Some((town, region)) = name.rsplit_once(',').map(|(town, region)| (key(town), key(region)))
        && GAZETTEER.regions(&region).next().is_some()
    {
        return GAZETTEER.cities(&town).filter(|found| in_region(found, &region)).collect();
    }
    let words = words(name);
    let spans = || {
        (1..=MOST_WORDS.min(words.len()))
            .flat_map(|length| (0..=words.len() - length).map(move |start| start..start + length))
    };
    let runs = || spans().map(|span| words[span].concat());
    let is_city = |run: &str| {
        run.len() > 2 && !NOT_PLACES.contains(&run) && !common.contains(run) && GAZETTEER.cities(run).next().is_some()
    };
    let named: Vec<Range<usize>> = spans().filter(|span| is_city(&words[span.clone()].concat())).collect();
    // The "York" of "New York" is no town.
    let is_whole = |span: &&Range<usize>| {
        !named.iter().any(|other| other != *span && other.start <= span.start && span.end <= other.end)
    };
    // "Colorado" is more likely to say where a town is than to be one.
    let merit = |run: &String| {
        (
            GAZETTEER.regions(run).next().is_none(),
            run.len(),
            GAZETTEER.cities(run).next().map(|(city, _)| city.thousands as u64),
        )
    };
    let Some(best) = named.iter().filter(is_whole).map(|span| words[span.clone()].concat()).max_by_key(merit) else {
        return Vec::new();
    };
    let found: Vec<_> = GAZETTEER.cities(&best).collect();
    let hinted: Vec<_> = found.iter().copied().filter(|found| runs().any(|run| in_region(found, &run))).collect();
    if hinted.is_empty() { found } else { hinted }
}

fn common_words(plan: &Plan) -> BTreeSet<String> {
    let mut counts: HashMap<String, usize> = HashMap::new();
    for word in plan.sites.values().flat_map(|site| BTreeSet::from_iter(words(&site.name))) {
        *counts.entry(word).or_default() += 1;
    }
    let is_common = |count: usize| count > 4 && 4 * count > 3 * plan.sites.len();
    counts.into_iter().filter(|(_, count)| is_common(*count)).map(|(word, _)| word).collect()
}

/// In powers of ten: ten times the size makes up for ten times the distance, or for being called so only abroad.
fn merit((city, naming): &(City, Naming), neighbours: &[Position]) -> f64 {
    let distances = neighbours.iter().filter_map(|at| Surface::Geographic.distance(city.position, *at));
    let nearest = distances.map(|distance| distance.0).reduce(f64::min).unwrap_or(NEAR).max(NEAR);
    let doubt = if *naming == Naming::OtherName { 1.0 } else { 0.0 };
    city.thousands.max(1.0).log10() - nearest.log10() - doubt
}

/// In the order of the plan's sites. Those whose names say nothing are left out.
pub(crate) fn locate(plan: &Plan) -> Vec<Located> {
    let common = common_words(plan);
    let mut groups: Vec<(Candidates, Vec<SiteId>)> = Vec::new();
    let mut group_of: HashMap<SiteId, usize> = HashMap::new();
    for (id, site) in plan.sites.iter().filter(|(_, site)| !site.is_shared_lan) {
        let names = [Some(&site.name), site.place.as_ref()].into_iter().flatten();
        let Some(found) = names.map(|name| candidates(name, &common)).find(|found| !found.is_empty()) else { continue };
        let group = groups.iter().position(|(known, _)| *known == found).unwrap_or(groups.len());
        if group == groups.len() {
            groups.push((found, Vec::new()));
        }
        groups[group].1.push(*id);
        group_of.insert(*id, group);
    }
    let ranked = |found: &[(City, Naming)], neighbours: &[Position]| {
        let mut found = found.to_vec();
        found.sort_by(|a, b| merit(b, neighbours).total_cmp(&merit(a, neighbours)));
        let mut cities: Vec<City> = found.into_iter().map(|(city, _)| city).collect();
        cities.dedup();
        cities.truncate(MOST_CHOICES);
        cities
    };
    let first_guesses: Vec<Position> = groups.iter().map(|(found, _)| ranked(found, &[])[0].position).collect();
    let mut neighbours = vec![Vec::new(); groups.len()];
    for link in plan.links.values() {
        if let [Some(&a), Some(&b)] = link.ends.map(|end| group_of.get(&end))
            && a != b
        {
            neighbours[a].push(first_guesses[b]);
            neighbours[b].push(first_guesses[a]);
        }
    }
    let located = |((found, sites), neighbours): ((Vec<_>, _), Vec<_>)| Located {
        sites,
        cities: ranked(&found, &neighbours),
        chosen: Some(0),
    };
    groups.into_iter().zip(neighbours).map(located).collect()
}

/// The names of the routers that are given no city.
pub(crate) fn not_located<'a>(plan: &'a Plan, located: &[Located]) -> Vec<&'a str> {
    let placed: BTreeSet<&SiteId> =
        located.iter().filter(|each| each.chosen.is_some()).flat_map(|each| &each.sites).collect();
    let others = plan.sites.iter().filter(|(id, site)| !placed.contains(id) && !site.is_shared_lan);
    others.map(|(_, site)| site.name.as_str()).collect()
}

/// Moves the sites to their cities. In a plan that was no map, the others go among their neighbours. With `groups`, the
/// sites of one city that are in no place yet become one.
pub(crate) fn put_on_map(plan: &Plan, located: &[Located], groups: bool) -> Result<Edit, EditError> {
    let chosen = located.iter().filter_map(|each| Some((each.cities.get(each.chosen?)?, &each.sites)));
    let mut cities: BTreeMap<String, (&City, Vec<SiteId>)> = BTreeMap::new();
    for (city, sites) in chosen {
        cities.entry(city.full_name()).or_insert((city, Vec::new())).1.extend(sites);
    }
    let mut moves: BTreeMap<SiteId, Position> =
        cities.values().flat_map(|(city, sites)| sites.iter().map(|site| (*site, city.position))).collect();
    // A LAN lies amid its routers, with no nudge that would give a length to a link within a building.
    for (lan, routers) in plan.routers_on_lans() {
        let known: Vec<Position> = routers.iter().filter_map(|router| moves.get(router).copied()).collect();
        let Some(first) = known.first() else { continue };
        let mean = |axis: fn(&Position) -> f64| {
            axis(first) + known.iter().map(|at| axis(at) - axis(first)).sum::<f64>() / known.len() as f64
        };
        moves.insert(lan, Position { x: mean(|at| at.x), y: mean(|at| at.y) });
    }
    let was_map = plan.surface == Surface::Geographic;
    let others: BTreeSet<SiteId> =
        plan.sites.keys().copied().filter(|id| !moves.contains_key(id) && !was_map).collect();
    let parked = others.iter().map(|id| (*id, Position::default()));
    let mut edits = vec![
        Edit::MoveSites(moves.iter().map(|(id, at)| (*id, *at)).chain(parked).collect()),
        Edit::SetSurface(Surface::Geographic),
    ];
    let moved = plan.edited(Edit::Together(edits.clone()))?;
    edits.push(Edit::MoveSites(layout::among_neighbours(&moved, &others)));

    if groups {
        edits.push(plan.grouping(cities.iter().flat_map(|(full_name, (city, sites))| {
            let is_shared_name = cities.values().filter(|(other, _)| other.name == city.name).count() > 1;
            newly_grouped(plan, sites, if is_shared_name { full_name } else { city.name })
        })));
    }
    Ok(Edit::Together(edits))
}

/// Those of a city's sites that are in no place yet, each with the place that the others have, or else with `name`.
fn newly_grouped(plan: &Plan, sites: &[SiteId], name: &str) -> Vec<(SiteId, String)> {
    let place_of = |id: &SiteId| plan.sites.get(id)?.place.as_deref();
    let name = sites.iter().find_map(place_of).unwrap_or(name);
    sites.iter().filter(|id| sites.len() > 1 && place_of(id).is_none()).map(|id| (*id, name.to_owned())).collect()
}
