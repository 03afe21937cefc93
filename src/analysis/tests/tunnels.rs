//! Tunnels in the delay, after failures and in the simulator, and the paths between two sites.

use super::simulation::{assert_mean, simulated, usual};
use crate::analysis::ways::Way;
use crate::analysis::{Figures, FindingKind, Occasion, Ways};
use crate::plan::{Edit, Experiment, Failure, LinkId, Plan, Policy, Traffic};
use crate::routing::legs;
use crate::testing::{assert_close, chain, in_force, pair, plan, random_plan, seeded, with_routers, with_tunnels};
use crate::units::BitRate;
use proptest::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A square, and E behind D. The tunnel goes out to E, back to D, and on to B by both sides of the square.
const SQUARE: &str = r#"(
    sites: [(name: "A"), (name: "B"), (name: "C"), (name: "D"), (name: "E")],
    links: [
        (from: "A", to: "B", capacity: "1M"), (from: "B", to: "C", capacity: "1M"), (from: "C", to: "D", capacity: "1M"),
        (from: "D", to: "A", capacity: "1M"), (from: "D", to: "E", capacity: "1M"),
    ],
    traffic: {"A": {"B": "400k"}},
    tunnels: [(from: "A", to: "B", via: ["E"])],
)"#;

fn is_warned_of(plan: &Plan) -> bool {
    let findings = Figures::new(plan, Arc::new(in_force(plan))).findings;
    findings.iter().any(|finding| finding.kind == FindingKind::BrokenTunnel && finding.text.contains("A → B"))
}

#[test]
fn a_tunnel_splits_between_its_waypoints_and_has_the_delay_of_all_its_legs() {
    let plan = plan(SQUARE);
    let performance = in_force(&plan);
    assert_eq!(performance.routes.flow, [2e5, 0.0, 0.0, 2e5, 0.0, 2e5, 2e5, 4e5, 4e5, 4e5]);
    // Three hops at 400 kb/s and two at 200, each M/M/1.
    let delay = 3.0 * 8000.0 / 6e5 + 2.0 * 8000.0 / 8e5;
    assert_close(performance.mean_delay().unwrap().0, delay, 1e-12);
    assert_close(
        performance.delay_along(&performance.paths(pair(&plan, "A", "B"))).unwrap().total().unwrap().0,
        delay,
        1e-12,
    );
    assert!(!is_warned_of(&plan));
}

#[test]
fn a_tunnel_follows_the_weights_round_a_failure_and_falls_back_without_its_waypoint() {
    let whole = plan(SQUARE);
    let detoured = whole.after(&Failure::Link(LinkId(3)));
    assert_eq!(in_force(&detoured).routes.flow, [4e5, 0.0, 4e5, 4e5, 4e5, 4e5, 0.0, 0.0, 4e5, 4e5]);
    assert!(!is_warned_of(&detoured));

    let waypoint = pair(&whole, "E", "E").from;
    let deleted = whole.edited(Edit::Remove { sites: [waypoint].into(), links: [].into() }).unwrap();
    let drained = plan(&SQUARE.replace(r#"(name: "E")"#, r#"(name: "E", drain: MaxMetric)"#));
    for broken in [
        whole.after(&Failure::Link(LinkId(4))),
        whole.after(&Failure::Site(waypoint)),
        drained,
        plan(&deleted.to_ron().unwrap()),
    ] {
        let flow = in_force(&broken).routes.flow;
        assert!(flow[0] == 4e5 && flow[1..].iter().all(|flow| *flow == 0.0) && is_warned_of(&broken));
    }
}

#[test]
fn a_simulated_packet_passes_its_destination_on_the_way_to_a_waypoint() {
    let plan = chain(&[1.0, 1.0], r#"traffic: {"A": {"B": "400k"}}, tunnels: [(from: "A", to: "B", via: ["C"])]"#);
    let outcome = simulated(&plan, Experiment { redraw_lengths: true, ..usual() });
    assert_mean(&outcome, 3.0 * 8000.0 / 6e5);
}

#[test]
fn two_sites_without_traffic_have_their_paths_the_way_back_and_those_after_each_failure() {
    let plan = plan(
        &SQUARE.replace(r#"to: "C", capacity: "1M""#, r#"to: "C", capacity: "1M", weight: 1.0, weight_back: 5.0"#),
    );
    let ways = Ways::between(&plan, pair(&plan, "B", "E"), &|| false).unwrap();
    let metrics =
        |(occasion, ways): &(Occasion, Vec<_>)| (occasion.clone(), ways.iter().map(|way: &Way| way.metric).collect());
    let after = |link| Occasion::After(Failure::Link(LinkId(link)));
    let expected: Vec<(Occasion, Vec<f64>)> = vec![
        (Occasion::Now, vec![3.0, 3.0]),
        (Occasion::Back, vec![3.0]),
        (after(0), vec![3.0]),
        (after(1), vec![3.0]),
        (after(2), vec![3.0]),
        (after(3), vec![3.0]),
        (after(4), vec![]),
    ];
    assert_eq!(ways.list.iter().map(metrics).collect::<Vec<_>>(), expected);
    let same_both_ways = Ways::between(&plan, pair(&plan, "D", "E"), &|| false).unwrap();
    assert_close(same_both_ways.list[0].1[0].delay.unwrap().0, 8000.0 / 6e5, 1e-6);
    assert_eq!(same_both_ways.list[1].0, after(4));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_tunnel_loads_the_links_as_its_legs_would_as_demands(seed: u64, splits: bool) {
        let mut plan = with_tunnels(with_routers(random_plan(seed), seed), seed);
        plan.policy = if splits { Policy::Ecmp } else { Policy::Shortest };
        plan.routes = Arc::default();
        let tunnelled = in_force(&plan);
        let network = &tunnelled.network;
        let mut traffic = BTreeMap::new();
        for (pair, rate) in plan.traffic.iter() {
            let via = network.usable_waypoints(&plan, pair).filter(|_| tunnelled.is_tunnelled(pair)).unwrap_or_default();
            for (from, to) in legs(network.nodes(pair).unwrap(), &via) {
                let total = traffic.entry(network.pair(from, to)).or_insert(BitRate(0.0));
*total = *total + rate;
            }
        }
        let plain = in_force(&Plan { traffic: Traffic::from_demands(traffic), tunnels: Arc::default(), ..plan });
        for (found, expected) in tunnelled.routes.flow.iter().zip(&plain.routes.flow) {
            assert_close(*found, *expected, 1e-9);
        }
    }
}
