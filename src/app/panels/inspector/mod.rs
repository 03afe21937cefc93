//! The fields and results of the selection, or of the whole plan when nothing is selected.

mod demand;
mod link;
mod overview;
mod routers;
mod shares;
mod site;

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::state::{Action, PanelId, Scene, Selection, Workspace};
use crate::app::theme::icons;
use crate::app::widgets;
use crate::plan::{LinkId, SiteId};
use crate::units::plural;
use egui::{Align, Label, Layout, RichText, ScrollArea, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::INSPECTOR,
    title: "Inspector",
    help: "What is selected, or else the whole plan with its targets and findings",
    keywords: "properties targets warnings findings packet size notes",
    homes: &[
        home(Workspace::Plan, Strip::Side, 1),
        home(Workspace::Routing, Strip::Corner, 1),
        home(Workspace::Failures, Strip::Side, 1),
        home(Workspace::Buying, Strip::Side, 3),
        home(Workspace::Queueing, Strip::Side, 1),
    ],
    view: || Box::new(Inspector::default()),
};

#[derive(Default)]
struct Inspector {
    /// The link for which the user asked to see each direction by itself.
    unfolded: Option<LinkId>,
}

impl View for Inspector {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        let Selection { sites, links, demand } = scene.selection;
        // Each subject has its own fields, so that an unfinished entry never moves to another.
        let subject = (sites.first(), sites.len(), links.first(), links.len(), *demand);
        ScrollArea::vertical().id_salt(subject).auto_shrink(false).show(ui, |ui| {
            ui.set_width((ui.available_width() - 6.0).min(520.0));
            ui.push_id(subject, |ui| {
                let links: Vec<_> = links.iter().filter_map(|id| Some((*id, plan.links.get(id)?))).collect();
                match (sites.first(), sites.len(), &links[..], demand) {
                    (.., Some(pair)) => demand::show(ui, scene, *pair),
                    (_, 0, [], _) => overview::show(ui, scene),
                    (Some(site), 1, [], _) => site::show(ui, scene, *site),
                    (_, 0, [(id, link)], _) => link::one(ui, scene, *id, link, &mut self.unfolded),
                    _ => {
                        let counts = [(sites.len(), "site"), (links.len(), "link")]
                            .into_iter()
                            .filter(|(number, _)| *number > 0);
                        let counts =
                            counts.map(|(number, noun)| plural(number, noun)).collect::<Vec<_>>().join(" and ");
                        let sites: Vec<SiteId> = sites.iter().copied().collect();
                        let place = plan.places().into_iter().find(|(_, members)| *members == sites);
                        title(ui, scene, &place.map_or(counts.clone(), |(name, _)| format!("{name}: {counts}")));
                        routers::show(ui, scene, &sites);
                        link::several(ui, scene, &links);
                    }
                }
            });
        });
    }
}

/// With buttons to delete the selection and to leave it.
fn title(ui: &mut Ui, scene: &mut Scene, text: &str) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            if widgets::icon_button(ui, icons::CROSS, "Back to the whole plan").clicked() {
                scene.select(Selection::default());
            }
            if let Some(edit) =
                scene.selection.deletion().filter(|_| widgets::icon_button(ui, icons::TRASH, "Delete").clicked())
            {
                scene.edit(edit);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(text).heading()).truncate())
            });
        });
    });
}

/// A line that brings forward the panel with more to say.
fn leads_to(ui: &mut Ui, scene: &mut Scene, text: &str, panel: PanelId) {
    if ui.link(text).clicked() {
        scene.act(Action::Show(panel));
    }
}
