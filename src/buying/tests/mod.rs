//! Purchase plans against slow, obvious recomputations.

mod by_weights;
mod searches;
mod sizes;

use super::{PurchasePlan, PurchaseRequest};
use crate::plan::{DistanceUnit, Edit, Failure, Plan, Price, Pricing, Remedy, Step, Targets, Tariff, Traffic};
use crate::testing::in_force;
use crate::units::{BitRate, Money};

/// Lines of these speeds in Mb/s, each with its price for the link and for each 1,000 km.
fn priced(plan: Plan, lines: &[(f64, f64)], mixed: bool) -> Plan {
    let step = |&(speed, price): &(f64, f64)| Step {
        capacity: BitRate(speed * 1e6),
        price: Price::new(price, price / 1000.0),
    };
    let pricing = Pricing::Steps { steps: lines.iter().map(step).collect(), parallel: true, mixed };
    let tariff = Tariff { name: "Lines".into(), distance: DistanceUnit::Km, pricing };
    plan.edited(Edit::Together(vec![Edit::AddTariff(tariff), Edit::SetDefaultTariff(Some(plan.next_tariff()))]))
        .unwrap()
}

fn capped(plan: Plan, utilization: f64) -> Plan {
    plan.edited(Edit::SetTargets(Targets { utilization: Some(utilization), delay: None })).unwrap()
}

fn bought_with(plan: &Plan, remedy: Remedy) -> PurchasePlan {
    PurchaseRequest::of(plan, remedy).run(plan, &|| false, None).unwrap().0
}

fn monthly_cost(plan: &Plan) -> Money {
    plan.links.values().filter_map(|link| plan.monthly_cost(link)).sum()
}

/// The plan with its own matrix and with each interval's, as they are in `month`.
fn matrices(plan: &Plan, month: u32) -> Vec<Plan> {
    let intervals =
        plan.series().map_or(&[][..], |series| series.whole()).iter().map(|interval| plan.in_interval(*interval));
    let grow = |plan: Plan| {
        let factor = |pair| (1.0 + plan.growth_of(pair)).powf(f64::from(month) / 12.0);
        Plan {
            traffic: Traffic::from_demands(plan.traffic.iter().map(|(pair, rate)| (pair, rate * factor(pair)))),
            ..plan.clone()
        }
    };
    [plan.clone()].into_iter().chain(intervals).map(grow).collect()
}

/// By link, its highest utilization over its limit in `month`. Every failure and interval is routed afresh.
fn strains(plan: &Plan, request: &PurchaseRequest, month: u32) -> Vec<f64> {
    let mut strains = vec![0.0_f64; plan.links.len()];
    let failures: Vec<Option<Failure>> =
        [None].into_iter().chain(request.failures(plan).into_iter().map(Some)).collect();
    for matrix in matrices(plan, month) {
        for failure in &failures {
            let performance = in_force(&failure.as_ref().map_or(matrix.clone(), |failure| matrix.after(failure)));
            for channel in performance.network.graph.channels() {
                let strain = performance.utilization(channel) / request.limits[usize::from(failure.is_some())];
                strains[channel.link()] = strains[channel.link()].max(strain);
            }
        }
    }
    strains
}

/// The plan with the purchases that are needed by `month`.
fn by_month(found: &PurchasePlan, month: u32) -> Plan {
    let rows = found.purchases.partition_point(|purchase| purchase.needed <= month);
    found.asked.edited(found.accept(0..rows)).unwrap()
}

#[track_caller]
fn assert_holds(found: &PurchasePlan, months: impl IntoIterator<Item = u32>, allowance: f64) {
    for month in months {
        let worst = strains(&by_month(found, month), &found.request, month).into_iter().fold(0.0, f64::max);
        assert!(worst <= 1.0 + allowance, "a link is at {worst} times its limit in month {month}");
    }
}
