use super::Window;
use crate::app::panels;
use crate::app::state::{Action, CanvasRequest, Selection};
use crate::charts::Colouring;
use crate::import::Opened;
use crate::plan::Pair;
use crate::testing::{in_force, measurement_edit, rich_edit, rich_plan, tuning_edit, with_measurements};
use rand::rngs::StdRng;
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};

/// Something that changes what the window shows, and not the plan.
fn looking(window: &Window, random: &mut StdRng) -> Option<Action> {
    let plan = window.plan();
    let [from, to] = [(); 2].map(|()| plan.sites.keys().copied().choose(random));
    Some(match random.random_range(0..9) {
        0 => Action::Select(Selection::site(from?)),
        1 => Action::Select(Selection::link(*plan.links.keys().choose(random)?)),
        2 => Action::Select(Selection::demand(Some(Pair { from: from?, to: to? }).filter(|_| from != to)?)),
        3 => Action::Canvas(CanvasRequest::Colour(Colouring::ALL.into_iter().choose(random)?)),
        4 => Action::ShowCase(plan.failures(plan.outlook.failing).into_iter().choose(random)),
        5 if plan.experiment.packets < 10_000 => Action::Several(vec![
            Action::Simulate(crate::analysis::SimulationRequest::Check),
            Action::Canvas(CanvasRequest::Watch),
        ]),
        _ => Action::Show(panels::ALL.iter().choose(random)?.id),
    })
}

#[test]
fn thousands_of_edits_undos_and_loads_end_on_a_fresh_solve_and_can_all_be_undone() {
    let (mut window, mut random) = (Window::small(), StdRng::seed_from_u64(1993));

    for seed in 0..20 {
        let first = if seed % 2 == 0 { rich_plan(seed) } else { with_measurements(rich_plan(seed), seed) };
        let load = Action::Load(Box::new(Opened { plan: first.clone(), warnings: Vec::new() }), None);
        window.perform(Action::Discarding(Box::new(load)));
        for step in 0..200 {
            let action = match random.random_range(0..10) {
                0 | 1 => Some(Action::Undo),
                2 => Some(Action::Redo),
                3 | 4 => looking(&window, &mut random),
                5 if step % 2 == 0 => Some(Action::Edit(tuning_edit(window.plan(), &mut random))),
                5 => Some(Action::Edit(measurement_edit(window.plan(), &mut random))),
                _ => Some(Action::Edit(rich_edit(window.plan(), &mut random))),
            };
            if let Some(action) = action {
                window.perform(action);
            }
            if step % 3 == 0 {
                window.0.step();
            }
        }
        window.perform(Action::ShowCase(None));
        window.settle();
        let (found, fresh) = (window.results().figures.value.unwrap(), in_force(window.plan()));
        assert_eq!((&found.performance.routes.flow, found.performance.delay), (&fresh.routes.flow, fresh.delay));
        (0..200).for_each(|_| window.perform(Action::Undo));
        assert_eq!(*window.plan(), first);
    }
}
