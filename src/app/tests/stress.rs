use super::Window;
use crate::app::panels;
use crate::app::state::{Action, CanvasRequest, Selection};
use crate::charts::Colouring;
use crate::import::Opened;
use crate::lessons::{BUILT_IN, Lesson};
use crate::plan::{Edit, Pair, Policy};
use crate::testing::{
    EDIT_KINDS, EVERY_FIELD, any_edit, in_force, kind_of, rich_plan, saved_fields, with_measurements,
};
use rand::rngs::StdRng;
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use std::collections::BTreeSet;
use std::sync::Arc;

/// For each plan that is loaded.
const STEPS: usize = 260;

/// What no edit has tried so far.
struct Untried {
    kinds: BTreeSet<&'static str>,
    fields: BTreeSet<String>,
}

impl Untried {
    fn everything() -> Self {
        Self { kinds: EDIT_KINDS.iter().copied().collect(), fields: saved_fields(EVERY_FIELD) }
    }

    /// An edit that is refused, or changes nothing, does not count.
    fn perform(&mut self, window: &mut Window, edit: Edit) {
        let kind = kind_of(&edit);
        let before = window.plan().clone();
        window.perform(Action::Edit(edit));
        if *window.plan() != before {
            self.kinds.remove(kind);
            self.fields = &self.fields - &saved_fields(&window.plan().to_ron().unwrap());
        }
    }
}

/// Something that changes what the window shows, and not the plan.
fn looking(window: &Window, random: &mut StdRng) -> Option<Action> {
    let plan = window.plan();
    let [from, to] = [(); 2].map(|()| plan.sites.keys().copied().choose(random));
    Some(match random.random_range(0..9) {
        0 => Action::Select(Selection::site(from?)),
        1 => Action::Select(Selection::link(*plan.links.keys().choose(random)?)),
        2 => Action::Select(Selection::demand((from != to).then_some(Pair { from: from?, to: to? })?)),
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
    let mut untried = Untried::everything();

    for seed in 0..20 {
        let first = if seed % 2 == 0 { rich_plan(seed) } else { with_measurements(rich_plan(seed), seed) };
        let load = Action::Load(Box::new(Opened { plan: first.clone(), warnings: Vec::new() }), None);
        window.perform(Action::Discarding(Box::new(load)));
        for step in 0..STEPS {
            match random.random_range(0..13) {
                0 | 1 => window.perform(Action::Undo),
                2 => window.perform(Action::Redo),
                3 | 4 => {
                    if let Some(action) = looking(&window, &mut random) {
                        window.perform(action);
                    }
                }
                _ => {
                    let edit = any_edit(window.plan(), &mut random);
                    untried.perform(&mut window, edit);
                }
            }
            if step % 3 == 0 {
                window.0.step();
            }
        }
        window.perform(Action::ShowCase(None));
        window.settle();
        // A search that goes on from earlier flows ends near a fresh one, but not on the very same numbers.
        if window.plan().policy.optimizes() {
            window.perform(Action::Edit(Edit::SetPolicy(Policy::Ecmp)));
            window.settle();
        }
        let (found, fresh) = (window.results().figures.value.unwrap(), in_force(window.plan()));
        assert_eq!((&found.performance.routes.flow, found.performance.delay), (&fresh.routes.flow, fresh.delay));
        for _ in 0..=STEPS {
            window.perform(Action::Undo);
        }
        assert_eq!(*window.plan(), first);
    }
    assert!(untried.kinds.is_empty(), "`any_edit` never made {:?}", untried.kinds);
    assert!(untried.fields.is_empty(), "`any_edit` never set {:?}", untried.fields);
}

/// A student can reach every other panel from the View menu, and do anything there.
#[test]
fn a_lesson_follows_any_edit_and_comes_back_with_undo() {
    const EDITS: usize = 24;
    let (mut window, mut random) = (Window::small(), StdRng::seed_from_u64(1970));
    for lesson in BUILT_IN.iter() {
        window.perform(Action::Learn(Arc::clone(lesson)));
        window.step_until(|window| window.shows(&lesson.choices[0]));
        window.control(&lesson.choices[0]).click();
        for count in 1..=EDITS {
            window.perform(Action::Edit(any_edit(window.plan(), &mut random)));
            if count % 6 == 0 {
                window.step_until(|window| window.has_observed_the_plan(lesson));
                window.0.step();
            }
        }
        for _ in 0..EDITS {
            window.perform(Action::Undo);
        }
        assert!(*window.plan() == lesson.plan, "{}", lesson.title);
    }
    window.perform(Action::LeaveLesson);
    assert_eq!(window.plan().name, "Two ways across");
}

impl Window {
    fn has_observed_the_plan(&self, lesson: &Arc<Lesson>) -> bool {
        let latest = self.0.state().desk.document.studies.observation(lesson, self.plan());
        assert!(latest.refusal.is_none(), "{:?}", latest.refusal);
        latest.found.is_some_and(|observation| observation.plan == *self.plan())
    }
}
