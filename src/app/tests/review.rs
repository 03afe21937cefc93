//! Proposals on the map, on a screen of 1280 by 720 and by pointer alone.

use super::Window;
use crate::analysis::{Performance, Proposal, Router, RoutingChoice};
use crate::app::state::{Action, PanelId, Steering};
use crate::plan::{Adjustment, Edit, Failing, Levers, Pair, Plan, TuningEdit, TuningSpec};
use crate::testing::assert_close;
use crate::units::{percent, significant};
use egui::Modifiers;

const ARPA: &str = "ARPA network, 1969";

fn routed(plan: &Plan) -> Performance {
    Router::default().route_to_the_end(plan, RoutingChoice::in_force(plan))
}

fn worst_failure(plan: &Plan) -> f64 {
    plan.failures(Failing::Links).iter().map(|failure| routed(&plan.after(failure)).peak()).fold(0.0, f64::max)
}

impl Window {
    /// Clicks the first proposal of explicit paths.
    fn hold_first(&mut self) -> Proposal {
        let proposal = self.results().proposals.get().unwrap().list[0].clone();
        self.click(&format!("Proposal {}", self.plan().pair_name(proposal.pair)));
        proposal
    }

    /// The cells of a row of the card, from left to right.
    fn card_row(&self, label: &str) -> Vec<String> {
        let card = self.control("Comparison").rect();
        let mut texts = self.painted();
        texts.retain(|painted| card.contains_rect(painted.rect));
        let first = texts.iter().find(|painted| painted.text == label).unwrap().rect;
        texts.retain(|painted| (painted.rect.center().y - first.center().y).abs() < 5.0);
        texts.retain(|painted| (first.right()..card.left() + 300.0).contains(&painted.rect.right()));
        texts.sort_by(|a, b| a.rect.left().total_cmp(&b.rect.left()));
        texts[1..].iter().map(|painted| painted.text.trim_start_matches('↑').to_owned()).collect()
    }

    /// The card has the figures of these plans, each routed afresh, and covers no site.
    fn assert_card(&self, plans: &[&Plan]) {
        let column = |figure: &dyn Fn(&Plan) -> String| plans.iter().map(|plan| figure(plan)).collect::<Vec<_>>();
        let delay = |plan: &Plan| crate::report::Cell::Delay(routed(plan).mean_delay()).to_string();
        assert_eq!(self.card_row("Mean delay"), column(&delay));
        assert_eq!(self.card_row("Busiest link"), column(&|plan| percent(routed(plan).peak())));
        let card = self.control("Comparison").rect();
        assert!(self.control("Network canvas").rect().contains_rect(card));
        assert!(self.plan().sites.values().all(|site| !card.contains(self.site(&site.name))));
    }

    fn drag_link(&mut self, [a, b]: [&str; 2], onto: &str) {
        self.drag(self.site(a).lerp(self.site(b), 0.5), self.site(onto), Modifiers::NONE);
    }

    fn way_of(&self, pair: Pair) -> Vec<&str> {
        let plan = self.plan();
        let sites = plan.sites_along(pair.from, &plan.routes[&pair].paths[0].links).unwrap();
        sites.into_iter().map(|site| plan.site_name(site)).collect()
    }

    fn propose_only(&mut self, levers: Levers) {
        let spec = TuningSpec { levers, time_limit: crate::units::Seconds(0.3), ..self.plan().tuning.spec };
        self.perform(Action::Edit(Edit::Together(vec![TuningEdit::SetSpec(spec).into()])));
        self.click("Proposals");
    }

    /// Clicks the first proposed weight or tunnel.
    fn hold_first_step(&mut self) -> Adjustment {
        let step = self.with_scene(|scene| scene.fresh_tuning()).unwrap().rollout.steps[0].change.clone();
        let row = self.control(&format!("Proposal 1. {}", crate::report::changes::place(self.plan(), &step))).rect();
        self.click_at(row.left_center() + egui::vec2(30.0, 0.0));
        step
    }
}

