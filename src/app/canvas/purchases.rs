//! What is to be bought, and when, over the links' loads.

use super::labels::Labels;
use super::paint::Picture;
use crate::app::state::Highlight;
use crate::report::purchases::PurchaseMark;
use egui::{Pos2, Stroke};

/// So many of the most urgent always have their note. The others have it where there is room.
const ASSURED_NOTES: usize = 4;

/// What the marks mean. `None` if there are none.
pub(super) fn key(marks: &[PurchaseMark]) -> Option<&'static str> {
    match [true, false].map(|is_due| marks.iter().any(|mark| mark.is_due == is_due)) {
        [false, false] => None,
        [true, false] => Some("Green: order now."),
        [false, true] => Some("Dashed green: order later."),
        [true, true] => Some("Green: order now. Dashed: later."),
    }
}

impl Picture<'_> {
    fn ends_of(&self, mark: &PurchaseMark) -> Option<[Pos2; 2]> {
        let of_link = self.shapes.link(mark.link).filter(|_| !mark.is_new_link).map(|link| link.ends);
        of_link.or_else(|| Some([self.shapes.site(mark.ends[0])?, self.shapes.site(mark.ends[1])?]))
    }

    /// An outline under each link, so that its load still shows. A new link is only that outline.
    pub(super) fn purchase_outlines(&self, marks: &[PurchaseMark]) {
        for mark in marks {
            let Some(ends) = self.ends_of(mark) else { continue };
            let inside = self.shapes.link(mark.link).map_or(0.0, |link| link.widths[0].max(link.widths[1])) + 2.0;
            let stroke = Stroke::new(inside + 4.0, self.palette.good);
            if mark.is_due {
                self.painter.line_segment(ends, stroke);
            } else {
                self.dashes(ends, stroke);
            }
            self.painter.line_segment(ends, Stroke::new(inside, self.palette.panel));
        }
    }

    pub(super) fn purchase_notes(&self, marks: &[PurchaseMark], labels: &mut Labels) {
        let is_pointed_at = |mark: &PurchaseMark| match self.scene.highlight {
            Highlight::Between(ends) => *ends == mark.ends,
            highlight => *highlight == Highlight::Link(mark.link),
        };
        let is_assured = |(place, mark): &(usize, &PurchaseMark)| {
            *place < ASSURED_NOTES || is_pointed_at(mark) || self.scene.selection.links.contains(&mark.link)
        };
        // In one order whatever is pointed at, so that the notes stay where they are.
        for numbered @ (_, mark) in marks.iter().enumerate() {
            let Some([a, b]) = self.ends_of(mark) else { continue };
            let colour = if is_pointed_at(mark) { self.palette.text } else { self.palette.good };
            if !labels.badge_if_room(a.lerp(b, 0.5), &mark.note, colour) && is_assured(&numbered) {
                labels.badge(a.lerp(b, 0.5), &mark.note, colour);
            }
        }
    }
}
