//! The colours that results and changes have in each theme.

use crate::analysis::Severity;
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::charts::{Colouring, Ink};
use crate::design::LinkChange;
use crate::units::percent;
use egui::{Color32, FontId, Rect, RichText, Sense, Ui, vec2};

pub(crate) trait PlanColours {
    fn ink(&self, ink: Ink) -> Color32;
    fn severity(&self, severity: Severity) -> Color32;
    fn scale(&self, colouring: Colouring, value: f64) -> Color32;
    fn change(&self, change: &LinkChange) -> Color32;

    fn utilization(&self, utilization: f64) -> Color32 {
        self.scale(Colouring::Utilization, utilization)
    }
}

impl PlanColours for Palette {
    fn ink(&self, ink: Ink) -> Color32 {
        let [red, green, blue] = ink.rgb(self.is_dark);
        Color32::from_rgb(red, green, blue)
    }

    fn severity(&self, severity: Severity) -> Color32 {
        match severity {
            Severity::Note => self.weak,
            Severity::MissedTarget => self.amber,
            Severity::Failure => self.red,
        }
    }

    fn scale(&self, colouring: Colouring, value: f64) -> Color32 {
        let [red, green, blue] = colouring.rgb(value, self.is_dark);
        Color32::from_rgb(red, green, blue)
    }

    fn change(&self, change: &LinkChange) -> Color32 {
        match change {
            LinkChange::Add(_) => self.accent,
            LinkChange::Remove(_) => self.red,
            LinkChange::Resize(..) => self.amber,
        }
    }
}

/// A bar as long as the utilization, with its figure. Returns the least width in which both show.
pub(crate) fn utilization_bar(ui: &mut Ui, utilization: f64) -> f32 {
    const SHORTEST_BAR: f32 = 22.0;
    let palette = Palette::of(ui);
    // Room for the usual figure at least, so that the bars of a column are alike.
    let figure = (widgets::text_width(ui, percent(utilization), FontId::proportional(theme::BODY)) + 8.0).max(58.0);
    ui.horizontal(|ui| {
        let (track, _) = ui
            .allocate_exact_size(vec2((ui.available_width() - figure).clamp(SHORTEST_BAR, 110.0), 7.0), Sense::hover());
        let filled = Rect::from_min_size(track.min, vec2(track.width() * utilization.min(1.0) as f32, track.height()));
        ui.painter().rect_filled(track, 3.0, palette.button);
        ui.painter().rect_filled(filled, 3.0, palette.utilization(utilization));
        ui.label(RichText::new(percent(utilization)).color(if utilization < 1.0 { palette.text } else { palette.red }));
    });
    SHORTEST_BAR + figure
}
