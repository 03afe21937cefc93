//! Databases that real routers printed, against the next hops that they chose.

use crate::public_data::data;
use crate::{Folder, analyze, answer, assert_close};
use serde_json::{Value, json};
use std::collections::BTreeMap;

fn text(path: &str) -> String {
    std::fs::read_to_string(path).unwrap()
}

fn rows(path: &str) -> Vec<Vec<String>> {
    text(path).lines().skip(1).map(|row| row.split(',').map(str::to_owned).collect()).collect()
}

/// The share of each next hop, for each pair. A shared LAN is no hop.
fn next_hops(answer: &Value) -> BTreeMap<[String; 2], BTreeMap<String, f64>> {
    let name = |value: &Value| value.as_str().unwrap().to_owned();
    let mut all = BTreeMap::new();
    for route in answer["routes"].as_array().unwrap() {
        let mut shares = BTreeMap::new();
        for path in route["paths"].as_array().unwrap() {
            let channels = path["channels"].as_array().unwrap().iter();
            let mut sites = channels.map(|channel| name(&answer["channels"][channel.as_u64().unwrap() as usize]["to"]));
            *shares.entry(sites.find(|site| !site.starts_with("LAN ")).unwrap()).or_default() +=
                path["share"].as_f64().unwrap();
        }
        all.insert([name(&route["from"]), name(&route["to"])], shares);
    }
    all
}

fn assert_routes_as_the_lab(database: &str, lab: &str) {
    let folder = Folder::new();
    let routes = rows(&format!("{lab}/routes.csv"));
    let demands: String = routes.iter().map(|row| format!("{},{},1\n", row[0], row[1])).collect();
    let traffic = folder.file("traffic.csv", &format!("from,to,rate_mbps\n{demands}"));
    let found = next_hops(&analyze(database, &["--routes", "--traffic", &traffic]));
    for row in routes {
        let chosen: Vec<&str> = row[2].split_whitespace().collect();
        let shares = found.get(&[row[0].clone(), row[1].clone()]).cloned().unwrap_or_default();
        assert!(chosen.iter().all(|hop| shares.contains_key(*hop)), "{lab}: {row:?} against {shares:?}");
        for (hop, share) in &shares {
            let expected = chosen.iter().filter(|each| *each == hop).count() as f64 / chosen.len() as f64;
            assert!((share - expected).abs() < 1e-9, "{lab}: {row:?} against {shares:?}");
        }
    }
}

#[test]
fn traffic_splits_over_the_next_hops_that_the_routers_chose() {
    let labs =
        std::fs::read_dir("tests/fixtures/routers").unwrap().map(|lab| lab.unwrap().path()).filter(|lab| lab.is_dir());
    let labs: Vec<String> = labs.map(|lab| lab.display().to_string()).collect();
    assert!(labs.len() >= 4);
    for lab in labs {
        assert_routes_as_the_lab(&format!("{lab}/database.txt"), &lab);
    }
}

#[test]
fn the_links_are_the_labs_wiring() {
    for lab in ["frr-isis", "frr-ospf"].map(|lab| format!("tests/fixtures/routers/{lab}")) {
        let found = analyze(&format!("{lab}/database.txt"), &[]);
        let line = |ends: [&str; 2], capacity: f64| format!("{} {} {capacity}", ends[0], ends[1]);
        let channels = found["channels"].as_array().unwrap().iter();
        let channels = channels.map(|channel| {
            line(["from", "to"].map(|end| channel[end].as_str().unwrap()), channel["capacity_bps"].as_f64().unwrap())
        });
        let mut found: Vec<String> = channels.filter(|channel| !channel.contains("LAN")).collect();
        let both_ways = |row: Vec<String>| {
            [[0, 1], [1, 0]].map(|ends| line(ends.map(|end| row[end].as_str()), row[2].parse().unwrap()))
        };
        let mut expected: Vec<String> = rows(&format!("{lab}/links.csv")).into_iter().flat_map(both_ways).collect();
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
    }
}

#[test]
fn commands_may_be_left_out_or_in_several_files() {
    let folder = Folder::new();
    let isis = text("tests/fixtures/routers/frr-isis/database.txt");
    let without_hostnames = folder.file("isis.txt", &isis[isis.find("Area 1:").unwrap()..]);
    assert_routes_as_the_lab(&without_hostnames, "tests/fixtures/routers/frr-isis");

    let whole = "tests/fixtures/routers/frr-ospf/database.txt";
    let ospf = text(whole);
    let parts: Vec<String> = (0..)
        .zip(ospf.split("alder-cr1#").skip(1))
        .map(|(index, part)| folder.file(&format!("{index}.txt"), part))
        .collect();
    assert_eq!(
        analyze(&parts[0], &["--also", &parts[1], "--also", &parts[2]])["channels"],
        analyze(whole, &[])["channels"]
    );
}

