//! A simulation's interval holds the truth about 95 times in 100, or the run says that it cannot be trusted.

use super::simulation::{simulated, usual};
use crate::plan::{Control, Experiment, LinkId, Plan, Procedure};
use crate::queueing::mva::{self, IdenticalStations};
use crate::queueing::search::rising_root;
use crate::simulation::Outcome;
use crate::testing::{chain, plan};
use crate::units::Seconds;

const LONG_BURSTS: &str = include_str!("../../../tests/fixtures/models/long-bursts.ron");

/// `figure` gives a run's estimate and its half width. The count must be within three standard deviations of the
/// binomial's mean.
#[track_caller]
fn assert_covers(plan: &Plan, experiment: Experiment, seeds: u32, truth: f64, figure: fn(&Outcome) -> (f64, f64)) {
    let covers = |seed: &u32| {
        let (mean, half_width) = figure(&simulated(plan, Experiment { seed: u64::from(*seed), ..experiment }));
        (mean - truth).abs() <= half_width
    };
    let covered = (0..seeds).filter(covers).count() as f64;
    let seeds = f64::from(seeds);
    assert!((covered - 0.95 * seeds).abs() <= 3.0 * (0.95 * 0.05 * seeds).sqrt(), "{covered} of {seeds}");
}

fn mean_delay(outcome: &Outcome) -> (f64, f64) {
    let delays = outcome.delays.unwrap();
    (delays.mean.0, delays.half_width.unwrap().0)
}

fn short() -> Experiment {
    Experiment { packets: 20_000, ..usual() }
}

