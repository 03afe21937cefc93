//! Drained routers and shared LANs, against a slow routing by the protocols' own rules.

use super::simulation::{simulated, usual};
use crate::analysis::{Proposal, Proposals, Router, RoutingChoice};
use crate::plan::{Drain, Edit, Experiment, Failing, Link, Pair, Plan, Policy, Procedure, SiteId};
use crate::testing::{assert_close, chain, in_force, mixed_plan, pair, random_plan, routed, seeded, with_routers};
use proptest::prelude::*;
use std::collections::BTreeMap;

struct Hop {
    channel: usize,
    from: SiteId,
    to: SiteId,
    metric: f64,
}

fn hops(plan: &Plan) -> Vec<Hop> {
    let hop = |(index, link): (usize, &Link), side: usize| {
        let from = &plan.sites[&link.ends[side]];
        let metric = match (from.is_shared_lan, from.drain) {
            (true, _) => 0.0,
            (_, Some(Drain::MaxMetric)) => 65_535.0,
            _ => link.directions[side].weight,
        };
        Hop { channel: 2 * index + side, from: link.ends[side], to: link.ends[1 - side], metric }
    };
    let links = plan.links.values().enumerate().filter(|(_, link)| plan.in_service(link));
    links.flat_map(|link| [hop(link, 0), hop(link, 1)]).collect()
}

/// The flows by channel and the traffic without a path. Each router splits evenly over its pairs of an interface and a
/// neighbouring router.
fn by_the_book(plan: &Plan) -> (Vec<f64>, f64) {
    let mut flow = vec![0.0; 2 * plan.links.len()];
    let mut lost = 0.0;
    for (Pair { from, to }, rate) in plan.traffic.iter() {
        let is_open = |hop: &Hop| hop.to == to || plan.sites[&hop.to].drain != Some(Drain::Overload);
        let hops: Vec<Hop> = hops(plan).into_iter().filter(is_open).collect();
        let mut distance: BTreeMap<SiteId, f64> = plan.sites.keys().map(|site| (*site, f64::INFINITY)).collect();
        distance.insert(to, 0.0);
        for hop in hops.iter().cycle().take(hops.len() * plan.sites.len()) {
            distance.insert(hop.from, distance[&hop.from].min(distance[&hop.to] + hop.metric));
        }
        if distance[&from].is_infinite() {
            lost += rate.0 * plan.load;
            continue;
        }
        let shortest = |site: SiteId| {
            hops.iter()
                .filter(|hop| hop.from == site && distance[&hop.to] + hop.metric == distance[&site])
                .collect::<Vec<_>>()
        };
        let mut on_the_way = vec![(from, rate.0 * plan.load)];
        while let Some((router, rate)) = on_the_way.pop() {
            let mut next_hops: Vec<Vec<&Hop>> = Vec::new();
            for hop in shortest(router).into_iter().filter(|_| router != to) {
                if plan.sites[&hop.to].is_shared_lan {
                    next_hops.extend(shortest(hop.to).into_iter().map(|beyond| vec![hop, beyond]));
                } else {
                    next_hops.push(vec![hop]);
                }
            }
            for next_hop in &next_hops {
                let part = rate / next_hops.len() as f64;
                for hop in next_hop {
                    flow[hop.channel] += part;
                }
                on_the_way.push((next_hop[next_hop.len() - 1].to, part));
            }
        }
    }
    (flow, lost)
}

fn drained(mut plan: Plan, name: &str, drain: Drain) -> Plan {
    let site = pair(&plan, name, name).from;
    plan.apply(plan.site_edits([site], |site| site.drain = Some(drain))).unwrap();
    plan
}

