//! The command line.

mod analyze;
mod convert;
mod design;
mod failures;
#[cfg(feature = "gui")]
mod frames;
mod gateway;
mod options;
mod progress;
mod report;
mod simulate;
mod switch;

use crate::formats::Error;
use clap::{Parser, Subcommand};
use std::path::{Path, PathBuf};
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
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Work out delay, utilization, headroom and cost
    Analyze(analyze::Analyze),
    /// Find the cheapest network for a delay target, or the quickest for a budget
    Design(design::DesignCommand),
    /// Work out the throughput between LANs against the packets in circulation
    Gateway(gateway::Gateway),
    /// Work out the waits at a polling server
    Switch(switch::Switch),
    /// Simulate the network packet by packet
    Simulate(simulate::Simulate),
    /// Fail each link, site or shared-risk group in turn
    Failures(failures::Failures),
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
        Some(Command::Analyze(command)) => command.run(),
        Some(Command::Design(command)) => command.run(),
        Some(Command::Gateway(command)) => command.run(),
        Some(Command::Switch(command)) => command.run(),
        Some(Command::Failures(command)) => command.run(),
        Some(Command::Report(command)) => command.run(),
        Some(Command::Simulate(command)) => command.run(),
        Some(Command::Convert(command)) => command.run(),
        #[cfg(feature = "gui")]
        Some(Command::TimeFrames(command)) => command.run(),
        None => window(arguments.files).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(BAD_INPUT)
    })
}

fn window(files: Vec<PathBuf>) -> Result<(), Error> {
    // A mistyped command arrives here as a file.
    if let Some(missing) = files.iter().find(|file| !file.exists()) {
        return Err(Error::new("there is no such file or command; see `kneepoint --help`").in_file(missing));
    }
    #[cfg(feature = "gui")]
    let outcome = crate::app::run(files);
    #[cfg(not(feature = "gui"))]
    let outcome: Result<(), String> = Err("this build has no window".into());
    outcome.map_err(|cause| Error::new(format!("{cause}. `kneepoint analyze FILE` gives the same figures without one")))
}

/// Writes to standard output. A reader that stops early, as `head` does, is no error.
fn print(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> Result<(), Error> {
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    match write(&mut out).and_then(|()| std::io::Write::flush(&mut out)) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot print: {error}")))
        }
        _ => Ok(()),
    }
}

fn print_json(value: &impl serde::Serialize) -> Result<(), Error> {
    print(|out| serde_json::to_writer(&mut *out, value).map_err(Into::into).and_then(|()| writeln!(out)))
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// For an output that holds less than its input.
fn refuse_to_overwrite(input: &Path, output: &Path) -> Result<(), Error> {
    let real = |path| std::fs::canonicalize(path).ok();
    if real(output).is_some_and(|output| Some(output) == real(input)) {
        return Err(
            Error::new("this is also the input, and part of it would be lost; give another name").in_file(output)
        );
    }
    Ok(())
}
