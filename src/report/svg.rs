//! A chart as a self-contained picture.

use crate::charts::{Chart, Series, Stroke};
use crate::formats::escaped;

const SIZE: [f64; 2] = [720.0, 460.0];
/// The report prints a chart at half its size, at which this can still be read.
const FONT_SIZE: f64 = 18.0;
/// The font is the viewer's, so the width of a text can only be guessed.
const CHARACTER_WIDTH: f64 = 0.52 * FONT_SIZE;
const LINE_HEIGHT: f64 = 24.0;
const MARGIN: f64 = 8.0;
/// The edges of the plotting area. Its top is under the legend.
const LEFT: f64 = 88.0;
const RIGHT: f64 = 688.0;
const BOTTOM: f64 = 396.0;
const READING_LEVEL: f64 = 52.0;

pub(super) fn colour([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(super) fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n", escaped(content))
}

/// From shares of the two axes to the picture.
fn place([x, y]: [f64; 2], top: f64) -> [f64; 2] {
    [LEFT + x * (RIGHT - LEFT), BOTTOM - y * (BOTTOM - top)]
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
        // It stands in the legend, where it covers nothing.
        Stroke::Note => return String::new(),
        Stroke::Solid => "stroke-width=\"2.2\" stroke-linejoin=\"round\"",
        Stroke::Fine => "stroke-width=\"1.2\" stroke-linejoin=\"round\"",
        Stroke::Dashed => "stroke-width=\"1.4\" stroke-dasharray=\"6 4\"",
        Stroke::Dotted => "stroke-width=\"1.4\" stroke-dasharray=\"2 3\"",
    };
    line(points, &format!("stroke=\"{colour}\" {style}"))
}

fn faded(series: &Series, drawn: String) -> String {
    if series.is_stale { format!("<g opacity=\"0.4\">\n{drawn}</g>\n") } else { drawn }
}

pub(crate) fn chart(chart: &Chart) -> String {
    let [width, height] = SIZE;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"Inter, Helvetica, Arial, sans-serif\" font-size=\"{FONT_SIZE}\" fill=\"#3a4250\">\n\
         <desc>{}</desc>\n<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n",
        escaped(&chart.method)
    );
    svg += &text(MARGIN, 26.0, "font-size=\"22\" font-weight=\"600\" fill=\"#181e2a\"", chart.title);
    let mut level = READING_LEVEL;
    for line in in_lines(&chart.reading) {
        let size = FONT_SIZE * ((width - 2.0 * MARGIN) / text_width(line)).min(1.0);
        svg += &text(MARGIN, level, &format!("font-size=\"{size:.1}\""), line);
        level += LINE_HEIGHT;
    }
    let (legend, top) = legend(chart, level);
    svg += &axes(chart, top);
    for series in &chart.series {
        let points: Vec<[f64; 2]> = chart.visible(series).into_iter().map(|point| place(point, top)).collect();
        svg += &faded(series, draw(series, &points));
    }
    svg + &legend + "</svg>\n"
}

/// One line if it fits, and otherwise two.
fn in_lines(sentence: &str) -> Vec<&str> {
    let fits = |text: &str| text_width(text) <= SIZE[0] - 2.0 * MARGIN;
    // A line does not begin with a unit.
    let mut breaks = sentence.match_indices(' ').map(|(at, _)| at);
    let last_break = breaks.rfind(|at| fits(&sentence[..*at]) && !sentence[..*at].ends_with(char::is_numeric));
    match last_break.filter(|_| !fits(sentence)) {
        Some(at) => vec![&sentence[..at], &sentence[at + 1..]],
        None => vec![sentence],
    }
}

fn text_width(text: &str) -> f64 {
    CHARACTER_WIDTH * text.chars().count() as f64
}

/// With their grid, labels and titles.
fn axes(chart: &Chart, top: f64) -> String {
    const GRID: &str = "stroke=\"#e3e6eb\"";
    let place = |shares| place(shares, top);
    let mut svg = String::new();
    for tick in chart.x.ticks(8) {
        let [foot, head] = [0.0, 1.0].map(|y| place([chart.x.share(tick), y]));
        svg += &line(&[foot, head], GRID);
        svg += &text(foot[0], foot[1] + LINE_HEIGHT, "text-anchor=\"middle\"", &chart.x.label(tick));
    }
    for tick in chart.y.ticks(7) {
        let [left, right] = [0.0, 1.0].map(|x| place([x, chart.y.share(tick)]));
        svg += &line(&[left, right], GRID);
        svg += &text(left[0] - MARGIN, left[1] + FONT_SIZE / 3.0, "text-anchor=\"end\"", &chart.y.label(tick));
    }
    svg += &line(&[[0.0, 1.0], [0.0, 0.0], [1.0, 0.0]].map(place), "stroke=\"#808894\"");
    let [middle_x, middle_y] = place([0.5, 0.5]);
    svg += &text(middle_x, SIZE[1] - 12.0, "text-anchor=\"middle\"", &chart.x.title);
    svg += &text(-middle_y, 22.0, "text-anchor=\"middle\" transform=\"rotate(-90)\"", &chart.y.title);
    svg
}

/// In as many lines as it takes, the first at `middle`. With it comes the height at which the plotting area can begin.
fn legend(chart: &Chart, mut middle: f64) -> (String, f64) {
    const SWATCH: f64 = 20.0;
    let mut svg = String::new();
    let mut left = MARGIN;
    for series in chart.legend() {
        let width = SWATCH + 6.0 + text_width(&series.name);
        // The legend of very many scenarios must leave room for their curves.
        if left > MARGIN && left + width > SIZE[0] && middle < BOTTOM / 2.0 {
            left = MARGIN;
            middle += LINE_HEIGHT;
        }
        let swatch = [[left, middle], [left + SWATCH, middle]];
        let centre = [[left + SWATCH / 2.0, middle]];
        svg += &faded(series, draw(series, if series.stroke.is_points() { &centre } else { &swatch }));
        svg += &text(left + SWATCH + 6.0, middle + FONT_SIZE / 3.0, "", &series.name);
        left += width + 16.0;
    }
    (svg, middle + LINE_HEIGHT)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{RoutingChoice, ScenarioFigures};
    use crate::charts::{self, DelayScale};

    #[test]
    fn a_long_legend_goes_on_in_further_lines_above_the_plot() {
        let plan = crate::testing::plan(include_str!("../../saved_networks/arpa.ron"));
        let figures = ScenarioFigures::of(&plan, RoutingChoice::in_force(&plan), &|| false).unwrap();
        let threshold = figures.threshold.unwrap();
        let mut chart = charts::power(&threshold, DelayScale::Whole, charts::throughput_axis(&threshold, None));
        chart.series.truncate(3);
        assert_eq!(legend(&chart, 76.0).1, 76.0 + LINE_HEIGHT);

        // No two of these fit in a line.
        for (number, series) in chart.series.iter_mut().enumerate() {
            series.name = format!("{number} {}", "long ".repeat(8)).into();
        }
        assert_eq!(legend(&chart, 76.0).1, 76.0 + LINE_HEIGHT * chart.legend().len() as f64);
    }
}
