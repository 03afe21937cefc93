//! `kneepoint time-frames`, which the benchmarks use. It is not listed in the help.

use super::{options::NetworkOptions, print_json};
use crate::formats::Error;
use serde_json::{Map, Value, json};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct TimeFrames {
    file: PathBuf,
    /// It always prints JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

impl TimeFrames {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let times = crate::app::time_frames(self.network.open(&self.file)?).into_iter();
        let times: Map<String, Value> =
            times.map(|(name, [median, high])| (name, json!({ "median_s": median, "p95_s": high }))).collect();
        print_json(&times).map(|()| ExitCode::SUCCESS)
    }
}
