//! Draws a chart description.

use super::icon_button;
use crate::app::files::Export;
use crate::app::theme::{self, Palette, SMALL};
use crate::app::{Scene, icons};
use crate::charts::{Axis, Chart, Series, Stroke};
use crate::report::{csv, svg};
use egui::{Align, FontId, Label, Layout, Popup, Response, RichText, Sense, Shape, Ui, vec2};
use egui_plot::{AxisHints, GridMark, HoverPosition, Line, LineStyle, Plot, PlotBounds, Points, Polygon};

pub(in crate::app) struct Drawn {
    pub(in crate::app) response: Response,
    transform: egui_plot::PlotTransform,
}

impl Drawn {
    fn pointer(&self) -> Option<egui::Pos2> {
        self.response.interact_pointer_pos().or(self.response.hover_pos())
    }

    /// Where the pointer is along the x axis, in the axis's units.
    pub(in crate::app) fn pointer_x(&self, chart: &Chart) -> Option<f64> {
        self.pointer().map(|at| chart.x.value(self.transform.value_from_position(at).x.clamp(0.0, 1.0)))
    }

    /// Where a point of the chart is on the screen.
    pub(in crate::app) fn place(&self, chart: &Chart, [x, y]: [f64; 2]) -> egui::Pos2 {
        self.transform.position_from_point(&[chart.x.share(x), chart.y.share(y)].into())
    }
}

/// Fills the available space. `buttons` adds to the buttons beside the title.
pub(in crate::app) fn show(
    ui: &mut Ui,
    scene: &mut Scene,
    chart: &Chart,
    opacity: f32,
    buttons: impl FnOnce(&mut Ui),
) -> Drawn {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            buttons(ui);
            export_menu(ui, scene, chart);
            method(ui, chart);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(theme::strong(chart.title)).truncate())
            });
        });
    });
    ui.multiply_opacity(opacity);
    // Where room is short, the plot comes first. Pointing at a curve still names it.
    if ui.available_height() > 110.0 {
        ui.add(Label::new(RichText::new(&chart.reading).small()).truncate());
    }
    if ui.available_height() > 135.0 {
        legend(ui, chart);
    }
    ui.add_space(3.0);
    plot(ui, chart)
}

fn method(ui: &mut Ui, chart: &Chart) {
    ui.add_space(4.0);
    ui.label(RichText::new(icons::INFO).size(15.0).weak()).on_hover_text(&chart.method);
}

fn export_menu(ui: &mut Ui, scene: &mut Scene, chart: &Chart) {
    Popup::menu(&icon_button(ui, icons::EXPORT, &format!("Export {}", chart.title))).show(|ui| {
        let exports: [(&str, &dyn Fn() -> Export); 3] = [
            ("Data as CSV…", &|| Export::Csv(chart.title, csv::chart(chart))),
            ("Picture as SVG…", &|| Export::Svg(chart.title, svg::chart(chart))),
            ("Picture as PNG…", &|| Export::Png(chart.title, svg::chart(chart))),
        ];
        exports
            .into_iter()
            .filter(|(text, _)| ui.button(*text).clicked())
            .for_each(|(_, export)| scene.act(export().chosen()));
    });
}

fn legend(ui: &mut Ui, chart: &Chart) {
    let palette = Palette::of(ui);
    ui.scope(|ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().interact_size.y) = (7.0, 15.0);
        ui.horizontal_wrapped(|ui| {
            for series in chart.legend() {
                let name = ui.painter().layout_no_wrap(
                    series.name.to_string(),
                    FontId::proportional(SMALL - 1.0),
                    palette.weak,
                );
                let swatch = if series.stroke.is_points() { 7.0 } else { 11.0 };
                let (rect, _) = ui.allocate_exact_size(name.size() + vec2(swatch + 3.0, 0.0), Sense::hover());
                let (ends, colour) =
                    ([0.0, swatch].map(|x| rect.left_center() + vec2(x, 0.0)), palette.ink(series.ink));
                match series.stroke {
                    Stroke::Marks | Stroke::Specks => {
                        _ = ui.painter().circle_filled(ends[0].lerp(ends[1], 0.5), 3.2, colour)
                    }
                    Stroke::Shade => _ = ui.painter().line_segment(ends, (8.0, colour.gamma_multiply(0.35))),
                    Stroke::Solid | Stroke::Bars => _ = ui.painter().line_segment(ends, (2.0, colour)),
                    Stroke::Dashed => ui.painter().extend(Shape::dashed_line(&ends, (1.3, colour), 4.5, 2.0)),
                    Stroke::Dotted => ui.painter().extend(Shape::dashed_line(&ends, (1.3, colour), 2.0, 2.5)),
                }
                ui.painter().galley(rect.left_top() + vec2(swatch + 3.0, 0.0), name, palette.weak);
            }
        });
    });
}

