//! Where the time goes, as a stacked bar and its key.

use crate::analysis::{Breakdown, Passage};
use crate::app::parts::PlanColours;
use crate::app::theme::Palette;
use crate::app::widgets::{closely, dot};
use crate::charts::Ink;
use crate::units::Seconds;
use egui::{Align, Layout, Rect, RichText, Sense, Ui, vec2};

pub(crate) fn delay_parts(ui: &mut Ui, delay: Breakdown) {
    stacked(
        ui,
        &[
            part("Waiting", delay.waiting, Ink::Target, "In queues: ρ(1 + c²) / (2(μC − λ)) on each channel"),
            part("Transmission", delay.transmission, Ink::Plan, "Sending the packet's own bits: 1/μC on each channel"),
            part("Propagation", delay.propagation, Ink::Optimal, "The signal's time of flight"),
            part("Processing", delay.processing, Ink::Guide, "At each site on the way"),
        ],
    );
}

/// The terms of eq. 35 of Sarachik et al.
pub(crate) fn passage_parts(ui: &mut Ui, passage: Passage) {
    let [input, polled, output, line] = passage.waits;
    stacked(
        ui,
        &[
            part("Wait for access", passage.inbound_wait, Ink::Target, "For the customers' line into the switch"),
            part("Receiving", passage.receiving, Ink::Plan, "The packet's own bits on that line"),
            part("Wait at the input", input, Ink::Alarm, "For the input processor"),
            part("Wait to be polled", polled, Ink::Target, "For the cyclic server"),
            part("Wait at the output", output, Ink::Other, "For the output processor"),
            part("Processors", passage.processors, Ink::Guide, "At the input and at the output"),
            part("Transfers", passage.transfers, Ink::Focus, "Copies within the two modules"),
            part("Switching", passage.switching, Ink::Optimal, "The cyclic server's work"),
            part("Wait for the line", line, Ink::Target, "For the outgoing line, or one of its channels"),
            part("Sending", passage.sending, Ink::Plan, "The packet's own bits on that line"),
        ],
    );
}

struct DelayPart {
    name: &'static str,
    /// `None` is unbounded.
    time: Option<Seconds>,
    ink: Ink,
    help: &'static str,
}

fn part(name: &'static str, time: impl Into<Option<Seconds>>, ink: Ink, help: &'static str) -> DelayPart {
    DelayPart { name, time: time.into(), ink, help }
}

fn stacked(ui: &mut Ui, parts: &[DelayPart]) {
    let palette = Palette::of(ui);
    let total: Option<Seconds> = parts.iter().map(|part| part.time).sum();
    let unbounded = parts.iter().filter(|part| part.time.is_none()).count();
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 8.0), Sense::hover());
    let mut left = bar.left();
    for part in parts {
        let share = match (part.time, total) {
            (Some(time), Some(total)) => time / total,
            (Some(_), None) => 0.0,
            (None, _) => 1.0 / unbounded as f64,
        };
        let width = bar.width() * share as f32;
        if width > 1.5 {
            let piece = Rect::from_x_y_ranges(left..=left + width - 1.0, bar.y_range());
            ui.painter().rect_filled(piece, 2.0, palette.ink(part.ink));
        }
        left += width;
    }
    closely(ui, |ui| {
        for part in parts.iter().filter(|part| part.time.is_none_or(|time| time.0 > 0.0)) {
            ui.horizontal(|ui| {
                dot(ui, palette.ink(part.ink));
                ui.weak(part.name).on_hover_text(part.help);
                let value = match part.time {
                    Some(time) => RichText::new(time.to_string()),
                    None => RichText::new("unbounded").color(palette.red),
                };
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(value));
            });
        }
    });
}
