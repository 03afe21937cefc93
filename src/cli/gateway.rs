//! `kneepoint gateway`.

use super::error::CommandError;
use super::options::NetworkOptions;
use super::{print, print_json, warn};
use crate::formats::Error;
use crate::gateway::{GatewayMethod, Internetwork, LinkLimit, THREADS, ThroughputPoint};
use crate::import::Opened;
use crate::plan::limits;
use serde_json::json;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Gateway {
    /// A plan with LANs, or a table of LANs
    file: PathBuf,
    /// Answer for 1 to K packets in circulation
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::CIRCULATING_PACKETS)))]
    max_packets: u32,
    /// "best" is exact where that is quick, and simulated otherwise
    #[arg(long, default_value = "best")]
    method: GatewayMethodOption,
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
enum GatewayMethodOption {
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
        let points = self.points(&network).map_err(|cause| Error::new(cause).in_file(&self.file))?;
        let deadlock = network.deadlock();
        let solve_s = started.elapsed().as_secs_f64();
        warnings.extend(network.reach.warning(&plan));
        let link_limit = LinkLimit::of(&plan, &network, &|| false).ok().flatten();
        warnings.extend(link_limit.filter(|limit| limit.is_exceeded_by(&points)).map(LinkLimit::warning));
        if let Some(deadlock) = &deadlock
            && deadlock.packets <= self.max_packets
        {
            warnings.push(deadlock.describe(&plan));
        }
        let is_approximate = |point: &ThroughputPoint| point.method == GatewayMethod::Approximate;
        if self.method != GatewayMethodOption::Approximate
            && let Some(first) = points.iter().find(|point| is_approximate(point))
        {
            warnings.push(format!(
                "From K = {} on, packets leave their LANs too rarely for a simulation, so the figures are approximate.",
                first.packets
            ));
        }
        warn(&warnings);
        let gateway = plan.site_name(network.lans[0].site);
        if self.json {
            let cycle: Option<Vec<&str>> =
                deadlock.as_ref().map(|deadlock| deadlock.cycle.iter().map(|site| plan.site_name(*site)).collect());
            print_json(&json!({
                "gateway": gateway,
                "deadlock_at_packets": deadlock.map(|deadlock| deadlock.packets),
                "deadlock_cycle": cycle,
                "points": points.iter().map(fields).collect::<Vec<_>>(),
                "solve_s": solve_s,
                "warnings": warnings,
            }))?;
        } else {
            print(|out| {
                writeln!(out, "   K  Out through the gateway of {gateway}")?;
                for point in &points {
                    writeln!(out, "{:4}  {}", point.packets, point.describe())?;
                }
                Ok(())
            })?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn points(&self, network: &Internetwork) -> Result<Vec<ThroughputPoint>, CommandError> {
        let last = network.safe_packets(self.max_packets);
        // The largest chain comes first, so that a refusal waits for no other.
        let largest = (self.method == GatewayMethodOption::Exact).then(|| network.exact(last)).transpose()?;
        let interrupted = |_| CommandError::Stopped { work: "simulation" };
        let point = |packets: &u32| match self.method {
            GatewayMethodOption::Best => network.best(*packets, self.seed, &|| false).map_err(interrupted),
            GatewayMethodOption::Approximate => Ok(network.approximate(*packets)),
            GatewayMethodOption::Exact => match largest {
                Some(largest) if *packets == last => Ok(largest),
                _ => Ok(network.exact(*packets)?),
            },
            GatewayMethodOption::Simulation => network.simulated(*packets, self.seed, &|| false).map_err(interrupted),
        };
        THREADS.map(&Vec::from_iter(1..=last), point).into_iter().collect()
    }
}

fn fields(point: &ThroughputPoint) -> serde_json::Value {
    let method = match point.method {
        GatewayMethod::Approximate => "approximate",
        GatewayMethod::Exact => "exact",
        GatewayMethod::Simulation => "simulation",
    };
    json!({
        "packets": point.packets,
        "throughput_per_s": point.throughput,
        "method": method,
        "half_width_per_s": point.half_width,
    })
}
