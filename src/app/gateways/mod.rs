//! The LANs at the sites, and the throughput between them.

mod advice;
mod diagram;
mod editor;

use super::widgets::{self, Field, chart, number, optional};
use super::{Scene, theme};
use crate::charts;
use crate::plan::{Edit, GatewaySettings, Lan, Plan};
use crate::units::whole;
use egui::{RichText, ScrollArea, Ui};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Page {
    #[default]
    Lans,
    Buffers,
    Split,
    Stations,
    Advice,
}

const PAGES: [(Page, &str); 5] = [
    (Page::Lans, "LANs"),
    (Page::Buffers, "Buffers"),
    (Page::Split, "Split"),
    (Page::Stations, "Stations"),
    (Page::Advice, "Advice"),
];

/// Adds LANs at the first sites until there are two. `None` if there are too few sites, or LANs enough.
pub(super) fn two_lans(plan: &Plan) -> Option<Edit> {
    let lacking = 2_usize.saturating_sub(plan.lans.len());
    let free = plan.sites.keys().filter(|site| !plan.lans.contains_key(site)).take(lacking);
    let add = free.map(|site| Edit::SetLan(*site, Some(Lan::like(plan.lans.values().next()))));
    (plan.sites.len() > 1 && lacking > 0).then(|| Edit::Together(add.collect()))
}

/// Why there is no curve.
pub(super) fn lack(scene: &Scene) -> String {
    scene.results.no_gateway.as_deref().map_or("Solving…".into(), widgets::sentence)
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, page: &mut Page) {
    if scene.plan.lans.is_empty() {
        return offer(ui, scene);
    }
    let pages = |ui: &mut Ui, scene: &mut Scene| {
        toolbar(ui, scene, page);
        ScrollArea::both().id_salt(*page as u8).auto_shrink(false).show(ui, |ui| {
            match (*page, scene.results.gateway.get()) {
                (Page::Lans, _) => editor::lans(ui, scene),
                (Page::Buffers, _) => editor::buffers(ui, scene),
                (Page::Split, _) => editor::splits(ui, scene),
                (Page::Stations, Some(study)) => diagram::show(ui, scene, study),
                (Page::Advice, Some(study)) => advice::show(ui, scene, study),
                (Page::Stations | Page::Advice, None) => _ = widgets::empty(ui, &lack(scene), None),
            }
        });
    };
    widgets::beside(ui, 760.0, scene, pages, |ui, scene| match scene.results.gateway.get() {
        Some(study) => {
            _ = chart::show(ui, scene, &charts::gateway(study, true), scene.opacity(&scene.results.gateway), |_| ())
        }
        None => offer(ui, scene),
    });
}

fn toolbar(ui: &mut Ui, scene: &mut Scene, page: &mut Page) {
    let (settings, study) = (scene.plan.gateway, scene.results.gateway.get());
    ui.horizontal_wrapped(|ui| {
        for (option, title) in PAGES {
            ui.selectable_value(page, option, title);
        }
        ui.add_space(12.0);
        ui.label(RichText::new("Packets, K").weak()).on_hover_text("Where the curve ends, and what the advice is for");
        Field::new("Packets in circulation", settings.packets.map(|it| it.to_string()).unwrap_or_default())
            .hint(study.map(|study| study.packets.to_string()).unwrap_or_default())
            .width(56.0)
            .edit(ui, scene, |text| {
                let packets = optional(text, |text| whole("the packets", number(text)?))?;
                Ok(Edit::SetGatewaySettings(GatewaySettings { packets, ..settings }))
            });
    });
    if let Some(deadlock) = study.and_then(|study| study.deadlock.as_ref()) {
        ui.label(theme::caption(deadlock.describe(scene.plan)).color(theme::Palette::of(ui).amber));
    }
}

fn offer(ui: &mut Ui, scene: &mut Scene) {
    let edit = two_lans(scene.plan);
    if widgets::empty(ui, &lack(scene), edit.as_ref().map(|_| "Add LANs")) {
        edit.into_iter().for_each(|edit| scene.edit(edit));
    }
}
