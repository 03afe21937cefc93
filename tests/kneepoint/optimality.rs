//! Small random networks against Clarabel.

use crate::peer::{self, Goal};
use kneepoint::{Analyzer, Plan, Routing, Summary};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A random tree with random extra links, some of them parallel, and random demands.
fn networks() -> impl Strategy<Value = Plan> {
    let link = (0..1000_usize, 0..1000_usize, 1..10_u32, 1..10_u32, 0..4000_u32);
    let demand = (0..1000_usize, 1..1000_usize, 1..500_u32);
    (3..11_usize, prop::collection::vec(link, 10..20), prop::collection::vec(demand, 1..40)).prop_map(
        |(sites, links, demands)| {
            let other = |site: usize, step: usize| (site + 1 + step % (sites - 1)) % sites;
            let link = |(index, (a, b, out, back, km)): (usize, (usize, usize, u32, u32, u32))| {
                let (from, to) =
                    if index + 1 < sites { (index + 1, a % (index + 1)) } else { (a % sites, other(a % sites, b)) };
                format!(r#"(from: "{from}", to: "{to}", capacity: "{out}M", capacity_back: "{back}M", length: {km}),"#)
            };
            let demand = |(a, b, rate): (usize, usize, u32)| {
                format!(r#""{}": {{"{}": "{rate}k"}},"#, a % sites, other(a % sites, b))
            };
            let sites: String = (0..sites).map(|site| format!(r#"(name: "{site}"),"#)).collect();
            let (links, demands): (String, String) =
                (links.into_iter().enumerate().map(link).collect(), demands.into_iter().map(demand).collect());
            Plan::from_ron(&format!("(sites: [{sites}], links: [{links}], traffic: {{{demands}}})")).unwrap().0
        },
    )
}

fn solved(plan: &Plan, routing: Routing) -> Summary {
    Analyzer::default().analyze(plan, routing, 1e-7)
}

/// The peer reads the traffic matrix as it stands, so the matrix itself is scaled.
fn scaled(plan: &Plan, factor: f64) -> Plan {
    let mut scaled = plan.clone();
    plan.demands().for_each(|(from, to, rate)| scaled.set_demand(from, to, rate * factor).unwrap());
    scaled
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1993), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_lowest_peak_is_clarabels(plan in networks()) {
        let ours = solved(&plan, Routing::LowestPeak);
        let theirs = peer::solve(&plan, &ours.channels, Goal::Peak, 1e-9).0.unwrap();
        prop_assert!((ours.peak_utilization / theirs - 1.0).abs() < 1e-5, "{} and {theirs}", ours.peak_utilization);
        prop_assert!(solved(&scaled(&plan, 0.999 / theirs), Routing::Optimal).stable);
        prop_assert!(solved(&scaled(&plan, 1.001 / theirs), Routing::Optimal).lowest_peak_bound > Some(1.0));
    }

    #[test]
    fn the_least_delay_is_clarabels(plan in networks(), peak in 0.2..0.97_f64, margin in prop::option::of(0.005..0.2), propagation: bool) {
        let mut plan = scaled(&plan, peak / solved(&plan, Routing::LowestPeak).peak_utilization);
        let cap = margin.map(|margin: f64| (peak + margin).min(0.99));
        plan.set_propagation(propagation);
        plan.set_max_utilization(cap).unwrap();
        let ours = solved(&plan, Routing::Optimal);
        let theirs = peer::solve(&plan, &ours.channels, Goal::Delay { packet_bits: 8000.0, cap }, 1e-9).0.unwrap();
        prop_assert!(ours.gap <= Some(1.001e-7) && ours.peak_utilization <= cap.unwrap_or(1.0) + 1e-12, "{:?}", ours.gap);
        prop_assert!((ours.mean_delay_s.unwrap() / theirs - 1.0).abs() < 1e-5, "{:?} and {theirs}", ours.mean_delay_s);
    }
}

#[test]
fn a_gap_is_given_only_where_it_is_a_proof() {
    let proven =
        crate::analyze("saved_networks/europe.ron", &["--routing", "optimal", "--gap", "1e-3", "--scale", "0.96"]);
    assert!(proven["gap"].as_f64().is_some_and(|gap| gap <= 1e-3) && proven["optimality"] == "proven");
    for name in ["channelized", "slow-switch", "acknowledgements"] {
        let file = format!("tests/fixtures/models/{name}.ron");
        let [best, ecmp] = ["optimal", "ecmp"].map(|routing| crate::analyze(&file, &["--routing", routing]));
        assert!(best["gap"].is_null() && best["optimality"] == "best found" && ecmp["optimality"].is_null());
        assert!(best["mean_delay_s"].as_f64().unwrap() <= ecmp["mean_delay_s"].as_f64().unwrap());
    }
    let options = ["--routing", "single-path", "--max-utilization", "0.5"];
    assert!(crate::analyze("tests/fixtures/models/single-path-cap.ron", &options)["gap"].is_null());
}
