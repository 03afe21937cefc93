//! The busiest link after each failure, worst first.

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::analysis::Sweep;
use crate::plan::Failure;
use crate::units::percent;

/// `shown` is a failure to mark. `None` without failures.
pub(crate) fn failures(sweep: &Sweep, target: Option<f64>, shown: Option<&Failure>) -> Option<Chart> {
    let worst = sweep.cases.first()?.peak;
    let x = Axis::plain("Failures, worst first".into(), sweep.cases.len() as f64 + 0.9);
    let y = Axis::plain("Busiest link (%)".into(), 110.0 * worst.max(1.0));

    let ranked = || (1..).zip(&sweep.cases).map(|(rank, case)| ([f64::from(rank), 100.0 * case.peak], case));

    let mut series = limits(&x, target);
    for (name, ink, cuts_off) in [("Cuts off traffic", Ink::Other, true), ("A failure", Ink::Plan, false)] {
        let cases = ranked().filter(|(_, case)| case.cuts_off() == cuts_off);
        series.push(Series::new(name, ink, Stroke::Specks, cases.map(|(point, _)| point)));
    }
    let marked = ranked().filter(|(_, case)| Some(&case.failure) == shown);
    series.push(Series::new("On show", Ink::Focus, Stroke::Marks, marked.map(|(point, _)| point)));
    Some(Chart {
        title: "Load after each failure",
        reading: format!("From {} down to {}", percent(worst), percent(sweep.cases.last()?.peak)),
        method: "Each point is the highest utilization after one failure, with the traffic that still has a path \
                 routed anew."
            .into(),
        x,
        y,
        series,
    })
}

/// The lines of a full link and of the target, for an upright axis in per cent.
pub(super) fn limits(x: &Axis, target: Option<f64>) -> Vec<Series> {
    let level = |name, ink, stroke, utilization: f64| {
        Series::new(name, ink, stroke, x.range.map(|across| [across, 100.0 * utilization])).reaching_edge()
    };
    let mut series = vec![level("Full", Ink::Alarm, Stroke::Dashed, 1.0)];
    series.extend(target.map(|target| level("Target", Ink::Target, Stroke::Dotted, target)));
    series
}
