//! The options for traffic over time: how to read its times, and which matrix to plan on.

use super::error::{CommandError, OptionError};
use super::values::one_of;
use crate::analysis::{ESTIMATED, RoutingChoice};
use crate::formats::{Conventions, Error};
use crate::import::Opened;
use crate::plan::{EditError, MeasurementEdit, Plan, TrafficBasis, TrafficSeries};
use crate::report::over_time::overstatement;
use crate::routing::highest;
use crate::timeline::Replay;
use crate::units::{DateOrder, Time, WrittenTime, Zone};

const ORDERS: [(&str, DateOrder); 2] = [("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)];

#[derive(clap::Args)]
pub(super) struct TimeOptions {
    /// Plan on the interval with this time, on the "busiest", or on each demand's "p95" or "peak"
    #[arg(long, value_name = "TIME", value_parser = Wanted::parse)]
    at: Option<Wanted>,
    /// The zone of the times that name none, and in which times are shown, such as Europe/Berlin
    #[arg(long, value_name = "ZONE", value_parser = Zone::parse)]
    time_zone: Option<Zone>,
    /// The order in dates such as 01/03/2004
    #[arg(long, value_name = "ORDER", ignore_case = true, value_parser = one_of(ORDERS))]
    dates: Option<DateOrder>,
    /// What it means if a demand has no row at some time [default: gap]
    #[arg(long, ignore_case = true, value_parser = one_of([("gap", false), ("zero", true)]))]
    absent: Option<bool>,
}

#[derive(Clone, Copy)]
enum Wanted {
    Time(WrittenTime),
    Busiest,
    Matrix(TrafficBasis),
}

impl Wanted {
    fn parse(text: &str) -> Result<Self, OptionError> {
        match text.to_lowercase().as_str() {
            "busiest" => Ok(Self::Busiest),
            "p95" => Ok(Self::Matrix(TrafficBasis::Percentile95)),
            "peak" => Ok(Self::Matrix(TrafficBasis::Peak)),
            _ => WrittenTime::parse(text).map(Self::Time).ok_or(OptionError::Time),
        }
    }
}

impl TimeOptions {
    pub(super) fn added_to(&self, conventions: Conventions) -> Conventions {
        Conventions {
            dates: self.dates,
            zone: self.time_zone,
            absent_is_zero: self.absent == Some(true),
            ..conventions
        }
    }

    /// Also says what the figures will rest on, where that is less than measured traffic of one time.
    pub(super) fn plan_on(&self, Opened { plan, warnings }: &mut Opened, choice: RoutingChoice) -> Result<(), Error> {
        if let Some(zone) = self.time_zone {
            plan.apply(MeasurementEdit::SetZone(zone).into()).map_err(Error::new)?;
        }
        if let Some(wanted) = self.at {
            let basis = self.basis(wanted, plan, choice)?;
            plan.apply(MeasurementEdit::PlanOn(basis).into()).map_err(Error::new)?;
        }
        warnings.extend(overstatement(plan.measurements.basis).map(str::to_owned));
        if plan.measurements.matrix_is_estimated {
            warnings.push(ESTIMATED.into());
        }
        Ok(())
    }

    fn basis(&self, wanted: Wanted, plan: &Plan, choice: RoutingChoice) -> Result<TrafficBasis, Error> {
        let series = plan.series().ok_or_else(|| Error::new(EditError::NoSeries))?;
        Ok(match wanted {
            Wanted::Matrix(basis) => basis,
            Wanted::Busiest => {
                let peaks =
                    Replay::of(plan, choice, &|| false).and_then(|replay| Ok(replay.peaks()?)).map_err(Error::new)?;
                let place = highest(peaks.iter().map(|peak| peak.utilization)).unwrap_or(0);
                TrafficBasis::Busiest(series.start_of_whole(place))
            }
            Wanted::Time(written) => {
                let zone = plan.measurements.zone;
                let time =
                    written.in_order(self.dates).in_zone(zone).ok_or_else(|| Error::new(CommandError::DoubtfulTime))?;
                TrafficBasis::Interval(start_of_interval(series, time, zone).map_err(Error::new)?)
            }
        })
    }
}

fn start_of_interval(series: &TrafficSeries, time: Time, zone: Zone) -> Result<Time, CommandError> {
    match series.interval_at(time).filter(|interval| series.whole().binary_search(interval).is_ok()) {
        Some(interval) => Ok(series.times()[interval]),
        None => Err(CommandError::NotMeasured {
            time: zone.show(time),
            nearest: zone.show(series.nearest(time).unwrap_or(time)),
        }),
    }
}
