//! `kneepoint simulate`.

use super::error::CommandError;
use super::options::NetworkOptions;
use super::{merged, print, print_json, progress, values, warn};
use crate::analysis::{Performance, Router};
use crate::formats::Error;
use crate::import::Opened;
use crate::plan::{Control, Edit, Experiment, LinkId, Pair, Plan, Procedure};
use crate::report::text;
use crate::routing::Channel;
use crate::simulation::{Delays, Outcome, SimulatedRun};
use crate::units::Seconds;
use serde_json::{Value, json};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

/// What is not given here is taken from the plan.
#[derive(clap::Args)]
pub(super) struct Simulate {
    /// Any file that `analyze` reads
    file: PathBuf,
    /// About how many packets are measured, after the warm-up [default: 400000]
    #[arg(long, value_name = "N", value_parser = values::packets)]
    packets: Option<u64>,
    /// Seed of the random numbers [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Give a packet a new length at each site, as the formulas assume
    #[arg(long)]
    redraw_lengths: bool,
    /// How sites choose the next hop
    #[arg(long, value_parser = values::one_of(Procedure::ALL.map(named_procedure)))]
    procedure: Option<Procedure>,
    /// Under distance vector routing, never send a packet straight back
    #[arg(long)]
    suppress_loops: bool,
    /// The time between routing updates, such as 500ms
    #[arg(long, value_name = "T", value_parser = values::above_zero::<Seconds>)]
    period: Option<Seconds>,
    /// The flow control
    #[arg(long, value_parser = values::one_of(Control::ALL.map(named_control)))]
    control: Option<Control>,
    /// Its window, tokens or batch, in packets
    #[arg(long, value_name = "W")]
    window: Option<u32>,
    /// The packets that a line holds, with the one being sent
    #[arg(long, value_name = "K")]
    buffer: Option<u32>,
    /// How often a lost packet is sent again [default: 3]
    #[arg(long, value_name = "N")]
    retries: Option<u32>,
    /// Fail this link halfway through; links count from 1 in the file's order
    #[arg(long, value_name = "N")]
    fail_link: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

fn named_procedure(procedure: Procedure) -> (&'static str, Procedure) {
    let name = match procedure {
        Procedure::Fixed => "fixed",
        Procedure::Synchronous => "synchronous",
        Procedure::Asynchronous => "asynchronous",
        Procedure::LinkState => "link-state",
    };
    (name, procedure)
}

fn named_control(control: Control) -> (&'static str, Control) {
    let name = match control {
        Control::Free => "none",
        Control::Rate => "rate",
        Control::Batch => "batch",
        Control::Window => "window",
        Control::Token => "token",
        Control::Isarithmic => "isarithmic",
    };
    (name, control)
}

impl Simulate {
    fn failing(&self, plan: &Plan) -> Result<Option<LinkId>, Error> {
        let Some(number) = self.fail_link else { return Ok(plan.experiment.failing) };
        match plan.link_numbered(number) {
            Some((id, _)) => Ok(Some(id)),
            None => Err(Error::new(CommandError::NoLink { number, links: plan.links.len() })),
        }
    }

