//! The timeline against routing each interval alone, windows against trying every start, and growth against the
//! rates that made the series.

use super::{Replay, Timeline, Trend, WorkWindows};
use crate::analysis::{Month, Resilience, RoutingChoice, Sweep};
use crate::plan::{
    Edit, Failing, Failure, LinkId, Maintenance, MeasurementEdit, Plan, Policy, Position, Site, SiteId, TrafficBasis,
};
use crate::testing::{
    MONDAY, assert_close, chain, in_force, mixed_plan, pair, plan, random_plan, seeded, series_of, with_routers,
    with_series, with_tunnels,
};
use crate::units::{DAY, HOUR, Time, WEEK, Zone};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};

fn timeline(plan: &Plan) -> Timeline {
    Timeline::of(plan, RoutingChoice::in_force(plan), &|| false, &|_| ()).unwrap()
}

/// The plan as the user gets it by choosing this time.
fn at(plan: &Plan, time: Time) -> Plan {
    plan.edited(MeasurementEdit::PlanOn(TrafficBasis::Interval(time)).into()).unwrap()
}

fn worst_failure(plan: &Plan) -> f64 {
    let sweep = Sweep::of(plan, RoutingChoice::in_force(plan), &|| false, &|_| ()).unwrap();
    sweep.cases.first().map_or(0.0, |case| case.peak)
}

/// With pins, tunnels, drained routers, classes and switches. It is routed by its weights.
fn any_plan(seed: u64) -> Plan {
    let plan = match seed % 3 {
        0 => mixed_plan(seed),
        1 => with_routers(random_plan(seed), seed),
        _ => random_plan(seed),
    };
    Plan { policy: if seed.is_multiple_of(5) { Policy::Shortest } else { Policy::Ecmp }, ..with_tunnels(plan, seed) }
}

#[track_caller]
fn assert_same(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.max(1e-3), "{found} is not {expected}");
}

proptest! {
    #![proptest_config(seeded(120))]

    /// There are more intervals than one block holds.
    #[test]
    fn every_interval_is_as_if_it_were_routed_alone(seed: u64) {
        let plan = with_series(any_plan(seed), 35, seed);
        prop_assume!(plan.series().is_some());
        let timeline = timeline(&plan);
        for (place, found) in timeline.intervals.iter().enumerate().step_by(3) {
            let then = at(&plan, found.time);
            let alone = in_force(&then);
            assert_same(found.peak, alone.peak());
            assert_same(found.offered.0, then.traffic.total().0 * plan.load);
            assert_same(found.unrouted.0, alone.unrouted_total().0);
            assert_close(found.delay.unwrap_or_default().0, alone.mean_delay().unwrap_or_default().0, 1e-7);
            for channel in alone.network.graph.channels() {
                assert_same(timeline.utilizations[channel][place], alone.utilization(channel));
            }
        }
    }

    #[test]
    fn the_worst_failure_of_each_interval_is_that_of_its_own_sweep(seed: u64, kind in 0..3_usize) {
        let mut plan = with_series(any_plan(seed), 3, seed);
        prop_assume!(plan.series().is_some());
        plan.outlook.failing = [Failing::Links, Failing::Sites, Failing::Groups][kind];
        let replay = Replay::of(&plan, RoutingChoice::in_force(&plan), &|| false).unwrap();
        let failures = plan.failures(plan.outlook.failing);
        let worst = replay.worst_of(&failures, &|_| ()).unwrap();
        prop_assert_eq!(worst.is_empty(), failures.is_empty());
        for (found, interval) in worst.iter().zip(timeline(&plan).intervals) {
            let then = at(&plan, interval.time);
            assert_same(found.utilization, worst_failure(&then));
            assert_same(found.utilization, in_force(&then.after(&failures[found.failure])).peak());
        }
    }
}

#[test]
fn a_routing_that_the_solver_chooses_is_chosen_anew_in_each_interval() {
    for seed in 0..12 {
        let plan = with_series(Plan { policy: Policy::LowestPeak, ..random_plan(seed) }, 4, seed);
        for found in timeline(&plan).intervals {
            assert_close(found.peak, in_force(&at(&plan, found.time)).peak(), 1e-3);
        }
    }
}

