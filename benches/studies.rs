//! QNA, the simulator against Ciw, failure sweeps against pyNTM, a million demands, and the window's frames.
//!
//! `cargo bench --bench studies [-- qna|simulation|failures|scale|frames]`. The peers need `pip install ciw pyntm`. It
//! reads REPETITA networks from `$KNEEPOINT_DATA/repetita`, by default in `../shared/data`.

mod parts;
mod program;

use parts::{data, figure, frame_times, megabytes, typical};
use program::{Outcome, run};
use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::Value;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

fn main() -> Outcome {
    parts::run_chosen(&[
        ("qna", qna),
        ("simulation", simulation),
        ("failures", failures),
        ("scale", scale),
        ("frames", frames),
    ])
}

fn repetita(name: &str, extension: &str) -> String {
    data(&format!("repetita/{name}_real_hard.{extension}"))
}

fn write(folder: &Path, name: &str, text: &str) -> Outcome<String> {
    std::fs::write(folder.join(name), text)?;
    Ok(folder.join(name).display().to_string())
}

fn peer(arguments: &[&str]) -> Outcome<Value> {
    let output = Command::new("python3")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers.py"))
        .args(arguments)
        .output()?;
    let last = String::from_utf8(output.stdout)?.lines().last().map(serde_json::from_str).and_then(Result::ok);
    Ok(last.ok_or_else(|| format!("the peer failed: {}", String::from_utf8_lossy(&output.stderr)))?)
}

fn qna(folder: &Path) -> Outcome {
    let saved = folder.join("qna.ron").display().to_string();
    run(["convert", &repetita("rf1221", "graph"), &saved, "--scale", "0.7", "--model", "qna"])?;
    let classes = r#"classes: [(name: "a", variability: 4.0), (name: "b", bursts: (peak: "10M", utilization: 0.2, length: "50 ms"))],
        mix: {"a": 0.5, "b": 0.3}, sites:"#;
    let plan = write(folder, "qna.ron", &std::fs::read_to_string(&saved)?.replacen("sites:", classes, 1))?;
    println!("\nrf1221 with three classes, with its routing and its whole delay curve");
    for model in ["qna", "dispersion"] {
        for routing in ["plan", "optimal"] {
            let answer = typical(&["analyze", &plan, "--model", model, "--routing", routing])?.answer;
            answer["mean_delay_s"].as_f64().ok_or("the plan is overloaded")?;
            println!("  {model}, routing {routing}: {:.1} ms", 1e3 * figure(&answer, "solve_s"));
        }
    }
    Ok(())
}

fn simulation(folder: &Path) -> Outcome {
    let links = write(folder, "tandem.csv", "from,to,capacity_bps\nA,B,1e6\nB,C,1e6\nC,D,1e6\nD,E,1e6\nE,F,1e6\n")?;
    let traffic = write(folder, "traffic.csv", "from,to,rate_bps\nA,F,8e5\n")?;
    let ciw = peer(&["ciw", "400"])?;
    let theirs = figure(&ciw, "packet_hops") / figure(&ciw, "seconds");
    println!("\nCiw on five queues in tandem: {theirs:.0} packet-hops a second\n");
    println!("| Model | Packets | Million packet-hops a second | Times Ciw | Peak memory |\n|---|--:|--:|--:|--:|");
    let (tandem, graph) = (["--traffic", &traffic, "--redraw-lengths"], repetita("rf1221", "graph"));
    let models = [("Tandem", &links, &tandem[..]), ("rf1221 at 70 %", &graph, &["--scale", "0.7"][..])];
    for ((name, file, options), packets) in models.into_iter().flat_map(|model| [(model, "2e6"), (model, "2e7")]) {
        let ours = typical(&[&["simulate", file, "--packets", packets], options].concat())?;
        let speed = figure(&ours.answer, "packet_hops") / figure(&ours.answer, "solve_s");
        let times = if name == "Tandem" { format!("{:.0}", speed / theirs) } else { String::new() };
        println!("| {name} | {packets} | {:.1} | {times} | {} |", speed / 1e6, megabytes(&ours));
    }
    Ok(())
}

