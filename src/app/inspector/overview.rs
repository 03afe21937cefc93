//! The whole plan: where its delay goes, its targets, and its model.

use crate::app::scene::Typing;
use crate::app::widgets::{self, Field, Form, number, optional, quantity, row};
use crate::app::{Scene, classes, status, theme};
use crate::plan::{AckQueueing, Acknowledgements, Edit, Lengths, Surface, Targets};
use crate::report::text::counts;
use crate::units::{Bits, Quantity, Seconds, parse_share, percent, significant};
use egui::{CollapsingHeader, Label, RichText, TextEdit, Ui};

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    ui.add(Label::new(RichText::new(if plan.name.is_empty() { "Untitled plan" } else { &plan.name }).heading()).wrap());
    let offered = scene.performance().filter(|it| it.delay.is_some()).map(|it| it.offered().to_string());
    ui.label(theme::caption(counts(plan).into_iter().chain(offered).collect::<Vec<_>>().join(" · ")));
    if let Some(delay) = scene.performance().and_then(|it| it.delay) {
        widgets::section(ui, "Where the delay goes");
        ui.scope(|ui| {
            ui.multiply_opacity(scene.opacity(&scene.results.figures));
            widgets::delay_parts(ui, delay);
        });
    }
    widgets::section(ui, "Targets");
    targets(ui, scene);
    // Below the fields, so that those stay put while findings come and go.
    scene.results.figures.get().into_iter().flat_map(|it| &it.findings).for_each(|it| status::finding(ui, scene, it));
    ui.add_space(4.0);
    CollapsingHeader::new(theme::strong("Packets and processing")).show_unindented(ui, |ui| model(ui, scene));
    CollapsingHeader::new(theme::strong("About this plan"))
        .default_open(!plan.notes.is_empty())
        .show_unindented(ui, |ui| about(ui, scene));
}

fn targets(ui: &mut Ui, scene: &mut Scene) {
    let targets = scene.plan.targets;
    row(ui, "Mean delay", "The most that the mean delay T may be", |ui| {
        Field::new("Delay target", targets.delay.map(|it| it.to_string()).unwrap_or_default()).hint("none").edit(
            ui,
            scene,
            |text| {
                let delay = optional(text, |text| quantity(text, targets.delay.unwrap_or(Seconds(1e-3))))?;
                Ok(Edit::SetTargets(Targets { delay, ..targets }))
            },
        );
    });
    row(ui, "Utilization", "The most that any channel may carry. Optimal routing and proposals keep to it.", |ui| {
        Field::new("Utilization target", targets.utilization.map(percent).unwrap_or_default()).hint("none").edit(
            ui,
            scene,
            |text| {
                // No one means 0.8 % by "0.8".
                let share = |text: &str| parse_share(text, number(text).is_ok_and(|bare| bare > 1.0));
                Ok(Edit::SetTargets(Targets { utilization: optional(text, share)?, ..targets }))
            },
        );
    });
}

fn model(ui: &mut Ui, scene: &mut Scene) {
    let model = scene.plan.model;
    let mut form = Form { ui, scene, value: model, edit: &Edit::SetModel };
    classes::delay_model(&mut form);
    form.quantity("Packet length", "The mean length of a data packet, 1/μ", |it| &mut it.packet);
    let general =
        if let Lengths::General { .. } = model.lengths { model.lengths } else { Lengths::General { scv: 2.0 } };
    let options = [
        (Lengths::Exponential, "Exponential (M/M/1)"),
        (Lengths::Constant, "Constant (M/D/1)"),
        (general, "General (M/G/1)"),
    ];
    form.choice("Lengths", "How packet lengths vary", |it| &mut it.lengths, options);
    if let Lengths::General { scv } = model.lengths {
        form.text(
            "Variability",
            "c², the variance of the length over its squared mean",
            [&significant(scv, 4), ""],
            |it, text| number(text).map(|scv| it.lengths = Lengths::General { scv }),
        );
    }

    let acks = model.acknowledgements;
    let help = "The acknowledgement that each data packet sends back along its link. Leave it empty for none.";
    form.text("Ack length", help, [&acks.map(|it| it.size.to_string()).unwrap_or_default(), "none"], |it, text| {
        let queueing = acks.map_or(AckQueueing::InOrder, |it| it.queueing);
        optional(text, |text| Bits::parse(text, 1.0))
            .map(|size| it.acknowledgements = size.map(|size| Acknowledgements { size, queueing }))
    });
    if let Some(acks) = acks {
        let options = [
            (AckQueueing::Pooled, "Pooled with data"),
            (AckQueueing::InOrder, "In order of arrival"),
            (AckQueueing::Priority, "Ahead of data"),
        ];
        let help = "Pooled treats data and acks as one stream with their joint mean length, as eq. 4 of Kleinrock 1970 does. The \
                    others use the true mix of lengths.";
        form.choice(
            "Acks wait",
            help,
            |it| &mut it.acknowledgements,
            options.map(|(queueing, name)| (Some(Acknowledgements { queueing, ..acks }), name)),
        );
    }

    let processing = Some(model.processing).filter(|time| time.0 > 0.0);
    form.text(
        "Processing",
        "K, the time at each site on the way",
        [&processing.map(|it| it.to_string()).unwrap_or_default(), "none"],
        |it, text| {
            optional(text, |text| quantity(text, processing.unwrap_or(Seconds(1e-3))))
                .map(|time| it.processing = time.unwrap_or_default())
        },
    );
    let (help, speed) =
        ("About 200,000 km/s in fibre and 300,000 km/s in free space", significant(model.signal_km_per_s, 6));
    form.text("Signal speed", help, [&format!("{speed} km/s"), ""], |it, text| {
        number(text.trim_end_matches("km/s")).map(|speed| it.signal_km_per_s = speed)
    });
    form.tick("Count propagation", "Whether the time of flight is part of the delay", |it| &mut it.propagation);
}

fn about(ui: &mut Ui, scene: &mut Scene) {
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
