//! The LANs at the sites, and the throughput between them.

mod advice;
mod diagram;
mod draft;
mod editor;

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::{EditsPlan, LivePlot, PlotSize, optional, or_blank, whole_number};
use crate::app::state::{PanelId, Scene, Workspace};
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Field};
use crate::plan::{Edit, GatewaySettings};
use egui::{ScrollArea, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::GATEWAYS,
    title: "Gateways",
    help: "The throughput between LANs, with their buffers",
    keywords: "lan buffers deadlock blocking hosts",
    homes: &[home(Workspace::Queueing, Strip::Below, 1)],
    view: || Box::new(GatewayPage::default()),
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum GatewayPage {
    #[default]
    Lans,
    Buffers,
    Split,
    Stations,
    Advice,
}

const PAGES: [(GatewayPage, &str); 5] = [
    (GatewayPage::Lans, "LANs"),
    (GatewayPage::Buffers, "Buffers"),
    (GatewayPage::Split, "Split"),
    (GatewayPage::Stations, "Stations"),
    (GatewayPage::Advice, "Advice"),
];

impl View for GatewayPage {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        if scene.plan.lans.is_empty() {
            if let Err(lack) = LivePlot::Gateway.chart(scene, PlotSize::Large) {
                lack.show(ui, scene);
            }
            return;
        }
        let pages = |ui: &mut Ui, scene: &mut Scene| {
            self.toolbar(ui, scene);
            ScrollArea::both().id_salt(*self).auto_shrink(false).show(ui, |ui| self.contents(ui, scene));
        };
        widgets::beside(ui, 780.0, scene, pages, |ui, scene| LivePlot::Gateway.show(ui, scene));
    }
}

impl GatewayPage {
    fn contents(self, ui: &mut Ui, scene: &mut Scene) {
        match (self, scene.gateways_in_full().as_deref()) {
            (Self::Lans, _) => editor::lans(ui, scene),
            (Self::Buffers, _) => editor::buffers(ui, scene),
            (Self::Split, _) => editor::splits(ui, scene),
            (Self::Stations, Some(study)) => diagram::show(ui, scene, study),
            (Self::Advice, Some(study)) => advice::show(ui, scene, study),
            (Self::Stations | Self::Advice, None) => {
                widgets::empty(ui, "This follows once there is a curve.", None);
            }
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let settings = scene.plan.gateway;
        let study = scene.results.gateway.get();
        ui.horizontal_wrapped(|ui| {
            for (page, title) in PAGES {
                ui.selectable_value(self, page, title);
            }
            ui.add_space(12.0);
            ui.weak("Packets in circulation, K").on_hover_text("Where the curve ends, and what the advice is for");
            let read = |text: &str| {
                let packets = optional(text, |text| whole_number("the packets", text))?;
                Ok(Edit::SetGatewaySettings(GatewaySettings { packets, ..settings }))
            };
            let field = Field::new("Packets in circulation", or_blank(settings.packets));
            field.hint(or_blank(study.map(|study| study.packets))).width(56.0).edit(ui, scene, read);
        });
        if let Some(deadlock) = study.and_then(|study| study.deadlock.as_ref()) {
            ui.label(theme::caption(deadlock.describe(scene.plan)).color(Palette::of(ui).amber));
        }
    }
}
