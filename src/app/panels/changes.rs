//! The weights and tunnels that were changed in the plan, and are still to be changed on the routers.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::adjustments;
use crate::app::state::{Action, Export, Highlight, PanelId, Scene, Selection, Workspace};
use crate::app::theme::{self, icons};
use crate::app::widgets;
use crate::plan::{Adjustment, TuningEdit};
use crate::report::changes;
use crate::tuning::Rollout;
use egui::{ScrollArea, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::CHANGES,
    title: "Changes",
    help: "What to change on the routers, in order and with the way back",
    keywords: "rollback checklist accepted pending deploy",
    homes: &[home(Workspace::Routing, Strip::Side, 2)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    if plan.pending().is_empty() {
        let message = "Weights and tunnels that you accept are listed here, to take to the routers.";
        if widgets::empty(ui, message, Some("See the proposals")) {
            scene.act(Action::Show(PanelId::PROPOSALS));
        }
        return;
    }
    ui.horizontal_wrapped(|ui| toolbar(ui, scene));
    let latest = scene.document.studies.pending(plan);
    let Some(rollout) = &latest.found else {
        widgets::empty(ui, &latest.excuse("Putting them in order…"), None);
        return;
    };
    ui.multiply_opacity(latest.opacity());
    ui.label(theme::caption(widgets::unbroken(&changes::outcome(rollout, plan.chosen_aim(), rollout.steps.len()))));
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(
        ui,
        widgets::LIST_ROW_HEIGHT,
        rollout.steps.len(),
        |ui, rows| {
            for index in rows {
                ui.push_id(rollout.steps[index].change.subject(), |ui| row(ui, scene, rollout, index));
            }
        },
    );
}

fn toolbar(ui: &mut Ui, scene: &mut Scene) {
    if widgets::primary_button(ui, "Export…")
        .accessible_name("Export the changes")
        .on_hover_text("As CSV, each with its rollback")
        .clicked()
    {
        scene.act(Export::Changes(Box::new(scene.plan.clone())).chosen());
    }
    if ui
        .button("Done")
        .accessible_name("Mark as done")
        .on_hover_text("The routers now have them. Empties this list")
        .clicked()
    {
        scene.edit(TuningEdit::CarriedOut.into());
    }
    if ui
        .button("Take back")
        .accessible_name("Take all back")
        .on_hover_text("Gives the plan what the routers have")
        .clicked()
    {
        scene.edit(scene.plan.rollback());
    }
}

fn row(ui: &mut Ui, scene: &mut Scene, rollout: &Rollout, index: usize) {
    let plan = scene.plan;
    let step = &rollout.steps[index];
    let response = adjustments::row(ui, scene, (rollout, index), plan.chosen_aim(), |ui, scene| {
        if widgets::icon_button(ui, icons::CROSS, &format!("Take back {}", adjustments::name(plan, &step.change)))
            .clicked()
        {
            scene.edit(TuningEdit::Adjust(vec![step.rollback.clone()]).into());
        }
        adjustments::override_control(ui, scene, &step.change);
    });
    if response.clicked() {
        scene.select(match step.change {
            Adjustment::Weight(at, _) => Selection::link(at.link),
            Adjustment::Tunnel(pair, _) => Selection::demand(pair),
        });
        scene.act(Action::Show(PanelId::INSPECTOR));
    }
    if response.contains_pointer() {
        scene.light_up(match step.change {
            Adjustment::Weight(at, _) => Highlight::Link(at.link),
            Adjustment::Tunnel(pair, _) => Highlight::Demand(pair),
        });
        let sentences = [changes::instruction(plan, step), changes::way_back(plan, step)];
        response
            .on_hover_text(sentences.into_iter().chain(changes::caution(rollout, step)).collect::<Vec<_>>().join("\n"));
    }
}
