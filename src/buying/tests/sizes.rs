//! What one link is given: whole lines of one speed, and none that a later step gives up.

use super::{bought_with, capped, monthly_cost, priced};
use crate::buying::{PurchasePlan, PurchaseReason, Unmet};
use crate::plan::{Edit, LinkId, LinkRule, Plan, Pricing, Remedy, Switch, Targets, presets};
use crate::report::purchases;
use crate::testing::{ARPA, assert_close, chain, in_force, plan};
use crate::units::{BitRate, Money, Seconds};
use std::assert_matches;

const LINES: [(f64, f64); 3] = [(10.0, 1.0), (100.0, 4.0), (400.0, 9.0)];

/// One link of `installed` Mb/s, whose traffic takes `needed` at the limit.
fn one_link(installed: f64, needed: f64, mixed: bool) -> Plan {
    let traffic = format!(r#"purchases: (survive: false), traffic: {{"A": {{"B": {}}}}}"#, needed * 0.5e6);
    capped(priced(chain(&[installed], &traffic), &LINES, mixed), 0.5)
}

/// Each purchase's month, what is ordered, and its price.
fn orders(found: &PurchasePlan) -> Vec<(u32, String, f64)> {
    found.purchases.iter().map(|each| (each.month, purchases::order(found, each), each.price.0)).collect()
}

#[test]
fn a_link_gets_more_of_its_lines_or_faster_ones_whichever_is_cheaper() {
    let cases = [
        (100.0, 120.0, false, "add 100 Mb/s", 4.0),
        (100.0, 120.0, true, "add 2 × 10 Mb/s", 2.0),
        (100.0, 250.0, false, "replace by 400 Mb/s", 5.0),
        (20.0, 30.0, false, "add 10 Mb/s", 1.0),
        (400.0, 401.0, false, "add 400 Mb/s", 9.0),
        (400.0, 505.0, true, "add 100 Mb/s and 10 Mb/s", 5.0),
        // What is no whole number of lines stays.
        (155.0, 170.0, false, "add 2 × 10 Mb/s", 2.0),
    ];
    for (installed, needed, mixed, order, price) in cases {
        let found = bought_with(&one_link(installed, needed, mixed), Remedy::LinesOnly);
        assert_eq!(orders(&found), [(0, order.into(), price)]);
        let said = purchases::assumptions(&found).join(" ");
        assert_eq!(said.contains("no whole number"), installed == 155.0, "{said}");
    }
    assert!(bought_with(&one_link(100.0, 100.0, false), Remedy::LinesOnly).purchases.is_empty());
}

#[test]
fn nothing_is_bought_that_a_later_step_gives_up() {
    // Doubling each year from 95, it passes 100 in month 1, 200 in month 13 and 400 in month 25.
    let mut plan = one_link(100.0, 95.0, false);
    plan.outlook.growth = 1.0;
    plan.purchasing.months = 12;
    assert_eq!(orders(&bought_with(&plan, Remedy::LinesOnly)), [(1, "add 100 Mb/s".into(), 4.0)]);
    plan.purchasing.months = 30;
    plan.purchasing.lead_months = 3;
    let found = bought_with(&plan, Remedy::LinesOnly);
    assert_eq!(orders(&found), [(0, "replace by 400 Mb/s".into(), 5.0), (22, "add 400 Mb/s".into(), 9.0)]);
    assert!(purchases::shortfalls(&found)[0].contains("makes 1 purchase late"));
    assert_eq!([found.months[21].ordered, found.months[22].ordered], [Money(5.0), Money(14.0)]);
    // The second row alone needs the first.
    assert_eq!(found.price_of(1..2), Money(14.0));
}

#[test]
fn a_price_that_differs_from_the_plans_own_cost_is_said() {
    // Five lines of 100 cost $500, and the plan prices 500 as 400 and 100, for $450.
    let traffic = r#"purchases: (survive: false), traffic: {"A": {"B": 225e6}}"#;
    let plan = capped(priced(chain(&[300.0], traffic), &[(100.0, 100.0), (400.0, 350.0)], false), 0.5);
    let found = bought_with(&plan, Remedy::LinesOnly);
    assert_eq!(orders(&found), [(0, "add 2 × 100 Mb/s".into(), 200.0)]);
    assert_eq!(monthly_cost(&found.bought()) - monthly_cost(&plan), Money(150.0));
    assert!(purchases::assumptions(&found).iter().any(|said| said.contains("rises by $150")));
}

#[test]
fn a_tariff_without_bundles_a_curve_and_channels_have_their_own_sizes() {
    let with = |change: &dyn Fn(&mut Pricing)| {
        let plan = one_link(100.0, 120.0, false);
        let mut tariff = plan.default_tariff().unwrap().clone();
        change(&mut tariff.pricing);
        let found =
            bought_with(&plan.edited(Edit::SetTariff(plan.tariff.unwrap(), tariff)).unwrap(), Remedy::LinesOnly);
        assert_close(found.cost().0, (monthly_cost(&found.bought()) - monthly_cost(&found.asked)).0, 1e-12);
        found.purchases[0].after.rate()
    };
    let single = |pricing: &mut Pricing| {
        let Pricing::Steps { parallel, .. } = pricing else { panic!() };
        *parallel = false;
    };
    assert_eq!(with(&single), BitRate(400e6));
    assert_eq!(
        with(&|pricing| *pricing = Pricing::Curve(presets::modern().smooth(Default::default()))),
        BitRate(125e6)
    );

    // Of 30 Mb/s in channels of 12, only 24 can be used.
    let plan = one_link(20.0, 25.0, false);
    let switch = Switch { trunk_channel: Some(BitRate(12e6)), ..Switch::suiting(BitRate(1e9), Seconds(1e-6)) };
    let plan = plan.edited(Edit::SetSwitch(*plan.sites.keys().next().unwrap(), Some(switch))).unwrap();
    let found = bought_with(&plan, Remedy::LinesOnly);
    assert!(found.purchases[0].after.rate().0 >= 36e6 && in_force(&found.bought()).peak() <= 0.5);
}

#[test]
fn a_locked_link_is_named_and_not_grown() {
    let mut plan = one_link(100.0, 120.0, false);
    std::sync::Arc::make_mut(&mut plan.links).get_mut(&LinkId(0)).unwrap().rule = LinkRule::Locked;
    for remedy in [Remedy::LinesOnly, Remedy::Tuning, Remedy::OptimalRouting] {
        let found = bought_with(&plan, remedy);
        assert!(found.purchases.is_empty() && found.is_out_of_reach());
        assert_eq!(purchases::shortfalls(&found), ["A – B may not change, and reaches 60 % without a failure."]);
    }
}

#[test]
fn a_budget_buys_what_takes_most_traffic_under_the_limit() {
    // In Mb/s above the limit: 5, 40 and 30. A line more costs 4 on each.
    let traffic = r#"purchases: (survive: false), traffic: {"A": {"B": 55e6}, "B": {"C": 90e6}, "C": {"D": 80e6}}"#;
    let mut plan = capped(priced(chain(&[100.0; 3], traffic), &LINES, false), 0.5);
    for (budget, links) in [(3.9, &[][..]), (4.0, &[1]), (11.9, &[1, 2]), (12.0, &[1, 2, 0])] {
        plan.purchasing.budget = Some(Money(budget));
        let found = bought_with(&plan, Remedy::LinesOnly);
        assert_eq!(found.purchases.iter().map(|purchase| purchase.link.0).collect::<Vec<_>>(), links);
        assert_eq!(found.unmet.contains(&Unmet::Budget { needed: Money(12.0) }), budget < 12.0);
    }
}

#[test]
fn a_missed_delay_target_is_bought_in_its_month_and_one_out_of_reach_is_not() {
    let mut plan = plan(ARPA);
    plan.purchasing.survives = false;
    plan.purchasing.months = 12;
    plan.outlook.growth = 0.6;
    let target = in_force(&plan).mean_delay().unwrap() * 1.05;
    plan.targets = Targets { delay: Some(target), utilization: None };
    let found = bought_with(&plan, Remedy::LinesOnly);
    assert_matches!(found.purchases[0].reason, PurchaseReason::Delay(delay) if delay > target);
    assert!(found.purchases[0].needed > 0 && found.unmet.is_empty());
    for month in 0..=12 {
        let delay = in_force(&super::by_month(&found, month).after_months(month.into())).mean_delay().unwrap();
        assert!(delay.0 <= target.0 * (1.0 + 1e-9), "{delay} in month {month}");
    }

    plan.purchasing.months = 0;
    plan.targets.delay = Some(Seconds(1e-3));
    let found = bought_with(&plan, Remedy::LinesOnly);
    assert!(found.purchases.is_empty() && matches!(found.unmet[..], [Unmet::Delay(Some(_))]));
}
