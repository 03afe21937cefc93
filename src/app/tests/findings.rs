//! The headline, and findings with their cures.

use super::Window;
use crate::app::state::Action;
use crate::app::state::{PanelId, Workspace};
use crate::plan::{Failure, Plan, Queueing};
use crate::plan::{TuningEdit, TuningSpec};
use crate::testing::in_force;
use crate::units::percent;
use egui::Modifiers;
use std::path::Path;

fn example(title: &str) -> Window {
    let mut window = Window::new();
    window.menu(&["Examples", title]);
    window
}

/// Each link's failure, routed afresh: the highest peak, and the link.
fn worst_by_hand(plan: &Plan) -> (f64, String) {
    let peaks =
        plan.links.keys().map(|link| (in_force(&plan.after(&Failure::Link(*link))).peak(), plan.name_of_link(*link)));
    peaks.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

#[test]
fn the_worst_failure_follows_every_edit_without_its_panel() {
    let mut window = example("A European backbone");
    let edits: [fn(&mut Window); 4] = [
        |_| (),
        |window| window.fill("Load", "60"),
        |window| window.menu(&["Routing", "Shortest path"]),
        |window| window.menu(&["Proposals", "Go lower", "Accept all"]),
    ];
    for edit in edits {
        edit(&mut window);
        let (peak, link) = worst_by_hand(window.plan());
        assert!(window.shows(&format!("Worst failure: {}", percent(peak))) && window.shows(&format!("{link} down")));
        assert!(!window.is_in_sight(PanelId::FAILURES));
    }
    let peak = percent(worst_by_hand(window.plan()).0);
    window.click(&format!("Worst failure: {peak}"));
    assert!(window.is_in_sight(PanelId::FAILURES) && window.shows(&format!("Busiest link: {peak}")));
}

#[test]
fn a_low_worst_failure_does_not_hide_one_that_cuts_off_traffic() {
    let window = Window::small();
    assert!(window.shows("Worst failure: 95 %") && window.shows("1 failure cuts off traffic"));
}

#[test]
fn the_busiest_link_is_named_whatever_its_state() {
    let mut window = Window::small();
    window.resize(1280.0, 720.0);
    window.fill("Utilization target", "80");
    for (load, peak) in [("50", "42.5 %"), ("100", "85 %"), ("200", "170 %")] {
        window.fill("Load", load);
        let tile = window.control(&format!("Busiest link: {peak}")).rect();
        assert!(
            window.painted().iter().any(|painted| painted.text == "West → East" && tile.contains_rect(painted.rect))
        );
    }
}

#[test]
fn a_finding_stands_exactly_once_wherever_the_user_is() {
    let mut window = Window::small();
    window.fill("Load", "130");
    for workspace in Workspace::ALL {
        window.go_to(workspace);
        assert_eq!(window.times_painted("overloaded: West → East"), 1, "{workspace:?}");
        window.click_site("North");
        assert_eq!(window.times_painted("overloaded: West → East"), 1, "{workspace:?}, with a selection");
        window.click("1 finding");
        assert!(window.is_in_sight(PanelId::INSPECTOR) && window.times_painted("overloaded: West → East") == 1);
    }
}

#[test]
fn what_an_import_assumed_is_listed_and_covers_nothing() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/design");
    let mut window = Window::with(vec![folder.join("cities6-links.csv")], None);
    assert_eq!(window.times_painted("No capacity was given for 15 links"), 1);
    assert!(!egui::Popup::is_any_open(&window.0.ctx));
    window.click("Import again…");
    assert!(window.shows("Import a network"));
}

#[test]
fn an_overload_leads_to_routing_while_that_can_cure_it_and_then_to_buying() {
    let mut window = Window::small();
    window.fill("Load", "130");
    window.menu(&["Fix routing", "Accept all"]);
    assert!(window.results().figures.get().unwrap().performance.is_stable());

    // The two lines out of West carry 2 Mb/s together, and West now sends 2.7.
    window.fill("Load", "300");
    assert!(!window.shows("Fix routing"));
    window.click("Buy lines");
    assert!(window.workspace() == Workspace::Buying && window.is_in_sight(PanelId::PURCHASES));
}

#[test]
fn an_overload_that_a_pin_causes_leads_to_the_pin() {
    let mut window = Window::small();
    for to in ["East", "Harbour"] {
        window.go_to_cell("West", to);
        window.click("Pin");
    }
    window.fill("Load", "130");
    window.menu(&["Review the pins", "Release 2 pinned"]);
    assert!(window.plan().routes.is_empty() && window.shows("Fix routing"));
    window.undo();
    assert_eq!(window.plan().routes.len(), 2);
}

#[test]
fn a_failure_that_overloads_leads_to_the_lines_that_mend_it() {
    let mut window = Window::small();
    window.fill("Load", "110");
    assert!(window.shows("2 of 4 single failures overload a link"));
    window.click("Buy lines");
    window.click("Buy all");
    window.panel("Failures");
    assert!(window.shows("none overloads a link"));
}

#[test]
fn the_other_findings_lead_to_their_cures() {
    let mut window = Window::small();
    window.click("Add a link");
    window.drag(window.site("North"), window.site("Harbour"), Modifiers::NONE);
    window.click("Stop showing the failure");
    assert!(window.plan().links.len() == 5 && !window.shows("off traffic"));

    let mut window = example("Frame relay, mixed traffic");
    window.menu(&["Packets and processing", "Delay model", "Random (Poisson)", "Count bursts"]);
    assert!(window.plan().model.queueing == Queueing::Dispersion && !window.shows("Count bursts"));
    window.panel("Switches");
    window.fill("Server rate", "10k");
    window.go_to(Workspace::Plan);
    window.click("Edit the switch");
    assert!(window.is_in_sight(PanelId::SWITCHES));
}

#[test]
fn no_cure_ends_in_a_panel_that_cannot_help() {
    // With no change allowed, the proposals run out above the target.
    let mut window = example("A European backbone");
    window.click("Fix routing");
    let spec = TuningSpec { stops_at_target: false, max_changes: 0, ..TuningSpec::default() };
    window.perform(Action::Edit(TuningEdit::SetSpec(spec).into()));
    window.settle();
    window.click("Route optimally");
    assert!(window.results().figures.get().unwrap().passes());

    let mut window = Window::new();
    window.fill("Delay target", "14 ms");
    window.click("Find shorter links");
    assert!(window.is_in_sight(PanelId::DESIGN) && window.plan().design_spec.all_pairs);

    let mut window = Window::small();
    window.menu(&["Tariff", "Remove this tariff"]);
    window.fill("Load", "300");
    window.click("Buy lines");
    assert!(window.shows("no prices yet") && window.shows("Open the tariff"));
}

#[test]
fn a_failure_on_show_is_not_cured_by_routes_that_would_outlast_it() {
    let mut window = Window::new();
    let worst = window.with_scene(|scene| scene.resilience_when_idle().found.unwrap().sweep.cases[0].failure.clone());
    window.perform(Action::ShowCase(Some(worst)));
    window.settle();
    window.click("Buy lines");
    assert!(window.quote().plan.failures == 1 && window.shows("overloaded: ") && !window.shows("Fix routing"));
    window.panel("Proposals");
    assert!(window.shows("Routes that you accept stay"));
}
