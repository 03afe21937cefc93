//! The network as a self-contained picture.

mod lettering;
mod marks;
mod sites;

use super::purchases::PurchaseMark;
use super::svg::{colour, text};
use crate::charts::atlas::{self, Atlas, Outline};
use crate::charts::{Colouring, Tint};
use crate::plan::{Link, LinkId, Plan, SiteId, Surface};
use lettering::TextRoom;
use std::collections::BTreeMap;

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 64.0;
/// The network is at most so tall, and the picture at least so, which leaves room for the legend.
const TALLEST_NETWORK: f64 = 560.0;
const LEAST_HEIGHT: f64 = 260.0;

type Point = [f64; 2];
/// Where each site is drawn.
type Dots = BTreeMap<SiteId, Point>;

/// From projected points to the picture's.
struct MapView {
    centre: Point,
    scale: f64,
    height: f64,
}

impl MapView {
    fn fitting(points: impl IntoIterator<Item = Point>) -> Self {
        let [low, high] = atlas::bounds(points).unwrap_or_default();
        let scale = ((WIDTH - 2.0 * MARGIN) / (high[0] - low[0])).min(TALLEST_NETWORK / (high[1] - low[1]));
        // A single site has no extent to fit.
        let scale = if scale.is_finite() { scale.min(1e8) } else { 20.0 };
        Self {
            centre: [0, 1].map(|axis| low[axis].midpoint(high[axis])),
            scale,
            height: ((high[1] - low[1]) * scale + 2.0 * MARGIN).max(LEAST_HEIGHT).round(),
        }
    }

    fn place(&self, [x, y]: Point) -> Point {
        [WIDTH / 2.0 + (x - self.centre[0]) * self.scale, self.height / 2.0 - (y - self.centre[1]) * self.scale]
    }

    /// Points far outside are pulled to the frame and thinned, which keeps the file small and the inside as it is.
    fn path(&self, outline: &Outline) -> String {
        let [low, high] = outline.bounds.map(|corner| self.place(corner));
        if high[0] < 0.0 || low[0] > WIDTH || low[1] < 0.0 || high[1] > self.height {
            return String::new();
        }
        let framed = |[x, y]: Point| [x.clamp(-WIDTH, 2.0 * WIDTH), y.clamp(-WIDTH, self.height + WIDTH)];
        let mut points: Vec<Point> = outline.points.iter().map(|point| framed(self.place(*point))).collect();
        let is_inside = |[x, y]: Point| (-80.0..WIDTH + 80.0).contains(&x) && (-80.0..self.height + 80.0).contains(&y);
        points.dedup_by(|next, kept| {
            let least_step = if is_inside(*next) { 1.5 } else { 60.0 };
            (next[0] - kept[0]).hypot(next[1] - kept[1]) < least_step
        });
        points
            .iter()
            .enumerate()
            .map(|(at, [x, y])| format!("{}{x:.1} {y:.1}", if at == 0 { 'M' } else { ' ' }))
            .collect()
    }

    fn land(&self) -> String {
        let atlas = Atlas::read(if self.scale > atlas::FINE_FROM { atlas::FINE } else { atlas::COARSE });
        let land: String = atlas.lands.iter().flatten().map(|ring| self.path(ring)).collect();
        let borders: String = atlas.borders.iter().map(|border| self.path(border)).collect();
        format!(
            "<path d=\"{land}\" fill=\"#fbfbf9\" fill-rule=\"evenodd\"/>\n<path d=\"{borders}\" fill=\"none\" stroke=\"#d3d9e0\" stroke-width=\"0.8\"/>\n"
        )
    }
}

fn segment([[x1, y1], [x2, y2]]: [Point; 2], attributes: &str) -> String {
    format!("<path d=\"M{x1:.1} {y1:.1} {x2:.1} {y2:.1}\" {attributes}/>\n")
}

fn link_width(plan: &Plan) -> f64 {
    (45.0 / (plan.links.len() as f64).sqrt()).clamp(0.7, 4.5)
}

