//! Throughput against cost, with the two rays that show economy of scale (Kleinrock 1993, Figure 4).

use super::{Axis, Chart, Ink, LOCUS_TITLE, Series, Stroke, words};
use crate::design::{Design, Frontier, LinkFailure, Locus};
use crate::plan::Method;
use crate::units::{BitRate, Money, Quantity, percent, rounded, significant};
use std::sync::Arc;

const CHEAPEST: &str = "Cheapest designs";
const RESIZED: &str = "Your links, resized";
/// Without designs, the small and the large network carry about these shares of the traffic at the curve's end. So the
/// curve, which has no end of its own, runs on beyond the chart.
const SHARES: [f64; 2] = [0.18, 0.7];

/// What a network costs a month, and what it carries within the targets.
type CostPoint = (Money, BitRate);

fn point_of(design: &Design) -> CostPoint {
    (design.cost, design.throughput)
}

/// `throughput` is the axis of the charts beside it, whose unit it takes. `in_full` adds what each method found.
pub(crate) fn locus(locus: &Locus, frontier: Option<&Frontier>, throughput: &Axis, in_full: bool) -> Chart {
    let frontier = frontier.filter(|frontier| frontier.is_a_curve());
    let curve: Vec<CostPoint> = match frontier {
        Some(frontier) => frontier.undominated().into_iter().map(|design| point_of(design)).collect(),
        None => locus.curve.clone(),
    };
    let others = frontier.filter(|_| in_full).into_iter().flat_map(|all| all.designs.iter().chain(&all.resized));
    let sizes = small_and_large(&curve, frontier.is_some());
    let mut extremes = vec![locus.plan];
    extremes.extend(sizes.into_iter().flatten().chain(others.map(|design| point_of(design))));
    let dearest = extremes.iter().map(|(cost, _)| cost.0).fold(0.0, f64::max);
    let most = extremes.iter().map(|(_, rate)| rate.0).fold(0.0, f64::max);
    let x = Axis::up_to("Cost", Money(dearest * 1.1), "/month");
    let y = throughput.reaching_as_far_as(&Axis::up_to("Throughput", BitRate(most * 1.15), ""));
    let place = |(cost, throughput): CostPoint| [x.of(cost), y.of(throughput)];

    let ray = |(point, stroke): (CostPoint, Stroke)| {
        Series::new(unit_price(point, &y), Ink::Guide, stroke, [[0.0, 0.0], place(point)])
            .explained("The steeper the line from the origin, the more the money buys")
    };
    let mut series: Vec<Series> = sizes.into_iter().flatten().zip([Stroke::Dotted, Stroke::Dashed]).map(ray).collect();
    let points: Vec<[f64; 2]> = curve.iter().copied().map(place).collect();
    match frontier {
        Some(frontier) => {
            series.extend(by_each_method(frontier, place).into_iter().filter(|_| in_full));
            series.extend(cheapest_designs(frontier, points));
        }
        None => {
            let help = "An estimate of the least cost on the present links and routes, if any speed were for sale";
            series.push(Series::new(RESIZED, Ink::Optimal, Stroke::Solid, points).explained(help).followed());
        }
    }
    let own = Series::new("Your plan", Ink::Plan, Stroke::Marks, [place(locus.plan)]);
    series.push(own.explained("At the most that it carries within the targets").followed());
    Chart { title: LOCUS_TITLE, reading: reading(sizes, frontier), method: method(locus, frontier), x, y, series }
}

/// Kleinrock's points A and B. `None` unless both cost something.
fn small_and_large(curve: &[CostPoint], are_designs: bool) -> Option<[CostPoint; 2]> {
    let (_, most) = *curve.last()?;
    let first_with = |share: f64| curve.iter().copied().find(|(_, throughput)| *throughput >= most * share);
    let [small, large] = if are_designs { [0.0, 1.0] } else { SHARES }.map(first_with);
    let (small, large) = small.zip(large)?;
    (small.0.0 > 0.0 && small.1 < large.1).then_some([small, large])
}

