//! The incremental flows against routing afresh, the search against brute force, and every answer against its limits.

use super::arena::{Arena, Move};
use super::bound::by_lengths;
use super::guards::Guards;
use super::rollout::StepFigures;
use super::state::TuningState;
use super::{Effect, Rollout, Tuned, TuningRequest};
use crate::analysis::{RoutingChoice, Sweep};
use crate::plan::{
    Adjustment, Aim, Edit, Failing, Levers, Link, LinkId, LinkSide, Pair, Plan, Policy, Position, Site, SiteId,
    Traffic, TuningEdit,
};
use crate::routing::Node;
use crate::testing::{
    assert_close, in_force, mixed_plan, plan, random_plan, routed, seeded, with_routers, with_series, with_tunnels,
};
use crate::units::{BitRate, Seconds};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IteratorRandom};

/// It ends when it stops gaining, and never by the clock.
fn request(levers: Levers, max_changes: usize) -> TuningRequest {
    let usual = TuningRequest::of(&Plan::default(), Aim::Peak);
    TuningRequest { levers, max_changes: Some(max_changes), time_limit: Seconds(1e4), ..usual }
}

fn tuned(plan: &Plan, request: TuningRequest) -> Tuned {
    request.run(plan, &[], &|| false, None).unwrap()
}

fn with(plan: &Plan, changes: &[Adjustment]) -> Plan {
    plan.edited(TuningEdit::Adjust(changes.to_vec()).into()).unwrap()
}

fn worst_failure(plan: &Plan) -> Option<f64> {
    Sweep::of(plan, RoutingChoice::in_force(plan), &|| false, &|_| ()).unwrap().cases.first().map(|case| case.peak)
}

/// A ring of five with two chords, uneven weights and capacities, and six demands.
fn tiny(seed: u64) -> Plan {
    let mut random = StdRng::seed_from_u64(seed);
    let mut plan = Plan::default();
    for index in 0..5 {
        plan.apply(Edit::AddSite(Site::new(format!("S{index}"), Position::default()))).unwrap();
    }
    for (from, to) in [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (1, 3)] {
        let mut link = Link::new(SiteId(from), SiteId(to), BitRate(1e6 * f64::from(random.random_range(1..4))));
        for direction in &mut link.directions {
            direction.weight = f64::from(random.random_range(1..4));
        }
        plan.apply(Edit::AddLink(link)).unwrap();
    }
    let pairs = (0..25)
        .map(|index| Pair { from: SiteId(index / 5), to: SiteId(index % 5) })
        .filter(|pair| pair.from != pair.to);
    let demands: Vec<_> =
        pairs.sample(&mut random, 6).into_iter().map(|pair| (pair, BitRate(random.random_range(1e5..9e5)))).collect();
    Plan { traffic: Traffic::from_demands(demands), ..plan }
}

/// Every weight from 1 to 6, or every tunnel with one waypoint.
fn all_changes(plan: &Plan, levers: Levers) -> Vec<Adjustment> {
    let mut all = Vec::new();
    for at in plan.links.keys().flat_map(|link| LinkSide::both(*link)).filter(|_| levers == Levers::Weights) {
        all.extend((1..=6).map(|weight| Adjustment::Weight(at, f64::from(weight))));
    }
    for (pair, _) in plan.traffic.iter().filter(|_| levers == Levers::Tunnels) {
        let others = plan.sites.keys().filter(|site| ![pair.from, pair.to].contains(site));
        all.extend(others.map(|site| Adjustment::Tunnel(pair, vec![*site])));
    }
    all
}

/// The least `figure` with no change, with at most one, and with at most two.
fn brute_force(plan: &Plan, levers: Levers, figure: impl Fn(&Plan) -> f64) -> [f64; 3] {
    let all = all_changes(plan, levers);
    let mut least = [figure(plan); 3];
    for (place, first) in all.iter().enumerate() {
        least[1] = least[1].min(figure(&with(plan, std::slice::from_ref(first))));
        for second in all[..place].iter().filter(|second| second.subject() != first.subject()) {
            least[2] = least[2].min(figure(&with(plan, &[first.clone(), second.clone()])));
        }
    }
    [least[0], least[1], least[1].min(least[2])]
}

