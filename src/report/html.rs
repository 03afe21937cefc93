//! The report: one printable page that needs no other file and runs no script.

use super::table::{Cell, Table};
use super::{map, svg, tables, text};
use crate::analysis::{OptimalCurve, Proposals, Resilience, RoutingChoice, ScenarioFigures};
use crate::cancel::Stop;
use crate::charts::{self, Chart, Tint};
use crate::design::Locus;
use crate::gateway::{GatewayStudy, Internetwork};
use crate::plan::{Plan, Queueing};
use crate::units::{count, percent, plural, significant};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::time::{Duration, Instant};

/// The longest that each search may take. The report says what it had to leave out.
const PATIENCE: Duration = Duration::from_secs(20);

fn in_time<T>(work: impl FnOnce(Stop) -> T) -> T {
    let started = Instant::now();
    work(&|| started.elapsed() > PATIENCE)
}

fn table(table: &Table, most: usize) -> Markup {
    html! {
        table {
            thead { tr { @for (title, _) in &table.columns { th { (title) } } } }
            @for row in 0..table.rows.min(most) {
                tr { @for cell in (table.row)(row) { td.figure[!matches!(cell, Cell::Text(_))].alarm[cell.is_alarming()] { (cell) } } }
            }
        }
        @if table.rows > most { p.weak { "The first " (most) " of " (count(table.rows)) "." } }
    }
}

fn figure(chart: &Chart) -> Markup {
    html! { figure { (PreEscaped(svg::chart(chart))) figcaption { (chart.method) } } }
}

fn tiles(own: &ScenarioFigures) -> Markup {
    let (figures, it) = (&own.figures, &own.figures.performance);
    let tiles = [
        ("Mean delay", it.delay.map(|_| Cell::Delay(it.mean_delay()).to_string())),
        ("Busiest link", it.bottleneck.map(|_| percent(it.peak()))),
        ("Headroom", it.saturation().map(|scale| format!("×{}", significant(scale, 3)))),
        ("Cost a month", figures.monthly_cost.map(|cost| cost.to_string())),
        ("Traffic", Some(it.offered().to_string())),
    ];
    html! { .tiles { @for (label, value) in tiles { div { span.weak { (label) } b { (value.unwrap_or("—".into())) } } } } }
}

fn plots(plan: &Plan, own: &ScenarioFigures) -> Markup {
    let no_traffic = || "It needs traffic that has a path.".to_owned();
    let optimal =
        in_time(|stop| OptimalCurve::of(plan, &own.figures.performance.network, stop, &|_| ())).ok().flatten();
    let threshold = own.threshold.as_deref().ok_or_else(no_traffic);
    let locus = in_time(|stop| Locus::of(plan, &own.figures, stop)).ok().and_then(Result::ok);
    let gateway = Internetwork::of(plan).map(|network| {
        let mut study = GatewayStudy::begin(network, plan.gateway);
        in_time(|stop| while !study.is_done() && !stop() && study.advance(stop).is_ok() {});
        charts::gateway(&study, true)
    });
    let charts = [
        threshold.clone().map(|it| charts::threshold(it, optimal.as_ref(), plan.targets.delay, None)),
        threshold.map(charts::power),
        locus
            .map(|it| charts::locus(&it, None))
            .ok_or("It needs traffic, prices and a delay target within reach.".into()),
        gateway.map_err(|cause| text::sentence(&cause.to_string())),
    ];
    html! {
        .plots { @for chart in charts.iter().flatten() { (figure(chart)) } }
        @for (title, chart) in charts::TITLES.iter().zip(&charts) { @if let Err(cause) = chart { p.weak { (title) ": " (cause) } } }
    }
}

fn failures(plan: &Plan, resilience: &Resilience) -> Markup {
    let limit = plan.targets.utilization.map_or("when it is full".into(), |cap| format!("at {}", percent(cap)));
    html! {
        p { "Each fails by itself, and the traffic is routed anew (" (resilience.sweep.policy.name()) "). " (resilience.sweep.verdict()) }
        (table(&tables::failures(plan, &resilience.sweep), 12))
        figure { (PreEscaped(map::svg(plan, &Tint::worst_failure(&resilience.sweep)))) figcaption { "Each channel's highest utilization under any of these failures." } }
        h3 { "Growth" }
        p { "All traffic grows by " (percent(plan.outlook.growth)) " a year. A link gives out " (limit) "." }
        (table(&tables::growth(plan, resilience), 12))
    }
}

fn route_changes(plan: &Plan, own: &ScenarioFigures) -> Markup {
    let performance = &own.figures.performance;
    let searches = !performance.choice.policy.optimizes() && performance.choice == RoutingChoice::in_force(plan);
    html! {
        @if !plan.routes.is_empty() { h3 { "Accepted and pinned" } (table(&tables::set_routes(plan), 50)) }
        @match searches.then(|| in_time(|stop| Proposals::of(plan, performance, stop))) {
            None => p { "The routing is " (performance.choice.policy.name()) " throughout, so no single change is proposed." },
            Some(Err(_)) => p { "The search for better routes was left out, as it took too long." },
            Some(Ok(found)) => @if found.list.is_empty() { p { "No change of one demand's route lowers the delay." } } @else {
                h3 { "Proposed" }
                (table(&tables::proposals(plan, &found), 12))
            },
        }
    }
}

