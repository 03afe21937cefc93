//! The cells on the screen. Only those in view are touched, so the size of the matrix does not matter.

use super::cursor::{Cell, Cursor};
use super::{Matrix, TrafficEditor, clipboard};
use crate::app::scene::{Highlight, Typing};
use crate::app::theme::{self, Palette};
use crate::app::{Scene, Selection, widgets};
use crate::plan::Pair;
use crate::units::{BitRate, plain, significant};
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align, Align2, Color32, EventFilter, FontId, Mesh, Painter, Pos2, Rect, Response, ScrollArea, Sense, StrokeKind,
    Ui, Vec2, vec2,
};
use std::ops::Range;

const SMALLEST: Vec2 = vec2(9.0, 9.0);
const LARGEST: Vec2 = vec2(66.0, 21.0);
/// The names and the totals, which stay in view.
const NAMES: Vec2 = vec2(112.0, LARGEST.y);
const HEADERS: Vec2 = vec2(NAMES.x + LARGEST.x, 2.0 * LARGEST.y);

struct Geometry {
    /// The part of the screen that shows the matrix with its headers.
    view: Rect,
    /// The corner of cell (0, 0), perhaps out of view.
    origin: Pos2,
    cell: Vec2,
    size: usize,
}

impl Geometry {
    fn body(&self) -> Rect {
        Rect::from_min_max(self.view.min + HEADERS, self.view.max)
    }

    fn rect(&self, cell: Cell) -> Rect {
        Rect::from_min_size(self.origin + self.cell * vec2(cell.column as f32, cell.row as f32), self.cell)
    }

    /// The nearest cell.
    fn cell_at(&self, point: Pos2) -> Cell {
        let at = (point - self.origin) / self.cell;
        Cell { row: (at.y as usize).min(self.size - 1), column: (at.x as usize).min(self.size - 1) }
    }

    fn in_view(&self) -> (Range<usize>, Range<usize>) {
        let (first, last) = (self.cell_at(self.body().min), self.cell_at(self.view.max));
        (first.row..last.row + 1, first.column..last.column + 1)
    }

    fn has_text(&self) -> bool {
        self.cell.x >= 42.0
    }
}