#[test]
fn the_lowest_peak_and_the_fewest_changes_are_those_of_brute_force() {
    let mut gained_by_the_second = 0;
    for (seed, levers) in (0..10).zip([Levers::Tunnels, Levers::Weights].into_iter().cycle()) {
        let plan = tiny(seed);
        let [_, one, two] = brute_force(&plan, levers, |plan| in_force(plan).peak());
        let request = TuningRequest { max_waypoints: 1, ..request(levers, 2) };
        // Brute force tries only some weights, so the search may do better.
        let best = tuned(&plan, request).rollout;
        assert!(best.after().peak <= two * (1.0 + 1e-9), "seed {seed}: {best:?} against {two}");
        assert!(levers == Levers::Weights || best.after().peak >= two * (1.0 - 1e-9));

        let fewest =
            tuned(&plan, TuningRequest { until: Some(one * (1.0 + 1e-9)), max_changes: None, ..request }).rollout;
        assert!(fewest.steps.len() <= 1 && fewest.after().peak <= one * (1.0 + 1e-9), "seed {seed}: {fewest:?}");
        gained_by_the_second += usize::from(two < one);
    }
    assert!(gained_by_the_second >= 3);
}

#[test]
fn the_worst_failure_and_the_delay_are_those_of_brute_force() {
    for seed in 20..24 {
        let plan = Plan { load: 0.3, ..tiny(seed) };
        let found =
            |aim| tuned(&plan, TuningRequest { aim, max_waypoints: 1, ..request(Levers::Tunnels, 2) }).rollout.after();
        let [.., least] = brute_force(&plan, Levers::Tunnels, |plan| worst_failure(plan).unwrap());
        assert_close(found(Aim::WorstFailure).worst_failure.unwrap(), least, 1e-9);
        // A change must gain 0.02 % of the delay.
        let [.., least] = brute_force(&plan, Levers::Tunnels, |plan| in_force(plan).mean_delay().unwrap().0);
        assert_close(found(Aim::Delay).delay.unwrap().0, least, 4e-4);
    }
}

/// The highest `figure` of any interval.
fn over_time(plan: &Plan, figure: impl Fn(&Plan) -> f64) -> f64 {
    plan.series().unwrap().whole().iter().map(|interval| figure(&plan.in_interval(*interval))).fold(0.0, f64::max)
}

#[test]
fn changes_for_all_intervals_are_those_of_brute_force_on_all() {
    let peak = |plan: &Plan| over_time(plan, |then| in_force(then).peak());
    let mut misled_by_the_busiest = 0;
    for seed in 40..48 {
        let plan = with_series(tiny(seed), 12, seed);
        let plan = plan.edited(plan.on_busiest_interval().unwrap()).unwrap();
        let request = TuningRequest { max_waypoints: 1, ..request(Levers::Tunnels, 2) };
        let [before, _, least] = brute_force(&plan, Levers::Tunnels, peak);
        let found = tuned(&plan, TuningRequest { all_intervals: true, ..request });
        assert_close(found.rollout.before.peak, before, 1e-9);
        assert_close(found.rollout.after().peak, least, 1e-9);
        assert!(found.binding.len() < 12 && found.bound().is_none_or(|bound| bound <= least * (1.0 + 1e-9)));
        misled_by_the_busiest +=
            usize::from(peak(&with(&plan, &tuned(&plan, request).rollout.changes())) > 1.01 * least);
    }
    assert!(misled_by_the_busiest >= 2);
}

#[test]
fn each_step_for_all_intervals_has_the_figures_of_all_however_early_the_search_ends() {
    for (seed, aim) in (0..18).zip([Aim::Peak, Aim::WorstFailure, Aim::Delay].into_iter().cycle()) {
        let plan = with_tunnels(if seed % 2 == 0 { mixed_plan(seed) } else { random_plan(seed) }, seed);
        let plan = with_series(Plan { policy: Policy::Ecmp, ..plan }, 6, seed);
        let found = tuned(
            &plan,
            TuningRequest { all_intervals: true, time_limit: Seconds(0.05), ..TuningRequest::of(&plan, aim) },
        );
        let mut now = plan.clone();
        for step in &found.rollout.steps {
            now = with(&now, std::slice::from_ref(&step.change));
            assert_close(step.after.peak, over_time(&now, |then| in_force(then).peak()), 1e-9);
        }
        if let Some(worst) = found.rollout.after().worst_failure {
            assert_close(worst, over_time(&now, |then| worst_failure(then).unwrap()), 1e-9);
        }
        assert_limits_hold(&plan, &found);
    }
}

