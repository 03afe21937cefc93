//! The right operating point for the selection: a demand's path, a site's lines or a link.

use crate::analysis::{PathPower, Performance};
use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::{EditsPlan, buffer_field, chart, in_unit, optional, or_blank, table};
use crate::app::state::{Action, CanvasRequest, PanelId, Scene, Workspace};
use crate::app::theme;
use crate::app::widgets::{self, Field, reading, row};
use crate::charts::{Colouring, operating};
use crate::plan::{Edit, Pair, SiteId, Sizing};
use crate::queueing::power::Operating;
use crate::report::{Cell, Table};
use crate::routing::Channel;
use crate::units::{BitRate, percent, plural, significant};
use egui::{Label, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::POWER,
    title: "Best load",
    help: "The load with the most throughput over delay, which Kleinrock calls power, and whether latency or \
           bandwidth is the limit",
    keywords: "power window operating point latency bandwidth",
    homes: &[home(Workspace::Queueing, Strip::Below, 4)],
    view: || Box::new(PowerPanel::default()),
};

#[derive(Default)]
struct PowerPanel {
    counts_cross_traffic: bool,
}

fn heading(ui: &mut Ui, text: &str) {
    ui.add(Label::new(theme::strong(text)).truncate());
}

impl View for PowerPanel {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let Some((performance, bottleneck)) = scene.performance().and_then(|found| Some((found, found.bottleneck?)))
        else {
            if widgets::empty(ui, "The best load needs traffic that has a path.", Some("Add traffic")) {
                scene.act(Action::Show(PanelId::TRAFFIC));
            }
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
}

impl PowerPanel {
    fn path(&mut self, ui: &mut Ui, scene: &mut Scene, performance: &Performance, pair: Pair) {
        let path = performance.path_power(pair, scene.plan.offered(pair), self.counts_cross_traffic);
        let [mut left, mut right] = widgets::columns(ui, [Some(480.0), None]);
        widgets::scrolling(&mut left, |ui| {
            heading(ui, &format!("The most throughput over delay from {}", scene.plan.pair_name(pair)));
            ui.checkbox(&mut self.counts_cross_traffic, "Count cross traffic")
                .on_hover_text("Each channel then has only the capacity that all other traffic leaves");
            let Some(path) = &path else {
                ui.weak("It has no traffic or no path, or other traffic fills its path.");
                return;
            };
            widgets::closely(ui, |ui| windows(ui, path));
            ui.label(theme::caption(if self.counts_cross_traffic {
                "Cross traffic is counted, as capacity that is taken."
            } else {
                "Cross traffic is not counted: the demand has the path to itself."
            }));
        });
        if let Some(path) = path {
            chart::show(&mut right, scene, &operating::path_power(&path), scene.opacity(&scene.results.figures));
        }
    }
}

fn windows(ui: &mut Ui, path: &PathPower) {
    let point = |best: Operating| {
        format!(
            "{} in queues, {} in {}",
            significant(best.packets(), 3),
            BitRate(best.throughput * path.packet.0),
            best.delay
        )
    };
    reading(ui, "Random lengths", "Exponential lengths: M/M/1 queues in series", point(path.exponential));
    reading(
        ui,
        "Equal lengths",
        "Constant lengths: the window is Σ C_min/C (Gail and Kleinrock, Theorem 1)",
        point(path.constant),
    );
    let [random, equal] = path.errors.map(|error| percent((error * 1e4).round() / 1e4));
    let help =
        "The throughput over delay that each kind of packet loses with the window that is best for the other kind";
    reading(ui, "Windows swapped", help, format!("{random} worse for random lengths, {equal} for equal"));
    let help =
        "The closed model, by mean value analysis: each packet is answered at once, and the next takes its place";
    reading(ui, "Window kept full", help, format!("{} in queues", path.closed_window));
    let flying = significant(path.in_flight(), 3);
    reading(ui, "In flight", "To add to the window: throughput times the round trip", format!("{flying} more packets"));
    let whole = format!("{} packets", significant(path.whole_window(), 3));
    reading(ui, "Best window", "For random lengths: those in queues and those in flight", whole);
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
            "Best load",
            "The most throughput over delay, which Gail and Kleinrock call power, with the traffic split as it is",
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
        ("At the best load", "best_utilization"),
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
    let plan = scene.plan;
    let sizing = plan.sizing;
    let opacity = scene.opacity(&scene.results.figures);
    let latency = performance.latency(channel, &sizing);
    let [mut left, mut middle, mut right] = widgets::columns(ui, [Some(310.0), None, None]);
    widgets::scrolling(&mut left, |ui| {
        heading(ui, &plan.pair_name(performance.network.ends(channel)));
        widgets::closely(ui, |ui| {
            reading(ui, "Limited by", "Latency, if the flight takes longer than waiting and sending", latency.limit());
            reading(
                ui,
                "Messages in flight",
                "The messages that enter the line before the first bit leaves it: Kleinrock's ratio a = τC/b",
                significant(latency.in_flight, 3),
            );
            let critical = latency.critical.map_or("none".into(), |rate| rate.to_string());
            reading(
                ui,
                "Critical speed",
                "The critical bandwidth, b / ((1 − ρ) τ). Beyond it, more capacity can at most halve the delay.",
                critical,
            );
        });
        row(ui, "Message", "b, what an application sends at once", |ui| {
            let field = Field::new("Message length", or_blank(sizing.message)).hint("one packet");
            field.edit(ui, scene, |text| {
                Ok(Edit::SetSizing(Sizing {
                    message: optional(text, |text| in_unit(text, sizing.message, 1.0))?,
                    ..sizing
                }))
            });
        });
        row(ui, "Buffer (packets)", "For the best load with a finite buffer", |ui| {
            buffer_field(ui, scene, "Buffer for the best load")
        });
        if ui.button("Colour the map by this").clicked() {
            scene.act(Action::Canvas(CanvasRequest::Colour(Colouring::Latency)));
        }
        ui.label(theme::caption("Select a link, a site or a demand for its own."));
    });
    if let Some(boundary) = operating::latency_boundary(&latency) {
        chart::show(&mut middle, scene, &boundary, opacity);
    } else {
        widgets::empty(&mut middle, "It has no time of flight, so only bandwidth limits it.", None);
    }
    chart::show(&mut right, scene, &operating::power_with_loss(sizing.buffer, latency.utilization), opacity);
}
