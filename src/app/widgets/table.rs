//! Draws a table of results.

use super::{icon_button, utilization_bar};
use crate::app::files::Export;
use crate::app::theme::{self, Palette};
use crate::app::{Highlight, Scene, Selection, icons};
use crate::plan::LinkId;
use crate::report::{Cell, Table};
use crate::units::BitRate;
use egui::{Align, Label, Layout, RichText, Sense, Ui};
use egui_extras::{Column, TableBuilder};

/// Rows, by their place in the table.
#[derive(Default)]
pub(in crate::app) struct Pointed {
    pub(in crate::app) hovered: Option<usize>,
    pub(in crate::app) clicked: Option<usize>,
}

fn cell(ui: &mut Ui, cell: Cell) {
    let palette = Palette::of(ui);
    let colour = match cell {
        Cell::Utilization(utilization) if ui.available_width() > 84.0 => return utilization_bar(ui, utilization),
        _ if cell.is_alarming() => palette.red,
        Cell::Empty | Cell::Rate(BitRate(0.0)) => palette.weak,
        _ => palette.text,
    };
    ui.add(Label::new(RichText::new(cell.to_string()).color(colour)).truncate());
}

/// Fills the available space, and offers the table as CSV.
pub(in crate::app) fn show(
    ui: &mut Ui,
    scene: &mut Scene,
    table: &Table,
    is_marked: impl Fn(usize) -> bool,
) -> Pointed {
    let (mut pointed, first) = (Pointed::default(), (table.rows > 0).then(|| (table.row)(0)).unwrap_or_default());
    let weight = |column: usize| match first.get(column) {
        Some(Cell::Text(_)) if column == 0 || table.columns.len() < 6 => 1.9,
        Some(Cell::Utilization(_)) => 1.3,
        _ => 1.0,
    };
    let count = table.columns.len();
    let unit = (ui.available_width() - 40.0 - 6.0 * count as f32) / (0..count).map(weight).sum::<f32>();
    ui.spacing_mut().item_spacing.y = 1.0;
    let builder = TableBuilder::new(ui)
        .id_salt(table.title)
        .striped(true)
        .sense(Sense::click())
        .auto_shrink(false)
        .min_scrolled_height(0.0);
    let builder = (0..count)
        .fold(builder, |builder, column| builder.column(Column::exact((unit * weight(column)).max(20.0)).clip(true)));
    let builder = builder.column(Column::exact(26.0)).cell_layout(Layout::left_to_right(Align::Center));
    let builder = builder.header(24.0, |mut row| {
        for (title, _) in &table.columns {
            row.col(|ui| _ = ui.add(Label::new(theme::strong(*title).size(12.0).weak()).truncate()));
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
            (table.row)(index).into_iter().for_each(|it| _ = row.col(|ui| cell(ui, it)));
            row.col(|_| ());
            pointed.hovered = pointed.hovered.or(row.response().contains_pointer().then_some(index));
            pointed.clicked = pointed.clicked.or(row.response().clicked().then_some(index));
        });
    });
    pointed
}

/// For rows that stand for links: they light up, and a click selects.
pub(in crate::app) fn of_links(ui: &mut Ui, scene: &mut Scene, table: &Table, link: impl Fn(usize) -> Option<LinkId>) {
    let selected = &scene.selection.links;
    let Pointed { hovered, clicked } =
        show(ui, scene, table, |row| link(row).is_some_and(|link| selected.contains(&link)));
    hovered.and_then(&link).into_iter().for_each(|link| scene.light_up(Highlight::Link(link)));
    clicked.and_then(&link).into_iter().for_each(|link| scene.select(Selection::link(link)));
}
