//! `kneepoint gateway`.

use super::options::NetworkOptions;
use super::{print, print_json, warn};
use crate::formats::Error;
use crate::gateway::{self, Internetwork, THREADS, ThroughputPoint};
use crate::import::Opened;
use crate::plan::MOST_PACKETS;
use serde_json::json;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Gateway {
    /// A plan with LANs, or a table of LANs
    file: PathBuf,
    /// Answer for 1 to K packets in circulation
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_PACKETS)))]
    max_packets: u32,
    /// "best" is exact where that is quick, and simulated otherwise
    #[arg(long, default_value = "best")]
    method: Method,
    /// Seed of the simulation's random numbers
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    Best,
    Approximate,
    Exact,
    Simulation,
}

impl Gateway {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let Opened { plan, mut warnings } = self.network.open(&self.file)?;
        let started = Instant::now();
        let network = Internetwork::of(&plan).map_err(|cause| Error::new(cause).in_file(&self.file))?;
        let points = self
            .points(&network)
            .map_err(|cause| Error::new(format!("{cause}; use --method best")).in_file(&self.file))?;
        let (deadlock, solve_s) = (network.deadlock(), started.elapsed().as_secs_f64());
        warnings.extend(deadlock.iter().filter(|it| it.packets <= self.max_packets).map(|it| it.describe(&plan)));
        warn(&warnings);
        let gateway = plan.site_name(network.lans[0].site);
        if self.json {
            let cycle =
                deadlock.as_ref().map(|it| it.cycle.iter().map(|site| plan.site_name(*site)).collect::<Vec<_>>());
            print_json(&json!({
                "gateway": gateway,
                "deadlock_at_packets": deadlock.map(|it| it.packets),
                "deadlock_cycle": cycle,
                "points": points.iter().map(fields).collect::<Vec<_>>(),
                "solve_s": solve_s,
                "warnings": warnings,
            }))
        } else {
            print(|out| {
                writeln!(out, "   K  Out through the gateway of {gateway}")?;
                points.iter().try_for_each(|point| writeln!(out, "{:4}  {}", point.packets, point.describe()))
            })
        }?;
        Ok(ExitCode::SUCCESS)
    }

    fn points(&self, network: &Internetwork) -> Result<Vec<ThroughputPoint>, String> {
        let last = network.safe_packets(self.max_packets);
        // The largest chain comes first, so that a refusal waits for no other.
        let largest = (self.method == Method::Exact).then(|| network.exact(last)).transpose()?;
        let interrupted = |_| "the simulation was stopped".to_owned();
        let point = |packets: &u32| match self.method {
            Method::Best => network.best(*packets, self.seed, &|| false).map_err(interrupted),
            Method::Approximate => Ok(network.approximate(*packets)),
            Method::Exact => {
                largest.filter(|_| *packets == last).map_or_else(|| network.exact(*packets).map_err(String::from), Ok)
            }
            Method::Simulation => network.simulated(*packets, self.seed, &|| false).map_err(interrupted),
        };
        THREADS.map(&Vec::from_iter(1..=last), point).into_iter().collect()
    }
}

fn fields(point: &ThroughputPoint) -> serde_json::Value {
    let method = match point.method {
        gateway::GatewayMethod::Approximate => "approximate",
        gateway::GatewayMethod::Exact => "exact",
        gateway::GatewayMethod::Simulation => "simulation",
    };
    json!({ "packets": point.packets, "throughput_per_s": point.throughput, "method": method, "half_width_per_s": point.half_width })
}
