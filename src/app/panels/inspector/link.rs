//! One link, or several at once.

use crate::app::parts::{EditsPlan, LinkField, delay_parts, utilization_bar};
use crate::app::state::{PanelId, Scene};
use crate::app::widgets::{self, Field, reading, row};
use crate::plan::{Drain, Edit, Link, LinkId, LinkRule, LinkSide, Pair, TuningEdit};
use crate::report::Cell;
use crate::units::BitRate;
use egui::Ui;

/// `unfolded` is the link for which the user asked to see each direction by itself.
pub(super) fn one(ui: &mut Ui, scene: &mut Scene, id: LinkId, link: &Link, unfolded: &mut Option<LinkId>) {
    let plan = scene.plan;
    let links = [(id, link)];
    super::title(ui, scene, &plan.link_name(link));
    let [out, back] = link.directions;
    let mut is_unfolded = *unfolded == Some(id) || out.capacity != back.capacity || out.weight != back.weight;
    if !is_unfolded {
        field(ui, scene, LinkField::Capacity, &links, None);
    }
    for side in 0..2 {
        widgets::section(ui, &plan.pair_name(Pair { from: link.ends[side], to: link.ends[1 - side] }));
        ui.push_id(side, |ui| {
            if is_unfolded {
                field(ui, scene, LinkField::Capacity, &links, Some(side));
                field(ui, scene, LinkField::Weight, &links, Some(side));
            }
            widgets::closely(ui, |ui| direction(ui, scene, id, link, side));
        });
    }
    if let Some(performance) = scene.performance()
        && let Some(channel) = performance.busier(id)
    {
        let limit = performance.latency(channel, &plan.sizing).limit();
        super::leads_to(ui, scene, &format!("Limited by {limit}"), PanelId::POWER);
    }
    widgets::section(ui, "The line");
    field(ui, scene, LinkField::Length, &links, None);
    field(ui, scene, LinkField::Delay, &links, None);
    if !is_unfolded {
        field(ui, scene, LinkField::Weight, &links, None);
    }
    prices_and_state(ui, scene, &links);
    weight_lock(ui, scene, &links);
    if row(ui, "", "", |ui| ui.checkbox(&mut is_unfolded, "Directions differ").changed()) {
        *unfolded = is_unfolded.then_some(id);
        if !is_unfolded {
            scene.edit(Edit::SetLinks(vec![(id, Link { directions: [out; 2], ..link.clone() })]));
        }
    }
}

fn direction(ui: &mut Ui, scene: &Scene, id: LinkId, link: &Link, side: usize) {
    if let Some(address) = &link.addresses[side] {
        reading(ui, "Interface", "", address);
    }
    match scene.plan.sites.get(&link.ends[side]) {
        Some(site) if site.is_shared_lan => _ = ui.weak("Leaving a shared LAN costs nothing, whatever the weight."),
        Some(site) if site.drain == Some(Drain::MaxMetric) => _ = ui.weak("Max-metric stands in for the weight."),
        _ => {}
    }
    let found = scene.performance().and_then(|performance| Some((performance, performance.network.channel(id, side)?)));
    let Some((performance, channel)) = found.filter(|_| scene.is_up(id, link)) else {
        ui.weak("Down");
        return;
    };
    ui.multiply_opacity(scene.opacity(&scene.results.figures));
    let help = "ρ: data and acknowledgements over capacity";
    row(ui, "Utilization", help, |ui| utilization_bar(ui, performance.utilization(channel)));
    reading(ui, "Data", "", BitRate(performance.routes.flow[channel]).to_string());
    let delay = performance.channel_delay(channel);
    let parts = egui::CollapsingHeader::new(format!("Delay {}", Cell::Delay(delay.total()))).id_salt(side);
    parts.show_unindented(ui, |ui| delay_parts(ui, delay));
}

