//! The cells on the screen, and the pointer on them.

use super::cursor::{Cursor, MatrixCell};
use super::geometry::{MatrixGeometry, MatrixSizes};
use super::paint::MatrixPicture;
use super::{Matrix, TrafficEditor};
use crate::app::state::{Highlight, Scene, Selection};
use crate::app::theme::{self, Palette};
use crate::app::widgets::Typing;
use crate::plan::Pair;
use egui::{EventFilter, Rect, Response, ScrollArea, Sense, Ui};

impl TrafficEditor {
    pub(super) fn grid(&mut self, ui: &mut Ui, scene: &mut Scene, matrix: &Matrix) {
        let sites = matrix.sites.len();
        let sizes = MatrixSizes::of(ui, matrix, self.zoom);
        ScrollArea::both().auto_shrink(false).animated(false).show_viewport(ui, |ui, viewport| {
            let (all, _) = ui.allocate_exact_size(sizes.headers() + sizes.cell * sites as f32, Sense::hover());
            let view = viewport.translate(all.min.to_vec2()).intersect(all);
            let geometry = MatrixGeometry { view, origin: all.min + sizes.headers(), sizes, sites };
            let response = ui.interact(view, ui.scope_id().with("cells"), Sense::click_and_drag());
            let response = response.accessible_name("Traffic matrix");
            self.take_input(ui, scene, matrix, &geometry, &response);
            if std::mem::take(&mut self.must_scroll) {
                let target = geometry.rect(self.cursor.corner);
                ui.scroll_to_rect(Rect::from_min_max(target.min - sizes.headers(), target.max), None);
            }
            let has_focus = ui.memory(|memory| memory.has_focus(response.id));
            MatrixPicture { editor: self, matrix, geometry: &geometry, palette: Palette::of(ui), has_focus }.paint(ui);
        });
    }

    fn take_input(
        &mut self,
        ui: &Ui,
        scene: &mut Scene,
        matrix: &Matrix,
        geometry: &MatrixGeometry,
        response: &Response,
    ) {
        // An entry that went out of sight has been taken by the window.
        let pass = ui.ctx().cumulative_pass_nr();
        if std::mem::replace(&mut self.drawn, pass) + 1 < pass {
            self.drop_entry();
        }
        let cell_before = self.cursor.active;
        let entry_before = self.entry.clone();
        self.point(ui, scene, matrix, geometry, response);
        if std::mem::take(&mut self.must_focus) {
            response.request_focus();
        }
        let has_focus = ui.memory(|memory| memory.has_focus(response.id));
        if has_focus {
            let escape = self.entry.is_some() || self.cursor.active != self.cursor.corner;
            let filter = EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
            self.keys(ui, scene, matrix);
        }
        let range = self.entry_range();
        if (!has_focus || scene.ends_entries()) && self.entry.is_some() && self.refusal.is_none() {
            self.commit(scene, matrix, range);
        }
        scene.report(match &self.entry {
            Some(entry) if self.entry != entry_before => Typing::Changed(matrix.typed(range, entry).ok()),
            Some(_) if has_focus => Typing::Unchanged,
            None if entry_before.is_some() => Typing::Ended,
            _ => Typing::Nothing,
        });
        if self.cursor.active != cell_before || response.clicked() {
            self.followed = matrix.pair(self.cursor.active);
            scene.select(self.followed.map(Selection::demand).unwrap_or_default());
        }
    }

    fn point(&mut self, ui: &Ui, scene: &mut Scene, matrix: &Matrix, geometry: &MatrixGeometry, response: &Response) {
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
        let cell = geometry.cell_at(pointer);
        let body = geometry.body();
        let last = geometry.sites - 1;
        if let Some(pair) = matrix.pair(cell).filter(|_| body.contains(pointer) && !response.dragged()) {
            scene.light_up(Highlight::Demand(pair));
            if self.entry.is_none() {
                response.clone().on_hover_ui_at_pointer(|ui| tooltip(ui, scene, pair));
            }
        }
        let is_pressed = ui.input(|input| input.pointer.primary_pressed());
        let extends = ui.input(|input| input.modifiers.shift);
        if is_pressed || response.clicked() || response.drag_started() {
            response.request_focus();
        }
        // A press on a header takes its whole row or column.
        let start = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
        let reach = |cell: MatrixCell, edge: usize| MatrixCell {
            row: if start.y < body.top() { edge } else { cell.row },
            column: if start.x < body.left() { edge } else { cell.column },
        };
        if is_pressed && self.commit(scene, matrix, self.entry_range()) {
            let active = if extends { self.cursor.active } else { reach(geometry.cell_at(start), 0) };
            self.cursor = Cursor { active, corner: reach(cell, last) };
        } else if response.dragged() && self.entry.is_none() {
            self.cursor.corner = reach(cell, last);
            self.must_scroll = body.contains(start) && !body.contains(pointer);
        } else if response.double_clicked() && self.entry.is_none() {
            self.entry = matrix.pair(self.cursor.active).map(|_| matrix.text(self.cursor.active));
        }
    }
}

fn tooltip(ui: &mut Ui, scene: &Scene, pair: Pair) {
    let rate = scene.plan.traffic.get(pair);
    let delay = scene.performance().filter(|_| rate.0 > 0.0).map(|performance| {
        match performance.delay_along(&performance.paths(pair)).map(|delay| delay.total()) {
            Some(Some(delay)) => format!(" · delay {delay}"),
            Some(None) => " · overloaded".into(),
            None => " · no path".into(),
        }
    });
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.label(theme::strong(scene.plan.pair_name(pair)));
    ui.weak(format!("{rate}{}", delay.unwrap_or_default()));
}
