//! Draws a chart description.

mod labels;
mod legend;

use crate::app::parts::PlanColours;
use crate::app::state::{Export, Scene};
use crate::app::theme::{self, Palette, SMALL, icons};
use crate::app::widgets::{cells, icon_button, text_width};
use crate::charts::{Axis, Chart, Series, Stroke};
use crate::report::{csv, svg};
use crate::units::Quantity;
use egui::text::LayoutJob;
use egui::{Align, FontId, Label, Layout, Popup, Pos2, Response, RichText, Sense, Ui, UiBuilder, Vec2, vec2};
use egui_plot::{AxisHints, GridMark, HoverPosition, Line, LineStyle, Plot, PlotBounds, Points, Polygon};
use std::borrow::Cow;

/// The least distance between ticks along each axis, in a panel's plot and in a lesson's large one.
const CLOSE_TICKS: Vec2 = vec2(45.0, 26.0);
const ROOMY_TICKS: Vec2 = vec2(78.0, 30.0);

/// The width of the longest caption on one line, in the usual font.
const LONGEST_CAPTION: f32 = 560.0;
/// A caption gives way before a plot with its axes gets lower than this.
const LOWEST_PLOT: f32 = 110.0;
/// In a plot that is taller than this, the words grow with it, so that they can be read from the back of a room.
const TALL_PLOT: f32 = 420.0;
const MOST_GROWTH: f32 = 1.6;

/// A chart as it stands on the screen.
pub(crate) struct Drawn {
    pub(crate) response: Response,
    transform: egui_plot::PlotTransform,
    x: Axis,
    y: Axis,
}

impl Drawn {
    /// Where the pointer is along the x axis, in base units. It stops short of the left end, where nothing is left to drag.
    pub(crate) fn pointer_x(&self) -> Option<f64> {
        let pointer = self.response.interact_pointer_pos().or(self.response.hover_pos())?;
        let share =
            self.transform.value_from_position(pointer).x.clamp(if self.x.zone.is_some() { 0.0 } else { 0.005 }, 1.0);
        Some(self.x.value(share) * self.x.factor)
    }

    /// Where a point is on the screen, if it is within the axes.
    pub(crate) fn place(&self, x: impl Quantity, y: impl Quantity) -> Option<Pos2> {
        let shares = [self.x.share(self.x.of(x)), self.y.share(self.y.of(y))];
        let is_inside = shares.iter().all(|share| (0.0..=1.0).contains(share));
        is_inside.then(|| self.transform.position_from_point(&shares.into()))
    }

    /// The same for a point in the units of the axes, wherever it is.
    pub(crate) fn place_in_units(&self, [x, y]: [f64; 2]) -> Pos2 {
        self.transform.position_from_point(&[self.x.share(x), self.y.share(y)].into())
    }
}

/// The axes on which a chart was last drawn.
#[derive(Clone)]
struct LastAxes {
    x: Axis,
    y: Axis,
    pass: u64,
}

/// Keeps a chart on its axes through a drag or an accepted proposal, so that the change can be seen. Afterwards they
/// give way only if a marked point has left them.
fn steadied<'a>(ui: &Ui, scene: &Scene, chart: &'a Chart) -> Cow<'a, Chart> {
    let id = ui.make_persistent_id((chart.title, chart.y.subject(), chart.y.logarithmic));
    let pass = ui.ctx().cumulative_pass_nr();
    let last = ui.data(|data| data.get_temp::<LastAxes>(id));
    let last = last.filter(|last| scene.document.holds_axes() && last.pass + 1 >= pass);
    let held = last.map(|last| chart.clone().on_axes(last.x, last.y));
    let is_dragging = scene.document.history().is_dragging();
    let shown = held.filter(|held| is_dragging || held.marks_in_view() >= chart.marks_in_view());
    let shown = shown.map_or(Cow::Borrowed(chart), Cow::Owned);
    ui.data_mut(|data| data.insert_temp(id, LastAxes { x: shown.x.clone(), y: shown.y.clone(), pass }));
    shown
}

/// Fills the available space.
pub(crate) fn show(ui: &mut Ui, scene: &mut Scene, chart: &Chart, opacity: f32) -> Drawn {
    with_buttons(ui, scene, chart, opacity, |_, _| (), |_, _| ())
}

