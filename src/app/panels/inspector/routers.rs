//! What one site and several have alike: their place, their drain, and whether they are in service.

use crate::app::parts::EditsPlan;
use crate::app::state::Scene;
use crate::app::widgets::{self, Field, row};
use crate::plan::{Drain, Edit, Site, SiteId};
use egui::Ui;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, ids: &[SiteId]) {
    let plan = scene.plan;
    let sites: Vec<&Site> = ids.iter().filter_map(|id| plan.sites.get(id)).collect();
    let Some(first) = sites.first() else { return };
    let place = first.place.as_ref().filter(|_| sites.iter().all(|site| site.place == first.place));
    row(ui, "Place", "A city or a building. Its sites can be drawn as one, and fail together.", |ui| {
        let hint = if sites.iter().any(|site| site.place.is_some()) { "several" } else { "none" };
        Field::new("Place", place.cloned().unwrap_or_default())
            .hint(hint)
            .edit(ui, scene, |text| Ok(Edit::SetPlaces(ids.iter().map(|id| (*id, Some(text.to_owned()))).collect())));
    });
    if let Some(name) = place {
        let mut is_collapsed = plan.collapsed.contains(name);
        if row(ui, "", "", |ui| ui.checkbox(&mut is_collapsed, "Draw the place as one site").changed()) {
            scene.edit(Edit::Collapse(vec![name.clone()], is_collapsed));
        }
    }
    let drains = [
        (Some(None), "No", "It carries other routers' traffic"),
        (Some(Some(Drain::Overload)), "Overload bit", "No path leads through it, even if there is no other"),
        (
            Some(Some(Drain::MaxMetric)),
            "Max-metric",
            "Its links out count with the largest metric, so it is a last resort",
        ),
    ];
    let current = sites.iter().all(|site| site.drain == first.drain).then_some(first.drain);
    let drains = drains.into_iter().chain(current.is_none().then_some((None, "Some are", "They differ")));
    let help = "A drained router still sends and receives its own traffic";
    if let Some(Some(drain)) =
        row(ui, "Drained", help, |ui| widgets::explained_choice(ui, "Drained", f32::INFINITY, &current, drains))
    {
        scene.edit(plan.site_edits(ids.iter().copied(), |site| site.drain = drain));
    }
    let mut up = sites.iter().all(|site| site.up);
    let label = if sites.len() > 1 { "Sites in service" } else { "In service" };
    if row(ui, "", "", |ui| ui.checkbox(&mut up, label).changed()) {
        scene.edit(plan.site_edits(ids.iter().copied(), |site| site.up = up));
    }
}
