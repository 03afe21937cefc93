//! Delay, threshold and power against their formulas.

use super::TRIANGLE;
use crate::analysis::{Figures, Severity, Threshold};
use crate::design::Locus;
use crate::plan::{Edit, Link, LinkId, Plan};
use crate::testing::{assert_close, in_force, pair, plan, random_plan, seeded};
use crate::units::{BitRate, Seconds};
use proptest::prelude::*;
use std::sync::Arc;

/// One 50 kb/s line with 5 ms of propagation, 560-bit packets and 1 ms of processing.
fn line(settings: &str, out: f64, back: f64) -> Plan {
    plan(&format!(
        r#"(model: (packet: 560, processing: "1 ms", {settings}), sites: [(name: "A"), (name: "B")],
            links: [(from: "A", to: "B", capacity: "50k", length: "1000 km")], traffic: {{"A": {{"B": {out}}}, "B": {{"A": {back}}}}})"#
    ))
}

const SENDING: f64 = 560.0 / 50e3;
const FIXED: f64 = SENDING + 0.005 + 0.002;

#[test]
fn pooled_acknowledgements_follow_equation_4() {
    let delay = in_force(&line("acknowledgements: (size: 140)", 28e3, 28e3)).delay.unwrap();
    // 50 data packets and 50 acknowledgements a second, of 350 bits on average.
    let lambda = 100.0;
    let mu_c = 50e3 / 350.0;
    assert_close(delay.waiting.unwrap().0, (lambda / mu_c) / (mu_c - lambda), 1e-12);
    assert_close(delay.transmission.0, SENDING, 1e-12);
    assert_close(delay.propagation.0, 0.005, 1e-12);
    assert_close(delay.processing.0, 0.002, 1e-12);
}

#[test]
fn acknowledgements_load_the_opposite_channel_and_carry_no_weight() {
    let performance = in_force(&line("acknowledgements: (size: 140)", 28e3, 0.0));
    assert_eq!((performance.traffic[0].load, performance.traffic[1].load), (28e3, 7e3));
    assert_close(performance.mean_delay().unwrap().0, 560.0 / (50e3 - 28e3) + 0.007, 1e-12);
}

#[test]
fn the_true_mix_follows_pollaczek_khinchine_and_cobham() {
    let residual = 50.0 * (2.0 * SENDING.powi(2)) / 2.0 + 50.0 * (140.0 / 50e3_f64).powi(2) / 2.0;
    let delay = |queueing: &str| {
        in_force(&line(&format!("acknowledgements: (size: 140, queueing: {queueing})"), 28e3, 28e3))
            .mean_delay()
            .unwrap()
            .0
    };
    assert_close(delay("InOrder"), FIXED + residual / (1.0 - 0.7), 1e-12);
    assert_close(delay("Priority"), FIXED + residual / ((1.0 - 0.14) * (1.0 - 0.7)), 1e-12);
}

#[test]
fn general_lengths_follow_equation_5() {
    for (lengths, scv) in [("Constant", 0.0), ("General(scv: 4)", 4.0)] {
        let found = in_force(&line(&format!("lengths: {lengths}"), 30e3, 0.0)).mean_delay().unwrap();
        assert_close(found.0, FIXED + 0.6 * (1.0 + scv) / (2.0 * (50e3 - 30e3) / 560.0), 1e-12);
    }
}

#[test]
fn a_chain_has_its_best_power_at_one_packet_a_hop() {
    let mut chain = plan(TRIANGLE);
    chain.apply(Edit::Remove { sites: [].into(), links: [LinkId(0)].into() }).unwrap();
    let threshold = Threshold::of(&in_force(&chain)).unwrap();
    assert_close(threshold.no_load_delay.0, 0.016, 1e-12);
    assert_close(threshold.saturation.0, 1e6, 1e-12);
    assert_close(threshold.knee.throughput.0, 5e5, 1e-6);
    assert_close(threshold.knee.packets, 2.0, 1e-6);
}

#[test]
fn overload_and_disconnection_are_named() {
    let findings = |plan: &Plan| Figures::new(plan, Arc::new(in_force(plan))).findings;
    let overloaded = plan(TRIANGLE).edited(Edit::SetLoad(2.5)).unwrap();
    assert_eq!(in_force(&overloaded).mean_delay(), None);
    assert_eq!(
        findings(&overloaded)[0].text,
        "1 channel is overloaded: A → B (200 %). This routing saturates at 50 % of this traffic (1 Mb/s)."
    );

    let mut cut = plan(TRIANGLE);
    let down = cut.links.iter().filter(|(id, _)| id.0 != 1).map(|(id, link)| (*id, Link { up: false, ..link.clone() }));
    let edits = vec![Edit::SetLinks(down.collect()), Edit::SetDemands(vec![(pair(&cut, "A", "C"), BitRate(2e5))])];
    cut.apply(Edit::Together(edits)).unwrap();
    assert_eq!(findings(&cut)[0].severity, Severity::Failure);
    assert!(findings(&cut)[0].text.starts_with("No path carries 1 demand (800 kb/s): A → B."));
    assert_close(in_force(&cut).mean_delay().unwrap().0, 8000.0 / 8e5, 1e-12);
}

#[test]
fn the_locus_of_one_linear_line_is_the_capacity_that_the_target_needs() {
    let plan = plan(
        r#"(targets: (delay: "20 ms"), tariff: "T", tariffs: [(name: "T", curve: (law: Linear, reference: "1M", base: (fixed: 50), growth: (fixed: 100)))],
            sites: [(name: "A"), (name: "B")], links: [(from: "A", to: "B", capacity: "1M")], traffic: {"A": {"B": "300k"}})"#,
    );
    let locus = Locus::of(&plan, &Figures::new(&plan, Arc::new(in_force(&plan))), &|| false).unwrap().unwrap();
    // An M/M/1 line meets 20 ms with 400 kb/s to spare.
    for (cost, throughput) in &locus.curve {
        assert_close(cost.0, 50.0 + 100.0 * (throughput.0 + 4e5) / 1e6, 1e-7);
    }
    assert_eq!(locus.plan.0.0, 150.0);
    assert_close(locus.plan.1.0, 6e5, 1e-8);
}

#[test]
fn no_plan_lies_above_the_locus_of_its_own_links() {
    for policy in crate::plan::Policy::ALL {
        let plan = plan(include_str!("../../../saved_networks/arpa.ron")).edited(Edit::SetPolicy(policy)).unwrap();
        let locus = Locus::of(&plan, &Figures::new(&plan, Arc::new(in_force(&plan))), &|| false).unwrap().unwrap();
        let (cost, carried) = locus.plan;
        assert!(locus.curve.iter().all(|(least, throughput)| *throughput > carried || *least <= cost), "{policy:?}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn demands_channels_and_the_curve_agree_on_the_mean(seed: u64) {
        let plan = random_plan(seed);
        let performance = in_force(&plan);
        let Some(mean) = performance.mean_delay() else { return Ok(()) };
        let weighted = plan.traffic.iter().filter_map(|(pair, _)| {
            Some(performance.delay_along(&performance.paths(pair))?.total()? * plan.offered(pair).0)
        });
        assert_close(weighted.sum::<Seconds>().0 / performance.carried.0, mean.0, 1e-9);
        let lighter = in_force(&plan.edited(Edit::SetLoad(plan.load * 0.6)).unwrap());
        assert_close(performance.delay_by_scale()(0.6).unwrap().0, lighter.mean_delay().unwrap().0, 1e-9);
    }
}