/// Only the plot, under a legend of one line, so that the axes never move.
pub(crate) fn under_legend(ui: &mut Ui, chart: &Chart) -> Drawn {
    let (line, _) = ui.allocate_exact_size(vec2(ui.available_width(), 15.0), Sense::hover());
    legend::show(&mut ui.new_child(UiBuilder::new().max_rect(line)), chart);
    plot(ui, chart, ROOMY_TICKS)
}

/// Side by side.
pub(crate) fn in_a_row(ui: &mut Ui, scene: &mut Scene, charts: &[Chart], opacity: f32) {
    for (mut ui, chart) in cells(ui, charts.len(), charts.len()).into_iter().zip(charts) {
        show(&mut ui, scene, chart, opacity);
    }
}

/// `buttons` go at the right of the usual ones, and `switch` at their left.
pub(crate) fn with_buttons(
    ui: &mut Ui,
    scene: &mut Scene,
    chart: &Chart,
    opacity: f32,
    buttons: impl FnOnce(&mut Ui, &mut Scene),
    switch: impl FnOnce(&mut Ui, &mut Scene),
) -> Drawn {
    title_row(ui, scene, chart, buttons, |ui, scene| {
        switch(ui, scene);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| title(ui, chart.title));
    });
    ui.multiply_opacity(opacity);
    // Where room is short, the plot comes first. Pointing at a curve still names it.
    if ui.available_height() > LOWEST_PLOT {
        ui.add(Label::new(RichText::new(&chart.reading).small()).truncate());
    }
    if ui.available_height() > LOWEST_PLOT + 25.0 {
        legend::steady(ui, scene, chart);
    }
    ui.add_space(3.0);
    plot(ui, &steadied(ui, scene, chart), CLOSE_TICKS)
}

/// With its caption in full, and the names of its curves where they run. `heading` stands for the title.
pub(crate) fn labelled(
    ui: &mut Ui,
    scene: &mut Scene,
    chart: &Chart,
    opacity: f32,
    buttons: impl FnOnce(&mut Ui, &mut Scene),
    heading: impl FnOnce(&mut Ui, &mut Scene),
) -> Drawn {
    title_row(ui, scene, chart, buttons, |ui, scene| {
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| heading(ui, scene));
    });
    ui.multiply_opacity(opacity);
    let growth = (ui.available_size().min_elem() / TALL_PLOT).clamp(1.0, MOST_GROWTH);
    caption(ui, &chart.reading, growth);
    ui.add_space(3.0);
    let chart = steadied(ui, scene, chart);
    let drawn = plot(ui, &chart, CLOSE_TICKS * growth);
    labels::show(ui, &chart, &drawn.transform, growth);
    drawn
}

pub(crate) fn title(ui: &mut Ui, title: &str) {
    ui.add(Label::new(theme::strong(title)).truncate());
}

/// From right to left. `rest` fills what the buttons leave.
fn title_row(
    ui: &mut Ui,
    scene: &mut Scene,
    chart: &Chart,
    buttons: impl FnOnce(&mut Ui, &mut Scene),
    rest: impl FnOnce(&mut Ui, &mut Scene),
) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            buttons(ui, scene);
            export_menu(ui, scene, chart);
            ui.add_space(4.0);
            ui.label(RichText::new(icons::INFO).size(15.0).weak()).on_hover_text(&chart.method);
            rest(ui, scene);
        });
    });
}

/// Its height follows from the room and not from its words, so that neighbours line up and no edit moves the axes.
fn caption(ui: &mut Ui, text: &str, growth: f32) {
    let font = FontId::proportional(SMALL * growth);
    let row_height = ui.fonts_mut(|fonts| fonts.row_height(&font));
    let room = ui.available_size();
    let rows_needed = (LONGEST_CAPTION * growth / room.x).ceil();
    let rows = rows_needed.min((room.y - LOWEST_PLOT) / row_height).floor().max(1.0);
    let mut job = LayoutJob::simple(with_units_attached(text), font, Palette::of(ui).text, room.x);
    job.wrap.max_rows = rows as usize;
    let galley = ui.painter().layout_job(job);
    let (rect, _) = ui.allocate_exact_size(vec2(room.x, rows * row_height), Sense::hover());
    ui.new_child(UiBuilder::new().max_rect(rect)).add(Label::new(galley));
}

/// So that no line ends between a number and its unit.
fn with_units_attached(text: &str) -> String {
    let mut attached = String::new();
    for word in text.split(' ') {
        let symbol = word.trim_end_matches([',', '.']);
        let is_unit = symbol.contains('/') || ["%", "s", "ms", "µs", "ns"].contains(&symbol);
        if !attached.is_empty() {
            attached.push(if is_unit { '\u{a0}' } else { ' ' });
        }
        attached += word;
    }
    attached
}

