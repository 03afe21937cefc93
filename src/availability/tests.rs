use super::{Availability, MINUTES_A_YEAR};
use crate::plan::{Failing, Failure, Link, Plan, Policy, Reliability};
use crate::testing::{assert_close, chain, in_force, plan, random_plan, seeded, with_routers, with_tunnels};
use proptest::prelude::*;

fn of(plan: &Plan) -> Availability {
    Availability::of(plan, &|| false, &|_| ()).unwrap()
}

/// The share of the time that a link of this length is down: the repair time over the time of a whole cycle.
fn down(plan: &Plan, km: f64) -> f64 {
    let Reliability { per_1000_km, per_link, repair_hours } = plan.reliability;
    repair_hours / (repair_hours + 365.25 * 24.0 / (per_link + per_1000_km * km / 1000.0))
}

fn two_sites(links: &str, rate: f64) -> Plan {
    plan(&format!(r#"(sites: [(name: "A"), (name: "B")], links: [{links}], traffic: {{"A": {{"B": {rate}}}}})"#))
}

#[test]
fn lines_in_series_are_up_only_together() {
    let mut plan = chain(&[1.0; 3], r#"traffic: {"A": {"B": 1000, "D": 3000}}"#);
    let lengths = [100.0, 2000.0, 700.0];
    for (link, km) in std::sync::Arc::make_mut(&mut plan.links).values_mut().zip(lengths) {
        link.length = Some(crate::units::Km(km));
    }
    let found = of(&plan);
    let all_up: f64 = lengths.iter().map(|km| 1.0 - down(&plan, *km)).product();
    let [short, long] = [down(&plan, 100.0), 1.0 - all_up].map(|share| share * MINUTES_A_YEAR);
    assert_close(found.demands[0].1.cut_off, short, 1e-12);
    assert_close(found.demands[1].1.cut_off, long, 1e-12);
    assert_close(found.mean.total(), (short + 3.0 * long) / 4.0, 1e-12);
    assert_close(found.risk(), found.mean.total(), 1e-12);
    assert_eq!((found.hazards[0].0.failure.name(&plan), found.unexamined), ("B – C".into(), 0.0));
}

#[test]
fn lines_in_parallel_are_down_only_together_unless_they_share_a_risk() {
    let links = |group: &str| {
        [1000, 3000].map(|km| format!(r#"(from: "A", to: "B", capacity: "1M", length: {km}, {group}),"#)).concat()
    };
    let plan = two_sites(&links(""), 1.5e6);
    let [first, second] = [1000.0, 3000.0].map(|km| down(&plan, km));
    let found = of(&plan).demands[0].1;
    assert_close(found.cut_off, first * second * MINUTES_A_YEAR, 1e-12);
    assert_close(found.overloaded, (first * (1.0 - second) + second * (1.0 - first)) * MINUTES_A_YEAR, 1e-12);

    let found = of(&two_sites(&links(r#"risk_group: "duct""#), 0.5e6)).demands[0].1;
    assert_close(found.cut_off, (1.0 - (1.0 - first) * (1.0 - first * second)) * MINUTES_A_YEAR, 1e-12);
    assert_eq!(found.overloaded, 0.0);
}

/// By demand, its minutes cut off and overloaded. Every subset of the links is taken down, and each path looked at.
fn enumerated(plan: &Plan) -> Vec<[f64; 2]> {
    let links = plan.failures(Failing::Links);
    let share = |failure: &Failure| {
        let Failure::Link(id) = failure else { panic!() };
        down(plan, plan.length(&plan.links[id]).unwrap().0)
    };
    let mut minutes = vec![[0.0; 2]; plan.traffic.len()];
    for subset in 0..1_u32 << links.len() {
        let mut state = plan.clone();
        let mut probability = 1.0;
        for (place, link) in links.iter().enumerate() {
            let is_down = subset & (1 << place) != 0;
            probability *= if is_down { share(link) } else { 1.0 - share(link) };
            state = if is_down { state.after(link) } else { state };
        }
        let performance = in_force(&state);
        for (own, (pair, _)) in minutes.iter_mut().zip(plan.traffic.iter()) {
            let paths = performance.paths(pair);
            let is_full =
                paths.iter().flat_map(|path| &path.channels).any(|channel| performance.utilization(*channel) >= 1.0);
            own[0] += f64::from(paths.is_empty()) * probability * MINUTES_A_YEAR;
            own[1] += f64::from(is_full) * probability * MINUTES_A_YEAR;
        }
    }
    minutes
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn it_equals_full_enumeration_and_bounds_what_it_leaves_out(seed: u64, repair_hours in 1.0..2000.0) {
        let mut plan = with_tunnels(if seed.is_multiple_of(3) { with_routers(random_plan(seed), seed) } else { random_plan(seed) }, seed);
        prop_assume!(plan.links.len() <= 9 && !plan.traffic.is_empty());
        for link in std::sync::Arc::make_mut(&mut plan.links).values_mut() {
            *link = Link { risk_group: None, ..link.clone() };
        }
        plan.policy = if seed.is_multiple_of(2) { Policy::Ecmp } else { Policy::Shortest };
        plan.load *= 1.7;
        plan.reliability.repair_hours = repair_hours;
        let expected = enumerated(&plan);
        let [whole, part] = [of(&plan), Availability::with_states(&plan, 5, &|| false, &|_| ()).unwrap()];
        prop_assert_eq!(whole.unexamined, 0.0);
        for (place, [cut_off, overloaded]) in expected.into_iter().enumerate() {
            assert_close(whole.demands[place].1.cut_off, cut_off, 1e-9);
            assert_close(whole.demands[place].1.overloaded, overloaded, 1e-9);
            let missing = cut_off + overloaded - part.demands[place].1.total();
            prop_assert!((-1e-6..=part.unexamined + 1e-6).contains(&missing));
        }
    }
}
