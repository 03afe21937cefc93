//! `switch`, `simulate`, `failures` and `report`.

use crate::{Folder, answer, assert_close, kneepoint, run};
use serde_json::Value;

const QUEUES: &str = "tests/fixtures/switch/four-queues.csv";
const TWO_WAYS: &str = "saved_networks/two-ways.ron";

#[test]
fn switch_matches_the_reference_at_each_load() {
    for row in include_str!("../fixtures/switch/expected.csv").lines().skip(1) {
        let row: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        if row[1] == 1.0 {
            let found = answer("switch", QUEUES, &["--scale", &(row[0] / 0.8).to_string()]);
            for (method, expected) in ["method1", "method2", "boxma_meister", "kuehn"].into_iter().zip(&row[3..]) {
                assert_close(&found["queues"][row[2] as usize - 1]["wait_s"][method], expected / 1e3, 1e-3);
            }
        }
    }
}

#[test]
fn switch_simulates_and_names_an_unstable_queue() {
    let light = answer("switch", QUEUES, &["--scale", "0.5", "--simulate", "--packets", "1e6"]);
    assert_close(&light["queues"][0]["wait_s"]["simulation"], 0.9959e-3, 0.04);
    let heavy = answer("switch", QUEUES, &["--scale", "1.3", "--simulate", "--packets", "1e5"]);
    let [first, last] = [0, 3].map(|index| &heavy["queues"][index]);
    assert!(
        first["stable"] == false && first["wait_s"]["method2"].is_null() && first["wait_s"]["simulation"].is_null()
    );
    assert!(
        last["stable"] == true
            && last["wait_s"]["simulation"].is_f64()
            && heavy["warnings"][0].to_string().contains("unstable")
    );
}

#[test]
fn simulate_checks_the_formula_and_says_when_there_is_no_mean() {
    let found = answer("simulate", TWO_WAYS, &["--scale", "0.7", "--packets", "2e5", "--redraw-lengths"]);
    assert_close(&found["mean_delay_s"], found["formula_delay_s"].as_f64().unwrap(), 0.03);
    assert_close(&found["throughput_bps"], 0.7 * 1.5e6, 0.02);
    assert!(
        found["loss"] == 0.0
            && found["packet_hops"].as_u64() > Some(200_000)
            && found["half_width_s"].as_f64() > Some(0.0)
    );
    let overloaded = answer("simulate", TWO_WAYS, &["--scale", "2", "--packets", "1e4"]);
    assert!(overloaded["stationary"] == false && overloaded["mean_delay_s"].is_null());
    assert!(
        answer("simulate", TWO_WAYS, &["--scale", "2", "--packets", "1e4", "--buffer", "5", "--retries", "0"])["loss"]
            .as_f64()
            > Some(0.1)
    );
    assert_eq!(run(&["simulate", TWO_WAYS, "--fail-link", "9"]).status.code(), Some(2));
}

#[test]
fn studies_are_the_same_on_any_number_of_threads() {
    let arpa = "saved_networks/arpa.ron";
    for arguments in [
        &["simulate", arpa, "--packets", "2e4", "--procedure", "link-state"][..],
        &["failures", arpa],
        &["failures", arpa, "--routing", "optimal"],
    ] {
        let on = |threads| {
            let output = kneepoint(arguments).arg("--json").env("RAYON_NUM_THREADS", threads).output().unwrap();
            let mut answer: Value = serde_json::from_slice(&output.stdout).unwrap();
            answer["solve_s"].take();
            answer
        };
        assert!(on("1") == on("5"), "{arguments:?}");
    }
}

#[test]
fn failures_come_worst_first() {
    let cases = &answer("failures", TWO_WAYS, &[])["cases"];
    assert!(cases[0]["failed"] == "West – East" && cases[3]["failed"] == "East – Harbour");
    assert_close(&cases[0]["peak_utilization"], 0.95, 1e-12);
    assert_close(&cases[3]["unrouted_bps"], 450e3, 1e-12);
    let groups = &answer("failures", "saved_networks/frame-relay.ron", &["--fail", "groups"])["cases"];
    assert!(groups[0]["failed"] == "Lake duct" && groups[1].is_null());
}

#[test]
fn a_report_stands_alone_and_a_users_text_stays_text() {
    let folder = Folder::new();
    let text = std::fs::read_to_string(TWO_WAYS)
        .unwrap()
        .replace("\"West\"", "\"<script>&\"")
        .replace("\"North\"", "\"=1+1\"");
    let plan = folder.file("plan.ron", &text.replace("Two ways across", "</title><script>"));
    let written = |arguments: &[&str], name: &str| {
        assert!(run(&[arguments, &[&folder.path(name)]].concat()).status.success());
        std::fs::read_to_string(folder.path(name)).unwrap()
    };
    let report = written(&["report", &plan, "-o"], "out.html");
    for text in [&report, &written(&["report", &plan, "-o"], "map.svg"), &written(&["convert", &plan], "out.graphml")] {
        assert!(!text.contains("<script") && text.contains("&lt;script&gt;&amp;"));
    }
    assert!(written(&["convert", &plan], "links.csv").contains("\n'=1+1,East"));
    for part in ["Findings", "Map", "Bottlenecks", "Failures", "Costs", "Route changes", "Assumptions"] {
        assert!(report.contains(&format!("<h2>{part}</h2>")), "{part}");
    }
    assert!(report.matches("<svg").count() == 6 && !report.contains("src=") && !report.contains("href="));
}

#[test]
fn a_map_has_places_drains_and_tunnels_and_on_request_the_purchases() {
    let folder = Folder::new();
    let plan = folder.file(
        "plan.ron",
        r#"#![enable(implicit_some)]
        (version: 1, surface: Kilometres, targets: (utilization: 0.5), tariff: "T",
         tariffs: [(name: "T", parallel: true, steps: [(capacity: "1 Gb/s", fixed: 100.0)])],
         sites: [(name: "A1", x: 0.0, y: 0.0, place: "Alpha"), (name: "A2", x: 0.0, y: 0.0, place: "Alpha"),
                 (name: "B", x: 90.0, y: 0.0), (name: "C", x: 50.0, y: 40.0, drain: MaxMetric)],
         links: [(from: "A1", to: "A2", capacity: "10G"), (from: "A1", to: "B", capacity: "1G"),
                 (from: "A2", to: "B", capacity: "1G"), (from: "B", to: "C", capacity: "1G")],
         traffic: {"A1": {"B": 800000000}}, tunnels: [(from: "A1", to: "B", via: ["A2"])])"#,
    );
    let written = |name: &str, options: &[&str]| {
        let output = run(&[&["report", &plan, "-o", &folder.path(name)], options].concat());
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        std::fs::read_to_string(folder.path(name)).unwrap()
    };
    for (text, has_purchases) in
        [(written("a.svg", &[]), false), (written("b.svg", &["--purchases"]), true), (written("c.html", &[]), true)]
    {
        for mark in [">Alpha</text>", ">C (drained)</text>", "Tunnel A1 → B via A2", ">1 tunnel</text>"] {
            assert!(text.contains(mark), "{mark}");
        }
        let dot =
            |site: &str| text.lines().find(|line| line.contains(&format!("<title>{site}<"))).unwrap().split('>').next();
        assert_ne!(dot("A1"), dot("A2"));
        // The tunnel puts 80 % on this link, which the target halves.
        assert_eq!(text.contains("A2 – B: +1 Gb/s now"), has_purchases);
    }
}
