//! The library's public face. Everything here is promised to users for good, so it stays small.

use crate::analysis::{Figures, Router, RoutingChoice, Threshold};
use crate::formats::{Conventions, Error, file, ron, tables::TableKind};
use crate::import::Import;
use crate::plan::{Edit, Model, Plan, Policy, SiteNames, Targets};
use crate::report::Summary;
use crate::solver::{Solver, SolverError};
use crate::units::BitRate;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

/// What only a caller of the library can get wrong.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
enum ApiError {
    #[error("there is no link {index}")]
    NoLink { index: usize },
}

/// What goes with a network file. Start from `ReadOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A traffic table or a REPETITA `.demands` file.
    pub traffic: Option<PathBuf>,
    /// A table of the sites' positions.
    pub sites: Option<PathBuf>,
    /// A table of the lines on offer.
    pub tariff: Option<PathBuf>,
    /// Bits a second in a rate that has no unit, where the format's default is wrong.
    pub rate_unit_bps: Option<f64>,
    /// Seconds in a delay that has no unit, where the format's default is wrong.
    pub delay_unit_s: Option<f64>,
}

impl Plan {
    /// Reads a plan or any imported format. Also returns what was dropped or assumed.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<(Self, Vec<String>), Error> {
        let tables = [
            (options.sites.as_slice(), TableKind::Sites),
            (options.traffic.as_slice(), TableKind::Traffic),
            (options.tariff.as_slice(), TableKind::Tariff),
        ];
        let conventions = Conventions {
            rate_unit: options.rate_unit_bps,
            delay_unit: options.delay_unit_s,
            ..Conventions::default()
        };
        let opened = Import::of_files(path.as_ref(), &tables, conventions)?.run()?;
        Ok((opened.plan, opened.warnings))
    }

    /// Reads the text of a plan file. Also returns what was dropped or assumed.
    pub fn from_ron(text: &str) -> Result<(Self, Vec<String>), Error> {
        let opened = crate::import::complete(ron::read(text)?, Default::default()).map_err(Error::new)?;
        Ok((opened.plan, opened.warnings))
    }

    /// The text of a plan file.
    pub fn to_ron(&self) -> Result<String, Error> {
        ron::write(self)
    }

    /// Writes a plan file. The old file stays whole if that fails.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        file::write(path.as_ref(), self.to_ron()?.as_bytes())
    }

    /// Each demand's source, destination and bits a second, before the plan's load multiplies it.
    pub fn demands(&self) -> impl Iterator<Item = (&str, &str, f64)> {
        self.traffic.iter().map(|(pair, rate)| (self.site_name(pair.from), self.site_name(pair.to), rate.0))
    }

    /// Sets the traffic from one site to another. Zero removes it.
    pub fn set_demand(&mut self, from: &str, to: &str, rate_bps: f64) -> Result<(), Error> {
        let names = SiteNames::of(self);
        let pair = names.find_pair(from, to).map_err(Error::new)?;
        self.edit(Edit::SetDemands(vec![(pair, BitRate(rate_bps))]))
    }

    /// Sets both directions of a link. Links count from 0 in the plan's order.
    pub fn set_capacity(&mut self, link: usize, capacity_bps: f64) -> Result<(), Error> {
        let (id, found) = self.links.iter().nth(link).ok_or_else(|| Error::new(ApiError::NoLink { index: link }))?;
        self.edit(Edit::SetLinks(vec![(*id, found.clone().with_capacity(BitRate(capacity_bps)))]))
    }

    /// Sets the factor that multiplies all traffic.
    pub fn set_load(&mut self, load: f64) -> Result<(), Error> {
        self.edit(Edit::SetLoad(load))
    }

    /// Sets whether propagation counts in the delay.
    pub fn set_propagation(&mut self, counts: bool) {
        self.model = Model { propagation: counts, ..self.model };
    }

    /// Sets the utilization target, which optimal routing keeps to.
    pub fn set_max_utilization(&mut self, cap: Option<f64>) -> Result<(), Error> {
        self.edit(Edit::SetTargets(Targets { utilization: cap, ..self.targets }))
    }

    fn edit(&mut self, edit: Edit) -> Result<(), Error> {
        *self = self.edited(edit).map_err(Error::new)?;
        Ok(())
    }
}

/// How traffic is routed for an analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Routing {
    /// The plan's policy, with its accepted and pinned routes.
    Plan,
    /// One shortest path by link weight.
    Shortest,
    /// An even split over the next hops of all shortest paths.
    Ecmp,
    /// The least delay, splitting where that helps.
    Optimal,
    /// The least delay found without splitting any demand.
    SinglePath,
    /// The lowest utilization of the busiest channel.
    LowestPeak,
}

impl Routing {
    pub(crate) fn choice(self, plan: &Plan, gap: f64) -> RoutingChoice {
        let choice = match self {
            Self::Plan => RoutingChoice::in_force(plan),
            Self::Shortest => RoutingChoice::instead(plan, Policy::Shortest),
            Self::Ecmp => RoutingChoice::instead(plan, Policy::Ecmp),
            Self::Optimal => RoutingChoice::instead(plan, Policy::Optimal),
            Self::SinglePath => RoutingChoice::instead(plan, Policy::SinglePath),
            Self::LowestPeak => RoutingChoice::instead(plan, Policy::LowestPeak),
        };
        RoutingChoice { gap, ..choice }
    }
}

/// Analyzes plans. Each optimization starts from the last one's routes, so a plan that changed little is quick.
#[derive(Default)]
pub struct Analyzer {
    router: Router,
}

impl Analyzer {
    /// An optimizing routing stops at the proven relative `gap`, such as 1e-6.
    pub fn analyze(&mut self, plan: &Plan, routing: Routing, gap: f64) -> Summary {
        let started = Instant::now();
        let performance = self.router.route_to_the_end(plan, routing.choice(plan, gap));
        let figures = Figures::new(plan, Arc::new(performance));
        let threshold = Threshold::of(&figures.performance);
        Summary::new(plan, &figures, threshold.as_ref(), started.elapsed())
    }
}

/// The window's solver, for a program that edits a plan and wants the figures after each edit at once.
///
/// Between calls it goes on optimizing in the background, as it does for the window.
pub struct LiveSolver {
    solver: Solver,
}

impl Default for LiveSolver {
    fn default() -> Self {
        Self { solver: Solver::new(|| ()) }
    }
}

impl LiveSolver {
    /// Hands over the plan's next state, and waits for its figures under its own routing.
    pub fn figures(&mut self, plan: &Plan) -> Result<Summary, Error> {
        self.solver.submit(plan);
        let results = self.solver.wait_until(|results| results.is_fresh(&results.threshold));
        match (results.figures.get(), &results.failure) {
            (Some(figures), None) => Ok(Summary::new(plan, figures, results.threshold.get(), results.figures_took)),
            (_, failure) => Err(Error::new(failure.clone().unwrap_or(SolverError::NotRunning))),
        }
    }
}