#[test]
fn one_proposal_is_accepted_one_rejected_and_one_overridden() {
    let mut window = Window::laptop(ARPA);
    window.click("Proposals");
    let today = window.plan().clone();
    let first = window.hold_first();
    // The matrix lies on the way to the map, and must not put its own demands in the proposal's place.
    let links_in_green = |window: &Window| {
        let green = |shape: &&egui::epaint::ClippedShape| {
            let [red, green, blue] = crate::charts::Ink::Optimal.rgb(true);
            let good = egui::Color32::from_rgb(red, green, blue);
            matches!(shape.shape, egui::Shape::LineSegment { stroke, .. } if stroke.color == good)
        };
        window.0.output().shapes.iter().filter(green).count()
    };
    for place in [window.control("Traffic matrix").rect().center(), window.site("Utah")] {
        window.0.hover_at(place);
        window.settle();
        assert_eq!(links_in_green(&window), first.new[0].links.len());
    }
    let proposed = today.edited(Proposal::accept([&first])).unwrap();
    window.assert_card(&[&today, &proposed]);
    assert_eq!(window.card_row("Worst failure"), [&today, &proposed].map(|plan| percent(worst_failure(plan))));
    window.click("Accept");
    assert!(*window.plan() == proposed && !window.shows("Comparison"));

    let second = window.hold_first();
    window.click("Reject");
    assert!(window.plan().rejected.contains(&second.pair) && window.plan().routes == proposed.routes);
    window.undo();
    window.undo();
    assert!(*window.plan() == today);

    assert_eq!(today.pair_name(window.hold_first().pair), "MIT → SRI");
    window.click("Override on the map");
    window.drag_link(["BBN", "RAND"], "St. Louis");
    assert_eq!(window.way_of(first.pair), ["MIT", "Illinois", "St. Louis", "UCLA", "SRI"]);
    let own = window.plan().clone();
    window.assert_card(&[&today, &proposed, &own]);
    let [before, best, mine] = [&today, &proposed, &own].map(|plan| routed(plan).mean_delay().unwrap());
    assert!(window.shows(&format!("saves {} times as much", significant((before - best) / (before - mine), 2))));
    assert!(window.shows(&format!("Busiest link: {}", window.card_row("Busiest link")[2])));
    window.click("Keep mine");
    assert!(own.routes[&first.pair].pinned && *window.plan() == own && !window.shows("Comparison"));
    window.undo();
    assert!(*window.plan() == today);
}

#[test]
fn the_comparison_follows_other_edits_and_a_failure_and_ends_with_its_links() {
    let mut window = Window::laptop(ARPA);
    window.click("Proposals");
    let mut today = window.plan().clone();
    let first = window.hold_first();
    window.drag(window.site("RAND"), window.site("St. Louis"), Modifiers::NONE);
    assert!(window.plan().sites == today.sites && !window.way_of(first.pair).contains(&"RAND"));

    window.fill("Load", "120");
    today.apply(Edit::SetLoad(1.2)).unwrap();
    let plans = [today.clone(), today.edited(Proposal::accept([&first])).unwrap(), window.plan().clone()];
    window.assert_card(&plans.each_ref());
    let pair = window.pair("St. Louis", "UCLA");
    let link = today.links_between(pair.from, pair.to).next().unwrap().0;
    let failure = crate::plan::Failure::Link(link);
    window.perform(Action::ShowCase(Some(failure.clone())));
    window.settle();
    window.assert_card(&plans.each_ref().map(|plan| plan.after(&failure)).each_ref());
    window.perform(Action::ShowCase(None));

    window.click("Use proposal");
    assert!(*window.plan() == plans[1]);
    let next = window.hold_first();
    window.perform(Action::Edit(Edit::Remove { sites: [].into(), links: next.new[0].links.iter().copied().collect() }));
    window.settle();
    assert!(!window.shows("Comparison"));
}

