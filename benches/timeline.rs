//! Abilene's week, a week of 20 million samples, and an estimate for rf1239.
//!
//! `cargo bench --bench timeline [-- abilene|scale|estimate]`. It reads public networks from `$KNEEPOINT_DATA`, by default
//! `../shared/data`. The largest table takes 900 MB in the temporary folder.

mod parts;
mod program;

use parts::{data, figure, frame_times, megabytes, typical};
use program::{Outcome, Run, run};
use rand::{RngExt, SeedableRng, rngs::StdRng};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

const SITES: usize = 100;
const INTERVALS: usize = 7 * 288;

fn main() -> Outcome {
    parts::run_chosen(&[("abilene", abilene), ("scale", scale), ("estimate", estimate)])
}

fn solve_ms(run: &Run) -> f64 {
    1e3 * figure(&run.answer, "solve_s")
}

fn abilene(_: &Path) -> Outcome {
    let [links, week] = ["links", "week"].map(|name| data(&format!("abilene/{name}.csv")));
    println!("\nAbilene, 2,016 intervals, without reading the files");
    for (name, options) in [("The week", &[][..]), ("With every link failure", &["--fail", "links"])] {
        let typical = typical(&[&["timeline", &links, "--traffic", &week], options].concat())?;
        println!("  {name}: {:.1} ms", solve_ms(&typical));
    }
    Ok(())
}

fn written(path: &Path, fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Outcome<String> {
    let mut file = BufWriter::new(File::create(path)?);
    fill(&mut file)?;
    file.flush()?;
    Ok(path.display().to_string())
}

/// A ring with chords.
fn links(out: &mut dyn Write) -> std::io::Result<()> {
    writeln!(out, "from,to,capacity_bps,weight")?;
    for (site, step) in (0..SITES).flat_map(|site| [(site, 1), (site, 13)]) {
        writeln!(out, "S{site},S{},1e10,{}", (site + step) % SITES, 1 + site * step % 5)?;
    }
    Ok(())
}

fn samples(is_wide: bool, out: &mut dyn Write) -> std::io::Result<()> {
    let mut random = StdRng::seed_from_u64(2016);
    let pairs = (0..SITES * SITES).map(|index| (index / SITES, index % SITES)).filter(|(from, to)| from != to);
    let joint = if is_wide { '>' } else { ',' };
    let pairs: Vec<String> = pairs.map(|(from, to)| format!("S{from}{joint}S{to}")).collect();
    if is_wide {
        write!(out, "time,{} (b/s)", pairs.join(" (b/s),"))?;
    } else {
        write!(out, "time,from,to,rate_bps")?;
    }
    for interval in 0..INTERVALS {
        let time = format!("2024-01-{:02}T{:02}:{:02}:00Z", 1 + interval / 288, interval / 12 % 24, interval % 12 * 5);
        let level = 1.2 + (interval as f64 / 288.0 * std::f64::consts::TAU).sin();
        if is_wide {
            write!(out, "\n{time}")?;
        }
        for pair in &pairs {
            let rate = (level * random.random_range(1e6..9e6)) as u64;
            if is_wide { write!(out, ",{rate}")? } else { write!(out, "\n{time},{pair},{rate}")? }
        }
    }
    writeln!(out)
}

fn scale(folder: &Path) -> Outcome {
    let links = written(&folder.join("links.csv"), links)?;
    let plan = folder.join("week.ron").display().to_string();
    println!("\n100 sites and 20 million samples, opened and routed in every interval");
    let report = |name: &str, file: &str, run: Run| -> Outcome {
        let size = std::fs::metadata(file)?.len() / 1_000_000;
        let memory = megabytes(&run);
        println!("  {name} of {size} MB: {:.1} s and {memory}, routing {:.0} ms", run.seconds, solve_ms(&run));
        Ok(())
    };
    for (name, is_wide) in [("Long table", false), ("Wide table", true)] {
        let table = written(&folder.join("week.csv"), |out| samples(is_wide, out))?;
        report(name, &table, run(["timeline", &links, "--traffic", &table])?)?;
        if is_wide {
            run(["convert", &links, &plan, "--traffic", &table])?;
        }
    }
    report("Plan", &plan, run(["timeline", &plan])?)?;
    println!("  With every link failure: {:.1} s", solve_ms(&run(["timeline", &plan, "--fail", "links"])?) / 1e3);
    if cfg!(feature = "gui") {
        let frames = run(["time-frames", &plan])?;
        println!("  The window takes {}, and its frames in ms: {}", megabytes(&frames), frame_times(&frames));
    }
    Ok(())
}

fn estimate(folder: &Path) -> Outcome {
    let graph = data("repetita/rf1239_real_hard.graph");
    let (plan, _) = kneepoint::Plan::open(&graph, &Default::default())?;
    let summary = kneepoint::Analyzer::default().analyze(&plan, kneepoint::Routing::Ecmp, 1e-6);
    let mut counters: BTreeMap<[&str; 2], f64> = BTreeMap::new();
    for channel in &summary.channels {
        *counters.entry([&channel.from, &channel.to]).or_default() += channel.utilization * channel.capacity_bps;
    }
    for (from, to, rate) in plan.demands() {
        for ends in [["", from], [to, ""]] {
            *counters.entry(ends).or_default() += rate;
        }
    }
    println!("\nrf1239, estimated from {} counters", counters.len());
    let mut random = StdRng::seed_from_u64(1239);
    for (name, noise, missing) in [("Exact", 0.0, 0.0), ("Off by up to 3 %", 0.03, 0.0), ("A fifth missing", 0.0, 0.2)]
    {
        let table = written(&folder.join("counters.csv"), |out| {
            writeln!(out, "from,to,rate_bps")?;
            for ([from, to], rate) in &counters {
                if !random.random_bool(missing) {
                    writeln!(out, "\"{from}\",\"{to}\",{}", rate * (1.0 + noise * random.random_range(-1.0..1.0)))?;
                }
            }
            Ok(())
        })?;
        let typical = typical(&["estimate", &graph, "--counters", &table])?;
        println!("  {name}: {:.0} ms, and {:.2} s for the whole command", solve_ms(&typical), typical.seconds);
    }
    Ok(())
}
