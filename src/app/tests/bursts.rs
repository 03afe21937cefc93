use super::Window;
use crate::plan::{Polling, Queueing};
use crate::testing::assert_close;

#[test]
fn a_burstier_class_raises_the_delay() {
    let mut window = Window::new();
    window.menu(&["Examples", "Frame relay, mixed traffic"]);
    window.panel("Bursts");
    let before = window.delay();
    window.fill("Burstiness", "12");
    let burstier = window.delay();
    // Simulation has 13 %, give or take 2. The paper's rule sees a small part of that.
    assert_close(burstier / before, 1.13, 0.05);
    window.menu(&["Delay model", "Two moments (QNA)"]);
    assert!(window.plan().model.queueing == Queueing::Qna && window.delay() < before);
    window.undo();
    window.undo();
    assert_eq!(window.delay(), before);

    let needs = |window: &mut Window| window.export_text(&["Export Equivalent capacity as CSV"]);
    let usual = needs(&mut window);
    window.fill("Buffer for bursts", "400");
    assert_ne!(needs(&mut window), usual);
    window.click("Teletex");
    window.fill("Packet lengths", "100 B × 75 %; 500");
    assert_eq!(window.plan().classes.list.values().nth(2).unwrap().lengths[1].0.0, 4000.0);
}

#[test]
fn a_preset_is_given_to_a_cell_and_shared_in_the_inspector() {
    let mut window = Window::small();
    window.go_to_cell("West", "East");
    window.menu(&["More for the traffic", "Class of the cells", "Facsimile"]);
    let (demand, whole) = (window.pair("West", "East"), window.delay());
    assert!(
        window.plan().model.queueing == Queueing::Dispersion && window.plan().classes.mix(demand).share(None) == 0.0
    );
    window.click("Maximize Inspector");
    window.fill("Its share of Facsimile", "25");
    assert!(window.plan().classes.mix(demand).share(None) == 0.75 && window.delay() < whole);
    (0..2).for_each(|_| window.undo());
    assert!(window.plan().classes.list.is_empty() && window.plan().model.queueing == Queueing::Poisson);
}

#[test]
fn a_site_becomes_a_switch_whose_waits_are_shown_beside_a_simulation() {
    let mut window = Window::small();
    let before = window.delay();
    window.click_site("East");
    window.click("Make it a polled switch");
    assert!(window.delay() > before && window.shows("Wait to be polled") && window.shows("Through its switch"));
    let waits = window.export_text(&["Export Polling waits as CSV"]);
    let cells: Vec<f64> = waits.lines().nth(1).unwrap().split(',').skip(1).map(|cell| cell.parse().unwrap()).collect();
    assert_close(cells[3], cells[4], 0.1);
    window.menu(&["Estimate", "By cycle", "Outgoing links", "Channels of 384 kb/s"]);
    assert!(
        window.plan().model.polling == Polling::Kuehn
            && window.plan().switches.values().all(|it| it.trunk_channel.is_some())
    );
    let both_ways = window.delay();
    window.click("Access both ways");
    assert!(window.plan().switches.values().all(|switch| !switch.inbound) && window.delay() < both_ways);
    window.undo();
    assert_eq!(window.delay(), both_ways);
    window.fill("Server rate", "1M");
    assert!(window.shows("the polled queue for West"));
}

#[test]
fn the_operating_point_follows_the_selection() {
    let mut window = Window::small();
    window.panel("Best load");
    // 2 ms of flight against 8,000 bits at 85 % of 1 Mb/s.
    assert!(
        window.shows("26.67 Mb/s")
            && window.shows("Latency or bandwidth plot")
            && window.shows("Best load with a finite buffer plot")
    );
    window.fill("Message length", "100 bits");
    assert!(window.shows("Limited by latency"));
    window.click_site("West");
    assert!(window.shows("Theorem 2"));
    window.go_to_cell("West", "Harbour");
    window.panel("Best load");
    assert!(window.shows("1.5 in queues,") && window.shows("Cross traffic is not counted"));
    window.click("Count cross traffic");
    // The others leave 400 kb/s and 1.9 Mb/s.
    assert!(window.shows("1.21 in queues,") && window.shows("Cross traffic is counted"));
}
