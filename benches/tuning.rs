//! Weights and tunnels against the references, through the real program.
//!
//! `cargo bench --bench tuning [-- weights|tunnels|roadef|failures|first]`. It reads the networks from
//! `$KNEEPOINT_DATA`, by default `../shared/data`. Every peak is that of `analyze` on the plan that `tune` saved.

mod program;

use program::{Outcome, run};
use std::collections::HashMap;

type Reference<'a> = HashMap<&'a str, &'a str>;

struct Answer {
    peak: f64,
    changes: usize,
    /// From the program's start to its end.
    seconds: f64,
    megabytes: Option<u64>,
    fields: serde_json::Value,
}

fn main() -> Outcome {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    type Part = fn() -> Outcome;
    let parts: [(&str, Part); 5] = [
        ("weights", weights),
        ("tunnels", tunnels),
        ("roadef", roadef),
        ("failures", failures),
        ("first", first_proposal),
    ];
    for (_, part) in parts.into_iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| word == name)) {
        part()?;
    }
    Ok(())
}

fn data(file: &str) -> String {
    format!("{}/{file}", std::env::var("KNEEPOINT_DATA").unwrap_or("../shared/data".into()))
}

fn graph(network: &str) -> String {
    data(&format!("repetita/{network}.graph"))
}

fn references() -> Vec<Reference<'static>> {
    let mut rows = include_str!("../tests/fixtures/tuning-expected.csv").lines().map(|row| row.split(','));
    let header = rows.next().into_iter().flatten();
    rows.map(|row| header.clone().zip(row).collect()).collect()
}

/// `options` are separated by spaces.
fn tune(files: &[&str], options: &str) -> Outcome<Answer> {
    let folder = tempfile::tempdir()?;
    let saved = folder.path().join("tuned.ron").display().to_string();
    let arguments = || ["tune"].into_iter().chain(files.iter().copied()).chain(options.split(' '));
    let tuned = run(arguments().chain(["-o", &saved]))?;
    Ok(Answer {
        peak: run(["analyze", &saved])?.answer["peak_utilization"].as_f64().ok_or("no peak")?,
        changes: tuned.answer["changes"].as_array().ok_or("no changes")?.len(),
        seconds: tuned.seconds,
        megabytes: tuned.peak_kb.map(|kb| kb / 1024),
        fields: tuned.answer,
    })
}

fn percent(share: f64) -> String {
    format!("{:.2} %", 100.0 * share)
}

/// "76.18 % (76.20 %), 12 in 1.9 s".
fn cell(answer: &Answer, reference: &str) -> Outcome<String> {
    Ok(format!(
        "{} ({}), {} in {:.1} s",
        percent(answer.peak),
        percent(reference.parse()?),
        answer.changes,
        answer.seconds
    ))
}

fn weights() -> Outcome {
    println!(
        "\nWeights: the peak (the reference), and the changes\n\n| Network | At most 3 | At most 10 | Any number |\n|---|---|---|---|"
    );
    for reference in references() {
        print!("| {} |", reference["network"]);
        for (column, limits) in
            [("weights_3", "2 --max-changes 3"), ("weights_10", "2 --max-changes 10"), ("weights_any", "10")]
        {
            let answer = tune(&[&graph(reference["network"])], &format!("--with weights --time-limit {limits}"))?;
            print!(" {} |", cell(&answer, reference[column])?);
        }
        println!();
    }
    Ok(())
}

fn tunnels() -> Outcome {
    println!("\nTunnels: the peak (the peer's), and the tunnels\n");
    println!("| Network | Fewest to the peer's peak | Of the peer's tunnels | Any number |\n|---|---|--:|---|");
    for reference in references() {
        let tune = |more: &str| tune(&[&graph(reference["network"])], &format!("--with tunnels --time-limit 2{more}"));
        // The reference is rounded to six digits.
        let fewest = tune(&format!(" --until {}", reference["peer_peak"].parse::<f64>()? + 5e-7))?;
        let share = fewest.changes as f64 / reference["peer_tunnels"].parse::<f64>()?;
        let [fewest, any] = [cell(&fewest, reference["peer_peak"])?, cell(&tune("")?, reference["peer_long_peak"])?];
        println!("| {} | {fewest} | {:.0} % | {any} |", reference["network"], 100.0 * share);
    }
    Ok(())
}

fn roadef() -> Outcome {
    println!(
        "\nROADEF, the higher of both periods\n\n| Instance | Peak | Best known | Above it | Longest run |\n|---|--:|--:|--:|--:|"
    );
    for row in std::fs::read_to_string(data("roadef/best.csv"))?.lines().skip(1) {
        let (instance, best) = row.split_once(',').ok_or(row)?;
        let best: f64 = best.parse()?;
        let [mut peak, mut seconds] = [0.0_f64; 2];
        for period in 0..2 {
            let [links, traffic] =
                ["links", "traffic"].map(|table| data(&format!("roadef/{instance}/{table}-{period}.csv")));
            let answer = tune(&[&links, "--traffic", &traffic], "--with tunnels --max-waypoints 5 --time-limit 10")?;
            peak = peak.max(answer.peak);
            seconds = seconds.max(answer.seconds);
        }
        println!(
            "| {instance} | {} | {} | {} | {seconds:.1} s |",
            percent(peak),
            percent(best),
            percent(peak / best - 1.0)
        );
    }
    Ok(())
}

fn failures() -> Outcome {
    println!(
        "\nThe worst link failure\n\n| Network | Before | At most 10 changes | Any number | Bound |\n|---|--:|--:|--:|--:|"
    );
    let files = ["saved_networks/europe.ron".into(), data("sndlib/germany50.txt"), graph("rf1755_real_hard")];
    for (name, file) in ["Europe", "germany50", "rf1755"].into_iter().zip(files) {
        let tune = |more: &str| tune(&[&file], &format!("--goal worst-failure --time-limit 10{more}"));
        let [few, any] = [tune(" --max-changes 10")?, tune("")?];
        let figure = |answer: &Answer, name: &str| percent(answer.fields[name].as_f64().unwrap_or(f64::NAN));
        let [few_peak, any_peak] =
            [&few, &any].map(|answer| format!("{} with {}", figure(answer, "worst_failure_peak"), answer.changes));
        println!(
            "| {name} | {} | {few_peak} | {any_peak} | {} |",
            figure(&any, "worst_failure_before"),
            figure(&any, "worst_failure_bound")
        );
    }
    Ok(())
}

fn first_proposal() -> Outcome {
    let file = graph("rf1239_real_hard");
    let mut seconds = Vec::new();
    let mut window_kb = None;
    for _ in 0..5 {
        let window = run(["time-frames", &file, "--first-proposal"])?;
        seconds.push(window.answer["first_proposal_s"].as_f64().ok_or("no proposal came")?);
        window_kb = window_kb.max(window.peak_kb);
    }
    seconds.sort_by(f64::total_cmp);
    let shown = |megabytes: Option<u64>| megabytes.map_or("?".into(), |megabytes| format!("{megabytes} MB"));
    println!(
        "\nrf1239: the window shows a first proposal after {:.2} s (at worst {:.2} s of 5),",
        seconds[2], seconds[4]
    );
    println!("in {}. The command takes", shown(window_kb.map(|kb| kb / 1024)));
    for goal in ["peak", "worst-failure"] {
        println!("- {} for the goal {goal}", shown(tune(&[&file], &format!("--goal {goal}"))?.megabytes));
    }
    Ok(())
}
