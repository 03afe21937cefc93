//! Failure sweeps, growth and scenarios.

use super::TRIANGLE;
use crate::analysis::{Month, Resilience, Router, RoutingChoice, Sweep, matching_links};
use crate::plan::{Edit, Failing, Failure, LinkId, Plan, Policy, ScenarioEdit, Site, SiteId};
use crate::testing::{assert_close, chain, in_force, plan, random_plan, seeded, with_routers, with_tunnels};
use crate::units::Seconds;
use proptest::prelude::*;

fn resilience(plan: &Plan) -> Resilience {
    let choice = RoutingChoice::in_force(plan);
    Resilience::of(plan, [choice, choice.after_failure(plan)], &|| false, &|_| ()).unwrap()
}

#[test]
fn growth_gives_the_month_with_and_without_failures() {
    let mut plan = plan(TRIANGLE);
    plan.load = 0.5;
    plan.outlook.growth = 1.0;
    plan.targets.delay = Some(Seconds(0.04));
    let horizons = resilience(&plan).horizons;
    // 400 kb/s doubles each year. One hop meets 40 ms up to 800 kb/s, two hops up to 600, and a line is full at 1,000.
    let months = |rate: f64| Month((12.0 * (rate / 400.0).log2()).ceil());
    assert_eq!((horizons[0].link, horizons[0].intact), (None, months(800.0)));
    assert_eq!(horizons[0].failed, Some((months(600.0), Failure::Link(LinkId(0)))));
    assert_eq!((horizons[1].link, horizons[1].intact), (Some(LinkId(0)), months(1000.0)));
    assert_eq!(
        (horizons[2].intact, horizons[2].failed.clone()),
        (Month(f64::INFINITY), Some((months(1000.0), Failure::Link(LinkId(0)))))
    );
}

#[test]
fn reoptimizing_splits_what_a_rule_would_overload() {
    let mut plan = plan(
        &TRIANGLE.replace("links: [", r#"links: [(from: "A", to: "B", capacity: "1M"), "#).replace("800k", "1200k"),
    );
    assert_close(resilience(&plan).sweep.cases[0].peak, 1.2, 1e-12);
    plan.outlook.reoptimize = true;
    assert!(resilience(&plan).sweep.cases.iter().all(|case| case.peak < 0.7 && case.delay.is_some()));
}

#[test]
fn a_failed_site_cuts_off_its_own_traffic_and_what_passes_it() {
    let plan = chain(&[1.0, 1.0], r#"outlook: (fail: Sites), traffic: {"A": {"B": 1000, "C": 200}, "C": {"B": 30}}"#);
    let cases = resilience(&plan).sweep.cases;
    let cut_off = |name| cases.iter().find(|case| case.failure.name(&plan) == name).unwrap().unrouted.0;
    assert_eq!(["A", "B", "C"].map(cut_off), [1200.0, 1230.0, 230.0]);
}

#[test]
fn scenarios_keep_their_own_plans_and_match_their_links() {
    let base = plan(TRIANGLE);
    let removal = Edit::Remove { sites: [].into(), links: [LinkId(0)].into() };
    let branched = base.edited(Edit::Together(vec![Edit::Scenarios(ScenarioEdit::Branch), removal])).unwrap();
    let renaming = Edit::SetSite(SiteId(2), Site { name: "Renamed".into(), ..base.sites[&SiteId(2)].clone() });
    let saved = plan(&branched.edited(renaming).unwrap().to_ron().unwrap());
    let twins: Vec<_> = matching_links(&saved, saved.scenarios.kept_baseline().unwrap()).into_values().collect();
    assert_eq!(twins, [(LinkId(1), false), (LinkId(2), false)]);
    assert_close(in_force(&saved).mean_delay().unwrap().0, 0.08, 1e-12);
    assert_close(
        in_force(&saved.edited(Edit::Scenarios(ScenarioEdit::Open(0))).unwrap()).mean_delay().unwrap().0,
        0.04,
        1e-12,
    );
}

proptest! {
    #![proptest_config(seeded(1200))]

    #[test]
    fn the_incremental_sweep_equals_a_full_recomputation(seed: u64, splits: bool, has_routers: bool, kind in 0..4_usize, weights in prop::collection::vec(1..4_u8, 40)) {
        let mut plan = with_tunnels(if has_routers { with_routers(random_plan(seed), seed) } else { random_plan(seed) }, seed);
        plan.policy = if splits { Policy::Ecmp } else { Policy::Shortest };
        plan.outlook.failing = [Failing::Links, Failing::Sites, Failing::Groups, Failing::Places][kind];
        for (link, weights) in std::sync::Arc::make_mut(&mut plan.links).values_mut().zip(weights.chunks(2)).filter(|_| seed.is_multiple_of(2)) {
            for (way, weight) in link.directions.iter_mut().zip(weights) {
                way.weight = 0.1 * f64::from(*weight);
            }
            link.risk_group = Some(weights[0].to_string());
        }
        let sweep = Sweep::of(&plan, RoutingChoice::in_force(&plan), &|| false, &|_| ()).unwrap();
        prop_assert_eq!(sweep.cases.len(), plan.failures(plan.outlook.failing).len());
        prop_assert!(sweep.cases.is_sorted_by(|a, b| a.peak >= b.peak * (1.0 - 1e-6)));
        let mut worst = vec![0.0_f64; 2 * plan.links.len()];
        for case in &sweep.cases {
            let full = Router::default().route_to_the_end(&plan.after(&case.failure), RoutingChoice::in_force(&plan));
            assert_close(case.peak, full.peak(), 1e-9);
            assert_close(case.unrouted.0, full.unrouted_total().0, 1e-9);
            assert_close(case.delay.unwrap_or_default().0, full.mean_delay().unwrap_or_default().0, 1e-7);
            for channel in full.network.graph.channels() {
                worst[channel] = worst[channel].max(full.utilization(channel));
            }
        }
        for channel in sweep.network.graph.channels() {
            assert_close(sweep.worst(channel).map_or(0.0, |(utilization, _)| utilization), worst[channel], 1e-8);
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Both are within their gap of the optimum, so they are within it of each other.
    #[test]
    fn the_sweep_from_the_intact_flows_equals_optimizing_each_failure_afresh(seed: u64, has_routers: bool, kind in 0..3_usize, for_peak: bool) {
        let mut plan = if has_routers { with_routers(random_plan(seed), seed) } else { random_plan(seed) };
        plan.policy = if for_peak { Policy::LowestPeak } else { Policy::Optimal };
        plan.model.acknowledgements = None;
        plan.outlook.failing = [Failing::Links, Failing::Sites, Failing::Groups][kind];
        // With fewer links, trees hang off the network.
        let links = plan.links.keys().copied().skip(plan.sites.len() + seed as usize % 4).collect();
        plan.apply(Edit::Remove { sites: [].into(), links }).unwrap();
        for case in Sweep::of(&plan, RoutingChoice::in_force(&plan), &|| false, &|_| ()).unwrap().cases {
            let full = in_force(&plan.after(&case.failure));
            assert_close(case.unrouted.0, full.unrouted_total().0, 1e-9);
            if for_peak || full.misses_utilization(plan.targets) || !full.is_stable() {
                assert_close(case.peak, full.peak(), 1.1e-6);
            } else {
                assert_close(case.delay.unwrap_or_default().0, full.mean_delay().unwrap_or_default().0, 1.1e-6);
                prop_assert!(!crate::analysis::is_above_cap(case.peak, plan.targets.utilization.unwrap_or(1.0)));
            }
        }
    }
}
