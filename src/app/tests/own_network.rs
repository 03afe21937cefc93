//! Bringing in one's own network: columns, routers' databases, places and refreshes.

use super::Window;
use super::workspaces::Stored;
use crate::app::state::{Action, Selection, Workspace};
use crate::plan::{Drain, Site, Surface};
use egui::{Event, Key, Modifiers, vec2};

const DATABASE: &str = include_str!("../../../tests/fixtures/routers/frr-isis/database.txt");

impl Window {
    pub(super) fn paste_database(&mut self, text: &str, buttons: &[&str]) {
        self.menu(&["File", "Paste a router's database…"]);
        self.send(Event::Paste(text.into()));
        self.menu(buttons);
    }

    pub(super) fn site_named(&self, name: &str) -> &Site {
        self.plan().sites.values().find(|site| site.name == name).unwrap()
    }
}

#[test]
fn a_database_is_pasted_grouped_given_traffic_and_refreshed() {
    let mut window = Window::small();
    window.menu(&["File", "Paste a router's database…", "The router's system", "FRR"]);
    assert!(window.shows("show isis hostname"));
    window.click("Cancel");
    window.paste_database(DATABASE, &["Continue", "Import"]);
    assert_eq!((window.plan().sites.len(), window.site_named("birch-cr1").drain), (11, Some(Drain::Overload)));

    window.menu(&["Edit", "Group sites into places…", "Group"]);
    assert_eq!(window.plan().places().into_keys().collect::<Vec<_>>(), ["birch", "cedar", "fir", "maple", "oak"]);
    // The traffic matrix would name every router.
    window.menu(&["Tariff", "View", "Collapse all places"]);
    assert_eq!((window.times_painted("fir (2)"), window.times_painted("fir-cr2")), (1, 0));

    let folder = tempfile::tempdir().unwrap();
    let traffic = folder.path().join("traffic.csv");
    std::fs::write(&traffic, "from,to,rate_gbps\ncedar-cr1,maple-cr1,4\n").unwrap();
    window.drop_files(&[traffic.to_str().unwrap()]);
    window.click("Import");
    assert!(window.shows("Busiest link: 40 %"));

    let before = window.plan().clone();
    let newer = DATABASE.replacen("0003.00 (Metric: 10)", "0003.00 (Metric: 500)", 1);
    window.paste_database(&newer, &["Refresh the open plan from it", "Continue"]);
    assert!(window.shows("link cedar-cr1 – maple-cr1: weight 10 → 500 and 10 back") && *window.plan() == before);
    window.click("Refresh");
    let plan = window.plan();
    assert_eq!((&plan.sites, &plan.traffic, &plan.collapsed), (&before.sites, &before.traffic, &before.collapsed));
    assert_ne!(plan.links, before.links);
    window.undo();
    assert_eq!(*window.plan(), before);

    // Pasted on the map, the same network is taken as a refresh without being told.
    window.send(Event::Paste(newer));
    window.click("Refresh");
    assert!(window.plan().traffic == before.traffic && window.plan().links != before.links);
}

#[test]
fn a_place_is_made_by_hand_and_moves_fails_and_opens_as_one() {
    let mut window = Window::small();
    window.send(Event::Paste(DATABASE.into()));
    window.click("Import");
    let oaks = window.pair("oak-cr1", "oak-cr2");
    window.perform(Action::Select(Selection { sites: [oaks.from, oaks.to].into(), ..Selection::default() }));
    window.settle();
    window.fill("Place", "Oakham");
    window.click("Draw the place as one site");
    window.press(Key::Escape);

    let positions = |window: &Window| ["oak-cr1", "oak-cr2"].map(|name| window.site(name));
    let [one, other] = positions(&window);
    let dot = one.lerp(other, 0.5);
    window.drag(dot, dot + vec2(30.0, 0.0), Modifiers::NONE);
    let [moved_one, moved_other] = positions(&window);
    assert!(moved_one.x > one.x + 20.0 && ((moved_other - moved_one) - (other - one)).length() < 1.0);
    assert!(window.shows("Oakham: 2 sites"));
    window.menu(&["Drained", "Max-metric", "Sites in service"]);
    assert!(
        ["oak-cr1", "oak-cr2"]
            .map(|name| window.site_named(name))
            .iter()
            .all(|site| !site.up && site.drain == Some(Drain::MaxMetric))
    );
    window.undo();

    window.go_to(Workspace::Failures);
    window.menu(&["What fails", "Each place fails"]);
    let cases =
        window.with_scene(|scene| scene.document.studies.resilience(scene.plan).found.unwrap().sweep.cases.len());
    assert_eq!(cases, 10);
    window.menu(&["View", "Expand all places"]);
    assert!(window.plan().collapsed.is_empty());
}

