//! `kneepoint failures`.

use super::error::CommandError;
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
    fail: FailOption,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum FailOption {
    Links,
    Sites,
    Groups,
    Places,
}

impl From<FailOption> for Failing {
    fn from(option: FailOption) -> Self {
        match option {
            FailOption::Links => Self::Links,
            FailOption::Sites => Self::Sites,
            FailOption::Groups => Self::Groups,
            FailOption::Places => Self::Places,
        }
    }
}

impl Failures {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let Opened { mut plan, mut warnings } = self.network.open(&self.file)?;
        plan.outlook.failing = self.fail.into();
        let started = Instant::now();
        let choice = self.network.choice_after_failure(&plan);
        let sweep = progress::shown(|show| Sweep::of(&plan, choice, &|| false, show))
            .map_err(|_| Error::new(CommandError::Stopped { work: "sweep" }))?;
        let solve_s = started.elapsed().as_secs_f64();
        if sweep.cases.is_empty() && plan.outlook.failing == Failing::Groups {
            warnings.push("No link that is up belongs to a risk group.".into());
        }
        if plan.outlook.failing == Failing::Places && plan.places().is_empty() {
            warnings.push("No site belongs to a place, so each fails alone.".into());
        }
        warnings.extend(sweep.caveat());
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
            let cases: Vec<_> = sweep.cases.iter().map(case).collect();
            print_json(&json!({ "solve_s": solve_s, "cases": cases, "warnings": warnings }))?;
        } else {
            print(|out| write!(out, "{}\n{}", sweep.verdict(), tables::failures(&plan, &sweep).text(LISTED)))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
