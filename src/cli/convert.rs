//! `kneepoint convert`.

use super::error::CommandError;
use super::{options::NetworkOptions, print, print_json, refuse_to_overwrite, warn};
use crate::analysis::{Router, RoutingChoice};
use crate::formats::tables::{self, TableKind};
use crate::formats::{Error, file, graphml, ron};
use crate::import::Opened;
use crate::plan::Plan;
use crate::report::csv;
use crate::report::text::counts;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Convert {
    /// Any file that `analyze` reads
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Its extension picks the format: .ron, .graphml, .csv or .tsv
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Which table a .csv or .tsv file gets [default: links]
    #[arg(long)]
    table: Option<TableOption>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TableOption {
    Links,
    Sites,
    Traffic,
    Tariff,
    Lans,
    Routes,
}

#[derive(Clone, Copy, PartialEq)]
enum OutputFormat {
    Ron,
    Graphml,
    Delimited(char),
}

impl Convert {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let format = self.format().map_err(|cause| Error::new(cause).in_file(&self.output))?;
        if format != OutputFormat::Ron {
            refuse_to_overwrite(&self.input, &self.output)?;
        }
        let Opened { mut plan, mut warnings } = self.network.open(&self.input)?;
        let choice = self.network.choice(&plan);
        plan.policy = choice.policy;
        let text = match format {
            OutputFormat::Ron => ron::write(&plan),
            OutputFormat::Graphml => graphml::write(&plan, &mut warnings),
            OutputFormat::Delimited(delimiter) => {
                if self.table.is_none() {
                    warnings
                        .push("Only the links were written. Use --table for sites, traffic, tariff or routes.".into());
                }
                table(&plan, choice, self.table.unwrap_or(TableOption::Links), delimiter)
            }
        };
        let text = text.map_err(|error| error.in_file(&self.input))?;
        file::write(&self.output, text.as_bytes())?;

        warn(&warnings);
        let output = self.output.display().to_string();
        if self.json {
            print_json(&serde_json::json!({
                "output": output,
                "sites": plan.sites.len(),
                "links": plan.links.len(),
                "demands": plan.traffic.len(),
                "warnings": warnings,
            }))?;
        } else {
            let counts = counts(&plan).join(", ");
            print(|out| writeln!(out, "Wrote {output} from a plan of {counts}."))?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn format(&self) -> Result<OutputFormat, CommandError> {
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("ron" | "graphml") if self.table.is_some() => Err(CommandError::TableNeedsDelimitedOutput),
            Some("ron") => Ok(OutputFormat::Ron),
            Some("graphml") => Ok(OutputFormat::Graphml),
            Some("csv") => Ok(OutputFormat::Delimited(',')),
            Some("tsv") => Ok(OutputFormat::Delimited('\t')),
            _ => Err(CommandError::OutputExtension { expected: ".ron, .graphml, .csv or .tsv" }),
        }
    }
}

fn table(plan: &Plan, choice: RoutingChoice, table: TableOption, delimiter: char) -> Result<String, Error> {
    match table {
        TableOption::Links => tables::write(plan, TableKind::Links, delimiter),
        TableOption::Sites => tables::write(plan, TableKind::Sites, delimiter),
        TableOption::Traffic => tables::write(plan, TableKind::Traffic, delimiter),
        TableOption::Tariff => tables::write(plan, TableKind::Tariff, delimiter),
        TableOption::Lans => tables::write(plan, TableKind::Lans, delimiter),
        TableOption::Routes => Ok(csv::routes(plan, &Router::default().route_to_the_end(plan, choice), delimiter)),
    }
}
