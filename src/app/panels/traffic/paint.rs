//! Paints the matrix. Only the cells in view are touched, so its size does not matter.

use super::cursor::MatrixCell;
use super::geometry::{MatrixGeometry, PADDING, READABLE};
use super::{Matrix, TrafficEditor};
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::plan::SiteId;
use crate::units::{Arithmetic, BitRate, plain, significant};
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align, Align2, Color32, FontId, Mesh, Painter, Rect, StrokeKind, Ui, Vec2, pos2, vec2};

pub(super) struct MatrixPicture<'a> {
    pub(super) editor: &'a TrafficEditor,
    pub(super) matrix: &'a Matrix<'a>,
    pub(super) geometry: &'a MatrixGeometry,
    pub(super) palette: &'a Palette,
    pub(super) has_focus: bool,
}

impl MatrixPicture<'_> {
    pub(super) fn paint(&self, ui: &Ui) {
        let body = ui.painter_at(self.geometry.body());
        self.cells(&body);
        self.cursor(&body);
        let whole = ui.painter_at(self.geometry.view);
        self.row_headers(&whole);
        self.column_headers(&whole);
        self.corner(&whole);
    }

    /// Three decades of heat, on a logarithmic scale, since demands differ by orders of magnitude.
    fn heat(&self) -> impl Fn(BitRate) -> Color32 {
        let [least, most] = self.editor.totals.1.range.unwrap_or([1.0; 2]);
        let span = (most / least).ln().clamp(1.0, 1000_f64.ln());
        move |rate| {
            let height = (1.0 + (rate.0 / most).ln() / span).max(0.0);
            self.palette.tint(0.06 + 0.46 * height.powf(1.5) as f32)
        }
    }

    fn cells(&self, painter: &Painter) {
        let Self { matrix, geometry, palette, .. } = self;
        let heat = self.heat();
        let mut mesh = Mesh::default();
        let mut numbers = Vec::new();
        for row in geometry.rows_in_view() {
            for column in geometry.columns_in_view() {
                let rect = geometry.rect(MatrixCell { row, column });
                let inside = Rect::from_min_max(rect.min, rect.max - Vec2::splat(1.0));
                let Some(pair) = matrix.pair(MatrixCell { row, column }) else {
                    mesh.add_colored_rect(inside, palette.button);
                    continue;
                };
                let rate = matrix.plan.traffic.get(pair);
                mesh.add_colored_rect(inside, if rate.0 > 0.0 { heat(rate) } else { palette.field });
                if matrix.plan.routes.get(&pair).is_some_and(|route| route.pinned) {
                    mesh.add_colored_rect(inside.with_max_x(inside.left() + 3.0), palette.amber);
                }
                if rate.0 > 0.0 && geometry.sizes.has_text {
                    numbers.push((rect, rate));
                }
            }
        }
        painter.add(mesh);
        for (rect, rate) in numbers {
            text(painter, rect, &figure(rate, matrix.unit), Align::Max, palette.text);
        }
    }

    /// Without the keyboard, a cursor would promise that typing goes there. It then only marks the selected demand.
    fn shows_cursor(&self) -> bool {
        self.has_focus || self.editor.followed.is_some()
    }

    fn cursor(&self, painter: &Painter) {
        let Self { editor, geometry, palette, has_focus, .. } = *self;
        let colour = if has_focus { palette.accent } else { palette.weak };
        let active = geometry.rect(editor.cursor.active);
        let range = active.union(geometry.rect(editor.cursor.corner));
        if range != active {
            painter.rect(range, 0.0, palette.text.gamma_multiply(0.1), (1.0, colour), StrokeKind::Inside);
        }
        let Some(entry) = &editor.entry else {
            if self.shows_cursor() {
                painter.rect_stroke(active, 1.0, (if has_focus { 2.0 } else { 1.0 }, colour), StrokeKind::Inside);
            }
            return;
        };
        let font = FontId::proportional(theme::BODY);
        let galley = painter.layout_no_wrap(entry.clone(), font.clone(), palette.text);
        let result = painter.layout_no_wrap(self.result_of(entry).unwrap_or_default(), font, palette.weak);
        let size = READABLE.max(active.size()).max(galley.size() + vec2(result.size().x + 14.0, 0.0));
        // A long entry in the last column grows to the left.
        let left = active.left().min(geometry.view.right() - size.x).max(geometry.body().left());
        let rect = Rect::from_min_size(pos2(left, active.top()), size);
        let start = rect.left_center() + vec2(6.0, -galley.size().y / 2.0);
        let edge = if editor.refusal.is_some() { palette.red } else { colour };
        painter.rect(rect, 1.0, palette.field, (2.0, edge), StrokeKind::Inside);
        painter.vline(start.x + galley.size().x + 1.0, rect.y_range().shrink(4.0), (1.0, palette.text));
        painter.galley(start + vec2(galley.size().x + 2.0, 0.0), result, palette.weak);
        painter.galley(start, galley, palette.text);
    }

    /// " = 70.3", for an entry that is arithmetic.
    fn result_of(&self, entry: &str) -> Option<String> {
        Arithmetic::of(entry)?;
        let present = self.matrix.plan.traffic.get(self.matrix.pair(self.editor.cursor.active)?);
        Some(format!(" = {}", figure(self.matrix.read(entry, present).ok()?, self.matrix.unit)))
    }

    fn name(&self, painter: &Painter, rect: Rect, site: SiteId, align: Align, is_chosen: bool) {
        let colour = if is_chosen && self.shows_cursor() { self.palette.accent } else { self.palette.text };
        let name = self.matrix.plan.site_name(site);
        let width = painter.layout_no_wrap(name.into(), FontId::proportional(theme::SMALL), colour).size().x;
        // Names that differ often do so at their ends, so a long one loses its middle.
        let fitting = (rect.width() - 2.0 * PADDING) / width;
        let letters = if fitting >= 1.0 { usize::MAX } else { (0.9 * fitting * name.chars().count() as f32) as usize };
        text(painter, rect, &widgets::shortened(name, letters), align, colour);
    }

    fn total(&self, painter: &Painter, rect: Rect, total: BitRate) {
        text(painter, rect, &figure(total, self.matrix.unit), Align::Max, self.palette.weak);
    }

    fn row_headers(&self, painter: &Painter) {
        let Self { editor, matrix, geometry, .. } = self;
        let across = geometry.view.left()..=geometry.body().left() - 3.0;
        let painter = painter.with_clip_rect(Rect::from_x_y_ranges(across.clone(), geometry.body().y_range()));
        // With small cells, only every few sites are named.
        let every = (14.0 / geometry.sizes.cell.y).ceil() as usize;
        for row in geometry.rows_in_view().filter(|row| row % every == 0) {
            let line = Rect::from_x_y_ranges(across.clone(), geometry.rect(MatrixCell { row, column: 0 }).y_range());
            let (name, total) = line.split_left_right_at_x(line.left() + geometry.sizes.names);
            let site = matrix.sites[row];
            self.name(&painter, name, site, Align::Min, editor.cursor.rows().contains(&row));
            if geometry.sizes.totals > 0.0 {
                self.total(&painter, total, editor.totals.1.sent(site));
            }
        }
    }

    fn column_headers(&self, painter: &Painter) {
        let Self { editor, matrix, geometry, .. } = self;
        let down = geometry.view.top()..=geometry.body().top();
        let painter = painter.with_clip_rect(Rect::from_x_y_ranges(geometry.body().x_range(), down.clone()));
        let every = if geometry.sizes.has_text { 1.0 } else { (READABLE.x / geometry.sizes.cell.x).ceil() };
        for column in geometry.columns_in_view().filter(|column| column % every as usize == 0) {
            let left = geometry.rect(MatrixCell { row: 0, column }).left();
            let header = Rect::from_x_y_ranges(left..=left + every * geometry.sizes.cell.x, down.clone());
            let (upper, lower) = header.split_top_bottom_at_fraction(0.5);
            let site = matrix.sites[column];
            if geometry.sizes.has_text {
                self.name(&painter, upper, site, Align::Max, editor.cursor.columns().contains(&column));
                self.total(&painter, lower, editor.totals.1.received(site));
            } else {
                self.name(&painter, lower.translate(vec2(-PADDING, 0.0)), site, Align::Min, false);
            }
        }
    }

    fn corner(&self, painter: &Painter) {
        let sizes = self.geometry.sizes;
        let corner = Rect::from_min_size(self.geometry.view.min, sizes.headers() - vec2(3.0, 0.0));
        let (upper, lower) = corner.split_top_bottom_at_fraction(0.5);
        text(painter, upper, "From ↓ To →", Align::Min, self.palette.weak);
        text(painter, lower, "Total", Align::Min, self.palette.weak);
        if sizes.totals > 0.0 {
            text(painter, upper, "Total", Align::Max, self.palette.weak);
            self.total(painter, lower, self.editor.totals.1.all);
        }
    }
}

/// Three digits, or all of the whole part.
fn figure(rate: BitRate, unit: f64) -> String {
    match rate.0 / unit {
        value if value >= 1e6 || (value > 0.0 && value < 1e-4) => format!("{value:.1e}"),
        value if value >= 1000.0 => significant(value.round(), 7),
        value => plain(value, if value < 0.01 { 2 } else { 3 }),
    }
}

fn text(painter: &Painter, rect: Rect, text: &str, align: Align, colour: Color32) {
    let rect = rect.shrink2(vec2(PADDING, 0.0));
    let mut job = LayoutJob::simple_singleline(text.to_owned(), FontId::proportional(theme::SMALL), colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width());
    let galley = painter.layout_job(job);
    painter.galley(Align2([align, Align::Center]).align_size_within_rect(galley.size(), rect).min, galley, colour);
}
