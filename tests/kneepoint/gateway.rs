//! `kneepoint gateway` against a Markov chain and long simulations that were written independently.

use crate::{Folder, assert_close, run};
use serde_json::Value;
use std::collections::BTreeMap;

fn gateway(file: &str, packets: usize, options: &[&str]) -> Value {
    let output = run(&[&["gateway", file, "--json", "--max-packets", &packets.to_string()], options].concat());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Checks every row of the reference that was found by one of `sources`.
fn matches_the_reference(method: &str, sources: &[&str], tolerance: f64) {
    let mut cases: BTreeMap<&str, Vec<(usize, f64)>> = BTreeMap::new();
    for row in include_str!("../fixtures/gateway/expected.csv").lines().skip(1) {
        let [case, packets, per_ms, _, source] = row.split(',').collect::<Vec<_>>()[..] else { panic!("{row}") };
        if sources.contains(&source) {
            cases.entry(case).or_default().push((packets.parse().unwrap(), 1e3 * per_ms.parse::<f64>().unwrap()));
        }
    }
    assert!(cases.len() >= 4);
    for (case, rows) in cases {
        let answer =
            gateway(&format!("tests/fixtures/gateway/{case}.csv"), rows[rows.len() - 1].0, &["--method", method]);
        for (packets, expected) in rows {
            assert_close(&answer["points"][packets - 1]["throughput_per_s"], expected, tolerance);
        }
    }
}

#[test]
fn exact_matches_the_exact_rows() {
    matches_the_reference("exact", &["exact"], 1e-6);
}

#[test]
fn best_is_within_a_percent_on_every_row() {
    matches_the_reference("best", &["exact", "simulation"], 0.01);
}

#[test]
fn the_papers_method_is_within_a_tenth_on_every_row() {
    matches_the_reference("approximate", &["exact", "simulation"], 0.1);
}

#[test]
fn the_examples_are_the_papers_and_stop_before_a_deadlock() {
    for (example, case, deadlock) in [("two-lans", "two-lans-IV", 12), ("three-lans", "three-lans-basic", 28)] {
        let [example, table] = [format!("saved_networks/{example}.ron"), format!("tests/fixtures/gateway/{case}.csv")]
            .map(|file| gateway(&file, 40, &["--method", "approximate"]));
        assert!(
            example["deadlock_at_packets"] == deadlock && example["points"].as_array().unwrap().len() == deadlock - 1
        );
        let last = |answer: &Value| answer["points"][deadlock - 2]["throughput_per_s"].clone();
        assert_close(&last(&example), last(&table).as_f64().unwrap(), 1e-6);
    }
}

#[test]
fn a_seed_fixes_a_simulation() {
    let with =
        |seed| gateway("saved_networks/two-lans.ron", 4, &["--method", "simulation", "--seed", seed])["points"].clone();
    assert!(with("1") == with("1") && with("1") != with("2"));
}

#[test]
fn bad_input_and_a_chain_too_large_are_refused_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let (file, table) = (folder.path().join("lans.csv"), include_str!("../fixtures/gateway/three-lans-basic.csv"));
    let one_lan = table.lines().take(2).collect::<Vec<_>>().join("\n");
    for (text, cause) in [
        (table.to_owned(), "500,000 states"),
        (table.replacen("0.3,10,2", "0.3,10,0", 1), "line 2: a buffer must be at least 1"),
        (table.replacen("0.3,10,2", "0.3,10,2.5", 1), "line 2: a buffer must be a whole number"),
        (table.replacen("0.3,10", "1.3,10", 1), "line 2: the remote share"),
        (table.replacen("0.3,10", ",10", 1), "line 2: the \"remote_share\" cell is empty"),
        (table.replacen("LAN 3", "LAN 1", 1), "line 4: LAN 1 already has a LAN"),
        (one_lan, "needs from 2"),
    ] {
        std::fs::write(&file, text).unwrap();
        let output = run(&["gateway", file.to_str().unwrap(), "--max-packets", "27", "--method", "exact"]);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(cause) && said.contains("lans.csv"), "{said}");
    }
}

#[test]
fn a_lan_table_reads_back_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let (original, copy) =
        ("tests/fixtures/gateway/two-lans-II.csv", folder.path().join("copy.csv").display().to_string());
    assert!(run(&["convert", original, &copy, "--table", "lans"]).status.success());
    assert_eq!(gateway(original, 5, &[])["points"], gateway(&copy, 5, &[])["points"]);
}

#[test]
fn lans_that_are_down_are_left_out_and_slow_links_are_warned_of() {
    let folder = Folder::new();
    let three = std::fs::read_to_string("saved_networks/three-lans.ron").unwrap();
    let down = |text: &str, site: &str| {
        text.replace(&format!("(name: \"{site}\","), &format!("(name: \"{site}\", down: true,"))
    };
    assert_eq!(gateway(&folder.file("all.ron", &three), 5, &[])["warnings"], serde_json::json!([]));

    let two = gateway(&folder.file("two.ron", &down(&three, "LAN 1")), 27, &["--method", "approximate"]);
    assert_eq!(two["gateway"], "LAN 2");
    let warnings = two["warnings"].to_string();
    // The one link that is left has 2 Mb/s, for packets of 8000 bits.
    assert!(warnings.contains("LAN at LAN 1 (down)") && warnings.contains("full at 250 packets/s"), "{warnings}");

    let one = folder.file("one.ron", &down(&down(&three, "LAN 1"), "LAN 3"));
    let refused = run(&["gateway", &one, "--max-packets", "5"]);
    assert!(
        !refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("LAN 1 (down), LAN 3 (down)")
    );
}
