//! Draws a table of results.

use super::{icon_button, utilization_bar};
use crate::app::files::Export;
use crate::app::theme::{self, Palette};
use crate::app::{Highlight, Scene, Selection, icons};
use crate::plan::LinkId;
use crate::report::{Cell, Table};
use crate::units::BitRate;
use egui::{Align, FontId, Label, Layout, RichText, Sense, Ui};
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

/// Figures get the room that the first rows need, and names the rest. Any room to spare is shared out.
fn widths(ui: &Ui, table: &Table) -> Vec<f32> {
    let rows: Vec<Vec<Cell>> = (0..table.rows.min(12)).map(&table.row).collect();
    let measure = |text: String| {
        ui.painter().layout_no_wrap(text, FontId::proportional(theme::BODY), Default::default()).size().x + 5.0
    };
    let need = |(column, (title, _)): (usize, &(&str, &str))| {
        let cells = || rows.iter().map(|row| &row[column]);
        let is_name = cells().any(|cell| matches!(cell, Cell::Text(_))) && column == 0
            || cells().any(|cell| cell.to_string().len() > 15);
        let least = if cells().any(|cell| matches!(cell, Cell::Utilization(_))) { 88.0 } else { 0.0 };
        // In steps, so that live figures do not shake the columns.
        let width = cells().map(Cell::to_string).chain([(*title).to_owned()]).map(measure).fold(least, f32::max);
        ((width / 8.0).ceil() * 8.0, is_name)
    };
    let needs: Vec<(f32, bool)> = table.columns.iter().enumerate().map(need).collect();
    let spare =
        ui.available_width() - 36.0 - needs.iter().map(|(width, _)| width + ui.spacing().item_spacing.x).sum::<f32>();
    let names: f32 = needs.iter().filter(|(_, is_name)| *is_name).map(|(width, _)| width).sum();
    let width = |(width, is_name): &(f32, bool)| match is_name {
        _ if spare >= 0.0 => width + spare / needs.len() as f32,
        true => (width * (1.0 + spare / names)).max(40.0),
        false => *width,
    };
    needs.iter().map(width).collect()
}

/// Fills the available space, and offers the table as CSV.
pub(in crate::app) fn show(
    ui: &mut Ui,
    scene: &mut Scene,
    table: &Table,
    is_marked: impl Fn(usize) -> bool,
) -> Pointed {
    let (mut pointed, widths) = (Pointed::default(), widths(ui, table));
    ui.spacing_mut().item_spacing.y = 1.0;
    let builder = TableBuilder::new(ui)
        .id_salt(table.title)
        .striped(true)
        .sense(Sense::click())
        .auto_shrink(false)
        .min_scrolled_height(0.0);
    let builder = widths.into_iter().fold(builder, |builder, width| builder.column(Column::exact(width).clip(true)));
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