    fn experiment(&self, plan: &Plan) -> Result<Experiment, Error> {
        let own = plan.experiment;
        Ok(Experiment {
            packets: self.packets.unwrap_or(own.packets),
            seed: self.seed.unwrap_or(own.seed),
            redraw_lengths: self.redraw_lengths || own.redraw_lengths,
            procedure: self.procedure.unwrap_or(own.procedure),
            suppress_loops: self.suppress_loops || own.suppress_loops,
            period: self.period.unwrap_or(own.period),
            control: self.control.unwrap_or(own.control),
            window: self.window.unwrap_or(own.window),
            buffer: self.buffer.or(own.buffer),
            retries: self.retries.unwrap_or(own.retries),
            failing: self.failing(plan)?,
            ..own
        })
    }

    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let Opened { mut plan, mut warnings } = self.network.open(&self.file)?;
        plan.apply(Edit::SetExperiment(self.experiment(&plan)?)).map_err(Error::new)?;
        let started = Instant::now();
        let formula = Router::default().route_to_the_end(&plan, self.network.choice(&plan));
        let outcome = simulate(&plan, &formula).map_err(|error| error.in_file(&self.file))?;
        let solve_s = started.elapsed().as_secs_f64();
        if !formula.unrouted.is_empty() {
            warnings.push(format!("{} has no path and is left out.", formula.unrouted_total()));
        }
        warnings.extend(formula.caveat());
        warnings.extend(outcome.warnings.iter().cloned());
        warn(&warnings);
        if self.json {
            print_json(&merged(
                answer(&plan, &formula, &outcome),
                json!({ "solve_s": solve_s, "warnings": warnings }),
            ))?;
        } else {
            print(|out| {
                for (label, value) in text::simulation(&formula, &outcome) {
                    writeln!(out, "  {label:<18}{value}")?;
                }
                Ok(())
            })?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn simulate(plan: &Plan, formula: &Performance) -> Result<Outcome, Error> {
    let setup = formula.simulation(plan).map_err(Error::new)?;
    let trial = SimulatedRun { experiment: plan.experiment, scale: 1.0 };
    let outcome = progress::shown(|show| trial.run(&setup, &|| false, show)).map_err(Error::new)?;
    outcome.ok_or_else(|| Error::new(CommandError::Stopped { work: "run" }))
}

fn delays(delays: Option<&Delays>) -> Value {
    let [median, high, highest] = [0, 1, 2].map(|index| delays.map(|delays| delays.quantiles[index].0));
    json!({
        "packets": delays.map_or(0, |delays| delays.packets),
        "mean_delay_s": delays.map(|delays| delays.mean.0),
        "half_width_s": delays.and_then(|delays| Some(delays.half_width?.0)),
        "median_delay_s": median,
        "p95_delay_s": high,
        "p99_delay_s": highest,
    })
}

fn answer(plan: &Plan, formula: &Performance, outcome: &Outcome) -> Value {
    let ends = |pair: Pair| json!({ "from": plan.site_name(pair.from), "to": plan.site_name(pair.to) });
    let demands: Vec<Value> =
        outcome.demands.iter().map(|(pair, own)| merged(ends(*pair), delays(Some(own)))).collect();
    let channel = |channel: Channel| {
        let simulated = outcome.channels[channel];
        let figures = json!({
            "delay_s": simulated.map(|interval| interval.mean),
            "half_width_s": simulated.map(|interval| interval.half_width),
            "formula_delay_s": formula.channel_delay(channel).total().map(|delay| delay.0),
        });
        merged(ends(formula.network.ends(channel)), figures)
    };
    let figures = json!({
        "stationary": outcome.is_stationary,
        "approximate": outcome.is_approximate,
        "formula_delay_s": formula.mean_delay().map(|delay| delay.0),
        "offered_bps": outcome.offered.0,
        "throughput_bps": outcome.throughput.map(|rate| rate.0),
        "waiting_s": outcome.waiting.map(|waiting| waiting.mean),
        "waiting_half_width_s": outcome.waiting.map(|waiting| waiting.half_width),
        "loss": outcome.loss,
        "loss_half_width": outcome.loss_half_width,
        "refused": outcome.refused,
        "resent": outcome.resent,
        "looped": outcome.looped,
        "mean_hops": outcome.mean_hops,
        "updates_per_s": outcome.updates.0,
        "update_bps": outcome.updates.1.0,
        "packet_hops": outcome.packet_hops,
        "peak_packets": outcome.peak_packets,
        "demands": demands,
        "channels": formula.network.graph.channels().map(channel).collect::<Vec<_>>(),
    });
    merged(delays(outcome.delays.as_ref()), figures)
}