#[test]
fn a_links_figures_leave_out_the_gaps() {
    let mut plan = chain(&[100.0], "targets: (utilization: 0.3)");
    // 1 to 40 Mb/s, the highest first, and two gaps.
    let mut rates: Vec<f64> = (1..=40).rev().map(|rate| f64::from(rate) * 1e6).collect();
    rates.splice(7..7, [f64::NAN; 2]);
    plan.apply(series_of(HOUR, [(pair(&plan, "B", "A"), rates)])).unwrap();
    let timeline = timeline(&plan);
    let found = timeline.of_link(LinkId(0)).unwrap();
    for (found, expected) in [(found.mean, 0.205), (found.p95, 0.38), (found.peak, 0.4), (found.time_above, 0.25)] {
        assert_same(found, expected);
    }
    assert_eq!((timeline.intervals.len(), timeline.busiest().time), (40, MONDAY));
    assert!(timeline.at(Time(MONDAY.0 + 7 * HOUR)).is_none());

    let total = |basis| plan.edited(MeasurementEdit::PlanOn(basis).into()).unwrap().traffic.total().0;
    assert_eq!([TrafficBasis::Percentile95, TrafficBasis::Peak].map(total), [38e6, 40e6]);
}

const TRIANGLE: &str = r#"(
    sites: [(name: "A"), (name: "B"), (name: "C")],
    links: [
        (from: "A", to: "B", capacity: "1M"), (from: "A", to: "C", capacity: "1M"),
        (from: "C", to: "B", capacity: "1M"),
    ],
)"#;

fn windows(plan: &Plan, work: Maintenance) -> WorkWindows {
    let plan = plan.edited(MeasurementEdit::SetMaintenance(work).into()).unwrap();
    WorkWindows::of(&plan, [RoutingChoice::in_force(&plan); 2], &|| false, &|_| ()).unwrap()
}

#[test]
fn the_safest_window_is_the_best_of_all_starts_in_the_worse_of_two_weeks() {
    for (seed, with_failure) in (0..4).zip([false, true].into_iter().cycle()) {
        let plan = with_series(Plan { policy: Policy::Ecmp, ..random_plan(seed) }, 2 * 168, seed);
        let link = *plan.links.keys().next().unwrap();
        let mut risks: Vec<Option<f64>> = vec![None; 168];
        for interval in timeline(&plan).intervals {
            let during = at(&plan, interval.time).after(&Failure::Link(link));
            let risk = in_force(&during).peak().max(if with_failure { worst_failure(&during) } else { 0.0 });
            let hour = &mut risks[((interval.time.0 - MONDAY.0) % WEEK / HOUR) as usize];
            *hour = Some(hour.unwrap_or(0.0).max(risk));
        }
        let from = |start: usize| (0..3).try_fold(0.0, |worst, hour| Some(risks[(start + hour) % 168]?.max(worst)));

        let work = Maintenance { links: [link].into(), seconds: 3 * HOUR, with_failure, ..Maintenance::default() };
        let safest = windows(&plan, work).safest;
        assert_same(safest[0].risk(), (0..168).filter_map(from).fold(f64::INFINITY, f64::min));
        for (place, window) in safest.iter().enumerate() {
            assert_same(window.risk(), from((window.start / HOUR) as usize).unwrap());
            let distance = |other: i64| (window.start - other).abs().min(WEEK - (window.start - other).abs());
            assert!(safest[..place].iter().all(|other| other.risk() <= window.risk()));
            assert!(safest[..place].iter().all(|other| distance(other.start) >= 3 * HOUR));
        }
    }
}

