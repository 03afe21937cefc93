//! `kneepoint convert`.

use super::error::CommandError;
use super::output::{self, Content};
use super::{options::NetworkOptions, print, print_json, warn};
use crate::analysis::{Router, RoutingChoice};
use crate::formats::tables::{self, TableKind};
use crate::formats::{Error, Format, examples_of, file, graphml, ron};
use crate::import::{self, Change, Import, Opened, Source};
use crate::plan::Plan;
use crate::report::csv;
use crate::report::text::counts;
use crate::units::plural;
use std::path::{Path, PathBuf};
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
    /// Refresh this plan from IN: its positions, names, tariffs, risk groups, pins and scenarios stay
    #[arg(long, value_name = "OLD.ron")]
    into: Option<PathBuf>,
    /// Put the sites on the map by the cities and airport codes in their names
    #[arg(long)]
    locate: bool,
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
    Series,
    Counters,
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
        let (opened, changes) = self.read(format)?;
        let Opened { mut plan, mut warnings } = self.network.adjusted(opened)?;
        if self.locate {
            put_on_map(&mut plan, &mut warnings)?;
        }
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
                if let (Some(TableOption::Traffic), Some(label)) = (self.table, plan.series().and(plan.traffic_label()))
                {
                    warnings.push(format!("Only one matrix was written: {label}. Use --table series for all."));
                }
                table(&plan, choice, self.table.unwrap_or(TableOption::Links), delimiter)
            }
        };
        let text = text.map_err(|error| error.in_file(&self.input))?;
        file::write(&self.output, text.as_bytes())?;

        warn(&warnings);
        let output = self.output.display().to_string();
        if self.json {
            let mut answer = serde_json::json!({
                "output": output,
                "sites": plan.sites.len(),
                "links": plan.links.len(),
                "demands": plan.traffic.len(),
                "warnings": warnings,
            });
            if let Some(changes) = &changes {
                answer["changes"] = changes.iter().map(change_as_json).collect();
            }
            print_json(&answer)?;
        } else {
            let counts = counts(&plan).join(", ");
            print(|out| {
                if let Some(changes) = &changes {
                    writeln!(out, "Refreshed: {}.", Change::tally(changes))?;
                    for change in changes {
                        writeln!(out, "  {:<8}{}", change.kind.name(), change.text())?;
                    }
                }
                writeln!(out, "Wrote {output} from a plan of {counts}.")
            })?;
        }
        Ok(ExitCode::SUCCESS)
    }

    /// The plan to write and, for a refresh, what changed.
    fn read(&self, format: OutputFormat) -> Result<(Opened, Option<Vec<Change>>), Error> {
        let content = match (format, self.table) {
            (OutputFormat::Ron, _) => Content::Plan,
            (_, Some(TableOption::Sites)) => Content::Table(TableKind::Sites),
            (_, Some(TableOption::Traffic)) => Content::Table(TableKind::Traffic),
            (_, Some(TableOption::Tariff)) => Content::Table(TableKind::Tariff),
            _ => Content::Other,
        };
        let import = self.network.import(&self.input)?;
        output::check(&self.output, content, &import.sources)?;
        let Some(old) = &self.into else { return Ok((import.run()?, None)) };
        let (opened, changes) = Import { into: self.old_plan(old, content)?, ..import }.refresh()?;
        Ok((opened, Some(changes)))
    }

    fn old_plan(&self, path: &Path, content: Content) -> Result<Plan, Error> {
        let sources = Source::read(path, None, None)?;
        if sources.iter().any(|source| source.format != Format::Plan) {
            return Err(Error::new(CommandError::NotAPlan).in_file(path));
        }
        output::check(&self.output, content, &sources)?;
        Ok(Import { sources, ..Import::default() }.run()?.plan)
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

fn change_as_json(Change { kind, noun, name, detail }: &Change) -> serde_json::Value {
    serde_json::json!({ "change": kind.name(), "of": noun, "name": name, "detail": detail })
}

/// No one is there to confirm the proposal, so all of it is said.
fn put_on_map(plan: &mut Plan, warnings: &mut Vec<String>) -> Result<(), Error> {
    let located = import::locate(plan);
    if located.is_empty() {
        warnings.push("No site's name has a city or an airport's code, so none was moved.".into());
        return Ok(());
    }
    let guess = |each: &import::Located| {
        let (first, others) = each.sites.split_first()?;
        let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        Some(format!("{}{more} in {}", plan.site_name(*first), each.cities.first()?.full_name()))
    };
    warnings.push(format!("Put {}.", located.iter().filter_map(guess).collect::<Vec<_>>().join("; ")));
    let others = import::not_located(plan, &located);
    if !others.is_empty() {
        warnings.push(format!("Found no city for {}: {}.", plural(others.len(), "site"), examples_of(others)));
    }
    plan.apply(import::put_on_map(plan, &located, true).map_err(Error::new)?).map_err(Error::new)
}

fn table(plan: &Plan, choice: RoutingChoice, table: TableOption, delimiter: char) -> Result<String, Error> {
    match table {
        TableOption::Links => tables::write(plan, TableKind::Links, delimiter),
        TableOption::Sites => tables::write(plan, TableKind::Sites, delimiter),
        TableOption::Traffic => tables::write(plan, TableKind::Traffic, delimiter),
        TableOption::Tariff => tables::write(plan, TableKind::Tariff, delimiter),
        TableOption::Lans => tables::write(plan, TableKind::Lans, delimiter),
        TableOption::Series => tables::write_series(plan, delimiter),
        TableOption::Counters => tables::write(plan, TableKind::Counters, delimiter),
        TableOption::Routes => Ok(csv::routes(plan, &Router::default().route_to_the_end(plan, choice), delimiter)),
    }
}
