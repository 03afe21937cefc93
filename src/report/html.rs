//! The report: one printable page that needs no other file and runs no script.

use super::table::{Cell, Table};
use super::{buying_sections, changes, counters, map, over_time, purchases, svg, tables, text};
use crate::analysis::{OptimalCurve, Performance, Proposals, Resilience, RoutingChoice, ScenarioFigures, Severity};
use crate::buying::PurchasePlan;
use crate::cancel::Stop;
use crate::charts::{self, Chart, DelayScale, GatewayScale, OverTime, Tint};
use crate::design::Locus;
use crate::estimation::Comparison;
use crate::gateway::{GatewayError, GatewayStudy, Internetwork, LinkLimit};
use crate::plan::{Aim, Plan, ProposalKind, Queueing};
use crate::timeline::{Timeline, TimelineError, Trend, WorkWindows};
use crate::tuning::{Rollout, Tuned, TuningRequest};
use crate::units::{Money, count, percent, plural, significant};
use maud::{DOCTYPE, Html, html};
use std::time::{Duration, Instant};

/// The longest that each search may take. The report says what it had to leave out.
const TIME_LIMIT: Duration = Duration::from_secs(20);
/// Of a table that has its worst or best rows first, so many are printed.
pub(super) const WORST_ROWS: usize = 12;
/// A table this short is not split between pages. A longer one would leave too much of a page blank.
const ROWS_KEPT_TOGETHER: usize = 12;

pub(super) fn in_time<T>(work: impl FnOnce(Stop) -> T) -> T {
    let started = Instant::now();
    work(&|| started.elapsed() > TIME_LIMIT)
}

fn cells(row: &[Cell]) -> Html {
    html! { @for cell in row { td.figure[!matches!(cell, Cell::Text(_))].alarm[cell.is_alarming()] { (cell) } } }
}

/// `rows` are the first `most` of `table`, under these `columns`.
fn framed(table: &Table, columns: &[(&str, &str)], rows: Html, most: usize) -> Html {
    html! {
        .table.short[table.rows.min(most) <= ROWS_KEPT_TOGETHER] {
            table { thead { tr { @for (title, _) in columns { th { (title) } } } } (rows) }
            @if table.rows > most { p.weak { "The first " (most) " of " (count(table.rows)) "." } }
        }
    }
}

pub(super) fn table(table: &Table, most: usize) -> Html {
    let rows = html! { @for row in 0..table.rows.min(most) { tr { (cells(&(table.row)(row))) } } };
    framed(table, &table.columns, rows, most)
}

/// For a table whose last column holds sentences. Each stands under its row, since a page is too narrow for both.
pub(super) fn table_with_remarks(table: &Table, most: usize) -> Html {
    let Some(((title, _), columns)) = table.columns.split_last() else { return html! {} };
    let rows = html! {
        @for row in (0..table.rows.min(most)).map(&table.row) {
            @if let Some((remark, others)) = row.split_last() {
                tbody.remarked {
                    tr { (cells(others)) }
                    tr { td {} td.weak colspan=(columns.len() - 1) { (title) ": " (remark) } }
                }
            }
        }
    };
    framed(table, columns, rows, most)
}

/// The writers of charts and maps have already escaped every name that they draw.
pub(super) fn inline_svg(svg: String) -> Html {
    Html::from_already_escaped(svg)
}

pub(super) fn figure(chart: &Chart) -> Html {
    html! { figure { (inline_svg(svg::chart(chart))) figcaption { (chart.method) } } }
}

fn tiles(own: &ScenarioFigures, resilience: Option<&Resilience>) -> Html {
    let performance = &own.figures.performance;
    let worst = resilience.and_then(|resilience| resilience.sweep.cases.first());
    let tiles = [
        ("Mean delay", performance.delay.map(|_| Cell::Delay(performance.mean_delay()).to_string())),
        ("Busiest link", performance.bottleneck.map(|_| percent(performance.peak()))),
        ("Worst failure", worst.and_then(|worst| worst.bottleneck.map(|_| percent(worst.peak)))),
        ("Headroom", performance.saturation().map(|scale| format!("×{}", significant(scale, 3)))),
        ("Cost a month", own.figures.monthly_cost.map(|cost| cost.to_string())),
        ("Traffic", Some(performance.offered().to_string())),
    ];
    html! { .tiles { @for (label, value) in tiles { div { span.weak { (label) } b { (value.unwrap_or("—".into())) } } } } }
}

