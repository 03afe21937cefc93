//! Writes the name of each series beside it, in its colour.
//!
//! Each name is tried at several places along its series, and takes the one that covers least. None is ever left out.

use crate::app::parts::PlanColours;
use crate::app::theme::{Palette, SMALL};
use crate::charts::{Chart, Series, Stroke};
use egui::{FontId, Pos2, Rect, Sense, Ui, Vec2, vec2};
use egui_plot::PlotTransform;

/// Shares of a line's length, in order of preference.
const ALONG: [f32; 9] = [0.6, 0.72, 0.48, 0.84, 0.36, 0.94, 0.24, 0.14, 0.05];
const AROUND: [Vec2; 8] = [
    vec2(-1.0, -1.0),
    vec2(0.0, -1.0),
    vec2(-1.0, 0.0),
    vec2(1.0, 1.0),
    vec2(0.0, 1.0),
    vec2(1.0, 0.0),
    vec2(1.0, -1.0),
    vec2(-1.0, 1.0),
];
/// A line is judged by so many points across the plot.
const SAMPLES_ACROSS: f32 = 64.0;

/// What it costs a name to cover one such point of a guide, one of a curve, a marked point, and another name.
const COVERED_GUIDE: f32 = 1.6;
const COVERED_CURVE: f32 = 2.0;
const COVERED_MARK: f32 = 30.0;
const COVERED_NAME: f32 = 200.0;
/// For standing so near to another curve that it could be taken for that one's name.
const AMBIGUOUS: f32 = 4.0;
const NEAR: f32 = 7.0;
/// For each point of distance from what it names, and for each place that was preferred.
const DISTANCE: f32 = 0.25;
const LATER_PLACE: f32 = 0.01;
/// A name keeps its place until another is better by this much, so that it does not flit about during a drag.
const MOVE: f32 = 1.5;

/// A series on the screen: its marks, or points at even steps along its line.
struct DrawnSeries<'a> {
    series: &'a Series,
    points: Vec<Pos2>,
}

/// One place that is tried for a name.
struct Spot {
    rect: Rect,
    /// The point that it names.
    anchor: Pos2,
}

/// `growth` enlarges the words.
pub(super) fn show(ui: &Ui, chart: &Chart, transform: &PlotTransform, growth: f32) {
    let palette = Palette::of(ui);
    let frame = *transform.frame();
    let courses: Vec<DrawnSeries> =
        chart.series.iter().map(|series| DrawnSeries::of(chart, series, transform)).collect();
    let mut taken: Vec<Rect> = Vec::new();
    for course in named(&courses) {
        let series = course.series;
        // Thin letters need more contrast than a line does.
        let colour = palette.ink(series.ink).lerp_to_gamma(palette.text, 0.2);
        let colour = colour.gamma_multiply(if series.is_stale { 0.65 } else { 1.0 });
        let font = FontId::proportional((SMALL - 0.5) * growth);
        let galley = ui.painter().layout(series.name.to_string(), font, colour, frame.width() - 4.0);
        let id = ui.scope_id().with((chart.title, &series.name));
        let last = ui.data(|data| data.get_temp::<usize>(id));
        let spots = course.spots(galley.size() + vec2(4.0, 0.0), frame);
        let cost = |(place, spot): (usize, &Spot)| {
            let moved = if last == Some(place) { 0.0 } else { MOVE };
            (place, spot.cost(series, &courses, &taken) + LATER_PLACE * place as f32 + moved)
        };
        let Some((place, _)) = spots.iter().enumerate().map(cost).min_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
        ui.data_mut(|data| data.insert_temp(id, place));

        let rect = spots[place].rect;
        taken.push(rect);
        if series.stroke != Stroke::Shade {
            ui.painter().rect_filled(rect.shrink2(vec2(0.0, 1.0)), 3.0, palette.panel.gamma_multiply(0.7));
        }
        ui.painter().galley(rect.center() - galley.size() / 2.0, galley, colour);
        if !series.help.is_empty() {
            ui.interact(rect, id, Sense::hover()).on_hover_text(series.help);
        }
    }
}

/// The topmost of each name that shows. Those with the fewest places to choose from come first.
fn named<'a>(courses: &'a [DrawnSeries<'a>]) -> Vec<&'a DrawnSeries<'a>> {
    let mut named: Vec<&DrawnSeries> = Vec::new();
    for course in courses.iter().rev().filter(|course| !course.points.is_empty()) {
        match named.iter_mut().find(|known| known.series.name == course.series.name) {
            None => named.push(course),
            // A curve is named, and not the short piece that takes it to the chart's edge.
            Some(known) if known.series.is_guide() && !course.series.is_guide() => *known = course,
            Some(_) => {}
        }
    }
    named.sort_by_key(|course| match course.series.stroke {
        Stroke::Marks | Stroke::Shade => 0,
        Stroke::Note => 1,
        _ => 2,
    });
    named
}

