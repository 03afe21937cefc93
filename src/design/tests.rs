use super::knapsack::{Item, pack};
use super::{Design, DesignImpact, DesignRequest, Exponents, NoDesign};
use crate::analysis::{Figures, RoutingChoice, Sweep};
use crate::plan::{
    DesignSpec, Edit, Link, LinkId, LinkRule, Method, Plan, Policy, Pricing, Route, RoutePath, Surface, Survive,
    Targets, Vary, presets,
};
use crate::testing::{ARPA, assert_close, in_force, pair, plan, random_plan, rich_edit, routed, seeded};
use crate::units::{BitRate, Money, Seconds};
use proptest::prelude::*;
use rand::{SeedableRng, rngs::StdRng};
use std::sync::Arc;

fn design(plan: &Plan, spec: DesignSpec) -> Result<Design, NoDesign> {
    DesignRequest { plan: &plan.edited(Edit::SetDesignSpec(spec)).unwrap(), seed: 0, stop: &|| false, progress: None }
        .run()
}

fn varying(vary: Vary) -> DesignSpec {
    DesignSpec { vary, time_limit: Seconds(0.05), ..DesignSpec::default() }
}

/// One-way traffic down a chain A, B, C, D, so that the paper's simplex formulas apply.
fn chain(tariff: &str, rates: [u32; 3], delay: f64) -> Plan {
    plan(&format!(
        r#"(model: (packet: 560, propagation: false), targets: (delay: {delay}), tariff: "T", tariffs: [(name: "T", {tariff})],
            sites: [(name: "A"), (name: "B"), (name: "C"), (name: "D")], traffic: {{"A": {{"B": {}}}, "B": {{"C": {}}}, "C": {{"D": {}}}}},
            links: [(from: "A", to: "B", length: 300), (from: "B", to: "C", length: 1200), (from: "C", to: "D", length: 50)])"#,
        rates[0], rates[1], rates[2]
    ))
}

#[test]
fn a_budget_with_fixed_charges_follows_equations_12_to_14() {
    let plan = chain(
        "curve: (law: Linear, reference: 1000, base: (fixed: 850), growth: (per_distance: 0.1))",
        [10_000, 25_000, 4000],
        1.0,
    );
    let found = design(&plan, DesignSpec { budget: Some(Money(9000.0)), ..varying(Vary::Capacity) }).unwrap();
    let lines = [(10e3, 0.03), (25e3, 0.12), (4e3, 0.005_f64)];
    let excess = 9000.0 - 3.0 * 850.0 - lines.iter().map(|(flow, price)| flow * price).sum::<f64>();
    let roots: f64 = lines.iter().map(|(flow, price)| (flow * price).sqrt()).sum();
    for (link, (flow, price)) in found.plan.links.values().zip(lines) {
        assert_close(link.capacity().0, flow + excess / price * (flow * price).sqrt() / roots, 1e-7);
    }
    assert_close(found.delay.0, 560.0 * roots * roots / (39e3 * excess), 1e-7);
}

#[test]
fn the_two_forms_are_each_others_inverse_for_every_law() {
    for law in ["Linear", "Logarithmic", "Power(exponent: 0.44)"] {
        let plan = chain(
            &format!("curve: (law: {law}, reference: 100, growth: (fixed: 5, per_distance: 0.1))"),
            [10_000, 25_000, 4000],
            0.03,
        );
        let cheapest = design(&plan, varying(Vary::Capacity)).unwrap();
        assert_close(cheapest.delay.0, 0.03, 1e-7);
        assert_close(
            design(&plan, DesignSpec { budget: Some(cheapest.cost), ..varying(Vary::Capacity) }).unwrap().delay.0,
            0.03,
            1e-6,
        );
    }
}

#[test]
fn parallel_lines_carry_what_one_cannot() {
    let with = |parallel: bool| {
        let tariff = format!("parallel: {parallel}, steps: [(capacity: 10000, fixed: 3), (capacity: 40000, fixed: 8)]");
        design(&chain(&tariff, [95_000, 5000, 31_000], 10.0), varying(Vary::Capacity))
    };
    assert!(with(false).unwrap_err().to_string().contains("more than its largest line"));
    let found = with(true).unwrap();
    assert_eq!(
        (found.plan.links.values().map(|link| link.capacity().0).collect::<Vec<_>>(), found.cost),
        (vec![100e3, 10e3, 40e3], Money(33.0))
    );
}

