//! Optimal routing and design where the optimizer's own objective is not the plan's delay.

use crate::analysis::{Figures, OptimalCurve, Router, RoutingChoice, Trust};
use crate::design::DesignRequest;
use crate::plan::{Edit, LinkId, Plan, Policy, Route, RoutePath, Vary};
use crate::routing::Network;
use crate::testing::{in_force, pair, plan, routed};
use crate::units::Seconds;
use std::sync::Arc;

const CHANNELIZED: &str = include_str!("../../../tests/fixtures/models/channelized.ron");
const SLOW_SWITCH: &str = include_str!("../../../tests/fixtures/models/slow-switch.ron");
const ACKNOWLEDGEMENTS: &str = include_str!("../../../tests/fixtures/models/acknowledgements.ron");
const EUROPE: &str = include_str!("../../../saved_networks/europe.ron");

/// The least delay within the cap over 1,001 splits of the demand from A to B between link 0 and the other links.
fn by_trying_every_split(plan: &Plan) -> Option<f64> {
    let delay = |step: u32| {
        let share = f64::from(step) / 1000.0;
        let mut paths = vec![
            RoutePath { links: vec![LinkId(0)], share },
            RoutePath { links: plan.links.keys().copied().skip(1).collect(), share: 1.0 - share },
        ];
        paths.retain(|path| path.share > 0.0);
        let route = Route { paths, pinned: true };
        let split = in_force(&plan.edited(Edit::SetRoutes(vec![(pair(plan, "A", "B"), Some(route))])).unwrap());
        split.mean_delay().filter(|_| split.is_stable() && !split.misses_utilization(plan.targets))
    };
    (0..=1000).filter_map(delay).map(|delay| delay.0).reduce(f64::min)
}

#[test]
fn the_best_found_is_as_good_as_any_split_of_one_demand() {
    let slow_server = SLOW_SWITCH.replace("20 ms", "0.1 ms").replace(r#"server_rate:"1G""#, r#"server_rate:"600k""#);
    let bursty = |queueing: &str| {
        let classes = r#"classes: [(name: "x", variability: 9.0)], mix: {"x": 1.0}"#;
        SLOW_SWITCH
            .replace("20 ms", "4 ms")
            .replace("routing:Shortest", &format!("model: (queueing: {queueing}), {classes}"))
    };
    let mut compared = 0;
    for text in [CHANNELIZED, SLOW_SWITCH, ACKNOWLEDGEMENTS, &slow_server, &bursty("Qna"), &bursty("Dispersion")] {
        for load in [0.3, 0.7, 1.0, 1.3, 1.9, 2.3, 2.7, 6.0] {
            for cap in [None, Some(0.6), Some(0.9)] {
                let mut plan = plan(text).edited(Edit::SetLoad(load)).unwrap();
                plan.targets.utilization = cap;
                let Some(least) = by_trying_every_split(&plan) else { continue };
                let best = routed(&plan, Policy::Optimal);
                let found = best.mean_delay().map(|delay| delay.0);
                assert!(
                    found.is_some_and(|found| found <= least * 1.002),
                    "{found:?} against {least} at {load}, {cap:?} in {text}"
                );
                assert_eq!(best.trust, Trust::BestFound);
                compared += 1;
            }
        }
    }
    assert!(compared > 60, "{compared}");
}

#[test]
fn single_paths_above_the_cap_claim_no_gap() {
    let mut plan = plan(include_str!("../../../tests/fixtures/models/single-path-cap.ron"));
    plan.targets.utilization = Some(0.5);
    assert_eq!(routed(&plan, Policy::SinglePath).trust, Trust::OverCap);
}

#[test]
fn a_cap_stalls_the_optimizer_at_no_load_and_no_gap() {
    let plan = plan(EUROPE);
    for gap in [1e-2, 1e-3, 1e-6] {
        for percent in 60..116 {
            let choice = RoutingChoice {
                gap,
                load: f64::from(percent) / 100.0,
                ..RoutingChoice::instead(&plan, Policy::Optimal)
            };
            let best = Router::default().route_to_the_end(&plan, choice);
            assert!(
                matches!(best.trust, Trust::Gap(reached) if reached <= 1.001 * gap),
                "{:?} for {choice:?}",
                best.trust
            );
        }
    }
}

#[test]
fn a_gap_that_was_not_reached_is_a_finding() {
    let plan = plan(EUROPE);
    let mut best = routed(&plan, Policy::Optimal);
    best.trust = Trust::Gap(0.06);
    let findings = Figures::new(&plan, Arc::new(best)).findings;
    assert!(findings.iter().any(|finding| finding.text.contains("at a gap of 6.0e-2")));
}

#[test]
fn the_optimal_curve_is_under_the_plans_and_says_what_is_proven() {
    for (text, is_proven) in [(EUROPE, true), (SLOW_SWITCH, false), (CHANNELIZED, false)] {
        let plan = plan(text);
        let optimal = OptimalCurve::of(&plan, &Arc::new(Network::of(&plan)), &|| false, &|_| ()).unwrap().unwrap();
        assert_eq!(optimal.gap.is_some_and(|gap| gap <= 1.001e-3), is_proven);
        let own = in_force(&plan);
        assert!(optimal.saturation >= own.carried * own.saturation().unwrap());
        for point in &optimal.curve {
            let scale = point.throughput / own.carried;
            if scale < own.scale_within_cap(plan.targets.utilization).unwrap() {
                assert!(point.delay <= own.delay_by_scale()(scale).unwrap() * (1.0 + 1e-9));
            }
        }
    }
}

#[test]
fn near_the_floor_of_the_frame_relay_plan_freedom_saves_and_the_nearest_can_be_had() {
    let base = plan(include_str!("../../../tests/fixtures/released/9c7aa13/frame-relay.ron"));
    let design = |delay, vary| {
        let mut plan = base.clone();
        plan.targets.delay = Some(delay);
        plan.design_spec.vary = vary;
        plan.design_spec.time_limit = Seconds(0.1);
        DesignRequest { plan: &plan, seed: 0, stop: &|| false, progress: None }.run()
    };
    let [fixed, free] = [Vary::Capacity, Vary::Topology].map(|vary| design(Seconds(0.012), vary).unwrap());
    assert!(free.cost <= fixed.cost && free.delay.0 <= 0.012);
    for vary in [Vary::Capacity, Vary::Topology] {
        let nearest = design(Seconds(0.0115), vary).unwrap_err().nearest_delay().unwrap();
        assert!(design(nearest, vary).unwrap().delay <= nearest && nearest.0 < 0.012);
    }
}
