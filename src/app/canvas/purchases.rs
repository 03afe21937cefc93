//! What is to be bought, and when.

use super::labels::Labels;
use super::paint::Picture;
use crate::app::state::{Highlight, Quote, Scene};
use crate::app::theme::{self, Palette};
use crate::charts::Colouring;
use crate::report::purchases::{ORDER_TIMES, PurchaseMark};
use egui::{Align2, FontId, Pos2, Rect, Shape, Stroke, Ui, vec2};
use std::sync::Arc;

/// The canvas's area for each purchase that gets its note unasked, in square points. The most urgent come first.
const AREA_PER_NOTE: f32 = 45_000.0;
const WIDTH: f32 = 4.0;

/// The purchases, if the map shows them in place of the loads. It shows the loads under a failure, along a demand's
/// route, and in any colours that the user has chosen.
pub(crate) fn purchases_in_place_of_loads(scene: &Scene, colouring: Colouring) -> Option<Arc<Quote>> {
    let is_plain = colouring == Colouring::Utilization && scene.document.case().is_none();
    let has_route = scene.selection.demand.is_some() || scene.view.review.is_some();
    scene.quote_on_map().filter(|quote| is_plain && !has_route && !quote.marks.is_empty())
}

fn line(ends: [Pos2; 2], is_due: bool, stroke: Stroke) -> Shape {
    // Dashes grow on a very long line, of which a close view would otherwise make millions.
    let dash = (ends[0].distance(ends[1]) / 2000.0).max(6.0);
    if is_due {
        Shape::line_segment(ends, stroke)
    } else {
        Shape::Vec(Shape::dashed_line(&ends, stroke, dash, dash / 2.0))
    }
}

/// It takes the legend's place.
pub(super) fn key(ui: &Ui, area: Rect) {
    let palette = Palette::of(ui);
    let painter = ui.painter();
    painter.add(theme::card(ui).inner_margin(0).paint(area.shrink(1.0)));
    for ((is_due, meaning), left) in ORDER_TIMES.into_iter().zip([11.0, 112.0]) {
        let start = area.left_center() + vec2(left, 0.0);
        painter.add(line([start, start + vec2(24.0, 0.0)], is_due, Stroke::new(WIDTH, palette.good)));
        let font = FontId::proportional(theme::SMALL);
        painter.text(start + vec2(30.0, 0.0), Align2::LEFT_CENTER, meaning, font, palette.text);
    }
}

impl Picture<'_> {
    fn ends_of(&self, mark: &PurchaseMark) -> Option<[Pos2; 2]> {
        let of_link = self.shapes.link(mark.link).filter(|_| !mark.is_new_link).map(|link| link.ends);
        of_link.or_else(|| Some([self.shapes.site(mark.ends[0])?, self.shapes.site(mark.ends[1])?]))
    }

    fn is_singled_out(&self, mark: &PurchaseMark) -> bool {
        let is_pointed_at = [Highlight::Between(mark.ends), Highlight::Link(mark.link)].contains(self.scene.highlight);
        is_pointed_at || self.scene.selection.links.contains(&mark.link)
    }

    pub(super) fn purchases(&self, marks: &[PurchaseMark]) {
        self.faint_links();
        let width = WIDTH * (self.shapes.site_radius / 5.5).max(0.5);
        for mark in marks {
            let Some(ends) = self.ends_of(mark) else { continue };
            if self.is_singled_out(mark) {
                self.painter.line_segment(ends, Stroke::new(12.0, self.palette.text.gamma_multiply(0.3)));
            }
            self.painter.add(line(ends, mark.is_due, Stroke::new(width, self.palette.good)));
        }
    }

    /// Over the loads, only those that are pointed at or selected have theirs.
    pub(super) fn purchase_notes(&self, marks: &[PurchaseMark], is_over_loads: bool, labels: &mut Labels) {
        let view = self.painter.clip_rect();
        let unasked = if is_over_loads { 0 } else { (view.area() / AREA_PER_NOTE) as usize };
        let middle = |mark| self.ends_of(mark).map(|[a, b]| (mark, a.lerp(b, 0.5)));
        let in_view = marks.iter().filter_map(middle).filter(|(_, at)| view.contains(*at));
        let is_shown =
            |(rank, (mark, _)): &(usize, (&PurchaseMark, Pos2))| *rank < unasked || self.is_singled_out(mark);
        let shown: Vec<_> = in_view.enumerate().filter(is_shown).map(|(_, shown)| shown).collect();
        for (_, at) in shown.iter().take(unasked) {
            labels.keep_clear(*at);
        }
        // In one order whatever is pointed at, so that the notes stay where they are.
        for (mark, at) in shown {
            labels.badge(at, &mark.note, if self.is_singled_out(mark) { self.palette.text } else { self.palette.good });
        }
    }
}
