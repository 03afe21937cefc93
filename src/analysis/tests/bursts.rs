//! QNA and polled switches within a plan.

use crate::analysis::{Figures, Proposal, Proposals, Saving, Stage};
use crate::design::DesignRequest;
use crate::plan::{Edit, Lengths, Model, Queueing, SiteId, Vary};
use crate::routing::Channel;
use crate::testing::{assert_close, chain, in_force, pair, plan, random_plan, rich_plan, seeded, with_tunnels};
use proptest::prelude::*;
use std::sync::Arc;

const FRAME_RELAY: &str = include_str!("../../../saved_networks/frame-relay.ron");

fn switch(site: &str, server: &str) -> String {
    format!(
        r#"(site: "{site}", processing: "1 ms", transfers: 2, transfer_rate: "16M", server_rate: "{server}", polling: "0.1 ms", access: "2M")"#
    )
}

#[test]
fn bursts_pass_from_queue_to_queue_as_whitt_has_it() {
    let rest = r#"model: (queueing: Qna), classes: [(name: "x", variability: 5.0)], mix: {"x": 1.0}, traffic: {"A": {"C": "600k"}}"#;
    let found = in_force(&chain(&[1.0, 1.0], rest));
    let departures = 0.36 + (1.0 - 0.36) * 5.0;
    for (link, scv) in [(0, 5.0), (1, departures)] {
        assert_close(found.arrival_scv(Channel::of(link, 0)), scv, 1e-9);
        assert_close(
            found.channel_delay(Channel::of(link, 0)).waiting.unwrap().0,
            0.008 * 1.5 * (scv + 1.0) / 2.0,
            1e-9,
        );
    }
}

#[test]
fn a_circuits_delay_is_the_sum_of_equation_35() {
    let plan = chain(&[1.0, 1.0], &format!(r#"switches: [{}], traffic: {{"A": {{"C": "400k"}}}}"#, switch("B", "4M")));
    let found = in_force(&plan);
    let [(SiteId(1), passage)] = found.circuit_delays(pair(&plan, "A", "C"))[..] else {
        panic!("one switch is passed")
    };
    // M/D/1 at the processors, and M/M/1 on the line. With one busy queue of three, the server takes vacations of 0.3
    // ms.
    let processor = 0.05 * 1e-3 / (2.0 * 0.95);
    let line = 0.008 * 0.4 / 0.6;
    let polled = 50.0 * (4e-6 + 2.3e-3_f64.powi(2)) / (2.0 * (1.0 - 50.0 * 2.3e-3)) + 0.15e-3;
    for (wait, expected) in passage.waits.into_iter().zip([processor, polled, processor, line]) {
        assert_close(wait.unwrap().0, expected, 1e-9);
    }
    let expected = 2.0 * processor + polled + line + 2e-3 + 2e-3 + 2e-3 + 8e-3;
    assert_close(passage.total().unwrap().0, expected, 1e-9);
    assert_close(found.mean_delay().unwrap().0, 0.008 / 0.6 + expected, 1e-9);
}

#[test]
fn an_unstable_queue_is_named_and_the_others_keep_their_answer() {
    let plan = chain(
        &[1.0, 1.0],
        &format!(r#"switches: [{}], traffic: {{"A": {{"C": "800k"}}, "C": {{"A": "50k"}}}}"#, switch("B", "700k")),
    );
    let found = in_force(&plan);
    assert_eq!(found.unstable_queues(), [(SiteId(1), Stage::Polled, Some(SiteId(0)))]);
    let delay = |from, to| found.delay_along(&found.paths(pair(&plan, from, to))).unwrap().total();
    assert!(delay("A", "C").is_none() && delay("C", "A").is_some() && !found.is_stable());
    assert!(Figures::new(&plan, Arc::new(found)).findings[0].text.contains("at B, the polled queue for A"));
}

#[test]
fn proposals_and_designs_hold_under_the_chosen_model() {
    let mut plan = plan(FRAME_RELAY);
    let before = in_force(&plan);
    let proposals = Proposals::of(&plan, &before, &|| false).unwrap().list;
    assert!(!proposals.is_empty());
    for proposal in proposals {
        let Saving::Delay(saving) = proposal.saving else { panic!("the example is stable") };
        let after = in_force(&plan.edited(Proposal::accept([&proposal])).unwrap()).mean_delay().unwrap();
        assert_close((before.mean_delay().unwrap() - after).0, saving.0, 1e-6);
    }
    plan.design_spec.vary = Vary::Capacity;
    plan.targets.delay = before.mean_delay().map(|delay| delay * 0.85);
    let design = DesignRequest { plan: &plan, seed: 0, stop: &|| false, progress: None }.run().unwrap();
    assert_close(in_force(&design.plan).mean_delay().unwrap().0, design.delay.0, 1e-9);
    assert!(design.plan.model.queueing == Queueing::Dispersion && Some(design.delay) <= plan.targets.delay);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn qna_is_the_mm1_network_for_poisson_exponential_input(seed: u64) {
        let mut plan = random_plan(seed);
        plan.model = Model { lengths: Lengths::Exponential, acknowledgements: None, ..plan.model };
        let qna = in_force(&plan.edited(Edit::SetModel(Model { queueing: Queueing::Qna, ..plan.model })).unwrap());
        let network = &qna.network;
        let flow = &qna.routes.flow;
        let on = |it: Channel| flow[it] * (8000.0 / (network.capacity[it] - flow[it]) + network.propagation[it] + plan.model.processing.0);
        prop_assert_eq!(qna.mean_delay().is_some(), qna.carried.0 > 0.0 && qna.peak() < 1.0);
        if let Some(delay) = qna.mean_delay() {
            assert_close(delay.0, network.graph.channels().map(on).sum::<f64>() / qna.carried.0 + plan.model.processing.0, 1e-9);
        }
    }

    #[test]
    fn the_mean_delay_is_that_of_the_demands_weighted_by_their_packets(seed: u64) {
        let plan = with_tunnels(rich_plan(seed), seed);
        let found = in_force(&plan);
        let Some(mean) = found.mean_delay() else { return Ok(()) };
        let of = |(pair, rate): (_, crate::units::BitRate)| Some((rate.0 / found.packet_of(pair).0, found.delay_along(&found.paths(pair))?.total()?.0));
        let (packets, time) = plan.traffic.iter().filter_map(of).fold((0.0, 0.0), |all, (rate, delay)| (all.0 + rate, all.1 + rate * delay));
        assert_close(time / packets, mean.0, 1e-7);
    }
}
