//! What the benchmarks with several parts share.

use crate::program::{Outcome, Run, run};
use serde_json::Value;
use std::path::Path;

/// It gets a temporary folder.
type Part = fn(&Path) -> Outcome;

/// Those that the command line names, or all.
pub(crate) fn run_chosen(parts: &[(&str, Part)]) -> Outcome {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let folder = tempfile::tempdir()?;
    let mut wanted = parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| word == name));
    wanted.try_for_each(|(_, part)| part(folder.path()))
}

pub(crate) fn data(file: &str) -> String {
    format!("{}/{file}", std::env::var("KNEEPOINT_DATA").unwrap_or("../shared/data".into()))
}

pub(crate) fn figure(answer: &Value, name: &str) -> f64 {
    answer[name].as_f64().unwrap_or(f64::NAN)
}

/// Of five runs, the one with the median time.
pub(crate) fn typical(arguments: &[&str]) -> Outcome<Run> {
    let mut runs = (0..5).map(|_| run(arguments.iter().copied())).collect::<Outcome<Vec<_>>>()?;
    runs.sort_by(|a, b| figure(&a.answer, "solve_s").total_cmp(&figure(&b.answer, "solve_s")));
    Ok(runs.swap_remove(2))
}

pub(crate) fn megabytes(run: &Run) -> String {
    run.peak_kb.map_or("unknown".into(), |kb| format!("{} MB", kb / 1024))
}

/// The answer of `time-frames` in ms: each median, with its 95th percentile.
pub(crate) fn frame_times(run: &Run) -> String {
    let one = |(what, times): (&String, &Value)| {
        format!("{what} {:.1} ({:.1})", 1e3 * figure(times, "median_s"), 1e3 * figure(times, "p95_s"))
    };
    run.answer.as_object().into_iter().flatten().map(one).collect::<Vec<_>>().join(", ")
}