impl TrafficEditor {
    pub(super) fn grid(&mut self, ui: &mut Ui, scene: &mut Scene, matrix: &Matrix) {
        let (size, cell) = (matrix.sites.len(), (SMALLEST + (LARGEST - SMALLEST) * self.zoom).round());
        ScrollArea::both().auto_shrink(false).animated(false).show_viewport(ui, |ui, viewport| {
            let (all, _) = ui.allocate_exact_size(HEADERS + cell * size as f32, Sense::hover());
            let view = viewport.translate(all.min.to_vec2()).intersect(all);
            let geometry = Geometry { view, origin: all.min + HEADERS, cell, size };
            let response = ui
                .interact(view, ui.scope_id().with("cells"), Sense::click_and_drag())
                .accessible_name("Traffic matrix");

            // An entry that went out of sight has been taken by the window.
            let pass = ui.ctx().cumulative_pass_nr();
            if std::mem::replace(&mut self.drawn, pass) + 1 < pass {
                (self.entry, self.refusal) = (None, None);
            }
            let (before, typed) = (self.cursor.active, self.entry.clone());
            self.point(ui, scene, matrix, &geometry, &response);
            let has_focus = ui.memory(|memory| memory.has_focus(response.id));
            if has_focus {
                let escape = self.entry.is_some() || self.cursor.active != self.cursor.corner;
                let filter = EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape };
                ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
                self.keys(ui, scene, matrix);
            }
            if (!has_focus || scene.ends_entries()) && self.entry.is_some() && self.refusal.is_none() {
                self.commit(scene, matrix, Cursor::at(self.cursor.active));
            }
            scene.report(match &self.entry {
                Some(entry) if self.entry != typed => Typing::Changed(
                    matrix.read(entry).ok().map(|rate| clipboard::fill(matrix, Cursor::at(self.cursor.active), rate)),
                ),
                Some(_) if has_focus => Typing::Unchanged,
                None if typed.is_some() => Typing::Ended,
                _ => Typing::Nothing,
            });
            if self.cursor.active != before || response.clicked() {
                self.followed = matrix.pair(self.cursor.active);
                scene.select(self.followed.map(Selection::demand).unwrap_or_default());
            }
            if std::mem::take(&mut self.must_scroll) {
                let target = geometry.rect(self.cursor.corner);
                ui.scroll_to_rect(Rect::from_min_max(target.min - HEADERS, target.max), None);
            }

            let palette = Palette::of(ui);
            self.cells(&ui.painter_at(geometry.body()), palette, matrix, &geometry);
            self.cursor(&ui.painter_at(geometry.body()), palette, &geometry, has_focus);
            self.headers(&ui.painter_at(view), palette, matrix, &geometry);
        });
    }

    fn point(&mut self, ui: &Ui, scene: &mut Scene, matrix: &Matrix, geometry: &Geometry, response: &Response) {
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
        let (cell, body, last) = (geometry.cell_at(pointer), geometry.body(), geometry.size - 1);
        if let Some(pair) = matrix.pair(cell).filter(|_| body.contains(pointer) && !response.dragged()) {
            scene.light_up(Highlight::Demand(pair));
            if self.entry.is_none() {
                response.clone().on_hover_ui_at_pointer(|ui| tooltip(ui, scene, pair));
            }
        }
        let (is_pressed, extends, origin) =
            ui.input(|it| (it.pointer.primary_pressed(), it.modifiers.shift, it.pointer.press_origin()));
        if is_pressed || response.clicked() || response.drag_started() {
            response.request_focus();
        }
        // A press on a header takes its whole row or column.
        let start = origin.unwrap_or(pointer);
        let reach = |cell: Cell, edge: usize| Cell {
            row: if start.y < body.top() { edge } else { cell.row },
            column: if start.x < body.left() { edge } else { cell.column },
        };
        if is_pressed && self.commit(scene, matrix, Cursor::at(self.cursor.active)) {
            let active = if extends { self.cursor.active } else { reach(geometry.cell_at(start), 0) };
            self.cursor = Cursor { active, corner: reach(cell, last) };
        } else if response.dragged() && self.entry.is_none() {
            self.cursor.corner = reach(cell, last);
            self.must_scroll = body.contains(start) && !body.contains(pointer);
        } else if response.double_clicked() && self.entry.is_none() {
            self.entry = matrix.pair(self.cursor.active).map(|_| matrix.text(self.cursor.active));
        }
    }

    fn cells(&self, painter: &Painter, palette: &Palette, matrix: &Matrix, geometry: &Geometry) {
        let (rows, columns) = geometry.in_view();
        // Three decades of heat, on a logarithmic scale, since demands differ by orders of magnitude.
        let [least, most] = self.totals.1.range.unwrap_or([1.0; 2]);
        let span = (most / least).ln().clamp(1.0, 1000_f64.ln());
        let heat =
            |rate: BitRate| palette.tint(0.06 + 0.46 * (1.0 + (rate.0 / most).ln() / span).max(0.0).powf(1.5) as f32);
        let (mut mesh, mut numbers) = (Mesh::default(), Vec::new());
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let (rect, pair) = (geometry.rect(Cell { row, column }), matrix.pair(Cell { row, column }));
            let rate = pair.map(|pair| matrix.plan.traffic.get(pair));
            let colour = rate.map_or(palette.button, |rate| if rate.0 > 0.0 { heat(rate) } else { palette.field });
            mesh.add_colored_rect(Rect::from_min_max(rect.min, rect.max - Vec2::splat(1.0)), colour);
            if pair.and_then(|pair| matrix.plan.routes.get(&pair)).is_some_and(|route| route.pinned) {
                mesh.add_colored_rect(Rect::from_min_size(rect.min, vec2(3.0, rect.height() - 1.0)), palette.amber);
            }
            numbers.extend(rate.filter(|rate| rate.0 > 0.0 && geometry.has_text()).map(|rate| (rect, rate)));
        }
        painter.add(mesh);
        numbers
            .into_iter()
            .for_each(|(rect, rate)| text(painter, rect, &figure(rate, matrix.unit), Align::Max, palette.text));
    }

    fn cursor(&self, painter: &Painter, palette: &Palette, geometry: &Geometry, has_focus: bool) {
        let (active, colour) =
            (geometry.rect(self.cursor.active), if has_focus { palette.accent } else { palette.weak });
        let range = active.union(geometry.rect(self.cursor.corner));
        if range != active {
            painter.rect(range, 0.0, palette.text.gamma_multiply(0.1), (1.0, colour), StrokeKind::Inside);
        }
        let Some(entry) = &self.entry else {
            painter.rect_stroke(active, 1.0, (2.0, colour), StrokeKind::Inside);
            return;
        };
        let galley = painter.layout_no_wrap(entry.clone(), FontId::proportional(theme::BODY), palette.text);
        let rect = Rect::from_min_size(active.min, LARGEST.max(galley.size() + vec2(14.0, 0.0)));
        let start = rect.left_center() + vec2(6.0, -galley.size().y / 2.0);
        painter.rect(
            rect,
            1.0,
            palette.field,
            (2.0, if self.refusal.is_some() { palette.red } else { colour }),
            StrokeKind::Inside,
        );
        painter.vline(start.x + galley.size().x + 1.0, rect.y_range().shrink(4.0), (1.0, palette.text));
        painter.galley(start, galley, palette.text);
    }

    fn headers(&self, painter: &Painter, palette: &Palette, matrix: &Matrix, geometry: &Geometry) {
        let ((rows, columns), body, corner, totals) =
            (geometry.in_view(), geometry.body(), geometry.view.min, &self.totals.1);
        let write = |painter: &Painter, places: [Rect; 2], align: Align, site, total: BitRate, is_chosen: bool| {
            text(
                painter,
                places[0],
                &widgets::shortened(matrix.plan.site_name(site), (places[0].width() / 7.0) as usize),
                align,
                if is_chosen { palette.accent } else { palette.text },
            );
            text(painter, places[1], &figure(total, matrix.unit), Align::Max, palette.weak);
        };
        // With small cells, only every few sites are named.
        let left = painter.with_clip_rect(Rect::from_x_y_ranges(corner.x..=body.left(), body.y_range()));
        for row in rows.filter(|row| row % (14.0 / geometry.cell.y).ceil() as usize == 0) {
            let line =
                Rect::from_x_y_ranges(corner.x..=body.left() - 3.0, geometry.rect(Cell { row, column: 0 }).y_range());
            let site = matrix.sites[row];
            write(
                &left,
                line.split_left_right_at_x(corner.x + NAMES.x).into(),
                Align::Min,
                site,
                totals.sent(site),
                self.cursor.rows().contains(&row),
            );
        }
        let (top, every) = (
            painter.with_clip_rect(Rect::from_x_y_ranges(body.x_range(), corner.y..=body.top())),
            (42.0 / geometry.cell.x).ceil(),
        );
        for column in columns.filter(|column| column % every as usize == 0) {
            let start = geometry.rect(Cell { row: 0, column }).left();
            let (name, total) = Rect::from_x_y_ranges(start..=start + every * geometry.cell.x, corner.y..=body.top())
                .split_top_bottom_at_fraction(0.5);
            let (site, is_chosen) = (matrix.sites[column], self.cursor.columns().contains(&column));
            if geometry.has_text() {
                write(&top, [name, total], Align::Max, site, totals.received(site), is_chosen);
            } else {
                text(&top, name.translate(vec2(-4.0, NAMES.y)), matrix.plan.site_name(site), Align::Min, palette.text);
            }
        }
        let place = |x: f32, y: f32, width: f32| Rect::from_min_size(corner + vec2(x, y), vec2(width, NAMES.y));
        text(painter, place(0.0, 0.0, NAMES.x), "From ↓   To →", Align::Min, palette.weak);
        text(painter, place(NAMES.x, 0.0, LARGEST.x - 3.0), "Total", Align::Max, palette.weak);
        text(painter, place(0.0, NAMES.y, NAMES.x), "Total", Align::Min, palette.weak);
        text(
            painter,
            place(NAMES.x, NAMES.y, LARGEST.x - 3.0),
            &figure(totals.all, matrix.unit),
            Align::Max,
            palette.weak,
        );
    }
}

