//! One link, or several at once.

use crate::app::Scene;
use crate::app::dock::Tab;
use crate::app::link_fields::LinkField;
use crate::app::widgets::{self, Field, reading, row};
use crate::plan::{Edit, Link, LinkId, LinkRule};
use crate::units::BitRate;
use egui::Ui;

pub(super) fn one(ui: &mut Ui, scene: &mut Scene, id: LinkId, link: &Link, unfolded: &mut Option<LinkId>) {
    let (plan, links) = (scene.plan, [(id, link)]);
    super::title(ui, scene, &plan.link_name(link));
    let [out, back] = link.directions;
    let mut is_unfolded = *unfolded == Some(id) || (out.capacity, out.weight) != (back.capacity, back.weight);
    let per_direction = [LinkField::Capacity, LinkField::Weight];
    if !is_unfolded {
        field(ui, scene, LinkField::Capacity, &links, None);
    }
    for side in 0..2 {
        let ends = crate::plan::Pair { from: link.ends[side], to: link.ends[1 - side] };
        widgets::section(ui, &plan.pair_name(ends));
        ui.push_id(side, |ui| {
            per_direction.into_iter().filter(|_| is_unfolded).for_each(|it| field(ui, scene, it, &links, Some(side)))
        });
        let found = scene.performance().and_then(|it| Some((it, it.network.channel(id, side)?)));
        let Some((performance, channel)) = found.filter(|_| scene.is_up(id, link)) else {
            ui.weak("Down");
            continue;
        };
        ui.scope(|ui| {
            ui.multiply_opacity(scene.opacity(&scene.results.figures));
            (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 18.0);
            let delay = performance.channel_delay(channel);
            row(ui, "Utilization", "ρ: data and acknowledgements over capacity", |ui| {
                widgets::utilization_bar(ui, performance.utilization(channel))
            });
            reading(ui, "Data", "", BitRate(performance.routes.flow[channel]).to_string());
            let total = delay.total().map_or("unbounded".into(), |total| total.to_string());
            let parts = egui::CollapsingHeader::new(egui::RichText::new(format!("Delay {total}"))).id_salt(side);
            parts.show_unindented(ui, |ui| widgets::delay_parts(ui, delay));
        });
    }
    if let Some((performance, channel)) = scene.performance().and_then(|it| Some((it, it.busier(id)?))) {
        let limit = performance.latency(channel, &plan.sizing).limit();
        super::leads_to(ui, scene, &format!("Limited by {limit}"), Tab::Power);
    }
    widgets::section(ui, "The line");
    let shared = [LinkField::Length, LinkField::Delay, LinkField::Weight];
    shared
        .into_iter()
        .filter(|it| !(is_unfolded && per_direction.contains(it)))
        .for_each(|it| field(ui, scene, it, &links, None));
    prices_and_state(ui, scene, &links);
    if row(ui, "", "", |ui| ui.checkbox(&mut is_unfolded, "Directions differ").changed()) {
        *unfolded = is_unfolded.then_some(id);
        if !is_unfolded {
            scene.edit(Edit::SetLinks(vec![(id, Link { directions: [out; 2], ..link.clone() })]));
        }
    }
}

pub(super) fn several(ui: &mut Ui, scene: &mut Scene, links: &[(LinkId, &Link)]) {
    if links.is_empty() {
        ui.weak("Drag one of them to move them all.");
        return;
    }
    [LinkField::Capacity, LinkField::Length, LinkField::Delay, LinkField::Weight]
        .into_iter()
        .for_each(|it| field(ui, scene, it, links, None));
    prices_and_state(ui, scene, links);
}

fn field(ui: &mut Ui, scene: &mut Scene, field: LinkField, links: &[(LinkId, &Link)], side: Option<usize>) {
    let name = format!("{}{}", field.name(), side.map_or("", |side| [" out", " back"][side]));
    row(ui, field.name(), field.help(), |ui| field.show(ui, scene, links, side, &name, false));
}

fn prices_and_state(ui: &mut Ui, scene: &mut Scene, links: &[(LinkId, &Link)]) {
    let plan = scene.plan;
    let for_all =
        |change: &dyn Fn(&Link) -> Link| Edit::SetLinks(links.iter().map(|(id, link)| (*id, change(link))).collect());
    let common = |same: &dyn Fn(&Link, &Link) -> bool| {
        links.first().map(|(_, first)| *first).filter(|first| links.iter().all(|(_, it)| same(it, first)))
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
    let (current, help) =
        (common(&|a, b| a.rule == b.rule).map(|link| link.rule), "What a design search or an upgrade may do with it");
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