/// A sends to B and to C. C hangs on one line, and there are two ways to B.
const STUB: &str = r#"(
    sites: [(name: "A"), (name: "B"), (name: "C"), (name: "D")],
    links: [
        (from: "A", to: "B", capacity: "1M"), (from: "A", to: "C", capacity: "1M"),
        (from: "A", to: "D", capacity: "1M"), (from: "D", to: "B", capacity: "1M"),
    ],
    traffic: {"A": {"B": "850k", "C": "900k"}}, targets: (utilization: 0.8),
)"#;

#[test]
fn where_the_peak_is_at_its_bound_the_next_busiest_link_is_relieved_and_capacity_is_called_for() {
    let plan = plan(STUB);
    let found = tuned(&plan, request(Levers::Both, 5));
    assert_eq!(found.rollout.changes(), [Adjustment::Weight(LinkSide { link: LinkId(0), side: 0 }, 2.0)]);
    assert_close(found.peak_bound.unwrap(), 0.9, 1e-6);
    assert!(found.needs_capacity(&plan));
}

#[test]
fn no_tunnel_has_a_waypoint_that_changes_nothing() {
    for seed in 30..36 {
        let plan = tiny(seed);
        let found = tuned(
            &plan,
            TuningRequest {
                max_waypoints: 3,
                until: Some(0.9 * in_force(&plan).peak()),
                ..request(Levers::Tunnels, 3)
            },
        );
        let after = with(&plan, &found.rollout.changes());
        for (pair, tunnel) in
            after.tunnels.iter().filter(|_| found.rollout.after().peak <= found.request.until.unwrap())
        {
            for waypoint in &tunnel.via {
                let fewer = tunnel.via.iter().copied().filter(|other| other != waypoint).collect();
                assert_ne!(
                    in_force(&with(&after, &[Adjustment::Tunnel(*pair, fewer)])).routes.flow,
                    in_force(&after).routes.flow
                );
            }
        }
    }
}