/// The gateways' curves, refined as far as the time allows.
fn gateway_chart(plan: &Plan) -> Result<Chart, GatewayError> {
    let mut study = GatewayStudy::begin(Internetwork::of(plan)?, plan.gateway);
    in_time(|stop| {
        study.link_limit = LinkLimit::of(plan, study.network(), stop).ok().flatten();
        while !study.is_done() && !stop() {
            if study.advance(stop).is_err() {
                break;
            }
        }
    });
    Ok(charts::gateway(plan, &study, GatewayScale::Throughput, true))
}

/// What is missing for one of the four plots.
#[derive(thiserror::Error, Debug)]
enum PlotLacks {
    #[error("It needs traffic that has a path.")]
    Traffic,
    #[error("It needs traffic, prices and a delay target within reach.")]
    Locus,
    #[error("It was left out: {0}.")]
    Gateways(GatewayError),
}

fn plots(plan: &Plan, own: &ScenarioFigures) -> Html {
    let optimal =
        in_time(|stop| OptimalCurve::of(plan, &own.figures.performance.network, stop, &|_| ())).ok().flatten();
    let threshold = own.threshold.as_deref();
    let locus = in_time(|stop| Locus::of(plan, &own.figures, stop)).ok().and_then(Result::ok);
    let optimal = optimal.as_ref();
    let axis = |threshold| charts::throughput_axis(threshold, optimal);
    let delay = |threshold| charts::threshold(threshold, optimal, plan.targets.delay, DelayScale::suiting(threshold));
    let power = |threshold| charts::power(threshold, DelayScale::suiting(threshold), axis(threshold));
    let cost = |(locus, threshold)| charts::locus(&locus, None, &axis(threshold), true);
    let charts = [
        threshold.map(delay).ok_or(PlotLacks::Traffic),
        threshold.map(power).ok_or(PlotLacks::Traffic),
        locus.zip(threshold).map(cost).ok_or(PlotLacks::Locus),
        gateway_chart(plan).map_err(PlotLacks::Gateways),
    ];
    html! {
        .plots { @for chart in charts.iter().flatten() { (figure(chart)) } }
        @for (title, chart) in charts::TITLES.iter().zip(&charts) {
            @match chart {
                Ok(_) => {},
                Err(PlotLacks::Gateways(_)) if plan.lans.is_empty() => {},
                Err(cause) => p.weak { (title) ": " (cause) },
            }
        }
    }
}

fn findings(
    plan: &Plan,
    own: &ScenarioFigures,
    resilience: Option<&Resilience>,
    to_buy: Option<&PurchasePlan>,
) -> Html {
    let pending = plan.pending().len();
    html! {
        ul {
            @if pending > 0 {
                li {
                    "The figures count on " (plural(pending, "change")) " of routing that the routers still lack. "
                    "See Route changes."
                }
            }
            @if own.figures.passes() {
                li { "Without a failure, all traffic has a path, no channel is overloaded, and no target is missed." }
            }
            @for finding in &own.figures.findings { li class=(css_class(finding.severity)) { (finding.text) } }
            @if let Some(threshold) = &own.threshold {
                li {
                    "The network saturates at " (threshold.saturation)
                    ", and its throughput over delay is greatest at " (threshold.knee.throughput) "."
                    @if DelayScale::suiting(threshold) == DelayScale::Queues {
                        " Without propagation, that is at " (threshold.knee_of_queues.throughput) "."
                    }
                }
            }
            @if let Some(Resilience { sweep, .. }) = resilience {
                li.MissedTarget[sweep.cases.iter().any(|case| case.overloads() || case.cuts_off())] {
                    (sweep.verdict())
                    @if let Some(worst) = sweep.cases.first().filter(|worst| worst.overloads()) {
                        " The worst is that of " (worst.failure.name(plan)) "."
                    }
                }
            }
            @if let Some(found) = to_buy.filter(|found| !found.purchases.is_empty()) {
                li { "Proposed: " (purchases::verdict(found)) }
            }
        }
    }
}