#[test]
fn of_an_mm1_queue() {
    let plan = chain(&[1.0], r#"traffic: {"A": {"B": "600k"}}"#);
    assert_covers(&plan, short(), 400, 0.02, mean_delay);
    assert_covers(&plan, short(), 200, 0.012, |outcome| {
        outcome.waiting.map(|wait| (wait.mean, wait.half_width)).unwrap()
    });
}

#[test]
fn of_an_on_off_source() {
    let source =
        r#"classes: [(name: "x", bursts: (peak: "1.25M", utilization: 0.4, length: "64 ms"))], mix: {"x": 1.0}"#;
    let plan = chain(&[1.0], &format!(r#"{source}, traffic: {{"A": {{"B": "500k"}}}}"#));
    // GI/M/1. A gap is 6.4 ms, and one in ten has a silence of 96 ms on average too.
    let transform = |s: f64| (-0.0064 * s).exp() * (0.9 + 0.1 / (1.0 + 0.096 * s));
    let root = rising_root(0.01, 0.99, 1e-12, |root| root - transform(125.0 * (1.0 - root)));
    assert_covers(&plan, Experiment { packets: 60_000, ..usual() }, 200, 0.008 / (1.0 - root), mean_delay);
}

#[test]
fn of_many_sources_at_the_length_that_is_advised() {
    let sources =
        r#"classes: [(name: "x", bursts: (peak: "150k", utilization: 0.4, length: "500 ms"))], mix: {"x": 1.0}"#;
    let plan = chain(&[1.0], &format!(r#"{sources}, traffic: {{"A": {{"B": "720k"}}}}"#));
    let mut experiment = Experiment { packets: 2000, ..usual() };
    loop {
        let outcome = simulated(&plan, experiment);
        if outcome.warnings.is_empty() {
            break;
        }
        experiment.packets = advised(&outcome);
    }
    assert!(experiment.packets > 20_000);
    // No formula has the truth, so it is the mean of a run 200 times as long.
    let longer = simulated(&plan, Experiment { packets: 200 * experiment.packets, seed: 1000, ..usual() });
    assert_covers(&plan, experiment, 200, longer.delays.unwrap().mean.0, mean_delay);
}

#[test]
fn of_loss() {
    let plan = chain(&[1.0], r#"traffic: {"A": {"B": "900k"}}"#);
    let full = 0.9_f64.powi(5) * 0.1 / (1.0 - 0.9_f64.powi(6));
    let experiment = Experiment { buffer: Some(5), ..short() };
    assert_covers(&plan, experiment, 200, full, |outcome| (outcome.loss, outcome.loss_half_width.unwrap()));
}

#[test]
fn of_a_window() {
    let plan = chain(&[1.0, 2.0, 1.0], r#"traffic: {"A": {"D": "3M"}}"#);
    let stations = [0.008, 0.004, 0.008].map(|time| IdenticalStations { count: 1.0, demand: Seconds(time) });
    let experiment =
        Experiment { control: Control::Window, window: 6, redraw_lengths: true, packets: 40_000, ..usual() };
    assert_covers(&plan, experiment, 200, 6.0 / mva::throughputs(&stations, 6)[5], mean_delay);
}

/// The packets that a run's first warning asks for.
fn advised(outcome: &Outcome) -> u64 {
    let (_, advice) = outcome.warnings[0].rsplit_once("about ").unwrap();
    advice.trim_end_matches(" packets.").replace(',', "").parse().unwrap()
}

#[test]
fn a_run_shorter_than_the_bursts_says_so_under_every_seed_and_model() {
    for text in [LONG_BURSTS, &LONG_BURSTS.replace("Qna", "Poisson")] {
        for (seed, buffer) in (0..20).zip([None, Some(500)].into_iter().cycle()) {
            let outcome = simulated(&plan(text), Experiment { seed, buffer, packets: 50_000, ..usual() });
            assert!(outcome.delays.unwrap().half_width.is_none() && outcome.channels[0].is_none());
            // Fifty times a source's 48 s, in each of two runs.
            assert!(advised(&outcome) as f64 > 2.0 * 50.0 * 48.0 * 90e6 / 12_240.0);
        }
    }
}

#[test]
fn precision_is_judged_on_the_waiting() {
    let far = r#"(sites: [(name: "A"), (name: "B")], links: [(from: "A", to: "B", capacity: "1M", delay: "10 s")], traffic: {"A": {"B": "700k"}})"#;
    let outcome = simulated(&plan(far), Experiment { packets: 2000, ..usual() });
    let (mean, half_width) = mean_delay(&outcome);
    assert!(half_width < 0.001 * mean && outcome.warnings[0].contains("knows the waiting only to"));
}

#[test]
fn flights_are_shortened_only_where_that_is_exact_or_the_run_says_so() {
    let retries = include_str!("../../../tests/fixtures/models/retries.ron");
    let rejoining = include_str!("../../../tests/fixtures/models/rejoining.ron");
    for (text, buffer, idle_link) in [(retries, Some(100), 1), (rejoining, None, 3)] {
        // The failure of a link without traffic changes nothing, but rules out any shortening.
        let experiment = Experiment { buffer, retries: 1, ..usual() };
        let [free, whole] =
            [None, Some(LinkId(idle_link))].map(|failing| simulated(&plan(text), Experiment { failing, ..experiment }));
        assert_eq!((free.loss, free.delays.unwrap().mean), (whole.loss, whole.delays.unwrap().mean));
    }
    let longer = plan(&rejoining.replace("30 ms", "3 s").replace("30.1 ms", "3 s"));
    let outcome = simulated(&longer, usual());
    assert!(
        outcome.is_approximate && outcome.warnings.iter().any(|warning| warning.contains("flights were shortened"))
    );
    let crowd = simulated(&plan(&LONG_BURSTS.replace("500k", "5k")), usual());
    assert!(crowd.is_approximate && crowd.warnings.iter().any(|warning| warning.contains("as one Poisson stream")));
}

#[test]
fn a_load_that_no_routing_carries_is_never_stationary() {
    let one_line = chain(&[1.0], r#"traffic: {"A": {"B": "1010k"}}"#);
    let two_lines = plan(
        r#"(sites: [(name: "A"), (name: "B")], links: [(from: "A", to: "B", capacity: "1M"), (from: "A", to: "B", capacity: "1M")],
        traffic: {"A": {"B": "1010k"}})"#,
    );
    for procedure in Procedure::ALL {
        let experiment = Experiment { procedure, ..short() };
        assert!(!simulated(&one_line, experiment).is_stationary);
        assert!(
            !simulated(&one_line, Experiment { control: Control::Rate, admitted: 1.2, ..experiment }).is_stationary
        );
        let after_failure = simulated(&two_lines, Experiment { failing: Some(LinkId(0)), ..experiment });
        assert_eq!(after_failure.is_stationary, procedure == Procedure::Fixed, "{procedure:?}");
    }
}

#[test]
fn a_run_must_meet_the_rare_overloads_that_make_the_wait() {
    // Short bursts, one in 500 s, into a line that is otherwise nearly idle. The run lasts 2,500 times as long as one.
    let rare =
        r#"classes: [(name: "x", bursts: (peak: "10M", utilization: 0.0001, length: "50 ms"))], mix: {"x": 0.01}"#;
    let plan = chain(&[1.0], &format!(r#"{rare}, traffic: {{"A": {{"B": "100k"}}}}"#));
    let outcome = simulated(&plan, Experiment { packets: 3200, ..usual() });
    assert!(outcome.delays.unwrap().half_width.is_none());
    assert!(advised(&outcome) as f64 > 2.0 * 50.0 * 499.0 * 12.5);
}