impl<'a> DrawnSeries<'a> {
    fn of(chart: &Chart, series: &'a Series, transform: &PlotTransform) -> Self {
        let on_screen = |shares: [f64; 2]| transform.position_from_point(&shares.into());
        let corners: Vec<Pos2> = chart.visible(series).into_iter().map(on_screen).collect();
        let is_line = !series.stroke.is_points() && !matches!(series.stroke, Stroke::Shade | Stroke::Bars);
        let points =
            if is_line { at_even_steps(&corners, transform.frame().width() / SAMPLES_ACROSS) } else { corners };
        Self { series, points }
    }

    /// The places that a name of this size may take, all within `frame`.
    fn spots(&self, size: Vec2, frame: Rect) -> Vec<Spot> {
        let at_share = |share: f32| self.points[(share * self.points.len() as f32) as usize];
        let (anchors, gaps): (Vec<Pos2>, &[f32]) = match self.series.stroke {
            Stroke::Shade => {
                let area = Rect::from_points(&self.points);
                let heights = [0.55, 0.7, 0.4, 0.85, 0.1];
                (heights.map(|height| area.lerp_inside(vec2(0.5, height))).into(), &[])
            }
            Stroke::Marks => (vec![at_share(0.0)], &[7.0, 15.0]),
            // Several notes at one point go one above the other.
            Stroke::Note => (vec![at_share(0.0)], &[4.0, 4.0 + size.y, 4.0 + 2.0 * size.y]),
            Stroke::Specks | Stroke::Bars => (ALONG.map(at_share).into(), &[5.0]),
            Stroke::Solid | Stroke::Fine | Stroke::Dashed | Stroke::Dotted => (ALONG.map(at_share).into(), &[3.0]),
        };
        let centres = Rect::from_center_size(frame.center(), (frame.size() - size).max(Vec2::ZERO));
        let mut spots = Vec::new();
        for anchor in anchors {
            let beside = |gap: &f32| AROUND.map(|side| anchor + side * size / 2.0 + side.normalized() * *gap);
            let on_top = gaps.is_empty().then_some(anchor);
            let spot = |centre| Spot { rect: Rect::from_center_size(centres.clamp(centre), size), anchor };
            spots.extend(gaps.iter().flat_map(beside).chain(on_top).map(spot));
        }
        spots
    }
}

impl Spot {
    fn cost(&self, named: &Series, courses: &[DrawnSeries], taken: &[Rect]) -> f32 {
        let covered = |course: &DrawnSeries| {
            let (each, margin) = match course.series.stroke {
                Stroke::Shade if named.stroke != Stroke::Shade => {
                    return if Rect::from_points(&course.points).intersects(self.rect) { AMBIGUOUS } else { 0.0 };
                }
                Stroke::Shade | Stroke::Note => return 0.0,
                Stroke::Marks => (COVERED_MARK, 4.0),
                Stroke::Specks => (COVERED_MARK / 4.0, 2.0),
                Stroke::Dashed | Stroke::Dotted => (COVERED_GUIDE, 0.5),
                Stroke::Solid | Stroke::Fine | Stroke::Bars => (COVERED_CURVE, 1.0),
            };
            let rect = self.rect.expand(margin);
            each * course.points.iter().filter(|point| rect.contains(**point)).count() as f32
        };
        let surroundings = self.rect.expand(NEAR);
        let is_rival = |course: &&DrawnSeries| {
            let is_curve = |series: &Series| matches!(series.stroke, Stroke::Solid | Stroke::Fine);
            is_curve(named) && is_curve(course.series) && course.series.name != named.name
        };
        let is_ambiguous =
            courses.iter().filter(is_rival).flat_map(|rival| &rival.points).any(|at| surroundings.contains(*at));
        let names = taken.iter().filter(|other| other.intersects(self.rect.shrink(0.5))).count();
        courses.iter().map(covered).sum::<f32>()
            + if is_ambiguous { AMBIGUOUS } else { 0.0 }
            + COVERED_NAME * names as f32
            + DISTANCE * self.rect.distance_to_pos(self.anchor)
    }
}

fn at_even_steps(corners: &[Pos2], step: f32) -> Vec<Pos2> {
    let mut points = Vec::new();
    // From the start of the present segment to the next point.
    let mut ahead = 0.0;
    for segment in corners.windows(2) {
        let length = segment[0].distance(segment[1]);
        while ahead < length {
            points.push(segment[0].lerp(segment[1], ahead / length));
            ahead += step.max(1.0);
        }
        ahead -= length;
    }
    points
}
