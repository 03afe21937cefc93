//! `kneepoint convert`.

use super::{options::NetworkOptions, print, print_json, refuse_to_overwrite, warn};
use crate::analysis::Router;
use crate::formats::tables::{self, TableKind};
use crate::formats::{Error, file, graphml, ron};
use crate::import::Opened;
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
    table: Option<Table>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Table {
    Links,
    Sites,
    Traffic,
    Tariff,
    Lans,
    Routes,
}

impl Convert {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let refuse = |cause: &str| Err(Error::new(cause).in_file(&self.output));
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let delimiter = match extension.to_str() {
            Some("ron" | "graphml") if self.table.is_some() => {
                return refuse("--table needs an output that ends in .csv or .tsv");
            }
            Some("ron" | "graphml") => None,
            Some("csv") => Some(','),
            Some("tsv") => Some('\t'),
            _ => return refuse("the output must end in .ron, .graphml, .csv or .tsv"),
        };
        if extension != "ron" {
            refuse_to_overwrite(&self.input, &self.output)?;
        }
        let Opened { mut plan, mut warnings } = self.network.open(&self.input)?;
        let choice = self.network.choice(&plan);
        plan.policy = choice.policy;
        let text = match (delimiter, self.table) {
            (None, _) if extension == "graphml" => graphml::write(&plan, &mut warnings),
            (None, _) => ron::write(&plan),
            (Some(delimiter), None) => {
                warnings.push("Only the links were written. Use --table for sites, traffic, tariff or routes.".into());
                tables::write(&plan, TableKind::Links, delimiter)
            }
            (Some(delimiter), Some(Table::Links)) => tables::write(&plan, TableKind::Links, delimiter),
            (Some(delimiter), Some(Table::Sites)) => tables::write(&plan, TableKind::Sites, delimiter),
            (Some(delimiter), Some(Table::Traffic)) => tables::write(&plan, TableKind::Traffic, delimiter),
            (Some(delimiter), Some(Table::Tariff)) => tables::write(&plan, TableKind::Tariff, delimiter),
            (Some(delimiter), Some(Table::Lans)) => tables::write(&plan, TableKind::Lans, delimiter),
            (Some(delimiter), Some(Table::Routes)) => {
                Ok(csv::routes(&plan, &Router::default().route_to_the_end(&plan, choice), delimiter))
            }
        };
        file::write(&self.output, text.map_err(|error| error.in_file(&self.input))?.as_bytes())?;

        warn(&warnings);
        let (sites, links, demands) = (plan.sites.len(), plan.links.len(), plan.traffic.len());
        let output = self.output.display().to_string();
        if self.json {
            print_json(
                &serde_json::json!({ "output": output, "sites": sites, "links": links, "demands": demands, "warnings": warnings }),
            )?;
        } else {
            let counts = counts(&plan).join(", ");
            print(|out| writeln!(out, "Wrote {output} from a plan of {counts}."))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
