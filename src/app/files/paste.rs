//! The dialog into which a router's database is pasted, with the commands that print it.

use crate::app::state::Pasted;
use crate::app::theme;
use crate::app::widgets::{self, row};
use crate::formats::routers::COMMANDS;
use crate::units::plural;
use egui::{Align, Event, Label, Layout, RichText, Ui, ViewportCommand};

/// The text is not put into an editor, which would lay out megabytes in every frame.
const SHOWN_LINES: usize = 5;

pub(crate) fn show_paste(ui: &mut Ui, pasted: &mut Pasted, has_plan: bool) {
    for event in ui.input(|input| input.events.clone()) {
        if let Event::Paste(text) = event {
            pasted.text += text.trim_end();
            pasted.text.push('\n');
        }
    }
    ui.heading("Paste a router's database");
    ui.label(
        "Run these commands on one router of each area, and paste all that it prints. Prompts and paging do no harm.",
    );
    let systems = COMMANDS.iter().enumerate().map(|(index, commands)| (index, commands.system));
    let picked = row(ui, "Router", "", |ui| widgets::choice(ui, "The router's system", 200.0, &pasted.system, systems));
    pasted.system = picked.unwrap_or(pasted.system);
    if let Some(commands) = COMMANDS.get(pasted.system) {
        lines_to_copy(ui, "IS-IS", commands.isis);
        lines_to_copy(ui, "OSPF", commands.ospf);
    }
    text_so_far(ui, pasted);
    if has_plan {
        ui.checkbox(&mut pasted.refreshes, "Refresh the open plan from it");
    }
    ui.weak("Kneepoint never connects to a device.");
}

fn lines_to_copy(ui: &mut Ui, protocol: &str, lines: &[&str]) {
    let text = lines.join("\n");
    row(ui, protocol, "", |ui| {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            if ui.button("Copy").accessible_name(format!("Copy the commands for {protocol}")).clicked() {
                ui.ctx().copy_text(format!("{text}\n"));
            }
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                ui.add_space(3.0);
                ui.label(RichText::new(&text).monospace());
            });
        })
    });
}

fn text_so_far(ui: &mut Ui, pasted: &mut Pasted) {
    widgets::well(ui).inner_margin(10.0).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.set_min_height(110.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.horizontal(|ui| {
            let keys = if ui.ctx().os().is_mac() { "Cmd+V" } else { "Ctrl+V" };
            if pasted.text.is_empty() {
                ui.label(theme::strong(format!("Press {keys} to paste")));
            } else {
                ui.label(theme::strong(plural(pasted.text.lines().count(), "line")));
                ui.weak("Paste again to add more.");
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("Paste").clicked() {
                    ui.ctx().send_viewport_cmd(ViewportCommand::RequestPaste);
                }
                if !pasted.text.is_empty() && ui.button("Clear").clicked() {
                    pasted.text.clear();
                }
            });
        });
        for line in pasted.text.lines().filter(|line| !line.trim().is_empty()).take(SHOWN_LINES) {
            let start: String = line.chars().filter(|c| !c.is_control()).take(120).collect();
            ui.add(Label::new(RichText::new(start).monospace().weak()).truncate());
        }
    });
}
