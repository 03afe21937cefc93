//! Public networks that the project may not ship. Run with `cargo test -- --ignored`; `$KNEEPOINT_DATA` says where
//! they are.

use crate::{Folder, analyze, answer, assert_close, run};
use std::collections::HashMap;

pub(crate) fn data(file: &str) -> String {
    format!("{}/{file}", std::env::var("KNEEPOINT_DATA").unwrap_or_else(|_| "../shared/data".into()))
}

#[test]
#[ignore = "needs the public networks"]
fn routing_matches_the_independent_solvers() {
    let mut rows = include_str!("../fixtures/routing-expected.csv").lines().map(|row| row.split(','));
    let header = rows.next().unwrap();
    for row in rows {
        let row: HashMap<&str, &str> = header.clone().zip(row).collect();
        let [graph, demands] =
            ["graph", "demands"].map(|extension| data(&format!("repetita/{}.{extension}", row["network"])));
        let with = |options: &[&str]| analyze(&graph, &[&["--traffic", &demands], options].concat());
        let expected = |column: &str| row[column].parse::<f64>().ok();

        assert_close(&with(&[])["peak_utilization"], expected("ecmp_peak_utilization").unwrap(), 1e-5);
        for (column, option) in [("delay_no_propagation_s", "--no-propagation"), ("delay_ms_s", "--delay-unit=ms")] {
            let answer = with(&["--routing", "optimal", option]);
            assert_close(&answer["mean_delay_s"], expected(column).unwrap(), 1e-5);
            assert!(answer["gap"].as_f64().unwrap() <= 1e-6);
        }
        let Some(peak) = expected("lowest_peak_utilization") else { continue };
        assert_close(&with(&["--routing", "lowest-peak"])["peak_utilization"], peak, 1e-5);
        for option in ["--no-propagation", "--delay-unit=ms"] {
            let at = |share: f64| with(&["--routing", "optimal", option, "--scale", &(share / peak).to_string()]);
            assert!(at(0.99)["gap"].as_f64().unwrap() <= 1e-6);
            assert_close(&at(1.01)["saturation_scale"], 1.0 / 1.01, 1e-5);
        }
        let capped =
            with(&["--routing", "optimal", "--delay-unit=ms", "--max-utilization", &(peak + 0.02).to_string()]);
        assert!(capped["peak_utilization"].as_f64().unwrap() <= peak + 0.02 && capped["gap"].as_f64().unwrap() <= 1e-6);
    }
}

#[test]
#[ignore = "needs the public networks"]
fn the_failure_sweep_matches_the_independent_solver() {
    for row in include_str!("../fixtures/routing-expected.csv").lines().skip(1).filter(|row| !row.ends_with(',')) {
        let row: Vec<&str> = row.split(',').collect();
        let found = answer("failures", &data(&format!("repetita/{}.graph", row[0])), &[]);
        let cases = found["cases"].as_array().unwrap();
        let disconnecting = cases.iter().filter(|case| case["unrouted_bps"] != 0.0).count();
        assert_eq!([cases.len().to_string(), disconnecting.to_string()], [row[5], row[7]]);
        assert_close(&cases[0]["peak_utilization"], row[6].parse().unwrap(), 1e-5);
    }
}

#[test]
#[ignore = "needs the public networks"]
fn every_network_opens_keeps_its_sites_and_survives_saving() {
    let (counts, folder) = (std::fs::read_to_string(data("counts.csv")).unwrap(), Folder::new());
    let mut opened = 0;
    for collection in ["repetita", "sndlib", "topology-zoo", "net2plan"] {
        let names = std::fs::read_dir(data(collection))
            .unwrap()
            .map(|it| format!("{collection}/{}", it.unwrap().file_name().display()));
        for name in names.filter(|name| !name.ends_with(".demands")) {
            let answer = analyze(&data(&name), &[]);
            assert!(answer["offered_bps"].as_f64() > Some(0.0) && answer["unrouted_bps"] == 0.0, "{name}");
            if let Some(row) = counts.lines().find_map(|row| row.strip_prefix(&format!("{name},"))) {
                let [sites, edges] = [0, 1].map(|column| row.split(',').nth(column).unwrap().parse::<u64>().unwrap());
                let (links, warnings) = (answer["links"].as_u64().unwrap(), answer["warnings"].to_string());
                let is_explained = (links == edges / 2 && warnings.contains("paired"))
                    || (links < edges && warnings.contains("to itself"));
                assert!(answer["sites"] == sites && (links == edges || is_explained), "{name}");
            }
            for saved in ["plan.ron", "plan.graphml"].map(|it| folder.path(it)) {
                assert!(run(&["convert", &data(&name), &saved]).status.success());
                assert!(analyze(&saved, &[])["channels"] == answer["channels"], "{name} as {saved}");
            }
            opened += 1;
        }
    }
    assert!(opened >= 116);
}
