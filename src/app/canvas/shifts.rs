//! The links that would gain and lose traffic by some changes of weights and tunnels.

use super::labels::Labels;
use super::paint::Picture;
use crate::app::parts::PlanColours;
use crate::app::state::{EffectOf, Highlight, Steering};
use crate::charts::Colouring;
use crate::plan::{Adjustment, LinkSide, SiteId};
use crate::units::{percent, significant};
use egui::Color32;

/// So many of the channels that gain are labelled, and as many that lose.
const MOST_LABELS: usize = 2;
/// A utilization that changes by less would read the same.
const LEAST_SHOWN: f64 = 5e-5;

/// A channel's utilization, before and after.
pub(super) struct LoadShift {
    at: LinkSide,
    before: f64,
    after: f64,
}

impl LoadShift {
    fn size(&self) -> f64 {
        (self.after - self.before).abs()
    }
}

impl Picture<'_> {
    /// Or else the proposed weight that is held on the map, until the user has set another.
    fn pointed_changes(&self) -> Option<Vec<Adjustment>> {
        let scene = self.scene;
        if let Highlight::Adjustments(changes) = scene.highlight {
            return Some(changes.clone());
        }
        let review = scene.view.review.as_ref().filter(|review| review.demand().is_none())?;
        let has_own = review.has_own(scene.document.on_trial().unwrap_or(scene.plan));
        review.proposed.as_ref().filter(|_| !has_own).map(Steering::adjustments)
    }

    /// For the changes that are pointed at, the busiest channel first. It is empty until they are worked out.
    pub(super) fn shifts(&self) -> Option<Vec<LoadShift>> {
        let effect = self.scene.document.studies.effect(EffectOf::PointedAt, self.scene.plan, &self.pointed_changes()?);
        let Some([before, after]) = effect.as_ref().map(|effect| &effect.performances) else { return Some(Vec::new()) };
        let network = &before.network;
        let shift = |channel| LoadShift {
            at: network.link_side(channel),
            before: before.utilization(channel),
            after: after.utilization(channel),
        };
        let mut shifts: Vec<LoadShift> =
            network.graph.channels().map(shift).filter(|shift| shift.size() >= LEAST_SHOWN).collect();
        shifts.sort_by(|a, b| b.before.max(b.after).total_cmp(&a.before.max(a.after)));
        Some(shifts)
    }

    /// The ends and the waypoints of the changes that are pointed at.
    pub(super) fn adjusted_sites(&self) -> Vec<SiteId> {
        let mut sites = Vec::new();
        for change in &self.pointed_changes().unwrap_or_default() {
            sites.extend(self.scene.plan.ends_of(change).into_iter().flat_map(|ends| [ends.from, ends.to]));
            if let Adjustment::Tunnel(_, via) = change {
                sites.extend(via);
            }
        }
        sites
    }

    fn colour_of(&self, shift: &LoadShift) -> Color32 {
        self.palette.scale(Colouring::Baseline, (shift.after - shift.before).signum())
    }

    /// The greater a shift, the wider. Those that lose are dashed, so that colour is not the only sign.
    pub(super) fn paint_shifts(&self, shifts: &[LoadShift]) {
        self.faint_links();
        let greatest = shifts.iter().map(LoadShift::size).fold(0.0, f64::max);
        for shift in shifts.iter().rev() {
            let Some(link) = self.shapes.link(shift.at.link) else { continue };
            let [start, end] = [link.ends[shift.at.side], link.ends[1 - shift.at.side]];
            let width = 1.2 + 3.3 * (shift.size() / greatest).sqrt() as f32;
            // Each direction keeps to its right.
            let aside = (end - start).normalized().rot90() * -(width / 2.0 + 0.5);
            let ends = [start + aside, end + aside];
            let stroke = egui::Stroke::new(width, self.colour_of(shift));
            if shift.after > shift.before {
                self.painter.line_segment(ends, stroke);
            } else {
                self.dashes(ends, stroke);
            }
            self.arrowhead(ends, width, stroke.color);
        }
    }

    pub(super) fn label_shifts(&self, shifts: &[LoadShift], labels: &mut Labels) {
        // A review's card leaves less room.
        let most = if self.scene.view.review.is_some() { 1 } else { MOST_LABELS };
        for gains in [false, true] {
            for shift in shifts.iter().filter(|shift| (shift.after > shift.before) == gains).take(most) {
                let Some(link) = self.shapes.link(shift.at.link) else { continue };
                let at = link.ends[shift.at.side].lerp(link.ends[1 - shift.at.side], 0.35);
                let text = format!("{} → {}", significant(100.0 * shift.before, 3), percent(shift.after));
                labels.badge(at, &text, self.colour_of(shift));
            }
        }
    }
}