#[test]
fn a_window_may_span_the_weeks_end_but_no_gap_and_is_named_by_the_zones_clocks() {
    let mut plan = plan(TRIANGLE);
    let mut rates = vec![5e5; 168];
    (rates[167], rates[0]) = (1e5, 2e5);
    rates[50..53].copy_from_slice(&[1e4, f64::NAN, 1e4]);
    plan.apply(series_of(HOUR, [(pair(&plan, "A", "B"), rates)])).unwrap();
    let work = Maintenance { links: [LinkId(0)].into(), ..Maintenance::default() };
    let best = windows(&plan, work.clone()).safest[0];
    assert_eq!((best.name().as_str(), best.worst_at), ("Sun 23:00 to Mon 01:00", MONDAY));
    assert_same(best.peak, 0.2);

    plan.apply(MeasurementEdit::SetZone(Zone::parse("America/New_York").unwrap()).into()).unwrap();
    assert_eq!(windows(&plan, work.clone()).safest[0].name(), "Sun 18:00 to 20:00");
    assert_eq!(windows(&plan, Maintenance { with_failure: true, ..work.clone() }).cutting_failures, 2);
    let both_ways = Maintenance { sites: [SiteId(2)].into(), ..work };
    assert_eq!(windows(&plan, both_ways).safest[0].cut_off.0, 2e5);
}

/// Daily samples with a quiet weekend. `noise` multiplies each.
fn growing(yearly: f64, weeks: i32, mut noise: impl FnMut() -> f64) -> Vec<f64> {
    let rate = |day: i32| 1e5 * (1.0 + yearly).powf(f64::from(day) / 365.25) * if day % 7 < 5 { 1.0 } else { 0.4 };
    (0..7 * weeks).map(|day| rate(day) * noise()).collect()
}

fn trend_of(rates: Vec<f64>) -> Result<Trend, super::SeriesTooShort> {
    let plan = plan(TRIANGLE);
    Trend::of(plan.edited(series_of(DAY, [(pair(&plan, "A", "B"), rates)])).unwrap().series().unwrap())
}

#[test]
fn growth_is_found_under_the_weekly_swing_and_its_range_holds_95_times_in_100() {
    assert_close(trend_of(growing(0.3, 8, || 1.0)).unwrap().overall.yearly, 0.3, 1e-9);
    assert!(trend_of(growing(0.3, 3, || 1.0)).unwrap_err().to_string().ends_with("the series has 3."));

    let mut random = StdRng::seed_from_u64(7);
    let holds = |_: &usize| {
        let [low, high] = trend_of(growing(0.3, 6, || random.random_range(0.9..1.1))).unwrap().overall.range;
        (low..high).contains(&0.3)
    };
    // Three standard deviations of the binomial distribution.
    let held = (0..1000).filter(holds).count();
    assert!((929..=971).contains(&held), "{held}");
}

#[test]
fn sites_that_grow_at_their_own_rates_give_out_when_routing_month_by_month_says() {
    let mut plan = chain(&[1.0, 1.0], "");
    plan.apply(Edit::AddSite(Site::new("Idle".to_owned(), Position::default()))).unwrap();
    let [slow, fast] = [pair(&plan, "A", "B"), pair(&plan, "B", "C")];
    plan.apply(series_of(DAY, [(slow, growing(0.1, 8, || 1.0)), (fast, growing(0.9, 8, || 1.0))])).unwrap();
    let trend = Trend::of(plan.series().unwrap()).unwrap();
    assert_eq!(Vec::from_iter(trend.apart.keys().copied()), [slow.from, fast.to]);
    assert_close(trend.apart[&fast.to].yearly, 0.9, 1e-9);

    let plan = at(&plan.edited(trend.accept(&plan, true)).unwrap(), MONDAY);
    let found = Resilience::of(&plan, [RoutingChoice::in_force(&plan); 2], &|| false, &|_| ()).unwrap();
    assert_eq!(found.horizons.iter().map(|horizon| horizon.link).collect::<Vec<_>>(), [1, 0].map(LinkId).map(Some));
    for horizon in found.horizons {
        let is_full = |month: &i32| {
            let then = in_force(&plan.after_months(f64::from(*month)));
            then.utilization(then.busier(horizon.link.unwrap()).unwrap()) >= 1.0
        };
        assert_eq!(horizon.intact, Month((0..1200).find(is_full).unwrap().into()));
    }
}
