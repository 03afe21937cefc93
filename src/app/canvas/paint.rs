//! Links, routes and sites.

use super::labels::Labels;
use super::shapes::{LinkShape, Shapes, Target};
use super::{Gesture, purchases_in_place_of_loads};
use crate::app::parts::PlanColours;
use crate::app::state::{Highlight, Scene};
use crate::app::theme::Palette;
use crate::charts::{Colouring, Tint};
use crate::plan::{LinkId, Pair, RoutePath, SiteId};
use crate::units::percent;
use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Picture<'a> {
    pub(super) painter: &'a Painter,
    pub(super) palette: &'a Palette,
    pub(super) scene: &'a Scene<'a>,
    pub(super) shapes: &'a Shapes,
    pub(super) tint: Option<&'a Tint>,
    /// Packets will be drawn over it.
    pub(super) is_watched: bool,
}

/// A demand's paths to draw over the links.
pub(super) struct RouteOverlay {
    pub(super) pair: Pair,
    pub(super) paths: Vec<RoutePath>,
    colour: Color32,
    is_dashed: bool,
    /// How far to the right of its links it runs, so that two routes on one link both show.
    aside: f32,
}

/// Between the middle of a link and a route that shares it with another.
const LANE: f32 = 3.0;

impl Picture<'_> {
    /// Labels keep clear of the `reserved` areas.
    pub(super) fn paint(&self, gesture: &Gesture, hovered: Option<Target>, reserved: &[Rect]) {
        self.place_outlines();
        let overlays = self.overlays(gesture, hovered);
        let compares_routes = overlays.len() > 1;
        let shows_design = self.scene.draws_design() && !compares_routes;
        let shifts = self.shifts();
        let to_buy = purchases_in_place_of_loads(self.scene, self.colouring()).filter(|_| overlays.is_empty());
        if let Some(shifts) = &shifts {
            self.paint_shifts(shifts);
        } else if shows_design {
            self.difference();
        } else if let Some(quote) = &to_buy {
            self.purchases(&quote.marks);
        } else {
            self.links_and_routes(&overlays);
        }
        self.gesture(gesture);
        let mut ends: Vec<SiteId> = overlays.iter().flat_map(|route| [route.pair.from, route.pair.to]).collect();
        ends.extend(overlays.iter().flat_map(|route| self.scene.plan.waypoints(route.pair)));
        ends.extend(self.adjusted_sites());
        self.sites(hovered, &ends);
        self.collapsed_places();

        let priority = self.name_priority(&overlays);
        let mut labels = Labels::new(self.painter, self.palette, self.shapes, self.scene.plan, reserved);
        labels.assured_sites(&priority);
        if let Some(overlay) = overlays.first().filter(|overlay| overlay.paths.len() > 1 && !overlay.is_dashed) {
            self.shares(overlay, &mut labels);
        }
        match self.colouring() {
            _ if let Some(shifts) = &shifts => self.label_shifts(shifts, &mut labels),
            _ if shows_design => self.difference_notes(&mut labels),
            _ if to_buy.is_some() => {}
            Colouring::Baseline => self.against_baseline(&mut labels),
            Colouring::Utilization if !compares_routes && !self.is_watched => self.bottleneck(&mut labels),
            _ => {}
        }
        if let Some(quote) = self.scene.quote_on_map() {
            self.purchase_notes(&quote.marks, to_buy.is_none(), &mut labels);
        }
        labels.places();
        labels.other_sites(&priority);
    }

    fn links_and_routes(&self, overlays: &[RouteOverlay]) {
        let opacity = self.scene.opacity(&self.scene.results.figures) * if self.is_watched { 0.45 } else { 1.0 };
        match overlays {
            // A demand's route is outlined, so that the utilization along it still shows.
            [route] if !route.paths.is_empty() => {
                let links: BTreeSet<LinkId> = route.paths.iter().flat_map(|path| path.links.iter().copied()).collect();
                for link in &links {
                    self.outline(*link, self.palette.text);
                }
                self.links(|link| opacity * if links.contains(&link) { 1.0 } else { 0.5 });
                self.route(route, false);
            }
            [_, _, ..] => {
                self.links(|_| 0.3);
                for route in overlays {
                    self.route(route, true);
                }
            }
            _ => {
                if let Highlight::Link(link) = self.scene.highlight {
                    self.outline(*link, self.palette.weak);
                }
                for link in &self.scene.selection.links {
                    self.outline(*link, self.palette.text);
                }
                self.links(|_| opacity);
            }
        }
    }

    pub(super) fn colouring(&self) -> Colouring {
        self.tint.map_or(Colouring::Utilization, |tint| tint.colouring)
    }

    /// The one that matters most comes first, and a dashed one last.
    fn overlays(&self, gesture: &Gesture, hovered: Option<Target>) -> Vec<RouteOverlay> {
        let scene = self.scene;
        let plain = |pair, paths| RouteOverlay { pair, paths, colour: self.palette.text, is_dashed: false, aside: 0.0 };
        match (gesture, scene.highlight) {
            (Gesture::Routing(draft), _) => {
                let pair = Pair { from: draft.from, to: draft.to.unwrap_or(draft.from) };
                self.choices(pair, Some(vec![RoutePath { links: draft.links.clone(), share: 1.0 }]))
            }
            (Gesture::Bending(bend), _) => {
                let site = if let Some(Target::Site(site)) = hovered { Some(site) } else { None };
                self.choices(bend.pair, site.and_then(|site| bend.through(scene, site)))
            }
            (Gesture::Tunnelling(draft), _) => self.choices(draft.pair, None),
            (_, Highlight::Adjustments(_)) => Vec::new(),
            (_, Highlight::Paths(pair, paths)) => vec![plain(*pair, paths.clone())],
            (_, Highlight::Change { pair, old, new } | Highlight::Detour { pair, usual: old, taken: new }) => {
                self.compared(*pair, old.clone(), Some(new.clone()), None)
            }
            // The pointer crosses the traffic matrix on its way from the proposals to the map.
            _ if let Some(review) = &scene.view.review => {
                review.demand().map(|pair| self.choices(pair, None)).unwrap_or_default()
            }
            (_, &Highlight::Demand(pair)) => vec![plain(pair, scene.paths_in_force(pair))],
            _ => Vec::from_iter(scene.selection.demand.map(|pair| plain(pair, scene.paths_in_force(pair)))),
        }
    }

    /// The routes of the demand's review, if it has one. `drawn` is one that the user has not finished.
    fn choices(&self, pair: Pair, drawn: Option<Vec<RoutePath>>) -> Vec<RouteOverlay> {
        let scene = self.scene;
        let review = scene.view.review.as_ref().filter(|review| review.demand() == Some(pair));
        let Some((review, choices)) = review.and_then(|review| Some((review, scene.choices(review).found?))) else {
            return self.compared(pair, scene.paths_in_force(pair), None, drawn);
        };
        let own = drawn.or_else(|| review.has_own(scene.plan).then(|| scene.paths_in_force(pair)));
        let proposed = choices.proposed.as_ref().map(|proposed| proposed.paths.clone());
        self.compared(pair, choices.today.paths.clone(), proposed, own)
    }

    fn compared(
        &self,
        pair: Pair,
        today: Vec<RoutePath>,
        proposed: Option<Vec<RoutePath>>,
        own: Option<Vec<RoutePath>>,
    ) -> Vec<RouteOverlay> {
        let lane = if proposed.is_some() && own.is_some() { LANE } else { 0.0 };
        let is_alone = proposed.is_none() && own.is_none();
        let solid = |paths, colour, aside| RouteOverlay { pair, paths, colour, is_dashed: false, aside };
        let own = own.map(|paths| solid(paths, self.palette.amber, lane));
        let proposed = proposed.map(|paths| solid(paths, self.palette.good, -lane));
        let today = RouteOverlay { is_dashed: !is_alone, ..solid(today, self.palette.text, 0.0) };
        own.into_iter().chain(proposed).chain([today]).collect()
    }

    /// As the ground for something else than their loads.
    pub(super) fn faint_links(&self) {
        for link in &self.shapes.links {
            self.painter.line_segment(link.ends, (1.2, self.palette.weak.gamma_multiply(0.35)));
        }
    }

    fn outline(&self, link: LinkId, colour: Color32) {
        if let Some(link) = self.shapes.link(link) {
            let width = link.widths[0].max(link.widths[1]);
            self.painter.line_segment(link.ends, Stroke::new(width + 6.0, colour));
            self.painter.line_segment(link.ends, Stroke::new(width + 3.0, self.palette.panel));
        }
    }

    /// Each direction is the half of the link that leaves its site, pointing the way it goes. The busiest lie on top.
    fn links(&self, opacity: impl Fn(LinkId) -> f32) {
        let colouring = self.colouring();
        let view = self.painter.clip_rect().expand(10.0);
        let mut halves: Vec<(Option<f64>, &LinkShape, usize)> = Vec::with_capacity(2 * self.shapes.links.len());
        for (shape, link) in self.shapes.links.iter().zip(self.scene.plan.links.values()) {
            if !Rect::from_points(&shape.ends).intersects(view) {
                continue;
            } else if !self.scene.is_up(shape.id, link) {
                self.dashes(shape.ends, Stroke::new(1.5, self.palette.red.gamma_multiply(opacity(shape.id))));
                continue;
            }
            let utilization = |side| self.tint.and_then(|tint| tint.value(shape.id, side));
            halves.extend([0, 1].map(|side| (utilization(side), shape, side)));
        }
        halves.sort_by(|a, b| a.0.unwrap_or(0.0).total_cmp(&b.0.unwrap_or(0.0)));
        self.painter.extend(halves.into_iter().map(|(utilization, shape, side)| {
            let colour = utilization
                .map_or(self.palette.weak, |value| self.palette.scale(colouring, value))
                .gamma_multiply(opacity(shape.id));
            let start = shape.ends[side];
            let middle = shape.ends[0].lerp(shape.ends[1], 0.5);
            let width = shape.widths[side];
            // However fine the drawing, a busy channel must stand out.
            let width = width.max(3.5 * utilization.unwrap_or(0.0).min(1.0).powi(2) as f32);
            let along = (middle - start).normalized();
            if width < 2.2 || start.distance(middle) < 3.0 * width {
                return Shape::line_segment([start, middle], Stroke::new(width, colour));
            }
            let across = along.rot90() * width / 2.0;
            let neck = middle - along * width * 1.1;
            Shape::convex_polygon(
                vec![start + across, neck + across, middle, neck - across, start - across],
                colour,
                Stroke::NONE,
            )
        }));
    }

    /// Dashes grow on a very long line, of which a close view would otherwise make millions.
    pub(super) fn dashes(&self, ends: [Pos2; 2], stroke: Stroke) {
        let dash = (ends[0].distance(ends[1]) / 2000.0).max(5.0);
        self.painter.extend(Shape::dashed_line(&ends, stroke, dash, dash * 0.8));
    }

    /// The share of the demand on each link, with the end that it enters by.
    fn hops(&self, overlay: &RouteOverlay) -> BTreeMap<(LinkId, SiteId), f64> {
        let mut hops = BTreeMap::new();
        for path in &overlay.paths {
            let sites = self.scene.plan.sites_along(overlay.pair.from, &path.links).unwrap_or_default();
            for (link, site) in path.links.iter().zip(sites) {
                *hops.entry((*link, site)).or_default() += path.share;
            }
        }
        hops
    }

    /// Arrowheads, and `with_line` the line that they sit on.
    fn route(&self, overlay: &RouteOverlay, with_line: bool) {
        for ((id, entry), share) in self.hops(overlay) {
            let (Some(shape), Some(link)) = (self.shapes.link(id), self.scene.plan.links.get(&id)) else { continue };
            let [start, end] = if link.ends[0] == entry { shape.ends } else { [shape.ends[1], shape.ends[0]] };
            let aside = (end - start).normalized().rot90() * -overlay.aside;
            let [start, end] = [start + aside, end + aside];
            if overlay.is_dashed {
                self.dashes([start, end], Stroke::new(1.8, overlay.colour));
                continue;
            }
            let width = if with_line { 2.0 + 3.0 * share as f32 } else { shape.widths[0] + 5.0 };
            if with_line {
                self.painter.line_segment([start, end], Stroke::new(width, overlay.colour));
            }
            self.arrowhead([start, end], width, overlay.colour);
        }
    }

    /// Amid a line of this width, if that is long enough.
    pub(super) fn arrowhead(&self, [start, end]: [Pos2; 2], width: f32, colour: Color32) {
        if start.distance(end) > 36.0 {
            let along = (end - start).normalized() * (width + 5.0);
            let tip = start.lerp(end, 0.5) + (end - start).normalized() * 6.0;
            let wings = [1.0, -1.0].map(|side| tip - along + along.rot90() * 0.62 * side);
            self.painter.add(Shape::convex_polygon(vec![tip, wings[1], wings[0]], colour, Stroke::NONE));
        }
    }

    /// Labels each path of a split on its longest link of its own.
    fn shares(&self, overlay: &RouteOverlay, labels: &mut Labels) {
        for path in overlay.paths.iter().take(8) {
            let is_own = |link: &&LinkId| overlay.paths.iter().filter(|other| other.links.contains(link)).count() == 1;
            let own = path.links.iter().filter(is_own).filter_map(|link| self.shapes.link(*link)).map(|link| link.ends);
            if let Some(ends) = own.max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1]))) {
                labels.badge(ends[0].lerp(ends[1], 0.4), &percent(path.share), overlay.colour);
            }
        }
    }

    fn bottleneck(&self, labels: &mut Labels) {
        let Some(performance) = self.scene.performance() else { return };
        let Some(channel) = performance.bottleneck else { return };
        if let Some(link) = self.shapes.link(performance.network.link(channel)) {
            let what = if performance.is_stable() { "Bottleneck" } else { "Overloaded" };
            let at = link.ends[channel.side()].lerp(link.ends[1 - channel.side()], 0.3);
            labels.badge(
                at,
                &format!("{what} {}", percent(performance.peak())),
                self.palette.utilization(performance.peak()),
            );
        }
    }

    fn gesture(&self, gesture: &Gesture) {
        let Some(pointer) = self.painter.ctx().pointer_hover_pos() else { return };
        let accent = self.palette.accent;
        let loose_end = match gesture {
            Gesture::Linking(site) => self.shapes.site(*site),
            Gesture::Routing(draft) => self.shapes.site(draft.tip(self.scene.plan)),
            Gesture::Tunnelling(draft) => self.shapes.site(draft.tip(self.scene.plan)),
            Gesture::Bending(bend) => {
                let anchors = bend.anchors(self.scene.plan).into_iter().flatten();
                for anchor in anchors.filter_map(|site| self.shapes.site(site)) {
                    self.dashes([anchor, pointer], Stroke::new(2.0, self.palette.amber));
                }
                None
            }
            Gesture::Banding(corner) => {
                self.painter.rect(
                    Rect::from_two_pos(*corner, pointer),
                    2.0,
                    accent.gamma_multiply(0.12),
                    (1.0, accent),
                    StrokeKind::Inside,
                );
                None
            }
            _ => None,
        };
        if let Some(start) = loose_end.filter(|_| self.painter.clip_rect().contains(pointer)) {
            self.dashes([start, pointer], Stroke::new(2.0, accent));
        }
    }

    pub(super) fn is_up(&self, id: SiteId) -> bool {
        let has_failed = self.scene.document.case().is_some_and(|case| case.sites().contains(&id));
        self.scene.plan.sites.get(&id).is_some_and(|site| site.up) && !has_failed
    }

    /// A site with a LAN of hosts has a ring. A drained router is hollow, and a shared LAN is a square.
    fn sites(&self, hovered: Option<Target>, ends: &[SiteId]) {
        let palette = self.palette;
        let radius = self.shapes.site_radius;
        let view = self.painter.clip_rect().expand(20.0);
        let chosen = self.scene.selection.sites.iter().chain(ends);
        let chosen: BTreeSet<SiteId> = chosen.map(|site| self.shapes.places.stand_in(*site)).collect();
        let drawn = self.shapes.sites.iter().zip(self.scene.plan.sites.values());
        for (&(id, at), site) in drawn.filter(|((_, at), _)| view.contains(*at)) {
            let is_hidden = self.shapes.places.hiding(id).is_some();
            if chosen.contains(&id) || hovered == Some(Target::Site(id)) {
                let halo = palette.accent.gamma_multiply(if chosen.contains(&id) { 0.5 } else { 0.25 });
                self.painter.circle_filled(at, radius + if is_hidden { 9.0 } else { 6.0 }, halo);
            }
            if is_hidden {
                continue;
            } else if self.scene.plan.lans.contains_key(&id) {
                self.painter.circle(at, radius + 2.5, palette.panel, Stroke::new(1.3, palette.text));
            }
            let colour = if self.is_up(id) { palette.text } else { palette.red };
            let rim = Stroke::new(radius.min(4.5) / 3.0, palette.panel);
            if site.is_shared_lan {
                let square = Rect::from_center_size(at, vec2(1.6, 1.6) * radius);
                self.painter.rect(square, 1.0, colour, rim, StrokeKind::Outside);
            } else if site.drain.is_some() && self.is_up(id) {
                self.painter.circle(at, radius - 0.7, palette.panel, Stroke::new(2.0, palette.amber));
            } else {
                self.painter.circle(at, radius - 0.7, colour, rim);
            }
        }
    }
}
