//! The command line.

mod analyze;
mod columns;
mod convert;
mod design;
mod error;
mod estimate;
mod failures;
#[cfg(feature = "gui")]
mod frames;
mod gateway;
mod options;
mod output;
mod progress;
mod report;
mod simulate;
mod switch;
mod timeline;
mod times;
mod tune;
mod upgrade;
mod values;

use crate::formats::Error;
use clap::{Parser, Subcommand};
use error::CommandError;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// A live network planner: delay, cost, headroom and better routes.
///
/// Without a command it opens the window.
#[derive(Parser)]
#[command(name = "kneepoint", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// A plan or a network to open in the window, and any tables that go with it
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(subcommand)]
    command: Option<CliCommand>,
}

#[derive(Subcommand)]
enum CliCommand {
    /// Work out delay, utilization, headroom and cost
    Analyze(analyze::Analyze),
    /// Find the cheapest network for a delay target, or the quickest for a budget
    Design(design::DesignCommand),
    /// Work out the throughput between LANs against the packets in circulation
    Gateway(gateway::Gateway),
    /// Work out the waits at a polling server
    Switch(switch::SwitchCommand),
    /// Simulate the network packet by packet
    Simulate(simulate::Simulate),
    /// Fail each link, site or shared-risk group in turn
    Failures(failures::Failures),
    /// Propose a few link weights and tunnels that lower the peak, the worst failure or the delay
    Tune(tune::Tune),
    /// Find the cheapest lines to add, so that the targets hold after failures and with growth
    Upgrade(upgrade::UpgradeCommand),
    /// Route every interval of traffic over time, and find the safest windows for maintenance
    Timeline(timeline::TimelineCommand),
    /// Estimate the traffic matrix from the links' counters
    Estimate(estimate::EstimateCommand),
    /// Write a report as one HTML file
    Report(report::Report),
    /// Write a network as a plan (.ron), as GraphML or as a table (.csv, .tsv)
    Convert(convert::Convert),
    #[cfg(feature = "gui")]
    #[command(hide = true)]
    TimeFrames(frames::TimeFrames),
}

const BAD_INPUT: u8 = 2;

/// Runs the program with the process's arguments.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        Some(CliCommand::Analyze(command)) => command.run(),
        Some(CliCommand::Design(command)) => command.run(),
        Some(CliCommand::Gateway(command)) => command.run(),
        Some(CliCommand::Switch(command)) => command.run(),
        Some(CliCommand::Failures(command)) => command.run(),
        Some(CliCommand::Tune(command)) => command.run(),
        Some(CliCommand::Upgrade(command)) => command.run(),
        Some(CliCommand::Timeline(command)) => command.run(),
        Some(CliCommand::Estimate(command)) => command.run(),
        Some(CliCommand::Report(command)) => command.run(),
        Some(CliCommand::Simulate(command)) => command.run(),
        Some(CliCommand::Convert(command)) => command.run(),
        #[cfg(feature = "gui")]
        Some(CliCommand::TimeFrames(command)) => command.run(),
        None => window(arguments.files).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|error| {
        tell(format_args!("error: {error}\n"));
        ExitCode::from(BAD_INPUT)
    })
}

fn window(files: Vec<PathBuf>) -> Result<(), Error> {
    // A mistyped command arrives here as a file.
    if let Some(missing) = files.iter().find(|file| !file.exists()) {
        return Err(Error::new(CommandError::NoSuchFileOrCommand).in_file(missing));
    }
    #[cfg(feature = "gui")]
    let outcome = crate::app::run(files).map_err(|cause| CommandError::WindowFailed(cause.to_string()));
    #[cfg(not(feature = "gui"))]
    let outcome = Err(CommandError::BuiltWithoutWindow);
    outcome.map_err(Error::new)
}

/// Writes to standard output. A reader that stops early, as `head` does, is no error.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(CommandError::Print(error))),
        _ => Ok(()),
    }
}

fn print_json(value: &impl serde::Serialize) -> Result<(), Error> {
    print(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

/// One JSON object with the fields of two. Those of `more` win.
fn merged(mut object: serde_json::Value, more: serde_json::Value) -> serde_json::Value {
    if let (Some(fields), serde_json::Value::Object(more)) = (object.as_object_mut(), more) {
        fields.extend(more);
    }
    object
}

/// Writes to standard error. If that is closed, there is no one to tell, and the work goes on.
fn tell(text: std::fmt::Arguments) {
    _ = io::stderr().write_fmt(text);
}

fn warn(warnings: &[String]) {
    for warning in warnings {
        tell(format_args!("warning: {warning}\n"));
    }
}
