//! One site.

use crate::app::parts::{EditsPlan, number, optional, or_blank, passage_parts, share, starters};
use crate::app::state::{Action, EntryError, PanelId, Scene};
use crate::app::widgets::{self, Field, reading, row};
use crate::plan::{Edit, Pair, Position, Site, SiteId, Surface};
use crate::report::Cell;
use crate::units::{BitRate, percent, plural, significant};
use egui::Ui;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, id: SiteId) {
    let plan = scene.plan;
    let Some(site) = plan.sites.get(&id) else { return };
    super::title(ui, scene, &site.name);
    let mut field =
        |ui: &mut Ui, name: &str, help: &str, value: String, read: &dyn Fn(&str) -> Result<Site, EntryError>| {
            row(ui, name, help, |ui| {
                Field::new(name, value).edit(ui, scene, |text| Ok(Edit::SetSite(id, read(text)?)))
            });
        };
    field(ui, "Name", "", site.name.clone(), &|name| Ok(site.renamed(name)));
    let (across, up) = match plan.surface {
        Surface::Geographic => ("Longitude (°)", "Latitude (°)"),
        Surface::Kilometres => ("x (km)", "y (km)"),
        Surface::Schematic => ("x", "y"),
    };
    let at = site.position;
    field(ui, across, "", significant(at.x, 7), &|text| {
        Ok(Site { position: Position { x: number(text)?, ..at }, ..site.clone() })
    });
    field(ui, up, "", significant(at.y, 7), &|text| {
        Ok(Site { position: Position { y: number(text)?, ..at }, ..site.clone() })
    });
    let help = "Its weight in gravity traffic, once every site has one";
    field(ui, "Population", help, or_blank(site.population.map(|people| significant(people, 9))), &|text| {
        Ok(Site { population: optional(text, number)?, ..site.clone() })
    });

    let help = "Of its traffic, if that is not the plan's. A demand takes the greater of its two sites' own rates";
    field(ui, "Growth a year", help, or_blank(site.growth.map(percent)), &|text| {
        Ok(Site { growth: optional(text, share)?, ..site.clone() })
    });

    super::routers::show(ui, scene, &[id]);
    let mut is_shared_lan = site.is_shared_lan;
    let help = "A segment between routers. Leaving it costs nothing, and each router beyond it is a next hop.";
    if row(ui, "", "", |ui| ui.checkbox(&mut is_shared_lan, "A shared LAN, not a router").on_hover_text(help).changed())
    {
        scene.edit(Edit::SetSite(id, Site { is_shared_lan, ..site.clone() }));
    }
    if let Some(router_id) = &site.router_id {
        reading(ui, "Router id", "", router_id);
    }
    if let Some(alias) = &site.alias {
        reading(ui, "In files", "Imports and refreshes find it by this name too", alias);
    }

    widgets::section(ui, "Traffic");
    let total = |pair: fn(SiteId, SiteId) -> Pair| {
        plan.sites.keys().map(|other| plan.offered(pair(id, *other))).sum::<BitRate>()
    };
    reading(ui, "Sends", "", total(|from, to| Pair { from, to }).to_string());
    reading(ui, "Receives", "", total(|to, from| Pair { from, to }).to_string());

    super::leads_to(ui, scene, "The best load on its lines", PanelId::POWER);

    switch(ui, scene, id);
    lan(ui, scene, id);
}

fn switch(ui: &mut Ui, scene: &mut Scene, id: SiteId) {
    let passage = scene.performance().and_then(|performance| performance.switch_delay(id));
    widgets::section(
        ui,
        &passage.map_or("Switch".into(), |passage| format!("Through its switch: {}", Cell::Delay(passage.total()))),
    );
    if let Some(passage) = passage {
        passage_parts(ui, passage);
    }
    let is_switch = scene.plan.switches.contains_key(&id);
    if ui.button(if is_switch { "Edit the switch" } else { "Make it a polled switch" }).clicked() {
        if !is_switch {
            scene.edit(starters::switch(scene, id));
        }
        scene.act(Action::Show(PanelId::SWITCHES));
    }
}

fn lan(ui: &mut Ui, scene: &mut Scene, id: SiteId) {
    let plan = scene.plan;
    widgets::section(ui, "LAN");
    let lan = plan.lans.get(&id);
    if ui
        .button(lan.map_or("Add a LAN".into(), |lan| format!("Edit the LAN of {}", plural(lan.hosts as usize, "host"))))
        .clicked()
    {
        scene.edit(Edit::SetLan(id, Some(lan.cloned().unwrap_or_else(|| plan.new_lan(id)))));
        scene.act(Action::Show(PanelId::GATEWAYS));
    }
}
