//! Runs the real program and measures it.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub(crate) type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub(crate) struct Run {
    pub(crate) answer: serde_json::Value,
    pub(crate) seconds: f64,
    /// Known on Linux only.
    pub(crate) peak_kb: Option<u64>,
}

pub(crate) fn run<'a>(arguments: impl IntoIterator<Item = &'a str>) -> Outcome<Run> {
    let (answer, started) = (tempfile::NamedTempFile::new()?, Instant::now());
    let mut command = Command::new(env!("CARGO_BIN_EXE_kneepoint"));
    command.args(arguments).arg("--json");
    let (mut child, mut peak_kb) = (command.stdout(answer.reopen()?).stderr(Stdio::null()).spawn()?, None);
    while child.try_wait()?.is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        peak_kb = peak_kb.max(
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok()),
        );
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(Run { seconds: started.elapsed().as_secs_f64(), answer: serde_json::from_reader(answer)?, peak_kb })
}
