use super::Window;
use crate::app::state::{Action, Workspace};
use crate::design::Design;
use crate::plan::{Edit, LinkId, LinkRule};
use crate::testing::assert_close;
use egui_kittest::kittest::Queryable;
use std::sync::Arc;
use std::time::Instant;

impl Window {
    pub(super) fn design(&self) -> Option<Arc<Design>> {
        self.0.state().desk.document.preview().progress.found.clone()
    }

    pub(super) fn cost(&mut self) -> f64 {
        self.results().figures.get().unwrap().monthly_cost.unwrap().0
    }

    pub(super) fn step_until(&mut self, is_done: impl Fn(&mut Self) -> bool) {
        let started = Instant::now();
        while !is_done(self) {
            self.0.step();
            assert!(started.elapsed().as_secs() < 120, "it never happens");
        }
    }
}

#[test]
fn a_search_is_watched_stopped_accepted_and_undone() {
    let mut window = Window::new();
    window.panel("Design");
    window.click("Method and time");
    window.fill("Time limit", "1000");
    let (first, cost) = (window.plan().clone(), window.cost());
    window.control("Search").click();
    // The first design that is shown may be a poor one.
    window.step_until(|window| window.design().is_some_and(|design| design.cost.0 < 0.7 * cost));
    window.0.run_steps(3);
    assert!(window.shows("Bill of materials") && *window.plan() == first);
    window.click("Stop");
    let design = window.design().unwrap();
    assert!(design.cost.0 < 0.7 * cost && design.delay.0 <= 0.1);

    let changes = design.changes(window.plan());
    let name = window.plan().link_name(changes[0].links(window.plan()).into_iter().flatten().next().unwrap());
    window.click(&format!("Accept the change to {name}"));
    assert_close(window.cost(), cost + changes[0].extra_cost(&first).0, 1e-9);
    assert!(window.shows(&format!("{} changes", changes.len() - 1)) && !window.shows("no longer hold"));
    window.click("Accept the design");
    assert_close(window.cost(), design.cost.0, 1e-12);
    assert_close(window.delay(), design.delay.0, 1e-3);
    assert!(window.design().is_none());
    (0..2).for_each(|_| window.undo());
    assert_eq!(*window.plan(), first);
}

#[test]
fn a_locked_link_stays_and_an_outdated_design_says_so() {
    let mut window = Window::small();
    window.click_link("West", "North");
    window.menu(&["Rule for designs", "Locked: keeps it"]);
    window.panel("Design");
    window.click("Method and time");
    window.fill("Time limit", "0.2");
    window.click("Search");
    let kept = window.design().unwrap().plan.links[&LinkId(1)].clone();
    assert!(kept.rule == LinkRule::Locked && kept == window.plan().links[&LinkId(1)]);
    window.go_to_cell("West", "East");
    window.enter("900");
    window.panel("Design");
    assert!(window.shows("no longer hold"));
    window.click("Discard");
    assert!(window.design().is_none());
}

#[test]
fn a_budget_that_is_too_small_leads_to_the_nearest() {
    let mut window = Window::small();
    window.panel("Design");
    window.menu(&["Goal", "Least delay for a budget", "What may change", "Capacities"]);
    window.fill("Budget", "100");
    window.click("Search");
    assert!(window.shows("the nearest costs") && window.design().is_none());
    window.click("Search for the nearest");
    assert!(window.design().unwrap().cost <= window.plan().design_spec.budget.unwrap());
}

#[test]
fn a_point_of_the_locus_is_previewed_and_applied() {
    let mut window = Window::small();
    window.await_designs();
    window.0.get_by_label("Cheapest design for 3 Mb/s").click_accesskit();
    window.settle();
    let design = window.design().unwrap();
    assert!(window.shows("For a load of") && window.plan().load == 1.0);
    window.click("Accept the design");
    assert!(window.plan().load == 2.0 && window.cost() == design.cost.0 && window.delay() <= 0.050_001);
}

#[test]
fn a_design_is_on_the_map_only_beside_its_figures() {
    let mut window = Window::small();
    window.panel("Design");
    window.click("Method and time");
    window.fill("Time limit", "0.2");
    window.click("Search");
    let is_drawn = |window: &Window| [window.times_painted("The design: "), window.times_painted("Bottleneck ")];
    assert_eq!(is_drawn(&window), [1, 0]);
    window.go_to(Workspace::Plan);
    assert_eq!(is_drawn(&window), [0, 1]);
}

#[test]
fn a_design_keeps_a_network_connected_unless_told_otherwise_and_says_what_it_changes() {
    let mut window = Window::small();
    window.click("Add a link");
    window.drag(window.site("North"), window.site("Harbour"), egui::Modifiers::NONE);
    window.click("Stop showing the failure");
    window.go_to_cell("West", "East");
    window.click("Pin");
    let pair = window.pair("West", "East");
    let accepted = crate::plan::Route { pinned: false, ..window.plan().routes[&pair].clone() };
    window.perform(Action::Edit(Edit::SetRoutes(vec![(pair, Some(accepted))])));
    window.panel("Design");
    window.click("Method and time");
    window.fill("Time limit", "0.2");
    let policy = window.plan().policy.name();
    let impact = |window: &mut Window| {
        let design = window.design().unwrap();
        window.with_scene(|scene| scene.document.studies.impact(scene.plan, &design)).unwrap()
    };
    window.click("Search");
    assert_eq!(impact(&mut window).failures.map(|failures| failures.cutting), [0, 0]);

    window.menu(&["Discard", "If a link fails", "Ignore that", "Search"]);
    let cutting = impact(&mut window).failures[1].cutting;
    assert!(cutting > 0 && window.shows(&format!("in 0 → {cutting} failure")));
    assert!(window.shows(&format!("{policy} → Optimal")) && window.shows("1 route dropped"));

    window.menu(&["Discard", "Routed by", "Weights, as an IGP", "Search"]);
    assert!(window.shows(&format!("{policy}, as now")));
}
