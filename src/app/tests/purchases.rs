//! The purchase plan and availability, as a planner meets them.

use super::Window;
use crate::analysis::{RoutingChoice, Sweep};
use crate::app::state::{PanelId, Quote};
use crate::plan::{Plan, Policy, Remedy};
use crate::testing::assert_close;
use std::sync::Arc;

impl Window {
    pub(super) fn quote(&mut self) -> Arc<Quote> {
        self.with_scene(|scene| scene.fresh_quote()).unwrap()
    }
}

fn sweep(plan: &Plan) -> Sweep {
    Sweep::of(plan, RoutingChoice::in_force(plan), &|| false, &|_| ()).unwrap()
}

#[test]
fn the_map_in_buying_and_its_export_mark_what_is_bought_and_when() {
    let mut window = Window::laptop("ARPA network, 1969");
    window.panel("Purchases");
    let spec = crate::plan::PurchaseSpec { months: 18, survives: true, ..window.plan().purchasing };
    window.perform(crate::app::state::Action::Edit(crate::plan::Edit::SetPurchasing(spec)));
    window.settle();
    let quote = window.with_scene(|scene| scene.fresh_quote()).unwrap();
    let purchases = &quote.plan.purchases;
    let later = purchases.iter().find(|purchase| purchase.month > 0).unwrap();
    assert!(purchases[0].month == 0 && window.times_painted("order later") == 1);
    assert!(window.times_painted("kb/s now") > 0 && window.times_painted(&format!("in month {}", later.month)) > 0);

    let map = window.export_text(&["File", "Export", "Map as SVG…"]);
    for purchase in purchases {
        let title = format!("<title>{}: ", window.plan().name_of_link(purchase.link));
        let note = map.split_once(&title).unwrap().1.split_once('<').unwrap().0;
        let is_first = purchases.iter().all(|other| other.link != purchase.link || other.month >= purchase.month);
        let when = if purchase.month == 0 { " now".into() } else { format!("in month {}", purchase.month) };
        assert!(!is_first || note.contains(&when), "{note}");
    }
    window.go_to(crate::app::state::Workspace::Plan);
    assert!(window.times_painted("order now") == 0 && window.times_painted("Bottleneck") == 1);
}

#[test]
fn europe_goes_from_21_overloading_failures_to_none_for_two_years_and_into_the_report() {
    let mut window = Window::new();
    window.menu(&["Examples", "A European backbone"]);
    window.panel("Failures");
    assert!(window.shows("Of 54 failures, 21 overload a link"));
    window.click("Buy lines");
    window.fill("Months to plan for", "24");
    window.fill("Lead time", "3");
    let first = window.plan().clone();
    let cost = window.cost();
    let quote = window.quote();
    let found = &quote.plan;
    assert!(window.shows(&found.cost().to_string()) && found.purchases.iter().any(|purchase| purchase.month > 12));

    window.click("By month");
    assert!(window.shows("Spending by month") && window.shows("Busiest link by month"));
    let table = window.export_text(&["File", "Export as CSV", "Purchase list…"]);
    assert_eq!(table.lines().count(), 1 + found.purchases.len());
    let report = window.export_text(&["File", "Export", "Report as HTML…"]);
    for part in [
        "<h2>Purchases</h2>",
        &found.cost().to_string(),
        "Spending by month",
        "<h2>Availability</h2>",
        "With the purchases",
    ] {
        assert!(report.contains(part), "{part}");
    }

    window.click("Buy all");
    assert_close(window.cost(), cost + found.cost().0, 1e-12);
    assert!(window.shows("Nothing to buy"));
    assert!(sweep(&window.plan().after_months(24.0)).cases[0].peak <= 0.8);
    window.panel("Failures");
    assert!(window.shows("Of 54 failures, none overloads a link"));
    window.undo();
    assert_eq!(*window.plan(), first);
}

#[test]
fn a_row_shows_its_case_and_each_button_spends_what_it_says() {
    let mut window = Window::small();
    window.fill("Load", "250");
    window.panel("Purchases");
    let cost = window.cost();
    let quote = window.quote();
    let second = &quote.plan.purchases[1];
    window.click_text("2");
    assert_eq!(window.0.state().desk.document.case(), second.failure());
    assert!(window.with_scene(|scene| scene.selection.links.contains(&second.link)));

    for (text, price) in [("Buy only 2", second.price), ("Buy 1 to 2", second.spent)] {
        window.click(&format!("{text} for {price}"));
        assert_close(window.cost(), cost + price.0, 1e-12);
        window.undo();
    }
    window.click("As a scenario");
    assert_close(window.cost(), cost + quote.plan.cost().0, 1e-12);
    assert_eq!(window.plan().scenarios.kept_baseline().unwrap().links, quote.plan.asked.links);
}

#[test]
fn a_failure_is_fixed_from_its_row_and_a_bridge_by_a_new_link() {
    let mut window = Window::small();
    window.fill("Load", "110");
    window.panel("Failures");
    window.click("Fix the failure of West – East");
    assert!(window.is_in_sight(PanelId::PURCHASES) && window.quote().plan.failures == 1);
    window.click("Buy all");
    assert!(window.results().figures.get().unwrap().performance.is_stable());
    window.click("All failures");
    assert!(window.shows("Only a new link cures that") && window.quote().plan.failures == 4);

    window.panel("Failures");
    window.click("Fix the failure of East – Harbour");
    assert!(window.plan().purchasing.remedy == Remedy::NewLinks && window.shows("new link of"));
    window.click("Buy all");
    assert!(sweep(window.plan()).cases.iter().all(|case| !case.cuts_off()));
}

#[test]
fn the_options_stand_side_by_side_with_the_bound() {
    let mut window = Window::small();
    window.fill("Load", "130");
    window.panel("Purchases");
    window.menu(&["Failures to survive", "without failures"]);
    let plain = window.quote().plan.cost();
    assert!(plain.0 > 0.0 && window.shows(&format!("better routing is worth at most {plain}")));
    window.click("With optimal routing");
    assert!(window.shows("Weights alone cannot do that"));
    window.click("Change the routing");
    assert_eq!(window.plan().policy, Policy::Optimal);
}

#[test]
fn availability_follows_the_repair_time_and_shows_what_the_purchases_do() {
    let mut window = Window::small();
    window.fill("Load", "110");
    window.panel("Availability");
    assert!(window.shows("round guesses") && window.shows("With the purchases: "));
    let minutes = |window: &mut Window| {
        window.with_scene(|scene| scene.document.studies.availability(scene.plan).found.unwrap().mean.total())
    };
    let before = minutes(&mut window);
    window.fill("Repair time", "6");
    assert_close(minutes(&mut window), before / 2.0, 2e-3);
    window.click_text("East – Harbour");
    assert!(window.0.state().desk.document.case().is_some());
    window.click("By demand");
    assert!(window.shows("West → Harbour") && !window.shows("round guesses"));
}
