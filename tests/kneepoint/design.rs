//! `kneepoint design` against a mixed-integer model solved by HiGHS.

use crate::{analyze, assert_close, run};
use serde_json::Value;

fn design(case: &str, options: &[&str]) -> (Option<i32>, Value) {
    let [links, traffic] = ["links", "traffic"].map(|table| format!("tests/fixtures/design/{case}-{table}.csv"));
    let model = ["--tariff", "tests/fixtures/design/telpak.csv", "--packet-bits", "560", "--no-propagation", "--json"];
    let output = run(&[&["design", &links, "--traffic", &traffic], &model[..], options].concat());
    (output.status.code(), serde_json::from_slice(&output.stdout).unwrap_or_default())
}

/// Where the reference is the optimum, the searches end by themselves, so that the answer does not depend on the
/// machine's speed. The other reference is beaten by the first designs. The benchmark has the cost at 4 seconds.
#[test]
fn designs_are_within_a_percent_of_the_reference_and_repeat_their_figures() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("design.ron").display().to_string();
    for row in include_str!("../fixtures/design/expected.csv").lines().skip(1) {
        let [case, scale, delay, reference, bound] = row.split(',').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let is_optimum = bound.parse::<f64>().unwrap() > 0.999 * reference.parse::<f64>().unwrap();
        let time_limit = if is_optimum { "600" } else { "5" };
        let (exit, answer) =
            design(case, &["--scale", scale, "--max-delay", delay, "--time-limit", time_limit, "-o", &saved]);
        let [delay, reference, bound] = [delay, reference, bound].map(|number| number.parse::<f64>().unwrap());
        let cost = answer["monthly_cost"].as_f64().unwrap();
        assert!(exit == Some(0) && (bound - 0.01..=1.01 * reference).contains(&cost), "{row}: {cost}");
        assert!(answer["mean_delay_s"].as_f64().unwrap() <= delay);
        assert_close(
            &answer["monthly_cost"],
            answer["links"].as_array().unwrap().iter().map(|it| it["monthly_cost"].as_f64().unwrap()).sum(),
            1e-12,
        );
        let repeated = analyze(&saved, &[]);
        assert_eq!(
            (&repeated["monthly_cost"], &repeated["mean_delay_s"]),
            (&answer["monthly_cost"], &answer["mean_delay_s"])
        );
    }
}

#[test]
fn the_reference_cost_as_a_budget_meets_the_reference_delay_the_same_way_each_time() {
    let answers = [0, 1].map(|_| design("cities6", &["--budget", "29375.41", "--time-limit", "600", "--seed", "7"]).1);
    assert!(
        answers[0]["mean_delay_s"].as_f64().unwrap() <= 0.025
            && answers[0]["monthly_cost"].as_f64().unwrap() <= 29_375.41
    );
    assert_eq!(
        (&answers[0]["links"], &answers[0]["mean_delay_s"]),
        (&answers[1]["links"], &answers[1]["mean_delay_s"])
    );
}

#[test]
fn no_design_exits_1_and_an_incomplete_request_exits_2() {
    let (exit, answer) = design("cities6", &["--max-delay", "0.1ms"]);
    assert!(exit == Some(1) && answer["monthly_cost"].is_null() && answer["nearest_delay_s"].as_f64() > Some(1e-4));
    assert_eq!(design("cities6", &[]).0, Some(2));
    assert_eq!(design("cities6", &["--max-delay", "1", "--all-pairs"]).0, Some(2));
}
