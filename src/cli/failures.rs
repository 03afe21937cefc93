//! `kneepoint failures`.

use super::{options::NetworkOptions, print, print_json, progress, warn};
use crate::analysis::{Case, Sweep};
use crate::formats::Error;
use crate::import::Opened;
use crate::plan::Failing;
use crate::report::tables;
use serde_json::json;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

/// How many cases the readable answer lists.
const LISTED: usize = 15;

#[derive(clap::Args)]
pub(super) struct Failures {
    /// Any file that `analyze` reads
    file: PathBuf,
    /// What fails, one at a time
    #[arg(long, default_value = "links")]
    fail: Kind,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Links,
    Sites,
    Groups,
}

impl Failures {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let Opened { mut plan, mut warnings } = self.network.open(&self.file)?;
        plan.outlook.failing = [Failing::Links, Failing::Sites, Failing::Groups][self.fail as usize];
        let (started, choice) = (Instant::now(), self.network.choice_after_failure(&plan));
        let sweep = progress::shown(|show| Sweep::of(&plan, choice, &|| false, show))
            .map_err(|_| Error::new("the sweep was stopped"))?;
        let solve_s = started.elapsed().as_secs_f64();
        if sweep.cases.is_empty() && plan.outlook.failing == Failing::Groups {
            warnings.push("No link that is up belongs to a risk group.".into());
        }
        warn(&warnings);
        if self.json {
            let case = |case: &Case| {
                json!({
                    "failed": case.failure.name(&plan),
                    "peak_utilization": case.peak,
                    "busiest": case.bottleneck.map(|channel| channel.0),
                    "mean_delay_s": case.delay.map(|delay| delay.0),
                    "unrouted_bps": case.unrouted.0,
                })
            };
            print_json(
                &json!({ "solve_s": solve_s, "cases": sweep.cases.iter().map(case).collect::<Vec<_>>(), "warnings": warnings }),
            )?;
        } else {
            print(|out| write!(out, "{}\n{}", sweep.verdict(), tables::failures(&plan, &sweep).text(LISTED)))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
