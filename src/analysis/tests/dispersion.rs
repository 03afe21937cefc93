//! The dispersion model against exact results and against simulation, and the customers' line into a switch.

use super::simulation::{assert_mean, simulated, usual};
use crate::plan::{Edit, Experiment, Model, Plan, Queueing};
use crate::routing::Channel;
use crate::testing::{assert_close, chain, in_force, pair, plan};

const FRAME_RELAY: &str = include_str!("../../../saved_networks/frame-relay.ron");

fn error_against_simulation(plan: &Plan) -> (f64, f64) {
    let truth = simulated(plan, Experiment { packets: 1_500_000, ..usual() }).delays.unwrap().mean;
    (in_force(plan).mean_delay().unwrap() / truth - 1.0, truth.0)
}

#[test]
fn the_frame_relay_example_is_near_its_simulation_and_feels_a_burstier_class() {
    let example = plan(FRAME_RELAY);
    let [.., (_, usual_truth)] = [0.5, 0.75, 1.0].map(|load| {
        let (error, truth) = error_against_simulation(&example.edited(Edit::SetLoad(load)).unwrap());
        assert!(error.abs() < 0.06, "{error} at {load}");
        (error, truth)
    });
    let burstier = plan(&FRAME_RELAY.replacen("variability: 2.0", "variability: 12.0", 1));
    let (error, truth) = error_against_simulation(&burstier);
    assert!(error.abs() < 0.1, "{error}");
    let rise = in_force(&burstier).mean_delay().unwrap() / in_force(&example).mean_delay().unwrap();
    assert_close(rise, truth / usual_truth, 0.05);
}

#[test]
fn constant_lengths_on_a_tandem_wait_only_as_at_its_slowest_line() {
    for rates in [&[1.0, 1.0, 1.0][..], &[4.0, 2.0, 1.0], &[1.0, 3.0, 3.0]] {
        let rest = r#"model: (lengths: Constant, queueing: Dispersion), traffic: {"A": {"D": "700k"}}"#;
        assert_close(in_force(&chain(rates, rest)).delay.unwrap().waiting.unwrap().0, 0.008 * 0.7 / (2.0 * 0.3), 1e-9);
    }
}

#[test]
fn two_lines_that_join_wait_as_one_queue_would_less_their_own_waits() {
    let plan = plan(
        r#"(model: (lengths: Constant, queueing: Dispersion), sites: [(name: "A"), (name: "B"), (name: "C"), (name: "D")],
        links: [(from: "A", to: "C", capacity: "1M"), (from: "B", to: "C", capacity: "1M"), (from: "C", to: "D", capacity: "1M")],
        traffic: {"A": {"D": "300k"}, "B": {"D": "450k"}})"#,
    );
    let exact = 2.0 * 0.008 + 0.008 * 0.75 / (2.0 * 0.25);
    assert_close(in_force(&plan).mean_delay().unwrap().0, exact, 1e-9);
    assert_mean(&simulated(&plan, usual()), exact);
}

#[test]
fn the_delay_curve_is_the_plan_at_other_loads() {
    let plan = plan(FRAME_RELAY);
    let curve = in_force(&plan).delay_by_scale();
    for load in [0.3, 0.6, 0.9] {
        let there = in_force(&plan.edited(Edit::SetLoad(load)).unwrap());
        // A whole number of sources sends each demand, which the curve smooths over.
        assert_close(curve(load).unwrap().0, there.mean_delay().unwrap().0, 0.02);
    }
}

/// A switch at A in which all is instant but the customers' line.
fn behind_access_line(line: &str, rest: &str) -> Plan {
    let switch = r#"site: "A", processing: 0, transfers: 0, transfer_rate: "1T", server_rate: "1T", polling: 0"#;
    chain(
        &[1e6],
        &format!(r#"switches: [({switch}, {line}, inbound: true)], traffic: {{"A": {{"B": "400k"}}}}, {rest}"#),
    )
}

#[test]
fn the_customers_line_into_a_switch_is_a_queue_on_each_of_its_channels() {
    for (line, sending) in [(r#"access: "1M""#, 0.008), (r#"access: "1M", access_channel: "250k""#, 0.032)] {
        let mut plan = behind_access_line(line, "");
        assert_mean(&simulated(&plan, usual()), sending / 0.6);
        for queueing in [Queueing::Poisson, Queueing::Qna, Queueing::Dispersion] {
            plan.model = Model { queueing, ..plan.model };
            let found = in_force(&plan);
            assert_close(found.mean_delay().unwrap().0, sending / 0.6, 1e-5);
            assert_close(found.circuit_delays(pair(&plan, "A", "B"))[0].1.receiving.0, sending, 1e-12);
            assert_close(found.saturation().unwrap(), 2.5, 1e-9);
        }
    }
}

#[test]
fn a_channelized_access_line_merges_twice_as_the_paper_has_it() {
    let rest = r#"model: (queueing: Qna), classes: [(name: "x", variability: 9.0)], mix: {"x": 1.0}"#;
    let found = in_force(&behind_access_line(r#"access: "1M", access_channel: "250k""#, rest));
    // Eq. 4 onto each of four channels, eq. 3 off it, and eq. 34 for the four at an idle processor.
    let departing = (1.0 - 0.16) * (0.75 + 0.25 * 9.0) + 0.16;
    let weight = 1.0 / (1.0 + 4.0 * 3.0);
    assert_close(found.arrival_scv(Channel::of(0, 0)), 1.0 - weight + weight * departing, 1e-5);
}
