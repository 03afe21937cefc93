//! Weights and tunnels in the window.

use super::Window;
use crate::app::parts::adjustments::name;
use crate::app::state::{Action, Highlight, PanelId, Workspace};
use crate::plan::{Adjustment, Aim, Levers, LinkSide, ProposalKind, TuningEdit, TuningSpec};
use crate::report::changes::place;
use crate::testing::{assert_close, in_force};
use crate::tuning::Rollout;
use crate::units::percent;
use egui::Key;

impl Window {
    fn proposed(&mut self) -> Rollout {
        self.with_scene(|scene| scene.fresh_tuning().unwrap().rollout.clone())
    }

    fn peak(&mut self) -> f64 {
        self.results().figures.get().unwrap().performance.peak()
    }
}

/// How few changes a search finds depends on the time that it gets, so that is left to the benchmark.
#[test]
fn the_european_example_gets_under_its_target_is_overridden_exported_and_undone() {
    let mut window = Window::new();
    window.menu(&["Examples", "A European backbone"]);
    let spec = TuningSpec { levers: Levers::Weights, ..TuningSpec::default() };
    window.perform(Action::Edit(TuningEdit::SetSpec(spec).into()));
    window.settle();
    window.click("Fix routing");
    window.go_to(Workspace::Routing);
    let start = window.plan().clone();
    assert!(
        window.shows("Peak and changes plot") && window.shows("Most delayed") && window.shows("No routing beats 6")
    );

    let first = window.proposed().steps.remove(0);
    let Adjustment::Weight(at, proposed) = first.change else { panic!("{first:?} is no weight") };
    let place = place(&start, &first.change);
    window.control(&format!("Proposal 1. {place}")).hover();
    window.settle();
    assert_eq!(window.0.state().desk.view.highlight, Highlight::Adjustments(vec![first.change.clone()]));
    assert_eq!(window.times_painted("would gain traffic"), 1);
    window.click(&format!("Accept {}", name(&start, &first.change)));
    assert_close(window.peak(), first.after.peak, 1e-9);

    let was = start.links[&at.link].directions[at.side].weight;
    let typed = proposed.max(was) + 1.0;
    window.menu(&["Links", "Changes"]);
    window.fill(&format!("New weight {place}"), &typed.to_string());
    assert_eq!(window.plan().pending(), [Adjustment::Weight(at, typed)]);
    assert!(window.shows(&format!("Busiest link: {}", percent(in_force(window.plan()).peak()))));

    window.menu(&["Tuning", "May change", "Weights, tunnels", "Proposals", "Accept all"]);
    assert!(window.peak() <= 0.8 && window.shows("Nothing needs to change"));
    let pending = window.plan().pending();
    assert_eq!(pending[0], Adjustment::Weight(at, typed));
    assert_eq!(crate::testing::plan(&window.plan().to_ron().unwrap()).pending(), pending);

    window.menu(&["Links", "Changes"]);
    let table = window.export_text(&["Export the changes"]);
    let row = format!(",weight,{},{},,{typed},{was},", place.replace(" → ", ","), start.link_number(at.link));
    assert!(table.lines().count() == 1 + pending.len() && table.contains(&row), "{row} is not in {table}");
    let report = window.export_text(&["File", "Export", "Report as HTML…"]);
    assert!(report.contains("To make on the routers") && report.matches("To roll back").count() == pending.len());

    for _ in 0..4 {
        window.undo();
    }
    assert_eq!(*window.plan(), start);
}

#[test]
fn a_rejected_or_locked_weight_is_left_alone_and_a_goal_out_of_reach_leads_to_buying() {
    let mut window = Window::small();
    window.menu(&["Routing", "ECMP"]);
    assert_eq!(window.with_scene(|scene| scene.proposal_kind()), Some(ProposalKind::Paths));
    window.go_to(Workspace::Routing);
    window.menu(&["Propose weights and tunnels", "May change", "Only weights"]);
    let rejected = window.proposed().steps[0].change.clone();
    let Adjustment::Weight(at, _) = rejected else { panic!("{rejected:?} is no weight") };
    let is_left_alone =
        |window: &mut Window| window.proposed().changes().iter().all(|change| change.subject() != rejected.subject());
    window.click(&format!("Reject {}", name(window.plan(), &rejected)));
    assert!(is_left_alone(&mut window));
    window.click("Restore 1");
    assert!(!is_left_alone(&mut window));

    window.click(&format!("Proposal 1. {}", place(window.plan(), &rejected)));
    window.click("Maximize Inspector");
    window.menu(&["Lock the weight", "Restore Inspector"]);
    assert!(window.plan().tuning.locked == LinkSide::both(at.link).into() && is_left_alone(&mut window));

    window.fill("Load", "130");
    window.menu(&["Goal of the proposals", "Lowest peak after a failure"]);
    assert!(window.plan().chosen_aim() == Aim::WorstFailure && window.shows("only capacity"));
    window.click("Buy the lines");
    assert!(window.is_in_sight(PanelId::PURCHASES) && window.quote().plan.failures > 1);
}

#[test]
fn clicked_waypoints_make_a_tunnel_whose_paths_are_listed() {
    let mut window = Window::small();
    window.go_to_cell("West", "East");
    window.click("Waypoints");
    window.click_site("North");
    let demand = window.pair("West", "East");
    let performance = window.results().figures.value.unwrap().performance.clone();
    assert!(performance.is_tunnelled(demand) && window.shows("Tunnel via North"));
    window.click_site("Harbour");
    assert_eq!(window.plan().waypoints(demand).len(), 2);
    window.press(Key::Backspace);
    window.click_site("East");
    assert_eq!(window.plan().site_list(window.plan().waypoints(demand)), "North");

    window.click("Its paths after a failure");
    assert!(
        window.shows("The way back")
            && window.shows("Without West – North")
            && window.shows("West → East → North → East")
    );
    window.panel("Changes");
    window.click("Mark as done");
    assert!(window.plan().pending().is_empty() && window.plan().tunnels.len() == 1);
    window.menu(&["Set routes", "Release 1 tunnel"]);
    assert_eq!(window.plan().pending(), [Adjustment::Tunnel(demand, Vec::new())]);
    window.click("Take all back");
    assert_eq!(window.plan().tunnels.len(), 1);
}
