//! The remedies that take a search: whatever the time allows, what they claim holds.

use super::by_weights::growing;
use super::{assert_holds, bought_with, capped, priced, strains};
use crate::buying::{AssumedRouting, PurchaseReason, PurchaseRequest, Unmet};
use crate::plan::{
    Adjustment, Catalogue, Edit, Failure, LinkId, LinkRule, LinkSide, LinkSize, Plan, Policy, Remedy, TuningEdit,
};
use crate::testing::{assert_close, mixed_plan, plan, seeded};
use crate::units::{BitRate, Money, Seconds};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use std::sync::Arc;
use std::time::Duration;

/// The optimizer's gap, by which its peak may be above the one that the search found.
const GAP: f64 = 2e-6;

/// A ring of four with one chord, and traffic that takes a line or two more on some links.
fn small_ring(seed: u64, lines: &[(f64, f64)]) -> Plan {
    let mut random = StdRng::seed_from_u64(seed);
    let link = |(from, to)| {
        format!(r#"(from: "{from}", to: "{to}", capacity: "1M", length: {}),"#, random.random_range(0..3000))
    };
    let links: String = [('A', 'B'), ('B', 'C'), ('C', 'D'), ('D', 'A'), ('A', 'C')].map(link).concat();
    let mut row = |from: char| {
        let rates = "ABCD"
            .chars()
            .filter(|to| *to != from)
            .map(|to| format!(r#""{to}": {},"#, random.random_range(0..600_000)));
        format!(r#""{from}": {{{}}},"#, rates.collect::<String>())
    };
    let traffic: String = "ABCD".chars().map(&mut row).collect();
    let sites = r#"[(name: "A"), (name: "B"), (name: "C"), (name: "D")]"#;
    let text = format!(
        "(routing: LowestPeak, purchases: (time_limit: 600), sites: {sites}, links: [{links}], traffic: {{{traffic}}})"
    );
    capped(priced(plan(&text), lines, false), 0.8)
}

/// Whether any sizes under `price` hold. Only those that cannot grow within it are routed.
fn any_cheaper(
    plan: &Plan,
    request: &PurchaseRequest,
    sizes: &[Vec<LinkSize>],
    chosen: &mut Vec<usize>,
    price: f64,
) -> bool {
    let spent: f64 = chosen.iter().zip(sizes).map(|(level, own)| own[*level].price.0).sum();
    if spent >= price {
        return false;
    }
    if let Some(own) = sizes.get(chosen.len()) {
        return (0..own.len()).any(|level| {
            chosen.push(level);
            let is_found = any_cheaper(plan, request, sizes, chosen, price);
            chosen.pop();
            is_found
        });
    }
    let may_grow = |(level, own): (&usize, &Vec<LinkSize>)| {
        own.get(level + 1).is_some_and(|next| spent + (next.price - own[*level].price).0 < price)
    };
    let sized = plan
        .links
        .iter()
        .zip(chosen.iter().zip(sizes))
        .map(|((id, link), (level, own))| (*id, own[*level].put_into(link.clone())));
    !chosen.iter().zip(sizes).any(may_grow)
        && strains(&plan.edited(Edit::SetLinks(sized.collect())).unwrap(), request, 0)
            .iter()
            .all(|strain| *strain <= 1.0)
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn under_optimal_routing_no_cheaper_sizes_hold_and_the_bound_proves_it(seed: u64, has_two_speeds: bool) {
        let plan = small_ring(seed, &[(1.0, 100.0), (3.0, 230.0)][..1 + usize::from(has_two_speeds)]);
        let request = PurchaseRequest::of(&plan, Remedy::LinesOnly);
        let (found, bound) = request.run(&plan, &|| false, None).unwrap();
        assert_holds(&found, [0], GAP);
        assert_close(bound.unwrap().0, found.cost().0, 1e-9);
        let sizes = |link| {
            let catalogue = Catalogue::of(&plan, link);
            catalogue.sizes(catalogue.installed(), 4e6)
        };
        let sizes: Vec<_> = plan.links.values().map(sizes).collect();
        prop_assert!(!any_cheaper(&plan, &request, &sizes, &mut Vec::new(), found.cost().0 * (1.0 - 1e-9)));
    }

    #[test]
    fn every_remedy_holds_in_every_month_and_interval_and_costs_no_less_than_the_bound(seed: u64, kind in 0..4_usize) {
        let mut plan = growing(seed, kind);
        prop_assume!(!plan.traffic.is_empty());
        plan.purchasing.months = 3;
        plan.purchasing.time_limit = Seconds(0.08);
        let plain = bought_with(&plan, Remedy::LinesOnly).cost();
        for remedy in [Remedy::Tuning, Remedy::OptimalRouting, Remedy::NewLinks] {
            let found = bought_with(&plan, remedy);
            assert_holds(&found, 0..=3, GAP);
            prop_assert!(remedy == Remedy::NewLinks || found.cost().0 <= plain.0 * (1.0 + 1e-9));
            let bound = found.request.bound(&plan, Duration::from_millis(40), &|| false).unwrap().unwrap();
            prop_assert!(bound.0 <= found.cost().0 * (1.0 + 1e-9), "{:?}: {bound:?} for {}", remedy, found.cost());
        }
    }

    #[test]
    fn purchases_hold_with_classes_switches_and_acknowledgements_under_every_policy(seed: u64) {
        let mut plan = mixed_plan(seed);
        prop_assume!(!plan.traffic.is_empty() && plan.sites.len() < 7);
        plan.load *= 2.0;
        plan.purchasing.time_limit = Seconds(0.05);
        let found = bought_with(&plan, Remedy::LinesOnly);
        // Where the solver stops at a wider gap, so may its peak differ.
        assert_holds(&found, [0], if plan.policy.optimizes() { 1e-4 } else { 1e-9 });
    }
}

/// All traffic takes the direct link, which is too small, although the way round is empty.
const DETOUR: &str = r#"(surface: Kilometres, purchases: (survive: false, time_limit: 600),
    sites: [(name: "A", x: 0, y: 0), (name: "B", x: 100, y: 0), (name: "C", x: 50, y: 50), (name: "D", x: 900, y: 0)],
    links: [(from: "A", to: "B", capacity: "1M"), (from: "A", to: "C", capacity: "1M"), (from: "C", to: "B", capacity: "1M"),
        (from: "B", to: "D", capacity: "1M")],
    traffic: {"A": {"B": 1e6, "D": 1e5}})"#;

fn detour() -> Plan {
    capped(priced(plan(DETOUR), &[(1.0, 100.0)], false), 0.8)
}

#[test]
fn one_weight_spares_a_line_unless_it_is_locked() {
    let plan = detour();
    assert_eq!(bought_with(&plan, Remedy::LinesOnly).cost(), Money(110.0));
    let found = bought_with(&plan, Remedy::Tuning);
    assert!(found.purchases.is_empty() && found.changes_anything());
    assert_eq!(found.rollout.changes(), [Adjustment::Weight(LinkSide { link: LinkId(0), side: 0 }, 2.0)]);
    assert_eq!(found.bought().pending(), found.rollout.changes());

    let locked = plan.edited(TuningEdit::Lock(LinkSide::both(LinkId(0)).into(), true).into()).unwrap();
    let found = bought_with(&locked, Remedy::Tuning);
    assert!(
        found.cost().0 > 0.0
            && found.bought().links[&LinkId(0)].directions.iter().all(|direction| direction.weight == 1.0)
    );
    let none = PurchaseRequest { max_changes: Some(0), ..PurchaseRequest::of(&plan, Remedy::Tuning) };
    assert_eq!(none.run(&plan, &|| false, None).unwrap().0.cost(), Money(110.0));
}

#[test]
fn routing_round_a_locked_link_is_found_and_sets_the_policy() {
    let mut plan = detour();
    Arc::make_mut(&mut plan.links).get_mut(&LinkId(0)).unwrap().rule = LinkRule::Locked;
    plan.load = 2.0;
    assert!(bought_with(&plan, Remedy::LinesOnly).is_out_of_reach());
    let found = bought_with(&plan, Remedy::OptimalRouting);
    assert!(found.unmet.is_empty() && found.purchases.len() == 2 && found.bought().policy == Policy::Optimal);
    assert_holds(&found, [0], GAP);
}

#[test]
fn only_a_new_link_cures_a_bridge() {
    let mut plan = detour();
    plan.purchasing.survives = true;
    let bridge = Failure::Link(LinkId(3));
    for remedy in [Remedy::LinesOnly, Remedy::Tuning, Remedy::OptimalRouting] {
        assert_eq!(bought_with(&plan, remedy).unmet, [Unmet::CutOff(Some(bridge.clone()))]);
    }
    for routing in [AssumedRouting::Own, AssumedRouting::Tuned, AssumedRouting::Optimal] {
        let request = PurchaseRequest { routing, ..PurchaseRequest::of(&plan, Remedy::NewLinks) };
        let (found, _) = request.run(&plan, &|| false, None).unwrap();
        let first = &found.purchases[0];
        assert!(found.unmet.is_empty() && first.is_new_link() && first.after.rate() == BitRate(1e6));
        assert_eq!(first.reason, PurchaseReason::SecondPath(Some(bridge.clone())));
        assert_holds(&found, [0], GAP);
        // D is 851 km from C, its nearest other site.
        let bound = request.bound(&plan, Duration::from_secs(600), &|| false).unwrap().unwrap();
        assert!(Money(185.0) < bound && bound.0 <= found.cost().0 * (1.0 + 1e-9), "{bound}");
    }
}
