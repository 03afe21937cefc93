//! The packet simulator against exact theory.

use super::TRIANGLE;
use crate::analysis::SimulationRequest;
use crate::plan::{Control, Edit, Experiment, LinkId, Plan, Procedure};
use crate::queueing::mva::{self, IdenticalStations};
use crate::queueing::polling::Queue;
use crate::simulation::{Outcome, SimulatedRun, polling_waits};
use crate::testing::{
    assert_close, chain, in_force, pair, plan, polled, rich_plan, seeded, with_routers, with_tunnels,
};
use crate::units::Seconds;
use proptest::prelude::*;
use std::sync::Arc;

pub(super) fn simulated(plan: &Plan, experiment: Experiment) -> Outcome {
    let plan = &plan.edited(Edit::SetExperiment(experiment)).unwrap();
    SimulatedRun { experiment, scale: 1.0 }
        .run(&in_force(plan).simulation(plan).unwrap(), &|| false, &|_| ())
        .unwrap()
        .unwrap()
}

pub(super) fn usual() -> Experiment {
    Experiment { packets: 200_000, retries: 0, ..Experiment::default() }
}

/// The truth must lie within twice the interval, which must be narrow enough to mean something.
#[track_caller]
pub(super) fn assert_mean(outcome: &Outcome, truth: f64) {
    let delays = outcome.delays.unwrap();
    let half = delays.half_width.unwrap().0;
    assert!((delays.mean.0 - truth).abs() <= 2.0 * half && half < 0.035 * truth, "{delays} is not {truth}");
}

