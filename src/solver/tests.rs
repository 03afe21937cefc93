use super::results::Board;
use super::{Results, Solver, Staged, worker};
use crate::plan::{Edit, Link, Policy, Position, Site, SiteId, Surface, presets};
use crate::testing::{assert_close, in_force, plan, random_edit, random_plan, routed};
use crate::units::Km;
use rand::{SeedableRng, rngs::StdRng};
use std::sync::Arc;
use std::time::{Duration, Instant};

const ARPA: &str = include_str!("../../saved_networks/arpa.ron");

fn settled(solver: &Solver) -> Results {
    let results = solver.wait_until(|_| false);
    assert_eq!(results.failure, None);
    results
}

#[test]
fn a_burst_of_edits_ends_on_the_last() {
    let solver = Solver::new(|| ());
    for seed in 0..25 {
        let mut plan = random_plan(seed);
        let mut random = StdRng::seed_from_u64(seed);
        solver.forget();
        for step in 0..30 {
            let edit = if step % 11 == 10 {
                Edit::SetPolicy(Policy::ALL[(seed as usize + step) % 5])
            } else {
                random_edit(&plan, &mut random)
            };
            plan = plan.edited(edit).unwrap_or(plan);
            solver.submit(&plan);
        }
        let results = settled(&solver);
        let stages =
            [results.figures.revision, results.threshold.revision, results.gateway.revision, results.optimum.revision];
        let deeper = [results.proposals.revision, results.locus.revision, results.optimal_curve.revision];
        assert!(stages.iter().chain(&deeper).all(|revision| *revision == results.newest));
        let found = &results.figures.get().unwrap().performance;
        let fresh = in_force(&plan);
        assert_eq!((&found.network, found.choice), (&fresh.network, fresh.choice));
        if !plan.policy.optimizes() {
            assert_eq!(found.routes.flow, fresh.routes.flow);
        }
        let best = &results.optimum.get().unwrap().best;
        let fresh = routed(&plan, Policy::Optimal);
        if let (crate::analysis::Trust::Gap(_), Some(delay)) = (fresh.trust, fresh.mean_delay()) {
            // With acknowledgements the gap is in the optimizer's model, and the true delay follows less closely.
            assert_close(
                best.mean_delay().unwrap().0,
                delay.0,
                if plan.model.acknowledgements.is_some() { 1e-3 } else { 2e-6 },
            );
        }
    }
}

#[test]
fn a_stage_runs_again_only_if_its_inputs_changed() {
    fn same<T>(a: &Staged<T>, b: &Staged<T>) -> bool {
        Arc::ptr_eq(a.value.as_ref().unwrap(), b.value.as_ref().unwrap())
    }
    let solver = Solver::new(|| ());
    let mut plan = plan(ARPA);
    solver.submit(&plan);
    let mut kept_after = |edit: Edit| {
        let before = settled(&solver);
        plan.apply(edit).unwrap();
        solver.submit(&plan);
        let now = settled(&solver);
        let optimum = Arc::ptr_eq(&before.optimum.get().unwrap().best, &now.optimum.get().unwrap().best);
        let curves = [same(&before.threshold, &now.threshold), same(&before.optimal_curve, &now.optimal_curve)];
        (
            curves,
            optimum,
            same(&before.proposals, &now.proposals),
            same(&before.locus, &now.locus),
            same(&before.gateway, &now.gateway),
        )
    };
    assert_eq!(
        kept_after(Edit::Describe { name: "New".into(), notes: String::new() }),
        ([true, true], true, true, true, true)
    );
    assert_eq!(
        kept_after(Edit::SetTariff(Default::default(), presets::modern())),
        ([true, true], true, true, false, true)
    );
    assert_eq!(kept_after(Edit::SetLoad(1.1)), ([false, true], false, false, false, true));
}

#[test]
fn the_frontier_always_fits_the_newest_plan() {
    let mut plan = plan(include_str!("../../saved_networks/two-ways.ron"));
    // With lengths of their own, the links do not show that a site has moved.
    let measured = plan.links.iter().map(|(id, link)| (*id, Link { length: Some(Km(300.0)), ..link.clone() }));
    plan.apply(Edit::SetLinks(measured.collect())).unwrap();
    let west = SiteId(0);
    let edits = [
        Edit::Describe { name: "New".into(), notes: String::new() },
        Edit::SetSite(west, Site { name: "Far West".into(), ..plan.sites[&west].clone() }),
        Edit::MoveSites(vec![(west, Position { x: -500.0, y: 0.0 })]),
        Edit::SetSurface(Surface::Schematic),
    ];
    let solver = Solver::new(|| ());
    for edit in edits {
        plan.apply(edit.clone()).unwrap();
        solver.submit(&plan);
        // Six loads by three methods. The frontier goes on filling in after the results have settled.
        let is_complete = |results: &Results| {
            results.is_fresh(&results.frontier)
                && results.frontier.get().is_some_and(|frontier| frontier.designs.len() == 18)
        };
        let deadline = Instant::now() + Duration::from_secs(60);
        while !is_complete(&solver.results()) {
            assert!(Instant::now() < deadline, "the frontier is incomplete after {edit:?}");
            std::thread::sleep(Duration::from_millis(20));
        }
        let results = solver.results();
        assert!(results.frontier.get().unwrap().designs.iter().all(|design| design.fits(&plan)), "{edit:?}");
    }
}

#[test]
fn results_of_another_plan_are_dropped() {
    let solver = Solver::new(|| ());
    solver.submit(&plan(ARPA));
    solver.forget();
    std::thread::sleep(Duration::from_millis(50));
    assert!(solver.results().figures.get().is_none());
}

#[test]
fn a_panic_becomes_a_message_and_the_thread_goes_on() {
    let board = Arc::new(Board::new(Box::new(|| ())));
    let inbox = worker::spawn("test", &board, |(): &mut (), post, is_faulty: bool| {
        assert!(!is_faulty, "a planted fault");
        post.update(|results| (results.finished, results.gateway_finished) = (post.revision, post.revision));
    });
    inbox.send((board.advance(), true)).unwrap();
    assert!(board.wait_until(Results::is_settled).failure.unwrap().to_string().contains("a planted fault"));
    inbox.send((board.advance(), false)).unwrap();
    assert_eq!(board.wait_until(Results::is_settled).failure, None);
}
