//! A purchase plan in words and as a table.

use super::table::{Cell, Table};
use crate::buying::{AssumedRouting, Load, Purchase, PurchasePlan, PurchaseReason, Unmet};
use crate::plan::{Failing, Failure, Link, LinkId, LinkRule, Plan, Pricing, Remedy, SiteId, Tariff};
use crate::units::{BitRate, Money, count, percent, plural};
use std::collections::BTreeSet;

/// So many purchases stand in a command's summary, and so many names in a sentence.
const LISTED: usize = 40;
const NAMED: usize = 3;

pub(crate) fn remedy(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::LinesOnly => "Lines only",
        Remedy::Tuning => "With tuned routing",
        Remedy::OptimalRouting => "With optimal routing",
        Remedy::NewLinks => "With new links",
    }
}

/// "add 2 × 100 Gb/s".
pub(crate) fn order(found: &PurchasePlan, purchase: &Purchase) -> String {
    let lines = purchase.lines().into_iter().map(|order| match order.count {
        1.0 => order.speed.to_string(),
        number => format!("{} × {}", count(number as usize), order.speed),
    });
    let lines = lines.collect::<Vec<_>>().join(" and ");
    if purchase.is_new_link() {
        let weight = found.weight_of_new(purchase.link);
        format!("new link of {lines}, weight {}", Cell::Number(weight.unwrap_or_default()))
    } else if purchase.replaces() {
        format!("replace by {lines}")
    } else {
        format!("add {lines}")
    }
}

/// What a map's key says of a mark that is due, and of one that is not.
pub(crate) const ORDER_TIMES: [(bool, &str); 2] = [(true, "order now"), (false, "order later")];

/// All that is bought for one link, for a map.
#[derive(Clone, Debug)]
pub(crate) struct PurchaseMark {
    pub(crate) link: LinkId,
    pub(crate) ends: [SiteId; 2],
    pub(crate) is_new_link: bool,
    /// Its first lines are to be ordered now.
    pub(crate) is_due: bool,
    /// "+100 Gb/s now, more in month 9".
    pub(crate) note: String,
}

/// The most urgent first.
pub(crate) fn marks(found: &PurchasePlan) -> Vec<PurchaseMark> {
    let when = |purchase: &Purchase| match purchase.month {
        0 => "now".to_owned(),
        month => format!("in month {month}"),
    };
    let mut marks: Vec<PurchaseMark> = Vec::new();
    let mut marked = BTreeSet::new();
    for first in found.purchases.iter().filter(|purchase| marked.insert(purchase.link)) {
        let Some(link) = found.routed.links.get(&first.link) else { continue };
        // A lead time can put several of a link's purchases into one order.
        let own = || found.purchases.iter().filter(|purchase| purchase.link == first.link);
        let last = own().rfind(|purchase| purchase.month == first.month).unwrap_or(first);
        let added =
            BitRate((0..2).map(|side| last.after.capacity[side] - first.before.capacity[side]).fold(0.0, f64::max));
        let what = if first.is_new_link() {
            format!("new {added}")
        } else if first.replaces() || last.replaces() {
            format!("to {}", BitRate(last.after.capacity[0].max(last.after.capacity[1])))
        } else {
            format!("+{added}")
        };
        let more = own().find(|purchase| purchase.month > first.month).map(|next| format!(", more {}", when(next)));
        marks.push(PurchaseMark {
            link: first.link,
            ends: link.ends,
            is_new_link: first.is_new_link(),
            is_due: first.month == 0,
            note: format!("{what} {}{}", when(first), more.unwrap_or_default()),
        });
    }
    marks
}

/// "112 % with A – B down, on Tue 2004-03-02 01:35 UTC".
fn load(plan: &Plan, load: &Load, utilization: f64) -> String {
    let case =
        load.failure.as_ref().map_or("without a failure".into(), |failure| format!("with {} down", failure.name(plan)));
    let time = load.time.map(|time| format!(", on {}", plan.measurements.zone.show(time))).unwrap_or_default();
    format!("{} {case}{time}", percent(utilization))
}

pub(crate) fn reason(found: &PurchasePlan, purchase: &Purchase) -> String {
    let plan = &found.routed;
    match &purchase.reason {
        PurchaseReason::Load { load: own, utilization } => load(plan, own, *utilization),
        PurchaseReason::Delay(delay) => format!("a mean delay of {delay}"),
        PurchaseReason::SecondPath(Some(failure)) => format!("traffic is cut off with {} down", failure.name(plan)),
        PurchaseReason::SecondPath(None) => "traffic has no path".into(),
        PurchaseReason::Shortcut => "it spares lines elsewhere".into(),
    }
}

