//! The right operating point for the selection: a demand's path, a site's lines or a link.

use super::canvas::Request;
use super::widgets::{self, Field, chart, number, optional, reading, row, table};
use super::{Action, Scene, theme};
use crate::analysis::Performance;
use crate::charts::{Colouring, operating};
use crate::plan::{Edit, Pair, SiteId, Sizing};
use crate::queueing::power::Operating;
use crate::report::{Cell, Table};
use crate::routing::Channel;
use crate::units::{BitRate, Bits, Quantity, percent, plural, significant, whole};
use egui::{Label, Ui};

#[derive(Default)]
pub(super) struct PowerPanel {
    counts_cross_traffic: bool,
}

pub(super) fn buffer_field(ui: &mut Ui, scene: &mut Scene, name: &str) {
    let sizing = scene.plan.sizing;
    Field::new(name, sizing.buffer)
        .width(56.0)
        .edit(ui, scene, |text| Ok(Edit::SetSizing(Sizing { buffer: whole("the buffer", number(text)?)?, ..sizing })));
}

fn heading(ui: &mut Ui, text: &str) {
    ui.add(Label::new(theme::strong(text)).truncate());
}

impl PowerPanel {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let Some((performance, bottleneck)) = scene.performance().and_then(|it| Some((it, it.bottleneck?))) else {
            widgets::empty(ui, "An operating point needs traffic that has a path.", None);
            return;
        };
        let selection = scene.selection;
        let chosen = selection.links.first().and_then(|link| performance.busier(*link));
        match (selection.demand, selection.sites.first()) {
            (Some(pair), _) => self.path(ui, scene, performance, pair),
            (_, Some(id)) if chosen.is_none() => site(ui, scene, performance, *id),
            _ => link(ui, scene, performance, chosen.unwrap_or(bottleneck)),
        }
    }

    fn path(&mut self, ui: &mut Ui, scene: &mut Scene, performance: &Performance, pair: Pair) {
        let path = performance.path_power(pair, scene.plan.offered(pair), self.counts_cross_traffic);
        let [mut left, mut right] = widgets::columns(ui, [Some(440.0), None]);
        widgets::scrolling(&mut left, |ui| {
            heading(ui, &format!("The path of {}", scene.plan.pair_name(pair)));
            ui.checkbox(&mut self.counts_cross_traffic, "Count cross traffic")
                .on_hover_text("Each channel then has only the capacity that all other traffic leaves");
            let Some(path) = &path else {
                ui.weak("It has no traffic or no path, or other traffic fills its path.");
                return;
            };
            let point = |it: Operating| {
                format!(
                    "window {}, {} in {}",
                    significant(it.packets(), 3),
                    BitRate(it.throughput * path.packet.0),
                    it.delay
                )
            };
            let [exponential, constant] = path.errors.map(|error| percent((error * 1e4).round() / 1e4));
            let flying = path.exponential.throughput * path.round_trip.0;
            widgets::closely(ui, |ui| {
                reading(ui, "Exponential", "The most power on M/M/1 queues in series", point(path.exponential));
                reading(
                    ui,
                    "Constant",
                    "Packets of one length: the window is Σ C_min/C (Theorem 1)",
                    point(path.constant),
                );
                let help = "The power that exponential traffic loses with the constant model's window, and the reverse";
                reading(ui, "With the other's", help, format!("{exponential} and {constant} less power"));
                reading(
                    ui,
                    "Closed model",
                    "The best number of tokens that come back at once, by MVA",
                    format!("window {}", path.closed_window),
                );
                reading(
                    ui,
                    "In flight",
                    "To add to the window: throughput times the round trip",
                    format!("{} more packets", significant(flying, 3)),
                );
            });
            let counted = if self.counts_cross_traffic {
                "counted, as capacity that is taken"
            } else {
                "not counted: the demand has the path to itself"
            };
            ui.label(theme::caption(format!("Cross traffic is {counted}.")));
        });
        if let Some(path) = path {
            chart::show(
                &mut right,
                scene,
                &operating::path_power(&path),
                scene.opacity(&scene.results.figures),
                |_| (),
            );
        }
    }
}

