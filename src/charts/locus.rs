//! Throughput against cost (Kleinrock 1993, Figure 4).

use super::{Axis, Chart, Ink, Series, Stroke, TITLES};
use crate::design::{Design, Frontier, Locus};
use crate::plan::Method;
use crate::units::{BitRate, Money};

pub(crate) fn design_point(chart: &Chart, design: &Design) -> [f64; 2] {
    [chart.x.of(design.cost), chart.y.of(design.throughput)]
}

pub(crate) fn locus(locus: &Locus, frontier: Option<&Frontier>) -> Chart {
    let (cost, throughput) = locus.plan;
    let designs = frontier.into_iter().flat_map(|it| &it.designs).map(|it| (it.cost, it.throughput));
    let points = locus.curve.last().copied().into_iter().chain([locus.plan]).chain(designs);
    let (dearest, most) =
        points.fold((0.0, 0.0), |(dearest, most), (cost, rate)| (cost.0.max(dearest), rate.0.max(most)));
    let x = Axis::up_to("Cost", Money(dearest * 1.1), "/month");
    let y = Axis::up_to("Throughput", BitRate(most * 1.06), "");
    let at = |(cost, throughput): &(Money, BitRate)| [x.of(*cost), y.of(*throughput)];
    let plan = at(&locus.plan);
    let ray = [[0.0, 0.0], [x.range[1], plan[1] * x.range[1] / plan[0]]];
    let mut series =
        vec![Series::new("Per dollar", Ink::Guide, Stroke::Dashed, ray.into_iter().filter(|_| cost.0 > 0.0))];
    series.push(Series::new("These links", Ink::Plan, Stroke::Dotted, locus.curve.iter().map(at)));
    if let Some(frontier) = frontier {
        let point = |design: &Design| at(&(design.cost, design.throughput));
        series.push(Series::new(
            "Frontier",
            Ink::Optimal,
            Stroke::Solid,
            frontier.undominated().into_iter().map(point),
        ));
        let methods = [
            (Method::CutSaturation, "Cut saturation", Ink::Other),
            (Method::BranchElimination, "Elimination", Ink::Target),
            (Method::Combined, "Combined", Ink::Optimal),
        ];
        series.extend(methods.map(|(method, name, ink)| {
            Series::new(
                name,
                ink,
                Stroke::Specks,
                frontier.designs.iter().filter(|it| it.method() == method).map(|it| point(it)),
            )
        }));
    }
    series.push(Series::new("This plan", Ink::Plan, Stroke::Marks, [plan]));
    let target =
        if locus.target_is_assumed { "The plan has no delay target, so its own delay stands in. " } else { "" };
    let fit =
        if locus.is_fitted { " For \"These links\", a fitted power law stands in for stepped prices." } else { "" };
    let points = frontier.map_or(
        "",
        |_| "The small points are whole designs that meet the targets, from short searches; click one to preview it. ",
    );
    Chart {
        title: TITLES[2],
        reading: if throughput.0 > 0.0 {
            format!("Carries {throughput} within {}", locus.target)
        } else {
            format!("Misses {} at any load", locus.target)
        },
        method: format!(
            "{target}{points}\"These links\" is the least cost with any capacity for sale on the present links and routes. \"This plan\" is at \
             the most that it carries within the targets.{fit}"
        ),
        x,
        y,
        series,
    }
}