#[test]
fn convert_refreshes_a_plan_in_place() {
    let folder = Folder::new();
    let (database, plan) = ("tests/fixtures/routers/frr-isis/database.txt", folder.path("plan.ron"));
    answer("convert", database, &[&plan]);
    // Renamed in a text editor, so that only its router id tells which it is.
    std::fs::write(&plan, text(&plan).replace("oak-cr2", "Oakham")).unwrap();
    let newer = folder.file("newer.txt", &text(database).replacen("0002.00 (Metric: 30)", "0002.00 (Metric: 35)", 1));
    let found = answer("convert", &newer, &[&plan, "--into", &plan]);
    let changed = json!({"change": "changed", "of": "link", "name": "cedar-cr1 – cedar-cr2", "detail": "weight 30 → 35 and 30 back"});
    assert_eq!((&found["changes"][1], found["changes"].as_array().unwrap().len()), (&changed, 2));
    assert!(text(&plan).contains("(name: \"Oakham\"") && text(&plan).contains("weight: 35.0"));
}

#[test]
#[ignore = "needs the public networks"]
fn every_vendors_real_output_opens() {
    // Counted in the files: the routers, and the links that both ends list. A LAN of three is a site and three links.
    for (name, sites, links) in [
        ("arista-isis-a", 14, 19),
        ("arista-isis-a-te", 14, 19),
        ("ios-ospf-terminal-log", 14, 24),
        ("iosxe-isis-a", 3, 3),
        ("iosxe-isis-b", 5, 11),
        ("iosxr-isis-a", 8, 7),
        ("iosxr-isis-b", 8, 10),
        ("iosxr-ospf-router", 4, 5),
        ("junos-isis", 4, 3),
        ("junos-ospf", 5, 2),
        ("nokia-isis", 3, 3),
        ("nxos-isis", 3, 3),
    ] {
        let found = analyze(&data(&format!("routers/{name}.txt")), &[]);
        assert_eq!((&found["sites"], &found["links"]), (&json!(sites), &json!(links)), "{name}");
        assert_eq!(found["warnings"].to_string().contains("excerpt"), name == "junos-ospf", "{name}");
    }
    let [router, network, opaque] =
        ["router", "network", "opaque"].map(|part| data(&format!("routers/iosxr-ospf-{part}.txt")));
    let joined = analyze(&router, &["--also", &network, "--also", &opaque]);
    assert!(joined["links"] == 5 && !joined["warnings"].to_string().contains("no network LSAs"));
    assert_close(&joined["channels"][0]["capacity_bps"], 1e9, 1e-12);
}

#[test]
#[ignore = "needs the public networks"]
fn the_eantc_router_has_its_own_next_hops() {
    let folder = Folder::new();
    let database = data("routers/arista-isis-a-te.txt");
    answer("convert", &database, &[&folder.path("plan.ron")]);
    let plan = text(&folder.path("plan.ron"));
    // The first quoted word of the plan's line that has `field`, or with `after` the one after that.
    let name_where = |field: String, after: usize| {
        Some(plan.lines().find(|line| line.contains(&field))?.split('"').nth(1 + 2 * after)?.to_owned())
    };
    let owner = |address: &str| {
        name_where(format!("address: \"{address}\""), 0)
            .or_else(|| name_where(format!("address_back: \"{address}\""), 1))
    };
    let found = next_hops(&analyze(&database, &["--routes"]));
    let mut compared = 0;
    for route in text(&data("routers/arista-isis-a-routes.txt")).split(" I L2 ").skip(1) {
        let Some(to) = route.trim().split_once("/32").and_then(|(id, _)| name_where(format!("router_id: \"{id}\""), 0))
        else {
            continue;
        };
        // This router lists no way back in the database, so only the neighbours themselves send on those links.
        if to != "juniper_379_MX304" {
            let mut chosen: Vec<String> =
                route.split("via ").skip(1).map(|via| owner(via.split(',').next().unwrap()).unwrap()).collect();
            chosen.sort();
            assert_eq!(
                found[&["Spine3-J-170".to_owned(), to.clone()]].keys().cloned().collect::<Vec<_>>(),
                chosen,
                "{to}"
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 11);
}

#[test]
#[ignore = "needs the public networks"]
fn rocketfuels_names_land_on_the_map() {
    let folder = Folder::new();
    let found = answer("convert", &data("repetita/rf1755_real_hard.graph"), &[&folder.path("plan.ron"), "--locate"]);
    assert!(!found["warnings"].to_string().contains("Found no city"), "{found}");
    let plan = text(&folder.path("plan.ron"));
    let milan = plan.lines().find(|line| line.contains("(name: \"Milan,+Italy")).unwrap();
    assert!(milan.contains("lat: 45.46, lon: 9.19"), "{milan}");
}
