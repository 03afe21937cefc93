//! `kneepoint switch`.

use super::options::UnitOptions;
use super::{print, print_json, values, warn};
use crate::formats::{Error, file, tables};
use crate::queueing::batches::Interval;
use crate::queueing::polling::{self, Polling, Queue, Waits};
use crate::simulation::polling_waits;
use crate::units::{Seconds, percent};
use serde_json::json;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct SwitchCommand {
    /// A table of queues
    file: PathBuf,
    /// Multiply all arrival rates
    #[arg(long, value_name = "X", default_value = "1", value_parser = values::scale)]
    scale: f64,
    /// Also simulate the server
    #[arg(long)]
    simulate: bool,
    /// How many packets the simulation measures
    #[arg(long, value_name = "N", default_value = "2e7", value_parser = values::packets)]
    packets: u64,
    /// Seed of the simulation's random numbers
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    units: UnitOptions,
}

struct QueueAnswer {
    name: String,
    queue: Queue,
    waits: Option<Waits>,
    simulated: Option<Interval>,
}

impl QueueAnswer {
    /// The two older methods are for Poisson arrivals only.
    fn by(&self, method: Polling) -> Option<Seconds> {
        let applies = self.queue.arrival_scv == 1.0 || matches!(method, Polling::Method1 | Polling::Method2);
        self.waits.filter(|_| applies).map(|waits| waits.of(method, self.queue.arrival_scv, self.queue.service_scv))
    }

    fn json(&self) -> serde_json::Value {
        let [kuehn, boxma_meister, method1, method2] = Polling::ALL.map(|method| self.by(method).map(|wait| wait.0));
        json!({
            "name": self.name,
            "stable": self.waits.is_some(),
            "wait_s": {
                "method1": method1,
                "method2": method2,
                "boxma_meister": boxma_meister,
                "kuehn": kuehn,
                "simulation": self.simulated.map(|interval| interval.mean),
            },
            "simulation_half_width_s": self.simulated.map(|interval| interval.half_width),
        })
    }

    fn line(&self) -> String {
        let none = if self.waits.is_some() { "-" } else { "unstable" };
        let cells =
            Polling::ALL.map(|method| format!("{:>15}", self.by(method).map_or(none.into(), |wait| wait.to_string())));
        let simulated = self.simulated.map(|wait| format!("   {} ± {}", Seconds(wait.mean), Seconds(wait.half_width)));
        format!("{:<12}{}{}", self.name, cells.concat(), simulated.unwrap_or_default())
    }
}

impl SwitchCommand {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let mut warnings = Vec::new();
        let table =
            crate::formats::first_table(&file::read(&self.file)?, self.units.conventions().encoding, &mut warnings)
                .and_then(|text| tables::read_queues(&text, self.units.conventions(), &mut warnings))
                .map_err(|error| error.in_file(&self.file))?;
        let started = Instant::now();
        let queues: Vec<Queue> =
            table.iter().map(|(_, queue)| Queue { rate: queue.rate * self.scale, ..*queue }).collect();
        let simulated =
            if self.simulate { polling_waits(&queues, self.packets, self.seed, &|| false).ok() } else { None };
        let waits = polling::solve(&queues);
        let mut answers = Vec::new();
        for (index, (name, _)) in table.into_iter().enumerate() {
            let simulated = simulated.as_ref().and_then(|all| all[index]);
            answers.push(QueueAnswer { name, queue: queues[index], waits: waits[index], simulated });
        }
        let load: f64 = queues.iter().map(|queue| queue.rate * queue.service.0).sum();
        let solve_s = started.elapsed().as_secs_f64();

        for answer in answers.iter().filter(|answer| answer.waits.is_none()) {
            warnings.push(format!("{} is unstable: its packets come faster than the server comes round.", answer.name));
        }
        warn(&warnings);
        if self.json {
            let queues: Vec<_> = answers.iter().map(QueueAnswer::json).collect();
            print_json(&json!({ "load": load, "queues": queues, "solve_s": solve_s, "warnings": warnings }))?;
        } else {
            print(|out| {
                let methods = Polling::ALL.map(|method| format!("{:>15}", method.name())).concat();
                writeln!(out, "Mean waits at a load of {}", percent(load))?;
                writeln!(out, "{:<12}{methods}{}", "Queue", if self.simulate { "   Simulation" } else { "" })?;
                for answer in &answers {
                    writeln!(out, "{}", answer.line())?;
                }
                Ok(())
            })?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