#[test]
fn mm1_has_its_mean_and_its_exponential_quantiles() {
    let outcome = simulated(&chain(&[1.0], r#"traffic: {"A": {"B": "600k"}}"#), usual());
    assert_mean(&outcome, 0.02);
    for (found, share) in outcome.delays.unwrap().quantiles.into_iter().zip([0.5, 0.05, 0.01_f64]) {
        assert_close(found.0, -0.02 * share.ln(), 0.05);
    }
    assert_close(outcome.throughput.unwrap().0, 6e5, 0.01);
    assert_close(outcome.demands[0].1.quantiles[1].0, outcome.delays.unwrap().quantiles[1].0, 0.03);
}

#[test]
fn md1_and_mg1_follow_pollaczek_and_khinchine_with_processing_and_flight() {
    for (lengths, scv) in [("Constant", 0.0), ("General(scv: 0.3)", 0.3), ("General(scv: 3.0)", 3.0)] {
        let mut plan = chain(
            &[1.0],
            &format!(r#"model: (lengths: {lengths}, processing: "1 ms"), traffic: {{"A": {{"B": "500k"}}}}"#),
        );
        for link in Arc::make_mut(&mut plan.links).values_mut() {
            link.length = Some(crate::units::Km(1000.0));
        }
        assert_mean(&simulated(&plan, usual()), 0.008 * (1.0 + (1.0 + scv) / 2.0) + 0.002 + 0.005);
    }
}

#[test]
fn mm1k_loses_its_share() {
    for load in [0.8, 1.5_f64] {
        let plan = chain(&[1.0], &format!(r#"traffic: {{"A": {{"B": "{load}M"}}}}"#));
        let chance = |held: i32| load.powi(held) * (1.0 - load) / (1.0 - load.powi(6));
        let outcome = simulated(&plan, Experiment { buffer: Some(5), ..usual() });
        assert_close(outcome.loss, chance(5), 0.03);
        assert_close(outcome.throughput.unwrap().0, load * 1e6 * (1.0 - chance(5)), 0.01);
        assert_mean(
            &outcome,
            (1..=5).map(|held| f64::from(held) * chance(held)).sum::<f64>() / (125.0 * load * (1.0 - chance(5))),
        );
    }
}

#[test]
fn a_packet_that_is_sent_again_gets_through() {
    let plan = chain(&[1.0], r#"traffic: {"A": {"B": "500k"}}"#);
    let outcome = simulated(&plan, Experiment { buffer: Some(3), retries: 50, ..usual() });
    assert!(outcome.loss == 0.0 && outcome.resent > 0.06);
    assert_close(outcome.throughput.unwrap().0, 5e5, 0.01);
}

#[test]
fn acknowledgements_wait_in_order_or_go_first_as_cobham_has_it() {
    // The way back is so fast that the acknowledgements of its data arrive as a Poisson stream.
    let residual = 0.4 * 0.008 + 0.3 * 0.002 / 2.0;
    for (queueing, wait) in [("InOrder", residual / 0.3), ("Priority", residual / (0.7 * 0.3))] {
        let plan = plan(&format!(
            r#"(model: (acknowledgements: (size: "2000 bits", queueing: {queueing})), sites: [(name: "A"), (name: "B")],
            links: [(from: "A", to: "B", capacity: "1M", capacity_back: "1T")], traffic: {{"A": {{"B": "400k"}}, "B": {{"A": "1200k"}}}})"#
        ));
        let found = simulated(&plan, Experiment { packets: 800_000, ..usual() }).channels[0].unwrap();
        assert!(
            (found.mean - wait - 0.008).abs() < 2.0 * found.half_width && found.half_width < 0.03 * found.mean,
            "{found:?}"
        );
    }
}

#[test]
fn a_jackson_network_has_its_product_form_delay() {
    let routes = r#"routes: [(from: "A", to: "B", paths: [(share: 0.7), (via: ["C"], share: 0.3)])], traffic: {"C": {"B": "300k"}, "#;
    let outcome =
        simulated(&plan(&TRIANGLE.replace("traffic: {", routes)), Experiment { redraw_lengths: true, ..usual() });
    assert_mean(
        &outcome,
        [560.0, 240.0, 540.0].map(|flow| flow / (1000.0 - flow)).iter().sum::<f64>() / (1.1e6 / 8000.0),
    );
    let split =
        plan(&TRIANGLE.replace("Shortest", "Ecmp").replacen(r#"capacity: "1M""#, r#"capacity: "1M", weight: 2.0"#, 1));
    assert_mean(&simulated(&split, Experiment { redraw_lengths: true, ..usual() }), 1.5 * 0.008 / 0.6);
}

#[test]
fn a_constant_length_tandem_waits_only_as_its_slowest_line_does() {
    let plan = chain(&[2.0, 1.0, 4.0, 1.0], r#"model: (lengths: Constant), traffic: {"A": {"E": "700k"}}"#);
    assert_mean(&simulated(&plan, usual()), 0.004 + 0.008 + 0.002 + 0.008 + 0.008 * 0.7 / (2.0 * 0.3));
}

#[test]
fn tokens_on_a_path_match_mean_value_analysis() {
    let plan = chain(&[1.0, 2.0, 1.0], r#"traffic: {"A": {"D": "2M"}}"#);
    let stations = [0.008, 0.004, 0.008].map(|time| IdenticalStations { count: 1.0, demand: Seconds(time) });
    for (control, window) in [(Control::Token, 1), (Control::Token, 3), (Control::Window, 6)] {
        let outcome = simulated(&plan, Experiment { control, window, redraw_lengths: true, ..usual() });
        let throughput = mva::throughputs(&stations, window as usize)[window as usize - 1];
        assert_close(outcome.throughput.unwrap().0, 8000.0 * throughput, 0.02);
        assert_mean(&outcome, f64::from(window) / throughput);
    }
}

#[test]
fn a_window_waits_for_its_oldest_packet_and_tokens_do_not() {
    let plan = plan(
        &TRIANGLE
            .replace(
                "traffic: {",
                r#"routes: [(from: "A", to: "B", paths: [(share: 0.5), (via: ["C"], share: 0.5)])], traffic: {"#,
            )
            .replace("800k", "4M"),
    );
    let [window, token] = [Control::Window, Control::Token]
        .map(|control| simulated(&plan, Experiment { control, ..usual() }).throughput.unwrap());
    assert!(window < token * 0.9, "{window} against {token}");
}

#[test]
fn the_other_controls_let_in_what_they_should() {
    let plan = chain(&[1.0], r#"traffic: {"A": {"B": "3M"}}"#);
    for control in [Control::Rate, Control::Batch] {
        let carried =
            simulated(&plan, Experiment { control, window: 50, admitted: 0.5, ..usual() }).throughput.unwrap().0;
        assert_close(carried, 5e5, 0.03);
    }
    // Two tokens for each of two sites make an M/M/1/4 queue.
    let outcome = simulated(&plan, Experiment { control: Control::Isarithmic, window: 2, ..usual() });
    assert_close(outcome.refused, 81.0 / 121.0, 0.01);
}

#[test]
fn memory_follows_the_queues_and_an_overloaded_run_ends_by_itself() {
    let at = |rate: &str, experiment| {
        simulated(&chain(&[1.0], &format!(r#"traffic: {{"A": {{"B": "{rate}"}}}}"#)), experiment)
    };
    assert!(at("500k", Experiment { packets: 1_000_000, ..usual() }).peak_packets < 40);
    let endless = at("3M", Experiment { packets: 1_000_000_000_000, ..usual() });
    assert!(!endless.is_stationary && endless.delays.is_none() && endless.peak_packets < 1_200_000);
    assert!(endless.warnings[0].contains("not stationary"));
    assert_close(endless.throughput.unwrap().0, 1e6, 0.01);
    assert!(!at("1200k", Experiment { procedure: Procedure::LinkState, ..usual() }).is_stationary);
}

/// One line of 100 Gb/s and 30 ms, which holds 375,000 packets.
fn long_fat_line(load: f64) -> Plan {
    plan(&format!(
        r#"(load: {load:?}, sites: [(name: "A"), (name: "B")], links: [(from: "A", to: "B", capacity: "100G", delay: "30 ms")], traffic: {{"A": {{"B": "100G"}}}})"#
    ))
}

#[test]
fn a_long_flight_costs_no_memory_and_still_counts_in_full() {
    let outcome = simulated(&long_fat_line(0.6), usual());
    assert_close(outcome.delays.unwrap().mean.0 - 0.03, 8000.0 / 40e9, 0.04);
    assert_close(outcome.channels[0].unwrap().mean - 0.03, 8000.0 / 40e9, 0.04);
    assert!(outcome.peak_packets < 60_000);
}

#[test]
fn any_overload_of_a_fast_line_has_its_throughput_and_loss_in_bounded_memory() {
    for (load, buffer, retries) in [(2.0, None, 0), (40.0, None, 0), (2.0, Some(16), 0), (8.0, Some(16), 3)] {
        let outcome = simulated(&long_fat_line(load), Experiment { buffer, retries, ..usual() });
        assert_close(outcome.throughput.unwrap().0, 100e9, 0.04);
        assert_close(outcome.loss, buffer.map_or(0.0, |_| 1.0 - 1.0 / load), 0.03);
        assert!(outcome.peak_packets < 1_300_000);
    }
    let absurd = simulated(&long_fat_line(1e9), usual());
    assert!(!absurd.is_stationary && absurd.throughput.is_none() && absurd.peak_packets < 1_300_000);
}

#[test]
fn a_queue_that_the_run_is_too_short_for_gets_no_interval() {
    let outcome = simulated(&chain(&[1e4, 1.0], r#"traffic: {"A": {"B": "5G"}, "B": {"C": "900k"}}"#), usual());
    assert!(
        outcome.channels[0].is_some() && outcome.channels[2].is_none() && outcome.warnings[0].contains("too short")
    );
    assert!(outcome.demands[0].1.half_width.is_some() && outcome.demands[1].1.half_width.is_none());
}

#[test]
fn a_run_that_could_not_be_trusted_or_would_never_end_is_refused() {
    let refusal = |rate: &str, procedure| {
        let plan = chain(&[1.0], &format!(r#"traffic: {{"A": {{"B": {rate}}}}}"#));
        SimulatedRun { experiment: Experiment { procedure, ..usual() }, scale: 1.0 }
            .run(&in_force(&plan).simulation(&plan).unwrap(), &|| false, &|_| ())
            .unwrap_err()
            .to_string()
    };
    assert!(
        refusal("1e-6", Procedure::Fixed).contains("clock")
            && refusal("10", Procedure::Synchronous).contains("far more routing updates")
    );
}

#[test]
fn adaptive_procedures_find_the_way_round_a_failure_and_fixed_routing_does_not() {
    let plan = plan(&TRIANGLE.replace("800k", "300k"));
    for procedure in Procedure::ALL {
        let outcome = simulated(&plan, Experiment { procedure, packets: 20_000, failing: Some(LinkId(0)), ..usual() });
        if procedure == Procedure::Fixed {
            assert!((outcome.loss - 0.5).abs() < 0.02 && outcome.updates.0 == 0.0);
        } else {
            assert!(outcome.loss < 0.005 && outcome.mean_hops > Some(1.48) && outcome.updates.0 > 0.0, "{procedure:?}");
        }
    }
    // Each of six channels carries a vector twice a second, of a header and two entries.
    let updates =
        simulated(&plan, Experiment { procedure: Procedure::Synchronous, packets: 20_000, ..usual() }).updates;
    assert_close(updates.0, 12.0, 0.01);
    assert_close(updates.1.0, 12.0 * 96.0, 0.01);
}

#[test]
fn suppression_takes_away_most_loops() {
    let plan = plan(include_str!("../../../saved_networks/arpa.ron"));
    let [free, suppressed] = [false, true].map(|suppress_loops| {
        simulated(&plan, Experiment { procedure: Procedure::Synchronous, suppress_loops, packets: 40_000, ..usual() })
            .looped
    });
    assert!(free > 0.01 && suppressed < free / 2.0, "{free} and {suppressed}");
}

#[test]
fn an_uncontrolled_network_collapses_and_a_controlled_one_does_not() {
    let mut plan = crate::lessons::BUILT_IN[8].plan.clone();
    plan.experiment.packets = 60_000;
    let trials = SimulationRequest::Controls
        .ask((&plan, &Arc::new(in_force(&plan))), &|| false, &|_| (), &|_| ())
        .unwrap()
        .trials;
    let left = |control| {
        let carried: Vec<f64> = trials
            .iter()
            .filter(|(trial, _)| trial.experiment.control == control)
            .map(|(_, outcome)| outcome.throughput.unwrap().0)
            .collect();
        carried[carried.len() - 1] / carried.iter().copied().fold(0.0, f64::max)
    };
    assert!(left(Control::Free) < 0.3 && left(Control::Token) > 0.9 && left(Control::Rate) > 0.9);
}

#[test]
fn power_peaks_at_the_window_of_the_closed_model() {
    let plan =
        chain(&[1.0; 4], r#"simulation: (redraw_lengths: true), traffic: {"A": {"E": "1k"}, "B": {"C": "900k"}}"#);
    let trials = SimulationRequest::Windows(pair(&plan, "A", "E"))
        .ask((&plan, &Arc::new(in_force(&plan))), &|| false, &|_| (), &|_| ())
        .unwrap()
        .trials;
    let power = |outcome: &Outcome| outcome.throughput.unwrap().0 / outcome.delays.unwrap().mean.0;
    assert_eq!(trials.iter().max_by(|a, b| power(&a.1).total_cmp(&power(&b.1))).unwrap().0.experiment.window, 3);
}

/// Takagi's wait under limited service, with exponential service of mean 1 and a constant switchover.
fn symmetric_wait(queues: f64, rate: f64, switchover: f64) -> f64 {
    let load = queues * rate;
    let round = queues * switchover;
    (2.0 * load + round * (1.0 + rate)) / (2.0 * (1.0 - load - rate * round))
}

#[test]
fn the_polling_server_has_the_exact_wait_of_a_symmetric_system() {
    for (rate, switchover) in [(0.01, 0.05), (0.15, 0.05), (0.1, 0.5)] {
        let queues = [Queue { switchover: Seconds(switchover), ..polled(rate) }; 4];
        let waits = polling_waits(&queues, 1_000_000, 1, &|| false).unwrap();
        assert_close(
            waits.iter().map(|wait| wait.unwrap().mean).sum::<f64>() / 4.0,
            symmetric_wait(4.0, rate, switchover),
            0.02,
        );
    }
}

#[test]
fn a_switch_in_a_plan_has_that_wait_too() {
    // Each of its three ports brings 200 packets a second, and all but the server is instant.
    let switch = r#"switches: [(site: "B", processing: 0, transfers: 0, transfer_rate: "1T", server_rate: "8M", polling: "0.1 ms", access: "1T")]"#;
    let plan = chain(
        &[1e6, 1e6],
        &format!(r#"{switch}, traffic: {{"A": {{"C": "1.6M"}}, "B": {{"A": "1.6M"}}, "C": {{"B": "1.6M"}}}}"#),
    );
    assert_mean(&simulated(&plan, usual()), 1e-3 * (symmetric_wait(3.0, 0.2, 0.1) + 1.0));
}

#[test]
fn channels_are_queues_of_their_own_and_classes_keep_their_rates() {
    let switch = r#"switches: [(site: "A", processing: 0, transfers: 0, transfer_rate: "1T", server_rate: "1T", polling: 0, access: "1T", trunk_channel: "250k")]"#;
    assert_mean(
        &simulated(&chain(&[1.0], &format!(r#"{switch}, traffic: {{"A": {{"B": "400k"}}}}"#)), usual()),
        0.032 / 0.6,
    );
    let outcome = simulated(&plan(include_str!("../../../saved_networks/frame-relay.ron")), usual());
    assert_close(outcome.throughput.unwrap().0, outcome.offered.0, 0.015);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_plan_runs_to_its_end_and_does_so_again_alike(seed: u64, has_routers: bool) {
        let plan = with_tunnels(if has_routers { with_routers(rich_plan(seed), seed) } else { rich_plan(seed) }, seed);
        if in_force(&plan).delay.is_some() {
            let experiment = Experiment { packets: 1000, ..plan.experiment };
            let outcome = simulated(&plan, experiment);
            prop_assert!((0.0..=1.0).contains(&outcome.loss) && outcome.throughput.is_none_or(|rate| rate.0.is_finite()));
            prop_assert!(outcome.delays.is_none_or(|delays| delays.mean.0 > 0.0 && delays.quantiles.is_sorted()));
            prop_assert_eq!(outcome, simulated(&plan, experiment));
        }
    }
}
