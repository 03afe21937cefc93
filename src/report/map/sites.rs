//! The sites of a map with their names, and the places that they are in.

use super::lettering::TextRoom;
use super::{Dots, Point};
use crate::charts::{Ink, atlas};
use crate::formats::escaped;
use crate::plan::{Plan, Site, SiteId};
use crate::report::svg::colour;
use crate::report::text::shortened;
use std::collections::BTreeMap;

/// More names than this would hide the network.
const MOST_NAMES: usize = 120;
const LONGEST_NAME: usize = 24;
/// Between a site and its place's outline.
const PLACE_MARGIN: f64 = 6.0;

pub(super) fn radius(dots: &Dots) -> f64 {
    (50.0 / (dots.len() as f64).sqrt()).clamp(1.5, 4.5)
}

/// The middle of a place's sites, and how far from it the farthest is.
fn extent(members: &[SiteId], dots: &Dots) -> (Point, f64) {
    let mean = |axis: usize| members.iter().map(|site| dots[site][axis]).sum::<f64>() / members.len() as f64;
    let centre = [0, 1].map(mean);
    let distance = |site: &SiteId| (dots[site][0] - centre[0]).hypot(dots[site][1] - centre[1]);
    (centre, members.iter().map(distance).fold(0.0, f64::max))
}

/// A place of one site needs no outline, and no name beside the site's.
fn outlined(plan: &Plan) -> impl Iterator<Item = (&str, Vec<SiteId>)> {
    plan.places().into_iter().filter(|(_, members)| members.len() > 1)
}

/// Moves sites of one place that would share a dot onto a ring.
pub(super) fn spread_places(plan: &Plan, dots: &mut Dots) {
    for (_, members) in outlined(plan) {
        let (centre, reach) = extent(&members, dots);
        for (site, offset) in members.iter().zip(atlas::ring(members.len(), reach).unwrap_or_default()) {
            dots.insert(*site, [centre[0] + offset[0], centre[1] + offset[1]]);
        }
    }
}

/// Each is the polygon of its sites, drawn with a broad round pen.
pub(super) fn place_outlines(plan: &Plan, dots: &Dots) -> String {
    let ink = colour(Ink::Plan.rgb(false));
    let pen = 2.0 * (radius(dots) + PLACE_MARGIN);
    let outline = |(name, members): (&str, Vec<SiteId>)| {
        let ([x, y], _) = extent(&members, dots);
        let mut corners: Vec<Point> = members.iter().map(|site| dots[site]).collect();
        corners.sort_by(|a, b| (a[1] - y).atan2(a[0] - x).total_cmp(&(b[1] - y).atan2(b[0] - x)));
        let corners: Vec<String> = corners.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        format!(
            "<polygon points=\"{}\" fill=\"{ink}\" stroke=\"{ink}\" stroke-width=\"{pen:.1}\" stroke-linejoin=\"round\" \
             opacity=\"0.16\"><title>{}</title></polygon>\n",
            corners.join(" "),
            escaped(name)
        )
    };
    outlined(plan).map(outline).collect()
}

pub(super) fn place_names(plan: &Plan, dots: &Dots, room: &mut TextRoom) -> String {
    let style = format!("fill=\"{}\" font-weight=\"600\"", colour(Ink::Plan.rgb(false)));
    let mut names = String::new();
    for (name, members) in outlined(plan).take(MOST_NAMES) {
        let (centre, reach) = extent(&members, dots);
        let name = shortened(name, LONGEST_NAME);
        // Amid sites that are far apart, or else beyond the outline.
        let gaps = [0.0, reach + radius(dots) + PLACE_MARGIN];
        let place = gaps.into_iter().find_map(|gap| room.take(&name, centre, gap));
        names.extend(place.map(|place| place.written(&style, &name)));
    }
    names
}

/// What is amiss with a site, to follow its name.
fn state(site: &Site) -> &'static str {
    match site.drain {
        _ if !site.up => " (down)",
        Some(_) => " (drained)",
        None => "",
    }
}

/// A drained router is hollow, and one that is down is red.
pub(super) fn dots(plan: &Plan, dots: &Dots) -> String {
    let radius = radius(dots);
    let mut circles = String::new();
    for (id, site) in plan.sites.iter() {
        let [x, y] = dots[id];
        let style = match site.drain {
            _ if !site.up => format!(" fill=\"{}\"", colour(Ink::Alarm.rgb(false))),
            Some(_) => format!(" fill=\"white\" stroke=\"{}\" stroke-width=\"2\"", colour(Ink::Target.rgb(false))),
            None => String::new(),
        };
        let title = format!("{}{}", escaped(&site.name), state(site));
        circles +=
            &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"{style}><title>{title}</title></circle>\n");
    }
    format!("<g fill=\"#181e2a\" stroke=\"white\">\n{circles}</g>\n")
}

/// Those that are down or drained come first, and then the best connected. One that finds no free place is left out.
pub(super) fn names(plan: &Plan, dots: &Dots, room: &mut TextRoom) -> String {
    let mut degrees: BTreeMap<SiteId, usize> = BTreeMap::new();
    for end in plan.links.values().flat_map(|link| link.ends) {
        *degrees.entry(end).or_default() += 1;
    }
    let mut order: Vec<(&SiteId, &Site)> = plan.sites.iter().collect();
    order.sort_by_key(|(id, site)| (state(site).is_empty(), std::cmp::Reverse(degrees.get(id))));
    let mut names = String::new();
    for (id, site) in order.into_iter().take(MOST_NAMES) {
        let name = shortened(&site.name, LONGEST_NAME) + state(site);
        names.extend(room.take(&name, dots[id], radius(dots) + 2.0).map(|place| place.written("", &name)));
    }
    names
}
