//! The queue table: the inputs of one polling server.

use super::columns::{ARRIVAL_RATE, QUEUE, SERVICE, SWITCHOVER, VARIABILITIES};
use super::grid::Grid;
use super::table::{Field, Table};
use crate::formats::{Conventions, Error};
use crate::plan::limits;
use crate::queueing::polling::Queue;
use crate::units::Seconds;

/// The methods take time in the square of the number of queues.
const MOST_QUEUES: usize = 5000;

/// Without a column of variability, arrivals are Poisson, services exponential and switchovers constant.
pub(crate) fn read_queues(
    text: &str,
    conventions: Conventions,
    warnings: &mut Vec<String>,
) -> Result<Vec<(String, Queue)>, Error> {
    let (grid, expected) = (Grid::parse(text)?, "queue, rate_per_ms, service_ms, switchover_ms");
    let mut table = Table::find(&grid, &[&ARRIVAL_RATE, &SERVICE], expected, conventions.decimal)?;
    let name = table.required(&QUEUE)?;
    let [mut rate, mut service, mut switchover] =
        [table.required(&ARRIVAL_RATE)?, table.required(&SERVICE)?, table.required(&SWITCHOVER)?].map(Some);
    let scvs = [table.field(&VARIABILITIES[0])?, table.field(&VARIABILITIES[1])?, table.field(&VARIABILITIES[2])?];
    table.assume_unit(&mut rate, conventions.delay_unit.map(f64::recip), ("packets a ms", 1e3), warnings);
    for time in [&mut service, &mut switchover] {
        table.assume_unit(time, conventions.delay_unit, ("ms", 1e-3), warnings);
    }
    table.settle_decimal([rate, service, switchover].into_iter().chain(scvs));
    table.warn_of_unused(warnings);

    let mut queues: Vec<(String, Queue)> = Vec::new();
    table.each_row(&[name], |row| {
        // A variability is `default` only if it has no column. An empty cell in one is a gap in the data.
        let checked = |field: Option<Field>, value: Option<f64>, default: f64| {
            let Some(column) = field.map(|field| table.header.cell(field.index)) else { return Ok(default) };
            match value.ok_or_else(|| format!("the \"{column}\" cell is empty"))? {
                value @ 0.0..=limits::MAGNITUDE => Ok(value),
                _ => Err(format!("in column \"{column}\", the number is negative or too large")),
            }
        };
        let number = |field, default| checked(field, table.number(row, field)?, default);
        let time = |field| checked(field, table.quantity::<Seconds>(row, field)?.map(|it| it.0), 0.0).map(Seconds);
        let queue = Queue {
            rate: number(rate, 0.0)?,
            arrival_scv: number(scvs[0], 1.0)?,
            service: time(service)?,
            service_scv: number(scvs[1], 1.0)?,
            switchover: time(switchover)?,
            switchover_scv: number(scvs[2], 0.0)?,
        };
        let name = table.name(row, name)?;
        if queue.service.0 < limits::MAGNITUDE.recip() {
            return Err("the service time must be above zero".into());
        } else if queues.iter().any(|(known, _)| known == name) {
            return Err(format!("there is already a queue named \"{name}\""));
        } else if queues.len() == MOST_QUEUES {
            return Err("a server can have at most 5,000 queues".into());
        }
        queues.push((name.to_owned(), queue));
        Ok(())
    })?;
    Ok(queues)
}
