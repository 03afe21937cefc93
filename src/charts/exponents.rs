//! Tariffs of different exponents through one operating point (Kleinrock 1970, Figures 4 to 6).

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::design::{AtLoad, Exponents};
use crate::units::percent;

const STYLES: [(&str, Ink); 4] =
    [("Exponent 0.3", Ink::Target), ("0.5", Ink::Optimal), ("0.815", Ink::Plan), ("1, no discount", Ink::Focus)];

pub(crate) fn exponents(found: &Exponents) -> [Chart; 3] {
    let load = Axis { range: [45.0, 135.0], ..Axis::plain("Load (% of the present)".into(), 1.0) };
    // The curves lie close together, so the axes close in on them.
    let all = || found.curves.iter().flatten();
    let delay = Axis::around(
        "Wait + sending",
        all().filter_map(|at| at.delay_at_fixed_cost).filter(|delay| *delay < found.delay * 3.0),
        "",
    );
    let cost = Axis::around("Cost", all().map(|at| at.cost_at_fixed_delay), "/month");
    let series = |points: &dyn Fn(&[AtLoad]) -> Vec<[f64; 2]>| -> Vec<Series> {
        let one = |((name, ink), curve): ((&'static str, Ink), &Vec<AtLoad>)| {
            Series::new(name, ink, Stroke::Solid, points(curve))
                .explained("α: the price grows as the capacity to this power")
        };
        STYLES.into_iter().zip(&found.curves).rev().map(one).collect()
    };
    let chart = |title, reading: String, what: &str, x: &Axis, y: &Axis, series| {
        let method = format!(
            "{what} Price is A × length × capacity^α, and each α has the A that gives {} at {} a month at the present \
             load. Capacities are the best for each point, on the present routes. Delay is waiting and transmission \
             only.",
            found.delay, found.cost
        );
        Chart { title, reading, method, x: x.clone(), y: y.clone(), series }
    };
    let differ = |spread: f64| format!("The exponents differ by up to {}", percent(spread));
    let at_fixed_cost = |at: &AtLoad| Some([at.load * 100.0, delay.of(at.delay_at_fixed_cost?)]);
    // Figure 6c: one line at the lightest load and one at the heaviest.
    let trade = |at: Option<&AtLoad>| {
        let saves_money = at.map(|at| [cost.of(at.cost_at_fixed_delay), delay.of(found.delay)]);
        let saves_time = at.and_then(|at| Some([cost.of(found.cost), delay.of(at.delay_at_fixed_cost?)]));
        saves_money.into_iter().chain(saves_time).collect()
    };
    let lightest = series(&|curve| trade(curve.first()));
    let heaviest = series(&|curve| trade(curve.last()));
    [
        chart(
            "Delay at fixed cost",
            differ(found.spread(|at| Some(at.delay_at_fixed_cost?.0))),
            "The least delay that the plan's cost buys.",
            &load,
            &delay,
            series(&|curve| curve.iter().filter_map(at_fixed_cost).collect()),
        ),
        chart(
            "Cost at fixed delay",
            differ(found.spread(|at| Some(at.cost_at_fixed_delay.0))),
            "The least cost of the same delay.",
            &load,
            &cost,
            series(&|curve| curve.iter().map(|at| [at.load * 100.0, cost.of(at.cost_at_fixed_delay)]).collect()),
        ),
        chart(
            "Delay against cost",
            "Lower left at 50 % load, upper right at 130 %".into(),
            "Each line joins the two ways to answer one load: keep the delay, or keep the cost.",
            &cost,
            &delay,
            lightest.into_iter().zip(heaviest).flat_map(<[Series; 2]>::from).collect(),
        ),
    ]
}
