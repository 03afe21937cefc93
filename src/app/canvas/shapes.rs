//! Where each site and link is on the screen in this frame.

use super::camera::Camera;
use crate::app::Selection;
use crate::plan::{LinkId, Plan, SiteId};
use egui::{Pos2, Rect};
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    Site(SiteId),
    Link(LinkId),
}

impl Target {
    pub(super) fn selection(self) -> Selection {
        match self {
            Self::Site(site) => Selection::site(site),
            Self::Link(link) => Selection::link(link),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct LinkShape {
    pub(super) id: LinkId,
    /// In the order of the link's ends. Parallel links lie side by side.
    pub(super) ends: [Pos2; 2],
    /// Of the direction that leaves each end.
    pub(super) widths: [f32; 2],
}

/// Both lists are in order of id.
pub(super) struct Shapes {
    pub(super) sites: Vec<(SiteId, Pos2)>,
    pub(super) links: Vec<LinkShape>,
    pub(super) site_radius: f32,
}

impl Shapes {
    pub(super) fn of(plan: &Plan, camera: &Camera) -> Self {
        let sites: Vec<_> = plan.sites.iter().map(|(id, site)| (*id, camera.to_screen(site.position))).collect();
        let mut shapes = Self { sites, links: Vec::with_capacity(plan.links.len()), site_radius: 0.0 };
        // Everything is drawn finer where it is crowded: links may ink about a sixth of the network's area.
        let extent = shapes.sites.iter().fold(Rect::NOTHING, |extent, (_, at)| extent.union(Rect::from_pos(*at)));
        let area = extent.expand(30.0).area();
        let length = |[a, b]: [SiteId; 2]| Some(shapes.site(a)?.distance(shapes.site(b)?));
        let total: f32 = plan.links.values().filter_map(|link| length(link.ends)).sum();
        let boldness = (area / 6.0 / (4.2 * total).max(1.0)).clamp(0.2, 1.0);
        shapes.site_radius = ((area / shapes.sites.len().max(1) as f32).sqrt() / 11.0).clamp(2.2, 5.5);

        let capacities = plan.links.values().flat_map(|link| link.directions).map(|direction| direction.capacity.0);
        let (least, most) = capacities.fold((f64::MAX, 0.0_f64), |(least, most), it| (least.min(it), most.max(it)));
        let span = (most / least).ln().max(4_f64.ln());
        let width = |capacity: f64| boldness * (4.2 + 3.4 * ((capacity / (least * most).sqrt()).ln() / span) as f32);
        let key = |[a, b]: [SiteId; 2]| (a.min(b), a.max(b));
        let mut bundles: HashMap<_, (f32, f32)> = HashMap::with_capacity(plan.links.len());
        plan.links.values().for_each(|link| bundles.entry(key(link.ends)).or_default().0 += 1.0);
        for (id, link) in plan.links.iter() {
            let ([Some(a), Some(b)], Some((count, placed))) =
                (link.ends.map(|end| shapes.site(end)), bundles.get_mut(&key(link.ends)))
            else {
                continue;
            };
            let across = (if link.ends[0] < link.ends[1] { b - a } else { a - b }).normalized().rot90();
            let aside = across * (*placed - (*count - 1.0) / 2.0) * (7.5 * boldness).min(30.0 / *count);
            *placed += 1.0;
            shapes.links.push(LinkShape {
                id: *id,
                ends: [a + aside, b + aside],
                widths: link.directions.map(|it| width(it.capacity.0)),
            });
        }
        shapes
    }

    pub(super) fn site(&self, id: SiteId) -> Option<Pos2> {
        self.sites.binary_search_by_key(&id, |(id, _)| *id).ok().map(|at| self.sites[at].1)
    }

    pub(super) fn link(&self, id: LinkId) -> Option<&LinkShape> {
        self.links.binary_search_by_key(&id, |link| link.id).ok().map(|at| &self.links[at])
    }

    /// A site wins over a link.
    pub(super) fn pick(&self, pointer: Pos2) -> Option<Target> {
        let nearest = |targets: &mut dyn Iterator<Item = (Target, f32)>, reach: f32| {
            targets
                .filter(|(_, distance)| *distance <= reach)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|(target, _)| target)
        };
        let from_link = |[a, b]: [Pos2; 2]| {
            let along = ((pointer - a).dot(b - a) / (b - a).length_sq().max(1e-6)).clamp(0.0, 1.0);
            a.lerp(b, along).distance(pointer)
        };
        let mut sites = self.sites.iter().map(|(id, at)| (Target::Site(*id), at.distance(pointer)));
        let mut links = self.links.iter().map(|link| (Target::Link(link.id), from_link(link.ends)));
        nearest(&mut sites, self.site_radius + 5.0).or_else(|| nearest(&mut links, 6.0))
    }

    /// The sites in `band`, and the links that lie wholly in it.
    pub(super) fn within(&self, band: Rect) -> Selection {
        Selection {
            sites: self.sites.iter().filter(|(_, at)| band.contains(*at)).map(|(id, _)| *id).collect(),
            links: self
                .links
                .iter()
                .filter(|link| link.ends.iter().all(|end| band.contains(*end)))
                .map(|link| link.id)
                .collect(),
            demand: None,
        }
    }
}