fn failures(plan: &Plan, resilience: &Resilience) -> Html {
    let limit = plan.targets.utilization.map_or("when it is full".into(), |cap| format!("at {}", percent(cap)));
    html! {
        p {
            "Each fails by itself, and the traffic is routed anew (" (resilience.sweep.policy.name()) "). "
            (resilience.sweep.verdict())
        }
        (table(&tables::failures(plan, &resilience.sweep), WORST_ROWS))
        figure {
            (inline_svg(map::svg(plan, &Tint::worst_failure(&resilience.sweep))))
            figcaption { "Each channel's highest utilization under any of these failures." }
        }
        h3 { "Growth" }
        p {
            "Traffic grows by " (percent(plan.outlook.growth)) " a year"
            @for site in plan.sites.values() { @if let Some(growth) = site.growth { ", at " (site.name) " by " (percent(growth)) } }
            ". A link reaches its limit " (limit) "."
        }
        (table(&tables::growth(plan, resilience), WORST_ROWS))
    }
}

fn timeline(plan: &Plan, choices: [RoutingChoice; 2]) -> Html {
    let trend = plan.series().and_then(|series| Trend::of(series).ok());
    html! {
        @match in_time(|stop| Timeline::of(plan, choices[0], stop, &|_| ())) {
            Err(TimelineError::Stopped) => p { "It took too long. " code { "kneepoint timeline" } " has no time limit." },
            Err(cause) => p { "It was left out: " (cause) "." },
            Ok(timeline) => {
                p {
                    "The series has " (over_time::extent(plan, &timeline)) ". "
                    "The busiest is " (over_time::busiest(plan, &timeline)) "."
                    @if let Some(trend) = &trend { " " (over_time::trend(trend)) }
                }
                @let charts = OverTime::ALL.map(|shown| charts::over_time(plan, &timeline, shown));
                // They share their method.
                .plots {
                    @for chart in &charts { figure { (inline_svg(svg::chart(chart))) } }
                    p.weak.beside { (charts[0].method) }
                }
                h3 { "Utilization by channel" }
                (table(&over_time::channels(plan, &timeline), 40))
                (maintenance(plan, choices))
            },
        }
    }
}

fn maintenance(plan: &Plan, choices: [RoutingChoice; 2]) -> Html {
    let Some(outage) = plan.measurements.maintenance.outage() else { return html! {} };
    html! {
        h3 { "Maintenance of " (outage.name(plan)) }
        @match in_time(|stop| WorkWindows::of(plan, choices, stop, &|_| ())) {
            Err(_) => p { "The search for a window was left out, as it took too long." },
            Ok(found) => {
                p { (over_time::verdict_on_work(plan, &found)) }
                (table(&over_time::windows(plan, &found), WORST_ROWS))
            },
        }
    }
}

fn against_counters(plan: &Plan, comparison: &Comparison) -> Html {
    html! {
        p { (counters::verdict(plan, comparison, None)) }
        .plots { (figure(&charts::counters(comparison, &[]))) }
        (table(&counters::table(plan, comparison), WORST_ROWS))
    }
}

pub(super) fn checklist(plan: &Plan, rollout: &Rollout) -> Html {
    html! {
        ol.checklist {
            @for step in &rollout.steps {
                li {
                    (changes::instruction(plan, step)) " "
                    @match changes::caution(rollout, step) {
                        Some(caution) => span.alarm { (caution) },
                        None => { "The busiest link is then at " (percent(step.after.peak)) "." },
                    }
                    " " span.weak { (changes::way_back(plan, step)) }
                }
            }
        }
        @if rollout.steps.len() > 1 { p.weak { "Roll back in the opposite order." } }
    }
}

/// `known` is an answer for this plan that the user has seen.
fn proposed_changes(plan: &Plan, aim: Aim, known: Option<&Tuned>) -> Html {
    let search = || in_time(|stop| TuningRequest::of(plan, aim).run(plan, &[], stop, None));
    html! {
        h3 { "Proposed" }
        @match known.cloned().map_or_else(search, Ok) {
            Err(cause) => p { "No changes are proposed: " (cause) "." },
            Ok(tuned) => {
                p {
                    (changes::verdict(plan, &tuned))
                    @for note in [changes::limit(plan, &tuned), changes::shortfall(plan, &tuned)].iter().flatten() { " " (note) }
                    @if let Some(scope) = changes::scope(plan, &tuned) { " " (scope) }
                    @if let Some(doubt) = changes::doubt(plan, &tuned) { " " (doubt) }
                }
                @if !tuned.rollout.steps.is_empty() {
                    (checklist(plan, &tuned.rollout))
                    .plots { (figure(&charts::tuning(plan, &tuned, String::new()))) }
                }
            },
        }
    }
}

