//! The whole plan: its targets, its findings, where its delay goes, and its model.

use crate::app::parts::{
    EditsPlan, Form, delay_parts, findings, in_unit, mixes, number, optional, or_blank, quantity_or,
};
use crate::app::state::Scene;
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Field, Typing, row};
use crate::plan::{AckQueueing, Acknowledgements, Edit, Lengths, Model, Surface, Targets};
use crate::report::text::counts;
use crate::units::{Seconds, parse_share, percent, significant};
use egui::text::LayoutJob;
use egui::{CollapsingHeader, FontId, Label, RichText, TextEdit, Ui};

/// More would push the findings out of sight.
const MOST_ROWS_OF_NOTES: usize = 7;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    ui.add(Label::new(RichText::new(if plan.name.is_empty() { "Untitled plan" } else { &plan.name }).heading()).wrap());
    let carrying = scene.performance().filter(|performance| performance.delay.is_some());
    let offered = carrying.map(|performance| performance.offered().to_string());
    ui.label(theme::caption(counts(plan).into_iter().chain(offered).collect::<Vec<_>>().join(" · ")));
    opening_of_notes(ui, &plan.notes);
    targets(ui, scene);
    // Below the fields, so that those stay put while findings come and go.
    ui.scope(|ui| {
        for notice in findings::all(scene) {
            notice.show(ui, scene);
        }
    });
    if let Some(delay) = carrying.and_then(|performance| performance.delay) {
        widgets::section(ui, "Where the delay goes");
        ui.scope(|ui| {
            ui.multiply_opacity(scene.opacity(&scene.results.figures));
            delay_parts(ui, delay);
        });
    }
    ui.add_space(4.0);
    CollapsingHeader::new(theme::strong("Packets and processing")).show_unindented(ui, |ui| {
        let mut form = Form { ui, scene, value: plan.model, edit: &Edit::SetModel };
        mixes::delay_model(&mut form);
        packets(&mut form);
        acknowledgements(&mut form);
        processing_and_flight(&mut form);
    });
    CollapsingHeader::new(theme::strong("About this plan")).show_unindented(ui, |ui| {
        notes(ui, scene);
        name_and_surface(ui, scene);
    });
}

/// They say what the plan is and what to try with it, so their first paragraph comes first.
fn opening_of_notes(ui: &mut Ui, notes: &str) {
    let paragraph = notes.trim().split("\n\n").next().unwrap_or_default();
    if !paragraph.is_empty() {
        let is_all = paragraph == notes.trim();
        let text = format!("{}{}", widgets::unbroken(paragraph), if is_all { "" } else { " …" });
        let font = FontId::proportional(theme::SMALL);
        let mut job = LayoutJob::simple(text, font, Palette::of(ui).text, ui.available_width());
        job.wrap.max_rows = MOST_ROWS_OF_NOTES;
        let label = ui.add(Label::new(ui.painter().layout_job(job)).show_tooltip_when_elided(false));
        label.on_hover_text(notes);
    }
}

fn targets(ui: &mut Ui, scene: &mut Scene) {
    let Targets { delay, utilization } = scene.plan.targets;
    let mut form = Form { value: scene.plan.targets, ui, scene, edit: &Edit::SetTargets };
    let read = |text: &str| optional(text, |text| quantity_or(text, delay, Seconds(1e-3)));
    form.text(
        "Delay target",
        "The most that the mean delay T may be",
        |targets| &mut targets.delay,
        [&or_blank(delay), "none"],
        read,
    );
    // No one means 0.8 % by "0.8".
    let read = |text: &str| optional(text, |text| Ok(parse_share(text, number(text).is_ok_and(|bare| bare > 1.0))?));
    let help = "The most that any channel may carry. Optimal routing and proposals keep to it.";
    let shown = or_blank(utilization.map(percent));
    form.text("Utilization target", help, |targets| &mut targets.utilization, [&shown, "none"], read);
}