fn failures(_: &Path) -> Outcome {
    let pyntm = peer(&["pyntm", &repetita("rf1755", "graph"), &repetita("rf1755", "demands")])?;
    let [theirs, ours] =
        [&pyntm, &run(["analyze", &repetita("rf1755", "graph")])?.answer].map(|it| figure(it, "peak_utilization"));
    println!(
        "\npyNTM routes rf1755 once in {:.2} s, to a peak of {theirs:.4}; ours is {ours:.4}\n",
        figure(&pyntm, "seconds")
    );
    println!("| Network | Failures | All of them |\n|---|--:|--:|");
    for name in ["rf1755", "rf1221", "rf1239"] {
        let answer = typical(&["failures", &repetita(name, "graph")])?.answer;
        println!(
            "| {name} | {} | {:.1} ms |",
            answer["cases"].as_array().map_or(0, Vec::len),
            1e3 * figure(&answer, "solve_s")
        );
    }
    Ok(())
}

/// 1,000 sites in a square of 3,000 km, each joined to its three nearest earlier ones. A `share` of all pairs has
/// traffic, which ECMP would carry at a peak of 120 %.
fn large_plan(folder: &Path, share: f64) -> Outcome<String> {
    let mut random = StdRng::seed_from_u64(1);
    let places: Vec<[f64; 2]> = (0..1000).map(|_| [(); 2].map(|()| random.random_range(0.0..3000.0))).collect();
    let [mut sites, mut links, mut traffic] =
        ["name,x_km,y_km\n", "from,to,capacity_bps\n", "from,to,rate_bps\n"].map(String::from);
    for (site, [x, y]) in places.iter().enumerate() {
        writeln!(sites, "s{site},{x:.1},{y:.1}")?;
        let mut earlier: Vec<usize> = (0..site).collect();
        earlier.sort_by_key(|other| (places[*other][0] - x).hypot(places[*other][1] - y) as u64);
        earlier
            .iter()
            .take(3)
            .try_for_each(|other| writeln!(links, "s{site},s{other},{}", if site < 100 { "1e10" } else { "2.5e9" }))?;
        for other in (0..1000).filter(|other| *other != site) {
            let (is_used, rate) = (random.random_bool(share), random.random_range(1000..100_000));
            is_used.then(|| writeln!(traffic, "s{site},s{other},{rate}")).transpose()?;
        }
    }
    let [sites, links, traffic] = [("sites.csv", sites), ("links.csv", links), ("demands.csv", traffic)]
        .map(|(name, text)| write(folder, name, &text));
    let (tables, plan) =
        ([&*links?, "--sites", &sites?, "--traffic", &traffic?], folder.join("large.ron").display().to_string());
    let scale = 1.2 / figure(&run(["analyze"].into_iter().chain(tables))?.answer, "peak_utilization");
    run(["convert"].into_iter().chain(tables).chain([&*plan, "--scale", &scale.to_string()]))?;
    Ok(plan)
}

fn scale(folder: &Path) -> Outcome {
    println!(
        "\nOptimal routing to 1e-4 on 1,000 sites\n\n| Demands | Solving | With reading | Gap | Peak memory |\n|--:|--:|--:|--:|--:|"
    );
    for share in [0.1, 1.0] {
        let ours = run(["analyze", &large_plan(folder, share)?, "--routing", "optimal", "--gap", "1e-4"])?;
        let [demands, took, gap] = ["demands", "solve_s", "gap"].map(|name| figure(&ours.answer, name));
        println!("| {demands} | {took:.2} s | {:.2} s | {gap:.1e} | {} |", ours.seconds, megabytes(&ours));
    }
    println!(
        "\nTuning for 10 s with a million demands\n\n| Goal | Before | After | Solving | Peak memory |\n|---|--:|--:|--:|--:|"
    );
    let plan = large_plan(folder, 1.0)?;
    let goals = [
        ("peak", ["peak_before", "peak_utilization"]),
        ("worst-failure", ["worst_failure_before", "worst_failure_peak"]),
    ];
    for (goal, fields) in goals {
        let ours = run(["tune", &plan, "--goal", goal, "--time-limit", "10"])?;
        let [before, after] = fields.map(|name| 100.0 * figure(&ours.answer, name));
        println!(
            "| {goal} | {before:.1} % | {after:.1} % | {:.1} s | {} |",
            figure(&ours.answer, "solve_s"),
            megabytes(&ours)
        );
    }
    Ok(())
}

fn frames(folder: &Path) -> Outcome {
    println!("\nA frame's CPU time in ms at 1920 × 1080, while the solver works: median (95th percentile)\n");
    for (name, file) in [("rf1239", repetita("rf1239", "graph")), ("A million demands", large_plan(folder, 1.0)?)] {
        let ours = run(["time-frames", &file])?;
        println!("- {name}, in {}: {}", megabytes(&ours), frame_times(&ours));
    }
    Ok(())
}