#[test]
fn a_link_that_is_costed_out_or_a_drained_router_gets_no_traffic() {
    let costed_out = STUB.replace(r#"to: "D", capacity: "1M""#, r#"to: "D", capacity: "1M", weight: 65535.0"#);
    let drained = STUB.replace(r#"(name: "D")"#, r#"(name: "D", drain: MaxMetric)"#);
    for text in [costed_out, drained] {
        let plan = plan(&text.replace("900k", "100k"));
        assert_eq!(tuned(&plan, request(Levers::Both, 5)).rollout.steps, []);
    }
}

/// Whether any order of the changes keeps the peak within `limit`.
fn has_safe_order(plan: &Plan, changes: &[Adjustment], limit: f64) -> bool {
    let can_be_first = |place: usize| {
        let next = with(plan, &changes[place..=place]);
        in_force(&next).peak() <= limit
            && has_safe_order(&next, &[&changes[..place], &changes[place + 1..]].concat(), limit)
    };
    changes.is_empty() || (0..changes.len()).any(can_be_first)
}

#[test]
fn pending_changes_get_a_safe_order_whenever_there_is_one() {
    let mut outcomes = [0; 3];
    for seed in 0..400 {
        let before = tiny(seed);
        let random = &mut StdRng::seed_from_u64(seed);
        let drawn =
            [Levers::Weights, Levers::Tunnels].map(|levers| all_changes(&before, levers).into_iter().sample(random, 2));
        let plan = with(&before, &drawn.concat());
        let rollout = Rollout::pending(&plan, &|| false).unwrap();
        let is_safe = rollout.steps.iter().all(|step| step.is_safe);
        assert_eq!(
            is_safe,
            has_safe_order(&before, &plan.pending(), in_force(&before).peak() * (1.0 + 1e-9)),
            "seed {seed}"
        );
        assert_eq!(with(&before, &rollout.changes()).rolled_back(), before);
        outcomes[usize::from(is_safe) + usize::from(rollout.changes() != plan.pending())] += 1;
    }
    assert!(outcomes.iter().all(|count| *count >= 5), "unsafe, safe as made, and reordered: {outcomes:?}");
}

fn random_move(arena: &Arena, random: &mut StdRng) -> Option<Move> {
    let graph = &arena.network.graph;
    let channel = graph.channels().choose(random)?;
    let nodes: Vec<Node> = graph.nodes().sample(random, 4);
    let via = nodes.get(2..random.random_range(2..=4))?.to_vec();
    Some(if random.random() {
        Move::Weight(channel, f64::from(random.random_range(1..5)))
    } else {
        Move::Tunnel((nodes[0], nodes[1]), via)
    })
    .filter(|drawn| !matches!(drawn, Move::Tunnel(ends, _) if arena.rate(0, *ends) == 0.0))
}

#[test]
fn dropping_the_last_steps_never_leaves_a_detour_that_is_too_long() {
    let mut shortened = 0;
    for seed in 0..200 {
        let plan = tiny(seed);
        let request = TuningRequest { max_stretch: Some(0.25), ..request(Levers::Both, 4) };
        let arena = Arena::of(&plan, &[], request).unwrap();
        let mut state = TuningState::new(&arena, &|| false).unwrap();
        let guards = Guards::of(&state);
        let random = &mut StdRng::seed_from_u64(seed);
        let moves: Vec<Move> = (0..4).filter_map(|_| random_move(&arena, random)).collect();
        let mut rollout = Rollout::of(&mut state, &moves, &|| false).unwrap();
        rollout.end_at_best(&arena, &guards);
        if (1..moves.len()).contains(&rollout.steps.len()) {
            shortened += 1;
            assert!(most_growth(&with(&plan, &rollout.changes())) <= 0.25 + 1e-9, "seed {seed}");
        }
    }
    assert!(shortened >= 3);
}

/// Of any demand's delay, against what the routers have.
fn most_growth(plan: &Plan) -> f64 {
    let effect = Effect::between([&plan.rolled_back(), plan], &|| false, &|_| ()).unwrap();
    effect.most_delayed.map_or(0.0, |(_, [before, after])| after / before - 1.0)
}

/// The figures of every step are those of routing afresh, and its rollback restores the plan.
fn assert_steps_hold(plan: &Plan, found: &Tuned) {
    let mut now = plan.clone();
    for step in &found.rollout.steps {
        assert_eq!(now.present(&step.change).as_ref(), Some(&step.rollback));
        now = with(&now, std::slice::from_ref(&step.change));
        let afresh = in_force(&now);
        assert_close(step.after.peak, afresh.peak(), 1e-9);
        assert_eq!(step.is_safe, afresh.peak() <= found.rollout.safe_peak);
        match found.request.aim {
            Aim::Peak => {}
            Aim::WorstFailure => {
                assert!((step.after.worst_failure.unwrap() - worst_failure(&now).unwrap()).abs() < 1e-9)
            }
            Aim::Delay => {
                assert_close(step.after.delay.unwrap_or_default().0, afresh.mean_delay().unwrap_or_default().0, 1e-7)
            }
        }
    }
}

fn assert_limits_hold(plan: &Plan, found: &Tuned) {
    let Tuned { request, rollout, .. } = found;
    let after = with(plan, &rollout.changes());
    assert!(rollout.steps.len() <= request.max_changes.unwrap_or(usize::MAX));
    for change in rollout.changes() {
        match change {
            Adjustment::Weight(at, weight) => {
                assert!(
                    request.levers != Levers::Tunnels && weight.fract() == 0.0 && (1.0..=65_535.0).contains(&weight)
                );
                assert!(!plan.tuning.locked.contains(&at) && !plan.tuning.rejected.contains(&at));
                let link = &after.links[&at.link];
                let far_end = &plan.sites[&link.ends[1 - at.side]];
                let is_ignored = far_end.is_shared_lan || far_end.drain.is_some();
                assert!(!request.symmetric || is_ignored || link.directions[1 - at.side].weight == weight);
            }
            Adjustment::Tunnel(pair, via) => {
                assert!(request.levers != Levers::Weights && via.len() <= request.max_waypoints);
                assert!(!plan.routes.contains_key(&pair) && !plan.rejected.contains(&pair));
                assert!(via.iter().all(|site| plan.may_be_waypoint(*site)));
            }
        }
    }
    if let Some(stretch) = request.max_stretch {
        assert!(most_growth(&after) <= stretch.max(most_growth(plan)) + 1e-9);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_incremental_flows_equal_routing_afresh(seed: u64, splits: bool, has_routers: bool, kind in 0..2_usize) {
        let mut plan = with_tunnels(if has_routers { with_routers(random_plan(seed), seed) } else { random_plan(seed) }, seed);
        plan.policy = if splits { Policy::Ecmp } else { Policy::Shortest };
        plan.outlook.failing = [Failing::Links, Failing::Sites][kind];
        let arena = Arena::of(&plan, &[], TuningRequest::of(&plan, Aim::WorstFailure)).unwrap();
        let mut state = TuningState::new(&arena, &|| false).unwrap();
        let random = &mut StdRng::seed_from_u64(seed);
        for _ in 0..6 {
            state.watch(&(0..arena.failures.len()).sample(random, 3));
            for _ in 0..5 {
                let bookmark = state.bookmark();
                state.make(&(0..2).filter_map(|_| random_move(&arena, random)).collect::<Vec<_>>());
                if random.random_bool(0.4) { state.go_back(&bookmark) } else { state.commit() }
            }
            let changed = with(&plan, &state.moves().iter().map(|made| arena.adjustment(made)).collect::<Vec<_>>());
            for situation in &state.situations {
                let failed = situation.failure.map_or(changed.clone(), |failure| changed.after(&arena.failures[failure].failure));
                for (found, afresh) in situation.flows.flow().iter().zip(in_force(&failed).routes.flow) {
                    prop_assert!((found - afresh).abs() < 1e-6, "{found} is not {afresh} after {:?}", situation.failure);
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(90))]

    /// The time limit is short, since what is checked must hold however early the search ends.
    #[test]
    fn every_answer_is_as_it_says_and_within_its_limits(seed: u64, aim in 0..3_usize, symmetric: bool, limits_stretch: bool) {
        let mut plan = match seed % 3 {
            0 => mixed_plan(seed),
            1 => with_routers(random_plan(seed), seed),
            _ => random_plan(seed),
        };
        plan = with_tunnels(plan, seed);
        plan.policy = if seed % 5 == 0 { Policy::Shortest } else { Policy::Ecmp };
        let aim = [Aim::Peak, Aim::WorstFailure, Aim::Delay][aim];
        let max_stretch = limits_stretch.then_some(0.25);
        let found = tuned(&plan, TuningRequest { symmetric, max_stretch, time_limit: Seconds(0.04), ..TuningRequest::of(&plan, aim) });
        assert_steps_hold(&plan, &found);
        assert_limits_hold(&plan, &found);

        let [before, after] = [found.rollout.before, found.rollout.after()];
        let is_over_cap = before.peak > plan.targets.utilization.unwrap_or(0.99).min(0.99);
        let figure = |figures: StepFigures| figures.of_aim(aim).unwrap_or(f64::INFINITY).max(if aim == Aim::WorstFailure { figures.peak } else { 0.0 });
        prop_assert!(figure(after) <= figure(before) * (1.0 + 1e-9) || (aim == Aim::Delay && is_over_cap), "{before:?} {after:?}");
        let lowest = routed(&plan, Policy::LowestPeak).peak();
        for bound in found.peak_bound.into_iter().chain([by_lengths(&plan, &|| false)]) {
            prop_assert!(bound <= lowest * (1.0 + 1e-9), "{bound} is above {lowest}");
        }
        prop_assert!(found.bound().zip(after.of_aim(aim)).is_none_or(|(bound, reached)| bound <= reached * (1.0 + 1e-9)), "{found:?}");
    }
}
