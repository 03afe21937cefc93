//! A tariff that sells any capacity, by a formula.

use super::prices;
use crate::app::parts::{CellPlace, EditableColumn, EditableTable, EditsPlan, number, quantity};
use crate::app::state::{EntryError, Scene};
use crate::app::theme;
use crate::app::widgets::Field;
use crate::formats::tables::TableKind;
use crate::plan::{Curve, Edit, Law, Pricing, Tariff, TariffId};
use crate::units::significant;
use egui::{Grid, Ui};

/// The rows are the base and the growth.
#[derive(Clone)]
struct CurveDraft<'a> {
    id: TariffId,
    tariff: &'a Tariff,
    curve: Curve,
}

impl CurveDraft<'_> {
    fn with(&self, curve: Curve) -> Edit {
        Edit::SetTariff(self.id, Tariff { pricing: Pricing::Curve(curve), ..self.tariff.clone() })
    }
}

impl EditableTable for CurveDraft<'_> {
    const FILE: Option<TableKind> = Some(TableKind::Tariff);

    fn columns(&self, _: usize) -> Vec<EditableColumn> {
        prices::columns(self.tariff).into()
    }

    fn reach(&mut self, row: usize) -> bool {
        row < 2
    }

    fn set(&mut self, place: CellPlace, text: &str) -> Result<(), EntryError> {
        let price = if place.row == 0 { &mut self.curve.base } else { &mut self.curve.growth };
        prices::set(price, place.column, text)
    }

    fn edit(&self) -> Result<Edit, EntryError> {
        Ok(self.with(self.curve))
    }
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, id: TariffId, tariff: &Tariff, curve: Curve) {
    let draft = CurveDraft { id, tariff, curve };
    ui.label(match curve.law {
        Law::Linear => "price = base + growth × C / reference",
        Law::Logarithmic => "price = base + growth × ln(C / reference)",
        Law::Power { .. } => "price = base + growth × (C / reference) ^ exponent",
    });
    Grid::new("curve").spacing([6.0, 3.0]).min_col_width(98.0).show(ui, |ui| {
        ui.label("");
        for column in draft.columns(0) {
            ui.label(theme::column_title(column.title));
        }
        ui.end_row();
        for (row, (title, name, price)) in
            [("Base", "the base", curve.base), ("Growth", "the growth", curve.growth)].into_iter().enumerate()
        {
            ui.weak(title);
            prices::cells(ui, scene, &draft, CellPlace { row, column: 0 }, name, price);
            ui.end_row();
        }
        ui.weak("Reference");
        let read = |text: &str| Ok(draft.with(Curve { reference: quantity(text, curve.reference)?, ..curve }));
        Field::new("Reference capacity", curve.reference).width(100.0).edit(ui, scene, read);
        ui.end_row();
        if let Law::Power { exponent } = curve.law {
            ui.weak("Exponent");
            let read = |text: &str| Ok(draft.with(Curve { law: Law::Power { exponent: number(text)? }, ..curve }));
            Field::new("Exponent", significant(exponent, 4)).width(100.0).edit(ui, scene, read);
        }
    });
}