/// Each direction is the half that leaves its site. The busiest lie on top. Without a tint, all are grey.
fn links(plan: &Plan, places: &Dots, tint: Option<&Tint>) -> String {
    let width = link_width(plan);
    let mut bundles: BTreeMap<[SiteId; 2], Vec<(LinkId, &Link)>> = BTreeMap::new();
    for (id, link) in plan.links.iter() {
        let [a, b] = link.ends;
        bundles.entry([a.min(b), a.max(b)]).or_default().push((*id, link));
    }
    // Each with the value by which it is stacked.
    let mut drawn: Vec<(f64, String)> = Vec::new();
    for (ends, bundle) in bundles {
        let [a, b] = ends.map(|end| places[&end]);
        let [dx, dy] = [b[0] - a[0], b[1] - a[1]];
        let length = dx.hypot(dy).max(1e-9);
        // Parallel links lie side by side, closer together if there are many.
        let count = bundle.len() as f64;
        let spacing = (1.5 * width).min(30.0 / count);
        for (place, (id, link)) in (0..).zip(bundle) {
            let aside = (f64::from(place) - (count - 1.0) / 2.0) * spacing / length;
            let line = link.ends.map(|end| [places[&end][0] - dy * aside, places[&end][1] + dx * aside]);
            if !plan.in_service(link) {
                drawn.push((f64::MIN, segment(line, "stroke=\"#808894\" stroke-dasharray=\"5 4\"")));
                continue;
            }
            let Some(tint) = tint else {
                drawn.push((0.0, segment(line, "stroke=\"#b4bbc6\" stroke-width=\"1.2\"")));
                continue;
            };
            let middle = [0, 1].map(|axis| line[0][axis].midpoint(line[1][axis]));
            for (side, end) in line.into_iter().enumerate() {
                let value = tint.value(id, side).unwrap_or(0.0);
                let ink = colour(tint.colouring.rgb(value, false));
                // Busy channels stand out even where the links are hairlines.
                let width = width.max(3.5 * value.clamp(0.0, 1.0).powi(2));
                drawn.push((value, segment([end, middle], &format!("stroke=\"{ink}\" stroke-width=\"{width:.1}\""))));
            }
        }
    }
    drawn.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    drawn.into_iter().map(|(_, svg)| svg).collect()
}

fn legend(colouring: Colouring, height: f64) -> String {
    let swatch = |left: f64, length: f64, value| {
        segment(
            [[left, height - 30.0], [left + length, height - 30.0]],
            &format!("stroke=\"{}\" stroke-width=\"7\"", colour(colouring.rgb(value, false))),
        )
    };
    let label = |x: f64, anchor: &str, label: &str| text(x, height - 12.0, &format!("text-anchor=\"{anchor}\""), label);
    let mut svg = String::new();
    for step in (0..40).map(f64::from) {
        // They overlap a little, so that no seams show.
        svg += &swatch(16.0 + 5.0 * step, 5.5, colouring.value_at((step + 0.5) / 40.0));
    }
    for ((x, anchor), name) in [(16.0, "start"), (116.0, "middle"), (216.0, "end")].into_iter().zip(colouring.labels())
    {
        svg += &label(x, anchor, name);
    }
    if colouring.is_utilization() {
        svg += &swatch(230.0, 30.0, 2.0);
        svg += &label(245.0, "middle", "over");
    }
    svg
}

/// What the links of a map show.
#[derive(Clone, Copy)]
enum MapSubject<'a> {
    Colours(&'a Tint),
    Purchases(&'a [PurchaseMark]),
}

pub(crate) fn svg(plan: &Plan, tint: &Tint) -> String {
    drawn(plan, MapSubject::Colours(tint))
}

/// What is to be bought and when, over grey links.
pub(crate) fn of_purchases(plan: &Plan, purchases: &[PurchaseMark]) -> String {
    drawn(plan, MapSubject::Purchases(purchases))
}

/// Every map has the plan's places, drained routers and tunnels.
fn drawn(plan: &Plan, subject: MapSubject) -> String {
    let (tint, purchases) = match subject {
        MapSubject::Colours(tint) => (Some(tint), &[][..]),
        MapSubject::Purchases(purchases) => (None, purchases),
    };
    let projected = || plan.sites.iter().map(|(id, site)| (*id, atlas::project(plan.surface, site.position)));
    let view = MapView::fitting(projected().map(|(_, at)| at));
    let mut dots: Dots = projected().map(|(id, at)| (id, view.place(at))).collect();
    sites::spread_places(plan, &mut dots);
    let height = view.height;
    let (ground, land) =
        if plan.surface == Surface::Geographic { ("#e8eff6", view.land()) } else { ("#f7f8fa", String::new()) };

    // Text finds its place in this order.
    let mut room = TextRoom::round(&dots, height);
    let (key, key_end) = marks::key(plan, purchases, [if tint.is_some() { 284.0 } else { 16.0 }, height - 30.0]);
    room.reserve([0.0, height - 42.0], [key_end, height]);
    let place_names = sites::place_names(plan, &dots, &mut room);
    let site_names = sites::names(plan, &dots, &mut room);
    let notes = marks::purchase_notes(purchases, &dots, &mut room);
    let layers = [
        land,
        sites::place_outlines(plan, &dots),
        links(plan, &dots, tint),
        marks::purchases(plan, purchases, &dots),
        marks::tunnels(plan, &dots),
        sites::dots(plan, &dots),
        lettering::haloed(&[place_names, site_names, notes].concat()),
        tint.map(|tint| legend(tint.colouring, height)).unwrap_or_default(),
        key,
    ];
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" \
         font-family=\"Inter, Helvetica, Arial, sans-serif\" font-size=\"12\" fill=\"#3a4250\">\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"{ground}\"/>\n{}</svg>\n",
        layers.concat()
    )
}
