//! Proposed weights and tunnels, in the order in which to make them.

use crate::app::parts::adjustments;
use crate::app::state::{Action, PanelId, Review, Scene};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets;
use crate::plan::{Adjustment, Aim, Edit, TuningEdit, TuningSpec};
use crate::report::changes;
use crate::tuning::Tuned;
use crate::units::plural;
use egui::{ScrollArea, Ui};

pub(super) struct StepList {
    /// How many "Accept the first" takes.
    first: usize,
}

impl Default for StepList {
    fn default() -> Self {
        Self { first: usize::MAX }
    }
}

impl StepList {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene, aim: Aim) {
        let latest = scene.tuning(aim);
        let is_final = latest.running.is_none() && !latest.is_stale;
        let is_shown = |tuned: &&Tuned| tuned.request.aim == aim && (is_final || !tuned.rollout.steps.is_empty());
        let Some(tuned) = latest.found.as_deref().filter(is_shown) else {
            widgets::empty(ui, &latest.excuse("Looking for weights and tunnels…"), None);
            return;
        };
        ui.multiply_opacity(latest.opacity());
        adjustments::need_of_capacity(ui, scene, tuned);
        if tuned.rollout.steps.is_empty() {
            return nothing_to_propose(ui, scene, tuned);
        }
        self.summary(ui, scene, tuned, is_final);
        ui.spacing_mut().item_spacing.y = 0.0;
        let steps = &tuned.rollout.steps;
        ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show_rows(
            ui,
            widgets::LIST_ROW_HEIGHT,
            steps.len(),
            |ui, rows| {
                for index in rows {
                    // A field keeps its entry while the search moves its row.
                    ui.push_id(steps[index].change.subject(), |ui| row(ui, scene, tuned, index));
                }
            },
        );
    }

    fn summary(&mut self, ui: &mut Ui, scene: &mut Scene, tuned: &Tuned, is_final: bool) {
        let all = tuned.rollout.changes();
        let first = self.first.min(all.len());
        let buttons = super::accept_buttons(ui, "first", &mut self.first, all.len());
        for (button, number) in buttons.into_iter().zip([first, all.len()]) {
            let chosen = with_twins(scene, &all[..number]);
            if button.clicked() {
                accept(scene, chosen.clone());
            }
            adjustments::preview(&button, scene, &format!("With {}", plural(chosen.len(), "change")), chosen, None);
        }
        let outcome = changes::outcome(&tuned.rollout, tuned.request.aim, first);
        let rest = if is_final { changes::shortfall(scene.plan, tuned) } else { Some("Still searching…".into()) };
        ui.label(theme::caption(widgets::unbroken(&format!("{outcome} {}", rest.unwrap_or_default()))));
        if let Some(scope) = changes::scope(scene.plan, tuned) {
            ui.label(theme::caption(scope));
        }
        if let Some(doubt) = changes::doubt(scene.plan, tuned) {
            ui.label(theme::caption(doubt).color(Palette::of(ui).amber));
        }
        ui.add_space(2.0);
    }
}

/// Half of a symmetric change is not made alone.
fn with_twins(scene: &Scene, changes: &[Adjustment]) -> Vec<Adjustment> {
    let twin = changes.last().and_then(|last| adjustments::with_twin(scene.plan, last).pop());
    let is_lacking = |twin: &Adjustment| !changes.contains(twin) && scene.plan.present(twin).as_ref() != Some(twin);
    changes.iter().cloned().chain(twin.filter(is_lacking)).collect()
}

fn nothing_to_propose(ui: &mut Ui, scene: &mut Scene, tuned: &Tuned) {
    let spec = scene.plan.tuning.spec;
    let has_stopped_at_target = tuned.request.until.is_some()
        && !tuned.needs_capacity(scene.plan)
        && changes::shortfall(scene.plan, tuned).is_none();
    let verdict = widgets::unbroken(&changes::verdict(scene.plan, tuned));
    if widgets::empty(ui, &verdict, has_stopped_at_target.then_some("Go lower")) {
        scene.edit(TuningEdit::SetSpec(TuningSpec { stops_at_target: false, ..spec }).into());
    }
}

/// A proposal for an earlier state of the plan may no longer do what it says.
fn accept(scene: &mut Scene, changes: Vec<Adjustment>) {
    if scene.fresh_tuning().is_some() {
        scene.accept(TuningEdit::Adjust(changes).into());
    } else {
        scene.act(Action::Say(super::BEING_WORKED_OUT.into()));
    }
}

fn row(ui: &mut Ui, scene: &mut Scene, tuned: &Tuned, index: usize) {
    let step = &tuned.rollout.steps[index];
    let name = adjustments::name(scene.plan, &step.change);
    let alone = with_twins(scene, std::slice::from_ref(&step.change));
    // A list for an earlier state of the plan may name a link that is gone.
    let Some(review) = Review::of_changes(scene.plan, &alone, tuned) else { return };
    let held = scene.view.review.as_ref().filter(|held| held.proposed == review.proposed);
    widgets::mark_next_row(ui, held.is_some());
    let response = adjustments::row(ui, scene, (&tuned.rollout, index), tuned.request.aim, |ui, scene| {
        if widgets::icon_button(ui, icons::CROSS, &format!("Reject {name}")).clicked() {
            scene.edit(Edit::Together(alone.iter().map(Adjustment::rejection).collect()));
        }
        if widgets::icon_button(ui, icons::CHECK, &format!("Accept {name}")).clicked() {
            accept(scene, alone.clone());
        }
        let was_overriding = held.is_some_and(|held| held.is_overriding);
        if adjustments::override_control(ui, scene, &step.change) && !was_overriding {
            scene.act(Action::Review(Box::new(review.clone().overriding())));
        }
    });
    if response.clicked() {
        scene.act(Action::Review(Box::new(review)));
    }
    // The card has all that the tooltip would say.
    if held.is_some() {
        return;
    }
    let title = if index == 0 { "With this change" } else { "With this change alone" };
    adjustments::preview(&response, scene, title, alone, changes::caution(&tuned.rollout, step));
}

/// For the footer: the ways to the settings and to the accepted changes, where those are not at hand.
pub(super) fn tools(ui: &mut Ui, scene: &mut Scene) {
    if !scene.view.in_sight.contains(&PanelId::TUNING) && ui.small_button("Limits and plot").clicked() {
        scene.act(Action::Several(vec![Action::Show(PanelId::TUNING), Action::Show(PanelId::PROPOSALS)]));
    }
    let pending = scene.plan.pending().len();
    if pending > 0 && ui.small_button(format!("{} to make", plural(pending, "change"))).clicked() {
        scene.act(Action::Show(PanelId::CHANGES));
    }
}
