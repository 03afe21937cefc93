//! Every policy against theory, and against the laws that any routing obeys.

use super::TRIANGLE;
use crate::analysis::{Figures, Performance, Router, RoutingChoice, Trust, objective};
use crate::plan::{Edit, Link, LinkId, Plan, Policy, Route, RoutePath, Targets};
use crate::testing::{assert_close, in_force, pair, plan, random_edit, random_plan, routed, seeded};
use proptest::prelude::*;
use rand::{SeedableRng, rngs::StdRng};
use std::assert_matches;
use std::sync::Arc;

#[test]
fn ecmp_splits_at_each_hop_not_over_paths() {
    let plan = plan(
        r#"(sites: [(name: "S"), (name: "X"), (name: "Y"), (name: "T")], traffic: {"S": {"T": 400}},
            links: [(from: "S", to: "X", capacity: 1000, weight: 0.1), (from: "S", to: "Y", capacity: 1000, weight: 0.15),
                    (from: "X", to: "T", capacity: 1000, weight: 0.2), (from: "X", to: "T", capacity: 1000, weight: 0.2),
                    (from: "T", to: "Y", capacity: 1000, weight: 9, weight_back: 0.15)])"#,
    );
    assert_eq!(routed(&plan, Policy::Ecmp).routes.flow, [200.0, 0.0, 200.0, 0.0, 100.0, 0.0, 100.0, 0.0, 0.0, 200.0]);
    assert_eq!(routed(&plan, Policy::Shortest).routes.flow, [400.0, 0.0, 0.0, 0.0, 400.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn the_optimum_equalizes_marginal_delays() {
    // C / (C − x)² = 2C / (C − (γ − x))², from Kleinrock 1993, eq. 13.
    let direct = (2_f64.sqrt() - 0.2) / (1.0 + 2_f64.sqrt()) * 1e6;
    let plan = plan(TRIANGLE);
    let best = Router::default()
        .route_to_the_end(&plan, RoutingChoice { gap: 1e-12, ..RoutingChoice::instead(&plan, Policy::Optimal) });
    assert_close(best.routes.flow[0], direct, 1e-5);
    assert_close(routed(&plan, Policy::LowestPeak).peak(), 0.4, 1e-6);
    assert_eq!(routed(&plan, Policy::SinglePath).routes.flow[0], 8e5);

    let capped = routed(
        &plan.edited(Edit::SetTargets(Targets { delay: None, utilization: Some(0.45) })).unwrap(),
        Policy::Optimal,
    );
    assert!(capped.peak() <= 0.45);
    assert_close(capped.mean_delay().unwrap().0, (0.45 / 0.55 + 2.0 * 0.35 / 0.65) / 100.0, 2e-6);
}

#[test]
fn a_load_that_no_routing_carries_is_proven_so() {
    let plan = plan(TRIANGLE).edited(Edit::SetLoad(2.505)).unwrap();
    let figures = Figures::new(&plan, Arc::new(routed(&plan, Policy::Optimal)));
    assert_matches!(figures.performance.trust, Trust::Peak { bound, .. } if (1.0..=1.002 + 1e-12).contains(&bound));
    assert!(
        figures.findings[0]
            .text
            .ends_with("No routing avoids that; the best saturates at 99.8 % of this traffic (2 Mb/s).")
    );
    assert!(routed(&plan.edited(Edit::SetLoad(2.4999)).unwrap(), Policy::Optimal).is_stable());
}

#[test]
fn a_pin_binds_the_optimizer_until_an_edit_breaks_it() {
    let mut plan = plan(TRIANGLE);
    let round = RoutePath { links: vec![LinkId(1), LinkId(2)], share: 1.0 };
    plan.apply(Edit::SetRoutes(vec![(pair(&plan, "A", "B"), Some(Route { paths: vec![round], pinned: true }))]))
        .unwrap();
    assert_eq!(routed(&plan, Policy::Optimal).routes.flow, [0.0, 0.0, 8e5, 0.0, 8e5, 0.0]);

    let down = Edit::SetLinks(vec![(LinkId(2), Link { up: false, ..plan.links[&LinkId(2)].clone() })]);
    let deleted = Edit::Remove { sites: [].into(), links: [LinkId(2)].into() };
    for edit in [down, deleted, Edit::Remove { sites: [pair(&plan, "C", "A").from].into(), links: [].into() }] {
        let reopened = crate::testing::plan(&plan.edited(edit).unwrap().to_ron().unwrap());
        let figures = Figures::new(&reopened, Arc::new(in_force(&reopened)));
        assert_eq!(figures.performance.routes.flow[0], 8e5);
        assert!(figures.findings[0].text.contains("broke 1 pinned route: A → B"));
    }
}

/// Each demand's paths lead from its source to its destination, and together they make up the flows.
fn assert_conserved(plan: &Plan, performance: &Performance) {
    let mut flow = vec![0.0; performance.routes.flow.len()];
    for (pair, _) in plan.traffic.iter() {
        let paths = performance.paths(pair);
        let is_cut_off = performance.unrouted.iter().any(|(unrouted, _)| *unrouted == pair);
        assert!((paths.iter().map(|path| path.share).sum::<f64>() - f64::from(!is_cut_off)).abs() < 1e-9, "{paths:?}");
        for path in &paths {
            let links = path.in_plan(&performance.network).links;
            assert_eq!(plan.sites_along(pair.from, &links).unwrap().last(), Some(&pair.to));
            assert!(links.iter().all(|link| plan.links[link].up));
            path.add_to(&mut flow, plan.offered(pair).0);
        }
    }
    for (a, b) in flow.iter().zip(&performance.routes.flow) {
        assert!((a - b).abs() < 1e-3, "{a} and {b}");
    }
    assert!(((performance.carried + performance.unrouted_total()).0 - plan.traffic.total().0 * plan.load).abs() < 1e-3);
}

fn value(plan: &Plan, performance: &Performance) -> f64 {
    let network = &performance.network;
    objective(network, &plan.model, None).value(network, &performance.routes.flow, performance.carried.0)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_policy_conserves_flow(seed: u64) {
        let plan = random_plan(seed);
        assert_conserved(&plan, &in_force(&plan));
        for policy in Policy::ALL {
            assert_conserved(&plan, &routed(&plan, policy));
        }
        let single = routed(&plan, Policy::SinglePath);
        prop_assert!(plan.traffic.iter().all(|(pair, _)| single.is_fixed(pair) || single.paths(pair).len() <= 1));
    }

    #[test]
    fn no_policy_beats_the_optimum(seed: u64) {
        let plan = random_plan(seed);
        let best = routed(&plan, Policy::Optimal);
        let limit = plan.targets.utilization.unwrap_or(1.0);
        let others = [in_force(&plan), routed(&plan, Policy::SinglePath), routed(&plan, Policy::LowestPeak)];
        match best.trust {
            Trust::Gap(gap) => {
                prop_assert!(gap <= 1.001e-6 && best.peak() <= limit + 1e-12, "gap {gap}, peak {}", best.peak());
                for other in others.iter().filter(|other| other.peak() <= limit) {
                    assert!(value(&plan, other) >= value(&plan, &best) * (1.0 - gap - 1e-12));
                }
            }
            Trust::Peak { bound, gap } => {
                prop_assert!(gap <= 1.001e-6 && bound >= limit * (1.0 - 2e-6), "gap {gap}, bound {bound}");
                for other in &others {
                    assert!(other.peak() >= bound * (1.0 - 1e-12));
                }
            }
            // Nothing is proven with acknowledgements. The laws in `laws` hold there too.
            Trust::BestFound => prop_assert!(plan.model.acknowledgements.is_some() && best.peak() <= limit + 1e-9),
            Trust::Rule | Trust::OverCap => prop_assert!(false, "it must keep to the cap, or prove that none can"),
        }
    }

    #[test]
    fn a_warm_start_ends_where_a_cold_one_does(seed: u64) {
        let mut plan = random_plan(seed);
        let mut random = StdRng::seed_from_u64(seed);
        let mut router = Router::default();
        for _ in 0..8 {
            let warm = router.route_to_the_end(&plan, RoutingChoice { gap: 1e-4, ..RoutingChoice::instead(&plan, Policy::Optimal) });
            assert_conserved(&plan, &warm);
            let cold = routed(&plan, Policy::Optimal);
            match (warm.trust, cold.trust) {
                (Trust::Gap(gap), Trust::Gap(_)) => {
                    prop_assert!(gap <= 1.001e-4 && warm.peak() <= plan.targets.utilization.unwrap_or(1.0) + 1e-12);
                    prop_assert!(value(&plan, &warm) * (1.0 - gap) <= value(&plan, &cold) * (1.0 + 1e-9), "the bound is false");
                }
                (Trust::BestFound, Trust::BestFound) => {
                    let [warm, cold] = [&warm, &cold].map(|best| best.mean_delay().unwrap_or_default().0);
                    assert_close(warm, cold, 2e-3);
                }
                _ => assert_close(warm.peak(), cold.peak(), 2e-4),
            }
            plan = plan.edited(random_edit(&plan, &mut random)).unwrap_or(plan);
        }
    }
}
