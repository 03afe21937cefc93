//! Cities from the names of sites.

use super::{open, site};
use crate::formats::graphml;
use crate::formats::tables::{self, TableKind};
use crate::import::{locate, put_on_map};
use crate::plan::{Plan, Site, Surface};
use crate::testing::{assert_close, random_plan, with_routers};

/// Sites of these names in a row.
fn row_of(names: &[&str]) -> Plan {
    let rows: String = names.windows(2).map(|two| format!("{}\t{}\n", two[0], two[1])).collect();
    open(&[&format!("from\tto\n{rows}")]).plan
}

fn cities(names: &[&str]) -> Vec<String> {
    let plan = row_of(names);
    let located = locate(&plan);
    let city =
        |id| located.iter().find(|each| each.sites.contains(id)).map_or("-".into(), |each| each.cities[0].full_name());
    plan.sites.keys().map(city).collect()
}

#[test]
fn names_give_their_cities() {
    for (name, expected) in [
        ("Milan,+Italy230", "Milan, Italy"),
        ("London,+UnitedKingdom207", "London, United Kingdom"),
        ("Dusseldorf,+Germany5", "Düsseldorf, Germany"),
        ("San+Jose,+CA4062", "San Jose, California"),
        ("Springfield,+MA1", "Springfield, Massachusetts"),
        ("cr1.fra2.example.net", "Frankfurt am Main, Germany"),
        ("IAD-core-01", "Washington, District of Columbia"),
        ("Hong+Kong4042", "Hong Kong, Hong Kong"),
        ("NewYork-PE", "New York City, New York"),
        ("edge2.muenchen", "Munich, Germany"),
        ("Wellington,+Australia9", "-"),
        ("core-rtr-7", "-"),
    ] {
        assert_eq!(cities(&[name, "10.0.0.1"]), [expected, "-"], "{name}");
    }
}

#[test]
fn of_namesakes_the_one_near_its_neighbours_wins() {
    assert_eq!(cities(&["Toronto", "London", "Detroit"])[1], "London, Canada");
    assert_eq!(cities(&["Boston", "London", "Paris"])[1], "London, United Kingdom");
}

#[test]
fn a_diagram_becomes_a_map_with_places_and_lengths() {
    let plan = row_of(&["ams-cr1", "ams-cr2", "nowhere-1", "par-cr1", "lon-cr1"]);
    let mut located = locate(&plan);
    located[2].chosen = None;
    let plan = plan.edited(put_on_map(&plan, &located, true).unwrap()).unwrap();
    assert_eq!(plan.surface, Surface::Geographic);
    assert_eq!(["ams-cr2", "par-cr1"].map(|name| site(&plan, name).place.as_deref()), [Some("Amsterdam"), None]);
    let km = |a, b| plan.surface.distance(site(&plan, a).position, site(&plan, b).position).unwrap().0;
    assert_close(km("ams-cr1", "par-cr1"), 430.0, 0.01);
    assert!(km("ams-cr1", "ams-cr2") == 0.0 && km("lon-cr1", "par-cr1") < 50.0 && km("nowhere-1", "par-cr1") < 300.0);
}

#[test]
fn a_lan_joins_a_place_only_if_all_its_routers_are_there() {
    for (third, place) in [("ams-r3", Some("Amsterdam")), ("par-r3", None)] {
        let plan =
            open(&[&super::routers::CISCO_ISIS.replace("r3", third).replace("r1", "ams-r1").replace("r2", "ams-r2")])
                .plan;
        let plan = plan.edited(put_on_map(&plan, &locate(&plan), true).unwrap()).unwrap();
        let lan = site(&plan, "LAN ams-r1.02");
        assert_eq!((lan.place.as_deref(), lan.position == site(&plan, "ams-r1").position), (place, place.is_some()));
    }
}

#[test]
fn places_drains_and_lans_survive_every_export() {
    let facts = |plan: &Plan| {
        let each = |site: &Site| (site.name.clone(), site.place.clone(), site.drain, site.is_shared_lan);
        let mut all: Vec<_> = plan.sites.values().map(each).collect();
        all.sort_by(|a, b| a.0.cmp(&b.0));
        all
    };
    for seed in 0..20 {
        let plan = with_routers(random_plan(seed), seed);
        let [links, sites] = [TableKind::Links, TableKind::Sites].map(|kind| tables::write(&plan, kind, ',').unwrap());
        assert_eq!(facts(&open(&[&links, &sites]).plan), facts(&plan));
        assert_eq!(facts(&open(&[&graphml::write(&plan, &mut Vec::new()).unwrap()]).plan), facts(&plan));
    }
}