pub(crate) fn table(found: &PurchasePlan) -> Table<'_> {
    let columns = [
        ("No.", "number"),
        ("Order in", "month"),
        ("Needed in", "needed_month"),
        ("Link", "link"),
        ("Buy", "lines"),
        ("From", "capacity_before_bps"),
        ("To", "capacity_bps"),
        ("A month", "added_monthly_cost"),
        ("Total", "total_monthly_cost"),
        ("Why", "reason"),
    ];
    let table = Table::new("Purchases", columns, found.purchases.len(), move |row| {
        let purchase = &found.purchases[row];
        [
            Cell::Number((row + 1) as f64),
            Cell::Date(purchase.month),
            Cell::Date(purchase.needed),
            found.routed.name_of_link(purchase.link).into(),
            order(found, purchase).into(),
            Cell::Rate(purchase.before.rate()),
            Cell::Rate(purchase.after.rate()),
            Cell::Money(purchase.price),
            Cell::Money(purchase.spent),
            reason(found, purchase).into(),
        ]
    })
    .explaining("Order in", "The month in which it is needed, less the lead time")
    .explaining("From", "The link's capacity without it")
    .explaining("Total", "The added monthly cost of this row and all above it")
    .explaining("Why", "What would happen without it, in the month in which it is needed");
    match (found.request.months, found.request.lead_months) {
        (0, _) => table.without(&["Order in", "Needed in"]),
        (_, 0) => table.without(&["Needed in"]),
        _ => table,
    }
}

/// "after any link fails". `None` if nothing fails.
pub(super) fn failing(found: &PurchasePlan) -> Option<String> {
    if let Some(only) = &found.request.only {
        return Some(format!("with {} down", only.name(&found.routed)));
    }
    let kind = match found.request.failing.filter(|_| found.failures > 0)? {
        Failing::Links => "link",
        Failing::Sites => "site",
        Failing::Groups => "risk group",
        Failing::Places => "place",
    };
    Some(format!("after any {kind} fails"))
}

/// What it costs and what it achieves.
pub(crate) fn verdict(found: &PurchasePlan) -> String {
    let peak = found.months.iter().map(|month| month.peak).fold(0.0, f64::max);
    let worst = found.months.iter().filter_map(|month| month.worst_failure).reduce(f64::max);
    let failed =
        worst.zip(failing(found)).map(|(worst, when)| format!(", and {} {when}", percent(worst))).unwrap_or_default();
    let until = match found.request.months {
        0 => " The".into(),
        months => format!(" Up to month {months}, the"),
    };
    let changes = match found.rollout.steps.len() {
        0 => String::new(),
        changes => format!(", with {} of weights and tunnels", plural(changes, "change")),
    };
    let bought = match found.purchases.len() {
        0 => format!("Nothing to buy{changes}"),
        purchases => format!("{} for {} a month{changes}", plural(purchases, "purchase"), found.cost()),
    };
    format!("{bought}.{until} busiest link is then at most {}{failed}.", percent(peak))
}

/// How far the cost can be trusted. `bound` is what no routing can beat.
pub(crate) fn trust(found: &PurchasePlan, bound: Option<Money>) -> String {
    let is_met = found.keeps_targets();
    let is_for_delay = found.purchases.iter().any(|purchase| matches!(purchase.reason, PurchaseReason::Delay(_)));
    let own = if found.request.searches(&found.asked) || is_for_delay || !is_met {
        "It is the best that the search found."
    } else {
        "No lines cost less under this routing."
    };
    match bound {
        Some(bound) if is_met && bound.0 >= found.cost().0 * (1.0 - 1e-9) => {
            "No lines cost less under any routing.".into()
        }
        Some(Money(0.0)) => format!("{own} Better routing may need none."),
        Some(bound) => format!("{own} No routing meets the limits for less than {bound}."),
        None => own.into(),
    }
}

fn some_of(names: Vec<String>) -> String {
    let more = names.len().saturating_sub(NAMED);
    let listed = names.into_iter().take(NAMED).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{listed} and {} more", count(more)) } else { listed }
}

