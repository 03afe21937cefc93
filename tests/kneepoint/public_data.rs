//! Public networks that the project may not ship. Run with `cargo test -- --ignored`; `$KNEEPOINT_DATA` says where
//! they are.

use crate::{analyze, assert_close, run};
use std::collections::HashMap;

fn data(file: &str) -> String {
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
fn every_repetita_and_sndlib_network_opens_and_survives_saving() {
    let counts = std::fs::read_to_string(data("counts.csv")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("plan.ron").display().to_string();
    let files = ["repetita", "sndlib"]
        .into_iter()
        .flat_map(|it| std::fs::read_dir(data(it)).unwrap())
        .map(|it| it.unwrap().path());
    let files: Vec<_> = files.filter(|path| path.extension().is_some_and(|it| it == "graph" || it == "txt")).collect();
    assert!(files.len() >= 19);
    for path in files {
        let (file, name) = (path.display().to_string(), path.file_name().unwrap().to_str().unwrap());
        let answer = analyze(&file, &[]);
        assert!(answer["offered_bps"].as_f64() > Some(0.0) && answer["unrouted_bps"] == 0.0, "{name}");
        if let Some(row) = counts.lines().find_map(|row| row.strip_prefix(&format!("sndlib/{name},"))) {
            let [sites, links, demands] =
                [0, 1, 2].map(|column| row.split(',').nth(column).unwrap().parse::<u64>().unwrap());
            assert!(answer["sites"] == sites && (answer["links"] == links || answer["links"] == links / 2), "{name}");
            assert!(answer["demands"].as_u64() <= Some(2 * demands), "{name}");
        }
        assert!(run(&["convert", &file, &saved]).status.success());
        assert!(analyze(&saved, &[])["channels"] == answer["channels"], "{name}");
    }
}