fn proposed_paths(plan: &Plan, performance: &Performance) -> Html {
    html! {
        @match in_time(|stop| Proposals::of(plan, performance, stop)) {
            Err(_) => p { "The search for better routes was left out, as it took too long." },
            Ok(found) => @if found.list.is_empty() { p { "No change of one demand's route lowers the delay." } } @else {
                h3 { "Proposed" }
                (table(&tables::proposals(plan, &found), WORST_ROWS))
            },
        }
    }
}

fn route_changes(plan: &Plan, own: &ScenarioFigures, known: Option<&Tuned>) -> Html {
    let performance = &own.figures.performance;
    let searches = !performance.choice.policy.optimizes() && performance.choice == RoutingChoice::in_force(plan);
    let set_routes = tables::set_routes(plan);
    html! {
        @if !plan.pending().is_empty() {
            h3 { "To make on the routers" }
            p { "The figures of this report are with these changes made." }
            @match in_time(|stop| Rollout::pending(plan, stop)) {
                Ok(rollout) => (checklist(plan, &rollout)),
                Err(cause) => p { "They could not be put in order: " (cause) "." },
            }
        }
        @if set_routes.rows > 0 { h3 { "Routes and tunnels in the plan" } (table(&set_routes, 50)) }
        @match searches.then(|| plan.proposal_kind(performance)) {
            None => p { "The routing is " (performance.choice.policy.name()) " throughout, so no single change is proposed." },
            Some(ProposalKind::Paths) => (proposed_paths(plan, performance)),
            Some(ProposalKind::Tuning(aim)) => (proposed_changes(plan, aim, known)),
        }
    }
}

fn scenarios(plan: &Plan, own: &ScenarioFigures) -> Html {
    let kept = in_time(|stop| ScenarioFigures::kept(plan, stop)).unwrap_or_default();
    let all = own.among(plan, &kept);
    html! {
        (table(&tables::scenarios(plan, &all), usize::MAX))
        .plots { @if let Some(chart) = charts::scenarios(plan, &all) { (figure(&chart)) } }
    }
}

fn assumptions(plan: &Plan, own: &ScenarioFigures, warnings: &[String]) -> Html {
    let performance = &own.figures.performance;
    let model = plan.model;
    let arrivals = match model.queueing {
        Queueing::Qna => "as their classes have them, followed by QNA",
        Queueing::Dispersion => "as their classes have them, with the size and length of their bursts",
        Queueing::Poisson => "Poisson at every queue",
    };
    let propagation = if model.propagation {
        format!("as given, or at {} km/s", significant(model.signal_km_per_s, 6))
    } else {
        "not counted".into()
    };
    let utilization = plan.targets.utilization.map(|cap| format!("every link under {}", percent(cap)));
    let delay = plan.targets.delay.map(|delay| format!("a mean delay under {delay}"));
    let targets: Vec<String> = utilization.into_iter().chain(delay).collect();
    let mut facts = vec![
        ("Targets", if targets.is_empty() { "none".into() } else { targets.join(", and ") }),
        ("Routing", format!("{}; {}", performance.choice.policy.name(), text::trust(performance))),
        ("Load", format!("{} of the traffic matrix", percent(plan.load))),
        ("Arrivals", arrivals.into()),
        ("Packets", format!("{} on average, with c² = {}", model.packet, significant(model.lengths.scv(), 3))),
    ];
    if plan.measurements.matrix_is_estimated {
        facts.push(("Estimate", counters::WHAT_IT_IS_FOR.into()));
    }
    facts.extend(over_time::overstatement(plan.measurements.basis).map(|why| ("Traffic", why.into())));
    if plan.classes.are_used() {
        let names: Vec<&str> = plan.classes.list.values().map(|class| &*class.name).collect();
        facts.push(("Classes", names.join("; ")));
    }
    if !plan.switches.is_empty() {
        facts
            .push(("Switches", format!("{} polled, by {}", plural(plan.switches.len(), "site"), model.polling.name())));
    }
    facts.extend([
        ("Acknowledgements", model.acknowledgements.map_or("none".into(), |acks| acks.size.to_string())),
        ("Processing", format!("{} at each site", model.processing)),
        ("Propagation", propagation),
        ("Queues", "independent of one another, with unlimited buffers".into()),
    ]);
    html! {
        dl { @for (name, value) in &facts { dt { (name) } dd { (value) } } }
        @if !warnings.is_empty() { h3 { "When the data were imported" } ul { @for warning in warnings { li { (warning) } } } }
    }
}

