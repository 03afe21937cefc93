//! Why a command, or the value of an option, is refused.

use crate::design::NoDesign;
use crate::gateway::GatewayError;
use crate::units::{UnitError, plural};

#[derive(Debug, thiserror::Error)]
pub(super) enum CommandError {
    #[error("there is no such file or command; see `kneepoint --help`")]
    NoSuchFileOrCommand,
    /// With the window's own account of why it did not open.
    #[cfg(feature = "gui")]
    #[error("{0}. {WITHOUT_WINDOW}")]
    WindowFailed(String),
    #[cfg(not(feature = "gui"))]
    #[error("this build has no window. {WITHOUT_WINDOW}")]
    BuiltWithoutWindow,

    #[error("cannot print: {0}")]
    Print(std::io::Error),
    #[error("this is also an input, which would be lost; give another name")]
    OutputIsInput,
    #[error("the output must end in {expected}")]
    OutputExtension { expected: &'static str },
    #[error("--into needs a plan, and this is not one")]
    NotAPlan,
    #[error("--table needs an output that ends in .csv or .tsv")]
    TableNeedsDelimitedOutput,

    #[error("{0}; see `kneepoint design --help`")]
    IncompleteDesign(NoDesign),
    #[error("--tune changes weights and tunnels, which do not steer this --routing; give one or the other")]
    TuningUnderSolver,
    #[error("{0}; use --method best")]
    NotExact(#[from] GatewayError),
    #[error("there is no link {number}; the plan has {}", plural(*links, "link"))]
    NoLink { number: usize, links: usize },
    #[error("--at could mean two days, or the clocks skip it; write it as in 2004-03-01T00:05Z")]
    DoubtfulTime,
    #[error("the series has no traffic for {time}; the nearest interval is {nearest}")]
    NotMeasured { time: String, nearest: String },
    #[error("the plan has no counters; give them with --counters")]
    NoCounters,
    /// No command asks its work to stop, but the engine's types allow for it.
    #[error("the {work} was stopped")]
    Stopped { work: &'static str },
}

const WITHOUT_WINDOW: &str = "`kneepoint analyze FILE` gives the same figures without one";

/// Clap shows it after the option's name and its value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum OptionError {
    #[error(transparent)]
    Unit(#[from] UnitError),
    #[error("it must be above zero")]
    NotPositive,
    #[error("expected a unit such as {}", known.join(", "))]
    UnknownUnit { known: Vec<&'static str> },
    #[error("expected a whole number from 100 to 1e12")]
    Packets,
    #[error("expected ROLE=HEADER, such as \"capacity=Port Speed\", or ROLE=NUMBER")]
    Column,
    #[error("expected one of the roles {}, or none", known.join(", "))]
    UnknownRole { known: Vec<&'static str> },
    #[error("--column names the role {role}, which none of the files has")]
    NoTableFor { role: String },
    #[error("expected a code page such as windows-1251, gbk, shift_jis or euc-kr")]
    Encoding,
    #[error("expected a time such as 2004-03-02T01:35Z, or busiest, p95 or peak")]
    Time,
    #[error("expected a number above zero")]
    Scale,
    #[error("expected a number from 1e-12 to 1")]
    Gap,
    #[error("expected a share above 0 and at most 1, such as 0.8 or 80%")]
    Utilization,
    #[error("give a utilization above 0, such as 0.8 or 80%")]
    Target,
    #[error("give a share that is not negative, such as 0.2 or 20%")]
    Stretch,
    #[error("give a share from 0 to 100 a year, such as 0.3 or 30%")]
    Growth,
}