#[test]
fn a_proposed_tunnel_is_dragged_onto_another_waypoint() {
    let mut window = Window::laptop("A made-up week");
    window.propose_only(Levers::Tunnels);
    let today = window.plan().clone();
    let step = window.hold_first_step();
    let Adjustment::Tunnel(pair, via) = &step else { panic!("{step:?}") };
    let proposed = today.edited(TuningEdit::Adjust(vec![step.clone()]).into()).unwrap();
    window.assert_card(&[&today, &proposed]);

    let name = |site| today.site_name(site);
    let other = *today.sites.keys().find(|site| ![pair.from, pair.to].contains(site) && !via.contains(site)).unwrap();
    window.drag(window.site(name(via[0])), window.site(name(other)), Modifiers::NONE);
    assert!(window.plan().waypoints(*pair) == [other] && window.plan().routes.is_empty());
    window.assert_card(&[&today, &proposed, &window.plan().clone()]);
    window.click("Reject");
    assert!(window.plan().tunnels.is_empty() && window.plan().pending().is_empty());
}

#[test]
fn a_proposed_weight_is_stepped_and_typed_beside_todays_and_the_proposals() {
    let mut window = Window::laptop("A made-up week");
    window.propose_only(Levers::Weights);
    let today = window.plan().clone();
    let step = window.hold_first_step();
    let Adjustment::Weight(at, _) = step else { panic!("{step:?}") };
    let with = |change: Adjustment| today.edited(TuningEdit::Adjust(vec![change]).into()).unwrap();
    let weight = |plan: &Plan| plan.links[&at.link].directions[at.side].weight;
    window.menu(&["Override on the map", "Raise your weight"]);
    assert!(weight(window.plan()) > weight(&today));
    window.assert_card(&[&today, &with(step.clone()), &window.plan().clone()]);

    window.click("Your weight");
    window.send(egui::Event::Text("60000".into()));
    let typed = with(Adjustment::Weight(at, 60_000.0));
    window.assert_card(&[&today, &with(step.clone()), &typed]);
    assert_close(window.delay(), routed(&typed).mean_delay().unwrap().0, 1e-12);
    assert!(window.shows(&format!("Worst failure: {}", percent(worst_failure(&typed)))));
    window.click("Keep mine");
    assert!(window.plan().links == typed.links && window.plan().pending() == [Adjustment::Weight(at, 60_000.0)]);
}

#[test]
fn a_selected_demands_route_is_dragged_and_compared_again_later() {
    let mut window = Window::laptop("Two ways across");
    let today = window.plan().clone();
    window.go_to_cell("East", "West");
    window.drag_link(["East", "West"], "Harbour");
    assert!(*window.plan() == today && window.shows("No way through Harbour"));
    window.drag_link(["East", "West"], "North");
    let pair = window.pair("East", "West");
    assert_eq!(window.way_of(pair), ["East", "North", "West"]);
    window.click("Keep mine");

    window.go_to_cell("East", "West");
    window.scroll_to("Compare with the usual route");
    window.click("Compare with the usual route");
    let review = window.0.state().desk.view.review.clone().unwrap();
    assert_eq!(review.today, Steering::Demand { pair, route: None, via: Vec::new() });
    assert_eq!(window.card_row("Mean delay")[0], routed(&today).mean_delay().unwrap().to_string());
    window.click("Drop mine");
    assert!(*window.plan() == today);
}

#[test]
fn a_map_that_is_too_small_for_the_card_fills_the_window_meanwhile() {
    let mut window = Window::laptop(ARPA);
    window.resize(960.0, 560.0);
    window.click("Proposals");
    let today = window.plan().clone();
    let first = window.hold_first();
    assert!(!window.is_in_sight(PanelId::PROPOSALS));
    window.assert_card(&[&today, &today.edited(Proposal::accept([&first])).unwrap()]);
    window.click("Accept");
    assert!(window.is_in_sight(PanelId::PROPOSALS));

    window.hold_first();
    window.perform(Action::Maximize(None));
    window.settle();
    assert!(window.is_in_sight(PanelId::PROPOSALS) && window.shows("Comparison"));
}
