//! `kneepoint design`.

use super::error::CommandError;
use super::options::NetworkOptions;
use super::output::{self, Content};
use super::values::{above_zero, one_of};
use super::{merged, print, print_json, warn};
use crate::design::{Design, DesignRequest, NoDesign};
use crate::formats::Error;
use crate::import::Opened;
use crate::plan::{self, DesignSpec, Edit, Targets};
use crate::report::text;
use crate::units::{Money, Quantity, Seconds};
use clap::ValueEnum;
use serde_json::{Value, json};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct DesignCommand {
    /// Any file that `analyze` reads. Its links are the candidates
    file: PathBuf,
    /// Find the least cost with at most this mean delay, such as 50ms
    #[arg(long, value_name = "T", value_parser = above_zero::<Seconds>, conflicts_with = "budget")]
    max_delay: Option<Seconds>,
    /// Find the least delay at up to this monthly cost
    #[arg(long, value_name = "D", value_parser = |text: &str| Money::parse(text, 1.0))]
    budget: Option<Money>,
    /// What may change; each includes those before it [default: topology]
    #[arg(long)]
    vary: Option<VaryOption>,
    /// Make every pair of sites a candidate
    #[arg(long)]
    all_pairs: bool,
    /// After any one link fails, stay connected (links) or also carry the traffic (traffic)
    #[arg(long)]
    survive: Option<SurviveOption>,
    /// Design for optimal routing, or for the plan's routing by weights, which may then change [default: optimal]
    #[arg(long = "for", value_name = "ROUTING", ignore_case = true, value_parser = one_of([("optimal", false), ("weights", true)]))]
    routed: Option<bool>,
    /// How to search [default: combined]
    #[arg(long)]
    method: Option<DesignMethodOption>,
    /// End the search after this many seconds [default: 4]
    #[arg(long, value_name = "S", value_parser = above_zero::<Seconds>)]
    time_limit: Option<Seconds>,
    /// Seed of the search's random numbers
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Save the design as a plan
    #[arg(short, long, value_name = "PLAN.ron")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

/// Declares the values of an option, and their conversion to the plan's enum with the same variants.
macro_rules! values {
    ($name:ident for $own:ident { $($variant:ident),* }) => {
        #[derive(Clone, Copy, ValueEnum)]
        enum $name { $($variant),* }

        impl From<$name> for plan::$own {
            fn from(value: $name) -> Self {
                match value { $($name::$variant => Self::$variant),* }
            }
        }
    };
}
values!(VaryOption for Vary { Capacity, Routing, Topology });
values!(SurviveOption for Survive { Nothing, Links, Traffic });
values!(DesignMethodOption for Method { Combined, BranchElimination, CutSaturation });

impl DesignCommand {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let import = self.network.import(&self.file)?;
        if let Some(path) = &self.output {
            output::check(path, Content::Plan, &import.sources)?;
        }
        let Opened { mut plan, warnings } = self.network.adjusted(import.run()?)?;
        let spec = DesignSpec {
            budget: self.budget.or(plan.design_spec.budget.filter(|_| self.max_delay.is_none())),
            vary: self.vary.map_or(plan.design_spec.vary, Into::into),
            all_pairs: self.all_pairs || plan.design_spec.all_pairs,
            survive: self.survive.map_or(plan.design_spec.survive, Into::into),
            may_weaken: plan.design_spec.may_weaken,
            by_weights: self.routed.unwrap_or(plan.design_spec.by_weights),
            method: self.method.map_or(plan.design_spec.method, Into::into),
            time_limit: self.time_limit.unwrap_or(plan.design_spec.time_limit),
        };
        let targets = Targets { delay: self.max_delay.or(plan.targets.delay), ..plan.targets };
        let edits = vec![
            Edit::SetDesignSpec(spec),
            Edit::SetTargets(targets),
            Edit::SetPolicy(self.network.choice(&plan).policy),
        ];
        plan.apply(Edit::Together(edits)).map_err(Error::new)?;

        let started = Instant::now();
        let outcome = DesignRequest { plan: &plan, seed: self.seed, stop: &|| false, progress: None }.run();
        let solve_s = started.elapsed().as_secs_f64();
        warn(&warnings);
        let (fields, summary) = match &outcome {
            Ok(design) => {
                if let Some(path) = &self.output {
                    design.plan.save(path)?;
                }
                let is_rerouted = design.plan.policy.optimizes() && !plan.policy.optimizes();
                let caution = format!(
                    "It counts on optimal routing, and may overload under {}. For that, add --for weights.\n",
                    plan.policy.name()
                );
                (fields(design), text::design(design) + if is_rerouted { &caution } else { "" })
            }
            Err(refusal @ NoDesign::Incomplete(_)) => {
                return Err(Error::new(CommandError::IncompleteDesign(refusal.clone())).in_file(&self.file));
            }
            Err(refusal @ NoDesign::Infeasible(why)) => {
                super::tell(format_args!("No design: {why}.\n"));
                let delay = refusal.nearest_delay().map(|delay| delay.0);
                let budget = refusal.nearest_budget().map(|budget| budget.0);
                (
                    json!({ "reason": why.to_string(), "nearest_delay_s": delay, "nearest_budget": budget }),
                    String::new(),
                )
            }
        };
        if self.json {
            // Scripts find these fields whether or not there is a design.
            let always = json!({
                "monthly_cost": null,
                "mean_delay_s": null,
                "links": [],
                "solve_s": solve_s,
                "warnings": warnings,
            });
            print_json(&merged(always, fields))?;
        } else {
            print(|out| write!(out, "{summary}"))?;
        }
        Ok(if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

fn fields(design: &Design) -> Value {
    let plan = &design.plan;
    let link = |link: &plan::Link| {
        let [from, to] = link.ends.map(|site| plan.site_name(site));
        let cost = plan.monthly_cost(link).map(|cost| cost.0);
        json!({ "from": from, "to": to, "capacity_bps": link.capacity().0, "monthly_cost": cost })
    };
    json!({
        "monthly_cost": design.cost.0,
        "mean_delay_s": design.delay.0,
        "peak_utilization": design.peak,
    "routing": plan.policy.name(),
        "lower_bound": design.bound,
        "links": plan.links.values().map(link).collect::<Vec<_>>(),
    })
}
