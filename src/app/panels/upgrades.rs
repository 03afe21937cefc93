//! The next most useful purchases.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::chart;
use crate::app::state::{Action, Highlight, PanelId, Scene, Workspace};
use crate::app::{theme, widgets};
use crate::charts;
use crate::design::Upgrades;
use crate::units::significant;
use egui::{Grid, ScrollArea, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::UPGRADES,
    title: "Upgrades",
    help: "The most useful lines to buy next",
    keywords: "buy purchase capacity order faster",
    homes: &[home(Workspace::Buying, Strip::Below, 1)],
    view: || Box::new(show),
};

/// A longer name would push the buttons out of sight.
const LONGEST_NAME: usize = 28;

fn show(ui: &mut Ui, scene: &mut Scene) {
    let stage = &scene.results.upgrades;
    let Some(upgrades) = stage.get().filter(|upgrades| !upgrades.list.is_empty()) else {
        let is_known = scene.results.is_fresh(stage);
        let message = match (is_known, scene.plan.tariffs.is_empty()) {
            (false, _) => "Solving…",
            (true, true) => "The plan has no prices yet, so there is nothing to buy.",
            (true, false) => "No link that carries traffic has a larger line on offer.",
        };
        if widgets::empty(ui, message, is_known.then_some("Open the tariff")) {
            scene.act(Action::Show(PanelId::TARIFF));
        }
        return;
    };
    let opacity = scene.opacity(stage);
    let list = |ui: &mut Ui, scene: &mut Scene| {
        ui.multiply_opacity(opacity);
        if let Some(case) = scene.document.case() {
            ui.label(theme::caption(format!("For the network with {} down", case.name(scene.plan))));
        }
        ScrollArea::both().auto_shrink(false).show(ui, |ui| table(ui, scene, upgrades));
    };
    widgets::beside(ui, 660.0, scene, list, |ui, scene| {
        chart::in_a_row(ui, scene, &charts::upgrades(upgrades), opacity)
    });
}

fn table(ui: &mut Ui, scene: &mut Scene, upgrades: &Upgrades) {
    let plan = scene.plan;
    Grid::new("upgrades").spacing([12.0, 2.0]).striped(true).show(ui, |ui| {
        for title in ["Link", "Capacity", "A month", "Delay", "Headroom", ""] {
            ui.label(theme::column_title(title));
        }
        ui.end_row();
        for (count, upgrade) in (1..).zip(&upgrades.list) {
            let name = plan.links.get(&upgrade.link).map(|link| plan.link_name(link)).unwrap_or_default();
            let first = ui.label(widgets::shortened(&name, LONGEST_NAME)).on_hover_text(name);
            ui.label(format!("{} → {}", upgrade.from, upgrade.to));
            ui.label(upgrade.price.to_string());
            ui.label(upgrade.delay.map_or("overloaded".into(), |delay| delay.to_string()));
            ui.label(format!("×{}", significant(upgrade.headroom, 3)));
            let button = ui.small_button(if count == 1 { "Buy 1".into() } else { format!("Buy 1 to {count}") });
            if ui.rect_contains_pointer(first.rect.union(button.rect)) {
                scene.light_up(Highlight::Link(upgrade.link));
            }
            if button.clicked()
                && scene.results.is_fresh(&scene.results.upgrades)
                && let Some(edit) = upgrades.accept(plan, count)
            {
                scene.accept(edit);
            }
            ui.end_row();
        }
    });
}
