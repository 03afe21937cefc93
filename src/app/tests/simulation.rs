use super::Window;
use crate::analysis::SimulationRequest;
use crate::charts::Stroke;
use crate::testing::assert_close;

fn window() -> Window {
    let mut window = Window::small();
    window.panel("Simulation");
    window.fill("Packets", "20000");
    window
}

#[test]
fn a_run_puts_error_bars_on_the_threshold_plot_and_an_edit_makes_it_stale() {
    let mut window = window();
    window.fill("Load", "70");
    window.menu(&["New packet length at each hop", "Simulate"]);
    let found = window.0.state().desk.document.simulation(SimulationRequest::Check).found.unwrap();
    assert_close(found.trials[0].1.delays.unwrap().mean.0, window.delay(), 0.06);
    let bars = |window: &mut Window| {
        window.charts()[0].take().unwrap().series.into_iter().find(|it| it.stroke == Stroke::Bars).unwrap()
    };
    assert!(bars(&mut window).points.len() == 12 && !bars(&mut window).is_stale && window.shows("99 % within"));
    assert_eq!(window.export_text(&["Per link", "Export Simulated links as CSV"]).lines().count(), 7);
    assert_eq!(window.export_text(&["Per demand", "Export Simulated demands as CSV"]).lines().count(), 8);
    window.fill("Load", "60");
    assert!(window.shows("Stale") && bars(&mut window).is_stale);
}

#[test]
fn each_study_draws_its_plot() {
    let mut window = window();
    for (page, plot) in [
        ("Procedures", "Routing procedures plot"),
        ("Collapse", "Flow control plot"),
        ("Windows", "The best window plot"),
    ] {
        window.menu(&[page, "Simulate"]);
        assert!(window.shows(plot));
    }
}

#[test]
fn a_long_run_shows_progress_and_is_stopped() {
    let mut window = window();
    window.fill("Packets", "1e12");
    window.control("Simulate").click();
    window.step_until(|window| window.shows("Progress"));
    window.click("Stop");
    assert!(window.shows("stopped before its first result"));
}

#[test]
fn watching_moves_the_clock_until_it_is_paused() {
    let clock = |window: &Window| {
        use egui_kittest::kittest::{NodeT, Queryable};
        window.0.get_by_label_contains("×1 · ").accesskit_node().value().unwrap()
    };
    let mut window = window();
    window.click("Watch");
    let started = clock(&window);
    window.click("Pause");
    let paused = clock(&window);
    window.settle();
    assert!(paused != started && clock(&window) == paused);
    window.click("Stop watching");
    assert!(!window.shows("×1 · "));
}
