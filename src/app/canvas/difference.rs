//! A design drawn over the plan, or the plan over its baseline: links added, removed and resized.

use super::labels::Labels;
use super::paint::Picture;
use crate::analysis::{matching_links, matching_sites};
use crate::app::parts::PlanColours;
use crate::app::state::Highlight;
use crate::design::LinkChange;
use crate::plan::LinkId;
use egui::{Pos2, Stroke};
use std::collections::BTreeSet;

/// With more changes than this, only the one that is pointed at gets a note.
const MOST_NOTES: usize = 8;

impl Picture<'_> {
    fn place_of(&self, change: &LinkChange) -> Option<[Pos2; 2]> {
        match change {
            LinkChange::Add(link) => Some([self.shapes.site(link.ends[0])?, self.shapes.site(link.ends[1])?]),
            LinkChange::Remove(id) | LinkChange::Resize(id, _) => Some(self.shapes.link(*id)?.ends),
        }
    }

    fn is_pointed_at(&self, change: &LinkChange) -> bool {
        change
            .links(self.scene.plan)
            .into_iter()
            .flatten()
            .any(|link| *self.scene.highlight == Highlight::Between(link.ends))
    }

    /// Links that stay as they are show plain, since their utilization belongs to the present plan.
    pub(super) fn difference(&self) {
        let changes = self.scene.changes;
        let changed: Vec<LinkId> = changes
            .iter()
            .filter_map(|change| match change {
                LinkChange::Remove(id) | LinkChange::Resize(id, _) => Some(*id),
                LinkChange::Add(_) => None,
            })
            .collect();
        let weight = (self.shapes.site_radius / 5.5).max(0.5);
        for link in self.shapes.links.iter().filter(|link| !changed.contains(&link.id)) {
            self.painter.line_segment(link.ends, Stroke::new(2.5 * weight, self.palette.weak.gamma_multiply(0.7)));
        }
        for (change, ends) in changes.iter().filter_map(|change| Some((change, self.place_of(change)?))) {
            if self.is_pointed_at(change) {
                self.painter.line_segment(ends, Stroke::new(12.0, self.palette.text.gamma_multiply(0.3)));
            }
            let stroke = |width: f32| Stroke::new(width * weight, self.palette.change(change));
            match change.links(self.scene.plan) {
                [_, None] => self.dashes(ends, stroke(1.6)),
                [Some(before), Some(after)] if after.capacity() < before.capacity() => {
                    _ = self.painter.line_segment(ends, stroke(2.0))
                }
                _ => _ = self.painter.line_segment(ends, stroke(4.5)),
            }
        }
    }

    pub(super) fn difference_notes(&self, labels: &mut Labels) {
        let changes = self.scene.changes;
        for change in changes.iter().filter(|change| changes.len() <= MOST_NOTES || self.is_pointed_at(change)) {
            let Some([a, b]) = self.place_of(change) else { continue };
            let note = change.links(self.scene.plan)[1].map_or("remove".into(), |link| link.capacity().to_string());
            labels.badge(a.lerp(b, 0.5), &note, self.palette.change(change));
        }
    }

    pub(super) fn against_baseline(&self, labels: &mut Labels) {
        let plan = self.scene.plan;
        let palette = self.palette;
        let Some(baseline) = plan.scenarios.kept_baseline() else { return };
        let twins = matching_links(plan, baseline);
        let sites = matching_sites(baseline, plan);
        let changed = plan.links.iter().filter_map(|(id, link)| {
            let note = match twins.get(id).and_then(|(twin, _)| baseline.links.get(twin)) {
                None => (format!("new, {}", link.capacity()), palette.accent),
                Some(old) if old.capacity() != link.capacity() => {
                    (format!("{} → {}", old.capacity(), link.capacity()), palette.amber)
                }
                Some(_) => return None,
            };
            Some((self.shapes.link(*id)?.ends, note))
        });
        let kept: BTreeSet<LinkId> = twins.values().map(|(twin, _)| *twin).collect();
        let removed = baseline.links.iter().filter(|(id, _)| !kept.contains(id)).filter_map(|(_, link)| {
            let [a, b] = link.ends.map(|end| self.shapes.site(*sites.get(&end)?));
            self.dashes([a?, b?], Stroke::new(1.6, palette.red));
            Some(([a?, b?], ("removed".to_owned(), palette.red)))
        });
        let notes: Vec<_> = changed.chain(removed).collect();
        for ([a, b], (note, colour)) in notes.iter().take(2 * MOST_NOTES) {
            labels.badge(a.lerp(*b, 0.5), note, *colour);
        }
    }
}
