//! `kneepoint simulate`.

use super::options::{self, NetworkOptions};
use super::{print, print_json, progress, warn};
use crate::analysis::{Performance, Router};
use crate::formats::Error;
use crate::import::Opened;
use crate::plan::{Control, Edit, Experiment, LinkId, Pair, Plan, Procedure};
use crate::report::text;
use crate::routing::Channel;
use crate::simulation::{Delays, Outcome, SimulatedRun};
use crate::units::{Seconds, plural};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

const PROCEDURES: [&str; 4] = ["fixed", "synchronous", "asynchronous", "link-state"];
const CONTROLS: [&str; 6] = ["none", "rate", "batch", "window", "token", "isarithmic"];

/// What is not given here is taken from the plan.
#[derive(clap::Args)]
pub(super) struct Simulate {
    /// Any file that `analyze` reads
    file: PathBuf,
    /// About how many packets are measured, after the warm-up [default: 400000]
    #[arg(long, value_name = "N", value_parser = options::packets)]
    packets: Option<u64>,
    /// Seed of the random numbers [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Give a packet a new length at each site, as the formulas assume
    #[arg(long)]
    redraw_lengths: bool,
    /// How sites choose the next hop
    #[arg(long, value_parser = PROCEDURES)]
    procedure: Option<String>,
    /// Under distance vector routing, never send a packet straight back
    #[arg(long)]
    suppress_loops: bool,
    /// The time between routing updates, such as 500ms
    #[arg(long, value_name = "T", value_parser = options::above_zero::<Seconds>)]
    period: Option<Seconds>,
    /// The flow control
    #[arg(long, value_parser = CONTROLS)]
    control: Option<String>,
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

fn named<T: Copy, const N: usize>(name: &Option<String>, names: [&str; N], values: [T; N]) -> Option<T> {
    names.iter().position(|known| Some(*known) == name.as_deref()).map(|at| values[at])
}

impl Simulate {
    fn failing(&self, plan: &Plan) -> Result<Option<LinkId>, Error> {
        let Some(number) = self.fail_link else { return Ok(plan.experiment.failing) };
        plan.link_numbered(number).map(|(id, _)| Some(id)).ok_or_else(|| {
            Error::new(format!("there is no link {number}; the plan has {}", plural(plan.links.len(), "link")))
        })
    }

    fn experiment(&self, plan: &Plan) -> Result<Experiment, Error> {
        let own = plan.experiment;
        Ok(Experiment {
            packets: self.packets.unwrap_or(own.packets),
            seed: self.seed.unwrap_or(own.seed),
            redraw_lengths: self.redraw_lengths || own.redraw_lengths,
            procedure: named(&self.procedure, PROCEDURES, Procedure::ALL).unwrap_or(own.procedure),
            suppress_loops: self.suppress_loops || own.suppress_loops,
            period: self.period.unwrap_or(own.period),
            control: named(&self.control, CONTROLS, Control::ALL).unwrap_or(own.control),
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
        let trial = SimulatedRun { experiment: plan.experiment, scale: 1.0 };
        let outcome =
            formula.simulation(&plan).and_then(|setup| progress::shown(|show| trial.run(&setup, &|| false, show)));
        let outcome = outcome
            .map_err(String::from)
            .and_then(|it| it.ok_or("the run was stopped".into()))
            .map_err(|cause| Error::new(cause).in_file(&self.file))?;
        let solve_s = started.elapsed().as_secs_f64();
        warnings.extend(
            (!formula.unrouted.is_empty())
                .then(|| format!("{} has no path and is left out.", formula.unrouted_total())),
        );
        warnings.extend(outcome.warnings.iter().cloned());
        warn(&warnings);
        if self.json {
            print_json(&with(answer(&plan, &formula, &outcome), json!({ "solve_s": solve_s, "warnings": warnings })))?;
        } else {
            print(|out| {
                text::simulation(&formula, &outcome)
                    .iter()
                    .try_for_each(|(label, value)| writeln!(out, "  {label:<16}{value}"))
            })?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn with(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

fn delays(delays: Option<&Delays>) -> Value {
    let [median, high, highest] = [0, 1, 2].map(|index| delays.map(|it| it.quantiles[index].0));
    json!({
        "packets": delays.map_or(0, |it| it.packets),
        "mean_delay_s": delays.map(|it| it.mean.0),
        "half_width_s": delays.and_then(|it| Some(it.half_width?.0)),
        "median_delay_s": median,
        "p95_delay_s": high,
        "p99_delay_s": highest,
    })
}

fn answer(plan: &Plan, formula: &Performance, outcome: &Outcome) -> Value {
    let ends = |pair: Pair| json!({ "from": plan.site_name(pair.from), "to": plan.site_name(pair.to) });
    let demands: Vec<Value> = outcome.demands.iter().map(|(pair, own)| with(ends(*pair), delays(Some(own)))).collect();
    let channel = |channel: Channel| {
        let simulated = outcome.channels[channel];
        let figures = json!({
            "delay_s": simulated.map(|it| it.mean),
            "half_width_s": simulated.map(|it| it.half_width),
            "formula_delay_s": formula.channel_delay(channel).total().map(|delay| delay.0),
        });
        with(ends(formula.network.ends(channel)), figures)
    };
    let figures = json!({
        "stationary": outcome.is_stationary,
        "formula_delay_s": formula.mean_delay().map(|delay| delay.0),
        "offered_bps": outcome.offered.0,
        "throughput_bps": outcome.throughput.map(|rate| rate.0),
        "loss": outcome.loss,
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
    with(delays(outcome.delays.as_ref()), figures)
}