#[test]
fn sites_go_on_the_map_only_as_the_user_confirms() {
    let mut window = Window::small();
    window.paste_database("from,to\nams-cr1,ams-cr2\nams-cr2,par-cr1\npar-cr1,oak-pe1", &["Continue", "Import"]);
    let before = window.plan().clone();
    window.menu(&["Edit", "Put sites on the map…", "City of oak-pe1", "None of these"]);
    assert!(window.shows("go among their neighbours") && *window.plan() == before);
    window.click("Put them on the map");
    assert_eq!(
        (window.plan().surface, window.site_named("ams-cr2").place.as_deref()),
        (Surface::Geographic, Some("Amsterdam"))
    );
    assert!(window.site_named("oak-pe1").position.x > 0.0 && window.delay() > 1e-3);
    window.undo();
    assert_eq!(*window.plan(), before);
}

#[test]
fn columns_get_their_roles_in_the_preview_and_keep_them_for_the_next_import() {
    let folder = tempfile::tempdir().unwrap();
    let [first, next] =
        [("week-1.csv", "7,A,B,10M\n8,B,C,40M\n"), ("week-2.csv", "7,A,B,20M\n")].map(|(name, text)| {
            std::fs::write(folder.path().join(name), text).unwrap();
            folder.path().join(name)
        });
    let mut window = Window::with(vec![first], None);
    assert!(window.shows("there is no header over"));
    window.menu(&["Role of column 2", "From", "Role of column 3", "To", "Role of column 4", "Capacity", "Import"]);
    assert_eq!((window.plan().sites.len(), window.plan().usual_capacity().unwrap().0), (3, 40e6));

    let mut storage = Stored::default();
    eframe::App::save(window.0.state_mut(), &mut storage);
    let later = Window::start(vec![next], None, Some(&storage));
    assert_eq!(later.plan().usual_capacity().unwrap().0, 20e6);
    assert!(later.shows("roles that you gave them in an earlier import"));
}

#[test]
fn the_preview_overrules_what_a_row_is() {
    let mut window = Window::small();
    window.drop_files(&["tests/fixtures/files/both-directions/a.csv"]);
    assert!(window.shows("4 sites · 4 links"));
    window.menu(&["A row is", "A whole link", "Import"]);
    assert_eq!(window.plan().links.len(), 8);
}

#[test]
fn what_was_assumed_of_a_pasted_network_is_said_for_as_long_as_it_holds() {
    let mut window = Window::small();
    window.paste_database("from,to\nA,B\nB,C", &["Continue", "Import"]);
    window.menu(&["File", "New on a map"]);
    window.click("Cancel");

    let folder = tempfile::tempdir().unwrap();
    let counters = folder.path().join("counters.csv");
    std::fs::write(&counters, "device,neighbor,in_mbps,out_mbps\nA,B,1,2\nB,C,3,4\n").unwrap();
    window.click("Import traffic or counters…");
    window.give_path(&counters);
    window.click("Import");
    window.panel("Inspector");
    assert!(window.shows("1 Gb/s was assumed") && window.shows("Traffic: assumed demands"));
    let saved = crate::testing::plan(&window.plan().to_ron().unwrap());
    assert_eq!(saved.traffic_label().unwrap(), "assumed demands");

    window.menu(&["Estimate it from the counters", "Use the estimate"]);
    window.panel("Inspector");
    assert!(window.shows("1 Gb/s was assumed") && !window.shows("traffic is assumed"));
    window.undo();
    assert!(window.shows("traffic is assumed"));

    // With a link from A to C, the same counters would tell of other traffic.
    window.menu(&["Counters", "Use the estimate"]);
    assert!(!window.shows("The plan has an earlier estimate"));
    window.paste_database("from,to\nA,B\nB,C\nA,C", &["Refresh the open plan from it", "Continue", "Refresh"]);
    window.panel("Counters");
    assert!(window.shows("The plan has an earlier estimate"));
}
