//! Editable tables: their rows stay put, and they take a paste.

use super::Window;
use crate::app::state::{Action, Selection};
use crate::plan::{LinkId, Pricing};
use crate::units::{Km, Seconds};
use egui::{Event, Key};

impl Window {
    fn type_and_tab(&mut self, texts: &[&str]) {
        for text in texts {
            self.send(Event::Text((*text).into()));
            self.press(Key::Tab);
        }
    }

    fn paste(&mut self, cell: &str, text: &str) {
        self.click(cell);
        self.send(Event::Paste(text.into()));
    }

    fn value(&self, name: &str) -> String {
        self.control(name).value().unwrap()
    }

    /// Capacity, fixed price and price by distance.
    fn steps(&self) -> Vec<[f64; 3]> {
        let Pricing::Steps { steps, .. } = &self.plan().tariffs[&self.plan().tariff.unwrap()].pricing else {
            panic!("no steps")
        };
        steps.iter().map(|step| [step.capacity.0, step.price.fixed.0, step.price.per_distance.0]).collect()
    }

    fn capacities(&self) -> Vec<[f64; 2]> {
        self.plan().links.values().map(|link| link.directions.map(|direction| direction.capacity.0)).collect()
    }
}

fn modern_tariff() -> Window {
    let mut window = Window::new();
    window.menu(&["File", "New on a blank sheet", "Tariff", "Maximize Tariff"]);
    window
}

#[test]
fn a_new_step_is_typed_across_without_touching_another() {
    let mut window = modern_tariff();
    let before = window.steps();
    window.click("Add a step");
    window.look_away();
    window.type_and_tab(&["50M", "35", "0.04"]);
    assert_eq!(window.steps(), [&[[50e6, 35.0, 0.04]], &before[..]].concat());

    window.press(Key::Escape);
    assert_eq!(window.value("Capacity of step 1"), "50 Mb/s", "the rows are in order once the user has left them");
}

#[test]
fn a_step_stays_under_the_pointer_when_its_capacity_changes() {
    let mut window = modern_tariff();
    let before = window.steps();
    window.fill("Capacity of step 1", "900G");
    window.fill("Fixed price of step 1", "77");
    assert_eq!(window.steps(), [&before[1..], &[[900e9, 77.0, before[0][2]]]].concat());
    window.click("Remove step 1");
    assert_eq!(window.steps(), before[1..]);
}

#[test]
fn a_sorted_links_table_holds_its_rows_while_it_is_typed_in() {
    let mut window = Window::small();
    window.panel("Links");
    for column in ["Capacity", "Utilization out"] {
        window.click(&format!("Sort by {column}"));
        let place = window.control("Capacity of West – East").rect();
        window.click("Capacity of West – East");
        window.look_away();
        window.type_and_tab(&["100M", "777"]);
        assert_eq!(window.control("Capacity of West – East").rect().top(), place.top());
        assert_eq!(window.plan().links.values().filter(|link| link.length == Some(Km(777.0))).count(), 1);
        assert_eq!(window.plan().links[&LinkId(0)].length, Some(Km(777.0)));
        window.press(Key::Escape);
        assert_ne!(window.control("Capacity of West – East").rect().top(), place.top());
        window.undo();
        window.undo();
    }
}

#[test]
fn a_tariff_takes_rows_and_grows_by_them_in_one_undo_step() {
    let mut window = modern_tariff();
    let before = window.steps();
    let last = format!("Capacity of step {}", before.len());
    window.paste(&last, "400G\t5000\t2\r\n2 Mb/s\t$10\t0.01\r\n");
    assert_eq!(window.steps(), [&[[2e6, 10.0, 0.01]], &before[..before.len() - 1], &[[400e9, 5000.0, 2.0]]].concat());
    window.undo();
    assert_eq!(window.steps(), before);

    window.look_away();
    window.paste("Capacity of step 1", "Fixed, a month\tLine (Mb/s)\n11\t10\n");
    assert_eq!(window.steps()[0], [10e6, 11.0, before[0][2]]);
}

#[test]
fn a_bad_paste_names_its_place_and_changes_nothing() {
    let mut window = modern_tariff();
    let before = window.plan().clone();
    let last = format!("Capacity of step {}", window.steps().len());
    for (text, refusal) in [
        ("1G\t5\t1\n2G\tfive\t1", "in pasted row 2, column 2, \"five\" is not"),
        ("1G\t5\t1\n0\t5\t1", "in pasted row 2, a step's capacity must be above zero"),
        ("1G\t5\t1\t9", "does not fit"),
        ("1G\n2G", "a new row needs its price"),
        ("Line\tColour\n1G\tred", "the pasted column \"Colour\" is none of this table's"),
    ] {
        window.paste(&last, text);
        assert!(window.shows(refusal) && *window.plan() == before, "{text}");
    }
}

#[test]
fn a_table_as_it_is_exported_is_pasted_like_its_file() {
    let mut window = modern_tariff();
    window.paste("Capacity of step 1", "capacity_bps\tfixed_cost\tcost_per_km\n1000000\t5\t0.5\n");
    window.click("Import");
    assert_eq!(window.steps(), [[1e6, 5.0, 0.5]]);
}

