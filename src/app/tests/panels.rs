use super::Window;
use crate::app::panels;
use crate::plan::{Law, LinkId, Pricing};
use crate::testing::assert_close;
use crate::units::{BitRate, Money};
use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;

#[test]
fn the_first_screen_is_alive_and_every_control_has_a_name() {
    let mut window = Window::new();
    assert!(window.charts().iter().all(Option::is_some) && window.shows("Busiest link: 73.3 %"));
    window.click("Packets and processing");
    for panel in panels::ALL.iter().filter(|panel| !panel.homes.is_empty()) {
        window.panel(panel.title);
    }
    window.panel("Simulation");
    window.click("Maximize Simulation");
    assert!(!window.shows("Network canvas"));
    window.click("Restore Simulation");
    assert!(window.shows("Network canvas"));
}

#[test]
fn an_idle_window_asks_for_no_frames() {
    let mut window = Window::small();
    // The fine map arrives from a thread of its own, perhaps for another test's window.
    std::thread::sleep(std::time::Duration::from_millis(200));
    window.0.run();
    window.0.step();
    assert!(
        window.0.output().viewport_output.values().all(|viewport| viewport.repaint_delay == std::time::Duration::MAX)
    );
}

#[test]
fn dragging_the_load_is_one_step_and_can_reach_overload() {
    let mut window = Window::small();
    let plot = window.control("Delay and load plot").rect();
    window.drag(plot.center(), plot.center() + vec2(0.3 * plot.width(), 0.0), Modifiers::NONE);
    assert!(window.plan().load > 1.2 && window.shows("Mean delay: Unbounded") && window.shows("West → East"));
    window.undo();
    assert!(window.plan().load == 1.0 && !window.0.state().desk.document.has_unsaved_work());
    window.fill("Load", "50");
    assert!(window.shows("Busiest link: 42.5 %") && window.shows("+100 %"));
}

#[test]
fn a_wrong_entry_stays_in_its_field_with_the_reason() {
    let mut window = Window::small();
    window.click_link("West", "East");
    for (entry, reason) in [("fast", "is not a rate such as"), ("0", "The capacity must be above zero.")] {
        window.fill("Capacity", entry);
        assert!(window.shows(reason) && !window.0.state().desk.document.has_unsaved_work());
        assert_eq!(window.control("Capacity").value().as_deref(), Some(entry));
    }
    window.fill("Capacity", "2 | 500k");
    assert_eq!(window.plan().links[&LinkId(0)].directions.map(|it| it.capacity), [BitRate(2e6), BitRate(5e5)]);
}

#[test]
fn an_entry_counts_when_the_user_clicks_elsewhere() {
    let mut window = Window::small();
    window.click_link("West", "East");
    window.click("Capacity");
    window.send(egui::Event::Text("3".into()));
    window.click_link("West", "North");
    assert_eq!(window.plan().links.values().map(|link| link.capacity().0).collect::<Vec<_>>(), [3e6, 1e6, 1e6, 2e6]);
}

#[test]
fn the_links_table_sorts_and_edits() {
    let mut window = Window::small();
    window.panel("Links");
    let is_above = |window: &Window| {
        window.control("Up of East – Harbour").rect().top() < window.control("Up of West – East").rect().top()
    };
    assert!(!is_above(&window));
    window.click("Sort by Capacity");
    assert!(is_above(&window));
    window.fill("Capacity of West – East", "10");
    window.look_away();
    assert!(!is_above(&window));
    window.click("Up of East – Harbour");
    assert!(window.shows("No path carries 3 demands (450 kb/s)"));
}

