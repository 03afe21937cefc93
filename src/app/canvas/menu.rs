//! The menu that a right click opens, for what is selected.

use super::Canvas;
use crate::app::state::Scene;
use crate::plan::{Drain, Edit, Failure, Link};
use egui::Ui;

impl Canvas {
    pub(super) fn menu(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let selection = scene.selection;
        if let Some(site) =
            selection.sites.first().filter(|_| selection.sites.len() == 1 && ui.button("Rename").clicked())
        {
            self.rename(scene, *site);
        }
        service(ui, scene);
        drain(ui, scene);
        place(ui, scene);
        if let Some(deletion) = selection.deletion().filter(|_| ui.button("Delete").clicked()) {
            scene.edit(deletion);
        }
        if ui.button("Fit the network").clicked() {
            self.camera.refit();
        }
    }
}

fn verb(up: bool) -> &'static str {
    if up { "Bring up" } else { "Take down" }
}

fn service(ui: &mut Ui, scene: &mut Scene) {
    let (plan, selection) = (scene.plan, scene.selection);
    let links = || selection.links.iter().filter_map(|id| Some((*id, plan.links.get(id)?)));
    let up = !links().any(|(_, link)| link.up)
        && !selection.sites.iter().filter_map(|id| plan.sites.get(id)).any(|site| site.up);
    if selection.deletion().is_some() && ui.button(verb(up)).clicked() {
        let sites = (!selection.sites.is_empty())
            .then(|| plan.site_edits(selection.sites.iter().copied(), |site| site.up = up));
        let links = Edit::SetLinks(links().map(|(id, link)| (id, Link { up, ..link.clone() })).collect());
        scene.edit(Edit::Together(sites.into_iter().chain([links]).collect()));
    }
    if let Some((group, up)) = links().find_map(|(_, link)| Some((link.risk_group.clone()?, !link.up)))
        && ui.button(format!("{} the group {group}", verb(up))).clicked()
    {
        scene.edit(Failure::Group(group).edit(plan, up));
    }
}

fn drain(ui: &mut Ui, scene: &mut Scene) {
    let (plan, sites) = (scene.plan, &scene.selection.sites);
    let is_drained = sites.iter().filter_map(|id| plan.sites.get(id)).any(|site| site.drain.is_some());
    if !sites.is_empty() && ui.button(if is_drained { "End the drain" } else { "Drain" }).clicked() {
        scene
            .edit(plan.site_edits(sites.iter().copied(), |site| site.drain = (!is_drained).then_some(Drain::Overload)));
    }
}

fn place(ui: &mut Ui, scene: &mut Scene) {
    let (plan, selected) = (scene.plan, &scene.selection.sites);
    let Some((name, sites)) =
        plan.places().into_iter().find(|(_, sites)| sites.iter().any(|site| selected.contains(site)))
    else {
        return;
    };
    let is_collapsed = plan.collapsed.contains(name);
    if ui.button(format!("{} {name}", if is_collapsed { "Expand" } else { "Collapse" })).clicked() {
        scene.edit(Edit::Collapse(vec![name.to_owned()], !is_collapsed));
    }
    let up = !sites.iter().filter_map(|id| plan.sites.get(id)).any(|site| site.up);
    if !sites.iter().eq(selected) && ui.button(format!("{} all of {name}", verb(up))).clicked() {
        scene.edit(Failure::Place { name: name.to_owned(), sites }.edit(plan, up));
    }
}
