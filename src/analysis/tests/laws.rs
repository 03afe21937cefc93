//! What must hold of every answer, on plans that mix all model features.

use crate::analysis::{Figures, Performance, Router, RoutingChoice, Trust};
use crate::design::{Design, DesignRequest, NoDesign};
use crate::gateway::Internetwork;
use crate::plan::{Arrivals, Buffers, DesignSpec, Edit, Lan, Plan, Policy, Queueing, Vary};
use crate::routing::KeptRoutes;
use crate::testing::{assert_close, in_force, mixed_plan, routed, seeded};
use crate::units::Seconds;
use proptest::prelude::*;
use std::sync::Arc;

/// The optimizer's gap, and rounding.
const GAP: f64 = 1.001e-6;

/// `None` unless it is stable and within the cap.
fn delay_within_cap(plan: &Plan, routing: &Performance) -> Option<f64> {
    let is_within = routing.is_stable() && !routing.misses_utilization(plan.targets);
    routing.mean_delay().filter(|_| is_within).map(|delay| delay.0)
}

/// All that keep the pinned routes, as the optimum must.
fn plain_routings(plan: &Plan) -> [Performance; 3] {
    let by_weights = |policy| {
        let choice = RoutingChoice { kept_routes: KeptRoutes::Pinned, ..RoutingChoice::instead(plan, policy) };
        Router::default().route_to_the_end(plan, choice)
    };
    [in_force(plan), by_weights(Policy::Shortest), by_weights(Policy::Ecmp)]
}

fn optimal_is_no_worse_and_no_bound_is_false(plan: &Plan) {
    let searches = [Policy::Optimal, Policy::SinglePath, Policy::LowestPeak].map(|policy| routed(plan, policy));
    let plain = plain_routings(plan);
    let best = delay_within_cap(plan, &searches[0]);
    for delay in plain.iter().filter_map(|other| delay_within_cap(plan, other)) {
        assert!(best.is_some_and(|best| best <= delay * (1.0 + GAP)), "{best:?} against {delay}");
    }
    for search in &searches {
        assert_eq!(search.unreached_gap(), None);
        for other in searches.iter().chain(&plain) {
            match (search.trust, delay_within_cap(plan, other)) {
                (Trust::Gap(gap), Some(reached)) => {
                    let bound = delay_within_cap(plan, search).expect("a gap is only for a routing within the cap")
                        * (1.0 - gap);
                    assert!(bound <= reached * (1.0 + 1e-10), "the bound {bound} is above {reached}");
                }
                (Trust::Peak { bound, .. }, _) => assert!(bound <= other.peak() * (1.0 + 1e-10)),
                _ => {}
            }
        }
    }
}

fn optimal_delay_does_not_fall_with_load(plan: &Plan) {
    let mut plan = plan.clone();
    // The paper's merging rule breaks this law on any routes: more on-off sources look more like Poisson to it.
    let has_sources = plan.classes.list.values().any(|class| matches!(class.arrivals, Arrivals::Bursts(_)));
    if has_sources && plan.model.queueing == Queueing::Qna {
        plan.model.queueing = Queueing::Dispersion;
    }
    let at = |scale: f64| {
        let plan = plan.edited(Edit::SetLoad(plan.load * scale)).unwrap();
        delay_within_cap(&plan, &routed(&plan, Policy::Optimal)).unwrap_or(f64::INFINITY)
    };
    let delays = [0.4, 0.7, 1.0, 1.4].map(at);
    assert!(delays.is_sorted_by(|lighter, heavier| *lighter <= heavier * (1.0 + GAP)), "{delays:?}");
}

fn design(plan: &Plan, delay: Seconds, vary: Vary) -> Result<Design, NoDesign> {
    let mut plan = plan.clone();
    plan.targets.delay = Some(delay);
    // No time but for the first designs, which are the same on any machine.
    plan.design_spec = DesignSpec { vary, time_limit: Seconds(1e-9), ..DesignSpec::default() };
    DesignRequest { plan: &plan, seed: 0, stop: &|| false, progress: None }.run()
}

fn designs_meet_their_request_and_freedom_never_costs(plan: &Plan, delay: Seconds) {
    let mut narrower_cost = f64::INFINITY;
    for vary in [Vary::Capacity, Vary::Routing, Vary::Topology] {
        match design(plan, delay, vary) {
            Ok(design) => {
                let accepted = plan.edited(design.accept(plan)).unwrap();
                let figures = Figures::new(&accepted, Arc::new(in_force(&accepted)));
                let reached = figures.performance.mean_delay().unwrap();
                assert!(figures.passes() && reached <= delay, "{vary:?} gives {reached} for {delay}");
                assert_close(figures.monthly_cost.unwrap().0, design.cost.0, 1e-12);
                assert!(design.cost.0 <= narrower_cost, "{vary:?} costs more");
                narrower_cost = design.cost.0;
            }
            Err(refusal) => {
                assert!(narrower_cost.is_infinite(), "{vary:?} is refused: {refusal}");
                if let Some(nearest) = refusal.nearest_delay() {
                    assert!(nearest > delay && design(plan, nearest, vary).is_ok(), "{refusal}");
                }
            }
        }
    }
}

fn no_finite_buffer_beats_unlimited_ones(plan: &Plan) {
    let Ok(finite) = Internetwork::of(plan) else { return assert!(plan.sites.len() < 2) };
    let lifted = plan
        .lans
        .iter()
        .map(|(site, lan)| Edit::SetLan(*site, Some(Lan { buffers: Buffers::default(), ..lan.clone() })));
    let unlimited = Internetwork::of(&plan.edited(Edit::Together(lifted.collect())).unwrap()).unwrap();

    for packets in 1..=finite.safe_packets(4) {
        let most = unlimited.exact(packets).unwrap().throughput * (1.0 + 1e-8);
        assert!(finite.exact(packets).unwrap().throughput <= most && finite.approximate(packets).throughput <= most);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_answer_holds_in_the_plans_own_model(seed: u64, delay in 0.01..0.08) {
        let plan = mixed_plan(seed);
        optimal_is_no_worse_and_no_bound_is_false(&plan);
        optimal_delay_does_not_fall_with_load(&plan);
        designs_meet_their_request_and_freedom_never_costs(&plan, Seconds(delay));
        no_finite_buffer_beats_unlimited_ones(&plan);
    }
}
