//! Draws a table of results.

use crate::app::parts::utilization_bar;
use crate::app::state::{Action, Export, Highlight, Scene, Selection};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets::{ColumnWidths, cell_text, icon_button};
use crate::plan::{Failure, LinkId, Pair};
use crate::report::{Cell, Table};
use crate::units::BitRate;
use egui::{Button, CursorIcon, Label, Ui};

/// Rows, by their place in the table.
#[derive(Default)]
pub(crate) struct Pointed {
    pub(crate) hovered: Option<usize>,
    pub(crate) clicked: Option<usize>,
    /// The one whose button was clicked.
    pub(crate) pressed: Option<usize>,
}

/// Returns the width that it needs.
fn cell(ui: &mut Ui, cell: Cell) -> f32 {
    let palette = Palette::of(ui);
    let colour = match cell {
        Cell::Utilization(utilization) => return utilization_bar(ui, utilization),
        _ if cell.is_alarming() => palette.red,
        Cell::Empty | Cell::Rate(BitRate(0.0)) => palette.weak,
        _ => palette.text,
    };
    cell_text(ui, &cell.to_string(), colour)
}

/// Fills the available space, and offers the table as CSV.
pub(crate) fn show(ui: &mut Ui, scene: &mut Scene, table: &Table, is_marked: impl Fn(usize) -> bool) -> Pointed {
    with_buttons(ui, scene, table, is_marked, |_| None)
}

/// `button` gives the text of a row's button, if it has one, and its name for a screen reader.
pub(crate) fn with_buttons(
    ui: &mut Ui,
    scene: &mut Scene,
    table: &Table,
    is_marked: impl Fn(usize) -> bool,
    button: impl Fn(usize) -> Option<(&'static str, String)>,
) -> Pointed {
    let titles = table.columns.iter().map(|(title, _)| *title);
    let mut widths = ColumnWidths::load(ui, (table.title, table.rows), titles.clone().chain([""]));
    widths.need(table.columns.len(), 24.0);
    let mut pointed = Pointed::default();
    widths.show(ui, |builder, widths| {
        let builder = builder.header(24.0, |mut row| {
            for title in titles {
                row.col(|ui| {
                    let label = ui.add(Label::new(theme::column_title(title)).extend());
                    if let Some(help) = table.help(title) {
                        label.on_hover_text(help);
                    }
                });
            }
            row.col(|ui| {
                if icon_button(ui, icons::EXPORT, &format!("Export {} as CSV", table.title)).clicked() {
                    scene.act(Export::table(table).chosen());
                }
            });
        });
        builder.body(|body| {
            body.rows(22.0, table.rows, |mut row| {
                let index = row.index();
                row.set_selected(is_marked(index));
                for (column, value) in (table.row)(index).into_iter().enumerate() {
                    row.col(|ui| widths.need(column, cell(ui, value)));
                }
                row.col(|ui| {
                    let Some((text, name)) = button(index) else { return };
                    let response =
                        ui.add(Button::new(text).small().wrap_mode(egui::TextWrapMode::Extend)).accessible_name(name);
                    widths.need(table.columns.len(), response.rect.width() + 6.0);
                    if response.clicked() {
                        pointed.pressed = Some(index);
                    }
                });
                if row.response().contains_pointer() {
                    pointed.hovered = Some(index);
                }
                if row.response().clicked() {
                    pointed.clicked = Some(index);
                }
            });
        });
    });
    pointed
}

/// For rows that stand for failures: a click shows that failure in the whole window, and another ends that.
pub(crate) fn show_failure<'a>(ui: &Ui, scene: &mut Scene, pointed: &Pointed, failure: impl Fn(usize) -> &'a Failure) {
    if pointed.hovered.is_some() {
        ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
    }
    if let Some(Failure::Link(link)) = pointed.hovered.map(&failure) {
        scene.light_up(Highlight::Link(*link));
    }
    if let Some(clicked) = pointed.clicked.map(&failure) {
        scene.act(Action::ShowCase((scene.document.case() != Some(clicked)).then(|| clicked.clone())));
    }
}

/// For rows that stand for links: they light up, and a click selects.
pub(crate) fn of_links(ui: &mut Ui, scene: &mut Scene, table: &Table, link: impl Fn(usize) -> Option<LinkId>) {
    let selected = &scene.selection.links;
    let pointed = show(ui, scene, table, |row| link(row).is_some_and(|link| selected.contains(&link)));
    if let Some(link) = pointed.hovered.and_then(&link) {
        scene.light_up(Highlight::Link(link));
    }
    if let Some(link) = pointed.clicked.and_then(&link) {
        scene.select(Selection::link(link));
    }
}

/// The same for rows that stand for demands.
pub(crate) fn of_demands(ui: &mut Ui, scene: &mut Scene, table: &Table, demand: impl Fn(usize) -> Pair) {
    let selected = scene.selection.demand;
    let pointed = show(ui, scene, table, |row| selected == Some(demand(row)));
    if let Some(row) = pointed.hovered {
        scene.light_up(Highlight::Demand(demand(row)));
    }
    if let Some(row) = pointed.clicked {
        scene.select(Selection::demand(demand(row)));
    }
}