#[test]
fn the_overload_bit_bars_transit_and_max_metric_leaves_a_last_resort() {
    let plan = chain(&[1.0, 1.0], r#"traffic: {"A": {"B": 1000, "C": 200}, "B": {"C": 30}}"#);
    for policy in Policy::ALL {
        let unrouted = |drain| routed(&drained(plan.clone(), "B", drain), policy).unrouted_total().0;
        assert_eq!([Drain::Overload, Drain::MaxMetric].map(unrouted), [200.0, 0.0], "{policy:?}");
    }
}

#[test]
fn a_pinned_route_through_an_overloaded_router_falls_back() {
    let pinned = super::TRIANGLE
        .replace("traffic:", r#"routes: [(from: "A", to: "B", pinned: true, paths: [(via: ["C"])])], traffic:"#);
    let direct_flow = |drain| in_force(&drained(crate::testing::plan(&pinned), "C", drain)).routes.flow[0];
    assert_eq!([Drain::Overload, Drain::MaxMetric].map(direct_flow), [800e3, 0.0]);
}

#[test]
fn no_simulated_procedure_sends_through_a_drained_router() {
    // The way round through C is far quicker than the busy direct line.
    let plan = crate::testing::plan(
        &super::TRIANGLE
            .replace(r#""C", capacity: "1M""#, r#""C", capacity: "9M""#)
            .replace(r#""C", to: "B", capacity: "1M""#, r#""C", to: "B", capacity: "9M""#),
    );
    for procedure in [Procedure::Synchronous, Procedure::Asynchronous, Procedure::LinkState] {
        let delay =
            |plan: &Plan| simulated(plan, Experiment { packets: 4000, procedure, ..usual() }).delays.unwrap().mean.0;
        // A packet takes 8 ms on the direct line even without a wait.
        assert!(delay(&plan) < 8e-3, "{procedure:?}");
        for drain in [Drain::Overload, Drain::MaxMetric] {
            assert!(delay(&drained(plan.clone(), "C", drain)) > 8e-3, "{procedure:?}");
        }
    }
}

#[test]
fn a_place_fails_as_a_whole_and_other_sites_alone() {
    let mut plan = chain(&[1.0, 1.0, 1.0], r#"traffic: {"A": {"B": 1, "D": 20}, "C": {"D": 300}}"#);
    plan.apply(Edit::SetPlaces([1, 2].map(|site| (SiteId(site), Some("Middle".into()))).into())).unwrap();
    let lost = |failure| in_force(&plan.after(failure)).unrouted_total().0;
    let cases = plan.failures(Failing::Places);
    let found: Vec<_> = cases.iter().map(|failure| (failure.name(&plan), lost(failure))).collect();
    assert_eq!(found, [("Middle".into(), 321.0), ("A".into(), 21.0), ("D".into(), 320.0)]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn ecmp_follows_the_protocols(seed: u64) {
        let mut plan = with_routers(random_plan(seed), seed);
        plan.routes = Default::default();
        let found = routed(&plan, Policy::Ecmp);
        let (flow, lost) = by_the_book(&plan);
        assert_close(found.unrouted_total().0, lost, 1e-9);
        for (found, expected) in found.routes.flow.iter().zip(flow) {
            assert_close(*found, expected, 1e-9);
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    /// One router, kept warm over the policies, as the solver's is.
    #[test]
    fn no_routing_and_no_proposal_crosses_an_overloaded_router(seed: u64, is_mixed: bool) {
        let plain = if is_mixed { mixed_plan(seed) } else { random_plan(seed) };
        let plan = with_routers(plain.clone(), seed);
        let (_, lost) = by_the_book(&plan);
        let mut router = Router::default();
        router.route_to_the_end(&plain, RoutingChoice::instead(&plain, Policy::Optimal));
        for policy in Policy::ALL {
            let found = router.route_to_the_end(&plan, RoutingChoice { gap: 1e-4, ..RoutingChoice::instead(&plan, policy) });
            assert_close(found.unrouted_total().0, lost, 1e-9);
            let mut carried = 0.0;
            for (pair, rate) in plan.traffic.iter() {
                for path in found.paths_in_plan(pair) {
                    let sites = plan.sites_along(pair.from, &path.links).unwrap();
                    prop_assert!(sites[1..sites.len() - 1].iter().all(|site| plan.sites[site].drain != Some(Drain::Overload)), "{policy:?}");
                    prop_assert_eq!(sites.last(), Some(&pair.to));
                    carried += path.share * rate.0 * plan.load;
                }
            }
            assert_close(carried + lost, plan.traffic.total().0 * plan.load, 1e-6);
        }
        let proposals = Proposals::of(&plan, &in_force(&plan), &|| false).unwrap();
        let accepted = plan.edited(Proposal::accept(&proposals.list)).unwrap();
        prop_assert!(proposals.list.iter().all(|proposal| accepted.is_usable(&accepted.routes[&proposal.pair])));
    }
}
