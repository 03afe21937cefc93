//! `kneepoint estimate`.

use super::error::CommandError;
use super::options::NetworkOptions;
use super::output::{self, Content};
use super::values::one_of;
use super::{print, print_json, progress, warn};
use crate::analysis::ESTIMATED;
use crate::estimation::{Estimate, Suspect};
use crate::formats::tables::{self, TableKind};
use crate::formats::{Error, examples_of, file, ron};
use crate::import::{Import, Missing, Opened, Source};
use crate::plan::{Edit, MeasurementEdit, Plan, Prior};
use crate::report::{counters, text};
use crate::units::{count, percent};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

const PRIORS: [(&str, Prior); 2] = [("gravity", Prior::Gravity), ("plan", Prior::Own)];
/// So many suspects get a warning each.
const SUSPECTS_NAMED: usize = 10;

#[derive(clap::Args)]
pub(super) struct EstimateCommand {
    /// Any file that `analyze` reads
    file: PathBuf,
    /// What the estimate stays closest to [default: the plan's choice, which is gravity at first]
    #[arg(long, ignore_case = true, value_parser = one_of(PRIORS))]
    prior: Option<Prior>,
    /// Keep the demands of this traffic table as they are
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// Write the estimate as a plan (.ron) or as a traffic table (.csv, .tsv)
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

#[derive(Serialize)]
struct EstimateFields<'a> {
    demands: DemandRows<'a>,
    misfit: f64,
    misfit_without_suspects: f64,
    suspects: Vec<Value>,
    solve_s: f64,
    warnings: &'a [String],
}

/// They are written as they are made, since there may be millions.
struct DemandRows<'a>(&'a Plan, &'a Estimate);

#[derive(Serialize)]
struct DemandRow<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<String>,
    from: &'a str,
    to: &'a str,
    rate_bps: f64,
}

impl Serialize for DemandRows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(plan, Estimate { traffic, .. }) = *self;
        serializer.collect_seq((0..traffic.intervals()).flat_map(|interval| {
            let time = traffic.times().get(interval).map(ToString::to_string);
            traffic.tracks().iter().map(move |(pair, track)| DemandRow {
                time: time.clone(),
                from: plan.site_name(pair.from),
                to: plan.site_name(pair.to),
                rate_bps: track.bridged(interval),
            })
        }))
    }
}

impl EstimateCommand {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let Opened { plan, mut warnings } = self.open()?;
        let started = Instant::now();
        let estimate = progress::shown(|show| Estimate::of(&plan, &|| false, show));
        let estimate = estimate.map_err(|cause| Error::new(cause).in_file(&self.file))?;
        let solve_s = started.elapsed().as_secs_f64();

        let (named, others) = estimate.suspects.split_at(estimate.suspects.len().min(SUSPECTS_NAMED));
        warnings.extend(named.iter().map(|suspect| counters::suspect(&plan, &estimate, suspect)));
        if !others.is_empty() {
            warnings.push(format!(
                "Also left out: {}.",
                examples_of(others.iter().map(|suspect| counters::name(&plan, suspect.counter)))
            ));
        }
        warnings.extend(counters::caveats(&plan, &estimate));
        if let Some(path) = &self.output {
            write(&plan, &estimate, path)?;
        }
        warn(&warnings);
        if self.json {
            print_json(&EstimateFields {
                demands: DemandRows(&plan, &estimate),
                misfit: estimate.misfit,
                misfit_without_suspects: estimate.misfit_of_others,
                suspects: estimate.suspects.iter().map(|each| suspect(&plan, each)).collect(),
                solve_s,
                warnings: &warnings,
            })?;
        } else {
            print(|out| write!(out, "{}", self.summary(&plan, &estimate)))?;
        }
        Ok(ExitCode::SUCCESS)
    }

    /// With its counters, its prior, its known demands and the routing to fit under.
    fn open(&self) -> Result<Opened, Error> {
        let import = self.network.import(&self.file)?;
        let conventions = import.conventions;
        let known = self.known.iter().map(|path| Source::read(path, Some(TableKind::Traffic), conventions.encoding));
        let known = known.collect::<Result<Vec<_>, _>>()?.concat();
        if let Some(path) = &self.output {
            let content = if delimiter_of(path)?.is_some() { Content::Other } else { Content::Plan };
            output::check(path, content, &[&import.sources[..], &known].concat())?;
        }
        let missing = Missing { assumes_traffic: false, ..import.missing };
        let mut opened = self.network.adjusted(Import { missing, ..import }.run()?)?;
        opened.warnings.retain(|warning| warning != ESTIMATED);
        let plan = &mut opened.plan;
        if plan.measurements.counters.is_none() {
            return Err(Error::new(CommandError::NoCounters).in_file(&self.file));
        }
        let prior = self.prior.unwrap_or(plan.measurements.prior);
        let mut edits =
            vec![Edit::SetPolicy(self.network.choice(plan).policy), MeasurementEdit::SetPrior(prior).into()];
        if !known.is_empty() {
            let (edit, warnings) =
                Import { sources: known, into: plan.clone(), conventions, ..Import::default() }.known_demands()?;
            edits.push(edit);
            opened.warnings.extend(warnings);
        }
        plan.apply(Edit::Together(edits)).map_err(Error::new)?;
        Ok(opened)
    }

    fn summary(&self, plan: &Plan, estimate: &Estimate) -> String {
        let traffic = &estimate.traffic;
        let total = traffic.matrix(traffic.fullest()).total();
        let mut lines = vec![
            (
                "Estimated",
                format!(
                    "{} demands, {total} in all{}",
                    count(traffic.tracks().len()),
                    if estimate.is_series() { " at most" } else { "" }
                ),
            ),
            ("Misfit", percent(estimate.misfit)),
        ];
        lines.extend(self.output.as_ref().map(|path| ("Wrote", path.display().to_string())));
        format!("{}{} {}\n", text::labelled(plan, &lines), counters::fit(estimate), counters::WHAT_IT_IS_FOR)
    }
}

/// `None` for a plan.
fn delimiter_of(path: &Path) -> Result<Option<char>, Error> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("ron") => Ok(None),
        Some("csv") => Ok(Some(',')),
        Some("tsv") => Ok(Some('\t')),
        _ => Err(Error::new(CommandError::OutputExtension { expected: ".ron, .csv or .tsv" }).in_file(path)),
    }
}

fn write(plan: &Plan, estimate: &Estimate, path: &Path) -> Result<(), Error> {
    let estimated = plan.edited(estimate.accept(plan)).map_err(Error::new)?;
    let text = match delimiter_of(path)? {
        None => ron::write(&estimated),
        Some(delimiter) if estimate.is_series() => tables::write_series(&estimated, delimiter),
        Some(delimiter) => tables::write(&estimated, TableKind::Traffic, delimiter),
    };
    file::write(path, text?.as_bytes())
}

/// The outside has an empty name, as in the table of counters.
fn suspect(plan: &Plan, suspect: &Suspect) -> Value {
    let [from, to] = suspect.counter.place.ends().map(|end| end.map_or("", |site| plan.site_name(site)));
    json!({ "from": from, "to": to, "measured_bps": suspect.read.0, "implied_bps": suspect.implied.0, "intervals": suspect.intervals })
}
