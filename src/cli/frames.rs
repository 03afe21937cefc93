//! `kneepoint time-frames`, which the benchmarks use. It is not listed in the help.

use super::{options::NetworkOptions, print_json};
use crate::formats::Error;
use serde_json::{Map, Value, json};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct TimeFrames {
    file: PathBuf,
    /// Time the first proposal instead
    #[arg(long)]
    first_proposal: bool,
    /// It always prints JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

impl TimeFrames {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let opened = self.network.open(&self.file)?;
        if self.first_proposal {
            return print_json(&json!({ "first_proposal_s": crate::app::time_first_proposal(opened) }))
                .map(|()| ExitCode::SUCCESS);
        }
        let times = crate::app::time_frames(opened).into_iter();
        let times: Map<String, Value> =
            times.map(|(name, [median, high])| (name, json!({ "median_s": median, "p95_s": high }))).collect();
        print_json(&times).map(|()| ExitCode::SUCCESS)
    }
}
