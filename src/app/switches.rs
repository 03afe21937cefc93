//! Polled switches: their editor, and the wait at the cyclic server by each method and by simulation.

use super::widgets::{self, Form, table};
use super::{Scene, Selection, icons};
use crate::analysis::Performance;
use crate::plan::{Edit, LINE_RATES, Polling, SiteId, Switch};
use crate::queueing::polling;
use crate::report::{Cell, Table};
use crate::units::{BitRate, Seconds};
use egui::Ui;

/// Makes a site a switch like the others, or else one that suits its lines.
pub(super) fn add(scene: &Scene, site: SiteId) -> Edit {
    let plan = scene.plan;
    let own =
        plan.links.values().filter(|link| link.ends.contains(&site)).map(|link| link.capacity().0).reduce(f64::max);
    let (line, packet) = (
        own.map(BitRate).or(plan.usual_capacity()).unwrap_or(LINE_RATES[2]),
        scene.performance().map_or(plan.model, |it| it.model).packet,
    );
    Edit::SetSwitch(
        site,
        Some(
            plan.switches.values().next().copied().unwrap_or_else(|| Switch::suiting(line, Seconds(packet.0 / line.0))),
        ),
    )
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let Some(site) =
        scene.selection.sites.first().or(plan.switches.keys().next()).or(plan.sites.keys().next()).copied()
    else {
        widgets::empty(ui, "A switch needs a site.", None);
        return;
    };
    let Some(switch) = plan.switches.get(&site) else {
        let message = format!(
            "{} passes packets on without a wait. A polled switch has processors and a cyclic server.",
            plan.site_name(site)
        );
        if widgets::empty(ui, &message, Some(&format!("Make {} a polled switch", plan.site_name(site)))) {
            scene.edit(add(scene, site));
        }
        return;
    };
    let [mut left, mut middle, mut right] = widgets::columns(ui, [Some(260.0), Some(260.0), None]);
    let edit = |switch| Edit::SetSwitch(site, Some(switch));
    widgets::scrolling(&mut left, |ui| {
        ui.horizontal(|ui| {
            let sites = plan.switches.keys().map(|id| (*id, plan.site_name(*id)));
            if let Some(other) = widgets::choice(ui, "Switch", ui.available_width() - 32.0, &site, sites) {
                scene.select(Selection::site(other));
            }
            if widgets::icon_button(ui, icons::TRASH, "Remove the switch").clicked() {
                scene.edit(Edit::SetSwitch(site, None));
            }
        });
        ui.push_id(site, |ui| inside(Form { ui, scene, value: *switch, edit: &edit }));
    });
    widgets::scrolling(&mut middle, |ui| {
        ui.push_id(site, |ui| lines(Form { ui, scene, value: *switch, edit: &edit }));
        let help = "The approximation that the plan's figures use for the wait at every cyclic server";
        Form { ui, scene, value: plan.model, edit: &Edit::SetModel }.choice(
            "Method",
            help,
            |it| &mut it.polling,
            Polling::ALL.map(|it| (it, it.name())),
        );
        if ui.button("Copy to every site").clicked() {
            scene.edit(Edit::Together(plan.sites.keys().map(|site| Edit::SetSwitch(*site, Some(*switch))).collect()));
        }
    });
    if let Some(performance) = scene.performance() {
        waits(&mut right, scene, performance, site);
    }
}

fn inside(mut form: Form<Switch>) {
    form.quantity("Processor time", "For each packet, at its input and again at its output", |it| &mut it.processing);
    form.count(
        "Transfers",
        "M: how often a packet is copied in the input module, and as often in the output module",
        |it| &mut it.transfers,
    );
    form.quantity("Transfer rate", "The speed of those copies", |it| &mut it.transfer_rate);
    form.quantity("Server rate", "The speed at which the cyclic server moves a packet across", |it| {
        &mut it.server_rate
    });
    form.quantity("Polling time", "From one input queue to the next", |it| &mut it.polling);
}

fn lines(mut form: Form<Switch>) {
    let rates = |own: Option<BitRate>| {
        let rates = LINE_RATES.into_iter().chain(own.filter(|own| !LINE_RATES.contains(own)));
        [(None, "Full rate".to_owned())]
            .into_iter()
            .chain(rates.map(|rate| (Some(rate), format!("Channels of {rate}"))))
    };
    let (Switch { access_channel, trunk_channel, .. }, help) =
        (form.value, "A channelized line deals out its packets at random among its channels");
    form.quantity("Access rate", "The line to the site's own customers", |it| &mut it.access);
    form.choice("Access line", help, |it| &mut it.access_channel, rates(access_channel));
    form.choice("Outgoing links", help, |it| &mut it.trunk_channel, rates(trunk_channel));
}

fn waits(ui: &mut Ui, scene: &mut Scene, performance: &Performance, site: SiteId) {
    let (plan, inputs) = (scene.plan, performance.switch_inputs(site));
    let queues: Vec<_> = inputs.iter().map(|input| input.queue).collect();
    let (solved, simulated) = (polling::solve(&queues), scene.document.studies.polling(queues));
    let simulated = simulated.found.filter(|_| simulated.running.is_none()).unwrap_or_default();
    let columns = [
        ("Wait to be polled", "input"),
        ("Kuehn", "kuehn_s"),
        ("Boxma-M.", "boxma_meister_s"),
        ("Method 1", "method1_s"),
        ("Method 2", "method2_s"),
        ("Simulated", "simulation_s"),
    ];
    let table = Table::new("Polling waits", columns, inputs.len(), |row| {
        let (from, queue) = (inputs[row].from.map_or("its customers", |site| plan.site_name(site)), inputs[row].queue);
        let [a, b, c, d] = Polling::ALL
            .map(|method| Cell::Delay(solved[row].map(|waits| waits.of(method, queue.arrival_scv, queue.service_scv))));
        let found = simulated.get(row).copied().flatten().map_or(Cell::Empty, |it| Cell::Delay(Some(Seconds(it.mean))));
        [format!("from {from}").into(), a, b, c, d, found]
    });
    ui.multiply_opacity(scene.opacity(&scene.results.figures));
    table::show(ui, scene, &table, |_| false);
}
