//! The two columns of a price, which the steps and the curve both have.

use crate::app::parts::{CellPlace, EditableColumn, EditableTable, EditsPlan, in_unit};
use crate::app::state::{EntryError, Scene};
use crate::app::widgets::Field;
use crate::plan::{Price, Tariff};
use crate::units::{Money, significant};
use egui::Ui;

pub(super) fn columns(tariff: &Tariff) -> [EditableColumn; 2] {
    ["Fixed, a month".into(), format!("Per {}, a month", tariff.distance.name())].map(EditableColumn::plain)
}

/// `part` is the place among [`columns`].
pub(super) fn set(price: &mut Price, part: usize, text: &str) -> Result<(), EntryError> {
    let money = if part == 0 { &mut price.fixed } else { &mut price.per_distance };
    *money = in_unit(text, Some(*money), 1.0)?;
    Ok(())
}

/// A price by the kilometre can be a fraction of a cent.
fn shown(money: Money) -> String {
    let is_whole_cents = (money.0 * 100.0).fract().abs() <= 1e-6;
    if money.0 < 1000.0 && !is_whole_cents { format!("${}", significant(money.0, 4)) } else { money.to_string() }
}

/// `first` is the place of the fixed part.
pub(super) fn cells(
    ui: &mut Ui,
    scene: &mut Scene,
    table: &impl EditableTable,
    first: CellPlace,
    name: &str,
    price: Price,
) {
    Field::new(&format!("Fixed price of {name}"), shown(price.fixed)).width(100.0).edit_cell(ui, scene, table, first);
    let second = CellPlace { column: first.column + 1, ..first };
    Field::new(&format!("Distance price of {name}"), shown(price.per_distance))
        .width(110.0)
        .edit_cell(ui, scene, table, second);
}
