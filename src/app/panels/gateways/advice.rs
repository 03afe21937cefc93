//! What would raise the gateways' throughput, and how small their buffers may be.

use crate::app::parts::{EditsPlan, optional, or_blank, share};
use crate::app::state::Scene;
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets::{self, Field};
use crate::gateway::{Advice, GatewayStudy, Remedy, ThroughputPoint};
use crate::plan::{Edit, GatewaySettings};
use crate::units::{percent, signed_percent};
use egui::{RichText, Ui};

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, study: &GatewayStudy) {
    sizing(ui, scene, study);
    for advice in &study.advice {
        row(ui, scene, advice, study.present());
    }
    if !study.is_done() {
        ui.label(theme::caption("Working out more…"));
    }
}

fn sizing(ui: &mut Ui, scene: &mut Scene, study: &GatewayStudy) {
    let settings = scene.plan.gateway;
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new("Smallest buffers for").weak());
        Field::new("Share of the unlimited throughput", or_blank(settings.share.map(percent)))
            .hint("a share")
            .width(64.0)
            .edit(ui, scene, |text| {
                Ok(Edit::SetGatewaySettings(GatewaySettings { share: optional(text, share)?, ..settings }))
            });
        ui.label(RichText::new(format!("of unlimited at K = {}", study.packets)).weak());
        if let Some(sizing) = &study.sizing {
            let [gateways, channels] =
                [sizing.buffers.gateway_in, sizing.buffers.channel].map(Option::unwrap_or_default);
            ui.label(theme::strong(format!("gateways {gateways}, channels {channels}")))
                .on_hover_text(sizing.reached.describe());
            if ui.button("Use these buffers").clicked() {
                scene.accept(sizing.edit(scene.plan));
            }
        }
    });
}

fn row(ui: &mut Ui, scene: &mut Scene, advice: &Advice, now: ThroughputPoint) {
    let what = match advice.remedy {
        Remedy::FasterChannel => "A channel twice as fast",
        Remedy::FasterGateway => "A gateway twice as fast",
        Remedy::MoreBuffer => "Twice the buffers",
    };
    let title = format!("{what} at {}", scene.plan.site_name(advice.site));
    let gain = advice.after.throughput - now.throughput;
    let noise = now.half_width.unwrap_or(0.0).hypot(advice.after.half_width.unwrap_or(0.0));
    let figure = if gain > noise + 1e-6 * now.throughput {
        RichText::new(signed_percent(gain / now.throughput)).color(Palette::of(ui).good)
    } else {
        RichText::new("No clear gain")
    };
    widgets::list_row(ui, &title, figure, &[format!("{} at K = {}", advice.after.describe(), now.packets)], |ui| {
        if let Some(edit) = advice.edit(scene.plan)
            && widgets::icon_button(ui, icons::CHECK, &format!("Accept: {title}")).clicked()
        {
            scene.accept(edit);
        }
    });
}
