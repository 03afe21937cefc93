//! Where each site and link is on the screen in this frame.

use super::camera::Camera;
use super::places::PlaceShapes;
use crate::app::state::Selection;
use crate::plan::{Link, LinkId, Plan, SiteId};
use egui::{Pos2, Rect};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    Site(SiteId),
    Link(LinkId),
}

#[derive(Clone, Copy)]
pub(super) struct LinkShape {
    pub(super) id: LinkId,
    /// In the order of the link's ends. Parallel links lie side by side.
    pub(super) ends: [Pos2; 2],
    /// Of the direction that leaves each end.
    pub(super) widths: [f32; 2],
}

/// The width of a link of middling capacity, where there is room.
const USUAL_WIDTH: f32 = 4.2;
/// How much of the network's area the links may cover.
const INKED_SHARE: f32 = 1.0 / 6.0;

/// On a logarithmic scale over the plan's capacities. Small differences are not blown up to the whole range.
fn width_by_capacity(plan: &Plan) -> impl Fn(f64) -> f32 {
    let capacities = || plan.links.values().flat_map(|link| link.directions).map(|direction| direction.capacity.0);
    let least = capacities().fold(f64::MAX, f64::min);
    let most = capacities().fold(0.0, f64::max);
    let span = (most / least).ln().max(4_f64.ln());
    move |capacity| USUAL_WIDTH + 3.4 * ((capacity / (least * most).sqrt()).ln() / span) as f32
}

/// Both lists are in order of id.
pub(super) struct Shapes {
    pub(super) sites: Vec<(SiteId, Pos2)>,
    pub(super) links: Vec<LinkShape>,
    pub(super) places: PlaceShapes,
    pub(super) site_radius: f32,
}

impl Shapes {
    pub(super) fn of(plan: &Plan, camera: &Camera) -> Self {
        let mut sites: Vec<_> = plan.sites.iter().map(|(id, site)| (*id, camera.to_screen(site.position))).collect();
        let places = PlaceShapes::arrange(plan, &mut sites);
        let extent = sites.iter().fold(Rect::NOTHING, |extent, (_, at)| extent.union(Rect::from_pos(*at)));
        let area = extent.expand(30.0).area();
        let site_radius = ((area / sites.len().max(1) as f32).sqrt() / 11.0).clamp(2.2, 5.5);
        let mut shapes = Self { sites, links: Vec::new(), places, site_radius };
        shapes.links = shapes.link_shapes(plan, shapes.boldness(plan, area));
        shapes
    }

    /// From 0.2 to 1: everything is drawn finer where it is crowded.
    fn boldness(&self, plan: &Plan, area: f32) -> f32 {
        let length = |[a, b]: [SiteId; 2]| Some(self.site(a)?.distance(self.site(b)?));
        let total: f32 = plan.links.values().filter_map(|link| length(link.ends)).sum();
        (INKED_SHARE * area / (USUAL_WIDTH * total).max(1.0)).clamp(0.2, 1.0)
    }

    fn link_shapes(&self, plan: &Plan, boldness: f32) -> Vec<LinkShape> {
        let width = width_by_capacity(plan);
        let drawn_ends = |link: &Link| link.ends.map(|end| self.places.stand_in(end));
        let key = |[a, b]: [SiteId; 2]| (a.min(b), a.max(b));
        // Sorting is quicker than hashing here, and this runs in every frame.
        let mut by_ends: Vec<_> = plan.links.values().map(|link| key(drawn_ends(link))).zip(0..).collect();
        by_ends.sort_unstable();
        let mut lanes = vec![0.0; by_ends.len()];
        for parallel in by_ends.chunk_by(|a, b| a.0 == b.0) {
            let count = parallel.len() as f32;
            let spacing = (7.5 * boldness).min(30.0 / count);
            for (place, (_, link)) in parallel.iter().enumerate() {
                lanes[*link] = (place as f32 - (count - 1.0) / 2.0) * spacing;
            }
        }
        let shape = |((id, link), lane): ((&LinkId, &Link), f32)| {
            let [a, b] = [self.site(link.ends[0])?, self.site(link.ends[1])?];
            let across = (if drawn_ends(link).is_sorted() { b - a } else { a - b }).normalized().rot90();
            let aside = across * lane;
            let widths = link.directions.map(|direction| boldness * width(direction.capacity.0));
            Some(LinkShape { id: *id, ends: [a + aside, b + aside], widths })
        };
        plan.links.iter().zip(lanes).filter_map(shape).collect()
    }

    pub(super) fn site(&self, id: SiteId) -> Option<Pos2> {
        self.sites.binary_search_by_key(&id, |(id, _)| *id).ok().map(|at| self.sites[at].1)
    }

    pub(super) fn link(&self, id: LinkId) -> Option<&LinkShape> {
        self.links.binary_search_by_key(&id, |link| link.id).ok().map(|at| &self.links[at])
    }

    /// A collapsed place is picked as a whole.
    pub(super) fn selection(&self, target: Target) -> Selection {
        match target {
            Target::Site(site) => match self.places.hiding(site) {
                Some(place) => Selection { sites: place.sites.iter().copied().collect(), ..Selection::default() },
                None => Selection::site(site),
            },
            Target::Link(link) => Selection::link(link),
        }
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
