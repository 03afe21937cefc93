//! The options of every command that reads a network.

use super::columns::ColumnOption;
use super::error::OptionError;
use super::times::TimeOptions;
use super::values::{above_zero, gap, one_of, scale, unit, utilization};
use crate::analysis::RoutingChoice;
use crate::api::Routing;
use crate::formats::{Conventions, Coordinates, Error, Rows, tables::TableKind};
use crate::import::{Import, Opened, Source};
use crate::plan::{Edit, Lengths, Model, Plan, Policy, Queueing, Targets};
use crate::units::{BitRate, Bits, Decimal, Seconds};
use clap::{Args, ValueEnum};
use encoding_rs::Encoding;
use std::path::{Path, PathBuf};

#[derive(Args)]
#[command(next_help_heading = "Network", allow_negative_numbers = true)]
pub(super) struct NetworkOptions {
    /// Join a further router's database to FILE's, such as that of another area
    #[arg(long, value_name = "FILE")]
    also: Vec<PathBuf>,
    /// Take the traffic from a table, a REPETITA .demands file, or an SNDlib or Net2Plan matrix. A table with times, a
    /// folder, or this option several times gives a series
    #[arg(long, value_name = "FILE")]
    traffic: Vec<PathBuf>,
    /// Take the links' counters from a table
    #[arg(long, value_name = "FILE")]
    counters: Option<PathBuf>,
    #[command(flatten)]
    times: TimeOptions,
    /// Take the sites' positions from a table
    #[arg(long, value_name = "FILE")]
    sites: Option<PathBuf>,
    /// Price every link by the lines in a table
    #[arg(long, value_name = "FILE")]
    tariff: Option<PathBuf>,
    /// Give a column its role, as in "capacity=Port Speed", "from=1" or "none=Cost"
    #[arg(long, value_name = "ROLE=HEADER", value_parser = ColumnOption::parse)]
    column: Vec<ColumnOption>,
    /// What a row of a links table, or an edge, is [default: directions if each has an opposite twin]
    #[arg(long, ignore_case = true)]
    rows: Option<RowsOption>,
    /// What a bare x and y are
    #[arg(long, ignore_case = true)]
    positions: Option<PositionsOption>,
    /// Multiply all traffic
    #[arg(long, value_name = "X", value_parser = scale)]
    scale: Option<f64>,
    /// Give every link this capacity, such as 10G
    #[arg(long, value_name = "RATE", value_parser = above_zero::<BitRate>)]
    capacity: Option<BitRate>,
    /// Mean packet length
    #[arg(long, value_name = "N", value_parser = above_zero::<Bits>)]
    packet_bits: Option<Bits>,
    /// The distribution of packet lengths
    #[arg(long)]
    lengths: Option<LengthsOption>,
    /// Ignore propagation delay
    #[arg(long)]
    no_propagation: bool,
    #[command(flatten)]
    units: UnitOptions,
    /// How delay is worked out; "dispersion" follows bursts through the network, and "qna" only their c²
    #[arg(long, ignore_case = true)]
    model: Option<QueueingOption>,
    /// How traffic is routed; "plan" is the plan's policy with its accepted and pinned routes
    #[arg(long, default_value = "plan", ignore_case = true, value_parser = one_of(ROUTINGS))]
    routing: Routing,
    /// Stop optimal routing at this proven relative gap
    #[arg(long, value_name = "G", default_value = "1e-6", value_parser = gap)]
    gap: f64,
    /// Keep optimal routing at or below this utilization on every channel, such as 0.8
    #[arg(long, value_name = "R", value_parser = utilization)]
    max_utilization: Option<f64>,
}

#[derive(Args)]
pub(super) struct UnitOptions {
    /// The unit of bare rates, such as kbps
    #[arg(long, value_name = "U", value_parser = unit::<BitRate>)]
    rate_unit: Option<f64>,
    /// The unit of bare delays, such as ms
    #[arg(long, value_name = "U", value_parser = unit::<Seconds>)]
    delay_unit: Option<f64>,
    /// The decimal separator of tables that leave it in doubt
    #[arg(long)]
    decimal: Option<DecimalOption>,
    /// The code page of files that are not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME", value_parser = code_page)]
    encoding: Option<&'static Encoding>,
}

fn code_page(label: &str) -> Result<&'static Encoding, OptionError> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or(OptionError::Encoding)
}