/// Answers for the plan that the user has seen. Without one, the report searches for its own.
#[derive(Clone, Copy, Default)]
pub(crate) struct Seen<'a> {
    pub(crate) tuned: Option<&'a Tuned>,
    /// With what no routing can beat, if that is known.
    pub(crate) purchases: Option<(&'a PurchasePlan, Option<Money>)>,
}

/// `choices` are the routings without a failure and after one. `warnings` say what was assumed when the plan was read.
pub(crate) fn html(plan: &Plan, choices: [RoutingChoice; 2], warnings: &[String], seen: Seen) -> String {
    let Seen { tuned, purchases } = seen;
    let Ok(own) = ScenarioFigures::of(plan, choices[0], &|| false) else { return String::new() };
    let figures = &own.figures;
    let name = if plan.name.is_empty() { "Network plan" } else { &plan.name };
    let sweep_choices = choices.map(|choice| RoutingChoice { gap: choice.gap.max(RoutingChoice::SWEEP_GAP), ..choice });
    let resilience = in_time(|stop| Resilience::of(plan, sweep_choices, stop, &|_| ())).ok();
    let to_buy = buying_sections::outcome(plan, purchases);
    let counts = text::counts(plan);
    let scenario = plan.scenarios.open().map(|open| &plan.scenarios.list[open].name);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width";
                title { (name) }
                style { (Html::from_already_escaped_const(include_str!("../../assets/report.css"))) }
            }
            body {
                h1 { (name) }
                p.weak {
                    (counts.join(" · "))
                    @if let Some(label) = plan.traffic_label() { " · traffic: " (label) }
                    @if let Some(scenario) = scenario { " · scenario " (scenario) }
                    " · Kneepoint " (env!("CARGO_PKG_VERSION"))
                }
                @if !plan.notes.is_empty() { p.notes { (plan.notes) } }
                (tiles(&own, resilience.as_ref()))
                h2 { "Findings" }
                (findings(plan, &own, resilience.as_ref(), to_buy.as_ref().ok().map(|(found, _)| found)))
                h2 { "Map" }
                figure {
                    (inline_svg(map::svg(plan, &Tint::utilization(&figures.performance))))
                    figcaption { "Each half of a link is the direction that leaves its site. Dashed links are down." }
                }
                h2 { "Plots" }
                (plots(plan, &own))
                h2 { "Bottlenecks" }
                (table(&tables::channels(plan, &figures.performance), WORST_ROWS))
                @if plan.series().is_some() { h2 { "Traffic over time" } (timeline(plan, sweep_choices)) }
                @if let Ok(Some(comparison)) = in_time(|stop| Comparison::of(plan, &figures.performance, stop)) {
                    h2 { "Counters" }
                    (against_counters(plan, &comparison))
                }
                h2 { "Failures" }
                @match &resilience {
                    Some(resilience) => (failures(plan, resilience)),
                    None => p { "The sweep was left out, as it took too long. " code { "kneepoint failures" } " has no time limit." },
                }
                h2 { "Costs" }
                @match figures.monthly_cost {
                    Some(total) => { p { "All links together cost " (total) " a month." } (table(&tables::costs(plan), 40)) },
                    None => p { "The plan has no tariff." },
                }
                (buying_sections::sections(plan, &to_buy))
                h2 { "Route changes" }
                (route_changes(plan, &own, tuned))
                @if scenario.is_some() { h2 { "Scenarios" } (scenarios(plan, &own)) }
                h2 { "Assumptions" }
                (assumptions(plan, &own, warnings))
            }
        }
    };
    // A name may hold control characters, which HTML has no place for.
    page.into_string().replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

/// As `assets/report.css` has it.
fn css_class(severity: Severity) -> &'static str {
    match severity {
        Severity::Note => "Note",
        Severity::MissedTarget => "MissedTarget",
        Severity::Failure => "Failure",
    }
}