#[test]
fn a_request_out_of_reach_names_the_nearest_that_is_not() {
    let plan = plan(ARPA);
    for vary in [Vary::Capacity, Vary::Topology] {
        let hurried =
            plan.edited(Edit::SetTargets(Targets { delay: Some(Seconds(0.005)), utilization: None })).unwrap();
        let delay @ Some(_) = design(&hurried, varying(vary)).unwrap_err().nearest_delay() else { panic!("{vary:?}") };
        assert!(
            design(&plan.edited(Edit::SetTargets(Targets { delay, utilization: None })).unwrap(), varying(vary))
                .is_ok()
        );
        let poor = DesignSpec { budget: Some(Money(5000.0)), ..varying(vary) };
        assert!(design(&plan, poor).unwrap_err().nearest_budget().is_some_and(|least| least.0 > 5000.0));
    }
    assert!(
        design(&plan.edited(Edit::SetLoad(500.0)).unwrap(), varying(Vary::Topology))
            .unwrap_err()
            .to_string()
            .contains("of the traffic fits")
    );
    let spur = crate::testing::plan(include_str!("../../saved_networks/two-ways.ron"));
    let refusal = design(&spur, DesignSpec { survive: Survive::Links, ..varying(Vary::Topology) }).unwrap_err();
    assert!(refusal.to_string().contains("leads round East – Harbour"));
    assert!(design(&spur, DesignSpec { survive: Survive::Links, all_pairs: true, ..varying(Vary::Topology) }).is_ok());
}

#[test]
fn at_fixed_cost_the_arpa_delay_hardly_depends_on_the_exponent() {
    let plan = plan(ARPA);
    let found = Exponents::of(&plan, &Figures::new(&plan, Arc::new(in_force(&plan))), &|| false).unwrap().unwrap();
    let delay = found.spread(|at| at.delay_at_fixed_cost.map(|delay| delay.0));
    let cost = found.spread(|at| Some(at.cost_at_fixed_delay.0));
    // The paper calls the first "almost insignificant" and the second "moderate".
    assert!(delay < 0.05 && cost > 2.0 * delay, "{delay} and {cost}");
    for at in found.curves.iter().map(|curve| curve[5]) {
        assert_close(at.delay_at_fixed_cost.unwrap().0, found.delay.0, 1e-6);
        assert_close(at.cost_at_fixed_delay.0, found.cost.0, 1e-6);
    }
}

