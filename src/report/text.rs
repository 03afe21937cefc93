//! Results in words.

use crate::analysis::{Breakdown, Figures, Performance, Threshold, Trust};
use crate::design::Design;
use crate::plan::{Plan, Vary};
use crate::queueing::batches::Interval;
use crate::routing::{Channel, Path};
use crate::simulation::Outcome;
use crate::units::{Money, Seconds, percent, percent_at_most, plural, plus_or_minus, signed_percent, significant};

/// How far the routing can be trusted.
pub(crate) fn trust(performance: &Performance) -> String {
    match performance.trust {
        Trust::Rule if !performance.is_separable() => "approximate, by decomposition into single queues".into(),
        Trust::Rule => "exact for this routing".into(),
        Trust::BestFound | Trust::OverCap if !performance.is_stable() => "best found, but not stable".into(),
        Trust::BestFound => "best found".into(),
        Trust::OverCap => "best found, but above the utilization target".into(),
        Trust::Gap(gap) => format!("optimal within {}", percent_at_most(gap)),
        Trust::Peak { gap, .. } => format!("the lowest peak within {}", percent_at_most(gap)),
    }
}

/// "A → B → C".
pub(crate) fn path(plan: &Plan, performance: &Performance, path: &Path, arrow: &str) -> String {
    let ends = |channel: &Channel| performance.network.ends(*channel);
    let source = path.channels.first().map(|first| ends(first).from);
    let reached = path.channels.iter().map(|channel| ends(channel).to);
    let names: Vec<&str> = source.into_iter().chain(reached).map(|site| plan.site_name(site)).collect();
    names.join(arrow)
}

fn parts(delay: Breakdown) -> String {
    let waiting = delay.waiting.map_or("unbounded".into(), |time| time.to_string());
    let Breakdown { transmission, propagation, processing, .. } = delay;
    format!("waiting {waiting}, transmission {transmission}, propagation {propagation}, processing {processing}")
}

/// "19 sites", "34 links" and "342 demands".
pub(crate) fn counts(plan: &Plan) -> [String; 3] {
    let drained = match plan.sites.values().filter(|site| site.drain.is_some()).count() {
        0 => String::new(),
        drained => format!(" ({drained} drained)"),
    };
    [
        plural(plan.sites.len(), "site") + &drained,
        plural(plan.links.len(), "link"),
        plural(plan.traffic.len(), "demand"),
    ]
}

/// The readable answer of `analyze`.
pub(crate) fn summary(plan: &Plan, figures: &Figures, threshold: Option<&Threshold>) -> String {
    let performance = &figures.performance;
    let mut lines = vec![
        ("Network", counts(plan).join(", ")),
        (
            "Offered",
            performance.offered().to_string()
                + &plan.traffic_label().map(|label| format!(" ({label})")).unwrap_or_default(),
        ),
        ("Routing", format!("{}, {}", performance.choice.policy.name(), trust(performance))),
    ];
    if !performance.unrouted.is_empty() {
        lines.push(("Unrouted", performance.unrouted_total().to_string()));
    }
    if let (Some(delay), Some(bottleneck), Some(threshold)) = (performance.delay, performance.bottleneck, threshold) {
        let total = delay.total().map_or("unbounded: overloaded".into(), |time| time.to_string());
        let busiest = plan.pair_name(performance.network.ends(bottleneck));
        let saturation = threshold.saturation;
        let headroom = significant(saturation / performance.carried, 3);
        let knee = threshold.knee;
        let packets = significant(threshold.knee.packets, 3);
        lines.extend([
            ("Mean delay", total),
            ("", parts(delay)),
            ("Mean hops", significant(performance.mean_hops().unwrap_or(0.0), 3)),
            ("Busiest", format!("{busiest} at {}", percent(performance.peak()))),
            ("Headroom", format!("×{headroom}, saturating at {saturation}")),
            ("Best power", format!("at {} and {}, with {packets} packets under way", knee.throughput, knee.delay)),
        ]);
    }
    lines.extend(figures.monthly_cost.map(|cost| ("Cost", format!("{cost} a month"))));
    labelled(plan, &lines)
}

/// Under the plan's name.
pub(crate) fn labelled(plan: &Plan, lines: &[(&str, String)]) -> String {
    let title = if plan.name.is_empty() { String::new() } else { format!("{}\n", plan.name) };
    title + &lines.iter().map(|(label, value)| format!("  {label:<11}{value}\n")).collect::<String>()
}