/// The plot's own coordinates run from 0 to 1 on both axes, so that it treats logarithmic axes like any other.
fn plot(ui: &mut Ui, chart: &Chart) -> Drawn {
    let (palette, size) = (Palette::of(ui), ui.available_size().max(vec2(120.0, 60.0)));
    let marks = |axis: &Axis, intervals: f32| {
        let shares: Vec<f64> =
            axis.ticks((intervals as usize).max(3)).into_iter().map(|tick| axis.share(tick)).collect();
        move |_| shares.iter().map(|share| GridMark { value: *share, step_size: 1.0 }).collect()
    };
    let hints = |hints: AxisHints<'static>, axis: &Axis| {
        // An upright title that is longer than the plot is high keeps only its unit.
        let unit = axis.title.split_once('(').map(|(_, unit)| unit.trim_end_matches(')'));
        let title = unit.filter(|_| std::ptr::eq(axis, &chart.y) && size.y < 125.0).unwrap_or(&axis.title);
        let (title, axis) = (theme::caption(title), axis.clone());
        let ticks = hints.formatter(move |mark, _| {
            axis.label(Some(axis.value(mark.value)).filter(|it| it.abs() > 1e-9 * axis.range[1]).unwrap_or(0.0))
        });
        vec![
            ticks
                .label(title)
                .label_spacing(1.0..=2.0)
                .tick_label_color(palette.weak)
                .tick_label_font(FontId::proportional(SMALL - 1.0)),
        ]
    };
    let describe = |hover: &HoverPosition| match hover {
        HoverPosition::NearDataPoint { plot_name, position, .. } => {
            let line = |axis: &Axis, share| format!("{}: {}", axis.title, axis.label(axis.value(share)));
            Some(format!("{plot_name}\n{}\n{}", line(&chart.x, position.x), line(&chart.y, position.y)))
        }
        HoverPosition::Elsewhere { .. } => None,
    };
    let plot = Plot::new(chart.title)
        .width(size.x)
        .height(size.y)
        .custom_x_axes(hints(AxisHints::new_x(), &chart.x))
        .custom_y_axes(hints(AxisHints::new_y().min_thickness(26.0), &chart.y))
        .x_grid_spacer(marks(&chart.x, size.x / 45.0))
        .y_grid_spacer(marks(&chart.y, size.y / 26.0))
        .grid_color(palette.line.gamma_multiply(0.7))
        .grid_fade(0.0)
        .show_background(false)
        .show_crosshair(false)
        .label_formatter(describe)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_drag(false)
        .allow_axis_zoom_drag(false)
        .allow_boxed_zoom(false)
        .allow_double_click_reset(false);
    let drawn = plot.show(ui, |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max([-0.004, -0.008], [1.0, 1.035]));
        chart.series.iter().for_each(|series| add(plot, series, chart.visible(series), palette));
    });
    Drawn { response: drawn.response.accessible_name(format!("{} plot", chart.title)), transform: drawn.transform }
}

fn add(plot: &mut egui_plot::PlotUi, series: &Series, points: Vec<[f64; 2]>, palette: &Palette) {
    let colour = palette.ink(series.ink).gamma_multiply(if series.is_stale { 0.4 } else { 1.0 });
    let (width, style) = match series.stroke {
        Stroke::Marks => {
            plot.points(Points::new("", points.clone()).radius(6.0).color(palette.panel).allow_hover(false));
            return plot.points(Points::new(&*series.name, points).radius(4.5).color(colour));
        }
        Stroke::Specks => return plot.points(Points::new(&*series.name, points).radius(3.0).color(colour)),
        Stroke::Shade => {
            let area = Polygon::new(&*series.name, points).fill_color(colour.gamma_multiply(0.16));
            return plot.polygon(area.stroke((0.0, colour)).allow_hover(false));
        }
        Stroke::Bars => {
            let bar = |ends: &[[f64; 2]]| {
                Line::new("", ends.to_vec()).color(colour).width(1.6).allow_hover(false).allow_band(false)
            };
            return points.chunks(2).for_each(|ends| plot.line(bar(ends)));
        }
        Stroke::Solid => (2.0, LineStyle::Solid),
        Stroke::Dashed => (1.2, LineStyle::Dashed { length: 6.0 }),
        Stroke::Dotted => (1.2, LineStyle::Dashed { length: 2.5 }),
    };
    plot.line(Line::new(&*series.name, points).color(colour).width(width).style(style).allow_band(false));
}
