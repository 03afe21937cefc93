//! A purchase plan month by month.

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::buying::{MonthFigures, PurchasePlan};
use crate::units::{Money, percent};

/// Spending, and the worst utilization.
pub(crate) fn purchases(found: &PurchasePlan) -> [Chart; 2] {
    let x = Axis::plain("Months from now".into(), f64::from(found.request.months.max(1)));
    [spending(found, x.clone()), utilization(found, x)]
}

fn spending(found: &PurchasePlan, x: Axis) -> Chart {
    let budget = found.request.budget;
    let y = Axis::up_to("Added cost", Money(found.cost().0.max(budget.unwrap_or_default().0).max(1.0) * 1.1), "/month");
    let mut steps = Vec::new();
    let mut before = Money(0.0);
    for (month, figures) in (0..).map(f64::from).zip(&found.months) {
        steps.extend([[month, y.of(before)], [month, y.of(figures.ordered)]]);
        before = figures.ordered;
    }
    steps.push([x.range[1], y.of(before)]);
    steps.dedup();
    let level = |budget| {
        Series::new("Budget", Ink::Target, Stroke::Dotted, x.range.map(|month| [month, y.of(budget)])).reaching_edge()
    };
    let mut series: Vec<Series> = budget.map(level).into_iter().collect();
    series.push(Series::new("Ordered", Ink::Plan, Stroke::Solid, steps));
    let now = found.months.first().map(|figures| figures.ordered).unwrap_or_default();
    Chart {
        title: "Spending by month",
        reading: format!("{now} a month now, and {} in the end", found.cost()),
        method: "The added monthly cost of all lines that have been ordered by then.".into(),
        x,
        y,
        series,
    }
}

fn utilization(found: &PurchasePlan, x: Axis) -> Chart {
    // Until the first lines arrive, the network is as it is.
    let arrival = if found.late() > 0 { found.request.lead_months.min(found.request.months) as usize } else { 0 };
    let line = |name, ink, stroke, first: usize, figure: &dyn Fn(&MonthFigures) -> Option<f64>| {
        let points = (0..)
            .map(f64::from)
            .zip(&found.months)
            .skip(first)
            .filter_map(|(month, figures)| Some([month, 100.0 * figure(figures)?]));
        Series::new(name, ink, if found.months.len() > 1 { stroke } else { Stroke::Marks }, points)
    };
    let highest = |figure: fn(&MonthFigures) -> f64| found.months.iter().map(figure).fold(0.0, f64::max);
    let worst = highest(|figures| figures.worst_failure.unwrap_or(0.0).max(figures.peak));
    let unbought = highest(|figures| figures.unbought.unwrap_or(0.0));
    let mut limits = found.request.limits[..if found.failures > 0 { 2 } else { 1 }].to_vec();
    limits.dedup();
    let level = |limit: f64| {
        Series::new("Limit", Ink::Target, Stroke::Dotted, x.range.map(|month| [month, 100.0 * limit])).reaching_edge()
    };
    let mut series: Vec<Series> = limits.into_iter().map(level).collect();
    series.extend([
        line("Buying nothing", Ink::Alarm, Stroke::Dashed, 0, &|figures| figures.unbought),
        line("Intact", Ink::Optimal, Stroke::Solid, arrival, &|figures| Some(figures.peak)),
        line("Worst failure", Ink::Plan, Stroke::Solid, arrival, &|figures| figures.worst_failure),
    ]);
    let without = if unbought > 0.0 { format!("; without them {}", percent(unbought)) } else { String::new() };
    Chart {
        title: "Busiest link by month",
        reading: format!("At most {} with the purchases{without}", percent(worst)),
        method: "Each line is in service from the month in which it is needed. Where the solver routes, these are \
                 figures that some routing keeps to, and the best may be lower."
            .into(),
        x,
        y: Axis::plain("Busiest link (%)".into(), 110.0 * worst.max(unbought).max(1.0)),
        series,
    }
}
