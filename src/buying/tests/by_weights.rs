//! Under routing by weights the plan is exact, so every figure of it is checked.

use super::{assert_holds, bought_with, by_month, capped, matrices, monthly_cost, priced, strains};
use crate::buying::{PurchaseReason, Unmet};
use crate::plan::{Failing, Plan, Policy, Remedy};
use crate::routing::Channel;
use crate::testing::{assert_close, in_force, random_plan, seeded, with_routers, with_series, with_tunnels};
use proptest::prelude::*;

/// With routers, tunnels and pins, perhaps a series, and one speed of line.
pub(super) fn growing(seed: u64, kind: usize) -> Plan {
    let mut plan = random_plan(seed);
    if seed.is_multiple_of(2) {
        plan = with_routers(plan, seed);
    }
    plan = with_tunnels(plan, seed);
    if seed.is_multiple_of(3) {
        plan = with_series(plan, 3, seed);
    }
    plan.policy = if seed.is_multiple_of(5) { Policy::Shortest } else { Policy::Ecmp };
    plan.load *= 2.0;
    plan.outlook.failing = [Failing::Links, Failing::Sites, Failing::Groups, Failing::Places][kind];
    plan.outlook.growth = 1.5;
    plan.purchasing.failure_limit = Some(0.9);
    capped(priced(plan, &[(0.5, 100.0)], false), 0.6)
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn each_purchase_is_the_fewest_lines_in_the_month_that_needs_them(seed: u64, kind in 0..4_usize) {
        let mut plan = growing(seed, kind);
        prop_assume!(!plan.traffic.is_empty());
        plan.purchasing.months = 4;
        let found = bought_with(&plan, Remedy::LinesOnly);
        assert_holds(&found, 0..=4, 1e-9);
        let mut spent = 0.0;
        for (row, purchase) in found.purchases.iter().enumerate() {
            let link = plan.link_number(purchase.link) - 1;
            // With one line fewer, the limit is missed in that month.
            let mut short = by_month(&found, purchase.needed);
            for direction in &mut std::sync::Arc::make_mut(&mut short.links).get_mut(&purchase.link).unwrap().directions {
                direction.capacity.0 -= 0.5e6;
            }
            prop_assert!(strains(&short, &found.request, purchase.needed)[link] > 1.0);

            // Its reason is a case that really has that load.
            let PurchaseReason::Load { load, utilization } = &purchase.reason else { panic!("{:?}", purchase.reason) };
            let before = purchase.needed.checked_sub(1).map_or(plan.clone(), |month| by_month(&found, month));
            let place = load.time.map_or(0, |time| {
                let series = plan.series().unwrap();
                1 + series.whole().iter().position(|interval| series.times()[*interval] == time).unwrap()
            });
            let matrix = matrices(&before, purchase.needed).swap_remove(place);
            let case = in_force(&load.failure.as_ref().map_or(matrix.clone(), |failure| matrix.after(failure)));
            assert_close(*utilization, Channel::both(link).map(|channel| case.utilization(channel)).into_iter().fold(0.0, f64::max), 1e-9);

            spent += purchase.price.0;
            assert_close(purchase.spent.0, spent, 1e-12);
            let rise = monthly_cost(&plan.edited(found.accept(0..row + 1)).unwrap()) - monthly_cost(&plan);
            assert_close(rise.0, spent, 1e-9);
        }
        let at_horizon = found.at_horizon();
        let strain = (at_horizon.peak / 0.6).max(at_horizon.worst_failure.unwrap_or(0.0) / 0.9);
        assert_close(strain, strains(&found.bought(), &found.request, 4).into_iter().fold(0.0, f64::max), 1e-9);
    }

    #[test]
    fn sites_that_grow_or_shrink_apart_are_served_in_every_month(seed: u64) {
        let mut plan = growing(seed, 0);
        prop_assume!(!plan.traffic.is_empty() && seed.is_multiple_of(3));
        for (site, growth) in std::sync::Arc::make_mut(&mut plan.sites).values_mut().zip([3.0, -0.6, -0.6]) {
            site.growth = Some(growth);
        }
        plan.purchasing.months = 10;
        assert_holds(&bought_with(&plan, Remedy::LinesOnly), [0, 1, 5, 9, 10], 1e-9);
    }

    #[test]
    fn just_the_failures_that_cut_off_other_sites_traffic_are_named(seed: u64, kind in 0..4_usize) {
        let plan = growing(seed, kind);
        prop_assume!(!plan.traffic.is_empty() && plan.series().is_none());
        let cut_off = |plan: &Plan| in_force(plan).unrouted.into_iter().map(|(pair, _)| pair).collect::<Vec<_>>();
        let already = cut_off(&plan);
        let found = bought_with(&plan, Remedy::LinesOnly);
        for failure in plan.failures(plan.outlook.failing) {
            let is_own = |site| failure.sites().contains(&site);
            let cuts = cut_off(&plan.after(&failure)).iter().any(|pair| !already.contains(pair) && !is_own(pair.from) && !is_own(pair.to));
            prop_assert_eq!(found.unmet.contains(&Unmet::CutOff(Some(failure))), cuts);
        }
    }
}
