//! `kneepoint upgrade` against the reference cases, whose optimum is from HiGHS.

use crate::{Folder, analyze, answer, assert_close, run};
use serde_json::Value;

struct Reference {
    case: &'static str,
    fixed_weights: f64,
    tuned_weights: f64,
    free_routing: f64,
}

fn references() -> impl Iterator<Item = Reference> {
    include_str!("../fixtures/upgrade/expected.csv").lines().skip(1).map(|row| {
        let cells: Vec<&str> = row.split(',').collect();
        let [fixed_weights, tuned_weights, free_routing] = [1, 2, 3].map(|column| cells[column].parse().unwrap());
        Reference { case: cells[0], fixed_weights, tuned_weights, free_routing }
    })
}

/// The answer, after its saved plan has been seen to keep the limit under every failure.
fn upgrade(case: &str, options: &[&str]) -> Value {
    let folder = Folder::new();
    let saved = folder.path("bought.ron");
    let [links, traffic] = ["links", "traffic"].map(|table| format!("tests/fixtures/upgrade/{case}-{table}.csv"));
    let tables = ["--traffic", &traffic, "--tariff", "tests/fixtures/upgrade/line.csv"];
    let found = answer(
        "upgrade",
        &links,
        &[&tables[..], &["--max-utilization", "0.9", "--survive", "links", "-o", &saved], options].concat(),
    );
    let worst = answer("failures", &saved, &[])["cases"][0]["peak_utilization"].as_f64().unwrap();
    assert!(worst <= 0.9 * (1.0 + 1e-9), "{case}: {worst}");
    let rise = cost(&analyze(&saved, &[])["monthly_cost"]) - cost(&analyze(&links, &tables)["monthly_cost"]);
    assert_close(&found["added_monthly_cost"], rise, 1e-9);
    found
}

fn cost(figure: &Value) -> f64 {
    figure.as_f64().unwrap()
}

#[test]
fn fixed_weights_cost_exactly_the_reference() {
    for reference in references() {
        let found = upgrade(reference.case, &["--time-limit", "1"]);
        assert_close(&found["added_monthly_cost"], reference.fixed_weights, 1e-9);
        assert!(cost(&found["lower_bound"]) <= reference.free_routing + 1e-6);
        let purchases = found["purchases"].as_array().unwrap();
        assert_close(
            &found["added_monthly_cost"],
            purchases.iter().map(|each| cost(&each["added_monthly_cost"])).sum(),
            1e-12,
        );
        for purchase in purchases {
            assert!(
                purchase["link"].is_u64() && purchase["month"] == 0 && cost(&purchase["capacity_bps"]) % 100e9 == 0.0
            );
            assert!(
                purchase["reason"]
                    .as_str()
                    .unwrap()
                    .contains(purchase["failed"].as_str().unwrap_or("without a failure"))
            );
        }
    }
}

/// These searches end by themselves, so that the answer does not depend on the machine's speed.
#[test]
fn optimal_routing_reaches_the_optimum_and_proves_it() {
    for reference in references() {
        let found = upgrade(reference.case, &["--routing", "optimal", "--time-limit", "600"]);
        assert_close(&found["added_monthly_cost"], reference.free_routing, 1e-9);
        assert_close(&found["lower_bound"], reference.free_routing, 1e-9);
    }
}

/// The benchmark has the larger cases.
#[test]
fn tuning_costs_no_more_than_the_reference() {
    let reference = references().next().unwrap();
    let found = upgrade(reference.case, &["--tune", "--time-limit", "600"]);
    assert!(cost(&found["added_monthly_cost"]) <= reference.tuned_weights + 1e-6);
    assert!(
        found["changes"]
            .as_array()
            .unwrap()
            .iter()
            .all(|change| change["kind"] == "weight" || change["via"].is_array())
    );
}

#[test]
fn growth_new_links_and_availability_are_in_the_answer_and_the_table() {
    let folder = Folder::new();
    let table = folder.path("purchases.csv");
    let options =
        ["--survive", "links", "--max-utilization", "0.8", "--all-pairs", "--months", "24", "--growth", "0.5"];
    let found = answer(
        "upgrade",
        "saved_networks/two-ways.ron",
        &[&options[..], &["--availability", "--csv", &table]].concat(),
    );
    let purchases = found["purchases"].as_array().unwrap();
    assert!(purchases[0]["link"].is_null() && purchases[0]["to"] == "Harbour" && found["meets_targets"] == true);
    assert!(
        purchases.iter().any(|purchase| purchase["month"].as_u64() > Some(0))
            && cost(&found["worst_failure_peak"]) <= 0.8
    );
    assert_eq!(std::fs::read_to_string(table).unwrap().lines().count(), 1 + purchases.len());
    let [before, after] = ["before", "after"].map(|when| cost(&found["availability"][when]["cut_off_minutes"]));
    assert!(after < 0.01 * before);
}

#[test]
fn what_cannot_be_asked_is_refused_with_its_cause() {
    let links = "tests/fixtures/upgrade/core12-links.csv";
    let priced =
        ["--traffic", "tests/fixtures/upgrade/core12-traffic.csv", "--tariff", "tests/fixtures/upgrade/line.csv"];
    let cases: [(&[&str], &str); 5] = [
        (&priced[..2], "needs a tariff"),
        (&[&priced[..], &["--all-pairs"]].concat(), "real positions"),
        (&[&priced[..], &["--months", "500"]].concat(), "at most 120 months"),
        (&[&priced[..], &["--growth", "-1"]].concat(), "from 0 to 100"),
        (&[&priced[..], &["--tune", "--routing", "optimal"]].concat(), "one or the other"),
    ];
    for (options, cause) in cases {
        let output = run(&[&["upgrade", links], options].concat());
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(cause), "{said}");
    }
}