impl UnitOptions {
    pub(super) fn conventions(&self) -> Conventions {
        let decimal = match self.decimal {
            Some(DecimalOption::Point) => Decimal::Point,
            Some(DecimalOption::Comma) => Decimal::Comma,
            None => Decimal::Guess,
        };
        Conventions {
            rate_unit: self.rate_unit,
            delay_unit: self.delay_unit,
            decimal,
            encoding: self.encoding,
            ..Conventions::default()
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum QueueingOption {
    Poisson,
    Qna,
    Dispersion,
}

#[derive(Clone, Copy, ValueEnum)]
enum LengthsOption {
    Exponential,
    Constant,
}

#[derive(Clone, Copy, ValueEnum)]
enum DecimalOption {
    Point,
    Comma,
}

#[derive(Clone, Copy, ValueEnum)]
enum RowsOption {
    Links,
    Directions,
}

#[derive(Clone, Copy, ValueEnum)]
enum PositionsOption {
    Degrees,
    Diagram,
}

/// The values of `--routing`: the plan's own, and one for each policy.
const ROUTINGS: [(&str, Routing); 6] = [
    ("plan", Routing::Plan),
    ("shortest", Routing::Shortest),
    ("ecmp", Routing::Ecmp),
    ("optimal", Routing::Optimal),
    ("single-path", Routing::SinglePath),
    ("lowest-peak", Routing::LowestPeak),
];

const _: () = assert!(ROUTINGS.len() == 1 + Policy::ALL.len(), "give the new policy an `api::Routing` and a name here");

impl NetworkOptions {
    pub(super) fn has_target(&self) -> bool {
        self.max_utilization.is_some()
    }

    pub(super) fn has_tariff(&self) -> bool {
        self.tariff.is_some()
    }

    pub(super) fn open(&self, file: &Path) -> Result<Opened, Error> {
        self.adjusted(self.import(file)?.run()?)
    }

    /// The files, read but not yet understood.
    pub(super) fn import(&self, file: &Path) -> Result<Import, Error> {
        let tables = [
            (self.sites.as_slice(), TableKind::Sites),
            (self.traffic.as_slice(), TableKind::Traffic),
            (self.tariff.as_slice(), TableKind::Tariff),
            (self.counters.as_slice(), TableKind::Counters),
        ];
        let conventions = Conventions {
            rows: self.rows.map(|rows| match rows {
                RowsOption::Links => Rows::Links,
                RowsOption::Directions => Rows::Directions,
            }),
            coordinates: self.positions.map(|positions| match positions {
                PositionsOption::Degrees => Coordinates::Degrees,
                PositionsOption::Diagram => Coordinates::Diagram,
            }),
            ..self.times.added_to(self.units.conventions())
        };
        let mut import = Import { capacity: self.capacity, ..Import::of_files(file, &tables, conventions)? };
        for path in &self.also {
            import.sources.extend(Source::read(path, Some(TableKind::Links), conventions.encoding)?);
        }
        // Headers are looked up in the text as it will be read.
        import.decode()?;
        for column in &self.column {
            column.assign(&mut import.sources).map_err(Error::new)?;
        }
        Ok(import)
    }

    /// With what the options say of the load, the model, the target and the time.
    pub(super) fn adjusted(&self, mut opened: Opened) -> Result<Opened, Error> {
        opened.plan.apply(self.overrides(&opened.plan)).map_err(Error::new)?;
        let choice = self.choice(&opened.plan);
        self.times.plan_on(&mut opened, choice)?;
        Ok(opened)
    }

    fn overrides(&self, plan: &Plan) -> Edit {
        let lengths = self.lengths.map(|lengths| match lengths {
            LengthsOption::Exponential => Lengths::Exponential,
            LengthsOption::Constant => Lengths::Constant,
        });
        Edit::Together(vec![
            Edit::SetLoad(plan.load * self.scale.unwrap_or(1.0)),
            Edit::SetModel(Model {
                packet: self.packet_bits.unwrap_or(plan.model.packet),
                lengths: lengths.unwrap_or(plan.model.lengths),
                propagation: plan.model.propagation && !self.no_propagation,
                queueing: match self.model {
                    Some(QueueingOption::Poisson) => Queueing::Poisson,
                    Some(QueueingOption::Qna) => Queueing::Qna,
                    Some(QueueingOption::Dispersion) => Queueing::Dispersion,
                    None => plan.model.queueing,
                },
                ..plan.model
            }),
            Edit::SetTargets(Targets {
                utilization: self.max_utilization.or(plan.targets.utilization),
                ..plan.targets
            }),
        ])
    }

    /// `--routing` overrules the plan's own choice between its routing and the optimal one.
    pub(super) fn choice_after_failure(&self, plan: &Plan) -> RoutingChoice {
        if self.routing == Routing::Plan { self.choice(plan).after_failure(plan) } else { self.choice(plan) }
    }

    pub(super) fn choice(&self, plan: &Plan) -> RoutingChoice {
        self.routing.choice(plan, self.gap)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_policy_can_be_asked_for() {
        let asked: Vec<Policy> =
            ROUTINGS[1..].iter().map(|(_, routing)| routing.choice(&Plan::default(), 1e-6).policy).collect();
        for policy in Policy::ALL {
            assert!(asked.contains(&policy), "{policy:?}");
        }
    }
}