/// A line for each path of each demand.
pub(crate) fn routes<'a>(plan: &'a Plan, performance: &'a Performance) -> impl Iterator<Item = String> + 'a {
    plan.traffic.iter().flat_map(move |(pair, _)| {
        let paths = performance.paths(pair);
        if paths.is_empty() {
            return vec![format!("   no path  {}", plan.pair_name(pair))];
        }
        let line = |taken: &Path| format!("  {:>8}  {}", percent(taken.share), path(plan, performance, taken, " → "));
        paths.iter().map(line).collect()
    })
}

/// How far a design can be trusted.
pub(crate) fn design_trust(design: &Design) -> String {
    match (design.bound, design.plan.design_spec.budget) {
        _ if design.is_optimal() => "optimal for these routes".into(),
        (Some(bound), None) => format!("nothing on these routes costs less than {}", Money(bound)),
        (Some(bound), Some(_)) => format!("nothing on these routes is quicker than {}", Seconds(bound)),
        (None, _) if design.plan.design_spec.by_weights => "the best that the search found".into(),
        (None, _) if design.plan.design_spec.vary == Vary::Capacity && design.plan.is_separable() => {
            "the continuous sizes are the best for these routes".into()
        }
        (None, _) => "the best that the search found".into(),
    }
}

/// The readable answer of `design`.
pub(crate) fn design(design: &Design) -> String {
    let Design { plan, cost, delay, .. } = design;
    let names: Vec<String> = plan.links.values().map(|link| plan.link_name(link)).collect();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let rows = plan.links.values().zip(names).map(|(link, name)| {
        format!("  {name:<width$}  {:>11}  {:>10}\n", link.capacity(), plan.monthly_cost(link).unwrap_or_default())
    });
    let peak = percent(design.peak);
    let trust = design_trust(design);
    format!("{cost} a month for a mean delay of {delay}, busiest link {peak}; {trust}.\n{}", rows.collect::<String>())
}

/// A simulation's figures, each with its label.
pub(crate) fn simulation(formula: &Performance, outcome: &Outcome) -> Vec<(&'static str, String)> {
    let none = if outcome.is_stationary { "no packet arrived" } else { "not stationary" };
    let mut lines = vec![("Mean delay", outcome.delays.map_or(none.into(), |delays| delays.to_string()))];
    if let Some(Interval { mean, half_width }) = outcome.waiting {
        let margin = if mean > 0.0 { plus_or_minus(half_width / mean) } else { String::new() };
        lines.push(("Of that, waiting", format!("{}{margin}", Seconds(mean))));
    }
    let by_formula = match (formula.mean_delay(), outcome.delays) {
        (None, _) => "overloaded".to_owned(),
        (Some(delay), None) => delay.to_string(),
        (Some(delay), Some(simulated)) => format!("{delay} ({})", signed_percent(delay / simulated.mean - 1.0)),
    };
    lines.push(("The formula", by_formula));
    if let Some(delays) = outcome.delays {
        let quantiles = delays.quantiles.map(|delay| delay.to_string());
        lines.extend(["Median", "95 % within", "99 % within"].into_iter().zip(quantiles));
    }
    lines.extend(outcome.throughput.map(|carried| ("Carried", format!("{carried} of {}", outcome.offered))));
    let shares = [
        ("Refused", outcome.refused, None),
        ("Lost", outcome.loss, outcome.loss_half_width),
        ("Sent again", outcome.resent, None),
        ("Looped", outcome.looped, None),
    ];
    for (label, share, half_width) in shares.into_iter().filter(|(_, share, _)| *share > 0.0) {
        let margin = half_width.map(|half| format!(" ± {} points", significant(100.0 * half, 2)));
        lines.push((label, percent(share) + &margin.unwrap_or_default()));
    }
    lines.extend(outcome.mean_hops.map(|hops| ("Mean hops", significant(hops, 3))));
    let (updates, bits) = outcome.updates;
    if updates > 0.0 {
        lines.push(("Updates", format!("{}/s, {bits}", significant(updates, 3))));
    }
    lines
}

/// At most `most` characters, cut in the middle: long names mostly differ at their ends.
pub(crate) fn shortened(name: &str, most: usize) -> String {
    let length = name.chars().count();
    if length <= most {
        return name.to_owned();
    }
    let tail = most / 2;
    let head = most.saturating_sub(tail + 1);
    name.chars().take(head).chain(['…']).chain(name.chars().skip(length - tail)).collect()
}

/// "the capacity is wrong" as "The capacity is wrong."
pub(crate) fn sentence(cause: &str) -> String {
    let mut letters = cause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}
