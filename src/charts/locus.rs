//! Throughput against cost (Kleinrock 1993, Figure 4).

use super::{Axis, Chart, Ink, LOCUS_TITLE, Series, Stroke, words};
use crate::design::{Design, Frontier, Locus};
use crate::plan::Method;
use crate::units::{BitRate, Money, percent};
use std::sync::Arc;

pub(crate) fn locus(locus: &Locus, frontier: Option<&Frontier>) -> Chart {
    let (cost, throughput) = locus.plan;
    let designs = frontier.into_iter().flat_map(|frontier| frontier.designs.iter().chain(&frontier.resized));
    let mut extremes = vec![locus.plan];
    extremes.extend(locus.curve.last().filter(|_| resized(frontier).is_empty()));
    extremes.extend(designs.map(|design| (design.cost, design.throughput)));
    let dearest = extremes.iter().map(|(cost, _)| cost.0).fold(0.0, f64::max);
    let most = extremes.iter().map(|(_, rate)| rate.0).fold(0.0, f64::max);
    let x = Axis::up_to("Cost", Money(dearest * 1.1), "/month");
    let y = Axis::up_to("Throughput", BitRate(most * 1.06), "");
    let place = |(cost, throughput): &(Money, BitRate)| [x.of(*cost), y.of(*throughput)];

    let plan = place(&locus.plan);
    let mut series = Vec::new();
    if cost.0 > 0.0 {
        let ray = [[0.0, 0.0], [x.range[1], plan[1] * x.range[1] / plan[0]]];
        let line = Series::new("Same cost per bit", Ink::Guide, Stroke::Dashed, ray);
        series
            .push(line.explained("Anything above this line carries more for its money than the plan").reaching_edge());
    }
    let point = |design: &Design| place(&(design.cost, design.throughput));
    series.push(match resized(frontier) {
        [] => {
            let name = if locus.is_fitted { "These links, at any speed" } else { "These links" };
            Series::new(name, Ink::Plan, Stroke::Dotted, locus.curve.iter().map(place))
                .explained("An estimate of the least cost on the present links and routes, if any speed were for sale")
        }
        designs => Series::new("These links", Ink::Plan, Stroke::Dotted, designs.iter().map(|design| point(design)))
            .explained("The least cost on the present links and routes, with the lines on sale"),
    });
    if let Some(frontier) = frontier {
        let best =
            Series::new("Best designs", Ink::Optimal, Stroke::Solid, frontier.undominated().into_iter().map(point));
        series.push(best.explained("The frontier: no design that was found carries more for less"));
        let inks = [
            (Method::CutSaturation, Ink::Other),
            (Method::BranchElimination, Ink::Target),
            (Method::Combined, Ink::Optimal),
        ];
        for (method, ink) in inks {
            let found = frontier.designs.iter().filter(|design| design.method() == method);
            let term = words::search_method(method);
            series.push(
                Series::new(term.label, ink, Stroke::Specks, found.map(|design| point(design))).explained(term.help),
            );
        }
    }
    let own = Series::new("This plan", Ink::Plan, Stroke::Marks, [plan]);
    series.push(own.explained("At the most that it carries within the targets"));

    let reading = match locus.binding_cap {
        _ if throughput.0 <= 0.0 => format!("Misses {} at any load", locus.target),
        Some(cap) => format!("A link reaches the {} target at {throughput}", percent(cap)),
        None => format!("The delay reaches {} at {throughput}", locus.target),
    };
    Chart { title: LOCUS_TITLE, reading, method: method(locus, frontier), x, y, series }
}

/// The present links with real lines. They take the place of the smooth curve once there are enough for a line.
fn resized(frontier: Option<&Frontier>) -> &[Arc<Design>] {
    frontier.map(|frontier| &frontier.resized[..]).filter(|designs| designs.len() > 1).unwrap_or_default()
}

fn method(locus: &Locus, frontier: Option<&Frontier>) -> String {
    let mut sentences = Vec::new();
    if locus.target_is_assumed {
        sentences.push("The plan has no delay target, so its own delay stands in.");
    }
    if frontier.is_some() {
        sentences.push(
            "The small points are whole designs that meet the targets, from short searches; click one to preview it.",
        );
    }
    sentences.push("\"These links\" is the least cost on the present links and routes.");
    sentences.push("\"This plan\" is at the most that it carries within the targets.");
    if locus.is_fitted && resized(frontier).is_empty() {
        sentences
            .push("For \"These links\", a fitted power law stands in for stepped prices, so real lines cost more.");
    }
    sentences.join(" ")
}