/// What it does not achieve, the gravest first.
pub(crate) fn shortfalls(found: &PurchasePlan) -> Vec<String> {
    let plan = &found.routed;
    let mut said = Vec::new();
    let mut cutting: Vec<&Failure> = Vec::new();
    let mut stuck = 0;
    for unmet in &found.unmet {
        match unmet {
            Unmet::CannotGrow { .. } if stuck >= NAMED => stuck += 1,
            Unmet::CannotGrow { link, load: own, utilization } => {
                stuck += 1;
                let is_free = plan.links.get(link).is_some_and(|link| link.rule == LinkRule::Free);
                let cause = if is_free { "has no tariff" } else { "may not change" };
                said.push(format!(
                    "{} {cause}, and reaches {}.",
                    plan.name_of_link(*link),
                    load(plan, own, *utilization)
                ));
            }
            Unmet::Budget { needed } => said.push(format!(
                "The budget is too small for the targets, which take {needed} a month. These purchases relieve most."
            )),
            Unmet::Delay(Some(delay)) => {
                said.push(format!("No lines bring the mean delay from {delay} to its target."))
            }
            Unmet::Delay(None) => said.push(
                "The mean delay stays unbounded, because a switch or a link that cannot grow is overloaded.".into(),
            ),
            Unmet::CutOff(None) => {
                said.push("Some traffic has no path even without a failure. Only a new link cures that.".into())
            }
            Unmet::CutOff(Some(failure)) => cutting.push(failure),
        }
    }
    if stuck > NAMED {
        said.push(format!("So it is with {}.", plural(stuck - NAMED, "more link")));
    }
    if !cutting.is_empty() {
        let cure = if found.request.all_pairs {
            "No new link that is allowed cures that"
        } else {
            "Only a new link cures that"
        };
        let names = some_of(cutting.iter().map(|failure| failure.name(plan)).collect());
        said.push(format!("Traffic is still cut off by {}: {names}. {cure}.", plural(cutting.len(), "failure")));
    }
    let late = found.late();
    if late > 0 {
        said.push(format!(
            "The lead time makes {} late, and a target is missed until month {}.",
            plural(late, "purchase"),
            found.request.lead_months
        ));
    }
    said
}

/// The links that get lines whose price depends on a length that the plan lacks.
fn bought_without_length(found: &PurchasePlan) -> BTreeSet<LinkId> {
    let plan = &found.routed;
    let has_distance_price = |tariff: &Tariff| match &tariff.pricing {
        Pricing::Steps { steps, .. } => steps.iter().any(|step| step.price.per_distance.0 > 0.0),
        Pricing::Curve(curve) => curve.base.per_distance.0 + curve.growth.per_distance.0 > 0.0,
    };
    let lacks_length =
        |link: &Link| plan.length(link).is_none() && plan.tariff_of(link).is_some_and(has_distance_price);
    let bought = found.purchases.iter().map(|purchase| purchase.link);
    bought.filter(|id| plan.links.get(id).is_some_and(lacks_length)).collect()
}

/// What it takes for granted.
pub(crate) fn assumptions(found: &PurchasePlan) -> Vec<String> {
    let plan = &found.routed;
    let names = |links: &mut dyn Iterator<Item = LinkId>| some_of(links.map(|link| plan.name_of_link(link)).collect());
    let mut said = Vec::new();
    if found.request.failing.is_some() && found.failures == 0 {
        said.push("Nothing of the kind that is to fail is in service, so only the intact network counts.".into());
    }
    if found.request.routing == AssumedRouting::Tuned && found.asked.policy.optimizes() {
        said.push(format!(
            "Weights do not steer the routing \"{}\", so they were tuned for ECMP.",
            found.asked.policy.name()
        ));
    }
    if plan.policy.optimizes() && !found.asked.policy.optimizes() {
        said.push("This holds only if traffic is routed optimally, and anew after each failure. Weights alone cannot do that.".into());
    }
    if found.asked.outlook.reoptimize && !plan.policy.optimizes() && found.failures > 0 {
        said.push(
            "After a failure the traffic follows the weights here, although the Failures panel routes it optimally."
                .into(),
        );
    }
    if !found.beside_other_speed.is_empty() {
        let links = names(&mut found.beside_other_speed.iter().copied());
        said.push(format!(
            "What is installed on {links} is no whole number of the tariff's lines. It stays, beside the new ones."
        ));
    }
    let unmeasured = bought_without_length(found);
    if !unmeasured.is_empty() {
        said.push(format!(
            "The length of {} is unknown, so only the fixed part of the price counts.",
            names(&mut unmeasured.into_iter())
        ));
    }
    let cost = |plan: &Plan| plan.links.values().filter_map(|link| plan.monthly_cost(link)).sum::<Money>();
    let rise = cost(&found.bought()) - cost(&found.asked);
    if (rise - found.cost()).0.abs() > 0.5 + 1e-9 * rise.0.abs() {
        let rise = Cell::Money(Money(rise.0.max(0.0)));
        said.push(format!(
            "The plan's own cost rises by {rise}, because it prices each capacity as the cheapest lines that have it."
        ));
    }
    if let Some(step) =
        found.rollout.steps.iter().filter(|step| !step.is_safe).max_by(|a, b| a.after.peak.total_cmp(&b.after.peak))
    {
        said.push(format!("While the weights and tunnels are changed, a link reaches {}.", percent(step.after.peak)));
    }
    said
}

/// For the terminal.
pub(crate) fn summary(found: &PurchasePlan, bound: Option<Money>) -> String {
    let changes = super::changes::table(&found.routed, &found.rollout).without(&["Kind", "Link", "Interface", "Safe"]);
    let changes = if changes.rows > 0 { format!("Then change:\n{}", changes.text(LISTED)) } else { String::new() };
    format!("{}\n{}\n{}{changes}", verdict(found), trust(found, bound), table(found).text(LISTED))
}
