//! Polled switches: their editor, and the wait at the cyclic server by each method and by simulation.

use crate::analysis::Performance;
use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::{Form, starters, table};
use crate::app::state::{Action, CanvasRequest, PanelId, Scene, Selection, Workspace};
use crate::app::theme::icons;
use crate::app::widgets;
use crate::charts::words;
use crate::plan::{Edit, LINE_RATES, Polling, SiteId, Switch};
use crate::queueing::polling;
use crate::report::{Cell, Table};
use crate::units::{BitRate, Seconds};
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::SWITCHES,
    title: "Switches",
    help: "The waits inside a switch that polls its inputs",
    keywords: "polling cyclic server processor frame relay channelized",
    homes: &[home(Workspace::Queueing, Strip::Below, 3)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let Some(site) =
        scene.selection.sites.first().or(plan.switches.keys().next()).or(plan.sites.keys().next()).copied()
    else {
        if widgets::empty(ui, "A switch needs a site.", Some("Add sites")) {
            scene.act(Action::Canvas(CanvasRequest::AddSites));
        }
        return;
    };
    let Some(switch) = plan.switches.get(&site) else {
        let message = format!(
            "{} passes packets on without a wait. A polled switch has processors and a cyclic server.",
            plan.site_name(site)
        );
        if widgets::empty(ui, &message, Some(&format!("Make {} a polled switch", plan.site_name(site)))) {
            scene.edit(starters::switch(scene, site));
        }
        return;
    };
    let [mut left, mut middle, mut right] = widgets::columns(ui, [Some(250.0), Some(310.0), None]);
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
        Form { ui, scene, value: plan.model, edit: &Edit::SetModel }.method(
            "Estimate",
            help,
            |model| &mut model.polling,
            &Polling::ALL,
            words::polling_method,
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
    form.quantity("Processor time", "For each packet, at its input and again at its output", |switch| {
        &mut switch.processing
    });
    form.count(
        "Transfers",
        "M: how often a packet is copied in the input module, and as often in the output module",
        |switch| &mut switch.transfers,
    );
    form.quantity("Transfer rate", "The speed of those copies", |switch| &mut switch.transfer_rate);
    form.quantity("Server rate", "The speed at which the cyclic server moves a packet across", |switch| {
        &mut switch.server_rate
    });
    form.quantity("Polling time", "From one input queue to the next", |switch| &mut switch.polling);
}

fn lines(mut form: Form<Switch>) {
    let rates = |own: Option<BitRate>| {
        let rates = LINE_RATES.into_iter().chain(own.filter(|own| !LINE_RATES.contains(own)));
        [(None, "Full rate".to_owned())]
            .into_iter()
            .chain(rates.map(|rate| (Some(rate), format!("Channels of {rate}"))))
    };
    let Switch { access_channel, trunk_channel, .. } = form.value;
    let help = "A channelized line deals out its packets at random among its channels";
    form.quantity("Access rate", "The line to the site's own customers", |switch| &mut switch.access);
    form.choice("Access line", help, |switch| &mut switch.access_channel, rates(access_channel));
    let both_ways = "The customers also send over such a line. Otherwise their packets appear at the input at once";
    form.tick("Access both ways", both_ways, |switch| &mut switch.inbound);
    form.choice("Outgoing links", help, |switch| &mut switch.trunk_channel, rates(trunk_channel));
}

fn waits(ui: &mut Ui, scene: &mut Scene, performance: &Performance, site: SiteId) {
    let plan = scene.plan;
    let inputs = performance.switch_inputs(site);
    let queues: Vec<_> = inputs.iter().map(|input| input.queue).collect();
    let solved = polling::solve(&queues);
    let simulated = scene.document.studies.polling(queues);
    let simulated = simulated.found.filter(|_| simulated.running.is_none()).unwrap_or_default();
    let methods = [Polling::Kuehn, Polling::BoxmaMeister, Polling::Method1, Polling::Method2];
    let terms = methods.map(words::polling_method);
    let columns = [
        ("Wait to be polled", "input"),
        (terms[0].label, "kuehn_s"),
        (terms[1].label, "boxma_meister_s"),
        (terms[2].label, "method1_s"),
        (terms[3].label, "method2_s"),
        ("Simulated", "simulation_s"),
    ];
    let mut table = Table::new("Polling waits", columns, inputs.len(), |row| {
        let from = inputs[row].from.map_or("its customers", |site| plan.site_name(site));
        let queue = inputs[row].queue;
        let wait = |method| solved[row].map(|waits| waits.of(method, queue.arrival_scv, queue.service_scv));
        let [kuehn, boxma_meister, method1, method2] = methods.map(|method| Cell::Delay(wait(method)));
        let measured = simulated.get(row).copied().flatten();
        let measured = measured.map_or(Cell::Empty, |interval| Cell::Delay(Some(Seconds(interval.mean))));
        [format!("from {from}").into(), kuehn, boxma_meister, method1, method2, measured]
    });
    for term in terms {
        table = table.explaining(term.label, term.help);
    }
    ui.multiply_opacity(scene.opacity(&scene.results.figures));
    table::show(ui, scene, &table, |_| false);
}