/// "$268 per kb/s".
fn unit_price((cost, throughput): CostPoint, axis: &Axis) -> String {
    // A backbone's traffic is priced by the gigabit.
    let (unit, factor) = BitRate(axis.factor.min(1e9)).scale();
    format!("{} per {unit}", Money(rounded(cost.0 * factor / throughput.0, 3)))
}

fn cheapest_designs(frontier: &Frontier, points: Vec<[f64; 2]>) -> Vec<Series> {
    let why_it_ends = match frontier.failures {
        Some(_) => format!("Searched to {}× the load", Frontier::MOST_LOAD),
        None => "Still searching".into(),
    };
    let help = "No design that was found carries more for less. Click one to preview it";
    let mut series = Vec::from_iter(points.last().map(|last| Series::note(why_it_ends, Ink::Guide, *last)));
    series.push(Series::new(CHEAPEST, Ink::Optimal, Stroke::Specks, points.clone()));
    series.push(Series::new(CHEAPEST, Ink::Optimal, Stroke::Solid, points).explained(help).followed());
    series
}

fn by_each_method(frontier: &Frontier, place: impl Fn(CostPoint) -> [f64; 2]) -> Vec<Series> {
    let at = |design: &Arc<Design>| place(point_of(design));
    let help = "The least cost on the present links and routes, with the lines on sale";
    let resized = Series::new(RESIZED, Ink::Plan, Stroke::Dotted, frontier.resized.iter().map(at));
    let mut series = vec![resized.explained(help)];
    for (method, ink) in [(Method::CutSaturation, Ink::Other), (Method::BranchElimination, Ink::Target)] {
        let found = frontier.designs.iter().filter(|design| design.method() == method);
        let term = words::search_method(method);
        let name = format!("Found by {}", term.label.to_lowercase());
        series.push(Series::new(name, ink, Stroke::Specks, found.map(at)).explained(term.help));
    }
    series
}

fn reading(sizes: Option<[CostPoint; 2]>, frontier: Option<&Frontier>) -> String {
    let economy = sizes.map_or("More traffic costs no more here".into(), |[small, large]| {
        let [traffic, cost] = [large.1 / small.1, large.0 / small.0];
        let only = if cost < 0.9 * traffic { "only " } else { "" };
        format!("{}× the traffic costs {only}{}× as much", significant(traffic, 2), significant(cost, 2))
    });
    match frontier.map(|frontier| frontier.failures.as_deref()) {
        None => format!("{economy} on your links, with no room kept for a failure."),
        Some(None) => format!("{economy} in the designs found so far."),
        Some(Some(failures)) => format!("{economy}, {}.", survival(failures)),
    }
}

fn survival(failures: &[LinkFailure]) -> String {
    let all = failures.len();
    match failures.iter().filter(|failure| **failure == LinkFailure::Survived).count() {
        0 => "but none of these designs survives every link failure".into(),
        some if some == all => "and all these designs survive any link failure".into(),
        1 => format!("but only 1 of these {all} designs survives every link failure"),
        some => format!("but only {some} of these {all} designs survive every link failure"),
    }
}

fn method(locus: &Locus, frontier: Option<&Frontier>) -> String {
    let (_, throughput) = locus.plan;
    let limit = match locus.binding_cap {
        _ if throughput.0 <= 0.0 => format!("Your plan misses {} at any load.", locus.target),
        Some(cap) => format!("Your plan is drawn at {throughput}, where a link reaches the {} target.", percent(cap)),
        None => format!("Your plan is drawn at {throughput}, where the delay reaches {}.", locus.target),
    };
    let mut sentences = vec![
        "Kleinrock's economy of scale: a line from the origin is steeper to a large network than to a small one.",
        &limit,
    ];
    if locus.target_is_assumed {
        sentences.push("The plan has no delay target, so its own delay stands in.");
    }
    sentences.push(match frontier {
        Some(_) => {
            "Each point is a whole design that meets the targets, from a short search. It survives a failure if its \
             own routing then cuts off no traffic and overloads no link."
        }
        None => "The curve is the least cost that meets the targets on the present links and routes.",
    });
    if locus.is_fitted && frontier.is_none() {
        sentences.push("A fitted power law stands in for stepped prices, so real lines cost more.");
    }
    sentences.join(" ")
}