fn scenarios(plan: &Plan, own: &ScenarioFigures) -> Markup {
    let kept = in_time(|stop| ScenarioFigures::kept(plan, stop)).unwrap_or_default();
    let all = own.among(plan, &kept);
    html! {
        (table(&tables::scenarios(plan, &all), usize::MAX))
        .plots { @if let Some(chart) = charts::scenarios(plan, &all) { (figure(&chart)) } }
    }
}

fn assumptions(plan: &Plan, own: &ScenarioFigures, warnings: &[String]) -> Markup {
    let (performance, model) = (&own.figures.performance, plan.model);
    let classes: Vec<&str> =
        plan.classes.list.values().map(|class| &*class.name).filter(|_| plan.classes.are_used()).collect();
    let facts = [
        ("Routing", format!("{}; {}", performance.choice.policy.name(), text::trust(performance))),
        ("Load", format!("{} of the traffic matrix", percent(plan.load))),
        (
            "Arrivals",
            if model.queueing == Queueing::Qna {
                "as their classes have them, followed by QNA"
            } else {
                "Poisson at every queue"
            }
            .into(),
        ),
        ("Packets", format!("{} on average, with c² = {}", model.packet, significant(model.lengths.scv(), 3))),
        ("Classes", classes.join("; ")),
        (
            "Switches",
            if plan.switches.is_empty() {
                String::new()
            } else {
                format!("{} polled, by {}", plural(plan.switches.len(), "site"), model.polling.name())
            },
        ),
        ("Acknowledgements", model.acknowledgements.map_or("none".into(), |acks| acks.size.to_string())),
        ("Processing", format!("{} at each site", model.processing)),
        (
            "Propagation",
            if model.propagation {
                format!("as given, or at {} km/s", significant(model.signal_km_per_s, 6))
            } else {
                "not counted".into()
            },
        ),
        ("Queues", "independent of one another, with unlimited buffers".into()),
    ];
    html! {
        dl { @for (name, value) in facts.iter().filter(|(_, value)| !value.is_empty()) { dt { (name) } dd { (value) } } }
        @if !warnings.is_empty() { h3 { "When the file was read" } ul { @for warning in warnings { li { (warning) } } } }
    }
}

/// `choices` are the routings without a failure and after one. `warnings` say what was assumed when the plan was read.
pub(crate) fn html(plan: &Plan, choices: [RoutingChoice; 2], warnings: &[String]) -> String {
    let Ok(own) = ScenarioFigures::of(plan, choices[0], &|| false) else { return String::new() };
    let (figures, name) = (&own.figures, if plan.name.is_empty() { "Network plan" } else { &plan.name });
    let resilience = in_time(|stop| {
        Resilience::of(plan, choices.map(|it| RoutingChoice { gap: it.gap.max(1e-4), ..it }), stop, &|_| ())
    })
    .ok();
    let counts = text::counts(plan);
    let (scenario, costs) = (plan.scenarios.open().map(|open| &plan.scenarios.list[open].name), tables::costs(plan));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width";
                title { (name) }
                style { (PreEscaped(include_str!("../../assets/report.css"))) }
            }
            body {
                h1 { (name) }
                p.weak { (counts.join(" · ")) @if let Some(scenario) = scenario { " · scenario " (scenario) } " · Kneepoint " (env!("CARGO_PKG_VERSION")) }
                @if !plan.notes.is_empty() { p.notes { (plan.notes) } }
                (tiles(&own))
                h2 { "Findings" }
                ul {
                    @if figures.passes() { li { "All traffic has a path, no channel is overloaded, and no target is missed." } }
                    @for finding in &figures.findings { li class=(format!("{:?}", finding.severity)) { (finding.text) } }
                    @if let Some(it) = &own.threshold { li { "The network saturates at " (it.saturation) ", and its power is greatest at " (it.knee.throughput) "." } }
                    @if let Some(it) = &resilience { li { (it.sweep.verdict()) } }
                }
                h2 { "Map" }
                figure { (PreEscaped(map::svg(plan, &Tint::utilization(&figures.performance)))) figcaption { "Each half of a link is the direction that leaves its site. Dashed links are down." } }
                h2 { "Plots" }
                (plots(plan, &own))
                h2 { "Bottlenecks" }
                (table(&tables::channels(plan, &figures.performance), 12))
                h2 { "Failures" }
                @match &resilience {
                    Some(it) => (failures(plan, it)),
                    None => p { "The sweep was left out, as it took too long. " code { "kneepoint failures" } " has no time limit." },
                }
                h2 { "Costs" }
                @match figures.monthly_cost {
                    Some(total) => { p { "All links together cost " (total) " a month." } (table(&costs, 40)) },
                    None => p { "The plan has no tariff." },
                }
                h2 { "Route changes" }
                (route_changes(plan, &own))
                @if scenario.is_some() { h2 { "Scenarios" } (scenarios(plan, &own)) }
                h2 { "Assumptions" }
                (assumptions(plan, &own, warnings))
            }
        }
    };
    page.into_string()
}
