//! The purchase plan on the reference cases and on large networks, and the failure sweep under optimal routing.
//!
//! `cargo bench --bench purchases [-- cases|edits|sweep]`. It reads REPETITA networks from `$KNEEPOINT_DATA/repetita`,
//! by default in `../shared/data`. With `$KNEEPOINT_PEER`, the sweep is also run by that other build of the program.

#[allow(dead_code, reason = "it times no frames")]
mod parts;
mod program;

use parts::{data, figure, typical};
use program::{Outcome, run};
use std::path::Path;
use std::process::Command;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/upgrade");

fn main() -> Outcome {
    parts::run_chosen(&[("cases", cases), ("edits", edits), ("sweep", sweep)])
}

fn repetita(name: &str) -> String {
    data(&format!("repetita/{name}_real_hard.graph"))
}

fn cases(_: &Path) -> Outcome {
    println!("\n| Case | Routing | Reference | Ours | Bound | Changes | Time |\n|---|---|--:|--:|--:|--:|--:|");
    for row in std::fs::read_to_string(format!("{CASES}/expected.csv"))?.lines().skip(1) {
        let cells: Vec<&str> = row.split(',').collect();
        let [links, traffic] = ["links", "traffic"].map(|table| format!("{CASES}/{}-{table}.csv", cells[0]));
        let tariff = format!("{CASES}/line.csv");
        let common = [
            "upgrade",
            &links,
            "--traffic",
            &traffic,
            "--tariff",
            &tariff,
            "--max-utilization",
            "0.9",
            "--survive",
            "links",
        ];
        let routings = [("Own", &[][..]), ("Tuned", &["--tune"]), ("Optimal", &["--routing", "optimal"])];
        for ((routing, options), reference) in routings.into_iter().zip(&cells[1..]) {
            let ours = run(common.iter().chain(options).copied())?;
            let [cost, bound] = ["added_monthly_cost", "lower_bound"].map(|name| figure(&ours.answer, name));
            let changes = ours.answer["changes"].as_array().map_or(0, Vec::len);
            println!(
                "| {} | {routing} | {reference} | {cost:.1} | {bound:.1} | {changes} | {:.2} s |",
                cells[0], ours.seconds
            );
        }
    }
    Ok(())
}

/// The window works the whole plan out afresh after each edit, so `solve_s` is the time that it takes to follow one.
fn edits(folder: &Path) -> Outcome {
    let tariff = folder.join("lines.csv");
    std::fs::write(&tariff, "capacity_bps,fixed_cost\n1e9,200\n2.5e9,350\n10e9,900\n40e9,2400\n")?;
    let tariff = tariff.display().to_string();
    println!("\n| Network | Purchases for two years | Time |\n|---|--:|--:|");
    for name in ["rf1755", "rf1221", "rf1239"] {
        let question = [
            "--max-utilization",
            "0.8",
            "--survive",
            "links",
            "--months",
            "24",
            "--growth",
            "0.3",
            "--time-limit",
            "0.01",
        ];
        let answer = typical(&[&["upgrade", &repetita(name), "--tariff", &tariff], &question[..]].concat())?.answer;
        let purchases = answer["purchases"].as_array().map_or(0, Vec::len);
        println!("| {name} | {purchases} | {:.1} ms |", 1e3 * figure(&answer, "solve_s"));
    }
    Ok(())
}

fn sweep(_: &Path) -> Outcome {
    println!("\n| Network | All link failures, routed optimally | The peer |\n|---|--:|--:|");
    for (name, runs) in [("rf1755", 9), ("rf1221", 9), ("rf1239", 1)] {
        let file = repetita(name);
        let arguments = ["failures", &file, "--routing", "optimal"];
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..runs {
            times[0].push(figure(&run(arguments)?.answer, "solve_s"));
            if let Ok(peer) = std::env::var("KNEEPOINT_PEER") {
                let output = Command::new(peer).args(arguments).arg("--json").output()?;
                times[1].push(figure(&serde_json::from_slice(&output.stdout)?, "solve_s"));
            }
        }
        let [ours, theirs] = times.map(|mut times| {
            times.sort_by(f64::total_cmp);
            times.get(times.len() / 2).map_or(String::new(), |median| format!("{median:.3} s"))
        });
        println!("| {name} | {ours} | {theirs} |");
    }
    Ok(())
}
