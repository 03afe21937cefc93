use super::Window;
use crate::charts::{Colouring, Tint};
use crate::plan::LinkId;
use egui::{Event, Key, Modifiers, PointerButton, Pos2};

impl Window {
    fn right_click(&mut self, pos: Pos2) {
        self.0.hover_at(pos);
        for pressed in [true, false] {
            self.0.event(Event::PointerButton {
                pos,
                button: PointerButton::Secondary,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.settle();
    }

    fn tint(&mut self) -> Tint {
        let colouring = self.0.state().desk.views.canvas().unwrap().colouring();
        self.with_scene(|scene| crate::app::canvas::tint(colouring, scene)).unwrap()
    }
}

#[test]
fn links_sites_and_groups_fail_from_the_canvas() {
    let mut window = Window::small();
    window.right_click(window.site("East"));
    window.click("Take down");
    assert!(window.shows("No path carries 6 demands"));
    window.right_click(window.site("East"));
    window.click("Bring up");
    for (from, to) in [("West", "East"), ("West", "North")] {
        window.click_link(from, to);
        window.scroll_to("Risk group");
        window.fill("Risk group", "Duct");
    }
    window.right_click(window.site("West").lerp(window.site("East"), 0.4));
    window.click("Take down the group Duct");
    assert_eq!(window.plan().links.values().map(|link| link.up).collect::<Vec<_>>(), [false, false, true, true]);
}

#[test]
fn a_failure_is_shown_without_changing_the_plan() {
    let mut window = Window::small();
    let before = window.plan().clone();
    window.panel("Failures");
    assert!(window.shows("Of 4 failures, none overloads a link and 1 cuts off traffic"));
    let canvas = window.control("Network canvas").rect();
    window.click_text("West – East");
    window.0.run_steps(20);
    assert_eq!(window.control("Network canvas").rect(), canvas, "the notice moves nothing");
    assert!(
        window.shows("Busiest link: 95 %")
            && *window.plan() == before
            && !window.0.state().desk.document.has_unsaved_work()
    );
    let case = window.with_scene(|scene| scene.document.case().cloned());
    window.press(egui::Key::Escape);
    assert!(case.is_some() && !window.shows("Stop showing the failure"));
    window.perform(crate::app::state::Action::ShowCase(case));
    window.settle();
    window.menu(&["Stop showing the failure", "Colour the map"]);
    assert!(window.shows("Busiest link: 85 %") && window.tint().colouring == Colouring::WorstFailure);
    assert_eq!(window.tint().value(LinkId(2), 0), Some(0.95));
    window.panel("Growth");
    window.fill("Yearly growth", "100");
    assert!(window.export_text(&["Export Growth as CSV"]).contains("\nWest – East,3,1,0.95,North – East\n"));
    window.panel("Failures");
    window.fill("Load", "110");
    assert!(window.shows("2 overload a link"));
}

#[test]
fn a_scenario_is_branched_compared_and_left() {
    let mut window = Window::small();
    let before = window.delay();
    window.panel("Scenarios");
    window.click("Pin as the baseline and branch");
    window.fill("Scenario name", "Faster");
    window.click_link("West", "East");
    window.fill("Capacity", "1.25M");
    window.click("Show the difference");
    crate::testing::assert_close(window.tint().value(LinkId(0), 0).unwrap(), (0.68 - 0.85) / 0.3, 1e-9);
    let table = window.export_text(&["Export Scenarios as CSV"]);
    assert!(table.contains(",baseline,0.85,") && table.contains("\nFaster,") && window.shows("Faster carries most"));
    window.click_text("Baseline");
    assert_eq!(window.delay(), before);
    window.click("Remove this scenario");
    assert!(window.plan().scenarios.list.is_empty() && window.delay() < before);
}

#[test]
fn the_palette_finds_commands_panels_and_sites() {
    let mut window = Window::small();
    for words in ["rout optim", "harb", "panel fail"] {
        window.key(Modifiers::COMMAND, Key::K);
        window.enter(words);
    }
    assert!(window.plan().policy.optimizes() && window.shows("Colour the map"));
    assert_eq!(window.0.state().desk.view.selection.sites.first(), Some(&window.pair("Harbour", "Harbour").from));
    window.key(Modifiers::COMMAND, Key::K);
    window.enter("no such thing");
    window.press(Key::Escape);
    window.press(Key::F1);
    assert!(!window.shows("Nothing has these words") && window.shows("Ctrl+K"));
}