fn packets(form: &mut Form<Model>) {
    let lengths = form.value.lengths;
    form.quantity("Packet length", "The mean length of a data packet, 1/μ", |model| &mut model.packet);
    let general = if let Lengths::General { .. } = lengths { lengths } else { Lengths::General { scv: 2.0 } };
    let options = [
        (Lengths::Exponential, "Exponential (M/M/1)"),
        (Lengths::Constant, "Constant (M/D/1)"),
        (general, "General (M/G/1)"),
    ];
    form.choice("Lengths", "How packet lengths vary", |model| &mut model.lengths, options);
    if let Lengths::General { scv } = lengths {
        let help = "c², the variance of the length over its squared mean";
        let read = |text: &str| Ok(Lengths::General { scv: number(text)? });
        form.text("Variability", help, |model| &mut model.lengths, [&significant(scv, 4), ""], read);
    }
}

fn acknowledgements(form: &mut Form<Model>) {
    let acks = form.value.acknowledgements;
    let queueing = acks.map_or(AckQueueing::InOrder, |acks| acks.queueing);
    let help = "The acknowledgement that each data packet sends back along its link. Leave it empty for none.";
    let size = acks.map(|acks| acks.size);
    let read = |text: &str| optional(text, |text| Ok(Acknowledgements { size: in_unit(text, size, 1.0)?, queueing }));
    form.text("Ack length", help, |model| &mut model.acknowledgements, [&or_blank(size), "none"], read);
    let Some(acks) = acks else { return };
    let options = [
        (AckQueueing::Pooled, "Pooled with data"),
        (AckQueueing::InOrder, "In order of arrival"),
        (AckQueueing::Priority, "Ahead of data"),
    ];
    let options = options.map(|(queueing, name)| (Some(Acknowledgements { queueing, ..acks }), name));
    let help = "Pooled treats data and acks as one stream with their joint mean length, as Kleinrock's paper of 1970 \
                does. The others use the true mix of lengths.";
    form.choice("Acks wait", help, |model| &mut model.acknowledgements, options);
}

fn processing_and_flight(form: &mut Form<Model>) {
    let processing = Some(form.value.processing).filter(|time| time.0 > 0.0);
    let read =
        |text: &str| Ok(optional(text, |text| quantity_or(text, processing, Seconds(1e-3)))?.unwrap_or_default());
    let help = "K, the time at each site on the way";
    form.text("Processing", help, |model| &mut model.processing, [&or_blank(processing), "none"], read);
    let speed = format!("{} km/s", significant(form.value.signal_km_per_s, 6));
    let help = "About 200,000 km/s in fibre and 300,000 km/s in free space";
    let read = |text: &str| number(text.trim_end_matches("km/s"));
    form.text("Signal speed", help, |model| &mut model.signal_km_per_s, [&speed, ""], read);
    form.tick("Count propagation", "Whether the time of flight is part of the delay", |model| &mut model.propagation);
}

fn notes(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let id = ui.make_persistent_id("notes");
    let pass = ui.ctx().cumulative_pass_nr();
    let typed = ui.data_mut(|data| data.remove_temp::<(String, u64)>(id)).filter(|(_, drawn)| drawn + 1 >= pass);
    let mut notes = typed.map_or_else(|| plan.notes.clone(), |(notes, _)| notes);
    ui.add(
        TextEdit::multiline(&mut notes)
            .id(id)
            .hint_text("Notes")
            .desired_rows(2)
            .margin(6)
            .desired_width(f32::INFINITY),
    );
    let edit = (notes != plan.notes).then(|| Edit::Describe { name: plan.name.clone(), notes: notes.clone() });
    if ui.memory(|memory| memory.has_focus(id)) {
        ui.data_mut(|data| data.insert_temp(id, (notes, pass)));
        scene.report(Typing::Changed(edit));
    } else if let Some(edit) = edit {
        scene.report(Typing::Ended);
        scene.edit(edit);
    }
}

fn name_and_surface(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    row(ui, "Name", "", |ui| {
        Field::new("Plan name", &plan.name)
            .edit(ui, scene, |name| Ok(Edit::Describe { name: name.into(), notes: plan.notes.clone() }));
    });
    let options = [
        (Surface::Geographic, "Degrees on a map"),
        (Surface::Kilometres, "Kilometres on a sheet"),
        (Surface::Schematic, "Only a diagram"),
    ];
    let help = "In a diagram, moving a site changes no length";
    if let Some(surface) =
        row(ui, "Positions", help, |ui| widgets::choice(ui, "Positions", f32::INFINITY, &plan.surface, options))
    {
        scene.edit(Edit::SetSurface(surface));
    }
}
