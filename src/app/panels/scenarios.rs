//! Named variants of the plan, side by side.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::{EditsPlan, chart, table};
use crate::app::state::{Action, CanvasRequest, PanelId, Scene, Workspace};
use crate::app::theme::icons;
use crate::app::widgets::{self, Field};
use crate::charts::{self, Colouring};
use crate::plan::{Edit, ScenarioEdit, Scenarios};
use crate::report::tables;
use egui::{Button, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::SCENARIOS,
    title: "Scenarios",
    help: "Variants of the plan, side by side",
    keywords: "what if compare baseline option branch",
    homes: &[home(Workspace::Failures, Strip::Below, 4)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let Some(open) = plan.scenarios.open() else {
        if widgets::empty(
            ui,
            "Keep the plan as it is now, and try an option beside it.",
            Some("Pin as the baseline and branch"),
        ) {
            scene.edit(Edit::Scenarios(ScenarioEdit::Branch));
        }
        return;
    };
    let all = scene.scenarios();
    let [mut left, mut right] = widgets::columns(ui, [Some(840.0), None]);
    left.horizontal(|ui| toolbar(ui, scene, open));
    if let Some(row) = table::show(&mut left, scene, &tables::scenarios(plan, &all), |row| row == open).clicked {
        scene.edit(Edit::Scenarios(ScenarioEdit::Open(row)));
    }
    if let Some(overlay) = charts::scenarios(plan, &all) {
        chart::show(&mut right, scene, &overlay, scene.opacity(&scene.results.threshold));
    }
}

fn toolbar(ui: &mut Ui, scene: &mut Scene, open: usize) {
    let Scenarios { list, baseline } = &*scene.plan.scenarios;
    ui.weak("Open").on_hover_text("Edits go to the open scenario. Click a row to open another.");
    Field::new("Scenario name", &list[open].name)
        .width(170.0)
        .edit(ui, scene, |name| Ok(Edit::Scenarios(ScenarioEdit::Rename(open, name.into()))));
    if ui.button("Branch").on_hover_text("Keep this one as it is, and go on in a copy").clicked() {
        scene.edit(Edit::Scenarios(ScenarioEdit::Branch));
    }
    if ui.add_enabled(open != *baseline, Button::new("Pin as the baseline")).clicked() {
        scene.edit(Edit::Scenarios(ScenarioEdit::Pin(open)));
    }
    if ui.add_enabled(open != *baseline, Button::new("Show the difference")).clicked() {
        scene.act(Action::Canvas(CanvasRequest::Colour(Colouring::Baseline)));
    }
    if widgets::icon_button(ui, icons::TRASH, "Remove this scenario").clicked() {
        let next = if open == *baseline { usize::from(open == 0) } else { *baseline };
        scene.edit(Edit::Together([ScenarioEdit::Open(next), ScenarioEdit::Remove(open)].map(Edit::Scenarios).into()));
    }
}
