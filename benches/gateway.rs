//! The time and the error of each gateway method, through the real program: `cargo bench --bench gateway`.

mod program;

use program::{Outcome, Run};
use std::collections::BTreeMap;

fn run(file: &str, packets: usize, method: &str) -> Outcome<Run> {
    program::run(["gateway", file, "--max-packets", &packets.to_string(), "--method", method])
}

fn main() -> Outcome {
    let ten = tempfile::NamedTempFile::new()?;
    let header =
        "lan,hosts,host_ms,channel_ms,gateway_in_ms,gateway_out_ms,remote_share,gateway_in_buffer,gateway_out_buffer\n";
    let rows = (0..10).map(|lan| format!("L{lan},{},3,0.3,2,2,0.3,{},3\n", 5 + lan, 2 + lan % 3));
    std::fs::write(&ten, rows.fold(header.to_owned(), |table, row| table + &row))?;

    println!("| Network | K | Method | Solving | Whole run | Memory |\n|---|--:|---|--:|--:|--:|");
    for (name, file, packets, methods) in [
        ("39 stations", "saved_networks/three-lans.ron", 27, &["approximate", "best"][..]),
        ("Two LANs", "saved_networks/two-lans.ron", 11, &["exact"]),
        ("Ten LANs", &ten.path().display().to_string(), 200, &["approximate", "best"]),
    ] {
        for method in methods {
            let Run { answer, seconds, peak_kb } = run(file, packets, method)?;
            let solving = 1e3 * answer["solve_s"].as_f64().ok_or("no time was given")?;
            let memory = peak_kb.map_or("unknown".into(), |kb| format!("{} MB", kb / 1024));
            println!("| {name} | 1 to {packets} | {method} | {solving:.1} ms | {seconds:.2} s | {memory} |");
        }
    }

    let mut cases: BTreeMap<&str, Vec<(usize, f64)>> = BTreeMap::new();
    for row in include_str!("../tests/fixtures/gateway/expected.csv").lines().skip(1) {
        let [case, packets, per_ms, ..] = row.split(',').collect::<Vec<_>>()[..] else { return Err(row.into()) };
        cases.entry(case).or_default().push((packets.parse()?, 1e3 * per_ms.parse::<f64>()?));
    }
    println!("\nThe largest error against the reference.\n\n| Case | Approximate | Best |\n|---|--:|--:|");
    for (case, rows) in cases {
        print!("| {case} |");
        for method in ["approximate", "best"] {
            let answer = run(&format!("tests/fixtures/gateway/{case}.csv"), rows[rows.len() - 1].0, method)?.answer;
            let found = |packets: usize| answer["points"][packets - 1]["throughput_per_s"].as_f64().unwrap_or(0.0);
            let errors = rows.iter().map(|(packets, expected)| (100.0 * (found(*packets) / expected - 1.0), packets));
            let (error, packets) = errors.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).ok_or("no rows")?;
            print!(" {error:+.2} % at K = {packets} |");
        }
        println!();
    }
    Ok(())
}
