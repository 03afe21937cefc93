//! `kneepoint report`.

use super::error::CommandError;
use super::output::{self, Content};
use super::{options::NetworkOptions, print, print_json, warn};
use crate::analysis::Router;
use crate::buying::PurchaseRequest;
use crate::charts::Tint;
use crate::formats::{Error, file};
use crate::import::Opened;
use crate::report::{self, map, purchases};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Report {
    /// Any file that `analyze` reads
    file: PathBuf,
    /// Its extension picks the format: .html for the report, .svg for its map alone
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Let an .svg map show what to buy and when, and not the loads. The report has both maps
    #[arg(long)]
    purchases: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

impl Report {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        if !["html", "htm", "svg"].iter().any(|known| extension == *known) {
            let cause = CommandError::OutputExtension { expected: ".html or .svg" };
            return Err(Error::new(cause).in_file(&self.output));
        }
        let import = self.network.import(&self.file)?;
        output::check(&self.output, Content::Other, &import.sources)?;
        let Opened { plan, warnings } = self.network.adjusted(import.run()?)?;
        let started = Instant::now();
        let choice = self.network.choice(&plan);
        let text = if extension == "svg" && self.purchases {
            let request = PurchaseRequest::of(&plan, plan.purchasing.remedy);
            let (found, _) =
                request.run(&plan, &|| false, None).map_err(|cause| Error::new(cause).in_file(&self.file))?;
            map::of_purchases(&plan, &purchases::marks(&found))
        } else if extension == "svg" {
            let performance = Router::default().route_to_the_end(&plan, choice);
            map::svg(&plan, &Tint::utilization(&performance))
        } else {
            report::html(&plan, [choice, self.network.choice_after_failure(&plan)], &warnings, report::Seen::default())
        };
        let solve_s = started.elapsed().as_secs_f64();
        file::write(&self.output, text.as_bytes())?;
        warn(&warnings);
        let output = self.output.display().to_string();
        if self.json {
            print_json(&serde_json::json!({ "output": output, "solve_s": solve_s, "warnings": warnings }))?;
        } else {
            print(|out| writeln!(out, "Wrote {output}."))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