fn export_menu(ui: &mut Ui, scene: &mut Scene, chart: &Chart) {
    Popup::menu(&icon_button(ui, icons::EXPORT, &format!("Export {}", chart.title))).show(|ui| {
        let exports: [(&str, &dyn Fn() -> Export); 3] = [
            ("Data as CSV…", &|| Export::Csv(chart.title, csv::chart(chart))),
            ("Picture as SVG…", &|| Export::Svg(chart.title, svg::chart(chart))),
            ("Picture as PNG…", &|| Export::Png(chart.title, svg::chart(chart))),
        ];
        for (text, export) in exports {
            if ui.button(text).clicked() {
                scene.act(export().chosen());
            }
        }
    });
}

/// The plot's own coordinates run from 0 to 1 on both axes, so that it treats logarithmic axes like any other.
fn plot(ui: &mut Ui, chart: &Chart, tick_gaps: Vec2) -> Drawn {
    let palette = Palette::of(ui);
    let size = ui.available_size().max(vec2(120.0, 60.0));
    let marks = |axis: &Axis, intervals: f32| {
        let shares: Vec<f64> =
            axis.ticks((intervals as usize).max(3)).into_iter().map(|tick| axis.share(tick)).collect();
        move |_| shares.iter().map(|share| GridMark { value: *share, step_size: 1.0 }).collect()
    };
    let hints = |hints: AxisHints<'static>, axis: &Axis| {
        // An upright title that is longer than the plot is high keeps only its unit.
        let unit = axis.title.split_once('(').map(|(_, unit)| unit.trim_end_matches(')'));
        let needed =
            if std::ptr::eq(axis, &chart.y) { text_width(ui, &axis.title, FontId::proportional(SMALL)) } else { 0.0 };
        let title = unit.filter(|_| needed > size.y - 30.0).unwrap_or(&axis.title);
        let title = theme::caption(title);
        let axis = axis.clone();
        let ticks = hints.formatter(move |mark, _| {
            // Rounding must not turn the tick at zero into 1e-17.
            let value = axis.value(mark.value);
            let is_zero = !axis.logarithmic && value.abs() < 1e-9 * axis.range[1];
            axis.label(if is_zero { 0.0 } else { value })
        });
        vec![
            ticks
                .label(title)
                .label_spacing(1.0..=2.0)
                .tick_label_color(palette.weak)
                .tick_label_font(FontId::proportional(SMALL - 1.0)),
        ]
    };
    let is_dragging = ui.input(|input| input.pointer.any_down());
    let describe = |hover: &HoverPosition| match hover {
        HoverPosition::NearDataPoint { plot_name, position, .. } if !is_dragging => {
            let line = |axis: &Axis, share| format!("{}: {}", axis.title, axis.reading(axis.value(share)));
            Some(format!("{plot_name}\n{}\n{}", line(&chart.x, position.x), line(&chart.y, position.y)))
        }
        _ => None,
    };
    let plot = Plot::new(chart.title)
        .width(size.x)
        .height(size.y)
        .custom_x_axes(hints(AxisHints::new_x(), &chart.x))
        .custom_y_axes(hints(AxisHints::new_y().min_thickness(26.0), &chart.y))
        .x_grid_spacer(marks(&chart.x, size.x / tick_gaps.x))
        .y_grid_spacer(marks(&chart.y, size.y / tick_gaps.y))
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
        for series in &chart.series {
            add(plot, series, chart.visible(series), palette);
        }
    });
    let response = drawn.response.accessible_name(format!("{} plot", chart.title));
    Drawn { response, transform: drawn.transform, x: chart.x.clone(), y: chart.y.clone() }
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
            for ends in points.chunks(2) {
                plot.line(bar(ends));
            }
            return;
        }
        Stroke::Note => return,
        Stroke::Solid => (2.0, LineStyle::Solid),
        Stroke::Fine => (1.2, LineStyle::Solid),
        Stroke::Dashed => (1.2, LineStyle::Dashed { length: 6.0 }),
        Stroke::Dotted => (1.2, LineStyle::Dashed { length: 2.5 }),
    };
    plot.line(
        Line::new(&*series.name, points)
            .color(colour)
            .width(width)
            .style(style)
            .allow_band(false)
            .allow_hover(!series.is_guide()),
    );
}
