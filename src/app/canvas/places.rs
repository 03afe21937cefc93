//! Places on the canvas: a collapsed one is one dot, and an expanded one an outline round its sites.

use super::paint::Picture;
use crate::app::parts::PlanColours;
use crate::charts::atlas;
use crate::plan::{Plan, SiteId};
use egui::{Pos2, Shape, Stroke, Vec2};
use std::collections::HashMap;
use std::f32::consts::TAU;

/// Between a site and its place's outline.
const MARGIN: f32 = 6.0;

pub(super) struct PlaceShape {
    pub(super) name: String,
    /// In order of id. The first stands for a collapsed place.
    pub(super) sites: Vec<SiteId>,
    pub(super) centre: Pos2,
    pub(super) is_collapsed: bool,
    /// Its sites are at one position, and are drawn on a ring round it.
    pub(super) is_ring: bool,
    /// How far from the centre its farthest site is drawn.
    pub(super) reach: f32,
}

impl PlaceShape {
    /// A place of one site needs no outline, and no name beside the site's.
    pub(super) fn is_outlined(&self) -> bool {
        !self.is_collapsed && self.sites.len() > 1
    }

    fn drained(&self, plan: &Plan) -> usize {
        self.sites.iter().filter_map(|id| plan.sites.get(id)?.drain).count()
    }

    /// What follows the name of a collapsed one: " (3, 1 drained)".
    pub(super) fn tally(&self, plan: &Plan) -> String {
        match (self.sites.len(), self.drained(plan)) {
            (1, 0) => String::new(),
            (sites, 0) => format!(" ({sites})"),
            (sites, drained) => format!(" ({sites}, {drained} drained)"),
        }
    }
}

#[derive(Default)]
pub(super) struct PlaceShapes {
    pub(super) list: Vec<PlaceShape>,
    /// The places in the list of the sites that are in a collapsed one.
    collapsed: HashMap<SiteId, usize>,
}

impl PlaceShapes {
    /// Moves the `sites` of each place to where they are drawn. They are in order of id.
    pub(super) fn arrange(plan: &Plan, sites: &mut [(SiteId, Pos2)]) -> Self {
        let mut places = Self::default();
        for (name, members) in plan.places() {
            let spots: Vec<usize> =
                members.iter().filter_map(|id| sites.binary_search_by_key(id, |(id, _)| *id).ok()).collect();
            let count = spots.len() as f32;
            let centre = (spots.iter().fold(Vec2::ZERO, |sum, spot| sum + sites[*spot].1.to_vec2()) / count).to_pos2();
            let is_collapsed = plan.collapsed.contains(name);
            let mut reach = spots.iter().map(|spot| sites[*spot].1.distance(centre)).fold(0.0, f32::max);
            let ring = atlas::ring(spots.len(), f64::from(reach)).filter(|_| !is_collapsed);
            let is_ring = ring.is_some();
            let offsets = ring.or_else(|| is_collapsed.then(|| vec![[0.0; 2]; spots.len()])).unwrap_or_default();
            for (spot, [across, down]) in spots.iter().zip(offsets) {
                let offset = Vec2::new(across as f32, down as f32);
                sites[*spot].1 = centre + offset;
                reach = offset.length();
            }
            places.collapsed.extend(members.iter().filter(|_| is_collapsed).map(|id| (*id, places.list.len())));
            places.list.push(PlaceShape {
                name: name.to_owned(),
                sites: members,
                centre,
                is_collapsed,
                is_ring,
                reach,
            });
        }
        places
    }

    /// The collapsed place that the site is in.
    pub(super) fn hiding(&self, site: SiteId) -> Option<&PlaceShape> {
        self.collapsed.get(&site).map(|index| &self.list[*index])
    }

    /// The site itself, or the one that stands for its collapsed place.
    pub(super) fn stand_in(&self, site: SiteId) -> SiteId {
        self.hiding(site).map_or(site, |place| place.sites[0])
    }
}

/// The convex hull, by Andrew's monotone chain.
fn hull(mut points: Vec<Pos2>) -> Vec<Pos2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let half = |points: &mut dyn Iterator<Item = &Pos2>| {
        let mut chain: Vec<Pos2> = Vec::new();
        for &next in points {
            while let [.., a, b] = chain[..]
                && (b - a).rot90().dot(next - a) >= 0.0
            {
                chain.pop();
            }
            chain.push(next);
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}

impl Picture<'_> {
    pub(super) fn place_outlines(&self) {
        let radius = self.shapes.site_radius + MARGIN;
        let view = self.painter.clip_rect();
        let is_shown =
            |place: &&PlaceShape| place.is_outlined() && view.expand(place.reach + radius).contains(place.centre);
        for place in self.shapes.places.list.iter().filter(is_shown) {
            let corners = hull(place.sites.iter().filter_map(|site| self.shapes.site(*site)).collect());
            let around = |at: Pos2| (0..20).map(move |step| at + radius * Vec2::angled(TAU * step as f32 / 20.0));
            let outline = hull(corners.into_iter().flat_map(around).collect());
            let stroke = Stroke::new(1.0, self.palette.accent.gamma_multiply(0.45));
            self.painter.add(Shape::convex_polygon(outline, self.palette.accent.gamma_multiply(0.10), stroke));
        }
    }

    /// The ring has the colour of the worst link that it hides, and the dot that of a site that is down or drained.
    pub(super) fn collapsed_places(&self) {
        let Self { painter, palette, scene, shapes, .. } = self;
        let mut worst: HashMap<SiteId, f64> = HashMap::new();
        for (id, link) in scene.plan.links.iter().filter(|_| !scene.plan.collapsed.is_empty()) {
            let [a, b] = link.ends.map(|end| shapes.places.stand_in(end));
            for value in (0..2).filter(|_| a == b).filter_map(|side| self.tint?.value(*id, side)) {
                worst.entry(a).and_modify(|known| *known = known.max(value)).or_insert(value);
            }
        }
        for place in shapes.places.list.iter().filter(|place| place.is_collapsed) {
            let ring = worst.get(&place.sites[0]).map_or(palette.text, |value| palette.scale(self.colouring(), *value));
            let dot = match place.sites.iter().all(|site| self.is_up(*site)) {
                false => palette.red,
                true if place.drained(scene.plan) > 0 => palette.amber,
                true => palette.text,
            };
            painter.circle(place.centre, shapes.site_radius + 3.0, palette.panel, Stroke::new(2.4, ring));
            painter.circle_filled(place.centre, shapes.site_radius - 0.7, dot);
        }
    }
}
