//! Where the time goes, as a stacked bar and its key.

use super::dot;
use crate::analysis::{Breakdown, Passage};
use crate::app::theme::Palette;
use crate::charts::Ink;
use crate::units::Seconds;
use egui::{Align, Layout, Rect, RichText, Sense, Ui, vec2};

pub(in crate::app) fn delay_parts(ui: &mut Ui, delay: Breakdown) {
    stacked(
        ui,
        [
            ("Waiting", delay.waiting, Ink::Target, "In queues: ρ(1 + c²) / (2(μC − λ)) on each channel"),
            (
                "Transmission",
                Some(delay.transmission),
                Ink::Plan,
                "Sending the packet's own bits: 1/μC on each channel",
            ),
            ("Propagation", Some(delay.propagation), Ink::Optimal, "The signal's time of flight"),
            ("Processing", Some(delay.processing), Ink::Guide, "At each site on the way"),
        ],
    );
}

/// The terms of eq. 35 of Sarachik et al.
pub(in crate::app) fn passage_parts(ui: &mut Ui, passage: Passage) {
    let [input, polled, output, line] = passage.waits;
    stacked(
        ui,
        [
            ("Wait at the input", input, Ink::Alarm, "For the input processor"),
            ("Wait to be polled", polled, Ink::Target, "For the cyclic server"),
            ("Wait at the output", output, Ink::Other, "For the output processor"),
            ("Processors", Some(passage.processors), Ink::Guide, "At the input and at the output"),
            ("Transfers", Some(passage.transfers), Ink::Focus, "Copies within the two modules"),
            ("Switching", Some(passage.switching), Ink::Optimal, "The cyclic server's work"),
            ("Wait for the line", line, Ink::Target, "For the outgoing line, or one of its channels"),
            ("Sending", Some(passage.sending), Ink::Plan, "The packet's own bits on that line"),
        ],
    );
}

/// Each part has a name, a time unless that is unbounded, a colour and a tooltip.
fn stacked<const N: usize>(ui: &mut Ui, parts: [(&str, Option<Seconds>, Ink, &str); N]) {
    let (palette, total) = (Palette::of(ui), parts.iter().map(|part| part.1).sum::<Option<Seconds>>());
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 8.0), Sense::hover());
    let unbounded = parts.iter().filter(|part| part.1.is_none()).count() as f64;
    let mut left = bar.left();
    for (_, time, ink, _) in parts {
        let share = time.map_or(1.0 / unbounded, |time| total.map_or(0.0, |total| time / total));
        let width = bar.width() * share as f32;
        if width > 1.5 {
            ui.painter().rect_filled(
                Rect::from_x_y_ranges(left..=left + width - 1.0, bar.y_range()),
                2.0,
                palette.ink(ink),
            );
        }
        left += width;
    }
    ui.scope(|ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 17.0);
        for (name, time, ink, help) in parts.into_iter().filter(|(_, time, ..)| time.is_none_or(|time| time.0 > 0.0)) {
            ui.horizontal(|ui| {
                dot(ui, palette.ink(ink));
                ui.label(RichText::new(name).weak()).on_hover_text(help);
                let value =
                    time.map_or_else(|| RichText::new("unbounded").color(palette.red), |time| time.to_string().into());
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(value));
            });
        }
    });
}