/// Three digits, or all of the whole part.
fn figure(rate: BitRate, unit: f64) -> String {
    match rate.0 / unit {
        value if value >= 1e7 || (value > 0.0 && value < 1e-4) => format!("{value:.1e}"),
        value if value >= 1000.0 => significant(value.round(), 7),
        value => plain(value, if value < 0.01 { 2 } else { 3 }),
    }
}

fn text(painter: &Painter, rect: Rect, text: &str, align: Align, colour: Color32) {
    let rect = rect.shrink2(vec2(4.0, 0.0));
    let mut job = LayoutJob::simple_singleline(text.to_owned(), FontId::proportional(theme::SMALL), colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width());
    let galley = painter.layout_job(job);
    painter.galley(Align2([align, Align::Center]).align_size_within_rect(galley.size(), rect).min, galley, colour);
}

fn tooltip(ui: &mut Ui, scene: &Scene, pair: Pair) {
    let rate = scene.plan.traffic.get(pair);
    let delay = scene.performance().filter(|_| rate.0 > 0.0).map(|it| {
        match it.delay_along(&it.paths(pair)).map(|delay| delay.total()) {
            Some(Some(delay)) => format!(" · delay {delay}"),
            Some(None) => " · overloaded".into(),
            None => " · no path".into(),
        }
    });
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.label(theme::strong(scene.plan.pair_name(pair)));
    ui.weak(format!("{rate}{}", delay.unwrap_or_default()));
}
