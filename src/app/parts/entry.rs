//! From what is typed in a field to an edit.

use crate::app::parts::{CellPlace, EditableTable};
use crate::app::state::{Action, EntryError, Scene};
use crate::app::widgets::{Field, Typing};
use crate::plan::Edit;
use crate::units::{Arithmetic, Decimal, Quantity, UnitError, parse_number, parse_share, whole};
use egui::Ui;
use std::ops::RangeInclusive;

pub(crate) trait EditsPlan {
    /// Makes the edit that `read` returns, if the plan takes it.
    fn edit(self, ui: &mut Ui, scene: &mut Scene, read: impl Fn(&str) -> Result<Edit, EntryError>);

    /// The same for a cell of a table, which also takes a paste of rows.
    fn edit_cell(self, ui: &mut Ui, scene: &mut Scene, table: &impl EditableTable, place: CellPlace);
}

impl EditsPlan for Field<'_> {
    fn edit(self, ui: &mut Ui, scene: &mut Scene, read: impl Fn(&str) -> Result<Edit, EntryError>) {
        let checked = |text: &str| -> Result<Edit, EntryError> {
            let edit = read(text)?;
            scene.plan.edited(edit.clone())?;
            Ok(edit)
        };
        let (taken, typing) = self.run(ui, checked);
        scene.report(typing);
        if let Some(edit) = taken {
            scene.edit(edit);
        }
    }

    fn edit_cell(self, ui: &mut Ui, scene: &mut Scene, table: &impl EditableTable, place: CellPlace) {
        if let Some(text) = self.pasted_cells(ui) {
            scene.report(Typing::Ended);
            scene.act(super::paste::paste(scene.plan, table, place, &text).unwrap_or_else(Action::Refuse));
        }
        self.edit(ui, scene, |text| table.typed(place, text));
    }
}

/// A bare number is in the unit that `present` is shown in.
pub(crate) fn quantity<Q: Quantity>(text: &str, present: Q) -> Result<Q, EntryError> {
    in_unit(text, Some(present), present.scale().1)
}

/// The same for a field that may be empty, where a bare number has the unit of `usual`.
pub(crate) fn quantity_or<Q: Quantity>(text: &str, present: Option<Q>, usual: Q) -> Result<Q, EntryError> {
    in_unit(text, present, present.unwrap_or(usual).scale().1)
}

/// A bare number is in units of `bare` base units. Arithmetic such as `*2` works on `present`.
pub(crate) fn in_unit<Q: Quantity>(text: &str, present: Option<Q>, bare: f64) -> Result<Q, EntryError> {
    let single = |text: &str| Q::parse(text, bare).map(Q::get);
    Ok(Q::new(worked_out(text, present.map(Q::get), single)?))
}

/// A number that is never negative, so that a sign can be arithmetic on `present`.
pub(crate) fn amount(text: &str, present: f64) -> Result<f64, EntryError> {
    Ok(worked_out(text, Some(present), plain_number)?)
}

fn worked_out(
    text: &str,
    present: Option<f64>,
    single: impl Fn(&str) -> Result<f64, UnitError>,
) -> Result<f64, UnitError> {
    match Arithmetic::of(text) {
        Some(arithmetic) => arithmetic.value(present, single),
        None => single(text),
    }
}

fn plain_number(text: &str) -> Result<f64, UnitError> {
    parse_number(text, Decimal::Guess).ok_or_else(|| UnitError::NotANumber(text.into()))
}

pub(crate) fn number(text: &str) -> Result<f64, EntryError> {
    Ok(plain_number(text)?)
}

/// `what` names it in the refusal.
pub(crate) fn whole_number(what: &str, text: &str) -> Result<u32, EntryError> {
    Ok(whole(what, number(text)?)?)
}

/// A bare number is a percentage.
pub(crate) fn share(text: &str) -> Result<f64, EntryError> {
    Ok(parse_share(text, true)?)
}

pub(crate) fn share_within(text: &str, range: RangeInclusive<f64>) -> Result<f64, EntryError> {
    let share = share(text)?;
    if range.contains(&share) {
        Ok(share)
    } else {
        Err(EntryError::ShareOutOfRange { least: *range.start(), most: *range.end() })
    }
}

/// An empty entry means none.
pub(crate) fn optional<T>(
    text: &str,
    read: impl FnOnce(&str) -> Result<T, EntryError>,
) -> Result<Option<T>, EntryError> {
    (!text.is_empty()).then(|| read(text)).transpose()
}

/// The text of a field that may be empty.
pub(crate) fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