fn site(ui: &mut Ui, scene: &mut Scene, performance: &Performance, site: SiteId) {
    let plan = scene.plan;
    let Some(outgoing) = performance.outgoing_power(site) else {
        widgets::empty(ui, &format!("No traffic leaves {}.", plan.site_name(site)), None);
        return;
    };
    ui.multiply_opacity(scene.opacity(&scene.results.figures));
    let [mut left, mut right] = widgets::columns(ui, [Some(380.0), None]);
    widgets::scrolling(&mut left, |ui| {
        heading(ui, &format!("The channels that leave {}", plan.site_name(site)));
        let packets: f64 = outgoing.channels.iter().map(|(.., packets)| packets).sum();
        reading(
            ui,
            "Most power at",
            "Eq. 4.1 of Gail and Kleinrock, with the traffic split as it is",
            format!("{} of their traffic", percent(outgoing.scale)),
        );
        reading(
            ui,
            "Packets then",
            "",
            format!("{} on {}", significant(packets, 3), plural(outgoing.channels.len(), "channel")),
        );
        ui.weak(outgoing.theorem);
    });
    let columns = [
        ("Channel", "channel"),
        ("Now", "utilization"),
        ("At the most power", "best_utilization"),
        ("Packets then", "packets"),
    ];
    let table = Table::new("Outgoing channels", columns, outgoing.channels.len(), |row| {
        let (channel, best, packets) = outgoing.channels[row];
        let name = plan.pair_name(performance.network.ends(channel));
        [
            name.into(),
            Cell::Utilization(performance.utilization(channel)),
            Cell::Utilization(best),
            Cell::Number(packets),
        ]
    });
    table::of_links(&mut right, scene, &table, |row| Some(performance.network.link(outgoing.channels[row].0)));
}

fn link(ui: &mut Ui, scene: &mut Scene, performance: &Performance, channel: Channel) {
    let (plan, sizing, opacity) = (scene.plan, scene.plan.sizing, scene.opacity(&scene.results.figures));
    let latency = performance.latency(channel, &sizing);
    let [mut left, mut middle, mut right] = widgets::columns(ui, [Some(310.0), None, None]);
    widgets::scrolling(&mut left, |ui| {
        heading(ui, &plan.pair_name(performance.network.ends(channel)));
        widgets::closely(ui, |ui| {
            reading(ui, "Limited by", "Latency, if the flight takes longer than waiting and sending", latency.limit());
            reading(
                ui,
                "Ratio a",
                "The messages that enter the line before the first bit leaves it: τC/b",
                significant(latency.in_flight, 3),
            );
            let critical = latency.critical.map_or("none".into(), |rate| rate.to_string());
            reading(
                ui,
                "Critical bandwidth",
                "b / ((1 − ρ) τ). Beyond it, more capacity can at most halve the delay.",
                critical,
            );
        });
        row(ui, "Message", "b, what an application sends at once", |ui| {
            let field = Field::new("Message length", sizing.message.map(|it| it.to_string()).unwrap_or_default())
                .hint("one packet");
            field.edit(ui, scene, |text| {
                Ok(Edit::SetSizing(Sizing { message: optional(text, |text| Bits::parse(text, 1.0))?, ..sizing }))
            });
        });
        row(ui, "Buffer (packets)", "For power with loss", |ui| buffer_field(ui, scene, "Buffer for power"));
        if ui.button("Colour the map by this").clicked() {
            scene.act(Action::Canvas(Request::Colour(Colouring::Latency)));
        }
        ui.label(theme::caption("Select a link, a site or a demand for its own."));
    });
    match operating::latency_boundary(&latency) {
        Some(boundary) => _ = chart::show(&mut middle, scene, &boundary, opacity, |_| ()),
        None => _ = widgets::empty(&mut middle, "It has no time of flight, so only bandwidth limits it.", None),
    }
    chart::show(&mut right, scene, &operating::power_with_loss(sizing.buffer, latency.utilization), opacity, |_| ());
}
