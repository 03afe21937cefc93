use super::*;
use crate::charts::Series;
use crate::plan::{Edit, Lan, SiteId};

fn two_lans() -> Window {
    let mut window = Window::new();
    window.menu(&["Examples", "Two LANs, small buffers"]);
    window.panel("Gateways");
    window
}

fn series(window: &mut Window, name: &str) -> Option<Series> {
    window.charts()[3].take().unwrap().series.into_iter().find(|series| series.name == name)
}

#[test]
fn a_buffer_moves_the_curve_and_the_deadlock() {
    let mut window = two_lans();
    let at_eleven = |window: &mut Window| series(window, "Your buffers").unwrap().points[11][1];
    let before = at_eleven(&mut window);
    crate::testing::assert_close(before, 616.156, 0.01);
    assert!(window.shows("from K = 12: the gateways and channels of LAN 1 → LAN 2 → LAN 1"));
    assert!(series(&mut window, "Deadlock").is_some());

    window.click("Buffers");
    window.fill("Inbound buffer at LAN 2", "8");
    assert!(at_eleven(&mut window) > 1.04 * before && window.shows("from K = 18"));
    window.undo();
    assert_eq!(at_eleven(&mut window), before);
    window.fill("Channel buffer at LAN 1", "0");
    assert!(window.shows("must be at least 1") && at_eleven(&mut window) == before);
}

#[test]
fn advice_is_accepted_and_buffers_are_sized() {
    let mut window = two_lans();
    window.fill("Packets in circulation", "5");
    window.click("Stations");
    // The utilization law on the reference's 470.1 packets a second, at 1 ms each.
    assert!(window.shows("Gateway out at LAN 1: 47 % busy"));
    window.menu(&["Advice", "Accept: A gateway twice as fast at LAN 1"]);
    assert_eq!(window.plan().lans.values().next().unwrap().gateway_in_time.0, 5e-4);
    window.fill("Share of the unlimited throughput", "50");
    window.click("Use these buffers");
    assert!(window.plan().lans.values().all(|lan| lan.buffers.gateway_out == Some(1)));
}

#[test]
fn a_gateway_follows_the_links_and_a_split_takes_weights() {
    let mut window = Window::small();
    let unlimited =
        |(site, lan): (&SiteId, &Lan)| Edit::SetLan(*site, Some(Lan { buffers: Default::default(), ..lan.clone() }));
    window.perform(Action::Edit(Edit::Together(window.plan().lans.iter().map(unlimited).collect())));
    window.panel("Gateways");
    // West has two lines of 1 Mb/s for packets of 8000 bits.
    assert!(window.shows("ever closer to 250 packets/s"));
    window.click_link("West", "North");
    window.fill("Capacity", "200k");
    assert!(window.shows("ever closer to 150 packets/s"));
    window.menu(&["Add a LAN", "North", "Split", "Split at West", "By weights"]);
    window.fill("Weight of North at West", "3");
    assert_eq!(window.results().gateway.get().unwrap().network().lans[0].split, [0.0, 0.75, 0.25]);
}
