//! Tunnels and purchases on a map, and the key to them.

use super::lettering::{CHARACTER_WIDTH, TextRoom};
use super::{Dots, Point, link_width, segment};
use crate::charts::Ink;
use crate::formats::escaped;
use crate::plan::{Pair, Plan, SiteId};
use crate::report::purchases::{ORDER_TIMES, PurchaseMark};
use crate::report::svg::{colour, text};
use crate::units::{count, plural};

/// More would hide the network, so only the largest are drawn.
const MOST_TUNNELS: usize = 40;
/// How far from its link a note may stand.
const NOTE_GAPS: [f64; 3] = [6.0, 16.0, 30.0];
/// How far a tunnel's leg bows out, as a share of its length, so that it is not taken for a link.
const BOW: f64 = 0.14;

fn tunnel_pen() -> String {
    format!("fill=\"none\" stroke=\"{}\" stroke-width=\"1.6\" stroke-dasharray=\"2 3\"", colour(Ink::Other.rgb(false)))
}

fn purchase_pen(is_due: bool, width: f64) -> String {
    let dashes = if is_due { "" } else { " stroke-dasharray=\"7 4\"" };
    format!("stroke=\"{}\" stroke-width=\"{width:.1}\"{dashes}", colour(Ink::Optimal.rgb(false)))
}

/// The demands whose tunnel the routing follows, the largest first.
fn tunnelled(plan: &Plan) -> Vec<Pair> {
    let is_used = |pair: &Pair| {
        let has_route = plan.routes.get(pair).is_some_and(|route| plan.is_usable(route));
        let via = plan.waypoints(*pair);
        !plan.policy.optimizes() && !has_route && !via.is_empty() && via.iter().all(|site| plan.may_be_waypoint(*site))
    };
    let mut pairs: Vec<Pair> = plan.tunnels.keys().copied().filter(is_used).collect();
    pairs.sort_by(|a, b| plan.traffic.get(*b).0.total_cmp(&plan.traffic.get(*a).0));
    pairs
}

/// Each goes in arcs from its head over its waypoints, which have a ring, to its tail.
pub(super) fn tunnels(plan: &Plan, dots: &Dots) -> String {
    let pen = tunnel_pen();
    let mut svg = String::new();
    for pair in tunnelled(plan).into_iter().take(MOST_TUNNELS) {
        let via = plan.waypoints(pair);
        let stops: Vec<SiteId> = [&[pair.from], via, &[pair.to]].concat();
        let leg = |ends: &[SiteId]| {
            let [[x1, y1], [x2, y2]] = [dots[&ends[0]], dots[&ends[1]]];
            let [x, y] = [x1.midpoint(x2) + BOW * (y2 - y1), y1.midpoint(y2) - BOW * (x2 - x1)];
            format!("M{x1:.1} {y1:.1}Q{x:.1} {y:.1} {x2:.1} {y2:.1}")
        };
        let legs: String = stops.windows(2).map(leg).collect();
        let ring = |[x, y]: Point| format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"8\" stroke-dasharray=\"none\"/>");
        let rings: String = via.iter().map(|site| ring(dots[site])).collect();
        let title = format!("Tunnel {} via {}", plan.pair_name(pair), plan.site_list(via));
        svg += &format!("<g {pen}><title>{}</title><path d=\"{legs}\"/>{rings}</g>\n", escaped(&title));
    }
    svg
}

/// Each has its note as a tooltip too, since not all find room for it.
pub(super) fn purchases(plan: &Plan, purchases: &[PurchaseMark], dots: &Dots) -> String {
    let width = link_width(plan).max(2.5);
    let line = |mark: &PurchaseMark| {
        let ends = [*dots.get(&mark.ends[0])?, *dots.get(&mark.ends[1])?];
        let [from, to] = mark.ends.map(|end| plan.site_name(end));
        let title = escaped(&format!("{from} – {to}: {}", mark.note)).to_string();
        Some(format!("<g><title>{title}</title>{}</g>\n", segment(ends, &purchase_pen(mark.is_due, width))))
    };
    purchases.iter().filter_map(line).collect()
}

pub(super) fn purchase_notes(purchases: &[PurchaseMark], dots: &Dots, room: &mut TextRoom) -> String {
    let ink = colour(Ink::Optimal.rgb(false));
    let note = |mark: &PurchaseMark| {
        let [a, b] = [dots.get(&mark.ends[0])?, dots.get(&mark.ends[1])?];
        let middle = [0, 1].map(|axis| a[axis].midpoint(b[axis]));
        let place = NOTE_GAPS.into_iter().find_map(|gap| room.take(&mark.note, middle, gap))?;
        let leader = segment([middle, place.nearest_to(middle)], &format!("stroke=\"{ink}\" stroke-width=\"1\""));
        Some(leader + &place.written("fill=\"#00644a\" font-weight=\"600\"", &mark.note))
    };
    purchases.iter().filter_map(note).collect()
}

/// Only for what the map has. It runs to the right from `start`, and with it comes where it ends.
pub(super) fn key(plan: &Plan, purchases: &[PurchaseMark], start: Point) -> (String, f64) {
    let mut entries = Vec::new();
    match tunnelled(plan).len() {
        0 => {}
        all @ ..=MOST_TUNNELS => entries.push((tunnel_pen(), plural(all, "tunnel"))),
        all => entries.push((tunnel_pen(), format!("the {MOST_TUNNELS} largest of {} tunnels", count(all)))),
    }
    for (is_due, meaning) in ORDER_TIMES {
        if purchases.iter().any(|mark| mark.is_due == is_due) {
            entries.push((purchase_pen(is_due, 5.0), meaning.into()));
        }
    }
    let [mut left, level] = start;
    let mut svg = String::new();
    for (pen, meaning) in entries {
        svg += &segment([[left, level], [left + 29.0, level]], &pen);
        svg += &text(left + 35.0, level + 4.0, "", &meaning);
        left += 45.0 + CHARACTER_WIDTH * meaning.chars().count() as f64;
    }
    (svg, left)
}