#[test]
fn tariffs_are_added_fitted_edited_and_given_to_a_link() {
    let mut window = Window::small();
    let cost = |window: &mut Window| window.results().figures.get().unwrap().monthly_cost.unwrap();
    let before = cost(&mut window);
    window.panel("Tariff");
    window.fill("Fixed price of the base", "$150");
    assert_close(cost(&mut window).0, before.0 + 4.0 * 50.0, 1e-12);

    window.menu(&["Add a tariff", "Modern (illustrative)"]);
    window.fill("Fixed price of step 1", "1k");
    window.click_link("West", "East");
    window.menu(&["Tariff of the link", "Modern (illustrative)"]);
    assert_eq!(window.plan().monthly_cost(&window.plan().links[&LinkId(0)]), Some(Money(180.0 + 0.2 * 400.0)));
    window.menu(&["Shape", "Power law, fitted to the steps"]);
    assert!(
        matches!(window.plan().tariffs.values().last().unwrap().pricing, Pricing::Curve(curve) if matches!(curve.law, Law::Power { .. }))
    );
    window.click("Remove this tariff");
    assert_eq!(window.plan().links[&LinkId(0)].tariff, None);
}

#[test]
fn a_slower_gateway_lowers_the_curve() {
    let mut window = Window::small();
    window.panel("Gateways");
    let ceiling = |window: &mut Window| window.results().gateway.get().unwrap().network().ceiling();
    // West has two lines of 1 Mb/s for packets of 8000 bits.
    assert_close(ceiling(&mut window), 250.0, 1e-12);
    window.click("The gateway at West follows the links");
    window.fill("Gateway out at West", "20");
    assert_close(ceiling(&mut window), 50.0, 1e-12);
    assert!(window.charts()[3].take().unwrap().y.range[1] < 60.0);
    window.click("Remove the LAN at West");
    window.click("Add LANs");
    assert_eq!(window.plan().lans.len(), 2);
}

#[test]
fn the_model_and_targets_are_edited_in_the_inspector() {
    let mut window = Window::small();
    let waiting =
        |window: &mut Window| window.results().figures.get().unwrap().performance.delay.unwrap().waiting.unwrap().0;
    let exponential = waiting(&mut window);
    window.fill("Delay target", "30");
    assert!(window.shows("over the 30 ms target"));
    window.menu(&["Maximize Inspector", "Packets and processing", "Lengths", "Constant (M/D/1)"]);
    assert_close(waiting(&mut window), exponential / 2.0, 1e-12);
    window.click("Delay target");
    window.press(Key::Backspace);
    window.press(Key::Enter);
    assert_eq!(window.plan().targets.delay, None);
}

#[test]
fn an_entry_counts_when_its_panel_goes_out_of_sight_and_only_once() {
    type Begin = fn(&mut Window);
    let in_field: Begin = |window| window.click("Delay target");
    let in_matrix: Begin = |window| window.go_to_cell("West", "North");
    let in_notes: Begin = |window| {
        window.click("About this plan");
        window.scroll_to("Plan name");
        window.0.get_by_role(egui::Role::MultilineTextInput).click();
        window.settle();
    };
    for (begin, away, back) in
        [(in_field, "Proposals", "Inspector"), (in_matrix, "Tariff", "Traffic"), (in_notes, "Proposals", "Inspector")]
    {
        let mut window = Window::small();
        let first = window.plan().clone();
        begin(&mut window);
        window.send(egui::Event::Text("77".into()));
        window.click(away);
        assert_ne!(*window.plan(), first, "{back}");
        window.undo();
        window.click(back);
        assert_eq!(*window.plan(), first, "{back}");
    }
}

#[test]
fn undo_and_a_new_plan_drop_an_entry_rather_than_keep_it() {
    let mut window = Window::small();
    window.fill("Load", "110");
    window.go_to_cell("West", "North");
    window.send(egui::Event::Text("1500".into()));
    window.undo();
    window.panel("Plots");
    assert_eq!((window.plan().load, window.plan().traffic.get(window.pair("West", "North"))), (1.1, BitRate(5e4)));

    window.undo();
    window.fill("Load", "lots");
    window.key(Modifiers::COMMAND, Key::N);
    assert!(window.plan().sites.is_empty() && !window.shows("is not a share"));
}
