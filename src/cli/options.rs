//! The options of every command that reads a network.

use crate::analysis::RoutingChoice;
use crate::api::Routing;
use crate::formats::{Conventions, Error, tables::TableKind};
use crate::import::{Import, Opened};
use crate::plan::{Edit, Lengths, Model, Plan, Queueing, Targets};
use crate::units::{BitRate, Bits, Decimal, Quantity, Seconds, parse_share};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};

#[derive(Args)]
#[command(next_help_heading = "Network", allow_negative_numbers = true)]
pub(super) struct NetworkOptions {
    /// Take the traffic from a table or a REPETITA .demands file
    #[arg(long, value_name = "FILE")]
    traffic: Option<PathBuf>,
    /// Take the sites' positions from a table
    #[arg(long, value_name = "FILE")]
    sites: Option<PathBuf>,
    /// Price every link by the lines in a table
    #[arg(long, value_name = "FILE")]
    tariff: Option<PathBuf>,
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
    lengths: Option<Distribution>,
    /// Ignore propagation delay
    #[arg(long)]
    no_propagation: bool,
    #[command(flatten)]
    units: UnitOptions,
    /// How delay is worked out; "qna" follows the variability of the traffic through the network
    #[arg(long, ignore_case = true)]
    model: Option<DelayModel>,
    /// How traffic is routed; "plan" is the plan's policy with its accepted and pinned routes
    #[arg(long, default_value = "plan", ignore_case = true, value_parser = routing())]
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
    decimal: Option<Separator>,
}

impl UnitOptions {
    pub(super) fn conventions(&self) -> Conventions {
        let decimal = match self.decimal {
            Some(Separator::Point) => Decimal::Point,
            Some(Separator::Comma) => Decimal::Comma,
            None => Decimal::Guess,
        };
        Conventions { rate_unit: self.rate_unit, delay_unit: self.delay_unit, decimal }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum DelayModel {
    Poisson,
    Qna,
}

#[derive(Clone, Copy, ValueEnum)]
enum Distribution {
    Exponential,
    Constant,
}

#[derive(Clone, Copy, ValueEnum)]
enum Separator {
    Point,
    Comma,
}

const ROUTINGS: [(&str, Routing); 6] = [
    ("plan", Routing::Plan),
    ("shortest", Routing::Shortest),
    ("ecmp", Routing::Ecmp),
    ("optimal", Routing::Optimal),
    ("single-path", Routing::SinglePath),
    ("lowest-peak", Routing::LowestPeak),
];

fn routing() -> impl TypedValueParser<Value = Routing> {
    let named = |name: String| {
        ROUTINGS.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(&name)).map_or(Routing::Plan, |(_, it)| it)
    };
    PossibleValuesParser::new(ROUTINGS.map(|(name, _)| name)).map(named)
}

pub(super) fn above_zero<Q: Quantity>(text: &str) -> Result<Q, String> {
    Q::parse(text, 1.0)
        .map_err(String::from)
        .and_then(|value| if value.get() > 0.0 { Ok(value) } else { Err("it must be above zero".into()) })
}

fn unit<Q: Quantity>(text: &str) -> Result<f64, String> {
    let known: Vec<&str> = Q::SCALES.iter().map(|(symbol, _)| *symbol).collect();
    Q::unit(text).ok_or_else(|| format!("expected a unit such as {}", known.join(", ")))
}

fn within(text: &str, range: std::ops::RangeInclusive<f64>, expected: &str) -> Result<f64, String> {
    parse_share(text, false).ok().filter(|value| range.contains(value)).ok_or_else(|| format!("expected {expected}"))
}

pub(super) fn packets(text: &str) -> Result<u64, String> {
    let number =
        crate::units::parse_number(text, Decimal::Point).filter(|it| (100.0..=1e12).contains(it) && it.fract() == 0.0);
    number.map(|it| it as u64).ok_or("expected a whole number from 100 to 1e12".into())
}

pub(super) fn scale(text: &str) -> Result<f64, String> {
    within(text, 1e-15..=1e15, "a number above zero")
}

fn gap(text: &str) -> Result<f64, String> {
    within(text, 1e-12..=1.0, "a number from 1e-12 to 1")
}

fn utilization(text: &str) -> Result<f64, String> {
    within(text, 1e-9..=1.0, "a share above 0 and at most 1, such as 0.8 or 80%")
}

impl NetworkOptions {
    pub(super) fn open(&self, file: &Path) -> Result<Opened, Error> {
        let tables =
            [(&self.sites, TableKind::Sites), (&self.traffic, TableKind::Traffic), (&self.tariff, TableKind::Tariff)];
        let conventions = self.units.conventions();
        let mut opened = Import { conventions, capacity: self.capacity, ..Import::of_files(file, tables)? }.run()?;
        opened.plan.apply(self.overrides(&opened.plan)).map_err(Error::new)?;
        Ok(opened)
    }

    fn overrides(&self, plan: &Plan) -> Edit {
        let lengths = self.lengths.map(|lengths| match lengths {
            Distribution::Exponential => Lengths::Exponential,
            Distribution::Constant => Lengths::Constant,
        });
        Edit::Together(vec![
            Edit::SetLoad(plan.load * self.scale.unwrap_or(1.0)),
            Edit::SetModel(Model {
                packet: self.packet_bits.unwrap_or(plan.model.packet),
                lengths: lengths.unwrap_or(plan.model.lengths),
                propagation: plan.model.propagation && !self.no_propagation,
                queueing: match self.model {
                    Some(DelayModel::Poisson) => Queueing::Poisson,
                    Some(DelayModel::Qna) => Queueing::Qna,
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
