//! Optimal routing against Clarabel, and the time from an edit to its answer.
//!
//! `cargo bench --bench routing [-- peer|edits]`. It reads REPETITA networks from `$KNEEPOINT_DATA/repetita`, by default
//! in `../shared/data`.

#[path = "../tests/kneepoint/peer.rs"]
#[expect(dead_code, reason = "the tests also ask the peer for the lowest peak")]
mod peer;

use kneepoint::{Analyzer, LiveSolver, Plan, ReadOptions, Routing, Summary};
use rand::{RngExt, SeedableRng, rngs::StdRng};
use std::path::PathBuf;
use std::time::{Duration, Instant};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

const EDITS: usize = 40;

fn main() -> Outcome {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |name: &str| chosen.is_empty() || chosen.iter().any(|word| word == name);
    if is_wanted("edits") {
        edits()?;
    }
    if is_wanted("peer") {
        against_clarabel()?;
    }
    Ok(())
}

fn open(name: &str, propagation: bool) -> Outcome<Plan> {
    let data = std::env::var_os("KNEEPOINT_DATA").map_or_else(|| PathBuf::from("../shared/data"), PathBuf::from);
    let mut options = ReadOptions::default();
    options.delay_unit_s = Some(1e-3);
    let (mut plan, _) = Plan::open(data.join(format!("repetita/{name}_hard.graph")), &options)?;
    plan.set_propagation(propagation);
    Ok(plan)
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64() * 1e3)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// From nothing, with the delay curve and all figures.
fn cold(plan: &Plan, gap: f64) -> (Summary, f64) {
    timed(|| Analyzer::default().analyze(plan, Routing::Optimal, gap))
}

fn against_clarabel() -> Outcome {
    println!("\nOptimal routing to a gap of 1e-6. Kneepoint is the median of 15 runs; Clarabel runs once.\n");
    println!(
        "| Network | Propagation | Kneepoint | Clarabel | Times faster | Delays differ by |\n|---|---|--:|--:|--:|--:|"
    );
    for propagation in [false, true] {
        for name in ["synth50_opt", "rf1755_real", "rf1221_real", "rf6461_real", "rf1239_real"] {
            let plan = open(name, propagation)?;
            let (summary, _) = cold(&plan, 1e-6);
            let ours = median((0..15).map(|_| cold(&plan, 1e-6).1).collect());
            let delay = summary.mean_delay_s.filter(|_| summary.gap <= Some(1e-6)).ok_or("the gap was not reached")?;
            print!("| {name} | {} | {ours:.1} ms ", if propagation { "yes" } else { "no" });
            // Clarabel's cost grows too fast for the largest: 600,000 variables.
            if name == "rf1239_real" {
                println!("| not run | | |");
                continue;
            }
            let (answer, took) =
                peer::solve(&plan, &summary.channels, peer::Goal::Delay { packet_bits: 8000.0, cap: None }, 1e-6);
            let (theirs, difference) =
                (took.as_secs_f64() * 1e3, (delay / answer.ok_or("Clarabel failed")? - 1.0).abs());
            println!("| {:.2} s | {:.0} | {difference:.0e} |", theirs / 1e3, theirs / ours);
        }
    }
    Ok(())
}

/// One link made 20 % slower or twice as fast, or one demand doubled.
fn edited(plan: &Plan, summary: &Summary, step: usize, random: &mut StdRng) -> Outcome<Plan> {
    let mut next = plan.clone();
    if step.is_multiple_of(2) {
        let link = random.random_range(0..summary.links);
        next.set_capacity(link, summary.channels[2 * link].capacity_bps * if random.random() { 0.8 } else { 2.0 })?;
    } else {
        let (from, to, rate) = plan.demands().nth(random.random_range(0..summary.demands)).ok_or("no such demand")?;
        next.set_demand(from, to, 2.0 * rate)?;
    }
    Ok(next)
}

fn edits() -> Outcome {
    println!("\nAfter each of {EDITS} random edits, one on top of the other: median (worst).\n");
    println!(
        "| Network | Propagation | Headline figures | Optimal to 1e-4, cold | After a capacity edit | After a demand edit |"
    );
    println!("|---|---|--:|--:|--:|--:|");
    for (name, propagation) in
        [("rf1221_real", false), ("rf1221_real", true), ("rf1239_real", false), ("rf1239_real", true)]
    {
        let mut plans = vec![open(name, propagation)?];
        let (first, mut random) = (cold(&plans[0], 1e-4).0, StdRng::seed_from_u64(1));
        for step in 0..EDITS {
            plans.push(edited(&plans[step], &first, step, &mut random)?);
        }

        // The window's solver, interrupted in its deeper stages as it is while someone edits.
        let (mut solver, mut headline) = (LiveSolver::default(), Vec::new());
        for plan in &plans {
            let (figures, took) = timed(|| solver.figures(plan));
            headline.push(figures.map(|_| took)?);
            std::thread::sleep(Duration::from_millis(20));
        }
        drop(solver);
        std::thread::sleep(Duration::from_millis(200));

        let mut analyzer = Analyzer::default();
        analyzer.analyze(&plans[0], Routing::Optimal, 1e-4);
        let (mut colds, mut warms) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (step, plan) in plans[1..].iter().enumerate() {
            let (summary, took) = timed(|| analyzer.analyze(plan, Routing::Optimal, 1e-4));
            summary.gap.filter(|gap| *gap <= 1e-4).ok_or("the gap was not reached")?;
            warms[step % 2].push(took);
            colds.push(cold(plan, 1e-4).1);
        }
        let cold = median(colds);
        let spread = |times: &[f64]| {
            format!("{:.2} ms ({:.1})", median(times.to_vec()), times.iter().copied().fold(0.0, f64::max))
        };
        let [capacity, demand] =
            warms.map(|times| format!("{}, {:.1} times faster", spread(&times), cold / median(times)));
        println!(
            "| {name} | {} | {} | {cold:.1} ms | {capacity} | {demand} |",
            if propagation { "yes" } else { "no" },
            spread(&headline[1..])
        );
    }
    Ok(())
}