#[test]
fn links_take_a_block_in_one_unit_and_say_which() {
    let mut window = Window::small();
    window.panel("Links");
    window.fill("Capacity of West – North", "3G");
    window.paste("Capacity of West – East", "5\t100\n6\t200\n");
    assert_eq!(window.capacities()[..2], [[5e6; 2], [6e6; 2]]);
    assert_eq!(window.plan().links[&LinkId(1)].length, Some(Km(200.0)));
    assert!(window.shows("Bare numbers under \"Capacity\" were read as Mb/s"));
}

#[test]
fn rows_with_names_find_their_links_or_add_them() {
    let mut window = Window::small();
    window.panel("Links");
    let before = window.plan().clone();
    for (text, refusal) in [
        ("West\tNoth\t5M", "there is no site \"Noth\""),
        ("West\tEast\t5M\nEast\tWest\t6M", "in pasted row 2, East – West has been given already"),
    ] {
        window.paste("Weight of North – East", text);
        assert!(window.shows(refusal) && *window.plan() == before, "{text}");
    }
    window.paste("Weight of North – East", "harbour\tEast\t9M | 8M\nWest\tHarbour\t7M\n");
    assert_eq!(window.capacities()[3..], [[8e6, 9e6], [7e6; 2]]);
    window.undo();
    assert_eq!(*window.plan(), before);
}

#[test]
fn a_number_that_is_also_a_sites_name_is_not_guessed_at() {
    let mut window = Window::small();
    for (site, name) in [("West", "1"), ("East", "2")] {
        window.click_site(site);
        window.fill("Name", name);
    }
    window.panel("Links");
    window.paste("Capacity of 1 – 2", "1\t2\t5");
    assert!(window.shows("could be a name or a value"));
    window.paste("Capacity of 1 – 2", "From\tTo\tWeight\n1\t2\t5");
    assert_eq!(window.plan().links[&LinkId(0)].directions[0].weight, 5.0);
}

#[test]
fn the_lan_tables_take_rows() {
    let mut window = Window::small();
    window.panel("Gateways");
    window.fill("Packets in circulation", "2");
    window.paste("Hosts at West", "7\t10 %\n8\t20 %");
    window.paste("Hosts at West", "North\t9\t30\t2 ms");
    let lans = |window: &Window| window.plan().lans.values().cloned().collect::<Vec<_>>();
    assert_eq!(
        lans(&window).iter().map(|lan| (lan.hosts, lan.remote_share)).collect::<Vec<_>>(),
        [(7, 0.1), (9, 0.3), (8, 0.2)]
    );
    assert!(window.shows("Bare numbers under \"Remote share\" were read as %"));
    window.click("Buffers");
    window.paste("Channel buffer at North", "4\t5\n\t6");
    let buffers: Vec<_> = lans(&window).iter().map(|lan| [lan.buffers.channel, lan.buffers.gateway_out]).collect();
    assert_eq!(buffers[1..], [[Some(4), Some(5)], [None, Some(6)]]);
    window.menu(&["Split", "Split at West", "By weights"]);
    window.paste("Weight of North at West", "West\t\t3\t1\nNorth\t1\t\t4");
    assert_eq!(window.results().gateway.get().unwrap().network().lans[1].split, [0.2, 0.0, 0.8]);
}

#[test]
fn shares_of_classes_and_of_paths_are_pasted_as_they_stand() {
    let mut window = Window::new();
    window.menu(&["Examples", "Frame relay, mixed traffic"]);
    window.panel("Bursts");
    let classes = window.plan().classes.list.clone();
    let first = format!("Usual share of {}", classes.values().next().unwrap().name);
    window.paste(&first, "70\n40");
    assert!(window.shows("come to 110 %"));
    window.paste(&first, "60\n30");
    for (class, share) in classes.keys().zip([0.6, 0.3]) {
        crate::testing::assert_close(window.plan().classes.usual.share(Some(*class)), share, 1e-12);
    }

    let mut window = Window::small();
    window.go_to_cell("West", "East");
    window.click("Add a path");
    window.click_site("North");
    window.click_site("East");
    window.paste("Share of path 1", "20\n80");
    let paths = &window.plan().routes[&window.pair("West", "East")].paths;
    assert_eq!(paths.iter().map(|path| path.share).collect::<Vec<_>>(), [0.2, 0.8]);
}

#[test]
fn tab_walks_down_a_long_table_and_keeps_the_cell_in_sight() {
    let mut window = Window::new();
    window.resize(1280.0, 720.0);
    window.panel("Links");
    let names: Vec<String> = window.plan().links.values().map(|link| window.plan().link_name(link)).collect();
    window.click(&format!("Capacity of {}", names[0]));
    for name in &names[1..16] {
        // Past four fields and the tick.
        for _ in 0..5 {
            window.press(Key::Tab);
        }
        let label = format!("Capacity of {name}");
        let cell = window.control(&label);
        assert!(cell.is_focused() && cell.rect().bottom() < 695.0, "{name}");
    }
}

#[test]
fn a_bare_number_has_the_unit_on_show_also_where_that_is_derived() {
    let mut window = Window::new();
    window.panel("Links");
    let plan = window.plan().clone();
    let (id, link) = plan.links.iter().find(|(_, link)| (1e-4..1e-3).contains(&plan.propagation(link)[0].0)).unwrap();
    window.perform(Action::Select(Selection::link(*id)));
    window.settle();
    window.fill(&format!("Propagation of {}", plan.link_name(link)), "900");
    assert_eq!(window.plan().links[id].directions[0].delay, Some(Seconds(900e-6)));
}
