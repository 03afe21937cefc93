//! Figures that stand side by side agree, or say why they differ.

use super::Window;
use crate::app::parts::{LivePlot, PlotSize};
use crate::plan::Policy;
use crate::testing::assert_close;
use crate::units::significant;

fn example(title: &str) -> Window {
    let mut window = Window::new();
    window.menu(&["Examples", title]);
    window
}

#[test]
fn on_the_european_example() {
    let mut window = example("A European backbone");
    assert!(window.shows("ECMP: exact for this routing") && !window.shows("optimal within"));
    window.await_designs();
    let cost = window.with_scene(|scene| LivePlot::Locus.chart(scene, PlotSize::Large).ok()).unwrap();
    assert!(cost.method.contains("where a link reaches the 80 % target"), "{}", cost.method);
    let points = |name: &str| cost.series.iter().find(|series| series.name == name).unwrap().points.clone();
    for [price, carried] in points("Your links, resized") {
        assert!(points("Cheapest designs").iter().any(|best| best[0] <= price && best[1] >= carried * (1.0 - 1e-9)));
    }

    // One M/M/1 queue has the most power half full, with one packet in it.
    window.go_to_cell("Lisbon", "Madrid");
    let performance = window.results().figures.value.unwrap().performance.clone();
    let channel = performance.paths(window.pair("Lisbon", "Madrid"))[0].channels[0];
    let network = &performance.network;
    let in_flight = network.capacity[channel] / 2.0 / performance.model.packet.0 * 2.0 * network.propagation[channel];
    assert!(window.shows(&format!("Best window: {} packets", significant(in_flight + 1.0, 3))));
}

#[test]
fn on_the_frame_relay_example() {
    let mut window = example("Frame relay, mixed traffic");
    window.panel("Proposals");
    let proposals = window.results().proposals.value.unwrap();
    let before = window.delay();
    let savings = (0..proposals.list.len().min(3)).map(|index| proposals.added_saving(index).unwrap());
    let mut sum = 0.0;
    for (saving, proposal) in savings.zip(&proposals.list) {
        sum += saving.0;
        assert!(window.shows(&format!("−{saving}")));
        assert_close(before - sum, proposal.delay_so_far.unwrap().0, 1e-9);
    }
    assert!(window.shows("Best found:"));

    let promised = window.results().optimum.value.unwrap().best.mean_delay().unwrap();
    window.click("Use optimal");
    assert!(window.plan().policy == Policy::Optimal && window.delay() == promised.0);
    window.panel("Economy of scale");
    assert!(window.shows(&format!("The mean delay of {promised} is for today's lines")));
}
