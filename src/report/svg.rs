//! A chart as a self-contained picture.

use crate::charts::{Chart, Series, Stroke};
use crate::formats::escaped;

const SIZE: [f64; 2] = [720.0, 460.0];
/// The edges of the plotting area.
const LEFT: f64 = 76.0;
const TOP: f64 = 96.0;
const RIGHT: f64 = 696.0;
const BOTTOM: f64 = 404.0;

pub(super) fn colour([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(super) fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n", escaped(content))
}

/// From shares of the two axes to the picture.
fn place([x, y]: [f64; 2]) -> [f64; 2] {
    [LEFT + x * (RIGHT - LEFT), BOTTOM - y * (BOTTOM - TOP)]
}

fn line(points: &[[f64; 2]], attributes: &str) -> String {
    let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    format!("<polyline points=\"{}\" fill=\"none\" {attributes}/>\n", points.join(" "))
}

/// Two points make a swatch for the legend.
fn shade(points: &[[f64; 2]], colour: &str) -> String {
    let corners: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    let corners = corners.join(" ");
    let width = if points.len() == 2 { 10 } else { 0 };
    format!(
        "<polygon points=\"{corners}\" fill=\"{colour}\" stroke=\"{colour}\" stroke-width=\"{width}\" opacity=\"0.18\"/>\n"
    )
}

fn draw(series: &Series, points: &[[f64; 2]]) -> String {
    let colour = colour(series.ink.rgb(false));
    let radius = if series.stroke == Stroke::Marks { 5 } else { 4 };
    let dot = |[x, y]: &[f64; 2]| {
        format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{colour}\" stroke=\"white\"/>\n")
    };
    let style = match series.stroke {
        Stroke::Marks | Stroke::Specks => return points.iter().map(dot).collect(),
        Stroke::Bars => {
            return points
                .chunks(2)
                .map(|bar| line(bar, &format!("stroke=\"{colour}\" stroke-width=\"1.6\"")))
                .collect();
        }
        Stroke::Shade => return shade(points, &colour),
        Stroke::Solid => "stroke-width=\"2.2\" stroke-linejoin=\"round\"",
        Stroke::Fine => "stroke-width=\"1.2\" stroke-linejoin=\"round\"",
        Stroke::Dashed => "stroke-width=\"1.4\" stroke-dasharray=\"6 4\"",
        Stroke::Dotted => "stroke-width=\"1.4\" stroke-dasharray=\"2 3\"",
    };
    line(points, &format!("stroke=\"{colour}\" {style}"))
}

pub(crate) fn chart(chart: &Chart) -> String {
    let [width, height] = SIZE;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"Inter, Helvetica, Arial, sans-serif\" font-size=\"13\" fill=\"#3a4250\">\n\
         <desc>{}</desc>\n<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n",
        escaped(&chart.method)
    );
    svg += &text(LEFT, 32.0, "font-size=\"18\" font-weight=\"600\" fill=\"#181e2a\"", chart.title);
    svg += &text(LEFT, 54.0, "", &chart.reading);
    svg += &axes(chart);
    for series in &chart.series {
        let points: Vec<[f64; 2]> = chart.visible(series).into_iter().map(place).collect();
        svg += &draw(series, &points);
    }
    svg += &legend(chart);
    svg + "</svg>\n"
}

/// With their grid, labels and titles.
fn axes(chart: &Chart) -> String {
    const GRID: &str = "stroke=\"#e3e6eb\"";
    let mut svg = String::new();
    for tick in chart.x.ticks(8) {
        let [foot, head] = [0.0, 1.0].map(|y| place([chart.x.share(tick), y]));
        svg += &line(&[foot, head], GRID);
        svg += &text(foot[0], foot[1] + 19.0, "text-anchor=\"middle\"", &chart.x.label(tick));
    }
    for tick in chart.y.ticks(7) {
        let [left, right] = [0.0, 1.0].map(|x| place([x, chart.y.share(tick)]));
        svg += &line(&[left, right], GRID);
        svg += &text(left[0] - 8.0, left[1] + 4.5, "text-anchor=\"end\"", &chart.y.label(tick));
    }
    svg += &line(&[[0.0, 1.0], [0.0, 0.0], [1.0, 0.0]].map(place), "stroke=\"#808894\"");
    let [middle_x, middle_y] = place([0.5, 0.5]);
    svg += &text(middle_x, SIZE[1] - 14.0, "text-anchor=\"middle\"", &chart.x.title);
    svg += &text(-middle_y, 22.0, "text-anchor=\"middle\" transform=\"rotate(-90)\"", &chart.y.title);
    svg
}

fn legend(chart: &Chart) -> String {
    // The font is the viewer's, so the width of a name can only be guessed.
    const CHARACTER_WIDTH: f64 = 6.3;
    let mut svg = String::new();
    let mut left = LEFT;
    for series in chart.legend() {
        let swatch = [[left, 76.0], [left + 20.0, 76.0]];
        let centre = [[left + 10.0, 76.0]];
        svg += &draw(series, if series.stroke.is_points() { &centre } else { &swatch });
        svg += &text(left + 26.0, 80.5, "", &series.name);
        left += 38.0 + CHARACTER_WIDTH * series.name.chars().count() as f64;
    }
    svg
}
