//! The network as a self-contained picture.

use super::svg::{colour, text};
use crate::charts::atlas::{self, Atlas, Outline};
use crate::charts::{Colouring, Tint};
use crate::formats::escaped;
use crate::plan::{Link, LinkId, Plan, SiteId, Surface};
use std::collections::BTreeMap;

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 64.0;

type Point = [f64; 2];

/// From projected points to the picture's.
struct View {
    centre: Point,
    scale: f64,
    height: f64,
}

impl View {
    fn fitting(points: impl IntoIterator<Item = Point>) -> Self {
        let [low, high] = atlas::bounds(points).unwrap_or_default();
        let scale = ((WIDTH - 2.0 * MARGIN) / (high[0] - low[0])).min(560.0 / (high[1] - low[1]));
        let scale = if scale.is_finite() { scale.min(1e8) } else { 20.0 };
        Self {
            centre: [0, 1].map(|axis| low[axis].midpoint(high[axis])),
            scale,
            height: ((high[1] - low[1]) * scale + 2.0 * MARGIN).max(260.0).round(),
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
            (next[0] - kept[0]).hypot(next[1] - kept[1]) < if is_inside(*next) { 1.5 } else { 60.0 }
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

/// Each direction is the half that leaves its site. The busiest lie on top.
fn links(plan: &Plan, places: &BTreeMap<SiteId, Point>, tint: &Tint) -> String {
    let width = (45.0 / (plan.links.len() as f64).sqrt()).clamp(0.7, 4.5);
    let mut bundles: BTreeMap<[SiteId; 2], Vec<(LinkId, &Link)>> = BTreeMap::new();
    plan.links.iter().for_each(|(id, link)| {
        bundles.entry([link.ends[0].min(link.ends[1]), link.ends[0].max(link.ends[1])]).or_default().push((*id, link))
    });
    let mut drawn = Vec::new();
    for (ends, bundle) in bundles {
        let [a, b] = ends.map(|end| places[&end]);
        let (length, count) = ((b[0] - a[0]).hypot(b[1] - a[1]).max(1e-9), bundle.len() as f64);
        for (place, (id, link)) in (0..).zip(bundle) {
            let aside = (f64::from(place) - (count - 1.0) / 2.0) * (1.5 * width).min(30.0 / count) / length;
            let line =
                link.ends.map(|end| [places[&end][0] - (b[1] - a[1]) * aside, places[&end][1] + (b[0] - a[0]) * aside]);
            if !plan.in_service(link) {
                drawn.push((f64::MIN, segment(line, "stroke=\"#808894\" stroke-dasharray=\"5 4\"")));
                continue;
            }
            for side in 0..2 {
                let (value, middle) =
                    (tint.value(id, side).unwrap_or(0.0), [0, 1].map(|axis| line[0][axis].midpoint(line[1][axis])));
                let (ink, width) =
                    (colour(tint.colouring.rgb(value, false)), width.max(3.5 * value.clamp(0.0, 1.0).powi(2)));
                drawn.push((
                    value,
                    segment([line[side], middle], &format!("stroke=\"{ink}\" stroke-width=\"{width:.1}\"")),
                ));
            }
        }
    }
    drawn.sort_by(|a, b| a.0.total_cmp(&b.0));
    drawn.into_iter().map(|(_, svg)| svg).collect()
}

/// The best connected are named first, and a name that finds no free place is left out.
fn sites(plan: &Plan, places: &BTreeMap<SiteId, Point>, height: f64) -> String {
    let radius = (50.0 / (places.len() as f64).sqrt()).clamp(1.5, 4.5);
    let mut degrees: BTreeMap<SiteId, usize> = places.keys().map(|site| (*site, 0)).collect();
    plan.links.values().flat_map(|link| link.ends).for_each(|end| *degrees.entry(end).or_default() += 1);
    let mut order: Vec<SiteId> = places.keys().copied().collect();
    order.sort_by_key(|site| std::cmp::Reverse(degrees[site]));
    let (mut dots, mut names) = (String::new(), String::new());
    // Boxes by their centre and half their size.
    let mut taken: Vec<[Point; 2]> =
        places.values().map(|at| [*at, [radius; 2]]).chain([[[140.0, height - 22.0], [130.0, 20.0]]]).collect();
    for (rank, id) in order.into_iter().enumerate() {
        let ([x, y], name) = (places[&id], plan.site_name(id));
        dots += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"><title>{}</title></circle>\n",
            escaped(name)
        );
        let shown = super::text::shortened(name, 24);
        let half = [3.5 * shown.chars().count() as f64 + 2.0, 7.5];
        let is_free = |centre: &Point| {
            (half[0]..WIDTH - half[0]).contains(&centre[0])
                && taken
                    .iter()
                    .all(|[at, size]| (0..2).any(|axis| (at[axis] - centre[axis]).abs() > size[axis] + half[axis]))
        };
        let around = [[0.0, -1.0], [0.0, 1.0], [1.0, 0.0], [-1.0, 0.0]]
            .map(|[right, down]| [x + right * (half[0] + radius + 2.0), y + down * (half[1] + radius + 2.0)]);
        if let Some(centre) = around.into_iter().filter(|_| rank < 120).find(is_free) {
            taken.push([centre, half]);
            names += &text(centre[0], centre[1] + 4.2, "", &shown);
        }
    }
    format!(
        "<g fill=\"#181e2a\" stroke=\"white\">\n{dots}</g>\n<g text-anchor=\"middle\" fill=\"#181e2a\" stroke=\"white\" \
         stroke-width=\"3\" stroke-linejoin=\"round\" paint-order=\"stroke\">\n{names}</g>\n"
    )
}

fn legend(colouring: Colouring, height: f64) -> String {
    let swatch = |left: f64, length: f64, value| {
        segment(
            [[left, height - 30.0], [left + length, height - 30.0]],
            &format!("stroke=\"{}\" stroke-width=\"7\"", colour(colouring.rgb(value, false))),
        )
    };
    let ramp =
        (0..40).map(f64::from).map(|step| swatch(16.0 + 5.0 * step, 5.5, colouring.value_at((step + 0.5) / 40.0)));
    let labels = [(16.0, "start"), (116.0, "middle"), (216.0, "end")].into_iter().zip(colouring.labels());
    let labels = labels.map(|((x, anchor), label)| text(x, height - 12.0, &format!("text-anchor=\"{anchor}\""), label));
    let over = colouring
        .is_utilization()
        .then(|| swatch(230.0, 30.0, 2.0) + &text(245.0, height - 12.0, "text-anchor=\"middle\"", "over"));
    ramp.chain(labels).chain(over).collect()
}

pub(crate) fn svg(plan: &Plan, tint: &Tint) -> String {
    let projected = || plan.sites.iter().map(|(id, site)| (*id, atlas::project(plan.surface, site.position)));
    let view = View::fitting(projected().map(|(_, at)| at));
    let (places, height) = (projected().map(|(id, at)| (id, view.place(at))).collect(), view.height);
    let (ground, land) =
        if plan.surface == Surface::Geographic { ("#e8eff6", view.land()) } else { ("#f7f8fa", String::new()) };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" \
         font-family=\"Inter, Helvetica, Arial, sans-serif\" font-size=\"12\" fill=\"#3a4250\">\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"{ground}\"/>\n{land}{}{}{}</svg>\n",
        links(plan, &places, tint),
        sites(plan, &places, height),
        legend(tint.colouring, height)
    )
}