#[test]
fn a_design_fits_an_edited_plan_only_if_accepting_it_gives_its_figures() {
    let unpinned = plan(include_str!("../../saved_networks/two-ways.ron"));
    let pin = |links: &[u32]| {
        let path = RoutePath { links: links.iter().copied().map(LinkId).collect(), share: 1.0 };
        Edit::SetRoutes(vec![(pair(&unpinned, "West", "East"), Some(Route { paths: vec![path], pinned: true }))])
    };
    let base = unpinned.edited(pin(&[0])).unwrap();
    let found = design(&base, varying(Vary::Routing)).unwrap();
    let described = base.edited(Edit::Describe { name: "New".into(), notes: String::new() }).unwrap();
    assert!(found.fits(&described) && found.fits(&base.edited(found.accept(&base)).unwrap()));

    let mut random = StdRng::seed_from_u64(0);
    let random_edits = (0..300).map(|_| rich_edit(&base, &mut random));
    let mut wrong = Vec::new();
    for edit in [Edit::SetSurface(Surface::Schematic), pin(&[1, 2])].into_iter().chain(random_edits) {
        let Some(edited) = base.edited(edit.clone()).ok().filter(|edited| found.fits(edited)) else { continue };
        let accepted = edited.edited(found.accept(&edited)).unwrap();
        let figures = Figures::new(&accepted, Arc::new(in_force(&accepted)));
        if figures.monthly_cost != Some(found.cost) || figures.performance.mean_delay() != Some(found.delay) {
            wrong.push(edit);
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}

/// Every way to give each link one of `sizes`.
fn every_sizing<'a>(plan: &'a Plan, sizes: &'a [f64]) -> impl Iterator<Item = Plan> + 'a {
    (0..sizes.len().pow(plan.links.len() as u32)).map(move |code| {
        let size = |index: usize| BitRate(sizes[code / sizes.len().pow(index as u32) % sizes.len()]);
        let links =
            plan.links.iter().enumerate().map(|(index, (id, link))| (*id, link.clone().with_capacity(size(index))));
        plan.edited(Edit::SetLinks(links.collect())).unwrap()
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn packing_matches_brute_force(groups in prop::collection::vec(prop::collection::vec((0..50_u32, 0..50_u32), 1..5), 1..7), limit in 0..200_u32) {
        let item = |(level, &(weight, value)): (u16, &(u32, u32))| Item { weight: weight.into(), value: value.into(), level };
        let items: Vec<Vec<Item>> = groups.iter().map(|group| (0..).zip(group).map(item).collect()).collect();
        let sums = groups.iter().fold(vec![(0, 0)], |sums, group| sums.iter().flat_map(|a| group.iter().map(move |b| (a.0 + b.0, a.1 + b.1))).collect());
        let Some(best) = sums.iter().filter(|sum| sum.0 <= limit).map(|sum| f64::from(sum.1)).reduce(f64::min) else { return Ok(()) };
        for effort in [1, 1000] {
            let packing = pack(items.clone(), limit.into(), effort);
            let (weight, value) = groups.iter().zip(&packing.levels).map(|(group, at)| group[usize::from(*at)]).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
            prop_assert!(weight <= limit && packing.bound <= best + 1e-9);
            prop_assert!(effort == 1 || (f64::from(value) == best && packing.bound == best));
        }
    }

    #[test]
    fn stepped_capacities_match_brute_force(rates in [2000..90_000_u32, 2000..90_000_u32, 2000..90_000_u32], back in 0..90_000_u32, delay in 0.002..0.05, budget in 6000.0..30_000.0) {
        let mut plan = chain("steps: [(capacity: 1)]", rates, delay);
        let demand = (pair(&plan, "D", "A"), BitRate(back.into()));
        plan.apply(Edit::Together(vec![Edit::SetTariff(Default::default(), presets::telpak()), Edit::SetDemands(vec![demand])])).unwrap();
        let Pricing::Steps { steps, .. } = presets::telpak().pricing else { unreachable!() };
        let sizes: Vec<f64> = steps[2..].iter().map(|step| step.capacity.0).collect();
        let cost = |plan: &Plan| plan.links.values().filter_map(|link| plan.monthly_cost(link)).sum::<Money>().0;
        let all: Vec<(f64, f64)> = every_sizing(&plan, &sizes).filter_map(|sized| Some((cost(&sized), in_force(&sized).mean_delay()?.0))).collect();

        let cheapest = design(&plan, varying(Vary::Capacity)).ok().filter(Design::is_optimal).map(|found| found.cost.0);
        prop_assert_eq!(cheapest, all.iter().filter(|(_, found)| *found <= delay).map(|(cost, _)| *cost).reduce(f64::min));
        let fastest = design(&plan, DesignSpec { budget: Some(Money(budget)), ..varying(Vary::Capacity) }).ok().filter(Design::is_optimal);
        prop_assert_eq!(fastest.map(|found| found.delay.0), all.iter().filter(|(cost, _)| *cost <= budget).map(|(_, found)| *found).reduce(f64::min));
    }

    #[test]
    fn every_design_keeps_to_its_request(seed: u64, kind in 0..9_usize, survive in 0..3_usize, all_pairs: bool, is_continuous: bool, has_budget: bool, has_routers: bool) {
        let mut plan = if has_routers { crate::testing::with_routers(random_plan(seed), seed) } else { random_plan(seed) };
        let mut tariff = presets::telpak();
        tariff.pricing = if is_continuous { Pricing::Curve(tariff.smooth(crate::units::Km(1000.0))) } else { tariff.pricing };
        let ruled = plan.links.iter().zip([LinkRule::Locked, LinkRule::Free, LinkRule::Forbidden]).map(|((id, link), rule)| (*id, Link { rule, ..link.clone() }));
        let targets = Targets { delay: Some(Seconds(0.15)), ..plan.targets };
        let edits = vec![Edit::SetLinks(ruled.collect()), Edit::AddTariff(tariff), Edit::SetDefaultTariff(Some(plan.next_tariff())), Edit::SetTargets(targets), Edit::SetLoad(0.3)];
        plan.apply(Edit::Together(edits)).unwrap();
        let vary = [Vary::Capacity, Vary::Routing, Vary::Topology][kind % 3];
        let survive = [Survive::Nothing, Survive::Links, Survive::Traffic][survive];
        let spec = DesignSpec { survive, all_pairs, method: Method::ALL[kind / 3], budget: has_budget.then_some(Money(6e5)), ..varying(vary) };
        plan.design_spec = spec;
        let found = match design(&plan, spec) {
            Ok(found) => found,
            Err(refusal) => {
                prop_assert!(!refusal.to_string().contains("passes the check"), "{:?}", spec);
                return Ok(());
            }
        };

        // Accepting it must give the figures that it shows.
        prop_assert!(found.fits(&plan));
        let accepted = plan.edited(found.accept(&plan)).unwrap();
        let figures = Figures::new(&accepted, Arc::new(in_force(&accepted)));
        assert_close(figures.performance.mean_delay().unwrap().0, found.delay.0, 1e-9);
        assert_close(figures.monthly_cost.unwrap().0, found.cost.0, 1e-12);
        prop_assert!(found.changes(&accepted).is_empty() && figures.performance.unrouted.is_empty() && !figures.misses_utilization);
        prop_assert!(if has_budget { found.cost.0 <= 6e5 } else { found.delay.0 <= 0.15 }, "the goal is missed");
        for (id, link) in plan.links.iter() {
            let kept: Option<&Link> = accepted.links.get(id);
            prop_assert!(match link.rule {
                LinkRule::Locked => kept == Some(link),
                LinkRule::Forbidden => kept.is_none() && accepted.links.range(plan.next_link()..).all(|(_, added)| added.other_end(link.ends[0]) != Some(link.ends[1])),
                LinkRule::Free => kept.is_some() || vary == Vary::Topology,
            }, "{:?}", link);
        }
        let allowed = |id: &LinkId| plan.links[id].rule != LinkRule::Forbidden;
        for (pair, route) in plan.routes.iter().filter(|(_, route)| route.pinned && plan.is_usable(route) && route.paths.iter().flat_map(|path| &path.links).all(allowed)) {
            prop_assert_eq!(&accepted.routes[pair], route);
        }
        for id in accepted.links.keys().filter(|_| survive != Survive::Nothing) {
            let mut failed = accepted.edited(Edit::Remove { sites: [].into(), links: [*id].into() }).unwrap();
            failed.routes = Default::default();
            let flattest = routed(&failed, Policy::LowestPeak);
            prop_assert!(flattest.unrouted.is_empty() && (survive == Survive::Links || flattest.peak() <= targets.utilization.unwrap_or(1.0) * 1.000_01));
        }
    }
}

fn europe() -> Plan {
    plan(include_str!("../../saved_networks/europe.ron"))
}

#[test]
fn a_design_by_weights_carries_every_failure_under_the_plans_own_routing_in_lines_of_one_speed() {
    let plan = europe();
    let spec =
        DesignSpec { by_weights: true, survive: Survive::Traffic, time_limit: Seconds(0.4), ..varying(Vary::Routing) };
    let tuned = design(&plan, spec).unwrap();
    assert!(tuned.cost <= design(&plan, DesignSpec { vary: Vary::Capacity, ..spec }).unwrap().cost);
    let accepted = plan.edited(tuned.accept(&plan)).unwrap();
    assert!(tuned.fits(&plan) && accepted.policy == plan.policy && accepted.links == tuned.plan.links);
    assert_eq!(in_force(&accepted).mean_delay(), Some(tuned.delay));
    let sweep = Sweep::of(&accepted, RoutingChoice::in_force(&accepted), &|| false, &|_| ()).unwrap();
    assert!(sweep.cases.iter().all(|case| case.peak <= 0.8 * (1.0 + 1e-9) && !case.cuts_off()));
    for gigabits in accepted.links.values().map(|link| link.capacity().0 / 1e9) {
        assert!(
            [0.1, 0.2, 1.0, 2.0, 10.0, 20.0, 30.0, 100.0, 200.0].contains(&gigabits) || gigabits % 400.0 == 0.0,
            "{gigabits}"
        );
    }
    let impact = DesignImpact::of(&tuned, &plan, &|| false).unwrap();
    assert_eq!(impact.failures.map(|failures| failures.overloading), [21, 0]);
    assert_eq!(impact.weights_changed, accepted.pending().len());
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn accepting_a_design_by_weights_gives_its_figures_whatever_may_change(seed: u64, all_pairs: bool, survive in 0..3_usize) {
        let mut plan = crate::testing::with_tunnels(random_plan(seed), seed);
        plan.apply(Edit::Together(vec![Edit::AddTariff(presets::telpak()), Edit::SetDefaultTariff(Some(plan.next_tariff()))])).unwrap();
        plan.load *= 0.05;
        plan.targets.delay = Some(Seconds(0.5));
        let survive = [Survive::Nothing, Survive::Links, Survive::Traffic][survive];
        let found = design(&plan, DesignSpec { by_weights: true, all_pairs, survive, ..varying(Vary::Topology) });
        prop_assume!(found.is_ok());
        let found = found.unwrap();
        let accepted = plan.edited(found.accept(&plan)).unwrap();
        prop_assert!(found.fits(&plan) && !accepted.policy.optimizes());
        assert_close(in_force(&accepted).mean_delay().unwrap().0, found.delay.0, 1e-9);
        let limit = if survive == Survive::Traffic { plan.targets.utilization.unwrap_or(1.0) * (1.0 + 1e-9) } else { f64::INFINITY };
        for failure in accepted.failures(crate::plan::Failing::Links).iter().filter(|_| survive != Survive::Nothing) {
            let failed = in_force(&accepted.after(failure));
            prop_assert!(failed.unrouted.is_empty() && failed.peak() <= limit);
        }
    }
}