pub(super) fn several(ui: &mut Ui, scene: &mut Scene, links: &[(LinkId, &Link)]) {
    if links.is_empty() {
        ui.weak("Drag one of them to move them all.");
        return;
    }
    for value in LinkField::ALL {
        field(ui, scene, value, links, None);
    }
    prices_and_state(ui, scene, links);
    weight_lock(ui, scene, links);
}

fn field(ui: &mut Ui, scene: &mut Scene, field: LinkField, links: &[(LinkId, &Link)], side: Option<usize>) {
    let name = format!("{}{}", field.name(), side.map_or("", |side| [" out", " back"][side]));
    row(ui, field.name(), field.help(), |ui| field.show(ui, scene, links, side, &name));
}

fn weight_lock(ui: &mut Ui, scene: &mut Scene, links: &[(LinkId, &Link)]) {
    let sides: Vec<LinkSide> = links.iter().flat_map(|(id, _)| LinkSide::both(*id)).collect();
    let mut is_locked = sides.iter().any(|side| scene.plan.tuning.locked.contains(side));
    let help = "No proposal changes it, in either direction";
    if row(ui, "", "", |ui| ui.checkbox(&mut is_locked, "Lock the weight").on_hover_text(help).changed()) {
        scene.edit(TuningEdit::Lock(sides, is_locked).into());
    }
}

fn prices_and_state(ui: &mut Ui, scene: &mut Scene, links: &[(LinkId, &Link)]) {
    let plan = scene.plan;
    let for_all =
        |change: &dyn Fn(&Link) -> Link| Edit::SetLinks(links.iter().map(|(id, link)| (*id, change(link))).collect());
    let common = |same: &dyn Fn(&Link, &Link) -> bool| {
        links.first().map(|(_, first)| *first).filter(|first| links.iter().all(|(_, link)| same(link, first)))
    };

    let own = plan.tariffs.iter().map(|(id, tariff)| (Some(Some(*id)), tariff.name.as_str()));
    let options = [(Some(None), if plan.tariff.is_some() { "The plan's" } else { "None" })].into_iter().chain(own);
    let current = common(&|a, b| a.tariff == b.tariff).map(|link| link.tariff);
    if let Some(Some(tariff)) =
        row(ui, "Tariff", "", |ui| widgets::choice(ui, "Tariff of the link", f32::INFINITY, &current, options))
    {
        scene.edit(for_all(&|link| Link { tariff, ..link.clone() }));
    }
    if let Some(cost) = links.iter().filter_map(|(_, link)| plan.monthly_cost(link)).reduce(|a, b| a + b) {
        reading(ui, "Cost", "", format!("{cost} a month"));
    }
    let rules = [
        (Some(LinkRule::Free), "May change it"),
        (Some(LinkRule::Locked), "Locked: keeps it"),
        (Some(LinkRule::Forbidden), "Forbidden: drops it"),
    ];
    let current = common(&|a, b| a.rule == b.rule).map(|link| link.rule);
    let help = "What a design search or a purchase plan may do with it";
    if let Some(Some(rule)) =
        row(ui, "A design", help, |ui| widgets::choice(ui, "Rule for designs", f32::INFINITY, &current, rules))
    {
        scene.edit(for_all(&|link| Link { rule, ..link.clone() }));
    }
    row(ui, "Risk group", "A name for links that share a duct or a supplier", |ui| {
        let group = common(&|a, b| a.risk_group == b.risk_group).and_then(|link| link.risk_group.clone());
        Field::new("Risk group", group.unwrap_or_default()).hint("none").edit(ui, scene, |text| {
            Ok(for_all(&|link| Link { risk_group: (!text.is_empty()).then(|| text.to_owned()), ..link.clone() }))
        });
    });
    let mut up = links.iter().all(|(_, link)| link.up);
    if row(ui, "", "", |ui| ui.checkbox(&mut up, "In service").changed()) {
        scene.edit(for_all(&|link| Link { up, ..link.clone() }));
    }
}
