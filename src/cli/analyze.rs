//! `kneepoint analyze`.

use super::{options::NetworkOptions, print, print_json, warn};
use crate::analysis::{Figures, Router, Threshold};
use crate::formats::Error;
use crate::import::Opened;
use crate::report::{Summary, WithRoutes, text};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Analyze {
    /// A plan (.ron), a links table, a workbook, a router's IS-IS or OSPF database, or another tool's network
    file: PathBuf,
    /// Also give every demand's paths
    #[arg(long)]
    routes: bool,
    /// Exit with 1 if a target is missed, a channel is overloaded or traffic has no path
    #[arg(long)]
    check: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

impl Analyze {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let Opened { plan, mut warnings } = self.network.open(&self.file)?;
        let choice = self.network.choice(&plan);
        let started = Instant::now();
        let figures = Figures::new(&plan, Arc::new(Router::default().route_to_the_end(&plan, choice)));
        let performance = &*figures.performance;
        let threshold = Threshold::of(performance);
        let mut summary = Summary::new(&plan, &figures, threshold.as_ref(), started.elapsed());

        warnings.retain(|warning| !summary.warnings.contains(warning));
        warnings.append(&mut summary.warnings);
        summary.warnings = warnings;
        warn(&summary.warnings);
        match (self.json, self.routes) {
            (true, true) => print_json(&WithRoutes { summary: &summary, routes: (&plan, performance) })?,
            (true, false) => print_json(&summary)?,
            (false, with_routes) => print(|out| {
                write!(out, "{}", text::summary(&plan, &figures, threshold.as_ref()))?;
                if with_routes {
                    writeln!(out, "Routes")?;
                    for line in text::routes(&plan, performance) {
                        writeln!(out, "{line}")?;
                    }
                }
                Ok(())
            })?,
        }
        Ok(if self.check && !figures.passes() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
