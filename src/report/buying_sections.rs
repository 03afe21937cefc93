//! The report's sections on purchases and availability.

use super::html::{WORST_ROWS, checklist, figure, in_time, inline_svg, table, table_with_remarks};
use super::{availability, map, purchases};
use crate::availability::Availability;
use crate::buying::{PurchaseError, PurchasePlan, PurchaseRequest};
use crate::charts;
use crate::plan::Plan;
use crate::units::{Money, percent, plain, plural};
use maud::{Html, html};

/// An order is printed whole, unless it is longer than any that a person would place.
const MOST_PURCHASES: usize = 500;

/// With what no routing can beat, if that is known.
type PurchaseOutcome = Result<(PurchasePlan, Option<Money>), PurchaseError>;

/// `known` is a purchase plan that the user has seen.
pub(super) fn outcome(plan: &Plan, known: Option<(&PurchasePlan, Option<Money>)>) -> PurchaseOutcome {
    let search = || in_time(|stop| PurchaseRequest::of(plan, plan.purchasing.remedy).run(plan, stop, None));
    known.map_or_else(search, |(found, bound)| Ok((found.clone(), bound)))
}

pub(super) fn sections(plan: &Plan, outcome: &PurchaseOutcome) -> Html {
    html! {
        h2 { "Purchases" }
        @match outcome {
            Ok((found, bound)) => (purchase_plan(found, *bound)),
            Err(PurchaseError::Stopped) => p { "It took too long. " code { "kneepoint upgrade" } " goes on until it has an answer." },
            Err(cause) => p { "None are proposed: " (cause) "." },
        }
        @if !plan.traffic.is_empty() && !plan.links.is_empty() {
            h2 { "Availability" }
            (downtime(plan, outcome.as_ref().ok().map(|(found, _)| found)))
        }
    }
}

/// What the purchases answer. The window has it in the fields above them.
fn question(found: &PurchasePlan) -> Html {
    let PurchaseRequest { limits: [intact, failed], months, lead_months, budget, .. } = found.request;
    html! {
        "The aim is to keep every link under " (percent(intact))
        @if let Some(failing) = purchases::failing(found) { ", and under " (percent(failed)) " " (failing) }
        "."
        @if months > 0 {
            " That must hold for " (plural(months as usize, "month")) ", while traffic grows by "
            (percent(found.asked.outlook.growth)) " a year"
            @if !found.asked.grows_alike() { ", or at a site's own rate" }
            "."
            @if lead_months > 0 { " Lines are ordered " (plural(lead_months as usize, "month")) " ahead." }
        }
        @if let Some(budget) = budget { " The budget is " (budget) " a month." }
    }
}

fn purchase_plan(found: &PurchasePlan, bound: Option<Money>) -> Html {
    html! {
        p { (question(found)) }
        p { (purchases::verdict(found)) " " (purchases::trust(found, bound)) }
        @for shortfall in purchases::shortfalls(found) { p.alarm { (shortfall) } }
        @for assumption in purchases::assumptions(found) { p.weak { (assumption) } }
        @if !found.purchases.is_empty() {
            figure {
                (inline_svg(map::of_purchases(&found.asked, &purchases::marks(found))))
                figcaption { "What each link gains, and when to order it. The table has them all." }
            }
            (table_with_remarks(&purchases::table(found), MOST_PURCHASES))
        }
        @if !found.rollout.steps.is_empty() {
            h3 { "To change once the first lines are in" }
            (checklist(&found.routed, &found.rollout))
        }
        @if found.request.months > 0 { .plots { @for chart in charts::purchases(found) { (figure(&chart)) } } }
    }
}

fn downtime(plan: &Plan, found: Option<&PurchasePlan>) -> Html {
    let of = |plan: &Plan| in_time(|stop| Availability::of(plan, stop, &|_| ())).ok();
    let Some(now) = of(plan) else { return html! { p { "It was left out, as it took too long." } } };
    let after = found.filter(|found| found.changes_anything()).and_then(|found| of(&found.bought()));
    let rates = plan.reliability;
    html! {
        p { (availability::verdict(&now, after.as_ref())) }
        p.weak {
            "A link is taken to fail " (plain(rates.per_link, 3)) " times a year, and " (plain(rates.per_1000_km, 3))
            " more for each 1,000 km. A repair takes " (plain(rates.repair_hours, 3)) " hours. "
            (availability::scope(plan, &now, after.as_ref()))
        }
        h3 { "By link" }
        p.weak { "Minutes are for a year. A link's harm is what its failures add to the mean over all traffic." }
        (table(&availability::hazards(plan, &now, after.as_ref()), WORST_ROWS))
        h3 { "By demand" }
        (table(&availability::demands(plan, &now, &availability::worst_first(&now), after.as_ref()), WORST_ROWS))
    }
}
